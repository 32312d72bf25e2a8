"""The panel of one study: its form at the left; its answer, its state and its pages at the right."""

import operator
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from workbench.errors import InputError, SolverError
from workbench.gui import theme
from workbench.gui.shell.pages import Pages
from workbench.gui.shell.panel_controller import PanelController
from workbench.gui.shell.workspace import Workspace
from workbench.gui.widgets import answer, fields, layouts, plain_text, saving
from workbench.gui.widgets.form import Form
from workbench.jobs.export import tables_of
from workbench.jobs.session import State
from workbench.studies.core.inputs import Origin
from workbench.studies.core.status import SIGNS
from workbench.studies.linking.linked_numbers import Outcome

_FORM_WIDTH = 262
_ROOM_FOR_FORM = 640
_ROOM_FOR_ANSWER = 400  # in a lower panel the answer is set small, so that the plots stay legible
_WARNINGS_IN_SIGHT = 2
_LONG_VERDICT = 150  # characters; in large type it would take the room of the plots


def error_text(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, SolverError):
        return f"No solution: {error}"
    return f"The study failed with {type(error).__name__}: {error}. The log has the details (Help → Open the log)."


def _status_text(state: State) -> str:
    if state.status == "running":
        return f"Computing, {state.fraction:.0%}" + f": {state.message}" * bool(state.message)
    if state.status == "cancelled":
        return "Cancelled" + "; this result is unfinished." * state.fresh
    if state.waits_for:
        return f"{'Waiting' if state.wanted else 'Outdated'}: needs the result of '{state.waits_for}'."
    return "Outdated: the inputs have changed." if state.shown else "Not computed yet."


