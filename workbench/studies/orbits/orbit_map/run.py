"""Computes an orbit map."""

import contextlib
import math
from typing import Any

import numpy as np

from workbench.physics.elements import KEYS
from workbench.physics.orbits.plan import LANES, SUMMARY
from workbench.studies.core import Kind, Progress, citations
from workbench.studies.core.campaign import finished_chunks
from workbench.studies.orbits.lunar import checks, environment
from workbench.studies.orbits.lunar.results import with_volume
from workbench.studies.orbits.orbit_map.cells import Cells
from workbench.studies.orbits.orbit_map.choice import best_of, faults_of, judged
from workbench.studies.orbits.orbit_map.faults import FAULTS
from workbench.studies.orbits.orbit_map.inputs import AXIS_RANGES, Inputs
from workbench.studies.orbits.orbit_map.job import MapJob
from workbench.studies.orbits.orbit_map.preview import Preview
from workbench.studies.orbits.orbit_map.result import Coasting, Result, SideBySide

_MOST_LIVE_CELLS = 50_000  # a larger map is not drawn while it computes
_FEWEST_FOR_LANES, _SHORTEST_FOR_LANES_S = 1000, 0.004  # orbits of a map, and the cost of one
_MOST_CELL_STOPS, _MOST_FLIGHT_STOPS = 150_000, 2_000_000  # these bound memory and the kept chunks
# By how much a lane may differ from its full flight: half of what `survey` promises.
LANE_LIMITS = {
    "min_altitude_km": 0.025, "max_altitude_km": 0.025, "min_inclination_deg": 0.0025, "max_inclination_deg": 0.0025,
    "impact_day": 0.0,
}  # fmt: skip


def _side_by_side(cells: Cells) -> SideBySide | None:
    if not cells.in_lanes:
        return None
    errors = dict(zip(SUMMARY, cells.errors.tolist(), strict=True))
    return SideBySide(
        orbits=cells.in_lanes,
        checked=cells.checked,
        altitude_error_m=1000 * max(errors["min_altitude_km"], errors["max_altitude_km"]),
        inclination_error_deg=max(errors["min_inclination_deg"], errors["max_inclination_deg"]),
        errors=errors,
    )


def _result(inputs: Inputs, job: MapJob, cells: Cells, progress: Progress, stand_in: Preview | None = None) -> Result:
    flown, density = cells.flown[0] > 0, inputs.propellant_density_kg_m3
    finished = bool((cells.flown == len(job.members)).all())
    by_plan = [cells.grids(plan) for plan in range(len(job.plans))]
    faults = faults_of(cells, by_plan[0])
    if stand_in is not None and not finished:
        by_plan = [stand_in.fill(grids, plan, cells.flown[plan] > 0) for plan, grids in enumerate(by_plan)]
    grids, best = with_volume(by_plan[0], density), best_of(inputs, by_plan[0], flown, faults)
    orbits, preview = job.flights // len(job.plans), stand_in is not None and not flown.all()
    if finished:
        grids["firings"] = grids["firings"].astype(np.int64)
        fields = judged(inputs, job, cells, grids, best, progress)
        earlier = [cells.grids(plan, slice(-1)) for plan in range(len(job.plans))]
        fields |= {"stop_days": job.stop_days, "earlier": [with_volume(each, density) for each in earlier]}
    else:
        verdict = f"{cells.flown[0].sum()} of {orbits} orbits computed"
        verdict = f"Preview: {verdict}; the rest is a rough estimate." if preview else verdict + "…"
        fields = {"verdict": verdict, "not_checked": [checks.UNFINISHED]}
    return Result(
        **grids,
        **fields,
        fault=np.array(list(FAULTS))[faults],
        axes=list(inputs.axes),
        row_values=np.array(job.rows),
        column_values=np.array(job.columns),
        orbits=orbits,
        impacts=int(cells.impacts[0, :, :, -1].sum()),
        impacts_by_node=cells.impacts_by_node.sum(axis=1),
        impacts_so_far=cells.impacts_by_node.cumsum(axis=1),
        best=best,
        without_thrust=Coasting(**{key: by_plan[1][key] for key in Coasting.model_fields}) if by_plan[1:] else None,
        side_by_side=_side_by_side(cells),
        worst_member=cells.least_safe.member[0].copy(),
        flown_cells=int(flown.sum()),
        preview=preview,
    )


