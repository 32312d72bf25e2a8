"""The base class of a study's inputs, and the functions with which each input is declared, once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, Self, TypedDict, Unpack

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr

from workbench.errors import InputError, located, suggestion
from workbench.studies.core.declared import Choice, Declared, Epoch, File, Flag, Names, Number, Rows, Sweep, Text
from workbench.studies.core.progress import Progress
from workbench.studies.core.results import BaseResult
from workbench.studies.core.status import Cause, Findings


@dataclass(frozen=True)
class Link:
    """A number that was taken from another study."""

    key: str  # the input that takes it, or the table in which that stands
    study: str
    causes: tuple[Cause, ...]  # what is amiss in that study, or with the link itself
    from_flight: bool  # that study has a whole flight to give, and this is one number of it


@dataclass(frozen=True)
class Origin:
    """Where the values of some inputs came from. It decides a result's status, and never its figures."""

    given: frozenset[str] = frozenset()
    inherited: frozenset[str] = frozenset()  # from the spacecraft
    overridden: tuple[tuple[str, Any], ...] = ()  # given, with the other value that the spacecraft has
    links: tuple[Link, ...] = ()


class BaseInputs(BaseModel):
    """Frozen, checked inputs. Make them with `parse` or `changed`, which raise InputError."""

    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True, defer_build=True)
    _origin: Origin = PrivateAttr(default_factory=Origin)

    @classmethod
    @cache
    def declarations(cls) -> dict[str, Declared]:
        return {key: replace(info.metadata[-1], key=key) for key, info in cls.model_fields.items()}

    @classmethod
    def declaration_in(cls, key: str, table: Mapping[str, Any]) -> Declared | None:
        """Override it where the unit of an input depends on others in its `table`, which is as the file has it."""
        return cls.declarations().get(key)

    @classmethod
    def inherited(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        """Values that come from a study named in `given`. They count where the study does not set its own."""
        return {}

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
    def parse(cls, values: Mapping[str, Any], links: Sequence[Link] = ()) -> Self:
        return cls._built({key: cls.check_value(key, value) for key, value in values.items()}, {}, links)

    @classmethod
    def _built(cls, given: dict[str, Any], kept: dict[str, Any], links: Sequence[Link]) -> Self:
        """Given values come first, then inherited ones, then those `kept` from earlier inputs, then the defaults."""
        offered, inherited = cls.inherited(kept | given), {}
        for key in offered.keys() - given.keys():
            with located("From the spacecraft", key=key):
                inherited[key] = cls.check_value(key, offered[key])
        values = kept | inherited | given
        rest = {key: cls.check_value(key, value) for key, value in cls.defaults(values).items() if key not in values}
        inputs = cls.model_construct(**rest, **values)
        overridden = tuple((key, value) for key, value in offered.items() if given.get(key, value) != value)
        inputs._origin = Origin(frozenset(given), frozenset(inherited), overridden, tuple(links))
        inputs.check()
        return inputs

    @property
    def origin(self) -> Origin:
        return self._origin

    def is_assumed(self, key: str) -> bool:
        """Whether an input has an effect and its default value. Override it where others can make it moot."""
        return key not in self._origin.given and key not in self._origin.inherited and self.applies(key)

    def upstream_causes(self, progress: Progress) -> list[Cause]:
        """What is amiss in the studies that these inputs link to or name."""
        linked = [cause for link in self._origin.links for cause in link.causes]
        declared = self.declarations()
        return linked + [cause for key, value in self for cause in declared[key].causes(value, progress)]

    def review(self, result: BaseResult, findings: Findings) -> None:
        """Override to check a finished result. It runs after the cache, may read `origin`, and must be quick."""

    def check(self) -> None:
        """Override to refuse combinations, with `InputError(problem, key=...)`. It must be quick and read no file."""

    def applies(self, key: str) -> bool:
        """Whether an input has any effect, given the choices made in the others."""
        return self.applies_among(key, self.__dict__)

    @classmethod
    def applies_among(cls, key: str, values: Mapping[str, Any]) -> bool:
        """The same for the form, whose values may be unchecked. Override it where `when` cannot say the rule."""
        return all(values.get(other) in list(among) for other, among in cls.declarations()[key].when.items())

    def changed(self, **values: Any) -> Self:
        """The same with some inputs set. The defaults stay as they are; what is inherited follows the change."""
        origin = self._origin
        given = {key: value for key, value in self if key in origin.given}
        kept = {key: value for key, value in self if key not in origin.given and key not in origin.inherited}
        given |= {key: self.check_value(key, value) for key, value in values.items()}
        return self._built(given, kept, [link for link in origin.links if link.key not in values])

    def stated(self) -> dict[str, Any]:
        """Only the inputs that were set, as TOML would hold them, with other studies by their names."""
        return {key: _plain(value, "stated") for key, value in self if value is not None and key in self._origin.given}

    def plain(self) -> dict[str, Any]:
        """The inputs as TOML would hold them; those without a value are left out."""
        return {key: _plain(value) for key, value in self if value is not None}


def _plain(value: Any, form: str = "plain") -> Any:
    if isinstance(value, tuple):
        return [_plain(item, form) for item in value]
    return getattr(value, form)() if hasattr(value, form) else value


class Placement(TypedDict, total=False):
    group: str
    when: Mapping[str, Sequence[Any]]
    if_default: Literal["", "show", "caution"]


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
