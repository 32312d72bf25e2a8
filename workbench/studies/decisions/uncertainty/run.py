"""Runs the samples of an uncertainty study, and tallies them as they come."""

import math
from collections import Counter
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.studies.core import Findings, Kind, Progress
from workbench.studies.core.status import Cause
from workbench.studies.decisions.evaluator import Trial
from workbench.studies.decisions.shared import Quantity, one_of_each, shown, wording
from workbench.studies.decisions.uncertainty.inputs import Inputs
from workbench.studies.decisions.uncertainty.result import Failure, Result, Spread
from workbench.studies.decisions.uncertainty.sampling import draw
from workbench.studies.decisions.uncertainty.statistics import variance_shares, wilson

_LISTED = 4096  # samples that the result keeps one by one, and that the influences are fitted to
_USUAL_CHANCE = 0.95
_BINS = 30
_FEWEST_OF_A_SORT = 10  # with fewer failures or successes, their influences are noise


class _Tally:
    """Keeps only the numbers of a sample, and one example of each cause. The order of arrival changes nothing."""

    def __init__(self, inputs: Inputs, progress: Progress) -> None:
        self.inputs, self.evaluator, self.findings = inputs, inputs.evaluator("uncertainty"), Findings()
        self.present = self.evaluator.present_trial(progress)
        self.samples = draw(inputs, self.evaluator, progress, self.findings)
        self.fit_causes = [
            cause for name in inputs.fits for cause in self.evaluator.present(name, progress).result.causes_as(name)
        ]
        self.values = np.full((inputs.samples, len(inputs.outputs)), np.nan)
        self.done, self.passed, self.complete = np.zeros((3, inputs.samples), bool)
        self._counts = Counter[tuple[str, str]]()
        self._examples: dict[tuple[str, str], tuple[int, Cause]] = {}

    def add(self, sample: int, trial: Trial) -> None:
        self.values[sample] = [trial.values.get(text, math.nan) for text in self.inputs.outputs]
        self.done[sample], self.passed[sample], self.complete[sample] = True, not trial.failures, trial.complete
        for key, cause in {wording(cause): cause for cause in trial.failures or trial.cautions}.items():
            self._counts[key] += 1
            self._examples[key] = min(self._examples.get(key, (sample, cause)), (sample, cause))

    def causes(self, status: str) -> list[tuple[int, Cause]]:
        """With their counts, the most frequent first."""
        order = sorted(self._counts, key=lambda key: (-self._counts[key], self._examples[key]))
        return [(self._counts[key], cause) for key in order if (cause := self._examples[key][1]).status == status]

    def _influence(self, outcome: np.ndarray) -> dict[str, float | None]:
        listed, drawn = np.flatnonzero(self.done)[:_LISTED], self.samples.drawn
        shares = variance_shares([each.values[listed] for each in drawn], outcome[listed])
        return {each.name: share for each, share in zip(drawn, shares, strict=True)}

    def _spread(self, text: str, values: np.ndarray) -> Spread:
        has_value, quantity = np.isfinite(values), Quantity.read_by(self.evaluator, text)
        known = values[has_value]
        figures: dict[str, Any] = dict.fromkeys(("lowest", "p05", "p50", "p95", "highest", "mean", "sigma"))
        if known.size:
            found = [*np.percentile(known, [0, 5, 50, 95, 100]), known.mean(), known.std(ddof=min(known.size - 1, 1))]
            figures = dict(zip(figures, map(float, found), strict=True))
        low, high = figures["lowest"] or 0.0, figures["highest"] or 0.0
        room = 0 if high - low > 1e-9 * abs(high) else 0.05 * abs(high) or 0.5
        edges = np.linspace(low - room, high + room, min(max(round(math.sqrt(known.size)), 5), _BINS) + 1)
        passed, failed = (np.histogram(values[has_value & which], edges)[0] for which in (self.passed, ~self.passed))
        return Spread(
            key=text, label=quantity.label, unit=quantity.unit, **figures, missing=int(self.done.sum() - known.size),
            influence=self._influence(values), now=self.present.values.get(text), edges=edges, passed=passed,
            failed=failed,
        )  # fmt: skip

    def _judge(self, spreads: list[Spread], findings: Findings) -> str:
        count, passed = int(self.done.sum()), int(self.passed.sum())
        low, high = wilson(passed, count, 1.96)
        chance = f"{shown(round(passed / count, 3), '%')} of {count} samples succeed"
        asked = self.inputs.required_chance_percent
        required = _USUAL_CHANCE if asked is None else asked / 100
        commonest = "".join(
            f". Most failures are in '{cause.study}', such as: {cause.reason}" for _, cause in self.causes("bad")[:1]
        )
        if passed / count < required:
            findings.fail(f"only {chance}, and {shown(required, '%')} should{commonest}")
        elif asked is None and passed < count:
            findings.unchecked(f"whether a risk of {shown(round(1 - passed / count, 5), '%')} is acceptable")
        elif asked is not None and low < required:
            findings.unchecked(f"whether the chance is really {shown(required, '%')} or more", "Take more samples.")
        for each in (each for each in spreads if each.missing):
            why = f"{each.missing} of {count} samples give no '{each.key}'. Its percentiles are those of the others."
            findings.unchecked(f"'{each.key}' in the samples that give none", why)
        return f"{chance} (95 % interval: {100 * low:.1f} to {100 * high:.1f} %){commonest}."

    def result(self) -> Result:
        count, passed, drawn = int(self.done.sum()), int(self.passed.sum()), self.samples.drawn
        spreads = [self._spread(*pair) for pair in zip(self.inputs.outputs, self.values.T, strict=True)]
        findings = Findings(not_checked=list(self.findings.not_checked))
        verdict, listed = self._judge(spreads, findings), np.flatnonzero(self.done)[:_LISTED]
        (low, high), (low95, high95) = (wilson(passed, count, z) for z in (1, 1.96))
        telling = min(self.passed[listed].sum(), (~self.passed[listed]).sum()) >= _FEWEST_OF_A_SORT
        held = [cause for _, cause in self.causes("bad") if cause.study in self.inputs.studies.known and not passed]
        return Result(
            chance_of_success=passed / count,
            chance_error=(high - low) / 2,
            chance_low95=low95,
            chance_high95=high95,
            samples=count,
            failed=count - passed,
            outputs_=spreads,
            failures=[
                Failure(study=cause.study, example=cause.reason, samples=times, share=times / count)
                for times, cause in self.causes("bad")
            ],
            influence=self._influence(self.passed.astype(float) if telling else np.zeros(len(self.passed))),
            judged=self.evaluator.judged,
            labels={each.name: each.label for each in drawn},
            columns=[column for each in drawn for column in each.columns],
            drawn=np.hstack([each.values[listed] for each in drawn]),
            values=self.values[listed],
            passed=self.passed[listed],
            causes=one_of_each([*held, *self.fit_causes, *(cause for _, cause in self.causes("caution"))]),
            **findings.as_fields(verdict),
        )


