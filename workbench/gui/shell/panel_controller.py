"""Carries edits from a panel's form and figures to the project, and answers their questions about it."""

import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from workbench.errors import InputError
from workbench.gui.shell.workspace import Workspace
from workbench.gui.view import Controller
from workbench.gui.widgets.number_field import rounded
from workbench.jobs.session import State
from workbench.project.spacecraft_edits import thruster_edits
from workbench.studies.core import BaseInputs, BaseResult, Kind
from workbench.studies.core.declared import Number
from workbench.studies.core.references import Study
from workbench.studies.decisions.offers import Offers
from workbench.studies.linking import links
from workbench.studies.linking.linked_numbers import link_factor

_PATIENCE_S = 0.35


class PanelController(QObject, Controller):
    redraw_wanted = Signal()
    refused = Signal(str)

    def __init__(self, parent: QObject, workspace: Workspace, name: str) -> None:
        super().__init__(parent)
        self.workspace, self.name = workspace, name
        self.reads_others = self.reads_inputs = self.reads_table = False
        self._gesture: object = None
        self._held: dict[str, Any] = {}
        self._sent_at = 0.0
        self._offers: Offers | None = None
        self._retry = QTimer(self, singleShot=True, interval=int(_PATIENCE_S * 1000))
        self._retry.timeout.connect(self._send)

    @property
    def state(self) -> State:
        return self.workspace.session.states[self.name]

    @property
    def dragging(self) -> bool:
        return self._gesture is not None

    def commit(self, key: str, value: Any, dragging: bool) -> None:
        """From the form, which shows a refusal at its field."""
        if dragging:
            self._hold({key: value})
        else:
            self.end_drag()
            self._change({key: value})

    def _change(self, values: Mapping[str, Any]) -> None:
        self.workspace.change(lambda project: project.edit(self.name, values, self._gesture))
        if self.state.job == "run":
            self.workspace.expect_result()

    def _hold(self, values: Mapping[str, Any]) -> None:
        """A drag waits for the result of its last step. Cancelling every run would leave nothing to draw."""
        self._gesture = self._gesture or object()
        self._held.update(values)
        if self.state.job == "run" and time.monotonic() < self._sent_at + _PATIENCE_S:
            if not self._retry.isActive():
                self._retry.start()
        else:
            self._send()

    def continue_drag(self) -> None:
        if self.state.job != "run":
            self._send()

    def _send(self) -> None:
        self._retry.stop()
        if self._held:
            values, self._held, self._sent_at = self._held, {}, time.monotonic()
            self.workspace.drag(self.name)
            self._try(lambda: self._change(values))

    def end_drag(self) -> None:
        self._send()
        self._gesture = None
        self.workspace.end_drag()

    def _try(self, action: Callable[[], None]) -> None:
        try:
            action()
        except InputError as error:
            self.refused.emit(str(error))

    # What views ask for: see workbench.gui.view.Controller.

    def edit(self, values: Mapping[str, Any], study: str = "") -> None:
        self._try(lambda: self.workspace.change(lambda project: project.edit(study or self.name, values)))

    def drag(self, values: Mapping[str, float]) -> None:
        declared: dict[str, Any] = self.state.kind.inputs.declarations()
        table = self.workspace.project.studies[self.name]
        self._hold(
            {key: rounded(value, declared[key]) for key, value in values.items() if not links.is_link(table.get(key))}
        )

    def put_study(self, name: str, kind: str, values: Mapping[str, Any], replace: bool = False) -> None:
        self._try(lambda: self.workspace.put_study(name, {"kind": kind, **values}, replace))

    def edit_studies(self, edits: Mapping[str, Mapping[str, Any]]) -> None:
        self._try(lambda: self.workspace.change(lambda project: project.edit_studies(edits)))

    def set_thruster(self, thruster: str | Mapping[str, Any], **more: Any) -> None:
        self.edit_studies(thruster_edits(self.workspace.project, self.name, self.state.inputs, thruster, more))

    def detail(self, slot: str, kind: str, values: Mapping[str, Any]) -> Any:
        state = self.workspace.session.detail(self.name, slot, kind, values)
        return state.error or (state.shown.result if state.shown else None)

    def others(self) -> dict[str, tuple[Kind, BaseInputs, BaseResult]]:
        self.reads_others = True
        outcomes = self.workspace.session.outcomes().items()
        return {
            name: (self.workspace.project.kind(name), o.inputs, o.result) for name, o in outcomes if name != self.name
        }

    def present_inputs(self) -> BaseInputs | None:
        self.reads_inputs = True
        return self.state.inputs

    def held(self) -> Mapping[str, Any] | None:
        self.reads_table = True
        return self.workspace.project.studies.get(self.name)

    def redraw(self) -> None:
        self.redraw_wanted.emit()

    # What fields ask for: see workbench.gui.widgets.fields.Surroundings.

    def link_targets(self, declared: Number) -> dict[str, dict[str, str]]:
        targets = {}
        for name, state in self.workspace.session.states.items():
            scalars = state.shown.linkable() if state.shown else state.kind.result.expected_scalars()
            fitting = {
                key: f"{scalar.label}: {scalar}" if state.shown else scalar.label
                for key, scalar in scalars.items()
                if (scalar.is_number or scalar.value is None)
                and link_factor(key, scalar, declared) is not None
                and not (state.shown and state.shown.ignores(key))
            }
            if fitting and name != self.name:
                targets[name] = fitting
        return targets

    def study_names(self, declared: Study) -> list[str]:
        tables = self.workspace.project.studies.items()
        return [name for name, table in tables if name != self.name and declared.accepts(table["kind"])]

    def offers(self) -> Offers:
        tables, states = self.workspace.project.studies, self.workspace.session.states
        outcomes = {name: state.shown for name, state in states.items() if state.shown and name != self.name}
        made = self._offers
        if (
            made is None
            or made.tables is not tables
            or [*map(id, made.outcomes.values())] != [*map(id, outcomes.values())]
        ):
            made = self._offers = Offers(self.name, tables, outcomes)
        return made

    def folder(self) -> Path:
        return self.workspace.project.folder
