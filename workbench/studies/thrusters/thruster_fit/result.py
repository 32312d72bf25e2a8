"""The result of a thruster fit."""

from dataclasses import replace
from typing import Any

import numpy as np

from workbench.formats.table import Table
from workbench.studies.core import BaseResult, Part, output
from workbench.studies.core.results import Scalar
from workbench.studies.thrusters.comparison import Product
from workbench.studies.thrusters.thruster_fit.problem import Band


class Parameter(Part):
    value: float = output("Value")
    sigma: float | None = output("Standard error", help="None where the data does not determine the parameter.")
    low95: float | None = output("95 % interval, from")
    high95: float | None = output("95 % interval, to")
    start: float = output("Before the fit")
    label: str
    unit: str

    def scalars(self) -> dict[str, Scalar]:
        """In the unit of the input that was fitted, so that links can convert and check it."""
        return {key: replace(scalar, unit=self.unit) for key, scalar in super().scalars().items()}


class CampaignValue(Parameter):
    campaign: str = output("Campaign")
    key: str = output("Parameter key")


class Series(Part):
    """One quantity, row by row."""

    label: str
    unit: str
    values: np.ndarray

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


class Compared(Series):
    predicted: np.ndarray
    bands: dict[str, Band]  # by the setting along which they run

    @property
    def residuals(self) -> np.ndarray:
        """(model − measured)/measured."""
        return self.predicted / np.where(self.values == 0, np.nan, self.values) - 1


class Result(BaseResult):
    parameters: dict[str, Parameter] = output("Parameter")
    parameter_keys: list[str] = output("Parameter keys", help="The order of the two results below.")
    parameter_values: list[float] = output("Parameter values")
    covariance: np.ndarray = output(
        "Covariance", help="Of the parameters, in their units. Empty in the row and column of one that is undetermined."
    )
    campaign: str | None = output("Campaign", help="That of the parameters, if the campaigns have values of their own.")
    other_campaigns: list[CampaignValue] = output("Other campaigns", help="The values in which they differ.")
    rms_relative: float | None = output(
        "Rms error", "%", "Of the first quantity measured, which is the thrust if the table has it.", headline=True
    )
    rms_before: float | None = output("Before the fit", "%", headline=True)
    rows_used: int = output("Rows used", headline=True)
    rms_by_quantity: dict[str, float | None] = output("Rms error", "%")
    matched: dict[str, str] = output("Column", help="The header that each quantity was read from.")
    assumptions: list[str] = output("Assumed", help="What the table does not say, and how it was taken.")
    columns_read: Table | None = None
    row_numbers: list[int]
    settings: dict[str, Series]
    compared: dict[str, Compared]
    design: Product | None = None  # the thruster with the values found
    edits: dict[str, Any]  # what "Apply" writes into the thruster

    def tables(self) -> dict[str, Table]:
        apart = {each.key for each in self.other_campaigns}
        rows = [(key, each, f" in {self.campaign}" * (key in apart)) for key, each in self.parameters.items()]
        rows += [(each.key, each, f" in {each.campaign}") for each in self.other_campaigns]
        fitted = [
            [each.label + where, each.value, each.sigma, each.unit, each.low95, each.high95, each.start, key]
            for key, each, where in rows
        ]
        headers = ["Parameter", "Value", "Standard error", "Unit", "95 % from", "95 % to", "Before", "Key"]
        points: dict[str, Any] = {"Row": self.row_numbers} | {
            each.title: each.values for each in self.settings.values()
        }
        for each in self.compared.values():
            points |= {each.title: each.values, f"Model: {each.title}": each.predicted}
            points[f"Residual: {each.label} (%)"] = 100 * each.residuals
        read = {"columns": self.columns_read} if self.columns_read else {}
        return {"parameters": Table(headers, fitted), "points": Table.of_columns(points), **read}
