"""What a view is. The view of the kind "orbit-map" is `pages` in `workbench.gui.panels.orbits.orbit_map`:

    def pages(view: View[Inputs, Result]) -> list[Page]

It is called in the GUI thread for every result, partial ones too, so it computes no physics. Only the page in
sight is drawn.
"""

import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from workbench.gui.figures import Figure
from workbench.studies.core import BaseInputs, BaseResult, Kind
from workbench.studies.registry import MODULES

_Inputs = TypeVar("_Inputs", bound=BaseInputs)
_Result = TypeVar("_Result", bound=BaseResult)


@dataclass(frozen=True)
class Page:
    """One tab of a panel. `draw` gives rows of figures, from top to bottom."""

    title: str
    draw: Callable[[], Sequence[Sequence[Figure]]]
    in_report: bool = True  # False for reference matter that says nothing of this design


@dataclass(frozen=True)
class Picker:
    key: str
    label: str
    options: Mapping[str, str]
    value: str


@dataclass(frozen=True)
class Button:
    label: str
    on_press: Callable[[], None]


@dataclass(frozen=True)
class Slider:
    key: str
    label: str
    captions: Sequence[str]  # one for each position
    position: int


Control = Picker | Button | Slider


class Controller:
    """What a view may ask of the panel that shows it. As they stand here, these do nothing."""

    def edit(self, values: Mapping[str, Any], study: str = "") -> None:
        """Set inputs of this study, or of another, as one step of undo. None resets an input."""

    def drag(self, values: Mapping[str, float]) -> None:
        """Set numbers from a `Handle`: clipped to their ranges, rounded, and the whole drag one step of undo."""

    def put_study(self, name: str, kind: str, values: Mapping[str, Any], replace: bool = False) -> None:
        """Add a study and show it. A name that is taken gets a number, unless `replace` is set."""

    def edit_studies(self, edits: Mapping[str, Mapping[str, Any]]) -> None:
        """Set inputs of several studies, by their names, as one step of undo."""

    def set_thruster(self, thruster: str | Mapping[str, Any], **more: Any) -> None:
        """Give this study's spacecraft a thruster (a study's name or table) and `more` inputs, as one step of undo.

        Ratings that were typed for the former thruster are dropped. A study with no spacecraft gets one.
        """

    def detail(self, slot: str, kind: str, values: Mapping[str, Any]) -> Any:
        """The result of a study that is not in the project, such as the orbit of a clicked cell.

        While it runs this is a partial result or None, and after a failure the exception; the page is drawn
        again on each change. New values in the same slot cancel the old ones.
        """
        return None

    def others(self) -> dict[str, tuple[Kind, BaseInputs, BaseResult]]:
        """The project's other studies that have a result, by name."""
        return {}

    def present_inputs(self) -> BaseInputs | None:
        """The inputs as they stand now, even if they give no result; the page is drawn again when they change."""
        return None

    def folder(self) -> Path:
        """What the project's relative paths start from."""
        return Path()

    def held(self) -> Mapping[str, Any] | None:
        """The study's table as the project has it now, links and all. None where it cannot be edited."""
        return None

    def redraw(self) -> None: ...


@dataclass
class View(Generic[_Inputs, _Result]):
    name: str
    inputs: _Inputs  # those that gave the result
    result: _Result
    controller: Controller
    memory: dict[str, Any] = field(default_factory=dict)  # kept between drawings, but not in the project
    controls: list[Control] = field(default_factory=list)

    def remember(self, key: str, value: Any) -> None:
        """Keep something, such as a clicked site, and draw again."""
        self.memory[key] = value
        self.controller.redraw()

    def pick(self, key: str, label: str, options: Mapping[str, str]) -> str:
        """While drawing: put a drop-down list above the page, and give the chosen option (at first, the first)."""
        value = self.memory[key] if self.memory.get(key) in options else next(iter(options))
        self.controls.append(Picker(key, label, options, value))
        return value

    def slide(self, key: str, label: str, captions: Sequence[str]) -> int:
        """While drawing: put a slider above the page, and give its position (at first, the last)."""
        position = captions.index(self.memory[key]) if self.memory.get(key) in captions else len(captions) - 1
        self.controls.append(Slider(key, label, captions, position))
        return position

    def button(self, label: str, on_press: Callable[[], None]) -> None:
        """While drawing: put a button above the page."""
        self.controls.append(Button(label, on_press))


def view_module(kind: Kind) -> Any:
    return importlib.import_module(f"workbench.gui.panels.{MODULES[kind.name]}")


def pages_of(kind: Kind, view: View[Any, Any]) -> list[Page]:
    return view_module(kind).pages(view)


class ReadOnlyController(Controller):
    """The controller of a view that is only looked at: a baseline, or a report."""

    def __init__(self, others: Mapping[str, tuple[Kind, BaseInputs, BaseResult]] | None = None) -> None:
        self._others = dict(others or {})

    def others(self) -> dict[str, tuple[Kind, BaseInputs, BaseResult]]:
        return self._others
