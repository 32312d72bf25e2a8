"""A kind of study, and its look-up by name in `studies.registry`."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from workbench.errors import InputError, suggestion
from workbench.studies.core.final_status import with_final_status
from workbench.studies.core.inputs import BaseInputs
from workbench.studies.core.progress import Progress
from workbench.studies.core.results import BaseResult
from workbench.studies.registry import MODULES

Family = Literal["Spacecraft", "Thruster", "Orbit", "Feasibility", "Constellation", "Transfer", "Mission", "Decision"]


@dataclass(frozen=True, kw_only=True, eq=False)
class Kind:
    name: str
    title: str
    family: Family
    summary: str  # one sentence: the question that it answers
    run: Callable[[Any, Progress], BaseResult]  # its result can be cached, and still lacks its final status
    manual: str = ""  # its page under docs/models and its help in the window, if that is not named after it
    # Left out, these two are the types in the signature of `run`.
    inputs: type[BaseInputs] = BaseInputs
    result: type[BaseResult] = BaseResult
    quick: Callable[[Any], bool] = lambda _inputs: True  # whether these inputs take under about a second
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # each sets some inputs; None resets one
    starts_with: Mapping[str, Any] = field(default_factory=dict)  # written into a study that the window adds
    # Costly switches that never decide the status, with the results that each adds. Decisions turn unread ones off.
    extras: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    sources: tuple[str, ...] = ()  # papers and data, for the report
    warm_up: tuple[Mapping[str, Any], ...] = ()  # tiny studies that between them call its kernels; each may set `kind`

    def __reduce__(self) -> tuple[Any, ...]:
        """A cluster's worker gets it by its name."""
        return kind_named, (self.name,)

    def __post_init__(self) -> None:
        object.__setattr__(self, "manual", self.manual or self.name)
        if self.inputs is BaseInputs:
            object.__setattr__(self, "inputs", self.run.__annotations__["inputs"])
            object.__setattr__(self, "result", self.run.__annotations__["return"])

    def compute(self, progress: Progress | None = None, /, **values: Any) -> Any:
        """Check `values` and run the study on them in this thread."""
        return self.evaluate(self.inputs.parse(values), progress or Progress())

    def evaluate(self, inputs: BaseInputs, progress: Progress) -> Any:
        """Run the study in this thread, and give its result with its final status."""
        return self.finish(inputs, self.run(inputs, progress), progress)

    def finish(self, inputs: BaseInputs, result: BaseResult, progress: Progress) -> Any:
        """Give what `run` returned its final status."""
        found = [cause for cause in result.causes if cause.study]  # in other studies that it has run
        return with_final_status(inputs, result, [*inputs.upstream_causes(progress), *found])


def kind_names() -> tuple[str, ...]:
    return tuple(sorted(MODULES))


def check_kind_name(name: Any) -> None:
    if name not in kind_names():
        raise InputError(f"Unknown kind '{name}'. {suggestion(str(name), kind_names())}", key="kind")


def kind_named(name: Any) -> Kind:
    """Imports the kind, which the first time takes up to a tenth of a second."""
    check_kind_name(name)
    return importlib.import_module(f"workbench.studies.{MODULES[name]}").KIND
