"""The scene of a plot: a view box between its axes, and a colour bar beside it.

pyqtgraph's PlotItem is not used, since it builds a hidden menu and two hidden axes for every plot.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from workbench.gui.figures import Axis
from workbench.gui.theme import Theme
from workbench.gui.widgets.axis import PlainAxis
from workbench.gui.widgets.shapes import Cells, Shape, Sketch

_UNDER_THE_HANDLES, _OVER_THE_HANDLES = -1000, 1000
_LEFT, _PLOT, _GAP, _BAR, _SCALE = range(5)  # columns


class Canvas(pg.GraphicsView):
    def __init__(self, theme: Theme) -> None:
        super().__init__(background=theme.colour("paper"))
        self._theme = theme
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.box = pg.ViewBox(enableMenu=False)
        self.box.disableAutoRange()
        self._grid = self.centralLayout
        self._grid.setSpacing(0)
        self._grid.setContentsMargins(1, 8, theme.px(14), 1)
        self._grid.addItem(self.box, 0, _PLOT)
        self._grid.setRowStretchFactor(0, 100)
        self._grid.setColumnStretchFactor(_PLOT, 100)
        self.axes = self._axis("bottom", self.box, 1, _PLOT), self._axis("left", self.box, 0, _LEFT)
        self._sketch, self._marks = Sketch(self.box, _UNDER_THE_HANDLES), Sketch(self.box, _OVER_THE_HANDLES)
        self._bar: tuple[Any, Sketch, PlainAxis] | None = None

    def _axis(self, side: str, box: Any, row: int, column: int) -> PlainAxis:
        axis = PlainAxis(side)
        axis.linkToView(box)
        self._grid.addItem(axis, row, column)
        return axis

    def show_shapes(self, shapes: Sequence[Shape], marks: Shape) -> None:
        self._sketch.shapes, self._marks.shapes = shapes, [marks]
        self.viewport().update()  # through the scene, each plot would be painted and sent to the screen by itself

    def settle(self) -> None:
        """Apply new ranges and axis widths now. Left to the next painting, they would cause a second one."""
        self._grid.activate()
        self.scene().prepareForPaint()

    def show_bar(self, bar: tuple[Axis, tuple[float, float], np.ndarray] | None) -> None:
        """Its scale, its limits and its colours from low to high."""
        if bar is None and self._bar is None:
            return
        if self._bar is None:
            box = pg.ViewBox(enableMouse=False, enableMenu=False)
            self._grid.addItem(box, 0, _BAR)
            self._bar = box, Sketch(box, 0), self._axis("right", box, 0, _SCALE)
        box, sketch, axis = self._bar
        self._grid.setColumnFixedWidth(_GAP, 8 if bar else 0)
        self._grid.setContentsMargins(1, 8, 2 if bar else self._theme.px(14), 1)
        box.setFixedWidth(self._theme.px(12) if bar else 0)
        box.setVisible(bar is not None)
        if bar is None:
            axis.describe(Axis("", hidden=True), (0, 1))
            return
        scale, (low, high), colours = bar
        sketch.shapes = [Cells(colours[:, None], QRectF(0, low, 1, high - low))]
        box.setRange(xRange=(0, 1), yRange=(low, high), padding=0)
        axis.describe(scale, (low, high))
