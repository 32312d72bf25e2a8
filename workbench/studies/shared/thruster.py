"""What every thruster study gives, so that any of them can drive another study."""

import numpy as np

from workbench.formats.table import Table
from workbench.studies.core import BaseResult, Part, output

THRUSTER_KINDS = ("electrospray", "rf-ion", "hall", "ecr", "throttle-table", "catalogue")


class ThrustCurve(Part):
    """Performance against input power, in order of strictly rising power. It holds between its ends only.

    A thruster that cannot be throttled has one point, and one that does not run at all has none.
    """

    power_W: np.ndarray
    thrust_mN: np.ndarray
    isp_s: np.ndarray
    flow_mg_s: np.ndarray


class ThrusterResult(BaseResult):
    """The operating point is None where the thruster has none, as when no discharge burns."""

    thrust_mN: float | None = output("Thrust", "mN", headline=True)
    isp_s: float | None = output("Specific impulse", "s", headline=True)
    power_W: float | None = output("Power", "W", headline=True)
    flow_mg_s: float | None = output("Mass flow", "mg/s")
    curve: ThrustCurve

    def tables(self) -> dict[str, Table]:
        columns = {
            "Power (W)": self.curve.power_W,
            "Thrust (mN)": self.curve.thrust_mN,
            "Isp (s)": self.curve.isp_s,
            "Mass flow (mg/s)": self.curve.flow_mg_s,
        }
        return {"curve": Table.of_columns(columns)}


class ModelResult(ThrusterResult):
    """The result of a physical model, which also knows where the power and the efficiency go."""

    thrust_efficiency: float | None = output("Thrust efficiency", "%", "T²/(2ṁP), on the whole flow and power.")
    power_parts_W: dict[str, float]  # by their labels; they add up to `power_W`
    efficiency_parts: dict[str, float]  # by their labels; their product is `thrust_efficiency`

    def tables(self) -> dict[str, Table]:
        return super().tables() | {
            "power": Table(["Goes to", "Power (W)"], list(self.power_parts_W.items())),
            "efficiency": Table(["Factor", "Efficiency"], list(self.efficiency_parts.items())),
        }
