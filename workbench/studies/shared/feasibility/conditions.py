"""The atmosphere and the sunlight that the inputs describe. Both are kept, so that most sliders need not redo them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from workbench.physics import atmosphere
from workbench.physics.drag import eclipse
from workbench.physics.drag.climate import Climate, cycle_level
from workbench.studies.shared.feasibility.inputs import Inputs

LOW_ACTIVITY, HIGH_ACTIVITY = (75.0, 5.0), (220.0, 40.0)  # F10.7 and Ap
_SUN_SYNCHRONOUS_DEG = 97.0
_CYCLE_SPANS = 132
_SUNLIGHT_KM = np.r_[atmosphere.HEIGHTS_KM[:-1:3], atmosphere.CEILING_KM]


@dataclass(frozen=True)
class Activity:
    climate: Climate
    f107_sfu: np.ndarray  # for each span of the climate
    ap: np.ndarray
    start_years: float = 0.0
    notes: tuple[str, ...] = ()


def _inclination_deg(inputs: Inputs) -> float:
    return _SUN_SYNCHRONOUS_DEG if inputs.inclination_deg is None else inputs.inclination_deg


def steady(inputs: Inputs, f107_sfu: float, ap: float) -> Climate:
    return Climate(atmosphere.log_profile(f107_sfu, ap, _inclination_deg(inputs), inputs.atmosphere)[None])


@lru_cache(maxsize=8)
def _varying(
    f107_sfu: tuple[float, ...], ap: tuple[float, ...], years: float, inclination_deg: float, model: str
) -> Climate:
    return Climate(atmosphere.log_profiles(np.array(f107_sfu), np.array(ap), inclination_deg, model), years)


def activity(inputs: Inputs) -> Activity:
    if inputs.activity == "steady":
        return Activity(steady(inputs, inputs.f107_sfu, inputs.ap), np.array([inputs.f107_sfu]), np.array([inputs.ap]))
    level = cycle_level((np.arange(_CYCLE_SPANS) + 0.5) / _CYCLE_SPANS)
    flux = inputs.f107_min_sfu + level * (inputs.f107_max_sfu - inputs.f107_min_sfu)
    ap = inputs.ap_min + level * (inputs.ap_max - inputs.ap_min)
    climate = _varying(tuple(flux), tuple(ap), inputs.cycle_years, _inclination_deg(inputs), inputs.atmosphere)
    return Activity(climate, flux, ap, inputs.cycle_phase_years)


@lru_cache(maxsize=16)
def _sunlight(inclination_deg: float | None, node_local_time_h: float) -> dict[str, np.ndarray]:
    lit = eclipse.through_the_year(_SUNLIGHT_KM, inclination_deg, node_local_time_h)
    return {"mean": lit.mean(axis=(1, 2)), "worst": lit.min(axis=(1, 2))}


def sunlit_fraction(inputs: Inputs, altitude_km: np.ndarray, worst: bool = False) -> np.ndarray:
    """The fraction that the inputs ask for, or with `worst` that of the longest eclipse."""
    if inputs.sunlight == "given":
        return np.full(len(altitude_km), inputs.sunlit_fraction)
    node_h = inputs.node_local_time_h if inputs.inclination_deg is None else 0.0
    fractions = _sunlight(inputs.inclination_deg, node_h)["worst" if worst else inputs.sunlight]
    return np.interp(altitude_km, _SUNLIGHT_KM, fractions)
