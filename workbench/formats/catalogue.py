"""Datasheet figures of thrusters and propellants: the bundled ones, and a user's own. None stands for a blank."""

import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from workbench.errors import InputError
from workbench.formats.bundled import resource
from workbench.formats.reader import Check, Quantity, carry_on, read_values, survey
from workbench.formats.reader.cells import MISSING
from workbench.formats.reader.numbers import marks_shown, written
from workbench.formats.units import readable
from workbench.physics.constants import CHEMICAL_ISP_S, G0_M_S2

CHEMICAL = ("cold gas", "resistojet", "monopropellant", "bipropellant")
MATURITIES = ("development", "engineering", "flown")  # in rising order
_MATURITY_WORDS = {  # the first that matches counts
    "development": r"\b(not|never|unflown|develop\w*|concept|lab\w*|prototype)\b",
    "engineering": r"\b(engineering|ready)\b|qualified\W*$",
    "flown": r"\b(flown|flight|heritage|orbit)\b",
}
_PROPELLANT_ALIASES = {
    "xe": "xenon", "kr": "krypton", "ar": "argon", "i2": "iodine", "n2": "nitrogen", "h2o": "water",
    "ascent": "AF-M315E", "htp": "hydrogen peroxide", "teflon": "PTFE",
}  # fmt: skip
_LONGEST_FIRING_H = 50_000  # about the longest life test of any electric thruster


def _parts(figure: str | float) -> tuple[str, str, list[str]]:
    """A figure as text, its mark, and the one or two numbers in it."""
    text = str(figure).strip().replace("≤", "<").replace("≥", ">").replace("≈", "~")
    mark = text[0] if text.startswith(("<", ">", "~")) else ""
    return text, mark, [part.strip() for part in re.split(r"(?<=[\d ])(?:-|–|—|to|\.\.)", text.removeprefix(mark))]


@dataclass(frozen=True)
class Span:
    """A figure as printed: one value, a range, or a value marked "<", ">" or "~". Unless a range, low == high."""

    low: float
    high: float
    mark: str = ""

    @classmethod
    def parse(
        cls, figure: str | float, factor: float = 1.0, decimal: str = ".", quantity: Quantity | None = None
    ) -> "Span":
        """`decimal` settles a number such as 1.500, and is empty if nothing does. A `quantity` allows a unit."""
        text, mark, parts = _parts(figure)
        numbers, ends = [written(part) for part in parts], []
        unit = next((number.unit for number in reversed(numbers) if number and number.unit), "")
        for number in numbers:
            if number is None or (unit and quantity is None):
                raise InputError(f"'{text[:60]}' is not a number, a range such as 16-40 or a bound such as >60.")
            values = set(number.values.values())
            if len(values) > 1 and not decimal:
                raise InputError(f"In '{text}' the mark may be a decimal mark or group thousands. Write it without.")
            size = quantity.factor(number.unit or unit) if quantity and unit else factor
            ends.append(size * (number.values[decimal] if len(values) > 1 else values.pop()))
        if len(ends) > (1 if mark else 2) or not 0 <= ends[0] <= ends[-1] < 1e15:
            raise InputError(f"'{text}' is not a figure of 0 or more, or a range from low to high.")
        return cls(ends[0], ends[-1], mark)

    @property
    def middle(self) -> float:
        """The geometric mean of the ends, which is the middle on a logarithmic axis."""
        return math.sqrt(self.low * self.high)

    def __str__(self) -> str:
        return f"{self.mark}{self.low:g}" if self.low == self.high else f"{self.low:g}–{self.high:g}"


def high(span: Span | None, factor: float = 1.0) -> float | None:
    """The high end of a figure that may be blank."""
    return span.high * factor if span else None


def jet_power_W(thrust_mN: Any, isp_s: Any) -> Any:
    """T·Isp·g₀/2, of numbers or arrays."""
    return 1e-3 * thrust_mN * isp_s * G0_M_S2 / 2


