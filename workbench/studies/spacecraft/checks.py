"""What is checked of every flight, whichever study flew it: energy, the thruster's ratings, and the tank."""

import math
from collections.abc import Sequence
from functools import partial

from workbench.formats.units import readable
from workbench.physics.constants import G0_M_S2
from workbench.physics.rocket import delta_v_from_m_s
from workbench.studies.core import Findings, FlownPhase
from workbench.studies.spacecraft.model import Spacecraft
from workbench.studies.thrusters.performance import ThrusterUnit, check_jet_power

_short = partial(readable, digits=3)
_SLACK = 1.002  # a solver meets a limit only to within its own tolerance
_ISP_SLACK = 1.02  # for a mean Isp that is worked back from rounded figures
SIZED_SHARE = 0.5  # of the mass: beyond it, a load that nobody stated is unlikely to fit
_BEST_CHEMICAL_ISP_S = 470.0  # hydrogen and oxygen, in vacuum


def _during(phase: FlownPhase) -> str:
    return f" in '{phase.name}'" if phase.name else ""


def _check_bus(craft: Spacecraft, phase: FlownPhase, age_days: float, findings: Findings) -> bool:
    """Whether the bus is powered at the end of the phase, when the array is oldest."""
    power = craft.power
    spare_W = power.spare_W(phase.sun_distance_AU, age_days, phase.sunlit_fraction)
    findings.margin(f"Mean power of the array{_during(phase)}", spare_W + power.bus_W, power.bus_W, "W", at_least=True)
    if spare_W < -1e-9 * power.bus_W:
        supply = f"the array gives {_short(spare_W + power.bus_W)} W on average{_during(phase)}"
        findings.fail(f"{supply}, and the bus needs {_short(power.bus_W)} W")
        return False
    if power.bus_W * phase.shadow_h:
        findings.margin(f"Bus energy in shadow{_during(phase)}", power.bus_W * phase.shadow_h, craft.battery_Wh, "Wh")
    if (needed_Wh := power.bus_W * phase.shadow_h) > power.battery_Wh:
        holds = "holds" if craft.battery_Wh is not None else "could hold at most"
        shadow = f"the bus needs {_short(needed_Wh)} Wh through the shadow{_during(phase)}"
        findings.fail(f"{shadow}, and the battery {holds} {_short(power.battery_Wh)} Wh")
        return False
    if craft.battery_Wh is None and phase.sunlit_fraction < 1:
        findings.unchecked("battery")
    return True


def _check_thruster_power(craft: Spacecraft, phase: FlownPhase, start_days: float, findings: Findings) -> int:
    """Gives the fewest firings that the power allows: one for each time that the battery runs down or night falls."""
    draw_W = phase.power_W if phase.power_W is not None else craft.value("thruster.power_W")
    if draw_W is None:
        findings.unchecked("thruster power")
        return 0
    power, sun_au, end_days = craft.power, phase.sun_distance_AU, start_days + phase.days
    # Upkeep must be paid to the last day; a transfer may make up early for what it lacks late.
    age_days = end_days if phase.upkeep else start_days + phase.days / 2
    if draw_W > (peak_W := power.peak_W(sun_au, end_days)) * _SLACK:
        findings.margin(f"Power of the thruster{_during(phase)}", draw_W, peak_W, "W")
        findings.fail(f"the thruster draws {_short(draw_W)} W, and array and battery give it {_short(peak_W)} W")
        return 0
    allowed = power.duty(draw_W, phase.sunlit_fraction, phase.shadow_h, sun_au, age_days)
    if phase.upkeep:  # a transfer takes all the power there is
        findings.margin(f"Time spent firing{_during(phase)}", 100 * phase.duty, 100 * allowed, "%")
    if (needed := phase.duty) > allowed * _SLACK:
        runs = f"the thruster must run {_short(100 * needed)} % of the time{_during(phase)}"
        findings.fail(f"{runs}, and there is power for {_short(100 * allowed)} %")
        return 0
    burn_h = power.longest_burn_h(draw_W, sun_au, age_days)
    if craft.battery_Wh is None and math.isfinite(burn_h):
        findings.unchecked("battery")
    if phase.longest_burn_h is not None and phase.longest_burn_h > burn_h * _SLACK:
        burn = f"a burn of {_short(phase.longest_burn_h)} h{_during(phase)}"
        findings.fail(f"{burn} empties the battery after {_short(burn_h)} h")
    if allowed < 1 and phase.shadow_h > 0 and phase.sunlit_fraction < 1:
        burn_h = min(burn_h, allowed * phase.shadow_h / (1 - phase.sunlit_fraction))
    return math.ceil(phase.thrust_hours / burn_h) if burn_h > 0 else 0


