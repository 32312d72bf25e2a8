"""How studies depend on each other: by a link to a number, or by naming a whole study."""

import graphlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from workbench.errors import InputError, suggestion
from workbench.studies.core import BaseInputs, kind_named
from workbench.studies.core.declared import Declared, Number, Rows, Sweep
from workbench.studies.core.references import Study

Tables = Mapping[str, dict[str, Any]]
Visit = Callable[[str, Declared, Any], Any]


def is_link(value: Any) -> bool:
    return isinstance(value, dict) and "link" in value


def split_link(link: dict[str, Any], names: Iterable[str]) -> tuple[str, str]:
    """The study and the key that `{link = "study.key"}` points at. A study's name may itself hold dots."""
    target, names = link["link"], list(names)
    if not isinstance(target, str) or "." not in target or len(link) != 1:
        raise InputError('A link is written { link = "study.result_key" }.')
    name = max((name for name in names if target.startswith(name + ".")), key=len, default=None)
    if name is None:
        wrong = target.split(".")[0]
        raise InputError(f"It links to '{target}', but there is no study '{wrong}'. {suggestion(wrong, names)}")
    return name, target[len(name) + 1 :]


def _visited(inputs: type[BaseInputs], values: Mapping[str, Any], visit: Visit, owner: str) -> dict[str, Any]:
    result = dict(values)
    for key, value in values.items():
        declared, top = inputs.declarations().get(key), owner or key
        try:
            if isinstance(declared, Rows) and isinstance(value, list):
                result[key] = [
                    _visited(declared.row, row, visit, top) if isinstance(row, dict) else row for row in value
                ]
            elif isinstance(declared, Study) and isinstance(value, dict) and "kind" in value:
                result[key] = _visited(kind_named(value["kind"]).inputs, value, visit, top)
            elif isinstance(declared, Sweep) and isinstance(value, list):
                result[key] = [visit(top, declared, item) for item in value]
            elif isinstance(declared, Sweep) and isinstance(value, dict) and not is_link(value):
                result[key] = {part: visit(top, declared, item) for part, item in value.items()}
            elif declared is not None:
                result[key] = visit(top, declared, value)
        except InputError as error:
            raise InputError(error.problem, key=error.key if error.study else top, study=error.study) from error
    return result


def visited(table: Mapping[str, Any], visit: Visit) -> dict[str, Any]:
    """A study's table with `visit(key, declaration, value)` in the place of each single value, however deep."""
    return _visited(kind_named(table["kind"]).inputs, table, visit, "")


def source_of(declared: Declared, value: Any, names: Iterable[str]) -> str | None:
    """The study that a value comes from, if any."""
    if isinstance(declared, Number) and is_link(value):
        return split_link(value, names)[0]
    if isinstance(declared, Study) and isinstance(value, str):
        if value not in names:
            raise InputError(f"There is no study '{value}'. {suggestion(value, names)}")
        return value
    return None


def sources(tables: Tables, name: str) -> dict[str, bool]:
    """The studies that one refers to directly, and whether it needs their result. Broken links are left out."""
    found: dict[str, bool] = {}

    def note(_key: str, declared: Declared, value: Any) -> Any:
        try:
            if (source := source_of(declared, value, tables)) is not None:
                found[source] = found.get(source, False) or is_link(value)
        except InputError:
            pass
        return value

    try:
        visited(tables[name], note)
    except InputError:
        return found
    return found


def results_needed(tables: Tables, name: str) -> list[str]:
    """The studies whose results must be known before this one's inputs are."""
    needed: list[str] = []
    for source, linked in sources(tables, name).items():
        needed += [source] if linked else results_needed(tables, source)
    return list(dict.fromkeys(needed))


def in_order(tables: Tables) -> list[str]:
    """Every study after those it depends on. A loop is refused."""
    try:
        return list(graphlib.TopologicalSorter({name: sources(tables, name) for name in tables}).static_order())
    except graphlib.CycleError as error:
        loop = error.args[1]
        raise InputError(f"These studies form a loop: {' → '.join(loop)}. Remove one of the links.") from error


def with_sources(tables: Tables, names: Iterable[str]) -> Tables:
    """These studies and all that they depend on."""
    found, pending = set(), list(names)
    while pending:
        if (name := pending.pop()) not in found:
            found.add(name)
            pending += sources(tables, name)
    return {name: table for name, table in tables.items() if name in found}


def _mentioned(value: Any, tables: Tables) -> set[str]:
    """Every study that a value might refer to, whatever its declaration."""
    if isinstance(value, str):
        return {name for name in tables if value == name or value.startswith(name + ".")}
    parts = [item for key, item in value.items() if key != "kind"] if isinstance(value, dict) else value
    return {name for part in parts for name in _mentioned(part, tables)} if isinstance(parts, list) else set()


def refuse_loops(tables: Tables) -> None:
    """Imports the kinds only if there may be a loop."""
    try:
        graphlib.TopologicalSorter({name: _mentioned(table, tables) for name, table in tables.items()}).prepare()
    except graphlib.CycleError:
        in_order(tables)
