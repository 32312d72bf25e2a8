"""One electrospray emitter whose beam is a mixture of ions and droplets (Benetti et al. 2017, section 3.3)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.physics.constants import G0_M_S2


@dataclass(frozen=True)
class Beam:
    """Species k has the charge-to-mass ratio (q/m)ₖ and carries the fraction βₖ of the current."""

    charge_to_mass_C_kg: Sequence[float]
    current_fractions: Sequence[float]

    def _mean(self, exponent: float) -> float:
        pairs = zip(self.charge_to_mass_C_kg, self.current_fractions, strict=True)
        return sum(fraction * ratio**exponent for ratio, fraction in pairs) / sum(self.current_fractions)

    def flow_kg_s(self, current_A: float) -> float:
        """ṁ = I·Σβₖ/(q/m)ₖ."""
        return current_A * self._mean(-1)

    def thrust_N(self, voltage_V: np.ndarray | float, current_A: float, efficiency: float) -> np.ndarray:
        """T = I·Σβₖ·√(2Vη/(q/m)ₖ), where η is the share of the voltage that becomes kinetic energy."""
        return current_A * self._mean(-0.5) * np.sqrt(2 * efficiency * np.asarray(voltage_V))

    def isp_s(self, voltage_V: np.ndarray | float, efficiency: float) -> np.ndarray:
        """Isp = T/(ṁ·g₀), in which the current cancels."""
        return self.thrust_N(voltage_V, 1.0, efficiency) / (self.flow_kg_s(1.0) * G0_M_S2)

    @property
    def polydispersive_efficiency(self) -> float:
        """T²/(2ṁ) over the beam's kinetic power: below 1 because the species leave at different speeds."""
        return min(self._mean(-0.5) ** 2 / self._mean(-1), 1.0)


def emitters_for(thrust_N: float, thrust_per_emitter_N: np.ndarray) -> np.ndarray:
    """The fewest emitters that give the thrust. A rounding error does not add one."""
    return np.ceil(thrust_N / thrust_per_emitter_N * (1 - 1e-12))
