"""What a flight shows: whether each phase did its job, on which day it did not, and when the satellite comes down."""

import math
from functools import cached_property, partial

import numpy as np

from workbench.formats.units import readable, with_unit
from workbench.physics.constants import DAY_S, YEAR_DAYS
from workbench.physics.earth import model as m
from workbench.physics.earth.propagate import Leg
from workbench.physics.earth.steering import east_rad
from workbench.studies.core import Findings, FlownPhase
from workbench.studies.core.results import Orbit
from workbench.studies.orbits.earth_orbit.environment import drag_area_m2, usable_kg
from workbench.studies.orbits.earth_orbit.flight import Flight, Flown, eccentricity, perigee_km
from workbench.studies.orbits.earth_orbit.phases import DECAY_YEARS
from workbench.studies.spacecraft.checks import check_power

short = partial(readable, digits=3)
LOW_ORBIT_KM = m.RADIUS_KM + 2000  # the disposal rules hold for a perigee below this
_SLOT_DEG, _SLOT_EAST_DEG = 0.1, 1.0  # a slot is lost beyond these
_FAR_KM = 150_000.0


def span(days: float) -> str:
    if days < 1:
        return f"{short(24 * days)} h"
    return with_unit(short(days), "days") if days < 0.999 * YEAR_DAYS else with_unit(short(days / YEAR_DAYS), "years")


def rules(years: float | None) -> str:
    if years is None or years > 25:
        return "misses the 5- and 25-year rules"
    return "meets the 5- and 25-year rules" if years <= 5 else "misses the 5-year rule and meets the 25-year rule"


def fall_time(years: float | None) -> str:
    return f"over {DECAY_YEARS:g} years" if years is None else span(years * YEAR_DAYS)


def _orbit(state: np.ndarray) -> Orbit:
    a_km, e, i_deg = m.elements_of(state)[:3]
    return Orbit(body="earth", a_km=a_km, e=e, i_deg=i_deg)


