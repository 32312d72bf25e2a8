"""Holds each stage of a mission against the physics and against the spacecraft that flies them all."""

import math
from collections.abc import Sequence

from workbench.formats.units import readable
from workbench.studies.core import Findings, FlownPhase
from workbench.studies.mission.inputs import Inputs
from workbench.studies.mission.joins import check_joins
from workbench.studies.mission.result import Leg
from workbench.studies.mission.stages import Stage, engine_of
from workbench.studies.spacecraft.checks import (
    SIZED_SHARE,
    check_chemical,
    check_implied_isp,
    check_mass_left,
    check_power,
    check_ratings,
    check_tank,
)
from workbench.studies.spacecraft.flying import Flying
from workbench.studies.spacecraft.model import Spacecraft
from workbench.studies.thrusters.performance import ThrusterUnit, check_jet_power

_ALIKE = 0.02
_LOW_ORBIT = {"sunlit_fraction": 0.6, "shadow_h": 0.6}  # the least sunlight that an orbit about the Earth has


def flown_phase(stage: Stage, leg: Leg) -> FlownPhase:
    """A stage as the mission flies it."""
    flown, firings = stage.flown, None
    if flown is not None and flown.firings is not None and flown.days > 0:
        firings = math.ceil(flown.firings * leg.days / flown.days)
    return FlownPhase.model_validate(
        {key: getattr(leg, key) for key in ("name", "days", "start_mass_kg", "engine", "propellant_kg", "upkeep")}
        | {key: getattr(stage, key) for key in ("sunlit_fraction", "shadow_h", "sun_distance_AU")}
        | {
            "delta_v_m_s": leg.delta_v_m_s or 0.0,
            "impulse_Ns": leg.impulse_Ns,
            "thrust_hours": min(leg.thrust_hours, 24 * leg.days),
            "firings": firings,
            "longest_burn_h": flown.longest_burn_h if flown else None,
            "power_W": leg.propulsion_power_W,
            "against_drag": bool(stage.step.fixed_kg),
            "power_simulated": flown.power_simulated if flown else bool(stage.row.used("throttled")),
        }
    )


def _check_typed(inputs: Inputs, craft: Spacecraft, stage: Stage, phase: FlownPhase, findings: Findings) -> None:
    row, (thrust_N, isp_s) = stage.row, engine_of(inputs, stage.row)
    electric, named = phase.engine == "electric", inputs.named_craft
    if row.type == "propellant" and row.delta_v_m_s:
        best_isp_s = craft.thruster.best_isp_s if electric and craft.thruster and not row.isp_s else isp_s
        claim = {"delta_v_m_s": row.delta_v_m_s, "propellant_kg": row.propellant_kg}
        claimed = phase.model_copy(update=claim | {"start_mass_kg": row.for_mass_kg or phase.start_mass_kg})
        check_implied_isp(claimed, best_isp_s, findings)
    if not (electric and phase.propellant_kg):
        return
    if row.used("thrust_hours") and phase.thrust_hours:  # typed hours can ask for more thrust than there is
        thrust_N = max(thrust_N, phase.impulse_Ns / (3600 * phase.thrust_hours) / (1 + _ALIKE))
        if thrust_N > engine_of(inputs, row)[0]:
            findings.unchecked(f"the thrust that the firing time of '{phase.name}' implies")
    check_jet_power(ThrusterUnit(thrust_mN=1e3 * thrust_N, isp_s=isp_s, power_W=stage.power_W), findings)
    thruster = named.thruster if named else None
    if thruster and ((row.thrust_mN or 0) > thruster.best_thrust_mN or (row.isp_s or 0) > thruster.best_isp_s):
        findings.unchecked(f"thrust or Isp above the thruster's in '{phase.name}'")


def _check_flown(inputs: Inputs, craft: Spacecraft, stage: Stage, phase: FlownPhase, findings: Findings) -> None:
    """A flight is taken as its study flew it, so it must have been flown with this spacecraft."""
    assert stage.flown is not None and stage.row.study is not None
    if phase.propellant_kg and phase.start_mass_kg > stage.flown.start_mass_kg * (1 + _ALIKE):
        masses = f"{readable(stage.flown.start_mass_kg)} kg but starts with {readable(phase.start_mass_kg)} kg"
        why = f"'{phase.name}' was flown with {masses}. It is scaled; fly it again with that mass."
        findings.unchecked(f"'{phase.name}' at its real mass", why)
    source = stage.row.study.inputs
    if not isinstance(source, Flying):
        return
    own = source.craft()
    if phase.engine == "electric" and inputs.named_craft and inputs.named_craft.thruster and craft.thruster:
        check_implied_isp(phase, craft.thruster.best_isp_s, findings)
    paths = ["thruster.thrust_mN", "thruster.isp_s"] * (phase.engine == "electric") + ["drag_area_m2"]
    paths += ["array_power_W", "bus_power_W", "battery_Wh"] * phase.power_simulated
    pairs = [(own.value(path), craft.value(path)) for path in paths]
    if any(None not in pair and not math.isclose(*pair, rel_tol=_ALIKE) for pair in pairs):
        findings.unchecked(f"'{phase.name}' with this spacecraft", f"'{phase.name}' was flown with another spacecraft.")


