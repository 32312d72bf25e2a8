"""The station-keeping laws side by side, on one orbit and with matching limits."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from workbench.formats.table import Table
from workbench.formats.units import readable
from workbench.physics.bodies import MOON
from workbench.physics.orbits.plan import Law
from workbench.studies.core import Findings, Kind, Part, Progress, citations, number, output
from workbench.studies.core.campaign import finished_chunks
from workbench.studies.orbits.lunar import checks, environment
from workbench.studies.orbits.lunar import inputs as shared
from workbench.studies.orbits.lunar.plans_job import PlansJob
from workbench.studies.orbits.lunar.results import History, figure, single

_SAMPLES = 4001  # a prime, so that samples seldom keep step with the revolutions
_OVERSHOOT = 0.5  # of the box, by which the lowest altitude may pass the floor


class Inputs(shared.Thrusting, shared.Elements):
    box_km: float = number(
        5, "Box", "km", 0.1, 50_000,
        "How far the periapsis may sink. Pulsed arcs get the limit e + box/a; the eccentricity box gets box/a.",
        slider=(1, 50),
    )  # fmt: skip
    arc_deg: float = shared.arc(group="Laws")
    efficiency: float = shared.efficiency(group="Laws")
    dead_band_deg: float = shared.dead_band(group="Laws")

    def law(self, name: str) -> Law:
        share = self.box_km / self.a_km
        return Law(name, self.dead_band_deg, self.arc_deg, self.e + share, self.box_km, share, self.efficiency)

    @property
    def floor_km(self) -> float:
        return self.a_km * (1 - self.e) - MOON.reference_radius_km - self.box_km


class Flown(Part):
    holds: bool = output("Holds the floor", "", "Whether orbit and propellant last, within half a box of the floor.")
    propellant_kg: float = figure("propellant_kg")
    propellant_cm3: float = figure("propellant_cm3")
    delta_v_m_s: float = figure("delta_v_m_s")
    duty_cycle: float = figure("duty_cycle")
    firings: int = figure("firings")
    min_altitude_km: float = figure("min_altitude_km")
    max_altitude_km: float = figure("max_altitude_km")
    inclination_variation_deg: float = figure("inclination_variation_deg")
    impact_day: float | None = figure("impact_day")
    empty_day: float | None = figure("empty_day")
    history: History


class Result(checks.LunarResult):
    cheapest: str | None = output("Cheapest law", "", "The value of `control` that holds the floor for least.")
    propellant_kg: float | None = output("Its propellant", "kg", headline=True)
    delta_v_m_s: float | None = output("Its Δv", "m/s", headline=True)
    duty_cycle: float | None = output("Its duty cycle", "%", headline=True)
    floor_km: float = output("Floor", "km", "The initial altitude of periapsis less the box.", headline=True)
    laws: dict[str, Flown] = output("Laws", help="By the value of `control`.")

    def tables(self) -> dict[str, Table]:
        headers = ("Law", "Holds", "Propellant (kg)", "Δv (m/s)", "Duty (%)", "Firings", "Lowest (km)", "Highest (km)")
        rows = [
            (
                shared.LAWS[name], law.holds, law.propellant_kg, law.delta_v_m_s, 100 * law.duty_cycle, law.firings,
                law.min_altitude_km, law.max_altitude_km, law.inclination_variation_deg, law.impact_day,
            )
            for name, law in self.laws.items()
        ]  # fmt: skip
        return {"laws": Table((*headers, "Δi (°)", "Impact day"), rows)}


def _result(inputs: Inputs, flown: Mapping[str, Flown], flight_of: Callable[[str], dict[str, Any]]) -> Result:
    laws = {name: flown[name] for name in shared.LAWS if name in flown}
    name = min((name for name in laws if laws[name].holds), key=lambda name: laws[name].propellant_kg, default=None)
    floor, finished = f"the periapsis above {readable(inputs.floor_km, 3)} km", len(laws) == len(shared.LAWS)
    emptied = {each: law.empty_day for each, law in laws.items() if law.empty_day is not None}
    findings = Findings(warnings=[
        f"{shared.LAWS[each]}: the propellant runs out on day {readable(day)}." for each, day in emptied.items()
    ])  # fmt: skip
    if not finished:
        verdict = f"{len(laws)} of {len(shared.LAWS)} laws computed…"
        findings.unchecked(checks.UNFINISHED)
    elif name is None:
        verdict = f"No law holds {floor}"
        verdict += f", and {len(emptied)} run the tank dry. Try more propellant," if emptied else ". Try more thrust,"
        verdict += " a wider box or another least efficiency."
    elif name == "none":
        verdict = f"No thrust is needed to keep {floor}."
    else:
        verdict = (
            f"Cheapest way to hold {floor}: {shared.LAWS[name].lower()}, {readable(laws[name].propellant_kg, 3)} kg."
        )
    if finished and name:
        checks.check_mountains(inputs, laws[name].min_altitude_km, findings)
    outcome = findings.as_fields(verdict)
    if finished:
        outcome |= flight_of(name) if name else {"status": "bad"}
    keys = ("propellant_kg", "delta_v_m_s", "duty_cycle")
    costs: dict[str, Any] = {key: getattr(laws[name], key) if name else None for key in keys}
    return Result(
        **costs,
        cheapest=name,
        floor_km=inputs.floor_km,
        laws=laws,
        **outcome,
    )


def run(inputs: Inputs, progress: Progress) -> Result:
    names = list(shared.LAWS)
    job = PlansJob(
        environment.Environment.of(inputs, progress.check),
        inputs.elements,
        tuple(inputs.plan(inputs.law(name)) for name in names),
        _SAMPLES,
    )
    flown: dict[str, Flown] = {}
    chunks: dict[int, np.ndarray] = {}

    def flight_of(name: str) -> dict[str, Any]:
        return job.flight_fields(names.index(name), chunks[names.index(name)], progress.check)

    for index, chunk in finished_chunks(job, progress, "Flying each law"):
        chunks[index] = chunk
        summary, history = job.unpack(chunk)
        values = single(summary, inputs.propellant_density_kg_m3)
        lasts = not checks.lost(values) and values["empty_day"] is None
        holds = lasts and values["min_altitude_km"] >= inputs.floor_km - _OVERSHOOT * inputs.box_km
        flown[names[index]] = Flown(
            **{key: values[key] for key in Flown.model_fields if key in values}, holds=holds, history=history
        )
        progress.partial(lambda: _result(inputs, flown, flight_of))
    return _result(inputs, flown, flight_of)


KIND = Kind(
    name="control-laws",
    title="Control laws compared",
    family="Orbit",
    summary="Which station-keeping law holds a lunar orbit for the least propellant?",
    run=run,
    manual="station-keeping",
    quick=lambda _inputs: False,
    presets={
        "CubeSat at 125 km": Inputs.preset(),
        "Moraes's orbit": Inputs.preset() | shared.MORAES | {"box_km": 22.38, "arc_deg": 12, "days": 3650},
    },
    sources=(citations.BENETTI, citations.MORAES, *environment.SOURCES),
)
