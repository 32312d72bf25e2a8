"""Direct summation against SciPy's Legendre functions, and the grid against direct summation."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import sph_legendre_p_all

from workbench.formats.gravity import BUNDLED, field_named
from workbench.physics.orbits import field_grid
from workbench.physics.orbits.harmonics import accelerations_km_s2
from workbench.physics.orbits.spline import POLAR_CAP, interpolate_each


def potential(field, position):
    r, top = np.linalg.norm(position), field.degree
    colatitude, longitude = np.arctan2(np.hypot(*position[:2]), position[2]), np.arctan2(position[1], position[0])
    n, m = np.arange(top + 1)[:, None], np.arange(top + 1)
    legendre = (
        sph_legendre_p_all(top, top, colatitude)[0, :, : top + 1] * (-1.0) ** m * np.sqrt(4 * np.pi * (2 - (m == 0)))
    )
    waves = field.c * np.cos(m * longitude) + field.s * np.sin(m * longitude)
    return field.gm_km3_s2 / r * ((field.radius_km / r) ** n * legendre * waves).sum()


def directions(count, seed=1):
    vectors = np.random.default_rng(seed).normal(size=(count, 3))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


@pytest.mark.parametrize("degree", [2, 3, 4, 5, 31, 360])
def test_the_sum_is_the_gradient_of_the_potential(degree):
    field, step = field_named(BUNDLED, degree), 0.02
    points = np.vstack([directions(3), [1e-3, 2e-3, 1], [1, 0, 0]]) * 1750
    for point, ours in zip(points, accelerations_km_s2(field, points), strict=True):
        slopes = [
            (potential(field, point + move) - potential(field, point - move)) / (2 * step) for move in np.eye(3) * step
        ]
        assert np.linalg.norm(ours - slopes) < 2e-6 * np.linalg.norm(ours)


def test_the_poles_are_ordinary_points():
    points = np.array([[0, 0, 1760.0], [1e-6, 0, 1760], [0, 0, -1760], [0, 1e-6, -1760]])
    pulls = accelerations_km_s2(field_named(BUNDLED, 360), points)
    np.testing.assert_allclose(pulls[0::2], pulls[1::2], atol=1e-13)


@pytest.mark.parametrize("altitude_km", [100, 500, 5000])
def test_the_spectrum_bounds_what_is_left_out(altitude_km):
    field, radius, tolerance = field_named(BUNDLED, 360), 1738.0 + altitude_km, 5e-9
    degree = int(field.degree_needed(np.array([1738 / radius]), tolerance)[0])
    points = directions(400) * radius
    whole = accelerations_km_s2(field, points)

    def left_out(kept):
        rest = whole - accelerations_km_s2(field.cut(kept), points)
        return np.sqrt((rest**2).sum(axis=1).mean()) * radius**2 / field.gm_km3_s2

    assert left_out(degree) < 1.15 * tolerance < left_out(degree * 9 // 10 - 1)


def grid_errors(field, grid, points_for):
    high = 1.0
    for shell in grid.shells:
        points = points_for(field.radius_km / np.random.default_rng(2).uniform(shell["low"], high, (300, 1)))
        exact, read = accelerations_km_s2(field, points) / field.gm_km3_s2, np.c_[points, np.zeros(len(points))]
        interpolate_each(grid.nodes, shell, field.radius_km, read)
        yield np.linalg.norm(read[:, :3] - exact) / np.linalg.norm(exact)
        high = shell["low"]


@pytest.mark.parametrize("degree", [11, 40, 100, 200])
def test_the_grid_keeps_its_tolerance_at_points_it_was_not_tried_on(degree):
    field = field_named(BUNDLED, degree)
    grid = field_grid.tabulate(field, 1.006, 5e-9, lambda: None)
    assert len(grid.shells) > 0
    assert max(grid_errors(field, grid, lambda radii: directions(300) * radii)) < field_grid.TOLERANCE
    around = np.linspace(-np.pi, np.pi, 300)  # the edge of both polar caps, and the date line
    caps = np.c_[POLAR_CAP * np.cos(around), POLAR_CAP * np.sin(around), np.sign(np.cos(7 * around))]
    assert max(grid_errors(field, grid, lambda radii: caps * radii)) < 10 * field_grid.TOLERANCE


def test_a_grid_that_fails_its_test_is_refined_or_given_up(monkeypatch):
    field = field_named(BUNDLED, 40)
    rough = replace(field, c=field.c * np.arange(41)[:, None] ** 2 / 100)
    monkeypatch.setattr(field_grid, "_nodes_around", lambda *_: 96)  # a prediction that is far too hopeful
    grid = field_grid.tabulate(rough, 1.006, 5e-9, lambda: None)
    assert max(grid_errors(rough, grid, lambda radii: directions(300) * radii)) < 1.3 * field_grid.TOLERANCE
    monkeypatch.setattr(field_grid, "_LARGEST_SHELL_MB", 0.3)
    assert field_grid.tabulate(rough, 1.006, 5e-9, lambda: None) is field_grid.NO_GRID
