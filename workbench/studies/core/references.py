"""An input that names a whole other study, as a transfer names its thruster."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Unpack

from workbench.errors import InputError
from workbench.studies.core.declared import Declared, Number, Text
from workbench.studies.core.inputs import BaseInputs, Placement, declare
from workbench.studies.core.kinds import Kind, kind_named
from workbench.studies.core.progress import Progress


@dataclass(frozen=True)
class Referenced:
    """The other study, with its links already followed. One written in place has no name."""

    name: str = field(compare=False)
    kind: Kind
    inputs: BaseInputs

    def run(self, progress: Progress, **changes: Any) -> Any:
        """Its result, with some inputs changed if wanted. An error in it is reported under its own name."""
        try:
            return self.kind.run(self.inputs.changed(**changes) if changes else self.inputs, progress.quiet())
        except InputError as error:
            raise error.at(study=self.name) from error

    def plain(self) -> dict[str, Any]:
        return {"kind": self.kind.name, **self.inputs.plain()}


@dataclass(frozen=True, kw_only=True)
class Study(Declared):
    """In a project, the name of a study. A table with `kind` and that kind's inputs works everywhere."""

    kinds: tuple[str, ...] = ()  # empty allows any

    def allowed(self) -> str:
        return "the name of a study" + (f" of kind {', '.join(self.kinds)}" if self.kinds else "")

    def accepts(self, kind_name: str) -> bool:
        return not self.kinds or kind_name in self.kinds

    def _checked(self, value: Any) -> Any:
        if isinstance(value, Mapping):
            values = dict(value)
            try:
                kind = kind_named(values.pop("kind", ""))
                value = Referenced("", kind, kind.inputs.parse(values))
            except InputError as error:
                raise InputError(str(error)) from error
        if not isinstance(value, Referenced):
            raise self._refusal(value, "is not a study")
        if not self.accepts(value.kind.name):
            raise self._refusal(value.name or value.kind.name, f"is of kind {value.kind.name}")
        return value


def study(
    default: Mapping[str, Any] | None, label: str, help: str, kinds: tuple[str, ...] = (), **more: Unpack[Placement]
) -> Any:
    """Gives a `Referenced`. The default is a study written in place, such as `{"kind": "rf-ion"}`, or None."""
    return declare(default, Study(label=label, help=help, kinds=kinds, optional=default is None, **more))


@dataclass(frozen=True, kw_only=True)
class KeyOf(Text):
    """The key of a number among the inputs or the results of the study that the input `of` names."""

    of: str
    part: Literal["input", "result"]
    blank: str  # what the empty key means

    def allowed(self) -> str:
        return f"the key of a numeric {self.part} of `{self.of}`; empty for {self.blank}"

    def options(self, kind: Kind) -> dict[str, str]:
        if self.part == "result":
            return {key: scalar.label for key, scalar in kind.result.expected_scalars().items()}
        return {key: each.label for key, each in kind.inputs.declarations().items() if isinstance(each, Number)}


def key_of(
    of: str, part: Literal["input", "result"], label: str, help: str, blank: str, **more: Unpack[Placement]
) -> Any:
    return declare("", KeyOf(label=label, help=help, of=of, part=part, blank=blank, **more))
