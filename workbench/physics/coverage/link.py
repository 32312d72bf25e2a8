"""The one-way link from a satellite to a user, in free space (Wijnen et al. 2017, Eq. 10)."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.physics.constants import LIGHT_SPEED_M_S


@dataclass(frozen=True)
class Radio:
    power_W: float
    frequency_MHz: float
    gain_dB: float  # both antennas, less all losses but that of the path
    sensitivity_dBW: float

    def path_loss_dB(self, range_km: np.ndarray | float) -> np.ndarray:
        """L = 20·log₁₀(4π·d·f / c)."""
        return 20 * np.log10(4 * math.pi * np.asarray(range_km) * self.frequency_MHz * 1e9 / LIGHT_SPEED_M_S)

    def received_dBW(self, range_km: np.ndarray | float) -> np.ndarray:
        return 10 * math.log10(self.power_W) + self.gain_dB - self.path_loss_dB(range_km)

    def margin_dB(self, range_km: np.ndarray | float) -> np.ndarray:
        return self.received_dBW(range_km) - self.sensitivity_dBW

    def reach_km(self, margin_dB: float) -> float:
        """The range at which this margin is left."""
        return float(10 ** ((self.margin_dB(1.0) - margin_dB) / 20))
