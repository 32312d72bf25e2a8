"""A radio-frequency gridded-ion thruster, from a global model of its plasma. The defaults are Mani's thruster."""

from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.formats.table import Table
from workbench.formats.units import readable
from workbench.physics.thrusters.rf_rates import CHEMISTRIES
from workbench.studies.core import BaseInputs, Findings, Kind, Part, Progress, choice, citations, number, output
from workbench.studies.thrusters.performance import GAS_OPTIONS, ModelResult, ThrustCurve, performance

if TYPE_CHECKING:
    from workbench.physics.thrusters.rf_plasma import Design, Plasma
    from workbench.physics.thrusters.rf_solver import Held

_WALLS = {"mani": "Mani: no loss in the holes", "chabert": "Chabert: 7 Te everywhere"}


class Inputs(BaseInputs):
    propellant: str = choice("iodine", "Propellant", GAS_OPTIONS, "Iodine has six species, a noble gas three.")
    power_W: float = number(67, "Power", "W", 0.01, 1e6, "The total of beam, coil and neutraliser.", slider=(5, 150))
    flow_mg_s: float = number(
        0.048, "Mass flow", "mg/s", 1e-4, 100, "With the neutraliser's share.", slider=(0.01, 1), log=True
    )
    beam_voltage_V: float = number(
        2000, "Beam voltage", "V", 10, 5e4, "What the ions fall through.", slider=(500, 3000)
    )
    radius_mm: float = number(12.5, "Chamber radius", "mm", 1, 500, "Also that of the grids.", slider=(5, 60))
    length_mm: float = number(22, "Chamber length", "mm", 1, 1000, "From back wall to grid.", slider=(8, 120))
    ion_transparency: float = number(
        0.6, "Ion transparency", "", 0.01, 1, "The share of arriving ions that the grids pass.", group="Grids"
    )
    gas_transparency: float = number(
        0.3, "Gas transparency", "", 0.005, 1, "The share of arriving neutrals that leak out.", group="Grids"
    )
    grid_gap_mm: float = number(
        1, "Grid gap", "mm", 0.01, 50, "It sets the space-charge limit only.", slider=(0.2, 3), group="Grids"
    )
    coil_turns: float = number(5, "Coil turns", "", 0.5, 200, "Around the chamber.", slider=(2, 15), group="Coil")
    coil_resistance_ohm: float = number(
        0.7, "Coil resistance", "Ω", 0, 1000, "At the driving frequency.", slider=(0.05, 3), group="Coil"
    )
    frequency_MHz: float = number(13.6, "Frequency", "MHz", 0.1, 200, "Of the coil.", slider=(1, 30), group="Coil")
    rf_power_W: float | None = number(
        None, "RF power", "W", 0.01, 1e6, "If given, it sets the point in place of the total power.", group="Coil"
    )
    neutraliser_fraction: float = number(
        0.1,
        "Neutraliser flow share",
        "",
        0,
        0.9,
        "The flow that bypasses the chamber.",
        slider=(0, 0.3),
        group="Tuning",
    )
    wall_temperature_K: float = number(
        293, "Wall temperature", "K", 100, 2000, "Hot gas leaks faster.", slider=(250, 700), group="Tuning"
    )
    wall_recombination: float = number(
        0.02, "Wall recombination", "", 0, 0.9, "The chance that an iodine atom pairs up at a wall.",
        slider=(0, 0.2), group="Tuning", when={"propellant": ["iodine"]},
    )  # fmt: skip
    ionisation_factor: float = number(
        1, "Ionisation factor", "", 0.1, 10, "Scales all ionisation rates.", slider=(0.5, 2), group="Tuning"
    )
    thrust_factor: float = number(
        1, "Thrust factor", "", 0.1, 1, "For divergence and double ions.", slider=(0.7, 1), group="Tuning"
    )
    overhead_W: float = number(
        0, "Electronics power", "W", 0, 1e5, "A fixed draw, counted in the power.", slider=(0, 30), group="Tuning"
    )
    wall_model: str = choice("mani", "Wall model", _WALLS, "How energy and heat reach the walls.", group="Tuning")


class PlasmaCurve(Part):
    """At the powers of the throttle curve."""

    densities_m3: dict[str, np.ndarray]
    electron_eV: np.ndarray
    gas_K: np.ndarray
    beam_mA: np.ndarray
    efficiencies: dict[str, np.ndarray]