@dataclass(frozen=True, kw_only=True)
class Datasheet:
    """What a source says of a product, which may be too little to fly it."""

    name: str  # unique
    thrust_mN: Span | None = None
    isp_s: Span | None = None
    maker: str = ""
    technology: str = ""  # one of CHEMICAL, or "gridded ion", "Hall", "FEEP", "pulsed plasma", "ECR" and so on
    propellants: tuple[str, ...] = ()  # spelled as in `propellants()`, which does not have them all
    power_W: Span | None = None
    needs_ppu: bool = False  # the power is that at the head, without the loss of a power processing unit
    power_to_thrust_W_mN: Span | None = None
    thrust_to_power_mN_kW: Span | None = None
    flow_mg_s: Span | None = None
    efficiency: Span | None = None
    mass_kg: Span | None = None
    volume_U: Span | None = None
    self_contained: bool = False  # the mass is that of a whole system, with tank and electronics
    wet: bool = False  # the mass includes the propellant for the total impulse
    total_impulse_Ns: Span | None = None
    throughput_kg: Span | None = None  # the propellant that may pass through it in its life
    tank_capacity_kg: Span | None = None
    cycles: Span | None = None
    min_impulse_bit_mNs: Span | None = None
    response_ms: Span | None = None
    life_h: Span | None = None
    is_class: bool = False  # typical of a technology, not a product
    status: str = ""
    note: str = ""
    source: str = ""
    year: int | None = None
    second_hand: bool = False  # from a survey, and not from the maker or a test
    newer: str = ""  # the entry with later figures of the same product

    @cached_property
    def maturity(self) -> str:
        """One of MATURITIES, from the words of the status; empty if they do not tell."""
        return next((key for key, words in _MATURITY_WORDS.items() if re.search(words, self.status.lower())), "")

    @cached_property
    def flags(self) -> tuple[str, ...]:
        """What is missing from the figures or cannot be true of them, each as a clause."""
        missing = [name for name, span in (("thrust", self.thrust_mN), ("Isp", self.isp_s)) if span is None]
        return (f"the source gives no {' or '.join(missing)}",) if missing else ()


@dataclass(frozen=True, kw_only=True)
class Thruster(Datasheet):
    """A datasheet with thrust and Isp."""

    thrust_mN: Span
    isp_s: Span

    @property
    def electric(self) -> bool:
        """Whether electricity must pay for the jet."""
        return self.isp_s.high > CHEMICAL_ISP_S or self.technology.lower() not in ("", *set(CHEMICAL) - {"resistojet"})

    def makes_power(self, throttle: float) -> bool:
        thrust_mN, isp_s, power_W = self.point(throttle)
        return self.electric and power_W is not None and jet_power_W(thrust_mN, isp_s) > power_W * (1 + 1e-6)

    @cached_property
    def flags(self) -> tuple[str, ...]:
        """The jet's power is convex in the throttle and the draw is linear, so that the two ends are the worst."""
        found = []
        for thrust_mN, isp_s, power_W in [self.point(end) for end in (1, 0) if self.makes_power(end)][:1]:
            jet = f"{thrust_mN:g} mN at {isp_s:g} s is {readable(jet_power_W(thrust_mN, isp_s), 3)} W of jet"
            found.append(f"{jet}, from {power_W:g} W")
        if self.total_impulse_Ns is None:
            return tuple(found)
        impulse_Ns = self.total_impulse_Ns.high
        load_kg = impulse_Ns / (G0_M_S2 * self.isp_s.high)
        if self.wet and self.mass_kg and not self.tank_capacity_kg and load_kg >= self.mass_kg.high:
            found.append(f"its impulse takes {readable(load_kg, 3)} kg of propellant, and it weighs {self.mass_kg} kg")
        if self.second_hand and (hours := impulse_Ns / (3.6 * self.thrust_mN.high)) > _LONGEST_FIRING_H:
            found.append(f"its impulse takes {readable(hours, 2)} h of firing, which suggests a misprint")
        return tuple(found)

    def point(self, throttle: float = 1.0) -> tuple[float, float, float | None]:
        """Thrust in mN, Isp in s and power in W, all `throttle` of the way from the low to the high end.

        Datasheets do not say which figures go together; this assumes that they rise together.
        """

        def at(span: Span) -> float:
            return span.low + throttle * (span.high - span.low)

        thrust_mN = at(self.thrust_mN)
        if self.power_W:
            return thrust_mN, at(self.isp_s), at(self.power_W)
        ratio = self.power_to_thrust_W_mN
        return thrust_mN, at(self.isp_s), thrust_mN * ratio.middle if ratio else None


@dataclass(frozen=True, kw_only=True)
class Propellant:
    name: str
    state: str  # as stored: "gas", "liquid" or "solid"
    density_kg_m3: Span | None = None
    pressure_bar: Span | None = None
    atomic_mass_u: Span | None = None
    ionisation_eV: Span | None = None
    price_usd_kg: Span | None = None
    source: str
    year: int


def _typed(cls: Any, entry: Mapping[str, Any]) -> Any:
    figures = {field.name for field in fields(cls) if field.type in (Span, Span | None)}
    values: dict[str, Any] = {key: tuple(value) if isinstance(value, list) else value for key, value in entry.items()}
    return cls(**{key: Span.parse(value) if key in figures else value for key, value in values.items()})


def _bundled(file: str, table: str) -> list[dict[str, Any]]:
    held = tomllib.loads(resource("catalogue", f"{file}.toml").read_text(encoding="utf-8"))
    return [held.get("every", {}) | entry for entry in held[table]]


@cache
def datasheets() -> tuple[Datasheet, ...]:
    """All that is bundled, the newest first and the classes last."""
    entries = [each for file in ("electric-2026", "chemical-2026", "thrusters") for each in _bundled(file, "thruster")]
    return tuple(_typed(Thruster if "thrust_mN" in each and "isp_s" in each else Datasheet, each) for each in entries)


