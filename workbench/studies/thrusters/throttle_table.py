"""A thruster given by its table of throttle levels, interpolated between them and never beyond."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from workbench.errors import InputError, located
from workbench.formats import emtg, reader
from workbench.formats.bundled import resource
from workbench.formats.table import Table
from workbench.formats.units import readable
from workbench.physics.constants import G0_M_S2
from workbench.studies.core import BaseInputs, Findings, Kind, Part, Progress, choice, file, number, output
from workbench.studies.thrusters import column_matching
from workbench.studies.thrusters.performance import ModelResult, ThrustCurve, performance

_LEVELS = {"auto": "All, unless powers repeat", "thrust": "Those of highest thrust", "isp": "Those of highest Isp"}
_TRUSTED = {"isp": "Isp", "flow": "Mass flow"}
_QUANTITIES = (
    reader.Quantity("power_W", "Power", "W", (*column_matching.POWER, "discharge power"), required=True),
    reader.Quantity("thrust_mN", "Thrust", "mN", column_matching.THRUST),
    reader.Quantity("isp_s", "Specific impulse", "s", column_matching.ISP),
    reader.Quantity(
        "flow_mg_s",
        "Total flow",
        "mg/s",
        (*column_matching.TOTAL_FLOW, *column_matching.FLOW, *column_matching.ANODE_FLOW),
    ),
    reader.Quantity("cathode_flow_mg_s", "Cathode flow", "mg/s", column_matching.CATHODE_FLOW),
)
_FLOW_MG_S = 1e3 / G0_M_S2  # of 1 mN at 1 s


class Throttling(BaseInputs):
    data: str = file(
        "example",
        "Table",
        f"{reader.PATTERNS} {emtg.PATTERN}",
        "Power, and two of thrust, Isp and mass flow.",
        ("example",),
        if_default="show",
    )
    power_W: float | None = number(
        None, "Power", "W", 0, 1e8, "Left out, it is the table's highest.", slider=(5, 15000), log=True
    )
    levels: str = choice("auto", "Levels to use", _LEVELS, "For a table with several levels at much the same power.")
    trust: str = choice("isp", "Keep exact", _TRUSTED, "If a table has both, the other follows from the thrust.")
    thrust_factor: float = number(
        1, "Thrust factor", "", 0.01, 100, "Scales the thrust, at the same Isp.", slider=(0.5, 1.5), group="Tuning"
    )
    isp_factor: float = number(
        1, "Isp factor", "", 0.01, 100, "Scales the Isp, at the same thrust.", slider=(0.5, 1.5), group="Tuning"
    )


class Inputs(column_matching.Reading, Throttling):
    pass


class Levels(Part):
    """The table's rows, in order of power."""

    row: list[int]
    power_W: np.ndarray
    thrust_mN: np.ndarray
    isp_s: np.ndarray
    flow_mg_s: np.ndarray
    used: np.ndarray

    def table(self) -> Table:
        figures = {"Power (W)": self.power_W, "Thrust (mN)": self.thrust_mN, "Isp (s)": self.isp_s}
        return Table.of_columns({"Row": self.row, **figures, "Mass flow (mg/s)": self.flow_mg_s, "Used": self.used})


class Result(ModelResult):
    min_power_W: float = output("Lowest power", "W", headline=True)
    max_power_W: float = output("Highest power", "W", headline=True)
    level_count: int = output("Levels read")
    levels: Levels
    columns_read: Table

    def tables(self) -> dict[str, Table]:
        return super().tables() | {"levels": self.levels.table(), "columns": self.columns_read}


@dataclass(frozen=True)
class _Loaded:
    row: np.ndarray
    power_W: np.ndarray
    thrust_mN: np.ndarray
    isp_s: np.ndarray
    used: np.ndarray
    ends_W: tuple[float, float]
    findings: Findings
    columns: Table

    def at(self, power_W: Any, inputs: Inputs) -> dict[str, Any]:
        known_W = self.power_W[self.used]
        thrust_mN = np.interp(power_W, known_W, self.thrust_mN[self.used]) * inputs.thrust_factor
        isp_s = np.interp(power_W, known_W, self.isp_s[self.used]) * inputs.isp_factor
        return {"power_W": power_W, "thrust_mN": thrust_mN, "isp_s": isp_s, "flow_mg_s": _FLOW_MG_S * thrust_mN / isp_s}


