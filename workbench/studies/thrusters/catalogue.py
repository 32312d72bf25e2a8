"""A thruster picked from the catalogue of datasheet figures, or from a user's additions to it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from workbench.errors import InputError, located, suggestion
from workbench.formats import catalogue, reader
from workbench.formats.catalogue import Datasheet, Span, Thruster
from workbench.formats.reader import Check, carry_on
from workbench.formats.table import Table
from workbench.formats.units import readable
from workbench.physics.rocket import flow_kg_s
from workbench.studies.core import BaseInputs, Findings, Kind, Progress, choice, file, number, output, rows, text
from workbench.studies.thrusters.comparison import Product
from workbench.studies.thrusters.filters import Filters, technology_of
from workbench.studies.thrusters.performance import ThrustCurve, ThrusterResult, ThrusterUnit, performance, too_much_jet
from workbench.studies.thrusters.systems import PPU_EFFICIENCY, complete

_COVERS = {"thruster": "The bare head", "dry system": "A dry system", "wet system": "A wet system"}
_COLD_GAS_ISP_S = 80.0  # the most that nitrogen gives with no heating


def _rating(label: str, unit: str, low: float, high: float, slider: tuple[float, float]) -> Any:
    return number(None, label, unit, low, high, "If known.", slider=slider, log=True)


class OwnThruster(BaseInputs):
    name: str = text("My thruster", "Name", "What `entry` calls it.")
    technology: str = text("", "Technology", "Such as Hall or gridded ion.")
    propellant: str = text("", "Propellant", "Such as xenon.")
    thrust_mN: float = number(1, "Thrust", "mN", 1e-6, 1e7, "At full power.", slider=(0.01, 1000), log=True)
    isp_s: float = number(1000, "Isp", "s", 1, 1e5, "At full power.", slider=(50, 10000), log=True)
    power_W: float = number(30, "Power", "W", 1e-3, 1e7, "What it draws.", slider=(1, 5000), log=True)
    mass_kg: float | None = _rating("Mass", "kg", 1e-4, 1e4, (0.01, 20))
    mass_covers: str = choice("thruster", "Mass covers", _COVERS, "A system has its electronics and its tank.")
    total_impulse_Ns: float | None = _rating("Total impulse", "Ns", 1e-3, 1e10, (100, 1e6))
    life_h: float | None = _rating("Life", "h", 1e-3, 1e8, (500, 50_000))
    cycles: float | None = _rating("Firings", "", 1, 1e12, (100, 1e6))
    tank_capacity_kg: float | None = _rating("Tank capacity", "kg", 1e-6, 1e6, (0.01, 20))
    volume_U: float | None = _rating("Volume", "U", 1e-6, 1e6, (0.1, 30))
    status: str = text("", "Flight status", "Such as flown, flight ready or in development.")

    def entry(self) -> Thruster:
        stated: dict[str, Any] = {key: Span(value, value) for key, value in self if isinstance(value, float)}
        stated |= {key: getattr(self, key) for key in ("name", "technology", "status")}
        stated |= catalogue.mass_covers(self.mass_covers)
        return Thruster(propellants=catalogue.propellant_names(self.propellant), source="own", **stated)


class Choice(BaseInputs):
    entry: str = text(
        "BIT-3",
        "Thruster",
        "Its name. Click one in the table or the plot.",
        "a name in the catalogue",
        if_default="show",
    )
    throttle: float = number(1, "Throttle", "", 0, 1, "From the low ends of its ranges (0) to the high ends (1).")
    data: str = file("", "More from a file", reader.PATTERNS, "One thruster in each row, with name, thrust and Isp.")
    own: tuple[OwnThruster, ...] = rows((), "Your own", OwnThruster, "Thrusters to add to the catalogue.")


class Inputs(Filters, Choice):
    """The filters narrow the table and the plot. They never change the chosen thruster."""


_COLUMNS = {
    "Name": "name",
    "Technology": "technology",
    "Thrust (mN)": "thrust_mN",
    "Isp (s)": "isp_s",
    "Power (W)": "power_W",
    "Mass (kg)": "mass_kg",
    "Mass covers": "system",
    "Propellant": "propellants",
    "Status": "status",
    "Flagged": "flags",
    "Total impulse (Ns)": "total_impulse_Ns",
    "Minimum impulse bit (mNs)": "min_impulse_bit_mNs",
    "Cycles": "cycles",
    "Life (h)": "life_h",
    "Throughput (kg)": "throughput_kg",
    "Tank capacity (kg)": "tank_capacity_kg",
    "Response (ms)": "response_ms",
    "Volume (U)": "volume_U",
    "Power to thrust (W/mN)": "power_to_thrust_W_mN",
    "Thrust to power (mN/kW)": "thrust_to_power_mN_kW",
    "Mass flow (mg/s)": "flow_mg_s",
    "Efficiency": "efficiency",
    "Maker": "maker",
    "Source": "source",
    "Year": "year",
    "Second-hand": "second_hand",
    "Note": "note",
}
_PROPELLANT_COLUMNS = {
    "Name": "name",
    "Stored as": "state",
    "Density (kg/m³)": "density_kg_m3",
    "Pressure (bar)": "pressure_bar",
    "Atomic mass (u)": "atomic_mass_u",
    "Ionisation (eV)": "ionisation_eV",
    "Price ($/kg)": "price_usd_kg",
    "Year": "year",
    "Source": "source",
}


def _cell(entry: Any, key: str) -> Any:
    if key == "system":
        return "wet system" if entry.wet else "dry system" if entry.self_contained else entry.mass_kg and "thruster"
    value = getattr(entry, key)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Span):
        return value.low if value.low == value.high and not value.mark else str(value)
    return ("; " if key == "flags" else ", ").join(value) if isinstance(value, tuple) else value


def _table(entries: Any, columns: dict[str, str]) -> Table:
    return Table(list(columns), [[_cell(entry, key) for key in columns.values()] for entry in entries])


class Result(ThrusterResult):
    name: str = output("Thruster")
    technology: str = output("Technology")
    mass_kg: float | None = output("Mass", "kg", "As the datasheet counts it; see the table.", headline=True)
    total_impulse_Ns: float | None = output("Total impulse", "Ns", headline=True)
    life_h: float | None = output("Life", "h")
    source: str = output("Source")
    year: int | None = output("Year of the figures")
    second_hand: bool = output("Second-hand", help="The figures come from a survey, and not from the maker.")
    whole_system: bool = output("Whole system", help="Otherwise a bare head, to which a spacecraft adds the rest.")
    flags: list[str] = output("Flags", help="What is missing from its figures, or cannot be true of them.")
    matches: list[str] = output("Matches", help="The entries that pass the filters, products before classes.")
    chosen: Datasheet
    throttle: float
    entries: list[Thruster]  # all that can be flown
    shown: list[Datasheet]  # all that pass the filters

    def unit(self, inputs: BaseInputs | None = None, satellite_kg: float = 0.0) -> ThrusterUnit | None:
        if not isinstance(self.chosen, Thruster):
            return None
        return complete(self.chosen, satellite_kg, self.throttle).as_unit(self.curve)

    def as_product(self) -> Product | None:
        """A bundled entry is a real product itself."""
        design = None if self.second_hand else super().as_product()
        return design and design._replace(technology=technology_of(self.chosen))

    def tables(self) -> dict[str, Table]:
        return super().tables() | {
            "catalogue": _table(self.shown, _COLUMNS),
            "propellants": _table(catalogue.propellants().values(), _PROPELLANT_COLUMNS),
        }


def _plain(name: str) -> str:
    return " ".join(name.casefold().replace("μ", "u").split())


def merged(added: Sequence[Thruster]) -> tuple[list[Datasheet], list[str]]:
    """The bundled entries and a user's, products before classes; and warnings.

    A later entry replaces an earlier one of the same name, so that users can bring a datasheet up to date.
    """
    entries, warnings = {_plain(entry.name): entry for entry in catalogue.datasheets()}, []
    for entry in added:
        if _plain(entry.name) in entries:
            warnings.append(f"Your '{entry.name}' replaces an earlier entry of that name.")
        entries[_plain(entry.name)] = entry
    return sorted(entries.values(), key=lambda entry: entry.is_class), warnings


def _entries(inputs: Inputs, check: Check = carry_on) -> tuple[list[Datasheet], list[str]]:
    with located(key="data"):
        from_file, warnings = catalogue.read_thrusters(Path(inputs.data), check) if inputs.data else ([], [])
    entries, replaced = merged([*from_file, *(row.entry() for row in inputs.own)])
    return entries, warnings + replaced


def _chosen(name: str, entries: list[Datasheet]) -> Datasheet:
    wanted = _plain(name)
    for form in ("{0.name}", "{0.maker} {0.name}"):
        if found := next((entry for entry in entries if _plain(form.format(entry)) == wanted), None):
            return found
    forms = [
        f"'{entry.name}'"
        for entry in entries
        if any(_plain(each).startswith(f"{wanted} (") for each in (entry.name, f"{entry.maker} {entry.name}"))
    ]
    hint = f"It comes as {', '.join(forms)}." if forms[1:] else suggestion(name, [entry.name for entry in entries])
    hint = "The table of a catalogue study lists the names." if hint.startswith("Known") else hint
    raise InputError(f"There is no '{name}'. {hint}", key="entry")


def _point(entry: Thruster, throttle: float) -> dict[str, Any]:
    thrust_mN, isp_s, power_W = entry.point(throttle)
    return {"thrust_mN": thrust_mN, "isp_s": isp_s, "power_W": power_W, "flow_mg_s": 1e3 * flow_kg_s(thrust_mN, isp_s)}


def operating_point(inputs: Inputs, memory: dict[str, Any]) -> dict[str, Any]:
    memory["entry"] = memory.get("entry") or _chosen(inputs.entry, _entries(inputs)[0])
    return _point(memory["entry"], inputs.throttle) if isinstance(memory["entry"], Thruster) else {}


def _curve(entry: Thruster, throttle: float) -> ThrustCurve:
    """Without the stretch, if any, in which the ranges taken together would be over 100 % efficient."""
    least_W, most_W = entry.point(0)[2], entry.point(1)[2]
    steps = [] if most_W is None else [throttle] if least_W == most_W else np.linspace(0, 1, 81).tolist()
    if entry.flags:
        # A user's own that is over at every point keeps its curve, so that its flights still have figures.
        possible = [step for step in steps if not entry.makes_power(step)]
        steps = possible if possible or entry in catalogue.thrusters() else steps
    points = [_point(entry, step) for step in steps]
    return ThrustCurve(**{key: np.array([point[key] for point in points]) for key in ThrustCurve.model_fields})


def _warnings(entry: Thruster) -> list[str]:
    figures = {"thrust": entry.thrust_mN, "Isp": entry.isp_s, "power": entry.power_W}
    found = [
        f"The {name} is given only as {span}; that bound is used as the figure."
        for name, span in figures.items()
        if span and span.mark in ("<", ">")
    ]
    if sum(span.low < span.high for span in figures.values() if span) > 1:
        found.append("The datasheet gives ranges, and not which figures go together. They are taken to rise together.")
    if entry.point()[2] is None:
        found.append("No power is given, so there is no throttle curve for other studies.")
    if entry.needs_ppu:
        found.append(f"The power is that at the head. A spacecraft adds a PPU of {100 * PPU_EFFICIENCY:g} % to it.")
    if entry.mass_kg is None and entry.second_hand:
        found.append("No mass is given. State the dry mass of the propulsion system in the spacecraft.")
    if entry.newer:
        found.append(f"These figures are of {entry.year}. '{entry.newer}' has later ones.")
    return found


def _findings(entry: Thruster, throttle: float, warnings: list[str]) -> Findings:
    findings = Findings(warnings=warnings + _warnings(entry))
    thrust_mN, isp_s, power_W = entry.point(throttle)
    if entry.makes_power(throttle) and power_W is not None:
        # A resistojet's gas brings the energy of a cold jet with it.
        free = min(_COLD_GAS_ISP_S / isp_s, 1) ** 2 if entry.technology.lower() == "resistojet" else 0
        if (1 - free) * catalogue.jet_power_W(thrust_mN, isp_s) > power_W:
            findings.fail(too_much_jet(thrust_mN, isp_s, power_W))
    for flag in entry.flags:
        findings.unchecked(f"flagged figures: {flag}")
    return findings


def run(inputs: Inputs, progress: Progress) -> Result:
    entries, warnings = _entries(inputs, progress.check)
    entry, shown = _chosen(inputs.entry, entries), [each for each in entries if not inputs.excludes(each)]
    ratings = {key: getattr(entry, key) for key in ("mass_kg", "total_impulse_Ns", "life_h")}
    known: dict[str, Any] = {key: span and span.middle for key, span in ratings.items()}
    known |= {key: getattr(entry, key) for key in ("name", "technology", "source", "year", "second_hand")}
    known |= {"whole_system": entry.self_contained, "flags": list(entry.flags), "throttle": inputs.throttle}
    known |= {"chosen": entry, "entries": [each for each in entries if isinstance(each, Thruster)]}
    known |= {"shown": shown, "matches": [each.name for each in shown]}
    warnings += inputs.unknown_names(entries)
    if not isinstance(entry, Thruster):
        verdict = f"{entry.name} cannot be flown: {entry.flags[0]}. Add the maker's figures under 'Your own'."
        return Result.without_point(verdict, **known, warnings=warnings)
    point, dated = (
        _point(entry, inputs.throttle),
        f", by {'second-hand ' * entry.second_hand}figures of {entry.year}" if entry.year else "",
    )
    unpowered = f"{readable(point['thrust_mN'], 3)} mN at {readable(point['isp_s'])} s{dated}."
    verdict = f"{entry.name}: {unpowered if point['power_W'] is None else performance(point, dated)}"
    findings = _findings(entry, inputs.throttle, warnings)
    return Result(**point, **known, curve=_curve(entry, inputs.throttle), **findings.as_fields(verdict))


KIND = Kind(
    name="catalogue",
    title="Catalogue thruster",
    family="Thruster",
    summary="Which existing thruster comes near what you need, and where does your own design stand among them?",
    run=run,
    starts_with={"entry": "BIT-3 (2026)"},
    sources=(
        "NASA, State of the Art of Small Spacecraft Technology, 2026, chapter 4",
        "Datasheet figures as tabulated by Leomanni et al. 2017, Wijnen et al. 2017 and Mani et al. 2019",
    ),
)
