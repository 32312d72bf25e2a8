import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.errors import InputError
from workbench.formats.typed import number_text, parse_number, parse_sweep, sweep_text
from workbench.studies.core.declared import Sweep


@pytest.mark.parametrize(
    ("typed", "unit", "value"),
    [
        ("1,5", "V", 1.5),
        ("0,125", "V", 0.125),
        ("2e3", "V", 2000),
        ("2 kV", "V", 2000),
        ("2,2kv", "V", 2200),
        ("0.3 mN", "mN", 0.3),
        ("300 µN", "mN", 0.3),
        ("−5", "°", -5),
        ("1 500", "V", 1500),
        ("1\u202f500,5", "V", 1500.5),
        ("1,234.5", "V", 1234.5),
        ("1.234,5", "V", 1234.5),
        ("1,234,567", "V", 1234567),
        ("85 %", "", 0.85),
        ("48 h", "days", 2),
        (".5", "", 0.5),
    ],
)
def test_what_people_type(typed, unit, value):
    assert parse_number(typed, unit) == value


@pytest.mark.parametrize(
    ("typed", "words"),
    [("1,500", "1500 or 1.500"), ("2 kg", "cannot be converted"), ("nan", "not a number"), ("1.2.3", "not a number")],
)
def test_what_cannot_be_read_is_never_guessed(typed, words):
    with pytest.raises(InputError, match=words):
        parse_number(typed, "V")


@given(st.text("0123456789.,eE+- kV;:to", max_size=12))
def test_any_text_gives_numbers_or_a_refusal(typed):
    try:
        assert isinstance(parse_sweep(typed, "V"), float | list | dict)
    except InputError as error:
        assert error.problem.endswith(".")


@given(st.floats(-1e12, 1e12))
def test_a_written_number_reads_back(value):
    assert parse_number(number_text(value), "km") == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("0,01 to 0,025 step 0,005", (0.01, 0.015, 0.02, 0.025)),
        ("-0.3:0:0.1", (-0.3, -0.2, -0.1, 0)),
        ("3 to 1 step -1", (3, 2, 1)),
        ("0 to 1 step 0.4", (0, 0.4, 0.8)),
        ("1,5; 2", (1.5, 2)),
        ("[1, 2, 5]", (1, 2, 5)),
        ("7;", (7,)),
    ],
)
def test_ranges_include_their_stop_and_read_back(typed, values):
    declared = Sweep(label="", help="", unit="", low=-10, high=10)
    assert declared.check(parse_sweep(typed, "")) == values
    assert declared.check(parse_sweep(sweep_text(values), "")) == values


@pytest.mark.parametrize(("step", "words"), [(0, "other than 0"), (-1, "does not lead"), (1e-300, "too many")])
def test_an_endless_range_is_refused_at_once(step, words):
    with pytest.raises(InputError, match=words):
        Sweep(label="", help="", unit="", low=0, high=10).check({"start": 0, "stop": 1, "step": step})
