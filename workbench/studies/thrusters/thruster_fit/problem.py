"""A thruster and its stand's table as a least-squares problem, and the bands around the fitted model."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.errors import InputError
from workbench.studies.core import Part, Progress
from workbench.studies.thrusters.thruster_fit import measurements
from workbench.studies.thrusters.thruster_fit.profiles import PROFILES
from workbench.studies.thrusters.tunable import Tunable

if TYPE_CHECKING:
    from workbench.numerics.fitting import Fit, Parameters

_CURVE_POINTS = 25


class Band(Part):
    """The fitted model along one setting, with the others held at their medians."""

    x: np.ndarray
    y: np.ndarray
    reach: np.ndarray  # half the width of the 95 % band
    before: np.ndarray
    moved: np.ndarray  # each row's measurement, scaled by the model to the held settings and the main campaign


class _Predictor:
    """The measured quantities at some settings, as one vector: all rows of the first quantity, then of the next."""

    def __init__(self, problem: "Problem", settings: Mapping[str, np.ndarray], campaigns: Sequence[str]) -> None:
        self._problem = problem
        distinct: dict[tuple[Any, ...], int] = {}
        rows = zip(campaigns, *(values.tolist() for values in settings.values()), strict=True)
        self._which = [distinct.setdefault(row, len(distinct)) for row in rows]
        self._settings = [(name, problem.built | dict(zip(settings, row, strict=True))) for name, *row in distinct]
        self._memories: list[dict[str, Any]] = []

    def __call__(self, values: np.ndarray) -> np.ndarray:
        problem, found = self._problem, []
        free = {name: problem.values_in(name, values) for name in {name for name, _ in self._settings}}
        for index, (campaign, settings) in enumerate(self._settings):
            problem.progress.check()
            if index == len(self._memories):  # a row starts from what the one before it has found
                self._memories.append(dict(self._memories[-1]) if index else {})
            point = problem.tunable.point(settings | free[campaign], self._memories[index])
            found.append([point.get(key) for key in problem.data.measured])
        return np.array(found, float)[self._which].T.ravel()


class Problem:
    """Its parameters are the `free` inputs in the main campaign, and then those that the others have of their `own`."""

    def __init__(
        self,
        tunable: Tunable,
        data: measurements.MeasuredTable,
        free: Sequence[str],
        per_campaign: Sequence[str],
        progress: Progress,
    ) -> None:
        self.tunable, self.data, self.progress = tunable, data, progress
        usual = PROFILES[tunable.thruster.kind.name].measured
        self.free = list(free or dict.fromkeys(usual[key] for key in data.measured if usual[key] not in data.settings))
        self.free += [key for key in per_campaign if key not in self.free]
        self.per_campaign = list(per_campaign)
        self.own = [(key, name) for key in per_campaign for name in data.campaigns.others]
        self.names = [*self.free, *(f"{key} in '{name}'" for key, name in self.own)]
        if not self.free:
            raise InputError(f"Name the inputs to fit. Allowed: {', '.join(tunable.offered)}.", key="free")
        self.built = {} if "target_thrust_mN" in {*self.free, *data.settings} else tunable.as_built()
        self.parameters: Parameters = tunable.parameters([*self.free, *(key for key, _ in self.own)])
        self.count = data.row_numbers.size
        if self.built and "emitters" not in {*self.free, *data.settings} and self._is_one_emitter():
            self.built = {"emitters": 1}
        self.predict = _Predictor(self, data.settings, data.campaigns.of_rows if self.own else [""] * self.count)
        self.measured = np.concatenate(list(data.measured.values()))
        self.before = self.predict(self.parameters.start)

    def values_in(self, campaign: str, values: np.ndarray) -> dict[str, float]:
        common, own = (part.tolist() for part in np.split(values, [len(self.free)]))
        theirs = {key: value for (key, name), value in zip(self.own, own, strict=True) if name == campaign}
        return dict(zip(self.free, common, strict=True)) | theirs

    def _is_one_emitter(self) -> bool:
        """Emitters are often tested singly. Is the thrust about that of one, and far from the sized array's?"""
        if "thrust_mN" not in self.data.measured or dict(self.tunable.thruster.inputs).get("emitters"):
            return False
        one_mN = self.tunable.point({"emitters": 1}, {})["thrust_mN"]
        return self.built["emitters"] > 100 and np.nanmedian(self.data.measured["thrust_mN"]) < 10 * one_mN

    def solve(self) -> "Fit":
        from workbench.numerics import fitting

        copies = [self.data.copies.get(key, np.zeros(self.count, bool)) for key in self.data.measured]
        known = np.isfinite(self.measured) & ~np.concatenate(copies)
        if not np.isfinite(self.before[known]).any():
            problem = "The thruster has no operating point at the settings of any row. Bring its inputs nearer first."
            raise InputError(problem, key="thruster")
        if known.sum() < len(self.names):
            raise InputError(
                f"{len(self.names)} parameters need as many measurements; there are {known.sum()}.", key="free"
            )
        sigmas = np.concatenate([self.data.sigmas.get(key, np.full(self.count, np.nan)) for key in self.data.measured])
        quantity, row = np.divmod(np.flatnonzero(known), self.count)
        data = fitting.Measurements(self.measured[known], sigmas[known], quantity, row)
        return fitting.fit(lambda values: self.predict(values)[known], data, self.parameters)

    def bands(self, along: str, fit: "Fit", predicted: np.ndarray) -> list[Band]:
        from workbench.numerics.fitting import slopes

        own, main = self.data.settings[along], self.data.campaigns.main
        x = np.linspace(own.min(), own.max(), _CURVE_POINTS)
        held = {key: np.full(x.size, np.median(values)) for key, values in self.data.settings.items()}
        predict = _Predictor(self, held | {along: x}, [main] * x.size)
        y = predict(fit.values)
        jacobian = slopes(predict, fit.values, self.parameters, y)
        reach = fit.reach95 * np.sqrt(np.einsum("ij,jk,ik->i", jacobian, fit.covariance, jacobian).clip(0))
        curves = [each.reshape(-1, x.size) for each in (y, reach, predict(self.parameters.start))]
        others = {key: np.full(self.count, values[0]) for key, values in held.items()}
        moved = self.measured
        if self.own or any(np.ptp(values) for key, values in self.data.settings.items() if key != along):
            moved = moved / predicted * _Predictor(self, others | {along: own}, [main] * self.count)(fit.values)
        parts = zip(*curves, moved.reshape(-1, self.count), strict=True)
        return [Band(x=x, y=y, reach=reach, before=before, moved=moved) for y, reach, before, moved in parts]
