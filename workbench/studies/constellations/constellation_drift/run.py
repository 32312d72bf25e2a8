"""Computes a constellation's drift."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.physics.constants import DAY_S, YEAR_DAYS
from workbench.studies.constellations import inputs as shared
from workbench.studies.constellations.constellation_drift.inputs import MOON, Inputs
from workbench.studies.constellations.constellation_drift.result import FirstYear, Histories, Result
from workbench.studies.constellations.constellation_drift.verdict import LeftAlone, flight_fields, judged
from workbench.studies.core import Kind, Progress, citations
from workbench.studies.orbits.lunar.environment import SOURCES, Environment
from workbench.studies.orbits.lunar.inputs import Forces

if TYPE_CHECKING:
    from workbench.studies.constellations.constellation_drift.flights import Flights

_SNAPSHOTS, _SAMPLES_BETWEEN = 40, 18


def _coast(inputs: Inputs, flights: "Flights") -> tuple[np.ndarray, Histories, np.ndarray]:
    """The elements (satellites × samples × 6), their histories, and the day on which each satellite is lost."""
    from workbench.studies.constellations.constellation_drift import flights as drift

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


def run(inputs: Inputs, progress: Progress) -> Result:
    from workbench.physics.coverage.fleet import walker_fleet
    from workbench.physics.coverage.gaps import GapSearch
    from workbench.physics.coverage.survey import Service
    from workbench.studies.constellations.constellation_drift import flights as drift

    shells, band, service = inputs.designed(), inputs.band(inputs.region), Service(inputs.mask_deg, inputs.fold)
    fleet, interval_days = walker_fleet(MOON, shells), min(inputs.correction_days, inputs.days)
    forces = {key: getattr(inputs, key) for key in Forces.model_fields if key not in ("days", "spacecraft")}
    environment = Environment.of(inputs, progress.check, later_days=2 * fleet.period_s / DAY_S)
    flights = drift.Flights(forces, environment.field.gm_km3_s2, progress)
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
    designed = GapSearch(MOON, fleet, inputs.mask_deg, band, fleet.repeat_s or fleet.period_s)
    yearly_m_s = _known(delta_v_m_s.max())
    flight: dict[str, Any] = {}
    if yearly_m_s is not None and (inputs.may_fire or inputs.spacecraft is not None):
        flight = flight_fields(inputs, yearly_m_s, environment.ephemeris(progress.check))
    held = flight["flown_phases"][0] if flight and inputs.may_fire else None
    alone = LeftAlone(float(shares[0]), float(shares[-1]), gap_day, lost)
    return Result(
        **judged(inputs, designed.fewest(lambda _: progress.check()), alone, yearly_m_s, held),
        **flight,
        propellant_kg=held.propellant_kg if held else None,
        yearly_delta_v_m_s=yearly_m_s,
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
    run=run,
    quick=lambda _inputs: False,
    presets={
        "Wijnen 60:24/4/1": Inputs.preset(),
        "Three planes that cover: 54.8:27/3/2": Inputs.preset(walker="54.8:27/3/2"),
        "Frozen orbits for the south pole": Inputs.preset(**shared.FROZEN),
    },
    sources=(citations.WIJNEN, *SOURCES[:3]),
)
