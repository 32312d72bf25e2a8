"""The base class of a study's result, and the functions with which its values are declared."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_args, get_origin

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from workbench.formats.table import Table
from workbench.formats.units import readable, with_unit

Tone = Literal["good", "bad", "neutral"]


@dataclass(frozen=True)
class Output:
    label: str
    unit: str
    help: str
    headline: bool


def output(label: str, unit: str = "", help: str = "", *, headline: bool = False) -> Any:
    """A value that scripts and links see. Headline values are the large figures of the panel.

    A unit of "%" means that the value is a fraction, shown as a percentage.
    """
    info: Any = Field()
    info.metadata.append(Output(label, unit, help, headline))
    return info


@dataclass(frozen=True)
class Scalar:
    """One number, flag or word of a result."""

    label: str
    unit: str
    value: float | int | bool | str | None
    headline: bool = False

    @property
    def is_number(self) -> bool:
        return isinstance(self.value, int | float) and not isinstance(self.value, bool)

    def __str__(self) -> str:
        if self.value is None:
            return "–"
        if isinstance(self.value, bool):
            return "yes" if self.value else "no"
        if isinstance(self.value, str):
            return self.value
        return with_unit(readable(self.value * (100 if self.unit == "%" else 1)), self.unit)


class Part(BaseModel):
    """A group of values inside a result.

    Fields declared with `output` are public: they are the JSON, and numbers among them can be linked to.
    Other fields are for the view and the tables. All hold plain values, numpy arrays, Parts, or lists and
    dictionaries of them, and nothing that is changed afterwards.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True, defer_build=True)

    @classmethod
    @cache
    def outputs(cls) -> dict[str, Output]:
        fields = cls.model_fields.items()
        return {key: item for key, info in fields for item in info.metadata if isinstance(item, Output)}

    @classmethod
    def part_in(cls, key: str) -> tuple[type["Part"] | None, type | None]:
        """The Part that a field holds, if any, and whether in a `dict` or a `list`."""
        annotation = cls.model_fields[key].annotation
        held = [
            each for each in (annotation, *get_args(annotation)) if isinstance(each, type) and issubclass(each, Part)
        ]
        collections: dict[Any, type] = {dict: dict, list: list, tuple: list}
        return (held[0], collections.get(get_origin(annotation))) if held else (None, None)

    @classmethod
    def expected_scalars(cls) -> dict[str, Scalar]:
        """The numbers that a result will hold, without their values, as far as the declarations tell."""
        found: dict[str, Scalar] = {}
        for key, declared in cls.outputs().items():
            annotation, (part, collection) = cls.model_fields[key].annotation, cls.part_in(key)
            if part is not None and collection is None:
                found |= {f"{key}.{inner}": scalar for inner, scalar in part.expected_scalars().items()}
            elif annotation in (int, float, int | None, float | None):
                found[key] = Scalar(declared.label, declared.unit, None, declared.headline)
        return found

    def as_json(self) -> dict[str, Any]:
        return {key: _strict(getattr(self, key)) for key in self.outputs()}

    def scalars(self) -> dict[str, Scalar]:
        """Every single value by its dotted path, such as "check.a_km"."""
        found: dict[str, Scalar] = {}
        for key, declared in self.outputs().items():
            found.update(_scalars(key, getattr(self, key), declared))
        return found

    def headline(self) -> dict[str, Scalar]:
        """Those of `scalars` that are headline values, without the cost of the others."""
        found: dict[str, Scalar] = {}
        for key, declared in self.outputs().items():
            if isinstance(value := getattr(self, key), Part):
                found |= {f"{key}.{inner}": scalar for inner, scalar in value.headline().items()}
            elif declared.headline and not isinstance(value, dict):
                found.update(_scalars(key, value, declared))
        return found


def _strict(value: Any) -> Any:
    if isinstance(value, Part):
        return value.as_json()
    if isinstance(value, np.ndarray | np.generic):
        return _strict(value.tolist())
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _scalars(path: str, value: Any, declared: Output) -> Iterator[tuple[str, Scalar]]:
    if isinstance(value, Part):
        yield from ((f"{path}.{key}", scalar) for key, scalar in value.scalars().items())
    elif isinstance(value, dict):
        for name, item in value.items():
            for key, scalar in _scalars(f"{path}.{name}", item, declared):
                yield key, Scalar(f"{scalar.label}: {name}", scalar.unit, scalar.value)
    elif not isinstance(value, list | tuple | np.ndarray):
        yield path, Scalar(declared.label, declared.unit, _strict(value), declared.headline)


class BaseResult(Part):
    verdict: str  # the answer in one sentence
    tone: Tone = "neutral"
    warnings: list[str] = Field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | {"verdict": self.verdict, "warnings": list(self.warnings)}

    def tables(self) -> dict[str, Table]:
        """Tables to export, by a name that is fit for a file."""
        return {}

    def files(self) -> dict[str, Callable[[], str]]:
        """Other exports: a file name such as "trajectory.oem", and the function that gives its text."""
        return {}
