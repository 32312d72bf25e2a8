"""The answer at the top of a panel: a verdict in words and a few large figures."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from workbench.gui import theme
from workbench.studies.core import BaseResult

_GAP = 22


def headline(result: BaseResult) -> dict[str, tuple[str, str]]:
    """By key, the label and the text of each headline value that has one."""
    scalars = result.headline().items()
    return {key: (scalar.label, str(scalar)) for key, scalar in scalars if scalar.value is not None}


class Figures(QWidget):
    """Painted rather than laid out, since the numbers change with every move of a slider."""

    def __init__(self) -> None:
        super().__init__()
        self.values: list[tuple[str, str]] = []
        self._dimmed = False
        self._theme = theme.current()
        self.setFixedHeight(self._theme.px(42))
        self.setAccessibleName("Main results")

    def show_values(self, values: list[tuple[str, str]], dimmed: bool) -> None:
        if (values, dimmed) != (self.values, self._dimmed):
            self.values, self._dimmed = values, dimmed
            self.setAccessibleDescription("; ".join(f"{label}: {text}" for label, text in values))
            self.update()

    def _widths(self, size: float) -> list[int]:
        small, large = QFontMetrics(self._theme.font(11)), QFontMetrics(self._theme.font(size, bold=True))
        return [
            max(small.horizontalAdvance(label), large.horizontalAdvance(text)) + _GAP for label, text in self.values
        ]

    def paintEvent(self, _event: QPaintEvent) -> None:
        if not self.values:
            return
        for size in (21, 18, 15):
            if sum(widths := self._widths(size)) <= self.width():
                break
        top, x = self._theme.px(15), 0
        even = min(self.width() // len(widths), self._theme.px(190))  # equal columns keep still while digits change
        with QPainter(self) as painter:
            for (label, text), needed in zip(self.values, widths, strict=True):
                if x and x + needed - _GAP > self.width():
                    break
                painter.setFont(self._theme.font(11))
                painter.setPen(self._theme.colour("muted"))
                painter.drawText(QRect(x, 0, needed, top), Qt.AlignmentFlag.AlignVCenter, label)
                painter.setFont(self._theme.font(size, bold=True))
                painter.setPen(self._theme.colour("muted", 150) if self._dimmed else self._theme.colour("ink"))
                painter.drawText(QRect(x, top, needed, self.height() - top), Qt.AlignmentFlag.AlignVCenter, text)
                x += even if max(widths) <= even else needed
