"""An Earth constellation from a file of element sets, propagated with SGP4."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from sgp4.api import SatrecArray, jday
from skyfield.sgp4lib import theta_GMST1982

from workbench.errors import InputError, located
from workbench.formats import epochs
from workbench.formats.tle import read_element_sets, stays_in_orbit
from workbench.numerics.mapping import checking
from workbench.physics.bodies import BODIES, WGS84_FLATTENING
from workbench.physics.constants import DAY_S, J2000_JD
from workbench.physics.coverage.fleet import Fleet
from workbench.physics.coverage.geometry import turned

EARTH = replace(BODIES["earth"], flattening=WGS84_FLATTENING)

_STALE_DAYS = 30
_MOST_SETS = 40_000
_SPARE_DAYS = 0.02  # the search for gaps looks a little past each end of its span
_STATES_AT_ONCE = 5000  # SGP4 holds the GIL


def _start(epoch: str | None, records: list[Any]) -> tuple[float, float, float, str]:
    """The UTC Julian date in two parts, the sidereal angle and the date as text. By default, the newest epoch."""
    scale = epochs.timescale()
    if epoch is None:
        newest = max(records, key=lambda record: record.jdsatepoch + record.jdsatepochF)
        days, part = divmod(newest.jdsatepoch - J2000_JD + 0.5 + newest.jdsatepochF, 1)
        time = scale.utc(2000, 1, 1 + int(days), 0, 0, round(part * DAY_S))
    else:
        time = scale.tdb_jd(*epochs.julian_date_tdb(epoch))
    angle_rad = float(theta_GMST1982(time.whole, time.ut1_fraction)[0])
    whole, fraction = jday(*time.utc)
    return whole, fraction, angle_rad, time.utc_strftime("%Y-%m-%dT%H:%M:%S UTC")


def _teme_km(records: list[Any], whole: float, fractions: np.ndarray) -> np.ndarray:
    """Times × satellites × 3; NaN where SGP4 fails."""
    positions_km = np.empty((len(fractions), len(records), 3))
    size = max(1, _STATES_AT_ONCE // len(fractions))
    for first in range(0, len(records), size):
        errors, found_km, _ = SatrecArray(records[first : first + size]).sgp4(np.full(len(fractions), whole), fractions)
        positions_km[:, first : first + size] = np.where(errors[..., None] == 0, found_km, np.nan).swapaxes(0, 1)
    return positions_km


def _listed(names: list[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if len(names) > 3 else "")


def tle_fleet(
    path: str, epoch: str | None, span_s: float, check: Callable[[], None] = lambda: None
) -> tuple[Fleet, str, list[str]]:
    """The fleet, in the true-equator axes that coincide with the Earth's at the start; the start; and warnings."""
    warnings: list[str] = []
    with located(key="tle"):
        sets = read_element_sets(Path(path), warnings, check)
    if len(sets) > _MOST_SETS:
        raise InputError(f"The file has {len(sets)} satellites. Allowed: up to {_MOST_SETS}.", key="tle")
    records = [found.record() for found in checking(sets, check)]
    whole, fraction, angle_rad, start = _start(epoch, [record for record in records if not record.error] or records)
    ages = np.array([whole + fraction - record.jdsatepoch - record.jdsatepochF for record in records])
    flying = np.array(
        [
            not record.error and stays_in_orbit(record, age - _SPARE_DAYS, age + span_s / DAY_S + _SPARE_DAYS)
            for record, age in checking(zip(records, ages.tolist(), strict=True), check)
        ]
    )
    if not flying.any():
        raise InputError(f"SGP4 finds none of the satellites in orbit at {start}.", key="epoch" if epoch else "tle")
    if not flying.all():
        lost = _listed([found.name for found, kept in zip(sets, flying, strict=True) if not kept])
        warnings.append(f"Left out, because SGP4 finds them decayed or cannot propagate them: {lost}.")
    records = [record for record, kept in zip(records, flying, strict=True) if kept]
    if (oldest := max(np.abs(ages[flying]).max(), np.abs(ages[flying] + span_s / DAY_S).max())) > _STALE_DAYS:
        warnings.append(f"Element sets are used up to {oldest:.0f} days from their epoch, so positions are uncertain.")

    def positions_km(times_s: np.ndarray) -> np.ndarray:
        check()
        found_km = _teme_km(records, whole, fraction + times_s / DAY_S)
        if not np.isfinite(found_km).all():
            name = names[int(np.argmin(np.isfinite(found_km).all(axis=(0, 2))))]
            raise InputError(f"SGP4 cannot propagate {name} over this span. Take it out of the file.", key="tle")
        return turned(found_km, -angle_rad)

    names = tuple(found.name for found, kept in zip(sets, flying, strict=True) if kept)
    radii_km = np.linalg.norm(positions_km(np.linspace(0, span_s, 47)), axis=-1)
    motion, e = np.array([(record.no_kozai / 60, record.ecco) for record in records]).T
    fleet = Fleet(
        positions_km,
        names,
        planes=np.arange(len(records)),
        periods_s=math.tau / motion,
        fastest_rad_s=float(np.max(motion * np.sqrt((1 + e) / (1 - e) ** 3))),
        highest_km=float(max(radii_km.max(), np.max(np.cbrt(EARTH.gm_km3_s2 / motion**2) * (1 + e)))),
    )
    return fleet, start, warnings
