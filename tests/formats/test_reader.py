import datetime
import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.errors import InputError
from workbench.formats.reader import Match, Quantity, read_table

WANTED = [
    Quantity("voltage_V", "Anode voltage", "V", ("discharge voltage", "Vd")),
    Quantity("flow_mg_s", "Anode flow rate", "mg/s", ("flow",), other_units={"sccm": 0.1}),
    Quantity("thrust_mN", "Thrust", "mN", ("T",), required=True),
    Quantity("efficiency", "Efficiency"),
]
CLEAN = "Run,Anode voltage (V),Anode flow rate (mg/s),Thrust (mN)\n1,250,4.125,61.5\n2,1300,5.5,1082.25\n"
SEMICOLONS = CLEAN.replace(",", ";")
FORMS = {
    "semicolons": SEMICOLONS,
    "decimal commas": SEMICOLONS.replace(".", ","),
    "grouped, commas": SEMICOLONS.replace(".", ",").replace("1300", "1.300").replace("1082", "1.082"),
    "grouped, points": CLEAN.replace("1300", '"1,300"').replace("1082.25", '"1,082.25"'),
    "grouped, spaces": SEMICOLONS.replace("1300", "1\u202f300").replace("1082", "1'082"),
    "quoted commas": "\n".join('"' + line.replace(",", '","').replace(".", ",") + '"' for line in CLEAN.split("\n")),
    "tabs": CLEAN.replace(",", "\t"),
    "markdown": "| Anode voltage (V) | flow (mg/s) | T (mN) |\n|---|---|---|\n|250|4.125|61.5|\n|1300|5.5|1082.25|",
    "aligned": CLEAN.replace(",", "   "),
    "spaces": "# Vd (V) Flow (mg/s) Thrust (mN)\n250 4.125 61.5\n1300 5.5 1082.25",
    "titles": "Thrust, voltage and flow; stand 2\nDate,2024-01-02\nThrust\n\n" + CLEAN,
    "declared": "sep=;\n" + SEMICOLONS,
    "blank rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "padded": CLEAN.replace(",", " , ").replace("\n", ",,\r\n"),
    "capitals": CLEAN.upper(),
    "row of units": "Vd,Flow,Thrust\n[V],[mg/s],[mN]\n250,4.125,61.5\n1300,5.5,1082.25",
    "units twice": CLEAN.replace("\n", "\n,V,mg/s,mN\n", 1),
    "units in cells": "Vd,Flow,Thrust\n250 V,4125 µg/s,61.5mN\n1.3 kV,5.5 mg/s,1.08225 N",
    "other units": 'Thrust [µN],Note,flow_sccm,"Vd, kV"\n61500,"a,\nb",41.25,0.25\n1.08225E+06,,55,1.3',
}


def assert_clean(table):
    assert table.values["voltage_V"] == pytest.approx([250, 1300])
    assert table.values["flow_mg_s"] == pytest.approx([4.125, 5.5])
    assert table.values["thrust_mN"] == pytest.approx([61.5, 1082.25])
    assert table.warnings == []


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_clean_table(form):
    assert_clean(read_table(FORMS[form], WANTED))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac-roman"])
def test_every_encoding_keeps_the_micro_sign(encoding, tmp_path):
    (tmp_path / "a.csv").write_bytes(FORMS["other units"].encode(encoding))
    assert_clean(read_table(tmp_path / "a.csv", WANTED))


