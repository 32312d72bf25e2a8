"""CCSDS Orbit Mean-Elements Messages (OMM) of SGP4, as CSV, JSON, XML or keyword lines (KVN).

sgp4's own parsers take only CelesTrak's CSV and XML, and stop at the first fault. These find the fields of each
message, check them, and leave the elements' meaning to `sgp4.omm.initialize`.
"""

import csv
import json
import math
import re
import unicodedata
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from workbench.errors import InputError
from workbench.formats.epochs import split_epoch

Fields = dict[str, str]
Message = tuple[str, Fields | InputError]  # where it stands, such as "Line 3", and what it holds

XP_PROBLEM = "is for SGP4-XP, whose elements and drag term SGP4 would misread"
_ANGLE = (-360.0, 360.0, "deg")
_NUMBERS = {
    "MEAN_MOTION": (1e-3, 20.0, "rev/day"),
    "ECCENTRICITY": (0.0, 0.9999999, ""),
    "INCLINATION": (0.0, 180.0, "deg"),
    "RA_OF_ASC_NODE": _ANGLE,
    "ARG_OF_PERICENTER": _ANGLE,
    "MEAN_ANOMALY": _ANGLE,
    "BSTAR": (-1e3, 1e3, "1/er"),
}
_FIXED = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "SGP4/SDP4", "TLE"),
    "EPHEMERIS_TYPE": ("0", "1", "2", "3", "SGP4"),
    "CENTER_NAME": ("EARTH",),
    "REF_FRAME": ("TEME", "TEME OF DATE"),
    "TIME_SYSTEM": ("UTC",),
}
_READ = {*_NUMBERS, *_FIXED, "EPOCH", "OBJECT_NAME", "OBJECT_ID", "NORAD_CAT_ID"}
# SGP4 does not use these, but `sgp4.omm.initialize` asks for them. It also has no room for a number over 339999.
_UNUSED = {"CLASSIFICATION_TYPE": "U", "OBJECT_ID": ""} | dict.fromkeys(
    ("EPHEMERIS_TYPE", "ELEMENT_SET_NO", "REV_AT_EPOCH", "MEAN_MOTION_DOT", "MEAN_MOTION_DDOT", "NORAD_CAT_ID"), "0"
)
_HEAD_LINES = 200  # within which a file shows its format
_KEYWORD_LINE = re.compile(r"\s*(CCSDS_OMM_VERS|MEAN_MOTION|MEAN_ELEMENT_THEORY)\s*=", re.IGNORECASE)


def _key(text: str) -> str:
    return "_".join(text.upper().split())


def _number(fields: Fields, key: str) -> str:
    low, high, unit = _NUMBERS[key]
    text, _, stated = fields[key].partition("[")
    if unit and stated and stated.rstrip("] ").strip().lower() not in (unit, "1/[earth radii", "degrees"):
        raise InputError(f"has {key} in [{stated[:20]}, and the standard asks for {unit}")
    try:
        value = float(unicodedata.normalize("NFKC", text).replace(",", ".").replace("−", "-"))
    except ValueError:
        value = math.nan
    if not low <= value <= high:
        raise InputError(f"has {key} = '{fields[key][:30]}', which is not a number from {low:g} to {high:.7g}")
    return repr(value)


def sgp4_fields(fields: Fields) -> Fields:
    """A message's fields as `sgp4.omm.initialize` takes them. A fault is raised as a clause, such as "has no EPOCH"."""
    if fields.get("EPHEMERIS_TYPE") == "4" or "XP" in fields.get("MEAN_ELEMENT_THEORY", "").upper():
        raise InputError(XP_PROBLEM)
    for key, allowed in _FIXED.items():
        if (fields.get(key) or allowed[0]).upper().removesuffix(".0").removesuffix(",0") not in allowed:
            raise InputError(f"has {key} = '{fields[key][:30]}', and SGP4 needs {allowed[0]}")
    if missing := [key for key in ("EPOCH", *_NUMBERS) if not fields.get(key)]:
        raise InputError(f"has no {', '.join(missing)}")
    try:
        epoch, scale = split_epoch(fields["EPOCH"])
    except InputError as error:
        raise InputError(f"has a faulty EPOCH: {str(error).rstrip('.')}") from error
    if scale != "UTC" or not 1957 <= epoch.year < 2200:
        raise InputError(f"has EPOCH = '{fields['EPOCH']}', and SGP4 needs a date in UTC from 1957 on")
    return _UNUSED | {key: _number(fields, key) for key in _NUMBERS} | {"EPOCH": f"{epoch:%Y-%m-%dT%H:%M:%S.%f}"}


