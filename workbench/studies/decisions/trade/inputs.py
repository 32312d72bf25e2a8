"""The inputs of a trade study."""

import math
from typing import Any

import numpy as np

from workbench.errors import InputError, located, suggestion
from workbench.studies.core import BaseInputs, Progress, Referenced, flag, number, rows, study, sweep
from workbench.studies.core.declared import Number
from workbench.studies.core.status import Cause
from workbench.studies.decisions.evaluator import ALONE
from workbench.studies.decisions.shared import Deciding, ignored_studies
from workbench.studies.linking.addresses import Place, locate
from workbench.studies.linking.declared import Linked, address, bound
from workbench.studies.linking.mentions import is_bare

_MOST_POINTS = 10_000
_HUGE = 1e15
USUAL_COUNTS = (21, 11, 5)  # of values along one axis, along each of two, and for a study that takes long


class Limit(BaseInputs):
    output: str = address("result", "Result", "The result that is limited.", blank="the one shown", of="study")
    at_least: float | Linked | None = bound("At least", "In the result's own unit.")
    at_most: float | Linked | None = bound("At most", "In the result's own unit.")


class Inputs(Deciding):
    # fmt: off
    study: Referenced = study(
        {"kind": "electrospray"}, "Study", "To sweep by itself. A sweep across studies needs none.", varied=True)
    x: str = address("input", "Sweep", "The input along the horizontal axis.", blank="its first number", of="study")
    x_values: float | tuple[float, ...] | None = sweep(
        None, "Over", "", -_HUGE, _HUGE, "In that input's unit. Left out: from half to twice its present value.",
        any_unit=True)
    y: str = address("input", "Against", "A second input, which turns the curve into level curves.", of="study")
    y_values: float | tuple[float, ...] | None = sweep(
        None, "Over", "", -_HUGE, _HUGE, "The same for the second input.", any_unit=True)
    output: str = address("result", "Result", "The result to show.", blank="the main one that changes most", of="study")
    limits: tuple[Limit, ...] = rows([], "Limits", Limit, "Beside those that the studies judge by themselves.", most=10)
    rank: bool = flag(True, "Rank the inputs", "Costs two runs for each numeric input.", group="Ranking")
    rank_step_percent: float = number(
        10, "Step up and down", "%", 0.01, 90, "How far each input is moved, one at a time.", group="Ranking")
    ignore: tuple[str, ...] = ignored_studies()
    # fmt: on

    def _is_bare(self, text: str, is_result: bool) -> bool:
        return is_bare(text, self.study.kind.name if is_result else None)

    def _texts(self) -> list[tuple[str, str, bool]]:
        """Each key and address that is given, with the input that holds it and whether it names a result."""
        results = [("output", self.output), *(("limits", limit.output) for limit in self.limits)]
        texts = [("x", self.x, False), ("y", self.y, False), *((key, text, True) for key, text in results)]
        return [each for each in texts if each[1]]

    @property
    def across(self) -> bool:
        """Whether it works on the project. With bare keys alone, it runs `study` by itself."""
        return not all(self._is_bare(text, is_result) for _, text, is_result in self._texts())

    @property
    def own_name(self) -> str:
        return self.study.name if self.across else ALONE

    def applies(self, key: str) -> bool:
        return super().applies(key) and not (key == "study" and self.across and not self.study.name)

    def in_full(self, text: str, is_result: bool = True) -> str:
        return f"{self.own_name}.{text}" if text and self._is_bare(text, is_result) else text

    def plain(self) -> dict[str, Any]:
        """`study` loses its name here, so a sweep across studies spells out its keys."""
        values = super().plain()
        if self.across:
            values |= {key: self.in_full(values[key], key == "output") for key in ("x", "y", "output")}
            values["limits"] = [row | {"output": self.in_full(row["output"])} for row in values["limits"]]
        return values

    def upstream_causes(self, progress: Progress) -> list[Cause]:
        """Across studies, the run itself finds what the points rest on."""
        linked = [cause for link in self.origin.links for cause in link.causes]
        return linked if self.across else super().upstream_causes(progress)

    def _place(self, text: str, axis: str) -> Place:
        if self.across:
            with located(key=axis):
                place = locate(self.in_full(text, is_result=False), self.studies.studies)
            if not isinstance(place.declared, Number):
                raise InputError(f"'{text}' is not a numeric input.", key=axis)
            return place
        numbers = {key: each for key, each in self.study.inputs.declarations().items() if isinstance(each, Number)}
        if text not in numbers:
            raise InputError(f"'{text}' is not a numeric input. {suggestion(text, numbers)}", key=axis)
        return Place(ALONE, (text,), numbers[text], numbers[text].label)

    def axes(self) -> list[tuple[str, Place, np.ndarray | None]]:
        """Each swept input as it is written, with its place and the values that are given for it; x first."""
        x = self.x or ("" if self.across else next((key for key in movable(self.study.inputs) if key != self.y), ""))
        if not x:
            problem = "Pick the input to sweep." if self.across else "The study has no number to sweep."
            raise InputError(problem, key="x" if self.across else "y")
        axes = []
        for axis, text, given in [("x", x, self.x_values), ("y", self.y, self.y_values)][: 2 if self.y else 1]:
            place = self._place(text, axis)
            with located(f"For {text}", key=f"{axis}_values"):
                checked = [
                    place.declared.check(value) for value in np.atleast_1d(() if given is None else given).tolist()
                ]
            axes.append((text, place, np.unique(checked).astype(float) if checked else None))
        if self.y and axes[0][1] == axes[1][1]:
            raise InputError("Allowed: two different inputs, or one.", key="y")
        return axes

    def check(self) -> None:
        self.check_mentioned("trade")
        known = self.study.kind.result.outputs()
        for key, text, is_result in self._texts():
            if self._is_bare(text, is_result) and self.across and self.study.name not in self.studies.studies:
                problem = f"'{text}' is a key of a built-in study, and a sweep across studies needs \"STUDY.KEY\"."
                raise InputError(problem, key=key)
            if self._is_bare(text, is_result) and is_result and text.split(".")[0] not in known:
                raise InputError(f"'{text}' is not a result. {suggestion(text, known)}", key=key)
        points = math.prod(USUAL_COUNTS[1] if values is None else len(values) for _, _, values in self.axes())
        if points > _MOST_POINTS:
            raise InputError(f"The sweep has {points} points. Allowed: at most {_MOST_POINTS}.", key="y_values")


def movable(inputs: BaseInputs) -> dict[str, Number]:
    """The numbers that have a value and an effect."""
    return {
        key: each
        for key, each in inputs.declarations().items()
        if isinstance(each, Number) and inputs.applies(key) and isinstance(getattr(inputs, key), int | float)
    }
