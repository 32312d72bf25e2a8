"""Follows a link to a number: converts its unit and its time span, and says what is wrong with it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from workbench.errors import InputError, located, suggestion
from workbench.formats import units
from workbench.studies.core import BaseInputs, BaseResult
from workbench.studies.core.declared import Number
from workbench.studies.core.inputs import Link
from workbench.studies.core.results import Scalar
from workbench.studies.core.status import Cause
from workbench.studies.linking.links import split_link


@dataclass(frozen=True)
class Outcome:
    """A result with the inputs that gave it."""

    inputs: BaseInputs
    result: BaseResult

    def linkable(self) -> dict[str, Scalar]:
        """What a link can point at: the results, and the numeric inputs that no result shares a name with."""
        scalars = self.result.scalars()
        for key, declared in self.inputs.declarations().items():
            if isinstance(declared, Number) and isinstance(value := getattr(self.inputs, key), int | float):
                unit = "percent" if declared.unit == "%" else declared.unit  # a result in "%" is a fraction
                scalars.setdefault(key, Scalar(declared.label, unit, value))
        return scalars

    def ignores(self, key: str) -> bool:
        """Whether a key is that of an input without effect, as the other inputs stand."""
        return key in self.inputs.declarations() and not self.inputs.applies(key) and key not in self.result.outputs()


def _meaning(key: str, unit: str) -> str:
    """Tells apart the quantities that are written in a unit of time but are no duration."""
    words = key.replace(".", "_").split("_")
    return "a specific impulse" if unit == "s" and "isp" in words else "a time of day" if "local" in words else ""


def link_factor(key: str, scalar: Scalar, declared: Number) -> float | None:
    """What converts the number under `key` to the unit of a field, or None if they measure different things."""
    if declared.any_unit:
        return 1.0
    if _meaning(key, scalar.unit) != _meaning(declared.key, declared.unit):
        return None
    try:
        return units.factor("" if scalar.unit == "%" else scalar.unit, declared.unit)
    except InputError:
        return None


def _target(target: str, outcomes: Mapping[str, Outcome]) -> tuple[str, str, Scalar]:
    name, key = split_link({"link": target}, outcomes)
    scalars = outcomes[name].linkable()
    if key not in scalars:
        raise InputError(f"It links to '{target}', but '{name}' has no such number. {suggestion(key, scalars)}")
    return name, key, scalars[key]


def _faults(target: str, key: str, scalar: Scalar, declared: Number, source: Outcome) -> list[Cause]:
    follows = f"{declared.key} follows '{target}'"
    if source.ignores(key):
        results = source.result.scalars().items()
        fitting = [other for other, each in results if each.is_number and link_factor(other, each, declared)]
        better = f" ({suggestion(key, fitting).rstrip('.')})" if fitting else ""
        return [Cause("", "bad", f"{follows}, an input that its study ignores{better}")]
    if link_factor(key, scalar, declared) is not None:
        return []
    if not scalar.unit:  # such as the lowest value of a sweep, which can be in any unit
        return [Cause("", "caution", f"the unit of '{target}', taken as {declared.unit}")]
    given, wanted = (
        f"{_meaning(*each)} in {each[1]}".lstrip() if each[1] else "a plain number"
        for each in ((key, scalar.unit), (declared.key, declared.unit))
    )
    return [Cause("", "bad", f"{follows}, which is {given} and not {wanted}")]


def follow_link(
    owner: str, link: Mapping[str, Any], declared: Number, outcomes: Mapping[str, Outcome]
) -> tuple[float, Link]:
    """The number for a field, and the record of the link. A number that cannot be converted is passed as it is."""
    target = link["link"]
    name, key, scalar = _target(target, outcomes)
    source = outcomes[name]
    if not isinstance(scalar.value, int | float) or not scalar.is_number:
        raise InputError(f"It links to '{target}', which has no number to give: {source.result.verdict}")
    wanted = declared
    if declared.unit_of:
        _, other_key, other = _target(declared.unit_of, outcomes)
        wanted = replace(declared, any_unit=False, unit="" if other.unit == "%" else other.unit)
        wanted = replace(wanted, key=other_key) if _meaning(other_key, other.unit) else wanted
    number = scalar.value * (link_factor(key, scalar, wanted) or 1)
    if declared.per_days and (span_days := source.result.span_days(key)):
        number *= declared.per_days / span_days
    with located(f"From '{target}'"):
        number = float(declared.check(number))
    causes = (*source.result.causes_as(name), *_faults(target, key, scalar, wanted, source))
    return number, Link(owner, name, causes, from_flight=bool(source.result.flown_phases))
