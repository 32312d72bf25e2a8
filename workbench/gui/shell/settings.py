"""What the window remembers between starts."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from workbench.places import data_folder

_RECENT_FILES = 8


class Settings:
    def __init__(self) -> None:
        self._store = QSettings(str(data_folder("settings.ini")), QSettings.Format.IniFormat)

    @property
    def dark(self) -> bool:
        return bool(self._store.value("dark", False, bool))

    @dark.setter
    def dark(self, dark: bool) -> None:
        self._store.setValue("dark", dark)

    def recent_files(self) -> list[Path]:
        names = self._store.value("recent", [], list)
        return [Path(name) for name in names if isinstance(name, str)] if isinstance(names, list) else []

    def note_recent(self, path: Path) -> None:
        paths = list(dict.fromkeys([path, *self.recent_files()]))[:_RECENT_FILES]
        self._store.setValue("recent", [str(each) for each in paths])

    def layouts(self) -> dict[str, QByteArray]:
        layouts = self._store.value("layouts", {})
        return layouts if isinstance(layouts, dict) else {}

    def keep_layout(self, name: str, state: QByteArray) -> None:
        self._store.setValue("layouts", self.layouts() | {name: state})
