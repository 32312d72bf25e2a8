"""A map of lunar orbits over any two elements: how much each varies, which hit the surface, and which to fly."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.formats.table import Table
from workbench.formats.units import readable, with_unit
from workbench.physics.orbits.elements import KEYS
from workbench.studies.core import (
    BaseInputs,
    BaseResult,
    Kind,
    Part,
    Progress,
    flag,
    integer,
    names,
    number,
    output,
    sweep,
)
from workbench.studies.shared.campaign import finished_chunks
from workbench.studies.shared.lunar import inputs as shared
from workbench.studies.shared.lunar import world
from workbench.studies.shared.lunar.cells import Cells, MapJob
from workbench.studies.shared.lunar.results import FIGURES, figure, mountain_warnings, with_volume

Axis = float | tuple[float, ...]

_AXIS_RANGES = {
    "a_km": {"start": 1813, "stop": 1913, "step": 12.5},
    "e": {"start": 0.01, "stop": 0.045, "step": 0.005},
    "i_deg": {"start": 85, "stop": 95, "step": 1},
} | {key: {"start": 0, "stop": 330, "step": 30} for key in KEYS[3:]}
_SYMBOLS = dict(zip(KEYS, ("a", "e", "i", "Ω", "ω", "M"), strict=True))
_MOST_FLIGHTS = 10_000_000
_MOST_LIVE_CELLS = 50_000  # a larger map is not drawn while it computes
_PREVIEW_DEGREE, _PREVIEW_SIDE, _PREVIEW_S = 20, 3, 0.25


def _values(axis: Axis) -> tuple[float, ...]:
    return axis if isinstance(axis, tuple) else (axis,)


class _Axes(BaseInputs):
    axes: tuple[str, ...] = names(
        ("e", "i_deg"), "Rows, columns", "The two elements that vary. The others take one value each.",
        {key: label for key, (label, *_) in shared.ELEMENTS.items()}, count=2,
    )  # fmt: skip
    a_km: Axis = shared.element("a_km", sweep)
    e: Axis = shared.element("e", sweep)
    i_deg: Axis = shared.element("i_deg", sweep)
    raan_deg: Axis = shared.element("raan_deg", sweep, "More elements")
    argp_deg: Axis = shared.element("argp_deg", sweep, "More elements")
    mean_anomaly_deg: Axis = shared.element("mean_anomaly_deg", sweep, "More elements")


class Inputs(shared.Controlled, _Axes):
    compare: bool = flag(
        True, "Also without thrust", "Computes the map a second time, coasting, to show the difference.",
        group="Spacecraft", when={"control": tuple(shared.LAWS)[1:]},
    )  # fmt: skip
    nodes: int = integer(
        1, "Nodes", 1, 360, "Each cell is flown from this many nodes, evenly around the Moon, and shows the worst.",
        slider=(1, 24), group="Worst case",
    )  # fmt: skip
    epochs: int = integer(
        1, "Epochs", 1, 360, "Each node is flown from this many epochs, evenly over the span.",
        slider=(1, 12), group="Worst case",
    )  # fmt: skip
    epoch_span_days: float = number(
        27.32, "Span of epochs", "days", 0, 10_000, "From the epoch on. A month covers the Earth's libration.",
        slider=(1, 365), group="Worst case",
    )  # fmt: skip

    @classmethod
    def defaults(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        """Left out, the axes are the elements that have several values, and an axis has a range of its own."""
        several = [key for key in KEYS if len(_values(given.get(key, 0))) > 1]
        chosen = [*several, *(key for key in ("i_deg", "e") if key not in several)][:2]
        axes = given.get("axes") or sorted(chosen, key=KEYS.index)
        return super().defaults(given) | {"axes": axes} | {key: _AXIS_RANGES[key] for key in axes}

    def check(self) -> None:
        super().check()
        for key in KEYS:
            if key not in self.axes and len(self.values(key)) > 1:
                problem = f"This has several values, but the axes are {' and '.join(self.axes)}."
                raise InputError(f"{problem} Allowed: one value, unless it is named in axes.", key=key)
        flights = math.prod(len(self.values(key)) for key in self.axes) * self.nodes * self.epochs
        if flights > _MOST_FLIGHTS:
            raise InputError(f"This makes {flights} orbits. Allowed: {_MOST_FLIGHTS}.", key="nodes")

    def values(self, key: str) -> tuple[float, ...]:
        return _values(getattr(self, key))

    @property
    def members(self) -> tuple[tuple[float, float], ...]:
        delays = (self.epoch_span_days * index / self.epochs for index in range(self.epochs))
        return tuple((days, 360 * index / self.nodes) for days in delays for index in range(self.nodes))

    def elements_at(self, row: int, column: int) -> dict[str, float]:
        place = dict(zip(self.axes, (row, column), strict=True))
        return {key: self.values(key)[place.get(key, 0)] for key in KEYS}

    def name_at(self, row: int, column: int) -> str:
        orbit = self.elements_at(row, column)
        return ", ".join(
            f"{_SYMBOLS[key]} = {with_unit(f'{orbit[key]:g}', shared.ELEMENTS[key][1])}" for key in self.axes
        )

    def orbit_at(self, row: int, column: int, member: int = 0) -> dict[str, Any]:
        """The inputs of the `orbit` study that flies one cell."""
        orbit, (days, turn_deg) = self.elements_at(row, column), self.members[member]
        orbit["raan_deg"] = (orbit["raan_deg"] + turn_deg) % 360
        same = {key: value for key, value in self.plain().items() if key in shared.Controlled.model_fields}
        return same | orbit | {"epoch": world.epoch_after(self.epoch, days)}


class Coasting(Part):
    """Each figure is a list of rows. With several nodes or epochs it is the worst of them."""

    min_altitude_km: np.ndarray = figure("min_altitude_km")
    max_altitude_km: np.ndarray = figure("max_altitude_km")
    min_inclination_deg: np.ndarray = figure("min_inclination_deg")
    max_inclination_deg: np.ndarray = figure("max_inclination_deg")
    min_e: np.ndarray = figure("min_e")
    max_e: np.ndarray = figure("max_e")
    altitude_variation_km: np.ndarray = figure("altitude_variation_km")
    a_variation_km: np.ndarray = figure("a_variation_km")
    e_variation: np.ndarray = figure("e_variation")
    inclination_variation_deg: np.ndarray = figure("inclination_variation_deg")
    raan_variation_deg: np.ndarray = figure("raan_variation_deg")
    argp_variation_deg: np.ndarray = figure("argp_variation_deg")
    min_clearance_km: np.ndarray = figure("min_clearance_km")
    impact_day: np.ndarray = figure("impact_day")
    escape_day: np.ndarray = figure("escape_day")
    impact_chance: np.ndarray = output("Chance of impact", "%", "The share of the nodes and epochs that hit.")

    @property
    def lost(self) -> np.ndarray:
        return np.isfinite(self.impact_day) | np.isfinite(self.escape_day)


class Best(Part):
    """The cell whose altitude varies least, among those that last. All null if none does."""

    a_km: float | None = output("Best semi-major axis", "km")
    e: float | None = output("Best eccentricity")
    i_deg: float | None = output("Best inclination", "°")
    raan_deg: float | None = output("Best node", "°")
    argp_deg: float | None = output("Best periapsis argument", "°")
    mean_anomaly_deg: float | None = output("Best mean anomaly", "°")
    altitude_variation_km: float | None = output("Least altitude variation", "km", headline=True)
    min_altitude_km: float | None = output("Its lowest altitude", "km", headline=True)
    propellant_kg: float | None = output("Its propellant", "kg")
    delta_v_m_s: float | None = output("Its Δv", "m/s")
    cell: tuple[int, int] | None


class Result(BaseResult, Coasting):
    propellant_kg: np.ndarray = figure("propellant_kg")
    propellant_cm3: np.ndarray = figure("propellant_cm3")
    delta_v_m_s: np.ndarray = figure("delta_v_m_s")
    duty_cycle: np.ndarray = figure("duty_cycle")
    firings: np.ndarray = figure("firings")
    empty_day: np.ndarray = figure("empty_day")
    axes: list[str] = output("Axes", help="The keys of the elements down the rows and along the columns.")
    row_values: np.ndarray = output("Values of the rows")
    column_values: np.ndarray = output("Values of the columns")
    orbits: int = output("Orbits", help="Cells times nodes times epochs.", headline=True)
    impacts: int = output("Impacts", help="How many of the orbits hit the surface.", headline=True)
    best: Best = output("Best orbit", help="The cell whose altitude varies least, among those that last.")
    without_thrust: Coasting | None = output("Without thrust", help="The same map coasting, if there is control.")
    worst_member: np.ndarray  # of each cell, as an index into the inputs' members
    preview: bool  # whether some cells only stand in for those still to come

    def tables(self) -> dict[str, Table]:
        described = (
            {key: shared.ELEMENTS[key] for key in self.axes} | FIGURES | {"impact_chance": ("Chance of impact", "")}
        )
        places = np.meshgrid(self.row_values, self.column_values, indexing="ij")

        def table(part: Coasting) -> Table:
            grids = dict(zip(self.axes, places, strict=True))
            grids |= {key: getattr(part, key) for key in described if key in part.outputs()}
            pairs = (described[key][:2] for key in grids)
            headers = [f"{label} ({unit})" if unit not in ("", "%") else label for label, unit in pairs]
            rows: Any = np.stack([grid.ravel() for grid in grids.values()], axis=1)
            return Table(headers, rows)

        return {"cells": table(self)} | ({"without-thrust": table(self.without_thrust)} if self.without_thrust else {})


def _best(inputs: Inputs, grids: Mapping[str, np.ndarray], flown: np.ndarray) -> Best:
    lasts = flown & np.isnan(grids["impact_day"]) & np.isnan(grids["escape_day"])
    if not lasts.any():
        return Best(**dict.fromkeys(Best.model_fields))
    row, column = divmod(int(np.argmin(np.where(lasts, grids["altitude_variation_km"], np.inf))), lasts.shape[1])
    figures = {key: float(grids[key][row, column]) for key in Best.model_fields if key in grids}
    return Best(**inputs.elements_at(row, column), **figures, cell=(row, column))


def _verdict(inputs: Inputs, best: Best, grids: Mapping[str, np.ndarray]) -> str:
    if best.cell is None:
        longest = np.nanmax(np.fmin(grids["impact_day"], grids["escape_day"]))
        span = with_unit(readable(inputs.days), "days")
        return f"No orbit here lasts {span}; the longest-lived ends on day {readable(longest, 3)}."
    low, high = (readable(grids[key][best.cell], 3) for key in ("min_altitude_km", "max_altitude_km"))
    verdict = f"Steadiest: {inputs.name_at(*best.cell)}, between {low} and {high} km"
    verdict += " from every node and epoch" if len(inputs.members) > 1 else ""
    verdict += f", on {readable(1000 * (best.propellant_kg or 0), 3)} g" if inputs.control != "none" else ""
    hits = np.isfinite(grids["impact_day"])
    if not hits.any():
        return verdict + ". None hits the surface."
    first = readable(np.nanmin(grids["impact_day"]), 3)
    return f"{verdict}. Impacts in {hits.sum()} of {hits.size} cells, the first on day {first}."


def _warnings(inputs: Inputs, grids: Mapping[str, np.ndarray]) -> list[str]:
    lowest = np.where(np.isnan(grids["impact_day"]), grids["min_altitude_km"], np.inf).min()
    counted = (
        (grids["impact_day"] == 0, "the orbit starts at or below the surface"),
        (np.isfinite(grids["escape_day"]), "the satellite leaves the Moon"),
        (np.isfinite(grids["empty_day"]), "the propellant runs out"),
    )
    warnings = [f"In {cells.sum()} of {cells.size} cells {what}." for cells, what in counted if cells.any()]
    if len(inputs.members) == 1 and "raan_deg" not in inputs.axes and (grids["impact_day"] > 0).any():
        warnings.append("Which orbits hit depends on the node and the epoch. Raise nodes to see the worst case.")
    return warnings + mountain_warnings(inputs, lowest)


def _result(inputs: Inputs, job: MapJob, cells: Cells, stand_in: "_Preview | None" = None) -> Result:
    flown = cells.flown[0] > 0
    finished = bool((cells.flown == len(job.members)).all())
    by_plan = [cells.grids(plan) for plan in range(len(job.plans))]
    if stand_in is not None and not finished:
        by_plan = [stand_in.fill(grids, plan, cells.flown[plan] > 0) for plan, grids in enumerate(by_plan)]
    elif not finished:
        by_plan = [{key: grid.copy() for key, grid in grids.items()} for grids in by_plan]
    grids, best = with_volume(by_plan[0], inputs.propellant_density_kg_m3), _best(inputs, by_plan[0], flown)
    orbits, preview = job.flights // len(job.plans), stand_in is not None and not flown.all()
    if finished:
        grids["firings"] = grids["firings"].astype(np.int64)
        verdict = _verdict(inputs, best, grids)
    else:
        verdict = f"{cells.flown[0].sum()} of {orbits} orbits computed"
        verdict = f"Preview: {verdict}; the rest is a rough estimate." if preview else verdict + "…"
    return Result(
        **grids,
        axes=list(inputs.axes),
        row_values=np.array(job.rows),
        column_values=np.array(job.columns),
        orbits=orbits,
        impacts=int(cells.impacts[0].sum()),
        best=best,
        without_thrust=Coasting(**{key: by_plan[1][key] for key in Coasting.model_fields}) if by_plan[1:] else None,
        worst_member=cells.worst_member[0].copy(),
        preview=preview,
        verdict=verdict,
        tone="neutral" if not finished else "bad" if best.cell is None else "good",
        warnings=_warnings(inputs, grids) if finished else [],
    )


def _seconds(inputs: Inputs) -> float:
    return world.seconds_for(inputs, min(inputs.values("a_km")), max(inputs.values("e")))


def _job(inputs: Inputs, progress: Progress) -> MapJob:
    """Chunks are short for a map that is watched as it grows, and longer in a campaign."""
    members, (rows, columns) = inputs.members, map(inputs.values, inputs.axes)
    plans = (inputs.plan(inputs.law), inputs.plan())[: 2 if inputs.control != "none" and inputs.compare else 1]
    flights = len(members) * len(rows) * len(columns) * len(plans)
    per_chunk = max(1, min(int(0.4 / _seconds(inputs)), flights // 200))
    elements = tuple(inputs.values(key)[0] for key in KEYS)
    axes = KEYS.index(inputs.axes[0]), KEYS.index(inputs.axes[1])
    return MapJob(
        world.World.of(inputs, progress.check, members[-1][0]), plans, elements, axes, rows, columns, members, per_chunk
    )


class _Preview:
    """A few cells under a coarse field, and for a shorter time if need be, spread over the whole map."""

    def __init__(self, inputs: Inputs, job: MapJob, progress: Progress) -> None:
        rough = inputs.changed(degree=min(inputs.degree, _PREVIEW_DEGREE), accuracy="survey", step_factor=1)
        picks = [np.unique(np.linspace(0, count - 1, _PREVIEW_SIDE).round().astype(int)) for count in job.shape]
        cost_s = _seconds(rough) * len(picks[0]) * len(picks[1]) * len(job.plans)
        days = inputs.days * min(1.0, _PREVIEW_S / cost_s)
        coarse = replace(
            job,
            world=replace(job.world, field=job.world.field.cut(rough.degree), accuracy="survey", days=days),
            plans=tuple(replace(plan, days=days, step_factor=1) for plan in job.plans),
            rows=tuple(job.rows[index] for index in picks[0]),
            columns=tuple(job.columns[index] for index in picks[1]),
            members=job.members[:1],
            per_chunk=1,
        )
        self._cells = Cells(coarse)
        for chunk, values in enumerate(
            progress.map(lambda chunk: coarse.compute(chunk, progress.check), range(coarse.chunks))
        ):
            self._cells.add(chunk, values)
        pairs = zip(job.shape, picks, strict=True)
        self._nearest = np.ix_(*(np.abs(np.arange(count)[:, None] - pick).argmin(axis=1) for count, pick in pairs))

    def fill(self, grids: Mapping[str, np.ndarray], plan: int, flown: np.ndarray) -> dict[str, np.ndarray]:
        """Events are left out: only a real flight marks an impact."""
        rough = {key: grid[self._nearest] for key, grid in self._cells.grids(plan).items() if not key.endswith("_day")}
        return {key: np.where(flown, grid, rough.get(key, np.nan)) for key, grid in grids.items()}


def run(inputs: Inputs, progress: Progress) -> Result:
    job = _job(inputs, progress)
    cells, live = Cells(job), progress.watched and math.prod(job.shape) <= _MOST_LIVE_CELLS
    preview = _Preview(inputs, job, progress) if live and job.flights * _seconds(inputs) > 1 else None
    if preview is not None:
        progress.partial(lambda: _result(inputs, job, cells, preview), force=True)
    for chunk, values in finished_chunks(job, progress, f"{job.flights} orbits"):
        cells.add(chunk, values)
        if live:
            progress.partial(lambda: _result(inputs, job, cells, preview))
    return _result(inputs, job, cells)


def _benetti(a_km: float, **more: Any) -> dict[str, Any]:
    reset = dict.fromkeys(("raan_deg", "argp_deg", "mean_anomaly_deg", "days", "control", "nodes", "epochs"))
    return reset | {"axes": ["e", "i_deg"], "a_km": a_km, "e": _AXIS_RANGES["e"], "i_deg": _AXIS_RANGES["i_deg"]} | more


KIND = Kind(
    name="orbit-map",
    title="Orbit map",
    family="Orbit",
    summary="Which lunar orbits stay steady, which hit the surface, and which should be flown?",
    inputs=Inputs,
    result=Result,
    run=run,
    warm_up={"kind": "orbit", "days": 1e-3, "degree": 0, "accuracy": "survey"},
    manual="lunar-orbits",
    quick=lambda _inputs: False,
    presets={
        "LLO1, 125 km": _benetti(1863),
        "LLO2, 100 km": _benetti(1838),
        "LLO3, 75 km": _benetti(1813, e=[0.01, 0.015, 0.02, 0.025, 0.03, 0.035, 0.04, 0.041]),
        "LLO1, inclination held": _benetti(1863, control="inclination", thrust_mN=1, mass_kg=12),
        "LLO2, worst of 8 nodes": _benetti(1838, nodes=8),
    },
    sources=(world.BENETTI, *world.SOURCES),
)
