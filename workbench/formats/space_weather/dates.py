"""A column of dates, as archives and spreadsheets write them, in calendar years."""

import calendar
import re
from collections.abc import Callable, Sequence
from datetime import datetime

import numpy as np

from workbench.errors import InputError
from workbench.formats.epochs import split_epoch
from workbench.formats.reader import Check

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR = re.compile(r"\d{4}([.,]\d+)?")
_TIME = r"(?P<time>[ T]\d\d?:.*)?"
_FORMS = [
    re.compile(form)
    for form in (
        r"(?P<year>\d{4})[-/](?P<month>\d\d?)",
        r"(?P<month>\d\d?|[a-z]{3,9})[-/. ](?P<year>\d{4})",
        r"(?P<year>\d{4})[-/. ](?P<month>\d\d?|[a-z]{3,9})[-/. ](?P<day>\d\d?)" + _TIME,
        r"(?P<day>\d\d?)\.?[- ](?P<month>[a-z]{3,9})\.?[- ](?P<year>\d{4})" + _TIME,
        r"(?P<month>[a-z]{3,9})\.? (?P<day>\d\d?),? (?P<year>\d{4})" + _TIME,
        r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})" + _TIME,  # with dots, the day is always first
    )
]
_EITHER_ORDER = re.compile(r"(\d\d?)[-/](\d\d?)[-/](\d{4})([ T]\d\d?:.*)?")
_NO_DATE = "is not a date such as 2027-03-15, 2027-03 or 2027.2."
_DAY_COUNT = (
    "may be a spreadsheet's day number or a modified Julian date. Format the column as dates, or write MJD before it."
)


def calendar_year(date: datetime) -> float:
    """The year with its fraction."""
    start = datetime(date.year, 1, 1)
    return date.year + (date - start).total_seconds() / 86400 / (365 + calendar.isleap(date.year))


def _of_parts(year: str, month: str, day: str = "1", time: str | None = None) -> float:
    number = month if month.isdecimal() else str(_MONTHS.index(month[:3]) + 1) if month[:3] in _MONTHS else "0"
    clock = "T" + re.sub(r"^\d:", r"0\g<0>", time[1:].upper()) if time else ""
    return calendar_year(split_epoch(f"{year}-{number:0>2}-{day:0>2}{clock}")[0])


def _year(text: str, day_first: bool) -> float:
    if _YEAR.fullmatch(text):
        return float(text.replace(",", "."))
    if found := _EITHER_ORDER.fullmatch(text):
        day, month = found.group(1, 2) if day_first else found.group(2, 1)
        return _of_parts(found[3], month, day, found[4])
    for form in _FORMS:
        if found := form.fullmatch(text.lower()):
            return _of_parts(**found.groupdict())
    return calendar_year(split_epoch(text)[0])


def _is_even(years: np.ndarray) -> bool:
    steps = np.abs(np.diff(years))
    return len(steps) > 1 and steps.max() < 1.2 * steps.min()


def years_of(texts: Sequence[str], refusal: Callable[[int, str], InputError], check: Check) -> np.ndarray:
    """Whether 03/04/2027 is in March follows from a day past the 12th, or from even steps; otherwise it is refused."""

    def read(day_first: bool) -> np.ndarray:
        years = []
        for index, text in enumerate(texts):
            check()
            try:
                years.append(_year(text, day_first))
            except InputError as error:
                problem = _DAY_COUNT if re.fullmatch(r"\d{5}([.,]\d+)?", text) else _NO_DATE
                raise refusal(index, f"'{text[:60]}' {problem}") from error
        return np.array(years)

    matches = ((index, _EITHER_ORDER.fullmatch(text)) for index, text in enumerate(texts))
    unsure = [(index, int(found[1]), int(found[2])) for index, found in matches if found]
    if telling := next((each for each in unsure if max(each[1:]) > 12), None):
        return read(telling[1] > 12)
    if (doubtful := next((index for index, one, other in unsure if one != other), None)) is None:
        return read(True)
    even = [years for years in (read(True), read(False)) if _is_even(years)]
    if len(even) != 1:
        problem = "is not a date with one meaning: day and month may be in either order. Write it as year-month-day."
        raise refusal(doubtful, f"'{texts[doubtful][:60]}' {problem}")
    return even[0]
