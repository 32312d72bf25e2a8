"""A table of results, and its forms for spreadsheets."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

Cell = str | float | int | bool | None


def _plain(value: Any) -> Cell:
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _inert(cell: Cell) -> Cell:
    """Text that a spreadsheet would run as a formula gets the apostrophe that marks it as text."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


@dataclass(frozen=True)
class Table:
    """Headers carry their unit, as in "Thrust (mN)". A blank is None or NaN."""

    headers: Sequence[str]
    rows: Sequence[Sequence[Any]]

    @classmethod
    def of_columns(cls, columns: Mapping[str, Iterable[Any]]) -> "Table":
        return cls(list(columns), list(zip(*columns.values(), strict=True)))

    def cells(self) -> list[list[Cell]]:
        return [[_plain(value) for value in row] for row in self.rows]

    def _lines(self) -> list[list[Cell]]:
        return [list(self.headers), *self.cells()]

    def as_csv(self, separator: str = ",") -> str:
        text = io.StringIO()
        writer = csv.writer(text, delimiter=separator, lineterminator="\n")
        writer.writerows([_inert(cell) for cell in row] for row in self._lines())
        return text.getvalue()

    def as_xlsx(self) -> bytes:
        import openpyxl

        book = openpyxl.Workbook()
        for number, row in enumerate(self._lines(), start=1):
            for column, value in enumerate(row, start=1):
                cell = book.active.cell(number, column)
                if isinstance(value, str):
                    cell.value = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", value)
                    cell.data_type = "s"
                else:
                    cell.value = value
        data = io.BytesIO()
        book.save(data)
        return data.getvalue()
