"""Tells apart the tables that stand on one sheet, under or beside each other."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, zip_longest

from workbench.formats.reader.cells import MISSING, MOST_COLUMNS, Check, Row, looks_numeric
from workbench.formats.reader.headers import Match, Matcher


@dataclass(frozen=True)
class Block:
    """A header and the rows under it."""

    headers: list[str]  # blank over the columns of a table that stands beside this one
    first_row: int  # the number of the header's row, or of the first row if there is no header
    above: list[Row]
    rows: list[Row]
    targets: int  # how many of the wanted quantities it has
    sheet: str = ""
    first_column: int | None = None  # if another table stands beside it
    main: bool = False  # the best on its sheet

    def __str__(self) -> str:
        sheet = f"sheet '{self.sheet}', " if self.sheet else ""
        column = "" if self.first_column is None else f", from column {self.first_column + 1}"
        title = f" ('{self.above[-1].text[:40]}')" if self.above else ""
        return f"{sheet}rows {self.first_row} to {self.rows[-1].number if self.rows else self.first_row}{column}{title}"


def numbers_in(row: Row) -> int:
    return sum(map(looks_numeric, row.cells[:MOST_COLUMNS]))


def _adds_nothing(header: str, unit: str, matcher: Matcher) -> bool:
    """Whether the cell under a header is blank, repeats the header's own unit, or is a dash where none is wanted."""
    words = re.findall(r"[^\s_,()\[\]]+", re.sub(r"percent|pct", "%", header.lower()))[1:]
    if unit.strip("-"):
        return unit.lower().replace("percent", "%") in words
    column = matcher.recognise(0, header)
    return not (unit and column.key and column.unit is None)


def with_units(headers: list[str], row: Row, matcher: Matcher) -> list[str] | None:
    """The headers joined to the row under them, if that is a row of units."""
    if numbers_in(row) or any(len(str(cell)) > 12 for cell in row.cells):
        return None
    units = [str(cell).strip("#()[] ") for cell in row.cells]
    pairs = list(zip_longest(headers, units, fillvalue=""))
    if 2 * sum(not name for name, unit in pairs if unit) >= len(row.filled):  # a title over a header
        return None
    if not any(unit.strip("-") for unit in units):
        return None
    joined = [name if _adds_nothing(name, unit, matcher) else f"{name} ({unit})" for name, unit in pairs]
    if joined == headers:
        return headers
    if any(old != new and matcher.recognise(0, old).unit for old, new in zip(headers, joined, strict=False)):
        return None  # a header has a unit of its own, and the row gives another
    said = [unit.strip("-") or name not in headers for name, (_, unit) in zip(joined, pairs, strict=True)]
    columns = [column for column in matcher.columns(joined) if column.key and said[column.index]]
    readable = [column for column in columns if not column.problem and column.rank != 99]
    return joined if 2 * len(readable) >= max(len(columns), 1) else None


def same_headers(one: Sequence[str], other: Sequence[str]) -> bool:
    return all(a.lower() == b.lower() for a, b in zip_longest(one, other, fillvalue=""))


def _is_title(row: Row, width: int) -> bool:
    return not numbers_in(row) or (len(row.filled) == 2 < width and not looks_numeric(row.filled[0]))


class Splitter:
    def __init__(self, matcher: Matcher, matches: Sequence[Match], check: Check) -> None:
        self._matcher, self._check = matcher, check
        self._matches = [match for match in matches if not match.column.isdecimal()]

    def _targets(self, headers: Sequence[str]) -> set[str]:
        return {column.target for column in self._matcher.columns(headers, self._matches) if column.key}

    def _header_at(self, rows: list[Row], at: int, current: list[str]) -> tuple[list[str], int] | None:
        """The headers that start another table in this row, and where its data starts."""
        row = rows[at]
        if len(row.filled) < 2 or any(map(looks_numeric, row.cells)):
            return None
        headers, data_at = [str(cell) for cell in row.cells[:MOST_COLUMNS]], at + 1
        if data_at < len(rows) and (joined := with_units(headers, rows[data_at], self._matcher)):
            headers, data_at = joined, data_at + 1
        if data_at == len(rows) or not numbers_in(rows[data_at]):
            return None
        before = rows[at - 1] if at else row
        titled = at > 0 and not numbers_in(before) and not re.search(r"(?i)\bpage\b", before.text)
        if same_headers(headers, current):
            return (headers, data_at) if titled else None
        if len(self._targets(headers)) >= 2:
            return headers, data_at
        # A table of other things stands apart, and has a name over each of its columns.
        apart = titled or row.number > before.number + 1
        names = not any(str(cell).lower() in MISSING or re.search("^#|:$", str(cell)) for cell in row.filled)
        shapes = [[at for at, cell in enumerate(each.cells) if cell != ""] for each in (row, rows[data_at])]
        return (headers, data_at) if apart and names and shapes[0] == shapes[1] else None

    def _side_by_side(self, block: Block) -> list[Block]:
        """Columns without a header part tables, if two quantities then come again."""
        groups: list[tuple[list[int], set[str]]] = []
        for headed, run in groupby(range(len(block.headers)), lambda at: bool(block.headers[at])):
            columns = list(run)
            targets = self._targets([block.headers[at] for at in columns]) if headed else set()
            if not groups or len(targets & groups[-1][1]) >= 2:
                groups.append(([], set()))
            groups[-1][0].extend(columns)
            groups[-1][1].update(targets)
        return [
            replace(
                block,
                headers=[header if columns[0] <= at <= columns[-1] else "" for at, header in enumerate(block.headers)],
                targets=len(targets),
                first_column=columns[0],
                main=block.main and columns[0] == 0,
            )
            for columns, targets in groups
            if groups[1:]
        ] or [block]

    def _starts(self, rows: list[Row], main: tuple[int, list[str], int]) -> Iterator[tuple[int, list[str], int]]:
        """The index of each header, its cells, and the index of the first row of its data."""
        at, current = 0, list[str]()
        while at < len(rows):
            self._check()
            found = main[1:] if at == main[0] else self._header_at(rows, at, current)
            if found and (at >= main[0] or (found[1] <= main[0] and len(self._targets(found[0])) >= 2)):
                yield at, *found
                current, at = found[0], max(found[1], at + 1)
            else:
                at += 1

    def blocks(self, rows: list[Row], header_at: int, headers: list[str], data_at: int, sheet: str) -> list[Block]:
        """All the tables of a sheet, given its best header. Titles go with the table under them."""
        starts, found, top = list(self._starts(rows, (header_at, headers, data_at))), [], 0
        for (at, names, first), end in zip(starts, [*(start[0] for start in starts[1:]), len(rows)], strict=True):
            titled = end < len(rows)
            while titled and end > first + 1 and _is_title(rows[end - 1], len(names)):
                end -= 1
            targets = len(self._targets(names))
            block = Block(names, rows[at].number, rows[top:at], rows[first:end], targets, sheet, main=at == header_at)
            found += self._side_by_side(block)
            top = end
        return found
