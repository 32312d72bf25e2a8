"""The inputs of an optimisation."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from workbench.errors import InputError, located
from workbench.studies.core import BaseInputs, integer, number, rows
from workbench.studies.core.declared import Declared, Number
from workbench.studies.core.references import Study
from workbench.studies.decisions.limits import Side, sides_of
from workbench.studies.decisions.shared import MORE, Deciding, check_range, ignored_studies
from workbench.studies.linking.addresses import Place, with_values
from workbench.studies.linking.declared import (
    Linked,
    address,
    addresses,
    bound,
    can_be_chosen,
    options,
    takes_catalogue_entries,
)
from workbench.studies.linking.links import Tables

_SECOND = "A second aim"
_EQUAL_WITHIN = 1e-4
# What a spacecraft states of one thruster does not hold for another.
_OF_ONE_THRUSTER = ("rated_impulse_Ns", "rated_life_h", "rated_cycles", "tank_capacity_kg", "propulsion_mass_kg")


class Variable(BaseInputs):
    input: str = address("input", "Input", "Of any study.", choices=True)
    low: float | Linked | None = bound("From", "In the input's own unit.")
    high: float | Linked | None = bound("To", "In the input's own unit.")
    studies: tuple[str, ...] = addresses("option", "Studies", "For a thruster: those to choose from.")
    options: tuple[str, ...] = options(
        "Options", "For a thruster, names in the catalogue. For a choice, its values; left out, all."
    )

    def choices(self, declared: Declared) -> dict[str, Any]:
        """By name, what each option writes into the input. Empty for a number."""
        if isinstance(declared, Study):
            entries = {name: {"kind": "catalogue", "entry": name} for name in self.options}
            return {name: name for name in self.studies} | entries
        return {name: name for name in self.options or getattr(declared, "options", ())}

    def check_for(self, declared: Declared, tables: Tables) -> None:
        if isinstance(declared, Number):
            if self.low is None or self.high is None or self.options or self.studies:
                raise InputError(f"'{self.input}' is a number. It needs low and high, and takes no options.")
            return check_range(self.input, declared, self.low, self.high)
        if not can_be_chosen(declared):
            raise InputError(f"'{self.input}' cannot be varied. Allowed: a number, a choice or a thruster.")
        if self.low is not None or self.high is not None or not self.choices(declared):
            raise InputError(f"'{self.input}' is a choice. It needs options or studies, and takes no low or high.")
        for name in self.studies:
            if not (isinstance(declared, Study) and declared.accepts(tables[name]["kind"])):
                raise InputError(f"'{self.input}' cannot be the study '{name}'. Allowed: {declared.allowed()}.")
        for name in () if takes_catalogue_entries(declared) else self.options:
            with located(f"For '{self.input}'"):
                declared.check(name)
        return None


class Limit(BaseInputs):
    value: str = address("result", "Result", "Of any study.")
    at_least: float | Linked | None = bound("At least", "In the result's own unit; a percentage as a fraction.")
    at_most: float | Linked | None = bound("At most", "In the result's own unit; a percentage as a fraction.")


class Inputs(Deciding):
    # fmt: off
    minimise: str = address("result", "Minimise", "The result to make least.")
    maximise: str = address("result", "Maximise", "The result to make greatest. With both, there are two aims.")
    variables: tuple[Variable, ...] = rows([], "Variables", Variable, "The inputs that may change.", most=12)
    limits: tuple[Limit, ...] = rows([], "Limits", Limit, "Beside all that the studies check by themselves.", most=20)
    also_minimise: str = address("result", "Also minimise", "Gives the front between two aims.", group=_SECOND)
    also_maximise: str = address("result", "Also maximise", "Gives the front between two aims.", group=_SECOND)
    front_points: int = integer(11, "Designs on the front", 3, 101, "With its ends.", slider=(3, 31), group=_SECOND)
    ease_percent: float = number(
        5, "Ease limits by", "%", 0, 100, "To find what each binding limit costs; 0 skips that.", slider=(0, 25),
        group=MORE)
    max_evaluations: int = integer(
        3000, "Designs to try", 10, 100_000,
        "At most, in the search itself. Each eased limit and each design on the front may take a tenth as many.",
        slider=(100, 10_000), log=True, group=MORE)
    seed: int = integer(0, "Seed", 0, 2**32 - 1, "The same seed gives the same search.", slider=(0, 100), group=MORE)
    ignore: tuple[str, ...] = ignored_studies()
    # fmt: on

    @property
    def aims(self) -> list[tuple[str, int]]:
        """Each address, with the sign that makes less of it better."""
        given = ((self.minimise, 1), (self.maximise, -1), (self.also_minimise, 1), (self.also_maximise, -1))
        return [(text, sign) for text, sign in given if text]

    @property
    def sides(self) -> list[Side]:
        return [
            replace(side, eased=_EQUAL_WITHIN) if limit.at_least == limit.at_most else side
            for limit in self.limits
            for side in sides_of(limit.value, limit.at_least, limit.at_most)
        ]

    def varied(self) -> list[Place]:
        return self.places([variable.input for variable in self.variables])

    def design(self, places: Sequence[Place], point: Sequence[float]) -> dict[Place, Any]:
        """What a point of the search writes into the project. A choice is the number of its option."""
        design: dict[Place, Any] = {}
        for variable, place, value in zip(self.variables, places, point, strict=True):
            if isinstance(place.declared, Number):
                design[place] = int(value) if place.declared.whole else value
                continue
            design[place] = list(variable.choices(place.declared).values())[int(value)]
            table = self.studies.studies[place.study]
            is_thruster = table["kind"] == "spacecraft" and place.steps in (("thruster",), ("thruster", "entry"))
            if is_thruster and with_values(self.studies.studies, {place: design[place]})[place.study] != table:
                design = {Place(place.study, (key,), place.declared): None for key in _OF_ONE_THRUSTER} | design
        return design

    def edits(self, point: Sequence[float]) -> dict[str, dict[str, Any]]:
        """The same for `Project.edit_studies`."""
        design = self.design(self.varied(), point)
        tables = with_values(self.studies.studies, design)
        return {
            name: {str(place.steps[0]): table.get(str(place.steps[0])) for place in design if place.study == name}
            for name, table in tables.items()
        }

    def check(self) -> None:
        self.check_mentioned("optimise")
        for row, variable in enumerate(self.variables, start=1):
            if not variable.input:
                raise InputError(f"Row {row} names no input.", key="variables")
        for variable, place in zip(self.variables, self.varied(), strict=True):
            with located(key="variables"):
                variable.check_for(place.declared, self.studies.studies)
        for row, limit in enumerate(self.limits, start=1):
            if not limit.value or (limit.at_least is None and limit.at_most is None):
                raise InputError(f"Row {row} needs a result, and at_least or at_most.", key="limits")
            if (
                isinstance(limit.at_least, float)
                and isinstance(limit.at_most, float)
                and limit.at_least > limit.at_most
            ):
                problem = f"The range of '{limit.value}' is empty: {limit.at_least:g} to {limit.at_most:g}."
                raise InputError(problem, key="limits")
        if len(self.aims) > 2 or len({text for text, _ in self.aims}) < len(self.aims):
            raise InputError("Allowed: one aim, or two different ones.", key="maximise")
        if self.variables and not self.aims:
            raise InputError("There is no aim. Name a result to minimise or to maximise.", key="minimise")
        if self.aims and not self.variables:
            raise InputError("There is nothing to vary. Add an input.", key="variables")