class Outcome:
    """`findings` holds what fails and what is open. Days count from the start of the flight."""

    def __init__(self, flight: Flight, whole: bool = True) -> None:
        """Unless the `whole` is wanted, a flight that has failed is not followed to its fall."""
        self.flight, self.flown, self.findings = flight, flight.flown, Findings()
        self.inputs, self.craft = flight.environment.inputs, flight.environment.craft
        self.log = np.concatenate([phase.log for phase in self.flown])
        self.empty_day: float | None = None
        self.outmatched_day: float | None = None
        self.days_held = 0.0
        self.reentry_day = self.day(flight.state) if self.flown[-1].reentered else None
        self._check_bus()
        for name, phase in zip(self.names, self.flown, strict=True):
            self._check_phase(name.lower(), phase)
        if whole or not self.findings.failures:
            self._check_end()
        self._check_model()
        needy = (name for name, phase in zip(self.names, self.flown, strict=True) if phase.order is not None)
        if self.craft.thruster is None and (name := next(needy, "")):  # all else that fails follows from it
            self.findings.failures[:] = [f"the {name.lower()} needs a thruster, and the spacecraft has none"]

    def day(self, state: np.ndarray) -> float:
        return float(state[m.DAY]) - self.flight.environment.first_day

    def _on(self, state: np.ndarray) -> str:
        day = self.day(state)
        return f"day {short(day) if day < 100 else round(day)}"

    @cached_property
    def names(self) -> list[str]:
        types = [row.type for row in self.inputs.phases]
        names = [
            f"{each} {types[: k + 1].count(each)}" if types.count(each) > 1 else each for k, each in enumerate(types)
        ]
        return [name.replace("dispose", "disposal").capitalize() for name in names[: len(self.flown)]]

    @property
    def meets_air(self) -> bool:
        return bool(self.log[:, m.DRAG_MN].any())

    @property
    def burnt_kg(self) -> float:
        return float(self.log[0, m.MASS_KG] - self.log[-1, m.MASS_KG])

    @property
    def transfer_days(self) -> float:
        return sum((phase.spent(m.DAY) for phase in self.flown if phase.row.type == "transfer"), 0.0)

    @property
    def wet_kg(self) -> float | None:
        if (unit := self.craft.thruster) is None or unit.dry_mass_kg is None:
            return None
        load_kg = self.burnt_kg if self.craft.propellant_kg is None else self.craft.propellant_kg
        return unit.dry_mass_kg + load_kg * (1 + unit.tank_fraction)

    @cached_property
    def mission_end(self) -> np.ndarray:
        """The start of the disposal; with none, the end of the last transfer or hold, or else the start."""
        if self.flown[-1].row.type == "dispose":
            return self.flown[-1].first
        return next((phase.last for phase in reversed(self.flown) if phase.row.type != "coast"), self.log[0])

    @property
    def rules_apply(self) -> bool:
        return self.inputs.drag and perigee_km(self.flight.state) < LOW_ORBIT_KM

    @cached_property
    def afterwards(self) -> Leg | None:
        if self.reentry_day is not None or not self.rules_apply:
            return None
        return self.flight.fall(self.flight.state, self.mission_end[m.DAY] + DECAY_YEARS * YEAR_DAYS)

    @property
    def down_day(self) -> float | None:
        """Of re-entry, within the phases or after them."""
        fell = self.afterwards is not None and self.afterwards.end == m.REENTERED
        return self.day(self.afterwards.log[-1]) if self.afterwards and fell else self.reentry_day

    @property
    def lifetime_years(self) -> float | None:
        return None if self.down_day is None else (self.down_day - self.day(self.mission_end)) / YEAR_DAYS

    def meets(self, years: float) -> bool | None:
        if not self.rules_apply:
            return None
        return self.lifetime_years is not None and self.lifetime_years <= years

    def _working(self, phase: Flown) -> np.ndarray:
        """The steps in which the bus is on: all but those of a last fall."""
        if phase.row.type == "dispose" or (phase.row.type == "coast" and phase.row.days is None):
            return phase.burn.log if phase.burn else self.log[:0]
        return phase.log if phase.burn or phase.coast else self.log[:0]

    def _check_bus(self) -> None:
        log, power = np.concatenate([self._working(phase) for phase in self.flown]), self.craft.power
        if self.craft.array_power_W is None or not len(log):
            return
        mean_W, needed_Wh = log[:, m.OUTPUT_W] * log[:, m.SUNLIT], power.bus_W * log[:, m.SHADOW_H]
        self.findings.margin("Least mean power of the array", mean_W.min(), power.bus_W, "W", at_least=True)
        if needed_Wh.any():
            self.findings.margin("Bus energy in shadow", needed_Wh.max(), self.craft.battery_Wh, "Wh")
        if (lacking := mean_W < power.bus_W).any():
            supply = f"from {self._on(log[lacking.argmax()])} the array gives as little as {short(mean_W.min())} W"
            self.findings.fail(f"{supply} on average, and the bus needs {short(power.bus_W)} W of power")
        elif (lacking := needed_Wh > power.battery_Wh).any():
            shadow = f"from {self._on(log[lacking.argmax()])} the bus needs up to {short(needed_Wh.max())} Wh in shadow"
            holds = "holds" if self.craft.battery_Wh is not None else "could hold at most"
            self.findings.fail(f"{shadow}, and the battery {holds} {short(power.battery_Wh)} Wh")
        pulsed = log[:, m.DRAW_W] + power.bus_W > log[:, m.OUTPUT_W]
        if self.craft.battery_Wh is None and ((log[:, m.SUNLIT] < 1) | pulsed).any():
            self.findings.unchecked("battery")
        if self.burnt_kg and self.craft.value("thruster.power_W") is None:
            self.findings.unchecked("thruster power")

    def _used_up(self, state: np.ndarray) -> str:
        hardware, name = self.flight.model.hardware, self.craft.value("thruster.name") or "the thruster"
        load_kg = usable_kg(self.craft)
        shares = {
            f"the tank runs dry, after {short(load_kg)} kg of propellant,": self.burnt_kg / load_kg if load_kg else 2,
        }
        for rating, column, rated in (
            ("impulse of {} Ns", m.IMPULSE_NS, hardware.rated_Ns),
            ("life of {} h", m.HOURS, hardware.rated_h),
            ("{} firings", m.FIRINGS, hardware.rated_firings),
        ):
            shares[f"{name} reaches its rated {rating.format(readable(rated))}"] = state[column] / rated
        return max(shares, key=shares.__getitem__)

    def _lost(self, phase: Flown, log: np.ndarray) -> np.ndarray:
        """For each step of a hold, whether the orbit is out of its band."""
        assert phase.order is not None
        if phase.order.law == m.HOLD:
            return log[:, m.A_KM] < phase.order.a_km - self.inputs.hold_band_km
        tilted = m.poles(log) @ phase.order.pole < math.cos(math.radians(_SLOT_DEG))
        if not log[:, m.OUTMATCHED].any():
            return tilted
        ahead = np.array([east_rad(state) for state in log]) - phase.order.east_rad
        return tilted | (np.cos(ahead) < math.cos(math.radians(_SLOT_EAST_DEG)))

    def _outmatched(self, name: str, log: np.ndarray, by_drag: bool) -> None:
        """Names the day from which thrust fell short without a break, up to the last step of this log."""
        coping = np.flatnonzero(log[:, m.OUTMATCHED] == 0)
        since = log[min(coping[-1] + 1, len(log) - 1) if len(coping) else 0]
        self.outmatched_day = self.day(since) if self.outmatched_day is None else self.outmatched_day
        thrust_mN, reach_mN = self.craft.value("thruster.thrust_mN"), log[-1, m.REACH_MN]
        allows = f"the {short(reach_mN)} mN {'that the power allows' if reach_mN < 0.999 * thrust_mN else 'of thrust'}"
        if by_drag:
            beaten = f"drag beats thrust from {self._on(since)} of the flight, in the {name}"
            self.findings.fail(f"{beaten}: {short(log[-1, m.DRAG_MN])} mN against {allows}")
        else:
            self.findings.fail(f"from {self._on(since)} the slot cannot be kept with {allows}")

    def _check_hold(self, name: str, phase: Flown) -> None:
        if phase.burn is None:
            return
        log = phase.burn.log
        lost = self._lost(phase, log)
        kept = log[lost.argmax()] if lost.any() else log[-1]
        self.days_held += float(kept[m.DAY] - phase.first[m.DAY])
        by_drag = phase.order is not None and phase.order.law == m.HOLD
        failed = lost.any() or phase.burn.end == m.REENTERED
        if by_drag:  # a storm may beat the thrust for a day within the band, so a hold that lasts is judged on its mean
            drag_mN, reach_mN = (kept if failed else log.mean(axis=0))[[m.DRAG_MN, m.REACH_MN]]
            self.findings.margin(f"Drag against the thrust in the {name}", drag_mN, reach_mN, "mN")
        if failed:
            upto = int(lost.argmax()) + 1 if lost.any() else len(log)
            self._outmatched(name, log[:upto], by_drag)

    def _check_transfer(self, name: str, phase: Flown) -> None:
        if phase.burn is None or phase.burn.end in (m.ARRIVED, m.SPENT):
            return
        log = phase.burn.log
        if not log[:, m.REACH_MN].any():
            self.findings.fail(f"there is no power for the thruster in the {name}")
        elif log[-1, m.OUTMATCHED]:
            coping = np.flatnonzero(log[:, m.OUTMATCHED] == 0)
            self._outmatched(name, log[: coping[-1] + 2 if len(coping) else 1], by_drag=True)
        elif phase.burn.end == m.TIME_UP:
            left = f"about {short(log[-1, m.TO_GO_M_S])} m/s are still to go"
            self.findings.fail(f"the {name} does not reach its target in {span(phase.row.limit_days)}: {left}")

    def _check_phase(self, name: str, phase: Flown) -> None:
        if phase.row.type == "hold":
            self._check_hold(name, phase)
        elif phase.row.type == "transfer" or phase.to_graveyard:
            self._check_transfer(name, phase)
        if phase.burn is not None and phase.burn.end == m.SPENT:
            state = phase.burn.log[-1]
            self.empty_day = self.day(state)
            self.findings.fail(f"{self._used_up(state)} on {self._on(state)}, in the {name}")

    def _check_end(self) -> None:
        last, years, findings = self.flown[-1], self.lifetime_years, self.findings
        planned = len(self.flown) == len(self.inputs.phases) and last.row.type in ("coast", "dispose")
        if last.reentered and not planned:
            findings.fail(f"it re-enters on {self._on(last.last)}, in the {self.names[-1].lower()}")
        elif last.reentered and last.row.days is not None:
            findings.unchecked(f"whether it had to last the coast's {span(last.row.days)}")
        limits = [] if self.inputs.rule_years is None or not self.rules_apply else [self.inputs.rule_years]
        if last.row.type == "dispose" and not last.to_graveyard:
            limits.append(last.row.limit_days / YEAR_DAYS)
        if limits and (years is None or years > min(limits)):
            stays = f"it stays in orbit for {fall_time(years)} after its mission" if self.inputs.drag else "it stays up"
            findings.fail(f"{stays}, and must be down within {with_unit(short(min(limits)), 'years')}")
        elif not limits and self.meets(5) is False:
            why = "It misses the 5-year rule. Add a dispose phase, or state the disposal rule that binds this flight."
            findings.unchecked("disposal", why)
        held_slot = any(phase.order is not None and phase.order.law == m.HOLD_SLOT for phase in self.flown)
        if held_slot and abs(last.last[m.A_KM] - m.GEO_KM) < 200 and not last.to_graveyard:
            findings.unchecked("disposal", "It is left in the geostationary ring. Add a dispose phase.")

    def _needs_full_sunlight(self) -> bool:
        """Whether the bus or a hold would lack power in the first orbit's longest shadow."""
        a_km = self.flown[0].first[m.A_KM]
        dark = math.asin(min(m.RADIUS_KM / a_km, 1)) / math.pi
        light = {"sunlit_fraction": 1 - dark, "shadow_h": 24 * dark * m.period_days(a_km), "power_simulated": False}
        working = (phase for phase in self.flown_phases if phase.name != "Decay")
        shaded = [phase.model_copy(update=light | ({} if phase.upkeep else {"engine": ""})) for phase in working]
        check_power(self.craft, shaded, trial := Findings())
        return bool(trial.failures)

    def _check_model(self) -> None:
        inputs, findings, weather = self.inputs, self.findings, self.flight.environment.weather
        if self.meets_air and self.craft.drag_area_m2 is None:
            findings.unchecked(
                "drag area", f"The drag area is guessed from the mass: {short(drag_area_m2(self.craft))} m²."
            )
        low = [phase for phase in self.flown if perigee_km(phase.first) < m.RADIUS_KM + 1000]
        if not inputs.drag and any(phase.row.type in ("hold", "dispose") for phase in low):
            findings.unchecked("drag")
        if not inputs.eclipse and not findings.failures and self._needs_full_sunlight():
            findings.unchecked("eclipses", "The shadow is switched off, and the power would not last through it.")
        if weather is not None and self.meets_air:
            first = self.flight.environment.start.date.date()
            findings.warnings += [*weather.warnings, *weather.remarks(first, self.day(self.flight.state))]
        if inputs.accuracy == "mean":
            if (
                self.log[:, m.A_KM] * (1 + np.hypot(self.log[:, m.EX], self.log[:, m.EY]))
            ).max() > _FAR_KM and inputs.moon:
                findings.unchecked(
                    "the Moon's pull", "Averaging is rough so far out. Confirm it with a precise flight."
                )
            for name, phase in zip(self.names, self.flown, strict=True):
                turns = phase.spent(m.DAY) / m.period_days(phase.first[m.A_KM])
                if phase.row.type == "transfer" and turns < 2 and phase.spent(m.DELTA_V_M_S) > 1:
                    findings.warnings.append(f"The {name.lower()} takes under two turns, so its figures are rough.")

    def _firings(self, phase: Flown, days: float) -> int:
        """Those that the power forces; or more, since one firing of a hold can only climb across its band."""
        crossings = 0.0
        if phase.order is not None and phase.order.law == m.HOLD:
            band_m_s = 1e3 * math.pi * self.inputs.hold_band_km / (DAY_S * m.period_days(phase.first[m.A_KM]))  # n·Δa/2
            crossings = phase.spent(m.DELTA_V_M_S) * (1 - phase.spent(m.HOURS) / (24 * days)) / band_m_s
        return max(int(phase.spent(m.FIRINGS)), math.ceil(crossings), 1)

    @cached_property
    def flown_phases(self) -> list[FlownPhase]:
        found = []
        for name, phase in zip(self.names, self.flown, strict=True):
            working, burnt_kg = self._working(phase), phase.spent(m.MASS_KG)
            days = float(working[-1, m.DAY] - working[0, m.DAY]) if len(working) else 0.0
            fall_days = phase.spent(m.DAY) - days
            first, last = _orbit(phase.first), _orbit(phase.last)
            if days > 0:
                found.append(
                    FlownPhase(
                        name=name,
                        days=days,
                        start_mass_kg=phase.first[m.MASS_KG],
                        engine="electric" if burnt_kg else "",
                        propellant_kg=burnt_kg,
                        delta_v_m_s=phase.spent(m.DELTA_V_M_S),
                        impulse_Ns=phase.spent(m.IMPULSE_NS),
                        thrust_hours=phase.spent(m.HOURS),
                        firings=self._firings(phase, days) if burnt_kg else None,
                        power_W=working[:, m.DRAW_W].max() or None,
                        sunlit_fraction=np.trapezoid(working[:, m.SUNLIT], working[:, m.DAY]) / days,
                        shadow_h=working[:, m.SHADOW_H].max(),
                        sun_distance_AU=working[:, m.SUN_AU].max(),
                        upkeep=phase.row.type == "hold",
                        against_drag=phase.order is not None and phase.order.law == m.HOLD,
                        power_simulated=True,
                        orbits=(first, last),
                    )
                )
            if fall_days > 1e-6:
                fall = {"days": fall_days, "start_mass_kg": phase.last[m.MASS_KG], "power_simulated": True}
                found.append(FlownPhase(name="Decay", orbits=(last if days > 0 else first, last), **fall))
        return found

    def highest(self) -> np.ndarray | None:
        """Where a failed thruster would leave it up longest: the highest perigee that it has under thrust."""
        logs = [phase.burn.log for phase in self.flown if phase.burn is not None]
        if not (logs and self.inputs.drag):
            return None
        log = np.concatenate(logs)
        heights_km = log[:, m.A_KM] * (1 - np.maximum(np.hypot(log[:, m.EX], log[:, m.EY]) - 0.01, 0))
        return log[np.argmax(heights_km > heights_km.max() - 0.5)]

    def verdict(self) -> str:
        """For a flight in which nothing fails."""
        last, years, state = self.flown[-1], self.lifetime_years, self.flight.state
        kg, delta_v = short(self.burnt_kg), short(state[m.DELTA_V_M_S])
        cost = f"Flies on {kg} kg of propellant ({delta_v} m/s). " if self.burnt_kg else ""
        if last.to_graveyard:
            return f"{cost}Ends in the graveyard, {short(perigee_km(state) - m.GEO_KM)} km above GEO."
        after = "its mission" if self.day(self.mission_end) else "the start"
        if self.rules_apply and years is not None:
            return f"{cost}Re-enters {fall_time(years)} after {after}: {rules(years)}."
        if self.rules_apply:
            return f"{cost}Stays up for {fall_time(years)} after {after}: {rules(years)}."
        if last.reentered:
            return f"{cost}Sinks below {m.REENTRY_KM:g} km on {self._on(state)}."
        orbit = f"{readable(state[m.A_KM] - m.RADIUS_KM)} km with e = {eccentricity(state):.4f}"
        return f"{cost}Ends at {orbit} after {span(self.day(state))}."
