"""The search over launch windows, which ends in a transfer that has been flown and has met its target."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from workbench.errors import SolverError
from workbench.physics.transfers.mars.flight import Flight, fly
from workbench.physics.transfers.mars.guess import SYNODIC_DAYS, Spiral, guess, intervals_for, windows
from workbench.physics.transfers.mars.optimiser import Goal, Optimiser, Solution
from workbench.physics.transfers.mars.problem import Plan, Problem

MOST_MISS_KM, MOST_MISS_M_S = 100.0, 0.1
FUEL_ALLOWANCE = 1.125  # a fuel-optimal flight's time over the shortest, unless it is given; that of Mani et al.
_MOST_ALLOWANCE = 3.0  # more time than this only adds coasting beside a planet
_MESH_EXCESS = 1.01  # a rough solution's flight may be this much longer than the fine one's
_STRETCHES = (1.0, 1.3, 0.8, 1.7)
_LATEST_DAYS = 420.0  # after a window's date, waiting for the next one is quicker


@dataclass(frozen=True)
class Transfer:
    plan: Plan
    flight: Flight
    miss_km: float
    miss_m_s: float
    allowed_days: float


class Search:
    """Transfers that leave between two dates. `report` takes a fraction and a message, and may raise to cancel."""

    def __init__(
        self,
        problem: Problem,
        spiral: Spiral,
        depart_days: tuple[float, float],
        check: Callable[[], None],
        watch: Callable[[Callable[[], Plan]], None],
        report: Callable[[float, str], None],
    ) -> None:
        self.problem, self.spiral, self.depart_days = problem, spiral, depart_days
        self.check, self.report = check, report
        self.longest_days = 2.5 * spiral.days + 2 * SYNODIC_DAYS
        span = depart_days[0] - SYNODIC_DAYS, depart_days[1] + SYNODIC_DAYS + self.longest_days
        self.optimiser = Optimiser(problem, span, check, watch)

    def windows(self, before_days: float, after_days: float) -> dict[int, float]:
        """The estimated best date of each window, by its count of turns, in and around the range of departures."""
        return windows(self.optimiser, self.spiral, self.depart_days[0] - before_days, self.depart_days[1] + after_days)

    def fastest_in(
        self, turns: int, ideal_day: float, depart_days: tuple[float, float], tries: int = len(_STRETCHES)
    ) -> Solution:
        goal, reason = Goal(False, depart_days, self.longest_days), ""
        depart_day = min(max(ideal_day, depart_days[0]), depart_days[1])
        for stretch in _STRETCHES[:tries]:
            try:
                return self.optimiser.rough(
                    guess(self.optimiser, self.spiral, turns, ideal_day, depart_day, stretch), goal
                )
            except SolverError as error:
                reason = reason or str(error)
        raise SolverError(f"The optimiser found no transfer: {reason}.")

    def fastest(self, useful_days: float) -> list[Solution]:
        """The shortest flight of each window that may matter, shortest first. Any under `useful_days` matters."""
        first, last = self.depart_days
        ideals = self.windows(_LATEST_DAYS, SYNODIC_DAYS + 100)
        outside = {turns: max(first - day, day - last, 0.0) for turns, day in ideals.items()}
        found: list[Solution] = []
        failure = SolverError("No launch window lies near these dates.")
        for count, turns in enumerate(sorted(ideals, key=outside.__getitem__)):
            shortest = min((each.plan.days for each in found), default=math.inf)
            if outside[turns] > 150 and 0.85 * self.spiral.days + 0.5 * outside[turns] > max(shortest, useful_days):
                continue
            self.report(0.5 * count / len(ideals), "Searching the launch windows")
            late = ideals[turns] < first - 100
            try:
                found.append(self.fastest_in(turns, ideals[turns], self.depart_days, 1 if late else len(_STRETCHES)))
            except SolverError as error:
                failure = error
        if not found:
            raise failure
        return sorted(found, key=lambda solution: solution.plan.days)

    def thriftiest(self, fastest: Solution, most_days: float) -> Solution:
        """The flight of least propellant in the same window."""
        plan = fastest.plan
        goal = replace(fastest.goal, least_fuel=True, most_days=min(most_days, _MOST_ALLOWANCE * plan.days))
        try:
            if plan.days < goal.most_days:
                return self.optimiser.rough(plan.meshed(intervals_for(goal.most_days)), goal)
        except SolverError:
            pass  # the fine solve starts from the shortest flight instead, and says so if it fails too
        return replace(fastest, goal=goal)

    def flown(self, rough: Plan, goal: Goal, target: np.ndarray | None = None) -> Transfer:
        """Refine a solution and fly it. The target, a heliocentric state, is Mars unless given."""
        for factor in (3, 5):
            try:
                plan = self.optimiser.fine(rough.meshed(factor * intervals_for(rough.days)), goal)
                flight = fly(self.problem, plan, self.check)
            except SolverError as error:
                reason = str(error)
                continue
            miss = flight.states[-1] - (self.problem.mars(np.array([plan.arrive_day]))[0] if target is None else target)
            miss_km, miss_m_s = float(np.linalg.norm(miss[:3])), 1e3 * float(np.linalg.norm(miss[3:]))
            if miss_km < MOST_MISS_KM and miss_m_s < MOST_MISS_M_S:
                return Transfer(plan, flight, miss_km, miss_m_s, goal.most_days)
            reason = f"flown again, its controls miss the target by {miss_km:,.0f} km and {miss_m_s:.2g} m/s"
        raise SolverError(f"The optimiser could not refine its transfer: {reason}.")

    def best(self, fastest: list[Solution], least_fuel: bool, most_days: float | None) -> tuple[Transfer, Solution]:
        """The best rendezvous from these windows, and the shortest flight of its window."""
        shortest = fastest[0].plan.days
        limit = most_days or (FUEL_ALLOWANCE * shortest if least_fuel else math.inf)
        pairs = [(each, each) for each in fastest if each.plan.days <= _MESH_EXCESS * limit]
        too_short = SolverError(f"No transfer found within {limit:g} days: the shortest takes {shortest:.0f}.")
        if least_fuel:
            self.report(0.5, "Saving propellant")
            pairs = [(self.thriftiest(each, limit), each) for each, _ in pairs]
            pairs.sort(key=lambda pair: -pair[0].plan.nodes[-1, 6])
        failure = too_short
        for solution, quickest in pairs[:3]:
            self.report(0.7, "Refining and checking")
            try:
                transfer = self.flown(solution.plan, solution.goal)
            except SolverError as error:
                failure = error if shortest <= limit else too_short
                continue
            if transfer.plan.days <= limit * (1 + 1e-9):
                return transfer, quickest
        raise failure