def check_power(craft: Spacecraft, phases: Sequence[FlownPhase], findings: Findings) -> int:
    """Gives the number of firings: those counted in flight, or more if the power forces them."""
    if craft.array_power_W is None:
        findings.unchecked("power")
    elif craft.battery_Wh == craft.bus_power_W == 0 and any(phase.sunlit_fraction < 1 for phase in phases):
        findings.unchecked("the bus in shadow", "With no battery the bus is dead in every shadow. No bus runs on 0 W.")
    firings, age_days = 0, 0.0
    for phase in phases:
        forced = 0
        if craft.array_power_W is not None and not phase.power_simulated:
            powered = _check_bus(craft, phase, age_days + phase.days, findings)
            if powered and phase.engine == "electric" and phase.thrust_hours > 0:
                forced = _check_thruster_power(craft, phase, age_days, findings)
        firings += max(phase.firings or 0, forced) if phase.engine == "electric" else 0
        age_days += phase.days
    return firings


def check_ratings(
    thruster: ThrusterUnit | None, impulse_Ns: float, hours: float, firings: int, findings: Findings
) -> None:
    if thruster is None or (thruster.rated_impulse_Ns is None and thruster.rated_life_h is None):
        findings.unchecked("rated life")
    if thruster is None:
        return
    for name, used, rated, unit in (
        ("Total impulse", impulse_Ns, thruster.rated_impulse_Ns, "Ns"),
        ("Thruster hours", hours, thruster.rated_life_h, "h"),
        ("Thruster starts", firings, thruster.rated_cycles, "firings"),
    ):
        if used:
            findings.margin(name, used, rated, unit)
        if rated is not None and used > rated * _SLACK:
            needs = f"the flight needs {readable(used)} {unit}"
            findings.fail(f"{needs}, and {thruster.name or 'the thruster'} is rated for {readable(rated)} {unit}")


def check_tank(craft: Spacecraft, burnt_kg: float, findings: Findings) -> None:
    capacity_kg, hardware_kg = craft.value("thruster.tank_capacity_kg"), craft.value("thruster.dry_mass_kg") or 0.0
    burns = f"it needs {_short(burnt_kg)} kg of propellant"
    hardware_kg += burnt_kg * (craft.value("thruster.tank_fraction") or 0.0)
    findings.margin("Propellant", burnt_kg, craft.propellant_kg or capacity_kg, "kg")
    if craft.propellant_kg is not None and burnt_kg > craft.propellant_kg * (1 + 1e-6):
        findings.fail(f"{burns}, and {_short(craft.propellant_kg)} kg are on board")
    elif capacity_kg is not None and burnt_kg > capacity_kg * _SLACK:
        findings.fail(f"{burns}, and the tank holds {_short(capacity_kg)} kg")
    elif burnt_kg + hardware_kg >= craft.mass_kg:
        findings.fail(f"{burns}, which leaves nothing of its {_short(craft.mass_kg)} kg for the spacecraft")
    elif craft.propellant_kg is None and burnt_kg + hardware_kg > SIZED_SHARE * craft.mass_kg:
        why = "Propulsion takes over half of the mass. State the propellant on board to confirm that it fits."
        findings.unchecked("room for the propellant", why)


