"""What all fields of a form share, and the editors of choices, flags and texts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Protocol

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QFileDialog,
    QLabel,
    QLineEdit,
    QToolButton,
    QWidget,
)

from workbench.errors import InputError
from workbench.gui import theme
from workbench.gui.widgets import layouts, plain_text
from workbench.studies.core.declared import Choice, Declared, File, Names, Number
from workbench.studies.core.references import Study
from workbench.studies.decisions.offers import Offers


class Surroundings(Protocol):
    """What a field needs to know of the project."""

    def link_targets(self, declared: Number) -> Mapping[str, Mapping[str, str]]:
        """By study, the keys that fit this field, with their descriptions."""

    def study_names(self, declared: Study) -> list[str]: ...

    def offers(self) -> Offers:
        """What a decision study can pick from."""

    def folder(self) -> Path: ...

    def end_drag(self) -> None: ...


@dataclass(frozen=True)
class Wiring:
    around: Surroundings
    commit: Callable[[Any, bool], None]  # a value (None resets), and whether a drag goes on; raises InputError
    table: Callable[[], Mapping[str, Any]] = dict  # what the project holds of this input and those beside it


class _WheelGuard(QObject):
    """Scrolling the form must not change the values that pass under the pointer."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel and isinstance(watched, QWidget) and not watched.hasFocus():
            event.ignore()
            return True
        return False


def guard_wheel(widget: QWidget) -> None:
    widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    widget.installEventFilter(_WheelGuard(widget))


def combo_box(name: str) -> QComboBox:
    box = QComboBox(minimumContentsLength=8)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setAccessibleName(name)
    guard_wheel(box)
    return box


def fill_combo(box: QComboBox, options: Mapping[Any, str], chosen: Any) -> None:
    if [(box.itemData(index), box.itemText(index)) for index in range(box.count())] != list(options.items()):
        box.clear()
        for value, label in options.items():
            box.addItem(label, value)
        widest = max(map(box.fontMetrics().horizontalAdvance, options.values()), default=0)
        box.view().setMinimumWidth(min(widest + 36, 640))
    box.setCurrentIndex(list(options).index(chosen) if chosen in list(options) else -1)


def small_button(text: str, name: str, on_click: Callable[[], Any]) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setText(text)
    button.setAccessibleName(name)
    button.setToolTip(plain_text.tooltip(name))
    button.clicked.connect(lambda: on_click())
    return button


def choose_file(parent: QWidget, title: str, folder: Path, patterns: str) -> str:
    """The path, relative if it lies in the project's folder; empty if the user cancels."""
    kinds = f"Data ({patterns.replace(',', ' ')});;All files (*)"
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), kinds)
    return Path(name).relative_to(folder).as_posix() if name and Path(name).is_relative_to(folder) else name


class Field(QWidget):
    def __init__(self, declared: Declared, wiring: Wiring) -> None:
        super().__init__()
        self.declared, self._wiring = declared, wiring
        self._shown: tuple[Any, Any] | None = None
        self._origin = False, False
        self.origin_note: QLabel | None = None
        self.refused = False  # the editor holds something that the project did not take
        self.setToolTip(plain_text.tooltip(declared.help, f"Allowed: {declared.allowed()}."))
        self.label = theme.label(declared.label, wrap=True)
        self.problem = theme.label(size=11, colour="bad", wrap=True)
        self.problem.hide()
        self._column = layouts.column(on=self, margins=(0, 0, 0, 0), spacing=1)
        self._build()
        self._column.addWidget(self.problem)

    def _build(self) -> None:
        raise NotImplementedError

    def _display(self, raw: Any, value: Any) -> None:
        raise NotImplementedError

    def _row(self, *widgets: QWidget) -> QBoxLayout:
        row = layouts.row((widgets[0], 1), *widgets[1:], spacing=3)
        self._column.addLayout(row)
        return row

    def _named(self, editor: QWidget) -> None:
        editor.setAccessibleName(self.declared.label)
        editor.setAccessibleDescription(self.declared.help)
        self.setFocusProxy(editor)

    def show_value(self, raw: Any, value: Any) -> None:
        """`raw` is what the project holds (None for the default), `value` what that comes to."""
        if self._shown is None or (raw, value) != self._shown:
            self._shown, self.refused = (raw, value), False
            self._display(raw, value)

    def show_origin(self, inherited: bool, overrides: bool) -> None:
        if (inherited, overrides) == self._origin:
            return
        self._origin = inherited, overrides
        if self.origin_note is None:
            self.origin_note = QLabel()
            self.origin_note.setTextFormat(Qt.TextFormat.RichText)
            self.origin_note.setFont(theme.current().font(11))
            self.origin_note.linkActivated.connect(lambda: self.submit(lambda: None))
            self._column.insertWidget(self._column.count() - 1, self.origin_note)
        self.origin_note.setText('Overrides the spacecraft. <a href="reset">Reset</a>' if overrides else "← spacecraft")
        theme.tint(self.origin_note, "caution" if overrides else "accent")
        self.origin_note.setVisible(inherited or overrides)

    def show_problem(self, text: str) -> None:
        if not self.refused:
            self.problem.setText(text)
            self.problem.setVisible(bool(text))

    def submit(self, read: Callable[[], Any], dragging: bool = False) -> None:
        """Hand a value to the project, or say under the field why not."""
        self.refused = False
        self.show_problem("")
        try:
            self._wiring.commit(read(), dragging)
        except InputError as error:
            self.show_problem(error.problem)
            self.refused = True

    def _line_edit(self, read: Callable[[str], Any]) -> QLineEdit:
        edit = QLineEdit(maxLength=100_000)
        self._named(edit)

        def finished() -> None:
            if edit.isModified():
                edit.setModified(False)
                text = edit.text().strip()
                self.submit(lambda: read(text) if text else None)
                if not self.refused:
                    self._shown = None  # so that "2 kV" is written back as 2000, even if it was 2000 before

        edit.editingFinished.connect(finished)
        return edit


