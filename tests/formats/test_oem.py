import numpy as np
import pytest

from workbench.formats.oem import lunar_oem


def circle(seconds, rate_rad_s=1e-3):
    cos, sin, zero = np.cos(rate_rad_s * seconds), np.sin(rate_rad_s * seconds), 0 * seconds
    states = 1700 * np.c_[cos, sin, zero, -rate_rad_s * sin, rate_rad_s * cos, zero]
    return lunar_oem((2461041.5, 0.0), seconds, states, "a circle")


@pytest.mark.parametrize(("step_s", "dense"), [(500, True), (550, False), (6283, False)])
def test_interpolation_is_recommended_only_for_close_states(step_s, dense):
    text = circle(step_s * np.arange(20.0))
    assert ("INTERPOLATION = LAGRANGE" in text, "too far apart" in text) == (dense, not dense)


@pytest.mark.parametrize(("seconds", "count"), [([0.0], 1), ([0.0, 0.0], 1), ([0, 60, 60 + 1e-8], 2)])
def test_no_epoch_is_written_twice(seconds, count):
    assert sum(line.startswith("2026") for line in circle(np.array(seconds)).splitlines()) == count
