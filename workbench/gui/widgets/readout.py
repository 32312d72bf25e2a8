"""What lies under the pointer in a plot."""

from dataclasses import dataclass

import numpy as np

from workbench.formats.units import readable, with_unit
from workbench.gui.figures import Axis, ColourMap, Grid, Levels, Line, Plot, Points
from workbench.gui.widgets.axis import to_data, to_plot

_REACH_PX = 12


@dataclass(frozen=True)
class Pointer:
    """A place in plot coordinates, and the size of a pixel there."""

    x: float
    y: float
    pixel: tuple[float, float]


def nearest(plot: Plot, pointer: Pointer, layers: list[Line | Points]) -> tuple[Line | Points, int] | None:
    best, found = float(_REACH_PX), None
    for layer in layers:
        across = (to_plot(plot.x, layer.x) - pointer.x) / pointer.pixel[0]
        distance = np.nan_to_num(
            np.hypot(across, (to_plot(plot.y, layer.y) - pointer.y) / pointer.pixel[1]), nan=np.inf
        )
        if distance.size and distance.min() <= best:
            best, found = float(distance.min()), (layer, int(distance.argmin()))
    return found


def _value(axis: Axis, value: float) -> str:
    if axis.ticks:
        return min(axis.ticks, key=lambda tick: abs(tick[0] - value))[1] if axis.label == "" else readable(value)
    return with_unit(readable(value), axis.unit)


def _cell(plot: Plot, grid: Grid, pointer: Pointer) -> tuple[str, float]:
    column = int(np.nan_to_num(abs(to_plot(plot.x, grid.x) - pointer.x), nan=np.inf).argmin())
    row = int(np.nan_to_num(abs(to_plot(plot.y, grid.y) - pointer.y), nan=np.inf).argmin())
    return f"{_value(plot.x, grid.x[column])}, {_value(plot.y, grid.y[row])}", float(grid.z[row, column])


def describe(plot: Plot, pointer: Pointer) -> str:
    points: list[Line | Points] = [layer for layer in plot.layers if isinstance(layer, Points)]
    lines: list[Line | Points] = [layer for layer in plot.layers if isinstance(layer, Line)]
    if found := nearest(plot, pointer, points) or nearest(plot, pointer, lines):
        layer, index = found
        tips = layer.tips if isinstance(layer, Points) else ()
        name = tips[index] if index < len(tips) else layer.name
        return f"{name}: " * bool(name) + f"{_value(plot.x, layer.x[index])}, {_value(plot.y, layer.y[index])}"
    for each in plot.layers:
        if isinstance(each, ColourMap) and each.grid.z.size:
            place, value = _cell(plot, each.grid, pointer)
            if each.categories and 0 <= value < len(each.categories):
                return f"{place}: {each.categories[int(value)]}"
            return f"{place}: {each.scale.label} {with_unit(readable(value), each.scale.unit)}"
    for each in plot.layers:
        if isinstance(each, Levels) and each.grid.z.size:
            place, value = _cell(plot, each.grid, pointer)
            return f"{place}: {each.name} {readable(value, 3)}{each.suffix}"
    return f"{_value(plot.x, to_data(plot.x, pointer.x))}, {_value(plot.y, to_data(plot.y, pointer.y))}"
