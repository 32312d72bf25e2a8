"""The inputs and presets of a flight about the Earth."""

from collections.abc import Mapping
from typing import Any, ClassVar

from workbench.errors import InputError
from workbench.formats import space_weather
from workbench.formats.tle import PATTERNS
from workbench.physics.constants import YEAR_DAYS
from workbench.physics.earth.model import RADIUS_KM
from workbench.physics.elements import KEYS
from workbench.studies.core import BaseResult, Findings, choice, epoch, file, flag, integer, number, rows, text
from workbench.studies.orbits.earth_orbit.phases import Phase, check_orbit, sun_synchronous_i_deg
from workbench.studies.orbits.start_state import FromState
from workbench.studies.spacecraft.drag_checks import check_drag
from workbench.studies.spacecraft.flying import Flying

_ORBIT, _SET, _SUN, _FORCES = "More on the orbit", "Start from a TLE or OMM", "Solar activity", "Forces"
_CRAFT, _JUDGING = "In place of the spacecraft's", "What is judged"
_ELEMENTS = {"mean": "Mean", "osculating": "Osculating"}
_ACCURACIES = {"mean": "Mean: averaged, quick", "precise": "Precise: numerical"}
_ACTIVITIES = {"record": "Observed, then forecast", "steady": "Steady"}
_RECORD: dict[str, Any] = {"group": _SUN, "when": {"activity": ("record",)}}
_STEADY: dict[str, Any] = {"group": _SUN, "when": {"activity": ("steady",)}, "if_default": "caution"}
_LONGEST_YEARS = 300
BUS_KEYS = (
    "mass_kg", "drag_area_m2", "drag_coefficient", "sunlit_area_m2", "array_power_W", "bus_power_W", "battery_Wh",
    "degradation_percent_year",
)  # fmt: skip
_ORBIT_KEYS = ("elements", "altitude_km", *KEYS, "node_local_time_h")


