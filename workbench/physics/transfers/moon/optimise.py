"""The least-propellant transfer near a seed, by multiple shooting and IPOPT.

Every node, length, throttle and angle is a variable. The objective is the electric Δv that was spent, plus a small
price on the distance from the starting guess, without which the solver wanders along the many directions that cost
nothing. The constraints and their derivatives come from compiled code, so CasADi builds no large graph.
"""

from collections.abc import Callable
from typing import Any

import casadi
import numpy as np

from workbench.numerics import ipopt
from workbench.physics.transfers.moon.model import EARTH, MOON, MU, MoonDesign
from workbench.physics.transfers.moon.plan import (
    LENGTH,
    MASS,
    PLANNING_STEP,
    STATES,
    STEER,
    SUN,
    THROTTLE,
    WIDTH,
    Check,
    SegmentChain,
)
from workbench.physics.transfers.moon.shooting import OUTPUTS, PAIRS, Defects, bounds, longest_sun_turn

_OPTIONS = {
    "mu_init": 1e-3, "mu_target": 1e-5, "tol": 1e-3, "constr_viol_tol": 1e-7, "compl_inf_tol": 1e-4,
    "acceptable_tol": 1e-2, "acceptable_constr_viol_tol": 1e-6, "acceptable_iter": 5,
    "bound_push": 1e-3, "bound_frac": 1e-3, "bound_relax_factor": 0, "nlp_scaling_method": "none",
}  # fmt: skip
_PRICES = np.array([1, 1, 1, 1, 0, 1, 1, 0.1, 0.1])  # of moving each column
_ASTRAY = 3.0  # a solve whose gaps have grown to this has lost the route
_IDLE = 1e-4  # a throttle or a burn's length that the barrier alone keeps from zero


def with_trims(plan: SegmentChain, design: MoonDesign) -> SegmentChain:
    """Lets a seed thrust on the way to the Moon too, forward and backward in turn, starting from no thrust.

    A thruster that throttles may do so along any segment there. One that does not gets a burn of no length before each.
    """
    table, body = plan.table.copy(), plan.body
    outer = np.flatnonzero(body == EARTH)
    table[outer[::2], STEER] = 0
    if design.on_off:
        burns = table[outer]
        burns[:, LENGTH], burns[:, THROTTLE] = 0, 1
        table, body = np.insert(table, outer, burns, axis=0), np.insert(body, outer, EARTH)
    return SegmentChain(table, body)


def without_idling(plan: SegmentChain) -> SegmentChain:
    """Puts on their bounds the controls that an interior-point method leaves just off them."""
    table = plan.table.copy()
    table[table[:, THROTTLE] * table[:, LENGTH] < _IDLE, THROTTLE] = 0
    table[table[:, THROTTLE] > 0.999, THROTTLE] = 1
    return plan.with_table(table)


def _pattern(shape: tuple[int, int], rows: np.ndarray, columns: np.ndarray) -> tuple[Any, np.ndarray]:
    """A sparsity, and the order in which it stores the entries."""
    order = np.lexsort((rows, columns))
    starts = np.searchsorted(columns[order], np.arange(shape[1] + 1))
    return casadi.Sparsity(*shape, starts.tolist(), rows[order].tolist()), order


