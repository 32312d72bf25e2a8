"""The best transfer to Mars in each launch window of a span of years."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.errors import SolverError
from workbench.formats import ephemeris
from workbench.formats.table import Table
from workbench.physics.transfers.mars.problem import CruisePlan
from workbench.physics.transfers.reach import OutOfReach
from workbench.studies.core import BaseResult, Findings, FlownPhase, Kind, Part, Progress, citations, epoch, output
from workbench.studies.spacecraft.checks import check_flight
from workbench.studies.transfers.mars import cruise, planets
from workbench.studies.transfers.mars.cruise import Trajectory
from workbench.studies.transfers.mars.inputs import Cruise
from workbench.studies.transfers.unflown import unflown

if TYPE_CHECKING:
    from workbench.physics.transfers.mars.search import CruiseSearch, MarsTransfer

_HALF_WINDOW_DAYS = 390.0
_DOUBT_DAYS = 200.0  # how far a window's best date may lie from its estimate


class Inputs(Cruise):
    depart_after: str = epoch("2021-01-01", "Depart after", "The start of the scan.", if_default="show")
    depart_before: str = epoch("2036-12-31", "Depart before", "Its end. A window opens every 26 months.")


class Window(Part):
    """One without a transfer has an estimated date, and no figures."""

    depart: str = output("Departure")
    converged: bool = output("Solved")
    days: float | None = output("Flight time", "days")
    propellant_kg: float | None = output("Propellant", "kg")
    delta_v_km_s: float | None = output("Δv", "km/s")
    thrust_hours: float | None = output("Thruster running", "h")
    miss_km: float | None = output("Miss", "km")
    failure: str = output("Failure", help="Why the spacecraft cannot fly it; empty if it can.")
    depart_day: float
    dates: tuple[str, str]  # a range of departures that holds this window alone
    path: Trajectory | None
    phase: FlownPhase | None
    not_checked: list[str]
    warnings: list[str]


class Result(BaseResult):
    days: float | None = output(
        "Best flight time", "days", "In the window that best meets the objective.", headline=True
    )
    propellant_kg: float | None = output("Its propellant", "kg", headline=True)
    depart: str | None = output("Its departure")
    solved: int = output("Windows solved", headline=True)
    max_miss_km: float | None = output("Largest miss", "km", "When the controls are flown again.", headline=True)
    windows: list[Window] = output("Windows")
    best: int | None
    trial: Trajectory | None  # the optimiser's iterate, while it works
    orbits_au: dict[str, np.ndarray]

    def tables(self) -> dict[str, Table]:
        headers = ["Departure", "Flight (days)", "Propellant (kg)", "Δv (km/s)", "Running (h)", "Miss (km)"]
        rows = [
            [each.depart[:10], each.days, each.propellant_kg, each.delta_v_km_s, each.thrust_hours, each.miss_km]
            for each in self.windows
        ]
        return {"windows": Table(headers, rows)}


def _window(inputs: Inputs, search: "CruiseSearch", day: float, transfer: "MarsTransfer | None") -> Window:
    known: dict[str, Any] = dict.fromkeys(("days", "propellant_kg", "delta_v_km_s", "thrust_hours", "miss_km", "path"))
    known["depart"] = planets.epoch_of(day)
    findings, phase = Findings(), None
    if transfer:
        path = Trajectory.flown(search.problem, transfer)
        known |= cruise.figures(search.problem, transfer) | {"miss_km": transfer.miss_km, "path": path}
        phase = cruise.phase_of(inputs.craft(), search.problem, transfer, path, findings)
        check_flight(inputs.craft(), [phase], findings)
    first, last = np.clip([day - _DOUBT_DAYS, day + _DOUBT_DAYS], *search.depart_days)
    return Window(
        **known,
        converged=bool(transfer),
        failure="; ".join(findings.failures),
        depart_day=day,
        dates=(planets.date_of(first), planets.date_of(last)),
        phase=phase,
        not_checked=findings.not_checked,
        warnings=findings.warnings,
    )


def _result(inputs: Inputs, windows: list[Window], trial: Trajectory | None, findings: Findings, **more: Any) -> Result:
    """It stands for the best window that can be flown or, failing that, the best that was solved."""
    solved = [index for index, window in enumerate(windows) if window.converged]
    key = "propellant_kg" if inputs.objective == "fuel" else "days"
    best = min(solved, key=lambda index: (bool(windows[index].failure), getattr(windows[index], key)), default=None)
    figures: dict[str, Any] = {
        name: None if best is None else getattr(windows[best], name) for name in ("days", "propellant_kg", "depart")
    }
    verdict = f"Scanning: {len(solved)} solved so far."
    if best is not None and trial is None:
        days = [windows[index].days or 0.0 for index in solved]
        spread = f" Flights take {min(days):.0f} to {max(days):.0f} days." if len(solved) > 1 else ""
        verdict = f"The best of {len(solved)} leaves on {windows[best].depart[:10]}.{spread}"
        findings.not_checked += windows[best].not_checked
        findings.failures += filter(None, windows[best].failure.split("; "))
        more["flown_phases"] = [windows[best].phase]
    worst = max((windows[index].miss_km or 0.0 for index in solved), default=None)
    return Result(
        **figures,
        solved=len(solved),
        max_miss_km=worst,
        windows=windows,
        best=best,
        trial=trial,
        **findings.as_fields(verdict),
        **more,
    )


def _solve(inputs: Inputs, search: "CruiseSearch", turns: int, ideal_day: float) -> "MarsTransfer | None":
    """The transfer of one window, or None if its best date is outside the scan."""
    earliest, latest = search.optimiser.span_days
    around = np.clip([ideal_day - _HALF_WINDOW_DAYS, ideal_day + _HALF_WINDOW_DAYS], earliest, latest)
    fastest = search.fastest_in(turns, ideal_day, (around[0], around[1]))
    if not search.depart_days[0] <= fastest.plan.depart_day <= search.depart_days[1]:
        return None
    first, last = np.clip(around, *search.depart_days)
    fastest = replace(fastest, goal=replace(fastest.goal, depart_days=(first, last)))
    return search.best([fastest], inputs.objective == "fuel", inputs.max_days)[0]


def _scan(inputs: Inputs, progress: Progress) -> Result:
    windows: list[Window] = []
    aim = inputs.objective == "fuel", inputs.max_days

    def on_iterate(plan: Callable[[], CruisePlan]) -> None:
        progress.partial(
            lambda: _result(
                inputs, list(windows), Trajectory.planned(search.problem, plan()), Findings(), orbits_au=orbits
            )
        )

    engine, warnings = inputs.engine(progress)
    search = cruise.search_for(inputs, engine, progress, on_iterate, lambda _fraction, _message: progress.check())
    (first, last), orbits = search.depart_days, cruise.orbits_au(search.depart_days[0])
    ideals, failures = search.windows(_DOUBT_DAYS, _DOUBT_DAYS), []
    out_of_reach = True
    for count, (turns, ideal_day) in enumerate(ideals.items()):
        progress.report(count / len(ideals), f"The window of {planets.date_of(ideal_day)[:4]}")
        try:
            if transfer := _solve(inputs, search, turns, ideal_day):
                windows.append(_window(inputs, search, transfer.plan.depart_day, transfer))
        except SolverError as error:
            if first <= ideal_day <= last:
                out_of_reach &= isinstance(error, OutOfReach)
                failures.append(f"Window near {planets.date_of(ideal_day)[:7]}: {error}")
                windows.append(_window(inputs, search, ideal_day, None))
    try:
        if not windows:
            transfer = search.best(search.fastest(*aim), *aim)[0]
            windows.append(_window(inputs, search, transfer.plan.depart_day, transfer))
            warnings.append("No window has its best date in this range. This is the best transfer that leaves in it.")
        if len(failures) == len(windows):
            raise (OutOfReach if out_of_reach else SolverError)(f"No window was solved. {failures[0]}")
    except SolverError as error:
        raise cruise.explained(error, inputs, search) from error
    for window in windows:
        found = window.warnings + [f"{window.failure}."] * bool(window.failure)
        warnings += [f"Leaving in {window.depart[:4]}: {text[0].lower()}{text[1:]}" for text in found]
    findings = Findings(warnings=warnings + failures + cruise.range_warnings(inputs, search))
    if failures:
        findings.unchecked("windows with no solution")
    return _result(inputs, windows, None, findings, orbits_au=orbits)


def run(inputs: Inputs, progress: Progress) -> Result:
    try:
        return _scan(inputs, progress)
    except OutOfReach as error:
        return unflown(Result, inputs, error)


KIND = Kind(
    name="mars-windows",
    title="Mars launch windows",
    family="Transfer",
    summary="When can a spacecraft leave for Mars on your thruster, and what does each launch window cost?",
    run=run,
    manual="mars-transfer",
    quick=lambda _inputs: False,
    sources=(citations.MANI, ephemeris.SOURCE),
)
