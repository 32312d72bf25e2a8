"""The one way to run IPOPT: silent, cancellable, watched, and never in two threads at once.

MUMPS, its linear solver, is not re-entrant. So one solve runs at a time, and solves in different threads take turns
between iterations, where MUMPS is idle: a short solve need not wait for the end of a long one.
Only CasADi's `ipopt` plugin is used, with MUMPS and without just-in-time compilation; an installed copy has no other.
"""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import casadi
import numpy as np
from numpy.typing import ArrayLike

from workbench import notices

_POLL_S = 0.05
_POLLS_BEFORE_NOTICE = 10
_CONVERGED = ("Solve_Succeeded", "Solved_To_Acceptable_Level")
_REASONS = {
    "Infeasible_Problem_Detected": "it found no way to meet the constraints",
    "Maximum_Iterations_Exceeded": "it ran out of iterations",
    "User_Requested_Stop": "it made too little progress",
    "Restoration_Failed": "it could not return to a feasible trajectory",
    "Invalid_Number_Detected": "the equations gave a value that is not a number",
}
_FIXED_OPTIONS = {
    "print_level": 0,
    "sb": "yes",
    "option_file_name": "",
    "linear_solver": "mumps",
    "mumps_pivot_order": 6,  # QAMD. The automatic choice may call METIS 4, whose licence keeps it out of the installer
}

_turn = threading.Lock()
_next_in_line = threading.Lock()  # held while waiting for the turn, so that its holder cannot take it straight back


@dataclass(frozen=True)
class Iterate:
    number: int
    x: np.ndarray
    objective: float
    violation: float  # the most by which any constraint is broken


@dataclass(frozen=True)
class Outcome:
    """Where IPOPT stopped. Unless `converged`, `x` is no solution."""

    status: str
    x: np.ndarray
    objective: float
    violation: float
    iterations: int
    lam_x: np.ndarray
    lam_g: np.ndarray

    @property
    def converged(self) -> bool:
        return self.status in _CONVERGED

    @property
    def reason(self) -> str:
        """Why it did not converge, as a clause for an error message."""
        return _REASONS.get(self.status, f"IPOPT ended with '{self.status.replace('_', ' ').lower()}'")


Watch = Callable[[Iterate], bool | None]


def _vector(matrix: Any) -> np.ndarray:
    return np.array(matrix.full(), dtype=float).ravel()


def _acquire(lock: threading.Lock, check: Callable[[], None]) -> None:
    polls = 0
    while not lock.acquire(timeout=_POLL_S):
        check()
        polls += 1
        if polls == _POLLS_BEFORE_NOTICE:
            notices.announce("Waiting for another transfer's optimiser")


class _Run:
    """The state of one solve."""

    def __init__(self, check: Callable[[], None], on_iterate: Watch | None, lbg: ArrayLike, ubg: ArrayLike) -> None:
        self.check, self.on_iterate = check, on_iterate
        self.lbg, self.ubg = np.ravel(lbg), np.ravel(ubg)
        self.iterations = 0
        self.has_turn = False
        self.error: BaseException | None = None

    def take_turn(self) -> None:
        self.check()
        _acquire(_next_in_line, self.check)
        try:
            _acquire(_turn, self.check)
            self.has_turn = True
        finally:
            _next_in_line.release()

    def give_turn(self) -> None:
        if self.has_turn:
            self.has_turn = False
            _turn.release()

    def violation(self, g: np.ndarray) -> float:
        return float(np.max(np.maximum(self.lbg - g, g - self.ubg), initial=0.0))

    def between_iterations(self, x: np.ndarray, f: np.ndarray, g: np.ndarray) -> bool:
        """Whether to stop. An exception is kept for later, since it cannot pass through IPOPT."""
        try:
            self.give_turn()
            iterate = Iterate(self.iterations, x.copy(), float(f[0]), self.violation(g))
            self.iterations += 1
            stop = self.on_iterate is not None and bool(self.on_iterate(iterate))
            self.take_turn()
        except BaseException as error:
            self.error = error
            return True
        return stop


