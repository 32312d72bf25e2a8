"""Tells the format of a file of solar activity from its content, and reads it."""

import re
from pathlib import Path

from workbench.errors import InputError, located
from workbench.formats.decoding import decode, without_asides
from workbench.formats.files import read_bytes
from workbench.formats.reader import PATTERNS as TABLE_PATTERNS
from workbench.formats.reader import Check, carry_on
from workbench.formats.space_weather import published
from workbench.formats.space_weather.series import Raw, SolarActivity, cleaned
from workbench.formats.space_weather.tables import read_activity_table

PATTERNS = f"{TABLE_PATTERNS} *.json"
LIMIT_MB = 20  # CelesTrak's whole record is 3 MB
_HEAD = 20_000  # characters, among which a format shows itself


def _published(text: str, origin: str, timing: str, check: Check) -> Raw | None:
    head = text[:_HEAD].upper()
    if re.search(r"^[ \t]*BEGIN_DATA", head, re.MULTILINE):
        return published.read_schatten(text, origin, timing, check)
    if timing != "nominal":
        raise InputError("Only Schatten's forecast has an early and a late timing. Allowed: 'nominal'.")
    if re.match(r"\s*(\{|\[\s*[\[{\]])", head) or re.search(r'"TIME[-_]TAG"\s*:', head):
        return published.read_noaa(text, origin, check)
    if re.search(r"^[ \t]*BEGIN[ \t]+(OBSERVED|DAILY_PREDICTED|MONTHLY_PREDICTED)", head, re.MULTILINE):
        return published.read_cssi(text, origin, check)
    if "PERCENTILE" in head and "10.7" in head and re.search(r"^[ \t]*\d{4}\.\d+[ \t]+[A-Z]{3}\s", head, re.MULTILINE):
        return published.read_msfc(text, origin, check)
    return None


def read_solar_activity(path: Path, check: Check = carry_on, timing: str = "nominal") -> SolarActivity:
    """Raises InputError with the row at fault."""
    data = read_bytes(path, LIMIT_MB)
    try:
        text = without_asides(decode(data))
    except InputError:
        text = ""  # a workbook, or else the table reader says what is wrong
    with located(f"'{path.name}'"):
        raw = _published(text, path.name, timing, check)
    return cleaned(raw or read_activity_table(path, check))
