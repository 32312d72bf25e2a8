"""The atmosphere and the sunlight that the inputs describe. Both are kept, so that most sliders need not redo them."""

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from workbench.errors import InputError, located
from workbench.formats.epochs import split_epoch
from workbench.formats.reader import Check, carry_on
from workbench.formats.space_weather import SolarActivity, SpaceWeather, calendar_year, read_solar_activity, record
from workbench.physics import atmosphere, eclipse
from workbench.physics.bodies import EARTH, WGS84_FLATTENING
from workbench.physics.drag.density import DensityHistory, cycle_level, running_mean, speed_m_s, turning_air
from workbench.studies.feasibility.inputs import Inputs
from workbench.studies.feasibility.stamp import Stamp, stamp

LOW_ACTIVITY, HIGH_ACTIVITY = (75.0, 5.0), (220.0, 40.0)  # F10.7 and Ap
_SUN_SYNCHRONOUS_DEG = 97.0
_FIRST_CALENDAR_YEAR = 1900  # earlier years of a table count from the launch
_CYCLE_SPANS, _MOST_SPANS = 132, 900
_FLUX_WINDOW_YEARS = 81 / 365  # the models follow the 81-day mean
_SUNLIGHT_KM = np.r_[atmosphere.HEIGHTS_KM[:-1:3], atmosphere.CEILING_KM]


@dataclass(frozen=True)
class Activity:
    climate: DensityHistory
    f107_sfu: np.ndarray  # for each span of the climate
    ap: np.ndarray
    start_years: float = 0.0
    notes: tuple[str, ...] = ()
    launch_year: float | None = None  # in the calendar
    record: SpaceWeather | None = None


class Air(NamedTuple):
    """What decides the drag, beside the Sun."""

    inclination_deg: float
    model: str
    earth: str

    @classmethod
    def of(cls, inputs: Inputs) -> "Air":
        inclination_deg = _SUN_SYNCHRONOUS_DEG if inputs.inclination_deg is None else inputs.inclination_deg
        return cls(inclination_deg, inputs.atmosphere, inputs.earth)

    def wind_factor(self, altitude_km: np.ndarray) -> np.ndarray:
        """The density of a climate includes it."""
        return np.ones(len(altitude_km)) if self.earth == "sphere" else turning_air(altitude_km, self.inclination_deg)

    def log_density(self, f107_sfu: np.ndarray, ap: np.ndarray) -> np.ndarray:
        flattening = 0.0 if self.earth == "sphere" else WGS84_FLATTENING
        if len(ap) == 1:
            logs = atmosphere.log_profile(f107_sfu.item(), ap.item(), self.inclination_deg, self.model, flattening)[
                None
            ]
        else:
            logs = atmosphere.log_profiles(f107_sfu, ap, self.inclination_deg, self.model, flattening)
        return logs + np.log(self.wind_factor(atmosphere.HEIGHTS_KM))


def steady(inputs: Inputs, f107_sfu: float, ap: float) -> DensityHistory:
    return _climate((f107_sfu,), (ap,), 1.0, Air.of(inputs))


@lru_cache(maxsize=16)
def _climate(f107_sfu: tuple[float, ...], ap: tuple[float, ...], years: float, air: Air) -> DensityHistory:
    return DensityHistory(air.log_density(np.array(f107_sfu), np.array(ap)), years)


@lru_cache(maxsize=4)
def _kept(table: Stamp, timing: str) -> list[SolarActivity]:
    """The place of a table once it is read. The reading stays outside the cache, which must not hold a job's check."""
    return []


@lru_cache(maxsize=4)
def _monthly(table: SolarActivity, level: float) -> tuple[float, float, np.ndarray, np.ndarray, tuple[str, ...]]:
    """A table's first and last year, its flux and Ap in spans of about a month, and warnings."""
    read = table.at_level(level)
    first, last = float(read.years[0]), float(read.years[-1])
    count = min(max(round(12 * (last - first)), 1), _MOST_SPANS)
    span = (last - first) / count
    centres = first + span * (np.arange(count) + 0.5)
    flux = running_mean(read.years, read.f107_sfu, centres, max(span, _FLUX_WINDOW_YEARS))
    if flux.max() > 400.001:
        raise InputError(f"The 81-day mean of F10.7 reaches {flux.max():.0f} sfu. Allowed: up to 400 sfu.")
    return first, last, flux, running_mean(read.years, read.ap, centres, span), read.warnings


def _table(inputs: Inputs, check: Check) -> SolarActivity:
    timing = inputs.cycle_timing if inputs.applies("cycle_timing") else "nominal"
    kept = _kept(stamp(inputs.activity_table), timing)
    if not kept:
        kept.append(read_solar_activity(Path(inputs.activity_table), check, timing))
    return kept[0]