@cache
def thrusters() -> tuple[Thruster, ...]:
    """Those of the bundled datasheets that can be flown."""
    return tuple(entry for entry in datasheets() if isinstance(entry, Thruster))


@cache
def propellants() -> Mapping[str, Propellant]:
    return {entry["name"]: _typed(Propellant, entry) for entry in _bundled("propellants", "propellant")}


_WORDS = (
    Quantity("name", "Name", names=("model", "thruster name"), required=True, text=True),
    Quantity("maker", "Maker", names=("manufacturer", "vendor"), text=True),
    Quantity("technology", "Technology", names=("type",), text=True),
    Quantity("propellants", "Propellant", names=("propellants",), text=True),
    Quantity("system", "Mass covers", names=("system",), text=True),
    Quantity("status", "Status", names=("flight status",), text=True),
    Quantity("note", "Note", names=("notes",), text=True),
    Quantity("source", "Source", text=True),
    Quantity("year", "Year", text=True),
)
FIGURES = (
    Quantity("thrust_mN", "Thrust", "mN", required=True, text=True),
    Quantity("isp_s", "Isp", "s", ("specific impulse",), required=True, text=True),
    Quantity("power_W", "Power", "W", ("input power", "total power"), text=True),
    Quantity("power_to_thrust_W_mN", "Power to thrust", "W/mN", ("power thrust ratio", "power thrust"), text=True),
    Quantity("mass_kg", "Mass", "kg", text=True),
    Quantity("volume_U", "Volume", "U", text=True),
    Quantity("total_impulse_Ns", "Total impulse", "Ns", text=True),
    Quantity("cycles", "Cycles", names=("total cycles",), text=True),
    Quantity("min_impulse_bit_mNs", "Minimum impulse bit", "mNs", ("impulse bit", "min impulse bit"), text=True),
    Quantity("life_h", "Life", "h", ("lifetime",), text=True),
    Quantity("throughput_kg", "Throughput", "kg", ("propellant throughput",), text=True),
    Quantity("tank_capacity_kg", "Tank capacity", "kg", ("propellant capacity", "propellant load"), text=True),
)


def propellant_names(text: str) -> tuple[str, ...]:
    """A list such as "Xe, Krypton", spelled as the catalogue does."""
    known = {name.lower(): name for name in propellants()} | _PROPELLANT_ALIASES
    return tuple(known.get(name.lower(), name) for name in re.split(r"\s*[,;/]\s*", text.strip()) if name)


def mass_covers(text: str) -> dict[str, bool]:
    """The fields of a datasheet whose mass is that of a "thruster", a "dry system" or a "wet system"."""
    wet = "wet" in text.lower()
    return {"self_contained": wet or "system" in text.lower(), "wet": wet}


def _cell(quantity: Quantity, text: str, factor: float, decimal: str) -> dict[str, Any]:
    """What one cell of a user's table says about a thruster."""
    key = quantity.key
    if quantity in FIGURES:
        span = Span.parse(text, factor, decimal, quantity)
        if key in ("thrust_mN", "isp_s") and span.low < 1e-9:
            raise InputError(f"'{text}' is not above 0.")
        return {key: span}
    if key == "propellants":
        return {key: propellant_names(text)}
    if key == "system":
        return mass_covers(text)
    if key == "year" and not re.fullmatch(r"\d{4}", text):
        raise InputError(f"'{text[:60]}' is not a year.")
    return {key: int(text) if key == "year" else text}


def read_thrusters(path: Path, check: Check = carry_on) -> tuple[list[Thruster], list[str]]:
    """A user's table with one thruster in each row, and the warnings from reading it."""
    surveyed = survey(path, _WORDS + FIGURES, check=check)
    table = read_values(surveyed)
    cells = {text for figure in FIGURES for text in table.texts.get(figure.key, [])[:2000]}
    marks = marks_shown([written(part) for text in cells for part in _parts(text)[2]])
    found = []
    for index in range(len(table.row_numbers)):
        check()
        entry: dict[str, Any] = {"source": path.name}
        for quantity in _WORDS + FIGURES:
            text = table.texts[quantity.key][index] if quantity.key in table.texts else ""
            try:
                if text.strip("-–—") and not (quantity in FIGURES and text.lower() in MISSING):
                    usual = "." if "," not in text and surveyed.separator != ";" else ""
                    decimal = min(marks) if len(marks) == 1 and surveyed.separator else usual
                    entry |= _cell(quantity, text, table.columns[quantity.key].factor, decimal)
                elif quantity.required:
                    raise InputError("This cell may not be blank.")
            except InputError as error:
                raise table.refusal(index, quantity.key, error.problem) from error
        found.append(Thruster(**entry))
    return found, table.warnings
