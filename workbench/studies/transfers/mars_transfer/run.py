"""Computes a Mars transfer."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.errors import SolverError
from workbench.formats import ephemeris
from workbench.formats.units import readable
from workbench.physics.bodies import MARS
from workbench.physics.constants import AU_KM, J2000_JD
from workbench.physics.transfers.mars.problem import CruisePlan, Problem
from workbench.physics.transfers.reach import OutOfReach
from workbench.studies.core import Findings, FlownPhase, Kind, Progress, citations
from workbench.studies.transfers.mars import cruise, planets
from workbench.studies.transfers.mars.cruise import Trajectory
from workbench.studies.transfers.mars.supply import Supply, check_supply
from workbench.studies.transfers.mars_transfer.inputs import Inputs
from workbench.studies.transfers.mars_transfer.result import ArrivalMiss, Capture, Perturbed, Rendezvous, Result
from workbench.studies.transfers.unflown import unflown

if TYPE_CHECKING:
    from workbench.physics.transfers.mars.capture import Coast
    from workbench.physics.transfers.mars.search import CruiseSearch, MarsTransfer

_ARRAY_W_M2 = 300.0


def _common(problem: Problem, depart_day: float, days: float, path: Trajectory) -> dict[str, Any]:
    return {
        "days": days,
        "propellant_kg": problem.mass_kg - float(path.mass_kg[-1]),
        "final_mass_kg": float(path.mass_kg[-1]),
        "max_power_W": path.highest_power_W(problem),
        "depart": planets.epoch_of(depart_day),
        "arrive": planets.epoch_of(depart_day + days),
        "arrival_jd_tdb": J2000_JD + depart_day + days,
        "path": path,
        "orbits_au": cruise.orbits_au(depart_day),
        "supply": Supply.of(problem.engine, 0.0),
        "aged_supply": Supply.of(problem.engine, days),
    }


def _iterate(problem: Problem, plan: CruisePlan) -> Result:
    unknown: dict[str, Any] = dict.fromkeys(
        ("delta_v_km_s", "thrust_hours", "check", "perturbed", "capture", "rendezvous")
    )
    known = _common(problem, plan.depart_day, plan.days, Trajectory.planned(problem, plan))
    return Result(**known, **unknown, verdict="Optimising: this is a trial, not yet a trajectory that can be flown.")


def _capture(transfer: "MarsTransfer", coast: "Coast") -> Capture:
    from workbench.physics.transfers.mars.capture import HILL_RADIUS_KM, energy_km2_s2

    first = coast.periapsis
    return Capture(
        coast_days=coast.periapsis_day - transfer.plan.arrive_day,
        revolutions=coast.revolutions,
        periapsis_km=float(np.linalg.norm(first[:3])),
        a_km=-MARS.gm_km3_s2 / (2 * float(energy_km2_s2(first))),
        ending=coast.ending,
        days=coast.days - transfer.plan.depart_day,
        states=coast.states,
        energy_km2_s2=energy_km2_s2(coast.states),
        hill_radius_km=HILL_RADIUS_KM,
    )


def _coast_phase(
    inputs: Inputs, problem: Problem, transfer: "MarsTransfer", capture: Capture, findings: Findings
) -> FlownPhase:
    """The coast to the first periapsis, and what becomes of the capture."""
    hits = f"the spacecraft hits Mars on day {capture.days[-1]:.0f}"
    if capture.revolutions < inputs.capture_revolutions:
        lasts = f"no capture within reach lasts {inputs.capture_revolutions} revolutions"
        findings.fail(f"{lasts}: after {capture.revolutions}, {hits if capture.ending == 'hits Mars' else 'it leaves'}")
    elif capture.ending == "hits Mars":
        findings.unchecked("a stabilising burn", f"Without a stabilising burn {hits}.")
    ages = transfer.plan.days + np.linspace(0, capture.coast_days, 101)
    sun_au = np.linalg.norm(planets.mars(transfer.plan.depart_day + ages)[:, :3], axis=1) / AU_KM
    spare_W = problem.engine.system.spare_W(sun_au, ages)
    check_supply(inputs.craft(), problem.engine, np.gradient(ages), spare_W, np.zeros(len(ages)), findings)
    return FlownPhase(
        name="Ballistic capture",
        days=capture.coast_days,
        start_mass_kg=transfer.flight.mass_kg[-1],
        sun_distance_AU=sun_au.max(),
        power_simulated=True,
        array_age_days=transfer.plan.days,
    )


def _perturbed(inputs: Inputs, search: "CruiseSearch", transfer: "MarsTransfer", findings: Findings) -> Perturbed:
    from workbench.physics.transfers.mars.perturbations import Perturbations

    area_m2 = (inputs.array_W or inputs.power_cap_W) / _ARRAY_W_M2
    area_m2 = area_m2 if inputs.sunlit_area_m2 is None else inputs.sunlit_area_m2
    adrift, aimed = search.perturbed(transfer, Perturbations(planets.planet, *search.optimiser.span_days, area_m2))
    # A capture is aimed at a fixed point, and a rendezvous at a planet that is over 3000 km in radius.
    if aimed is None or aimed.miss_km > MARS.radius_km:
        why = f"Planets and sunlight move the arrival by {readable(adrift.miss_km, 3)} km, and no correction was found."
        findings.unchecked("planets and radiation pressure", why)
        return Perturbed(drift_km=adrift.miss_km, miss_km=None, extra_days=None, extra_propellant_kg=None)
    extra_days = aimed.plan.days - transfer.plan.days
    if inputs.target == "rendezvous" and aimed.plan.days > (inputs.max_days or np.inf) + 1e-3:
        why = f"Planets and sunlight add {readable(extra_days, 2)} days, which is beyond the longest flight."
        findings.unchecked("planets and radiation pressure", why)
    return Perturbed(
        drift_km=adrift.miss_km,
        miss_km=aimed.miss_km,
        extra_days=extra_days,
        extra_propellant_kg=transfer.flight.mass_kg[-1] - aimed.flight.mass_kg[-1],
    )


def _solved(inputs: Inputs, progress: Progress) -> Result:
    from workbench.physics.transfers.mars.approach import CaptureGoal, captured

    def on_iterate(plan: Callable[[], CruisePlan]) -> None:
        progress.partial(lambda: _iterate(search.problem, plan()))

    engine, warnings = inputs.engine(progress)
    search = cruise.search_for(inputs, engine, progress, on_iterate, progress.report)
    problem, least_fuel = search.problem, inputs.objective == "fuel"
    capture = beside = None
    try:
        fastest = search.fastest(least_fuel, inputs.max_days)
        transfer, quickest = search.best(fastest, least_fuel, inputs.max_days)
        if inputs.target == "capture":
            path = Trajectory.flown(problem, transfer)
            beside = Rendezvous(**cruise.figures(problem, transfer), miss_km=transfer.miss_km, path=path)
            orbit = inputs.capture_periapsis_km, inputs.capture_inclination_deg, inputs.capture_revolutions
            transfer, coast = captured(search, quickest, transfer, CaptureGoal(*orbit, least_fuel, inputs.max_days))
            capture = _capture(transfer, coast)
    except SolverError as error:
        raise cruise.explained(error, inputs, search) from error
    plan, path = transfer.plan, Trajectory.flown(problem, transfer)
    known = _common(problem, plan.depart_day, plan.days + (capture.coast_days if capture else 0.0), path)
    findings, perturbed = Findings(warnings=warnings + cruise.range_warnings(inputs, search)), None
    phases = [cruise.phase_of(inputs.craft(), problem, transfer, path, findings)]
    if capture is not None:
        phases.append(_coast_phase(inputs, problem, transfer, capture, findings))
    arrival = "is captured by" if capture else "meets"
    verdict = (
        f"Leaves on {known['depart'][:10]} and {arrival} Mars on {known['arrive'][:10]}, "
        f"on {readable(known['propellant_kg'], 3)} kg of propellant."
    )
    if inputs.perturbations:
        progress.report(0.9, "Flying it with planets and sunlight")
        perturbed = _perturbed(inputs, search, transfer, findings)
    else:
        findings.unchecked("planets and radiation pressure")
    return Result(
        **known,
        delta_v_km_s=transfer.flight.delta_v_km_s,
        thrust_hours=transfer.flight.thrust_hours,
        check=ArrivalMiss(miss_km=transfer.miss_km, miss_m_s=transfer.miss_m_s),
        perturbed=perturbed,
        capture=capture,
        rendezvous=beside,
        flown_phases=phases,
        **findings.as_fields(verdict),
    )


def run(inputs: Inputs, progress: Progress) -> Result:
    try:
        return _solved(inputs, progress)
    except OutOfReach as error:
        return unflown(Result, inputs, error)


KIND = Kind(
    name="mars-transfer",
    title="Mars transfer",
    family="Transfer",
    summary="How soon, or on how little propellant, does your thruster take a spacecraft from Earth to Mars?",
    run=run,
    quick=lambda _inputs: False,
    presets={
        "Shortest flight": {"objective": "time", "max_days": None},
        "Least propellant in 1350 days": {"objective": "fuel", "max_days": 1350},
    },
    sources=(citations.MANI, ephemeris.SOURCE),
)
