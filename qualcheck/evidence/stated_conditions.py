"""The stresses and counts of the evidence file, and how they meet the specification and the tables."""

from collections.abc import Iterator, Mapping

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.errors import Place, closest, refuse
from qualcheck.core.formatting import format_quantity, in_words
from qualcheck.core.names import in_one_spelling
from qualcheck.core.stresses import (
    COMMON_STRESSES,
    KNOWN_STRESS_UNITS,
    StressColumn,
    convert_stress,
    set_point_tolerance,
    stress_in,
)
from qualcheck.core.units import Quantity, Unit, time_unit_of
from qualcheck.evidence.evidence_file import EvidenceFile, StatedTest
from qualcheck.evidence.tables import Counts, Locator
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
    for _, name, quantity in _mentions(test):
        units[name] = units.get(name) or quantity.unit
    return units


def condition_faults(spec: Specification, stated: EvidenceFile) -> Iterator[Fault]:
    named = stress_units(spec)
    units = dict(named)
    for stage, test_name, test in stated_tests(stated):
        for path, name, quantity in _mentions(test):
            unit = units[name] = units.get(name) or quantity.unit
            likely = None if name in named or name in COMMON_STRESSES else _likely_stress(name, named)
            if likely:
                message = f"The specification has no stress '{name}'. Did you mean '{likely}'?"
                yield Fault((stage, test_name, *path), message)
            elif not quantity.unit.is_like(unit):
                wanted = f"in '{unit}'" if unit.symbol else "a plain number"
                message = f"{name}: '{quantity}' does not fit, since {name} is {wanted} elsewhere."
                yield Fault((stage, test_name, *path), message)
        for key, parts in (("counts",), test.counts), (("conditions", "steps"), test.conditions.steps):
            if len({time_unit_of(part.duration.unit) for part in parts}) > 1:
                yield Fault(
                    (stage, test_name, *key), "These durations mix time and cycles. Write all in one."
                )


def _likely_stress(name: str, named: Mapping[str, Unit | None]) -> str | None:
    choices = [*named, *COMMON_STRESSES, *_FIXED_KEYS]
    shortened = [choice for choice in choices if len(name) >= 3 and choice.startswith(name.casefold())]
    likely = closest(name, choices, cutoff=0.82) or next(
        (each for each in shortened if "_" not in each), None
    )
    # 'case_temperature' is a stress of its own, not a slip for 'temperature'.
    return None if likely in name.split("_") else likely


def with_conditions(
    logged: Mapping[str, StressColumn],
    test: StatedTest,
    rows: int,
    locate: Locator,
    stated_at: Place | None,
    controls: Mask | None = None,
    times: Floats | None = None,
) -> dict[str, StressColumn]:
    """The stresses of a table. A stated condition is the set point of a logged one that agrees with it."""
    stresses = dict(logged)
    stepped = {name for path, name, _ in _mentions(test) if path[:2] == ("conditions", "steps")}
    for name in sorted(stepped & set(logged)):
        under_steps = np.ones(rows, bool) if times is None else times > 0
        under_steps = under_steps if controls is None else under_steps & ~controls
        _refuse_outside_steps(name, logged[name], test, under_steps, locate, stated_at)
    for name, quantity in test.conditions.stresses.items():
        if name in logged and name in stepped:
            continue
        if column := logged.get(name):
            values = convert_stress(name, column.values, column.unit, quantity.unit)
            tolerance = set_point_tolerance(np.array([quantity.value]), quantity.unit) * (1 + 1e-9)
            apart = np.abs(values - quantity.value) > tolerance
            if (apart := apart if controls is None else apart & ~controls).any():
                row = int(apart.argmax())
                raise refuse(
                    locate(row, None),
                    f"The {in_words(name)} here is "
                    f"{format_quantity(column.values[row], column.unit.symbol, 4)}, but {stated_at} states "
                    f"{quantity}. Ask the supplier which is right, and correct the other."
                    + (
                        " If it is the temperature of the reading, head the column measured_at."
                        * (name == "temperature")
                    ),
                )
        stresses[name] = StressColumn(np.broadcast_to(np.float64(quantity.value), rows), quantity.unit)
    return stresses


def _refuse_outside_steps(
    name: str, column: StressColumn, test: StatedTest, rows: Mask, locate: Locator, stated_at: Place | None
) -> None:
    stated = [
        quantity for path, each, quantity in _mentions(test) if each == name and path[0] == "conditions"
    ]
    levels = np.array([stress_in(name, quantity, column.unit) for quantity in stated])
    tolerance = set_point_tolerance(levels, column.unit) * (1 + 1e-9)
    outside = rows & (
        (column.values < (levels - tolerance).min()) | (column.values > (levels + tolerance).max())
    )
    if outside.any():
        row = int(outside.argmax())
        raise refuse(
            locate(row, None),
            f"The {in_words(name)} here is {format_quantity(column.values[row], column.unit.symbol, 4)}, but "
            f"the steps at {stated_at} run from {stated[levels.argmin()]} to {stated[levels.argmax()]}. "
            "Correct one."
            + " If it is the temperature of the reading, head the column measured_at."
            * (name == "temperature"),
        )


def counts_of(test: StatedTest, document: Document, path: KeyPath) -> Counts | None:
    if not (cells := test.counts):
        return None

    def locate(row: int, _: str | None) -> Place:
        return document.place((*path, "counts", int(row)))

    def column(name: str, unit: Unit) -> StressColumn:
        values = [
            stress_in(name, cell.stresses[name], unit) if name in cell.stresses else np.nan for cell in cells
        ]
        return StressColumn(np.array(values), unit)

    units = {name: quantity.unit for cell in reversed(cells) for name, quantity in cell.stresses.items()}
    logged = {name: column(name, unit) for name, unit in units.items()}
    time_unit = time_unit_of(cells[0].duration.unit)
    return Counts(
        devices=np.array([cell.devices for cell in cells], np.int64),
        time=np.array([cell.duration.to(time_unit) for cell in cells]),
        time_unit=time_unit,
        failures=np.array([cell.failures + cell.excluded_failures for cell in cells], np.int64),
        excluded=np.array([cell.excluded_failures for cell in cells], np.int64),
        stresses=with_conditions(logged, test, len(cells), locate, document.place((*path, "conditions"))),
        labels={
            "lot": in_one_spelling(pl.Series([cell.lot or None for cell in cells], dtype=pl.String)),
            "group": pl.Series([cell.group or None for cell in cells], dtype=pl.String),
        },
        equal_lots=np.array([getattr(cell.devices, "lots", 1) for cell in cells], np.int64),
        locate=locate,
    )
