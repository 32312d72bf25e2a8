"""The thrusters to be ranked, each completed to a propulsion system."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from workbench.errors import located
from workbench.formats import catalogue
from workbench.formats.catalogue import Span, Thruster
from workbench.studies.core import BaseInputs, Progress, Referenced, kind_named
from workbench.studies.core.declared import File
from workbench.studies.feasibility.stamp import Stamp, stamp
from workbench.studies.thrusters.catalogue import merged
from workbench.studies.thrusters.filters import Filters
from workbench.studies.thrusters.systems import System, complete


class Candidate(NamedTuple):
    system: System
    study: str | dict[str, Any]  # as a spacecraft names it

    def throttled_to(self, power_W: float, satellite_kg: float) -> "Candidate":
        """At that power or its lowest, if it is a listed entry with a range of power."""
        entry, most_W = self.system.entry, self.system.power_W
        if self.system.own or isinstance(self.study, str) or most_W is None:
            return self
        low_W, high_W = entry.point(0)[2] or 0.0, entry.point(1)[2] or 0.0  # at the head, without a PPU's loss
        if low_W >= high_W:
            return self
        throttle = (power_W / most_W * high_W - low_W) / (high_W - low_W)
        throttle = min(max(int(1000 * throttle) / 1000, 0.0), 1.0)
        if not entry.point(throttle)[0] or entry.makes_power(throttle):
            return self
        return Candidate(complete(entry, satellite_kg, throttle), self.study | {"throttle": throttle})


@lru_cache(maxsize=4)
def _entries(table: Stamp | None) -> tuple[list[tuple[Thruster, dict[str, Any]]], list[str]]:
    """The catalogue with a user's table merged into it, each with its study; and warnings."""
    added, warnings = catalogue.read_thrusters(Path(table.path)) if table else ([], [])
    (entries, replaced), sources = merged(added), {each.name: {"data": table.path} for each in added if table}
    flyable = (each for each in entries if isinstance(each, Thruster))
    studies = [(each, {"kind": "catalogue", "entry": each.name} | sources.get(each.name, {})) for each in flyable]
    return studies, warnings + replaced


@lru_cache(maxsize=4)
def _listed(satellite_kg: float, table: Stamp | None) -> list[Candidate]:
    return [Candidate(complete(entry, satellite_kg), study) for entry, study in _entries(table)[0]]


@lru_cache(maxsize=8)
def _own_entry(name: str, kind: str, inputs: BaseInputs, _files: tuple[Stamp, ...]) -> Thruster | None:
    """The project's thruster at its operating point, as if from a datasheet; None if it has no such point."""
    result = Referenced(name, kind_named(kind), inputs).run(Progress())
    if not (result.thrust_mN and result.isp_s):
        return None

    def figure(value: float | None) -> Span | None:
        return None if value is None else Span(value, value)

    point: dict[str, Any] = {key: figure(getattr(result, key)) for key in ("thrust_mN", "isp_s", "power_W")}
    if kind == "catalogue":  # its datasheet, at the chosen throttle
        return replace(result.chosen, **point)
    propellant, mass_kg = getattr(inputs, "propellant", ""), getattr(inputs, "dry_mass_kg", None)
    return Thruster(
        name=name or kind,
        technology=kind,
        propellants=(propellant,) if propellant else (),
        mass_kg=figure(mass_kg),
        volume_U=figure(getattr(inputs, "dry_volume_U", None)),
        self_contained=mass_kg is not None,
        **point,
    )


def of_study(own: Referenced, satellite_kg: float) -> Candidate | None:
    """A thruster study of the project; None if it gives no thrust."""
    declared = own.inputs.declarations()
    files = tuple(stamp(value) for key, value in own.inputs if isinstance(declared[key], File))
    if (entry := _own_entry(own.name, own.kind.name, own.inputs, files)) is None:
        return None
    density = getattr(own.inputs, "propellant_density_kg_m3", None)
    return Candidate(complete(entry, satellite_kg, density_kg_m3=density)._replace(own=True), own.stated())


def candidates(
    satellite_kg: float, path: str, filters: Filters, studies: list[Referenced]
) -> tuple[list[Candidate], list[str]]:
    """The catalogue and the user's table at `path`, as far as they pass; the project's thrusters; and warnings."""
    table = stamp(path) if path else None
    with located(key="thruster_table"):
        listed = _listed(satellite_kg, table)
    found = [each for each in listed if not filters.excludes(each.system.entry)]
    warnings = _entries(table)[1] + filters.unknown_names([each.system.entry for each in listed])
    for own in studies:
        if candidate := of_study(own, satellite_kg):
            found.append(candidate)
        else:
            warnings.append(f"The thruster '{own.name or own.kind.name}' gives no thrust, so it is not ranked.")
    return found, warnings


def on_board(spacecraft: Referenced, satellite_kg: float | None) -> dict[str, Any]:
    """The inputs that a spacecraft's thruster gives: the system that the ranking makes of it."""
    craft, stated = spacecraft.run(Progress()).spacecraft, dict(spacecraft.inputs)
    if (unit := craft.thruster) is None or not (found := of_study(stated["thruster"], satellite_kg or craft.mass_kg)):
        return {}
    item = found.system
    values = item.system(stated["thrusters"])._asdict() | {"technology": item.family}
    del values["isp_s"], values["power_to_thrust_W_mN"], values["unit_impulse_Ns"]
    if unit.power_W is not None:
        values["power_to_thrust_W_mN"] = unit.power_W / unit.thrust_mN
    if stated["propulsion_mass_kg"] is not None:
        values |= {"dry_mass_kg": stated["propulsion_mass_kg"], "tank_fraction": 0.0}
    elif "mass" in item.gaps and not item.entry.self_contained and stated["thrusters"] == 1:
        del values["dry_mass_kg"]  # the technology's, which is shown as a default
    return values
