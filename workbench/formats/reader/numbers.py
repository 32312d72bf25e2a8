"""Numbers as people write them: either decimal mark, grouped digits, and a unit behind."""

import math
import re
from typing import NamedTuple

_PARTS = re.compile(r"([-+]?) ?([.,]?\d[\d.,' ]*?)(?:[eEdD]([-+]?\d+))? ?((?:[^\W\d_]|[%°])[^\d]*)?")
_SIGNS = str.maketrans("−–‐‑－＋’\u00a0\u202f\u2009．，％", "-----+'   .,%")


class Written(NamedTuple):
    """The value under each decimal mark with which the text makes sense: "1,500" has two."""

    values: dict[str, float]
    unit: str


def _plain(digits: str, mark: str) -> str | None:
    whole, _, decimals = digits.partition(mark)
    groups = "." if mark == "," else ","
    grouped = re.fullmatch(rf"[1-9]\d{{0,2}}([{groups}' ])\d{{3}}(\1\d{{3}})*", whole)
    if not (grouped or re.fullmatch(r"\d*", whole)) or not re.fullmatch(r"\d*", decimals):
        return None
    return re.sub(r"\D", "", whole) + "." + decimals


def written(text: str) -> Written | None:
    """None if the text is not a finite number."""
    parts = _PARTS.fullmatch(text.translate(_SIGNS)) if len(text) < 80 else None
    if parts is None:
        return None
    sign, digits, exponent, unit = parts.groups()
    values = {}
    for mark in ".,":
        plain = _plain(digits.strip(), mark)
        if plain and not (exponent and mark not in digits and not digits.isdecimal()):  # 1.234e5 is never grouped
            values[mark] = float(f"{sign}{plain}e{exponent or 0}")
    return Written(values, unit or "") if values and all(map(math.isfinite, values.values())) else None


def marks_shown(numbers: list[Written | None]) -> set[str]:
    """The decimal marks that some of these numbers leave no doubt about."""
    return {next(iter(number.values)) for number in numbers if number and len(number.values) == 1}
