from collections import Counter

import pytest

from workbench.errors import InputError
from workbench.formats.catalogue import Span, propellants, read_thrusters, thrusters


def test_every_table_is_there_with_its_source():
    sources = Counter(thruster.source.replace(" et al.", "") for thruster in thrusters())
    assert sources == {
        "Leomanni 2017, Table 2": 6,
        "Leomanni 2017, Table 3": 7,  # six models, one of them with two propellants
        "Leomanni 2017, Table 4": 6,
        "Leomanni 2017, Table 5": 6,
        "Wijnen 2017, Table 2": 5,
        "Mani 2019, Table 2": 5,
    }
    assert len({thruster.name for thruster in thrusters()}) == len(thrusters())
    assert all(str(entry.year) in entry.source for entry in (*thrusters(), *propellants().values()))


def test_ranges_bounds_and_blanks_are_kept():
    bit = next(thruster for thruster in thrusters() if thruster.name == "BIT-3")
    assert (str(bit.thrust_mN), str(bit.total_impulse_Ns), bit.power_W) == ("0.3–1.6", ">35000", None)
    assert bit.point() == pytest.approx((1.6, 3500, 1.6 * 42))
    assert propellants()["iodine"].pressure_bar == Span(1, 1, "<")


def test_printed_efficiencies_agree_with_the_other_figures():
    """A check on the transcription: η = T·Isp·g₀/(2P), to the rounding of the printed figures."""
    printed = [thruster for thruster in thrusters() if thruster.efficiency]
    assert len(printed) == 5
    for thruster in printed:
        thrust_mN, isp_s, power_W = thruster.point()
        assert thrust_mN * isp_s * 9.80665e-3 / (2 * power_W) == pytest.approx(thruster.efficiency.low, rel=0.05)


def test_a_users_table_keeps_its_ranges(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("Model;Thrust (N);Isp (s);Mass (g);Propellant\nA;1e-3 - 0,002;>900;;Xenon\nB;0,5;220;300;\n")
    (first, second), warnings = read_thrusters(path)
    assert (first.thrust_mN, first.isp_s, first.mass_kg) == (Span(1, 2), Span(900, 900, ">"), None)
    assert (first.propellants, second.mass_kg, warnings) == (("xenon",), Span(0.3, 0.3), [])


@pytest.mark.parametrize("cell", ["9-1", "much", "", "0", "1,500", "-3"])
def test_a_bad_figure_is_refused_with_its_place(cell, tmp_path):
    (tmp_path / "mine.csv").write_text(f"Name;Thrust (mN);Isp (s)\nA;1;100\nB;{cell};100\n")
    with pytest.raises(InputError, match=r"mine\.csv.*Row 3, column 2"):
        read_thrusters(tmp_path / "mine.csv")
