"""Whether a stated drag area and coefficient can belong to the spacecraft that they are stated for.

The bounds are wide on purpose. They catch a slip of the decimal point or a forgotten array, not an error of a third.
"""

from functools import partial

from workbench.formats.units import readable
from workbench.studies.core import Findings
from workbench.studies.spacecraft.model import Spacecraft

_short = partial(readable, digits=2)
_DENSEST_KG_M3, _SLENDEREST = 3000.0, 10.0  # solid aluminium has 2700; the second is length over width
_BEST_ARRAY_W_M2 = 435.0  # 32 % of the sunlight at 1 AU
# Atoms also strike a plate that flies edge first, by their thermal speed: each side has a drag coefficient of
# 1/(S·√π), where S is the ratio of flight to thermal speed. S is about 10 in cold air, and less in warm.
_EDGE_ON_COEFFICIENT = 0.1
_COEFFICIENTS = (1.8, 5.0)  # a blunt body has about 2.2, and a long one up to about 4 on its frontal area
_LIGHTEST_KG_M2 = 0.02  # lighter than any sail that has flown


def check_drag(craft: Spacecraft, findings: Findings) -> None:
    """Too little drag flatters the upkeep, and too much flatters the disposal."""
    area_m2, coefficient = craft.drag_area_m2, craft.drag_coefficient
    if coefficient is not None and not _COEFFICIENTS[0] <= coefficient <= _COEFFICIENTS[1]:
        why = f"In orbit a drag coefficient is about 2 to 4, and this one is {_short(coefficient)}."
        findings.unchecked("drag coefficient", why)
    if area_m2 is None:
        return
    stated = f"and the drag area is {_short(area_m2)} m²."
    body_m2 = (max(craft.volume_m3 or 0, craft.mass_kg / _DENSEST_KG_M3) / _SLENDEREST) ** (2 / 3)
    array_m2 = (craft.array_power_W or 0) / _BEST_ARRAY_W_M2
    edge_on_m2 = _EDGE_ON_COEFFICIENT * array_m2 / (coefficient or 2.2)
    if area_m2 < body_m2:
        why = f"Even a dense, slender body of {readable(craft.mass_kg)} kg shows {_short(body_m2)} m² end on, {stated}"
        findings.unchecked("a drag area too small for the body", why)
    elif area_m2 < edge_on_m2:
        why = f"The array covers at least {_short(array_m2)} m². Even edge on it drags like {_short(edge_on_m2)} m²,"
        findings.unchecked("a drag area too small for the array", f"{why} {stated}")
    elif craft.mass_kg < _LIGHTEST_KG_M2 * area_m2:
        why = f"Even a bare sail of {readable(craft.mass_kg)} kg is smaller, {stated}"
        findings.unchecked("a drag area too large for the mass", why)
