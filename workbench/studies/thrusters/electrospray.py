"""An array of electrospray emitters, sized for a thrust and held against a CubeSat's power, mass and volume."""

from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.formats.table import Table
from workbench.formats.units import readable
from workbench.physics.constants import DAY_S
from workbench.physics.thrusters.electrospray import Beam, emitters_for
from workbench.studies.core import (
    BaseInputs,
    BaseResult,
    Findings,
    Kind,
    Part,
    Progress,
    citations,
    integer,
    number,
    output,
    rows,
)
from workbench.studies.thrusters.performance import ModelResult, ThrustCurve

# EMI-BF₄ (Benetti et al. 2017, Tables 2 and 3): each regime's beam, and emitter volts and µA at its two ends.
_IONIC = Beam((8.679e5, 3.121e5), (0.5, 0.5))
_MIXED = Beam((8.679e5, 4.818e3), (0.9, 0.1))
_REGIMES = {"Ionic": (_IONIC, (2000, 5), (2200, 20)), "Mixed": (_MIXED, (1600, 5), (1900, 20))}
_ACCELERATOR_SPAN_V = 3000.0


def _species(beam: Beam) -> list[dict[str, float]]:
    pairs = zip(beam.charge_to_mass_C_kg, beam.current_fractions, strict=True)
    return [{"charge_to_mass_C_kg": ratio, "current_fraction": fraction} for ratio, fraction in pairs]


class Species(BaseInputs):
    charge_to_mass_C_kg: float = number(
        8.679e5, "Charge to mass", "C/kg", 0.01, 1e8, "Ions have about 1e5 to 1e6, droplets under 1e4.", log=True
    )
    current_fraction: float = number(0.0, "Current fraction", "", 0, 1, "Its share of the emitted current.")


class Inputs(BaseInputs):
    target_thrust_mN: float = number(
        1.0, "Target thrust", "mN", 1e-6, 1e4, "The array gets enough emitters for this.", slider=(0.05, 5), log=True
    )
    emitter_voltage_V: float = number(
        2000, "Emitter voltage", "V", 10, 5e4, "Between emitter and extractor.", slider=(1000, 3000)
    )
    accelerator_voltage_V: float = number(
        0, "Accelerator voltage", "V", -5e4, 5e4, "Between extractor and accelerator; 0 for none.", slider=(0, 5000)
    )
    emitter_current_uA: float = number(
        5, "Emitter current", "µA", 1e-4, 1e4, "The current of one emitter.", slider=(0.1, 30)
    )
    efficiency: float = number(
        1.0,
        "Beam efficiency",
        "",
        0.001,
        1,
        "The share of the voltage that becomes kinetic energy.",
        slider=(0.3, 1),
    )
    burn_days: float = number(70, "Burn time", "days", 0, 36525, "The total time of firing.", slider=(1, 730))
    species: tuple[Species, ...] = rows(
        _species(_IONIC), "Species", Species, "What the beam consists of. The fractions add up to 1.", 1, group="Beam"
    )
    emitters: int | None = integer(
        None, "Emitters", 1, 10**9, "For an array that exists. Left out, the target thrust sets it.", group="Hardware"
    )
    propellant_density_kg_m3: float = number(
        1271, "Propellant density", "kg/m³", 100, 25000, "EMI-BF₄ has 1271.", slider=(800, 2000), group="Hardware"
    )
    dry_mass_kg: float = number(
        0.5, "Dry mass", "kg", 0, 1e4, "An allowance for array, tank and electronics.", slider=(0, 2), group="Hardware"
    )
    dry_volume_U: float = number(
        0.5,
        "Dry volume",
        "U",
        0,
        1e4,
        "The same allowance as a volume; 1 U is a litre.",
        slider=(0, 2),
        group="Hardware",
    )
    max_power_W: float = number(
        40,
        "Power limit",
        "W",
        0.001,
        1e6,
        "What propulsion may draw.",
        slider=(1, 200),
        group="Limits",
    )
    max_mass_kg: float = number(
        1.5,
        "Mass limit",
        "kg",
        0.001,
        1e5,
        "For the system with its propellant.",
        slider=(0.1, 10),
        group="Limits",
    )
    max_volume_U: float = number(
        1.5,
        "Volume limit",
        "U",
        0.001,
        1e5,
        "For the system with its propellant.",
        slider=(0.1, 10),
        group="Limits",
    )

    @property
    def voltage_V(self) -> float:
        return self.emitter_voltage_V + self.accelerator_voltage_V

    @property
    def beyond_measurements(self) -> bool:
        return not 1600 <= self.emitter_voltage_V <= 2200 or self.emitter_current_uA > 20

    def review(self, result: BaseResult, findings: Findings) -> None:
        assert isinstance(result, Result)
        if self.beyond_measurements and self.is_assumed("species"):
            findings.unchecked("the beam's species at this voltage and current")
        if not self.is_assumed("target_thrust_mN") and (result.thrust_mN or 0) < self.target_thrust_mN * 0.999:
            gives = f"the array gives {readable(result.thrust_mN or 0, 3)} mN"
            findings.fail(f"{gives}, and the target is {readable(self.target_thrust_mN)} mN")

    def check(self) -> None:
        total = sum(species.current_fraction for species in self.species)
        if abs(total - 1) > 0.002:  # three times 0.333 passes
            raise InputError(f"The current fractions add up to {total:g}. Allowed: a sum of 1.", key="species")
        if self.voltage_V < 1:
            raise InputError(
                f"This would stop the beam. Allowed: {1 - self.emitter_voltage_V:g} V or more.",
                key="accelerator_voltage_V",
            )


