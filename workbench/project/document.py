"""The project: its studies, the edits that can be made to them, undo, and its file."""

import copy
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from workbench.errors import InputError
from workbench.formats.files import read_text, write_atomically
from workbench.project import schema
from workbench.project.rewrite import rewrite
from workbench.studies.core import Kind
from workbench.studies.core.declared import Declared, File
from workbench.studies.linking import links, mentions
from workbench.studies.linking.graph import Graph

_UNDO_LIMIT = 500


@dataclass(frozen=True)
class _Snapshot:
    text: str
    folder: Path  # what its relative paths start from


def _moved(data: dict[str, Any], old: Path, new: Path) -> dict[str, Any]:
    """The data with its relative paths changed, so that they lead to the same files from another folder."""

    def repoint(_key: str, declared: Declared, value: Any) -> Any:
        if not (isinstance(declared, File) and declared.names_a_file(value)):
            return value
        if Path(value).is_absolute() or value.startswith("~/"):
            return value
        try:
            return Path(os.path.relpath((old / value).resolve(), new.resolve())).as_posix()
        except ValueError:  # on another drive
            return str(old / value)

    if old == new or "study" not in data:
        return data

    def repointed(tables: Any) -> Any:
        try:
            return {name: links.visited(table, repoint) for name, table in tables.items()}
        except (InputError, AttributeError, KeyError, TypeError):
            if tables is data["study"]:
                raise
            return tables  # a damaged copy, which the exercise reports when it is opened

    moved = copy.deepcopy(data) | {"study": repointed(data["study"])}
    exercise = moved.get("exercise", {})
    attempts = exercise.get("attempts") if isinstance(exercise.get("attempts"), list) else []
    for holder, key in ((exercise, "in_hand"), *((attempt, "studies") for attempt in attempts)):
        if isinstance(holder, dict) and key in holder:
            holder[key] = repointed(holder[key])
    return moved


