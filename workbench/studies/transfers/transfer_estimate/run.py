"""Computes a quick transfer estimate."""

import math
from typing import Any, NamedTuple

import numpy as np

from workbench.formats.units import readable
from workbench.physics import rocket
from workbench.physics.bodies import BODIES, MARS
from workbench.physics.constants import AU_KM, DAY_S, G0_M_S2
from workbench.physics.transfers import estimates
from workbench.studies.core import Findings, FlownPhase, Kind, Progress
from workbench.studies.core.results import Orbit
from workbench.studies.transfers.transfer_estimate.inputs import ORBITS, USED_IN, Inputs
from workbench.studies.transfers.transfer_estimate.result import History, IspTrade, Result

_FEW_TURNS = 5
_LEAST_DUTY = 1e-3
_SHADOW_RADII = 10  # further out, a spiral to or from escape seldom meets the shadow, and another date avoids it
# The altitude under which no orbit lasts a turn, the one under which something left out here matters, and what that is.
_FLOORS_KM = {"earth": (120, 400, "drag"), "mars": (100, 200, "drag"), "moon": (0, 20, "terrain")}


class _Light(NamedTuple):
    """The first three are the arguments of `Spacecraft.duty`."""

    sunlit: float
    shadow_h: float
    sun_au: float
    least_sunlit: float


def _path(inputs: Inputs, duty: float) -> tuple[estimates.Manoeuvre, float]:
    """The manoeuvre, and its Δv with impulses."""
    gm, start_km, end_km = BODIES[inputs.body].gm_km3_s2, inputs.radius_km("start"), inputs.radius_km("end")
    engine = 1e-6 * duty * inputs.thrust_mN / inputs.mass_kg, 1e-3 * inputs.isp_s * G0_M_S2
    if inputs.manoeuvre == "edelbaum":
        orbits = gm, start_km, end_km, math.radians(inputs.plane_change_deg)
        return estimates.edelbaum(*orbits, *engine), estimates.two_impulses_km_s(*orbits)
    spiral, radius_km = (estimates.escape, start_km) if inputs.manoeuvre == "escape" else (estimates.capture, end_km)
    orbit = gm, radius_km, inputs.excess_speed_km_s
    return spiral(*orbit, *engine), estimates.one_impulse_km_s(*orbit)


def _burnt(inputs: Inputs, delta_v_km_s: Any, isp_s: Any) -> tuple[np.ndarray, np.ndarray]:
    """Propellant and days of firing, with the thrust that the same jet power gives at that specific impulse."""
    propellant_kg = -inputs.mass_kg * np.expm1(-1e3 * delta_v_km_s / (isp_s * G0_M_S2))
    flow_kg_s = rocket.flow_kg_s(1e-3 * inputs.thrust_mN * inputs.isp_s / isp_s, isp_s)
    return propellant_kg, propellant_kg / (flow_kg_s * DAY_S)


def _light(inputs: Inputs, path: estimates.Manoeuvre) -> _Light:
    body = BODIES[inputs.body]
    sunlit, shadow_h = estimates.shadow(body, path.radius_km, math.radians(inputs.sun_angle_deg))
    near = path.radius_km <= (body.hill_km if inputs.manoeuvre == "edelbaum" else _SHADOW_RADII * body.radius_km)
    sunlit, days = np.where(near, sunlit, 1.0), _burnt(inputs, path.spent_km_s, inputs.isp_s)[1]
    mean = 1 - np.trapezoid(1 - sunlit, days) / days[-1] if days[-1] > 0 else sunlit[0]
    sun_au = MARS.distance_km / AU_KM if body is MARS else 1.0
    return _Light(float(mean), float(shadow_h[near].max(initial=0)), sun_au, float(sunlit.min()))


def _duty(inputs: Inputs, light: _Light, firing_days: float) -> float:
    """As set, or what the array allows halfway through, a moment that itself depends on the duty.

    Where the power allows no such flight, this gives a duty that the checks of the flight then refuse.
    """
    if inputs.duty_cycle is not None:
        return inputs.duty_cycle
    craft = inputs.craft()
    duty = new = craft.duty(*light[:3])
    for _ in range(100):
        if duty < _LEAST_DUTY:
            return new if new >= _LEAST_DUTY else 1.0
        before, duty = duty, craft.duty(*light[:3], firing_days / duty / 2)
        if before - duty < 1e-7 * duty:
            break
    return duty


