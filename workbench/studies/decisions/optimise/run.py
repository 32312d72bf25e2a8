"""Runs an optimisation: the search, the front between two aims, and the price of each limit."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.studies.core import Findings, Kind, Progress
from workbench.studies.decisions.limits import Side
from workbench.studies.decisions.optimise.binding import constraints
from workbench.studies.decisions.optimise.inputs import Inputs
from workbench.studies.decisions.optimise.problem import Problem
from workbench.studies.decisions.optimise.result import Constraint, FrontDesign, Result
from workbench.studies.decisions.optimise.search import Point, Search
from workbench.studies.decisions.shared import Quantity, one_of_each, shown, without_effect

_IN_VERDICT = 3


def _front(problem: Problem, searches: Sequence[Search]) -> list[FrontDesign]:
    """The best design of each search, less those that another beats in both aims."""
    second = problem.search(aim=1)
    found = {search.ranked()[0] for search in searches}
    pairs = sorted((problem.main.score(p).aim, second.score(p).aim, p) for p in found if second.score(p).acceptable)
    front, least = [], math.inf
    for _, other, point in pairs:
        if other < least:
            values = [problem.log.trials[point].values[text] for text, _ in problem.inputs.aims]
            front.append(FrontDesign(values=values, design=list(point)))
            least = other
    return front


def _design_in_words(problem: Problem, point: Point) -> str:
    parts = []
    for each, place, value in zip(problem.variables, problem.places, point, strict=True):
        parts.append(
            f"{each.said(value)}"
            if each.options
            else f"{place.label} {shown(value, each.unit.replace('%', 'percent'))}"
        )
    return ", ".join(parts[:_IN_VERDICT]) + ", …" * (len(parts) > _IN_VERDICT)


def _nearest_miss(problem: Problem, nearest: Point, limits: Sequence[Constraint]) -> str:
    missed = [each for each in limits if not each.met]
    measured = [each for each in missed if each.value is not None and each.bound is not None]
    if problem.log.trials[nearest].failures:
        return f"every design tried is bad; the nearest, {next(each.name for each in missed if each.bound is None)}"
    if not measured:
        return f"no design gives a value for {missed[0].name if missed else problem.inputs.aims[0][0]}"
    limit = min(measured, key=lambda each: abs((each.value or 0) - (each.bound or 0)) / (abs(each.bound or 0) or 1))
    reach = f"{limit.name} {shown(limit.bound, limit.unit)}, which reaches {shown(limit.value, limit.unit)}"
    return f"no design meets the limits. Nearest to being met is {reach}"


def _result(
    problem: Problem,
    converged: bool,
    limits: list[Constraint],
    front: list[FrontDesign],
    final: bool,
    idle: Iterable[str] = (),
) -> Result:
    inputs, main, trials = problem.inputs, problem.main, problem.log.trials
    aims = [Quantity.read_by(problem.evaluator, text) for text, _ in inputs.aims]
    ranked, sign = main.ranked(), inputs.aims[0][1]
    inside = set(ranked)
    points = [point for point in trials if point in inside]
    best, scores = ranked[0], [main.score(point) for point in points]
    found, trial = main.score(best).acceptable, trials[best]
    findings = Findings(not_checked=list(idle))
    for side in inputs.sides:
        side.check_units(problem.evaluator.about, findings)
    value, causes = trial.values[aims[0].key] if found else None, trial.cautions
    verdict = f"{'Least' if sign > 0 else 'Greatest'} '{aims[0].label}': {shown(value, aims[0].unit)}"
    verdict = f"{verdict}, with {_design_in_words(problem, best)}." if found else "No acceptable design so far."
    if final and not found:
        findings.fail(_nearest_miss(problem, best, limits))
        causes = [cause for cause in trial.failures if cause.study in inputs.studies.known]
    if final and not converged:
        why = f"The search stopped at {inputs.max_evaluations} designs. Allow it more, or narrow the ranges."
        findings.unchecked("whether a better design exists", why)
    on_front = [cause for each in front for cause in trials[tuple(each.design)].cautions]
    so_far = np.fmin.accumulate([score.aim if score.acceptable else math.nan for score in scores])
    design: dict[str, Any] = {each.key: each.said(at) for each, at in zip(problem.variables, best, strict=True)}
    return Result(
        value=value,
        best=list(best) if found else None,
        design=design if found else {},
        present_value=problem.present.values.get(aims[0].key),
        nearest=None if found else list(best),
        evaluations=len(trials),
        converged=converged,
        constraints=limits,
        front=front,
        judged=problem.evaluator.judged,
        aims=aims,
        variables=problem.variables,
        points=np.array(points),
        values=np.array([[trials[point].values.get(aim.key, math.nan) for aim in aims] for point in points]),
        acceptable=np.array([score.acceptable for score in scores]),
        best_so_far=sign * so_far,
        causes=one_of_each([*causes, *on_front]),
        **findings.as_fields(verdict),
    )


def _not_set_up() -> Result:
    nothing: dict[str, Any] = dict.fromkeys(("value", "best", "present_value", "nearest"))
    nothing |= {key: [] for key in ("constraints", "front", "judged", "aims", "variables")}
    nothing |= {key: np.empty(0) for key in ("points", "values", "acceptable", "best_so_far")}
    verdict = "Pick a result to minimise or maximise, and add the inputs that may change."
    return Result(**nothing, design={}, evaluations=0, converged=False, verdict=verdict, not_checked=["no aim yet"])


class _Run:
    def __init__(self, inputs: Inputs, progress: Progress) -> None:
        self.inputs, self.progress, self.problem = inputs, progress, Problem(inputs, progress)
        self.log, self.stage, self.fronts = self.problem.log, "Searching", list[Search]()
        self.log.on_trial = self._tell

    def _tell(self) -> None:
        resumed = f" (resumed with {self.log.resumed})" * bool(self.log.resumed)
        # How long a search takes is not known ahead, so the bar only ever nears its end.
        share = self.log.count / (self.log.count + min(self.inputs.max_evaluations, 200 * len(self.problem.spans)))
        self.progress.report(share, f"{self.stage}: {self.log.count} designs{resumed}")
        if self.log.trials:
            self.progress.partial(lambda: _result(self.problem, False, [], self._front(), final=False))

    def _front(self) -> list[FrontDesign]:
        return _front(self.problem, self.fronts) if self.fronts else []

    def _solve(self, search: Search) -> bool:
        self.log.budget = len(self.log.trials) + self.inputs.max_evaluations
        return search.solve()

    def _refine(self, search: Search) -> None:
        self.log.budget = len(self.log.trials) + max(self.inputs.max_evaluations // 10, 10)
        search.refine()

    def _trace_front(self) -> bool:
        """The first aim is made best again and again, with the second held to ever stricter values."""
        problem, (address, sign) = self.problem, self.inputs.aims[1]
        self.stage, second = "Tracing the front", problem.search(aim=1)
        self.fronts = [problem.main, second]
        converged = self._solve(second)
        ends = [self.log.trials[search.ranked()[0]].values[address] for search in self.fronts]
        for bound in np.linspace(ends[0], ends[1], self.inputs.front_points)[1:].tolist():
            self.fronts.append(problem.search(sides=[*self.inputs.sides, Side(address, -sign, bound)]))
            self._refine(self.fronts[-1])
        return converged

    def result(self) -> Result:
        problem, main = self.problem, self.problem.main
        converged = self._solve(main)
        if not any(trial.complete for trial in self.log.trials.values()):
            cause = self.log.trials[main.ranked()[0]].failures[-1]
            raise InputError(f"No design can be computed. '{cause.study}' has {cause.reason}.", key="variables")
        found = main.score(main.ranked()[0]).acceptable
        if found and len(self.inputs.aims) == 2:
            converged &= self._trace_front()
        self.stage, refine = "Easing the limits", self._refine if found and self.inputs.ease_percent else None
        best, limits = None, []
        for _ in range(3):  # easing a limit may come upon a design that is better even without
            if best != (best := main.ranked()[0]):
                limits = constraints(problem, best, refine)
        idle = without_effect(self.inputs.design(problem.places, main.ranked()[0]), problem.evaluator, self.progress)
        return _result(problem, converged, limits, self._front(), final=True, idle=idle)


def run(inputs: Inputs, progress: Progress) -> Result:
    if not inputs.variables:
        return _not_set_up()
    work = _Run(inputs, progress)
    try:
        result = work.result()
        work.log.discard()
        return result
    finally:
        work.log.save()


KIND = Kind(
    name="optimise",
    title="Optimisation",
    family="Decision",
    summary="Which design makes a result least or greatest within the limits, and what does each limit cost?",
    run=run,
    quick=lambda inputs: not inputs.variables,
)
