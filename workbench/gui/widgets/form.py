"""The form of a study, generated from its declarations."""

from collections.abc import Callable, Container, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QPushButton,
    QSizePolicy,
    QStyle,
    QStyleOption,
    QToolButton,
    QWidget,
)

from workbench.errors import InputError
from workbench.gui import theme
from workbench.gui.widgets import fields, layouts, plain_text
from workbench.gui.widgets.address_fields import AddressField, ListField, adding_list, row_lists
from workbench.gui.widgets.fields import Field, Surroundings, Wiring
from workbench.gui.widgets.number_field import NumberField
from workbench.studies.core import BaseInputs
from workbench.studies.core.declared import Choice, Declared, Flag, Names, Number, Rows, Text
from workbench.studies.core.inputs import Origin
from workbench.studies.core.references import Study
from workbench.studies.linking.declared import Address, Addresses, Options

Commit = Callable[[str, Any, bool], None]


class _FoldButton(QToolButton):
    """An arrow and a title at the left, with no frame."""

    def paintEvent(self, _event: QPaintEvent) -> None:
        arrow, option = QStyle.PrimitiveElement, QStyleOption()
        option.initFrom(self)
        option.rect = QRect(0, 0, theme.current().px(14), self.height())
        font = self.font()
        font.setUnderline(self.hasFocus())
        with QPainter(self) as painter:
            pointing = arrow.PE_IndicatorArrowDown if self.isChecked() else arrow.PE_IndicatorArrowRight
            self.style().drawPrimitive(pointing, option, painter, self)
            painter.setFont(font)
            flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextShowMnemonic
            painter.drawText(self.rect().adjusted(theme.current().px(18), 0, 0, 0), flags, self.text())


class Fold(QWidget):
    """A section whose content is built when it is first opened."""

    def __init__(self, title: str, build: Callable[[QBoxLayout], None], bold: bool = True) -> None:
        super().__init__()
        self._build: Callable[[QBoxLayout], None] | None = build
        self.button = _FoldButton()
        self.button.setCheckable(True)
        self.button.setFont(theme.current().font(12, bold))
        self.button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.button.toggled.connect(self._toggle)
        self.heading = layouts.row((self.button, 1), spacing=0)
        self._content = QWidget()
        layouts.column(self.heading, self._content, on=self, margins=(0, 0, 0, 0), spacing=2)
        self.set_title(title)
        self._toggle(False)

    def set_title(self, title: str) -> None:
        self.button.setText(plain_text.caption(title))

    def _toggle(self, is_open: bool) -> None:
        if is_open and self._build is not None:
            build, self._build = self._build, None
            build(layouts.column(on=self._content, margins=(8, 0, 0, 0), spacing=5))
        self._content.setVisible(is_open)


class Form(QWidget):
    def __init__(self, inputs: type[BaseInputs], around: Surroundings, commit: Commit) -> None:
        super().__init__()
        self._inputs, self._around, self._commit = inputs, around, commit
        self._declared = {
            key: declared
            for key, declared in inputs.declarations().items()
            if not isinstance(declared, Text) or declared.shown
        }
        self._fields: dict[str, Field] = {}
        self._folds: dict[str, Fold] = {}
        self._raw: Mapping[str, Any] = {}
        self._values: Mapping[str, Any] = {}
        self._error: InputError | None = None
        self._origin = Origin()
        self.unused: Container[str] = ()  # hidden while they are not set
        column = layouts.column(on=self, margins=(0, 0, 0, 0), spacing=5)
        self._fill("", column)
        for group in dict.fromkeys(declared.group for declared in self._declared.values() if declared.group):
            self._folds[group] = Fold(group, partial(self._fill, group))
            column.addWidget(self._folds[group])

    def field(self, key: str) -> Any:
        """The field of an input, with its section opened."""
        if group := self._declared[key].group:
            self._folds[group].button.setChecked(True)
        return self._fields[key]

    def _fill(self, group: str, column: QBoxLayout) -> None:
        for key, declared in self._declared.items():
            if declared.group == group:
                wiring = Wiring(self._around, partial(self._commit, key), lambda: self._raw)
                self._fields[key] = _field_type(declared)(declared, wiring)
                self._fields[key].setObjectName(key)
                column.addWidget(self._fields[key])
        if group:
            self._refresh()
            self.show_origin(self._origin)

    def show_values(
        self, raw: Mapping[str, Any], values: Mapping[str, Any] | None, error: InputError | None = None
    ) -> None:
        """`values` are the resolved inputs; without them, the form shows what the project holds."""
        if error is not None and error.key in self._declared and str(error) != str(self._error):
            self.field(error.key)
        self._raw, self._values, self._error = raw, self._unresolved(raw) if values is None else values, error
        self._refresh()

    def show_origin(self, origin: Origin) -> None:
        """Marks the fields that follow the spacecraft, and those that override it."""
        self._origin, overridden = origin, dict(origin.overridden)
        for key, field in self._fields.items():
            field.show_origin(inherited=key in origin.inherited, overrides=key in overridden)

    def _unresolved(self, raw: Mapping[str, Any]) -> dict[str, Any]:
        def normal(values: Mapping[str, Any]) -> dict[str, Any]:
            checked = {}
            for key, value in values.items():
                with suppress(InputError):
                    if not isinstance(self._declared.get(key), Rows | Study):
                        checked[key] = self._inputs.check_value(key, value)
            return checked

        values = self._inputs.defaults(normal(raw)) | dict(raw)
        return values | normal(values)

    def _applies(self, key: str) -> bool:
        if key in self.unused and key not in self._raw:
            return False
        wrong = self._error is not None and self._error.key == key
        return wrong or self._inputs.applies_among(key, self._values)

    def _refresh(self) -> None:
        for key, field in self._fields.items():
            field.show_value(self._raw.get(key), self._values.get(key))
            field.show_problem(self._error.problem if self._error and self._error.key == key else "")
            field.setVisible(self._applies(key))
        for group, fold in self._folds.items():
            fold.setVisible(
                any(self._applies(key) for key, declared in self._declared.items() if declared.group == group)
            )


