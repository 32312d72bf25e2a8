"""pyqtgraph items that are cheap to draw again, and the pool from which a plot takes them."""

from collections import defaultdict
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

_MANY_POINTS = 1500  # beyond this, Qt strokes a wide smooth path too slowly


class _Reused:
    """Claims the whole view. pyqtgraph's exact bounds took a third of a redraw, and the plot finds its range itself."""

    view: QRectF
    _content: Any = None

    def boundingRect(self) -> QRectF:
        return self.view

    def is_news(self, x: np.ndarray, y: np.ndarray, *style: Any) -> bool:
        before, self._content = self._content, (x.tobytes(), y.tobytes(), style)
        return bool(before != self._content)


class Curve(_Reused, pg.PlotCurveItem):
    def draw(self, x: np.ndarray, y: np.ndarray, colour: QColor, width: float, dashed: bool = False) -> None:
        if self.is_news(x, y, colour, width, dashed):
            self._width = width
            pen = pg.mkPen(colour, width=width, style=Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
            self.setSegmentedLineMode("on" if len(x) > _MANY_POINTS and not dashed else "off")
            smooth = width <= 1 or len(x) < 4 * _MANY_POINTS
            self.setData(x, y, pen=pen, connect="all" if np.isfinite(x + y).all() else "finite", antialias=smooth)

    def paint(self, painter: QPainter, *options: Any) -> None:
        if self._content is not None:  # the pen counts in the device's pixels, which may be half a screen pixel
            self.opts["pen"].setWidthF(self._width * painter.device().devicePixelRatioF())
        super().paint(painter, *options)


class Dots(_Reused, pg.ScatterPlotItem):
    def draw(self, x: np.ndarray, y: np.ndarray, symbol: str, size: float, colour: QColor, rim: QColor | None) -> None:
        if self.is_news(x, y, symbol, size, colour, rim):
            seen = np.isfinite(x + y)
            self.setData(x[seen], y[seen], symbol=symbol, size=size, brush=colour, pen=pg.mkPen(rim))


class ItemPool:
    def __init__(self, box: Any) -> None:
        self._box = box
        self._items: dict[type, list[Any]] = defaultdict(list)
        self._used: dict[type, int] = defaultdict(int)
        box.sigRangeChanged.connect(self._follow_view)

    def _follow_view(self) -> None:
        view = self._box.viewRect()
        for item in (*self._items[Curve], *self._items[Dots]):
            item.prepareGeometryChange()
            item.view = view

    def take(self, kind: type) -> Any:
        """The next item of a kind, above those taken before."""
        items, index = self._items[kind], self._used[kind]
        if index == len(items):
            items.append(kind(x0=[], x1=[], y0=[], y1=[]) if kind is pg.BarGraphItem else kind())
            if isinstance(items[-1], _Reused):
                items[-1].view = self._box.viewRect()
            self._box.addItem(items[-1], ignoreBounds=True)
        self._used[kind] += 1
        item, height = items[index], sum(self._used.values())
        if item.zValue() != height:
            item.setZValue(height)
        item.setVisible(True)
        return item

    def finish(self) -> None:
        """Hide what this drawing did not take."""
        for kind, items in self._items.items():
            for item in items[self._used[kind] :]:
                item.setVisible(False)
        self._used.clear()
