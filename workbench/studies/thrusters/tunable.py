"""Any thruster study as a function of its numbers, for fits and searches.

A number inside a list of rows has a dotted key, counted from 1: "species.2.current_fraction".
"""

import importlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.errors import InputError, suggestion
from workbench.studies.core import BaseInputs, Referenced
from workbench.studies.core.declared import Number, Rows
from workbench.studies.thrusters.column_matching import Reading
from workbench.studies.thrusters.filters import Filters

if TYPE_CHECKING:
    from workbench.numerics.fitting import Parameters

# These bound a study's verdict or its curve, and leave its operating point as it is.
_NOT_OF_THE_POINT = {
    "burn_days", "propellant_density_kg_m3", "dry_mass_kg", "dry_volume_U", "max_power_W", "max_mass_kg",
    "max_volume_U", "min_throttle",
}  # fmt: skip


@dataclass(frozen=True)
class Tunable:
    thruster: Referenced

    @property
    def numbers(self) -> dict[str, Number]:
        found: dict[str, Number] = {}
        for key, declared in self.thruster.inputs.declarations().items():
            if isinstance(declared, Number) and key not in Filters.model_fields | Reading.model_fields:
                found[key] = declared
            for index in range(len(getattr(self.thruster.inputs, key)) if isinstance(declared, Rows) else 0):
                for inner, number in getattr(self.thruster.inputs, key)[index].declarations().items():
                    if isinstance(number, Number) and key == "species":
                        label = f"{number.label}, species {index + 1}"
                        found[f"{key}.{index + 1}.{inner}"] = replace(number, label=label)
        return found

    @property
    def offered(self) -> dict[str, Number]:
        """Those worth ticking."""
        return {key: number for key, number in self.numbers.items() if key not in _NOT_OF_THE_POINT}

    def check_free(self, keys: Sequence[str], input_key: str = "free") -> None:
        for key in keys:
            if key not in self.numbers:
                problem = f"'{key}' is not a number of the {self.thruster.kind.name} study."
                hint = suggestion(key, self.offered)
                allowed = f" Allowed: {', '.join(self.offered)}." if hint.startswith("Did") else ""
                raise InputError(f"{problem} {hint}{allowed}", key=input_key)

    def value(self, key: str) -> float | None:
        """An input that is left out has the value that the study finds for it, if it finds one."""
        name, *inner = key.split(".")
        held = getattr(self.thruster.inputs, name)
        held = getattr(held[int(inner[0]) - 1], inner[1]) if inner else held
        return self.point({}, {}).get(key) if held is None else held

    def as_built(self) -> dict[str, Any]:
        """What a study sizes for itself but hardware has fixed: the emitters of an array."""
        sized = getattr(self.thruster.inputs, "emitters", 0) is None
        return {"emitters": self.value("emitters")} if sized else {}

    def _with(self, values: Mapping[str, float]) -> BaseInputs:
        """Unchecked, so a count may be fractional. The current fractions that are not set share what is left."""
        inputs = self.thruster.inputs
        changes: dict[str, Any] = {key: value for key, value in values.items() if "." not in key}
        if len(changes) < len(values):
            rows = [dict(row) for row in inputs.species]  # type: ignore[attr-defined]
            for key in values.keys() - changes.keys():
                _, number, inner = key.split(".")
                rows[int(number) - 1][inner] = values[key]
            rest = [row for at, row in enumerate(rows, 1) if f"species.{at}.current_fraction" not in values]
            total, theirs = (sum(row["current_fraction"] for row in some) for some in (rows, rest))
            for row in rest:
                share = row["current_fraction"] / theirs if theirs else 1 / len(rest)
                row["current_fraction"] = min(share * max(1 - total + theirs, 0), 1)
            total = sum(row["current_fraction"] for row in rows) or 1
            model = type(inputs.species[0])  # type: ignore[attr-defined]
            changes["species"] = tuple(
                model.model_construct(**row | {"current_fraction": row["current_fraction"] / total}) for row in rows
            )
        return inputs.model_copy(update=changes)

    def point(self, values: Mapping[str, float], memory: dict[str, Any]) -> dict[str, Any]:
        """The outputs with some numbers changed; empty where the thruster does not run."""
        inputs = self._with(values)
        try:
            inputs.check()
        except InputError:
            return {}
        try:
            return importlib.import_module(type(inputs).__module__).operating_point(inputs, memory)
        except InputError as error:
            raise error.at(study=self.thruster.name) from error

    def edits(self, values: Mapping[str, float]) -> dict[str, Any]:
        """What to write into the thruster's study to give it these numbers."""
        numbers = self.numbers
        rounded = {key: round(v) if numbers[key].whole else float(f"{v:.7g}") for key, v in values.items()}
        plain = self._with(rounded).plain()
        return {name: plain[name] for name in (key.split(".")[0] for key in values)}

    def parameters(self, keys: Sequence[str]) -> "Parameters":
        from workbench.numerics.fitting import Parameters

        rows = []
        for key in keys:
            number, start = self.numbers[key], self.value(key)
            if start is None:
                raise InputError(f"'{key}' has no value to start from. Give it one in the thruster.", key="free")
            low, high = number.slider or (number.low, number.high)
            rows.append(
                (
                    start,
                    number.low,
                    number.high,
                    abs(start) if number.log and start else max(abs(start), (high - low) / 10),
                )
            )
        return Parameters(*np.array(rows, float).T)