def _spiral(inputs: Inputs) -> tuple[estimates.Manoeuvre, float, _Light, float]:
    """Path, Δv with impulses, light and duty. The duty thins the thrust, which changes the path and so its shadows."""
    duty = inputs.duty_cycle or 1.0
    for _ in range(4):
        path, impulsive_km_s = _path(inputs, duty)
        light = _light(inputs, path)
        before, duty = duty, _duty(inputs, light, float(_burnt(inputs, path.delta_v_km_s, inputs.isp_s)[1]))
        if abs(duty - before) < 0.01 * duty:
            break
    return path, impulsive_km_s, light, duty


def _check_path(inputs: Inputs, history: History, through_infinity: bool, findings: Findings) -> None:
    body = BODIES[inputs.body]
    lowest_km = min(inputs.radius_km(end) for end, used in USED_IN.items() if inputs.manoeuvre in used)
    altitude_km, (floor_km, clear_km, left_out) = lowest_km - body.reference_radius_km, _FLOORS_KM[inputs.body]
    if altitude_km <= floor_km:
        findings.fail(f"an orbit at {readable(altitude_km)} km comes down within a turn")
    elif altitude_km < clear_km - 1e-6:
        findings.unchecked(left_out, f"Under {clear_km} km {left_out} matters, and this estimate leaves it out.")
    outside = history.radius_km > body.hill_km
    sphere = f"{body.name}'s Hill sphere ({readable(round(body.hill_km, -2))} km)"
    if through_infinity:
        findings.fail("the path goes out to escape and back")
        findings.warnings.append("Beyond 114.6° the cheapest plane change needs that, and no real orbit allows it.")
    elif outside.any() and not outside.all() and inputs.manoeuvre != "edelbaum":
        inside_km_s, inside_days = np.ptp(history.delta_v_km_s[~outside]), np.ptp(history.days[~outside])
        findings.unchecked(
            "third body",
            f"Only {readable(inside_km_s, 3)} km/s and {readable(inside_days, 3)} days are spent inside the {sphere}. "
            "Outside it a third body decides the path, and a well-timed one costs less.",
        )
    elif outside.any():
        findings.fail(f"the path goes outside the {sphere}, where a third body pulls it away")
    if inputs.manoeuvre == "edelbaum" and 0 < history.angle_rad[-1] < 2 * math.pi * _FEW_TURNS:
        why = f"Edelbaum's law needs many revolutions, and this takes under {_FEW_TURNS}. See the Δv with impulses."
        findings.unchecked("Δv over so few revolutions", why)


def _check_lowest_orbit(inputs: Inputs, light: _Light, age_days: float, findings: Findings) -> None:
    """The checks of a flight know its mean sunlight; the bus must also live where there is least."""
    power = inputs.craft().power
    at_least, on_average = (power.spare_W(light.sun_au, age_days, lit) for lit in (light.least_sunlit, light.sunlit))
    if at_least < 0 <= on_average:
        supply = f"in the lowest orbit the array gives {readable(at_least + power.bus_W, 3)} W on average"
        findings.fail(f"{supply}, and the bus needs {readable(power.bus_W, 3)} W")


def _orbits(inputs: Inputs) -> tuple[Orbit, Orbit] | None:
    if inputs.manoeuvre != "edelbaum":
        return None
    start, end = (Orbit(body=inputs.body, a_km=inputs.radius_km(end)) for end in ("start", "end"))
    return start, end


