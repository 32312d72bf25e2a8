"""A Hall thruster driven by anode voltage and flow, with permanent magnets or with coils."""

import math
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.formats.units import factor
from workbench.physics.constants import G0_M_S2
from workbench.physics.thrusters import hall
from workbench.physics.thrusters.gases import GASES, utilisation_from_xenon
from workbench.studies.core import BaseInputs, Findings, Kind, Part, Progress, choice, citations, flag, number, output
from workbench.studies.thrusters.performance import GAS_OPTIONS, ModelResult, ThrustCurve, performance, throttle_steps

_MAGNETS = {"permanent": "Permanent magnets", "coils": "Coils"}
_THROTTLES = {"flow": "Flow, at constant voltage", "voltage": "Voltage, at constant flow"}
_TORR_PA = factor("Torr", "Pa")


class Inputs(BaseInputs):
    propellant: str = choice("xenon", "Propellant", GAS_OPTIONS, "A lighter gas gives more Isp and less thrust.")
    anode_voltage_V: float = number(300, "Anode voltage", "V", 10, 1e4, "Over the cathode.", slider=(100, 800))
    anode_flow_mg_s: float = number(
        5, "Anode flow", "mg/s", 1e-3, 1000, "Without the cathode's.", slider=(0.2, 20), log=True
    )
    size_losses: bool = flag(
        False, "Losses depend on size",
        "The mass and current efficiencies are then those at 5 mg/s, and fall with the flow. Off, they are constant.",
        if_default="show",
    )  # fmt: skip
    magnets: str = choice("permanent", "Magnets", _MAGNETS, "Permanent magnets draw no power.")
    coil_power_W: float = number(
        50, "Coil power", "W", 0, 1e5, "What coils draw, or would draw in place of magnets.", slider=(0, 200)
    )
    voltage_loss_V: float = number(
        50, "Voltage loss", "V", 0, 1000, "The voltage that does not accelerate. It sets the voltage efficiency.",
        slider=(0, 120), group="Efficiencies",
    )  # fmt: skip
    current_efficiency: float = number(
        0.77, "Current efficiency", "", 0.01, 1, "Beam current over discharge current.", group="Efficiencies"
    )
    mass_efficiency: float = number(
        0.92, "Mass efficiency", "", 0.01, 1, "The share of the anode flow that is ionised.", group="Efficiencies"
    )
    divergence_efficiency: float = number(
        0.8, "Divergence efficiency", "", 0.01, 1, "The squared mean cosine of the beam.", group="Efficiencies"
    )
    double_ion_share: float = number(
        0,
        "Double ions",
        "",
        0,
        0.6,
        "Their share of the beam current. They are faster, and draw more current.",
        group="Efficiencies",
    )
    ion_cost_eV: float = number(
        0,
        "Ion cost",
        "eV",
        0,
        500,
        "What electrons spend on each ion. The current efficiency is then that at 300 V.",
        slider=(0, 150),
        group="Efficiencies",
    )
    scale_from_xenon: bool = flag(
        True, "Scale from xenon", "Off, the mass efficiency counts as measured on this propellant.",
        when={"propellant": ["iodine", "krypton", "argon"]}, group="Efficiencies",
    )  # fmt: skip
    cathode_flow_ratio: float = number(
        0.07, "Cathode flow ratio", "", 0, 2, "Over the anode flow.", slider=(0, 0.3), group="Cathode"
    )
    coupling_gain_V: float = number(
        0, "Coupling gain", "V", 0, 100,
        "How much the voltage loss falls when the cathode flow doubles. The loss is then that at a ratio of 0.07.",
        slider=(0, 30), group="Cathode",
    )  # fmt: skip
    cathode_power_W: float = number(
        0, "Cathode power", "W", 0, 1e4, "Of keeper and heater, while firing.", slider=(0, 50), group="Cathode"
    )
    background_pressure_Torr: float = number(
        0,
        "Background pressure",
        "Torr",
        0,
        0.01,
        "In a test chamber; 0 in space.",
        slider=(0, 1e-4),
        group="Test stand",
    )
    ingestion_area_cm2: float = number(
        100, "Ingestion area", "cm²", 0, 1e5, "Chamber gas that crosses it joins the anode flow.",
        slider=(0, 1000), group="Test stand",
    )  # fmt: skip
    throttle: str = choice("flow", "Throttled by", _THROTTLES, "What falls along the curve.", group="Throttling")
    min_throttle: float = number(
        0.4, "Lowest setting", "", 0.01, 1, "As a share of the design's, where the curve ends.", group="Throttling"
    )

    @property
    def loss_V(self) -> float:
        """A cathode with more gas needs less voltage to send its electrons into the plume."""
        doublings = math.log2(max(self.cathode_flow_ratio, 0.01) / 0.07)
        return max(self.voltage_loss_V - self.coupling_gain_V * doublings, 0)

    def check(self) -> None:
        if self.anode_voltage_V < self.loss_V + 1:
            problem = f"No voltage is left to accelerate. Allowed: {self.loss_V + 1:g} V or more."
            raise InputError(problem, key="anode_voltage_V")


