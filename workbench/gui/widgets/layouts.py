"""Rows and columns of widgets, each written as one expression."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QScrollArea, QWidget

# A pair gives the item's share of the spare room, and None is empty room that stretches.
Item = QWidget | QBoxLayout | tuple[QWidget | QBoxLayout, int] | None


def _box(
    direction: QBoxLayout.Direction,
    *items: Item,
    on: QWidget | None = None,
    margins: tuple[int, ...] = (),
    spacing: int = -1,
) -> QBoxLayout:
    """`on` is the widget that it fills. Margins (left, top, right, bottom) and spacing are the style's if left out."""
    box = QBoxLayout(direction, on)
    box.setSpacing(spacing)
    if margins:
        box.setContentsMargins(*margins)
    for item, stretch in (each if isinstance(each, tuple) else (each, 0) for each in items):
        if item is None:
            box.addStretch()
        elif isinstance(item, QWidget):
            box.addWidget(item, stretch)
        else:
            box.addLayout(item, stretch)
    return box


row = partial(_box, QBoxLayout.Direction.LeftToRight)
column = partial(_box, QBoxLayout.Direction.TopToBottom)


def scrolling(content: QWidget) -> QScrollArea:
    """Scrolls up and down only, and has no frame."""
    area = QScrollArea(widgetResizable=True)
    area.setWidget(content)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return area
