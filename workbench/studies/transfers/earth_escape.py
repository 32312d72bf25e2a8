"""The escape from an elliptic Earth orbit by chemical burns at perigee. The defaults are Mani's MARIO CubeSat."""

import math
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from workbench.errors import InputError
from workbench.formats.table import Table
from workbench.formats.units import readable
from workbench.physics import elements
from workbench.physics.bodies import EARTH
from workbench.physics.constants import DAY_S, G0_M_S2
from workbench.physics.rocket import delta_v_from_m_s
from workbench.studies.core import (
    BaseResult,
    Findings,
    FlownPhase,
    Kind,
    Part,
    Progress,
    citations,
    integer,
    number,
    output,
)
from workbench.studies.spacecraft.flying import Flying

if TYPE_CHECKING:
    from workbench.physics.transfers.perigee_burns import Arc

_REENTRY_KM, _DRAG_KM = 120.0, 200.0


class Inputs(Flying):
    FROM_SPACECRAFT: ClassVar = {"mass_kg": "mass_kg"}

    # fmt: off
    mass_kg: float = number(
        30, "Mass", "kg", 0.1, 1e6, "With all its propellant.", slider=(5, 500), log=True, if_default="caution")
    perigee_altitude_km: float = number(
        295, "Perigee altitude", "km", 0, 1e5, "Of the starting orbit.", slider=(150, 2000), if_default="caution")
    apogee_altitude_km: float = number(
        90_000, "Apogee altitude", "km", 0, 1e6, "Of the starting orbit.", slider=(500, 300_000), log=True,
        if_default="caution")
    chemical_thrust_N: float = number(
        3, "Chemical thrust", "N", 0.001, 1e6, "Of an engine beside the spacecraft's electric thruster.",
        slider=(0.5, 100), log=True, if_default="caution")
    chemical_isp_s: float = number(
        241, "Chemical Isp", "s", 10, 5000, "Of that engine.", slider=(50, 350), if_default="caution")
    burns: int = integer(
        6, "Burns", 1, 60, "One at each perigee. More lose less to gravity, and take longer.", slider=(1, 20),
        if_default="show")
    excess_speed_km_s: float = number(
        0, "Escape speed left over", "km/s", 0, 10, "Far from the Earth; 0 is a bare escape.", slider=(0, 3))
    highest_apogee_km: float = number(
        1e6, "Highest apogee", "km", 0, 1e6, "The altitude that no orbit exceeds. The last burn adds what remains.",
        slider=(1e4, 1e6), log=True)
    # fmt: on

    def check(self) -> None:
        if self.apogee_altitude_km < self.perigee_altitude_km:
            problem = f"It is below the perigee. Allowed: {self.perigee_altitude_km:g} km or more."
            raise InputError(problem, key="apogee_altitude_km")


class Burn(Part):
    day: float = output("Ignition", "days")
    minutes: float = output("Length", "min")
    delta_v_m_s: float = output("Δv", "m/s")
    propellant_kg: float = output("Propellant", "kg")
    apogee_altitude_km: float | None = output("Apogee after it", "km", "None once the orbit is open.")


class Result(BaseResult):
    propellant_kg: float = output("Chemical propellant", "kg", headline=True)
    delta_v_km_s: float = output("Δv", "km/s", headline=True)
    gravity_loss_m_s: float | None = output("Gravity loss", "m/s", "The Δv beyond one impulse.", headline=True)
    days: float = output("Time", "days", "From the first ignition to the Earth's Hill sphere.", headline=True)
    final_mass_kg: float = output("Final mass", "kg", headline=True)
    thrust_hours: float = output("Engine running", "h")
    longest_burn_min: float = output("Longest burn", "min")
    burn_list: list[Burn] = output("Burns")
    day: np.ndarray
    place_km: np.ndarray  # rows of x, towards the first perigee, and y
    mass_kg: np.ndarray
    burning: np.ndarray

    def tables(self) -> dict[str, Table]:
        headers = ["Ignition (day)", "Length (min)", "Δv (m/s)", "Propellant (kg)", "Apogee after it (km)"]
        path = {"Time (days)": self.day, "x (km)": self.place_km[0], "y (km)": self.place_km[1]}
        return {
            "burns": Table(headers, [list(burn.as_json().values()) for burn in self.burn_list]),
            "trajectory": Table.of_columns(path | {"Mass (kg)": self.mass_kg}),
        }


def _burn(inputs: Inputs, arc: "Arc") -> Burn:
    a_km, e = elements.from_states(arc.states[-1], EARTH.gm_km3_s2)[:2]
    propellant_kg = arc.mass_kg[0] - arc.mass_kg[-1]
    return Burn(
        day=arc.seconds[0] / DAY_S,
        minutes=np.ptp(arc.seconds) / 60,
        delta_v_m_s=delta_v_from_m_s(propellant_kg, arc.mass_kg[0], inputs.chemical_isp_s),
        propellant_kg=propellant_kg,
        apogee_altitude_km=a_km * (1 + e) - EARTH.radius_km if e < 1 - 1e-6 else None,
    )


