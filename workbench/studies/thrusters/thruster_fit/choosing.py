"""Chooses the free parameters where the user names none.

Each measured quantity frees its usual parameter. If that leaves over 5 % rms, further ones are tried by forward
selection: the one that lowers the errors most is kept, as long as it takes a tenth off those of some quantity. Each
needs a setting that varies, and there are always three rows or more for each parameter.

Only when no such parameter helps are the campaigns allowed to differ in one, since a difference that the model can
explain should be explained. That must take a tenth off for each value that it adds.
"""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from workbench.studies.thrusters.thruster_fit.problem import Problem
from workbench.studies.thrusters.thruster_fit.profiles import PROFILES

if TYPE_CHECKING:
    from workbench.numerics.fitting import Fit

_CLOSE_RMS, _WORTH, _ROWS_EACH = 0.05, 0.9, 3


def rms(predicted: np.ndarray, measured: np.ndarray) -> float | None:
    errors = predicted[measured != 0] / measured[measured != 0] - 1
    return float(np.sqrt(np.nanmean(errors**2))) if np.isfinite(errors).any() else None


def _errors(problem: Problem, fit: "Fit", campaign: str | None = None) -> np.ndarray:
    """The rms of each quantity, over all rows or those of one campaign."""
    rows = np.array([campaign in (None, name) for name in problem.data.campaigns.of_rows])
    pairs = zip(problem.predict(fit.values).reshape(-1, problem.count), problem.data.measured.values(), strict=True)
    return np.array([rms(predicted[rows], measured[rows]) or 1e-12 for predicted, measured in pairs])


def past_bounds(problem: Problem, fit: "Fit") -> list[str]:
    """The inputs that carry on where a free one has ended at its upper bound, and so has not been fitted at all."""
    beyond = PROFILES[problem.tunable.thruster.kind.name].beyond
    at_top = np.array(problem.names)[fit.values > problem.parameters.high - 1e-5 * problem.parameters.scale]
    return [beyond[key] for key in at_top if key in beyond]


def _further(problem: Problem, fit: "Fit") -> list[str]:
    profile, data = PROFILES[problem.tunable.thruster.kind.name], problem.data
    found = [
        key
        for key, (setting, needs) in profile.further.items()
        if (values := data.settings.get(setting)) is not None
        and np.ptp(values) > 0.1 * values.max()
        and not data.measured.keys().isdisjoint(needs)
    ]
    return [key for key in found + past_bounds(problem, fit) if key not in problem.free and key not in data.settings]


def _best(trials: list[Problem], problem: Problem, errors: np.ndarray) -> tuple[Problem, "Fit"] | None:
    found = []
    for wider in trials:
        if _ROWS_EACH * (len(wider.names) - 1) < problem.count:
            shares = _errors(wider, fit := wider.solve()) / errors
            if max(shares.min(), shares.prod()) < _WORTH ** (len(wider.names) - len(problem.names)):
                found.append((shares.prod(), wider, fit))
    return min(found, key=lambda trial: trial[0])[1:] if found else None


def is_close(problem: Problem, fit: "Fit") -> bool:
    """A small campaign can be missed widely and hardly show in the rms of the whole table, so each counts by itself."""
    return all(_errors(problem, fit, name).max() <= _CLOSE_RMS for name in (None, *problem.data.campaigns.others))


def widened(problem: Problem, fit: "Fit") -> tuple[Problem, "Fit"]:
    while not is_close(problem, fit):
        further, free, apart = _further(problem, fit), problem.free, problem.per_campaign
        wider = partial(Problem, problem.tunable, problem.data, progress=problem.progress)
        errors = _errors(problem, fit)
        best = _best([wider([*free, key], apart) for key in further], problem, errors)
        if best is None and problem.data.campaigns.others:
            best = _best([wider(free, [*apart, key]) for key in free + further if key not in apart], problem, errors)
        if best is None:
            break
        problem, fit = best
    return problem, fit
