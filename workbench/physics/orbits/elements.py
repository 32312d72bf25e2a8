"""Keplerian elements and Cartesian states, for whole arrays of each."""

import numpy as np

KEYS = ("a_km", "e", "i_deg", "raan_deg", "argp_deg", "mean_anomaly_deg")


def to_states(elements: np.ndarray, gm_km3_s2: float) -> np.ndarray:
    """States (… × 6; km, km/s) of elliptic orbits whose elements (… × 6) are in the order of KEYS."""
    a, e, *angles = np.moveaxis(np.asarray(elements, dtype=float), -1, 0)
    i, node, argp, mean = np.radians(angles)
    mean = mean % (2 * np.pi)
    eccentric = np.full_like(mean, np.pi)  # Newton's method converges from here for every e < 1
    for _ in range(20):
        eccentric = eccentric - (eccentric - e * np.sin(eccentric) - mean) / (1 - e * np.cos(eccentric))
    line = np.array([np.cos(node), np.sin(node), 0 * node])
    across = np.array([-np.sin(node) * np.cos(i), np.cos(node) * np.cos(i), np.sin(i)])
    p, q = line * np.cos(argp) + across * np.sin(argp), across * np.cos(argp) - line * np.sin(argp)
    root, speed = np.sqrt(1 - e * e), np.sqrt(gm_km3_s2 / a) / (1 - e * np.cos(eccentric))
    position = a * ((np.cos(eccentric) - e) * p + root * np.sin(eccentric) * q)
    velocity = speed * (root * np.cos(eccentric) * q - np.sin(eccentric) * p)
    return np.ascontiguousarray(np.moveaxis(np.concatenate([position, velocity]), 0, -1))


def from_states(states: np.ndarray, gm_km3_s2: float) -> np.ndarray:
    """Osculating elements (… × 6, in the order of KEYS; angles from 0 to 360°).

    An equatorial orbit has its node on the x axis. An open orbit has a negative a and no mean anomaly.
    """
    r, v = states[..., :3], states[..., 3:6]
    distance, momentum = np.linalg.norm(r, axis=-1), np.cross(r, v)
    pole = momentum / np.linalg.norm(momentum, axis=-1, keepdims=True)
    eccentricity = np.cross(v, momentum) / gm_km3_s2 - r / distance[..., None]
    e, tilt = np.linalg.norm(eccentricity, axis=-1), np.hypot(pole[..., 0], pole[..., 1])
    node = np.where(tilt > 1e-12, np.arctan2(pole[..., 0], -pole[..., 1]), 0.0)
    line = np.stack([np.cos(node), np.sin(node), 0 * node], axis=-1)
    across = np.cross(pole, line)
    argp = np.arctan2((eccentricity * across).sum(-1), (eccentricity * line).sum(-1))
    true = np.arctan2((r * across).sum(-1), (r * line).sum(-1)) - argp
    with np.errstate(invalid="ignore", divide="ignore"):
        eccentric = np.arctan2(np.sqrt(1 - e * e) * np.sin(true), e + np.cos(true))
        a = 1 / (2 / distance - (v * v).sum(-1) / gm_km3_s2)
    angles = np.degrees([np.arctan2(tilt, pole[..., 2]), node, argp, eccentric - e * np.sin(eccentric)]) % 360
    return np.stack([a, e, *angles], axis=-1)


def period_s(a_km: float, gm_km3_s2: float) -> float:
    return float(2 * np.pi * np.sqrt(a_km**3 / gm_km3_s2))
