"""Files as editors, web pages and spreadsheets of other countries leave them."""

from pathlib import Path

import pytest

from workbench.errors import InputError
from workbench.formats import catalogue, reader, tle
from workbench.formats.space_weather.read import read_solar_activity
from workbench.studies.core import kind_named

HERE = Path(__file__).parent
WANTED = [reader.Quantity("thrust_mN", "Thrust", "mN"), reader.Quantity("power_W", "Power", "W")]
EMTG = "PPU efficiency,0.9\n#Level,Flow,I,V,Thrust,Isp,Efficiency,Power\nTL1,1.0,1.0,1000,25,2549,0.5,0.9\n"
EMTG += "TL2,2.0,1.5,1000,55,2804,0.5,1.8\n"


def throttle(text, folder):
    (path := folder / "a.ThrottleTable").write_text(text, encoding="utf-8")
    return kind_named("throttle-table").compute(data=path)


def apart_from_comments(change):
    return "\n".join(line if line.startswith("#") else change(line) for line in EMTG.split("\n"))


@pytest.mark.parametrize(
    "text",
    [
        EMTG.replace(" ", "\xa0"),
        EMTG.replace("0.9\n#", "0.9,as measured\n#"),
        apart_from_comments(lambda line: line.replace(",", "\t")),
        apart_from_comments(lambda line: line.replace(",", " ")),
        apart_from_comments(lambda line: line.replace(",", ";").replace(".", ",")),
    ],
)
def test_the_ppus_efficiency_is_found_however_its_line_is_written(text, tmp_path):
    assert throttle(text, tmp_path).curve.power_W[[0, -1]] == pytest.approx([1000, 2000])


def test_a_misspelt_setting_is_named(tmp_path):
    assert "'PPU eficiency' is not a setting" in throttle(EMTG.replace("effi", "efi"), tmp_path).warnings[0]


def test_levels_with_a_column_put_in_are_refused(tmp_path):
    with pytest.raises(InputError, match="no row is a level in EMTG's order"):
        throttle("TL1,1.0,checked,1.0,1000,25,2549,0.5,0.9\nTL2,2.0,checked,1.5,1000,55,2804,0.5,1.8\n", tmp_path)


def test_a_row_of_units_may_have_dashes_under_headers_that_have_theirs():
    table = reader.read_table("run,thrust_un,power_kw,share_percent,Isp\n,-,kW,%,s\na,500,0.02,3,900\n", WANTED)
    assert (table.values["thrust_mN"], table.values["power_W"]) == ([pytest.approx(0.5)], [pytest.approx(20)])


def test_a_row_of_units_that_contradicts_a_header_is_refused():
    with pytest.raises(InputError, match="Left out: rows 2 to 3"):
        reader.read_table("thrust_un,power_kw\nmN,kW\n500,0.02\n", WANTED)


def test_a_gauges_exponent_does_not_unsettle_the_decimal_comma():
    wanted = [*WANTED, reader.Quantity("pressure_Torr", "Pressure", "Torr")]
    table = reader.read_table("Power (W);Pressure (Torr);Thrust (mN)\n4,5;3.45E-06;80,051\n", wanted)
    assert [each[0] for each in table.values.values()] == pytest.approx([4.5, 3.45e-6, 80.051])


def test_a_catalogue_keeps_joined_letters_and_takes_na_as_blank(tmp_path):
    (path := tmp_path / "own.csv").write_text(
        "Name,Thrust (mN),Isp (s),Life (h)\nپیش\u200cران,4\u200d.5,1100,n/a\n", encoding="utf-8"
    )
    (entry,), _ = catalogue.read_thrusters(path)
    assert (entry.name, entry.thrust_mN.low, entry.life_h) == ("پیش\u200cران", 4.5, None)


def test_a_name_with_a_line_break_stays_one_element_set():
    text, warnings = (HERE / "element_sets" / "omm.csv").read_text(encoding="utf-8"), []
    (found,) = tle.parse_element_sets(text.replace("DEMO-1", '"DEMO-1\nspare"'), warnings)
    assert (found.name, warnings) == ("DEMO-1 spare", [])


def test_pasted_json_of_solar_activity(tmp_path):
    plain = HERE / "space_weather_cases" / "noaa.json"
    (path := tmp_path / "a.json").write_text(f"```json\n// NOAA\n{plain.read_text(encoding='utf-8')}\n```\n")
    assert read_solar_activity(path).f107_sfu == pytest.approx(read_solar_activity(plain).f107_sfu)


def test_a_count_of_days_is_refused_with_both_its_meanings(tmp_path):
    (path := tmp_path / "a.csv").write_text("Date,F10.7\n46388,120\n46419,121\n")
    with pytest.raises(InputError, match="day number or a modified Julian date"):
        read_solar_activity(path)
    path.write_text("Date,F10.7\nMJD 61406,120\nMJD 61437,121\n")
    assert read_solar_activity(path).years[0] == pytest.approx(2027)
