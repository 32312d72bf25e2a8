"""The design's surroundings: maps over altitude and life, the technologies side by side, and curves."""

import math

import numpy as np

from workbench.physics.atmosphere import CEILING_KM
from workbench.physics.drag import eclipse
from workbench.physics.drag.climate import drag_N
from workbench.physics.drag.sizing import TECHNOLOGIES
from workbench.studies.core import Part, output
from workbench.studies.shared.feasibility.conditions import HIGH_ACTIVITY, LOW_ACTIVITY, steady
from workbench.studies.shared.feasibility.inputs import LONGEST_YEARS, LOWEST_KM
from workbench.studies.shared.feasibility.mission import Demand, Mission

ALTITUDES_KM = np.r_[np.arange(LOWEST_KM, 600, 5), np.arange(600, 1000, 20), np.arange(1000, CEILING_KM + 1, 50)]
LIVES_YEARS = np.r_[0.001, 0.03, 0.06, 0.125, np.arange(0.25, 10, 0.25), np.arange(10, LONGEST_YEARS + 1, 2.5)]


class Maps(Part):
    """Arrays are [life, altitude] over `LIVES_YEARS` and `ALTITUDES_KM`."""

    fractions: dict[str, np.ndarray]
    load: np.ndarray  # the largest share of a limit that is used
    power_fraction_per_W_mN: np.ndarray  # against altitude, at the design's life
    other_load: np.ndarray  # the same for the load without the power limit
    technology_load: dict[str, np.ndarray]
    lightest: np.ndarray  # an index into TECHNOLOGIES; NaN where none is feasible


def maps(mission: Mission) -> Maps:
    inputs = mission.inputs
    demand, along = mission.demand(ALTITUDES_KM, LIVES_YEARS), mission.demand(ALTITUDES_KM)
    fractions = mission.fractions(demand, inputs.propulsion, inputs.thrust_mN)
    others = mission.fractions(along, inputs.propulsion, inputs.thrust_mN)
    del others["power"]
    loads, masses = {}, []
    for key, technology in TECHNOLOGIES.items():
        typical = mission.fractions(demand, technology.on(inputs.mass_kg), None)
        loads[key] = mission.load(typical)
        masses.append(np.where(loads[key] <= 1, typical["mass"], np.inf))
    return Maps(
        fractions=fractions,
        load=mission.load(fractions),
        power_fraction_per_W_mN=(1e3 * along.peak_drag_N / along.available_W)[0],
        other_load=mission.load(others)[0],
        technology_load=loads,
        lightest=np.where(np.isfinite(np.min(masses, axis=0)), np.argmin(masses, axis=0), np.nan),
    )


class Option(Part):
    """A technology with its typical values, at the design's altitude and life."""

    feasible: bool = output("Feasible")
    binding_limit: str = output("Binding limit")
    mass_fraction: float = output("Mass fraction", "%")
    volume_fraction: float = output("Volume fraction", "%")
    power_fraction: float = output("Power fraction", "%")
    lowest_altitude_km: float | None = output("Lowest altitude", "km")


def options(mission: Mission, demand: Demand) -> dict[str, Option]:
    found = {}
    for key, technology in TECHNOLOGIES.items():
        propulsion = technology.on(mission.inputs.mass_kg)
        fractions = mission.fractions(demand, propulsion, None)
        found[key] = Option(
            feasible=mission.load(fractions).item() <= 1,
            binding_limit=mission.binding(fractions),
            mass_fraction=fractions["mass"].item(),
            volume_fraction=fractions["volume"].item(),
            power_fraction=fractions["power"].item(),
            lowest_altitude_km=mission.lowest_altitude_km(propulsion, None),
        )
    return found


class Curves(Part):
    # Against ALTITUDES_KM: for this mission, and at steady low and high activity. The decay is from the end of life.
    drag_mN: dict[str, np.ndarray]
    decay_years: dict[str, np.ndarray]
    # Against the time from launch.
    years: np.ndarray
    f107_sfu: np.ndarray
    ap: np.ndarray
    drag_in_time_mN: np.ndarray
    # Against `eclipse.DAYS`: the least and the most over the nodes that the orbit can have.
    sunlit: tuple[np.ndarray, np.ndarray]


def curves(mission: Mission, final_mass_kg: float) -> tuple[Curves, float]:
    """The curves, and the time in years from the end of the design's life to its re-entry."""
    inputs, activity, area_m2 = mission.inputs, mission.activity, mission.drag_area_m2
    climate, design_km = activity.climate, np.array([inputs.altitude_km])
    end_years, ballistic_m2_kg = activity.start_years + inputs.life_years, area_m2 / final_mass_kg
    fall_years = climate.decay_years(np.r_[ALTITUDES_KM, design_km], end_years, ballistic_m2_kg)
    drag, decay = {"mission": 1e3 * mission.demand(ALTITUDES_KM).drag_N[0]}, {"mission": fall_years[:-1]}
    for name, indices in (("low", LOW_ACTIVITY), ("high", HIGH_ACTIVITY)):
        reference = steady(inputs, *indices)
        drag[name] = 1e3 * drag_N(reference.density_kg_m3(ALTITUDES_KM)[0], ALTITUDES_KM, area_m2)
        decay[name] = reference.decay_years(ALTITUDES_KM, 0, ballistic_m2_kg)

    first = math.floor(activity.start_years / climate.span_years)
    spans = np.arange(first, max(math.ceil(end_years / climate.span_years), first + climate.spans) + 1)
    in_time_N = drag_N(climate.density_kg_m3(design_km), design_km, area_m2)[spans % climate.spans, 0]
    lit = eclipse.through_the_year(design_km, inputs.inclination_deg, inputs.node_local_time_h)[0]
    return Curves(
        drag_mN=drag,
        decay_years=decay,
        years=np.maximum((spans + 0.5) * climate.span_years - activity.start_years, 0),
        f107_sfu=activity.f107_sfu[spans % climate.spans],
        ap=activity.ap[spans % climate.spans],
        drag_in_time_mN=1e3 * in_time_N,
        sunlit=(lit.min(axis=1), lit.max(axis=1)),
    ), float(fall_years[-1])
