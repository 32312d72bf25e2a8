"""The base class of a study's result, and the functions with which its values are declared."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, Literal, Self, get_args, get_origin

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from workbench.formats.table import Table
from workbench.formats.units import readable, with_unit
from workbench.physics.constants import YEAR_DAYS
from workbench.studies.core.status import SIGNS, Cause, Findings, Margin, Status

Tone = Literal["good", "caution", "bad", "neutral"]  # the colour of a row in a table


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
    dictionaries of them, and nothing that is changed afterwards. A field whose key is the name of a method here ends
    in an underscore, which users do not see.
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
        return {key.rstrip("_"): _strict(getattr(self, key)) for key in self.outputs()}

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


class Orbit(Part):
    body: str  # a key of `bodies.BODIES`
    a_km: float
    e: float = 0.0
    i_deg: float | None = None  # None where a study does not depend on it


class FlownPhase(Part):
    """A stretch of flight, with all that the checks and a mission's budget need to know of it."""

    name: str = ""
    days: float  # with the coasts
    start_mass_kg: float
    engine: Literal["electric", "chemical", ""] = ""  # "electric" is the spacecraft's thruster, and "" a coast
    propellant_kg: float = 0.0
    delta_v_m_s: float = 0.0
    impulse_Ns: float = 0.0
    thrust_hours: float = 0.0
    firings: int | None = None
    longest_burn_h: float | None = None  # of those that cannot be broken into shorter ones
    power_W: float | None = None  # while firing; None is the thruster's own
    sunlit_fraction: float = 1.0
    shadow_h: float = 0.0  # the longest in one orbit
    sun_distance_AU: float = 1.0  # the largest
    upkeep: bool = False  # it holds an orbit, so that it lasts as long whatever the mass
    against_drag: bool = False  # its impulse is the same for any mass; otherwise its Δv is
    power_simulated: bool = False  # the flight itself kept bus and thruster within the power, step by step
    array_age_days: float = 0.0  # that such a flight assumed at its start
    orbits: tuple[Orbit, Orbit] | None = None  # at its start and its end

    @property
    def duty(self) -> float:
        """The share of the time spent firing."""
        return self.thrust_hours / (24 * self.days) if self.days > 0 else 0.0


class Remark(Part):
    """A word on one input, which stands beside the verdict."""

    key: str = output("Input")
    text: str = output("Remark")

    @property
    def as_unchecked(self) -> str:
        return f"{self.text} (default)"


class BaseResult(Part):
    """A study sets the first six fields; `final_status` completes them and fills in the rest."""

    FALSE_WHEN_BAD: ClassVar[tuple[str, ...]] = ()  # flags that must not say yes beside a failure

    verdict: str  # the answer in one sentence; if the status is bad, it names the failure
    status: Status = "good"
    not_checked: list[str] = Field(default_factory=list)  # short phrases; any makes the status at best caution
    warnings: list[str] = Field(default_factory=list)
    flown_phases: list[FlownPhase] = Field(default_factory=list)  # of the one flight that the study stands for
    margins: list[Margin] = Field(default_factory=list)
    assumed: list[Remark] = Field(default_factory=list)
    overrides: list[Remark] = Field(default_factory=list)
    causes: list[Cause] = Field(default_factory=list)

    @model_validator(mode="after")
    def _never_good_unchecked(self) -> Self:
        if self.not_checked and self.status == "good":
            self.__dict__["status"] = "caution"
        return self

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | {
            "verdict": self.verdict,
            "status": self.status,
            "not_checked": list(self.not_checked),
            "warnings": list(self.warnings),
            "assumed": {remark.key: remark.text for remark in self.assumed},
            "overrides": {remark.key: remark.text for remark in self.overrides},
            "at_fault": self.at_fault,
        }

    @property
    def at_fault(self) -> list[str]:
        """The other studies, however many links away, that by themselves give this one its status."""
        return list(dict.fromkeys(cause.study for cause in self.causes if cause.study and cause.status == self.status))

    def reservations(self) -> dict[str, list[str]]:
        """What stands beside the verdict, under its headings, with each default said once."""
        defaults = {remark.as_unchecked for remark in self.assumed}
        parts = {
            "Not checked": [phrase for phrase in self.not_checked if phrase not in defaults],
            "Defaults": [remark.text for remark in self.assumed],
            "Overrides": [remark.text for remark in self.overrides],
        }
        return {heading: items for heading, items in parts.items() if items}

    @property
    def signed_verdict(self) -> str:
        return f"{SIGNS[self.status]} {self.verdict}"

    def causes_as(self, name: str) -> tuple[Cause, ...]:
        """The causes as another study inherits them, which knows this one by `name`."""
        return tuple(cause._replace(study=cause.study or name) for cause in self.causes)

    def review(self, findings: Findings) -> None:
        """Override to check what holds for a whole family of results."""

    def span_days(self, key: str) -> float | None:
        """The time over which a number of this result is spent, if it is a total that grows with that time."""
        if key.rpartition(".")[2].startswith("yearly_"):
            return YEAR_DAYS
        held = self.flown_phases and all(phase.upkeep for phase in self.flown_phases)
        return sum(phase.days for phase in self.flown_phases) if held and key.startswith("delta_v_") else None

    def tables(self) -> dict[str, Table]:
        """Tables to export, by a name that is fit for a file."""
        return {}

    def files(self) -> dict[str, Callable[[], str]]:
        """Other exports: a file name such as "trajectory.oem", and the function that gives its text."""
        return {}
