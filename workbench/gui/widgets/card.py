"""The frame of every figure: its title, its legend, and its menu of exports."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QFontMetrics, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QMenu, QVBoxLayout, QWidget

from workbench.gui import theme
from workbench.gui.figures import Note

_MARGIN = 6
_LEGEND_ROWS = 4


@dataclass(frozen=True)
class Key:
    """An entry of the legend. Its shape is "line", "dashed", "patch" or the symbol of a point."""

    name: str
    shape: str
    colour: QColor


class Card(QWidget):
    """Subclasses put their body in `self.body` and override `show_figure`."""

    def __init__(self) -> None:
        super().__init__()
        self.theme = theme.current()
        self.title = ""
        self.dragging = False  # whether the figure follows a slider or a handle just now
        self.readout = ""  # stands in for the title while the pointer is over a value
        self._keys: Sequence[Key] = ()
        self._places: list[QRect] = []
        self._row = self.theme.px(16)
        self._small, self._bold = self.theme.font(11), self.theme.font(12, bold=True)
        self.body = QVBoxLayout(self)
        self.setMinimumSize(120, 90)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._arrange()

    def show_figure(self, figure: Any) -> None:
        raise NotImplementedError

    def add_actions(self, menu: QMenu) -> None:
        """Add the ways in which this figure can be taken away."""

    def set_heading(self, title: str, keys: Sequence[Key] = ()) -> None:
        if (title, keys) != (self.title, self._keys):
            self.title, self._keys = title, keys
            self.setAccessibleName(title)
            self._arrange()
            self.update()

    def set_readout(self, text: str) -> None:
        if text != self.readout:
            self.readout = text
            self.update(0, 0, self.width(), self._row + _MARGIN)

    def _arrange(self) -> None:
        metrics, swatch = QFontMetrics(self._small), self.theme.px(20)
        x, row, self._places = _MARGIN, 1, []
        for key in self._keys:
            width = swatch + metrics.horizontalAdvance(key.name) + 10
            if x > _MARGIN and x + width > self.width():
                x, row = _MARGIN, row + 1
            if row > _LEGEND_ROWS:
                break
            self._places.append(QRect(x, 4 + row * self._row, width, self._row))
            x += width
        self.body.setContentsMargins(2, (self._places[-1].bottom() if self._places else self._row + 4) + 2, 2, 2)

    def paint_frame(self, painter: QPainter, heading: str = "") -> None:
        painter.fillRect(self.rect(), self.theme.colour("paper"))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._small if heading else self._bold)
        painter.setPen(self.theme.colour("accent" if heading else "ink"))
        line = QRect(_MARGIN, 3, self.width() - 2 * _MARGIN, self._row)
        text = painter.fontMetrics().elidedText(heading or self.title, Qt.TextElideMode.ElideRight, line.width())
        painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, text)
        painter.setFont(self._small)
        for key, place in zip(self._keys, self._places, strict=False):
            self._paint_swatch(painter, key, QRectF(place.x(), place.y(), self.theme.px(16), place.height()))
            painter.setPen(self.theme.colour("ink"))
            painter.drawText(place.adjusted(self.theme.px(20), 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, key.name)

    def _paint_swatch(self, painter: QPainter, key: Key, box: QRectF) -> None:
        if key.shape == "patch":
            painter.fillRect(box.adjusted(1, 3, -1, -3), key.colour)
        elif key.shape in ("line", "dashed"):
            style = Qt.PenStyle.DotLine if key.shape == "dashed" else Qt.PenStyle.SolidLine
            painter.setPen(QPen(key.colour, self.theme.line_width, style))
            painter.drawLine(QPointF(box.left(), box.center().y()), QPointF(box.right(), box.center().y()))
        else:
            painter.save()
            painter.translate(box.center())
            painter.scale(self.theme.px(10), self.theme.px(10))
            painter.fillPath(Symbols[key.shape], key.colour)
            painter.restore()

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint_frame(painter, self.readout)
            if self.hasFocus():
                painter.setPen(self.theme.colour("accent"))
                painter.drawRect(self.rect())

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._arrange()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.add_actions(menu)
        if not menu.isEmpty():
            menu.popup(event.globalPos())


class NoteCard(Card):
    def __init__(self) -> None:
        super().__init__()
        self._text = theme.label(size=13, colour="muted", wrap=True)
        self._text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._text.setMargin(8)
        self.body.addWidget(self._text)

    def show_figure(self, figure: Note) -> None:
        self.set_heading(figure.title)
        self._text.setText(figure.text)
