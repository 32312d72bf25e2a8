"""Reads the numbers of the matched columns, in the caller's units. Nothing is left out without a warning."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from workbench.errors import InputError
from workbench.formats.reader.cells import (
    MISSING,
    SPACES,
    UNSAVED,
    Cell,
    Check,
    Percentage,
    Row,
    carry_on,
    looks_numeric,
)
from workbench.formats.reader.headers import RELATIVE, SIGMA, Column, Match, Quantity, stated_multiple
from workbench.formats.reader.layout import Survey, naming, survey
from workbench.formats.reader.numbers import Written, marks_shown, written

DECIMAL_MARKS = {"auto": "As the table shows", "point": "Point (1.5)", "comma": "Comma (1,5)"}
_CAPTION = re.compile(r"(?i)(table|tab\.|fig(ure|\.)?) ?\d|(notes?|source|caption)\b ?:|[*†]|.*:$")
_ABOUT_ERRORS = re.compile(r"(?i)uncert|error|±|toleran")
_SUMMARY = re.compile(r"(?i)(grand |sub)?(totals?|sum|mean|average|avg|median|std\.? ?(dev)?)\.?:?")


@dataclass(frozen=True)
class ReadTable:
    """Only the quantities that the table has are keys. A blank is NaN, or an empty text."""

    values: dict[str, np.ndarray]  # in each quantity's own unit
    sigmas: dict[str, np.ndarray]  # absolute, in the same unit
    texts: dict[str, list[str]]
    row_numbers: list[int]  # as an editor or a spreadsheet counts
    columns: dict[str, Column]  # by their targets
    warnings: list[str]
    origin: str
    notes: list[str]  # the titles, comments and captions around the data
    unchecked: list[str]  # short phrases for what was assumed or lost

    def refusal(self, index: int, target: str, problem: str) -> InputError:
        """An error about one cell, for the caller's own checks."""
        place = f"Row {self.row_numbers[index]}, {self.columns[target]}: {problem}"
        return InputError(f"'{self.origin}': {place}" if self.origin else place)


def listed(row_numbers: Sequence[int]) -> str:
    """As in "row 4" or "rows 4, 7 and 9"."""
    shown = [str(number) for number in row_numbers[:8]] + [f"{len(row_numbers) - 8} more"] * (len(row_numbers) > 8)
    return f"row {shown[0]}" if len(shown) == 1 else f"rows {', '.join(shown[:-1])} and {shown[-1]}"


def _cell(row: Row, column: Column) -> Cell:
    return row.cells[column.index] if column.index < len(row.cells) else ""


def _as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else "" if cell is UNSAVED else f"{cell:.15g}"


