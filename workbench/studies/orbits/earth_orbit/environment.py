"""Turns a study's inputs and its spacecraft into what the kernels read."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from workbench.errors import located
from workbench.formats import space_weather
from workbench.formats.density_table import density_table
from workbench.physics.constants import YEAR_DAYS
from workbench.physics.earth import model as m
from workbench.physics.earth.propagate import MeanModel
from workbench.studies.orbits.earth_orbit.inputs import Inputs
from workbench.studies.orbits.earth_orbit.phases import DECAY_YEARS
from workbench.studies.orbits.earth_orbit.start import Start, start_of
from workbench.studies.spacecraft.model import Spacecraft

_LEAST_MASS_SHARE = 0.02  # with no stated load, a flight may burn all of the spacecraft but this


def drag_area_m2(craft: Spacecraft) -> float:
    """If nobody states it, that of a tumbling cube as dense as a CubeSat."""
    return 0.015 * craft.mass_kg ** (2 / 3) if craft.drag_area_m2 is None else craft.drag_area_m2


def sunlit_area_m2(craft: Spacecraft) -> float:
    return drag_area_m2(craft) if craft.sunlit_area_m2 is None else craft.sunlit_area_m2


def usable_kg(craft: Spacecraft) -> float:
    limits_kg = (craft.propellant_kg, craft.value("thruster.tank_capacity_kg"), (1 - _LEAST_MASS_SHARE) * craft.mass_kg)
    return min(kg for kg in limits_kg if kg is not None)


def _throttle_points(craft: Spacecraft) -> np.ndarray:
    if (unit := craft.thruster) is None:
        return np.array([[0.0, 0.0, 1.0]])
    point = [unit.power_W or 0.0, unit.thrust_mN, unit.isp_s]
    on_curve = unit.throttled_to(point[0])  # an overridden thrust or Isp leaves the curve behind
    if unit.curve is None or on_curve is None or not np.allclose([on_curve.thrust_mN, on_curve.isp_s], point[1:], 0.02):
        return np.array([point])
    points = np.column_stack([unit.curve.power_W, unit.curve.thrust_mN, unit.curve.isp_s])
    return np.vstack([points[(points[:, 0] < point[0]) & (points[:, 1] > 0)], point])


def _hardware(craft: Spacecraft, day: float) -> m.Hardware:
    power = craft.power
    ratings = (craft.value(f"thruster.{key}") for key in ("rated_impulse_Ns", "rated_life_h", "rated_cycles"))
    numbers = power.array_W, power.loss_per_year, day, power.bus_W, power.battery_Wh, craft.mass_kg - usable_kg(craft)
    return m.Hardware(_throttle_points(craft), *map(float, numbers), *(float(each or math.inf) for each in ratings))


@dataclass(frozen=True, eq=False)
class Environment:
    inputs: Inputs
    craft: Spacecraft
    start: Start
    model: MeanModel
    weather: space_weather.SpaceWeather | None  # None if the activity is steady, or there is no drag

    @classmethod
    def of(cls, inputs: Inputs, check: Callable[[], None]) -> "Environment":
        craft = inputs.craft()
        forces = m.Forces(
            inputs.degree,
            inputs.sun,
            inputs.moon,
            inputs.eclipse,
            inputs.drag * inputs.drag_coefficient * drag_area_m2(craft),
            inputs.radiation_pressure * inputs.reflectivity * sunlit_area_m2(craft),
        )
        start = start_of(inputs, forces, check)
        day, steady = float(start.state[m.DAY]), np.array([[inputs.f107_sfu, inputs.f107_sfu, inputs.ap]])
        air = m.Air(density_table(), steady, math.floor(day + 0.5) - 0.5, -math.inf)
        made = cls(inputs, craft, start, MeanModel(forces, air, _hardware(craft, day)), None)
        if inputs.activity == "steady" or not inputs.drag:
            return made
        with located(key="activity_table"):
            weather = space_weather.record(inputs.activity_table, check)
        return replace(made, weather=weather).in_cycle(inputs.cycle_sigma)

    def in_cycle(self, sigma: float) -> "Environment":
        if self.weather is None:
            return self
        first, air = self.start.date.date(), self.model.air
        days = sum(row.limit_days for row in self.inputs.phases) + DECAY_YEARS * YEAR_DAYS
        with located(key="epoch"):
            indices = np.column_stack(self.weather.daily(first, days, sigma))
        air = air._replace(indices=indices, daily_until=air.first_day + (self.weather.observed_until - first).days + 1)
        return replace(self, model=self.model._replace(air=air))

    def carrying(self, craft: Spacecraft) -> "Environment":
        """With another thruster, on a spacecraft of the same mass and areas."""
        return replace(self, craft=craft, model=self.model._replace(hardware=_hardware(craft, self.first_day)))

    @property
    def first_day(self) -> float:
        return float(self.start.state[m.DAY])
