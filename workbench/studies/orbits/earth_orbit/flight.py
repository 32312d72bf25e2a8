"""Flies the phases of a plan one after another."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from workbench.errors import located
from workbench.physics.constants import YEAR_DAYS
from workbench.physics.earth import model as m
from workbench.physics.earth.propagate import Leg
from workbench.physics.earth.steering import east_rad
from workbench.studies.orbits.earth_orbit.environment import Environment, sunlit_area_m2
from workbench.studies.orbits.earth_orbit.phases import DECAY_YEARS, Phase, check_orbit, sun_synchronous_i_deg

_SAFE_PERIGEE_KM, _PERIGEE_ROOM_KM = 300.0, 20.0
_GRAVEYARD_FROM_KM = 35_000.0  # an orbit whose perigee is further out than this is disposed of upwards
_GRAVEYARD_E, _GRAVEYARD_ROOM_KM = 0.003, 10.0


@dataclass(frozen=True, eq=False)
class Flown:
    """One phase as it went: under thrust first, and then coasting. Either may be missing."""

    row: Phase
    first: np.ndarray  # the state at its start
    order: m.Order | None = None  # what the thruster was asked to do
    burn: Leg | None = None
    coast: Leg | None = None

    @property
    def log(self) -> np.ndarray:
        logs = [leg.log for leg in (self.burn, self.coast) if leg is not None]
        return np.concatenate(logs) if logs else self.first[None]

    @property
    def last(self) -> np.ndarray:
        leg = self.coast or self.burn
        return self.first if leg is None else leg.log[-1]

    @property
    def reentered(self) -> bool:
        return any(leg is not None and leg.end == m.REENTERED for leg in (self.burn, self.coast))

    @property
    def fell_short(self) -> bool:
        if self.burn is None:
            return False
        return self.burn.end == m.SPENT or (self.row.type == "transfer" and self.burn.end != m.ARRIVED)

    @property
    def to_graveyard(self) -> bool:
        return self.row.type == "dispose" and perigee_km(self.first) > _GRAVEYARD_FROM_KM

    def spent(self, column: int) -> float:
        return abs(float(self.last[column] - self.first[column]))


def eccentricity(state: np.ndarray) -> float:
    return math.hypot(state[m.EX], state[m.EY])


def perigee_km(state: np.ndarray) -> float:
    """From the centre."""
    return float(state[m.A_KM]) * (1 - eccentricity(state))


class Flight:
    """In mean elements. A numerical flight overrides `advance`; all planning is done with the mean model.

    After the tank runs dry or a rating is used up, the phases that remain are flown without thrust.
    """

    DISPOSAL_MARGIN: ClassVar[float] = 0.0  # the share of its time by which a disposal aims to be early

    def __init__(self, environment: Environment, check: Callable[[], None], like: Sequence[Flown] = ()) -> None:
        """With `like`, transfers are steered and the disposal burns as in that flight."""
        self.environment, self.model, self.check, self._like = environment, environment.model, check, like
        self.state = environment.start.state
        self.flown: list[Flown] = []
        self.can_fire = environment.craft.thruster is not None

    def advance(self, order: m.Order) -> Leg:
        """Flies from `self.state` on. The last row of the log becomes the new state."""
        return self.model.fly(self.state, order, self.check)

    def fly(self, whole: bool = True) -> Self:
        """Unless the `whole` flight is wanted, it ends with the first phase in which thrust ends or falls short."""
        for number, row in enumerate(self.environment.inputs.phases):
            like = self._like[number] if number < len(self._like) else None
            with located(f"Row {number + 1}", key="phases"):
                self.flown.append(self._phase(row, like))
            if self.flown[-1].reentered or (not whole and self.flown[-1].fell_short):
                break
        return self

    def fall(self, state: np.ndarray, until_day: float) -> Leg:
        """What would become of a state with no thrust."""
        return self.model.fly(state, m.Order(m.COAST, float(until_day)), self.check)

    @property
    def graveyard_km(self) -> float:
        """The least perigee radius that the IADC's guideline allows: 235 km + 1000·C·A/m above GEO."""
        area_m2 = self.environment.inputs.reflectivity * sunlit_area_m2(self.environment.craft)
        return m.GEO_KM + 235 + 1000 * area_m2 / float(self.state[m.MASS_KG])

    def _go(self, order: m.Order | None) -> Leg | None:
        if order is None or (order.law != m.COAST and not self.can_fire):
            return None
        leg = self.advance(order)
        self.state, self.can_fire = leg.log[-1], self.can_fire and leg.end != m.SPENT
        return leg

    def _phase(self, row: Phase, like: Flown | None) -> Flown:
        first, until_day = self.state, float(self.state[m.DAY]) + row.limit_days
        order, coast_until = None, until_day
        if row.type == "transfer":
            order = self._transfer(row, until_day, like)
        elif row.type == "hold":
            order = self._hold(until_day)
        elif Flown(row, first).to_graveyard:
            order = self._graveyard(until_day)
        elif row.type == "dispose":
            order = self._lowering(row.limit_days, like)
            coast_until = until_day + self._patience_days(row.limit_days)
        burn, coast = self._go(order), None
        flown = Flown(row, first, order, burn)
        over = flown.reentered or (row.type == "hold" and burn is not None and burn.end == m.TIME_UP)
        if not (over or row.type == "transfer" or flown.to_graveyard):
            coast = self._go(m.Order(m.COAST, coast_until))
        return Flown(row, first, order, burn, coast)

    def _patience_days(self, limit_days: float) -> float:
        """How long after its limit a disposal is followed, to say how late it is."""
        return max(DECAY_YEARS * YEAR_DAYS - limit_days, 0.0) if self.model.forces.drag_m2 else 0.0

    def _transfer(self, row: Phase, until_day: float, like: Flown | None) -> m.Order:
        a_km, e = row.target_a_km, row.e
        if a_km is None and e is not None:  # the perigee is kept up, so the orbit must grow
            check_orbit(max(perigee_km(self.state), m.RADIUS_KM + m.REENTRY_KM + 1) / (1 - e), e, "The target", "e")
        i_deg = row.i_deg
        if row.sun_synchronous:
            a_km = float(self.state[m.A_KM]) if a_km is None else a_km
            i_deg = sun_synchronous_i_deg(a_km, eccentricity(self.state) if e is None else e, "sun_synchronous")
        lowest_km = math.inf if a_km is None else a_km * (1 - (e or 0.0))
        floor_km = min(perigee_km(self.state), lowest_km, m.RADIUS_KM + _SAFE_PERIGEE_KM) - _PERIGEE_ROOM_KM
        a, shape, tilt = (m.FREE if each is None else each for each in (a_km, e, i_deg and math.radians(i_deg)))
        order = m.Order(m.TRANSFER, until_day, a, shape, tilt, floor_km)
        if like is not None and like.order is not None:
            return order._replace(weights=like.order.weights)
        return self.model.tuned(self.state, order, self.check) if self.can_fire else order

    def _hold(self, until_day: float) -> m.Order:
        a_km = float(self.state[m.A_KM])
        if not m.is_geostationary(a_km, eccentricity(self.state)):
            return m.Order(m.HOLD, until_day, a_km)
        pole = tuple(m.poles(self.state).tolist())
        return m.Order(m.HOLD_SLOT, until_day, a_km, pole=pole, east_rad=east_rad(self.state))

    def _graveyard(self, until_day: float) -> m.Order | None:
        if perigee_km(self.state) >= self.graveyard_km and eccentricity(self.state) <= _GRAVEYARD_E:
            return None
        a_km = max(self.graveyard_km + _GRAVEYARD_ROOM_KM, float(self.state[m.A_KM]))
        return m.Order(m.TRANSFER, until_day, a_km, 0.0)

    def _lowering(self, limit_days: float, like: Flown | None) -> m.Order | None:
        """The shortest burn after which the fall ends in time, by false position on the logarithm of its time."""
        now = float(self.state[m.DAY])
        if like is not None:
            return like.order and m.Order(m.LOWER, now + like.order.until_day - float(like.first[m.DAY]))
        deadline = now + limit_days * (1 - self.DISPOSAL_MARGIN)
        aim, close = deadline - 0.001 * limit_days, 0.001 * limit_days

        def lateness(state: np.ndarray) -> tuple[float, float]:
            """As a logarithm and in days; infinite if the fall is not over in twice the time."""
            leg = self.fall(state, deadline + limit_days)
            if leg.end != m.REENTERED:
                return math.inf, math.inf
            late_days = float(leg.log[-1, m.DAY]) - aim
            return math.log(max(1 + late_days / max(aim - state[m.DAY], close), 1e-6)), late_days

        late, late_days = lateness(self.state)
        if late_days <= close:
            return None
        whole = m.Order(m.LOWER, deadline)
        if not self.can_fire:
            return whole
        log = self.model.fly(self.state, whole, self.check).log
        if (early := lateness(log[-1])[0]) >= 0:
            return whole
        short, long, kept = now, float(log[-1, m.DAY]), 0
        for _ in range(40):
            share = late / (late - early) if math.isfinite(late) and early > -5 else 0.5
            day = short + share * (long - short)
            before = log[max(int(np.searchsorted(log[:, m.DAY], day)) - 1, 0)]
            found, late_days = lateness(self.model.fly(before, m.Order(m.LOWER, day), self.check).log[-1])
            if abs(late_days) <= close:
                return m.Order(m.LOWER, day)
            if found > 0:
                short, late, early, kept = day, found, early / (2 if kept > 0 else 1), 1
            else:
                long, early, late, kept = day, found, late / (2 if kept < 0 else 1), -1
        return m.Order(m.LOWER, long)
