"""Turns a study's table into checked inputs: follows its links, and finds its files and the studies it names."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Protocol

from workbench.errors import InputError, located, suggestion
from workbench.studies.core import BaseInputs, Kind, Referenced
from workbench.studies.core.declared import Declared, File, Number
from workbench.studies.core.inputs import Link
from workbench.studies.linking.copies import ProjectCopy, absolute
from workbench.studies.linking.graph import Graph
from workbench.studies.linking.linked_numbers import Outcome, follow_link
from workbench.studies.linking.links import Tables, is_link, needs_result, source_of, split_link, visited
from workbench.studies.linking.mentions import mentions


class Studies(Protocol):
    """A project, or a copy of some of its tables."""

    @property
    def studies(self) -> Tables: ...

    @property
    def folder(self) -> Path: ...

    @property
    def graph(self) -> Graph: ...

    def kind(self, name: str) -> Kind: ...


def _copy_for(project: Studies, name: str, outcomes: Mapping[str, Outcome]) -> ProjectCopy:
    """The tables that a decision study works on."""
    tables = {each: project.studies[each] for each in project.graph.with_sources(project.graph.sources(name))}
    return ProjectCopy(tables, project.folder, {each: outcomes[each] for each in project.graph.scope(name).held})


def _check_mentions(project: Studies, name: str) -> bool:
    """Gives whether there are any."""
    found = mentions(project.studies[name], project.studies)
    for mention in found:
        mention.check(project.studies)
    return bool(found)


def resolve(project: Studies, name: str, outcomes: Mapping[str, Outcome]) -> BaseInputs:
    """`outcomes` must hold the studies that `Graph.results_needed` lists."""

    links: list[Link] = []

    def follow(key: str, declared: Declared, value: Any) -> Any:
        if isinstance(declared, File) and declared.names_a_file(value):
            return absolute(value, project.folder)
        source = source_of(declared, value, project.studies)
        if source is None:
            return value
        if isinstance(declared, Number):
            number, link = follow_link(key, value, declared, outcomes)
            links.append(link)
            return number
        if needs_result(declared):
            return Referenced(source, project.kind(source), outcomes[source].inputs, outcomes[source].result)
        return Referenced(source, project.kind(source), resolve(project, source, outcomes))

    with located(study=name):
        values = visited(project.studies[name], follow)
        del values["kind"]
        if _check_mentions(project, name):
            values["project"] = _copy_for(project, name, outcomes)
        return project.kind(name).inputs.parse(values, links)


def check_target(project: Studies, link: dict[str, Any]) -> None:
    name, key = split_link(link, project.studies)
    kind, first = project.kind(name), key.split(".")[0].split("[")[0]
    known = [*kind.result.outputs(), *kind.inputs.declarations()]
    if first not in known:
        raise InputError(f"It links to '{link['link']}', which is unknown. {suggestion(first, known)}")


def check_early(project: Studies, name: str) -> None:
    """Refuse what can be refused before any linked study has run."""
    followed: set[str] = set()

    def note(key: str, declared: Declared, value: Any) -> Any:
        source = source_of(declared, value, project.studies)
        if source is not None:
            followed.add(key)
        if source is not None and is_link(value):
            check_target(project, value)
        return value

    with located(study=name):
        _check_mentions(project, name)
        for key, value in visited(project.studies[name], note).items():
            if key != "kind" and key not in followed:
                project.kind(name).inputs.check_value(key, value)