def _stop_days(days: float, cells: int, flights: int, flight_s: float) -> tuple[float, ...]:
    """At a round interval, as many as the map's size allows. A stop takes time too, so a quick flight has fewer."""
    most = max(min(35 if flight_s > 0.02 else 14, _MOST_CELL_STOPS // cells, _MOST_FLIGHT_STOPS // flights), 1)
    decade = 10.0 ** math.floor(math.log10(days / most))
    interval = next(size * decade for size in (1, 2, 5, 10) if size * decade * most >= days * (1 - 1e-9))
    return *(round(interval * count, 12) for count in range(1, math.ceil(days / interval - 1e-6))), days


def _suits_lanes(inputs: Inputs) -> bool:
    coasts = (inputs.control == "none" or inputs.compare) and not inputs.radiation_pressure
    large = inputs.orbits > _FEWEST_FOR_LANES and inputs.flight_s > _SHORTEST_FOR_LANES_S
    return coasts and large and inputs.accuracy == "survey" and not inputs.full_flights


def _job(inputs: Inputs, progress: Progress, *, lanes: bool) -> MapJob:
    """Chunks are short for a map that is watched as it grows, and longer in a campaign."""
    members, (rows, columns) = inputs.members, map(inputs.values, inputs.axes)
    plans = (inputs.plan(inputs.law), inputs.plan())[: 2 if inputs.control != "none" and inputs.compare else 1]
    flights = inputs.orbits * len(plans)
    return MapJob(
        environment=environment.Environment.of(inputs, progress.check, members[-1][0]),
        plans=plans,
        craft=inputs.craft(),
        elements=tuple(inputs.values(key)[0] for key in KEYS),
        axes=(KEYS.index(inputs.axes[0]), KEYS.index(inputs.axes[1])),
        rows=rows,
        columns=columns,
        members=members,
        stop_days=_stop_days(inputs.days, flights // len(members), flights, inputs.flight_s),
        per_chunk=LANES * len(plans) if lanes else max(1, min(int(0.4 / inputs.flight_s), flights // 200)),
        lanes=lanes,
    )


def _flown(inputs: Inputs, job: MapJob, progress: Progress) -> Cells | None:
    """All the cells; or None, as soon as a lane proves to differ too much from its full flight."""
    cells, live = Cells(job), progress.watched and math.prod(job.shape) <= _MOST_LIVE_CELLS
    preview = Preview(inputs, job, progress) if live and job.flights * inputs.flight_s > 1 else None
    if preview is not None:
        progress.partial(lambda: _result(inputs, job, cells, progress, preview), force=True)
    limits = np.array([LANE_LIMITS.get(key, np.inf) for key in SUMMARY])
    with contextlib.closing(finished_chunks(job, progress, f"{job.flights} orbits")) as chunks:
        for count, (chunk, values) in enumerate(chunks, 1):
            cells.add(chunk, values)
            if (cells.errors > limits).any():
                return None
            if live and count < job.chunks:
                progress.partial(lambda: _result(inputs, job, cells, progress, preview))
    return cells if cells.checked or not cells.in_lanes else None


def run(inputs: Inputs, progress: Progress) -> Result:
    job, note = _job(inputs, progress, lanes=_suits_lanes(inputs)), []
    while (cells := _flown(inputs, job, progress)) is None:
        job = _job(inputs, progress, lanes=False)
        note = ["Orbits flown side by side did not pass their check here, so every orbit was flown in full."]
    result = _result(inputs, job, cells, progress)
    return result.model_copy(update={"warnings": [*result.warnings, *note]})


def _benetti(a_km: float, **more: Any) -> dict[str, Any]:
    reset = dict.fromkeys(("raan_deg", "argp_deg", "mean_anomaly_deg", "days", "control", "nodes", "epochs"))
    return reset | {"axes": ["e", "i_deg"], "a_km": a_km, "e": AXIS_RANGES["e"], "i_deg": AXIS_RANGES["i_deg"]} | more


_JUST_DENSE = {  # enough for lanes
    "days": 10,
    "degree": 20,
    "e": {"start": 0, "stop": 0.031, "step": 0.001},
    "i_deg": {"start": 60, "stop": 91, "step": 1},
}

KIND = Kind(
    name="orbit-map",
    title="Orbit map",
    family="Orbit",
    summary="Which lunar orbits stay steady, which hit the surface, and which should be flown?",
    run=run,
    warm_up=({"kind": "orbit", "days": 1e-3, "degree": 0, "accuracy": "survey"}, _JUST_DENSE),
    manual="lunar-orbits",
    quick=lambda _inputs: False,
    presets={
        "LLO1, 125 km": _benetti(1863),
        "LLO2, 100 km": _benetti(1838),
        "LLO3, 75 km": _benetti(1813, e=[0.01, 0.015, 0.02, 0.025, 0.03, 0.035, 0.04, 0.041]),
        "LLO1, inclination held": _benetti(1863, control="inclination", thrust_mN=1, mass_kg=12),
        "LLO2, worst of 8 nodes": _benetti(1838, nodes=8),
    },
    sources=(citations.BENETTI, *environment.SOURCES),
)
