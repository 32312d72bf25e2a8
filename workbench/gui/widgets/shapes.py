"""What a plot is painted from: shapes in the plot's coordinates, and the one item that paints them all.

An item for each curve would cost more in pyqtgraph's bookkeeping than the painting itself does.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.PlotCurveItem import arrayToLineSegments
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols, renderSymbol
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPaintEngine, QPainter, QPainterPath, QPen, QPolygonF, QTransform
from PySide6.QtWidgets import QGraphicsRectItem

_MANY_POINTS = 1500  # beyond this, Qt strokes a wide smooth path too slowly
_MANY_DOTS = 60
_CELLS_PER_PIXEL = 2


class Frame:
    """Where shapes are painted."""

    def __init__(self, painter: QPainter, to_pixels: QTransform, view: QRectF) -> None:
        self.painter, self.to_pixels, self.view = painter, to_pixels, view
        self._scale, self._shift = (to_pixels.m11(), to_pixels.m22()), (to_pixels.dx(), to_pixels.dy())

    @property
    def is_raster(self) -> bool:
        """False for SVG and PDF, which get every point as a true shape."""
        return self.painter.paintEngine().type() == QPaintEngine.Type.Raster

    @property
    def sharpness(self) -> float:
        return self.painter.device().devicePixelRatioF()

    def pixels(self, x: Any, y: Any) -> tuple[Any, Any]:
        return x * self._scale[0] + self._shift[0], y * self._scale[1] + self._shift[1]

    def polygon(self, x: np.ndarray, y: np.ndarray) -> QPolygonF:
        return self.to_pixels.map(pg.functions.arrayToQPolygonF(x, y))


class Shape(Protocol):
    def paint(self, frame: Frame) -> None: ...


def _pen(colour: QColor | None, width: float = 1, dashed: bool = False) -> QPen:
    return QPen(Qt.PenStyle.NoPen) if colour is None else _coloured_pen(colour.rgba(), width, dashed)


@lru_cache(maxsize=256)
def _coloured_pen(rgba: int, width: float, dashed: bool) -> QPen:
    return QPen(QColor.fromRgba(rgba), width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)


def thinned(x: np.ndarray, y: np.ndarray, cells_per_pixel: float) -> tuple[np.ndarray, np.ndarray]:
    """A curve in pixels without the points that share a cell with both their neighbours. Gaps stay."""
    cells = np.where(np.isnan(x + y), np.inf, np.floor(np.array([x, y]) * cells_per_pixel))
    moves = (cells[:, 1:] != cells[:, :-1]).any(axis=0)
    kept = np.r_[True, moves[1:] | moves[:-1], True]
    return x[kept], y[kept]


class Curve(NamedTuple):
    x: np.ndarray
    y: np.ndarray
    colour: QColor
    width: float
    dashed: bool = False

    def paint(self, frame: Frame) -> None:
        painter, pen = frame.painter, _pen(self.colour, self.width, self.dashed)
        if 0 < len(self.x) <= _MANY_POINTS and not math.isnan(self.x @ self.y):
            painter.setPen(pen)
            painter.drawPolyline(frame.polygon(self.x, self.y))
            return
        x, y = frame.pixels(self.x, self.y)
        if len(x) > _MANY_POINTS and not self.dashed and frame.is_raster:
            x, y = thinned(x, y, _CELLS_PER_PIXEL * frame.sharpness)
            if len(x) > _MANY_POINTS and self.width * frame.sharpness > 1:
                segments = arrayToLineSegments(x, y, "finite", True)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.width <= 1 or len(x) < 4 * _MANY_POINTS)
                painter.setPen(pen)
                painter.drawLines(*segments.drawargs())
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                return
        painter.strokePath(pg.arrayToQPath(x, y, connect="finite"), pen)


class Dots(NamedTuple):
    x: np.ndarray
    y: np.ndarray
    symbol: str
    size: float
    colour: QColor
    rim: QColor | None

    def paint(self, frame: Frame) -> None:
        painter, view, (x, y) = frame.painter, frame.view, frame.pixels(self.x, self.y)
        seen = (abs(x - view.center().x()) < view.width()) & (abs(y - view.center().y()) < view.height())
        places = list(map(QPointF, x[seen].tolist(), y[seen].tolist()))
        pen = _pen(self.rim)
        if len(places) > _MANY_DOTS and frame.is_raster:
            (pen := QPen(pen)).setCosmetic(True)
            stamp = renderSymbol(self.symbol, self.size, pen, QBrush(self.colour), dpr=frame.sharpness)
            middle = QPointF(stamp.width(), stamp.height()) / (2 * frame.sharpness)
            for place in places:
                painter.drawImage(place - middle, stamp)
            return
        outline = QTransform.fromScale(self.size, self.size).map(Symbols[self.symbol])
        painter.setPen(pen)
        painter.setBrush(self.colour)
        for place in places:
            painter.drawPath(outline.translated(place))


class Patch(NamedTuple):
    """Rings of points × 2. One inside another is a hole."""

    rings: Sequence[np.ndarray]
    colour: QColor
    outline: QColor | None = None

    def paint(self, frame: Frame) -> None:
        path = QPainterPath()
        for ring in filter(len, self.rings):
            path.addPolygon(frame.polygon(*ring.T))
            path.closeSubpath()
        frame.painter.setPen(_pen(self.outline))
        frame.painter.setBrush(self.colour)
        frame.painter.drawPath(path)


class Boxes(NamedTuple):
    corners: np.ndarray  # rows of x0, y0, x1, y1
    colour: QColor

    def paint(self, frame: Frame) -> None:
        for x0, y0, x1, y1 in self.corners.tolist():
            box = frame.to_pixels.mapRect(QRectF(x0, y0, x1 - x0, y1 - y0))
            frame.painter.fillRect(box & frame.view, self.colour)


class Ruling(NamedTuple):
    """A dashed line across the view, through whichever of x and y is not NaN."""

    x: float
    y: float
    colour: QColor
    width: float

    def paint(self, frame: Frame) -> None:
        view, (x, y) = frame.view, frame.pixels(self.x, self.y)
        frame.painter.setPen(_pen(self.colour, self.width, dashed=True))
        if view.left() <= x <= view.right():
            frame.painter.drawLine(QLineF(x, view.top(), x, view.bottom()))
        if view.top() <= y <= view.bottom():
            frame.painter.drawLine(QLineF(view.left(), y, view.right(), y))


class Cells(NamedTuple):
    colours: np.ndarray  # [row, column, RGBA], from the lowest y up
    extent: QRectF

    def paint(self, frame: Frame) -> None:
        data = np.ascontiguousarray(self.colours[::-1])
        image = QImage(data.data, data.shape[1], data.shape[0], QImage.Format.Format_RGBA8888)
        frame.painter.drawImage(frame.to_pixels.mapRect(self.extent), image.copy())  # a PDF keeps it till its end


class Sketch(QGraphicsRectItem):
    """Fills a view box, and paints shapes in it from first to last."""

    def __init__(self, box: Any, height: float) -> None:
        super().__init__(box.rect(), box)
        self._box = box
        self.shapes: Sequence[Shape] = ()
        self.setZValue(height)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        box.sigResized.connect(self._resized)

    def _resized(self) -> None:
        self.setRect(self._box.rect())

    def paint(self, painter: QPainter, *_options: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        frame = Frame(painter, self._box.childGroup.transform(), self.rect())
        for shape in self.shapes:
            shape.paint(frame)
