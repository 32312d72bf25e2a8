"""Finds the separator or sheet, the header and the rows of data, among titles, comments and blank rows."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from workbench.errors import InputError
from workbench.formats import files
from workbench.formats.decoding import decode
from workbench.formats.reader.blocks import Block, Splitter, numbers_in, same_headers, with_units
from workbench.formats.reader.cells import (
    LIMIT_MB,
    MOST_COLUMNS,
    MOST_ROWS,
    SPACES,
    Check,
    Reading,
    Row,
    carry_on,
    looks_numeric,
    text_readings,
)
from workbench.formats.reader.headers import Column, Match, Matcher, Quantity, names_column
from workbench.formats.reader.workbook import sheets

# By separator, what shows that another is meant: "1.0, 2.0" is parted by commas, and "1,0;2,0" by a semicolon.
_SPLIT_WRONGLY = {SPACES: re.compile(r"\d[,;] "), ",": re.compile(r"\d;\d+ \d+;\d")}
GLANCE_ROWS = 300  # the header stands among these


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
    sheet_rows: list[Row]  # all of the file or sheet, whichever table they belong to
    tables: list[str]  # where each table stands, if there are several
    unchecked: list[str]  # short phrases for what was assumed


@dataclass(frozen=True)
class _Layout:
    score: tuple[float, ...]
    reading: Reading
    headers: list[str]
    header_at: int
    data_at: int
    order: int = 0  # of its sheet in the workbook


@contextmanager
def naming(origin: str) -> Iterator[None]:
    """Puts the file's name before the errors raised inside."""
    try:
        yield
    except InputError as error:
        if origin in error.problem:
            raise
        raise InputError(f"'{origin}': {error.problem}") from error


def _readings(source: Path | str, most_rows: int, check: Check, warnings: list[str]) -> list[Reading]:
    if isinstance(source, str):
        if len(source) > LIMIT_MB * 1e6:
            raise InputError(f"The text is larger than the limit of {LIMIT_MB} MB.")
        return text_readings(decode(source.encode(errors="replace")))
    data = files.read_bytes(source, LIMIT_MB)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old xls workbook, or one with a password. Save it as plain xlsx or CSV.")
    return sheets(data, most_rows, check) if data.startswith(b"PK\x03\x04") else text_readings(decode(data, warnings))


def _layouts(reading: Reading, matcher: Matcher, matches: Sequence[Match]) -> Iterator[_Layout]:
    """Every row that could be the header. The best matches most quantities, and has rows of its width under it."""
    head = list(islice(reading.rows(), GLANCE_ROWS))
    numbers = [0 if row.is_comment else numbers_in(row) for row in head]
    for at, row in enumerate(head):
        headers, data_at = [str(cell) for cell in row.cells[:MOST_COLUMNS]], at + 1
        if 2 * numbers_in(row) >= len(row.filled):
            if any(numbers[:at]):
                continue
            headers, data_at = [""] * len(headers), at  # a table without a header
        elif at + 1 < len(head) and (joined := with_units(headers, head[at + 1], matcher)):
            headers, data_at = joined, at + 2
        below = [other for other in head[data_at : data_at + 20] if not other.is_comment][:5]
        matched = {
            column.target
            for column in matcher.columns(headers, [match for match in matches if not match.column.isdecimal()])
            if column.key and (not below or any(_holds(other, column, matcher) for other in below))
        }
        even = [len(other.cells) == len(headers) > 1 and numbers_in(other) > 0 for other in below]
        if (wrong := _SPLIT_WRONGLY.get(reading.separator)) and any(wrong.search(other.text) for other in below):
            matched, even = set(), []
        score = (len(matched), any(even[:1]), sum(even), any(headers), sum(map(numbers_in, below[:1])), -at)
        yield _Layout(score, reading, headers, at, data_at)


def _holds(row: Row, column: Column, matcher: Matcher) -> bool:
    cell = row.cells[column.index] if column.index < len(row.cells) else ""
    return looks_numeric(cell) or (matcher.quantities[column.key].text and cell != "")


def _best(readings: list[Reading], matcher: Matcher, matches: Sequence[Match], check: Check) -> list[_Layout]:
    """The best layout of each reading, the best of all first."""
    found, failure = [], InputError("The table is empty.")
    for order, reading in enumerate(readings):
        check()
        try:
            ranked = sorted(_layouts(reading, matcher, matches), key=lambda layout: layout.score)
            found += [replace(layout, order=order) for layout in ranked[-1:]]
        except InputError as error:
            failure = error
    if not found:
        raise failure
    return sorted(found, key=lambda layout: layout.score[: 1 if layout.reading.sheet else 5], reverse=True)