def _not_set_up() -> Result:
    nothing: dict[str, Any] = dict.fromkeys(("chance_of_success", "chance_error", "chance_low95", "chance_high95"))
    nothing |= {key: [] for key in ("outputs_", "failures", "judged", "columns")} | {"influence": {}, "labels": {}}
    nothing |= {"drawn": np.empty((0, 0)), "values": np.empty((0, 0)), "passed": np.empty(0, bool)}
    verdict = "Add the inputs that are uncertain, and the results to watch."
    return Result(**nothing, samples=0, failed=0, verdict=verdict, not_checked=["nothing is uncertain yet"])


def run(inputs: Inputs, progress: Progress) -> Result:
    if not (inputs.variables or inputs.fits):
        return _not_set_up()
    tally = _Tally(inputs, progress)
    for sample, trial in tally.evaluator.trials(tally.samples, progress, inputs.key("uncertainty"), "Samples"):
        tally.add(sample, trial)
        progress.partial(tally.result)
    if not tally.complete.any():
        cause = next(cause for _, cause in tally.causes("bad") if cause.reason.startswith("no result"))
        raise InputError(f"No sample can be computed. '{cause.study}' has {cause.reason}.", key="variables")
    return tally.result()


KIND = Kind(
    name="uncertainty",
    title="Uncertainty",
    family="Decision",
    summary="How likely is the design to work when its inputs are uncertain, and how far do its results spread?",
    run=run,
    quick=lambda inputs: not (inputs.variables or inputs.fits),
)
