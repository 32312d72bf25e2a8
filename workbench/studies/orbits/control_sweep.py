"""Moraes's pulsed control of the eccentricity, over arc widths and eccentricity limits."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.formats.table import Table
from workbench.formats.units import readable
from workbench.physics.bodies import EARTH, MOON
from workbench.physics.orbits import kozai
from workbench.physics.orbits.ephemeris_table import earth_orbit
from workbench.physics.orbits.plan import Law
from workbench.studies.core import BaseInputs, Findings, Kind, Part, Progress, citations, output, sweep
from workbench.studies.core.campaign import finished_chunks
from workbench.studies.orbits.lunar import checks, environment
from workbench.studies.orbits.lunar import inputs as shared
from workbench.studies.orbits.lunar.plans_job import PlansJob
from workbench.studies.orbits.lunar.results import History, figure, single, with_volume

_SAMPLES, _MOST_RUNS = 1000, 400
_HELD = 0.1  # a run holds its limit if the eccentricity passes it by no more than this share


class _Sweeps(BaseInputs):
    arc_deg: float | tuple[float, ...] = shared.arc(sweep, (6, 9, 12, 16, 22, 32, 52, 72, 92, 122))
    e_limit: float | tuple[float, ...] = shared.e_limit(sweep)


class Inputs(shared.Thrusting, shared.Elements, _Sweeps):
    @classmethod
    def defaults(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        return super().defaults(given) | shared.MORAES

    def check(self) -> None:
        super().check()
        if (runs := len(self.arcs) * len(self.limits)) > _MOST_RUNS:
            raise InputError(f"Arcs times limits make {runs} runs. Allowed: {_MOST_RUNS}.", key="arc_deg")

    @property
    def arcs(self) -> list[float]:
        return np.atleast_1d(self.arc_deg).tolist()

    @property
    def limits(self) -> list[float]:
        return np.atleast_1d(self.e_limit).tolist()


class Uncontrolled(Part):
    limit_day: list[float] = output("Reaches the limit", "days", "For each limit; null if it never does.")
    impact_day: float | None = output("Impact without control", "days", headline=True)
    theory_limit_day: list[float] = output("Reaches the limit in theory", "days", "By averaged Lidov-Kozai theory.")
    theory_impact_day: float | None = output("Impact in Lidov-Kozai theory", "days")
    history: History
    theory_days: np.ndarray
    theory_e: np.ndarray


class Result(checks.LunarResult):
    """Each grid has a row for each limit and a column for each arc."""

    arc_deg: list[float] = output("Arc widths", "°", "The columns of the other results.")
    e_limit: list[float] = output("Eccentricity limits", "", "The rows of the other results.")
    slope: np.ndarray = output("A", "", "Of the fitted line: running time = A·(mission time − start day).")
    start_day: np.ndarray = output("Start day", "days", "Of the fitted line.")
    running_days: np.ndarray = output("Running time", "days")
    holds: np.ndarray = output("Holds the limit", "", "Whether orbit and propellant last, with e within 110 % of it.")
    max_e: np.ndarray = figure("max_e")
    min_altitude_km: np.ndarray = figure("min_altitude_km")
    impact_day: np.ndarray = figure("impact_day")
    propellant_kg: np.ndarray = figure("propellant_kg")
    propellant_cm3: np.ndarray = figure("propellant_cm3")
    delta_v_m_s: np.ndarray = figure("delta_v_m_s")
    duty_cycle: np.ndarray = figure("duty_cycle")
    firings: np.ndarray = figure("firings")
    best_arc_deg: float | None = output(
        "Best arc", "°", "Of the run with the least A that holds its limit.", headline=True
    )
    best_e_limit: float | None = output("Its limit")
    best_slope: float | None = output("Its A", headline=True)
    best_propellant_kg: float | None = output("Its propellant", "kg", headline=True)
    uncontrolled: Uncontrolled | None = output("Without control")
    histories: list[list[History | None]]

    def tables(self) -> dict[str, Table]:
        limits, arcs = np.meshgrid(self.e_limit, self.arc_deg, indexing="ij")
        columns = {
            "Limit": limits, "Arc (°)": arcs, "A": self.slope, "Start day": self.start_day,
            "Running time (days)": self.running_days, "Greatest e": self.max_e, "Holds": self.holds,
            "Propellant (kg)": self.propellant_kg, "Δv (m/s)": self.delta_v_m_s, "Firings": self.firings,
            "Impact day": self.impact_day,
        }  # fmt: skip
        return {"runs": Table.of_columns({header: grid.ravel() for header, grid in columns.items()})}


def fitted_line(history: History) -> tuple[float, float]:
    """A and t₀ of running time = A·(t − t₀), by least squares from the first firing on."""
    firing = history.running_days > 0
    if firing.sum() < 3:
        return (0.0 if not firing.any() else math.nan), math.nan
    slope, offset = np.polyfit(history.days[firing], history.running_days[firing], 1)
    return (float(slope), float(-offset / slope)) if slope > 1e-12 else (0.0, math.nan)


def _uncontrolled(
    inputs: Inputs, moon: environment.Environment, summary: dict[str, float], history: History, progress: Progress
) -> Uncontrolled:
    days = np.linspace(0, min(inputs.days, 1.3 * history.days[-1] + 1), 500)
    per_km3, normals = earth_orbit(moon.ephemeris(progress.check), days)
    gradient_s2 = EARTH.gm_km3_s2 * per_km3 * inputs.earth
    theory = kozai.eccentricities(moon.state(inputs.elements), moon.field.gm_km3_s2, gradient_s2, days, normals)
    theory_impact = kozai.first_day_above(days, theory, 1 - MOON.reference_radius_km / inputs.a_km)
    flying = ~(days > theory_impact)
    return Uncontrolled(
        limit_day=[kozai.first_day_above(history.days, history.element("e"), limit) for limit in inputs.limits],
        impact_day=single(summary, 1)["impact_day"],
        theory_limit_day=[kozai.first_day_above(days, theory, limit) for limit in inputs.limits],
        theory_impact_day=None if math.isnan(theory_impact) else theory_impact,
        history=history,
        theory_days=days[flying],
        theory_e=theory[flying],
    )


def _result(
    inputs: Inputs,
    runs: Mapping[int, tuple[dict[str, float], History]],
    coasting: Uncontrolled | None,
    flight_of: Callable[[int], dict[str, Any]],
) -> Result:
    """`runs` are those finished, numbered along the rows."""
    shape = len(inputs.limits), len(inputs.arcs)
    keys = ("slope", "start_day", "running_days", "max_e", "min_altitude_km", "impact_day", "propellant_kg")
    grids: dict[str, Any] = {
        key: np.full(shape, np.nan) for key in (*keys, "propellant_cm3", "delta_v_m_s", "duty_cycle", "firings")
    }
    histories: list[list[History | None]] = [[None] * shape[1] for _ in range(shape[0])]
    holds, emptied = np.zeros(shape, bool), 0
    for index, (summary, history) in runs.items():
        row, column = divmod(index, shape[1])
        values = with_volume(summary, inputs.propellant_density_kg_m3) | {"running_days": history.running_days[-1]}
        values["slope"], values["start_day"] = fitted_line(history)
        for key, grid in grids.items():
            grid[row, column] = values[key]
        histories[row][column], emptied = history, emptied + (not math.isnan(summary["empty_day"]))
        highest = max(inputs.limits[row], inputs.e) * (1 + _HELD)
        lasts = not checks.lost(single(summary, 1)) and math.isnan(summary["empty_day"])
        holds[row, column] = lasts and summary["max_e"] <= highest
    best: dict[str, Any] = dict.fromkeys(("best_arc_deg", "best_e_limit", "best_slope", "best_propellant_kg"))
    cause = "the tank runs dry" if emptied else "the thruster is too weak, or the orbit does not last"
    verdict, finished = f"No arc holds the limit: {cause}.", len(runs) == holds.size
    if (candidates := holds & np.isfinite(grids["slope"])).any():
        row, column = divmod(int(np.argmin(np.where(candidates, grids["slope"], np.inf))), shape[1])
        slope, propellant_kg = (float(grids[key][row, column]) for key in ("slope", "propellant_kg"))
        best = dict(zip(best, (inputs.arcs[column], inputs.limits[row], slope, propellant_kg), strict=True))
        verdict = f"Arcs of {inputs.arcs[column]:g}° hold e near {inputs.limits[row]:g} with the least running time: "
        verdict += f"{readable(100 * slope, 3)} % of the mission once the limit is reached."
        verdict = verdict if propellant_kg else f"The orbit stays within e = {inputs.limits[row]:g} without thrust."
    elif holds.any():
        row, column = divmod(int(np.argmin(np.where(holds, grids["propellant_kg"], np.inf))), shape[1])
        verdict = "The limit is held, but reached too late to fit a line."
    counted = ((len(runs) - holds.sum(), "do not hold the limit"), (emptied, "use up the propellant"))
    findings = Findings(warnings=[f"{count} of {holds.size} runs {what}." for count, what in counted if count])
    outcome: dict[str, Any]
    if not finished:
        outcome = {"verdict": f"{len(runs)} of {holds.size} runs computed…", "not_checked": [checks.UNFINISHED]}
    elif holds.any():
        checks.check_mountains(inputs, grids["min_altitude_km"][row, column], findings)
        outcome = findings.as_fields(verdict) | flight_of(row * shape[1] + column)
    else:
        outcome = findings.as_fields(verdict) | {"status": "bad"}
    return Result(
        **outcome,
        **grids,
        **best,
        arc_deg=inputs.arcs,
        e_limit=inputs.limits,
        holds=holds,
        uncontrolled=coasting,
        histories=histories,
    )


def run(inputs: Inputs, progress: Progress) -> Result:
    moon = environment.Environment.of(inputs, progress.check)
    laws = [Law("eccentricity", arc_deg=arc, e_limit=limit) for limit in inputs.limits for arc in inputs.arcs]
    job = PlansJob(moon, inputs.elements, (inputs.plan(), *map(inputs.plan, laws)), _SAMPLES)
    runs: dict[int, tuple[dict[str, float], History]] = {}
    coasting: list[Uncontrolled | None] = [None]
    chunks: dict[int, np.ndarray] = {}

    def flight_of(number: int) -> dict[str, Any]:
        return job.flight_fields(number + 1, chunks[number + 1], progress.check)

    for index, values in finished_chunks(job, progress, f"{len(laws)} runs"):
        chunks[index] = values
        if index == 0:
            coasting[0] = _uncontrolled(inputs, moon, *job.unpack(values), progress)
        else:
            runs[index - 1] = job.unpack(values)
        progress.partial(lambda: _result(inputs, runs, coasting[0], flight_of))
    return _result(inputs, runs, coasting[0], flight_of)


KIND = Kind(
    name="control-sweep",
    title="Pulsed control sweep",
    family="Orbit",
    summary="Which thrust arcs hold a lunar orbit's eccentricity for the least running time?",
    run=run,
    manual="station-keeping",
    quick=lambda _inputs: False,
    presets={
        "Moraes, ten arcs": Inputs.preset(),
        "Moraes, three limits": Inputs.preset() | {"arc_deg": [12, 32, 72, 122], "e_limit": [0.045, 0.05, 0.06]},
    },
    sources=(citations.MORAES, *environment.SOURCES),
)