class Result(ModelResult):
    TECHNOLOGY = "gridded-ion"
    state: str = output("State", help="'burning', 'no discharge' or 'outside the model'.")
    beam_current_mA: float | None = output("Beam current", "mA", headline=True)
    electron_temperature_eV: float | None = output("Electron temperature", "eV", headline=True)
    gas_temperature_K: float | None = output("Gas temperature", "K")
    electron_density_m3: float | None = output("Electron density", "m⁻³")
    rf_power_W: float | None = output("RF power", "W")
    coil_current_A: float | None = output("Coil current", "A", "The amplitude.")
    mass_utilisation: float | None = output("Mass utilisation", "%", "The share of the whole flow that is beam.")
    power_efficiency: float | None = output("Power efficiency", "%", "The exhaust's kinetic power over the total.")
    ions_per_particle: float | None = output(
        "Ions per particle fed", help="The ηm of Mani et al. 2019; up to 2 for iodine."
    )
    molecular_ion_share: float | None = output("I₂⁺ share of the current", "%")
    perveance_ratio: float | None = output("Perveance ratio", help="Above 1 the grids cannot extract the beam.")
    min_power_W: float | None = output("Lowest power", "W")
    max_power_W: float | None = output("Highest power", "W")
    plasma: PlasmaCurve

    def tables(self) -> dict[str, Table]:
        columns = {
            "Power (W)": self.curve.power_W,
            "Beam current (mA)": self.plasma.beam_mA,
            "Electron temperature (eV)": self.plasma.electron_eV,
            "Gas temperature (K)": self.plasma.gas_K,
        } | {f"{name} (m⁻³)": values for name, values in self.plasma.densities_m3.items()}
        return super().tables() | {"plasma": Table.of_columns(columns)}


def design_of(inputs: Inputs) -> "Design":
    from workbench.physics.thrusters.rf_plasma import Design

    return Design(
        chemistry=CHEMISTRIES[inputs.propellant],
        flow_kg_s=inputs.flow_mg_s * 1e-6,
        radius_m=inputs.radius_mm * 1e-3,
        length_m=inputs.length_mm * 1e-3,
        beam_voltage_V=inputs.beam_voltage_V,
        ion_transparency=inputs.ion_transparency,
        gas_transparency=inputs.gas_transparency,
        grid_gap_m=inputs.grid_gap_mm * 1e-3,
        turns=inputs.coil_turns,
        coil_ohm=inputs.coil_resistance_ohm,
        frequency_Hz=inputs.frequency_MHz * 1e6,
        neutraliser_fraction=inputs.neutraliser_fraction,
        wall_K=inputs.wall_temperature_K,
        wall_recombination=inputs.wall_recombination,
        ionisation_factor=inputs.ionisation_factor,
        thrust_factor=inputs.thrust_factor,
        overhead_W=inputs.overhead_W,
        chabert_walls=inputs.wall_model == "chabert",
    )


def _held(inputs: Inputs) -> tuple["Held", float]:
    return ("power_W", inputs.power_W) if inputs.rf_power_W is None else ("rf_W", inputs.rf_power_W)


def _outputs(plasma: "Plasma") -> dict[str, Any]:
    design, thrust_N, power_W = plasma.design, plasma.thrust_N, plasma.power_W
    ions_kg_s = (plasma.flux1 + plasma.flux2) * plasma.open_m2 * plasma.mass_kg
    return {
        "thrust_mN": thrust_N * 1e3,
        "isp_s": plasma.isp_s,
        "power_W": power_W,
        "flow_mg_s": np.full_like(power_W, design.flow_kg_s * 1e6),
        "thrust_efficiency": thrust_N**2 / (2 * design.flow_kg_s * power_W),
        "beam_current_mA": plasma.beam_A * 1e3,
        "electron_temperature_eV": plasma.te_eV,
        "gas_temperature_K": plasma.gas_K,
        "electron_density_m3": plasma.ne,
        "rf_power_W": plasma.rf_W,
        "coil_current_A": plasma.coil_A,
        "mass_utilisation": plasma.beam_kg_s / design.flow_kg_s,
        "power_efficiency": plasma.exhaust_W / power_W,
        "ions_per_particle": ions_kg_s * design.chemistry.gas.atoms / design.flow_kg_s,
        "molecular_ion_share": plasma.flux2 / (plasma.flux1 + plasma.flux2),
        "perveance_ratio": plasma.perveance_ratio,
    }


def operating_point(inputs: Inputs, memory: dict[str, Any]) -> dict[str, Any]:
    """Starts from the state that the last call left in `memory`, which is ten times quicker than a whole curve."""
    from workbench.physics.thrusters import rf_solver

    design = design_of(inputs)
    plasma = rf_solver.state_near(design, memory["logs"], *_held(inputs)) if "logs" in memory else None
    rounded = [f"{value:.3g}" if isinstance(value, float) else value for _, value in inputs]
    if plasma is None and rounded != memory.get("dark"):  # the nudges of a derivative need no curve each
        plasma = rf_solver.state_at(rf_solver.steady_states(design, points=40), *_held(inputs))
    if plasma is None:
        memory["dark"] = rounded
        return {}
    memory["logs"] = plasma.logs
    return {key: float(value) for key, value in _outputs(plasma).items()} | {"edge": rf_solver.nearness_to_edge(plasma)}


