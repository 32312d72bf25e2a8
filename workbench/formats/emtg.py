"""The throttle tables of NASA's EMTG: a table of levels, among lines of settings and polynomial coefficients."""

import re
from dataclasses import replace

from workbench.errors import InputError
from workbench.formats.reader import Survey
from workbench.formats.reader.cells import Row
from workbench.formats.reader.layout import naming
from workbench.formats.reader.numbers import written
from workbench.formats.units import factor

PATTERN = "*.ThrottleTable"
_SETTING = re.compile(r"(?i)PPU (efficiency|min power|max power)(?: \((\w+)\))?")
_FOR_EMTG_ALONE = re.compile(r"(?i)high_(thrust|isp)_\w+|2Dpolyrow\d|\w+ smoothing radius.*")


def _setting(row: Row) -> tuple[str, float] | None:
    found = _SETTING.fullmatch(str(row.cells[0]))
    if found is None:
        return None
    name, number = found[1].lower(), written(str(row.filled[-1]))
    if len(row.filled) != 2 or number is None or number.unit:
        raise InputError(f"Row {row.number}, column 2: '{found[0]}' needs one number.")
    value = min(number.values.values())  # a setting has decimals, never grouped thousands
    if value < 0 or (name == "efficiency" and not 0.01 <= value <= 1):
        raise InputError(f"Row {row.number}, column 2: {value:g} is out of range for '{found[0]}'.")
    return name, value * (1 if name == "efficiency" else factor(found[2] or "kW", "W"))


def split_settings(found: Survey) -> tuple[Survey, dict[str, float]]:
    """The table without EMTG's own lines, and any of "efficiency", "min power" and "max power" (in W) of its PPU."""
    with naming(found.origin):
        settings = dict(filter(None, map(_setting, found.above + found.rows)))
    levels = [row for row in found.rows if not (_setting(row) or _FOR_EMTG_ALONE.fullmatch(str(row.cells[0])))]
    return replace(found, rows=levels), settings
