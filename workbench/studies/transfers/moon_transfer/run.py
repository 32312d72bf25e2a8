"""Computes a Moon transfer."""

import dataclasses
from typing import Any

from workbench.formats import ephemeris
from workbench.formats.units import readable
from workbench.physics.transfers.reach import OutOfReach
from workbench.studies.core import Kind, Progress, citations
from workbench.studies.transfers.moon_transfer.inputs import Inputs
from workbench.studies.transfers.moon_transfer.result import Reintegration, Result
from workbench.studies.transfers.moon_transfer.supply import Supply
from workbench.studies.transfers.unflown import unflown


def _solved(inputs: Inputs, progress: Progress) -> Result:
    from workbench.physics.transfers.moon.model import MoonDesign
    from workbench.physics.transfers.moon.plan import SegmentChain
    from workbench.physics.transfers.moon.solve import Attempt, Callbacks, MoonTransfer
    from workbench.studies.transfers.moon_transfer.report import Report

    def show_guess(plan: SegmentChain, words: str) -> None:
        unchecked: dict[str, Any] = {"check": dict.fromkeys(Reintegration.outputs()), "optimised": False}
        progress.partial(lambda: Result(**report.of_guess(plan), **unchecked, verdict=f"Not yet checked: {words}."))

    def show_flyable(transfer: MoonTransfer) -> None:
        progress.partial(lambda: finished(transfer, "Flyable, and being refined"), force=True)

    def finished(transfer: MoonTransfer, status: str) -> Result:
        flight, findings = transfer.flight, supply.findings(inputs)
        if transfer.setback:
            findings.unchecked(
                "the optimum",
                f"The refinement failed ({transfer.setback}). This is the search's seed: it passes the check and "
                "keeps the limits, but its propellant is not the least.",
            )
        if flight.lowest_altitude_km < inputs.low_pass_km:
            passes = f"It passes {flight.lowest_altitude_km:.0f} km above the Moon"
            findings.warnings.append(f"{passes}, taken here as a point mass.")
        fields = report.of_transfer(transfer)
        verdict = (
            f"{status}: {readable(fields['propellant_kg'], 3)} kg of propellant in {fields['days']:.1f} days. "
            f"Flown again, it ends at a = {flight.a_km:.1f} km and e = {readable(flight.e, 2)}."
        )
        controls, track = fields["controls"], fields["track"]
        phases = supply.phases(
            inputs, fields, controls["day"], controls["throttle"], track["day"][track["captured"]][0]
        )
        return Result(**fields, flown_phases=phases, **findings.as_fields(verdict))

    supply = Supply.of(inputs)
    stated = {field.name: getattr(inputs, field.name) for field in dataclasses.fields(MoonDesign)}
    design = dataclasses.replace(MoonDesign(**stated), thrust_mN=supply.duty * inputs.thrust_mN)
    lift = None
    if inputs.geometry == "3d":
        from workbench.studies.transfers.moon_transfer.spatial import Lift

        lift = Lift(inputs, supply, design)
        design = lift.problem.design
    tell = (lambda share, words: progress.report(0.1 * share, f"Planar guess. {words}")) if lift else progress.report
    callbacks = Callbacks(progress.check, tell, show_guess, show_flyable, progress.map)
    attempt = Attempt(design, inputs.effort == "refined" and lift is None, callbacks)
    report = Report(design, supply.duty, lambda: attempt.search.seeds, progress.check)
    transfer = attempt.solve()
    if lift is None:
        return finished(transfer, "Optimised" if transfer.optimised else "Flyable, not optimised")
    planar = finished(transfer, "The planar first guess")
    progress.partial(lambda: planar, force=True)
    return lift.result(planar, attempt.search.ranked(), progress)


def run(inputs: Inputs, progress: Progress) -> Result:
    try:
        return _solved(inputs, progress)
    except OutOfReach as error:
        return unflown(Result, inputs, error)


_PAPER = {"thrust_mN": 1.0, "isp_s": 1000, "target_radius_km": 4000, "start_radius_km": None}

KIND = Kind(
    name="moon-transfer",
    title="Transfer to the Moon",
    family="Transfer",
    summary="How much propellant and time does a low-energy transfer from GEO to a circular lunar orbit take?",
    run=run,
    warm_up=({"effort": "flyable", "geometry": "3d"},),
    quick=lambda _inputs: False,
    presets={
        "Wijnen, 3 kg": _PAPER | {"mass_kg": 3.0, "max_days": 155.7, "max_impulse_km_s": 1.1772},
        "Wijnen, 6.5 kg": _PAPER | {"mass_kg": 6.5, "max_days": 156, "max_impulse_km_s": 1.1436},
        "6.5 kg to a polar orbit, on real dates": _PAPER
        | {"mass_kg": 6.5, "max_days": 156, "max_impulse_km_s": 1.1436, "geometry": "3d", "target_inclination_deg": 90},
        "On or off, pointing within 20°": {"on_off": True, "pointing_deg": 20},
    },
    sources=(
        citations.WIJNEN,
        ephemeris.SOURCE,
    ),
)
