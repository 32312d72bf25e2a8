"""From a design to a checked transfer: search for seeds, make the best one flyable, then refine.

All work is bounded by counts, never by the clock, so a design always gives the same transfer.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from workbench.errors import SolverError
from workbench.physics.transfers.moon.check import Flight, reintegrate
from workbench.physics.transfers.moon.model import Design
from workbench.physics.transfers.moon.plan import Check, Plan
from workbench.physics.transfers.moon.search import MOST_TURNS, Mapper, Search, Seed
from workbench.physics.transfers.moon.shooting import join

_FIRST_ROUNDS, _REFINED_ROUNDS, _MOST_ROUNDS = 2, 7, 12
_JOINS, _CHECKS = 12, 4  # attempts, for seeds and again for optimised plans
_QUICKEST_COAST_DAYS, _USUAL_COAST_DAYS = 50, 95
_STARTS, _MOST_STARTS = 3, 8  # seeds that must converge, and that may be tried
_FIRST_PRICE, _LATER_PRICES = 0.15, (0.03, 0.01, 0.005, 0.005)
_LEAST_GAIN = 0.002  # of the propellant; a solve that saves less is the last
_ITERATIONS = 70  # of one solve
_BUDGET = 150_000  # iterations times segments
_PROMISING = 0.03  # a seed whose promise is this much of its mass ratio lower is not worth the optimiser's time


@dataclass(frozen=True)
class Transfer:
    """A plan within the design's limits whose controls, flown again, arrive."""

    plan: Plan
    flight: Flight
    optimised: bool
    setback: str = ""  # why it is not optimised, if that was asked for


