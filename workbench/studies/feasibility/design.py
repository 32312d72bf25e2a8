"""The design's own propulsion: its flight, and the limits that its thruster, tank and battery add to the budgets."""

import math

import numpy as np

from workbench.physics.bodies import EARTH
from workbench.physics.drag.hysteresis import crossing_impulse_Ns
from workbench.physics.drag.sizing import TECHNOLOGIES
from workbench.physics.rocket import delta_v_from_m_s
from workbench.studies.core import Findings, FlownPhase
from workbench.studies.core.results import Orbit
from workbench.studies.feasibility.conditions import shadow_h, sunlit_fraction
from workbench.studies.feasibility.control import Controller
from workbench.studies.feasibility.demand import Demand, Fractions, Mission
from workbench.studies.spacecraft.checks import check_power

_TINY = 1e-9  # in place of a supply of 0, so that a fraction stays finite


class Design:
    def __init__(self, mission: Mission, controller: Controller) -> None:
        self.mission, inputs = mission, mission.inputs
        typical_mN = max(TECHNOLOGIES[inputs.technology].thrust_mN, 2 * controller.least_thrust_mN)
        self.thrust_mN = inputs.thrust_mN or typical_mN
        self.draw_W = self.thrust_mN * inputs.power_to_thrust_W_mN
        self.relay = controller.fly(self.thrust_mN, self.draw_W)
        self.flight = self._flight()
        self._fewer = controller.fewer(self.thrust_mN / 1e3) if self.relay else 1.0
        forced = check_power(mission.craft, [self.flight.model_copy(update={"firings": 0})], Findings())
        self._forced_per_Ns = forced / self.flight.impulse_Ns  # firings, where the battery cuts the burns short

    def _flight(self) -> FlownPhase:
        inputs, impulse_Ns = self.mission.inputs, self.mission.at_design.impulse_Ns.item()
        propellant_kg, (sunlit, longest_shadow_h) = inputs.propulsion.propellant_kg(impulse_Ns), self.mission.light
        carried = propellant_kg < inputs.mass_kg
        orbit = Orbit(body="earth", a_km=EARTH.radius_km + inputs.altitude_km, i_deg=inputs.inclination_deg)
        return FlownPhase(
            days=365 * inputs.life_years,
            start_mass_kg=inputs.mass_kg,
            engine="electric",
            propellant_kg=propellant_kg,
            delta_v_m_s=delta_v_from_m_s(propellant_kg, inputs.mass_kg, inputs.isp_s) if carried else 0.0,
            impulse_Ns=impulse_Ns,
            thrust_hours=impulse_Ns / (3.6 * self.thrust_mN),
            firings=self.relay.cycles if self.relay else None,
            power_W=self.draw_W,
            sunlit_fraction=sunlit,
            shadow_h=longest_shadow_h,
            upkeep=True,
            against_drag=True,
            orbits=(orbit, orbit),
        )

    def fractions(self, demand: Demand) -> Fractions:
        """Those of the mission's budgets, and of each further limit that the inputs state."""
        mission, inputs, craft = self.mission, self.mission.inputs, self.mission.craft
        found = mission.fractions(demand, inputs.propulsion)
        if inputs.thrust_mN is not None:
            bottom = mission.demand(demand.altitude_km - inputs.band_m / 1e3, demand.days[:, 0] / 365)
            found["thrust"] = 1e3 * bottom.peak_drag_N / inputs.thrust_mN
        if craft.battery_Wh is not None and craft.array_power_W is not None:
            found["battery"] = self._battery_Wh(demand) / max(craft.battery_Wh, _TINY)
        if loads_kg := [kg for kg in (craft.propellant_kg, craft.value("thruster.tank_capacity_kg")) if kg is not None]:
            found["tank"] = inputs.propulsion.propellant_kg(demand.impulse_Ns) / max(min(loads_kg), _TINY)
        found |= self._ratings(demand)
        if (jet_share := inputs.propulsion.jet_share) > 1:
            found["jet power"] = np.full_like(demand.impulse_Ns, jet_share)
        return found

    def _battery_Wh(self, demand: Demand) -> np.ndarray:
        inputs, heights_km = self.mission.inputs, demand.altitude_km
        light = sunlit_fraction(inputs, heights_km, worst=True), shadow_h(inputs, heights_km)
        duty = np.minimum(1e3 * demand.peak_drag_N / self.thrust_mN, 1)
        return self.mission.craft.power.least_battery_Wh(self.draw_W, duty, *light, 1.0, demand.days)

    def _ratings(self, demand: Demand) -> Fractions:
        inputs, thruster, thrust_N = self.mission.inputs, self.mission.craft.thruster, self.thrust_mN / 1e3
        assert thruster is not None
        rated_Ns = min(thruster.rated_impulse_Ns or math.inf, 3600 * thrust_N * (thruster.rated_life_h or math.inf))
        found = {"rated life": demand.impulse_Ns / rated_Ns} if math.isfinite(rated_Ns) else {}
        if thruster.rated_cycles:
            crossing_Ns = crossing_impulse_Ns(demand.altitude_km, inputs.band_m, inputs.mass_kg)
            per_Ns = np.maximum(self._fewer * (1 - demand.drag_N / thrust_N) / crossing_Ns, self._forced_per_Ns)
            found["firings"] = demand.impulse_Ns * per_Ns / thruster.rated_cycles
        return found