class _Reader:
    def __init__(self, found: Survey, decimal: str, leave_out: Container[int]) -> None:
        self.found, self.warnings, self.unchecked = found, list(found.warnings), list(found.unchecked)
        self.notes, self._leave_out = [row.text for row in found.above], leave_out
        self.mark = {"point": ".", "comma": ","}.get(decimal, "")
        self.width = max((column.index + 1 for column in found.columns if column.header), default=len(found.columns))
        self._used = [column for column in found.columns if column.key]
        self._numeric = [column for column in self._used if not found.quantities[column.key].text]
        self._last = next((row.number for row in reversed(found.rows) if self._numbers_in_use(row)), 0)
        self._headers = [column.header.lower() for column in found.columns if column.header]
        self.rows = self._data_rows()

    def _numbers_in_use(self, row: Row) -> int:
        return sum(looks_numeric(_cell(row, column)) for column in self._used)

    def _is_caption(self, row: Row) -> bool:
        """Words in any column: alone in their row, under the last row of data, or starting as a caption does."""
        first = row.filled[0]
        if looks_numeric(first) or str(first).lower() in MISSING or self.width == 1:
            return False
        if len(row.filled) == 1:
            in_use = row.cells[0] != "" or any(_cell(row, column) != "" for column in self._used)
            return in_use and not re.search(r"\d[,;\t|]\d.*[,;\t|]", str(first))
        if _CAPTION.match(str(first)):
            return self._numbers_in_use(row) < max(len(self._numeric), 2)
        return (
            bool(self._numeric) and 0 < self._last < row.number and any(_cell(row, each) != "" for each in self._used)
        )

    def _why_not_data(self, row: Row) -> str:
        used, filled = self._used, row.filled
        if row.number in self._leave_out:
            return "as asked"
        if row.is_comment:
            return "a comment"
        if self._headers[:1] == [str(filled[0]).lower()] and [str(cell).lower() for cell in filled] == self._headers:
            return "the header again"
        if _SUMMARY.fullmatch(str(filled[0])):
            return "a summary"
        if self._is_caption(row):
            return "a note"
        if len(row.cells) != self.width and not any(map(looks_numeric, row.cells)) and len(self._numeric) > 1:
            return "a note"
        return "no value in the columns in use" if used and all(_cell(row, column) == "" for column in used) else ""

    def _check_quotes(self, row: Row) -> None:
        """A quotation mark that is left open swallows the rows after it into one cell."""
        separator = self.found.separator
        broken = [cell for cell in row.cells if isinstance(cell, str) and "\n" in cell]
        for line in (line for cell in broken for line in cell.split("\n")[1:]):
            if separator and line.count(separator) >= self.width - 1 and re.search(r"\d", line):
                raise InputError(f"Row {row.number} has a quotation mark that is not closed.")

    def _check_width(self, row: Row) -> None:
        separator, beyond = self.found.separator, row.cells[len(self.found.columns) :]
        shifted = any(map(looks_numeric, beyond)) or (separator == SPACES and len(row.cells) < self.width)
        if separator and (shifted or len(row.cells) == 1 < self.width):
            hint = " A decimal comma needs quotation marks or another separator." if separator == "," and beyond else ""
            raise InputError(f"Row {row.number} has {len(row.cells)} cells, but the header has {self.width}.{hint}")

    def _data_rows(self) -> list[Row]:
        rows, left_out = [], dict[str, list[int]]()
        for row in self.found.rows:
            self.found.check()
            self._check_quotes(row)
            if why := self._why_not_data(row):
                left_out.setdefault(why, []).append(row.number)
                self.notes += [row.text] if why in ("a note", "a comment") else []
            else:
                self._check_width(row)
                rows.append(row)
        self.warnings += [f"Left out: {listed(numbers)} ({why})." for why, numbers in left_out.items()]
        if self.found.separator and (short := [row.number for row in rows if len(row.cells) < self.width]):
            self.warnings.append(f"Fewer cells than the header in {listed(short)}: the last are taken as blank.")
        if not rows:
            raise InputError(" ".join(["The table has no rows of data.", *self.warnings[:2]]))
        return rows

    @cached_property
    def _file_marks(self) -> set[str]:
        """Those of the columns in use, or failing that of the others.

        Numbers with an exponent count last, since a gauge writes 3.4E-06 with a point in any country.
        """
        for in_use in (True, False):
            columns = [column for column in self.found.columns if bool(column.key) == in_use]
            cells = {_cell(row, column) for row in self.rows[:2000] for column in columns}
            texts = [cell for cell in cells if isinstance(cell, str)]
            for some in ([text for text in texts if not re.search(r"\d[eEdD][-+]?\d", text)], texts):
                if marks := marks_shown([written(text) for text in some]):
                    return marks
        return set()

    def _value(self, text: str, number: Written, column_marks: set[str]) -> float:
        if self.mark:
            if self.mark not in number.values:
                raise InputError(f"'{text}' is not a number with the decimal mark '{self.mark}'.")
            return number.values[self.mark]
        if len(set(number.values.values())) == 1:
            return next(iter(number.values.values()))
        marks = column_marks or self._file_marks
        if not marks and "." in text and self.found.separator != ";":
            marks = {"."}
        if len(marks) != 1:
            low, high = sorted(number.values.values(), key=abs)
            raise InputError(f"'{text}' may be {low:g} or {high:g}. State the decimal mark, or write it ungrouped.")
        return number.values[next(iter(marks))]

    def _converted(self, value: float, unit: str, column: Column, of: float) -> float:
        """A cell's own unit overrides its header's. `of` is the value of which a relative uncertainty is a share."""
        quantity = self.found.quantities[column.key]
        if column.role and unit == "%" and (quantity.unit or column.role == RELATIVE):
            return value / 100 * abs(of)
        if column.role == RELATIVE and not unit:
            if column.unit is None and value >= 1:
                raise InputError(f"{value:g} may be a fraction or a percentage. Write (%) or (-) in the header.")
            return value * column.factor * abs(of)
        return value * (quantity.factor(unit) if unit else column.factor)

    def numbers(self, column: Column, of: np.ndarray | None = None) -> np.ndarray:
        cells = [_cell(row, column) for row in self.rows]
        parsed = {}
        for text in {cell for cell in cells if isinstance(cell, str)}:
            self.found.check()
            parsed[text] = written(text)
        marks, values, missing = marks_shown(list(parsed.values())), np.full(len(cells), np.nan), []
        known: dict[Cell, float] = {}  # long records repeat their values
        for index, (row, cell) in enumerate(zip(self.rows, cells, strict=True)):
            self.found.check()
            if isinstance(cell, str) and cell in known:
                values[index] = known[cell]
                continue
            try:
                if isinstance(cell, float):
                    value, unit = (cell * 100, "%") if isinstance(cell, Percentage) else (cell, "")
                elif number := parsed[cell] or (column.role and written(cell.lstrip("± "))):
                    value, unit = self._value(cell, number, marks), number.unit
                elif cell == "" or cell.lower() in MISSING:
                    missing += [row.number] * (cell != "")
                    continue
                else:
                    raise InputError(f"'{cell[:60]}' is not a number.")
                if column.role and value < 0:
                    raise InputError(f"An uncertainty of {value:g} is negative.")
                values[index] = self._converted(value, unit, column, np.nan if of is None else float(of[index]))
                if abs(values[index]) > 1e100:
                    raise InputError(f"{value:g} is too large.")
                if of is None:
                    known[cell] = values[index]
            except InputError as error:
                problem = error.problem if str(cell)[:60] in error.problem else f"'{cell}': {error.problem}"
                raise InputError(f"Row {row.number}, {column}: {problem}") from error
        if missing:
            self.warnings.append(f"No number in {listed(missing)} of {column}: taken as blank.")
        return values

    def check_formulas(self, columns: Sequence[Column]) -> None:
        """A program that writes formulas does not calculate them. Only a spreadsheet saves their values."""
        cure = "Open the workbook in a spreadsheet program and save it again."
        for column in columns:
            unsaved = [row.number for row in self.rows if _cell(row, column) is UNSAVED]
            problem = f"The formulas in {listed(unsaved)} of {column} have no saved values" if unsaved else ""
            if unsaved and (len(unsaved) == len(self.rows) or self.found.quantities[column.key].text):
                raise InputError(f"{problem}. {cure}")
            if unsaved:
                self.warnings.append(f"{problem}: taken as blank. {cure}")
                self.unchecked.append("formulas with no saved values")

    def with_multiple(self, column: Column) -> Column:
        """An uncertainty with the standard deviations that it spans, by its header or else by a title or caption."""
        said = (stated_multiple(note[:300])[0] for note in self.notes if _ABOUT_ERRORS.search(note))
        sigmas, where = (column.sigmas, "") if column.sigmas else (next(filter(None, said), None), ", as a note says")
        if sigmas not in (None, 1):
            self.warnings.append(f"The uncertainty in {column} spans {sigmas:g}σ{where}, so it is divided by that.")
        return replace(column, sigmas=sigmas)

    def _one_of(self, rivals: list[Column]) -> Column:
        best, *others = sorted(rivals, key=lambda column: (bool(column.problem), column.rank, column.unit is None))
        label = self.found.quantities[best.key].label
        for other in others:
            tied = not other.problem and (other.rank, other.unit is None) == (best.rank, best.unit is None)
            if not tied:
                self.warnings += [f"{label} is read from {best}, not from {other}."] * (best.rank >= 0)
            elif not self._same(best, other):
                raise InputError(f"Both {best} and {other} give '{label}', and they differ. Rename or ignore one.")
        if best.problem:
            raise InputError(f"In the header of {best}: {best.problem}")
        return best

    def _same(self, one: Column, other: Column) -> bool:
        if self.found.quantities[one.key].text or one.role:
            return one.factor == other.factor and all(_cell(row, one) == _cell(row, other) for row in self.rows)
        return np.allclose(self.numbers(one), self.numbers(other), rtol=5e-3, atol=0, equal_nan=True)

    def chosen(self) -> dict[str, Column]:
        """One column for each target."""
        rivals: dict[tuple[str, bool], list[Column]] = {}
        for column in self.found.columns:
            if column.problem and not column.key:
                raise InputError(f"The match for {column}: {column.problem}")
            if column.key:
                rivals.setdefault((column.key, bool(column.role)), []).append(column)
        for quantity in self.found.quantities.values():
            if quantity.required and (quantity.key, False) not in rivals:
                wanted = f"{quantity.label} ({quantity.unit})" if quantity.unit else quantity.label
                raise InputError(f"No column is headed '{wanted}' or the like. {describe_headers(self.found)}")
        found = [self._one_of(columns) for (key, _), columns in rivals.items() if (key, False) in rivals]
        return {column.target: column for column in found}

    def has_units_in_cells(self, column: Column) -> bool:
        return all(re.search(r"[^\d.,]$|^$", _as_text(_cell(row, column))) for row in self.rows)


