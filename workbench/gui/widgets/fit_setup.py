"""Sets up a fit: opens or pastes a table, corrects how its columns are matched, and ticks the free parameters."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from workbench.errors import InputError
from workbench.formats import emtg, reader
from workbench.formats.reader.headers import names_column
from workbench.gui import theme
from workbench.gui.widgets import fields, layouts, plain_text
from workbench.studies.thrusters import column_matching
from workbench.studies.thrusters.thruster_fit import measurements, profiles
from workbench.studies.thrusters.thruster_fit.inputs import Inputs
from workbench.studies.thrusters.tunable import Tunable

_MOST_COLUMNS = 60
_AFRESH = dict.fromkeys(("columns", "table_number", "leave_out", "campaign"))  # corrections hold for one table
_SPANS = {"1": "1σ", "1.96": "95 %", "2": "2σ", "3": "3σ"}

Edit = Callable[[Mapping[str, Any]], None]


@dataclass(frozen=True)
class Ticks:
    options: Mapping[str, str]
    ticked: Sequence[str]
    edit: Edit


@dataclass(frozen=True)
class Setup:
    inputs: Inputs
    ticks: Ticks
    folder: Path


def ticks_for(tunable: Tunable, ticked: Sequence[str], edit: Edit) -> Ticks:
    return Ticks({key: number.label for key, number in tunable.offered.items()}, ticked, edit)


class TickList(QListWidget):
    """Edits the input `free`."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Free parameters")
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self._ticks: Ticks | None = None
        self.itemChanged.connect(self._toggled)

    def show_content(self, ticks: Ticks) -> None:
        before, self._ticks = self._ticks, ticks
        with QSignalBlocker(self):
            if before is None or before.options != ticks.options:
                self.clear()
                for key, label in ticks.options.items():
                    QListWidgetItem(label, self).setToolTip(plain_text.tooltip(key))
            for row, key in enumerate(ticks.options):
                self.item(row).setCheckState(Qt.CheckState.Checked if key in ticks.ticked else Qt.CheckState.Unchecked)

    def _toggled(self) -> None:
        assert self._ticks is not None
        rows = enumerate(self._ticks.options)
        self._ticks.edit({"free": [key for row, key in rows if self.item(row).checkState() == Qt.CheckState.Checked]})


def _targets(found: reader.Survey, measured: Mapping[str, str]) -> dict[str, str]:
    targets = {reader.IGNORE: "Not used"}
    for key, quantity in found.quantities.items():
        targets[key] = quantity.label if key in measured or quantity.text else f"Setting: {quantity.label.lower()}"
        if key in measured:
            targets[key + reader.SIGMA] = f"{quantity.label}: uncertainty"
            targets[key + reader.RELATIVE] = f"{quantity.label}: relative error"
    return targets