def check_implied_isp(phase: FlownPhase, best_isp_s: float, findings: Findings) -> None:
    """The rocket equation, worked back from the Δv and the propellant that a phase claims."""
    if phase.delta_v_m_s > 0 and phase.propellant_kg < phase.start_mass_kg:
        reach_m_s = -best_isp_s * G0_M_S2 * math.log1p(-phase.propellant_kg / phase.start_mass_kg)
        if phase.delta_v_m_s > reach_m_s * _ISP_SLACK:
            claim = f"{_short(phase.delta_v_m_s)} m/s on {_short(phase.propellant_kg)} kg{_during(phase)}"
            implied = f"an Isp of {readable(best_isp_s * phase.delta_v_m_s / reach_m_s)} s" if reach_m_s else "no Isp"
            findings.fail(f"{claim} implies {implied}, and the thruster has {readable(best_isp_s)} s")


def check_chemical(phases: Sequence[FlownPhase], findings: Findings) -> None:
    """A chemical engine draws no power, so only its propellant's own energy limits its Isp."""
    for phase in phases:
        if phase.engine == "chemical" and 0 < phase.propellant_kg < phase.start_mass_kg:
            isp_s = phase.delta_v_m_s / delta_v_from_m_s(phase.propellant_kg, phase.start_mass_kg, 1)
            if isp_s > _BEST_CHEMICAL_ISP_S * _ISP_SLACK:
                burn = f"the chemical burn{_during(phase)} has an Isp of {readable(isp_s)} s"
                findings.fail(f"{burn}, and no chemical engine has over {readable(_BEST_CHEMICAL_ISP_S)} s")


def check_mass_left(craft: Spacecraft, phases: Sequence[FlownPhase], findings: Findings) -> None:
    """Whatever was burnt or dropped before, a thruster that fires is still on board."""
    hardware_kg = craft.value("thruster.dry_mass_kg") or 0.0
    for phase in phases:
        left_kg = phase.start_mass_kg - phase.propellant_kg
        if phase.engine == "electric" and phase.propellant_kg and left_kg < hardware_kg and not findings.failures:
            weighs = f"the propulsion alone weighs {_short(hardware_kg)} kg"
            findings.fail(f"{_short(left_kg)} kg are left{_during(phase)}, and {weighs}")


def check_flight(craft: Spacecraft, phases: Sequence[FlownPhase], findings: Findings) -> None:
    firings = check_power(craft, phases, findings)
    check_chemical(phases, findings)
    fired = [phase for phase in phases if phase.engine == "electric" and phase.propellant_kg > 0]
    if not fired:
        return
    if (thruster := craft.thruster) is not None:
        check_jet_power(thruster, findings)
        for phase in fired:
            check_implied_isp(phase, thruster.best_isp_s, findings)
    impulse_Ns, hours = (sum(getattr(phase, key) for phase in fired) for key in ("impulse_Ns", "thrust_hours"))
    check_ratings(thruster, impulse_Ns, hours, firings, findings)
    check_tank(craft, sum(phase.propellant_kg for phase in fired), findings)
    check_mass_left(craft, fired, findings)


def check_overrides(named: Spacecraft, flown: Spacecraft, findings: Findings) -> None:
    """A study may ask less of the hardware than the spacecraft has. If it asks more, nothing shows that it can."""
    if named.thruster is not None and flown.thruster is not None:
        if flown.thruster.thrust_mN > named.thruster.best_thrust_mN * _SLACK:
            findings.unchecked("thrust above the thruster's")
        if flown.thruster.isp_s > named.thruster.best_isp_s * _SLACK:
            findings.unchecked("Isp above the thruster's")
        least_W = named.thruster.least_power_W(min(flown.thruster.thrust_mN, named.thruster.thrust_mN))
        if flown.thruster.power_W is not None and flown.thruster.power_W * _ISP_SLACK < least_W:
            findings.unchecked("less power than the thruster draws for that thrust")
        for key in ("rated_impulse_Ns", "rated_life_h"):
            if (getattr(flown.thruster, key) or 0) > (getattr(named.thruster, key) or math.inf) * _SLACK:
                findings.unchecked("a rating above the thruster's")
    for path, what in (("propellant_kg", "propellant"), ("array_power_W", "array power"), ("battery_Wh", "battery")):
        if (stated := named.value(path)) is not None and (flown.value(path) or 0) > stated * _SLACK:
            findings.unchecked(f"more {what} than the spacecraft has")
