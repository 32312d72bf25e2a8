"""The eccentricity and periapsis argument that change least, at a given height and inclination."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from workbench.errors import InputError
from workbench.formats.table import Table
from workbench.formats.units import readable, with_unit
from workbench.physics.bodies import MOON
from workbench.physics.constants import DAY_S
from workbench.physics.elements import period_s
from workbench.studies.core import BaseInputs, Findings, Kind, Progress, number, output
from workbench.studies.orbits.lunar import checks, environment
from workbench.studies.orbits.lunar import inputs as shared
from workbench.studies.orbits.lunar.results import History, fate, figure, single

_SIDE = 4  # of the first grid: this many points each way from e = 0
_HALVINGS, _MOST_ROUNDS = 6, 16
_MOST_SAMPLES = 6000
_GOLDEN = (3 - math.sqrt(5)) / 2  # a share of a revolution that spreads samples evenly around it
_HIGHEST_E = 0.9
_SURVEY_KM = 0.1  # by which the clearance in the search may differ from that of the final flight
_AROUND = [(dx, dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1) if dx or dy]
_UNIT = 2**_HALVINGS  # trials lie on a lattice, with this many points to a cell of the first grid

Point = tuple[int, int]


class Trial(NamedTuple):
    wander: float = math.nan  # only if it lasts and keeps the clearance
    days: float = math.nan  # flown
    clearance_km: float = math.nan


class _Orbit(BaseInputs):
    altitude_km: float = number(
        100, "Mean altitude", "km", 1, 60_000, "The semi-major axis less 1738 km.", slider=(20, 5000), log=True
    )
    i_deg: float = shared.element("i_deg")
    clearance_km: float = number(
        15,
        "Clearance",
        "km",
        0,
        50_000,
        "Orbits that come nearer than this to the surface are passed over.",
        slider=(0, 100),
    )
    min_e: float = number(
        0,
        "Least eccentricity",
        "",
        0,
        0.85,
        "Raise it to pass over the circular solution of a high orbit.",
        slider=(0, 0.7),
    )
    raan_deg: float = shared.element("raan_deg", group="More elements")


class Inputs(shared.Forces, _Orbit):
    @classmethod
    def defaults(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        return super().defaults(given) | {"days": 82, "accuracy": "precise"}

    def check(self) -> None:
        if self.min_e >= 0.97 * self.grazing_e:
            problem = f"At this altitude an eccentricity of {self.grazing_e:.3g} touches the surface."
            raise InputError(f"{problem} Allowed: 0 to {0.97 * self.grazing_e:.3g}.", key="min_e")

    @property
    def a_km(self) -> float:
        return MOON.reference_radius_km + self.altitude_km

    @property
    def grazing_e(self) -> float:
        return min(self.altitude_km / self.a_km, _HIGHEST_E)


class Result(checks.LunarResult):
    a_km: float = output("Semi-major axis", "km")
    e: float = output("Eccentricity", "", "Osculating, with the satellite at periapsis.", headline=True)
    argp_deg: float = output("Periapsis argument", "°", headline=True)
    wander: float | None = output(
        "Wander", "", "The rms distance of the eccentricity vector from its mean.", headline=True
    )
    circular_wander: float | None = output(
        "Wander of a circular orbit", "", "Null if that does not keep the clearance."
    )
    min_altitude_km: float | None = figure("min_altitude_km", headline=True)
    max_altitude_km: float | None = figure("max_altitude_km", headline=True)
    min_clearance_km: float | None = figure("min_clearance_km")
    e_variation: float | None = figure("e_variation")
    argp_variation_deg: float | None = figure("argp_variation_deg")
    impact_day: float | None = figure("impact_day")
    confirmed: bool = output("Confirmed", "", "Whether the final flight lasts, with the wander that the search found.")
    trials: np.ndarray  # e cos ω, e sin ω, and the fields of Trial
    grid_e: np.ndarray
    grid_wander: np.ndarray  # [e sin ω, e cos ω]
    history: History | None

    def tables(self) -> dict[str, Table]:
        return {"trials": Table(("e cos ω", "e sin ω", "Wander", "Days flown", "Clearance (km)"), self.trials.tolist())}


def wander(history: History) -> float:
    return math.sqrt(sum(float(np.var(part)) for part in history.eccentricity_vector))


class _Search:
    """A grid over the plane of the eccentricity vector, then a pattern search from its best point."""

    def __init__(self, inputs: Inputs, progress: Progress) -> None:
        self.inputs, self.progress = inputs, progress
        self.survey = environment.Environment.of(inputs.changed(accuracy="survey"), progress.check)
        self.spacing = inputs.grazing_e / (_SIDE + 0.5) / _UNIT
        self.tried: dict[Point, Trial] = {}

    def shape(self, point: Point) -> tuple[float, float]:
        """e and ω (°) of a lattice point; those too near the centre are moved out to the least eccentricity."""
        e = max(math.hypot(*point) * self.spacing, self.inputs.min_e)
        return e, math.degrees(math.atan2(point[1], point[0])) % 360

    def fly(self, moon: environment.Environment, point: Point) -> tuple[dict[str, Any], History]:
        inputs, check, (e, argp_deg) = self.inputs, self.progress.check, self.shape(point)
        period, span = period_s(inputs.a_km, moon.field.gm_km3_s2), inputs.days * DAY_S
        interval_s = min((int(span / period / _MOST_SAMPLES) + _GOLDEN) * period, span / 50)
        state = moon.state((inputs.a_km, e, inputs.i_deg, inputs.raan_deg, argp_deg, 0))
        flight = moon.flight(inputs.plan(), state, check, interval_s).fly(check)
        return single(flight.summary(), 1), History.of(*flight.timeline(), moon.field.gm_km3_s2)

    def _score(self, point: Point) -> Trial:
        values, history = self.fly(self.survey, point)
        days = float(history.days[-1]) if fate(values) else self.inputs.days
        safe = not checks.lost(values) and values["min_clearance_km"] >= self.inputs.clearance_km
        return Trial(wander(history) if safe else math.nan, days, values["min_clearance_km"])

    def attempt(self, points: list[Point], share_done: float) -> None:
        fresh = [point for point in points if point not in self.tried and self.shape(point)[0] < self.inputs.grazing_e]
        self.tried.update(zip(fresh, self.progress.map(self._score, fresh), strict=True))
        self.progress.report(share_done, "Searching")
        if self.tried:
            self.progress.partial(lambda: self.result(None))

    @property
    def best(self) -> Point:
        """The least wander among the safe orbits; if there is none, the longest life and then the most clearance."""
        safe = [point for point, trial in self.tried.items() if not math.isnan(trial.wander)]
        if safe:
            return min(safe, key=lambda point: self.tried[point].wander)
        return max(self.tried, key=lambda point: (self.tried[point].days, self.tried[point].clearance_km))

    def run(self) -> Point:
        side = range(-_SIDE * _UNIT, _SIDE * _UNIT + 1, _UNIT)
        for row, y in enumerate(sorted(side, key=abs)):
            self.attempt([(x, y) for x in side], 0.4 * (row + 1) / len(side))
        reach = _UNIT // 2
        for _ in range(_MOST_ROUNDS):
            x, y = self.best
            self.attempt(
                [(x + dx * reach, y + dy * reach) for dx, dy in _AROUND], 0.8 - 0.4 * math.log2(reach) / _HALVINGS
            )
            if self.best == (x, y):
                reach //= 2
            if reach == 0:
                break
        return self.best

    def result(self, final: tuple[dict[str, Any], History] | None) -> Result:
        inputs, (e, argp_deg), found = self.inputs, self.shape(self.best), self.tried[self.best].wander
        values, history = final or ({}, None)
        lasts = history is not None and not fate(values)
        measured = wander(history) if history is not None and lasts else None
        side = np.arange(-_SIDE, _SIDE + 1) * _UNIT
        circular = self.tried[0, 0].wander if inputs.min_e == 0 else math.nan
        shapes = np.array([self.shape(point) for point in self.tried])
        vectors = shapes[:, 0] * np.exp(1j * np.radians(shapes[:, 1]))
        confirmed = measured is not None and abs(measured - found) <= 0.05 * found + 1e-6
        verdict, findings, flight = f"Searching: {len(self.tried)} orbits tried…", Findings(), {}
        if history is None:
            findings.unchecked(checks.UNFINISHED)
        else:
            flight = checks.flight_fields(inputs.plan(), self.survey.ephemeris(self.progress.check), values, history)
        safe = lasts and not math.isnan(found) and values["min_clearance_km"] >= inputs.clearance_km - _SURVEY_KM
        if lasts and checks.lost(values):
            findings.fail(checks.lost(values))
        elif lasts and not safe:
            verdict = f"No orbit here keeps {inputs.clearance_km:g} km clear of the surface. "
            verdict += (
                f"The safest, e = {e:.3g}, ω = {argp_deg:.0f}°, keeps {readable(values['min_clearance_km'], 3)} km."
            )
        elif lasts:
            low, high = (readable(values[key], 3) for key in ("min_altitude_km", "max_altitude_km"))
            verdict = f"Most nearly frozen: e = {e:.3g}, ω = {argp_deg:.0f}°. It stays between {low} and {high} km "
            verdict += f"for {with_unit(readable(inputs.days), 'days')}."
            findings.warnings += self._warnings(e)
            checks.check_mountains(inputs, values["min_altitude_km"], findings)
            if not confirmed:
                why = "The final flight wanders differently from the search's: it is sensitive to small changes."
                findings.unchecked("that it stays frozen", why)
        elif final:
            span = with_unit(readable(inputs.days), "days")
            verdict = f"No orbit here lasts {span}. The longest-lived: {fate(values).lower()}."
        shown = (
            "min_altitude_km",
            "max_altitude_km",
            "min_clearance_km",
            "impact_day",
            "e_variation",
            "argp_variation_deg",
        )
        figures: dict[str, Any] = {key: values.get(key) for key in shown}
        outcome = findings.as_fields(verdict) | flight
        if final and not safe:
            outcome["status"] = "bad"
        return Result(
            **figures,
            a_km=inputs.a_km,
            e=e,
            argp_deg=argp_deg,
            wander=measured,
            circular_wander=None if math.isnan(circular) else circular,
            confirmed=confirmed,
            trials=np.c_[vectors.real, vectors.imag, list(self.tried.values())],
            grid_e=side * self.spacing,
            grid_wander=np.array([[self.tried.get((x, y), Trial()).wander for x in side] for y in side]),
            history=history,
            **outcome,
        )

    def _warnings(self, e: float) -> list[str]:
        x, y = self.best
        edge = any(math.isnan(self.tried.get((x + dx, y + dy), Trial()).wander) for dx, dy in _AROUND)
        cases = (
            (edge, "The clearance limits the search: a more nearly frozen orbit would come too close to the surface."),
            (0 < e == self.inputs.min_e, "It lies at the least eccentricity allowed; a rounder orbit changes less."),
        )
        return [text for applies, text in cases if applies]


def run(inputs: Inputs, progress: Progress) -> Result:
    search = _Search(inputs, progress)
    best = search.run()
    progress.report(0.8, "Confirming")
    return search.result(search.fly(replace(search.survey, accuracy=inputs.accuracy), best))


KIND = Kind(
    name="frozen-orbit",
    title="Frozen orbit",
    family="Orbit",
    summary="Which eccentricity and periapsis argument change least at this height and inclination?",
    run=run,
    manual="frozen-orbits",
    quick=lambda _inputs: False,
    presets={
        "Polar, 100 km": {"altitude_km": 100, "i_deg": 90, "min_e": None, "days": None},
        "86°, 100 km": {"altitude_km": 100, "i_deg": 86, "min_e": None, "days": None},
        "Elliptical, for the poles": {"altitude_km": 4800, "i_deg": 52, "min_e": 0.4, "days": 365},
    },
    sources=environment.SOURCES,
)
