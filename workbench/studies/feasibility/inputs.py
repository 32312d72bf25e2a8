"""The inputs and presets of the feasibility study."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, ClassVar

from workbench.errors import InputError
from workbench.formats.epochs import split_epoch
from workbench.formats.reader import PATTERNS
from workbench.formats.space_weather import HIGH, LOW
from workbench.formats.space_weather import PATTERNS as ACTIVITY_PATTERNS
from workbench.formats.units import readable
from workbench.physics.atmosphere import CEILING_KM, FLOOR_KM
from workbench.physics.drag.sizing import TECHNOLOGIES, Propulsion
from workbench.studies.core import BaseResult, Findings, Referenced, choice, epoch, file, integer, number, study
from workbench.studies.core.inputs import Placement
from workbench.studies.feasibility.benefits import BenefitInputs
from workbench.studies.feasibility.candidates import on_board
from workbench.studies.spacecraft.drag_checks import check_drag
from workbench.studies.spacecraft.flying import Flying
from workbench.studies.spacecraft.model import Spacecraft
from workbench.studies.thrusters.filters import Filters
from workbench.studies.thrusters.performance import THRUSTER_KINDS

LOWEST_KM, LONGEST_YEARS = 125.0, 100.0
_USUAL_POWER_W, _USUAL_LAUNCH = 100.0, "2027-01-01"

# Outer dimensions in m, shortest first.
CUBESATS = {
    "1U": (0.1, 0.1, 0.1135),
    "2U": (0.1, 0.1, 0.227),
    "3U": (0.1, 0.1, 0.3405),
    "6U": (0.1, 0.2263, 0.366),
    "12U": (0.2263, 0.2263, 0.366),
    "16U": (0.2263, 0.2263, 0.454),
}

_SATELLITE, _PROPULSION, _ACTIVITY, _SUNLIGHT = "Satellite", "Propulsion system", "Atmosphere", "Orbit and sunlight"
_RANKING, _CONTROL, _LIMITS = "Thruster ranking", "Altitude control", "Limits"
_STEADY: Placement = {"group": _ACTIVITY, "when": {"activity": ["steady"]}, "if_default": "show"}
_CYCLE: Placement = {"group": _ACTIVITY, "when": {"activity": ["cycle"]}}
_DATED: Placement = {"group": _ACTIVITY, "when": {"activity": ["record", "table"]}}
_TYPICAL = " Left out, it follows the technology."


class _Mission(Flying):
    FROM_SPACECRAFT: ClassVar[Mapping[str, str]] = {
        "mass_kg": "mass_kg",
        "power_W": "array_power_W",
        "bus_power_W": "bus_power_W",
        "frontal_area_m2": "drag_area_m2",
        "bus_volume_m3": "volume_m3",
        "drag_coefficient": "drag_coefficient",
        "isp_s": "thruster.isp_s",
        "thrust_mN": "thruster.thrust_mN",
    }
    FROM_THRUSTER: ClassVar[tuple[str, ...]] = ("technology", *Propulsion._fields)  # they follow from its data

    # fmt: off
    altitude_km: float = number(
        275, "Altitude", "km", LOWEST_KM, CEILING_KM, "Height of the circular orbit above the equatorial radius.",
        slider=(200, 600), if_default="show")
    life_years: float = number(
        4.5, "Life", "years", 0.001, LONGEST_YEARS, "How long the altitude is held.",
        slider=(0.25, 10), if_default="show")
    technology: str = choice(
        "electric", "Technology", {key: item.label for key, item in TECHNOLOGIES.items()},
        "Gives typical values to those inputs of the propulsion system that you have not set.")
    mass_kg: float = number(
        100, "Mass", "kg", 0.05, 1e6, "Launch mass, with propellant.", slider=(1, 500), log=True, if_default="caution")
    power_W: float | None = number(
        None, "Solar power", "W", 0.001, 1e8, "What the new panels give in sunlight. A spacecraft with no array has "
        "all that it needs.", slider=(2, 1000), log=True, if_default="caution")
    isp_s: float = number(
        1000, "Specific impulse", "s", 1, 1e5, "Of the thruster." + _TYPICAL, slider=(40, 5000), log=True,
        if_default="caution")

    bus: str = choice(
        "cube", "Shape", {"cube": "Cube"} | {size: f"{size} CubeSat" for size in CUBESATS},
        "Gives the frontal area and the volume.", group=_SATELLITE)
    side_m: float = number(
        0.65, "Side", "m", 0.01, 100, "Edge of the cube. With a spacecraft, the default follows its mass.",
        slider=(0.1, 1.5), group=_SATELLITE, when={"bus": ["cube"]}, if_default="show")
    attitude: str = choice(
        "end-on", "Attitude",
        {"end-on": "Smallest face first", "broadside": "Largest face first", "tumbling": "Tumbling"},
        "A tumbling box shows a quarter of its surface on average.", group=_SATELLITE, if_default="show")
    frontal_area_m2: float | None = number(
        None, "Frontal area", "m²", 1e-6, 1e4, "With any panels. Left out, it follows the shape and attitude.",
        slider=(0.005, 5), log=True, group=_SATELLITE)
    bus_volume_m3: float | None = number(
        None, "Volume", "m³", 1e-6, 1e6, "Left out, it follows the shape.", slider=(0.001, 3), log=True,
        group=_SATELLITE)
    drag_coefficient: float = number(
        2.2, "Drag coefficient", "", 0.1, 20, "Referred to the frontal area.", slider=(1.5, 4), group=_SATELLITE,
        if_default="show")
    bus_power_W: float = number(
        0, "Bus load", "W", 0, 1e7, "The mean of all but the thruster. The array must carry both.", slider=(0, 200),
        group=_SATELLITE)

    power_to_thrust_W_mN: float = number(
        22, "Power to thrust", "W/mN", 0, 1e4, "Input power for each millinewton." + _TYPICAL, slider=(0, 100),
        group=_PROPULSION)
    dry_mass_kg: float = number(
        10, "Dry mass", "kg", 0, 1e5, "Thruster, feed, electronics and battery, without the tank." + _TYPICAL,
        slider=(0, 20), group=_PROPULSION, if_default="show")
    tank_fraction: float = number(
        0.3, "Tank fraction", "", 0, 100, "Tank mass over propellant mass." + _TYPICAL, slider=(0, 1),
        group=_PROPULSION)
    propellant_density_kg_m3: float = number(
        1600, "Propellant density", "kg/m³", 1, 25000,
        "As stored: nitrogen 280, butane 530, LMP-103S 1240, xenon 1600, iodine 4900." + _TYPICAL,
        slider=(200, 8000), log=True, group=_PROPULSION)
    dry_volume_m3: float = number(
        0.016, "Dry volume", "m³", 0, 1000, "Everything but propellant and pressurant." + _TYPICAL, slider=(0, 0.05),
        group=_PROPULSION)
    pressurant_fraction: float = number(
        0, "Pressurant fraction", "", 0, 100, "Pressurant volume over propellant volume." + _TYPICAL, slider=(0, 1),
        group=_PROPULSION)
    unit_impulse_Ns: float | None = number(
        None, "Impulse per unit", "Ns", 1, 1e12,
        "For self-contained units: the dry mass and volume count once for each unit that the mission needs. Left "
        "out, one unit does (FEEP: 5000 Ns).", slider=(100, 1e5), log=True, group=_PROPULSION)
    thruster: Referenced | None = study(
        None, "Also rank", "A thruster study of this project, to be ranked beside the catalogue.", THRUSTER_KINDS,
        varied=True, group=_RANKING)
    thruster_table: str = file(
        "", "More thrusters", PATTERNS, "A table of your own, with the columns that the catalogue reads.",
        group=_RANKING)
    max_units: int = integer(
        1, "Most units", 1, 1000, "How many of one thruster may be combined.", slider=(1, 8), group=_RANKING)
    pressurised_from_kg: float = number(
        50, "Pressurised gas from", "kg", 0, 1e6, "High-pressure tanks are refused on lighter satellites.",
        slider=(0, 100), group=_RANKING)

    activity: str = choice(
        "steady", "Solar activity",
        {"steady": "Steady", "record": "Observed, then forecast", "cycle": "Idealised cycle", "table": "From a table"},
        "How the solar flux and the geomagnetic index run during the mission.", group=_ACTIVITY)
    f107_sfu: float = number(
        75, "Solar flux F10.7", "sfu", 50, 400, "75 is low activity, 220 high.", slider=(65, 250),
        group=_ACTIVITY, when=_STEADY["when"], if_default="caution")
    ap: float = number(
        5, "Geomagnetic Ap", "", 0, 400, "5 is low activity, 40 high.", slider=(0, 100), **_STEADY)
    cycle_phase_years: float = number(
        0, "Launch after minimum", "years", 0, 30, "Time from a solar minimum to the launch.", slider=(0, 11),
        group=_ACTIVITY, when=_CYCLE["when"], if_default="caution")
    cycle_years: float = number(11, "Cycle length", "years", 5, 20, "From minimum to minimum.", **_CYCLE)
    f107_min_sfu: float = number(70, "F10.7 at minimum", "sfu", 50, 400, "Solar flux.", slider=(60, 100), **_CYCLE)
    f107_max_sfu: float = number(180, "F10.7 at maximum", "sfu", 50, 400, "Solar flux.", slider=(100, 260), **_CYCLE)
    ap_min: float = number(5, "Ap at minimum", "", 0, 400, "Geomagnetic index.", slider=(0, 20), **_CYCLE)
    ap_max: float = number(20, "Ap at maximum", "", 0, 400, "Geomagnetic index.", slider=(5, 60), **_CYCLE)
    activity_table: str = file(
        "", "Activity table", ACTIVITY_PATTERNS, "Your own table of date, F10.7 and Ap, or a file from CelesTrak, "
        "NOAA, MSFC or Schatten. With the record, it is laid over it.", **_DATED)
    launch: str | None = epoch(
        None, "Launch", f"Left out, it is {_USUAL_LAUNCH}, or the first row of a table.", group=_ACTIVITY,
        when=_DATED["when"], if_default="caution")
    solar_level: float = number(
        0, "Strength of cycles to come", "σ", LOW, HIGH, "In standard deviations of the past cycles: −2 is weak and "
        "+2 strong. What has been observed stays as it is. A table must have its own band.", group=_ACTIVITY,
        when=_DATED["when"], if_default="show")
    cycle_timing: str = choice(
        "nominal", "Timing", {"nominal": "Nominal", "early": "Early", "late": "Late"},
        "Which of Schatten's three forecasts is read.", group=_ACTIVITY, when={"activity": ["table"]})
    earth: str = choice(
        "ellipsoid", "Earth", {"ellipsoid": "Ellipsoid, turning air", "sphere": "Sphere, still air (Leomanni)"},
        "The sphere of Leomanni et al. (2017) overstates the drag by a fifth to a third.", group=_ACTIVITY)
    atmosphere: str = choice(
        "nrlmsise-00", "Model", {"nrlmsise-00": "NRLMSISE-00", "nrlmsis-2.1": "NRLMSIS 2.1 (non-commercial)"},
        "NRLMSIS 2.1 may not be used commercially without the agreement of the US Naval Research Laboratory, and "
        "the installer leaves it out.", group=_ACTIVITY)

    sunlight: str = choice(
        "given", "Sunlight", {"given": "As given", "mean": "Orbit, yearly mean", "worst": "Orbit, worst season"},
        "Where the sunlit fraction comes from.", group=_SUNLIGHT)
    sunlit_fraction: float = number(
        1, "Sunlit fraction", "", 0.01, 1, "Share of the orbit with the panels in sunlight.", slider=(0.5, 1),
        group=_SUNLIGHT, when={"sunlight": ["given"]}, if_default="caution")
    node_local_time_h: float = number(
        10.5, "Local time of node", "h", 0, 24,
        "Mean local time at the ascending node of a Sun-synchronous orbit: 6 or 18 is dawn-dusk.",
        group=_SUNLIGHT, when={"sunlight": ["mean", "worst"], "inclination_deg": [None]}, if_default="show")
    inclination_deg: float | None = number(
        None, "Inclination", "°", 0, 180,
        "For an orbit whose node drifts through all local times. Left out, the orbit is Sun-synchronous.",
        group=_SUNLIGHT)

    thrust_mN: float | None = number(
        None, "Thrust", "mN", 1e-6, 1e7,
        "It must exceed the drag. Left out, it is typical of the technology, and at least twice the drag.",
        slider=(0.05, 1000), log=True, group=_CONTROL)
    band_m: float = number(
        200, "Band", "m", 0.1, 1e5, "The thruster starts this far below the altitude, and stops this far above it.",
        slider=(20, 5000), log=True, group=_CONTROL, if_default="show")
    depth_of_discharge: float = number(
        0.4, "Depth of discharge", "", 0.01, 1, "Share of the battery that one burn may use.", group=_CONTROL)

    max_mass_fraction: float = number(0.4, "Mass", "", 0.001, 1, "Propulsion's share of the mass.", group=_LIMITS)
    max_volume_fraction: float = number(0.3, "Volume", "", 0.001, 1, "Its share of the volume.", group=_LIMITS)
    max_power_fraction: float = number(0.3, "Power", "", 0.001, 1, "Its share of the mean power.", group=_LIMITS)
    # fmt: on


class Inputs(Filters, BenefitInputs, _Mission):
    """The filters narrow the ranking."""

    @classmethod
    def inherited(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        named = given.get("spacecraft")
        return super().inherited(given) | (
            on_board(named, given.get("mass_kg")) if isinstance(named, Referenced) else {}
        )

    @classmethod
    def defaults(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        values = super().defaults(given)
        technology = TECHNOLOGIES.get(str(given.get("technology")), TECHNOLOGIES[values["technology"]])
        mass_kg = given.get("mass_kg")
        mass_kg = mass_kg if isinstance(mass_kg, int | float) and mass_kg > 0 else values["mass_kg"]
        values |= technology.on(mass_kg)._asdict()
        if given.get("spacecraft") is None:
            values["power_W"] = _USUAL_POWER_W
        else:
            values["side_m"] = round(0.25 * (mass_kg / 10) ** 0.415, 3)  # through 0.25 m at 10 kg and 0.65 m at 100
            values["sunlight"] = "given" if "sunlit_fraction" in given else "worst"
        if given.get("activity") == "record":
            values["launch"] = _USUAL_LAUNCH
        if given.get("activity_table"):
            values["activity"] = "table"
        elif any(cls.declarations()[key].when == _CYCLE["when"] for key in given if key in values):
            values["activity"] = "cycle"
        if "node_local_time_h" in given and "sunlit_fraction" not in given and given.get("spacecraft") is None:
            values["sunlight"] = "mean"
        return values

    def check(self) -> None:
        room_m = 1e3 * (self.altitude_km - FLOOR_KM)
        if self.band_m > room_m:
            raise InputError(f"The band reaches below {FLOOR_KM:g} km. Allowed: up to {room_m:g} m.", key="band_m")
        if self.activity == "table" and not self.activity_table:
            raise InputError("Choose a table with the columns Date or Year, F10.7 and Ap.", key="activity_table")
        if self.activity == "cycle" and self.f107_max_sfu < self.f107_min_sfu:
            allowed = f"Allowed: {self.f107_min_sfu:g} to 400 sfu."
            raise InputError(f"The flux at maximum is below that at minimum. {allowed}", key="f107_max_sfu")

    def is_assumed(self, key: str) -> bool:
        if not super().is_assumed(key) or getattr(self, key) is None:
            return False
        match key:
            case "isp_s":
                return "technology" not in self.origin.given
            case "side_m":
                return self.frontal_area_m2 is None or self.bus_volume_m3 is None
            case "attitude":
                return self.frontal_area_m2 is None and self.bus != "cube"
            case "dry_mass_kg":
                return self.spacecraft is not None
            case "solar_level":
                return self.activity == "record"
            case "band_m":
                return self.craft().value("thruster.rated_cycles") is not None
        return True

    def craft(self) -> Spacecraft:
        """A thrust that is left out is the technology's here; the flown phase has the one that is used."""
        thrust_mN = self.thrust_mN or TECHNOLOGIES[self.technology].thrust_mN
        point = {"thrust_mN": thrust_mN, "isp_s": self.isp_s, "power_W": thrust_mN * self.power_to_thrust_W_mN}
        values = {f"thruster.{key}": value for key, value in point.items()}
        return super().craft().with_values(values | {"drag_area_m2": self.area_m2})

    def review(self, result: BaseResult, findings: Findings) -> None:
        super().review(result, findings)
        check_drag(self.craft(), findings)
        if self.is_assumed("activity") and "launch" in self.origin.given:
            why = 'The activity is steady, so the launch has no effect. Set activity = "record" to fly those dates.'
            findings.unchecked("the solar activity at that launch", why)
        if self.is_assumed("side_m") and self.frontal_area_m2 is None:
            findings.unchecked(f"Side: {readable(self.side_m)} m (default)")
        elif self.is_assumed("side_m") and dict(result)["volume_fraction"] > self.max_volume_fraction / 2:
            findings.unchecked("volume", "The volume is guessed, and propulsion may not fit a smaller one. State it.")

    @property
    def launch_date(self) -> datetime:
        return split_epoch(self.launch or _USUAL_LAUNCH)[0]

    @property
    def propulsion(self) -> Propulsion:
        return Propulsion(*(getattr(self, key) for key in Propulsion._fields))

    @property
    def _edges_m(self) -> tuple[float, float, float]:
        return CUBESATS.get(self.bus, (self.side_m, self.side_m, self.side_m))

    @property
    def area_m2(self) -> float:
        a, b, c = self._edges_m
        faces = {"end-on": a * b, "broadside": b * c, "tumbling": (a * b + b * c + a * c) / 2}
        return self.frontal_area_m2 or faces[self.attitude]

    @property
    def volume_m3(self) -> float:
        a, b, c = self._edges_m
        return self.bus_volume_m3 or a * b * c