class _Own(Flying):
    FROM_SPACECRAFT: ClassVar[Mapping[str, str]] = {
        **{key: key for key in ("mass_kg", "propellant_kg", "drag_area_m2", "drag_coefficient", "sunlit_area_m2")},
        **{key: key for key in ("array_power_W", "bus_power_W", "battery_Wh")},
        **{key: f"thruster.{key}" for key in ("thrust_mN", "isp_s")},
    }

    # fmt: off
    epoch: str = epoch("2027-01-01", "Start", "It decides the solar activity that the flight meets.", if_default="show")
    altitude_km: float | None = number(
        None, "Altitude", "km", -RADIUS_KM, 1e6, "The semi-major axis less 6378.137 km. With no a_km either, 500.",
        slider=(200, 1200), if_default="caution")
    node_local_time_h: float | None = number(
        None, "Node's local time", "h", 0, 24,
        "Of the ascending node. With no inclination, the orbit is Sun-synchronous.")
    i_deg: float | None = number(
        None, "Inclination", "°", 0, 180, "Left out, it is Sun-synchronous if the node has a local time, and else 0.",
        if_default="show")
    phases: tuple[Phase, ...] = rows([{"type": "coast"}], "Phases", Phase, "Flown one after another.", least=1, most=50)
    accuracy: str = choice(
        "mean", "Accuracy", _ACCURACIES, "Mean flies years in an instant. Precise follows every turn, to confirm it.")

    elements: str = choice(
        "mean", "Elements", _ELEMENTS,
        "Mean ones are about the equator of date, osculating ones in GCRF. They differ by up to 10 km in a low orbit.",
        group=_ORBIT, if_default="show")
    a_km: float | None = number(
        None, "Semi-major axis", "km", 0, 1e6, "In place of the altitude.", slider=(6600, 45_000), group=_ORBIT)
    e: float = number(0, "Eccentricity", "", 0, 0.99, "0 is a circle.", slider=(0, 0.8), group=_ORBIT)
    raan_deg: float | None = number(
        None, "Ascending node", "°", -360, 360, "In place of its local time. With neither, 0.", slider=(0, 360),
        group=_ORBIT)
    argp_deg: float = number(0, "Argument of perigee", "°", -360, 360, "From the node.", slider=(0, 360), group=_ORBIT)
    mean_anomaly_deg: float = number(0, "Mean anomaly", "°", -360, 360, "From perigee.", slider=(0, 360), group=_ORBIT)

    tle: str = file("", "Element sets", PATTERNS, "In place of elements and start: a TLE or OMM file.", group=_SET)
    satellite: str = text("", "Satellite", "Its name or catalogue number, if the file has several.", group=_SET)

    activity: str = choice(
        "record", "Solar activity", _ACTIVITIES, "The record runs from 1957; the mean cycle continues its forecast.",
        group=_SUN, if_default="show")
    cycle_sigma: float = number(
        0, "Strength of the cycle", "σ", -2, 2,
        "Of what is still to come, against the spread of past cycles: −2 is a low cycle and +2 a high one.", **_RECORD)
    activity_table: str = file(
        "", "Newer record", space_weather.PATTERNS,
        "Laid over the bundled one: CelesTrak's, NOAA's or MSFC's file, or a table of date, F10.7 and Ap.", **_RECORD)
    f107_sfu: float = number(150, "F10.7", "sfu", 60, 300, "70 at solar minimum, 150 to 250 at maximum.", **_STEADY)
    ap: float = number(15, "Ap", "", 0, 300, "4 is quiet, 15 usual and 50 a storm.", slider=(0, 100), **_STEADY)

    degree: int = integer(
        20, "Gravity degree", 0, 70, "Of EGM2008; 0 is a point mass. Mean uses no more than degree 7.", group=_FORCES)
    sun: bool = flag(True, "Sun", "Its pull.", group=_FORCES)
    moon: bool = flag(True, "Moon", "Its pull.", group=_FORCES)
    drag: bool = flag(True, "Drag", "NRLMSISE-00, in air that turns with the Earth.", group=_FORCES)
    radiation_pressure: bool = flag(True, "Radiation pressure", "On the sunlit area.", group=_FORCES)
    reflectivity: float = number(
        1.3, "Radiation coefficient", "", 0, 2, "1 absorbs all light; 2 is a mirror that faces the Sun.", group=_FORCES)
    eclipse: bool = flag(True, "Eclipse", "The Earth's shadow, for power and radiation pressure.", group=_FORCES)

    mass_kg: float = number(
        20, "Mass", "kg", 0.001, 1e6, "At the start.", slider=(1, 500), log=True, group=_CRAFT, if_default="caution")
    propellant_kg: float | None = number(
        None, "Propellant", "kg", 0, 1e6, "The load. Left out, it is sized.", slider=(0, 10), group=_CRAFT)
    drag_area_m2: float | None = number(
        None, "Drag area", "m²", 1e-6, 1e4, "The mean cross-section. Left out, it is guessed from the mass.",
        slider=(0.005, 5), log=True, group=_CRAFT)
    drag_coefficient: float = number(
        2.2, "Drag coefficient", "", 0.1, 20, "Referred to the drag area.", slider=(1.5, 4), group=_CRAFT,
        if_default="show")
    sunlit_area_m2: float | None = number(
        None, "Sunlit area", "m²", 0, 1e4, "Left out, the drag area.", slider=(0, 5), group=_CRAFT)
    thrust_mN: float | None = number(
        None, "Thrust", "mN", 1e-6, 1e7, "While it fires.", slider=(0.05, 500), log=True, group=_CRAFT)
    isp_s: float | None = number(
        None, "Specific impulse", "s", 1, 1e5, "While it fires.", slider=(50, 5000), log=True, group=_CRAFT)
    array_power_W: float | None = number(
        None, "Array power", "W", 0.001, 1e8, "New, at 1 AU. Left out, power is not checked.", slider=(5, 1000),
        log=True, group=_CRAFT)
    bus_power_W: float = number(0, "Bus load", "W", 0, 1e7, "All but the thruster.", slider=(0, 200), group=_CRAFT)
    battery_Wh: float | None = number(
        None, "Battery", "Wh", 0, 1e8, "What one cycle may draw.", slider=(0, 500), group=_CRAFT)

    rule_years: float | None = number(
        None, "Disposal rule", "years", 0.01, 50,
        "The flight fails if it stays in low orbit longer than this after its mission. Left out, a dispose phase "
        "sets the limit.", slider=(1, 25), group=_JUDGING)
    hold_band_km: float = number(
        5, "Band of a hold", "km", 0.1, 200, "A low hold fails if the orbit sinks by more.", slider=(0.5, 30),
        group=_JUDGING)
    what_ifs: bool = flag(
        True, "What-ifs", "Also fly a low and a high solar cycle, and a failed thruster. They never decide the status.",
        group=_JUDGING)
    rank_thrusters: bool = flag(
        False, "Rank thrusters", "Fly every thruster of the catalogue with each result, and not only on its page.",
        group=_JUDGING)
    # fmt: on