class Programme:
    """The nonlinear programme that starts from `plan`, and pays `price` for each square of the distance from it."""

    def __init__(self, plan: SegmentChain, design: MoonDesign, price: float) -> None:
        self.plan, self.design = plan, design
        self.low, self.high = bounds(plan, design)
        throttle = plan.table[:, THROTTLE]
        held = np.full(len(throttle), design.on_off) | ((plan.body == MOON) & (throttle == 0))
        self.low[held, THROTTLE] = self.high[held, THROTTLE] = throttle[held]
        idle = held & (throttle == 0)
        self.low[idle, STEER] = self.high[idle, STEER] = plan.table[idle, STEER]
        self.steps = np.maximum(plan.steps(PLANNING_STEP), 2)
        self.centre = np.clip(plan.table, self.low, self.high).ravel()
        self.prices = price * np.tile(_PRICES, len(plan.table))
        self._last: tuple[np.ndarray, int, Defects] | None = None

        to_moon = np.hypot(plan.states[0, 1:] - 1 + MU, plan.states[1, 1:])
        flyby = np.argmin(np.where(plan.body[1:] == EARTH, to_moon, np.inf))
        self.kept = np.ones((plan.segments, OUTPUTS), dtype=bool)
        self.kept[:, STATES] = (to_moon < 0.03) & (np.arange(plan.segments) < plan.segments - 1)
        self.kept[flyby, STATES] = to_moon[flyby] < 0.1
        upper = np.zeros(self.kept.shape)
        upper[:, STATES] = np.inf
        self.upper = np.r_[upper[self.kept], longest_sun_turn(design)]  # the last constraint is the flight time
        self.lower = np.r_[np.zeros(self.kept.sum()), -np.inf]

    def _solver(self) -> tuple[ipopt.Solver, tuple[ipopt.Numeric, ...]]:
        """The solver, and the callbacks that must outlive it, since CasADi does not keep them."""
        n, m, dense = self.plan.table.size, len(self.upper), casadi.Sparsity.dense
        segment, output = np.nonzero(self.kept)
        gap_rows = np.flatnonzero(output < STATES)
        rows = np.r_[np.repeat(np.arange(m - 1), WIDTH), gap_rows, m - 1, m - 1]
        own = (WIDTH * segment[:, None] + np.arange(WIDTH)).ravel()
        columns = np.r_[own, (WIDTH * (segment + 1) + output)[gap_rows], SUN, n - WIDTH + SUN]
        jacobian, self.jacobian_order = _pattern((m, n), rows, columns)
        self.constant_slopes = np.r_[np.full(len(gap_rows), -1.0), 1, -1]
        firsts = np.arange(0, n, WIDTH)[:, None]
        rows, columns = ((firsts + np.r_[np.arange(WIDTH), side]).ravel() for side in PAIRS)
        hessian, self.hessian_order = _pattern((n, n), rows, columns)
        callbacks = f, g, grad_f, jac_g, hess_lag = (
            ipopt.Numeric("f", [n], [dense(1)], lambda x: self._objective(x)[:1]),
            ipopt.Numeric("g", [n], [dense(m)], lambda x: [self._constraints(x, 0)]),
            ipopt.Numeric("grad_f", [n, 0], [dense(1), dense(n)], lambda x, _: self._objective(x)),
            ipopt.Numeric("jac_g", [n, 0], [dense(m), jacobian], lambda x, _: self._jacobian(x)),
            ipopt.Numeric("hess_lag", [n, 0, 1, m], [hessian], lambda x, _, *weights: [self._hessian(x, *weights)]),
        )
        x = casadi.MX.sym("x", n)
        derivatives = {"grad_f": grad_f, "jac_g": jac_g, "hess_lag": hess_lag}
        return ipopt.Solver({"x": x, "f": f(x), "g": g(x)}, _OPTIONS, derivatives), callbacks

    def _gaps(self, x: np.ndarray, order: int) -> Defects:
        if self._last is None or self._last[1] < order or not np.array_equal(self._last[0], x):
            self._last = x.copy(), order, Defects.of(self.plan.with_table(x), self.design, self.steps, order)
        return self._last[2]

    def _objective(self, x: np.ndarray) -> list[Any]:
        """The value and its gradient. One unit is about 10 m/s of Δv."""
        final, scale = len(x) - WIDTH + MASS, 100 * self.design.exhaust_speed / self.plan.mass_ratio
        away = x - self.centre
        slope = 2 * self.prices * away
        slope[final] -= scale
        return [scale * (1 - x[final]) + np.sum(self.prices * away * away), slope]

    def _constraints(self, x: np.ndarray, order: int) -> np.ndarray:
        return np.r_[self._gaps(x, order).values[self.kept], x[SUN] - x[SUN - WIDTH]]

    def _jacobian(self, x: np.ndarray) -> list[np.ndarray]:
        slopes = np.r_[self._gaps(x, 2).slopes()[self.kept].ravel(), self.constant_slopes]
        return [self._constraints(x, 2), slopes[self.jacobian_order]]

    def _hessian(self, x: np.ndarray, own: np.ndarray, multipliers: np.ndarray) -> np.ndarray:
        weights = np.zeros(self.kept.shape)
        weights[self.kept] = multipliers[:-1]
        blocks = np.pad(self._gaps(x, 2).curvatures(weights), ((0, 1), (0, 0)))
        blocks[:, :WIDTH] += 2 * own * self.prices.reshape(-1, WIDTH)
        return blocks.ravel()[self.hessian_order]

    def solve(
        self, iterations: int, check: Check, on_iterate: Callable[[SegmentChain, float], None]
    ) -> tuple[SegmentChain, ipopt.Outcome]:
        """`on_iterate` gets each iterate and its largest gap."""

        def watched(iterate: ipopt.Iterate) -> bool:
            if not iterate.violation < _ASTRAY:
                return True
            on_iterate(self.plan.with_table(iterate.x), iterate.violation)
            return iterate.number >= iterations

        solver, _callbacks = self._solver()
        outcome = solver.solve(
            self.centre, lbx=self.low.ravel(), ubx=self.high.ravel(), lbg=self.lower, ubg=self.upper,
            check=check, on_iterate=watched,
        )  # fmt: skip
        return self.plan.with_table(outcome.x), outcome
