"""Computes a mission's budget."""

import math
from collections.abc import Sequence
from typing import Any

from workbench.formats.units import readable
from workbench.physics.budget import fleet
from workbench.physics.budget.chain import MassModel
from workbench.physics.constants import YEAR_DAYS
from workbench.studies.core import Findings, Kind, Progress, citations
from workbench.studies.mission import checks, phases
from workbench.studies.mission.flight_checks import check_stages, flown_phase
from workbench.studies.mission.inputs import Inputs
from workbench.studies.mission.result import Leg, Result
from workbench.studies.mission.rows import SUBSYSTEMS
from workbench.studies.mission.stages import Stage, stages_of

_MOST_ROUNDS = 6


def _craft(inputs: Inputs, stages: Sequence[Stage]) -> MassModel:
    more = 1 + inputs.system_margin_percent / 100
    return MassModel(
        steps=[stage.step for stage in stages],
        hardware_kg=more * sum(item.total_kg for item in inputs.items),
        tank_fraction=more * inputs.tank_fraction,
        margin=inputs.propellant_margin_percent / 100,
        load_step_kg=inputs.load_step_kg,
    )


def _sized(inputs: Inputs, craft: MassModel) -> tuple[float, float, bool]:
    """The start mass and the load, and whether a start mass was found. If not, it is that of the hardware."""
    if inputs.sizing == "as-stated":
        return inputs.start_mass_kg, inputs.loaded_kg, True
    if inputs.sizing == "fill":
        return inputs.start_mass_kg, craft.filling_load_kg(inputs.start_mass_kg), True
    if inputs.sizing == "given-load":
        start_kg = craft.start_with_kg(inputs.loaded_kg)
        return start_kg or craft.hardware_kg, inputs.loaded_kg, start_kg is not None
    if inputs.sizing == "propellant":
        return inputs.start_mass_kg, craft.sized_load_kg(inputs.start_mass_kg), True
    start_kg = craft.sized_start_kg()
    return start_kg or craft.hardware_kg, craft.sized_load_kg(start_kg or craft.hardware_kg), start_kg is not None


def _masses(inputs: Inputs, craft: MassModel, start_kg: float, loaded_kg: float) -> dict[str, Any]:
    items_kg = {key: sum(item.total_kg for item in inputs.items if item.subsystem == key) for key in SUBSYSTEMS}
    tank_kg, chemical_kg = inputs.tank_fraction * loaded_kg, craft.needed_kg(start_kg, "chemical")
    dry_kg = craft.hardware_kg + craft.tank_fraction * loaded_kg
    spare_kg = start_kg - dry_kg - loaded_kg - chemical_kg
    spare_kg = spare_kg if abs(spare_kg) > 1e-10 * start_kg else 0.0
    if inputs.has_spacecraft and not inputs.items and spare_kg > 0:  # what is not propellant is the spacecraft
        items_kg["electric"] = min(inputs.craft().value("thruster.dry_mass_kg") or 0.0, spare_kg)
        items_kg["bus"], dry_kg, spare_kg = spare_kg - items_kg["electric"], dry_kg + spare_kg, 0.0
    tank_cm3 = 1e6 * loaded_kg / inputs.propellant_density_kg_m3 * (1 + inputs.ullage_percent / 100)
    electric_kg = items_kg["electric"] + tank_kg + loaded_kg
    volumes_U = [(item.subsystem, item.count * item.volume_U) for item in inputs.items] + [("electric", tank_cm3 / 1e3)]
    parts_kg = {SUBSYSTEMS[key]: mass_kg for key, mass_kg in items_kg.items()} | {
        "Tank": tank_kg,
        "System margin": (sum(items_kg.values()) + tank_kg) * inputs.system_margin_percent / 100,
        "Propellant": loaded_kg,
        "Chemical propellant": chemical_kg,
        "Spare": spare_kg,
    }
    return {
        "start_mass_kg": start_kg,
        "loaded_kg": loaded_kg,
        "needed_kg": craft.needed_kg(start_kg, "electric"),
        "chemical_loaded_kg": chemical_kg,
        "dry_mass_kg": dry_kg,
        "spare_mass_kg": spare_kg,
        "tank_mass_kg": tank_kg,
        "tank_volume_cm3": tank_cm3,
        "tank_height_cm": tank_cm3 / inputs.tank_base_cm2,
        "electric_system_kg": electric_kg,
        "propulsion_kg": electric_kg + items_kg["chemical"] + chemical_kg,
        "electric_volume_U": sum(volume for subsystem, volume in volumes_U if subsystem == "electric"),
        "volume_U": sum(volume for _, volume in volumes_U),
        "mass_parts_kg": {name: mass_kg for name, mass_kg in parts_kg.items() if mass_kg},
    }


