"""The stresses and counts of the evidence file, and how they meet the specification and the tables."""

from collections.abc import Iterator, Mapping

import numpy as np
import polars as pl

from qualcheck.core.arrays import Mask
from qualcheck.core.data_classes import replace
from qualcheck.core.errors import Place, closest, refuse
from qualcheck.core.formatting import format_quantity, in_words
from qualcheck.core.names import in_one_spelling
from qualcheck.core.stresses import (
    COMMON_STRESSES,
    CYCLE_ENDS,
    KNOWN_STRESS_UNITS,
    SWING,
    StressColumn,
    convert_stress,
    set_point_tolerance,
    stress_in,
)
from qualcheck.core.units import Quantity, Unit, time_unit_of
from qualcheck.evidence.evidence_file import EvidenceFile, StatedTest
from qualcheck.evidence.tables import Counts, Measurements, TimedRows
from qualcheck.spec.specification import Specification
from qualcheck.spec.stress_checks import stress_units
from qualcheck.spec.validation import Fault
from qualcheck.spec.yaml_loader import Document, KeyPath

_FIXED_KEYS = ("duration", "measured_at", "steps", "ramp_to", "devices", "failures", "excluded_failures")


def stated_tests(stated: EvidenceFile) -> Iterator[tuple[str, str, StatedTest]]:
    yield from (("screening", name, test) for name, test in stated.screening.items())
    yield from (("tests", name, test) for name, test in stated.tests.items())


def _mentions(test: StatedTest) -> Iterator[tuple[KeyPath, str, Quantity]]:
    holders: dict[KeyPath, Mapping[str, Quantity]] = {("conditions",): test.conditions.stresses}
    for index, step in enumerate(test.conditions.steps):
        holders["conditions", "steps", index] = step.stresses
        holders["conditions", "steps", index, "ramp_to"] = step.ramp_to.stresses if step.ramp_to else {}
    holders |= {("counts", index): cell.stresses for index, cell in enumerate(test.counts)}
    for path, stresses in holders.items():
        yield from (((*path, name), name, quantity) for name, quantity in stresses.items())


def known_stresses(named: Mapping[str, Unit | None], test: StatedTest) -> dict[str, Unit | None]:
    """The stresses that a table of this test may hold, beside those `named` by the specification."""
    units = {name: KNOWN_STRESS_UNITS.get(name) for name in COMMON_STRESSES} | dict(named)
    if SWING in named:
        units |= {name: KNOWN_STRESS_UNITS[name] for name in CYCLE_ENDS}
    for _, name, quantity in _mentions(test):
        units[name] = units.get(name) or quantity.unit
    return units


def condition_faults(spec: Specification, stated: EvidenceFile) -> Iterator[Fault]:
    named = stress_units(spec)
    units = dict(named)
    for stage, test_name, test in stated_tests(stated):
        for path, name, quantity in _mentions(test):
            unit = units[name] = units.get(name) or quantity.unit
            likely = None if name in (*named, *COMMON_STRESSES, *CYCLE_ENDS) else _likely_stress(name, named)
            if likely:
                message = f"The specification has no stress '{name}'. Did you mean '{likely}'?"
                yield Fault((stage, test_name, *path), message)
            elif not quantity.unit.is_like(unit):
                wanted = f"in '{unit}'" if unit.symbol else "a plain number"
                message = f"{name}: '{quantity}' does not fit, since {name} is {wanted} elsewhere."
                yield Fault((stage, test_name, *path), message)
        for key, parts in (("counts",), test.counts), (("conditions", "steps"), test.conditions.steps):
            if len({time_unit_of(part.duration.unit) for part in parts}) > 1:
                message = "These durations mix time and cycles. Write all in one."
                yield Fault((stage, test_name, *key), message)