def run(inputs: Inputs, progress: Progress) -> Result:
    path, impulsive_km_s = None, None
    if inputs.manoeuvre in ORBITS:
        path, impulsive_km_s, light, duty = _spiral(inputs)
        spent_km_s = path.spent_km_s
    else:
        delta_v_m_s, sunlit = inputs.delta_v_m_s, inputs.sunlit_fraction
        if inputs.manoeuvre == "propellant":
            delta_v_m_s = rocket.delta_v_from_m_s(inputs.propellant_kg, inputs.mass_kg, inputs.isp_s)
        spent_km_s = np.linspace(0, 1e-3 * delta_v_m_s, 101)
        light = _Light(sunlit, inputs.shadow_h if sunlit < 1 else 0.0, 1.0, sunlit)
        duty = _duty(inputs, light, float(_burnt(inputs, spent_km_s[-1], inputs.isp_s)[1]))
    burnt_kg, firing_days = _burnt(inputs, spent_km_s, inputs.isp_s)
    days = firing_days / duty
    history = History(
        days=days,
        mass_kg=inputs.mass_kg - burnt_kg,
        delta_v_km_s=spent_km_s,
        radius_km=path.radius_km if path else np.empty(0),
        angle_rad=path.angle_rad if path else np.empty(0),
        plane_change_deg=np.degrees(path.turned_rad) if path else np.empty(0),
        yaw_deg=np.degrees(path.yaw_rad) if path else np.empty(0),
    )
    isp_s = inputs.isp_s * np.geomspace(0.25, 4, 61)
    other_kg, other_days = _burnt(inputs, spent_km_s[-1], isp_s)
    endless = inputs.applies("plane_change_deg") and math.radians(inputs.plane_change_deg) >= estimates.LARGEST_TURN_RAD
    findings = Findings()
    if history.mass_kg[-1] < 0.2 * inputs.mass_kg:
        findings.warnings.append("Over 80 % of the start mass is propellant, which leaves little for the rest.")
    if path is not None:
        _check_path(inputs, history, endless, findings)
        _check_lowest_orbit(inputs, light, days[history.radius_km.argmin()], findings)
    phase = FlownPhase(
        days=days[-1],
        start_mass_kg=inputs.mass_kg,
        engine="electric",
        propellant_kg=burnt_kg[-1],
        delta_v_m_s=1e3 * spent_km_s[-1],
        impulse_Ns=burnt_kg[-1] * inputs.isp_s * G0_M_S2,
        thrust_hours=24 * firing_days[-1],
        sunlit_fraction=light.sunlit,
        shadow_h=light.shadow_h,
        sun_distance_AU=light.sun_au,
        orbits=_orbits(inputs),
    )
    verdict = f"{readable(spent_km_s[-1])} km/s takes {readable(burnt_kg[-1], 3)} kg and {readable(days[-1])} days"
    verdict += f", firing {readable(100 * duty, 3)} % of the time" if duty < 1 else ""
    verdict += "." if impulsive_km_s is None else f"; impulses would need {readable(impulsive_km_s)} km/s."
    return Result(
        delta_v_km_s=spent_km_s[-1],
        propellant_kg=burnt_kg[-1],
        days=days[-1],
        final_mass_kg=history.mass_kg[-1],
        thrust_hours=phase.thrust_hours,
        duty_cycle=duty,
        sunlit_fraction=light.sunlit,
        total_impulse_Ns=phase.impulse_Ns,
        revolutions=path.angle_rad[-1] / (2 * math.pi) if path else None,
        max_radius_km=path.radius_km.max() if path and not endless else None,
        impulsive_km_s=impulsive_km_s,
        history=history,
        trade=IspTrade(isp_s=isp_s, propellant_kg=other_kg, days=other_days / duty),
        flown_phases=[phase],
        **findings.as_fields(verdict),
    )


def _preset(manoeuvre: str, body: str, **values: Any) -> dict[str, Any]:
    orbits = [f"{end}_{measure}_km" for end in USED_IN for measure in ("altitude", "radius")]
    cleared = dict.fromkeys([*orbits, "measure", "plane_change_deg", "excess_speed_km_s"])
    return cleared | {"manoeuvre": manoeuvre, "body": body} | values


KIND = Kind(
    name="transfer-estimate",
    title="Quick transfer estimate",
    family="Transfer",
    summary="What do an orbit change, an escape, a capture or a plain Δv cost in propellant and time?",
    run=run,
    manual="transfer-estimates",
    presets={
        "Earth: 400 km to geostationary": _preset(
            "edelbaum", "earth", start_altitude_km=400, end_altitude_km=35_786, plane_change_deg=28.5
        ),
        "Earth: escape from geostationary": _preset("escape", "earth", start_altitude_km=35_786),
        "Moon: 60° at a radius of 4000 km": _preset(
            "edelbaum", "moon", start_radius_km=4000, end_radius_km=4000, plane_change_deg=60
        ),
        "Moon: capture to 100 km": _preset("capture", "moon", end_altitude_km=100),
        "Mars: capture to 17 000 km": _preset("capture", "mars", end_altitude_km=17_000),
    },
)
