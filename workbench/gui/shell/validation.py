"""The dialog that recomputes the published and reference values."""

import queue
import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QPushButton, QTabWidget, QWidget

from workbench.errors import Cancelled
from workbench.gui import theme
from workbench.gui.figures import Area, Axis, Layer, Line, Plot, Points, TableFigure
from workbench.gui.widgets import layouts
from workbench.gui.widgets.plot import PlotCard
from workbench.gui.widgets.table import TableCard
from workbench.jobs.batch import threaded
from workbench.studies.core import Tone
from workbench.validation import page, sources, suite
from workbench.validation.check import Comparison

_WIDTHS = (120, 205, 285, 85, 100, 235, 195)  # so that the status is in sight
_SYMBOLS: tuple[Literal["o", "s", "t"], ...] = ("o", "s", "t")
_TONES: dict[str, Tone] = {"agrees": "good", "not reproduced": "caution", "fails": "bad"}


def _against_real(title: str, axis: Axis, series: dict[str, list[Comparison]]) -> Plot:
    ends = np.array(axis.limits)
    layers: list[Layer] = [
        Area.between(ends, 0.85 * ends, 1.15 * ends, "Within 15 %", "muted"),
        Line(ends, ends, colour="muted", thin=True),
    ]
    for colour, (name, found) in enumerate(series.items()):
        real, ours = (np.array([getattr(check, key) for check in found], float) for key in ("published", "ours"))
        layers.append(
            Points(real, ours, name, colour, symbol=_SYMBOLS[colour], size=8, tips=[c.quantity for c in found])
        )
    return Plot(
        title, replace(axis, label=f"Real {axis.label}"), replace(axis, label=f"Predicted {axis.label}"), layers
    )


def predicted_against_real(checks: Sequence[Comparison]) -> tuple[Plot, Plot]:
    def of(source: str) -> list[Comparison]:
        return [check for check in checks if check.source.startswith(source) and check.ours]

    lives = {
        "Spheres": of(f"{sources.RE_ENTRIES}, sphere"),
        "1U CubeSats": of(f"{sources.RE_ENTRIES}, 1U"),
        "PFS-2, at the Moon": of(sources.PFS_2),
    }
    return (
        _against_real("Life in orbit", Axis("life", "days", log=True, limits=(20, 12_000)), lives),
        _against_real(
            "Thrust, unfitted",
            Axis("thrust", "mN", log=True, limits=(1.5, 400)),
            {"Hall thrusters, by makers' figures": of(sources.HALL)},
        ),
    )


def _validate(full: bool, stop: threading.Event, found: "queue.SimpleQueue[Comparison | None]") -> None:
    try:
        with threaded() as progress:
            for check in suite.run_checks(full, replace(progress, stop=stop)):
                found.put(check)
    except Cancelled:
        pass
    finally:
        found.put(None)


class ValidationDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Validation")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1300, 680)
        self.checks: list[Comparison] = []
        self._stop = threading.Event()
        self._found: queue.SimpleQueue[Comparison | None] = queue.SimpleQueue()
        self.table_figure, self.summary = TableCard(), theme.label()
        self.overview, self.plots, self.detail = TableCard(), (PlotCard(), PlotCard()), theme.label(wrap=True)
        self.tabs = QTabWidget()
        self.tabs.addTab(self._summary_page(), "Summary")
        self.tabs.addTab(self._figures_page(), "Every figure")
        self.full_button, close = QPushButton("Full run (takes minutes)"), QPushButton("Close")
        self.full_button.clicked.connect(lambda: self.start(full=True))
        close.clicked.connect(self.reject)
        row = layouts.row((self.summary, 1), self.full_button, close)
        layouts.column((self.tabs, 1), row, on=self)
        self._timer = QTimer(self, interval=200)
        self._timer.timeout.connect(self._collect)
        self.start(full=False)

    def _summary_page(self) -> QWidget:
        legend = theme.label("\n".join(page.legend()))
        widget, plots = QWidget(), layouts.row(*self.plots)
        self.overview.setFixedHeight(theme.current().px(180))
        layouts.column(self.overview, legend, (plots, 1), on=widget)
        return widget

    def _figures_page(self) -> QWidget:
        widget = QWidget()
        layouts.column((self.table_figure, 1), self.detail, on=widget)
        return widget

    def _explain(self, row: int) -> None:
        self.detail.setText(page.in_words(self.checks[row]))

    def start(self, full: bool) -> None:
        self.checks = []
        self.full_button.setEnabled(False)
        self.summary.setText("Computing…")
        self.detail.setText("Click a row to read it in full.")
        threading.Thread(None, _validate, "workbench-validate", (full, self._stop, self._found), daemon=True).start()
        self._timer.start()

    def _collect(self) -> None:
        if self._found.empty():
            return
        while not self._found.empty():
            if (check := self._found.get()) is None:
                self._timer.stop()
            else:
                self.checks.append(check)
        self.checks = suite.in_order(self.checks)
        tones = [_TONES.get(check.status, "neutral") for check in self.checks]
        self.table_figure.show_figure(
            TableFigure(
                "Published and reference figures beside ours",
                page.as_table(self.checks),
                tones=tones,
                on_pick=self._explain,
            )
        )
        self.overview.show_figure(TableFigure("The strongest evidence first", suite.summary(self.checks)))
        self.overview.table.resizeColumnToContents(0)
        for column, width in enumerate(_WIDTHS):
            self.table_figure.table.setColumnWidth(column, theme.current().px(width))
        for card, plot in zip(self.plots, predicted_against_real(self.checks), strict=True):
            card.show_figure(plot)
        self.summary.setText("Computing… " * self._timer.isActive() + suite.tally(self.checks))
        self.full_button.setEnabled(not self._timer.isActive())

    def done(self, result: int) -> None:
        self._stop.set()
        self._timer.stop()
        super().done(result)