def _totals(inputs: Inputs, legs: Sequence[Leg], start_kg: float) -> dict[str, Any]:
    electric = [leg for leg in legs if leg.engine == "electric"]
    days, hours = sum(leg.days for leg in legs), sum(leg.thrust_hours for leg in electric)
    speeds = [leg.delta_v_km_s for leg in legs if leg.delta_v_km_s is not None]
    impulse_Ns = sum(leg.impulse_Ns for leg in electric)
    bus_W = inputs.bus_power_W * (1 + inputs.power_margin_percent / 100)
    return {
        "days": days,
        "years": days / YEAR_DAYS,
        "delta_v_km_s": sum(speeds) if len(speeds) == len(legs) else None,
        "final_mass_kg": legs[-1].final_mass_kg if legs else start_kg,
        "propellant_kg": sum(leg.propellant_kg for leg in electric),
        "thrust_hours": hours,
        "total_impulse_Ns": impulse_Ns,
        "life_used": phases.life_used(inputs, hours, impulse_Ns),
        "propulsion_power_W": max((leg.propulsion_power_W for leg in legs), default=0.0),
        "array_needed_W": max((leg.array_needed_W for leg in legs), default=bus_W),
    }


def _launch(inputs: Inputs, start_kg: float) -> dict[str, Any]:
    count, price_musd_kg = inputs.satellites + inputs.spares, inputs.launch_price_kusd_kg / 1e3
    capacity_kg = each = launches = None
    cost_musd = count * start_kg * price_musd_kg if inputs.launch == "rideshare" else None
    if inputs.launch == "dedicated":
        stage = inputs.injection_m_s, inputs.stage_isp_s, inputs.carrier_share, inputs.carrier_share_of == "before"
        capacity_kg = fleet.delivered_kg(inputs.launcher_capacity_kg, inputs.orbit_share, *stage)
        if each := math.floor(min(capacity_kg / start_kg, 1e12) + 1e-9):
            launches = math.ceil(count / each)
            cost_musd = launches * inputs.launcher_capacity_kg * price_musd_kg
    return {
        "launch_capacity_kg": capacity_kg,
        "satellites_per_launch": each,
        "launches": launches,
        "launch_cost_musd": cost_musd,
    }


def _costs(inputs: Inputs, figures: dict[str, Any]) -> dict[str, Any]:
    count = inputs.satellites + inputs.spares
    built_kusd = inputs.assembly_kusd + sum(item.count * (item.cost_kusd or 0) for item in inputs.items)
    propellant_kusd = figures["loaded_kg"] * inputs.propellant_price_usd_kg / 1e3
    fleet_musd = (fleet.series_cost(built_kusd, count, inputs.learning_percent / 100) + count * propellant_kusd) / 1e3
    parts = {
        "Satellites": fleet_musd,
        "Launch": figures["launch_cost_musd"] or 0.0,
        "Development": inputs.development_musd,
        "Operations": inputs.operations_musd_year * figures["years"],
    }
    parts["Margin"] = sum(parts.values()) * inputs.cost_margin_percent / 100
    grounded = figures["satellites_per_launch"] == 0
    return {
        "satellite_cost_kusd": built_kusd + propellant_kusd,
        "fleet_cost_musd": fleet_musd,
        "total_cost_musd": None if grounded else sum(parts.values()) or None,
        "cost_parts_musd": {name: cost for name, cost in parts.items() if cost},
    }