def _from_json(text: str) -> Iterator[Message]:
    """One message or a list of them, which may stand under a key; or several such documents in a row."""
    decoder, space, at, count = json.JSONDecoder(parse_int=str, parse_float=str), re.compile(r"\s*"), 0, 0
    while at < len(text):
        try:
            content, at = decoder.raw_decode(text, at)
        except (ValueError, RecursionError) as error:
            yield "The JSON", InputError(f"is cut off or damaged at line {getattr(error, 'lineno', 1)}")
            return
        if isinstance(content, dict) and "EPOCH" not in map(_key, content):
            content = next((value for value in content.values() if isinstance(value, list)), content)
        for item in content if isinstance(content, list) else [content]:
            count += 1
            pairs = item.items() if isinstance(item, dict) else ()
            yield f"Set {count}", {_key(key): value.strip() for key, value in pairs if isinstance(value, str)}
        at = blank.end() if (blank := space.match(text, at)) else at


def _from_xml(text: str) -> list[Message]:
    parser = expat.ParserCreate()
    messages: list[Message] = []
    fields: Fields = {}
    pieces: list[str] = []
    unit = ""

    def refuse(*_declaration: Any) -> None:
        raise InputError("It declares XML entities, which an OMM does not need.")

    def start(_tag: str, attributes: dict[str, str]) -> None:
        nonlocal unit
        unit = f" [{attributes['units']}]" if "units" in attributes else ""
        pieces.clear()

    def end(tag: str) -> None:
        if (key := tag.rpartition(":")[2].upper()) == "SEGMENT":
            messages.append((f"Set {len(messages) + 1}", fields.copy()))
            fields.clear()
        elif key in _READ:
            fields[key] = "".join(pieces).strip() + unit

    parser.StartElementHandler, parser.EndElementHandler, parser.EntityDeclHandler = start, end, refuse
    parser.CharacterDataHandler, parser.buffer_text = pieces.append, True
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        messages.append(("The XML", InputError(f"is cut off or damaged at line {error.lineno}")))
    return messages


def _from_keywords(lines: list[str]) -> Iterator[Message]:
    fields: Fields = {}
    first = 1
    for number, line in enumerate(lines, start=1):
        name, equals, value = line.partition("=")
        if equals and ((key := _key(name)) in _READ or key == "CCSDS_OMM_VERS"):
            if key in fields or (fields and key == "CCSDS_OMM_VERS"):
                yield f"The set from line {first}", fields
                fields = {}
            first = first if fields else number
            fields[key] = value.strip()
    yield f"The set from line {first}", fields


def _from_table(lines: list[str], header_at: int) -> Iterator[Message]:
    """Each line is split by itself, so that a stray quotation mark spoils only its own row.

    Two lines are one row only if a quoted cell runs from the one into the other, and the cells then come out right.
    """
    mark = max(",;\t|", key=lines[header_at].count)

    def cells(line: str) -> list[str]:
        try:
            return [cell.strip() for cell in next(csv.reader([line], delimiter=mark, skipinitialspace=True))]
        except csv.Error:
            return [line]

    header = [_key(cell) for cell in cells(lines[header_at].lstrip("# "))]
    named = max((place for place, key in enumerate(header, start=1) if key), default=0)
    columns = [(place, key) for place, key in enumerate(header) if key in _READ]
    for number in range(header_at + 2, len(lines) + 1):
        line = lines[number - 1]
        broken = line.count('"') % 2 and number < len(lines) and lines[number].split(mark)[0].count('"') == 1
        if broken and len(cells(whole := f"{line} {lines[number]}")) == len(header):
            line, lines[number] = whole, ""
        if not line.strip(f' "{mark}') or line.startswith("#") or line == lines[header_at]:
            continue
        if len(row := cells(line)) < named or any(row[len(header) :]):
            yield f"Line {number}", InputError(f"has {len(row)} cells under {named} headings")
        else:
            yield f"Line {number}", {key: row[place] for place, key in columns}


def messages_in(text: str) -> Iterator[Message] | None:
    """None if the text is in none of the four forms."""
    start = text.lstrip()
    if re.match(r"<[?!\w]", start):
        return iter(_from_xml(start))
    if re.match(r'\[\s*[\[\]{]|\{\s*["}]', start):
        return _from_json(start)
    lines = text.split("\n")
    for index, line in enumerate(lines[:_HEAD_LINES]):
        if _KEYWORD_LINE.match(line):
            return _from_keywords(lines)
        if "MEAN_MOTION" in (words := _key(line)) and "ECCENTRICITY" in words and not line.startswith("COMMENT"):
            return _from_table(lines, index)
    return None
