"""Writes the report of the open project, after computing what is outdated."""

from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QApplication, QProgressDialog, QWidget

from workbench.errors import Cancelled
from workbench.gui.report import report_bytes
from workbench.gui.shell.panel import error_text
from workbench.gui.shell.workspace import Workspace
from workbench.gui.widgets import saving


def save_report(parent: QWidget, workspace: Workspace, path: Path) -> None:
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
        for name in list(session.states):
            session.request(name)
        while any(state.status in ("running", "waiting") for state in session.states.values()):
            breathe(waiting=True)
        dialog.setLabelText("Drawing the figures…")
        problems = {name: error_text(state.error) for name, state in session.states.items() if state.error}
        saving.write_or_tell(
            parent, path, report_bytes(workspace.project, session.outcomes(), problems, path.suffix, breathe)
        )
    except Cancelled:
        pass
    finally:
        dialog.close()
        dialog.deleteLater()