def test_a_workbook_is_read_from_the_sheet_with_the_table(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the thrust stand"])
    sheet = book.create_sheet("Data")
    sheet.append(["Test 7", datetime.datetime(2024, 1, 2)])
    sheet.append([None, "Vd (V)", "Flow (mg/s)", "Thrust (mN)", "Efficiency (%)"])
    sheet.append([None, 250, 4.125, "61.5", 0.5])
    sheet.append([None, 1300, 5.5, 1082.25, 40])
    sheet["E3"].number_format = "0%"
    book.save(tmp_path / "a.xlsx")
    table = read_table(tmp_path / "a.xlsx", WANTED)
    assert_clean(table)
    assert table.values["efficiency"] == pytest.approx([0.5, 0.4])
    assert table.row_numbers == [3, 4]


@pytest.mark.parametrize(
    ("header", "key", "value"),
    [
        ("thrust_mn", "thrust_mN", 2),
        ("THRUST_MN", "thrust_mN", 2),
        ("THRUST (ΜN)", "thrust_mN", 2e-3),
        ("thrust_n", "thrust_mN", 2e3),
        ("Measured thrust / N", "thrust_mN", 2e3),
        ("Thrust T in millinewtons", "thrust_mN", 2),
        ("thrustUN", "thrust_mN", 2e-3),
        ("Anode flow rate [mg s⁻¹]", "flow_mg_s", 2),
        ("anode_flow_rate_ug_per_s", "flow_mg_s", 2e-3),
        ("Xenon anode flow rate (mg/s)", "flow_mg_s", 2),
        ("AnodeFlowRate_kg_s", "flow_mg_s", 2e6),
        ("Discharge voltage (Vd) [KV]", "voltage_V", 2e3),
        ("Efficiency %", "efficiency", 0.02),
    ],
)
def test_headers_are_matched_and_their_units_converted(header, key, value):
    table = read_table(f"Run;{header}\n1;2", [Quantity(q.key, q.label, q.unit, q.names) for q in WANTED])
    assert table.values == {key: pytest.approx([value])}
    assert table.warnings == []


@pytest.mark.parametrize("header", ["T (K)", "Thrust stand temperature (C)", "Thrust to power (mN/kW)", "Flow error"])
def test_lookalike_headers_are_left_alone(header):
    assert list(read_table(f"{header},Thrust (mN)\n1,2", WANTED).values) == ["thrust_mN"]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Thrust uncertainty (mN)", "1"),
        ("thrust_sigma_uN", "1000"),
        ("thrust_mN_err", "1"),
        ("Thrust relative uncertainty", "0.02"),
        ("Thrust error (%)", "2"),
        ("Thrust uncertainty (relative)", "0.02"),
        ("thrust_err_pct", "2"),
        ("Std dev of thrust [N]", "0.001"),
        ("Thrust (± mN)", "1"),
        ("Thrust 1σ (mN)", "±1"),
        ("± (mN)", "1"),
        ("Uncertainty", "2 %"),
        ("Thrust uncertainty", "0.001"),
    ],
)
def test_uncertainties_become_absolute(header, cell):
    assert read_table(f"Thrust (N),{header}\n0.05,{cell}", WANTED).sigmas["thrust_mN"] == pytest.approx([1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("5.5", "five"), r"Row 3, column 3 \('Anode flow rate \(mg/s\)'\): 'five' is not a number"),
        (CLEAN.replace("61.5", "6l.5"), "Row 2, column 4 .*6l.5"),
        (CLEAN.replace("61.5", "1e999"), "Row 2, column 4"),
        (CLEAN.replace("61.5", "10³"), "Row 2, column 4"),
        (CLEAN.replace("61.5", "61,5"), "Row 2 has 5 cells, but the header has 4"),
        (CLEAN.replace("1,250", '"1,250'), "Row 2 has a quotation mark"),
        ("Vd (V);Thrust (mN)\n1,500;2", "Row 2, column 1 .* may be 1.5 or 1500"),
        ("Vd (V);Thrust (mN)\n1.500;2", "Row 2, column 1 .* may be 1.5 or 1500"),
        (CLEAN.replace("(mN)", "(kg)"), "column 4 .* 'kg' cannot be converted to mN"),
        ("Thrust (mN),Thrust (N)\n1,2", "Both column 1 .* and column 2 .* differ"),
        ("Thrust (mN),Thrust relative error\n1,2", "Row 2, column 2 .* fraction or a percentage"),
        ("Push (mN),Vd (V)\n1,2", "No column is headed 'Thrust \\(mN\\)'.* 'Push \\(mN\\)'"),
        (CLEAN.replace("\n", "\n,V,mg/s,N\n", 1), "Row 2, column . .* is not a number"),
        ("Thrust (mN)\n", "no rows of data"),
        ("\n \n", "empty"),
    ],
)
def test_what_cannot_be_read_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read_table(text, WANTED)


def test_nothing_is_left_out_in_silence():
    table = read_table(CLEAN + "# 3,1,1,1\n4,300,n/a,\nMean,775,4.8,571.9\nMeasured on stand 2\n", WANTED)
    assert table.row_numbers == [2, 3, 5]
    assert np.isnan(table.values["flow_mg_s"][2])
    assert [f"row {number}" in " ".join(table.warnings) for number in (4, 5, 6, 7)] == [True] * 4


def test_a_missing_unit_is_assumed_aloud():
    assert read_table("Thrust\n3", WANTED).warnings == ["No unit is given for column 1 ('Thrust'): taken as mN."]


def test_the_user_can_correct_matches_and_state_the_mark():
    matches = [Match("push (n)", "thrust_mN"), Match("Thrust (mN)", "ignore"), Match("3", "voltage_V", "kV")]
    table = read_table("Push (N);Thrust (mN);U\n1,500;x;2", WANTED, matches, decimal="comma")
    assert table.values == {"thrust_mN": [1500], "voltage_V": [2000]}
    headless = read_table("1,2\n3,4", WANTED, [Match("2", "thrust_mN", "mN")])
    assert headless.values["thrust_mN"].tolist() == [2, 4]


@given(st.lists(st.sampled_from([*'",;\t\n .-#%(', "Thrust (mN)", "Vd", "1", "2,5", "e9", "±", "\n1,2"]), max_size=25))
def test_any_text_gives_a_table_or_a_message(pieces):
    try:
        table = read_table("".join(pieces), WANTED)
    except InputError as error:
        assert error.problem
    else:
        assert len(table.values["thrust_mN"]) == len(table.row_numbers) > 0


def test_a_damaged_workbook_is_refused_by_name(tmp_path):
    data = io.BytesIO()
    openpyxl.Workbook().save(data)
    (tmp_path / "cut.xlsx").write_bytes(data.getvalue()[:900])
    with pytest.raises(InputError, match=r"cut\.xlsx.*damaged"):
        read_table(tmp_path / "cut.xlsx", WANTED)
