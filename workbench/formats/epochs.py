"""Epochs as users write them: an ISO date and time that ends in its time scale."""

from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Any

from workbench.errors import InputError
from workbench.physics.constants import J2000_JD

FORM = "a date such as 2026-01-01 or 2026-01-01T12:00:00, which may end in UTC, TT or TDB"


@cache
def timescale() -> Any:
    """Skyfield's time scale, from the tables inside Skyfield (no download)."""
    from skyfield.api import load

    return load.timescale(builtin=True)


def split_epoch(text: str) -> tuple[datetime, str]:
    """The calendar date, without a time zone, and the scale it is in."""
    written, scale = text.strip(), "UTC"
    if written.upper().endswith(("UTC", "TDB", "TT")):
        length = 2 if written.upper().endswith("TT") else 3
        written, scale = written[:-length].rstrip(), written[-length:].upper()
    try:
        date = datetime.fromisoformat(written)
        if date.tzinfo is not None:
            if scale != "UTC":
                raise InputError(f"'{text}' has both a time zone and the scale {scale}. Leave one out.")
            date = date.astimezone(UTC).replace(tzinfo=None)
    except InputError:
        raise
    except (ValueError, OverflowError) as error:
        raise InputError(f"'{text}' is not an epoch. Allowed: {FORM}.") from error
    return date, scale


def julian_date_tdb(text: str) -> tuple[float, float]:
    """The Julian date in TDB as whole days and a fraction, since one float resolves only 40 µs."""
    date, scale = split_epoch(text)
    make = getattr(timescale(), scale.lower())
    time = make(date.year, date.month, date.day, date.hour, date.minute, date.second + date.microsecond * 1e-6)
    return float(time.whole), float(time.tdb_fraction)


def calendar_tdb(jd_tdb: float) -> datetime:
    """The calendar date, in TDB, of a Julian date."""
    return datetime(2000, 1, 1, 12) + timedelta(days=jd_tdb - J2000_JD)
