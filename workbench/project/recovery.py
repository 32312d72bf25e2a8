"""Copies of unsaved work, from which it is recovered after a crash."""

import json
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from workbench.errors import InputError
from workbench.formats.files import write_atomically
from workbench.project.document import Project


@dataclass(frozen=True)
class Recovered:
    project: Project
    written: datetime


def write_copy(project: Project, file: Path) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    record = {"text": project.text, "folder": str(project.folder), "path": str(project.path or "")}
    write_atomically(file, json.dumps(record))


def read_copy(file: Path) -> Recovered | None:
    """None for a copy that this version cannot read, which is left where it is."""
    try:
        record = json.loads(file.read_bytes())
        if not isinstance(record["text"], str):
            return None
        project = Project(record["text"], Path(record["folder"]), Path(record["path"]) if record["path"] else None)
        written = datetime.fromtimestamp(file.stat().st_mtime)
    except (OSError, InputError, ValueError, KeyError, TypeError):
        return None
    project.mark_unsaved()
    return Recovered(project, written)
