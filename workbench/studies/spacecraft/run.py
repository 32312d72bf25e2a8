"""Puts a spacecraft together from its inputs and its thruster, and checks it as it stands."""

from functools import partial

import numpy as np

from workbench.formats.units import readable
from workbench.physics.constants import G0_M_S2, YEAR_DAYS
from workbench.physics.rocket import delta_v_from_m_s
from workbench.studies.core import Findings, Kind, Progress
from workbench.studies.spacecraft.inputs import PRESETS, Inputs
from workbench.studies.spacecraft.model import Spacecraft
from workbench.studies.spacecraft.result import Result
from workbench.studies.thrusters.performance import ThrusterUnit

_short = partial(readable, digits=3)
_BEST_ARRAY_W_KG, _BEST_BATTERY_WH_KG = 500.0, 300.0  # generous bounds: bare blankets, and bare cells
_AGES_YEARS = np.linspace(0, 10, 41)
_LOW_ORBIT = (0.622, 0.596)  # the sunlit share and the shadow in hours at 500 km, with the Sun in the orbit's plane
_LIGHTS = {"Full sunlight": (1.0, 0.0, 1.0), "Low Earth orbit": (*_LOW_ORBIT, 1.0), "At Mars": (1.0, 0.0, 1.524)}


def _thruster(inputs: Inputs, progress: Progress) -> ThrusterUnit | None:
    if inputs.thruster is None:
        return None
    if (one := inputs.thruster.run(progress).unit(inputs.thruster.inputs, inputs.mass_kg)) is None:
        return None
    ratings = {key: getattr(inputs, key) for key in ("rated_impulse_Ns", "rated_life_h", "rated_cycles")}
    name = one.name or inputs.thruster.name or inputs.thruster.kind.title
    one = one.model_copy(update={key: value for key, value in ratings.items() if value is not None} | {"name": name})
    totals = {"tank_capacity_kg": inputs.tank_capacity_kg, "dry_mass_kg": inputs.propulsion_mass_kg}
    one = one.scaled(inputs.thrust_factor, inputs.isp_factor)
    several = one.combined(inputs.thrusters, inputs.thrusters_firing, inputs.ppu_efficiency)
    several = several.with_tank(inputs.propellant_kg if inputs.propulsion_mass_kg is None else 0.0)
    return several.model_copy(update={key: value for key, value in totals.items() if value is not None})


def _spacecraft(inputs: Inputs, progress: Progress, findings: Findings) -> Spacecraft:
    stated = {key: getattr(inputs, key) for key in Spacecraft.model_fields if key != "thruster"}
    stated["sunlit_area_m2"] = inputs.drag_area_m2 if inputs.sunlit_area_m2 is None else inputs.sunlit_area_m2
    craft = Spacecraft(**stated, thruster=_thruster(inputs, progress))
    thruster, peak_W = craft.thruster, craft.power.peak_W()
    if thruster is None or (thruster.power_W or 0) <= peak_W or craft.power.spare_W(1, 0) < 0:
        return craft
    draws = f"{thruster.name} draws {_short(thruster.power_W or 0)} W"
    # Throttled to what the array alone spares if the curve reaches that far down, or else to its lowest point.
    if (throttled := thruster.throttled_to(craft.power.spare_W(1, 0))) is None or (throttled.power_W or 0) > peak_W:
        findings.fail(f"{draws}, and array and battery can give it {_short(peak_W)} W")
        return craft
    findings.warnings.append(f"{draws}, more than there is. It is throttled to {_short(throttled.power_W or 0)} W.")
    return craft.model_copy(update={"thruster": throttled})


def _mass_parts_kg(craft: Spacecraft, findings: Findings) -> dict[str, float]:
    load_kg, hardware_kg = craft.propellant_kg or 0.0, craft.value("thruster.dry_mass_kg") or 0.0
    if (capacity_kg := craft.value("thruster.tank_capacity_kg")) is not None and load_kg > capacity_kg * 1.002:
        findings.fail(f"{_short(load_kg)} kg of propellant do not fit a tank of {_short(capacity_kg)} kg")
    if (rest_kg := craft.mass_kg - load_kg - hardware_kg) <= 0:
        findings.fail(f"propulsion alone weighs {_short(load_kg + hardware_kg)} kg, of {_short(craft.mass_kg)} kg")
    power_kg = (craft.array_power_W or 0) / _BEST_ARRAY_W_KG + (craft.battery_Wh or 0) / _BEST_BATTERY_WH_KG
    if 0 < rest_kg < power_kg:
        why = f"Even the lightest array and battery would weigh {_short(power_kg)} kg, of {_short(rest_kg)} kg left."
        findings.unchecked("room for array and battery", why)
    parts = {"Bus and payload": rest_kg, "Propulsion, dry": hardware_kg, "Propellant": load_kg}
    return {name: mass_kg for name, mass_kg in parts.items() if mass_kg}