def _items(inputs: Inputs) -> list[tuple[str, str, int, float, float, float | None]]:
    return [
        (
            item.name, SUBSYSTEMS[item.subsystem], item.count, item.total_kg, item.count * item.volume_U,
            None if item.cost_kusd is None else item.count * item.cost_kusd,
        )
        for item in inputs.items
    ]  # fmt: skip


def _settled(inputs: Inputs, progress: Progress) -> tuple[list[Stage], Findings]:
    """The stages, with their studies flown at the masses that reach them. A sized start mass takes a few rounds."""
    start_kg = inputs.start_mass_kg if inputs.applies("start_mass_kg") else None
    for _ in range(_MOST_ROUNDS):
        stages = stages_of(inputs, start_kg, progress, findings := Findings())
        before_kg, start_kg = start_kg, _sized(inputs, _craft(inputs, stages))[0]
        if not any(stage.flown for stage in stages) or (before_kg and abs(start_kg / before_kg - 1) < 1e-4):
            break
    return stages, findings


def run(inputs: Inputs, progress: Progress) -> Result:
    stages, findings = _settled(inputs, progress)
    masses = _craft(inputs, stages)
    start_kg, loaded_kg, found = _sized(inputs, masses)
    legs = phases.fly(inputs, stages, start_kg)
    figures = _masses(inputs, masses, start_kg, loaded_kg) | _totals(inputs, legs, start_kg) | _launch(inputs, start_kg)
    lifetimes = phases.lifetimes_years(inputs, stages, start_kg, loaded_kg, figures["chemical_loaded_kg"])
    figures |= _costs(inputs, figures) | {
        "propellant_lifetime_years": lifetimes[0],
        "lifetime_years": min((years for years in lifetimes if years is not None), default=None),
    }
    requirements = [checks.judged(requirement, figures, legs) for requirement in inputs.requirements]
    closure = list(checks.checks(inputs, figures, legs))
    findings.failures += checks.failures([*closure, *requirements])
    flown = [flown_phase(stage, leg) for stage, leg in zip(stages, legs, strict=True)]
    check_stages(inputs, stages, flown, loaded_kg, findings)
    checks.note_margins([*closure, *requirements], findings)
    checks.note_gaps(inputs, stages, legs, requirements, findings)
    fields = findings.as_fields(checks.closing_verdict(figures))
    fields["verdict"] += checks.requirements_met(requirements)
    if not found:
        fields["status"], fields["verdict"] = (
            "bad",
            (
                "No start mass closes: each kilogram added needs more than a kilogram of propellant and tank. "
                f"The figures are for {readable(start_kg)} kg."
            ),
        )
    return Result(
        **figures,
        **fields,
        feasible=fields["status"] != "bad",
        phases=phases.by_row(inputs, stages, legs),
        stages=legs,
        requirements=requirements,
        checks=closure,
        items=_items(inputs),
    )


KIND = Kind(
    name="mission",
    title="Mission budget",
    family="Mission",
    summary="Do mass, propellant, power and thruster life close over the whole mission, and what does it cost?",
    run=run,
    quick=lambda inputs: all(row.study is None or row.study.quick for row in inputs.phases),
    starts_with={"phases": [], "items": []},
    presets={
        "Store iodine": {"propellant_density_kg_m3": 4940, "propellant_price_usd_kg": 400},
        "Store xenon": {"propellant_density_kg_m3": 1600, "propellant_price_usd_kg": 1140},
        "Store EMI-BF₄": {"propellant_density_kg_m3": 1271, "propellant_price_usd_kg": None},
    },
    sources=(
        citations.MANI,
        citations.WIJNEN,
    ),
)
