"""Turns the layers of a plot into shapes, legend entries and texts."""

import math
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from workbench.formats.units import readable
from workbench.gui import theme
from workbench.gui.figures import (
    Area,
    Axis,
    Backdrop,
    Bars,
    ColourMap,
    Grid,
    Labels,
    Levels,
    Line,
    Plot,
    Points,
    Region,
    Rule,
)
from workbench.gui.widgets import contours
from workbench.gui.widgets.axis import to_plot
from workbench.gui.widgets.card import Key
from workbench.gui.widgets.plot_labels import Mark, Side
from workbench.gui.widgets.shapes import Boxes, Cells, Curve, Dots, Patch, Ruling, Shape

_MOST_LABELS = 400


@cache
def colour_table(diverging: bool) -> np.ndarray:
    return np.asarray(pg.colormap.get("CET-D1A" if diverging else "viridis").getLookupTable(nPts=256, alpha=True))


def cell_edges(centres: np.ndarray) -> np.ndarray:
    """The borders between sorted cell centres."""
    if len(centres) == 1:
        return centres[0] + np.array([-0.5, 0.5]) * (abs(centres[0]) * 0.02 or 1)
    middle = (centres[1:] + centres[:-1]) / 2
    return np.r_[2 * centres[0] - middle[0], middle, 2 * centres[-1] - middle[-1]]


def _even_pixels(edges: np.ndarray) -> np.ndarray:
    """The cell that each pixel of an image shows."""
    if np.allclose(np.diff(edges), edges[1] - edges[0], rtol=1e-4, atol=0):
        return np.arange(len(edges) - 1)
    return np.searchsorted(edges, np.linspace(edges[0], edges[-1], 1201)[1::2]) - 1


def joined(curves: Iterable[np.ndarray], width: int = 2) -> np.ndarray:
    gap = np.full((1, width), np.nan)
    return np.concatenate([gap, *(part for curve in curves for part in (curve, gap))])


