"""The rocket equation, Δv = Isp·g₀·ln(m₀/m₁), in the forms that the studies need."""

import math

from workbench.physics.constants import G0_M_S2


def flow_kg_s(thrust_N: float, isp_s: float) -> float:
    return thrust_N / (isp_s * G0_M_S2)


def delta_v_from_m_s(propellant_kg: float, start_mass_kg: float, isp_s: float) -> float:
    return -isp_s * G0_M_S2 * math.log1p(-propellant_kg / start_mass_kg)
