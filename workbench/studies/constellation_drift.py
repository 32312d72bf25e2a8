"""A lunar constellation under the full force model: how its coverage decays, and the Δv that holds it."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.errors import InputError
from workbench.formats.table import Table
from workbench.physics.constants import DAY_S, YEAR_DAYS
from workbench.physics.coverage.fleet import Shell
from workbench.physics.coverage.geometry import BODIES
from workbench.physics.coverage.upkeep import PARTS
from workbench.studies.core import BaseInputs, BaseResult, Kind, Part, Progress, flag, number, output
from workbench.studies.shared import constellations as shared
from workbench.studies.shared.lunar.inputs import Forces
from workbench.studies.shared.lunar.world import SOURCES, World, seconds_for

if TYPE_CHECKING:
    from workbench.studies.shared.coverage_drift import Flights

_MOON = BODIES["moon"]
_ORBITS, _CONTROL = "Orbits", "Control"
_MOST_SATELLITES, _FARTHEST_KM, _MOST_SECONDS = 1000, 60_000.0, 1500.0
_SNAPSHOTS, _SAMPLES_BETWEEN = 40, 18


class _Design(BaseInputs):
    walker: str = shared.walker_input()
    radius_km: float = shared.radius_input()
    mask_deg: float = shared.mask_input()
    fold: int = shared.fold_input()
    region: str = shared.region_input()

    pattern: str = shared.pattern_input(group=_ORBITS)
    e: float = shared.eccentricity_input(group=_ORBITS)
    argp_deg: float = shared.periapsis_input(group=_ORBITS)
    raan_deg: float = shared.node_input(group=_ORBITS)
    shells: tuple[shared.ShellRow, ...] = shared.shells_input(group=_ORBITS)

    correction_days: float = number(
        27.32, "Correct every", "days", 1, 1000,
        "For the yearly Δv. Whole sidereal months spend nothing on the Earth's fortnightly rocking of the orbits.",
        slider=(7, 365), log=True, group=_CONTROL,
    )  # fmt: skip
    trim: bool = flag(
        True, "Trim the periods",
        "Before coasting, give all satellites of a shell one mean motion, as an operator would.", group=_CONTROL,
    )  # fmt: skip


class Inputs(Forces, shared.RegionInputs, _Design):
    days: float = number(
        5 * YEAR_DAYS, "Duration", "days", 1, 20_000, "It must end before 2050.", slider=(30, 3653), log=True
    )

    @classmethod
    def defaults(cls, given: Any) -> dict[str, Any]:
        return super().defaults(given) | {"radiation_pressure": True, "mass_kg": 5.0}

    def designed(self) -> list[Shell]:
        return shared.shells_of(_MOON, self)

    def check(self) -> None:
        self.band(self.region)
        shells = self.designed()
        if (total := sum(shell.walker.satellites for shell in shells)) > _MOST_SATELLITES:
            raise InputError(f"There are {total} satellites. Allowed: up to {_MOST_SATELLITES}.", key="walker")
        for position, shell in enumerate(shells):
            if shell.a_km * (1 + shell.e) > _FARTHEST_KM:
                problem = f"The orbit leaves the Moon's sphere of influence. Allowed: up to {_FARTHEST_KM:g} km out."
                raise InputError(problem, key="shells" if position else "radius_km")
        flights_s = sum(4 * shell.walker.satellites * seconds_for(self, shell.a_km, shell.e) for shell in shells)
        if (seconds := flights_s + self.days / self.correction_days * (0.03 + 0.003 * total)) > _MOST_SECONDS:
            most_days = self.days * _MOST_SECONDS / seconds
            raise InputError(
                f"This would take too long. Allowed with these orbits: up to {most_days:.0f} days.", key="days"
            )

    def is_the_papers(self) -> bool:
        return self.designed() == [shared.PAPER_SHELL]


class FirstYear(Part):
    """The largest change of any coasting satellite in the first year, or in the whole span if that is shorter."""

    a_swing_km: float = output("Semi-major axis swing, first year", "km", "Half of its range.")
    max_e: float = output("Largest eccentricity, first year")
    inclination_change_deg: float = output("Inclination change, first year", "°", headline=True)
    node_change_deg: float = output("Node change, first year", "°", "From the mean of the shell's nodes.")


class Histories(Part):
    """Of the coasting satellites. Each is satellites × samples, and NaN once a satellite is lost."""

    days: np.ndarray
    a_change_km: np.ndarray
    e: np.ndarray
    inclination_deg: np.ndarray
    node_deg: np.ndarray
    ahead_deg: np.ndarray


class Result(BaseResult):
    yearly_delta_v_m_s: float | None = output(
        "Δv a year", "m/s", "To hold the pattern, for the satellite that needs most.", headline=True
    )
    mean_yearly_delta_v_m_s: float | None = output("Mean Δv a year", "m/s")
    inclination_delta_v_m_s: float | None = output(
        "Δv a year, inclination only", "m/s", "For the satellite that needs most, with all else left to drift."
    )
    satellites: int = output("Satellites")
    start_availability: float = output("Availability at the start", "%", headline=True)
    end_availability: float = output("At the end, coasting", "%", headline=True)
    min_visible: int = output("Fewest in view, coasting", "", "In the region, at any of the 41 dates.")
    first_gap_day: float | None = output("First gap", "days", "The first of the 41 dates with too few in view.")
    satellites_lost: int = output("Satellites lost", "", "Coasting, by impact or escape.", headline=True)
    first_loss_day: float | None = output("First loss", "days")
    first_year: FirstYear = output("First year")
    days: np.ndarray
    availability: np.ndarray
    availability_after_loss: np.ndarray
    fewest: np.ndarray
    flying: np.ndarray
    planes: np.ndarray
    delta_v_m_s: np.ndarray  # a year, by satellite
    delta_v_parts_m_s: np.ndarray  # PARTS × satellites
    histories: Histories

    def tables(self) -> dict[str, Table]:
        coverage = {
            "Time (days)": self.days,
            "Satellites": self.flying,
            "Fewest in view": self.fewest,
            "Availability (%)": 100 * self.availability,
            "Without the most needed satellite (%)": 100 * self.availability_after_loss,
        }
        upkeep = {"Satellite": np.arange(self.satellites) + 1, "Plane": self.planes + 1}
        upkeep |= {"Δv (m/s a year)": self.delta_v_m_s}
        upkeep |= {f"{part} alone (m/s a year)": row for part, row in zip(PARTS, self.delta_v_parts_m_s, strict=True)}
        return {"coverage": Table.of_columns(coverage), "upkeep": Table.of_columns(upkeep)}


def _coast(inputs: Inputs, flights: "Flights") -> tuple[np.ndarray, Histories, np.ndarray]:
    """The elements (satellites × samples × 6), their histories, and the day on which each satellite is lost."""
    from workbench.studies.shared import coverage_drift as drift

    shells, sample_days = inputs.designed(), inputs.days / (_SNAPSHOTS * _SAMPLES_BETWEEN)
    trimming = flights.during(0, 0, "Trimming the periods")
    starts = [drift.trimmed(trimming, s, inputs.days) if inputs.trim else drift.designed_elements(s) for s in shells]
    flown = flights.during(0, 0.3, "Coasting").fly(np.vstack(starts), inputs.days, sample_days)
    elements = flights.elements(flown)
    by_shell = list(zip(shells, np.split(elements, np.cumsum([len(start) for start in starts])[:-1]), strict=True))
    histories = Histories(
        days=flown.days,
        a_change_km=elements[..., 0] - elements[:, :1, 0],
        e=elements[..., 1],
        inclination_deg=elements[..., 2],
        node_deg=np.vstack([drift.node_spread_deg(part) for _, part in by_shell]),
        ahead_deg=np.vstack([drift.along_track_deg(s, part, flown.days, flights.gm_km3_s2) for s, part in by_shell]),
    )
    return elements, histories, np.array([np.fmin(each["impact_day"], each["escape_day"]) for each in flown.summaries])


def _first_year(histories: Histories) -> FirstYear:
    year = histories.days <= YEAR_DAYS + 1e-6
    lowest_km = np.fmin.reduce(histories.a_change_km[:, year], axis=1, keepdims=True)

    def largest(values: np.ndarray) -> float:
        return float(np.nanmax(np.abs(values[:, year]), initial=0.0))

    return FirstYear(
        a_swing_km=largest(histories.a_change_km - lowest_km) / 2,
        max_e=largest(histories.e),
        inclination_change_deg=largest(histories.inclination_deg - histories.inclination_deg[:, :1]),
        node_change_deg=largest(histories.node_deg),
    )


def _known(value: Any) -> float | None:
    return float(value) if math.isfinite(value) else None


def _verdict(inputs: Inputs, shares: np.ndarray, gap_day: float | None, lost: np.ndarray, delta_v_m_s: float) -> str:
    span = f"{inputs.days / YEAR_DAYS:.3g} years" if inputs.days > 1.5 * YEAR_DAYS else f"{inputs.days:.3g} days"
    if gap_day is None:
        coasting = f"Left alone, it keeps {inputs.fold} in view for {span}"
    else:
        opening = f"the first gap opens by day {gap_day:.0f} and " if gap_day else ""
        coasting = (
            f"Left alone, {opening}availability goes from {100 * shares[0]:.1f} to {100 * shares[-1]:.1f} % in {span}"
        )
    if len(lost):
        coasting += f"; {len(lost)} {'is' if len(lost) == 1 else 'are'} lost from day {lost.min():.0f} on"
    holding = f" Holding the pattern takes up to {delta_v_m_s:.3g} m/s a year." if math.isfinite(delta_v_m_s) else ""
    return f"{coasting}.{holding}"


def run(inputs: Inputs, progress: Progress) -> Result:
    from workbench.physics.coverage.fleet import walker_fleet
    from workbench.physics.coverage.survey import Service
    from workbench.studies.shared import coverage_drift as drift

    shells, band, service = inputs.designed(), inputs.band(inputs.region), Service(inputs.mask_deg, inputs.fold)
    fleet, interval_days = walker_fleet(_MOON, shells), min(inputs.correction_days, inputs.days)
    forces = {key: getattr(inputs, key) for key in Forces.model_fields if key != "days"}
    gm_km3_s2 = World.of(inputs, later_days=2 * fleet.period_s / DAY_S).field.gm_km3_s2
    flights = drift.Flights(forces, gm_km3_s2, progress)
    elements, histories, loss_days = _coast(inputs, flights)

    marks = np.linspace(0.3, 0.7, len(shells) + 1)
    upkeep = [drift.held(flights, shell, inputs.days, interval_days, marks[at:]) for at, shell in enumerate(shells)]
    delta_v_m_s, parts_m_s = np.hstack([u.total_m_s for u in upkeep]), np.hstack([u.parts_m_s for u in upkeep])

    dated = elements[:, ::_SAMPLES_BETWEEN]

    def look(date: int) -> "drift.Snapshot":
        progress.report(0.7 + 0.3 * date / dated.shape[1], "Coverage")
        return drift.snapshot(dated[:, date], fleet.period_s, service, band, progress)

    snapshots, days = progress.map(look, range(dated.shape[1])), histories.days[::_SAMPLES_BETWEEN]
    fewest, shares = np.array([s.fewest for s in snapshots]), np.array([s.availability for s in snapshots])
    gap_day = float(days[np.argmax(fewest < inputs.fold)]) if fewest.min() < inputs.fold else None
    lost = loss_days[np.isfinite(loss_days)]
    warnings = shared.collision_warnings(shells)
    if not np.isfinite(delta_v_m_s).all():
        warnings.append(
            f"A satellite is lost within the {interval_days:g} days between corrections, so there is no Δv."
        )
    elif any(shell.e > 0.2 for shell in shells):
        warnings.append("The Δv comes from the laws for circular orbits, so for these it is only an estimate.")
    return Result(
        verdict=_verdict(inputs, shares, gap_day, lost, delta_v_m_s.max()),
        tone="good" if gap_day is None and not len(lost) else "bad",
        warnings=warnings,
        yearly_delta_v_m_s=_known(delta_v_m_s.max()),
        mean_yearly_delta_v_m_s=_known(delta_v_m_s.mean()),
        inclination_delta_v_m_s=_known(parts_m_s[0].max()),
        satellites=len(fleet),
        start_availability=float(shares[0]),
        end_availability=float(shares[-1]),
        min_visible=int(fewest.min()),
        first_gap_day=gap_day,
        satellites_lost=len(lost),
        first_loss_day=float(lost.min()) if len(lost) else None,
        first_year=_first_year(histories),
        days=days,
        availability=shares,
        availability_after_loss=np.array([s.after_loss for s in snapshots]),
        fewest=fewest,
        flying=np.isfinite(dated[..., 0]).sum(axis=0),
        planes=fleet.planes,
        delta_v_m_s=delta_v_m_s,
        delta_v_parts_m_s=parts_m_s,
        histories=histories,
    )


KIND = Kind(
    name="constellation-drift",
    title="Constellation drift",
    family="Constellation",
    summary="How fast does a lunar constellation drift apart, and what Δv a year holds it?",
    inputs=Inputs,
    result=Result,
    run=run,
    manual="constellation-drift",
    quick=lambda _inputs: False,
    presets={
        "Wijnen 60:24/4/1": Inputs.preset(),
        "Three planes that cover: 54.8:27/3/2": Inputs.preset(walker="54.8:27/3/2"),
        "Frozen orbits for the south pole": Inputs.preset(**shared.FROZEN),
    },
    sources=(shared.WIJNEN, *SOURCES[:3]),
)
