"""The base class of a study's inputs, and the functions with which each input is declared, once."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, Self, TypedDict, Unpack

from pydantic import BaseModel, ConfigDict, Field

from workbench.errors import InputError, suggestion
from workbench.studies.core.declared import Choice, Declared, Epoch, File, Flag, Names, Number, Rows, Sweep, Text


class BaseInputs(BaseModel):
    """Frozen, checked inputs. Make them with `parse` or `changed`, which raise InputError."""

    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True, defer_build=True)

    @classmethod
    @cache
    def declarations(cls) -> dict[str, Declared]:
        return {key: info.metadata[-1] for key, info in cls.model_fields.items()}

    @classmethod
    def defaults(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        """The value of every input that is left out. Override it where one default depends on another input."""
        return {key: info.default for key, info in cls.model_fields.items()}

    @classmethod
    def preset(cls, **values: Any) -> dict[str, Any]:
        """The edit that sets these inputs and resets all the others."""
        return dict.fromkeys(cls.model_fields) | values

    @classmethod
    def check_value(cls, key: str, value: Any) -> Any:
        """Check one input by itself."""
        declared = cls.declarations()
        if key not in declared:
            raise InputError(f"Unknown key. {suggestion(key, declared)}", key=key)
        try:
            return declared[key].check(value)
        except InputError as error:
            raise error.at(key=key) from error

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        given = {key: cls.check_value(key, value) for key, value in values.items()}
        rest = {key: cls.check_value(key, value) for key, value in cls.defaults(given).items() if key not in given}
        inputs = cls.model_construct(**rest, **given)
        inputs.check()
        return inputs

    def check(self) -> None:
        """Override to refuse combinations, with `InputError(problem, key=...)`. It must be quick and read no file."""

    def applies(self, key: str) -> bool:
        """Whether an input has any effect, given the choices made in the others."""
        return all(getattr(self, other) in among for other, among in self.declarations()[key].when.items())

    def changed(self, **values: Any) -> Self:
        return self.parse(dict(self) | values)

    def plain(self) -> dict[str, Any]:
        """The inputs as TOML would hold them; those without a value are left out."""
        return {key: _plain(value) for key, value in self if value is not None}


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.plain() if hasattr(value, "plain") else value


class Placement(TypedDict, total=False):
    group: str
    when: Mapping[str, Sequence[Any]]


class Scale(Placement, total=False):
    slider: tuple[float, float]
    log: bool
    any_unit: bool


def declare(default: Any, declared: Declared) -> Any:
    info: Any = Field(default=default, title=declared.label, description=declared.help)
    info.metadata.append(declared)
    return info


def number(
    default: float | None, label: str, unit: str, low: float, high: float, help: str, **more: Unpack[Scale]
) -> Any:
    """A default of None makes the input optional; its help then says what leaving it out means."""
    declared = Number(label=label, unit=unit, low=low, high=high, help=help, optional=default is None, **more)
    return declare(default, declared)


def integer(default: int | None, label: str, low: int, high: int, help: str, **more: Unpack[Scale]) -> Any:
    declared = Number(label=label, unit="", low=low, high=high, help=help, whole=True, optional=default is None, **more)
    return declare(default, declared)


def sweep(
    default: Any, label: str, unit: str, low: float, high: float, help: str, most: int = 1000, **more: Unpack[Scale]
) -> Any:
    """Gives a float, or a tuple of floats."""
    declared = Sweep(label=label, unit=unit, low=low, high=high, help=help, most=most, optional=default is None, **more)
    return declare(default, declared)


def choice(default: str, label: str, options: Mapping[str, str], help: str, **more: Unpack[Placement]) -> Any:
    return declare(default, Choice(label=label, options=options, help=help, **more))


def flag(default: bool, label: str, help: str, **more: Unpack[Placement]) -> Any:
    return declare(default, Flag(label=label, help=help, **more))


def text(
    default: str, label: str, help: str, form: str = "any text", shown: bool = True, **more: Unpack[Placement]
) -> Any:
    return declare(default, Text(label=label, help=help, form=form, shown=shown, **more))


def epoch(default: str | None, label: str, help: str, **more: Unpack[Placement]) -> Any:
    return declare(default, Epoch(label=label, help=help, optional=default is None, **more))


def file(
    default: str, label: str, patterns: str, help: str, bundled: tuple[str, ...] = (), **more: Unpack[Placement]
) -> Any:
    return declare(default, File(label=label, patterns=patterns, help=help, bundled=bundled, **more))


def names(
    default: Sequence[str],
    label: str,
    help: str,
    options: Mapping[str, str] | None = None,
    count: int | None = None,
    **more: Unpack[Placement],
) -> Any:
    """Gives a tuple of strings."""
    return declare(tuple(default), Names(label=label, help=help, options=options or {}, count=count, **more))


def rows(
    default: Sequence[Mapping[str, Any]],
    label: str,
    row: type[BaseInputs],
    help: str,
    least: int = 0,
    most: int = 100,
    **more: Unpack[Placement],
) -> Any:
    """Gives a tuple of `row` objects."""
    return declare(tuple(default), Rows(label=label, row=row, help=help, least=least, most=most, **more))