def _thrust_and_isp(table: reader.ReadTable, trust: str, warnings: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """Any two of thrust, Isp and flow give the third. A zero counts as a blank."""
    for key, values in table.values.items():
        if (odd := np.flatnonzero((values < 0) | (values > 1e12) | ((values > 0) & (values < 1e-12)))).size:
            raise table.refusal(odd[0], key, f"{values[odd[0]]:g} is negative or far out of range.")
    given = [table.values.get(key, np.zeros(len(table.row_numbers))) for key in ("thrust_mN", "isp_s", "flow_mg_s")]
    thrust_mN, isp_s, flow_mg_s = (np.where(values > 0, values, np.nan) for values in given)
    from_flow_s = _FLOW_MG_S * thrust_mN / flow_mg_s
    if (worst := np.nan_to_num(np.abs(isp_s / from_flow_s - 1)).max()) > 0.02:
        kept, derived = ("Isp", "flow") if trust == "isp" else ("flow", "Isp")
        warnings.append(
            f"The table's mass flow differs from thrust/(Isp·g₀) by up to {readable(100 * worst, 2)} %. "
            f"Its {kept} is kept, and the {derived} follows from that."
        )
    first, second = (isp_s, from_flow_s) if trust == "isp" else (from_flow_s, isp_s)
    thrust_mN = np.where(
        np.isnan(given[0]) | ("thrust_mN" not in table.values), flow_mg_s * isp_s / _FLOW_MG_S, thrust_mN
    )
    return thrust_mN, np.where(np.isnan(first), second, first)


def _front(merit: np.ndarray) -> np.ndarray:
    """The levels that beat all of lower power; at equal power the best comes first."""
    return merit > np.r_[-np.inf, np.maximum.accumulate(merit)[:-1]]


def _read(inputs: Inputs, check: reader.Check) -> tuple[reader.Survey, reader.ReadTable, dict[str, float]]:
    if not inputs.data:
        raise InputError("No table is named. Allowed: 'example' or the path of a file.")
    path = resource("thrusters", "throttle-example.csv") if inputs.data == "example" else Path(inputs.data)
    found, settings = inputs.survey(path, _QUANTITIES, False, check)
    if any("sccm" in column.header.lower() for column in found.columns):  # it needs the gas, which the table may name
        gases = column_matching.gases_in([*(each.header for each in found.columns), *(row.text for row in found.above)])
        if len(gases) == 1:
            found, _ = inputs.survey(
                path, [column_matching.in_sccm_of(gases[0], each) for each in _QUANTITIES], False, check
            )
    found = column_matching.without_unreadable(found, {"cathode_flow_mg_s"})
    table = inputs.read(found)
    if len(table.values.keys() - {"cathode_flow_mg_s"}) < 3:
        raise InputError(f"'{path.name}' needs two of thrust, Isp and mass flow. {reader.describe_headers(found)}")
    return found, table, settings


def _add_cathode_flow(table: reader.ReadTable, findings: Findings) -> set[str]:
    """Makes an anode flow the total, if the cathode's is given. Gives the keys of the columns in use."""
    keys, cathode_mg_s = set(table.values), table.values.pop("cathode_flow_mg_s", None)
    header = table.columns["flow_mg_s"].header.lower() if "flow_mg_s" in keys else ""
    anode = re.search(r"anode|(mdot|ṁ)[ _]?a\b", header) is not None
    if anode and cathode_mg_s is not None:
        table.values["flow_mg_s"] = table.values["flow_mg_s"] + cathode_mg_s
        findings.warnings.append("The total flow is that of anode and cathode together.")
        return keys
    if anode and not {"isp_s", "thrust_mN"} <= keys:
        why = "The Isp follows from the anode flow alone, so the cathode's propellant is not counted."
        findings.unchecked("the cathode's flow", why)
    return keys - {"cathode_flow_mg_s"}


def _levels(found: reader.Survey, table: reader.ReadTable, ppu: dict[str, float], inputs: Inputs) -> _Loaded:
    warnings, row, power_W = list(table.warnings), np.array(table.row_numbers), table.values["power_W"]
    findings = Findings(not_checked=list(table.unchecked), warnings=warnings)
    used_keys = _add_cathode_flow(table, findings)
    thrust_mN, isp_s = _thrust_and_isp(table, inputs.trust, warnings)
    if ppu.get("efficiency", 1) < 1:
        power_W = power_W / ppu["efficiency"]
        warnings.append(f"The powers are divided by the table's PPU efficiency of {ppu['efficiency']:g}.")
    whole = power_W * thrust_mN * isp_s > 0
    if not whole.any():
        raise InputError(f"No row of '{table.origin}' has a power and two of thrust, Isp and mass flow above zero.")
    if not whole.all():
        warnings.append(f"Left out: {reader.listed(row[~whole].tolist())} (a blank or a zero).")
    merit = isp_s if inputs.levels == "isp" else thrust_mN
    order = np.flatnonzero(whole)[np.lexsort((-merit[whole], power_W[whole]))]
    repeats = np.any(np.diff(power_W[order]) == 0)
    used = _front(merit[order]) if repeats or inputs.levels != "auto" else np.ones(order.size, bool)
    if not used.all():
        beaten, what = reader.listed(sorted(row[order][~used])), "Isp" if inputs.levels == "isp" else "thrust"
        warnings.append(f"Not on the curve: {beaten} (another level has as much {what} for no more power).")
    low_W, high_W = power_W[order][used][[0, -1]]
    ends_W = max(low_W, ppu.get("min power", 0)), min(high_W, ppu.get("max power", np.inf))
    if ends_W[0] > ends_W[1] * (1 + 1e-9):
        raise InputError(f"The PPU limits in '{table.origin}' leave none of its levels, of {low_W:g} to {high_W:g} W.")
    if (excess := thrust_mN * isp_s * G0_M_S2 * 1e-3 > 2 * power_W).any():
        warnings.append(
            f"The jet has more power than is put in, in {reader.listed(row[excess].tolist())}. Check the units."
        )
    columns = column_matching.columns_table(found, table, used_keys, {})
    return _Loaded(row[order], power_W[order], thrust_mN[order], isp_s[order], used, ends_W, findings, columns)


def _load(inputs: Inputs, check: reader.Check = reader.carry_on) -> _Loaded:
    with located(key="data"):
        return _levels(*_read(inputs, check), inputs)


def operating_point(inputs: Inputs, memory: dict[str, Any]) -> dict[str, Any]:
    loaded = memory["table"] = memory.get("table") or _load(inputs)
    low_W, high_W = loaded.ends_W
    power_W = high_W if inputs.power_W is None else inputs.power_W
    if not low_W * (1 - 1e-9) <= power_W <= high_W * (1 + 1e-9):  # 0.055 kW is not exactly 55 W
        return {}
    point = loaded.at(power_W, inputs)
    return point | {"thrust_efficiency": point["thrust_mN"] ** 2 / (2 * point["flow_mg_s"] * power_W)}


def _curves(loaded: _Loaded, inputs: Inputs) -> dict[str, Any]:
    (low_W, high_W), knots_W = loaded.ends_W, loaded.power_W[loaded.used]
    power_W = np.unique(np.r_[np.linspace(low_W, high_W, 81), np.clip(knots_W, low_W, high_W)])
    power_W = power_W[np.r_[True, np.diff(power_W) > 1e-9 * high_W]]
    thrust_mN, isp_s = loaded.thrust_mN * inputs.thrust_factor, loaded.isp_s * inputs.isp_factor
    figures = {"thrust_mN": thrust_mN, "isp_s": isp_s, "flow_mg_s": _FLOW_MG_S * thrust_mN / isp_s}
    return {
        "min_power_W": low_W,
        "max_power_W": high_W,
        "columns_read": loaded.columns,
        "level_count": loaded.row.size,
        "curve": ThrustCurve(**loaded.at(power_W, inputs)),
        "levels": Levels(row=loaded.row.tolist(), power_W=loaded.power_W, used=loaded.used, **figures),
    }


def run(inputs: Inputs, progress: Progress) -> Result:
    loaded = _load(inputs, progress.check)
    point = operating_point(inputs, {"table": loaded})
    if not point:
        verdict = f"Outside the table, which holds from {readable(loaded.ends_W[0])} to {readable(loaded.ends_W[1])} W."
        return Result.without_point(verdict, **_curves(loaded, inputs), warnings=[verdict, *loaded.findings.warnings])
    jet_W = point["power_W"] * point["thrust_efficiency"]
    return Result(
        **point,
        **_curves(loaded, inputs),
        power_parts_W={"Thrust": jet_W, "All losses": point["power_W"] - jet_W},
        efficiency_parts={"Thruster": point["thrust_efficiency"]},
        **loaded.findings.as_fields(performance(point)),
    )


KIND = Kind(
    name="throttle-table",
    title="Throttle table",
    family="Thruster",
    summary="What does a thruster give at some power, by its maker's or your own table?",
    run=run,
)
