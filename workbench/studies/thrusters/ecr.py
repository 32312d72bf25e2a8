"""A microwave (ECR) thruster with a magnetic nozzle. The defaults are ONERA's ECRA as Wijnen et al. describe it."""

from typing import Any

import numpy as np

from workbench.formats.units import readable
from workbench.physics.constants import G0_M_S2
from workbench.physics.thrusters.ecr import Chain, resonance_field_T
from workbench.physics.thrusters.gases import GASES
from workbench.studies.core import BaseInputs, Findings, Kind, Progress, choice, citations, flag, number, output
from workbench.studies.thrusters.performance import GAS_OPTIONS, ModelResult, ThrustCurve, performance, throttle_steps

_CHAINS = {"Present": Chain(0.62, 0.38, 0.83), "Projected": Chain(0.9, 0.5, 0.83)}
_MEASURED_W, _MEASURED_J_MG = 30.0, 300.0  # the point at which the present chain was measured
_THROTTLES = {"both": "Power and flow together", "power": "Power alone"}


class Inputs(BaseInputs):
    propellant: str = choice("xenon", "Propellant", GAS_OPTIONS, "The published efficiencies are for xenon.")
    power_W: float = number(30, "Power", "W", 0.01, 1e6, "What the amplifier draws.", slider=(5, 200))
    flow_mg_s: float = number(0.1, "Mass flow", "mg/s", 1e-5, 1000, "There is no cathode.", slider=(0.02, 0.5))
    amplifier_efficiency: float = number(
        1.0,
        "Amplifier efficiency",
        "",
        0.01,
        1,
        "1 counts microwave power alone. Real ones reach 0.4, later 0.8.",
        if_default="caution",
    )
    mass_efficiency: float = number(0.62, "Mass efficiency", "", 0.01, 1, "The share of the flow that is ionised.")
    energy_efficiency: float = number(
        0.38, "Energy efficiency", "", 0.01, 1, "The share of the microwave power that the ions carry."
    )
    divergence_efficiency: float = number(
        0.83, "Divergence efficiency", "", 0.01, 1, "Thrust over that of a parallel beam. It enters squared."
    )
    frequency_GHz: float = number(
        2.45, "Frequency", "GHz", 0.01, 300, "It sets the resonance field.", slider=(0.9, 10), group="Resonance"
    )
    magnet_field_G: float | None = number(
        None, "Peak field", "G", 1, 1e6, "The magnet's, in the source. Left out, it is enough.", group="Resonance"
    )
    scale_from_xenon: bool = flag(
        True, "Scale from xenon", "Off, the efficiencies count as measured on this propellant.",
        when={"propellant": ["iodine", "krypton", "argon"]}, group="Propellant",
    )  # fmt: skip
    throttle: str = choice("both", "Throttled by", _THROTTLES, "What falls along the curve.", group="Throttling")
    min_throttle: float = number(
        0.3, "Lowest power share", "", 0.01, 1, "Where the curve starts; it ends at the design.", group="Throttling"
    )


class Result(ModelResult):
    TECHNOLOGY = "other-plasma"
    thrust_efficiency: float | None = output(
        "Overall efficiency", "%", "The jet's power over what the amplifier draws.", headline=True
    )
    resonance_field_G: float = output("Resonance field", "G", headline=True)
    microwave_power_W: float | None = output("Microwave power", "W")
    thruster_efficiency: float | None = output("Efficiency without the amplifier", "%", "On the microwave power.")
    ion_current_mA: float | None = output("Ion current", "mA")
    ion_energy_eV: float | None = output("Ion energy", "eV")
    chains: dict[str, ThrustCurve]  # the published chains with this amplifier, flow and propellant


def _for_propellant(chain: Chain, inputs: Inputs) -> Chain:
    return chain.from_xenon(GASES[inputs.propellant]) if inputs.scale_from_xenon else chain


def _chain(inputs: Inputs) -> Chain:
    return _for_propellant(
        Chain(inputs.mass_efficiency, inputs.energy_efficiency, inputs.divergence_efficiency), inputs
    )


def _resonance_G(inputs: Inputs) -> float:
    return resonance_field_T(inputs.frequency_GHz * 1e9) * 1e4


def _curve(chain: Chain, inputs: Inputs, share: np.ndarray) -> ThrustCurve:
    flow_mg_s = inputs.flow_mg_s * (share if inputs.throttle == "both" else np.ones_like(share))
    thrust_N = chain.thrust_N(share * inputs.power_W * inputs.amplifier_efficiency, flow_mg_s * 1e-6)
    isp_s = thrust_N / (flow_mg_s * 1e-6 * G0_M_S2)
    return ThrustCurve(power_W=share * inputs.power_W, thrust_mN=thrust_N * 1e3, isp_s=isp_s, flow_mg_s=flow_mg_s)


