"""Reads the text of a project file and checks its outline. The studies check their own inputs."""

import re
import tomllib
from collections.abc import Iterator
from typing import Any

from workbench.errors import InputError, located, suggestion
from workbench.studies.core.kinds import check_kind_name, kind_names

FORMAT = 1
FILE_LIMIT_MB = 5
STUDY_LIMIT = 200
_DEPTH_LIMIT = 12
_KEYS = ("format", "title", "description", "study", "baseline", "exercise")


def read_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hint = " In double quotes, write a path with / or with doubled backslashes." if "\\" in text else ""
        raise InputError(f"This is not valid TOML: {error}.{hint}") from error


def parse(text: str) -> dict[str, Any]:
    data = read_toml(text)
    check_outline(data)
    return data


def check_name(name: str) -> None:
    if not re.fullmatch(r"\S(.{0,78}\S)?", name) or not name.isprintable():
        raise InputError(f"{name!r} cannot name a study. Allowed: 1 to 80 characters, with no space at either end.")


def _depth(value: Any) -> int:
    levels, layer = 0, [value]
    while layer := [child for item in layer for child in _children(item)]:
        levels += 1
    return levels


def _children(value: Any) -> Iterator[Any]:
    yield from value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()


def check_outline(data: dict[str, Any]) -> None:
    number = data.get("format", FORMAT)
    if isinstance(number, bool) or not isinstance(number, int) or number < 1:
        raise InputError(f"{number!r} is not a format number. Allowed: {FORMAT}.", key="format")
    if number > FORMAT:
        raise InputError(
            f"The file has format {number}, and this version reads up to format {FORMAT}. Update EP Workbench.",
            key="format",
        )
    for key in data:
        if key not in _KEYS:
            raise InputError(f"Unknown key. {suggestion(key, _KEYS)}", key=key)
    for key in ("title", "description"):
        if not isinstance(data.get(key, ""), str):
            raise InputError("Allowed: text in quotes.", key=key)
    if not isinstance(data.get("exercise", {}), dict):
        raise InputError("Allowed: a table headed [exercise], as the window writes it.", key="exercise")
    # An exercise holds copies of the studies, three levels further down.
    if max(_depth(data | {"exercise": {}}), _depth(data) - 3) > _DEPTH_LIMIT:
        raise InputError(f"Tables and lists are nested more than {_DEPTH_LIMIT} deep.")
    for section in ("study", "baseline"):
        _check_section(section, data.get(section, {}))


def _check_section(section: str, tables: Any) -> None:
    if not isinstance(tables, dict) or not all(isinstance(table, dict) for table in tables.values()):
        raise InputError(f"Allowed: tables headed [{section}.NAME].", key=section)
    if len(tables) > STUDY_LIMIT:
        raise InputError(f"There are {len(tables)} of them. Allowed: at most {STUDY_LIMIT}.", key=section)
    for name, table in tables.items():
        check_name(name)
        if "kind" not in table:
            raise InputError(f"It is missing. Allowed: {', '.join(kind_names())}.", key="kind", study=name)
        with located(study=name):
            check_kind_name(table["kind"])