class Drawing:
    """The shapes of a plot, and what the frame around them needs."""

    def __init__(self, plot: Plot) -> None:
        self._plot, self._theme = plot, theme.current()
        self.shapes: list[Shape] = []
        self.keys: list[Key] = []
        self.marks: list[Mark] = []
        self.dots: list[tuple[np.ndarray, np.ndarray]] = []
        self.single_points: list[tuple[float, float]] = []
        self.extent: tuple[list[float], list[float]] = ([], [])
        self.bar: tuple[Axis, tuple[float, float], np.ndarray] | None = None
        self.is_map = any(isinstance(layer, ColourMap) for layer in plot.layers)
        self.fills_view = any(isinstance(layer, ColourMap | Levels | Region) for layer in plot.layers)
        self._level_marks: list[Mark] = []
        painters: dict[type, Any] = {
            Line: self._line, Points: self._points, Area: self._area, Bars: self._bars, Rule: self._rule,
            Labels: self._labels, ColourMap: self._map, Levels: self._levels, Region: self._region,
            Backdrop: self._backdrop,
        }  # fmt: skip
        for layer in plot.layers:
            if type(layer) in painters:
                painters[type(layer)](layer)
        self.marks += self._level_marks  # these can move along their curves, so they choose last

    def _placed(self, x: Any, y: Any, counts: bool = True) -> tuple[np.ndarray, np.ndarray]:
        placed = to_plot(self._plot.x, x), to_plot(self._plot.y, y)
        for values, extent in zip(placed, self.extent, strict=True):
            if counts and values.size and not math.isnan(lowest := np.fmin.reduce(values, axis=None)):
                extent += [float(lowest), float(np.fmax.reduce(values, axis=None))]
        return placed

    def _paired(self, layer: Line | Points) -> tuple[np.ndarray, np.ndarray]:
        """Checked now, since an error while painting would come back with every painting."""
        x, y = self._placed(layer.x, layer.y)
        if x.ndim != 1 or x.shape != y.shape:
            raise ValueError(f"x has the shape {x.shape} and y {y.shape}")
        return x, y

    def _key(self, name: str, shape: str, colour: QColor) -> None:
        if name and all(key.name != name for key in self.keys):
            self.keys.append(Key(name, shape, colour))

    def _texts(self, x: Any, y: Any, texts: Iterable[str], colour: Any, side: Side) -> None:
        marks = [(text, at) for *at, text in zip(x, y, texts, strict=False) if text and np.isfinite(at).all()]
        self.marks += [
            Mark(text, [(at[0], at[1])], self._theme.colour(colour), side) for text, at in marks[:_MOST_LABELS]
        ]

    def _line(self, line: Line) -> None:
        colour = self._theme.colour(line.colour)
        width = self._theme.line_width / (2 if line.thin else 1)
        self.shapes.append(Curve(*self._paired(line), colour, width, line.dashed))
        self._key(line.name, "dashed" if line.dashed else "line", colour)

    def _points(self, points: Points) -> None:
        x, y = self._paired(points)
        colour, rim = self._theme.colour(points.colour), self._theme.colour("paper") if points.size > 5 else None
        self.shapes.append(Dots(x, y, points.symbol, self._theme.px(points.size), colour, rim))
        if len(x) == 1 and np.isfinite(x + y).all():
            self.single_points.append((float(x[0]), float(y[0])))
        self.dots.append((x, y))
        self._texts(x, y, points.labels, "ink", "beside")
        self._key(points.name, points.symbol, colour)

    def _area(self, area: Area) -> None:
        ring, colour = np.column_stack(self._placed(area.x, area.y)), self._theme.colour(area.colour, 60)
        self.shapes.append(Patch([ring[np.isfinite(ring).all(axis=1)]], colour, self._theme.colour(area.colour, 140)))
        self._key(area.name, "patch", colour)

    def _backdrop(self, backdrop: Backdrop) -> None:
        x, y = backdrop.outline.T
        self.shapes.append(Patch(backdrop.filled, self._theme.colour("muted", 50)))
        if self.is_map:  # a light line under the dark one keeps it visible on dark cells
            self.shapes.append(Curve(x, y, QColor(255, 255, 255, 80), 2.5))
        self.shapes.append(Curve(x, y, QColor(0, 0, 0, 150) if self.is_map else self._theme.colour("muted", 170), 1))

    def _bars(self, bars: Bars) -> None:
        at, end = np.asarray(bars.positions, dtype=float), np.asarray(bars.end, dtype=float)
        order = slice(None, None, -1 if bars.horizontal else 1)
        x0, y0 = self._placed(*(at - bars.width / 2, np.broadcast_to(bars.start, end.shape))[order])
        x1, y1 = self._placed(*(at + bars.width / 2, end)[order])
        x0, y0 = np.nan_to_num(x0, nan=-30), np.nan_to_num(y0, nan=-30)  # on a log axis, zero is far below
        colour, seen = self._theme.colour(bars.colour), np.isfinite(x1 + y1)
        self.shapes.append(Boxes(np.column_stack([x0, y0, x1, y1])[seen], colour))
        if bars.horizontal:
            self._texts(np.maximum(x0, x1), (y0 + y1) / 2, bars.labels, "ink", "right")
        else:
            self._texts((x0 + x1) / 2, np.maximum(y0, y1), bars.labels, "ink", "above")
        self._key(bars.name, "patch", colour)

    def _rule(self, rule: Rule) -> None:
        place = self._placed(
            np.nan if rule.x is None else rule.x, np.nan if rule.y is None else rule.y, not self.fills_view
        )
        x, y, colour = float(place[0]), float(place[1]), self._theme.colour(rule.colour)
        if np.isnan(x) and np.isnan(y):
            return
        self.shapes.append(Ruling(x, y, colour, 0.7 * self._theme.line_width))
        if rule.label:
            self.marks.insert(0, Mark(rule.label, [(x, y)], colour, "beside"))

    def _labels(self, labels: Labels) -> None:
        self._texts(*self._placed(labels.x, labels.y), labels.texts, labels.colour, "centre")

    def _sorted(self, grid: Grid) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        (x, columns), (y, rows) = (np.unique(values, return_index=True) for values in self._placed(grid.x, grid.y))
        columns, rows = columns[np.isfinite(x)], rows[np.isfinite(y)]
        return x[np.isfinite(x)], y[np.isfinite(y)], np.asarray(grid.z, dtype=float)[np.ix_(rows, columns)]

    def _map(self, layer: ColourMap) -> None:
        x, y, z = self._sorted(layer.grid)
        if z.size == 0:
            return
        x, y, z = cell_edges(x), cell_edges(y), to_plot(layer.scale, z)
        self.extent[0].extend(x[[0, -1]])
        self.extent[1].extend(y[[0, -1]])
        if layer.categories:
            colours = [self._theme.colour(index, 170) for index in range(len(layer.categories))]
            table, limits = np.array([colour.getRgb() for colour in colours], np.uint8), (-0.5, len(colours) - 0.5)
            for name, colour in zip(layer.categories, colours, strict=True):
                self._key(name, "patch", colour)
        else:
            limits, table = _colour_limits(layer, z), colour_table(layer.diverging)
            self.bar = layer.scale, limits, table
        index = np.nan_to_num((z - limits[0]) / (limits[1] - limits[0]) * len(table)).clip(0, len(table) - 1)
        pixels = table[index.astype(int)]
        pixels[np.isnan(z)] = self._theme.colour("muted", 45).getRgb()
        extent = QRectF(x[0], y[0], x[-1] - x[0], y[-1] - y[0])
        self.shapes.append(Cells(pixels[np.ix_(_even_pixels(y), _even_pixels(x))], extent))

    def _levels(self, levels: Levels) -> None:
        colour, curves = self._theme.colour(levels.colour), []
        for level in contours.level_curves(contours.Field(*self._sorted(levels.grid)), tuple(levels.values)):
            curves += level.curves
            marks = [Mark(readable(level.value) + levels.suffix, places, colour) for places in level.label_places]
            self._level_marks = marks + self._level_marks if levels.bold else self._level_marks + marks
        x, y = joined(curves).T
        width = self._theme.line_width * (1.1 if levels.bold else 0.5)
        if self.is_map:  # a second line in the ground's colour keeps the curve visible on dark and light cells
            self.shapes.append(Curve(x, y, self._theme.colour("paper", 150), width + 1.5))
        self.shapes.append(Curve(x, y, colour, width, levels.dashed))
        self._key(levels.name, "dashed" if levels.dashed else "line", colour)

    def _region(self, region: Region) -> None:
        colour = self._theme.colour(region.colour, 110 if self.is_map else 85 if self._theme.dark else 60)
        self.shapes.append(Patch(contours.outlines(contours.Field(*self._sorted(region.grid))), colour))
        self._key(region.name, "patch", colour)


def _colour_limits(layer: ColourMap, z: np.ndarray) -> tuple[float, float]:
    known = to_plot(layer.scale, layer.scale.limits) if layer.scale.limits else z
    low, high = (float(np.nanmin(known)), float(np.nanmax(known))) if np.isfinite(known).any() else (0.0, 1.0)
    if layer.diverging:
        high = max(abs(low), abs(high))
        low = -high
    return widened(low, high)


def widened(low: float, high: float) -> tuple[float, float]:
    """Limits that are apart, even for data that is constant."""
    if high - low > 1e-9 * max(abs(low), abs(high)):
        return low, high
    half = abs(low) * 0.05 or 0.5
    return low - half, high + half
