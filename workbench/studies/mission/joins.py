"""Whether each flight of a mission starts on the orbit where the one before it ended."""

import math
from collections.abc import Sequence

from workbench.formats.units import readable
from workbench.physics.bodies import BODIES
from workbench.studies.core import Findings, FlownPhase
from workbench.studies.core.results import Orbit
from workbench.studies.mission.stages import Stage

_SAME_ORBIT_M_S = 10.0  # about 20 km of height in low orbit
_BY_IMPULSES = 1.6  # impulses turn a plane for 2/π of Edelbaum's Δv, so a typed burn may be that much smaller


def gap_m_s(one: Orbit, other: Orbit) -> float:
    """About the Δv from one orbit to another: Edelbaum's for size and inclination, and ⅔·v·Δe for the shape."""
    first, last = (1e3 * math.sqrt(BODIES[each.body].gm_km3_s2 / each.a_km) for each in (one, other))
    turn_rad = 0.0 if one.i_deg is None or other.i_deg is None else math.radians(abs(one.i_deg - other.i_deg))
    across = 2 * math.sqrt(first * last) * math.sin(math.pi / 4 * min(turn_rad, 2))
    return math.hypot(first - last, across, 2 / 3 * min(first, last) * (one.e - other.e))


def _described(orbit: Orbit) -> str:
    height = f"{readable(orbit.a_km - BODIES[orbit.body].reference_radius_km)} km"
    shape = f", e = {orbit.e:.3f}" * (orbit.e > 0.002)
    return height + shape + ("" if orbit.i_deg is None else f" at {readable(orbit.i_deg)}°")


def check_joins(stages: Sequence[Stage], phases: Sequence[FlownPhase], findings: Findings) -> None:
    """The burns between two flights count towards the gap. A flight that does not give its orbits is such a burn."""
    left, left_in, paid_m_s = None, "", 0.0
    for stage, phase in zip(stages, phases, strict=True):
        if stage.flown is None or stage.flown.orbits is None:
            paid_m_s += 0.0 if phase.upkeep else phase.delta_v_m_s
            continue
        start, end = stage.flown.orbits
        gap = gap_m_s(left, start) if left and left.body == start.body else 0.0
        if left and gap > _BY_IMPULSES * paid_m_s + _SAME_ORBIT_M_S:
            ends = f"'{left_in}' ends at {_described(left)}, and '{phase.name}' starts at {_described(start)}."
            paid = f"{readable(paid_m_s, 3)} m/s are" if paid_m_s else "nothing is"
            why = f"{ends} Getting there takes about {readable(gap, 3)} m/s, and {paid} budgeted between them."
            findings.unchecked(f"the way from '{left_in}' to '{phase.name}'", why)
        left, left_in, paid_m_s = end, phase.name, 0.0
