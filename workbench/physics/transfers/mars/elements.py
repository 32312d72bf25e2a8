"""Heliocentric modified equinoctial elements (p, f, g, h, k, L), in astronomical units and with GM = 1."""

import math

import numpy as np

from workbench.physics.constants import AU_KM, DAY_S, GM_SUN_KM3_S2

SPEED_KM_S = math.sqrt(GM_SUN_KM3_S2 / AU_KM)
TIME_S = AU_KM / SPEED_KM_S
TIME_DAYS = TIME_S / DAY_S
_STATE_UNITS = np.repeat([AU_KM, SPEED_KM_S], 3)


def _axes(h: np.ndarray, k: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two axes in the orbit's plane from which L is counted."""
    scale = 1 + h * h + k * k
    return (
        (np.array([1 + h * h - k * k, 2 * h * k, -2 * k]) / scale).T,
        (np.array([2 * h * k, 1 - h * h + k * k, 2 * h]) / scale).T,
    )


def from_states(states: np.ndarray) -> np.ndarray:
    """Elements (n × 6, L within ±π) of states (n × 6; km, km/s)."""
    position, velocity = np.hsplit(states / _STATE_UNITS, 2)
    momentum = np.cross(position, velocity)
    size = np.linalg.norm(momentum, axis=1)
    h, k = -momentum[:, 1] / (size + momentum[:, 2]), momentum[:, 0] / (size + momentum[:, 2])
    first, second = _axes(h, k)
    eccentricity = np.cross(velocity, momentum) - position / np.linalg.norm(position, axis=1, keepdims=True)
    longitude = np.arctan2(np.vecdot(position, second), np.vecdot(position, first))
    return np.column_stack([size**2, np.vecdot(eccentricity, first), np.vecdot(eccentricity, second), h, k, longitude])


def to_states(elements: np.ndarray) -> np.ndarray:
    p, f, g, h, k, longitude = elements[:, :6].T
    first, second = _axes(h, k)
    cos, sin = np.cos(longitude), np.sin(longitude)
    position = (first.T * cos + second.T * sin) * p / (1 + f * cos + g * sin)
    velocity = (second.T * (f + cos) - first.T * (g + sin)) / np.sqrt(p)
    return np.vstack([position, velocity]).T * _STATE_UNITS
