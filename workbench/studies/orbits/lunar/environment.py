"""The Moon that a study flies around, made ready for the kernels once and shared by its flights."""

import math
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.errors import InputError
from workbench.formats import ephemeris, gravity, moon
from workbench.formats.epochs import calendar_tdb, julian_date_tdb
from workbench.physics import elements
from workbench.physics.bodies import MOON
from workbench.physics.constants import DAY_S
from workbench.physics.orbits.ephemeris_table import MARGIN_DAYS, EphemerisTable, tabulate_ephemeris
from workbench.physics.orbits.field import GravityField
from workbench.physics.orbits.plan import ACCURACIES, FlightPlan, Spacecraft
from workbench.studies.orbits.lunar.inputs import Forces

if TYPE_CHECKING:
    from workbench.physics.orbits.propagate import Gravity, Propagation

SOURCES = (gravity.SOURCE, ephemeris.SOURCE, moon.ORIENTATION_SOURCE, moon.TERRAIN_SOURCE)

CheckCancelled = Callable[[], None]


class _TableCache:
    """The last few things made. Unlike `lru_cache`, it makes each only once, and a wait for one can be cancelled."""

    def __init__(self, size: int) -> None:
        self._size, self._things, self._making = size, OrderedDict[Hashable, Any](), threading.Lock()

    def get(self, key: Hashable, make: Callable[[], Any], check: CheckCancelled) -> Any:
        if (thing := self._things.get(key)) is not None:
            return thing
        while not self._making.acquire(timeout=0.1):
            check()
        try:
            if key not in self._things:
                self._things[key] = make()
                if len(self._things) > self._size:
                    self._things.popitem(last=False)
            return self._things[key]
        finally:
            self._making.release()

    def clear(self) -> None:
        with self._making:
            self._things.clear()


_GRAVITIES, _EPHEMERIDES, _COASTS = _TableCache(4), _TableCache(4), _TableCache(16)


def forget_tables() -> None:
    """Free the tables that earlier runs made. They are made again when needed."""
    for tables in (_GRAVITIES, _EPHEMERIDES, _COASTS):
        tables.clear()


@dataclass(frozen=True)
class Environment:
    """Plain data, so that it can be sent to other machines; each prepares its own tables."""

    field: GravityField
    accuracy: str
    jd_tdb: tuple[float, float]
    days: float
    terrain: bool

    @classmethod
    def of(cls, inputs: Forces, check: CheckCancelled = lambda: None, later_days: float = 0.0) -> "Environment":
        """`later_days` is the most by which the epoch will be put off."""
        jd_tdb = julian_date_tdb(inputs.epoch)
        first, last = sum(jd_tdb) - MARGIN_DAYS, sum(jd_tdb) + later_days + math.floor(inputs.days + 1e-6) + 1
        try:
            ephemeris.require_covered(first, last, "epoch" if first < ephemeris.FIRST_JD_TDB else "days")
        except InputError as error:
            raise InputError(f"{error.problem} Change the epoch or the duration.", key=error.key) from error
        field = gravity.field_named(inputs.gravity, inputs.degree, check)
        return cls(field, inputs.accuracy, jd_tdb, inputs.days, inputs.surface == "terrain")

    @property
    def key(self) -> str:
        return repr((self.field.digest, self.accuracy, self.jd_tdb, self.days, self.terrain))

    def later(self, days: float) -> "Environment":
        return replace(self, jd_tdb=(self.jd_tdb[0], self.jd_tdb[1] + days))

    def gravity(self, check: CheckCancelled) -> "Gravity":
        from workbench.physics.orbits.propagate import prepare_gravity

        make = partial(prepare_gravity, self.field, ACCURACIES[self.accuracy], check)
        return _GRAVITIES.get((self.field, self.accuracy), make, check)

    def ephemeris(self, check: CheckCancelled) -> EphemerisTable:
        make = partial(tabulate_ephemeris, partial(moon.surroundings, self.jd_tdb), self.days, check)
        return _EPHEMERIDES.get((self.jd_tdb, math.floor(self.days + 1e-6)), make, check)

    def state(self, orbit: Sequence[float] | np.ndarray) -> np.ndarray:
        return elements.to_states(np.asarray(orbit), self.field.gm_km3_s2)

    def flight(
        self, plan: FlightPlan, state: np.ndarray, check: CheckCancelled, sample_s: float | None = None
    ) -> "Propagation":
        """A flight that is ready to `fly`."""
        from workbench.physics.orbits.propagate import Propagation

        terrain = moon.terrain() if self.terrain else None
        return Propagation(self.gravity(check), self.ephemeris(check), terrain, plan, state, sample_s)

    def coast(self, plan: FlightPlan, state: np.ndarray, check: CheckCancelled) -> dict[str, float]:
        """The summary of a flight without thrust. It is kept, as it stays the same while a thruster is tuned."""
        if not plan.spacecraft.sunlit_area_m2:
            plan = replace(plan, spacecraft=Spacecraft())
        key = (self.key, plan, state.tobytes())
        return _COASTS.get(key, lambda: self.flight(plan, state, check).fly(check).summary(), check)


def epoch_after(epoch: str, days: float) -> str:
    return f"{calendar_tdb(sum(julian_date_tdb(epoch)) + days).isoformat()} TDB" if days else epoch


def seconds_for(inputs: Forces, a_km: float, e: float) -> float:
    """A rough guess at the processor time of one flight, for sizing chunks. It is the same on every machine."""
    accuracy, lowest = ACCURACIES[inputs.accuracy], max(a_km * (1 - e), MOON.reference_radius_km)
    degree = min(inputs.degree, 3 + 10 / math.log(lowest / MOON.reference_radius_km + 1e-9))
    per_turn = max(
        2 * math.pi / accuracy.turn_rad * math.sqrt(1 + 2.5 * e), accuracy.steps_per_wave * (degree + 6) * (1 + e)
    )
    turns = inputs.days * DAY_S / elements.period_s(lowest, MOON.gm_km3_s2) * math.sqrt(1 + e)
    per_step = 4e-7 + (0 if accuracy.tabulated else 6e-10 * degree**2)
    return 2e-3 + turns * per_turn / inputs.step_factor * per_step
