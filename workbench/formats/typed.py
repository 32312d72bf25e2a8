"""Numbers and ranges as people type them into a field, and as the field writes them back."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.formats import units

_NUMBER = re.compile(r"([+-]?)\s*([\d.,]+(?:[\s'’]\d{3}(?!\d)[\d.,]*)*)([eE][+-]?\d+)?\s*(.*)", re.DOTALL)


def _with_point(digits: str, typed: str) -> str:
    """The digits without their grouping, and with a decimal point."""
    digits = re.sub(r"[\s'’]", "", digits)
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise InputError(
            f"'{typed}' could mean {digits.replace(',', '')} or {digits.replace(',', '.')}. Type one of those."
        )
    if re.fullmatch(r"\d*[.,]?\d*", digits) and re.search(r"\d", digits):
        return digits.replace(",", ".")
    for group, point in (",.", ".,"):
        if re.fullmatch(rf"[1-9]\d{{0,2}}(\{group}\d{{3}})+(\{point}\d*)?", digits):
            return digits.replace(group, "").replace(point, ".")
    raise InputError(f"'{typed}' is not a number.")


def parse_number(typed: str, unit: str) -> float:
    """`1,5`, `2e3` or `2 kV`, as a number in `unit`."""
    typed = typed.strip()
    found = _NUMBER.fullmatch(typed.replace("−", "-"))
    if found is None:
        raise InputError(f"'{typed}' is not a number.")
    sign, digits, exponent, written_unit = found.groups("")
    value = float(sign + _with_point(digits, typed) + exponent)
    return float(f"{value * units.factor(written_unit, unit):.15g}") if written_unit else value


def parse_sweep(typed: str, unit: str) -> Any:
    """One number, a list (`1; 2; 5`), or a range (`85 to 95 step 1`, or `85 to 95` for ten steps)."""
    if found := re.fullmatch(r"(.+?)(?:\s+to\s+|\.\.|:)(.+?)(?:(?:\s+(?:step|by)\s+|:)(.+))?", typed.strip(), re.I):
        start, stop = parse_number(found[1], unit), parse_number(found[2], unit)
        step = parse_number(found[3], unit) if found[3] else float(f"{(stop - start) / 10:.15g}")
        return {"start": start, "stop": stop, "step": step}
    parts = re.split(r";|,\s+" if ";" in typed or ", " in typed else r"\0", typed.strip().strip("[]"))
    values = [parse_number(part, unit) for part in parts if part.strip() or len(parts) == 1]
    return values if len(parts) > 1 else values[0]


def number_text(value: float, digits: int = 10) -> str:
    return f"{value + 0.0:.{digits}g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


def sweep_text(values: Sequence[float]) -> str:
    steps = np.diff(values)
    if len(values) > 3 and steps[0] != 0 and np.allclose(steps, steps[0], rtol=1e-9, atol=0):
        return f"{number_text(values[0])} to {number_text(values[-1])} step {number_text(steps[0])}"
    return "; ".join(map(number_text, values)) + ";" * (len(values) == 1)