def operating_point(inputs: Inputs, memory: dict[str, Any]) -> dict[str, Any]:
    if inputs.magnet_field_G is not None and inputs.magnet_field_G < _resonance_G(inputs):
        return {}
    chain, flow_kg_s, microwave_W = (
        _chain(inputs),
        inputs.flow_mg_s * 1e-6,
        inputs.power_W * inputs.amplifier_efficiency,
    )
    thrust_N = float(chain.thrust_N(microwave_W, flow_kg_s))
    current_A = chain.ion_current_A(flow_kg_s, GASES[inputs.propellant])
    return {
        "thrust_mN": thrust_N * 1e3,
        "isp_s": thrust_N / (flow_kg_s * G0_M_S2),
        "power_W": inputs.power_W,
        "flow_mg_s": inputs.flow_mg_s,
        "thrust_efficiency": chain.efficiency * inputs.amplifier_efficiency,
        "microwave_power_W": microwave_W,
        "thruster_efficiency": chain.efficiency,
        "ion_current_mA": current_A * 1e3,
        "ion_energy_eV": chain.energy * microwave_W / current_A,
    }


def _findings(inputs: Inputs, microwave_W: float) -> Findings:
    found, stated = Findings(), Chain(inputs.mass_efficiency, inputs.energy_efficiency, inputs.divergence_efficiency)
    energy_J_mg = microwave_W / inputs.flow_mg_s
    if not (1 / 3 <= microwave_W / _MEASURED_W <= 3 and 1 / 2 <= energy_J_mg / _MEASURED_J_MG <= 2):
        found.not_checked += ["efficiencies at this power and flow"] if stated in _CHAINS.values() else []
        found.warnings.append(
            f"The published efficiencies hold near {_MEASURED_W:g} W of microwaves and {_MEASURED_J_MG:g} J/mg. This "
            f"design has {readable(microwave_W, 3)} W and {readable(energy_J_mg, 3)} J/mg, so it needs its own."
        )
    if inputs.propellant != "xenon" and inputs.scale_from_xenon:
        why = f"The efficiencies for {inputs.propellant} are estimated from those for xenon, not measured."
        found.unchecked(f"efficiency on {inputs.propellant}", why)
    return found


def run(inputs: Inputs, progress: Progress) -> Result:
    chain, point, field_G = _chain(inputs), operating_point(inputs, {}), _resonance_G(inputs)
    if not point:
        verdict = f"No discharge: the magnet stays below the resonance field of {readable(field_G)} G."
        return Result.without_point(verdict, resonance_field_G=field_G, chains={})
    share, microwave_W = throttle_steps(inputs.min_throttle), point["microwave_power_W"]
    ions_W = chain.energy * microwave_W
    remark = f" with the amplifier, {readable(100 * chain.efficiency, 3)} % without"
    remark = ", not counting the amplifier" if inputs.amplifier_efficiency == 1 else remark
    return Result(
        **point,
        resonance_field_G=field_G,
        curve=_curve(chain, inputs, share),
        chains={name: _curve(_for_propellant(known, inputs), inputs, share) for name, known in _CHAINS.items()},
        power_parts_W={
            "Axial beam": ions_W * chain.divergence**2,
            "Divergence": ions_W * (1 - chain.divergence**2),
            "Plasma and walls": microwave_W - ions_W,
            "Amplifier": inputs.power_W - microwave_W,
        },
        efficiency_parts={
            "Amplifier": inputs.amplifier_efficiency,
            "Mass": chain.mass,
            "Energy": chain.energy,
            "Divergence²": chain.divergence**2,
        },
        **_findings(inputs, microwave_W).as_fields(performance(point, remark)),
    )


def _preset(name: str, amplifier: float) -> dict[str, float]:
    """The same 1 mN or so from each chain: the projected one needs about half the microwave power."""
    chain = _CHAINS[name]
    return {
        "power_W": (_MEASURED_W if name == "Present" else 16) / amplifier,
        "flow_mg_s": 0.1,
        "amplifier_efficiency": amplifier,
        "mass_efficiency": chain.mass,
        "energy_efficiency": chain.energy,
        "divergence_efficiency": chain.divergence,
    }


KIND = Kind(
    name="ecr",
    title="ECR thruster",
    family="Thruster",
    summary="What does a microwave thruster give today, and what would better efficiencies and amplifiers bring?",
    run=run,
    presets={
        "Present": _preset("Present", 1.0),
        "Present, 40 % amplifier": _preset("Present", 0.4),
        "Projected": _preset("Projected", 1.0),
        "Projected, 80 % amplifier": _preset("Projected", 0.8),
    },
    sources=(citations.WIJNEN,),
)
