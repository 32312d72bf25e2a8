"""One lunar orbit, with or without station-keeping."""

import math
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.errors import InputError
from workbench.formats.oem import lunar_oem
from workbench.formats.table import Table
from workbench.formats.units import readable, with_unit
from workbench.physics.bodies import MOON
from workbench.physics.constants import DAY_S
from workbench.physics.elements import KEYS, from_states, period_s
from workbench.studies.core import Findings, Kind, Progress, citations, number, output
from workbench.studies.orbits.lunar import checks, environment
from workbench.studies.orbits.lunar import inputs as shared
from workbench.studies.orbits.lunar.results import History, fate, figure, single
from workbench.studies.orbits.start_state import FromState

if TYPE_CHECKING:
    from workbench.physics.orbits.propagate import Propagation

_USUAL_SAMPLES, _MOST_SAMPLES, _PARTIAL_SAMPLES = 40_000, 250_000, 4000
_ROUND_STEPS_S = (1, 2, 5, 10, 20, 30, 60, 120, 180, 240, 300, 600, 900, 1800, 3600)


class Inputs(FromState, shared.Controlled, shared.Elements):
    sample_s: float | None = number(
        None, "Sample interval", "s", 0.01, 1e8,
        f"Of the plots and the exported trajectory. Left out, it suits the orbit, up to {_USUAL_SAMPLES} samples.",
        group="Numerics",
    )  # fmt: skip

    @classmethod
    def defaults(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        return super().defaults(given) | {"accuracy": "precise"}

    def check(self) -> None:
        super().check()
        shortest_s = self.days * DAY_S / _MOST_SAMPLES
        if self.sample_s is not None and self.sample_s < shortest_s:
            problem = f"This gives over {_MOST_SAMPLES} samples. Allowed for this duration: {shortest_s:.4g} s or more."
            raise InputError(problem, key="sample_s")

    def interval_s(self, state: np.ndarray) -> float:
        if self.sample_s is not None:
            return self.sample_s
        span_s = self.days * DAY_S
        a_km, e = from_states(state, MOON.gm_km3_s2)[:2]
        turn_s = period_s(a_km * (1 - e), MOON.gm_km3_s2) / math.sqrt(1 + e)  # at the pace of periapsis
        wanted_s = max(min(turn_s / 130, span_s / 200), span_s / _USUAL_SAMPLES)
        return next((step for step in _ROUND_STEPS_S if step >= wanted_s), 3600 * math.ceil(wanted_s / 3600))


class Result(checks.LunarResult):
    start_epoch: str = output("Start", "", "The epoch of the first state.")
    final_state_icrf: np.ndarray = output("Final state", "km, km/s", "Moon-centred, at the end or at the impact.")
    min_altitude_km: float = figure("min_altitude_km", headline=True)
    max_altitude_km: float = figure("max_altitude_km", headline=True)
    min_inclination_deg: float = figure("min_inclination_deg")
    max_inclination_deg: float = figure("max_inclination_deg")
    min_e: float = figure("min_e")
    max_e: float = figure("max_e")
    altitude_variation_km: float = figure("altitude_variation_km")
    a_variation_km: float | None = figure("a_variation_km")
    e_variation: float = figure("e_variation")
    inclination_variation_deg: float = figure("inclination_variation_deg", headline=True)
    raan_variation_deg: float = figure("raan_variation_deg")
    argp_variation_deg: float = figure("argp_variation_deg")
    min_clearance_km: float = figure("min_clearance_km")
    impact_day: float | None = figure("impact_day")
    escape_day: float | None = figure("escape_day")
    propellant_kg: float = figure("propellant_kg", headline=True)
    propellant_cm3: float = figure("propellant_cm3")
    delta_v_m_s: float = figure("delta_v_m_s", headline=True)
    duty_cycle: float = figure("duty_cycle")
    firings: int = figure("firings")
    empty_day: float | None = figure("empty_day")
    history: History
    states_icrf: np.ndarray  # at the samples of the history
    jd_tdb: tuple[float, float]
    model: str

    def tables(self) -> dict[str, Table]:
        history = self.history
        names = [f"{axis} ICRF (km)" for axis in "xyz"] + [f"v{axis} ICRF (km/s)" for axis in "xyz"]
        labels = [f"{label} ({unit})" if unit else label for label, unit, *_ in map(shared.ELEMENTS.__getitem__, KEYS)]
        headers = ["Time (days)", *names, "Altitude (km)", *labels, "Mass (kg)"]
        rows = np.c_[history.days, self.states_icrf, history.altitude_km, history.elements, history.mass_kg]
        return {"trajectory": Table(headers, rows.tolist())}

    def files(self) -> dict[str, Callable[[], str]]:
        return {
            "trajectory.oem": lambda: lunar_oem(self.jd_tdb, self.history.days * DAY_S, self.states_icrf, self.model)
        }


def _verdict(inputs: Inputs, values: Mapping[str, Any]) -> str:
    low, high = (readable(values[key]) for key in ("min_altitude_km", "max_altitude_km"))
    verdict = f"Stays between {low} and {high} km for {with_unit(readable(inputs.days), 'days')}"
    if inputs.surface == "terrain":
        verdict += f", at least {readable(values['min_clearance_km'], 3)} km above the ground"
    if inputs.control != "none":
        duty = readable(100 * values["duty_cycle"], 3)
        verdict += f"; {values['firings']} firing{'s' * (values['firings'] != 1)}, {duty} % of the time"
    return verdict + "."


def _judged(
    inputs: Inputs, moon: environment.Environment, flight: "Propagation", history: History, progress: Progress
) -> dict[str, Any]:
    """The verdict, the status and the flight as a phase. A law that fails is compared with no thrust at all."""
    values, law, findings, coasting = single(flight.summary(), 1), inputs.law, Findings(), None
    if values["firings"] and (fate(values) or checks.strayed(law, history.elements[0].tolist(), values, history)):
        coasting = single(moon.coast(inputs.plan(), flight.samples[0, :6].copy(), progress.check), 1)
    checks.check_flown(inputs, law, values, history, findings, coasting)
    fields = findings.as_fields(_verdict(inputs, values))
    if checks.STRAYING_PLANE in findings.not_checked and not findings.failures:
        off = checks.strayed(law, history.elements[0].tolist(), values, history)
        fields["verdict"] = f"The thruster cannot keep up: {off}. {fields['verdict']}"
    if fate(values) and len(findings.failures) == 1:
        fields["verdict"] = f"{fate(values)}."
    ephemeris = moon.ephemeris(progress.check)
    return fields | checks.flight_fields(inputs.plan(law), ephemeris, values, history, flight.longest_burn_h)


def _result(
    inputs: Inputs, moon: environment.Environment, flight: "Propagation", progress: Progress, *, finished: bool
) -> Result:
    days, samples = flight.timeline(1 if finished else len(flight.samples) // _PARTIAL_SAMPLES + 1)
    states_icrf = moon.ephemeris(progress.check).to_icrf(samples)
    history = History.of(days, samples, moon.field.gm_km3_s2)
    so_far = {"verdict": f"Day {flight.days:.0f} of {readable(inputs.days)}…", "not_checked": [checks.UNFINISHED]}
    return Result(
        **single(flight.summary(), inputs.propellant_density_kg_m3),
        **_judged(inputs, moon, flight, history, progress) if finished else so_far,
        start_epoch=inputs.epoch,
        final_state_icrf=states_icrf[-1].copy(),
        history=history,
        states_icrf=states_icrf,
        jd_tdb=moon.jd_tdb,
        model=f"{moon.field.name} to degree {inputs.degree}, accuracy {inputs.accuracy}, control {inputs.control}",
    )


def run(inputs: Inputs, progress: Progress) -> Result:
    if start := inputs.start_state("moon", progress.check):
        inputs = inputs.changed(epoch=start.epoch)
    moon = environment.Environment.of(inputs, progress.check)
    state = moon.ephemeris(progress.check).from_icrf_states(start.state_icrf) if start else moon.state(inputs.elements)
    flight = moon.flight(inputs.plan(inputs.law), state, progress.check, inputs.interval_s(state))
    slow = not KIND.quick(inputs)

    def pause() -> None:
        progress.report(flight.days / inputs.days, "Propagating")
        if slow and flight.days > 0:
            progress.partial(lambda: _result(inputs, moon, flight, progress, finished=False))

    result = _result(inputs, moon, flight.fly(pause), progress, finished=True)
    return result.model_copy(update={"warnings": [*start.notes, *result.warnings]}) if start else result


def _preset(**values: Any) -> dict[str, Any]:
    return dict.fromkeys([*shared.MORAES, "control", "arc_deg", "e_limit", "state_icrf", "state_file"]) | values


KIND = Kind(
    name="orbit",
    title="Lunar orbit",
    family="Orbit",
    summary="How does one lunar orbit evolve, and what does it cost to hold it?",
    run=run,
    warm_up=({"days": 0.1, "degree": 20, "accuracy": "survey"}, {"days": 0.1, "degree": 4, "control": "inclination"}),
    manual="lunar-orbits",
    quick=lambda inputs: inputs.degree <= 150 and environment.seconds_for(inputs, inputs.a_km, inputs.e) < 0.4,
    presets={
        "LLO1, 125 km": _preset(a_km=1863),
        "LLO2, 100 km": _preset(a_km=1838),
        "LLO3, 75 km": _preset(a_km=1813),
        "Moraes, no control": _preset(**shared.MORAES),
        "Moraes, 12° arcs": _preset(**shared.MORAES, control="eccentricity", arc_deg=12, e_limit=0.05),
    },
    sources=(citations.BENETTI, citations.MORAES, *environment.SOURCES),
)
