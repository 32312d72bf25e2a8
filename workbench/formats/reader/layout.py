"""Finds the separator or sheet, the header and the rows of data, among titles, comments and blank rows."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice, zip_longest
from pathlib import Path

from workbench.errors import InputError
from workbench.formats.reader.cells import MOST_COLUMNS, MOST_ROWS, Cell, Check, Reading, Row, carry_on, readings
from workbench.formats.reader.headers import Column, Match, Matcher, Quantity, names_column

_HEAD_ROWS = 300  # the header stands among these
_NUMBER_LIKE = re.compile(r"[-+−<>~]? ?[.,]?\d[-+–\d.,'’\s:/eEdDT]*[^\d\s,;|]{0,6}")


@dataclass(frozen=True)
class Survey:
    origin: str  # the file's name; empty for pasted text
    quantities: dict[str, Quantity]
    columns: list[Column]
    above: list[Row]  # titles and settings over the header
    rows: list[Row]
    separator: str  # empty for a workbook
    warnings: list[str]
    check: Check  # for those who go on to read the rows


@dataclass(frozen=True)
class _Layout:
    score: tuple[float, ...]
    reading: Reading
    headers: list[str]
    header_at: int
    data_at: int


@contextmanager
def naming(origin: str) -> Iterator[None]:
    """Puts the file's name before the errors raised inside."""
    try:
        yield
    except InputError as error:
        if origin in error.problem:
            raise
        raise InputError(f"'{origin}': {error.problem}") from error


def looks_numeric(cell: Cell) -> bool:
    return isinstance(cell, float) or (len(cell) < 60 and _NUMBER_LIKE.fullmatch(cell) is not None)


def _numbers_in(row: Row) -> int:
    return sum(map(looks_numeric, row.cells[:MOST_COLUMNS]))


def _with_units(headers: list[str], row: Row, matcher: Matcher) -> list[str] | None:
    """The headers joined to the row under them, if that is a row of units."""
    if _numbers_in(row) or any(len(str(cell)) > 12 for cell in row.cells):
        return None
    units = [str(cell).strip("#()[] ") for cell in row.cells]
    pairs = list(zip_longest(headers, units, fillvalue=""))
    if all(unit.lower() in re.findall(r"[^\s_,()\[\]]+", name.lower())[1:] for name, unit in pairs if unit.strip("-")):
        return headers if any(unit.strip("-") for unit in units) else None  # they only repeat the headers' own
    joined = [f"{name} ({unit})" if unit else name for name, unit in pairs]
    columns = [column for column in matcher.columns(joined) if column.key and column.header not in headers]
    readable = [column for column in columns if not column.problem and column.rank != 99]
    return joined if 2 * len(readable) >= max(len(columns), 1) else None


def _layouts(reading: Reading, matcher: Matcher, matches: Sequence[Match]) -> Iterator[_Layout]:
    """Every row that could be the header. The best matches most quantities, and has rows of its width under it."""
    head = list(islice(reading.rows(), _HEAD_ROWS))
    numbers = [0 if row.is_comment else _numbers_in(row) for row in head]
    for at, row in enumerate(head):
        headers, data_at = [str(cell) for cell in row.cells[:MOST_COLUMNS]], at + 1
        if 2 * _numbers_in(row) >= len(row.filled):
            if any(numbers[:at]):
                continue
            headers, data_at = [""] * len(headers), at  # a table without a header
        elif at + 1 < len(head) and (joined := _with_units(headers, head[at + 1], matcher)):
            headers, data_at = joined, at + 2
        below = [other for other in head[data_at : data_at + 20] if not other.is_comment][:5]
        matched = {
            column.target
            for column in matcher.columns(headers, [match for match in matches if not match.column.isdecimal()])
            if column.key and (not below or any(_holds(other, column, matcher) for other in below))
        }
        even = [len(other.cells) == len(headers) > 1 and _numbers_in(other) > 0 for other in below]
        score = (len(matched), any(even[:1]), sum(even), any(headers), sum(map(_numbers_in, below[:1])), -at)
        yield _Layout(score, reading, headers, at, data_at)


def _holds(row: Row, column: Column, matcher: Matcher) -> bool:
    cell = row.cells[column.index] if column.index < len(row.cells) else ""
    return looks_numeric(cell) or (matcher.quantities[column.key].text and cell != "")


def _best(
    source: Path | str, matcher: Matcher, matches: Sequence[Match], most_rows: int, check: Check
) -> list[_Layout]:
    """The best layout of each reading, the best of all first."""
    found, failure = [], InputError("The table is empty.")
    for reading in readings(source, most_rows, check):
        check()
        try:
            found += sorted(_layouts(reading, matcher, matches), key=lambda layout: layout.score)[-1:]
        except InputError as error:
            failure = error
    if not found:
        raise failure
    return sorted(found, key=lambda layout: layout.score[: 1 if layout.reading.sheet else 5], reverse=True)


def survey(
    source: Path | str,
    quantities: Sequence[Quantity],
    matches: Sequence[Match] = (),
    *,
    glance: bool = False,
    check: Check = carry_on,
) -> Survey:
    """A Path is a file, and a string is the table itself. Trouble with a column is noted in it, not raised.

    A glance is quick, as it reads only the first rows.
    """
    most_rows = _HEAD_ROWS if glance else MOST_ROWS + 1
    origin, matcher = source.name if isinstance(source, Path) else "", Matcher(quantities)
    with naming(origin):
        layout, *others = _best(source, matcher, matches, most_rows, check)
        rows = []
        for row in islice(layout.reading.rows(), most_rows):
            check()
            rows.append(row)
        if len(rows) > MOST_ROWS:
            raise InputError(f"The table has more than {MOST_ROWS} rows.")
    columns = matcher.columns(layout.headers, matches)
    warnings = [
        f"The match for column '{match.column}' is not used: the table has no such column."
        for match in matches
        if not any(names_column(match, column) for column in columns)
    ]
    if unread := [f"'{other.reading.sheet}'" for other in others if other.reading.sheet and other.score[0]]:
        warnings.append(f"Only sheet '{layout.reading.sheet}' is read, not {', '.join(unread)}.")
    above = rows[: layout.header_at]
    if lost := [row.number for row in above if _numbers_in(row) >= max(3, len(columns) / 2) and not row.is_comment]:
        warnings.append(f"The numbers above the header, from row {lost[0]} on, are not read.")
    return Survey(
        origin, matcher.quantities, columns, above, rows[layout.data_at :], layout.reading.separator, warnings, check
    )
