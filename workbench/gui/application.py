"""Starts Qt and the window."""

import os
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from workbench.errors import InputError
from workbench.formats.bundled import resource
from workbench.formats.files import write_atomically
from workbench.gui import theme
from workbench.gui.figures import Plot
from workbench.gui.interpreter import share_the_interpreter
from workbench.gui.shell.error_handler import ErrorHandler
from workbench.gui.shell.warm_up import WarmUp
from workbench.gui.shell.window import MainWindow
from workbench.gui.widgets.plot import PlotCard
from workbench.gui.widgets.saving import picture_bytes, png_bytes
from workbench.jobs.batch import check_project, run_studies
from workbench.project.document import Project


def qt_application(needs_screen: bool) -> QApplication:
    if isinstance(running := QApplication.instance(), QApplication):
        return running
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        if needs_screen:
            raise InputError("There is no display to open the window on. `workbench run FILE` needs none.")
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QApplication(["workbench"])
    application.setApplicationName("EP Workbench")
    application.setDesktopFileName("ep-workbench")
    application.setWindowIcon(QIcon(str(resource("icons", "ep-workbench.svg"))))
    return application


def open_window(project: Project, screenshot: Path | None, study: str | None) -> int:
    application = qt_application(needs_screen=screenshot is None)
    share_the_interpreter(application)
    window = MainWindow(project)
    if study is not None:
        window.dock_area.show_study(study)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if screenshot is not None:
        if application.platformName() == "offscreen":
            window.resize(1366, 768)
        window.show()
        return _photograph(window, screenshot)
    window.show()
    ErrorHandler(window, window.project_files.autosave).install()
    QTimer.singleShot(0, window.project_files.offer_recovery)
    warm_up = WarmUp(window.workspace)
    warm_up.start()
    status = application.exec()
    warm_up.close()
    if not window.stopped_cleanly:
        os._exit(status)  # the compiler cannot be interrupted, and nobody wants to wait for it
    return status


def wait_for_results(window: MainWindow) -> None:
    """Run the event loop until every panel in sight shows all that it is going to."""
    window.dock_area.survey()
    loop, timer = QEventLoop(), QTimer(interval=100)
    timer.timeout.connect(lambda: loop.quit() if window.dock_area.settled else None)
    timer.start()
    loop.exec()
    timer.stop()
    window.job_bar.sync()
    QApplication.processEvents()


def _photograph(window: MainWindow, path: Path) -> int:
    wait_for_results(window)
    errors = [window.workspace.session.states[dock.name].error for dock in window.dock_area.in_sight()]
    picture = png_bytes(window.grab().toImage())
    window.close()
    write_atomically(path, picture)
    for error in filter(None, errors):
        raise error
    return 0


def report_project(
    project: Project, out: Path, studies: Sequence[str], appendix: bool, on_report: Callable[[str, float, str], None]
) -> None:
    from workbench.gui.report import Scope, report_bytes  # Jinja would slow the window's start

    if out.suffix.lower() not in (".html", ".htm", ".pdf"):
        raise InputError(f"'{out}' must end in .html or .pdf.", key="--out")
    check_project(project, studies)
    out.parent.mkdir(parents=True, exist_ok=True)
    outcomes = dict(run_studies(project, project.graph.with_sources(studies), on_report=on_report))
    _application = qt_application(needs_screen=False)
    theme.apply(theme.Theme())
    write_atomically(out, report_bytes(project, outcomes, {}, out.suffix, Scope(studies, appendix)))


def save_plot(plot: Plot, out: Path) -> None:
    """Without a window. The file's ending gives its format."""
    _application = qt_application(needs_screen=False)
    theme.apply(theme.Theme())
    card = PlotCard()
    card.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    card.resize(900, max(420, 90 + 20 * len(plot.y.ticks or ())))
    card.show()
    card.show_figure(plot)
    QApplication.processEvents()
    write_atomically(out, picture_bytes(card, out.suffix.lower()))
    card.close()
