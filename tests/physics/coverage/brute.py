"""Coverage by brute force, sharing no code with the product."""

import itertools
import re

import numpy as np
from scipy.spatial.transform import Rotation

RADIUS_KM = {"moon": 1737.4, "earth": 6378.137, "mars": 3389.5}


def directions(walker, u, spread_deg=360):
    """Unit vectors to the satellites of "i:T/P/F" when the first has the argument of latitude `u` (rad)."""
    tilt, total, planes, phasing = (float(part) for part in re.split("[:/]", walker))
    angles = [
        (spread_deg * plane / planes, tilt, np.degrees(u) + 360 * (slot * planes + phasing * plane) / total)
        for plane in range(int(planes))
        for slot in range(int(total / planes))
    ]
    return Rotation.from_euler("ZXZ", angles, degrees=True).apply([1.0, 0.0, 0.0])


def lattice(count):
    height = 1 - (2 * np.arange(count) + 1) / count
    turn = np.arange(count) * np.pi * (3 - np.sqrt(5))
    return np.c_[np.sqrt(1 - height**2) * np.cos(turn), np.sqrt(1 - height**2) * np.sin(turn), height]


def in_view(sites, satellites_km, body_km, mask_deg):
    """Sites (unit vectors) × satellites, from the elevation of each sight line."""
    along = sites @ satellites_km.T
    ranges = np.sqrt((satellites_km**2).sum(axis=1) + body_km**2 - 2 * body_km * along)
    return along - body_km >= ranges * np.sin(np.radians(mask_deg))


def farthest_rad(units, fold):
    """The largest distance from any point to its `fold`-th nearest satellite, if that is under 90°.

    Such a point is the centre of a circle through three satellites (Ballard).
    """
    a, b, c = units[np.array(list(itertools.combinations(range(len(units)), 3))).T]
    centres = np.cross(b - a, c - a)
    sizes = np.linalg.norm(centres, axis=1, keepdims=True)
    centres = centres[sizes[:, 0] > 1e-9] / sizes[sizes[:, 0] > 1e-9]
    return np.arccos(np.sort(np.r_[centres, -centres] @ units.T, axis=1)[:, -fold].min())


def footprint_rad(body_km, radius_km, mask_deg):
    mask = np.radians(mask_deg)
    return np.pi / 2 - mask - np.arcsin(body_km / radius_km * np.cos(mask))
