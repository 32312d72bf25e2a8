"""Runs the points of a sweep, and then moves one input at a time to rank them."""

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from workbench.errors import InputError
from workbench.formats.units import readable
from workbench.studies.core import Findings, Kind, Progress
from workbench.studies.core.declared import Number
from workbench.studies.core.status import Cause
from workbench.studies.decisions.evaluator import ALONE, Evaluator, Trial
from workbench.studies.decisions.limits import Side, sides_of
from workbench.studies.decisions.shared import Quantity, one_of_each, shown, title_of, told
from workbench.studies.decisions.trade.inputs import USUAL_COUNTS, Inputs, movable
from workbench.studies.decisions.trade.result import Influence, Result, Swept
from workbench.studies.linking.addresses import Place, split_address
from workbench.studies.linking.mentions import Mention


def _evaluator(inputs: Inputs) -> Evaluator:
    """It reads every number of the study whose result is shown."""
    links = [mention for mention in inputs.mentioned("trade") if mention.is_link or mention.role == "ignored"]
    texts = [inputs.in_full(text) for text in (inputs.output, *(limit.output for limit in inputs.limits)) if text]
    readings = [*texts, *(mention.text for mention in links if mention.is_link)]
    if not inputs.across:
        return Evaluator(inputs.studies, [ALONE], readings, ALONE, inputs.study)
    tables, axes = inputs.studies.studies, inputs.axes()
    whole = split_address(texts[0], tables)[0] if inputs.output else inputs.study.name or axes[0][1].study
    found = [Mention("x", "input", inputs.in_full(text, is_result=False)) for text, _, _ in axes]
    found += [Mention("output", "result", text) for text in (*texts, f"{whole}.")]
    return Evaluator(inputs.studies, inputs.studies.graph.scope_of([*found, *links]).judged, readings, whole)


def _around(value: float | None, declared: Number, count: int) -> np.ndarray:
    ends = sorted((value / 2, value * 2)) if value else declared.slider or (declared.low, declared.high)
    values = np.linspace(max(ends[0], declared.low), min(ends[1], declared.high), count)
    return np.unique(values.round() if declared.whole else values)