def _serial(work: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
    return [work(item) for item in items]


@dataclass(frozen=True)
class Watcher:
    check: Check = lambda: None
    report: Callable[[float, str], None] = lambda _fraction, _message: None
    show_guess: Callable[[Plan, str], None] = lambda _plan, _words: None
    show_flyable: Callable[[Transfer], None] = lambda _transfer: None
    mapper: Mapper = _serial


class Attempt:
    """One design's solve. `search` holds every seed that it met."""

    def __init__(self, design: Design, refine: bool, watcher: Watcher) -> None:
        self.design, self.refine, self.watcher = design, refine, watcher
        watcher.report(0, "Sizing the capture")
        self.search = Search(design, watcher.check)
        self.rounds = self.spent = self.joins = self.checks = 0
        self.tried: set[Seed] = set()
        self.too_narrow = 0.0  # captures with arcs up to this wide were too chaotic to fly open-loop
        self.fault = ""

    def solve(self) -> Transfer:
        self._refuse_the_hopeless()
        flyable = None
        while flyable is None and self.rounds < _MOST_ROUNDS:
            self._widen(draw=True)
            if self.rounds >= _FIRST_ROUNDS:
                flyable = self._flyable()
        if flyable is not None:
            if not self.refine:
                return flyable
            self.watcher.show_flyable(flyable)
            while self.rounds < _REFINED_ROUNDS:
                self._widen(draw=False)
        self.joins = self.checks = 0
        for plan in sorted(self._optimised(), key=lambda plan: -plan.mass_ratio):
            if flyable is not None and plan.mass_ratio < flyable.plan.mass_ratio:
                self.fault = self.fault or "it found nothing better"
                break
            self.watcher.report(0.95, "Checking by re-integration")
            if transfer := self._checked(plan, optimised=True):
                return transfer
        if flyable is None:
            raise SolverError(self._advice())
        return Transfer(flyable.plan, flyable.flight, optimised=False, setback=self.fault)

    def _refuse_the_hopeless(self) -> None:
        if not self.search.ladder:
            raise SolverError(
                f"No transfer: with so little thrust for its mass the capture takes over {MOST_TURNS} turns, or meets "
                "the Moon. Raise the thrust or the target radius."
            )
        days = self.search.ladder[0].days
        if days + _QUICKEST_COAST_DAYS > self.design.max_days:
            raise SolverError(
                f"No transfer within {self.design.max_days:g} days: the capture alone takes {days:.0f} days at full "
                f"thrust, and the coast before it 70 or more. Allow about {days + _USUAL_COAST_DAYS:.0f} days."
            )

    def _advice(self) -> str:
        design, seeds = self.design, self.search.seeds
        words = f"No transfer was found within {design.max_days:g} days and {design.max_impulse_km_s:g} km/s."
        if any(seed.fits(design) for seed in seeds):
            return f"{words} Seeds exist, but none passed the check: {self.fault}."
        if not seeds:
            days = max(self.search.ladder[0].days + _USUAL_COAST_DAYS, design.max_days + 20)
            return f"{words} Allow more time, about {days:.0f} days."
        nearest = min(seeds, key=lambda seed: 1 - seed.promise(design) / seed.mass_ratio)
        days, impulse = math.ceil(nearest.days), math.ceil(1e3 * nearest.impulse_km_s) / 1e3
        return f"{words} The nearest takes {days} days and an impulse of {impulse:.3f} km/s."

    def _widen(self, *, draw: bool) -> None:
        share = self.rounds / _MOST_ROUNDS * (0.5 if self.refine else 0.9)
        self.watcher.report(share, f"Searching for seeds: {len(self.search.seeds)} so far")
        self.search.widen(self.watcher.mapper)
        self.rounds += 1
        if draw and self.search.seeds:
            self.watcher.show_guess(self.search.plan(self.search.ranked()[0]), "the best seed so far")

    def _candidates(self) -> Iterator[Seed]:
        """Best first, and one of each trial, whose seeds are much alike."""
        trials = set()
        for seed in self.search.ranked():
            if seed.trial.half_arc > self.too_narrow and (seed.trial, seed.fits(self.design)) not in trials:
                trials.add((seed.trial, seed.fits(self.design)))
                yield seed

    def _flyable(self) -> Transfer | None:
        for seed in self._candidates():
            if seed.fits(self.design) and seed not in self.tried and self.joins < _JOINS and self.checks < _CHECKS:
                self.tried.add(seed)
                checks = self.checks
                if transfer := self._checked(self.search.plan(seed), optimised=False):
                    return transfer
                if self.checks > max(checks, 1):
                    self.too_narrow = min(seed.trial.half_arc + 0.15, 0.95 * math.pi)
        return None

    def _checked(self, guess: Plan, *, optimised: bool) -> Transfer | None:
        if self.joins >= _JOINS or self.checks >= _CHECKS:
            return None
        self.joins += 1
        plan = join(guess, self.design, self.watcher.check)
        if plan is None or plan.days > self.design.max_days:
            self.fault = "its segments do not join"
            return None
        self.checks += 1
        flight = reintegrate(plan, self.design, self.watcher.check)
        self.fault = flight.fault(self.design)
        return None if self.fault else Transfer(plan, flight, optimised)

    def _optimised(self) -> list[Plan]:
        """Every plan on which IPOPT converged. Several seeds get one solve, and the best of them the rest."""
        from workbench.physics.transfers.moon.optimise import with_trims, without_idling

        self.fault, plans = "", list[Plan]()
        seeds = [seed for seed in self._candidates() if seed.promise(self.design) > (1 - _PROMISING) * seed.mass_ratio]
        # Every other start is one within the limits, in case those outside cannot be brought in.
        fitting = [seed for seed in seeds if seed.fits(self.design)]
        starts = [
            seed for index in range(_MOST_STARTS) for seed in seeds[index : index + 1] + fitting[index : index + 1]
        ]
        for seed in list(dict.fromkeys(starts))[:_MOST_STARTS]:
            if len(plans) >= (_STARTS if self.refine else 1) or self.spent > (0.45 if plans else 1.2) * _BUDGET:
                break
            plans += self._improved(with_trims(self.search.plan(seed), self.design), _FIRST_PRICE)
        if plans and self.refine:
            best = max(plans, key=lambda plan: plan.mass_ratio)
            for price in _LATER_PRICES:
                better = self._improved(best, price) if self.spent < _BUDGET else []
                plans += better
                if not better or better[0].mass_ratio - best.mass_ratio < _LEAST_GAIN * (1 - best.mass_ratio):
                    break
                best = better[0]
        if plans:
            self.fault = ""
        return [without_idling(plan) for plan in plans]

    def _improved(self, plan: Plan, price: float) -> list[Plan]:
        from workbench.physics.transfers.moon.optimise import Programme

        def watch(iterate: Plan, gap: float) -> None:
            self.spent += plan.segments + 100
            self.watcher.report(0.35 + 0.6 * min(self.spent / _BUDGET, 1), "Optimising")
            self.watcher.show_guess(iterate, f"an iterate of the optimiser, with gaps up to {gap:.0e}")

        better, outcome = Programme(plan, self.design).solve(plan, price, _ITERATIONS, self.watcher.check, watch)
        if not outcome.converged:
            self.fault = outcome.reason
        return [better] if outcome.converged else []
