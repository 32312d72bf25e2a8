"""The inputs of a thruster fit."""

from workbench.formats import emtg, reader
from workbench.studies.core import BaseInputs, BaseResult, Findings, Referenced, file, flag, names, study, text
from workbench.studies.thrusters import column_matching
from workbench.studies.thrusters.performance import THRUSTER_KINDS
from workbench.studies.thrusters.tunable import Tunable


class Fitting(BaseInputs):
    thruster: Referenced = study(
        {"kind": "hall"}, "Thruster", "The fit starts from its inputs.", THRUSTER_KINDS, varied=True
    )
    data: str = file(
        "", "Measurements", f"{reader.PATTERNS} {emtg.PATTERN}", "One operating point in each row.", ("example",)
    )
    free: tuple[str, ...] = names(
        (), "Free parameters", "Keys of the thruster's inputs. Left out, the data picks them."
    )
    free_more: bool = flag(
        False,
        "Free more if needed",
        "With no parameter ticked: if the usual ones leave over 5 % rms, try further ones, also by campaign.",
    )
    per_campaign: tuple[str, ...] = names(
        (), "Fit for each campaign", "Keys that get a value of their own in each test campaign that a column names.",
        group="Campaigns",
    )  # fmt: skip
    campaign: str = text(
        "", "Campaign", "That whose values are given and applied. Left out, the one with most rows.", group="Campaigns"
    )
    table: str = text("", "Pasted table", "The table itself, used while `data` names no file.", shown=False)


class Inputs(column_matching.Reading, Fitting):
    count_repeats: bool = flag(
        False, "Count repeated readings", "Off, a reading that is copied onto many rows counts once.", group="Reading"
    )

    def check(self) -> None:
        super().check()
        Tunable(self.thruster).check_free(self.free)
        Tunable(self.thruster).check_free(self.per_campaign, "per_campaign")

    def review(self, result: BaseResult, findings: Findings) -> None:
        if (campaign := getattr(result, "campaign", None)) is not None and not self.campaign:
            findings.unchecked(f"which campaign is meant: '{campaign}' (most rows)")

    @property
    def reads_campaigns(self) -> bool:
        return bool(self.free_more or self.per_campaign or self.campaign)
