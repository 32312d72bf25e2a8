"""Where a flight begins: from elements, a state, an ephemeris file or an element set."""

import math
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from workbench.errors import InputError, located, suggestion
from workbench.formats import earth_orientation, tle
from workbench.formats.epochs import julian_date_tdb, split_epoch, timescale
from workbench.physics.earth import model as m
from workbench.physics.earth import osculating, sky
from workbench.physics.elements import from_states, to_states
from workbench.studies.orbits.earth_orbit.inputs import Inputs
from workbench.studies.orbits.earth_orbit.phases import check_orbit
from workbench.studies.orbits.start_state import StartState

_J2000 = datetime(2000, 1, 1, 12)


class Start(NamedTuple):
    epoch: str
    date: datetime  # in UTC
    state: np.ndarray  # mean
    state_icrf: np.ndarray | None  # if the start was given as an osculating one
    notes: list[str]


def _utc(epoch: str) -> datetime:
    date, scale = split_epoch(epoch)
    return date if scale == "UTC" else timescale().tdb_jd(*julian_date_tdb(epoch)).utc_datetime().replace(tzinfo=None)


def _chosen(sets: list[tle.ElementSet], wanted: str) -> tle.ElementSet:
    if not wanted and len(sets) == 1:
        return sets[0]
    for found in sets:
        if wanted.strip().casefold() == found.name.casefold() or wanted.strip().lstrip("0") == found.number != "":
            return found
    names = [found.name for found in sets]
    listed = f"It has {len(sets)}: {', '.join(names[:5])}{', …' * (len(sets) > 5)}."
    hint = near if wanted and (near := suggestion(wanted, names)).startswith("Did") else listed
    problem = f"The file has no satellite '{wanted}'." if wanted else "Say which satellite of the file is meant."
    raise InputError(f"{problem} {hint}", key="satellite")


def _from_element_set(inputs: Inputs) -> StartState:
    """SGP4's own mean elements are not ours, so the start is its state at the set's epoch, turned from TEME."""
    notes: list[str] = []
    with located(key="tle"):
        found = _chosen(tle.read_element_sets(Path(inputs.tle), notes), inputs.satellite)
    failed, position, velocity = found.record().sgp4_tsince(0.0)
    if failed or not np.isfinite([position, velocity]).all():
        raise InputError(f"SGP4 gives no orbit for '{found.name}': it has decayed, or its set is damaged.", key="tle")
    epoch = found.epoch_utc.isoformat()
    whole, fraction = julian_date_tdb(epoch)
    to_teme = earth_orientation.rotations("TEME", whole, np.array([fraction]))[0]
    return StartState(epoch, (np.array([position, velocity]) @ to_teme).ravel(), notes)


def _elements(inputs: Inputs, day: float) -> np.ndarray:
    raan_deg = inputs.raan_deg or 0.0
    if inputs.node_local_time_h is not None:
        node = sky.mean_sun_rad(day) + math.radians(15 * (inputs.node_local_time_h - 12))
        if inputs.elements == "osculating":
            x, y, _ = np.array([math.cos(node), math.sin(node), 0]) @ sky.from_icrf(day)
            node = math.atan2(y, x)
        raan_deg = math.degrees(node) % 360
    angles_deg = inputs.start_i_deg(), raan_deg, inputs.argp_deg, inputs.mean_anomaly_deg
    return np.array([inputs.start_a_km, inputs.e, *angles_deg])


def start_of(inputs: Inputs, forces: m.Forces, check: Callable[[], None]) -> Start:
    given = _from_element_set(inputs) if inputs.tle else inputs.start_state("earth", check)
    epoch, notes = (given.epoch, given.notes) if given else (inputs.epoch, [])
    date = _utc(epoch)
    day = (date - _J2000) / timedelta(1)
    if given is not None:
        state_icrf, elements = given.state_icrf, from_states(given.state_icrf, m.GM_KM3_S2)
        key = "tle" if inputs.tle else "state_file" if inputs.state_file else "state_icrf"
        check_orbit(elements[0], elements[1], "This orbit", key)
    else:
        elements = _elements(inputs, day)
        if inputs.elements == "mean":
            return Start(epoch, date, m.new_state(elements, day, inputs.mass_kg), None, notes)
        state_icrf = to_states(elements, m.GM_KM3_S2)
    state = osculating.to_mean(state_icrf, m.new_state(elements, day, inputs.mass_kg), forces)
    return Start(epoch, date, state, state_icrf, notes)
