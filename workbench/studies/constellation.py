"""Coverage, dilution of precision and link of one constellation."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.physics.coverage.fleet import Fleet, Shell, walker_fleet
from workbench.physics.coverage.geometry import BODIES, WHOLE_BODY, Body
from workbench.studies.core import BaseInputs, Kind, Progress, epoch, file, integer, number
from workbench.studies.shared import constellations as shared
from workbench.studies.shared.coverage_result import Result, WorstPoint

__all__ = ["KIND", "Inputs", "Result", "run"]

_DESIGNED = {"tle": ("",)}
_ORBITS, _NAVIGATION, _SITE, _REAL, _SAMPLING = "Orbits", "Navigation", "Site", "From a TLE file", "Sampling"


class _Design(BaseInputs):
    body: str = shared.body_input()
    walker: str = shared.walker_input(when=_DESIGNED)
    radius_km: float = shared.radius_input(when=_DESIGNED)
    mask_deg: float = shared.mask_input()
    fold: int = shared.fold_input()
    region: str = shared.region_input()

    pattern: str = shared.pattern_input(group=_ORBITS, when=_DESIGNED)
    e: float = shared.eccentricity_input(group=_ORBITS, when=_DESIGNED)
    argp_deg: float = shared.periapsis_input(group=_ORBITS, when=_DESIGNED)
    raan_deg: float = shared.node_input(group=_ORBITS, when=_DESIGNED)
    shells: tuple[shared.ShellRow, ...] = shared.shells_input(group=_ORBITS, when=_DESIGNED)
    lost_satellite: int | None = integer(
        None, "Lost satellite", 1, 10_000, "Leaves out the satellite of this number, counted plane by plane.",
        slider=(1, 60), group=_ORBITS,
    )  # fmt: skip

    dop: str = shared.dop_input(group=_NAVIGATION)
    dop_limit: float = number(
        6.0, "DOP limit", "", 0.1, 1000, "A fix with a higher DOP is an outage.", slider=(1, 20), group=_NAVIGATION
    )

    site_latitude_deg: float = number(-90.0, "Site latitude", "°", -90, 90, "Or click a map.", group=_SITE)
    site_longitude_deg: float = number(
        0.0, "Site longitude", "°", -180, 360, "Positive to the east.", slider=(-180, 180), group=_SITE
    )

    tle: str = file("", "TLE file", "*.tle *.txt *.3le", "Earth satellites in place of the pattern.", group=_REAL)
    epoch: str | None = epoch(None, "Start", "For a TLE file. Left out: its newest epoch.", group=_REAL)

    grid_deg: float = number(3.0, "Map grid", "°", 0.5, 30, "Spacing of the maps.", slider=(1, 10), group=_SAMPLING)
    hours: float | None = number(
        None, "Span", "h", 0.01, 9000, "Of the maps and histories. Left out: the whole orbits nearest to a day.",
        slider=(1, 720), log=True, group=_SAMPLING,
    )  # fmt: skip
    instants: int | None = integer(
        None, "Instants", 1, 100_000, "Samples in the span. Left out: one for every 3° of orbit, from 240 to 2000.",
        slider=(50, 5000), log=True, group=_SAMPLING,
    )  # fmt: skip


class Inputs(shared.RadioInputs, shared.RegionInputs, _Design):
    wanted_margin_dB: float = number(
        5.0, "Wanted margin", "dB", -50, 100, "Sets the largest radius.", slider=(0, 20), group="Link"
    )

    @classmethod
    def defaults(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        body = {"body": "earth" if given.get("tle") else "moon"}
        return super().defaults(given) | body | shared.usual_radius(body | dict(given))

    def check(self) -> None:
        self.band(self.region)
        if not self.tle:
            _require_satellite(self.lost_satellite, sum(shell.walker.satellites for shell in self.designed()))
        elif self.body != "earth":
            raise InputError("A TLE file holds Earth satellites. Allowed: 'earth'.", key="body")

    def designed(self) -> list[Shell]:
        return [] if self.tle else shared.shells_of(BODIES[self.body], self)

    def is_the_papers(self) -> bool:
        asked = (self.body, self.designed(), self.mask_deg, self.fold, self.region, self.lost_satellite)
        return asked == ("moon", [shared.PAPER_SHELL], shared.PAPER_MASK_DEG, shared.PAPER_FOLD, "global", None)


def _require_satellite(lost: int | None, satellites: int) -> None:
    if lost is not None and satellites == 1:
        raise InputError("The only satellite cannot be left out.", key="lost_satellite")
    if lost is not None and lost > satellites:
        raise InputError(f"There is no satellite {lost}. Allowed: 1 to {satellites}.", key="lost_satellite")


def _fleet(inputs: Inputs) -> tuple[Body, Fleet, str | None, list[str]]:
    if not inputs.tle:
        body = BODIES[inputs.body]
        return body, walker_fleet(body, inputs.designed()), None, []
    from workbench.studies.shared.tle_fleet import EARTH, tle_fleet

    return EARTH, *tle_fleet(inputs.tle, inputs.epoch, inputs.hours * 3600 if inputs.hours else EARTH.rotation_s)


def _verdict(inputs: Inputs, fewest: int, share: float, worst: WorstPoint, proof_h: float | None) -> str:
    where = shared.band_text(inputs.band(inputs.region))
    if fewest >= inputs.fold:
        during = "at all times" if proof_h is None else f"throughout {shared.duration_text(proof_h)}"
        return f"Covered: at least {fewest} in view {where}, {during}."
    opening = "The paper's constellation misses its own requirement" if inputs.is_the_papers() else "Not covered"
    place = shared.place_text(worst.latitude_deg, worst.longitude_deg)
    count = f"only {fewest}" if fewest else "none"
    served = f"{shared.share_text(share)} of {'area' if where == 'everywhere' else 'the region'} and time"
    return (
        f"{opening}: {count} in view at {place} after {shared.duration_text(worst.time_h)}; "
        f"{inputs.fold} or more for {served}."
    )


def _consistent(share: float, fewest: int, fold: int) -> float:
    """The sampled share, which may miss a very small gap, made to agree with the proof."""
    return 1.0 if fewest >= fold else min(share, 1 - 1e-9)


def run(inputs: Inputs, progress: Progress) -> Result:
    from workbench.physics.coverage import survey
    from workbench.physics.coverage.gaps import Prover
    from workbench.studies.shared import coverage_parts as parts

    body, fleet, start, warnings = _fleet(inputs)
    numbers = np.arange(1, len(fleet) + 1)
    _require_satellite(inputs.lost_satellite, len(fleet))
    if inputs.lost_satellite is not None:
        fleet, numbers = fleet.without(inputs.lost_satellite - 1), numbers[numbers != inputs.lost_satellite]
    when = parts.timing(body, fleet, inputs.hours, inputs.instants, measured=bool(inputs.tle))
    parts.require_affordable(body, fleet, inputs.mask_deg, inputs.grid_deg, when)
    band, fold, radio = inputs.band(inputs.region), inputs.fold, inputs.radio()
    service = survey.Service(inputs.mask_deg, fold, inputs.dop, inputs.dop_limit)

    found = survey.survey(
        body, fleet, service, inputs.grid_deg, when.times_s, progress.map, parts.stage(progress, 0, 0.5, "Maps")
    )
    sharing = parts.stage(progress, 0.5, 0.6, "Availability")
    counted = {
        asked: survey.shares(body, fleet, service, asked, when.share_times_s, sharing) for asked in {band, WHOLE_BODY}
    }
    searching = parts.stage(progress, 0.6, 0.95, "Searching for gaps")
    proof = parts.prove(Prover(body, fleet, inputs.mask_deg, band, when.proof_s), len(fleet), fold, searching)
    fewest = {band: proof.fewest}
    for asked in {WHOLE_BODY, (-90.0, -90.0), (90.0, 90.0)} - {band}:
        fewest[asked] = Prover(body, fleet, inputs.mask_deg, asked, when.proof_s).fewest(lambda _: progress.check())
    share = {asked: _consistent(counted[asked].covered(fold), fewest[asked], fold) for asked in counted}

    shells = inputs.designed()
    alike = len(shells) == 1 and not shells[0].walker.star and inputs.lost_satellite is None
    site_deg = (inputs.site_latitude_deg, inputs.site_longitude_deg)
    warnings += shared.collision_warnings(shells) + parts.sampling_warnings(body, fleet, inputs.mask_deg, when, proof)
    proof_h = when.proof_s / 3600 if fleet.repeat_s is None else None
    return Result(
        verdict=_verdict(inputs, fewest[band], share[band], proof.worst, proof_h),
        tone="good" if fewest[band] >= fold else "bad",
        warnings=warnings,
        min_visible=fewest[WHOLE_BODY],
        pole_min_visible=min(fewest[-90.0, -90.0], fewest[90.0, 90.0]),
        availability=share[WHOLE_BODY],
        dop_availability=found.average(found.usable),
        covered=fewest[band] >= fold,
        coverage_margin_deg=proof.margin_deg,
        satellites=len(fleet),
        mean_visible=counted[WHOLE_BODY].mean_in_view,
        period_h=fleet.period_s / 3600,
        span_h=when.span_s / 3600,
        start=start,
        worst=proof.worst,
        region=parts.region(found, band, service, fewest[band], share[band], when.step_h),
        link=parts.link(body, fleet.highest_km, inputs.mask_deg, radio, inputs.wanted_margin_dB),
        failure=parts.failure(fleet, numbers, counted[band], fold, fewest[band], alike),
        site=parts.site(body, fleet, service, site_deg, radio, when, parts.stage(progress, 0.95, 1, "Site")),
        at_least=counted[band].at_least,
        maps=parts.maps(found, when.step_h),
        scene=parts.scene(body, fleet),
    )


def _quick(inputs: Inputs) -> bool:
    small = not inputs.tle and not inputs.shells and inputs.designed()[0].walker.satellites <= 100
    return small and inputs.grid_deg >= 2 and (inputs.instants or 0) <= 2000


_GNSS_LINK = {"transmit_power_W": 27.0, "transmit_gain_dBi": 13.0}
_DELFT = {"site_latitude_deg": 52.0, "site_longitude_deg": 4.4}

KIND = Kind(
    name="constellation",
    title="Constellation",
    family="Constellation",
    summary="How many satellites does a user see, how good is the fix, and where is the worst gap?",
    inputs=Inputs,
    result=Result,
    run=run,
    manual="constellation",
    quick=_quick,
    presets={
        "Moon: Wijnen 60:24/4/1": Inputs.preset(),
        "Moon: the same over a month": Inputs.preset(hours=655.7, instants=6007),
        "Moon: frozen orbits for the south pole": Inputs.preset(**shared.FROZEN, transmit_gain_dBi=12.0),
        "Earth: like Galileo": Inputs.preset(
            body="earth", walker="56:24/3/1", radius_km=29600.0, **_GNSS_LINK, **_DELFT
        ),
        "Earth: polar star for communication": Inputs.preset(
            body="earth", walker="86.4:78/6/3", pattern="star", radius_km=7158.0, mask_deg=5.0, fold=1, **_DELFT
        ),
        "Mars: relay network": Inputs.preset(
            body="mars", walker="55:7/7/5", radius_km=14000.0, fold=1, site_latitude_deg=18.4,
            site_longitude_deg=77.5, frequency_MHz=401.6,
        ),
    },
    sources=(shared.WIJNEN,),
)  # fmt: skip
