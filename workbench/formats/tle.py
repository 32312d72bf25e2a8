"""Two-line element sets, with or without a name line, as CelesTrak and Space-Track publish them."""

import re
from dataclasses import dataclass
from pathlib import Path

from workbench.errors import InputError
from workbench.formats.files import read_text

_LIMIT_MB = 20
_SAME_PLACE_DEG = 1  # a corrected set for the same epoch moves a satellite by far less
_ANGLE = r"[ \d]{3}\.\d{4}"
_POWER = r"[-+ ][ \d]{5}[-+ 0]\d"
_LAYOUTS = {
    "1": re.compile(rf"1 [ \w]{{5}}. .{{8}} \d\d[ \d]{{3}}\.\d{{8}} [-+ 0]\.\d{{8}} {_POWER} {_POWER} . [ \d]{{4}}\d?"),
    "2": re.compile(rf"2 [ \w]{{5}} {_ANGLE} {_ANGLE} [ \d]{{7}} {_ANGLE} {_ANGLE} [ \d]\d\.\d{{8}}[ \d]{{5}}\d?"),
}


@dataclass(frozen=True)
class ElementSet:
    name: str
    first: str
    second: str

    @property
    def number(self) -> str:
        return self.first[2:7].strip().lstrip("0")

    @property
    def epoch(self) -> tuple[int, float]:
        """The year and the day of the year."""
        year = int(self.first[18:20])
        return year + (1900 if year >= 57 else 2000), float(self.first[20:32].replace(" ", "0"))


def checksum(line: str) -> int:
    return sum(int(sign) if sign in "0123456789" else sign == "-" for sign in line[:68]) % 10


def _checked(line: str, which: str, number: int) -> str:
    line = line[:69]  # some files add a time span after the checksum
    if not line.isascii() or not _LAYOUTS[which].fullmatch(line):
        raise InputError(
            f"Line {number} is not line {which} of an element set, which has 69 characters in fixed columns."
        )
    if len(line) == 69 and int(line[68]) != checksum(line):
        raise InputError(f"Line {number} is damaged: its checksum is {line[68]}, but its digits give {checksum(line)}.")
    return line


def _is_first_line(line: str) -> bool:
    return line.startswith("1 ") and len(line) > 30  # a name, which may start with a digit, has up to 24 characters


def _are_apart(one: ElementSet, other: ElementSet) -> bool:
    """Whether two sets differ in inclination or in mean longitude, or in the node where that is well defined."""

    def angles_deg(line: str) -> tuple[float, float, float]:
        i, node, argp, anomaly = (float(line[at : at + 8].replace(" ", "0")) for at in (8, 17, 34, 43))
        return i, node + argp + anomaly, node if i > 5 else 0

    pairs = zip(angles_deg(one.second), angles_deg(other.second), strict=True)
    return any(abs((a - b + 180) % 360 - 180) > _SAME_PLACE_DEG for a, b in pairs)


def parse_element_sets(text: str) -> list[ElementSet]:
    """Every satellite once; of several sets for one satellite, the newest."""
    numbered = enumerate((line.replace("\xa0", " ").strip() for line in text.split("\n")), start=1)
    lines = ((number, line) for number, line in numbered if line and not line.startswith("#"))
    newest: dict[str, ElementSet] = {}
    for number, line in lines:
        name = ""
        if not _is_first_line(line):
            if line.startswith("2 ") and len(line) > 30:
                raise InputError(f"Line {number} is line 2 of an element set, but line 1 is missing.")
            name = line.removeprefix("0 ").strip()
            number, line = next(lines, (number + 1, ""))
        first = _checked(line, "1", number)
        number, line = next(lines, (number + 1, ""))
        second = _checked(line, "2", number)
        if first[2:7].lstrip(" 0") != second[2:7].lstrip(" 0"):
            raise InputError(f"Line {number} is of satellite {second[2:7]}, but the line before it of {first[2:7]}.")
        found = ElementSet(name or first[2:7].strip(), first, second)
        known = newest.setdefault(found.number, found)
        if found.epoch == known.epoch and _are_apart(found, known):
            raise InputError(
                f"Line {number} puts satellite {first[2:7]} in a second place at the same epoch. "
                "Give each satellite its own catalogue number."
            )
        if found.epoch > known.epoch:
            newest[found.number] = found
    if not newest:
        raise InputError("There is no element set in it.")
    return list(newest.values())


def read_element_sets(path: Path) -> list[ElementSet]:
    text = read_text(path, _LIMIT_MB)
    try:
        return parse_element_sets(text)
    except InputError as error:
        raise InputError(f"'{path}' is not a valid TLE file. {error}") from error
