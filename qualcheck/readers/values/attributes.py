"""How a device was treated: its stresses, its lot and group, and whether it is a control."""

import numpy as np
import polars as pl

from qualcheck.arrays import Floats, Mask
from qualcheck.readers import words
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.headings import is_unit, unit_like
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import Faults
from qualcheck.readers.values.figures import Conversion, Figures, observations, read_figures, refuse_where
from qualcheck.readers.words import key
from qualcheck.stresses import StressColumn, is_difference
from qualcheck.units import CELSIUS, KELVIN, NUMBER, ZERO_CELSIUS_K, Unit, convert


def _plain_figures(table: Table, column: Column) -> Figures:
    figures = read_figures(table, column)
    if figures.marks is not None:
        refuse_where(figures.marks != 0, table, column, "is not a plain number, which a condition must be.")
    return figures


def stress_column(table: Table, column: Column, figures: Figures) -> StressColumn:
    """In the unit that it is written in, where that is one; else in the specification's."""
    name, written = column.meaning.name, column.meaning.unit
    known = table.context.vocabulary.stresses[name]
    texts = [written, *(figures.units.names.drop_nulls() if figures.units else ())]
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
    refuse_where(values <= coldest, table, column, "is not above absolute zero. Check its unit.")


def stresses_of(table: Table, faults: Faults) -> dict[str, StressColumn]:
    stresses = {}
    for column in table.layout.all("stress"):
        with faults.collected():
            stresses[column.meaning.name] = stress_column(table, column, _plain_figures(table, column))
    return stresses


def measured_at_of(table: Table) -> Floats | None:
    if (column := table.layout.one("measured_at")) is None:
        return None
    values = Conversion(table, column, "measured_at", column.meaning.unit, CELSIUS)(
        _plain_figures(table, column)
    ).values
    _refuse_below_absolute_zero(table, column, values, CELSIUS)
    return values


def labels_of(table: Table, *roles: str) -> dict[str, pl.Series]:
    return {role: observations(table, column) for role in roles if (column := table.layout.one(role))}


def controls_of(table: Table) -> Mask:
    """The rows that a column `control` or `role`, or the name of their group, marks as controls."""
    controls = np.zeros(len(table), bool)
    for column in table.layout.all("control", "group"):
        coded = table.coded(column)
        keys = [key(name or "") for name in coded.names]
        is_flag = column.role == "control" and column.meaning.name != "role"
        if is_flag:
            unknown = [each not in ("", "sample", *words.CONTROLS, *words.YES, *words.NO) for each in keys]
            refuse_where(
                coded.rows_where(unknown),
                table,
                column,
                "does not say whether this is a control. Write yes or no.",
            )
        marks = (
            ("control", "controls")
            if column.role == "group"
            else (*words.CONTROLS, *(words.YES if is_flag else ()))
        )
        controls |= coded.rows_where([each in marks for each in keys])
    return controls