class _Sweep:
    def __init__(self, inputs: Inputs, progress: Progress) -> None:
        self.inputs, self.progress, self.evaluator = inputs, progress, _evaluator(inputs)
        self.present = self.evaluator.present_trial(progress)
        self.quick = all(self._is_quick(name) for name in self.evaluator.judged if name not in inputs.studies.known)
        self.places = [place for _, place, _ in inputs.axes()]
        self.axes = [self._axis(*axis) for axis in inputs.axes()]
        self.shape = (len(self.axes[1].values) if inputs.y else 1, len(self.axes[0].values))
        count = math.prod(self.shape)
        self.values = defaultdict[str, np.ndarray](lambda: np.full(count, np.nan))
        self.causes: list[Sequence[Cause] | None] = [None] * count  # None until the point is done
        self.refusals: dict[int, Cause] = {}
        # What is wrong with the links of a study that is swept by itself reaches the status in `finish`.
        self._linked = {
            cause for link in inputs.study.inputs.origin.links for cause in link.causes if not inputs.across
        }

    def _is_quick(self, name: str) -> bool:
        kind = self.inputs.study.kind if name == ALONE else self.inputs.studies.kind(name)
        return (present := self.evaluator.inputs_of(name, {}, self.progress)) is None or kind.quick(present)

    def _axis(self, text: str, place: Place, given: np.ndarray | None) -> Swept:
        assert isinstance(place.declared, Number)
        now = self.evaluator.present_value(place, self.progress)
        count = USUAL_COUNTS[bool(self.inputs.y) if self.quick else 2]
        values = _around(now, place.declared, count) if given is None else given
        return Swept(key=text, label=title_of(place), unit=place.unit, now=now, values=values)

    def designs(self) -> list[dict[Place, float]]:
        grid = itertools.product(*(axis.values.tolist() for axis in reversed(self.axes)))
        return [dict(zip(reversed(self.places), values, strict=True)) for values in grid]

    def add(self, index: int, trial: Trial) -> None:
        for text, value in trial.values.items():
            self.values[text][index] = value
        self.causes[index] = [cause for cause in trial.causes if cause not in self._linked]
        if not trial.complete:
            self.refusals[index] = next(cause for cause in trial.failures if cause.reason.startswith("no result"))

    def _key(self, text: str) -> str:
        return text if self.inputs.across else text.removeprefix(f"{ALONE}.")

    def _quantity(self, text: str) -> Swept:
        about, values = Quantity.read_by(self.evaluator, text), self.values[text].reshape(self.shape).copy()
        label = self._key(about.label)
        return Swept(
            key=self._key(text), label=label, unit=about.unit, now=self.present.values.get(text), values=values
        )

    def _addresses(self) -> list[str]:
        """In an order that does not depend on which point finished first."""
        texts = dict.fromkeys([*self.present.values, *sorted(self.values)])
        return [text for text in texts if self.inputs.across or text.startswith(f"{ALONE}.")]

    def shown_address(self) -> str:
        def spread(text: str) -> tuple[bool, float]:
            known = self.values[text][np.isfinite(self.values[text])]
            share = float(np.ptp(known) / (abs(known).max() or 1)) if known.size else 0.0
            return known.size > 0 and self.evaluator.about[text].headline and share > 1e-3, round(share, 2)

        return self.inputs.in_full(self.inputs.output) or max(self._addresses(), key=spread, default=f"{ALONE}.")

    def _margin(self, sides: Sequence[Side], shown_text: str) -> np.ndarray:
        margin = np.full(len(self.causes), np.inf)
        for index in range(len(margin)) if sides else ():
            point = Trial({text: self.values[text][index] for text in (*self.evaluator.readings, shown_text)}, [], True)
            margin[index] = np.min([side.margin(point, self.evaluator.about) for side in sides])
        margin = np.nan_to_num(margin, nan=-1, posinf=1)
        passed = np.array([each is not None and all(c.status != "bad" for c in each) for each in self.causes])
        return np.where(passed | (margin < 0), margin, -np.maximum(margin, 1e-9))

    def steps(self) -> dict[Place, list[float]]:
        """For each input to rank, its lowered and its raised value. One that stands at 0 has no relative step."""
        names, found = [ALONE], {}
        if self.inputs.across:
            tables, graph = self.inputs.studies.studies, self.inputs.studies.graph
            names = graph.with_sources([split_address(self.shown_address(), tables)[0]])
        quick = self.quick and all(map(self._is_quick, names))
        for name in names if self.inputs.rank else ():
            present = self.evaluator.inputs_of(name, {}, self.progress)
            for key, declared in movable(present).items() if present else ():
                value = getattr(present, key)
                step = abs(value) * self.inputs.rank_step_percent / 100
                # Across studies, a number that comes from another study is ranked where it is stated.
                comes = present and (key in present.origin.inherited or any(key == k.key for k in present.origin.links))
                if step and (quick or not declared.group) and not (comes and self.inputs.across):
                    step = max(round(step), 1) if declared.whole else step
                    moved = [min(max(each, declared.low), declared.high) for each in (value - step, value + step)]
                    found[Place(name, (key,), declared, declared.label)] = moved
        return found

    def ranking(self) -> list[Influence]:
        steps, text = self.steps(), self.shown_address()
        designs = [{place: value} for place, values in steps.items() for value in values]
        trials = self.evaluator.trials(designs, self.progress, self.inputs.key("trade") + "ranking", "Ranking")
        values = {index: trial.values.get(text) for index, trial in trials}
        ranking = [
            Influence(key=self._key(f"{place.study}.{place.steps[0]}"), label=title_of(place), lower=values[2 * index],
                      higher=values[2 * index + 1])
            for index, place in enumerate(steps)
        ]  # fmt: skip
        return sorted(ranking, key=lambda each: -each.swing(self.present.values.get(text)))

    def _findings(self, sides: Sequence[Side], margin: np.ndarray) -> Findings:
        findings = Findings()
        for side in sides:
            side.check_units(self.evaluator.about, findings)
        if self.refusals:
            first = self.refusals[min(self.refusals)].reason.removeprefix("no result: ")
            findings.warnings.append(
                f"{len(self.refusals)} of {len(margin)} points have no result. The first says: {first}."
            )
        if None not in self.causes and margin.max() < 0:
            failures = [cause for cause in self.causes[int(margin.argmax())] or () if cause.status == "bad"]
            findings.fail("no point is within the limits" + "".join(f"; {told(cause)}" for cause in failures[:1]))
        return findings

    def result(self, ranking: list[Influence]) -> Result:
        inputs, text = self.inputs, self.shown_address()
        main = self._quantity(text)
        sides = [
            side for limit in inputs.limits
            for side in sides_of(inputs.in_full(limit.output) or text, limit.at_least, limit.at_most)
        ]  # fmt: skip
        margin, known, bounds = self._margin(sides, text), main.values[np.isfinite(main.values)], defaultdict(list)
        for side in sides:
            bounds[self._key(side.address)].append(side.bound_in(self.present, self.evaluator.about))
        # The points that are offered as acceptable rest on whatever was left unchecked in them.
        cautions = (cause for index in np.flatnonzero(margin >= 0) for cause in self.causes[index] or ())
        influential = [each for each in ranking if each.swing(main.now) > 0]
        return Result(
            x_values=self.axes[0].values,
            y_values=self.axes[1].values if inputs.y else np.array([]),
            output_key=main.key,
            values=main.values,
            acceptable=margin.reshape(self.shape) >= 0,
            lowest=known.min() if known.size else None,
            highest=known.max() if known.size else None,
            acceptable_fraction=float(np.mean(margin >= 0)),
            ranking=ranking,
            axes=self.axes,
            quantities={each.key: each for each in (*map(self._quantity, self._addresses()), main)},
            bounds=bounds,
            margin=margin.reshape(self.shape),
            causes=one_of_each(cautions),
            **self._findings(sides, margin).as_fields(_verdict(main, known, influential)),
        )


def _verdict(main: Swept, known: np.ndarray, influential: list[Influence]) -> str:
    if not known.size:
        return f"{main.label or 'The result'} has no value in this sweep."
    span = f"{main.label} runs from {readable(known.min() * main.scale)} to {shown(known.max(), main.unit)}."
    return span + (f" It depends most on '{influential[0].label}'." if influential else "")


def run(inputs: Inputs, progress: Progress) -> Result:
    sweep = _Sweep(inputs, progress)
    designs = sweep.designs()
    for index, trial in sweep.evaluator.trials(designs, progress, inputs.key("trade"), "Sweep"):
        sweep.add(index, trial)
        progress.partial(lambda: sweep.result([]))
    if len(sweep.refusals) == len(designs):
        first = told(sweep.refusals[0]).replace("no result: ", "", 1)
        raise InputError(f"No point of the sweep has a result. The first says: {first}.", key="x_values")
    progress.partial(lambda: sweep.result([]), force=inputs.rank)
    return sweep.result(sweep.ranking())


KIND = Kind(
    name="trade",
    title="Trade study",
    family="Decision",
    summary="How does a result change with one or two inputs, anywhere in the project, and which inputs matter most?",
    run=run,
    quick=lambda _inputs: False,
)
