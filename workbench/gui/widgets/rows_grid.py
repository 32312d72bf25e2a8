"""A `rows` input as a grid that is edited like a spreadsheet."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHeaderView,
    QMenu,
    QPushButton,
    QStyledItemDelegate,
    QTableView,
    QWidget,
)

from workbench.errors import InputError, located
from workbench.formats import typed
from workbench.formats.table import Table
from workbench.gui import theme
from workbench.gui.widgets import fields, layouts, plain_text, saving
from workbench.gui.widgets.grid_text import Row, pasted, value_of, with_value
from workbench.gui.widgets.table import TOP, Index, Role
from workbench.studies.core import BaseInputs
from workbench.studies.core.declared import Choice, Number, Rows
from workbench.studies.linking.links import is_link


@dataclass(frozen=True)
class GridContent:
    declared: Rows
    held: Sequence[Row]  # as the project has them, with their links
    resolved: Sequence[BaseInputs]  # the same rows with their links followed; empty while that is not known
    store: Callable[[list[Row]], None]
    summary: str = ""
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)  # other headings that a paste may have


class _Model(QAbstractTableModel):
    """Below the rows is an empty one, which becomes a row when it is typed into."""

    typed_in = Signal(int, str, str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.held: list[Row] = []
        self.values: list[Row] = []
        self.declared: dict[str, Any] = {}

    def load(self, content: GridContent, held: Sequence[Row]) -> None:
        row_type = content.declared.row
        resolved = content.resolved if held is content.held and len(content.resolved) == len(held) else ()
        reshaped = len(held) != len(self.held) or not self.declared
        if reshaped:
            self.beginResetModel()
        self.declared, self.held = row_type.declarations(), list(held)
        self.values = [dict(row) for row in resolved] or [row_type.defaults({}) | row for row in held]
        if reshaped:
            self.endResetModel()

    def key(self, index: Index) -> str:
        return list(self.declared)[index.column()]

    def link(self, index: Index) -> str:
        held = self.held[index.row()].get(self.key(index)) if index.row() < len(self.held) else None
        return str(held["link"]) if isinstance(held, dict) and is_link(held) else ""

    def cell(self, index: Index) -> Any:
        """A number, a text, or None."""
        value = self.values[index.row()][self.key(index)] if index.row() < len(self.held) else None
        declared = self.declared[self.key(index)]
        if isinstance(declared, Choice) and isinstance(value, str):
            return declared.options.get(value, value)
        return value if isinstance(value, str | int | float) else None

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.held) + 1

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.declared)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return (str(section + 1) if section < len(self.held) else "+") if role == Role.DisplayRole else None
        declared = list(self.declared.values())[section]
        if role == Role.DisplayRole:
            return f"{declared.label} ({declared.unit})" if getattr(declared, "unit", "") else declared.label
        return plain_text.tooltip(declared.help) if role == Role.ToolTipRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        usual = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return usual if self.link(index) else usual | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DisplayRole, Role.EditRole):
            cell, digits = self.cell(index), 6 if role == Role.DisplayRole else 15
            text = typed.number_text(cell, digits) if isinstance(cell, int | float) else cell or ""
            return f"← {text}" if self.link(index) else text
        if role == Role.TextAlignmentRole and isinstance(self.declared[self.key(index)], Number):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Role.ForegroundRole and self.link(index):
            return theme.current().colour("accent")
        if role == Role.ToolTipRole and self.link(index):
            return plain_text.tooltip(f"Follows {self.link(index)}. Right-click to unlink.")
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if value != self.data(index, Role.EditRole):
            self.typed_in.emit(index.row(), self.key(index), str(value))
        return True


class _Delegate(QStyledItemDelegate):
    """A drop-down list for a choice, and a plain line for all else."""

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        model: Any = index.model()
        declared = model.declared[model.key(index)]
        if not isinstance(declared, Choice):
            return super().createEditor(parent, option, index)
        box = QComboBox(parent)
        fields.fill_combo(box, declared.options, None)
        box.activated.connect(lambda: self.commitData.emit(box))
        return box


class _View(QTableView):
    def __init__(self, commands: Mapping[QKeySequence.StandardKey, Callable[[], None]]) -> None:
        super().__init__()
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self._commands = commands

    def event(self, event: QEvent) -> bool:
        """A spreadsheet's keys go to the grid, not to the window's shortcuts."""
        ours = isinstance(event, QKeyEvent) and (
            event.key() == Qt.Key.Key_F2 or any(map(event.matches, self._commands))
        )
        if ours and event.type() == QEvent.Type.ShortcutOverride:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        command = next((command for keys, command in self._commands.items() if event.matches(keys)), None)
        if command is None:
            super().keyPressEvent(event)
        else:
            command()


class RowsGrid(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._content: GridContent | None = None
        self.model = _Model(self)
        # Queued, so that the editor has closed before a new row resets the model.
        self.model.typed_in.connect(self._typed, Qt.ConnectionType.QueuedConnection)
        keys = QKeySequence.StandardKey
        self.table = _View({keys.Copy: self.copy, keys.Paste: self.paste, keys.Delete: self.clear_cells})
        self.table.setModel(self.model)
        self.table.setItemDelegate(_Delegate(self.table))
        self.table.setFrameShape(QTableView.Shape.NoFrame)
        self.table.verticalHeader().setDefaultSectionSize(theme.current().px(21))
        self.table.horizontalHeader().setHighlightSections(False)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._offer_menu)
        self.summary = theme.label(bold=True, wrap=True)
        self.problem = theme.label(size=11, colour="bad", wrap=True)
        self.problem.hide()
        actions = {"Insert row": self.insert_row, "Remove rows": self.remove_rows, "Paste": self.paste}
        self.buttons = {text: QPushButton(text) for text in actions}
        for text, action in actions.items():
            self.buttons[text].clicked.connect(action)
        foot = layouts.row((self.summary, 1), *self.buttons.values())
        layouts.column((self.table, 1), self.problem, foot, on=self, margins=(4, 0, 4, 2))
        self.setFocusProxy(self.table)

    def show_content(self, content: GridContent) -> None:
        first, self._content = self._content is None, content
        self._load(content, content.held)
        self.summary.setText(content.summary)
        if first:
            self.table.setAccessibleName(content.declared.label)
            for column, declared in enumerate(self.model.declared.values()):
                labels = [
                    *getattr(declared, "options", {}).values(),
                    self.model.headerData(column, Qt.Orientation.Horizontal),
                ]
                self.table.setColumnWidth(column, max(map(self.fontMetrics().horizontalAdvance, labels)) + 18)
            self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def _load(self, content: GridContent, held: Sequence[Row]) -> None:
        row, column = self.table.currentIndex().row(), self.table.currentIndex().column()
        self.model.load(content, held)
        if row >= 0 and not self.table.currentIndex().isValid():
            self.table.setCurrentIndex(self.model.index(min(row, len(held)), column))
        self.table.viewport().update()

    def _change(self, changed: Callable[[GridContent, list[Row]], list[Row]]) -> None:
        """Store the changed rows as one step of undo, or say under the grid why not."""
        content = self._content
        if content is None:
            return
        try:
            rows = changed(content, list(self.model.held))
            if not content.declared.least <= len(rows) <= content.declared.most:
                raise InputError(f"Allowed: {content.declared.least} to {content.declared.most} rows.")
        except InputError as error:
            self.problem.setText(error.problem)
            self.problem.show()
            return
        self.problem.hide()
        if rows != self.model.held:
            self._load(content, rows)
            content.store(rows)

    def _typed(self, row: int, key: str, text: str) -> None:
        def changed(_content: GridContent, rows: list[Row]) -> list[Row]:
            declared = self.model.declared[key]
            with located(f"Row {row + 1}, {declared.label}"):
                value = value_of(text, declared)
            return [*rows[:row], with_value(rows[row] if row < len(rows) else {}, key, value), *rows[row + 1 :]]

        self._change(changed)

    def _selected(self) -> list[QModelIndex]:
        return [index for index in self.table.selectedIndexes() if index.row() < len(self.model.held)]

    def _corner(self) -> tuple[int, int]:
        """The top left of the selection; without one, the empty row."""
        places = [(index.row(), index.column()) for index in self.table.selectedIndexes()]
        return min(places, default=(len(self.model.held), 0))

    def insert_row(self) -> None:
        row = self._corner()[0]
        self._change(lambda _, rows: [*rows[:row], {}, *rows[row:]])
        self.table.setCurrentIndex(self.model.index(row, 0))
        self.table.setFocus()

    def remove_rows(self) -> None:
        chosen = {index.row() for index in self._selected()}
        self._change(lambda _, rows: [row for number, row in enumerate(rows) if number not in chosen])

    def clear_cells(self) -> None:
        def changed(_content: GridContent, rows: list[Row]) -> list[Row]:
            for index in self._selected():
                rows[index.row()] = with_value(rows[index.row()], self.model.key(index), None)
            return rows

        self._change(changed)

    def unlink(self, row: int, column: int) -> None:
        index = self.model.index(row, column)
        value = {self.model.key(index): self.model.cell(index)}
        self._change(lambda _, rows: [*rows[:row], rows[row] | value, *rows[row + 1 :]])

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        self._change(lambda content, rows: pasted(rows, text, content.declared, self._corner(), content.aliases))

    def as_table(self) -> Table:
        columns = range(self.model.columnCount())
        return Table(
            [self.model.headerData(column, Qt.Orientation.Horizontal) for column in columns],
            [
                [self.model.cell(self.model.index(row, column)) for column in columns]
                for row in range(len(self.model.held))
            ],
        )

    def copy(self) -> None:
        """The selected block, or without one the whole table under its headings."""
        table, chosen = self.as_table(), self._selected()
        if chosen:
            rows, columns = sorted({index.row() for index in chosen}), sorted({index.column() for index in chosen})
            first, *others = ([table.rows[row][column] for column in columns] for row in rows)
            table = Table(first, others)
        QApplication.clipboard().setText(table.as_csv("\t"))

    def _offer_menu(self, place: QPoint) -> None:
        menu, index = QMenu(self), self.table.indexAt(place)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if index.isValid() and self.model.link(index) and self.model.cell(index) is not None:
            menu.addAction("Unlink and keep the value", partial(self.unlink, index.row(), index.column()))
        for text, button in self.buttons.items():
            menu.addAction(text, button.click)
        menu.addSeparator()
        saving.add_table_actions(menu, self, self.table.accessibleName(), self.as_table)
        menu.popup(self.table.viewport().mapToGlobal(place))
