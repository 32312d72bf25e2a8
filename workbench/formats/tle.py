"""Element sets for SGP4 as CelesTrak and Space-Track publish them: two-line sets (TLE), or OMM in any of its forms."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.formats import omm
from workbench.formats.decoding import without_asides
from workbench.formats.files import read_text
from workbench.numerics.mapping import checking

LIMIT_MB = 60  # Space-Track's XML takes about 3 kB a satellite
PATTERNS = "*.tle *.txt *.3le *.2le *.csv *.json *.xml *.kvn *.omm"
_FAULTS_TOLD = 3
_LOWEST_KM, _HIGHEST_KM = 6378.137 + 60, 2e6  # from the centre
_MOST_GROWTH = 1.1  # of the semi-major axis
_SAME_PLACE_DEG = 1  # a corrected set for the same epoch moves a satellite by far less
_ANGLE = r"[ \d]{3}\.\d{4}"
_POWER = r"[-+ ][ \d]{5}[-+ 0]\d"
_LAYOUTS = {
    "1": re.compile(rf"1 [ \w]{{5}}. .{{8}} \d\d[ \d]{{3}}\.\d{{8}} [-+ 0]\.\d{{8}} {_POWER} {_POWER} . [ \d]{{4}}\d?"),
    "2": re.compile(rf"2 [ \w]{{5}} {_ANGLE} {_ANGLE} [ \d]{{7}} {_ANGLE} {_ANGLE} [ \d]\d\.\d{{8}}[ \d]{{5}}\d?"),
}
_LONG_EXPONENT = re.compile(r" ?([-+ ]?)(\d{4,5})-(\d\d)(?=[- ])")


@dataclass(frozen=True)
class ElementSet:
    """Holds either the two lines or the fields of an OMM."""

    name: str
    first: str = ""
    second: str = ""
    omm_fields: omm.Fields = field(default_factory=dict, hash=False)
    omm_number: str = ""

    @property
    def number(self) -> str:
        return (self.first[2:7] or self.omm_number).strip().lstrip("0")

    @property
    def epoch(self) -> tuple[int, float]:
        """The year and the day of the year."""
        if self.omm_fields:
            date = datetime.fromisoformat(self.omm_fields["EPOCH"])
            return date.year, 1 + (date - datetime(date.year, 1, 1)) / timedelta(1)
        year = int(self.first[18:20])
        return year + (1900 if year >= 57 else 2000), float(self.first[20:32].replace(" ", "0"))

    @property
    def epoch_utc(self) -> datetime:
        year, day = self.epoch
        return datetime(year, 1, 1) + timedelta(day - 1)

    def record(self) -> Any:
        """The `Satrec` that sgp4 propagates."""
        from sgp4.api import Satrec
        from sgp4.omm import initialize

        if not self.omm_fields:
            return Satrec.twoline2rv(self.first, self.second)
        initialize(record := Satrec(), self.omm_fields)
        return record


Found = tuple[str, ElementSet | InputError]  # where a set stands in the file, and the set or what is wrong with it


def stays_in_orbit(record: Any, first_day: float, last_day: float) -> bool:
    """Whether SGP4 holds from a set's epoch all the way to two dates, given in days after that epoch.

    SGP4 multiplies the semi-major axis by the square of a polynomial in time. A satellite decays as that nears zero,
    and comes back, with no error and ever higher, once it is negative. The time under ground is longer than the life
    before it, so dates in a ratio of 1.3 cannot step over it. A negative drag term makes an orbit grow without end.
    """
    for end in (last_day, first_day) if first_day < 0 else (last_day,):
        steps = math.ceil(math.log(1 + 100 * abs(end), 1.3))
        days = end * 1.3 ** np.arange(-steps, 1.0)
        errors, positions_km, _ = record.sgp4_array(np.full(steps + 1, record.jdsatepoch), record.jdsatepochF + days)
        radii_km = np.linalg.norm(positions_km, axis=1)
        if errors.any() or not _LOWEST_KM < radii_km.min() <= radii_km.max() < _HIGHEST_KM:
            return False
        if record.am > _MOST_GROWTH * record.a or record.am * (1 - record.em) * record.radiusearthkm < _LOWEST_KM:
            return False
    return True


def checksum(line: str) -> int:
    digits = line[:68]
    return (digits.count("-") + sum(value * digits.count(str(value)) for value in range(1, 10))) % 10


def _with_short_exponents(line: str) -> str:
    """Line 1 with a value such as 45000-10 written as 04500-9, since sgp4 would read the first as 0.45."""
    for start in (43, 52):
        if found := _LONG_EXPONENT.match(line, start):
            digits = round(float(f"0.{found[2]}") * 10.0 ** (14 - max(int(found[3]), 9)))
            line = f"{line[:start]} {found[1] or ' '}{digits:05d}-{min(int(found[3]), 9)}{line[found.end() :]}"
    return line


def _checked(line: str, which: str, number: int) -> str:
    short = _with_short_exponents(line) if which == "1" and line.isascii() else line
    end = 68 + len(line) - len(short)  # some files add a time span after the checksum
    if not line.isascii() or not _LAYOUTS[which].fullmatch(short[:69]):
        raise InputError(
            f"Line {number} is not line {which} of an element set, which has 69 characters in fixed columns."
        )
    expected = (checksum(line) + checksum(line[68:end])) % 10
    if len(line) > end and int(line[end]) != expected:
        raise InputError(f"Line {number} is damaged: its checksum is {line[end]}, but its digits give {expected}.")
    return line[:69] if short == line else f"{short[:68]}{checksum(short)}"


def _two_line_set(name: str, lines: dict[str, tuple[int, str]], last: int) -> ElementSet:
    if "2" in lines and "1" not in lines:
        raise InputError(f"Line {lines['2'][0]} is line 2 of an element set, but line 1 is missing.")
    (at, first), (number, second) = (lines.get(which, (last + 1, "")) for which in "12")
    first, second = _checked(first, "1", at), _checked(second, "2", number)
    if first[2:7].lstrip(" 0") != second[2:7].lstrip(" 0"):
        raise InputError(f"Line {number} is of satellite {second[2:7]}, but the line before it of {first[2:7]}.")
    if first[62] == "4":
        raise InputError(f"Line {at} {omm.XP_PROBLEM}.")
    if first[62] not in " 0123":
        raise InputError(f"Line {at} has the ephemeris type {first[62]}, and SGP4 needs 0.")
    found = ElementSet(name or first[2:7].strip(), first, second)
    if not 1 <= found.epoch[1] < 367:
        raise InputError(f"Line {at} has its epoch on day {first[20:23]} of the year.")
    return found


def _two_line_sets(text: str) -> Iterator[Found]:
    """A set is a name, a line 1 and a line 2, in this order. It ends where the order breaks, so a fault stays in it."""
    parts: dict[str, tuple[int, str]] = {}

    def finished() -> Found:
        last, name = max(parts.values())[0], parts.pop("0", (0, ""))[1].removeprefix("0 ").strip()
        try:
            return f"Line {last}", _two_line_set(name, parts, last)
        except InputError as error:
            return name[:30], error

    for number, written in enumerate(text.split("\n"), start=1):
        if (line := written.replace("\xa0", " ").strip()) and not line.startswith("#"):
            # A name, which may start with a digit, has up to 24 characters.
            which = line[0] if line.startswith(("1 ", "2 ")) and len(line) > 30 else "0"
            if parts and which <= max(parts):
                yield finished()
                parts.clear()
            parts[which] = number, line
    if parts:
        yield finished()


def _omm_sets(messages: Iterator[omm.Message]) -> Iterator[Found]:
    for place, fields in messages:
        if isinstance(fields, InputError):
            yield "", InputError(f"{place} {fields}.")
            continue
        name, number = fields.get("OBJECT_NAME", ""), fields.get("NORAD_CAT_ID", "")
        try:
            name = name or number or fields.get("OBJECT_ID") or place
            yield place, ElementSet(name, omm_fields=omm.sgp4_fields(fields), omm_number=number or name)
        except InputError as error:
            yield fields.get("OBJECT_NAME", "")[:30], InputError(f"{place} {error}.")


def _are_apart(one: ElementSet, other: ElementSet) -> bool:
    """Whether two sets differ in inclination or in mean longitude, or in the node where that is well defined."""

    def angles_deg(record: Any) -> tuple[float, float, float]:
        i, node, argp, anomaly = map(math.degrees, (record.inclo, record.nodeo, record.argpo, record.mo))
        return i, node + argp + anomaly, node if i > 5 else 0

    pairs = zip(angles_deg(one.record()), angles_deg(other.record()), strict=True)
    return any(abs((a - b + 180) % 360 - 180) > _SAME_PLACE_DEG for a, b in pairs)


def parse_element_sets(
    text: str, warnings: list[str] | None = None, check: Callable[[], None] = lambda: None
) -> list[ElementSet]:
    """Every satellite once; of several sets for one satellite, the newest.

    With a list for `warnings`, a faulty set is left out and named there. Without one, it is an error.
    """
    text = without_asides(text)
    messages = omm.messages_in(text)
    newest: dict[str, ElementSet] = {}
    faults, count = [], 0
    for place, found in checking(_two_line_sets(text) if messages is None else _omm_sets(messages), check):
        if isinstance(found, InputError):
            count += 1
            if count <= _FAULTS_TOLD:
                faults.append((place, found))
        elif (known := newest.setdefault(found.number, found)) is not found:
            if found.epoch == known.epoch and _are_apart(found, known):
                raise InputError(
                    f"{place} puts satellite {found.number} in a second place at the same epoch. "
                    "Give each satellite its own catalogue number."
                )
            if found.epoch > known.epoch:
                newest[found.number] = found
    if faults and (warnings is None or not newest):
        raise faults[0][1]
    if not newest:
        raise InputError("There is no element set in it.")
    if warnings is not None:
        warnings += [f"Left out{f' {name!r}' if name else ''}: {fault}" for name, fault in faults]
        if count > len(faults):
            warnings.append(f"Left out: {count - len(faults)} more that cannot be read.")
    return list(newest.values())


def read_element_sets(
    path: Path, warnings: list[str] | None = None, check: Callable[[], None] = lambda: None
) -> list[ElementSet]:
    text = read_text(path, LIMIT_MB, warnings)
    try:
        return parse_element_sets(text, warnings, check)
    except InputError as error:
        raise InputError(f"'{path}' is not a TLE or OMM file that can be used. {error}") from error
