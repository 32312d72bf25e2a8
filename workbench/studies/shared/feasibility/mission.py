"""What a mission demands at any altitude and life, and how much of each limit a propulsion system then uses."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.physics.atmosphere import CEILING_KM
from workbench.physics.drag.climate import YEAR_S, drag_N
from workbench.physics.drag.sizing import Propulsion, first_true
from workbench.studies.shared.feasibility.conditions import Activity, sunlit_fraction
from workbench.studies.shared.feasibility.inputs import LOWEST_KM, Inputs

_LIVES_YEARS = (1e-3, 1e6)


@dataclass(frozen=True)
class Demand:
    """Each is [life, altitude], or broadcasts to it."""

    drag_N: np.ndarray  # the mean over the mission
    peak_drag_N: np.ndarray
    impulse_Ns: np.ndarray
    available_W: np.ndarray  # Eq. 11


@dataclass(frozen=True)
class Mission:
    inputs: Inputs
    activity: Activity

    @property
    def drag_area_m2(self) -> float:
        return self.inputs.drag_coefficient * self.inputs.area_m2

    @property
    def limits(self) -> dict[str, float]:
        inputs = self.inputs
        return {
            "mass": inputs.max_mass_fraction,
            "volume": inputs.max_volume_fraction,
            "power": inputs.max_power_fraction,
            "thrust": 1.0,
        }

    def demand(self, altitude_km: np.ndarray | None = None, life_years: np.ndarray | None = None) -> Demand:
        """What is left out is that of the design."""
        heights = np.array([self.inputs.altitude_km]) if altitude_km is None else altitude_km
        lives = np.array([self.inputs.life_years]) if life_years is None else life_years
        densities = self.activity.climate.met_kg_m3(heights, self.activity.start_years, lives)
        mean, peak = (drag_N(density, heights, self.drag_area_m2) for density in densities)
        available_W = self.inputs.power_W * sunlit_fraction(self.inputs, heights)
        return Demand(mean, peak, mean * lives[:, None] * YEAR_S, available_W)

    def fractions(self, demand: Demand, propulsion: Propulsion, thrust_mN: float | None) -> dict[str, np.ndarray]:
        """Eqs. 7, 10, 13 and 4. Power and thrust must suffice when the drag is highest."""
        fractions = {
            "mass": propulsion.mass_kg(demand.impulse_Ns) / self.inputs.mass_kg,
            "volume": propulsion.volume_m3(demand.impulse_Ns) / self.inputs.volume_m3,
            "power": propulsion.power_W(demand.peak_drag_N) / demand.available_W,
        }
        return fractions if thrust_mN is None else fractions | {"thrust": 1e3 * demand.peak_drag_N / thrust_mN}

    def load(self, fractions: dict[str, np.ndarray]) -> np.ndarray:
        """The largest share of a limit that is used. Up to 1 is feasible."""
        limits = self.limits
        return np.maximum.reduce([fraction / limits[name] for name, fraction in fractions.items()])

    def binding(self, fractions: dict[str, np.ndarray]) -> str:
        """For one design: the limit that is nearest, or furthest exceeded."""
        return max(fractions, key=lambda name: fractions[name].item() / self.limits[name])

    def _feasible(self, demand: Demand, propulsion: Propulsion, thrust_mN: float | None) -> np.ndarray:
        return self.load(self.fractions(demand, propulsion, thrust_mN)).ravel() <= 1

    def lowest_altitude_km(self, propulsion: Propulsion, thrust_mN: float | None) -> float | None:
        """At the design's life."""
        return first_true(lambda km: self._feasible(self.demand(km), propulsion, thrust_mN), LOWEST_KM, CEILING_KM)

    def longest_life_years(self, propulsion: Propulsion, thrust_mN: float | None) -> float | None:
        """At the design's altitude; infinite if no limit is ever reached."""
        shortest, longest = _LIVES_YEARS
        years = first_true(
            lambda lives: self._feasible(self.demand(None, lives), propulsion, thrust_mN), longest, shortest
        )
        return math.inf if years == longest else years