class VoltageSweep(Part):
    """An array sized for one thrust, against the total voltage."""

    voltage_V: np.ndarray
    thrust_per_emitter_uN: np.ndarray
    isp_s: np.ndarray
    emitters: np.ndarray
    power_W: np.ndarray


class Budget(Part):
    name: str
    unit: str
    used: float
    limit: float

    def __str__(self) -> str:
        return f"{readable(self.used, 3)} of {readable(self.limit)} {self.unit}"


class Result(ModelResult):
    TECHNOLOGY = "electrospray"
    emitters: int = output("Emitters", headline=True)
    thrust_per_emitter_uN: float = output("Thrust per emitter", "µN")
    propellant_kg: float = output("Propellant", "kg", "Used in the burn time.", headline=True)
    wet_mass_kg: float = output("Wet mass", "kg")
    volume_U: float = output("Volume", "U")
    total_impulse_Ns: float = output("Total impulse", "Ns")
    fits: bool = output("Within the limits")
    budgets: list[Budget]
    sweep: VoltageSweep
    envelopes: dict[str, tuple[VoltageSweep, VoltageSweep]]  # each regime at its lowest and its highest current

    def tables(self) -> dict[str, Table]:
        columns = {
            "Total voltage (V)": self.sweep.voltage_V,
            "Thrust per emitter (µN)": self.sweep.thrust_per_emitter_uN,
            "Isp (s)": self.sweep.isp_s,
            "Emitters": self.sweep.emitters,
            "Power (W)": self.sweep.power_W,
        }
        return super().tables() | {"voltage": Table.of_columns(columns)}


def _sweep(beam: Beam, voltage_V: np.ndarray, current_uA: float, inputs: Inputs) -> VoltageSweep:
    each_N = beam.thrust_N(voltage_V, current_uA * 1e-6, inputs.efficiency)
    emitters = emitters_for(inputs.target_thrust_mN * 1e-3, each_N)
    return VoltageSweep(
        voltage_V=voltage_V,
        thrust_per_emitter_uN=each_N * 1e6,
        isp_s=beam.isp_s(voltage_V, inputs.efficiency),
        emitters=emitters,
        power_W=emitters * current_uA * 1e-6 * voltage_V,
    )


def _envelopes(inputs: Inputs) -> dict[str, tuple[VoltageSweep, VoltageSweep]]:
    added_V = np.linspace(0, _ACCELERATOR_SPAN_V, 61)
    return {
        name: (_sweep(beam, low[0] + added_V, low[1], inputs), _sweep(beam, high[0] + added_V, high[1], inputs))
        for name, (beam, low, high) in _REGIMES.items()
    }


def _beam(inputs: Inputs) -> Beam:
    return Beam([row.charge_to_mass_C_kg for row in inputs.species], [row.current_fraction for row in inputs.species])


