"""What the inputs and results of the three decision studies share."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from workbench.errors import InputError, located
from workbench.studies.core import BaseInputs, BaseResult, Part, Progress
from workbench.studies.core.declared import Number
from workbench.studies.core.results import Scalar
from workbench.studies.core.status import Cause
from workbench.studies.decisions.evaluator import Design, Evaluator
from workbench.studies.linking.addresses import Place, locate, read, read_input, split_address
from workbench.studies.linking.copies import ProjectCopy, project_copy, with_file_digests
from workbench.studies.linking.declared import Linked, addresses
from workbench.studies.linking.linked_numbers import link_factor
from workbench.studies.linking.mentions import Mention, mentions
from workbench.studies.spacecraft.flying import Flying

MORE = "More"
_MOST_CAUTIONS = 12
_THROUGH_THE_THRUSTER = {"thrust_factor": "thruster.thrust_mN", "isp_factor": "thruster.isp_s"}


def ignored_studies() -> Any:
    help = "Studies that follow from the variables but are no part of the design. They are neither run nor judged."
    return addresses("ignored", "Leave out", help, group=MORE)


class Deciding(BaseInputs):
    """The inputs of a study that varies others."""

    project: ProjectCopy | None = project_copy()

    @property
    def studies(self) -> ProjectCopy:
        return self.project or ProjectCopy()

    def applies(self, key: str) -> bool:
        return key != "project" and super().applies(key)

    def mentioned(self, kind_name: str) -> list[Mention]:
        table = {key: value for key, value in self.stated().items() if key != "project"}
        return mentions({"kind": kind_name, **table}, self.studies.studies)

    def check_mentioned(self, kind_name: str) -> None:
        for mention in self.mentioned(kind_name):
            if mention.role != "ignored":
                mention.check(self.studies.studies)

    def evaluator(self, kind_name: str) -> Evaluator:
        found = self.mentioned(kind_name)
        readings = [mention.text for mention in found if mention.role == "result"]
        return Evaluator(self.studies, self.studies.graph.scope_of(found).judged, readings)

    def key(self, kind_name: str) -> str:
        """Text that changes with anything that can change the result."""
        return json.dumps(with_file_digests({"kind": kind_name, **self.plain()}), sort_keys=True, default=str)

    def places(self, texts: Sequence[str]) -> list[Place]:
        places = [locate(text, self.studies.studies) for text in texts]
        for index, place in enumerate(places):
            for other, earlier in zip(texts, places[:index], strict=False):
                shared = min(len(place.steps), len(earlier.steps))
                if place.study == earlier.study and place.steps[:shared] == earlier.steps[:shared]:
                    raise InputError(f"'{other}' and '{texts[index]}' set the same input.", key="variables")
        return places


def title_of(place: Place) -> str:
    return f"{place.study}: {place.label}" if place.study else place.label


def shown(value: float | None, unit: str) -> str:
    return str(Scalar("", unit, value))


def conversion(link: str, source: Scalar, target: str, unit: str) -> float | None:
    """What brings a linked number to the unit of `target`, or None if they measure different things."""
    wanted = Number(label="", help="", unit="" if unit == "%" else unit, low=0, high=0, key=target)
    return link_factor(link, source, wanted)


def in_unit_of(place: Place, value: float | Linked | None, evaluator: Evaluator, progress: Progress) -> float | None:
    """A number that describes a variable. One that is linked is taken from the project as it stands."""
    if not isinstance(value, Linked):
        return value
    name, key = split_address(value.address, evaluator.project.studies)
    source = read(evaluator.present(name, progress), key)
    if source is None or not isinstance(source.value, int | float):
        raise InputError(f"It links to '{value.address}', which has no number to give.", key="variables")
    if (factor := conversion(key, source, str(place.steps[-1]), place.unit)) is None:
        problem = f"'{value.address}' is in {source.unit or 'no unit'}, and {place.label} in {place.unit or 'none'}."
        raise InputError(problem, key="variables")
    return source.value * factor


def check_range(text: str, declared: Number, low: Any, high: Any) -> None:
    """Ends that are left out or still linked pass."""
    ends = [end for end in (low, high) if isinstance(end, float)]
    if len(ends) == 2 and low >= high:
        raise InputError(f"The range of '{text}' is empty: {low:g} to {high:g}.", key="variables")
    for end in ends:
        with located(f"For '{text}'", key="variables"):
            declared.check(end)


def without_effect(design: Design, evaluator: Evaluator, progress: Progress) -> Iterator[str]:
    """Phrases for the variables that do not get through, which would pass for ones that do not matter."""
    inputs = {name: evaluator.inputs_of(name, design, progress) for name in evaluator.judged}
    for place in (place for place, value in design.items() if isinstance(value, int | float)):
        if (own := inputs.get(place.study)) is not None and read_input(own, place.steps) is None:
            yield f"'{title_of(place)}', an input that has no effect as its study stands"
        path = _THROUGH_THE_THRUSTER.get(str(place.steps[0]), place.steps[0])
        for name, each in inputs.items():
            if isinstance(each, Flying) and each.spacecraft is not None and each.spacecraft.name == place.study:
                keys = [key for key in each.origin.given if each.FROM_SPACECRAFT.get(key) == path]
                yield from (f"'{title_of(place)}' in '{name}', which sets its own {key}" for key in keys)


def wording(cause: Cause) -> tuple[str, str]:
    """What is the same in all causes of one sort: the study, and the reason without its figures."""
    return cause.study, re.sub(r"[-−]?\d[\d.,\u202f]*(e-?\d+)?", "#", cause.reason)


def one_of_each(causes: Iterable[Cause]) -> list[Cause]:
    first: dict[tuple[str, str], Cause] = {}
    for cause in causes:
        first.setdefault(wording(cause), cause)
    return list(first.values())[:_MOST_CAUTIONS]


def told(cause: Cause) -> str:
    return f"in '{cause.study}', {cause.reason}" if cause.study else cause.reason


class Quantity(Part):
    """A number of the project, as figures name it."""

    key: str
    label: str
    unit: str

    @classmethod
    def read_by(cls, evaluator: Evaluator, text: str) -> "Quantity":
        about = evaluator.about.get(text, Scalar(text, "", None))
        return cls(key=text, label=about.label, unit=about.unit)

    @property
    def scale(self) -> float:
        """From its value to what is shown."""
        return 100 if self.unit == "%" else 1


class DecisionResult(BaseResult):
    """Some of its numbers are in the unit of whatever was asked for."""

    def described(self) -> Mapping[str, Scalar]:
        """Those numbers by their keys, with their labels and units."""
        return {}

    def scalars(self) -> dict[str, Scalar]:
        return super().scalars() | dict(self.described())

    def headline(self) -> dict[str, Scalar]:
        return {key: each for key, each in self.scalars().items() if each.headline}
