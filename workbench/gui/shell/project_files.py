"""Opens and saves projects, keeps a recovery copy of unsaved work, and offers such copies after a crash."""

import contextlib
import logging
import os
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QWidget

from workbench.errors import InputError
from workbench.gui.shell.settings import Settings
from workbench.gui.shell.workspace import Workspace
from workbench.gui.widgets import plain_text, saving
from workbench.gui.widgets.plain_text import Answer
from workbench.jobs.export import file_stem
from workbench.places import data_folder
from workbench.project import recovery
from workbench.project.document import Project

_AUTOSAVE_MS = 2000
_log = logging.getLogger(__name__)


def _lock_of(copy: Path) -> QLockFile:
    """Held as long as a window uses the copy. Qt takes over a lock whose process is gone."""
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


def _finish_typing() -> None:
    """A value that is typed but not yet entered is work too."""
    if isinstance(typing_in := QApplication.focusWidget(), QLineEdit) and typing_in.isModified():
        typing_in.editingFinished.emit()


class ProjectFiles(QObject):
    def __init__(self, window: QWidget, workspace: Workspace, settings: Settings) -> None:
        super().__init__(window)
        self._window, self._workspace, self._settings = window, workspace, settings
        self.copy = data_folder("recovery") / f"{os.urandom(8).hex()}.json"
        self._lock = _lock_of(self.copy)
        self._copied = ""
        self._timer = QTimer(self, singleShot=True, interval=_AUTOSAVE_MS)
        self._timer.timeout.connect(self.autosave)
        workspace.changed.connect(self._soon)
        if workspace.project.path is not None:
            settings.note_recent(workspace.project.path)

    def _soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def autosave(self) -> None:
        project = self._workspace.project
        try:
            if not project.modified:
                self._drop_copy()
            elif project.text != self._copied:
                self.copy.parent.mkdir(parents=True, exist_ok=True)
                if not self._lock.isLocked():
                    self._lock.tryLock(0)
                recovery.write_copy(project, self.copy)
                self._copied = project.text
        except OSError as error:
            _log.warning("The recovery copy cannot be written: %s", error)

    def _drop_copy(self) -> None:
        self._copied = ""
        with contextlib.suppress(OSError):
            self.copy.unlink(missing_ok=True)
        self._lock.unlock()

    def close(self) -> None:
        self._timer.stop()
        self._drop_copy()

    def offer_recovery(self) -> None:
        for copy in sorted(self.copy.parent.glob("*.json")):
            lock = _lock_of(copy)
            if copy == self.copy or not lock.tryLock(0):
                continue
            try:
                if self._offer(copy):
                    return
            finally:
                lock.unlock()

    def _offer(self, copy: Path) -> bool:
        found = recovery.read_copy(copy)
        if found is None:
            return False
        question = (
            f"EP Workbench ended with unsaved changes to '{found.project.title}' ({found.written:%Y-%m-%d %H:%M}). "
            "Open them? If you ignore them, they are offered again at the next start."
        )
        answer = plain_text.ask(
            self._window, "Recover unsaved work", question, Answer.Open | Answer.Discard | Answer.Ignore
        )
        opened = answer == Answer.Open and self.switch_to(lambda: found.project)
        if opened:
            self.autosave()
        if answer == Answer.Discard or (opened and self._copied):
            copy.unlink(missing_ok=True)
        return opened

    def may_leave(self) -> bool:
        """False if there are changes that the user wants and that are still not saved."""
        _finish_typing()
        project = self._workspace.project
        if not project.modified:
            return True
        answers = Answer.Save | Answer.Discard | Answer.Cancel
        answer = plain_text.ask(self._window, "Unsaved changes", f"Save the changes to '{project.title}'?", answers)
        return self.save() if answer == Answer.Save else answer == Answer.Discard

    def switch_to(self, load: Callable[[], Project]) -> bool:
        if not self.may_leave():
            return False
        try:
            project = load()
        except InputError as error:
            plain_text.ask(self._window, "Not opened", str(error))
            return False
        self._drop_copy()
        self._workspace.replace(project)
        if project.path is not None:
            self._settings.note_recent(project.path)
        return True

    def new(self) -> None:
        self.switch_to(lambda: Project(folder=Path.home()))

    def open(self, path: Path) -> None:
        self.switch_to(lambda: Project.open(path))

    def open_example(self, path: Path) -> None:
        self.switch_to(lambda: Project.copy_of(path))

    def _folder(self) -> Path:
        paths = self._workspace.project.path, *self._settings.recent_files()
        return next((path.parent for path in paths if path), Path.home())

    def choose(self, title: str) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(self._window, title, str(self._folder()), "TOML (*.toml);;All files (*)")
        return Path(name) if name else None

    def choose_and_open(self) -> None:
        if path := self.choose("Open a project"):
            self.open(path)

    def choose_target(self, title: str, suffix: str, tag: str = "") -> Path | None:
        project = self._workspace.project
        stem = project.path.stem if project.path else file_stem(project.title) + tag
        return saving.choose_path(self._window, title, str(self._folder() / (stem + suffix)), suffix)

    def save(self) -> bool:
        _finish_typing()
        project = self._workspace.project
        if project.path is None:
            return self.save_as()
        if project.changed_on_disk():
            question = (
                f"'{project.path}' has been changed by another program. Write over it? No saves under a new name."
            )
            answer = plain_text.ask(
                self._window, "The file has changed", question, Answer.Yes | Answer.No | Answer.Cancel
            )
            if answer != Answer.Yes:
                return answer == Answer.No and self.save_as()
        return self.save_to(project.path)

    def save_as(self) -> bool:
        _finish_typing()
        path = self.choose_target("Save the project", ".toml", ".epw")  # the desktop knows *.epw.toml as ours
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        try:
            self._workspace.change(lambda project: project.save(path))
        except OSError as error:
            text = f"'{path}' cannot be written: {error.strerror}. Nothing is lost; try File → Save as."
            plain_text.ask(self._window, "Not saved", text)
            return False
        self._drop_copy()
        self._settings.note_recent(path)
        return True
