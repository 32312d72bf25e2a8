"""Computes a thruster fit."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.errors import InputError
from workbench.formats import reader
from workbench.formats.catalogue import CHEMICAL_ISP_S
from workbench.formats.units import readable, with_unit
from workbench.studies.core import Findings, Kind, Progress
from workbench.studies.thrusters.comparison import Product, check_against_products
from workbench.studies.thrusters.performance import too_much_jet
from workbench.studies.thrusters.thruster_fit import choosing, measurements
from workbench.studies.thrusters.thruster_fit.inputs import Inputs
from workbench.studies.thrusters.thruster_fit.problem import Problem
from workbench.studies.thrusters.thruster_fit.result import CampaignValue, Compared, Parameter, Result, Series

if TYPE_CHECKING:
    from workbench.numerics.fitting import Fit

_FAR_RMS = 0.15


def _parameters(problem: Problem, fit: "Fit") -> list[Parameter]:
    found, keys = [], [*problem.free, *(key for key, _ in problem.own)]
    for key, value, error, start in zip(keys, fit.values, fit.errors, problem.parameters.start, strict=True):
        number, known = problem.tunable.numbers[key], np.isfinite(error)
        fitted = Parameter(
            value=value,
            sigma=error if known else None,
            low95=max(value - fit.reach95 * error, number.low) if known else None,
            high95=min(value + fit.reach95 * error, number.high) if known else None,
            start=start,
            label=number.label,
            unit=number.unit,
        )
        found.append(fitted)
    return found


def _doubts(problem: Problem, fit: "Fit") -> Findings:
    """What makes the fitted values less than they seem."""
    free, limits, found = np.array(problem.names), problem.parameters, Findings()
    vague = fit.errors > 0.25 * np.maximum(np.abs(fit.values), limits.scale)
    tangled = ~fit.idle & (fit.unseen | (fit.inflation > 1000) | ((fit.inflation > 10) & vague))
    if tangled.any():
        partners = ~fit.idle & (tangled | (fit.inflation > 10))
        found.unchecked(
            f"{' and '.join(free[partners])} apart from each other",
            f"The data cannot tell {' and '.join(free[partners])} apart: they are so strongly correlated that a change "
            "in one is made up by another. Fix one, or measure another quantity.",
        )
    for key in free[fit.idle]:
        why = f"Nothing that was measured depends on {key}, so the data does not determine it."
        found.unchecked(f"{key}, which the data does not determine", why)
    at_bound = np.minimum(fit.values - limits.low, limits.high - fit.values) < 1e-5 * limits.scale
    for key in free[at_bound & ~fit.idle]:
        found.unchecked(
            f"{key}, which ends at a bound",
            f"{key} ends at a bound of its range, so the fit wants more than it can give.",
        )
    if not fit.freedom:
        found.unchecked(
            "uncertainties",
            "There are too few measurements to estimate uncertainties. State them in the table, or add rows.",
        )
    if not fit.settled:
        found.unchecked(
            "whether this is the best fit",
            "The fit stopped before its best, where the model has no operating point for some row or is too flat.",
        )
    return found


def _remarks(problem: Problem, fit: "Fit", compared: Mapping[str, Compared], lost: np.ndarray) -> list[str]:
    labels = [each.label.lower() for each in compared.values()]
    found = [
        f"The {labels[index]} scatters {readable(excess, 2)} times as much as its stated uncertainty. The parameters' "
        "uncertainties are widened to match."
        for index, excess in fit.excess.items()
    ]
    found += [
        f"The {labels[one]} repeats the errors of the {labels[other]}, so the two count as one."
        for one, other in fit.repeats.items()
    ]
    if lost.any():
        found.append(f"Left out: {reader.listed(problem.data.row_numbers[lost].tolist())} (no operating point there).")
    array_wide = problem.data.measured.keys() & {"thrust_mN", "power_W", "flow_mg_s"}
    if array_wide and problem.built and "emitters" not in {*problem.free, *problem.data.settings}:
        found.append(
            f"The number of emitters is taken as {problem.built['emitters']}. Set 'emitters' if yours differs."
        )
    return found


def _explain_choice(inputs: Inputs, usual: Problem, problem: Problem, fit: "Fit", findings: Findings) -> None:
    """Says which parameters were freed beyond the usual ones, or how to have that done."""
    if further := problem.free[len(usual.free) :]:
        findings.warnings.append(
            f"The usual parameters left over 5 % rms, so these are fitted too: {', '.join(further)}."
        )
    if problem.own:
        findings.warnings.append(
            f"Each campaign has its own {' and '.join(problem.per_campaign)}. The values given and applied are those "
            f"of '{problem.data.campaigns.main}'; set `campaign` for another."
        )
    elif inputs.per_campaign:
        why = "No column names 2 to 12 campaigns of two rows or more, so all rows share their values."
        findings.unchecked("values for each campaign", why)
    elif not (inputs.free or inputs.free_more or choosing.is_close(problem, fit)):
        findings.warnings.append("Over 5 % rms is left. With `free_more`, further parameters are tried.")


def _check_agreement(compared: Mapping[str, Compared], rms: Mapping[str, float | None], findings: Findings) -> None:
    """A miss in the first quantity sinks the fit. One in another leaves that quantity open."""
    why = "The model stays far from the data. Check the column matches and units, and the fixed inputs."
    for index, (key, error) in enumerate(rms.items()):
        if error is not None and error > _FAR_RMS:
            miss = f"the model misses the {compared[key].label.lower()} by {readable(100 * error, 2)} % rms"
            (findings.unchecked if index else findings.fail)(miss)
            findings.warnings += [why] * (why not in findings.warnings)


def _fitted_design(problem: Problem, values: dict[str, float], findings: Findings) -> Product | None:
    """The fitted thruster at the settings of the middle row. Measurements can be wrong too, so it is checked."""
    settings, thruster = problem.data.settings, problem.tunable.thruster
    middle = np.argsort(next(iter(problem.data.measured.values())))[problem.count // 2]
    point = problem.tunable.point(problem.built | {key: row[middle] for key, row in settings.items()} | values, {})
    if not point.get("power_W") or point["isp_s"] <= CHEMICAL_ISP_S:
        return None
    figures = {key: float(point[key]) for key in ("thrust_mN", "isp_s", "power_W")}
    design = Product("Fitted, middle row", getattr(thruster.kind.result, "TECHNOLOGY", ""), **figures)
    if design.efficiency > 1 + 1e-6:
        findings.fail(too_much_jet(**figures))
    check_against_products(design, findings)
    return design


def _verdict(parameters: list[Parameter], first: Compared, rms: float | None) -> str:
    values = [
        with_unit(
            f"{each.label.lower()} {readable(each.value)}" + (f" ± {readable(each.sigma, 2)}" if each.sigma else ""),
            each.unit,
        )
        for each in parameters
    ]
    within = "" if rms is None else f" to {readable(100 * rms, 2)} % rms"
    how = ", ".join(values) if len(values) < 3 else f"{len(values)} parameters"
    return f"Fits the {first.label.lower()}{within} with {how}."


def _no_data() -> Result:
    verdict = "No measurements yet: open or paste a table."
    empty: dict[str, Any] = {
        key: {} for key in ("parameters", "rms_by_quantity", "matched", "settings", "compared", "edits")
    }
    empty |= {
        "row_numbers": [],
        "assumptions": [],
        "parameter_keys": [],
        "other_campaigns": [],
        "parameter_values": [],
        "covariance": np.empty((0, 0)),
    }
    said: dict[str, Any] = {"verdict": verdict, "warnings": [verdict], "not_checked": ["measurements"]}
    return Result(**empty, **said, rms_relative=None, rms_before=None, campaign=None, rows_used=0)


def run(inputs: Inputs, progress: Progress) -> Result:
    if not inputs.data and not inputs.table.strip():
        return _no_data()
    try:
        surveyed = measurements.survey(inputs, check=progress.check)
        data = measurements.read_measurements(inputs, surveyed)
    except InputError as error:
        raise (error if error.key == "campaign" else error.at(key="data" if inputs.data else "table")) from error
    found, tunable = surveyed.found, surveyed.tunable
    progress.report(0.1, "Fitting")
    problem = usual = Problem(tunable, data, inputs.free, inputs.per_campaign, progress)
    fit = problem.solve()
    if not inputs.free and (inputs.free_more or choosing.past_bounds(problem, fit)):
        problem, fit = choosing.widened(problem, fit)
    progress.report(0.7, "Drawing the bands")
    predicted = problem.predict(fit.values)
    bands = {key: problem.bands(key, fit, predicted) for key, values in data.settings.items() if np.ptp(values) > 0}

    def described(key: str, values: np.ndarray) -> dict[str, Any]:
        return {"label": found.quantities[key].label, "unit": found.quantities[key].unit, "values": values}

    predicted = predicted.reshape(-1, problem.count)
    compared = {
        key: Compared(
            **described(key, values), predicted=predicted[at], bands={x: each[at] for x, each in bands.items()}
        )
        for at, (key, values) in enumerate(data.measured.items())
    }
    rms = {key: choosing.rms(each.predicted, each.values) for key, each in compared.items()}
    first, lost = next(iter(compared)), np.isnan(predicted).all(axis=0)
    fitted, doubts, count = _parameters(problem, fit), _doubts(problem, fit), len(problem.free)
    parameters, own = dict(zip(problem.free, fitted, strict=False)), dict(zip(problem.own, fitted[count:], strict=True))
    values = {key: each.value for key, each in parameters.items()}
    _check_agreement(compared, rms, doubts)
    design = _fitted_design(problem, values, doubts)
    if lost.any():
        doubts.unchecked("rows at which the model does not run")
    doubts.warnings += [*data.findings.warnings, *_remarks(problem, fit, compared, lost)]
    doubts.not_checked += data.findings.not_checked
    _explain_choice(inputs, usual, problem, fit, doubts)
    known = np.where(np.isfinite(fit.errors), 1, np.nan)
    return Result(
        parameters=parameters,
        parameter_keys=list(values),
        parameter_values=list(values.values()),
        covariance=(fit.covariance * np.outer(known, known))[:count, :count],
        campaign=data.campaigns.main if own else None,
        other_campaigns=[CampaignValue(**dict(each), key=key, campaign=name) for (key, name), each in own.items()],
        rms_relative=rms[first],
        rms_before=choosing.rms(problem.before[: problem.count], compared[first].values),
        rows_used=int((~lost).sum()),
        rms_by_quantity=rms,
        matched=data.headers,
        columns_read=data.columns,
        assumptions=data.assumptions,
        row_numbers=data.row_numbers.tolist(),
        settings={key: Series(**described(key, values)) for key, values in data.settings.items()},
        compared=compared,
        design=design,
        edits=tunable.edits(values) | surveyed.gas,
        **doubts.as_fields(_verdict(fitted, compared[first], rms[first])),
    )


KIND = Kind(
    name="thruster-fit",
    title="Fit to measurements",
    family="Thruster",
    summary="Which values of a thruster model's parameters agree with your test stand, and how surely?",
    run=run,
    starts_with={"free_more": True},
    quick=lambda inputs: inputs.thruster.kind.name != "rf-ion" or not (inputs.data or inputs.table),
    presets={
        "Example: a Hall thruster": {
            "thruster": {"kind": "hall"},
            "data": "example",
            "free": ["voltage_loss_V", "current_efficiency", "divergence_efficiency"],
            "columns": None,
        }
    },
)
