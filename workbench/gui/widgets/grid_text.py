"""Turns typed and pasted text into the rows of a `rows` input. It knows no Qt."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

from workbench.errors import InputError, located
from workbench.formats import typed
from workbench.formats.reader.headers import Matcher, Quantity
from workbench.studies.core.declared import Choice, Declared, Number, Rows
from workbench.studies.linking.links import is_link

Row = dict[str, Any]
_BLANKS = ("", "-", "–", "—", "?", "n/a", "tbd", "tbc")


def value_of(text: str, declared: Declared, unit: str = "") -> Any:
    """The checked value of a cell; None for a blank. `unit` is that of a number which names none."""
    text = re.sub(r"^'(?=[=+@-])", "", text.strip())  # the mark that keeps a spreadsheet from running it
    if isinstance(declared, Choice):
        by_label = {label.lower(): option for option, label in declared.options.items()}
        return declared.check(by_label.get(text.lower(), text)) if text else None
    if not isinstance(declared, Number):
        return declared.check(text) if text else None
    if text.lower() in _BLANKS:
        return None
    if money := re.fullmatch(r"\$\s*([\d.,\s]+?)\s*([kM]?)", text):
        digits = money[1].replace(",", "") if re.fullmatch(r"\d{1,3}(,\d{3})+(\.\d*)?", money[1]) else money[1]
        text = f"{digits} {money[2]}$"
    return declared.check(typed.parse_number(f"{text} {unit}" if text[-1].isdigit() else text, declared.unit))


def with_value(row: Row, key: str, value: Any) -> Row:
    """A linked cell stays as it is."""
    if is_link(row.get(key)):
        return row
    return {name: held for name, held in (row | {key: value}).items() if held is not None}


def _columns(cells: Sequence[str], declared: Rows, aliases: Mapping[str, Sequence[str]]) -> dict[int, tuple[str, str]]:
    """By position, the key and unit of each cell that reads as a heading. Empty if this is no row of headings."""
    quantities = [
        Quantity(key, each.label, getattr(each, "unit", ""), aliases.get(key, ()), text=not isinstance(each, Number))
        for key, each in declared.row.declarations().items()
    ]
    found = [column for column in Matcher(quantities).columns(cells) if column.key and not column.role]
    if len(found) < 2 or any(re.fullmatch(r"[\d.,\s]+", cell) for cell in cells):
        return {}
    columns: dict[str, tuple[int, str]] = {}
    for column in found:
        if column.problem:
            raise InputError(f"In {column}: {column.problem}")
        columns.setdefault(column.key, (column.index, column.unit or ""))
    return {index: (key, unit) for key, (index, unit) in columns.items()}


def pasted(
    rows: Sequence[Row], text: str, declared: Rows, corner: tuple[int, int], aliases: Mapping[str, Sequence[str]]
) -> list[Row]:
    """The rows after a block of tab-separated cells is pasted. One bad cell refuses it whole.

    A block without headings lands at `corner`. Under headings the columns may be in any order and unit; a line then
    updates the row of the same name, or else is added. A line of totals is left out.
    """
    try:
        lines = [cells for cells in csv.reader(io.StringIO(text, newline=""), delimiter="\t") if "".join(cells).strip()]
    except csv.Error as error:
        raise InputError("The clipboard holds no table that can be read.") from error
    if len(lines) > declared.most + 2:
        raise InputError(f"The clipboard holds {len(lines)} rows. Allowed: at most {declared.most}.")
    fields, result = declared.row.declarations(), list(rows)
    keys = list(fields)
    headed = _columns(lines[0], declared, aliases) if lines else {}
    columns = headed or {index: (key, "") for index, key in enumerate(keys[corner[1] :])}
    name_at = next((index for index, (key, _) in columns.items() if key == keys[0]), None)
    unmatched, place = list(range(len(rows))), min(corner[0], len(rows))
    for number, cells in list(enumerate(lines, start=1))[bool(headed) :]:
        name = cells[name_at].strip() if name_at is not None and name_at < len(cells) else ""
        if name.lower().rstrip(":") in ("total", "sum"):
            continue
        if headed and name_at is not None:
            place = next((index for index in unmatched if rows[index].get(keys[0], "") == name), len(result))
            unmatched = [index for index in unmatched if index != place]
        if place == len(result):
            result.append({})
        for index, (key, unit) in columns.items():
            with located(f"Pasted line {number}, {fields[key].label}"):
                if index < len(cells) and not is_link(result[place].get(key)):
                    result[place] = with_value(result[place], key, value_of(cells[index], fields[key], unit))
        place += 1
    return result