def describe_headers(found: Survey) -> str:
    headers = [f"'{column.header[:40]}'" for column in found.columns if column.header][:20]
    return f"The headers are {', '.join(headers)}." if headers else "The table has no header."


def read_values(found: Survey, decimal: str = "auto", leave_out: Container[int] = ()) -> ReadTable:
    """`decimal` is one of DECIMAL_MARKS, and `leave_out` holds numbers of rows. An error names row and column."""
    values: dict[str, np.ndarray] = {}
    sigmas, texts = {}, {}
    with naming(found.origin):
        reader = _Reader(found, decimal, leave_out)
        columns = {key: reader.with_multiple(each) if each.role else each for key, each in reader.chosen().items()}
        reader.check_formulas(list(columns.values()))
        for column in sorted(columns.values(), key=lambda column: column.role):
            quantity, unit = found.quantities[column.key], found.quantities[column.key].unit
            if column.role == SIGMA and column.unit is None:  # it is in the unit of its own quantity's column
                own = columns[column.key]
                column, unit = replace(column, factor=own.factor), own.unit or unit
            if quantity.text:
                texts[column.target] = [_as_text(_cell(row, column)) for row in reader.rows]
            elif column.role:
                sigmas[column.key] = reader.numbers(column, values[column.key]) / (column.sigmas or 1)
            else:
                values[column.key] = reader.numbers(column)
            if column.unit is None and unit and column.role != RELATIVE and not reader.has_units_in_cells(column):
                reader.warnings.append(f"No unit is given for {column}: taken as {unit}.")
                reader.unchecked += [] if column.role else [f"the unit of {column}"]
    row_numbers = [row.number for row in reader.rows]
    warnings, unchecked = (list(dict.fromkeys(each)) for each in (reader.warnings, reader.unchecked))
    return ReadTable(values, sigmas, texts, row_numbers, columns, warnings, found.origin, reader.notes, unchecked)


def read_table(
    source: Path | str,
    quantities: Sequence[Quantity],
    matches: Sequence[Match] = (),
    decimal: str = "auto",
    check: Check = carry_on,
) -> ReadTable:
    """A Path is a file, and a string is the table itself. Pass its `warnings` on to the user."""
    return read_values(survey(source, quantities, matches, check=check), decimal)
