"""An input that names a whole other study, as a transfer names its spacecraft."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Unpack

from workbench.errors import InputError, located
from workbench.studies.core.declared import Declared
from workbench.studies.core.inputs import BaseInputs, Placement, declare
from workbench.studies.core.kinds import Kind, kind_named
from workbench.studies.core.progress import Progress
from workbench.studies.core.results import BaseResult
from workbench.studies.core.status import Cause


class Referenced:
    """The other study, with its links already followed. One written in place has no name.

    `result` is the one that the project already has. Without it, the study is run when first asked, and only once.
    """

    def __init__(self, name: str, kind: Kind, inputs: BaseInputs, result: BaseResult | None = None) -> None:
        self.name, self.kind, self.inputs = name, kind, inputs
        self._given = self._result = result

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Referenced) or self._given is not other._given:
            return False
        return (self.name, self.kind, self.inputs) == (other.name, other.kind, other.inputs)

    def __hash__(self) -> int:
        return hash((self.kind.name, self.inputs))

    def __repr__(self) -> str:
        return f"Referenced({self.name!r}, {self.kind.name!r}, {self.inputs!r})"

    @property
    def quick(self) -> bool:
        """Whether `run` without changes answers within about a second."""
        return self._given is not None or self.kind.quick(self.inputs)

    def changed(self, **values: Any) -> "Referenced":
        return Referenced(self.name, self.kind, self.inputs.changed(**values))

    def run(self, progress: Progress, **changes: Any) -> Any:
        """Its result, with some inputs changed if wanted. An error in it is reported under its own name."""
        with located(study=self.name):
            if changes:
                return self.kind.evaluate(self.inputs.changed(**changes), progress.quiet())
            if self._result is None:
                self._result = self.kind.evaluate(self.inputs, progress.quiet())
            return self._result

    def plain(self) -> dict[str, Any]:
        return {"kind": self.kind.name, **self.inputs.plain()}

    def stated(self) -> str | dict[str, Any]:
        return self.name or {"kind": self.kind.name, **self.inputs.stated()}


@dataclass(frozen=True, kw_only=True)
class Study(Declared):
    """In a project, the name of a study. A table with `kind` and that kind's inputs works everywhere."""

    kinds: tuple[str, ...] = ()  # empty allows any; with just one, a table may leave `kind` out
    varied: bool = False  # it is run with other inputs, as by a fit, so its own result and status do not count

    def allowed(self) -> str:
        return "the name of a study" + (f" of kind {', '.join(self.kinds)}" if self.kinds else "")

    def accepts(self, kind_name: str) -> bool:
        return not self.kinds or kind_name in self.kinds

    def kind_of(self, table: Mapping[str, Any]) -> Any:
        """The name of the kind of a study that is written in place."""
        return table.get("kind", self.kinds[0] if len(self.kinds) == 1 else "")

    def causes(self, value: Any, progress: Progress) -> list[Cause]:
        if value is None:
            return []
        if self.varied:
            return list(value.inputs.upstream_causes(progress))
        return list(value.run(progress).causes_as(value.name or self.label.lower()))

    def _checked(self, value: Any) -> Any:
        if isinstance(value, Mapping):
            try:
                kind = kind_named(self.kind_of(value))
                value = Referenced("", kind, kind.inputs.parse({key: value[key] for key in value if key != "kind"}))
            except InputError as error:
                raise InputError(str(error)) from error
        if not isinstance(value, Referenced):
            raise self._refusal(value, "is not a study")
        if not self.accepts(value.kind.name):
            raise self._refusal(value.name or value.kind.name, f"is of kind {value.kind.name}")
        return value


def study(
    default: Mapping[str, Any] | None,
    label: str,
    help: str,
    kinds: tuple[str, ...] = (),
    varied: bool = False,
    **more: Unpack[Placement],
) -> Any:
    """Gives a `Referenced`. The default is a study written in place, such as `{"kind": "rf-ion"}`, or None."""
    declared = Study(label=label, help=help, kinds=kinds, varied=varied, optional=default is None, **more)
    return declare(default, declared)
