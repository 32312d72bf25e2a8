"""The editors with which a decision study picks inputs, results and studies from lists."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from workbench.gui import theme
from workbench.gui.widgets import layouts, plain_text
from workbench.gui.widgets.fields import Field, combo_box, small_button
from workbench.studies.decisions.offers import READY, Lists
from workbench.studies.linking.declared import Address, Addresses, Options


class GroupedList:
    """Fills a combo box with entries under headings."""

    def __init__(self, box: QComboBox) -> None:
        self.box = box
        self._lists: Lists | None = None
        box.setMaxVisibleItems(24)
        box.setStyleSheet("QComboBox { combobox-popup: 0; }")  # a list that scrolls, not one as tall as the screen

    def show(self, lists: Lists, chosen: str | None = None) -> None:
        if lists != self._lists and not self.box.view().isVisible():
            self._lists = lists
            self._fill(lists)
        if not self.box.view().isVisible():
            self.box.setCurrentIndex(-1 if chosen is None else self.box.findData(chosen))

    def _fill(self, lists: Lists) -> None:
        self.box.clear()
        model: Any = self.box.model()
        assert isinstance(model, QStandardItemModel)
        for heading, options in lists.items():
            if heading and options:
                self.box.addItem(heading)
                item = model.item(self.box.count() - 1)
                item.setFlags(Qt.ItemFlag.NoItemFlags)
                item.setFont(theme.current().font(12, bold=True))
            for value, label in options.items():
                self.box.addItem(label, value)
        longest = max((label for options in lists.values() for label in options.values()), key=len, default="")
        self.box.view().setMinimumWidth(min(self.box.fontMetrics().horizontalAdvance(longest) + 60, 640))


def adding_list(name: str, on_pick: Callable[[str], None]) -> GroupedList:
    box = combo_box(f"Add to {name}")
    box.setPlaceholderText("Add")
    box.setFixedWidth(theme.current().px(72))

    def picked() -> None:
        value = box.currentData()
        box.setCurrentIndex(-1)
        on_pick(value)

    box.activated.connect(picked)
    return GroupedList(box)


def row_lists(row: Any, offers: Any) -> Lists:
    """For a table whose rows each start with an address."""
    ready = {READY: offers.ready()} if "sigma" in row.declarations() else {}
    return ready | offers.lists(next(iter(row.declarations().values())))


def _labels(lists: Lists) -> dict[str, str]:
    return {value: label for options in lists.values() for value, label in options.items()}


class AddressField(Field):
    declared: Address

    def _build(self) -> None:
        self.box = combo_box(self.declared.label)
        self._list = GroupedList(self.box)
        self._named(self.box)
        self.box.activated.connect(lambda: self.submit(lambda: self.box.currentData() or None))
        self._column.addWidget(self.label)
        self._column.addWidget(self.box)

    def show_value(self, raw: Any, value: Any) -> None:
        """The list follows the project, even when the value stays."""
        text, lists = str(raw or ""), self._wiring.around.offers().lists(self.declared)
        unlisted = {} if not text or any(text in options for options in lists.values()) else {text: text}
        self._list.show({"": {"": f"({self.declared.blank})"} | unlisted} | lists, text)
        self.box.setToolTip(plain_text.tooltip(text, self.declared.help))


class ListField(Field):
    """Several entries, each with a button that removes it."""

    declared: Addresses | Options

    def _build(self) -> None:
        self._values: list[str] = []
        self._texts: list[str] = []
        self._adding = adding_list(self.declared.label, lambda value: self._set([*self._values, value]))
        self.box = self._adding.box
        self.setFocusProxy(self.box)
        self._row(self.label, self.box)
        self._lines = layouts.column(spacing=0)
        self._column.addLayout(self._lines)

    def _set(self, values: list[str]) -> None:
        self.submit(lambda: list(dict.fromkeys(values)) or None)

    def _offered(self) -> Lists:
        offers, varied = self._wiring.around.offers(), self._wiring.table().get("input")
        if isinstance(self.declared, Options):
            return offers.options(varied)
        return offers.studies_for(varied) if self.declared.role == "option" else offers.lists(self.declared)

    def show_value(self, raw: Any, value: Any) -> None:
        lists = self._offered()
        self._adding.show(lists)
        labels = _labels(lists)
        self.box.setEnabled(bool(labels))
        values = [str(each) for each in raw] if isinstance(raw, list) else []
        if (values, texts := [labels.get(each, each) for each in values]) == (self._values, self._texts):
            return
        self._values, self._texts = values, texts
        while (item := self._lines.takeAt(0)) is not None:
            if (old := item.widget()) is not None:
                old.hide()
                old.deleteLater()
        for index, text in enumerate(texts):
            line, label = QWidget(), theme.label(text, wrap=True)
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            remove = small_button("×", f"Remove {text}", partial(self._set, values[:index] + values[index + 1 :]))
            layouts.row((label, 1), remove, on=line, margins=(8, 0, 0, 0))
            self._lines.addWidget(line)
