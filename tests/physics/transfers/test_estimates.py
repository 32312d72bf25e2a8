"""The estimates against a plain Cartesian propagation of the same steering, with GM = 1 and a start radius of 1."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from workbench.physics.transfers import estimates


def fly(state, steer, start_acceleration, exhaust, until, tolerance=1e-9):
    """The state is position, velocity and Δv spent. Ends where `until(state)` is zero."""

    def rates(_t, y):
        r, v, f = y[:3], y[3:6], start_acceleration * math.exp(y[6] / exhaust)
        return [*v, *(f * steer(r, v, y[6]) - r / (r @ r) ** 1.5), f]

    def event(_t, y):
        return until(y)

    event.terminal = True
    return solve_ivp(rates, (0, 1e7), state, "DOP853", events=event, rtol=tolerance, atol=tolerance).y


def along(r, v, _spent):
    return v / math.sqrt(v @ v)


def energy(y):
    return y[3:6] @ y[3:6] / 2 - 1 / math.sqrt(y[:3] @ y[:3])


CIRCLE = np.array([1.0, 0, 0, 0, 1, 0, 0])


@pytest.mark.parametrize(("end", "turn_deg"), [(2.0, 0), (0.7, 0), (1.0, 20), (1.8, 15)])
def test_edelbaums_steering_reaches_the_orbit(end, turn_deg):
    acceleration, exhaust = 1.5e-3, 4.0
    path = estimates.edelbaum(1, 1, end, math.radians(turn_deg), acceleration, exhaust)

    def steer(r, v, spent):
        yaw, normal = np.interp(spent, path.spent_km_s, path.yaw_rad), np.cross(r, v)
        side = math.tanh(30 * r[0] / math.sqrt(r @ r))  # the nodes lie on the x axis
        return math.cos(yaw) * along(r, v, spent) + side * math.sin(yaw) * normal / math.sqrt(normal @ normal)

    flown = fly(CIRCLE, steer, acceleration, exhaust, lambda y: y[6] - path.delta_v_km_s, 1e-7)
    normal = np.cross(flown[:3, -1], flown[3:6, -1])
    assert -0.5 / energy(flown[:, -1]) == pytest.approx(end, rel=2e-3)
    assert math.degrees(math.acos(normal[2] / np.linalg.norm(normal))) == pytest.approx(turn_deg, abs=0.2)
    assert np.linalg.norm(flown[:3], axis=0).max() == pytest.approx(path.radius_km.max(), rel=0.02)
    assert np.unwrap(np.arctan2(flown[1], flown[0]))[-1] == pytest.approx(path.angle_rad[-1], rel=0.01)
    assert path.turned_rad[-1] == pytest.approx(math.radians(turn_deg))


def test_a_turn_beyond_two_radians_costs_both_circular_speeds():
    path = estimates.edelbaum(1, 1, 4, math.radians(150), 1e-4, 3)
    assert path.delta_v_km_s == pytest.approx(1.5)
    assert path.turned_rad[-1] == pytest.approx(math.radians(150))


@pytest.mark.parametrize(
    ("acceleration", "exhaust", "excess"), [(5e-4, 1e9, 0), (5e-4, 1.5, 0), (1e-3, 3, 0.4), (0.02, 3, 0), (2, 0.4, 1)]
)
def test_escape_agrees_with_propagation_from_the_start(acceleration, exhaust, excess):
    path = estimates.escape(1, 1, excess, acceleration, exhaust)
    flown = fly(CIRCLE, along, acceleration, exhaust, lambda y: energy(y) - excess**2 / 2)
    assert path.delta_v_km_s == pytest.approx(flown[6, -1], rel=3e-4)
    assert path.radius_km[-1] == pytest.approx(np.linalg.norm(flown[:3, -1]), rel=3e-3)
    assert path.angle_rad[-1] == pytest.approx(np.unwrap(np.arctan2(flown[1], flown[0]))[-1], rel=3e-3)


def test_escape_tends_to_the_fourth_root_law_and_to_one_impulse():
    for ratio in (1e-4, 1e-6, 1e-8):
        assert (1 - estimates.escape(1, 1, 0, ratio, 1e9).delta_v_km_s) / ratio**0.25 == pytest.approx(0.81, abs=0.005)
    assert estimates.escape(1, 1, 0.5, 1e4, 1).delta_v_km_s == pytest.approx(estimates.one_impulse_km_s(1, 1, 0.5))


@pytest.mark.parametrize("excess", [0, 0.3])
def test_capture_flown_backwards_from_its_end_mass_regains_the_start_mass(excess):
    acceleration, exhaust = 1e-3, 1.5
    path = estimates.capture(1, 1, excess, acceleration, exhaust)
    last = acceleration * math.exp(path.delta_v_km_s / exhaust)
    flown = fly(CIRCLE, along, last, -exhaust, lambda y: energy(y) - excess**2 / 2)
    assert flown[6, -1] == pytest.approx(path.delta_v_km_s, rel=3e-4)
    assert (path.spent_km_s[0], path.radius_km[-1]) == (0, pytest.approx(1))


def test_two_impulses_are_hohmanns_and_gain_from_splitting_the_turn():
    hohmann = math.sqrt(8 / 5) - 1 + 0.5 * (1 - math.sqrt(2 / 5))
    assert estimates.two_impulses_km_s(1, 1, 4, 0) == pytest.approx(hohmann)
    assert estimates.two_impulses_km_s(1, 1, 1, 0.5) == pytest.approx(2 * math.sin(0.25))
    all_at_apoapsis = math.sqrt(8 / 5) - 1 + 0.5 * math.sqrt(1.4 - 2 * math.sqrt(0.4) * math.cos(0.5))
    assert hohmann < estimates.two_impulses_km_s(1, 1, 4, 0.5) < all_at_apoapsis