def _all_rows(layout: _Layout, most_rows: int, check: Check) -> list[Row]:
    rows = []
    for row in islice(layout.reading.rows(), most_rows):
        check()
        rows.append(row)
    if len(rows) > MOST_ROWS:
        raise InputError(f"The table has more than {MOST_ROWS} rows.")
    return rows


def _chosen(
    tables: list[Block], main: Block, number: int | None, warnings: list[str], unchecked: list[str]
) -> list[Block]:
    places = "; ".join(f"{at}: {table}" for at, table in enumerate(tables[:8], 1)) + "; and more" * (len(tables) > 8)
    if number is not None:
        if not 1 <= number <= len(tables):
            raise InputError(f"There is no table {number}. The tables are {places}.")
        return [tables[number - 1]]
    beside = [table for table in tables if table.sheet == main.sheet]
    alike = [table for table in beside if same_headers(table.headers, main.headers)]
    if beside[1:]:
        first = next(at for at, table in enumerate(tables, 1) if table is main)
        read = f"The {len(alike)} with the same header are read as one" if alike[1:] else f"Only table {first} is read"
        warnings.append(f"There are several tables ({places}). {read}.")
        unchecked.append("which of the tables is meant")
    if unread := dict.fromkeys(f"'{table.sheet}'" for table in tables if table.sheet != main.sheet):
        warnings.append(f"Only sheet '{main.sheet}' is read, not {', '.join(unread)}.")
        if any(table.targets >= main.targets for table in tables if table.sheet != main.sheet):
            unchecked.append("which of the sheets is meant")
    return alike


def survey(
    source: Path | str,
    quantities: Sequence[Quantity],
    matches: Sequence[Match] = (),
    *,
    table_number: int | None = None,
    glance: bool = False,
    check: Check = carry_on,
) -> Survey:
    """A Path is a file, and a string is the table itself. Trouble with a column is noted in it, not raised.

    A glance is quick, as it reads only the first rows. Of several tables, that of `table_number` is read, counted
    from 1; without it, the one that has most of the quantities, with all others on its sheet that have its header.
    """
    most_rows = GLANCE_ROWS if glance else MOST_ROWS + 1
    origin, matcher = source.name if isinstance(source, Path) else "", Matcher(quantities)
    splitter, warnings, unchecked = Splitter(matcher, matches, check), list[str](), list[str]()
    with naming(origin):
        best, *others = _best(_readings(source, most_rows, check, warnings), matcher, matches, check)
        layouts = sorted(
            [best, *(each for each in others if each.reading.sheet and each.score[0])], key=lambda each: each.order
        )
        rows = {each.reading.sheet: _all_rows(each, most_rows, check) for each in layouts}
        blocks = [
            block
            for each in layouts
            for block in splitter.blocks(
                rows[each.reading.sheet], each.header_at, each.headers, each.data_at, each.reading.sheet
            )
        ]
        main = next(block for block in blocks if block.main and block.sheet == best.reading.sheet)
        tables = [block for block in blocks if block.main or block.targets >= 2]
        chosen = _chosen(tables, main, table_number, warnings, unchecked)
    first, columns = chosen[0], matcher.columns(chosen[0].headers, matches)
    warnings += [
        f"The match for column '{match.column}' is not used: the table has no such column."
        for match in matches
        if not any(names_column(match, column) for column in columns)
    ]
    if other := [block for block in blocks if block.sheet == first.sheet and not block.main and block.targets < 2]:
        warnings.append(f"Left out: {other[0]}{f' and {len(other) - 1} more' * bool(other[1:])} (another table).")
    above = [row for block in chosen for row in block.above]
    if lost := [row.number for row in above if numbers_in(row) >= max(3, len(columns) / 2) and not row.is_comment]:
        warnings.append(f"The numbers above the header, from row {lost[0]} on, are not read.")
    return Survey(
        origin=origin,
        quantities=matcher.quantities,
        columns=columns,
        above=above,
        rows=[row for block in chosen for row in block.rows],
        separator=best.reading.separator,
        warnings=warnings,
        check=check,
        sheet_rows=rows[first.sheet],
        tables=[str(table) for table in tables] if tables[1:] else [],
        unchecked=unchecked,
    )
