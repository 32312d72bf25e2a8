"""The reverse of a thruster study: the inputs that give a wanted thrust, Isp or both within a power limit."""

import contextlib
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from workbench.errors import InputError, SolverError
from workbench.formats.table import Table
from workbench.formats.units import readable, with_unit
from workbench.studies.core import (
    BaseInputs,
    BaseResult,
    Kind,
    Part,
    Progress,
    Referenced,
    names,
    number,
    output,
    study,
)
from workbench.studies.core.results import Scalar
from workbench.studies.thrusters.comparison import Product
from workbench.studies.thrusters.performance import THRUSTER_KINDS, ThrustCurve, performance
from workbench.studies.thrusters.tunable import Tunable

# The setting that is turned first for a thrust, and the one for an Isp. If one is not enough, both are.
_USUALLY_FREE = {
    "electrospray": ("emitters", "accelerator_voltage_V"),
    "rf-ion": ("power_W", "flow_mg_s"),
    "hall": ("anode_flow_mg_s", "anode_voltage_V"),
    "ecr": ("power_W", "flow_mg_s"),
    "throttle-table": ("power_W",),
    "catalogue": ("throttle",),
}
_NEAREST_EDGE = 0.98


class Inputs(BaseInputs):
    thruster: Referenced = study(
        {"kind": "rf-ion"}, "Thruster", "The search starts from its inputs.", THRUSTER_KINDS, varied=True
    )
    thrust_mN: float | None = number(
        None, "Wanted thrust", "mN", 1e-6, 1e7, "Left out, any will do.", slider=(0.1, 200), log=True
    )
    isp_s: float | None = number(None, "Wanted Isp", "s", 1, 1e6, "Left out, any will do.", slider=(200, 8000))
    max_power_W: float | None = number(
        None, "Power limit", "W", 1e-3, 1e8, "Left out, there is none.", slider=(5, 5000), log=True
    )
    free: tuple[str, ...] = names(
        (), "Inputs to change", "Keys of the thruster's inputs. Left out, its usual settings."
    )

    @classmethod
    def defaults(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        return super().defaults(given) | ({} if given.get("isp_s") else {"thrust_mN": 1.2})

    @property
    def wanted(self) -> dict[str, float]:
        return {key: value for key in ("thrust_mN", "isp_s") if (value := getattr(self, key)) is not None}

    def check(self) -> None:
        Tunable(self.thruster).check_free(self.free)
        if not self.wanted:
            raise InputError("Give a wanted thrust, a wanted Isp, or both.", key="thrust_mN")


class Design(Part):
    point: dict[str, Any]
    curve: ThrustCurve


class Result(BaseResult):
    reached: bool = output("Target reached")
    thrust_mN: float = output("Thrust", "mN", headline=True)
    isp_s: float = output("Specific impulse", "s", headline=True)
    power_W: float | None = output("Power", "W", headline=True)
    solution: dict[str, float] = output("Input", help="The values found, or those of the nearest miss.")
    changes: list[tuple[str, float, float, str, str]]
    before: Design
    after: Design
    design: Product | None = None  # the thruster with the values found
    edits: dict[str, Any]  # what "Apply" writes into the thruster

    def scalars(self) -> dict[str, Scalar]:
        found = {f"solution.{key}": Scalar(label, unit, value) for label, value, _, unit, key in self.changes}
        return super().scalars() | found

    def tables(self) -> dict[str, Table]:
        return {"solution": Table(["Input", "Found", "Before", "Unit", "Key"], self.changes)}


def _search(inputs: Inputs, free: Sequence[str], fixed: Mapping[str, float], progress: Progress) -> dict[str, float]:
    from workbench.numerics.targeting import reach

    tunable, memory = Tunable(inputs.thruster), dict[str, Any]()

    def ratios(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        progress.check()
        point = tunable.point({**fixed, **dict(zip(free, values.tolist(), strict=True))}, memory)
        ceilings = [
            (point.get("power_W") or 0) / (inputs.max_power_W or math.inf),
            point.get("edge", 0) / _NEAREST_EDGE,
        ]
        targets = np.array([point.get(key, math.nan) / value for key, value in inputs.wanted.items()])
        return targets, np.maximum(ceilings, 1e-9)

    useful = np.array([(each := tunable.numbers[key]).slider or (each.low, each.high) for key in free], float)
    limits = tunable.parameters(free)
    if "power_W" in free and inputs.max_power_W and limits.low[at := free.index("power_W")] < 0.99 * inputs.max_power_W:
        limits.high[at] = min(limits.high[at], inputs.max_power_W)
        limits.start[at] = min(limits.start[at], inputs.max_power_W)
    found = reach(ratios, limits, useful)
    if found is None:
        raise SolverError(f"The thruster has no operating point for any {' and '.join(free)} that was tried.")
    return {**fixed, **dict(zip(free, found.tolist(), strict=True))}


def _solve(inputs: Inputs, free: Sequence[str], progress: Progress) -> dict[str, float]:
    """A count is first found as a fraction. It is then rounded up, and the other inputs make up for that."""
    tunable = Tunable(inputs.thruster)
    values = _search(inputs, free, {} if "target_thrust_mN" in free else tunable.as_built(), progress)
    counts = {key: math.ceil(values[key] - 1e-6) for key in free if tunable.numbers[key].whole}
    others = [key for key in free if key not in counts]
    if not counts:
        return values
    limit_W = (inputs.max_power_W or math.inf) * (1 + 1e-6)
    for trial in (counts, {key: max(count - 1, 1) for key, count in counts.items()}):
        # With an Isp to meet, the other inputs have no freedom left.
        found = _search(inputs, others, trial, progress) if others and inputs.isp_s is None else values | trial
        if tunable.point(found, {}).get("power_W", math.inf) <= limit_W:
            break
    return found


def _reached(inputs: Inputs, point: Mapping[str, Any], emitters: float | None) -> bool:
    tolerances = {"thrust_mN": 1e-4 + (min(1 / emitters, 0.05) if emitters else 0), "isp_s": 1e-4}
    on_target = all(abs(point[key] / value - 1) <= tolerances[key] for key, value in inputs.wanted.items())
    return on_target and (point["power_W"] or 0) <= (inputs.max_power_W or math.inf) * (1 + 1e-6)


def _design(result: Any) -> Design:
    return Design(point={key: getattr(result, key) for key in ("thrust_mN", "isp_s", "power_W")}, curve=result.curve)


def _usual(inputs: Inputs, progress: Progress) -> tuple[Sequence[str], dict[str, float]]:
    tunable, usual = Tunable(inputs.thruster), _USUALLY_FREE[inputs.thruster.kind.name]
    if getattr(inputs.thruster.inputs, "rf_power_W", None) is not None:
        usual = ("rf_power_W", "flow_mg_s")
    if len(inputs.wanted) == 1 < len(usual) and tunable.point({}, {}):
        single = usual[:1] if inputs.thrust_mN else usual[1:]
        with contextlib.suppress(SolverError, InputError):
            values = _solve(inputs, single, progress)
            point = tunable.point(values, {})
            if point and _reached(inputs, point, values["emitters"] if "emitters" in single else None):
                return single, values
            if point:  # the other setting then has the least to make up
                nearer = inputs.thruster.changed(**tunable.edits(values))
                inputs = inputs.changed(thruster=nearer)
    return usual, _solve(inputs, usual, progress)


def _checked(inputs: Inputs, values: Mapping[str, float], progress: Progress) -> tuple[dict[str, Any], Any]:
    """The edits, and the whole study's result with them. At the model's edge, rounding may cross it: then step back."""
    tunable = Tunable(inputs.thruster)
    for back in (0, 1e-5, -1e-5, 1e-3, -1e-3):
        for key in values:
            edits = tunable.edits({**values, key: values[key] * (1 - back)})
            if inputs.thrust_mN and "emitters" in edits:
                edits["target_thrust_mN"] = min(inputs.thrust_mN, tunable.numbers["target_thrust_mN"].high)
            with contextlib.suppress(InputError):
                if (after := inputs.thruster.run(progress, **edits)).thrust_mN is not None:
                    return edits, after
    raise SolverError("The search ended where the thruster does not run.")


def run(inputs: Inputs, progress: Progress) -> Result:
    tunable = Tunable(inputs.thruster)
    free, values = (inputs.free, _solve(inputs, inputs.free, progress)) if inputs.free else _usual(inputs, progress)
    edits, after = _checked(inputs, values, progress)
    design, numbers = _design(after), tunable.numbers
    reached = _reached(inputs, design.point, edits["emitters"] if "emitters" in free else None)
    solution = {key: edits.get(key, values[key]) for key in free}
    settings = ", ".join(
        with_unit(f"{numbers[key].label.lower()} {readable(solution[key])}", numbers[key].unit) for key in free
    )
    nearest = (
        performance(design.point)
        if after.power_W
        else f"{readable(after.thrust_mN, 3)} mN at {readable(after.isp_s)} s."
    )
    own = [cause for cause in after.causes if not cause.study]
    failures = [cause.reason for cause in own if cause.status == "bad"]
    verdict = f"Reached with {settings}" + (f", but the thruster then fails ({failures[0]})." if failures else ".")
    return Result(
        **design.point,
        reached=reached,
        solution=solution,
        changes=[(numbers[key].label, solution[key], tunable.value(key) or 0, numbers[key].unit, key) for key in free],
        before=_design(inputs.thruster.run(progress)),
        after=design,
        design=after.as_product(),
        edits=edits,
        verdict=verdict if reached else f"Out of reach. The nearest found: {nearest}",
        status="good" if reached and not failures else "bad",
        not_checked=[cause.reason for cause in own if cause.status == "caution"],
        warnings=after.warnings,
    )


KIND = Kind(
    name="thruster-target",
    title="Solve for a target",
    family="Thruster",
    summary="Which settings give the thrust or Isp that you want, within your power?",
    run=run,
    quick=lambda inputs: inputs.thruster.kind.name != "rf-ion",
)
