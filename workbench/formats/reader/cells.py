"""Rows of cells, and text split into them in each of the ways in which it might be meant."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from workbench.errors import InputError

LIMIT_MB = 20
MOST_ROWS = 200_000
MOST_COLUMNS = 500
SPACES = " "
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202c\u2060\ufeff\u00ad\x1a"))
_PLAIN = _INVISIBLE | dict.fromkeys(map(ord, "\xa0\u2009\u202f"), " ")
_IDLE_JOINER = re.compile("(?<![^\0-\xff])[\u200c\u200d]+|[\u200c\u200d](?![^\0-\xff])")  # Persian needs the others
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$)|//|%|!")  # but not Excel's #N/A
_WRAPPED = re.compile(r"""="(.*)"|'(.*)'|"(.*)"|'([-+\d].*)""")  # the ways to mark a cell as text
_NUMBER_LIKE = re.compile(r"[-+−<>~]? ?[.,]?\d[-+–\d.,'’\s:/eEdDT]*[^\d\s,;|]{0,6}")
_RULE = re.compile(r":?[-=]{3,}:?")

Check = Callable[[], None]  # called for every row; it may raise Cancelled


def carry_on() -> None:
    """The Check of a caller that never cancels."""


class Percentage(float):
    """A fraction that a workbook shows with a per cent sign."""


Cell = str | float
UNSAVED = float("nan")  # this very object stands for a formula that has no saved value
MISSING = {"na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "-", "--", "–", "—", "?"}


def looks_numeric(cell: Cell) -> bool:
    return isinstance(cell, float) or (len(cell) < 60 and _NUMBER_LIKE.fullmatch(cell) is not None)


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet counts
    cells: list[Cell]

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]

    @property
    def text(self) -> str:
        return " ".join(map(str, self.filled))

    @property
    def is_comment(self) -> bool:
        return _COMMENT.match(str(self.cells[0])) is not None


@dataclass(frozen=True)
class Reading:
    """Text split at one separator, or one sheet of a workbook."""

    rows: Callable[[], Iterator[Row]]  # those that are not blank
    separator: str = ""
    sheet: str = ""


def clean(text: str) -> str:
    text = (text if text.isascii() and text.isprintable() else _IDLE_JOINER.sub("", text.translate(_PLAIN))).strip()
    wrapped = _WRAPPED.fullmatch(text) if "'" in text or '"' in text else None
    return wrapped[wrapped.lastindex or 0].strip() if wrapped else text


def _split(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            row = Row(number, [clean(cell) for cell in cells])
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
        line = re.sub(r"^#\s+", "#", clean(line) if '"' not in line else line.strip())
        if not line.strip("-= \t"):
            continue
        wordy = '"' not in line and not re.search(r"(^|\s)[-+]?\d", line)
        if wordy and re.search(r"  |\t", line):
            cells = re.split(r"\s{2,}|\t", line)
        elif wordy and re.search(r"\w [(\[]", line):
            cells = re.split(r"(?<=[)\]]) ", line)
        else:
            cells = re.findall(r'"[^"]*"|[^ \t]+', line)
        yield Row(number, [clean(cell) for cell in cells])


def text_readings(text: str) -> list[Reading]:
    if declared := re.match(r'"?sep=([^\n"])"?[,;\t]*(?=\n)', text):
        return [Reading(partial(_split, text[declared.end() :], declared[1]), declared[1])]
    separators = [separator for separator in "\t;|," if separator in text] or [","]
    readings = [Reading(partial(_split, text, separator), separator) for separator in separators]
    return [*readings, Reading(partial(_split_at_spaces, text), SPACES)]
