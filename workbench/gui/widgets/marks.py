"""The small texts inside a plot, placed so that they do not cover each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from workbench.gui import theme

Side = Literal["centre", "beside", "above", "right"]
# Where the middle of the text may go, in halves of its own size from the point, best first.
_OFFSETS: dict[Side, Sequence[tuple[int, int]]] = {
    "centre": [(0, 0)],
    "beside": [(1, -1), (1, 1), (-1, -1), (-1, 1), (0, -1), (0, 1)],
    "above": [(0, -1), (0, 1)],
    "right": [(1, 0), (-1, 0)],
}
_GAP = 4


@dataclass(frozen=True)
class Mark:
    text: str
    places: Sequence[tuple[float, float]]  # in the plot's coordinates, best first; NaN stands for the view's edge
    colour: QColor
    side: Side = "centre"


class Marks(pg.GraphicsObject):
    """One item for all texts, drawn in pixels. A text that finds no free place is left out."""

    def __init__(self, box: Any) -> None:
        super().__init__()
        self._box, self._theme = box, theme.current()
        self._font = self._theme.font(10.5)
        self._marks: Sequence[Mark] = ()
        self.setParentItem(box)
        self.setZValue(1000)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        box.sigResized.connect(self._resized)

    def _resized(self) -> None:
        self.prepareGeometryChange()

    def set_marks(self, marks: Sequence[Mark]) -> None:
        self._marks = marks
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(self._box.rect())

    def _free_place(self, mark: Mark, width: float, height: float, taken: list[QRectF]) -> QRectF | None:
        to_pixels, view = self._box.childGroup.transform(), self.boundingRect()
        for x, y in mark.places:
            point = to_pixels.map(QPointF(0 if x != x else x, 0 if y != y else y))
            at_x, at_y = view.right() if x != x else point.x(), view.top() if y != y else point.y()
            for right, down in _OFFSETS[mark.side]:
                left = at_x + right * (width / 2 + _GAP) - width / 2
                place = QRectF(left, at_y + down * (height / 2 + _GAP) - height / 2, width, height)
                if view.contains(place) and not any(map(place.intersects, taken)):
                    return place
        return None

    def paint(self, painter: QPainter, *_options: Any) -> None:
        metrics, ground = QFontMetricsF(self._font), self._theme.colour("paper", 205)
        painter.setFont(self._font)
        taken: list[QRectF] = []
        for mark in self._marks:
            size = metrics.size(0, mark.text)
            if (place := self._free_place(mark, size.width() + 4, size.height(), taken)) is not None:
                taken.append(place)
                painter.fillRect(place, ground)
                painter.setPen(mark.colour)
                painter.drawText(place, Qt.AlignmentFlag.AlignCenter, mark.text)
