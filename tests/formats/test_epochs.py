import pytest

from workbench.errors import InputError
from workbench.formats.epochs import julian_date_tdb


def _seconds_into_2026(text):
    whole, fraction = julian_date_tdb(text)
    return (whole - 2461041.5 + fraction) * 86400


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("2026-01-01T00:00:00 TDB", 0),
        ("2026-01-01 00:00:30 tt", 30),
        ("2026-01-01", 69.184),  # 37 leap seconds, and 32.184 s from TAI to TT
        ("2026-01-01T00:00:00Z", 69.184),
        ("2026-01-01T02:00:00+02:00", 69.184),
    ],
)
def test_time_scales(text, seconds):
    assert _seconds_into_2026(text) == pytest.approx(seconds, abs=2e-3)  # TDB − TT stays under 2 ms


@pytest.mark.parametrize("text", ["01/02/2026", "2026-02-30", "2026-01-01 TAI", "2026-01-01T00:00+01:00 TDB", ""])
def test_other_forms_are_refused(text):
    with pytest.raises(InputError):
        julian_date_tdb(text)