class EfficiencyLines(Part):
    """Moraes's Figs. 2 and 3, by thrust efficiency in per cent."""

    power_W: np.ndarray
    thrust_mN: dict[int, np.ndarray]  # at the design's flow
    flow_mg_s: dict[int, np.ndarray]  # for the design's thrust


class Result(ModelResult):
    TECHNOLOGY = "hall"
    discharge_current_A: float = output("Discharge current", "A", headline=True)
    discharge_power_W: float = output("Discharge power", "W")
    beam_current_A: float = output("Beam current", "A")
    voltage_efficiency: float = output("Voltage efficiency", "%")
    anode_efficiency: float = output("Anode efficiency", "%", "On anode flow and discharge power.", headline=True)
    anode_isp_s: float = output("Anode Isp", "s", "On the anode flow.")
    magnet_gain: float = output("Gain from permanent magnets", "%", "In thrust efficiency, over coils.")
    by_magnets: dict[str, tuple[np.ndarray, np.ndarray]]  # power in W and thrust efficiency, along the curve
    lines: EfficiencyLines


def _ingested_kg_s(inputs: Inputs) -> float:
    pressure_Pa = inputs.background_pressure_Torr * _TORR_PA
    return hall.ingested_kg_s(pressure_Pa, inputs.ingestion_area_cm2 * 1e-4, GASES[inputs.propellant])


def _efficiencies(inputs: Inputs, voltage_V: Any, anode_kg_s: Any) -> tuple[Any, Any]:
    """Of mass and of current."""
    gas, mass, current = GASES[inputs.propellant], inputs.mass_efficiency, inputs.current_efficiency
    mass = utilisation_from_xenon(mass, gas) if inputs.scale_from_xenon else mass
    if inputs.size_losses:
        mass, current = hall.at_size(mass, anode_kg_s, gas), hall.at_size(current, anode_kg_s, gas)
    return mass, hall.at_voltage(current, voltage_V, inputs.ion_cost_eV) if inputs.ion_cost_eV else current


def _outputs(inputs: Inputs, voltage_V: Any, anode_kg_s: Any) -> dict[str, Any]:
    mass, current = _efficiencies(inputs, voltage_V, anode_kg_s)
    discharge = hall.Discharge(
        gas=GASES[inputs.propellant],
        voltage_V=voltage_V,
        flow_kg_s=anode_kg_s + _ingested_kg_s(inputs),
        voltage_loss_V=inputs.loss_V,
        mass_efficiency=mass,
        current_efficiency=current,
        divergence_efficiency=inputs.divergence_efficiency,
        double_share=inputs.double_ion_share,
    )
    thrust_N, flow_kg_s = discharge.thrust_N, anode_kg_s * (1 + inputs.cathode_flow_ratio)
    power_W = discharge.power_W + inputs.cathode_power_W + (inputs.coil_power_W if inputs.magnets == "coils" else 0)
    return {
        "thrust_mN": thrust_N * 1e3,
        "isp_s": thrust_N / (flow_kg_s * G0_M_S2),
        "power_W": power_W,
        "flow_mg_s": flow_kg_s * 1e6,
        "thrust_efficiency": thrust_N**2 / (2 * flow_kg_s * power_W),
        "discharge_current_A": discharge.current_A,
        "discharge_power_W": discharge.power_W,
        "beam_current_A": discharge.beam_A,
        "voltage_efficiency": discharge.voltage_efficiency,
        "anode_efficiency": thrust_N**2 / (2 * anode_kg_s * discharge.power_W),
        "anode_isp_s": thrust_N / (anode_kg_s * G0_M_S2),
    }


def operating_point(inputs: Inputs, memory: dict[str, Any]) -> dict[str, Any]:
    return _outputs(inputs, inputs.anode_voltage_V, inputs.anode_flow_mg_s * 1e-6)


def _throttled(inputs: Inputs) -> dict[str, np.ndarray]:
    voltage_V, flow_kg_s = inputs.anode_voltage_V, inputs.anode_flow_mg_s * 1e-6
    if inputs.throttle == "flow":
        share = throttle_steps(inputs.min_throttle)
        return _outputs(inputs, np.full_like(share, voltage_V), share * flow_kg_s)
    share = throttle_steps(max(inputs.min_throttle, 1.5 * inputs.loss_V / voltage_V))
    return _outputs(inputs, share * voltage_V, np.full_like(share, flow_kg_s))


def _lines(point: dict[str, Any]) -> EfficiencyLines:
    power_W, percents = np.linspace(0.4, 1.6, 49) * point["power_W"], (30, 40, 50, 60, 70)
    thrust_N, flow_kg_s = point["thrust_mN"] * 1e-3, point["flow_mg_s"] * 1e-6
    return EfficiencyLines(
        power_W=power_W,
        thrust_mN={each: 1e3 * hall.thrust_at_flow_N(power_W, each / 100, flow_kg_s) for each in percents},
        flow_mg_s={each: 1e6 * hall.flow_for_thrust_kg_s(power_W, each / 100, thrust_N) for each in percents},
    )


