"""The share of a circular Earth orbit that lies in sunlight, through the year."""

import numpy as np

from workbench.physics.constants import DAY_S, EARTH_RADIUS_KM, GM_EARTH_KM3_S2

_J2 = 1.08262668e-3
_OBLIQUITY = np.radians(23.439)
_TROPICAL_YEAR_DAYS = 365.2422
DAYS = np.linspace(0, _TROPICAL_YEAR_DAYS, 122, endpoint=False)  # from 1 January


def sun_synchronous_inclination_deg(altitude_km: np.ndarray) -> np.ndarray:
    """The inclination at which J₂ turns the node once a year: dΩ/dt = −(3/2)·n·J₂·(R/a)²·cos i."""
    radius_km = EARTH_RADIUS_KM + altitude_km
    rate = 1.5 * np.sqrt(GM_EARTH_KM3_S2 / radius_km**3) * _J2 * (EARTH_RADIUS_KM / radius_km) ** 2
    return np.degrees(np.arccos(-2 * np.pi / (_TROPICAL_YEAR_DAYS * DAY_S) / rate))


def sin_beta(days: np.ndarray, inclination_deg: np.ndarray, node_local_time_h: np.ndarray | float) -> np.ndarray:
    """The sine of the Sun's angle above the orbit plane. The ascending node has this mean local time."""
    mean_longitude = np.radians(280.46) + 2 * np.pi * days / _TROPICAL_YEAR_DAYS
    longitude = mean_longitude + np.radians(1.915) * np.sin(mean_longitude - np.radians(283.3))
    node = mean_longitude + np.radians(15 * (node_local_time_h - 12))
    inclination = np.radians(inclination_deg)
    x, y, z = np.cos(longitude), np.sin(longitude) * np.cos(_OBLIQUITY), np.sin(longitude) * np.sin(_OBLIQUITY)
    return np.sin(inclination) * (x * np.sin(node) - y * np.cos(node)) + np.cos(inclination) * z


def sunlit_fraction(altitude_km: np.ndarray, sine_of_beta: np.ndarray) -> np.ndarray:
    """1 − arccos(√(1 − R²/a²)/cos β)/π for a cylindrical shadow, and 1 where the orbit misses it."""
    edge = np.sqrt(1 - (EARTH_RADIUS_KM / (EARTH_RADIUS_KM + altitude_km)) ** 2)
    return 1 - np.arccos(edge / np.sqrt(np.maximum(1 - sine_of_beta**2, edge**2)).clip(edge)) / np.pi


def through_the_year(altitude_km: np.ndarray, inclination_deg: float | None, node_local_time_h: float) -> np.ndarray:
    """The sunlit fraction as [altitude, day, node].

    Without an inclination the orbit is Sun-synchronous. With one, its node drifts through all local times.
    """
    height = altitude_km[:, None, None]
    if inclination_deg is None:
        sine = sin_beta(DAYS[:, None], sun_synchronous_inclination_deg(height), node_local_time_h)
    else:
        sine = sin_beta(DAYS[:, None], np.array(inclination_deg), np.arange(24.0))
    return sunlit_fraction(height, sine)
