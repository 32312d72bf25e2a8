"""The facilitator's view: the participants' files of one folder, ranked in a table and a plot."""

import logging
import queue
import threading
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QCheckBox, QDialog, QPushButton, QWidget

from workbench.errors import Cancelled, InputError
from workbench.formats.units import readable
from workbench.gui import theme
from workbench.gui.figures import Axis, Bars, Layer, Plot, TableFigure
from workbench.gui.panels.bars import named_rows
from workbench.gui.widgets import fields, layouts
from workbench.gui.widgets.plot import PlotCard
from workbench.gui.widgets.table import TableCard
from workbench.jobs import participants
from workbench.jobs.batch import threaded
from workbench.studies.core import Tone
from workbench.studies.core.status import SIGNS

_News = queue.SimpleQueue[participants.Comparison | InputError | str]
_log = logging.getLogger(__name__)


def ranking_plot(comparison: participants.Comparison) -> Plot:
    ranked = [(each, each.number) for each in comparison.participants if each.number is not None]
    positions, names = named_rows([each.name for each, _ in ranked] or [""])
    layers: list[Layer] = []
    for status, sign in SIGNS.items():
        if own := [
            (at, number) for at, (each, number) in zip(positions, ranked, strict=False) if each.status == status
        ]:
            places, numbers = zip(*own, strict=True)
            labels = [f"{sign} {readable(number)}" for number in numbers]
            layers.append(Bars(places, numbers, f"{sign} {status}", status, labels=labels, horizontal=True))
    low, high = (extreme([0, *(number for _, number in ranked)]) for extreme in (min, max))
    quantity = comparison.quantity
    axis = Axis(quantity.label, quantity.unit, limits=(low, high + 0.2 * (high - low) or 1))
    return Plot(f"By {comparison.ranked_by}", axis, names, layers)


def _compare(folder: Path, rank_by: str, highest_first: bool, stop: threading.Event, news: _News) -> None:
    """In a thread of its own."""
    try:
        with threaded() as progress:
            watched = replace(progress, stop=stop, on_report=lambda _fraction, name: news.put(f"Computing: {name}"))
            news.put(participants.compare(folder, rank_by, highest_first, watched))
    except Cancelled:
        pass
    except InputError as error:
        news.put(error)
    except Exception as error:
        _log.exception("The participants could not be compared")
        news.put(InputError(f"The comparison failed with {type(error).__name__}: {error}."))


class ParticipantsDialog(QDialog):
    def __init__(self, parent: QWidget, folder: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Participants in {folder.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1300, 700)
        self.comparison: participants.Comparison | None = None
        self._folder, self._stop, self._news = folder, threading.Event(), _News()
        self.rank_by, self.highest = fields.combo_box("Rank by"), QCheckBox("Highest first")
        again = QPushButton("Read the folder again")
        for changed in (self.rank_by.activated, self.highest.clicked, again.clicked):
            changed.connect(self.start)
        self.summary, self.table, self.plot = theme.label(wrap=True), TableCard(), PlotCard()
        controls = layouts.row(theme.label("Rank by"), (self.rank_by, 1), self.highest, again, (self.summary, 2))
        figures = layouts.row((self.table, 2), (self.plot, 1))
        layouts.column(controls, (figures, 1), on=self)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._collect)
        self.start()

    def start(self) -> None:
        self._stop.set()
        self._stop, self._news, self.comparison = threading.Event(), _News(), None
        choice = self._folder, self.rank_by.currentData() or "", self.highest.isChecked()
        threading.Thread(None, _compare, "workbench-compare", (*choice, self._stop, self._news), daemon=True).start()
        self._timer.start()

    def _collect(self) -> None:
        while not self._news.empty():
            if isinstance(news := self._news.get(), participants.Comparison):
                self._show(news)
            else:
                self.summary.setText(str(news))
            if not isinstance(news, str):
                self._timer.stop()

    def _show(self, comparison: participants.Comparison) -> None:
        self.comparison, everyone = comparison, comparison.participants
        fields.fill_combo(self.rank_by, comparison.choices, comparison.ranked_by)
        tones: list[Tone] = ["bad" if each.problem else "neutral" for each in everyone]
        self.table.show_figure(
            TableFigure("Steps, results, and the inputs that differ", comparison.table(), tones=tones)
        )
        self.plot.show_figure(ranking_plot(comparison))
        troubled = [each.file for each in everyone if each.problem]
        listed = f" With a problem (see the last column): {', '.join(troubled[:3])}{', …' * (len(troubled) > 3)}"
        self.summary.setText(f"{len(everyone)} files." + listed * bool(troubled))

    def done(self, result: int) -> None:
        self._stop.set()
        self._timer.stop()
        super().done(result)
