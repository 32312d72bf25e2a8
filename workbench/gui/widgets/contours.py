"""Level curves and outlines of a grid. The last few are kept, as a dragged design point leaves its grids unchanged."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import contourpy
import numpy as np

from workbench.gui.widgets.axis import round_values

_LABEL_PLACES = np.array([0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9])  # along a curve, best first
_KEPT = 32


@dataclass(unsafe_hash=True)
class Field:
    """Values on a sorted grid, equal to any other with the same content."""

    _content: tuple[bytes, ...]

    def __init__(self, x: np.ndarray, y: np.ndarray, z: np.ndarray) -> None:
        self.x, self.y, self.z = x, y, z
        self._content = x.tobytes(), y.tobytes(), z.tobytes()

    def generator(self) -> Any:
        """None if there is no area to draw in."""
        if min(self.z.shape) < 2 or not np.isfinite(self.z).any():
            return None
        return contourpy.contour_generator(self.x, self.y, self.z, line_type="Separate", fill_type="OuterOffset")


@dataclass(frozen=True)
class Level:
    value: float
    curves: list[np.ndarray]
    label_places: list[list[tuple[float, float]]]  # for each label, the places where it may go


def _places_along(curve: np.ndarray) -> list[tuple[float, float]]:
    x, y = (np.interp(_LABEL_PLACES * (len(curve) - 1), np.arange(len(curve)), part) for part in curve.T)
    return list(zip(x.tolist(), y.tolist(), strict=True))


@lru_cache(maxsize=_KEPT)
def level_curves(field: Field, values: tuple[float, ...]) -> list[Level]:
    """At round values if none are given. A level's longest curve gets a label, and so does a long second one."""
    if (generator := field.generator()) is None:
        return []
    known, levels = field.z[np.isfinite(field.z)], []
    for value in values or round_values(known.min(), known.max(), 6):
        curves = sorted(generator.lines(value), key=len, reverse=True)
        labelled = curves[:1] + [curve for curve in curves[1:2] if len(curve) > 12]
        levels.append(Level(value, curves, [_places_along(curve) for curve in labelled]))
    return levels


@lru_cache(maxsize=_KEPT)
def outlines(field: Field) -> list[np.ndarray]:
    """The rings around the part where the values are at least zero, and around its holes."""
    if (generator := field.generator()) is None:
        return []
    polygons = zip(*generator.filled(-1e-300, np.inf), strict=True)
    return [ring for points, ends in polygons for ring in np.split(points, ends[1:-1])]