def _likely_stress(name: str, named: Mapping[str, Unit | None]) -> str | None:
    choices = [*named, *COMMON_STRESSES, *_FIXED_KEYS]
    shortened = [choice for choice in choices if len(name) >= 3 and choice.startswith(name.casefold())]
    likely = closest(name, choices, cutoff=0.82) or next(
        (each for each in shortened if "_" not in each), None
    )
    # 'case_temperature' is a stress of its own, not a slip for 'temperature'.
    return None if likely in name.split("_") else likely


def with_conditions(
    table: TimedRows, test: StatedTest, stated_at: Place | None, controls: Mask | None = None
) -> dict[str, StressColumn]:
    """The stresses of a table. A stated condition is the set point of a logged one that agrees with it."""
    logged, stresses = table.stresses, dict(table.stresses)
    is_stressed = np.True_ if controls is None else ~controls
    stepped = {name for path, name, _ in _mentions(test) if path[:2] == ("conditions", "steps")}
    for name in sorted(stepped & set(logged)):
        stated = [each for path, own, each in _mentions(test) if own == name and path[0] == "conditions"]
        levels = np.array([stress_in(name, quantity, logged[name].unit) for quantity in stated])
        tolerance, values = set_point_tolerance(levels, logged[name].unit) * (1 + 1e-9), logged[name].values
        outside = (values < (levels - tolerance).min()) | (values > (levels + tolerance).max())
        if isinstance(table, Measurements):
            outside &= table.time > 0
        span = f"the steps at {stated_at} run from {stated[levels.argmin()]} to {stated[levels.argmax()]}"
        _refuse_levels(table, name, outside & is_stressed, f"{span}. Correct one.")
    for name, quantity in test.conditions.stresses.items():
        if name in logged and name in stepped:
            continue
        if column := logged.get(name):
            values = convert_stress(name, column.values, column.unit, quantity.unit)
            tolerance = set_point_tolerance(np.array([quantity.value]), quantity.unit) * (1 + 1e-9)
            but = f"{stated_at} states {quantity}. Ask the supplier which is right, and correct the other."
            _refuse_levels(table, name, (np.abs(values - quantity.value) > tolerance) & is_stressed, but)
        level = np.broadcast_to(np.float64(quantity.value), len(table.time))
        stresses[name] = StressColumn(level, quantity.unit)
    return stresses


def _refuse_levels(table: TimedRows, name: str, rows: Mask, but: str) -> None:
    if rows.any():
        row, column = int(rows.argmax()), table.stresses[name]
        level = format_quantity(column.values[row], column.unit.symbol, 4)
        hint = " If it is the temperature of the reading, head the column measured_at."
        message = f"The {in_words(name)} here is {level}, but {but}{hint * (name == 'temperature')}"
        raise refuse(table.locate(row, None), message)


def counts_of(test: StatedTest, document: Document, path: KeyPath) -> Counts | None:
    if not (cells := test.counts):
        return None

    def column(name: str, unit: Unit) -> StressColumn:
        values = [
            stress_in(name, cell.stresses[name], unit) if name in cell.stresses else np.nan for cell in cells
        ]
        return StressColumn(np.array(values), unit)

    units = {name: quantity.unit for cell in reversed(cells) for name, quantity in cell.stresses.items()}
    time_unit = time_unit_of(cells[0].duration.unit)
    counts = Counts(
        devices=np.array([cell.devices for cell in cells], np.int64),
        time=np.array([cell.duration.to(time_unit) for cell in cells]),
        time_unit=time_unit,
        failures=np.array([cell.failures + cell.excluded_failures for cell in cells], np.int64),
        excluded=np.array([cell.excluded_failures for cell in cells], np.int64),
        stresses={name: column(name, unit) for name, unit in units.items()},
        labels={
            "lot": in_one_spelling(pl.Series([cell.lot or None for cell in cells], dtype=pl.String)),
            "group": pl.Series([cell.group or None for cell in cells], dtype=pl.String),
        },
        equal_lots=np.array([getattr(cell.devices, "lots", 1) for cell in cells], np.int64),
        locate=lambda row, _: document.place((*path, "counts", int(row))),
    )
    return replace(counts, stresses=with_conditions(counts, test, document.place((*path, "conditions"))))