def write(edit: QLineEdit, text: str) -> None:
    if not (edit.hasFocus() and edit.isModified()):
        edit.setText(text)
        edit.setCursorPosition(0)


class ChoiceField(Field):
    def _build(self) -> None:
        self.box = combo_box(self.declared.label)
        self._named(self.box)
        self.box.activated.connect(lambda: self.submit(self._chosen))
        labels = self.declared.options.values() if isinstance(self.declared, Choice) else ["a name of some length"]
        if max(map(len, labels)) + len(self.declared.label) > 28:
            self._column.addWidget(self.label)
            self._column.addWidget(self.box)
        else:
            self.label.setWordWrap(False)
            row = self._row(self.label, self.box)
            row.setStretch(0, 0)
            row.setStretch(1, 1)

    def _chosen(self) -> Any:
        return self.box.currentData()

    def _display(self, raw: Any, value: Any) -> None:
        assert isinstance(self.declared, Choice)
        fill_combo(self.box, self.declared.options, value)


class StudyField(ChoiceField):
    declared: Study

    def show_value(self, raw: Any, value: Any) -> None:
        self._shown = raw, value  # the list follows the project, even when the value stays
        in_place = isinstance(value, dict) and "kind" in value and not isinstance(raw, str)
        own = (value.get("entry") or f"(built-in {value['kind']})") if in_place else ""
        options = {"": str(own) or ("(none)" if self.declared.optional else "(default)")}
        names = self._wiring.around.study_names(self.declared)
        fill_combo(self.box, options | {name: name for name in names}, raw if isinstance(raw, str) else "")

    def _chosen(self) -> Any:
        raw = self._shown[0] if self._shown else None
        return self.box.currentData() or (raw if isinstance(raw, dict) else None)


class FlagField(Field):
    def _build(self) -> None:
        self.box = QCheckBox()
        self._named(self.box)
        self.box.clicked.connect(lambda: self.submit(self.box.isChecked))
        self._row(self.label, self.box)

    def _display(self, raw: Any, value: Any) -> None:
        self.box.setChecked(value is True)


class TextField(Field):
    """Also for epochs, files, and lists of names."""

    def _build(self) -> None:
        is_list = isinstance(self.declared, Names)
        self.edit = self._line_edit(lambda text: self._checked(text.replace(",", " ").split() if is_list else text))
        self._column.addWidget(self.label)
        row = self._row(self.edit)
        if isinstance(self.declared, File):
            self.edit.setPlaceholderText(self.declared.patterns)
            row.addWidget(small_button("…", f"Choose a file for {self.declared.label}", self._browse))

    def _checked(self, value: Any) -> Any:
        self.declared.check(value)
        return value

    def _browse(self) -> None:
        assert isinstance(self.declared, File)
        if name := choose_file(self, self.declared.label, self._wiring.around.folder(), self.declared.patterns):
            self.submit(lambda: name)

    def _display(self, raw: Any, value: Any) -> None:
        shown = value if raw is None else raw
        write(self.edit, ", ".join(map(str, shown)) if isinstance(shown, list | tuple) else str(shown or ""))


class PicksField(Field):
    """A fixed number of different names, each from a list."""

    declared: Names

    def _build(self) -> None:
        self.boxes = [combo_box(f"{self.declared.label} {index + 1}") for index in range(self.declared.count or 0)]
        self._column.addWidget(self.label)
        for index, box in enumerate(self.boxes):
            self._column.addWidget(box)
            box.activated.connect(partial(self._picked, index))

    def _picked(self, index: int, _position: int) -> None:
        names = list(self._names)
        new = self.boxes[index].currentData()
        if new in names:  # two trade places
            names[names.index(new)] = names[index]
        names[index] = new
        self.submit(lambda: names)

    def _display(self, raw: Any, value: Any) -> None:
        usable = isinstance(value, list | tuple) and len(value) == len(self.boxes)
        self._names = list(value) if usable else list(self.declared.options)[: len(self.boxes)]
        for box, name in zip(self.boxes, self._names, strict=True):
            fill_combo(box, self.declared.options, name)