def _breakdown(inputs: Inputs, point: dict[str, Any]) -> dict[str, Any]:
    discharge_W = point["discharge_power_W"]
    mass, current = _efficiencies(inputs, inputs.anode_voltage_V, inputs.anode_flow_mg_s * 1e-6)
    ions_W = discharge_W * current
    beam_W = ions_W * point["voltage_efficiency"]
    others_W = {"Coils": inputs.coil_power_W * (inputs.magnets == "coils"), "Cathode": inputs.cathode_power_W}
    charge, axial_W = hall.charge_efficiency(inputs.double_ion_share), beam_W * inputs.divergence_efficiency
    others_W["Spread of speeds"] = axial_W * (1 - charge)
    parts_W = {
        "Axial beam": axial_W * charge,
        "Divergence": beam_W * (1 - inputs.divergence_efficiency),
        "Voltage loss": ions_W - beam_W,
        "Electron current": discharge_W - ions_W,
    }
    factors = {
        "Voltage": point["voltage_efficiency"],
        "Current": current,
        "Mass": mass * (1 + _ingested_kg_s(inputs) / (inputs.anode_flow_mg_s * 1e-6)),
        "Divergence": inputs.divergence_efficiency,
        "Cathode flow": 1 / (1 + inputs.cathode_flow_ratio),
        "Coils, cathode": discharge_W / point["power_W"],
    } | ({"Double ions": charge} if inputs.double_ion_share else {})
    return {"power_parts_W": parts_W | {name: W for name, W in others_W.items() if W}, "efficiency_parts": factors}


def _findings(inputs: Inputs, point: dict[str, Any]) -> Findings:
    found = Findings()
    if not 150 <= inputs.anode_voltage_V <= 800:
        why = "Hall thrusters run at about 150 to 800 V. Outside that, constant efficiencies are a poor guide."
        found.unchecked("anode voltage outside the model's range", why)
    if point["discharge_power_W"] < 400 and point["anode_efficiency"] > 0.45:
        cure = "Lower the efficiencies" if inputs.size_losses else "Turn size_losses on, lower the efficiencies"
        found.warnings.append(f"An anode efficiency over 45 % is optimistic below 400 W. {cure}, or fit them.")
    if inputs.double_ion_share > 0.3:
        found.warnings.append(
            "So many double ions are unusual. A fit may use them in place of a higher mass efficiency."
        )
    if inputs.propellant != "xenon" and inputs.scale_from_xenon:
        why = f"The mass efficiency for {inputs.propellant} is estimated from that for xenon, not measured."
        found.unchecked(f"efficiency on {inputs.propellant}", why)
    if _ingested_kg_s(inputs) > 0.1 * inputs.anode_flow_mg_s * 1e-6:
        why = "Chamber gas adds over 10 % to the anode flow, so these figures overstate those in space."
        found.unchecked("thrust in vacuum", why)
    return found


def run(inputs: Inputs, progress: Progress) -> Result:
    point, along = operating_point(inputs, {}), _throttled(inputs)
    magnets = {label: _throttled(inputs.changed(magnets=name)) for name, label in _MAGNETS.items()}
    return Result(
        **point,
        **_breakdown(inputs, point),
        magnet_gain=inputs.coil_power_W / (point["discharge_power_W"] + inputs.cathode_power_W),
        curve=ThrustCurve(**{key: along[key] for key in ThrustCurve.model_fields}),
        by_magnets={label: (each["power_W"], each["thrust_efficiency"]) for label, each in magnets.items()},
        lines=_lines(point),
        **_findings(inputs, point).as_fields(performance(point)),
    )


_RESET = Inputs.preset()
_SCALED = _RESET | {"size_losses": True}
KIND = Kind(
    name="hall",
    title="Hall thruster",
    family="Thruster",
    summary="What thrust and Isp do an anode voltage and flow give, and what do permanent magnets save?",
    run=run,
    starts_with={"size_losses": True},
    presets={
        "100 mN, permanent magnets": _SCALED | {"anode_flow_mg_s": 6.3},
        "100 mN, coils": _SCALED | {"anode_flow_mg_s": 6.3, "magnets": "coils"},
        "100 W class": _SCALED | {"anode_voltage_V": 200, "anode_flow_mg_s": 0.45, "coil_power_W": 10},
        "200 W class": _RESET
        | {"anode_voltage_V": 250, "anode_flow_mg_s": 0.9, "coil_power_W": 15, "cathode_flow_ratio": 0.1}
        | {"voltage_loss_V": 45, "current_efficiency": 0.7, "mass_efficiency": 0.85, "divergence_efficiency": 0.78},
    },
    sources=(
        citations.MORAES,
        "K. Dannenmayer and S. Mazouffre, Sizing of Hall effect thrusters with input power and thrust level: an "
        "empirical approach, arXiv:0810.3994, 2008",
    ),
)
