"""Computes a feasibility study."""

import math
from functools import partial

import numpy as np

from workbench.formats.units import readable
from workbench.physics.drag.density import drag_N
from workbench.studies.core import Findings, Kind, Progress, Referenced, citations
from workbench.studies.feasibility import conditions, maps
from workbench.studies.feasibility.benefits import benefits
from workbench.studies.feasibility.candidates import candidates
from workbench.studies.feasibility.cautions import cautions
from workbench.studies.feasibility.control import Controller
from workbench.studies.feasibility.demand import Mission
from workbench.studies.feasibility.design import Design
from workbench.studies.feasibility.inputs import PRESETS, Inputs
from workbench.studies.feasibility.ranking import rank
from workbench.studies.feasibility.result import Result
from workbench.studies.spacecraft.checks import check_flight

_short = partial(readable, digits=3)


_USED = {
    "energy": "bus and thruster need {} of the array's mean output",
    "thrust": "the drag at the bottom of the band reaches {} of the thrust",
    "battery": "the flight needs {} of the battery",
    "tank": "it burns {} of the propellant that is carried",
    "rated life": "the thruster runs for {} of its rated life",
    "firings": "the thruster makes {} of its rated firings",
    "jet power": "the jet power, T·Isp·g₀/2, would be {} of the electric power",
}
_NONE = {"battery": "it needs a battery, and has none", "tank": "it carries no propellant"}


def run(inputs: Inputs, progress: Progress) -> Result:
    activity = conditions.activity(inputs, progress.check)
    mission, propulsion, design_km = Mission(inputs, activity), inputs.propulsion, np.array([inputs.altitude_km])
    demand, controller = mission.at_design, Controller(mission)
    design = Design(mission, controller)
    fractions = design.fractions(demand)
    used = {name: (fraction.item(), mission.limit(name)) for name, fraction in fractions.items()}
    within_limits = mission.load(fractions).item() <= 1
    binding = "jet power" if "jet power" in used else mission.binding(fractions)
    options, lowest_km = maps.options(design)
    longest_years = mission.longest_life_years(design.fractions)

    propellant_kg = design.flight.propellant_kg
    carried = propellant_kg < inputs.mass_kg
    decay_years = activity.climate.decay_years(design_km, activity.start_years, mission.drag_area_m2 / inputs.mass_kg)
    along = mission.demand(maps.ALTITUDES_KM)
    curves, disposal_years = maps.curves(mission, along, inputs.mass_kg - propellant_kg if carried else inputs.mass_kg)
    progress.check()

    thrusters, notes = candidates(inputs.mass_kg, inputs.thruster_table, inputs, _own_thrusters(inputs))
    ranking = rank(design, controller, thrusters)
    fitting = {key: option.mass_fraction for key, option in options.items() if option.feasible}

    findings, flown = cautions(mission, disposal_years), Findings()
    check_flight(mission.craft, [design.flight], flown)
    verdict = _verdict(within_limits, binding, *used[binding], lowest_km, longest_years)
    if within_limits and disposal_years > 5:
        verdict = verdict.replace("Feasible.", f"Feasible, but re-entry takes {_short(disposal_years)} years after it.")
    unit_drag_N = drag_N(conditions.Air.of(inputs).wind_factor(design_km), design_km, mission.drag_area_m2)

    return Result(
        verdict=verdict,
        status="good" if within_limits else "bad",  # what `flown` found is told when the flight is reviewed
        not_checked=findings.not_checked,
        warnings=findings.warnings + notes,
        flown_phases=[design.flight],
        drag_mN=1e3 * demand.drag_N.item(),
        propellant_kg=propellant_kg,
        mass_fraction=used["mass"][0],
        lowest_altitude_km=lowest_km,
        longest_life_years=longest_years,
        feasible=within_limits and not flown.failures,
        binding_limit=binding,
        volume_fraction=used["volume"][0],
        power_fraction=used["power"][0],
        density_kg_m3=(demand.drag_N / unit_drag_N).item(),
        peak_drag_mN=1e3 * demand.peak_drag_N.item(),
        total_impulse_Ns=demand.impulse_Ns.item(),
        delta_v_m_s=design.flight.delta_v_m_s if carried else None,
        system_mass_kg=propulsion.mass_kg(demand.impulse_Ns).item(),
        sunlit_fraction=conditions.sunlit_fraction(inputs, design_km).item(),
        launch_year=activity.launch_year,
        decay_days=365 * decay_years.item(),
        disposal_years=disposal_years,
        meets_5_year_rule=disposal_years <= 5,
        meets_25_year_rule=disposal_years <= 25,
        orbit=benefits(inputs, inputs.altitude_km, inputs.inclination_deg, used["mass"][0], maps.ALTITUDES_KM),
        relay=design.relay,
        lightest_technology=min(fitting, key=fitting.__getitem__, default=None),
        technologies=options,
        best_thruster=ranking[0].name if ranking and ranking[0].feasible else None,
        ranking=ranking,
        used=used,
        maps=maps.maps(design, along),
        curves=curves,
    )


def _own_thrusters(inputs: Inputs) -> list[Referenced]:
    """The one to be ranked too, and the spacecraft's unless the ranking lists it anyway."""
    carried = dict(inputs.spacecraft.inputs)["thruster"] if inputs.spacecraft else None
    if carried is not None and carried.kind.name == "catalogue" and carried.inputs.plain() == _listed(carried):
        carried = None
    return [each for each in dict.fromkeys([inputs.thruster, carried]) if each is not None]


def _listed(thruster: Referenced) -> dict[str, object]:
    return thruster.kind.inputs.parse({"entry": dict(thruster.inputs)["entry"]}).plain()


def _verdict(
    feasible: bool, binding: str, fraction: float, limit: float, lowest_km: float | None, longest_years: float | None
) -> str:
    share = f"{_short(100 * fraction)} %"
    if binding in _NONE and fraction > 1e5:
        state = _NONE[binding]
    elif binding in _USED:
        state = _USED[binding].format(share)
    else:
        state = f"propulsion takes {share} of the {binding} (limit {_short(100 * limit)} %)"
    if feasible:
        return f"Feasible. Tightest: {state}."
    cures = [] if lowest_km is None else [f"from {math.ceil(lowest_km)} km up"]
    if longest_years is not None and longest_years >= 0.01:
        cures.append(f"for up to {math.floor(100 * longest_years) / 100:g} years")
    cure = f"It fits {', or '.join(cures)}." if cures else "No altitude cures that."
    return f"Not feasible: {state}. {cure}"


KIND = Kind(
    name="feasibility",
    title="Low-orbit feasibility",
    family="Feasibility",
    summary="Can this satellite hold a low Earth orbit against drag for its life, and with which thruster?",
    run=run,
    presets=PRESETS,
    sources=(
        citations.LEOMANNI,
        citations.MSIS,
        "Space weather from CelesTrak (T. S. Kelso)",
    ),
)