class Inputs(FromState, _Own):
    REPLACED_BY_STATE: ClassVar[tuple[str, ...]] = _ORBIT_KEYS

    @classmethod
    def defaults(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        usual: dict[str, Any] = {"altitude_km": 500.0} if given.get("a_km") is None else {}
        return super().defaults(given) | usual

    @classmethod
    def applies_among(cls, key: str, values: Mapping[str, Any]) -> bool:
        if key == "satellite":
            return bool(values.get("tle"))
        return not (values.get("tle") and key in (*_ORBIT_KEYS, "epoch")) and super().applies_among(key, values)

    def is_assumed(self, key: str) -> bool:
        moot = {
            "altitude_km": self.a_km is not None,
            "i_deg": self.node_local_time_h is not None,
            **dict.fromkeys(("activity", "f107_sfu", "ap", "drag_coefficient"), not self.drag),
            "mass_kg": not (self.drag or self.radiation_pressure) and all(row.type == "coast" for row in self.phases),
        }
        return super().is_assumed(key) and not moot.get(key, False)

    def check(self) -> None:
        super().check()
        if self.tle and self.has_state:
            raise InputError("There is also a state to start from. Allowed: one of the two.", key="tle")
        if self.a_km is not None and self.altitude_km is not None and "altitude_km" in self.origin.given:
            raise InputError("There is also an altitude_km. Allowed: one of the two.", key="a_km")
        if self.raan_deg is not None and self.node_local_time_h is not None:
            raise InputError("There is also a node_local_time_h. Allowed: one of the two.", key="raan_deg")
        if self.applies("a_km"):
            check_orbit(self.start_a_km, self.e, "The orbit", "e" if self.e else "a_km" if self.a_km else "altitude_km")
            self.start_i_deg()
        if self.propellant_kg is not None and self.propellant_kg >= self.mass_kg:
            problem = f"{self.propellant_kg:g} kg leaves no dry mass. Allowed: less than mass_kg, {self.mass_kg:g} kg."
            raise InputError(problem, key="propellant_kg")
        if (self.thrust_mN is None) != (self.isp_s is None):
            key = "isp_s" if self.isp_s is None else "thrust_mN"
            raise InputError("With no thruster on the spacecraft, give both thrust_mN and isp_s.", key=key)
        if any(row.type == "dispose" for row in self.phases[:-1]):
            raise InputError("A disposal ends the flight. Allowed: one, as the last phase.", key="phases")
        if sum(row.limit_days for row in self.phases) > _LONGEST_YEARS * YEAR_DAYS:
            raise InputError(f"The phases may take too long. Allowed: {_LONGEST_YEARS} years in all.", key="phases")

    def review(self, result: BaseResult, findings: Findings) -> None:
        super().review(result, findings)
        if self.tle and (unused := [key for key in (*_ORBIT_KEYS, "epoch") if key in self.origin.given]):
            findings.warnings.append(f"The element set takes the place of {', '.join(unused)}.")
        if self.is_assumed("epoch") and self.activity == "record" and getattr(result, "meets_air", False):
            findings.unchecked(f"Start: {self.epoch} (default)")
        if self.is_assumed("activity") and {"f107_sfu", "ap"} & self.origin.given:
            why = 'The flight follows the record. Set activity = "steady" to fly with f107_sfu and ap.'
            findings.unchecked("the stated solar activity", why)
        if self.is_assumed("bus_power_W") and self.array_power_W is not None:
            findings.unchecked("bus load")
        if getattr(result, "meets_air", False):
            check_drag(self.craft(), findings)

    def catalogue_inputs(self) -> dict[str, Any]:
        """The added entries and the filters of the spacecraft's thruster, if that is from the catalogue."""
        thruster = self.spacecraft and getattr(self.spacecraft.inputs, "thruster", None)
        stated = thruster.inputs.stated() if thruster and thruster.kind.name == "catalogue" else {}
        return {key: value for key, value in stated.items() if key not in ("entry", "throttle")}

    def for_ranking(self) -> dict[str, Any]:
        """Inputs that give the ranking, and stay the same whichever thruster the spacecraft has."""
        craft, listed = self.craft(), self.catalogue_inputs()
        bus = {key: getattr(craft, key) for key in BUS_KEYS} | {"thruster": listed and {"kind": "catalogue", **listed}}
        own = {key: value for key, value in self.stated().items() if key not in self.FROM_SPACECRAFT}
        asked = {"rank_thrusters": True, "what_ifs": False, "accuracy": "mean"}
        return own | asked | {"spacecraft": {key: value for key, value in bus.items() if value not in (None, {})}}

    @property
    def start_a_km(self) -> float:
        if self.a_km is not None:
            return self.a_km
        return RADIUS_KM + (500.0 if self.altitude_km is None else self.altitude_km)

    def start_i_deg(self) -> float:
        if self.i_deg is None and self.node_local_time_h is not None:
            return sun_synchronous_i_deg(self.start_a_km, self.e, "node_local_time_h")
        return self.i_deg or 0.0


def _flight(*phases: dict[str, Any], **orbit: Any) -> dict[str, Any]:
    return dict.fromkeys([*_ORBIT_KEYS, "tle", "state_icrf", "state_file"]) | orbit | {"phases": list(phases)}


def _held_at(altitude_km: float, days: float) -> list[dict[str, Any]]:
    transfer = {"type": "transfer", "altitude_km": altitude_km, "e": 0}
    return [transfer, {"type": "hold", "days": days}, {"type": "dispose", "within_years": 5}]


_TO_GEO = {"type": "transfer", "a_km": 42164, "e": 0, "i_deg": 0}
PRESETS = {
    "Rideshare: lower, hold, dispose": _flight(*_held_at(400, 730), altitude_km=500, node_local_time_h=10.5),
    "Rideshare: three years very low": _flight(*_held_at(350, 1096), altitude_km=520, node_local_time_h=10.5),
    "Rideshare: raise, hold, dispose": _flight(*_held_at(700, 1826), altitude_km=500, node_local_time_h=10.5),
    "Decay from the space station": _flight({"type": "coast"}, altitude_km=415, i_deg=51.6),
    "Decay from a rideshare": _flight({"type": "coast"}, altitude_km=520, node_local_time_h=10.5),
    "GTO to GEO, hold, graveyard": _flight(
        _TO_GEO, {"type": "hold", "days": 1826}, {"type": "dispose"}, a_km=24505.9, e=0.725, i_deg=7.05
    ),
    "Hold in GEO": _flight({"type": "hold", "days": 1826}, {"type": "dispose"}, a_km=42164, i_deg=0),
}
STARTS_WITH = {"epoch": "2027-01-01", "altitude_km": 500, "node_local_time_h": 10.5, "phases": _held_at(400, 730)}
