"""The throttle tables of NASA's EMTG: a table of levels, among lines of settings and polynomial coefficients.

EMTG itself skips every line that starts with #, takes the eight columns of a level by position, and divides the power
by the PPU's efficiency. So a header is optional, and its words have no effect.
"""

import re
import statistics
from collections.abc import Sequence
from dataclasses import replace

from workbench.errors import InputError
from workbench.formats.catalogue import jet_power_W
from workbench.formats.reader import Match, Survey
from workbench.formats.reader.cells import Cell, Row, looks_numeric
from workbench.formats.reader.headers import Matcher
from workbench.formats.reader.layout import naming
from workbench.formats.reader.numbers import written
from workbench.formats.units import factor
from workbench.physics.rocket import flow_kg_s

PATTERN, _SUFFIX = "*.ThrottleTable", ".throttletable"
_SETTING = re.compile(r"(?i)PPU (efficiency|min power|max power)(?: \((\w+)\))?")
_FOR_EMTG_ALONE = re.compile(r"(?i)high_(thrust|isp)_\w+|2Dpolyrow\d|\w+ smoothing radius.*")
_COLUMNS = (
    "Throttle level", "Mass flow rate (mg/s)", "Beam current (A)", "Beam voltage (V)", "Thrust (mN)", "Isp (s)",
    "Efficiency", "Input power (kW)",
)  # fmt: skip


def _labelled(row: Row) -> tuple[re.Match[str], list[Cell]] | None:
    """The label of a setting and the cells after it. In a table that is parted by spaces, a label is several cells."""
    if str(row.cells[0])[:3].upper() != "PPU":
        return None
    labels = ((_SETTING.fullmatch(" ".join(map(str, row.filled[:end]))), row.filled[end:]) for end in (4, 3, 2, 1))
    return next(((found, rest) for found, rest in labels if found), None)


def _setting(row: Row) -> tuple[str, float] | None:
    if (labelled := _labelled(row)) is None:
        return None
    found, (first, *remarks) = labelled[0], labelled[1] or [""]
    name, number = found[1].lower(), written(str(first))
    if number is None or number.unit or any(looks_numeric(cell) or cell == "%" for cell in remarks[:1]):
        raise InputError(f"Row {row.number}, column 2: '{found[0]}' needs one number.")
    value = min(number.values.values())  # a setting has decimals, never grouped thousands
    if value < 0 or (name == "efficiency" and not 0.01 <= value <= 1):
        raise InputError(f"Row {row.number}, column 2: {value:g} is out of range for '{found[0]}'.")
    return name, value * (1 if name == "efficiency" else factor(found[2] or "kW", "W"))


def _is_level(row: Row) -> bool:
    """A row with a word among its numbers, and one cell too many, has had a column put in."""
    inner = row.cells[1 : len(_COLUMNS)]
    shifted = len(row.filled) > len(_COLUMNS) and any(cell != "" and not looks_numeric(cell) for cell in inner)
    return len(row.cells) >= len(_COLUMNS) and not shifted and all(looks_numeric(row.cells[at]) for at in (1, 4, 5, 7))


def _sound_by_position(levels: Sequence[Row]) -> bool:
    """Whether flow, thrust, Isp and power agree with each other when read in EMTG's order and units."""
    shares, efficiencies = [], []
    for row in levels[:100]:
        numbers = [written(str(row.cells[at])) for at in (1, 4, 5, 7)]
        flow_mg_s, thrust_mN, isp_s, power_kW = (min(each.values.values()) if each else 0 for each in numbers)
        if min(flow_mg_s, thrust_mN, isp_s, power_kW) > 0:
            shares.append(1e3 * flow_kg_s(thrust_mN, isp_s) / flow_mg_s)
            efficiencies.append(jet_power_W(thrust_mN, isp_s) / (1e3 * power_kW))
    return bool(shares) and 0.8 < statistics.median(shares) < 1.25 and 0.005 < statistics.median(efficiencies) <= 1


def _by_position(found: Survey, matches: Sequence[Match]) -> Survey | None:
    """None if the rows are not EMTG's levels, or if they make sense only as their header names them."""
    lines = [row for row in found.sheet_rows if not (row.is_comment or _is_for_emtg(row))]
    levels = [row for row in lines if _is_level(row)]
    if not levels:
        if (
            found.origin.lower().endswith(_SUFFIX)
            and sum(bool(column.key) for column in found.columns) < 3
            and not matches
        ):
            order = ", ".join(_COLUMNS)
            raise InputError(f"No header names the columns, and no row is a level in EMTG's order: {order}.")
        return None
    columns = Matcher(list(found.quantities.values())).columns(_COLUMNS)
    warnings = [
        f"Row {row.number} is not used: '{str(row.cells[0])[:40]}' is not a setting of EMTG's."
        for row in lines[:20]
        if row.number < levels[0].number and len(row.filled) == 2 and looks_numeric(row.filled[1])
    ]
    named = {column.index: column for column in found.columns if column.key and column.rank >= 0 and column.header}
    differing = [
        column
        for at, column in named.items()
        if at >= len(columns) or (column.key, column.factor) != (columns[at].key, columns[at].factor)
    ]
    if len(named) >= 3 and not differing and len([column for column in columns if column.key]) == len(named):
        rows = [row for row in found.rows if not _is_for_emtg(row)]
        return replace(found, rows=rows, warnings=[*found.warnings, *warnings])
    if len(named) >= 3 and differing:
        if not _sound_by_position(levels):
            return None
        warnings.append(f"The columns are read by position, as EMTG does. The header of {differing[0]} says otherwise.")
    return replace(
        found,
        columns=Matcher(list(found.quantities.values())).columns(_COLUMNS, matches),
        rows=[row for row in lines if row.number >= levels[0].number],
        warnings=warnings,
        unchecked=[],
        tables=[],
    )


def _is_for_emtg(row: Row) -> bool:
    return bool(_labelled(row) or _FOR_EMTG_ALONE.fullmatch(str(row.cells[0])))


def split_settings(found: Survey, matches: Sequence[Match] = ()) -> tuple[Survey, dict[str, float]]:
    """The table without EMTG's own lines, and any of "efficiency", "min power" and "max power" (in W) of its PPU.

    The efficiency is left out for a table of another layout whose power is headed as the PPU's input.
    """
    with naming(found.origin):
        settings = dict(filter(None, map(_setting, found.sheet_rows)))
    if (settings or found.origin.lower().endswith(_SUFFIX)) and (levels := _by_position(found, matches)):
        return levels, settings
    if any(column.key == "power_W" and "ppu" in column.header.lower() for column in found.columns):
        settings.pop("efficiency", None)
    return replace(found, rows=[row for row in found.rows if not _is_for_emtg(row)]), settings