def operating_point(inputs: Inputs, memory: dict[str, Any]) -> dict[str, Any]:
    beam, current_A = _beam(inputs), inputs.emitter_current_uA * 1e-6
    each_N = beam.thrust_N(inputs.voltage_V, current_A, inputs.efficiency)
    emitters = inputs.emitters or int(emitters_for(inputs.target_thrust_mN * 1e-3, each_N))
    return {
        "emitters": emitters,
        "thrust_per_emitter_uN": float(each_N) * 1e6,
        "thrust_mN": emitters * float(each_N) * 1e3,
        "isp_s": float(beam.isp_s(inputs.voltage_V, inputs.efficiency)),
        "power_W": emitters * current_A * inputs.voltage_V,
        "flow_mg_s": emitters * beam.flow_kg_s(current_A) * 1e6,
        "thrust_efficiency": inputs.efficiency * beam.polydispersive_efficiency,
    }


def _curve(point: dict[str, Any]) -> ThrustCurve:
    """The array throttles by firing fewer of its emitters, at the same voltage and current."""
    share = np.linspace(1, point["emitters"], min(point["emitters"], 41)) / point["emitters"]
    scaled = {key: share * point[key] for key in ("power_W", "thrust_mN", "flow_mg_s")}
    return ThrustCurve(**scaled, isp_s=np.full(share.size, point["isp_s"]))


def _verdict(budgets: list[Budget]) -> str:
    over = [f"{budget.name.lower()} {budget}" for budget in budgets if budget.used > budget.limit]
    return f"Does not fit: {', '.join(over)}." if over else f"Fits: {', '.join(map(str, budgets))}."


def _warnings(inputs: Inputs, thrust_mN: float) -> list[str]:
    found = []
    if inputs.beyond_measurements:
        found.append(
            "The presets rest on measurements at 1600 to 2200 V and up to 20 µA. The model does not predict the "
            "current or the species elsewhere, so take them from your own emitter."
        )
    if thrust_mN < inputs.target_thrust_mN * 0.999:
        found.append(f"The fixed array gives less than the target thrust of {readable(inputs.target_thrust_mN)} mN.")
    return found


def run(inputs: Inputs, progress: Progress) -> Result:
    beam, point = _beam(inputs), operating_point(inputs, {})
    power_W, burn_s = point["power_W"], inputs.burn_days * DAY_S
    propellant_kg = point["flow_mg_s"] * 1e-6 * burn_s
    wet_mass_kg = inputs.dry_mass_kg + propellant_kg
    volume_U = inputs.dry_volume_U + 1e3 * propellant_kg / inputs.propellant_density_kg_m3
    budgets = [
        Budget(name="Power", unit="W", used=power_W, limit=inputs.max_power_W),
        Budget(name="Mass", unit="kg", used=wet_mass_kg, limit=inputs.max_mass_kg),
        Budget(name="Volume", unit="U", used=volume_U, limit=inputs.max_volume_U),
    ]
    fits = all(budget.used <= budget.limit for budget in budgets)
    ends_V = inputs.voltage_V, inputs.emitter_voltage_V, inputs.emitter_voltage_V + _ACCELERATOR_SPAN_V
    return Result(
        **point,
        propellant_kg=propellant_kg,
        wet_mass_kg=wet_mass_kg,
        volume_U=volume_U,
        total_impulse_Ns=point["thrust_mN"] * 1e-3 * burn_s,
        fits=fits,
        budgets=budgets,
        curve=_curve(point),
        sweep=_sweep(beam, np.linspace(min(ends_V), max(ends_V), 61), inputs.emitter_current_uA, inputs),
        envelopes=_envelopes(inputs),
        power_parts_W={
            "Thrust": power_W * point["thrust_efficiency"],
            "Spread of speeds": power_W * (inputs.efficiency - point["thrust_efficiency"]),
            "Beam losses": power_W * (1 - inputs.efficiency),
        },
        efficiency_parts={"Beam": inputs.efficiency, "Polydispersive": beam.polydispersive_efficiency},
        verdict=_verdict(budgets),
        status="good" if fits else "bad",
        warnings=_warnings(inputs, point["thrust_mN"]),
    )


KIND = Kind(
    name="electrospray",
    title="Electrospray thruster",
    family="Thruster",
    summary="How many emitters and watts does a thrust take, and does the system fit the satellite?",
    run=run,
    presets={
        f"{name}, {end} current": {"species": _species(beam), "emitter_voltage_V": volts, "emitter_current_uA": current}
        for name, (beam, *ends) in _REGIMES.items()
        for end, (volts, current) in zip(("lowest", "highest"), ends, strict=True)
    },
    sources=(citations.BENETTI,),
)
