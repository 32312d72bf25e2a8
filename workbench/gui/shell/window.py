"""The main window: the area of panels, the docks around it, and the menus."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QAction, QCloseEvent, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QDockWidget, QFileDialog, QInputDialog, QMainWindow, QMenu, QWidget

from workbench.errors import InputError
from workbench.formats import bundled
from workbench.gui import theme
from workbench.gui.shell.dock_area import DockArea
from workbench.gui.shell.error_handler import log_file
from workbench.gui.shell.exercise_guide import ExerciseGuide
from workbench.gui.shell.help import HelpPage
from workbench.gui.shell.job_bar import JobBar
from workbench.gui.shell.project_files import ProjectFiles
from workbench.gui.shell.settings import Settings
from workbench.gui.shell.start_page import StartPage, titled
from workbench.gui.shell.startup import Startup
from workbench.gui.shell.tree import ProjectTree
from workbench.gui.shell.workspace import Workspace
from workbench.gui.widgets import plain_text
from workbench.project.document import Project
from workbench.project.exercise import read_exercise
from workbench.project.exercise_progress import ExerciseProgress, go_to_step
from workbench.version import VERSION

_Keys = QKeySequence.StandardKey
_LEFT, _RIGHT = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
_ABOUT = (
    f"EP Workbench {VERSION}, under the MIT licence.\n\nIt uses Qt and PySide6 (LGPL 3), IPOPT (EPL 2), "
    "CasADi (LGPL 3) and other free libraries, and data from NASA, JPL and the Naval Research Laboratory."
)


def _add(menu: QMenu, text: str, action: Callable[[], Any], keys: _Keys | str = "") -> QAction:
    entry = menu.addAction(text, action)
    entry.setShortcut(QKeySequence(keys))
    entry.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)  # in a floating panel too
    return entry


def _add_files(menu: QMenu, title: str, files: Callable[[], dict[Path, str]], open_one: Callable[[Path], None]) -> None:
    submenu = menu.addMenu(title)

    def fill() -> None:
        submenu.clear()
        for path, text in files().items():
            submenu.addAction(plain_text.caption(text), partial(open_one, path))

    submenu.aboutToShow.connect(fill)


class MainWindow(QMainWindow):
    def __init__(self, project: Project) -> None:
        self.settings = Settings()
        theme.apply(theme.Theme(dark=self.settings.dark))
        super().__init__()
        self.stopped_cleanly = True
        self.workspace = Workspace(self, project)
        self.project_files = ProjectFiles(self, self.workspace, self.settings)
        self.dock_area = DockArea(self.workspace, self._start_page())
        self.dock_area.help_wanted.connect(self.show_help)
        self.setCentralWidget(self.dock_area)
        self.tree = ProjectTree(self.dock_area)
        self.tree_dock = self._dock("Project", _LEFT, self.tree)
        self.guide: ExerciseGuide | None = None
        self.guide_dock = self._dock("Exercise", _RIGHT, None)
        self.help_dock = self._dock("Help", _RIGHT, None)
        self.job_bar = JobBar(self.workspace)
        self.statusBar().addWidget(self.job_bar, 1)
        self._build_menus()
        self.workspace.changed.connect(self._sync)
        self.workspace.replaced.connect(self._resume_exercise)
        self.resize(self.screen().availableSize().boundedTo(QSize(1600, 960)))
        self.resizeDocks([self.tree_dock], [150], Qt.Orientation.Horizontal)
        self.dock_area.reset_layout()
        self._resume_exercise()
        self._opening = Startup(self.dock_area)
        self._opening.start()

    def _start_page(self) -> StartPage:
        page = StartPage(self.settings)
        page.example_chosen.connect(lambda path: self.project_files.open_example(path))
        page.file_chosen.connect(lambda path: self.project_files.open(path))
        page.exercise_chosen.connect(self.open_exercise)
        return page

    def _dock(self, title: str, area: Qt.DockWidgetArea, widget: QWidget | None) -> QDockWidget:
        dock = QDockWidget(title, self)
        dock.setObjectName(title)
        self.addDockWidget(area, dock)
        if widget is None:
            dock.hide()
        else:
            dock.setWidget(widget)
        return dock

    def _build_menus(self) -> None:
        project_files, file, edit = self.project_files, self.menuBar().addMenu("&File"), self.menuBar().addMenu("&Edit")
        _add(file, "&New", project_files.new, _Keys.New)
        _add(file, "&Open…", project_files.choose_and_open, _Keys.Open)
        _add_files(
            file, "Open &recent", lambda: {path: str(path) for path in self.settings.recent_files()}, project_files.open
        )
        _add_files(file, "Open an &example", lambda: titled(bundled.examples()), project_files.open_example)
        file.addSeparator()
        _add(file, "&Save", project_files.save, _Keys.Save)
        _add(file, "Save &as…", project_files.save_as, "Ctrl+Shift+S")
        _add(file, "Report as &HTML…", partial(self._report, ".html"))
        _add(file, "Report as &PDF…", partial(self._report, ".pdf"), "Ctrl+P")
        file.addSeparator()
        _add(file, "&Quit", self.close, "Ctrl+Q")

        self.undo = _add(edit, "&Undo", partial(self.workspace.change, Project.undo), _Keys.Undo)
        self.redo = _add(edit, "&Redo", partial(self.workspace.change, Project.redo))
        self.redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        _add(edit, "Project &title…", self._ask_title)

        self.menuBar().addMenu(self.tree.menu)
        _add(self.tree.menu, "Compute a&ll", self.job_bar.compute_all, "Ctrl+F5")
        _add(self.tree.menu, "Ca&ncel all", self.job_bar.cancel_all, "Ctrl+.")
        self._build_view_menu(self.menuBar().addMenu("&View"))

        help_menu = self.menuBar().addMenu("&Help")
        _add(help_menu, "This &model", self._help_in_sight, "F1")
        _add_files(help_menu, "Guided &exercises", lambda: titled(bundled.exercises()), self.open_exercise)
        _add(help_menu, "Open an exercise &file…", self._choose_exercise)
        _add(help_menu, "&Compare participants…", self.compare_participants)
        _add(help_menu, "&Validate against flights and papers…", self.validate)
        _add(help_menu, "Open the &log", lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(log_file())))
        _add(help_menu, "&About", lambda: plain_text.ask(self, "About", _ABOUT))

    def _build_view_menu(self, view: QMenu) -> None:
        _add(view, "&Start page", self.dock_area.show_start, "Ctrl+H")
        view.addAction(self.tree_dock.toggleViewAction())
        _add(view, "&Next study", partial(self._turn, 1), "Ctrl+PgDown")
        _add(view, "Pre&vious study", partial(self._turn, -1), "Ctrl+PgUp")
        view.addSeparator()
        _add(view, "2×2 &overview", self.dock_area.overview, "Ctrl+2")
        _add(view, "&Reset the layout", self.reset_layout, "Ctrl+1")
        _add(view, "&Keep this layout…", self._ask_layout_name)
        layouts = view.addMenu("Kept &layouts")
        layouts.aboutToShow.connect(partial(self._list_layouts, layouts))
        view.addSeparator()
        self.dark = _add(view, "&Dark theme", self._change_theme)
        self.presenting = _add(view, "&Presentation mode", self._change_theme, "F9")
        for action in (self.dark, self.presenting):
            action.setCheckable(True)
        self.dark.setChecked(self.settings.dark)
        full = Qt.WindowState.WindowFullScreen
        _add(view, "&Full screen", lambda: self.setWindowState(self.windowState() ^ full), "F11")

    def _sync(self) -> None:
        project = self.workspace.project
        self.setWindowTitle(f"{'• ' * project.modified}{project.title} – EP Workbench")
        self.undo.setEnabled(project.can_undo)
        self.redo.setEnabled(project.can_redo)

    def _ask_title(self) -> None:
        title, accepted = QInputDialog.getText(self, "Project title", "Title:", text=self.workspace.project.title)
        if accepted:
            self.workspace.change(lambda project: project.set_title(title))

    def _turn(self, step: int) -> None:
        if names := list(self.workspace.project.studies):
            now = self.tree.current
            self.dock_area.show_study(names[(names.index(now) + step) % len(names) if now in names else 0]).setFocus()

    def reset_layout(self) -> None:
        self.tree_dock.setFloating(False)
        self.tree_dock.show()
        self.help_dock.hide()
        self.dock_area.reset_layout()

    def _ask_layout_name(self) -> None:
        name, accepted = QInputDialog.getText(self, "Keep this layout", "Name:")
        if accepted and name.strip():
            self.settings.keep_layout(name.strip(), self.dock_area.saveState())

    def _list_layouts(self, menu: QMenu) -> None:
        menu.clear()
        for name, state in self.settings.layouts().items():
            menu.addAction(plain_text.caption(name), partial(self.dock_area.restoreState, state))

    def _change_theme(self) -> None:
        presenting = self.presenting.isChecked()
        if presenting != theme.current().presenting and self.guide is None:
            self.tree_dock.setVisible(not presenting)
        self.settings.dark = self.dark.isChecked()
        theme.apply(theme.Theme(self.dark.isChecked(), presenting))
        self.dock_area.start.widget().deleteLater()
        self.dock_area.start.setWidget(self._start_page())
        self.dock_area.rebuild_panels()
        self.tree.sync()
        if self.guide is not None:
            self._show_guide()

    def show_help(self, kind_name: str) -> None:
        page = self.help_dock.widget()
        if not isinstance(page, HelpPage):
            self.help_dock.setWidget(page := HelpPage())
        page.show_kind(kind_name)
        self.help_dock.show()
        self.resizeDocks([self.help_dock], [theme.current().px(420)], Qt.Orientation.Horizontal)

    def _help_in_sight(self) -> None:
        if self.tree.current:
            self.show_help(self.workspace.project.kind(self.tree.current).name)

    def _choose_exercise(self) -> None:
        if path := self.project_files.choose("Open an exercise"):
            self.open_exercise(path)

    def open_exercise(self, path: Path) -> None:
        def load() -> Project:
            go_to_step(project := read_exercise(path).project, 1)
            return Project(project.text, project.folder)  # with nothing to undo and nothing to save

        self.project_files.switch_to(load)

    def _show_guide(self) -> None:
        """For a project that is an exercise, new or saved. For any other, the guide goes."""
        if self.guide is not None:
            self.guide.deleteLater()
            self.guide = None
            self.guide_dock.hide()
            self.tree_dock.show()
        if not self.workspace.project.exercise:
            return
        try:
            progress = ExerciseProgress.of(self.workspace.project)
        except InputError as error:
            plain_text.ask(self, "Exercise", f"The studies are open, but the exercise cannot go on. {error}")
            return
        assert progress is not None
        self.guide = ExerciseGuide(self.dock_area, progress)
        self.tree_dock.hide()
        self.guide_dock.setWidget(self.guide)
        self.guide_dock.show()
        self.resizeDocks([self.guide_dock], [theme.current().px(250)], Qt.Orientation.Horizontal)

    def _resume_exercise(self) -> None:
        self._show_guide()
        if self.guide is not None:
            self.guide.show_step()

    def compare_participants(self) -> None:
        from workbench.gui.shell.participants import ParticipantsDialog

        if folder := QFileDialog.getExistingDirectory(self, "The folder with the participants' files"):
            ParticipantsDialog(self, Path(folder)).show()

    def validate(self) -> None:
        from workbench.gui.shell.validation import ValidationDialog

        ValidationDialog(self).open()

    def _report(self, suffix: str) -> None:
        from workbench.gui.shell.reporting import ask_scope, save_report

        scope = ask_scope(self, self.workspace.project)
        if scope is not None and (path := self.project_files.choose_target("Save the report", suffix)):
            save_report(self, self.workspace, path, scope)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.project_files.may_leave():
            event.ignore()
            return
        for dock in self.dock_area.docks.values():
            dock.clear()
            dock.hide()
        self._opening.stop()
        self.stopped_cleanly = self.workspace.close()
        self.project_files.close()
