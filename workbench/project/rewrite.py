"""Changes a TOML text to hold new data, and keeps its comments and layout wherever the data stayed the same."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from workbench.errors import InputError

_SECTIONS = ("study", "baseline")
# The document and the data behind the last text written, since a slider rewrites that text many times a second.
_last_written: dict[str, tuple[tomlkit.TOMLDocument, dict[str, Any]]] = {}
_STRING_OR_COMMENT = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?\'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|(\#[^\n]*)''', re.DOTALL
)


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(_inline(item) for item in value)
        return array
    return value


def _item(value: Any, depth: int) -> Any:
    """Studies get a [header] of their own, rows a line each, and the rest stands on one line."""
    if isinstance(value, dict) and depth < 2:
        table = tomlkit.table(is_super_table=depth == 0 and bool(value))
        for key, inner in value.items():
            table[key] = _item(inner, depth + 1)
        return table
    item = _inline(value)
    return item.multiline(True) if isinstance(value, list) and any(isinstance(row, dict) for row in value) else item


def _same(old: Any, new: Any) -> bool:
    """Equality that tells true from 1 and takes nan as equal to itself."""
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(_same(old[key], new[key]) for key in old)
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_same, old, new))
    return isinstance(old, bool) == isinstance(new, bool) and (old == new or (old != old and new != new))


def _patch(node: Any, old: Any, new: Any, depth: int) -> None:
    is_list = isinstance(new, list)
    for key in [] if is_list else [key for key in old if key not in new]:
        del node[key]
    for key, value in enumerate(new) if is_list else new.items():
        before = old[key] if is_list else old.get(key)
        if _same(before, value):
            continue
        both_rows = isinstance(before, list) and isinstance(value, list) and len(before) == len(value)
        both_tables = isinstance(before, dict) and isinstance(value, dict)
        if both_rows or (both_tables and (depth < 2 or before.keys() == value.keys())):
            _patch(node[key], before, value, depth + 1)
        else:
            node[key] = _item(value, depth) if depth <= 2 else _inline(value)


def _retitled(text: str, old: str, new: str) -> str:
    """The text with the [headers] of one study renamed, which leaves it in its place."""
    spellings = "|".join(re.escape(name) for name in (old, f'"{old}"', f"'{old}'", tomlkit.key(old).as_string()))
    header = rf"^([ \t]*\[\[?\s*(?:{'|'.join(_SECTIONS)})\s*\.\s*)(?:{spellings})(?=\s*[].])"
    return re.sub(header, lambda found: found[1] + tomlkit.key(new).as_string(), text, flags=re.MULTILINE)


def _comments(text: str) -> list[str]:
    return [comment.rstrip() for comment in _STRING_OR_COMMENT.findall(text) if comment]


def _patched(text: str, data: dict[str, Any]) -> str | None:
    try:
        kept = _last_written.pop(text, None)
        document, old = kept or (tomlkit.parse(text), tomllib.loads(text))
        _patch(document, old, data, 0)
        new_text = document.as_string()
        if not _same(new := tomllib.loads(new_text), data):
            return None
    except (TOMLKitError, ValueError, KeyError):
        return None
    _last_written.clear()
    _last_written[new_text] = document, new
    return new_text


def rewrite(text: str, data: dict[str, Any], renamed: Mapping[str, str] | None = None) -> str:
    """A text that is checked to read back as `data`. A comment that loses its place moves to the end."""
    before = _comments(text)
    for old, new in (renamed or {}).items():
        text = _retitled(text, old, new)
    # Some legal layouts, such as a study spread over dotted keys, cannot be edited in place; those are written afresh.
    new_text = _patched(text, data) or _patched("", data)
    if new_text is None:
        raise InputError("The project holds a value that TOML cannot store.")
    kept = set(_comments(new_text))
    displaced = [comment for comment in before if comment not in kept]
    return "\n".join([new_text.rstrip("\n"), "", *displaced, ""]) if displaced else new_text