def _from_table(inputs: Inputs, check: Check) -> Activity:
    with located(key="activity_table"):
        first, last, flux, ap, notes = _monthly(_table(inputs, check), inputs.solar_level)
    launch = first if inputs.launch is None else calendar_year(split_epoch(inputs.launch)[0])
    if not first - 0.01 <= launch <= last:
        allowed = f"Allowed: within the years {first:.2f} to {last:.2f}, or left out."
        raise InputError(f"'{inputs.launch}' is outside the activity table. {allowed}", key="launch")
    climate = _climate(tuple(flux), tuple(ap), last - first, Air.of(inputs))
    return Activity(climate, flux, ap, max(launch - first, 0), notes, launch if first > _FIRST_CALENDAR_YEAR else None)


@lru_cache(maxsize=2)
def _merged(table: SolarActivity) -> SpaceWeather:
    return record().merged(table)


@lru_cache(maxsize=4)
def _recorded(weather: SpaceWeather, launch: datetime, level: float, air: Air) -> Activity:
    """Six typical cycles from the launch, in months; after those it repeats."""
    months = round(6 * 12 * weather.cycle.days / 365)
    edges = np.round(np.arange(months + 1) * 365 / 12).astype(int)
    daily = weather.daily(launch, edges[-1], level)
    flux, ap = (np.add.reduceat(each, edges)[:-1] / np.diff(edges) for each in (daily.f107_mean_sfu, daily.ap))
    # Two more points that span every month on record, so that all launches share the same runs of the model.
    logs = air.log_density(np.r_[flux, 64, 290], np.r_[ap, 1, 60])[:-2]
    return Activity(DensityHistory(logs, months / 12), flux, ap, 0.0, weather.warnings, calendar_year(launch), weather)


def _from_record(inputs: Inputs, check: Check) -> Activity:
    with located(key="activity_table"):
        weather = _merged(_table(inputs, check)) if inputs.activity_table else record()
    with located(key="launch"):
        return _recorded(weather, inputs.launch_date, inputs.solar_level, Air.of(inputs))


def activity(inputs: Inputs, check: Check = carry_on) -> Activity:
    if inputs.activity == "record":
        return _from_record(inputs, check)
    if inputs.activity == "table":
        return _from_table(inputs, check)
    if inputs.activity == "steady":
        return Activity(steady(inputs, inputs.f107_sfu, inputs.ap), np.array([inputs.f107_sfu]), np.array([inputs.ap]))
    level = cycle_level((np.arange(_CYCLE_SPANS) + 0.5) / _CYCLE_SPANS)
    flux = inputs.f107_min_sfu + level * (inputs.f107_max_sfu - inputs.f107_min_sfu)
    ap = inputs.ap_min + level * (inputs.ap_max - inputs.ap_min)
    climate = _climate(tuple(flux), tuple(ap), inputs.cycle_years, Air.of(inputs))
    return Activity(climate, flux, ap, inputs.cycle_phase_years)


@lru_cache(maxsize=16)
def _sunlight(inclination_deg: float | None, node_local_time_h: float) -> dict[str, np.ndarray]:
    lit = eclipse.through_the_year(_SUNLIGHT_KM, inclination_deg, node_local_time_h)
    return {"mean": lit.mean(axis=(1, 2)), "worst": lit.min(axis=(1, 2))}


def sunlit_fraction(inputs: Inputs, altitude_km: np.ndarray, worst: bool = False) -> np.ndarray:
    """The fraction that the inputs ask for, or with `worst` that of the longest eclipse."""
    if inputs.sunlight == "given":
        return np.full(len(altitude_km), inputs.sunlit_fraction)
    node_h = inputs.node_local_time_h if inputs.inclination_deg is None else 0.0
    fractions = _sunlight(inputs.inclination_deg, node_h)["worst" if worst else inputs.sunlight]
    return np.interp(altitude_km, _SUNLIGHT_KM, fractions)


def shadow_h(inputs: Inputs, altitude_km: np.ndarray) -> np.ndarray:
    """The longest eclipse."""
    period_h = 2e3 * np.pi * (EARTH.radius_km + altitude_km) / speed_m_s(altitude_km) / 3600
    return period_h * (1 - sunlit_fraction(inputs, altitude_km, worst=True))


def best_sunlit_fraction(inputs: Inputs) -> float:
    """In the worst season of the sunniest orbit at this altitude and inclination."""
    return float(np.interp(inputs.altitude_km, _SUNLIGHT_KM, _sunlight(inputs.inclination_deg, 6.0)["worst"]))
