"""The fewest satellites that cover a body or a region, and what fewer planes cost."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from workbench.formats.table import Table
from workbench.physics.bodies import BODIES
from workbench.physics.coverage.fleet import Shell
from workbench.physics.coverage.geometry import edge_elevation_rad, elevation_at_range_rad, slant_range_km
from workbench.studies.constellations import checks
from workbench.studies.constellations import inputs as shared
from workbench.studies.core import (
    BaseInputs,
    BaseResult,
    Findings,
    Kind,
    Part,
    Progress,
    citations,
    integer,
    number,
    output,
)

if TYPE_CHECKING:
    from workbench.physics.coverage.search import PatternSearch, WalkerDesign

_LIMITS = "More limits"
_CONTINUOUS, _REVISIT = {"need": ("continuous",)}, {"need": ("revisit",)}


class _Goal(BaseInputs):
    body: str = shared.body_input()
    radius_km: float = shared.radius_input()
    mask_deg: float = shared.mask_input()
    half_angle_deg: float | None = shared.half_angle_input()
    need: str = shared.need_input()
    fold: int = shared.fold_input(when=_CONTINUOUS)
    max_revisit_h: float = shared.revisit_limit_input(24.0)
    max_planes: int | None = integer(
        None, "Most planes", 1, 10_000, "Left out: any number, up to a plane for each satellite.", slider=(2, 24)
    )
    pattern: str = shared.pattern_input()
    region: str = shared.region_input()

    inclination_deg: float | None = number(
        None, "Inclination", "°", 0, 180, "Such as a Sun-synchronous one. Left out: the best.", group=_LIMITS,
        when=_REVISIT,
    )  # fmt: skip
    j2: bool = shared.j2_input(group=_LIMITS, when=_REVISIT | {"body": ("earth",)})
    dop_limit: float | None = number(
        None,
        "DOP limit",
        "",
        0.1,
        1000,
        "Left out: no limit on the DOP.",
        slider=(2, 20),
        group=_LIMITS,
        when=_CONTINUOUS,
    )
    dop: str = shared.dop_input(group=_LIMITS, when=_CONTINUOUS)
    dop_availability: float = number(
        0.99,
        "Share within it",
        "",
        0.01,
        1,
        "Of area and time, within the DOP limit.",
        slider=(0.8, 1),
        group=_LIMITS,
        when=_CONTINUOUS,
    )
    min_link_margin_dB: float | None = number(
        None, "Least link margin", "dB", -50, 100,
        "A satellite with a weaker signal does not count as in view. Left out: no limit on the link.",
        slider=(0, 20), group=_LIMITS, when={"payload": ("radio",)},
    )  # fmt: skip
    max_satellites: int = integer(
        1000, "Most satellites", 1, 5000, "Where the search gives up.", slider=(10, 1000), log=True, group=_LIMITS
    )


class Inputs(shared.RadioInputs, shared.SitesInputs, _Goal):
    @classmethod
    def defaults(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        return super().defaults(given) | shared.dependent_defaults(given)

    def check(self) -> None:
        shared.require_above_surface(BODIES[self.body], self.radius_km)
        self.area()

    def review(self, result: Any, findings: Findings) -> None:
        if result.best is not None:
            checks.check_link(self, result.link_margin_dB, findings)

    def effective_mask_deg(self) -> float:
        """The mask, or the elevation below which the link has too little margin if that is higher."""
        if self.min_link_margin_dB is None or self.payload != "radio":
            return self.mask_deg
        reach_km = self.radio().reach_km(self.min_link_margin_dB)
        elevation_rad = elevation_at_range_rad(BODIES[self.body].radius_km, self.radius_km, reach_km)
        return max(self.mask_deg, math.ceil(1e4 * math.degrees(elevation_rad)) / 1e4)

    def dop_limit_shown(self) -> float:
        return 6.0 if self.dop_limit is None else self.dop_limit


class Candidate(Part):
    walker: str = output("Pattern")
    satellites: int = output("Satellites")
    planes: int = output("Planes")
    coverage_margin_deg: float | None = output("Coverage margin", "°")
    max_revisit_h: float = output("Longest revisit", "h")
    dop_availability: float | None = output("DOP within limit", "%", "The limit is 6 if none is set.")
    closest_approach_km: float = output("Closest approach", "km", "Between any two satellites.")


class Result(BaseResult):
    best: str | None = output("Best pattern", "", "Fewest satellites, then fewest planes.", headline=True)
    satellites: int | None = output("Satellites", headline=True)
    planes: int | None = output("Planes", headline=True)
    coverage_margin_deg: float | None = output(
        "Coverage margin", "°", "By how much the footprints could shrink.", headline=True
    )
    max_revisit_h: float | None = output(
        "Longest revisit", "h", "Of the best pattern, if the need is a revisit.", headline=True
    )
    effective_mask_deg: float = output("Effective mask", "°", "Raised by the limit on the link, if there is one.")
    link_margin_dB: float = output("Link margin", "dB", "At the edge of the footprint.")
    front: list[Candidate] = output("Trade-off front", "", "Each has more satellites and fewer planes than the last.")
    area_bound: int  # from the footprints' area: no constellation at this radius has fewer satellites

    def tables(self) -> dict[str, Table]:
        columns: dict[str, list[Any]] = {
            "Pattern": [each.walker for each in self.front],
            "Satellites": [each.satellites for each in self.front],
            "Planes": [each.planes for each in self.front],
        }
        if self.max_revisit_h is None:
            columns["Margin (°)"] = [each.coverage_margin_deg for each in self.front]
            columns["DOP within limit (%)"] = [100 * (each.dop_availability or 0) for each in self.front]
        else:
            columns["Longest revisit (h)"] = [each.max_revisit_h for each in self.front]
        columns["Closest approach (km)"] = [each.closest_approach_km for each in self.front]
        return {"front": Table(list(columns), list(zip(*columns.values(), strict=True)))}


def constellation_values(inputs: Inputs, design: Candidate) -> dict[str, Any]:
    """The inputs of the `constellation` study that shows a design."""
    defaults = Inputs.defaults({})
    carried = ("pattern", "dop", "dop_limit", "half_angle_deg", "j2", "region", *shared.SitesInputs.model_fields)
    values = {"body": inputs.body, "walker": design.walker, "radius_km": inputs.radius_km, "fold": inputs.fold}
    values |= {"mask_deg": inputs.effective_mask_deg()}
    values |= {
        key: value for key, value in inputs.plain().items() if key in carried and value not in (defaults[key], [])
    }
    values |= {key: value for key, value in inputs.stated().items() if key in shared.RadioInputs.model_fields}
    if inputs.need == "revisit":
        values |= {"fold": 1, "max_revisit_h": inputs.max_revisit_h}
    elif inputs.half_angle_deg is not None:
        values |= {"need": inputs.need}
    return values | ({} if inputs.min_link_margin_dB is None else {"wanted_margin_dB": inputs.min_link_margin_dB})


def _candidate(design: "WalkerDesign", radius_km: float) -> Candidate:
    return Candidate(
        walker=str(design.walker),
        satellites=design.walker.satellites,
        planes=design.walker.planes,
        coverage_margin_deg=None if design.margin_rad is None else math.degrees(design.margin_rad),
        max_revisit_h=design.revisit_s / 3600,
        dop_availability=design.dop_share,
        closest_approach_km=2 * radius_km * math.sin(design.walker.closest_approach_rad() / 2),
    )


def _success(inputs: Inputs, best: Candidate) -> str:
    planes = f"{best.planes} planes" if best.planes > 1 else "one plane"
    fleet = f"{best.satellites} satellites in {planes}" if best.satellites > 1 else "One satellite"
    if inputs.need == "revisit":
        verb, wait = "give" if best.satellites > 1 else "gives", shared.duration_text(best.max_revisit_h)
        return f"{fleet} ({best.walker}) {verb} a look at least every {wait} {inputs.area_text()}."
    within = ""
    if inputs.dop_limit is not None:
        limit = f"{shared.DOP_LABELS[inputs.dop]} ≤ {inputs.dop_limit:g}"
        within = f", with {limit} for {shared.share_text(best.dop_availability or 0)} of area and time"
    return f"{fleet} ({best.walker}) keep {inputs.fold} in view {inputs.area_text()} at all times{within}."


def _judged(inputs: Inputs, best: "WalkerDesign", findings: Findings) -> None:
    shells = [Shell(best.walker, inputs.radius_km)]
    checks.check_orbits(BODIES[inputs.body], shells, findings)
    checks.check_collisions(BODIES[inputs.body], shells, findings)
    if not best.proved:
        findings.unchecked("revisit in narrow strips", "The swath is too narrow to prove the limit for every place.")


def _failure(inputs: Inputs, least_satellites: int, least_planes: int, reached: int) -> str:
    if inputs.effective_mask_deg() >= 90:
        margin_dB = inputs.radio().margin_dB(inputs.radius_km - BODIES[inputs.body].radius_km)
        return f"No pattern works: even straight overhead the link margin is only {margin_dB:.1f} dB."
    if inputs.max_planes is not None and inputs.max_planes < least_planes:
        return (
            f"No pattern works: at this radius and mask it takes at least {least_planes} planes to reach every place."
        )
    if least_satellites > inputs.max_satellites:
        return f"No pattern of up to {inputs.max_satellites} satellites works: it takes at least {least_satellites}."
    planes = f" in up to {inputs.max_planes} planes" if inputs.max_planes else ""
    return f"No {inputs.pattern} pattern of up to {reached} satellites{planes} works."


def _search(inputs: Inputs, progress: Progress) -> "PatternSearch":
    from workbench.physics.coverage.revisit_search import RevisitGoal, RevisitPatternSearch
    from workbench.physics.coverage.search import CoverageGoal, WalkerSearch
    from workbench.physics.coverage.survey import Service
    from workbench.physics.coverage.waits import Workers

    service = Service(inputs.effective_mask_deg(), inputs.fold, inputs.dop, inputs.dop_limit_shown())
    dop_share = None if inputs.dop_limit is None else inputs.dop_availability
    cone_rad, star = shared.half_angle_rad(inputs.half_angle_deg), inputs.pattern == "star"
    asked = (BODIES[inputs.body], inputs.radius_km, service, dop_share, star, inputs.area(), cone_rad)
    if inputs.need == "continuous":
        return WalkerSearch(CoverageGoal(*asked), progress.map, progress.check)
    goal = RevisitGoal(*asked, 3600 * inputs.max_revisit_h, inputs.j2, inputs.inclination_deg)
    return RevisitPatternSearch(goal, Workers(progress.map, progress.check))


def run(inputs: Inputs, progress: Progress) -> Result:
    from workbench.physics.coverage.search import MOST_EFFORT

    search, mask_deg, body_km = _search(inputs, progress), inputs.effective_mask_deg(), BODIES[inputs.body].radius_km
    goal, findings = search.goal, Findings()
    edge_rad = edge_elevation_rad(body_km, inputs.radius_km, math.radians(mask_deg), goal.half_angle_rad)
    range_km = float(slant_range_km(body_km, inputs.radius_km, edge_rad))
    front: list[Candidate] = []
    if inputs.mask_deg < mask_deg < 90:
        findings.warnings.append(
            f"The limit on the link raises the elevation mask from {inputs.mask_deg:g}° to {mask_deg:.1f}°."
        )

    def result(otherwise: str) -> Result:
        best = front[0] if front else None
        fields = findings.as_fields(_success(inputs, best) if best else otherwise)
        if best is None:
            fields["status"] = "bad"
        return Result(
            **fields,
            best=best.walker if best else None,
            satellites=best.satellites if best else None,
            planes=best.planes if best else None,
            coverage_margin_deg=best.coverage_margin_deg if best else None,
            max_revisit_h=best.max_revisit_h if best and inputs.need == "revisit" else None,
            effective_mask_deg=mask_deg,
            link_margin_dB=float(inputs.radio().margin_dB(range_km)),
            front=list(front),
            area_bound=goal.least_satellites,
        )

    reached = 0
    for reached, design in search.run(inputs.max_satellites, inputs.max_planes or inputs.max_satellites):
        if design is not None:
            if not front:
                _judged(inputs, design, findings)
            front.append(_candidate(design, inputs.radius_km))
            progress.partial(lambda: result(""), force=True)
        # The answer usually lies near twice the bound, and the front ends at twice the answer.
        ruled_out = 1 - (goal.least_satellites / reached) ** 2
        done = 0.8 + 0.2 * (reached / front[0].satellites - 1) if front else 0.8 * ruled_out
        progress.report(done, f"{reached} satellites, {search.patterns} patterns tried")
    if search.effort >= MOST_EFFORT:
        findings.warnings.append(
            f"The search was stopped at {reached} satellites. With a limit on the planes it reaches further."
        )
    return result(_failure(inputs, goal.least_satellites, goal.least_planes, reached))


KIND = Kind(
    name="constellation-search",
    title="Constellation search",
    family="Constellation",
    summary="What is the smallest Walker constellation that covers a region, always or often enough?",
    run=run,
    warm_up=({"radius_km": 8000, "fold": 1},),
    quick=lambda _inputs: False,
    presets={
        "Moon: Wijnen's requirement": Inputs.new_preset(),
        "Moon: with a 5 dB link margin": Inputs.new_preset(radius_km=3400.0, min_link_margin_dB=5.0),
        "Moon: with PDOP ≤ 6": Inputs.new_preset(dop_limit=6.0, max_planes=8),
        "Moon: a relay for the south pole": Inputs.new_preset(region="south-cap", fold=1),
        "Earth: navigation": Inputs.new_preset(
            body="earth", mask_deg=5.0, dop_limit=6.0, max_planes=6, **shared.GNSS_LINK
        ),
        "Earth: imagers, twice a day": Inputs.new_preset(
            body="earth", radius_km=6928.0, half_angle_deg=45.0, max_revisit_h=12.0, region="band"
        ),
        "Mars: one relay in view": Inputs.new_preset(body="mars", radius_km=10000.0, fold=1, frequency_MHz=401.6),
    },
    starts_with=shared.NEW_STUDY,
    sources=(citations.WIJNEN,),
)
