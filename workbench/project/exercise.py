"""Guided exercises: a project file with steps, whose answers are checked against the live results."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from workbench.errors import InputError, located, suggestion
from workbench.formats import typed
from workbench.formats.files import read_text
from workbench.project import schema
from workbench.project.document import Project
from workbench.project.rewrite import rewrite
from workbench.studies.core.results import Scalar
from workbench.studies.linking import links
from workbench.studies.linking.linked_numbers import Outcome
from workbench.studies.linking.resolve import check_early, check_target


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True)


class Goal(_Table):
    """Something that the design must achieve."""

    value: str
    at_least: float | None = None
    at_most: float | None = None
    equals: bool | str | None = None


class Answer(_Table):
    """A number to be typed in."""

    value: str
    within: float = Field(0.03, ge=0)  # as a share of the live value


class Step(_Table):
    title: str
    text: str
    study: str
    page: str = ""
    set: dict[str, dict[str, Any]] = {}
    goals: list[Goal] = []
    answer: Answer | None = None
    hint: str = ""
    solution: dict[str, dict[str, Any]] = {}  # inputs that meet the goals
    explanation: str = ""

    def values(self) -> list[str]:
        return [goal.value for goal in self.goals] + ([self.answer.value] if self.answer else [])


@dataclass(frozen=True)
class Exercise:
    project: Project
    steps: list[Step]


def _step(table: Any) -> Step:
    try:
        return Step.model_validate(table)
    except ValidationError as invalid:
        error = invalid.errors()[-1]
        key = ".".join(str(part) for part in error["loc"] if isinstance(part, str))
        if error["type"] == "extra_forbidden":
            known = [*Step.model_fields, *Goal.model_fields, *Answer.model_fields]
            raise InputError(f"Unknown key. {suggestion(str(error['loc'][-1]), known)}", key=key) from invalid
        raise InputError(f"{error['msg']}.", key=key) from invalid


def _rehearse(step: Step, project: Project) -> None:
    """Refuse now what would otherwise fail in front of a class."""
    project.kind(step.study)
    for name, values in (*step.set.items(), *step.solution.items()):
        project.edit(name, values)
        check_early(project, name)
    for value in step.values():
        check_target(project, {"link": value})
    if not step.values():
        raise InputError("A step needs goals or an answer.")
    if any(goal.at_least is None and goal.at_most is None and goal.equals is None for goal in step.goals):
        raise InputError("A goal needs at_least, at_most or equals.", key="goals")


def read_exercise(path: Path) -> Exercise:
    warnings: list[str] = []
    with located(file=str(path)):
        data = schema.read_toml(read_text(path, schema.FILE_LIMIT_MB, warnings))
        tables = data.pop("step", None)
        if not isinstance(tables, list) or not tables:
            raise InputError("An exercise needs at least one [[step]].")
        text = rewrite("", data)
        rehearsal, steps = Project(text, path.parent), []
        for number, table in enumerate(tables, start=1):
            try:
                steps.append(_step(table))
                _rehearse(steps[-1], rehearsal)
            except InputError as error:
                raise InputError(f"Step {number}: {error}") from error
        project = Project(rewrite(text, data | {"exercise": {"steps": tables}}), path.parent)
        project.warnings = warnings
        return Exercise(project, steps)


def _live(value: str, outcomes: Mapping[str, Outcome]) -> Scalar:
    name, key = links.split_link({"link": value}, outcomes)
    return outcomes[name].linkable().get(key, Scalar(key, "", None))


def _missed(goal: Goal, scalar: Scalar) -> str:
    """What the goal wants, if the value does not meet it."""
    number = float(scalar.value) if isinstance(scalar.value, int | float) else float("nan")
    for wanted, words, met in (
        (goal.at_least, "at least ", goal.at_least is None or number >= goal.at_least),
        (goal.at_most, "at most ", goal.at_most is None or number <= goal.at_most),
        (goal.equals, "", goal.equals is None or scalar.value == goal.equals),
    ):
        if not met:
            return f"{scalar.label}: {scalar} now, and the goal is {words}{Scalar('', scalar.unit, wanted)}."
    return ""


def shortfalls(step: Step, answer: str, outcomes: Mapping[str, Outcome]) -> list[str]:
    """What still stands between the user and the next step. `outcomes` holds the studies of `step.values()`."""
    found = [words for goal in step.goals if (words := _missed(goal, _live(goal.value, outcomes)))]
    if found or step.answer is None:
        return found
    scalar = _live(step.answer.value, outcomes)
    if not isinstance(scalar.value, int | float):
        return [f"{scalar.label} has no value with these inputs."]
    if not answer.strip():
        return ["Type your answer first."]
    try:
        number = typed.parse_number(answer, scalar.unit) / (100 if scalar.unit == "%" else 1)
    except InputError as error:
        return [str(error)]
    if abs(number - scalar.value) > step.answer.within * abs(scalar.value):
        return [f"That is too {'high' if number > scalar.value else 'low'}."]
    return []
