"""The fitted model through the measurements, what is left over, and the table and parameters that were used."""

import numpy as np

from workbench.formats.units import readable, with_unit
from workbench.gui.figures import Area, Axis, Custom, Figure, Layer, Line, Plot, Points, Rule, TableFigure
from workbench.gui.panels.thrusters.performance import apply_button
from workbench.gui.panels.thrusters.products import products_page
from workbench.gui.view import Page, View
from workbench.gui.widgets.fit_setup import FitSetup, Setup, ticks_for
from workbench.studies.thrusters.thruster_fit.inputs import Inputs
from workbench.studies.thrusters.thruster_fit.result import Compared, Result
from workbench.studies.thrusters.tunable import Tunable


def _along(result: Result, compared: Compared, key: str, tips: list[str]) -> Plot:
    """Rows that were measured at other settings are scaled by the model to those of the curve."""
    band, setting = compared.bands[key], result.settings[key]
    others = [each for other, each in result.settings.items() if other != key and other in compared.bands]
    medians = [with_unit(readable(float(np.median(each.values)), 3), each.unit) for each in others]
    held = ", ".join(filter(None, [*medians, result.campaign]))
    known = np.isfinite(band.y + band.reach)
    layers: list[Layer] = [
        Line(band.x, band.before, "Before", "muted", dashed=True),
        Line(band.x, band.y, "Fit"),
        Points(setting.values, band.moved, "Measured", "ink", size=6, tips=tips),
    ]
    if known.any():
        layers.insert(
            0, Area.between(band.x[known], (band.y - band.reach)[known], (band.y + band.reach)[known], "95 %")
        )
    title = f"{compared.label}, scaled to {held}" if held else compared.label
    return Plot(title, Axis(setting.label, setting.unit), Axis(compared.label, compared.unit), layers)


def _fit(view: View[Inputs, Result]) -> list[list[Figure]]:
    result = view.result
    apply_button(view)
    compared = result.compared[
        view.pick("quantity", "Show", {key: each.label for key, each in result.compared.items()})
    ]
    tips = [f"Row {number}" for number in result.row_numbers]
    x: np.ndarray = np.array(result.row_numbers)
    if compared.bands:
        key = view.pick("along", "against", {key: result.settings[key].label for key in compared.bands})
        plot, x = _along(result, compared, key, tips), result.settings[key].values
    else:
        layers: list[Layer] = [
            Line(x, compared.predicted, "Fit"),
            Points(x, compared.values, "Measured", "ink", size=6),
        ]
        plot = Plot(compared.label, Axis("Row"), Axis(compared.label, compared.unit), layers)
    residuals: list[Layer] = [Rule("", "muted", y=0), Points(x, 100 * compared.residuals, colour=1, size=6, tips=tips)]
    return [[plot, Plot("Residuals", plot.x, Axis("Model above measurement", "%"), residuals)]]


def _parameters(view: View[Inputs, Result]) -> list[list[Figure]]:
    apply_button(view)
    tables = view.result.tables()
    return [[TableFigure("Fitted values", tables["parameters"])], [TableFigure("Rows", tables["points"])]]


def _setup(view: View[Inputs, Result], present: object) -> list[list[Figure]]:
    """It shows the inputs as they stand, so that a table that cannot be fitted yet can be put right."""
    inputs = present if isinstance(present, Inputs) else view.inputs
    chosen = inputs.free or (list(view.result.parameters) if inputs == view.inputs else [])
    ticks = ticks_for(Tunable(inputs.thruster), chosen, view.controller.edit)
    return [[Custom("Measurements", FitSetup, Setup(inputs, ticks, view.controller.folder()))]]


def pages(view: View[Inputs, Result]) -> list[Page]:
    present = view.controller.present_inputs()
    fitted = [Page("Fit", lambda: _fit(view)), Page("Parameters", lambda: _parameters(view))]
    fitted.append(products_page(view.result.design))
    return [*(fitted if view.result.compared else []), Page("Set up", lambda: _setup(view, present))]