def _check_orbits(inputs: Inputs, between: list["Arc"], findings: Findings) -> None:
    """The orbits between the burns are not placed in the sky, so the worst that Moon, Sun and shadow can do counts."""
    from workbench.physics.transfers.perigee_burns import perigee_shift_km

    if inputs.perigee_altitude_km <= _REENTRY_KM:
        findings.fail(f"a perigee at {readable(inputs.perigee_altitude_km)} km is in the atmosphere")
    elif inputs.perigee_altitude_km < _DRAG_KM:
        findings.unchecked("drag")
    orbits = [elements.from_states(arc.states[0], EARTH.gm_km3_s2)[:2] for arc in between]
    if (shift_km := sum(perigee_shift_km(a_km, e) for a_km, e in orbits)) > inputs.perigee_altitude_km - _REENTRY_KM:
        findings.unchecked(
            "the pull of Moon and Sun",
            f"Moon and Sun could lower the perigee by some {readable(shift_km, 2)} km. The launch must place the orbit "
            "so that they raise it, or the apogees must stay lower.",
        )
    craft = inputs.craft()
    slowest_km_s = min((math.sqrt(EARTH.gm_km3_s2 / a_km * (1 - e) / (1 + e)) for a_km, e in orbits), default=math.inf)
    shadow_h = 2 * EARTH.radius_km / slowest_km_s / 3600
    if craft.array_power_W is not None and craft.bus_power_W * shadow_h > (craft.battery_Wh or 0):
        why = f"An apogee behind the Earth would be dark for {readable(shadow_h, 2)} h. The launch must avoid that."
        findings.unchecked("shadow at apogee", why)


def _check_load(inputs: Inputs, burnt_kg: float, findings: Findings) -> None:
    craft = inputs.craft()
    propulsion_kg = burnt_kg + (craft.propellant_kg or 0.0) + (craft.value("thruster.dry_mass_kg") or 0.0)
    if propulsion_kg >= craft.mass_kg:
        findings.fail(f"propulsion takes {readable(propulsion_kg, 3)} kg of the {readable(craft.mass_kg, 3)} kg")
    elif propulsion_kg > craft.mass_kg / 2:
        findings.unchecked("room for the propellant", "Propulsion takes over half of the mass.")


def run(inputs: Inputs, progress: Progress) -> Result:
    from workbench.physics.transfers import perigee_burns

    altitudes_km = inputs.perigee_altitude_km, inputs.apogee_altitude_km, inputs.highest_apogee_km
    perigee_km, apogee_km, highest_km = (EARTH.radius_km + each for each in altitudes_km)
    levels = perigee_burns.energies(perigee_km, apogee_km, highest_km, inputs.excess_speed_km_s, inputs.burns)
    exhaust_m_s = inputs.chemical_isp_s * G0_M_S2
    arcs, escaped = perigee_burns.escape(perigee_km, levels, inputs.mass_kg, inputs.chemical_thrust_N, exhaust_m_s)
    burns, findings = [_burn(inputs, arc) for arc in arcs if arc.burning], Findings()
    burnt_kg, days = inputs.mass_kg - arcs[-1].mass_kg[-1], arcs[-1].seconds[-1] / DAY_S
    if not escaped:
        findings.fail(f"burn {len(burns)} outlasts half of its orbit or the mass; it needs more thrust, burns or Isp")
    _check_orbits(inputs, [arc for arc in arcs[:-1] if not arc.burning], findings)
    _check_load(inputs, burnt_kg, findings)
    phase = FlownPhase(
        name="Earth escape",
        days=days,
        start_mass_kg=inputs.mass_kg,
        engine="chemical",
        propellant_kg=burnt_kg,
        delta_v_m_s=sum(burn.delta_v_m_s for burn in burns),
        impulse_Ns=burnt_kg * exhaust_m_s,
        thrust_hours=sum(burn.minutes for burn in burns) / 60,
        firings=len(burns),
        longest_burn_h=max(burn.minutes for burn in burns) / 60,
    )
    impulse_m_s = 1e3 * np.ptp(np.sqrt(2 * (levels + EARTH.gm_km3_s2 / perigee_km)))
    count = f"{len(burns)} burn{'s' * (len(burns) > 1)}"
    return Result(
        propellant_kg=burnt_kg,
        delta_v_km_s=1e-3 * phase.delta_v_m_s,
        gravity_loss_m_s=phase.delta_v_m_s - impulse_m_s if escaped else None,
        days=days,
        final_mass_kg=inputs.mass_kg - burnt_kg,
        thrust_hours=phase.thrust_hours,
        longest_burn_min=max(burn.minutes for burn in burns),
        burn_list=burns,
        day=np.concatenate([arc.seconds for arc in arcs]) / DAY_S,
        place_km=np.vstack([arc.states[:, :2] for arc in arcs]).T,
        mass_kg=np.concatenate([arc.mass_kg for arc in arcs]),
        burning=np.concatenate([np.full(len(arc.seconds), arc.burning) for arc in arcs]),
        flown_phases=[phase],
        **findings.as_fields(f"Escapes in {count} and {readable(days, 3)} days, on {readable(burnt_kg)} kg."),
    )


KIND = Kind(
    name="earth-escape",
    title="Escape from Earth",
    family="Transfer",
    summary="What does a small chemical engine burn to leave an elliptic Earth orbit, one perigee at a time?",
    run=run,
    sources=(citations.MANI,),
)
