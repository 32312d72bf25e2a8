"""Turns a study's table into checked inputs: follows its links, and finds its files and the studies it names."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from workbench.errors import InputError, suggestion
from workbench.formats import units
from workbench.project.document import Project
from workbench.project.links import is_link, source_of, split_link, visited
from workbench.studies.core import BaseInputs, BaseResult, Referenced
from workbench.studies.core.declared import Declared, File, Number
from workbench.studies.core.results import Scalar


@dataclass(frozen=True)
class Outcome:
    """A result with the inputs that gave it."""

    inputs: BaseInputs
    result: BaseResult

    def linkable(self) -> dict[str, Scalar]:
        """What a link can point at: the results, and the numeric inputs that no result shares a name with."""
        inputs = {
            key: Scalar(declared.label, declared.unit, getattr(self.inputs, key))
            for key, declared in self.inputs.declarations().items()
            if isinstance(declared, Number) and isinstance(getattr(self.inputs, key), int | float)
        }
        results = self.result.scalars()
        return results | {key: scalar for key, scalar in inputs.items() if key not in results}


def link_factor(scalar: Scalar, declared: Number) -> float | None:
    """What converts a result to the unit of a field, or None if they measure different things."""
    if declared.any_unit:
        return 1.0
    try:
        return units.factor("" if scalar.unit == "%" else scalar.unit, declared.unit)
    except InputError:
        return None


def linked_number(link: dict[str, Any], declared: Number, outcomes: Mapping[str, Outcome]) -> float:
    name, key = split_link(link, outcomes)
    scalars = outcomes[name].linkable()
    if key not in scalars:
        raise InputError(f"It links to '{link['link']}', but '{name}' has no such number. {suggestion(key, scalars)}")
    scalar = scalars[key]
    if not isinstance(scalar.value, int | float) or not scalar.is_number:
        raise InputError(f"It links to '{link['link']}', which has no number to give: {outcomes[name].result.verdict}")
    number = scalar.value * (link_factor(scalar, declared) or 1)
    try:
        return float(declared.check(number))
    except InputError as error:
        raise InputError(f"From '{link['link']}': {error.problem}") from error


def absolute(path: str, folder: Path) -> str:
    return str(folder / (Path.home() / path[2:] if path.startswith("~/") else path))


def resolve(project: Project, name: str, outcomes: Mapping[str, Outcome]) -> BaseInputs:
    """`outcomes` must hold the studies that `Graph.results_needed` lists."""

    def follow(_key: str, declared: Declared, value: Any) -> Any:
        if isinstance(declared, File) and declared.names_a_file(value):
            return absolute(value, project.folder)
        source = source_of(declared, value, project.studies)
        if source is None:
            return value
        if isinstance(declared, Number):
            return linked_number(value, declared, {source: outcomes[source]})
        return Referenced(source, project.kind(source), resolve(project, source, outcomes))

    try:
        values = visited(project.studies[name], follow)
        del values["kind"]
        return project.kind(name).inputs.parse(values)
    except InputError as error:
        raise error.at(study=name) from error


def check_target(project: Project, link: dict[str, Any]) -> None:
    name, key = split_link(link, project.studies)
    kind, first = project.kind(name), key.split(".")[0]
    known = [*kind.result.outputs(), *kind.inputs.declarations()]
    if first not in known:
        raise InputError(f"It links to '{link['link']}', which is unknown. {suggestion(first, known)}")


def check_early(project: Project, name: str) -> None:
    """Refuse what can be refused before any linked study has run."""
    followed: set[str] = set()

    def note(key: str, declared: Declared, value: Any) -> Any:
        source = source_of(declared, value, project.studies)
        if source is not None:
            followed.add(key)
        if source is not None and is_link(value):
            check_target(project, value)
        return value

    try:
        for key, value in visited(project.studies[name], note).items():
            if key != "kind" and key not in followed:
                project.kind(name).inputs.check_value(key, value)
    except InputError as error:
        raise error.at(study=name) from error
