"""Writes the report of the open project, after computing what is outdated."""

from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QListWidget,
    QListWidgetItem,
    QProgressDialog,
    QWidget,
)

from workbench.errors import Cancelled
from workbench.gui import theme
from workbench.gui.report import Scope, report_bytes
from workbench.gui.shell.panel import error_text
from workbench.gui.shell.workspace import Workspace
from workbench.gui.widgets import layouts, saving
from workbench.project.document import Project


class ScopeDialog(QDialog):
    """Asks which studies go into the report."""

    def __init__(self, parent: QWidget, project: Project) -> None:
        super().__init__(parent)
        self.setWindowTitle("Report")
        self.studies, self.appendix = QListWidget(), QCheckBox("Add every input, defaults too, as an appendix")
        self.studies.setAccessibleName("Studies in the report")
        for name in project.studies:
            QListWidgetItem(name, self.studies).setCheckState(Qt.CheckState.Checked)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.studies.itemChanged.connect(self._allow)
        layouts.column(theme.label("Studies in the report", bold=True), self.studies, self.appendix, buttons, on=self)
        self._allow()

    def _allow(self) -> None:
        self._ok.setEnabled(bool(self.scope.studies))

    @property
    def scope(self) -> Scope:
        items = map(self.studies.item, range(self.studies.count()))
        ticked = [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]
        return Scope(ticked, self.appendix.isChecked())


def ask_scope(parent: QWidget, project: Project) -> Scope | None:
    dialog = ScopeDialog(parent, project)
    scope = dialog.scope if dialog.exec() else None
    dialog.deleteLater()
    return scope


def save_report(parent: QWidget, workspace: Workspace, path: Path, scope: Scope | None = None) -> None:
    scope = scope or Scope()
    session = workspace.session
    dialog = QProgressDialog("Computing the studies…", "Cancel", 0, 0, parent, minimumDuration=0)
    dialog.setWindowTitle("Report")
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.show()

    def breathe(waiting: bool = False) -> None:
        flags = QEventLoop.ProcessEventsFlag
        QApplication.processEvents(flags.WaitForMoreEvents if waiting else flags.AllEvents)
        if dialog.wasCanceled():
            raise Cancelled

    try:
        for name in (needed := workspace.project.graph.with_sources(scope.studies or session.states)):
            session.request(name)
        while any(session.states[name].status in ("running", "waiting") for name in needed):
            breathe(waiting=True)
        dialog.setLabelText("Drawing the figures…")
        problems = {name: error_text(state.error) for name, state in session.states.items() if state.error}
        saving.write_or_tell(
            parent, path, report_bytes(workspace.project, session.outcomes(), problems, path.suffix, scope, breathe)
        )
    except Cancelled:
        pass
    finally:
        dialog.close()
        dialog.deleteLater()