def _power_parts_W(craft: Spacecraft) -> dict[str, float]:
    if craft.array_power_W is None:
        return {}
    parts = {"Array, in sunlight": craft.array_power_W, "Bus load": craft.bus_power_W}
    if (draw_W := craft.value("thruster.power_W")) is not None:
        parts["Thruster, while firing"] = draw_W
    left = {"Mean spare, in sunlight": 1.0, "Mean spare, in low orbit": _LOW_ORBIT[0]}
    return parts | {name: craft.power.spare_W(1, 0, sunlit) for name, sunlit in left.items()}


def _check_power(craft: Spacecraft, findings: Findings) -> None:
    if craft.array_power_W is None:
        findings.unchecked("power")
    elif (spare_W := craft.power.spare_W(1, 0)) < 0:
        findings.fail(
            f"the bus needs {_short(craft.bus_power_W)} W, and the array gives {_short(craft.array_power_W)} W"
        )
    elif spare_W == 0 and craft.value("thruster.power_W"):
        findings.fail("the bus takes all of the array's power, and leaves the thruster none")
    elif craft.thruster is not None and craft.thruster.power_W is None:
        findings.unchecked("thruster power")
    elif craft.battery_Wh is None and (craft.value("thruster.power_W") or 0) > spare_W:
        findings.unchecked("battery", "The thruster draws more than the array spares, so it needs a battery.")


def _delta_v_m_s(craft: Spacecraft) -> float | None:
    if (thruster := craft.thruster) is None:
        return None
    exhaust_m_s = thruster.isp_s * G0_M_S2
    life_Ns = thruster.rated_life_h and 3.6 * thruster.rated_life_h * thruster.thrust_mN
    limits_kg = [craft.propellant_kg, thruster.tank_capacity_kg]
    limits_kg += [impulse_Ns and impulse_Ns / exhaust_m_s for impulse_Ns in (thruster.rated_impulse_Ns, life_Ns)]
    usable_kg = min((kg for kg in limits_kg if kg is not None), default=craft.mass_kg)
    return delta_v_from_m_s(usable_kg, craft.mass_kg, thruster.isp_s) if usable_kg < craft.mass_kg else None


def _verdict(craft: Spacecraft) -> str:
    if (thruster := craft.thruster) is None:
        return f"{readable(craft.mass_kg)} kg, with no thruster."
    verdict = f"{readable(craft.mass_kg)} kg with the thruster '{thruster.name}'"
    if craft.array_power_W is None or thruster.power_W is None:
        return verdict + "."
    share = "all" if craft.duty() == 1 else f"{_short(100 * craft.duty())} % of"
    return f"{verdict}, which can fire {share} the time in sunlight."


def run(inputs: Inputs, progress: Progress) -> Result:
    findings = Findings()
    craft = _spacecraft(inputs, progress, findings)
    parts_kg = _mass_parts_kg(craft, findings)
    _check_power(craft, findings)
    powered = craft.array_power_W is not None and craft.value("thruster.power_W") is not None
    lights = _LIGHTS if powered else {}
    return Result(
        mass_kg=craft.mass_kg,
        dry_mass_kg=None if craft.propellant_kg is None else craft.mass_kg - craft.propellant_kg,
        thruster_name=craft.value("thruster.name"),
        **{key: craft.value(f"thruster.{key}") for key in ("thrust_mN", "isp_s", "power_W")},
        delta_v_m_s=_delta_v_m_s(craft),
        spare_power_W=None if craft.array_power_W is None else craft.power.spare_W(1, 0),
        duty_in_sunlight=craft.duty() if powered else None,
        duty_in_low_orbit=craft.duty(*_LOW_ORBIT) if powered else None,
        spacecraft=craft,
        mass_parts_kg=parts_kg,
        power_parts_W=_power_parts_W(craft),
        ages_years=_AGES_YEARS,
        duties={
            name: np.array([craft.duty(*light, years * YEAR_DAYS) for years in _AGES_YEARS])
            for name, light in lights.items()
        },
        **findings.as_fields(_verdict(craft)),
    )


KIND = Kind(
    name="spacecraft",
    title="Spacecraft",
    family="Spacecraft",
    summary="Mass, areas, power and thruster, stated once for all studies. How much of the time can it fire?",
    run=run,
    presets=PRESETS,
)
