import random

import pytest
from sgp4.api import Satrec

from workbench.errors import InputError
from workbench.formats.tle import checksum, parse_element_sets, read_element_sets


def lines(number="90001", day="001.50000000", anomaly=30.0):
    first = f"1 {number}U 26001A   26{day}  .00000000  00000+0  00000+0 0  999"
    second = f"2 {number}  55.0000  10.0000 0010000  20.0000 {anomaly:8.4f}  2.00560000    1"
    return "".join(f"{line}{checksum(line)}\n" for line in (first, second))


def test_checksum_counts_digits_and_minus_signs():
    assert checksum("1 9-A.+7") == 8


def test_with_and_without_names():
    text = f"# note\nFIRST  \n{lines()}\n0 SECOND\n{lines('90002')}{lines('A0003')}1 KUNS\n{lines('90004')}"
    assert [found.name for found in parse_element_sets(text)] == ["FIRST", "SECOND", "A0003", "1 KUNS"]


def test_the_newest_set_of_a_satellite_counts():
    (found,) = parse_element_sets(lines(day="003.00000000") + lines(day="009.25000000") + lines())
    assert found.epoch == (2026, 9.25)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "no element set"),
        ("NAME\n", "Line 2 is not line 1"),
        (lines().replace("55.0000", "56.0000"), "Line 2 is damaged"),
        (lines().replace("55.0000", "5x.0000"), "Line 2 is not line 2"),
        (lines()[:100], "Line 2 is not line 2"),
        (lines()[70:], "line 1 is missing"),
        (lines()[:70] + lines("90002")[70:], "of satellite 90002"),
    ],
)
def test_damage_is_named(text, reason):
    with pytest.raises(InputError, match=reason):
        parse_element_sets(text)


def test_a_windows_file(tmp_path):
    path = tmp_path / "one.tle"
    path.write_bytes(f"NAME\n{lines()}".replace("\n", "\r\n").encode("utf-16"))
    assert read_element_sets(path)[0].name == "NAME"


def test_satellites_that_share_a_number_are_not_taken_for_one():
    with pytest.raises(InputError, match=r"Line 4 .* its own catalogue number"):
        parse_element_sets(lines() + lines(anomaly=120))
    assert len(parse_element_sets(lines(anomaly=359.99) + lines(anomaly=0.01))) == 1


def test_random_damage_is_refused_or_gives_sets_that_sgp4_takes():
    chance, accepted = random.Random(1), 0
    for _ in range(2000):
        signs = list(lines())
        for _ in range(chance.randint(1, 3)):
            signs[chance.randrange(len(signs))] = chance.choice([*"0123456789 -+.Aé\n", ""])
        text = "".join(f"{line[:68]}{checksum(line)}\n" for line in "".join(signs).splitlines())
        try:
            sets = parse_element_sets(text)
        except InputError:
            continue
        accepted += 1
        for found in sets:
            assert Satrec.twoline2rv(found.first, found.second).epochyr == found.epoch[0] % 100
    assert 100 < accepted < 1900
