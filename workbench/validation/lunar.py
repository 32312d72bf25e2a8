"""Lunar orbits against real flights, Orekit, Benetti et al. 2017 and Moraes et al. 2014."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from workbench.formats import gravity
from workbench.formats.bundled import resource
from workbench.physics.constants import DAY_S
from workbench.studies.core import Progress
from workbench.studies.orbits import control_sweep, orbit, orbit_map
from workbench.validation.check import Comparison, Explained, worst_of
from workbench.validation.sources import PFS_2

_OREKIT = "Orekit 13.1"
_PROMISE = "The promise of this accuracy; the reference is good to about 1 m."
_EXTREMES = (
    ("min_altitude_km", "lowest altitude", "km", 0.05),
    ("max_altitude_km", "highest altitude", "km", 0.05),
    ("min_inclination_deg", "least inclination", "°", 0.005),
    ("max_inclination_deg", "greatest inclination", "°", 0.005),
)
# Thrust (mN), Isp (s), printed mass (g), and T·t/(Isp·g₀) for 70 days.
_TABLE_6 = (
    (0.3, 1000, 184.954, 185.017),
    (1, 1000, 616.514, 616.724),
    (0.3, 4000, 46.509, 46.254),
    (1, 4000, 157.190, 154.181),
)


def orekit() -> dict[str, Any]:
    return json.loads(resource("reference", "lunar-orekit.json").read_text(encoding="utf-8"))


def _flights(progress: Progress) -> Iterator[Comparison]:
    flown = json.loads(resource("reference", "lunar-flights.json").read_text(encoding="utf-8"))
    for arc in flown["lro"]["arcs"]:
        start = {"epoch": arc["epoch"], "state_icrf": arc["start_icrf"], "days": arc["seconds"] / DAY_S}
        final = orbit.KIND.compute(progress, **start).final_state_icrf
        yield Comparison(
            f"LRO as flown, {arc['epoch'][:10]}", f"Distance from it after {arc['seconds'] / 60:.0f} minutes", "m",
            0, 1e3 * float(np.linalg.norm(final[:3] - arc["end_icrf"])), 100,
            "Published states of LRO disagree with each other by up to about 30 m.", chosen="the tolerance",
        )  # fmt: skip
    pfs2 = flown["pfs2"]
    start = pfs2["elements"] | {"epoch": pfs2["epoch"], "days": 60, "surface": "terrain", "accuracy": "survey"}
    yield Comparison(
        PFS_2, "PFS-2, life in orbit", "days", pfs2["real_days"],
        orbit.KIND.compute(progress, **start).impact_day, 0.05 * pfs2["real_days"],
        "5 %. The first orbit is that of the mission report of 1972; 1 km in its size moves the impact by 0.4 days.",
        chosen="the tolerance",
    )  # fmt: skip


def _accelerations() -> Iterator[Comparison]:
    from workbench.physics.orbits.harmonics import accelerations_km_s2

    points, field = orekit()["point_accelerations"]["points"], gravity.field_named(gravity.BUNDLED, 100)
    positions, expected = (np.array([point[key] for point in points]) for key in ("position_km", "acceleration_km_s2"))
    central = -field.gm_km3_s2 * positions / np.linalg.norm(positions, axis=1, keepdims=True) ** 3
    errors = np.linalg.norm(accelerations_km_s2(field, positions) + central - expected, axis=1)
    worst = float((errors / np.linalg.norm(expected, axis=1)).max())
    yield Comparison(
        f"{_OREKIT}, lunar gravity", "Worst relative error at 12 points", "", 0, worst, 1e-14, "Rounding in float64."
    )


def _trajectories(full: bool, progress: Progress) -> Iterator[Comparison]:
    reference = orekit()
    for case in (case for case in reference["cases"] if case["gravity_model"] == gravity.BUNDLED):
        source, elements = f"{_OREKIT}, lunar orbit {case['id']}", case["initial_elements_pa_frozen"]
        survey = orbit.KIND.compute(progress, **elements, accuracy="survey")
        for key, name, unit, tolerance in _EXTREMES:
            yield Comparison(source, f"Survey: {name}", unit, case[key], getattr(survey, key), tolerance, _PROMISE)
        for days, tolerance_m in ((7, 1), (70, 100))[: 1 + full]:
            expected = next(state["state_icrf"] for state in case["states"] if state["t_days"] == days)
            final = orbit.KIND.compute(progress, **elements, days=days).final_state_icrf
            distance_m = 1e3 * float(np.linalg.norm(final[:3] - expected[:3]))
            yield Comparison(
                source, f"Precise: distance from it after {days} days", "m", 0, distance_m, tolerance_m, _PROMISE
            )
    case, ways = reference["impact_case"], {}
    for accuracy, tolerance_s in (("precise", 1), ("survey", 60)):
        day = orbit.KIND.compute(progress, **case["initial_elements_pa_frozen"], accuracy=accuracy).impact_day
        ways[accuracy] = Comparison(
            f"{_OREKIT}, a fall to the Moon", "Time of impact", "s", case["impact_day"] * DAY_S, day and day * DAY_S,
            tolerance_s, _PROMISE,
        )  # fmt: skip
    yield worst_of(ways)


def _inclination_control(progress: Progress) -> Iterator[Comparison]:
    source, always_on = "Benetti 2017, Table 6", {"accuracy": "survey", "control": "inclination", "dead_band_deg": 0}
    flights = {}
    for thrust_mN, isp_s, printed_g, exact_g in _TABLE_6:
        flights[thrust_mN, isp_s] = flight = orbit.KIND.compute(progress, **always_on, thrust_mN=thrust_mN, isp_s=isp_s)
        reason, explained = "The thrust never rests, so a weak test. 0.1 % allows for a g₀ of 9.81.", None
        if isp_s == 4000:
            reason = "The paper prints more than 70 days of thrust can use, T·t/(Isp·g₀). We do not know why."
            explained = Explained("not reproduced", exact_g, 0.001)
        yield Comparison(
            source, f"Propellant at {thrust_mN:g} mN and {isp_s} s", "g", printed_g, 1e3 * flight.propellant_kg,
            1e-3 * printed_g, reason, explained,
        )  # fmt: skip
    yield Comparison(
        source, "Volume at 0.3 mN and 1000 s", "cm³", 235.077, flights[0.3, 1000].propellant_cm3, 0.3,
        "The table multiplies each mass by the density, 1.271 g/cm³, where it must divide. Its four volumes count "
        "once.",
        Explained("differs: misprint", 185.017 / 1.271, 0.01),
    )  # fmt: skip
    coasting, weak, strong = (
        flight.max_inclination_deg - flight.min_inclination_deg
        for flight in (orbit.KIND.compute(progress, accuracy="survey"), flights[0.3, 4000], flights[1, 4000])
    )
    yield Comparison(
        "Benetti 2017, Fig. 3", "Range of inclination at 0.3 mN, over that without control", "", 1, weak / coasting, 0,
        f"The paper has it below 1. Ours widens, from {coasting:.2f}° to {weak:.2f}°, as the field turns the plane "
        f"three times as fast as this thrust; 1 mN narrows it to {strong:.2f}°. The study says when a control does "
        "harm.",
        Explained("not reproduced", 1.19, 0.02),
    )  # fmt: skip


def _impact_tables(progress: Progress) -> Iterator[Comparison]:
    presets = list(orbit_map.KIND.presets.values())[:3]
    first, second, third = (
        orbit_map.KIND.compute(progress, **{k: v for k, v in preset.items() if v is not None}).impacts
        for preset in presets
    )
    quantity = "Impacts among the 88 orbits of LLO"
    yield Comparison("Benetti 2017, section 4.1", f"{quantity}1", "", 0, first, 0, "A count, and a weak test.")
    why = (
        "The paper gives no node or epoch. In its own field, LP165P, twelve nodes give 0 to 12 impacts for LLO2 and 14 "
        "to 46 for LLO3. No node and duration give both of its counts, or its pattern: a band at 89–93°, and none "
        "before day 55."
    )
    for table, family, printed, ours, recorded, within in ((4, 2, 8, second, 1, 0), (5, 3, 52, third, 34, 1)):
        held = Explained("not reproduced", recorded, within)
        yield Comparison(f"Benetti 2017, Table {table}", f"{quantity}{family}", "", printed, ours, 0, why, held)


def _moraes(full: bool, progress: Progress) -> Iterator[Comparison]:
    sweep = control_sweep.KIND.compute(progress, **({} if full else {"arc_deg": 12, "days": 2000}))
    free, theory = sweep.uncontrolled, "Lidov-Kozai theory, Moraes's orbit"
    why = "The theory averages out the month, which moves the day by up to a week."
    yield Comparison(theory, "Day on which e reaches 0.05", "days", free.theory_limit_day[0], free.limit_day[0], 7, why)
    yield Comparison(theory, "Day of impact", "days", free.theory_impact_day, free.impact_day, 7, why)
    yield Comparison(
        "Our own targets, Moraes's control", f"Greatest e in {10_000 if full else 2000} days", "", 0.05,
        float(sweep.max_e.max()), 2e-4, "The limit is an input. The eccentricity ripples by 0.0002 in a revolution.",
    )  # fmt: skip
    if not full:
        return
    at_12 = sweep.arc_deg.index(12)
    yield Comparison(
        "Moraes 2014, Eq. 7", "Intercept of the running time, at an arc of 12°", "days", 339.933,
        float(sweep.start_day[0, at_12]), 1,
        "The paper gives no date or periapsis argument. They matter: theory has e reach its limit on day 328 for an "
        "argument of 0°, which is ours, and on day 130 for 45°. We did not search for a pair that fits.",
        Explained("not reproduced", 374.4, 2),
    )  # fmt: skip
    yield Comparison(
        "Moraes 2014, Fig. 7", "Arc of the least running time", "°", 12, sweep.best_arc_deg, 3,
        "Ours has no minimum: it falls on to the narrowest arc flown, though by only "
        f"{100 * (sweep.slope[0, at_12] / np.min(sweep.slope) - 1):.1f} % from 12°. Switching once in a cycle of 30 to "
        "1200 s, as the paper does, gives none either.",
        Explained("not reproduced", 6, 0),
    )  # fmt: skip


def checks(full: bool, progress: Progress) -> Iterator[Comparison]:
    yield from _flights(progress)
    yield from _accelerations()
    yield from _trajectories(full, progress)
    yield from _inclination_control(progress)
    if full:
        yield from _impact_tables(progress)
    yield from _moraes(full, progress)