def _would_fail(craft: Spacecraft, phases: Sequence[FlownPhase]) -> bool:
    check_power(craft, phases, trial := Findings())
    return bool(trial.failures)


def _check_power(craft: Spacecraft, stages: Sequence[Stage], phases: Sequence[FlownPhase], findings: Findings) -> int:
    firings = check_power(craft, phases, findings)
    for index, (stage, phase) in enumerate(zip(stages, phases, strict=True)):
        # The age that the array has at the start of the phase, as a coast that asks nothing of it.
        before = FlownPhase(days=sum(each.days for each in phases[:index]), start_mass_kg=0, power_simulated=True)
        if stage.flown is None and stage.row.is_assumed("sunlit_fraction") and not findings.failures:
            if _would_fail(craft, [before, phase.model_copy(update=_LOW_ORBIT)]):
                why = f"'{phase.name}' is taken to be always sunlit. In a low orbit its power would not do as planned."
                findings.unchecked(f"sunlight in '{phase.name}'", why)
        elif stage.flown is not None and phase.power_simulated:
            averaged = phase.model_copy(update={"power_simulated": False})
            assumed_W = craft.power.array_output_W(1, stage.flown.array_age_days)
            aged = craft.power.array_output_W(1, before.days) < (1 - _ALIKE) * assumed_W
            if aged and _would_fail(craft, [before, averaged]):
                why = f"'{phase.name}' was flown with a newer array."
                findings.unchecked(f"'{phase.name}' with the aged array", why)
    return firings


def _check_loads(inputs: Inputs, phases: Sequence[FlownPhase], loaded_kg: float, findings: Findings) -> None:
    """What the mission sizes or adds by itself must still fit the spacecraft."""
    if (named := inputs.named_craft) is None:
        return
    if named.propellant_kg is not None and loaded_kg > named.propellant_kg * (1 + 1e-6):
        findings.unchecked("more propellant than the spacecraft has")
    chemical_kg = sum(phase.propellant_kg for phase in phases if phase.engine == "chemical")
    if chemical_kg and not inputs.items and chemical_kg + loaded_kg > SIZED_SHARE * phases[0].start_mass_kg:
        why = "Propellant takes over half of the mass. Fill in the mass table to confirm that it fits."
        findings.unchecked("room for the propellant", why)
    if inputs.thrusters > 1 and inputs.spacecraft is not None and named.thruster is not None and not inputs.items:
        why = "The mission multiplies the ratings by its own count of thrusters. State the count in the spacecraft."
        findings.unchecked("more thrusters than the spacecraft has", why)


def check_stages(
    inputs: Inputs, stages: Sequence[Stage], phases: Sequence[FlownPhase], loaded_kg: float, findings: Findings
) -> None:
    """Rated hours and impulse are among the budget's own checks, so here they only have to be known."""
    if not phases:
        findings.unchecked("the flight, which has no phases yet")
        return
    craft = inputs.craft().model_copy(update={"mass_kg": phases[0].start_mass_kg})
    for stage, phase in zip(stages, phases, strict=True):
        if ignored := stage.row.ignored():
            findings.unchecked(f"{', '.join(ignored)} of '{phase.name}', which this type of phase does not use")
        (_check_flown if stage.flown else _check_typed)(inputs, craft, stage, phase, findings)
    firings = _check_power(craft, stages, phases, findings)
    if any(phase.engine == "electric" and phase.propellant_kg for phase in phases):
        check_ratings(craft.thruster, 0, 0, math.ceil(firings * inputs.life_factor / inputs.thrusters), findings)
        # A mass table shows whether the load fits, and so does a load that the spacecraft states.
        stated = bool(inputs.items) or inputs.sizing == "as-stated"
        check_tank(craft.model_copy(update={"propellant_kg": loaded_kg if stated else None}), loaded_kg, findings)
    check_mass_left(craft, phases, findings)
    check_chemical(phases, findings)
    check_joins(stages, phases, findings)
    _check_loads(inputs, phases, loaded_kg, findings)