def _satellite(bus: str, mass_kg: float, power_W: float, side_m: float | None = None) -> dict[str, Any]:
    following = dict.fromkeys(("attitude", "frontal_area_m2", "bus_volume_m3", "dry_mass_kg", "dry_volume_m3"))
    return following | {"bus": bus, "side_m": side_m, "mass_kg": mass_kg, "power_W": power_W}


def typical(technology: str) -> dict[str, Any]:
    """The edit that makes the whole propulsion system follow a technology."""
    return dict.fromkeys(Propulsion._fields) | {"technology": technology, "thrust_mN": None}


PRESETS: dict[str, dict[str, Any]] = {
    "Satellite C1 (100 kg)": _satellite("cube", 100, 100, 0.65),
    "Satellite C2 (10 kg)": _satellite("cube", 10, 15, 0.25),
    "3U CubeSat": _satellite("3U", 4, 8),
    "6U CubeSat": _satellite("6U", 12, 20),
    "12U CubeSat": _satellite("12U", 24, 40),
    "Low activity": {"activity": "steady", "f107_sfu": 75, "ap": 5},
    "High activity": {"activity": "steady", "f107_sfu": 220, "ap": 40},
    "Observed, then forecast": {"activity": "record"},
    "Solar cycle": {"activity": "cycle"},
    "Cold gas or resistojet (butane)": typical("cold-gas"),
    "Cold gas (nitrogen)": typical("cold-gas") | {"propellant_density_kg_m3": 280},
    "Monopropellant": typical("monopropellant"),
    "Electric (xenon)": typical("electric"),
    "Electric (iodine)": typical("electric") | {"propellant_density_kg_m3": 4900},
    "FEEP": typical("feep"),
}
