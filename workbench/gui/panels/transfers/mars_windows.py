"""Flight time and propellant of each launch window, and the route of the one that is picked."""

from dataclasses import replace
from functools import partial

from workbench.formats.units import readable
from workbench.gui.figures import Axis, Bars, Figure, Note, Plot, TableFigure
from workbench.gui.panels.transfers.mars import no_flight, route
from workbench.gui.view import Page, View
from workbench.studies.core import Tone
from workbench.studies.transfers.mars_windows import Inputs, Result, Window


def _picked(view: View[Inputs, Result]) -> int | None:
    index = view.memory.get("window")
    return index if index is not None and index < len(view.result.windows) else view.result.best


def _open(view: View[Inputs, Result], window: Window) -> None:
    values = view.inputs.stated()
    dates = dict(zip(("depart_after", "depart_before"), window.dates, strict=True))
    view.controller.put_study(f"mars_{window.depart[:4]}", "mars-transfer", values | dates)


def _bars(view: View[Inputs, Result], key: str, title: str, axis: Axis) -> Plot:
    windows, picked = view.result.windows, _picked(view)
    bars = [
        Bars(
            [index],
            [value],
            colour="accent" if index == picked else "muted",
            labels=[readable(value, 3)] * (len(windows) < 13),
        )
        for index, window in enumerate(windows)
        if (value := getattr(window, key)) is not None
    ]
    ticks = [(index, window.depart[:4]) for index, window in enumerate(windows)][:: 1 + len(windows) // 10]

    def pick(x: float, _y: float) -> None:
        if 0 <= round(x) < len(windows):
            view.remember("window", round(x))

    years = Axis("Departure", ticks=ticks, limits=(-0.6, len(windows) - 0.4))
    top = max((getattr(window, key) or 0.0 for window in windows), default=0.0) or 1.0
    return Plot(title, years, replace(axis, limits=(0, 1.18 * top)), bars, on_click=pick)


def _route(view: View[Inputs, Result]) -> Figure:
    result, picked = view.result, _picked(view)
    if result.trial is not None:
        return route("Trial route", result.trial, result.orbits_au)
    window = result.windows[picked or 0]
    if window.path is None:
        return Note(f"Near {window.depart[:7]}", "No transfer was found in this window.")
    view.button(f"Open {window.depart[:4]} as a transfer", lambda: _open(view, window))
    return route(f"Leaving on {window.depart[:10]}", window.path, result.orbits_au)


def _windows(view: View[Inputs, Result]) -> list[list[Figure]]:
    if not view.result.windows:
        return [[_route(view)]]
    return [
        [_bars(view, "days", "Flight time: click a window", Axis("Flight", "days")), _route(view)],
        [_bars(view, "propellant_kg", "Propellant", Axis("Propellant", "kg"))],
    ]


def _table(view: View[Inputs, Result]) -> list[list[Figure]]:
    result = view.result
    tones: list[Tone] = ["neutral" if window.converged and not window.failure else "bad" for window in result.windows]
    pick = partial(view.remember, "window")
    return [
        [TableFigure("Launch windows", result.tables()["windows"], tones=tones, marked=_picked(view), on_pick=pick)]
    ]


def pages(view: View[Inputs, Result]) -> list[Page]:
    if not view.result.orbits_au:
        return no_flight(view.result)
    return [Page("Windows", lambda: _windows(view)), Page("Table", lambda: _table(view))]
