"""A test stand's table, as settings and measurements of one thruster study."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from workbench.errors import InputError
from workbench.formats import reader
from workbench.formats.bundled import resource
from workbench.formats.table import Table
from workbench.formats.units import readable, with_unit
from workbench.studies.core import Findings
from workbench.studies.thrusters import column_matching
from workbench.studies.thrusters.thruster_fit import campaigns, flows, repeats
from workbench.studies.thrusters.thruster_fit.inputs import Inputs
from workbench.studies.thrusters.thruster_fit.profiles import PROFILES, quantities
from workbench.studies.thrusters.tunable import Tunable

MOST_ROWS = 20_000
_PRESSURE = "background_pressure_Torr"


@dataclass(frozen=True)
class Surveyed:
    found: reader.Survey
    tunable: Tunable  # on the gas that the table names
    gas: dict[str, str]  # that gas as an edit, if it is not the thruster's own


def _named_gas(found: reader.Survey) -> tuple[str, str]:
    """The gas that a table names, and where. A cathode may run on another gas, and a gauge be calibrated for one."""
    columns = [each for each in found.columns if each.key not in (flows.CATHODE_FLOW, _PRESSURE)]
    listing = [each for each in columns if each.header.lower().strip() in ("gas", "propellant", "working gas")]
    places: list[tuple[Collection[str], str]] = [([each.header], str(each)) for each in columns if "flow" in each.key]
    places += [
        ({str(row.cells[each.index]) for row in found.rows if row.cells[each.index :]}, str(each)) for each in listing
    ]
    places += [([each.header], str(each)) for each in columns if each.key]
    places.append(([row.text for row in found.above], "the title"))
    for texts, where in places:
        gases = column_matching.gases_in(sorted(texts))
        if gases[1:] and (where != "the title" or found.unchecked):
            cure = "Choose one with table_number." if where == "the title" else "Fit the rows of one gas at a time."
            raise InputError(f"{' and '.join(gases).capitalize()} are both named in {where}. {cure}")
        if len(gases) == 1:
            return gases[0], where
    return "", ""


def survey(inputs: Inputs, *, glance: bool = False, check: reader.Check = reader.carry_on) -> Surveyed:
    """A file goes before pasted text. A gas that the table names counts if the thruster does not state its own."""
    path = resource("thrusters", "hall-test-example.csv") if inputs.data == "example" else Path(inputs.data)

    def surveyed(tunable: Tunable) -> reader.Survey:
        wanted = quantities(tunable) + [campaigns.COLUMN] * inputs.reads_campaigns
        found, ppu = inputs.survey(path if inputs.data else inputs.table, wanted, glance, check)
        found = column_matching.without_unreadable(found, {_PRESSURE, flows.CATHODE_FLOW, flows.ANODE_RATIO})
        if inputs.thruster.kind.name == "throttle-table" and (efficiency := ppu.get("efficiency", 1)) < 1:
            columns = [
                replace(each, factor=each.factor / efficiency) if each.key == "power_W" else each
                for each in found.columns
            ]
            said = f"The powers are divided by the table's PPU efficiency of {efficiency:g}."
            return replace(found, columns=columns, warnings=[*found.warnings, said])
        return found

    tunable, own = Tunable(inputs.thruster), getattr(inputs.thruster.inputs, "propellant", "")
    found, asked = surveyed(tunable), column_matching.RowNumbers.parse(inputs.leave_out)
    kept = replace(found, rows=[row for row in found.rows if row.number not in asked])
    gas, where = _named_gas(kept) if own else ("", "")
    if gas in ("", own):
        return Surveyed(found, tunable, {})
    if not inputs.thruster.inputs.is_assumed("propellant"):
        said = f"The table names {gas} in {where}, and the thruster runs on {own}. Change its propellant, or the table."
        unchecked = [*found.unchecked, f"the gas, which the table gives as {gas}"]
        return Surveyed(replace(found, warnings=[*found.warnings, said], unchecked=unchecked), tunable, {})
    tunable = Tunable(inputs.thruster.changed(propellant=gas))
    found, said = surveyed(tunable), f"The table names {gas} in {where}, so the thruster is run on that, not on {own}."
    return Surveyed(replace(found, warnings=[*found.warnings, said]), tunable, {"propellant": gas})


@dataclass(frozen=True)
class MeasuredTable:
    """The rows that can be used."""

    row_numbers: np.ndarray
    settings: dict[str, np.ndarray]
    measured: dict[str, np.ndarray]  # NaN where blank
    sigmas: dict[str, np.ndarray]  # for every row, of the quantities that have any
    copies: dict[str, np.ndarray]  # of each measurement: which rows only repeat an earlier reading
    campaigns: campaigns.Campaigns
    headers: dict[str, str]  # of the columns in use, by their targets
    columns: Table
    findings: Findings  # what was left out or worked out, and what stays open
    assumptions: list[str]  # what holds by convention, unless the user says otherwise


def _settings(
    tunable: Tunable, table: reader.ReadTable, given: flows.Flows, free: Sequence[str], warnings: list[str]
) -> dict[str, np.ndarray]:
    found = {}
    for key, number in tunable.offered.items():
        if key not in given.values:
            if key in table.values:
                warnings.append(f"There are only blanks or zeros in {table.columns[key]}, so it is not used.")
            continue
        values, source = given.values[key], given.sources.get(key, [key])[0]
        column = table.columns[source]
        if key in free:
            warnings.append(f"{number.label} is being fitted, so {column} is not used.")
        elif np.isnan(values).all() or (number.low > 0 and not values.any()):
            warnings.append(f"There are only blanks or zeros in {column}, so it is not used.")
        elif key == _PRESSURE and column.rank > 0 and np.nanmin(values) > number.high:
            warnings.append(f"The pressure in {column} is too high for a vacuum chamber's, so it is not used.")
        else:
            found[key] = values
            for index in np.flatnonzero((values < number.low) | (values > number.high))[:1]:
                value = f"{values[index]:g}" if source == key else f"It gives {key} = {values[index]:g}, which"
                raise table.refusal(index, source, f"{value} is out of range. Allowed: {number.allowed()}.")
    if "rf_power_W" in found and "power_W" in found:
        warnings.append(f"The RF power sets each point, so {table.columns['power_W']} is not used.")
        del found["power_W"]
    return found


def _sigmas(table: reader.ReadTable, key: str, kept: np.ndarray, warnings: list[str]) -> np.ndarray | None:
    sigmas, sizes = table.sigmas[key].copy(), np.abs(table.values[key])
    stated = (sigmas > 1e-12 * sizes) & (sizes > 0)
    lacking = ~(sigmas > 1e-12 * sizes) & np.isfinite(sizes) & kept
    if not stated.any():
        warnings.append(f"No uncertainty above zero is stated for {table.columns[key]}; the scatter serves instead.")
        return None
    if lacking.any():
        rows = reader.listed(np.array(table.row_numbers)[lacking].tolist())
        warnings.append(
            f"No uncertainty above zero in {rows} for {table.columns[key]}; the median of the others serves."
        )
        share = np.median(sigmas[stated] / sizes[stated])
        sigmas[lacking] = np.where(sizes > 0, share * sizes, np.median(sigmas[stated]))[lacking]
    return sigmas[kept]


def _unset(surveyed: Surveyed, settings: Collection[str], free: Sequence[str], findings: Findings) -> list[str]:
    """A setting that was missed would spoil the fit unnoticed, so it is named, with any unused column in its unit."""
    found, thruster = surveyed.found, surveyed.tunable.thruster
    given = {*settings, *free} | ({"power_W"} if "rf_power_W" in settings else set())
    usual = PROFILES[thruster.kind.name].settings
    unset = [found.quantities[key] for key in (*usual, _PRESSURE) if key not in given and key in found.quantities]
    unused, assumptions = [column for column in found.columns if not column.key and column.rank >= 0], []
    hints = [
        f"No column gives '{quantity.label}', so the thruster's own is used. If {column} holds it, match it by hand."
        for quantity in unset
        for column in unused
        if reader.has_unit_of(column.header, quantity)
    ]
    if usual and not settings and not hints and (labels := [f"'{each.label}'" for each in unset if each.key in usual]):
        hints = [f"No column gives {' or '.join(labels)}, so every row is taken at the thruster's own settings."]
    findings.warnings += hints
    for column in unused:
        if re.search(r"(?i)thrust.*(uncert|error|sigma)", column.header):
            findings.warnings.append(f"The uncertainty in {column} is not understood. Match it by hand to use it.")
    for quantity in unset:
        value = with_unit(readable(surveyed.tunable.value(quantity.key) or 0), quantity.unit)
        assumptions.append(f"{quantity.label} is the thruster's own in every row: {value}.")
        if quantity.key in usual and thruster.inputs.is_assumed(quantity.key):
            findings.unchecked(f"{quantity.label.lower()} of the rows: {value} (default)")
    return assumptions


def _conventions(surveyed: Surveyed, table: reader.ReadTable, used: Collection[str]) -> list[str]:
    found, gas = [], getattr(surveyed.tunable.thruster.inputs, "propellant", "")
    columns = [column for column in table.columns.values() if column.key in used]
    if gas:
        sccm = any("sccm" in (column.unit or "").lower() for column in columns)
        found.append(f"The gas is {gas}{', and sccm are at 0 °C and 1 atm' * sccm}.")
    for column in columns:
        if column.role and not column.sigmas:
            found.append(f"The uncertainty in {column} is taken as one standard deviation.")
        elif column.key == "anode_flow_mg_s" and not column.role and "anode" not in column.header.lower():
            found.append(f"The flow in {column} is taken as the anode's, without the cathode's.")
    return found


def _copies(
    found: reader.Survey, measured: Mapping[str, np.ndarray], settings: Mapping[str, np.ndarray], warnings: list[str]
) -> dict[str, np.ndarray]:
    copies = {key: repeats.copies(values, settings, key.startswith("thrust")) for key, values in measured.items()}
    for key, copied in copies.items():
        if count := int(copied.sum()):
            repeat = f"{count} rows repeat" if count > 1 else "1 row repeats"
            label = found.quantities[key].label.lower()
            warnings.append(
                f"{repeat} an earlier reading of the {label} at the same settings. Each reading counts once."
            )
    return copies


def read_measurements(inputs: Inputs, surveyed: Surveyed) -> MeasuredTable:
    found, tunable, free = surveyed.found, surveyed.tunable, (*inputs.free, *inputs.per_campaign)
    table, profile = inputs.read(found), PROFILES[tunable.thruster.kind.name]
    rows, findings = np.array(table.row_numbers), Findings([], list(table.unchecked), list(table.warnings))
    if rows.size > MOST_ROWS:
        raise InputError(
            f"The table has {rows.size} rows. Allowed: up to {MOST_ROWS}; average each steady point first."
        )
    given, warnings = flows.Flows(table, tunable.thruster.inputs, free, findings), findings.warnings
    if tunable.thruster.kind.name == "hall":
        given.for_hall()
    elif "flow_mg_s" in profile.settings:
        given.from_isp()
    measured = {key: given.values[key] for key in profile.measured if np.isfinite(given.values.get(key, np.nan)).any()}
    if not measured:
        wanted = ", ".join(f"'{found.quantities[key].label}'" for key in profile.measured)
        raise InputError(f"No column holds a measurement ({wanted}). {reader.describe_headers(found)}")
    settings = _settings(tunable, table, given, free, warnings)
    kept = np.isfinite(list(measured.values())).sum(axis=0) > 0
    for values in settings.values():
        kept &= np.isfinite(values)
    for key, values in (settings | measured).items():
        if (blank := np.isnan(values)).any():
            outcome = "left out" if key in settings or not kept[blank].any() else "that value is left out"
            column = table.columns[given.sources.get(key, [key])[0]]
            warnings.append(f"Blank in {reader.listed(rows[blank].tolist())} of {column}: {outcome}.")
    if not kept.any():
        raise InputError(f"No row has both its settings and a measurement. {warnings[-1]}")
    assumptions = _unset(surveyed, settings, free, findings)
    sigmas = {key: _sigmas(table, key, kept, warnings) for key in measured if key in table.sigmas}
    served = {
        source: f", for the {found.quantities[key].label.lower()}"
        for key, sources in given.sources.items()
        for source in sources
        if key in settings and source != key
    }
    used = {*settings, *measured, *served, *table.texts}
    names = np.array(campaigns.filled_down(table.texts.get(campaigns.COLUMN.key, [""] * rows.size)))
    settings = {key: values[kept] for key, values in settings.items()}
    measured = {key: values[kept] for key, values in measured.items() if np.isfinite(values[kept]).any()}
    return MeasuredTable(
        row_numbers=rows[kept],
        settings=settings,
        measured=measured,
        sigmas={key: values for key, values in sigmas.items() if values is not None},
        copies={} if inputs.count_repeats else _copies(found, measured, settings, warnings),
        campaigns=campaigns.campaigns_of(names[kept].tolist(), inputs.campaign),
        headers={target: column.header for target, column in table.columns.items() if column.key in used},
        columns=column_matching.columns_table(found, table, used, served),
        findings=findings,
        assumptions=[
            *_conventions(surveyed, table, used - served.keys() | served.keys() & {"flow_mg_s"}),
            *assumptions,
        ],
    )
