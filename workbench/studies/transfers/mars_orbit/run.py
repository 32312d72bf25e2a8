"""Computes the descent to a Mars orbit."""

from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.errors import InputError, SolverError
from workbench.formats import ephemeris
from workbench.formats.units import readable
from workbench.physics.bodies import MARS
from workbench.physics.constants import DAY_S, G0_M_S2, J2000_JD
from workbench.physics.rocket import flow_kg_s
from workbench.physics.transfers.estimates import shadow
from workbench.physics.transfers.reach import OutOfReach
from workbench.studies.core import Findings, FlownPhase, Kind, Progress, citations
from workbench.studies.transfers.mars import planets
from workbench.studies.transfers.mars.supply import Supply, check_supply
from workbench.studies.transfers.mars_orbit.descent import PHASES, Timetable, history_of, phases_of
from workbench.studies.transfers.mars_orbit.inputs import Inputs
from workbench.studies.transfers.mars_orbit.result import FlownOrbit, Result
from workbench.studies.transfers.unflown import unflown

if TYPE_CHECKING:
    from workbench.physics.transfers.mars.circularise import Descent, Drive

_SUN_MATTERS_KM = 300_000.0  # here the Sun's tide is a seventieth of Mars's pull
_SHADOW_MATTERS = 0.05  # of an orbit
_A_TOLERANCE = 0.05


def _result(inputs: Inputs, descent: "Descent", timetable: Timetable, **known: Any) -> Result:
    phases = phases_of(descent)
    unknown: dict[str, Any] = dict.fromkeys(Result.outputs()) | {"reached": False}
    shown: dict[str, Any] = {
        "chemical_propellant_kg": phases[0].propellant_kg if 0 in phases else 0.0,
        "phases": list(phases.values()),
        "history": history_of(descent, timetable),
        "supply": Supply.of(timetable.engine, inputs.array_age_days),
    }
    return Result(**unknown | shown | known)


def _cut_short(descent: "Descent") -> str:
    day = f"day {readable(descent.seconds / DAY_S, 3)}"
    return {
        "impact": f"Falls into the atmosphere on {day}: the thrust lowers the periapsis too far.",
        "escape": f"Leaves Mars on {day}: the orbit is too loose for this thrust. A larger stabilising burn holds it.",
        "stall": f"Comes to a halt above Mars on {day}: this thrust is too strong for the rules. Lower the power cap.",
        "propellant": f"The tank is empty on {day}, before the target orbit is reached.",
        "time": f"The target orbit is not reached by {day}.",
    }[descent.ending]


def _checked(descent: "Descent", chemical: "Drive", electric: "Drive", progress: Progress) -> FlownOrbit:
    from workbench.physics.transfers.mars.circularise import flown_again, shape

    planned_km, planned_e = shape(descent.state)
    a_km, e = flown_again(descent.arcs, chemical, electric, progress.check) if descent.arcs else (planned_km, planned_e)
    miss_km = abs(a_km - planned_km) + abs(a_km * e - planned_km * planned_e)
    if not miss_km < 0.01 * planned_km:
        raise SolverError(f"Flown again by the clock, the thrust arcs miss the final orbit by {miss_km:,.0f} km.")
    return FlownOrbit(a_km=a_km, e=e, miss_km=miss_km)


def _flown_phases(
    inputs: Inputs, descent: "Descent", timetable: Timetable, lit: tuple[float, np.ndarray], findings: Findings
) -> list[FlownPhase]:
    """`lit` is the day and the state at the end of the chemical burn."""
    (lit_day, lit_state), days, engine = lit, descent.seconds / DAY_S, timetable.engine
    shares_days, chemical_kg = timetable.shares_days(lit_day, days), inputs.mass_kg - lit_state[4]
    pulses = check_supply(inputs.craft(), engine, shares_days, timetable.spare_W, np.ones(len(shares_days)), findings)
    flown = shares_days > 0
    common: dict[str, Any] = {"sun_distance_AU": timetable.sun_au[flown].max(initial=timetable.sun_au[0])}
    common |= {"power_simulated": True, "array_age_days": inputs.array_age_days}
    burn = FlownPhase(
        name="Stabilising burn", days=lit_day, start_mass_kg=inputs.mass_kg, engine="chemical",
        propellant_kg=chemical_kg, delta_v_m_s=1e3 * lit_state[5], thrust_hours=24 * lit_day, firings=1,
        impulse_Ns=chemical_kg * inputs.chemical_isp_s * G0_M_S2, **common,
    )  # fmt: skip
    spiral = FlownPhase(
        name="Circularisation", days=days - lit_day, start_mass_kg=lit_state[4], engine="electric",
        propellant_kg=lit_state[4] - descent.state[4], delta_v_m_s=1e3 * (descent.state[5] - lit_state[5]),
        impulse_Ns=DAY_S * shares_days @ timetable.figures[:, 0], firings=1 + pulses,
        thrust_hours=24 * shares_days @ np.clip(timetable.spare_W / engine.lowest_W, 0, 1),
        power_W=np.minimum(timetable.spare_W[flown], engine.highest_W).max(initial=engine.lowest_W),
        **common,
    )  # fmt: skip
    return [burn, spiral] if chemical_kg > 0 else [spiral]


