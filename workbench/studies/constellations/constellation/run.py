"""Computes a constellation study."""

from dataclasses import replace

import numpy as np

from workbench.physics.bodies import BODIES, Body
from workbench.physics.coverage.fleet import Fleet, walker_fleet
from workbench.physics.coverage.geometry import WHOLE_BODY, Region
from workbench.studies.constellations import inputs as shared
from workbench.studies.constellations.constellation.inputs import Inputs, require_satellite
from workbench.studies.constellations.constellation.result import RegionFigures, Result
from workbench.studies.constellations.constellation.verdict import judged
from workbench.studies.core import Findings, Kind, Progress, citations

_WHOLE, _POLES = Region(WHOLE_BODY), (Region((-90.0, -90.0)), Region((90.0, 90.0)))


def _fleet(inputs: Inputs, progress: Progress) -> tuple[Body, Fleet, str | None, list[str]]:
    if not inputs.tle:
        body = BODIES[inputs.body]
        return body, walker_fleet(body, inputs.designed(), inputs.j2), None, []
    from workbench.studies.constellations.constellation.tle_fleet import EARTH, tle_fleet

    span_s = inputs.hours * 3600 if inputs.hours else EARTH.rotation_s
    return EARTH, *tle_fleet(inputs.tle, inputs.epoch, span_s, progress.check)


def _consistent(share: float, fewest: int, fold: int) -> float:
    """The sampled share, which may miss a very small gap, made to agree with the proof."""
    return 1.0 if fewest >= fold else min(share, 1 - 1e-9)


def run(inputs: Inputs, progress: Progress) -> Result:
    from workbench.physics.coverage import survey
    from workbench.physics.coverage.gaps import GapSearch
    from workbench.studies.constellations.constellation import parts
    from workbench.studies.constellations.constellation.revisit import revisit

    body, fleet, start, warnings = _fleet(inputs, progress)
    fleet = replace(fleet, half_angle_rad=shared.half_angle_rad(inputs.half_angle_deg))
    numbers = np.arange(1, len(fleet) + 1)
    require_satellite(inputs.lost_satellite, len(fleet))
    if inputs.lost_satellite is not None:
        fleet, numbers = fleet.without(inputs.lost_satellite - 1), numbers[numbers != inputs.lost_satellite]
    when = parts.timing(body, fleet, inputs.hours, inputs.instants, measured=bool(inputs.tle))
    parts.require_affordable(body, fleet, inputs.mask_deg, inputs.grid_deg, when)
    area, fold, radio = inputs.area(), inputs.fold, inputs.radio()
    local = parts.over_sites(body, fleet, when, bool(inputs.hours or inputs.tle)) if area.sites_deg else when
    service = survey.Service(inputs.mask_deg, fold, inputs.dop, inputs.dop_limit)

    found = survey.survey(
        body, fleet, service, inputs.grid_deg, when.times_s, progress.map, parts.stage(progress, 0, 0.4, "Maps")
    )
    sharing = parts.stage(progress, 0.4, 0.5, "Availability")
    counted = {_WHOLE: survey.shares(body, fleet, service, WHOLE_BODY, when.share_times_s, sharing)}
    if area.sites_deg:
        counted[area] = survey.site_shares(body, fleet, service, area.sites_deg, local.share_times_s, sharing)
        sampled = parts.site_samples(body, fleet, service, area.sites_deg, when, sharing)
    else:
        counted[area] = counted.get(area) or survey.shares(body, fleet, service, area.band, when.share_times_s, sharing)
        sampled = parts.band_samples(found, area.band, service, when.step_h)

    search = GapSearch(body, fleet, inputs.mask_deg, area.band, local.proof_s, area.sites_deg)
    proof = parts.prove(search, len(fleet), fold, parts.stage(progress, 0.5, 0.8, "Searching for gaps"))
    fewest, worst = {area: proof.fewest}, proof.worst
    for asked in {_WHOLE, *_POLES} - {area}:
        search = GapSearch(body, fleet, inputs.mask_deg, asked.band, when.proof_s)
        fewest[asked] = search.fewest(lambda _: progress.check())
    share = {asked: _consistent(counted[asked].covered(fold), fewest[asked], fold) for asked in counted}

    progress.report(0.8, "Revisit")
    gaps_deg = [] if proof.fewest else [(worst.latitude_deg, worst.longitude_deg)]
    waits = revisit(inputs, body, fleet, local if proof.fewest else when, gaps_deg, not fewest[_WHOLE], progress)
    region = RegionFigures(
        min_visible=proof.fewest, availability=share[area], max_revisit_h=waits.longest_h,
        mean_revisit_h=waits.mean_h, **sampled,
    )  # fmt: skip

    shells = inputs.designed()
    alike = len(shells) == 1 and not shells[0].walker.star and inputs.lost_satellite is None and not area.sites_deg
    site_deg = (inputs.site_latitude_deg, inputs.site_longitude_deg)
    findings = Findings(warnings=warnings)
    proof_h = local.proof_s / 3600 if fleet.repeat_s is None or area.sites_deg else None
    fields = judged(inputs, region, worst, waits, proof_h, findings)
    fields["warnings"] += parts.sampling_warnings(body, fleet, inputs.mask_deg, when, proof)
    return Result(
        **fields,
        min_visible=fewest[_WHOLE],
        pole_min_visible=min(fewest[pole] for pole in _POLES),
        availability=share[_WHOLE],
        dop_availability=found.average(found.usable),
        covered=proof.fewest >= fold,
        coverage_margin_deg=proof.margin_deg,
        satellites=len(fleet),
        mean_visible=counted[_WHOLE].mean_in_view,
        swath_km=parts.swath_km(body, fleet, inputs.mask_deg),
        period_h=fleet.period_s / 3600,
        span_h=when.span_s / 3600,
        start=start,
        worst=worst,
        region=region,
        revisit=waits,
        link=parts.link(body, fleet, inputs.mask_deg, radio, inputs.wanted_margin_dB),
        failure=parts.failure(fleet, numbers, counted[area], fold, proof.fewest, alike),
        site=parts.site(body, fleet, service, site_deg, radio, when, parts.stage(progress, 0.95, 1, "Site")),
        at_least=counted[area].at_least,
        maps=parts.maps(found, when.step_h),
        scene=parts.scene(body, fleet),
        need=inputs.need,
        payload=inputs.payload,
    )


