"""From a file or pasted text to rows of cells, in each of the ways in which it might be meant."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from workbench.errors import Cancelled, InputError
from workbench.formats import files

LIMIT_MB = 20
MOST_ROWS = 200_000
MOST_COLUMNS = 500
SPACES = " "
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff\u00ad\x1a"))
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$)|//|%|!")  # but not Excel's #N/A
_WRAPPED = re.compile(r"""="(.*)"|'(.*)'|"(.*)"|'([-+\d].*)""")  # the ways to mark a cell as text
_RULE = re.compile(r":?[-=]{3,}:?")

Check = Callable[[], None]  # called for every row; it may raise Cancelled


def carry_on() -> None:
    """The Check of a caller that never cancels."""


class Percentage(float):
    """A fraction that a workbook shows with a per cent sign."""


Cell = str | float


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet counts
    cells: list[Cell]

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]

    @property
    def is_comment(self) -> bool:
        return _COMMENT.match(str(self.cells[0])) is not None


@dataclass(frozen=True)
class Reading:
    """Text split at one separator, or one sheet of a workbook."""

    rows: Callable[[], Iterator[Row]]  # those that are not blank
    separator: str = ""
    sheet: str = ""


def _clean(text: str) -> str:
    text = (text if text.isascii() and text.isprintable() else text.translate(_INVISIBLE)).strip()
    wrapped = _WRAPPED.fullmatch(text) if "'" in text or '"' in text else None
    return wrapped[wrapped.lastindex or 0].strip() if wrapped else text


def _split(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            row = Row(number, [_clean(cell) for cell in cells])
            if any(cell and not _RULE.fullmatch(str(cell)) for cell in row.cells):
                yield row
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"Row {number} has a quotation mark that is not closed, or a cell that is too long."
        ) from error


def _split_at_spaces(text: str) -> Iterator[Row]:
    """Numbers part at any space. Headers hold spaces, so they part at wide gaps or else after their units."""
    for number, line in enumerate(text.split("\n"), start=1):
        line = re.sub(r"^#\s+", "#", _clean(line) if '"' not in line else line.strip())
        if not line.strip("-= \t"):
            continue
        wordy = '"' not in line and not re.search(r"(^|\s)[-+]?\d", line)
        if wordy and re.search(r"  |\t", line):
            cells = re.split(r"\s{2,}|\t", line)
        elif wordy and re.search(r"\w [(\[]", line):
            cells = re.split(r"(?<=[)\]]) ", line)
        else:
            cells = re.findall(r'"[^"]*"|[^ \t]+', line)
        yield Row(number, [_clean(cell) for cell in cells])


def _sheet_cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Percentage(value) if re.search(r'(?<!["\\])%(?!")', cell.number_format or "") else float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else _clean(str(value))


def _sheet_rows(sheet: Any, most: int, check: Check) -> list[Row]:
    sheet.reset_dimensions()  # some programs write wrong ones
    found, cells_read = [], 0
    for number, cells in enumerate(islice(sheet.iter_rows(), 1 << 20), start=1):
        check()
        row = Row(number, [_sheet_cell(cell) for cell in cells[:MOST_COLUMNS]])
        cells_read += len(cells)
        if cells_read > 5_000_000:
            raise InputError(f"Sheet '{sheet.title}' has more than five million cells.")
        if row.filled:
            found.append(row)
        if len(found) >= most:
            break
    return found


def _workbook(data: bytes, most_rows: int, check: Check) -> list[Reading]:
    import openpyxl

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > 5e6 * LIMIT_MB:
            raise InputError(f"This workbook unpacks to more than {5 * LIMIT_MB} MB.")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        return [Reading(_sheet_rows(sheet, most_rows, check).__iter__, sheet=sheet.title) for sheet in sheets]
    except (InputError, Cancelled):
        raise
    except Exception as error:  # a damaged workbook fails in zip, XML or openpyxl code, each in its own way
        raise InputError("This is not an xlsx workbook, or it is damaged. Save it as xlsx or CSV.") from error


def _text(text: str) -> list[Reading]:
    if declared := re.match(r'"?sep=([^\n"])"?[,;\t]*(?=\n)', text):
        return [Reading(partial(_split, text[declared.end() :], declared[1]), declared[1])]
    separators = [separator for separator in "\t;|," if separator in text] or [","]
    readings = [Reading(partial(_split, text, separator), separator) for separator in separators]
    return [*readings, Reading(partial(_split_at_spaces, text), SPACES)]


def readings(source: Path | str, most_rows: int, check: Check) -> list[Reading]:
    """A Path is a file, and a string is the table itself."""
    if isinstance(source, str):
        if len(source) > LIMIT_MB * 1e6:
            raise InputError(f"The text is larger than the limit of {LIMIT_MB} MB.")
        return _text(files.decode(source.encode(errors="replace")))
    data = files.read_bytes(source, LIMIT_MB)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old xls workbook, or one with a password. Save it as plain xlsx or CSV.")
    return _workbook(data, most_rows, check) if data.startswith(b"PK\x03\x04") else _text(files.decode(data))


warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which are not read