def _check_orbit(inputs: Inputs, descent: "Descent", a_km: float, least_spare_W: float, findings: Findings) -> None:
    """The final orbit, and what the model leaves out."""
    if abs(a_km / inputs.target_a_km - 1) > _A_TOLERANCE:
        findings.fail(f"the last rounding off leaves a = {readable(a_km)} km, not {readable(inputs.target_a_km)} km")
    farthest_km = max((np.hypot(*arc.states.T[:2]).max() for arc in descent.arcs), default=0.0)
    if farthest_km > _SUN_MATTERS_KM:
        reaches = f"The orbit reaches {readable(farthest_km, 3)} km from Mars"
        findings.unchecked("the Sun's pull", f"{reaches}, where the Sun's pull, left out here, matters.")
    craft, (sunlit, shadow_h) = inputs.craft(), map(float, shadow(MARS, np.array(a_km), 0.0))
    if craft.array_power_W is None:
        return
    starved = least_spare_W >= 0 > (least_spare_W + craft.bus_power_W) * sunlit - craft.bus_power_W
    if starved or 1 - sunlit > _SHADOW_MATTERS or craft.bus_power_W * shadow_h > craft.power.battery_Wh:
        findings.unchecked(
            "eclipses",
            f"The final orbit can be in shadow for {readable(shadow_h, 2)} h, {readable(100 * (1 - sunlit), 2)} % of a "
            "turn. That is left out here, and is too much for this array or battery to pass over.",
        )
    elif craft.battery_Wh is None:
        findings.unchecked("battery")


def _descend(inputs: Inputs, progress: Progress) -> Result:
    from workbench.physics.transfers.mars.circularise import Descent, shape

    def chemical(_seconds: float) -> tuple[float, float]:
        return inputs.chemical_thrust_N, flow_kg_s(inputs.chemical_thrust_N, inputs.chemical_isp_s)

    def on_arc(descent: Descent) -> None:
        phase = descent.arcs[-1].phase
        progress.report(0.2 * phase, PHASES[phase])
        progress.partial(lambda: _result(inputs, descent, timetable, verdict=f"Day {descent.seconds / DAY_S:.0f}…"))

    engine, warnings = inputs.engine(progress)
    day = inputs.arrival_jd_tdb - J2000_JD if inputs.arrival_jd_tdb else planets.day_of(inputs.arrival)
    timetable = Timetable(engine, day, inputs.max_days, inputs.array_age_days)
    chemical_kg = -inputs.mass_kg * np.expm1(-inputs.burn_m_s / (inputs.chemical_isp_s * G0_M_S2))
    descent = Descent.at_periapsis(
        inputs.capture_a_km, inputs.capture_periapsis_km, inputs.mass_kg, check=progress.check, on_arc=on_arc,
        least_mass_kg=inputs.least_mass_kg(inputs.mass_kg, chemical_kg),
        most_seconds=timetable.most_days * DAY_S,
    )  # fmt: skip
    descent.burn(chemical, inputs.burn_m_s / 1e3)
    lit = descent.seconds / DAY_S, descent.state
    descent.round_off(1, timetable.drive, inputs.target_e)
    descent.resize(2, timetable.drive, inputs.target_a_km)
    descent.round_off(3, timetable.drive, inputs.target_e)
    findings = Findings(warnings=warnings)
    phases = _flown_phases(inputs, descent, timetable, lit, findings)
    if descent.ending == "time" and timetable.most_days < inputs.max_days:
        raise InputError(
            "The descent outlasts the ephemeris, which ends in 2050. Allowed: an earlier date.", key="arrival"
        )
    if descent.ending:
        verdict = _cut_short(descent)
        warnings = [verdict, *(f"Fails: {failure}." for failure in findings.failures), *findings.warnings]
        return _result(
            inputs, descent, timetable, verdict=verdict, status="bad", warnings=warnings, flown_phases=phases
        )
    (a_km, e), days, spiral = shape(descent.state), descent.seconds / DAY_S, phases[-1]
    _check_orbit(inputs, descent, a_km, timetable.spare_W[timetable.days <= days].min(), findings)
    progress.report(0.8, "Checking")
    verdict = (
        f"Reaches a = {readable(a_km)} km and e = {e:.2g} in {readable(days, 3)} days, "
        f"on {readable(spiral.propellant_kg, 3)} kg of electric propellant."
    )
    return _result(
        inputs, descent, timetable,
        reached=True, days=days, propellant_kg=spiral.propellant_kg, delta_v_km_s=1e-3 * spiral.delta_v_m_s,
        thrust_hours=spiral.thrust_hours, final_mass_kg=descent.state[4], a_km=a_km, e=e,
        check=_checked(descent, chemical, timetable.drive, progress), flown_phases=phases,
        **findings.as_fields(verdict),
    )  # fmt: skip


def run(inputs: Inputs, progress: Progress) -> Result:
    try:
        return _descend(inputs, progress)
    except OutOfReach as error:
        return unflown(Result, inputs, error)


KIND = Kind(
    name="mars-orbit",
    title="Mars orbit insertion",
    family="Transfer",
    summary="What does it take to get from a ballistic capture at Mars down to a round working orbit?",
    run=run,
    quick=lambda _inputs: False,
    sources=(citations.MANI, ephemeris.SOURCE),
)