def _quick(inputs: Inputs) -> bool:
    small = not inputs.tle and not inputs.shells and inputs.designed()[0].walker.satellites <= 100
    plain = inputs.need == "continuous" and inputs.region != "sites"
    return small and plain and inputs.grid_deg >= 2 and (inputs.instants or 0) <= 2000


_TINY = {"walker": "60:12/3/1", "fold": 1, "grid_deg": 10}
_DELFT = {"site_latitude_deg": 52.0, "site_longitude_deg": 4.4}

KIND = Kind(
    name="constellation",
    title="Constellation",
    family="Constellation",
    summary="How many satellites does a user see, how good is the fix, and how long is the wait between looks?",
    run=run,
    warm_up=(_TINY, _TINY | {"half_angle_deg": 15, "max_revisit_h": 24}),
    quick=_quick,
    presets={
        "Moon: Wijnen 60:24/4/1": Inputs.new_preset(),
        "Moon: the same over a month": Inputs.new_preset(hours=655.7, instants=6007),
        "Moon: frozen orbits for the south pole": Inputs.new_preset(**shared.FROZEN, transmit_gain_dBi=12.0),
        "Earth: like Galileo": Inputs.new_preset(
            body="earth", walker="56:24/3/1", radius_km=29600.0, **shared.GNSS_LINK, **_DELFT
        ),
        "Earth: polar star for communication": Inputs.new_preset(
            body="earth", walker="86.4:78/6/3", pattern="star", radius_km=7158.0, mask_deg=5.0, fold=1, **_DELFT
        ),
        "Mars: relay network": Inputs.new_preset(
            body="mars", walker="55:7/7/5", radius_km=14000.0, fold=1, site_latitude_deg=18.4,
            site_longitude_deg=77.5, frequency_MHz=401.6,
        ),
    },
    starts_with=shared.NEW_STUDY,
    sources=(citations.WIJNEN,),
)  # fmt: skip
