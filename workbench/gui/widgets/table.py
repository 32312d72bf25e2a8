"""A table that sorts, filters and copies."""

import re
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractItemView, QApplication, QLineEdit, QMenu, QStyledItemDelegate, QTableView

from workbench.formats.table import Cell, Table
from workbench.gui import theme
from workbench.gui.figures import TableFigure
from workbench.gui.widgets import plain_text, saving
from workbench.gui.widgets.card import Card
from workbench.studies.core.results import Scalar

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
TOP = QModelIndex()
_FILTER_FROM_ROWS = 15
_PADDED = "\u2002{}\u2002"
_RANGE = re.compile(r"[<>~][\d.e+-]+|[\d.e+-]+–[\d.e+-]+")
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def cell_text(cell: Cell) -> str:
    return "" if cell is None else str(Scalar("", "", cell))


def _is_number(cell: Cell) -> bool:
    return Scalar("", "", cell).is_number


def _sort_key(cell: Cell) -> tuple[int, float, str]:
    """Numbers first, among them texts that open with one (such as a range), then words."""
    if isinstance(cell, int | float):
        return 0, float(cell), ""
    try:
        return 0, float(str(cell).lstrip("<>~≤≥≈ ").replace("–", " ").split()[0]), str(cell)
    except (ValueError, IndexError):
        return 1, 0.0, str(cell).casefold()


class _Model(QAbstractTableModel):
    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self.table_figure = TableFigure("", Table([], []))
        self.cells: list[list[Cell]] = []
        self.order: list[int] = []  # the rows in sight
        self.filter = ""
        self._sorted_by, self._descending = -1, False

    def load(self, table_figure: TableFigure) -> None:
        cells = table_figure.table.cells()
        order = [
            row
            for row, line in enumerate(cells)
            if not self.filter or self.filter in " ".join(map(cell_text, line)).casefold()
        ]
        if 0 <= (column := self._sorted_by) < len(table_figure.table.headers):
            order.sort(key=lambda row: _sort_key(cells[row][column]), reverse=self._descending)
            order.sort(key=lambda row: cells[row][column] in (None, ""))
        before, now = (list(each.table.headers) for each in (self.table_figure, table_figure))
        same_shape = len(order) == len(self.order) and before == now
        if not same_shape:
            self.beginResetModel()
        self.table_figure, self.cells, self.order = table_figure, cells, order
        if not same_shape:
            self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by, self._descending = column, order == Qt.SortOrder.DescendingOrder
        self.load(self.table_figure)
        self.layoutChanged.emit()

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.table_figure.table.headers)

    def holds_numbers(self, column: int) -> bool:
        return any(_is_number(row[column]) for row in self.cells[:20])

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return _PADDED.format(self.table_figure.table.headers[section])
        if role == Role.TextAlignmentRole and orientation == Qt.Orientation.Horizontal:
            return _RIGHT if self.holds_numbers(section) else _LEFT
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = self.order[index.row()]
        cell = self.cells[row][index.column()]
        if role == Role.DisplayRole:
            return cell_text(cell)
        if role == Role.TextAlignmentRole and (_is_number(cell) or _RANGE.fullmatch(str(cell))):
            return _RIGHT
        if role == Role.ForegroundRole and self.table_figure.tones and self.table_figure.tones[row] != "neutral":
            return theme.current().colour(self.table_figure.tones[row])
        if role == Role.BackgroundRole and row == self.table_figure.marked:
            return theme.current().colour("accent", 55)
        if role == Role.ToolTipRole and isinstance(cell, str) and len(cell) > 24:
            return plain_text.tooltip(cell)
        return None


class _PaddedCells(QStyledItemDelegate):
    """A number at the right of its column must not run into the words at the left of the next."""

    def displayText(self, value: Any, _locale: Any) -> str:
        return _PADDED.format(value)


class TableCard(Card):
    def __init__(self) -> None:
        super().__init__()
        self._model = _Model(self)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter the table")
        self.filter.textChanged.connect(self._filter)
        self.table = QTableView(showGrid=False, wordWrap=False)
        self.table.setAlternatingRowColors(True)
        self.table.setTabKeyNavigation(False)
        self.table.setModel(self._model)
        self.table.setItemDelegate(_PaddedCells(self.table))
        self.table.setFrameShape(QTableView.Shape.NoFrame)
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.theme.px(21))
        header = self.table.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.setHighlightSections(False)
        self.table.setSortingEnabled(True)
        self.table.clicked.connect(self._pick)
        for keys, action in ((QKeySequence.StandardKey.Copy, self.copy), (Qt.Key.Key_Return, self._pick_current)):
            # PySide ignores a context given to the constructor, and the whole window would lose these keys.
            QShortcut(QKeySequence(keys), self.table, action).setContext(Qt.ShortcutContext.WidgetShortcut)
        self.body.addWidget(self.filter)
        self.body.addWidget(self.table)
        self.setFocusProxy(self.table)

    def show_figure(self, figure: TableFigure) -> None:
        new_columns = list(figure.table.headers) != list(self._model.table_figure.table.headers)
        self.set_heading(figure.title)
        self.table.setAccessibleName(figure.title)
        self.filter.setVisible(len(figure.table.rows) >= _FILTER_FROM_ROWS or bool(self._model.filter))
        self._model.load(figure)
        self.table.viewport().update()
        self.table.horizontalHeader().setStretchLastSection(not self._model.holds_numbers(-1))
        metrics = self.table.fontMetrics()
        for column, header in enumerate(figure.table.headers):
            longest = max((cell_text(row[column]) for row in self._model.cells[:200]), key=len, default="")
            most = 4000 if column == len(figure.table.headers) - 1 else self.theme.px(330)
            width = min(max(metrics.horizontalAdvance(_PADDED.format(text)) for text in (longest, header)) + 12, most)
            if new_columns or width > self.table.columnWidth(column):
                self.table.setColumnWidth(column, width)

    def _filter(self, text: str) -> None:
        self._model.filter = text.strip().casefold()
        self._model.load(self._model.table_figure)
        self.table.viewport().update()

    def _pick(self, index: QModelIndex) -> None:
        if self._model.table_figure.on_pick and index.isValid():
            self._model.table_figure.on_pick(self._model.order[index.row()])

    def _pick_current(self) -> None:
        self._pick(self.table.currentIndex())

    def in_sight(self) -> Table:
        """The table as it is sorted and filtered."""
        return Table(self._model.table_figure.table.headers, [self._model.cells[row] for row in self._model.order])

    def copy(self) -> None:
        """The selected rows, or all, ready to paste into a spreadsheet."""
        table, chosen = self.in_sight(), sorted(index.row() for index in self.table.selectionModel().selectedRows())
        QApplication.clipboard().setText(
            Table(table.headers, [table.rows[row] for row in chosen] or table.rows).as_csv("\t")
        )

    def add_actions(self, menu: QMenu) -> None:
        saving.add_table_actions(menu, self, self.title, self.in_sight)