class Panel(QWidget):
    help_wanted = Signal(str)

    def __init__(self, workspace: Workspace, name: str) -> None:
        super().__init__()
        self.controller = PanelController(self, workspace, name)
        self._workspace = workspace
        self.kind = self.controller.state.kind
        self._table = workspace.project.studies[name]
        self._drawn: list[Any] = []
        self._warnings: list[str] = []
        self._asked = self._lagging = self._compact = False
        # A long study starts once the editing pauses; a quick one is dimmed only if it turns out not to be quick.
        self._pause = QTimer(self, singleShot=True, interval=450)
        self._pause.timeout.connect(self.compute)
        self._lag = QTimer(self, singleShot=True, interval=300)
        self._lag.timeout.connect(self._note_lag)
        self.setAutoFillBackground(True)  # or each new verdict repaints the dock, which reads its icons again
        layouts.row(self._inputs_side(), (self._results_side(), 1), on=self, margins=(3, 4, 4, 2), spacing=6)
        self.controller.refused.connect(self._show_refusal)
        workspace.changed.connect(self.sync)

    def _inputs_side(self) -> QWidget:
        self.form = Form(self.kind.inputs, self.controller, self.controller.commit)
        self.presets = fields.combo_box("Presets")
        self.presets.setPlaceholderText("Presets")
        fields.fill_combo(self.presets, {name: name for name in self.kind.presets}, None)
        self.presets.activated.connect(self._apply_preset)
        content = QWidget()
        title = theme.label(self.kind.title, bold=True, wrap=True)
        layouts.column(title, self.presets, self.form, None, on=content, margins=(8, 2, 4, 4))
        self.presets.setVisible(bool(self.kind.presets))
        content.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.inputs_area = layouts.scrolling(content)
        self.inputs_area.setAccessibleName("Inputs")
        self.inputs_area.setFixedWidth(theme.current().px(_FORM_WIDTH))
        return self.inputs_area

    def _tools(self) -> QBoxLayout:
        self.inputs_button = fields.small_button("Inputs", "Show or hide the inputs", self._show_inputs)
        self.pin_button = fields.small_button("Pin", "Pin this result as a baseline to compare with", self._pin)
        self.export_button = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.export_button.setText("Export")
        self.export_button.setMenu(QMenu(self.export_button))
        self.export_button.menu().aboutToShow.connect(self.fill_export_menu)
        self._help_button = fields.small_button(
            "Help", "The model and its inputs", lambda: self.help_wanted.emit(self.kind.name)
        )
        self.inputs_button.setCheckable(True)
        self.inputs_button.setChecked(True)
        self.pin_button.setCheckable(True)
        tools = layouts.row(spacing=0)
        for button in (self.inputs_button, self.pin_button, self.export_button, self._help_button):
            tools.addWidget(button, alignment=Qt.AlignmentFlag.AlignTop)
        return tools

    def _results_side(self) -> QBoxLayout:
        self.verdict = theme.label(size=14, bold=True, wrap=True)
        self.verdict.setAccessibleName("Verdict")
        self.verdict.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.sign = theme.label(size=14, bold=True)
        self.reservations = answer.Reservations()
        self.reservations.field_wanted.connect(self.go_to_field)
        self.reservations.study_wanted.connect(self._workspace.study_wanted)
        self.figures = answer.Figures()
        self.status = theme.label(colour="caution", wrap=True)
        self.action = QPushButton()
        self.action.clicked.connect(self._act)
        self.pages = Pages(self.controller)
        self.pages.redrawn.connect(self.sync)  # the page may now draw on more of the project
        self.warnings = theme.label(size=11, colour="caution", wrap=True)
        top = layouts.row(self.sign, (self.verdict, 1), self._tools(), spacing=6)
        state = layouts.row(self.action, (self.status, 1))
        column = layouts.column(top, self.reservations, self.figures, state, (self.pages, 1), self.warnings, spacing=3)
        for widget in (self.status, self.action, self.warnings):
            widget.hide()
        return column

    @property
    def _alive(self) -> bool:
        state = self._workspace.session.states.get(self.controller.name)
        return state is not None and state.kind is self.kind

    @property
    def settled(self) -> bool:
        """Whether the panel shows all that it is going to."""
        if not self._alive:  # its study is gone, and the dock area is about to drop it
            return False
        states = [self.controller.state, *self._workspace.session.details_of(self.controller.name)]
        busy = any(state.status in ("running", "waiting") for state in states) or self._pause.isActive()
        return self._asked and not busy and self.pages.figure_layout.finished and self._same_as_drawn(self._sources())

    def retire(self) -> None:
        self._workspace.changed.disconnect(self.sync)
        self._pause.stop()
        self._lag.stop()
        self.hide()
        self.deleteLater()

    def showEvent(self, _event: QShowEvent) -> None:
        self.sync()

    def resizeEvent(self, event: QResizeEvent) -> None:
        enough = theme.current().px(_ROOM_FOR_FORM)
        if event.oldSize().width() <= 0 or (event.size().width() >= enough) != (event.oldSize().width() >= enough):
            self.inputs_button.setChecked(event.size().width() >= enough)
            self._show_inputs()
        if (compact := event.size().height() < theme.current().px(_ROOM_FOR_ANSWER)) != self._compact:
            self._compact = compact
            self._size_verdict()
            for button in (self.pin_button, self.export_button, self._help_button):
                button.setVisible(not compact)
            self.figures.set_compact(compact)
            self.reservations.set_compact(compact)
            self._show_warnings(self._warnings)

    def _size_verdict(self) -> None:
        size = 11.5 if self._compact or len(self.verdict.text()) > _LONG_VERDICT else 14
        if (font := theme.current().font(size, bold=True)) != self.verdict.font():
            self.verdict.setFont(font)

    def _show_inputs(self) -> None:
        self.inputs_area.setVisible(self.inputs_button.isChecked())

    def go_to_field(self, key: str) -> None:
        self.inputs_button.setChecked(True)
        self._show_inputs()
        field = self.form.field(key)
        field.setFocus()
        QTimer.singleShot(0, field, lambda: self.inputs_area.ensureWidgetVisible(field))  # once its section is laid out

    def compute(self) -> None:
        self._pause.stop()
        if self._alive:
            self._workspace.session.request(self.controller.name)

    def _act(self) -> None:
        state = self.controller.state
        if state.status in ("running", "waiting"):
            self._workspace.session.cancel(self.controller.name)
        elif (key := self._unknown_key(state)) is not None:
            self.controller.edit({key: None})
        else:
            self.compute()

    def _own_error(self, state: State) -> InputError | None:
        error = state.error
        return error if isinstance(error, InputError) and error.study in ("", self.controller.name) else None

    def _unknown_key(self, state: State) -> str | None:
        error = self._own_error(state)
        key = error.key if error and error.study else ""
        return key if key in (state.table or {}) and key not in self.kind.inputs.declarations() else None

    def _apply_preset(self, _index: int) -> None:
        self.controller.edit(self.kind.presets[self.presets.currentData()])
        self.presets.setCurrentIndex(-1)

    def _pin(self) -> None:
        name, shown = self.controller.name, self.controller.state.shown
        table = {"kind": self.kind.name, **shown.inputs.plain()} if shown and self.pin_button.isChecked() else None
        self._workspace.change(lambda project: project.pin(name, table))

    def _note_lag(self) -> None:
        self._lagging = True
        self.sync()

    def _show_refusal(self, text: str) -> None:
        plain_text.ask(self, "Not changed", text)

    def _baseline(self) -> Outcome | None:
        values = dict(self._workspace.project.baselines.get(self.controller.name, {}))
        if values.pop("kind", None) != self.kind.name:
            return None
        state = self._workspace.session.detail(self.controller.name, "baseline", self.kind.name, values)
        return state.shown if state.status == "done" else None

    def _sources(self) -> list[Any]:
        """All that the pages are drawn from."""
        session = self._workspace.session
        details = [
            part for state in session.details_of(self.controller.name) for part in (state.shown, state.error) if part
        ]
        others = list(session.outcomes().values()) if self.controller.reads_others else []
        inputs = [self.controller.state.inputs] if self.controller.reads_inputs else []
        table = [self.controller.state.table] if self.controller.reads_table else []
        return [self.controller.state.shown, self._baseline(), *details, *others, *inputs, *table]

    def _same_as_drawn(self, sources: list[Any]) -> bool:
        return len(sources) == len(self._drawn) and all(map(operator.is_, sources, self._drawn))

    def sync(self) -> None:
        if not self._alive:
            return
        state, table = self.controller.state, self._workspace.project.studies[self.controller.name]
        edited, self._table = table != self._table, table
        if self.visibleRegion().isEmpty():
            return
        if not self._asked:
            self._asked = True
            self.compute()
        elif edited and state.status not in ("done", "running", "failed"):
            self._pause.start()
        self.form.show_values(state.table or {}, state.inputs.plain() if state.inputs else None, self._own_error(state))
        self.form.show_origin(state.inputs.origin if state.inputs else Origin())
        self._show_answer(state)
        if not self._same_as_drawn(sources := self._sources()):
            self.pages.show_outcome(*sources[:2])
            self._drawn = self._sources()
        self.controller.continue_drag()

    def _show_answer(self, state: State) -> None:
        status = state.status
        if status in ("done", "failed"):
            self._lagging = False
            self._lag.stop()
        elif not self._lagging and not self._lag.isActive():
            self._lag.start()
        if self._lagging and state.shown is not None and state.fresh and state.complete:
            self._lagging = False
        waiting = status not in ("done", "failed") and (self._lagging or status == "cancelled")
        stale = status == "failed" or (waiting and not (state.fresh and status == "running"))
        result = state.shown.result if state.shown and status != "failed" else None
        self.verdict.setText(
            error_text(state.error) if state.error else result.verdict if result else self.kind.summary
        )
        self._size_verdict()
        final = result if state.complete and not stale else None
        colour = "bad" if state.error else "muted" if stale or not result else final.status if final else "ink"
        self.sign.setText(SIGNS[final.status] if final else "")
        self.sign.setAccessibleName(f"Status: {final.status}" if final else "")
        self.sign.setVisible(final is not None)
        for label in (self.sign, self.verdict):
            theme.tint(label, colour)
        self.reservations.show_result(result if state.complete else None, self._workspace.project.studies)
        self.reservations.setEnabled(not stale)
        self.figures.show_values(list(answer.headline(result).values()) if result else [], stale)
        self.pages.figure_layout.dim(stale)
        self.status.setText(_status_text(state) if waiting else "")
        self.status.setVisible(waiting)
        self.action.setVisible(waiting or status == "failed")
        retry = "Remove that key" if self._unknown_key(state) else "Try again"
        self.action.setText({"running": "Cancel", "waiting": "Cancel", "failed": retry}.get(status, "Compute"))
        pinned = self.controller.name in self._workspace.project.baselines
        self.pin_button.setChecked(pinned)
        self.pin_button.setEnabled(pinned or (result is not None and state.complete))
        self.export_button.setEnabled(result is not None)
        self._show_warnings(result.warnings if result else [])

    def _show_warnings(self, warnings: list[str]) -> None:
        self._warnings, more = warnings, len(warnings) - _WARNINGS_IN_SIGHT
        text = "\n".join(f"⚠ {warning}" for warning in warnings[:_WARNINGS_IN_SIGHT])
        text += f"  (Point here for {more} more.)" * (more > 0)
        brief = f"⚠ Point here for {len(warnings)} warning{'s' * (len(warnings) > 1)}."
        self.warnings.setText(brief if self._compact else text)
        self.warnings.setToolTip(plain_text.tooltip(*warnings))
        self.warnings.setVisible(bool(warnings))

    def fill_export_menu(self) -> None:
        menu, state, name = self.export_button.menu(), self.controller.state, self.controller.name
        for submenu in menu.findChildren(QMenu):
            submenu.deleteLater()
        menu.clear()
        for card in self.pages.figure_layout.cards:
            card.add_actions(submenu := QMenu(plain_text.caption(card.title), menu))
            if not submenu.isEmpty():
                menu.addMenu(submenu)
        if state.shown is None or not state.complete:
            return
        menu.addSeparator()
        for title, table in tables_of(state.shown.result).items():
            submenu = menu.addMenu(plain_text.caption(f"Table: {title}"))
            saving.add_table_actions(submenu, self, f"{name} {title}", partial(lambda same: same, table))
        for file_name, make in state.shown.result.files().items():
            stem, _, suffix = file_name.rpartition(".")
            saving.add_save_actions(menu.addMenu(f"File: {file_name}"), self, f"{name} {stem}", {f".{suffix}": make})