class FitSetup(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._setup: Setup | None = None
        self._source: object = None
        self.open_button, self.paste_button = QPushButton("Open…"), QPushButton("Paste")
        self.open_button.clicked.connect(self._open)
        self.paste_button.clicked.connect(self._paste)
        paste = QShortcut(QKeySequence.StandardKey.Paste, self, self._paste)
        paste.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.status = theme.label(colour="muted", wrap=True)
        self.table = QTableWidget(0, 5)
        self.table.setShowGrid(False)
        self.table.setTabKeyNavigation(False)
        self.table.setAccessibleName("Columns of the table")
        self.table.setHorizontalHeaderLabels(["Column", "First value", "Read as", "Unit", "Spans"])
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.table.setWordWrap(False)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(theme.current().px(26))
        for column, width in ((1, 76), (3, 56)):
            self.table.horizontalHeader().setSectionResizeMode(column - 1, QHeaderView.ResizeMode.Stretch)
            self.table.setColumnWidth(column, theme.current().px(width))
        self.table.setColumnWidth(4, theme.current().px(64))
        self.tables = fields.combo_box("Table to read")
        self.tables.activated.connect(self._table_picked)
        self.tables.hide()
        self.notes = QPlainTextEdit(readOnly=True)
        self.notes.setAccessibleName("Left out and assumed")
        self.notes.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.notes.setTabChangesFocus(True)
        self.leave_out = QLineEdit(placeholderText="such as 4, 7-9")
        self.leave_out.setAccessibleName("Leave out rows")
        self.leave_out.editingFinished.connect(self._rows_typed)
        self.ticks = TickList()
        self._lay_out()

    def _lay_out(self) -> None:
        top = layouts.row(
            self.open_button, self.paste_button, (self.status, 1), theme.label("Leave out rows"), self.leave_out
        )
        self.leave_out.setFixedWidth(theme.current().px(100))
        left = layouts.column(
            top, self.tables, (self.table, 2), theme.label("Left out and assumed", bold=True), (self.notes, 1)
        )
        right = layouts.column(theme.label("Free parameters", bold=True), self.ticks)
        layouts.row((left, 3), (right, 1), on=self, margins=(4, 0, 4, 4))

    def show_content(self, setup: Setup) -> None:
        self._setup, inputs = setup, setup.inputs
        self.ticks.show_content(setup.ticks)
        source = (inputs, _stamp(inputs.data))
        if source != self._source:
            self._source = source
            self._show_columns(inputs)

    def _show_notes(self, inputs: Inputs, surveyed: measurements.Surveyed) -> None:
        """From the first rows alone, and without a fit."""
        tables = {str(number): f"Table {number}: {place}" for number, place in enumerate(surveyed.found.tables, 1)}
        fields.fill_combo(self.tables, {"0": "The table that fits best"} | tables, str(inputs.table_number or 0))
        self.tables.setVisible(bool(tables))
        try:
            data = measurements.read_measurements(inputs, surveyed)
            notes = [*data.findings.warnings, *data.assumptions]
        except InputError as error:
            notes = [*surveyed.found.warnings, error.problem]
        if len(surveyed.found.sheet_rows) >= reader.GLANCE_ROWS:
            notes.append(f"This is from the first {reader.GLANCE_ROWS} rows. The fit's warnings cover all.")
        self.notes.setPlainText("\n".join(f"• {note}" for note in notes) or "Nothing.")

    def _show_columns(self, inputs: Inputs) -> None:
        self.table.setRowCount(0)
        self.notes.clear()
        self.leave_out.setText(inputs.leave_out)
        if not inputs.data and not inputs.table.strip():
            self.status.setText("A CSV or xlsx file, or cells copied with their headers.")
            self.tables.hide()
            return
        try:
            surveyed = measurements.survey(inputs, glance=True)
        except InputError as error:
            self.status.setText(error.problem)
            return
        found = surveyed.found
        self.status.setText(found.origin or "Pasted table")
        self._show_notes(inputs, surveyed)
        targets = _targets(found, profiles.PROFILES[inputs.thruster.kind.name].measured)
        first = next((row.cells for row in found.rows if not row.is_comment), [])
        shown = [column for column in found.columns if column.key or column.index < _MOST_COLUMNS]
        self.table.setRowCount(len(shown))
        for row, column in enumerate(shown):
            unique = (
                column.header and sum(other.header.lower() == column.header.lower() for other in found.columns) == 1
            )
            name = column.header if unique and not column.header.isdecimal() else str(column.index + 1)
            box, unit = fields.combo_box(f"Quantity in {column}"), QLineEdit(column.unit or "", frame=False)
            fields.fill_combo(box, targets, column.target if column.target in targets else reader.IGNORE)
            box.activated.connect(partial(self._picked, column, name, box))
            unit.setAccessibleName(f"Unit of {column}")
            unit.setEnabled(bool(column.key))
            unit.editingFinished.connect(partial(self._unit_typed, column, name, unit))
            header = QTableWidgetItem(("⚠ " if column.problem else "") + (column.header or f"Column {name}"))
            header.setToolTip(plain_text.tooltip(column.header, column.problem))
            self.table.setItem(row, 0, header)
            self.table.setItem(row, 1, QTableWidgetItem(str(first[column.index]) if column.index < len(first) else ""))
            self.table.setCellWidget(row, 2, box)
            self.table.setCellWidget(row, 3, unit)
            if column.role:
                spans, present = fields.combo_box(f"Standard deviations in {column}"), f"{column.sigmas or 1:g}"
                fields.fill_combo(spans, {present: f"{present}σ"} | _SPANS, present)
                spans.activated.connect(partial(self._spans_picked, column, name, spans))
                self.table.setCellWidget(row, 4, spans)
        self.table.setColumnHidden(4, not any(column.role for column in shown))

    def _picked(self, column: reader.Column, name: str, box: QComboBox, _index: int) -> None:
        self._correct(column, name, box.currentData(), "")

    def _unit_typed(self, column: reader.Column, name: str, unit: QLineEdit) -> None:
        if unit.isModified():
            unit.setModified(False)
            self._correct(column, name, column.target, unit.text().strip(), column.sigmas)

    def _spans_picked(self, column: reader.Column, name: str, box: QComboBox, _index: int) -> None:
        self._correct(column, name, column.target, column.unit or "", float(box.currentData()))

    def _table_picked(self) -> None:
        QTimer.singleShot(0, self, partial(self._edit, {"table_number": int(self.tables.currentData()) or None}))

    def _rows_typed(self) -> None:
        if self.leave_out.isModified():
            self.leave_out.setModified(False)
            try:
                column_matching.RowNumbers.parse(self.leave_out.text())
            except InputError as error:
                self.notes.setPlainText(error.problem)
                self._source = None
            else:
                self._edit({"leave_out": self.leave_out.text().strip() or None})

    def _correct(self, column: reader.Column, name: str, target: str, unit: str, sigmas: float | None = None) -> None:
        assert self._setup is not None
        others = [
            {"column": match.column, "quantity": match.target, "unit": match.unit, "sigmas": match.sigmas}
            for match in column_matching.matches(self._setup.inputs.columns)
            if not names_column(match, column) and (match.target != target or target == reader.IGNORE)
        ]
        rows = [*others, {"column": name, "quantity": target, "unit": unit, "sigmas": sigmas}]
        # The edit rebuilds the table, so it waits until the widget that asked for it has finished its event.
        QTimer.singleShot(
            0, self, partial(self._edit, {"columns": [{k: v for k, v in row.items() if v} for row in rows]})
        )

    def _edit(self, values: Mapping[str, Any]) -> None:
        assert self._setup is not None
        self._setup.ticks.edit(values)

    def _open(self) -> None:
        assert self._setup is not None
        if path := fields.choose_file(
            self, "Open measurements", self._setup.folder, f"{reader.PATTERNS} {emtg.PATTERN}"
        ):
            self._edit({"data": path, "table": None} | _AFRESH)

    def _paste(self) -> None:
        text = QApplication.clipboard().text()
        if not text.strip():
            self.status.setText("The clipboard holds no text. Copy the cells with their headers first.")
        elif len(text) > 1e6:
            self.status.setText("That is too long to keep in the project. Save it as a file, and open that.")
        else:
            self._edit({"data": None, "table": text} | _AFRESH)


def _stamp(path: str) -> int:
    try:
        return Path(path).stat().st_mtime_ns if path else 0
    except OSError:
        return 0