class RowsField(Field):
    """A list of small forms, each folded under its name."""

    declared: Rows

    def _build(self) -> None:
        self._rows: list[dict[str, Any]] = []
        self._values: list[Any] = []
        self.folds: list[Fold] = []
        self.forms: dict[int, Form] = {}
        self._list = layouts.column(spacing=1)
        self.add_button = QPushButton("Add")
        self.add_button.setAccessibleName(f"Add to {self.declared.label}")
        self.add_button.clicked.connect(self._add)
        self._row(self.label, self.add_button)
        self.add_button.setFixedWidth(theme.current().px(48))
        self._column.addLayout(self._list)

    def _display(self, raw: Any, value: Any) -> None:
        held = value if raw is None else raw
        self._rows = [dict(row) for row in held if isinstance(row, Mapping)] if isinstance(held, list | tuple) else []
        self._values = [None] * len(self._rows) if value is raw or not self._rows else list(value)
        while len(self.folds) > len(self._rows):
            self.forms.pop(len(self.folds) - 1, None)
            self.folds[-1].hide()
            self.folds.pop().deleteLater()
        for index in range(len(self.folds), len(self._rows)):
            fold = Fold("", partial(self._build_form, index), bold=False)
            if index:
                fold.heading.addWidget(
                    fields.small_button("↑", f"Move row {index + 1} up", partial(self._raise, index))
                )
            fold.heading.addWidget(fields.small_button("×", f"Remove row {index + 1}", partial(self._remove, index)))
            self.folds.append(fold)
            self._list.addWidget(fold)
            fold.button.setChecked(not self._rows[index])  # a new row waits to be filled in
        for index, fold in enumerate(self.folds):
            fold.set_title(f"{index + 1}. {self._summary(self._rows[index], self._values[index])}")
            self._show_form(index)

    def _summary(self, held: Mapping[str, Any], resolved: Mapping[str, Any] | None) -> str:
        row = {"study": held["study"]} if "study" in held and not held.get("name") else resolved or held
        words = [value for value in row.values() if isinstance(value, str) and value]
        numbers = [f"{value:.4g}" for value in row.values() if isinstance(value, int | float)]
        text = words[0] if words else ", ".join(numbers)
        return self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, theme.current().px(135))

    def _build_form(self, index: int, column: QBoxLayout) -> None:
        self.forms[index] = Form(self.declared.row, self._wiring.around, partial(self._edit, index))
        column.addWidget(self.forms[index])
        self._show_form(index)

    def _show_form(self, index: int) -> None:
        if index in self.forms:
            row, values = self._rows[index], self._values[index]
            self.forms[index].show_values(row, None if values == row else values)

    def _edit(self, index: int, key: str, value: Any, dragging: bool) -> None:
        rows = [row | {key: value} if number == index else row for number, row in enumerate(self._rows)]
        self._wiring.commit(rows, dragging)

    def _set(self, rows: list[dict[str, Any]]) -> None:
        def counted() -> list[dict[str, Any]]:
            if not self.declared.least <= len(rows) <= self.declared.most:
                raise InputError(f"Allowed: {self.declared.least} to {self.declared.most} rows.")
            return rows

        self.submit(counted)

    def _add(self) -> None:
        self._set([*self._rows, {}])

    def _remove(self, index: int) -> None:
        self._set(self._rows[:index] + self._rows[index + 1 :])

    def _raise(self, index: int) -> None:
        rows = list(self._rows)
        rows[index - 1], rows[index] = rows[index], rows[index - 1]
        self._set(rows)


class PickedRowsField(RowsField):
    """Rows that each start with an address. A row is added by picking that."""

    def _build(self) -> None:
        super()._build()
        self._adding = adding_list(self.declared.label, self._add_for)
        self.box = self._adding.box
        self._column.replaceWidget(self.add_button, self.box)
        self.add_button.hide()

    def _show_form(self, index: int) -> None:
        if index in self.forms:
            self.forms[index].unused = self._wiring.around.offers().unused_keys(self._rows[index].get("input"))
        super()._show_form(index)

    def _add_for(self, text: str) -> None:
        self._set([*self._rows, self._wiring.around.offers().new_row(self.declared.row, text)])

    def show_value(self, raw: Any, value: Any) -> None:
        count = len(self.folds)
        self._adding.show(row_lists(self.declared.row, self._wiring.around.offers()))
        super().show_value(raw, value)
        if len(self.folds) == count + 1:
            for fold in self.folds:
                fold.button.setChecked(fold is self.folds[-1])
        for index in self.forms:  # their lists follow the project too
            self._show_form(index)


def _field_type(declared: Declared) -> type[Field]:
    if isinstance(declared, Rows) and isinstance(next(iter(declared.row.declarations().values())), Address):
        return PickedRowsField
    if isinstance(declared, Names) and declared.count and declared.options:
        return fields.PicksField
    types: dict[type, type[Field]] = {
        Number: NumberField, Choice: fields.ChoiceField, Flag: fields.FlagField, Study: fields.StudyField,
        Address: AddressField, Addresses: ListField, Options: ListField, Rows: RowsField,
    }  # fmt: skip
    return next((field for kind, field in types.items() if isinstance(declared, kind)), fields.TextField)