class Project:
    """`path` is None until the project has a file of its own, as with an example or a recovered copy."""

    def __init__(self, text: str = "", folder: Path | None = None, path: Path | None = None) -> None:
        self._text = text or f"format = {schema.FORMAT}\n"
        self._data = schema.parse(self._text)
        self._graph = Graph(self.studies)
        self._graph.refuse_loops()
        self.folder = (folder or Path.cwd()).absolute()
        self.path = path
        self.warnings: list[str] = []  # from reading the file
        self._saved: str | None = self._text
        self._undo: list[_Snapshot] = []
        self._redo: list[_Snapshot] = []
        self._gesture: object = None
        self._text_is_behind = False

    @classmethod
    def open(cls, path: Path) -> "Project":
        warnings: list[str] = []
        try:
            project = cls(read_text(path, schema.FILE_LIMIT_MB, warnings), path.parent, path.absolute())
        except InputError as error:
            raise error if str(path) in error.problem else error.at(file=str(path)) from error
        project.warnings = warnings
        return project

    @classmethod
    def copy_of(cls, path: Path) -> "Project":
        """A project that starts from a file, such as an example, and will not be saved over it."""
        project = cls.open(path)
        project.path = None
        return project

    def save(self, path: Path) -> None:
        """Raises OSError, and then has changed neither the file nor the project."""
        path = path.absolute()
        data = _moved(self._data, self.folder, path.parent)
        text = self.text if data is self._data else rewrite(self.text, data)
        write_atomically(path, text)
        self._data, self._text, self._saved = data, text, text
        self.path, self.folder, self.warnings = path, path.parent, []

    def changed_on_disk(self) -> bool:
        """Whether something else has rewritten the file since it was opened or saved."""
        if self.path is None or self._saved is None:
            return False
        try:
            return read_text(self.path, schema.FILE_LIMIT_MB) != self._saved
        except InputError:
            return self.path.exists()

    @property
    def text(self) -> str:
        self.catch_up()
        return self._text

    def catch_up(self) -> None:
        """Write the last steps of a drag into the text, which takes too long to do for each of them."""
        if self._text_is_behind:
            self._text, self._text_is_behind = rewrite(self._text, self._data), False

    @property
    def modified(self) -> bool:
        return self._text_is_behind or self._text != self._saved

    def mark_unsaved(self) -> None:
        self._saved = None

    @property
    def title(self) -> str:
        return str(self._data.get("title") or (self.path.stem if self.path else "Untitled"))

    @property
    def description(self) -> str:
        return str(self._data.get("description", ""))

    @property
    def studies(self) -> links.Tables:
        """Each study's table, as the file has it. Change it through the methods only."""
        return self._data.get("study", {})

    @property
    def graph(self) -> Graph:
        if self._graph.tables is not self.studies:
            self._graph = Graph(self.studies)
        return self._graph

    @property
    def baselines(self) -> links.Tables:
        return self._data.get("baseline", {})

    @property
    def exercise(self) -> Mapping[str, Any]:
        """Empty unless the project is an exercise in progress; see `exercise_progress`."""
        return self._data.get("exercise", {})

    def kind(self, name: str) -> Kind:
        return links.kind_of(name, self.studies)

    def users_of(self, name: str) -> list[str]:
        return [other for other in self.studies if name in self.graph.named(other)]

    def free_name(self, name: str) -> str:
        candidates = (name if number == 1 else f"{name[:74].rstrip()}-{number}" for number in range(1, 10_000))
        return next(candidate for candidate in candidates if candidate not in self.studies)

    def _change(
        self, change: Callable[[dict[str, Any]], None], gesture: object = None, renamed: Mapping[str, str] | None = None
    ) -> None:
        """Apply a change whole, or raise and leave everything as it was."""
        data = copy.deepcopy(self._data)
        change(data)
        data = {key: value for key, value in data.items() if value != {}}
        schema.check_outline(data)
        Graph(data.get("study", {})).refuse_loops()
        text = rewrite(self.text, data, renamed)
        if len(text.encode()) > schema.FILE_LIMIT_MB * 1e6:
            raise InputError(f"The project would be larger than the limit of {schema.FILE_LIMIT_MB} MB.")
        if text == self._text:
            return
        if gesture is None or gesture != self._gesture:
            self._undo = [*self._undo[-_UNDO_LIMIT:], _Snapshot(self._text, self.folder)]
        self._redo.clear()
        self._text, self._data, self._gesture = text, data, gesture

    def edit(self, name: str, values: Mapping[str, Any], gesture: object = None) -> None:
        """Set inputs; None resets one. Edits in a row with the same `gesture` are one step of undo."""
        self.kind(name)
        goes_on = gesture is not None and gesture == self._gesture
        if goes_on and all(type(value) in (int, float) for value in values.values()):
            self._data = self._data | {"study": {**self.studies, name: self.studies[name] | dict(values)}}
            self._text_is_behind = True
            return

        def change(data: dict[str, Any]) -> None:
            data["study"][name] = _as_toml(data["study"][name] | dict(values))

        self._change(change, gesture)

    def edit_studies(self, edits: Mapping[str, Mapping[str, Any]]) -> None:
        """Set inputs of several studies as one step of undo. A new name, with its `kind`, adds a study."""

        def change(data: dict[str, Any]) -> None:
            studies = data.setdefault("study", {})
            studies.update({name: _as_toml(studies.get(name, {}) | dict(values)) for name, values in edits.items()})

        self._change(change)

    def set_exercise(self, exercise: Mapping[str, Any], studies: Mapping[str, Mapping[str, Any]]) -> None:
        """Store an exercise's progress and replace some studies whole, as one step of undo."""
        self._change(lambda data: data.update(exercise=_as_toml(exercise), study=_as_toml({**self.studies, **studies})))

    def set_title(self, title: str) -> None:
        self._change(lambda data: data.update(title=title))

    def put(self, name: str, table: Mapping[str, Any]) -> None:
        """Add a study, or replace the one of that name."""

        def change(data: dict[str, Any]) -> None:
            if data.get("baseline", {}).get(name, table)["kind"] != table["kind"]:
                del data["baseline"][name]
            data.setdefault("study", {})[name] = _as_toml(table)

        self._change(change)

    def pin(self, name: str, table: Mapping[str, Any] | None) -> None:
        """Keep inputs as the baseline of a study, or with None drop its baseline."""
        self._change(lambda data: data.update(baseline=_as_toml({**self.baselines, name: table})))

    def remove(self, name: str) -> None:
        if users := self.users_of(name):
            raise InputError(f"'{name}' is used by {', '.join(map(repr, users))}. Remove those links first.")

        def change(data: dict[str, Any]) -> None:
            for section in ("study", "baseline"):
                data.get(section, {}).pop(name, None)

        self._change(change)

    def rename(self, old: str, new: str) -> None:
        """Links to the study follow it."""
        if new != old and new in self.studies:
            raise InputError(f"There is already a study '{new}'.")

        def relink(_key: str, declared: Declared, value: Any) -> Any:
            try:
                if links.source_of(declared, value, self.studies) != old:
                    return value
            except InputError:
                return value
            return {"link": new + value["link"][len(old) :]} if links.is_link(value) else new

        def change(data: dict[str, Any]) -> None:
            for section in ("study", "baseline"):
                data[section] = {
                    new if name == old else name: links.visited(mentions.renamed(table, self.studies, old, new), relink)
                    for name, table in data.get(section, {}).items()
                }

        self._change(change, renamed={old: new})

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    def undo(self) -> None:
        self._step(self._undo, self._redo)

    def redo(self) -> None:
        self._step(self._redo, self._undo)

    def _step(self, source: list[_Snapshot], sink: list[_Snapshot]) -> None:
        if not source:
            return
        snapshot = source.pop()
        sink.append(_Snapshot(self.text, self.folder))
        self._data = _moved(schema.parse(snapshot.text), snapshot.folder, self.folder)
        self._text = snapshot.text if snapshot.folder == self.folder else rewrite(snapshot.text, self._data)
        self._gesture = None


def _as_toml(value: Any) -> Any:
    """Plain lists, tables and numbers, without the None that TOML cannot hold."""
    if hasattr(value, "plain"):
        value = value.plain()
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _as_toml(item) for key, item in value.items() if item is not None}
    return [_as_toml(item) for item in value] if isinstance(value, list | tuple) else value
