"""What holds for every reader of users' tables: it reads back what was written, never crashes, and can be stopped."""

import contextlib
import datetime

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.errors import Cancelled, InputError
from workbench.formats import catalogue, emtg, reader
from workbench.formats.decoding import decode
from workbench.formats.epochs import split_epoch
from workbench.formats.space_weather import read_solar_activity
from workbench.studies.core import Progress, kind_named

POWER = [reader.Quantity("power_W", "Power", "W")]
CELLS = st.sampled_from(
    ["", "0", "1", "-1", "75", "2027", "2027-03", "1e99", "1e-99", "5-9", ">3", "n/a", "x", '"', "1 kW"]
)
READERS = {
    "Date,F10.7,Ap": read_solar_activity,
    "Year,Day,F10.7": read_solar_activity,
    "Name,Thrust (mN),Isp (s)": catalogue.read_thrusters,
    "Power (W),Thrust (mN),Isp (s)": lambda path: kind_named("throttle-table").compute(data=str(path)),
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "table.csv"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("header", READERS)
@given(rows=st.lists(st.lists(CELLS, min_size=3, max_size=3), max_size=3))
def test_any_cells_give_a_table_or_a_refusal(path, header, rows):
    path.write_text("\n".join([header, *map(",".join, rows)]))
    with contextlib.suppress(InputError):
        READERS[header](path)


@given(
    st.dictionaries(st.dates(datetime.date(1950, 1, 1), datetime.date(2100, 1, 1)), st.integers(50, 400), min_size=2)
)
def test_an_activity_table_reads_back_in_order(path, fluxes):
    path.write_text("Date,F10.7\n" + "".join(f"{date},{flux}\n" for date, flux in fluxes.items()))
    table, dates = read_solar_activity(path), sorted(fluxes)
    assert list(table.f107_sfu) == [fluxes[date] for date in dates]
    assert table.years == pytest.approx([1 + (date.toordinal() - 1) / 365.2425 for date in dates], abs=0.005)


@given(st.floats(0.01, 1), st.integers(0, 10**5))
def test_emtg_settings_read_back(efficiency, watts):
    text = f"PPU efficiency,{efficiency}\nPPU max power (kW),{watts / 1000}\n#Throttle level,Power (kW)\nTL1,0.5\n"
    levels, settings = emtg.split_settings(reader.survey(text, POWER))
    assert settings == pytest.approx({"efficiency": efficiency, "max power": watts})
    assert list(reader.read_values(levels).values["power_W"]) == [500]


@given(st.lists(st.floats(0, 1e9), min_size=2, max_size=2).map(sorted), st.sampled_from(["-", "–", " to "]))
def test_a_range_reads_back(ends, dash):
    assert catalogue.Span.parse(dash.join(map(repr, ends))) == catalogue.Span(*ends)


@given(st.datetimes(), st.sampled_from(["UTC", "TT", "TDB"]))
def test_an_epoch_reads_back(date, scale):
    assert split_epoch(f"{date.isoformat()} {scale}") == (date, scale)


@given(st.text("Thrust (µN);,1.5°\n"), st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"]))
def test_text_reads_back(text, encoding):
    assert decode(text.replace("\n", "\r\n").encode(encoding)) == text


@pytest.mark.parametrize("name", ["long.csv", "long.xlsx"])
@pytest.mark.parametrize("checks", [100, 700, 1200, 1700])
def test_reading_stops_at_every_stage(name, checks, tmp_path):
    (tmp_path / "long.csv").write_text("Power (W)\n" + "\n".join(map(str, range(500))))
    book = openpyxl.Workbook()
    for cell in ["Power (W)", *range(500)]:
        book.active.append([cell])
    book.save(tmp_path / "long.xlsx")
    calls = iter(range(checks, -1, -1))

    def check():
        if not next(calls):
            raise Cancelled

    with pytest.raises(Cancelled):
        reader.read_table(tmp_path / name, POWER, check=check)


def test_a_cancelled_study_stops_inside_its_table_and_reads_it_afresh(tmp_path):
    """The bad cell at the end shows whether the reading got that far."""
    path, kind, progress = tmp_path / "sun.csv", kind_named("feasibility"), Progress()
    path.write_text("Year,F10.7\n" + "".join(f"{year},100\n" for year in np.arange(2000, 2050)) + "2050,x")
    inputs = kind.inputs.parse({"activity_table": str(path)})
    progress.stop.set()
    with pytest.raises(Cancelled):
        kind.run(inputs, progress)
    with pytest.raises(InputError, match="Row 52"):
        kind.run(inputs, Progress())
