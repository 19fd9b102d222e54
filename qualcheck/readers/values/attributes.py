"""How a device was treated: its stresses, its lot and group, and whether it is a control."""

import re

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.formatting import listing
from qualcheck.core.stresses import StressColumn, is_difference
from qualcheck.core.units import CELSIUS, KELVIN, NUMBER, ZERO_CELSIUS_K, Unit, convert
from qualcheck.readers import words
from qualcheck.readers.categories import Coded
from qualcheck.readers.headings import is_unit, unit_like
from qualcheck.readers.layout.columns import Column, column_named
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import Faults, quoted
from qualcheck.readers.roles import Role
from qualcheck.readers.values.figures import Conversion, Figures, observations, read_figures
from qualcheck.readers.words import key


def _plain_figures(table: Table, column: Column) -> Figures:
    figures = read_figures(table, column)
    if figures.marks is not None:
        table.refuse_where(figures.marks != 0, column, "is not a plain number, which a condition must be.")
    return figures


def stress_column(table: Table, column: Column, figures: Figures) -> StressColumn:
    """In the unit that it is written in, where that is one; else in the specification's."""
    name, written = column.meaning.name, column.meaning.unit
    known = table.context.vocabulary.stresses[name]
    texts = [written, *figures.unit_texts]
    expected = (known,) if known else ()
    own = next((unit_like(text, *expected) for text in texts if text and is_unit(text, *expected)), None)
    stated = table.context.conditions.get(name)
    unit = own or (stated.unit if stated else known) or NUMBER
    if unit.offset and not is_difference(name):
        unit = CELSIUS
    is_span = unit.measures_same(KELVIN) and is_difference(name)
    values = Conversion(table, column, name.replace("_", " "), written, unit, is_span)(figures).values
    if unit.measures_same(KELVIN) and not is_span and len(values) == len(table):
        _refuse_below_absolute_zero(table, column, values, unit)
    return StressColumn(values, unit)


def _refuse_below_absolute_zero(table: Table, column: Column, values: Floats, unit: Unit) -> None:
    coldest = convert(-ZERO_CELSIUS_K, CELSIUS, unit)
    table.refuse_where(values <= coldest, column, "is not above absolute zero. Check its unit.")


def stresses_of(table: Table, faults: Faults) -> dict[str, StressColumn]:
    stresses = {}
    for column in table.layout.all(Role.STRESS):
        with faults.collected():
            stresses[column.meaning.name] = stress_column(table, column, _plain_figures(table, column))
    return stresses


def measured_at_of(table: Table) -> Floats | None:
    return measured_at_in(table, column) if (column := table.layout.one(Role.MEASURED_AT)) else None


def measured_at_in(table: Table, column: Column) -> Floats:
    figures = _plain_figures(table, column)
    values = Conversion(table, column, "measured_at", column.meaning.unit, CELSIUS)(figures).values
    _refuse_below_absolute_zero(table, column, values, CELSIUS)
    return values


def labels_of(table: Table, *roles: Role) -> dict[str, pl.Series]:
    return {role.value: observations(table, column) for role in roles if (column := table.layout.one(role))}


def names_of(table: Table) -> Coded | None:
    """Each row's device, with its channel or wafer where that is part of the name: AR1/3."""
    if (device := table.layout.one(Role.DEVICE)) is None:
        return None
    if not (parts := table.layout.all(Role.NAME_PART)):
        return table.coded(device)
    wholes = [each for each in parts if re.fullmatch(words.WHOLES_OF_A_DEVICE, each.meaning.name)]
    ordered = [*wholes, device, *(each for each in parts if each not in wholes)]
    if table.source.device:
        headings = table.layout.headings
        ordered = [table.layout.columns[column_named(name, headings)[0]] for name in table.source.device]
    texts = [pl.lit(table.coded(each).texts()) for each in ordered]
    joined = pl.concat_str(texts, separator="/", ignore_nulls=True)
    return Coded.of(pl.select(joined).to_series().set(pl.Series(table.is_blank(device)), None))


def controls_of(table: Table) -> Mask:
    """The rows that a column `control` or `role`, their group, a remark or their name marks as controls."""
    controls = np.zeros(len(table), bool)
    for column in table.layout.all(Role.DEVICE, Role.UNKNOWN, Role.IGNORE, Role.LOT, Role.STATUS):
        controls |= _called_controls(table, column)
    for column in table.layout.all(Role.CONTROL, Role.GROUP):
        coded = table.coded(column)
        keys = [key(name or "") for name in coded.names]
        marks = ("control", "controls") if column.role == Role.GROUP else words.CONTROLS
        if column.role == Role.CONTROL and column.meaning.name != "role":
            marks += words.YES
            unknown = coded.rows_where([each not in ("", "sample", *marks, *words.NO) for each in keys])
            table.refuse_where(unknown, column, "does not say whether this is a control. Write yes or no.")
        controls |= coded.rows_where([each in marks for each in keys])
    return controls


def _called_controls(table: Table, column: Column) -> Mask:
    """Unless most rows are so called, when the word is just part of a name."""
    coded = table.coded(column) if column.role == Role.DEVICE else table.worded(column)
    if coded is None or column.index < 0:
        return np.zeros(len(table), bool)
    pattern = words.CONTROL_NAME if column.role == Role.DEVICE else words.CONTROL_REMARK
    names = coded.names.str.contains(pattern) & ~coded.names.is_in(list(table.source.devices))
    if column.role != Role.DEVICE and key(column.heading) in words.HEADINGS["control"]:
        names |= coded.names.str.to_lowercase().is_in(list(words.YES))
    rows = coded.rows_where(names)
    if not rows.any() or 2 * rows.sum() > len(rows):
        return np.zeros(len(table), bool)
    called = listing([quoted(name) for name in coded.names.filter(names).head(20)], most=4)
    table.assume(f"{called} under {column} is taken to mark an unstressed control.")
    return rows
