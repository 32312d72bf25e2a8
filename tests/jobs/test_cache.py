import dataclasses
import os

import numpy as np
import pytest

from workbench.jobs import cache as cache_module
from workbench.jobs.cache import ResultCache
from workbench.jobs.compute import compute
from workbench.studies.core import Progress, kind_named

TABLE = "Power (W),Thrust (mN),Isp (s)\n50,1,2000\n70,{},2200\n"


@pytest.fixture
def counted():
    """A throttle table that counts as long, and its list of runs."""
    real, runs = kind_named("throttle-table"), []

    def run(inputs, progress):
        runs.append(inputs)
        return real.run(inputs, progress)

    return dataclasses.replace(real, run=run, quick=lambda _inputs: False), runs


@pytest.fixture
def thrust(counted, tmp_path):
    (tmp_path / "t.csv").write_text(TABLE.format(2))
    kind = counted[0]

    def at(power_W, cache=None):
        inputs = kind.inputs.parse({"data": tmp_path / "t.csv", "power_W": power_W})
        return compute(kind, inputs, Progress(), cache or ResultCache())

    return at


def test_the_same_inputs_come_from_the_cache_unchanged(thrust, counted):
    np.testing.assert_equal(thrust(60).model_dump(), thrust(60).model_dump())
    thrust(61)
    assert len(counted[1]) == 2


def test_changed_data_is_computed_again(thrust, tmp_path):
    assert thrust(70).thrust_mN == pytest.approx(2)
    (tmp_path / "t.csv").write_text(TABLE.format(3))
    assert thrust(70).thrust_mN == pytest.approx(3)


def test_changed_code_is_computed_again(thrust, counted, monkeypatch):
    thrust(60)
    monkeypatch.setattr(cache_module, "code_version", lambda: "next")
    thrust(60)
    assert len(counted[1]) == 2


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-30], lambda data: data.replace(b'"thrust_mN": 2', b'"thrust_mN": 7')],
)
def test_a_damaged_entry_is_computed_again(thrust, counted, damage):
    thrust(70)
    [entry] = ResultCache().folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert thrust(70).thrust_mN == pytest.approx(2)
    assert len(counted[1]) == 2


def test_the_entries_used_longest_ago_make_room(thrust, counted):
    thrust(51)
    [entry] = ResultCache().folder.iterdir()
    os.utime(entry, (0, 0))
    small = ResultCache(limit_mb=2.5e-6 * entry.stat().st_size)
    for power in (52, 53):
        thrust(power, small)
    assert len(list(small.folder.iterdir())) == 2
    assert not entry.exists()


def test_a_cache_that_cannot_be_written_is_no_error(thrust):
    ResultCache().folder.write_text("in the way")
    assert thrust(70).thrust_mN == pytest.approx(2)