def _plasma_curve(line: "Plasma", along: dict[str, Any]) -> PlasmaCurve:
    densities = {"Electrons and ions": line.ne, "Atoms": line.n1}
    if line.design.chemistry.molecular:
        densities = {"e⁻": line.ne, "I": line.n1, "I₂": line.n2, "I⁺": line.p1, "I₂⁺": line.p2, "I⁻": line.nm}
    efficiencies = {"Mass": "mass_utilisation", "Power": "power_efficiency", "Thrust": "thrust_efficiency"}
    return PlasmaCurve(
        densities_m3=densities,
        electron_eV=line.te_eV,
        gas_K=line.gas_K,
        beam_mA=along["beam_current_mA"],
        efficiencies={name: along[key] for name, key in efficiencies.items()},
    )


def _burning(inputs: Inputs, plasma: "Plasma") -> dict[str, Any]:
    point = {key: float(value) for key, value in _outputs(plasma).items()}
    parts_W = {
        "Beam": plasma.exhaust_W,
        "Coil": plasma.rf_W - plasma.absorbed_W,
        "Walls": plasma.walls_W,
        "Collisions": plasma.collisions_W,
        "Neutraliser": plasma.cathode_W,
    } | ({"Electronics": np.array(inputs.overhead_W)} if inputs.overhead_W else {})
    factors = {"Mass": point["mass_utilisation"], "Power": point["power_efficiency"]}
    factors["Beam mix"] = point["thrust_efficiency"] / (factors["Mass"] * factors["Power"])
    findings, (coolest_eV, hottest_eV) = Findings(), plasma.design.chemistry.fitted_eV
    if not coolest_eV <= plasma.te_eV <= hottest_eV:
        findings.unchecked(
            "reaction rates at this electron temperature",
            f"The electron temperature of {point['electron_temperature_eV']:.1f} eV is outside the "
            f"{coolest_eV:g} to {hottest_eV:g} eV for which the {inputs.propellant} rates were fitted.",
        )
    if point["perveance_ratio"] > 1:
        excess = f"beam is {readable(point['perveance_ratio'], 3)} times the grids' space-charge limit"
        findings.fail(f"the {excess}")
        findings.warnings.append(f"The {excess}, so they cannot extract it. Raise the beam voltage or narrow the gap.")
    return point | {
        "state": "burning",
        "power_parts_W": {name: float(part) for name, part in parts_W.items()},
        "efficiency_parts": factors,
        **findings.as_fields(performance(point)),
    }


def _dark(inputs: Inputs, states: "Plasma") -> tuple[str, str]:
    """The state and the verdict where there is no operating point."""
    from workbench.physics.thrusters.rf_solver import throttle_line

    held, power_W = _held(inputs)
    powers_W, unit = getattr(throttle_line(states, held), held), "W" if held == "power_W" else "W of RF power"
    if not powers_W.size:
        state, why = "no discharge", "the model has no steady state for this flow in this chamber"
    elif power_W < powers_W[-1]:
        state, why = "no discharge", f"this design needs at least {readable(powers_W[0], 3)} {unit}"
    else:
        state, why = "outside the model", f"the gas is used up above {readable(powers_W[-1], 3)} {unit}"
    return state, f"{state.capitalize()}: {why}."


@lru_cache(maxsize=4)
def _states(inputs: Inputs) -> "Plasma":
    """Kept, since the power only picks a point of the curve."""
    from workbench.physics.thrusters import rf_solver

    return rf_solver.steady_states(design_of(inputs))


def run(inputs: Inputs, progress: Progress) -> Result:
    from workbench.physics.thrusters import rf_solver

    states = _states(inputs.model_copy(update={"power_W": 0.0, "rf_power_W": None}))
    progress.check()
    plasma, line = rf_solver.state_at(states, *_held(inputs)), rf_solver.throttle_line(states)
    along = _outputs(line)
    ends_W = along["power_W"][[0, -1]].tolist() if along["power_W"].size else [None, None]
    curves: dict[str, Any] = {
        "min_power_W": ends_W[0],
        "max_power_W": ends_W[1],
        "curve": ThrustCurve(**{key: along[key] for key in ThrustCurve.model_fields}),
        "plasma": _plasma_curve(line, along),
    }
    if plasma is None:
        state, verdict = _dark(inputs, states)
        return Result.without_point(verdict, state=state, **curves)
    return Result(**_burning(inputs, plasma), **curves)


_RESET = Inputs.preset()
KIND = Kind(
    name="rf-ion",
    title="RF ion thruster",
    family="Thruster",
    summary="What thrust and Isp does a gridded-ion chamber give for its power and flow, and what is its plasma like?",
    run=run,
    presets={
        "Mani, full power": _RESET,
        "Mani, at Mars": _RESET | {"power_W": 30.4},
        "Mani, on xenon": _RESET | {"propellant": "xenon"},
        "12 cm chamber, iodine": _RESET
        | {"power_W": 800, "flow_mg_s": 1, "beam_voltage_V": 1500, "radius_mm": 60, "length_mm": 100}
        | {"ion_transparency": 0.7, "coil_resistance_ohm": 2},
    },
    sources=(
        citations.MANI,
        "Reaction rates second-hand from KHolste/global_plasma_model, luihabl/gitgm and UM-PEPL/HallThruster.jl",
    ),
)
