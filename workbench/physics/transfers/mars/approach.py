"""A cruise that ends where a ballistic capture begins, found from the rendezvous of the same window."""

import math
from dataclasses import dataclass, replace

import numpy as np

from workbench.errors import SolverError
from workbench.physics.transfers.mars.capture import Candidates, Coast, Surroundings
from workbench.physics.transfers.mars.elements import from_states
from workbench.physics.transfers.mars.optimiser import Solution
from workbench.physics.transfers.mars.search import FUEL_ALLOWANCE, Search, Transfer

_DATE_STEP_DAYS = 10.0
_FIRST_DAYS, _LAST_DAYS = 40.0, 450.0  # the first periapsis is sought this long after the quickest rendezvous
_MARGINS_DAYS = (2.0, 10.0, 25.0, 60.0, 120.0)  # on the estimated cruise; each failure takes the next


@dataclass(frozen=True)
class Wish:
    periapsis_km: float
    inclination_deg: float
    revolutions: int
    least_fuel: bool
    most_days: float | None  # from departure to the first periapsis


def _offsets(search: Search, days: np.ndarray, relative: np.ndarray) -> np.ndarray:
    """How the heliocentric elements of states near Mars differ from its own."""
    mars = search.problem.mars(days)
    offsets = from_states(mars + relative) - from_states(mars)
    offsets[:, 5] = (offsets[:, 5] + math.pi) % (2 * math.pi) - math.pi
    return offsets


def _dates(search: Search, fastest: Solution, rendezvous: Transfer, wish: Wish) -> np.ndarray:
    plan = fastest.plan
    last_days = plan.days + _LAST_DAYS
    if wish.least_fuel:
        last_days = min(wish.most_days or math.inf, FUEL_ALLOWANCE * last_days, rendezvous.plan.days + 2 * _LAST_DAYS)
    last_day = min(plan.depart_day + min(last_days, wish.most_days or math.inf), search.optimiser.span_days[1])
    first_day = max(plan.arrive_day + _FIRST_DAYS, search.problem.first_day + 120)
    return np.arange(last_day - 1e-3, first_day, -max(_DATE_STEP_DAYS, (last_day - first_day) / 60))


def _choice(found: Candidates, total_days: np.ndarray, slack_days: np.ndarray, usable: np.ndarray, wish: Wish) -> int:
    """The soonest capture or, to save propellant, the one that leaves the cruise the most time to spare."""
    usable = usable & (found.revolutions >= min(wish.revolutions, found.revolutions[usable].max()))
    if not wish.least_fuel:
        return int(np.lexsort((-slack_days, total_days, ~usable))[0])
    usable &= total_days <= (wish.most_days or FUEL_ALLOWANCE * total_days[usable].min())
    return int(np.lexsort((-slack_days, ~usable))[0])


def captured(search: Search, fastest: Solution, rendezvous: Transfer, wish: Wish) -> tuple[Transfer, Coast]:
    """The cruise, and the coast from where that cruise ends when it is flown."""
    problem, plan = search.problem, fastest.plan
    dates = _dates(search, fastest, rendezvous, wish)
    within = f" within {wish.most_days:g} days" if wish.most_days else ""
    failure = SolverError(
        f"No ballistic capture found{within}. The quickest rendezvous takes {plan.days:.0f} days, and a capture "
        "commonly needs 100 to 300 more."
    )
    if not dates.size:
        raise failure
    search.report(0.75, "Searching for ballistic captures")
    around = Surroundings(problem.mars, dates[-1], dates[0], search.check)
    found = around.scan(dates, wish.periapsis_km, wish.inclination_deg)
    if not found.revolutions.size:
        raise failure
    # The multipliers of the quickest rendezvous tell, to first order, how long the cruise to each handover must be.
    needed_days = plan.days + _offsets(search, found.handover_day, found.handover) @ fastest.days_per_offset
    slack_days = found.handover_day - plan.depart_day - needed_days
    total_days, untried = found.periapsis_day - plan.depart_day, np.ones(len(slack_days), dtype=bool)
    for margin_days in _MARGINS_DAYS:
        if not (usable := untried & (slack_days >= margin_days)).any():
            break
        search.report(0.85, "Aiming at a ballistic capture")
        index = _choice(found, total_days, slack_days, usable, wish)
        untried[index] = False
        day, relative = found.handover_day[index : index + 1], around.handover(found, index)
        # The flight may begin later than the rendezvous, but not so much earlier that it outlasts what was chosen.
        cruise_days = float(day[0]) - plan.depart_day + (wish.most_days - total_days[index] if wish.most_days else 0.01)
        goal = replace(
            fastest.goal, least_fuel=wish.least_fuel, most_days=cruise_days, arrive_day=float(day[0]),
            offset=_offsets(search, day, relative[None])[0],
        )  # fmt: skip
        target = problem.mars(day)[0] + relative
        try:
            rough = search.optimiser.rough(plan, goal)
            transfer = search.flown(rough.plan, goal, target)
        except SolverError:
            continue
        coast = around.coast(float(day[0]), transfer.flight.states[-1] - target + relative)
        if coast.revolutions >= 1:
            return transfer, coast
    raise failure