class Numeric(casadi.Callback):
    """A Python function of dense vectors, giving the non-zeros of each output, as a CasADi function."""

    def __init__(self, name: str, sizes: list[int], shapes: list[Any], function: Callable[..., list[Any]]) -> None:
        super().__init__()
        self.sizes, self.shapes, self.function = sizes, shapes, function
        self.construct(name, {})

    def get_n_in(self) -> int:
        return len(self.sizes)

    def get_n_out(self) -> int:
        return len(self.shapes)

    def get_sparsity_in(self, index: int) -> Any:
        return casadi.Sparsity.dense(self.sizes[index], min(self.sizes[index], 1))

    def get_sparsity_out(self, index: int) -> Any:
        return self.shapes[index]

    def has_eval_buffer(self) -> bool:
        return True

    def eval_buffer(self, arguments: Any, results: Any) -> int:
        given = [np.frombuffer(each) if each else np.zeros(n) for each, n in zip(arguments, self.sizes, strict=True)]
        for result, values in zip(results, self.function(*given), strict=True):
            if result:
                np.frombuffer(result)[:] = values
        return 0


class Solver:
    """A nonlinear programme, built once and solved from any number of starts, by one thread.

    `problem` holds CasADi's `x`, `f`, `g` and perhaps `p`. `options` are IPOPT's own, such as `tol`.
    `derivatives` may replace those that CasADi would build: `grad_f`, `jac_g`, `hess_lag`.
    """

    def __init__(
        self,
        problem: Mapping[str, Any],
        options: Mapping[str, Any] | None = None,
        derivatives: Mapping[str, Any] | None = None,
    ) -> None:
        runs = self._runs = list[_Run]()  # the solve in hand. The callback must not hold `self`, or neither is freed
        sizes = [problem["x"].numel(), 1, problem["g"].numel(), 0, 0, 0]  # IPOPT's x, f and g, and no multipliers
        self._callback = Numeric(
            "between_iterations", sizes, [casadi.Sparsity.dense(1)], lambda *at: [runs[0].between_iterations(*at[:3])]
        )
        settings = {
            "ipopt": {**(options or {}), **_FIXED_OPTIONS},
            "iteration_callback": self._callback,
            "print_time": False,
            "show_eval_warnings": False,
            "error_on_fail": False,
            "calc_lam_p": False,
            "no_nlp_grad": True,
            **(derivatives or {}),
        }
        self._solver = casadi.nlpsol("transfer", "ipopt", dict(problem), settings)

    def solve(
        self,
        x0: ArrayLike,
        *,
        lbg: ArrayLike,
        ubg: ArrayLike,
        check: Callable[[], None],
        on_iterate: Watch | None = None,
        **more: ArrayLike,
    ) -> Outcome:
        """Solve from `x0`. `more` is any of `lbx`, `ubx`, `p`, `lam_x0` and `lam_g0`.

        `check` raises to cancel, and is called at every iteration and while waiting. `on_iterate` sees every iterate,
        and may return True to give up. What either raises is raised from here.
        """
        self._runs.append(run := _Run(check, on_iterate, lbg, ubg))
        try:
            run.take_turn()
            answer = self._solver(x0=x0, lbg=lbg, ubg=ubg, **more)
        finally:
            run.give_turn()
            self._runs.clear()
        if run.error is not None:
            raise run.error
        check()
        return Outcome(
            status=str(self._solver.stats()["return_status"]),
            x=_vector(answer["x"]),
            objective=float(answer["f"]),
            violation=run.violation(_vector(answer["g"])),
            iterations=max(run.iterations - 1, 0),
            lam_x=_vector(answer["lam_x"]),
            lam_g=_vector(answer["lam_g"]),
        )
