"""A value from a file's name, or one that is `given`, must not silently overrule a column that differs."""

import numpy as np

from qualcheck.core.arrays import Mask
from qualcheck.core.names import is_within
from qualcheck.core.stresses import OVEN_TOLERANCE_K, convert_stress, set_point_tolerance
from qualcheck.readers import words
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import quoted
from qualcheck.readers.roles import Role
from qualcheck.readers.values import dates
from qualcheck.readers.values.attributes import measured_at_in, stress_column
from qualcheck.readers.values.figures import read_figures
from qualcheck.readers.values.times import elapsed, tolerance


def refuse_contradictions(table: Table) -> None:
    for column, given in table.layout.rivals:
        if given.index < 0 <= column.index:
            table.refuse_where(
                _differs(table, column, given),
                column,
                f"differs from {quoted(given.given)}, which the name or the evidence file gives as {given}. "
                "Ask the supplier which is right, and correct the other.",
            )


def _differs(table: Table, column: Column, given: Column) -> Mask:
    if column.role == Role.STRESS:
        logged, stated = (stress_column(table, each, read_figures(table, each)) for each in (column, given))
        values = convert_stress(column.meaning.name, logged.values, logged.unit, stated.unit)
        return np.asarray(np.abs(values - stated.values) > set_point_tolerance(stated.values, stated.unit))
    if column.role == Role.TIME and not (
        dates.holds_dates(table, column) or dates.holds_times_of_day(table, column)
    ):
        own, named = elapsed(table, column), elapsed(table, given)
        if np.isfinite(named.values[0]):
            return np.abs(own.values - named.values) > tolerance(named.values, named.unit)
    if column.role == Role.MEASURED_AT:
        logged_c, stated_c = (measured_at_in(table, each) for each in (column, given))
        return np.asarray(np.abs(logged_c - stated_c) > OVEN_TOLERANCE_K)
    if column.role == Role.LOT and table.log:
        lots, own_lot = table.coded(column), given.given
        return lots.rows_where(
            [bool(each) and not (is_within(each, own_lot) or is_within(own_lot, each)) for each in lots.names]
        )
    if column.role == Role.DEVICE and column.meaning.name not in words.ROW_NUMBERS:
        # 'SN{device}.csv' gives 007 where the column may say SN007.
        coded = table.coded(column)
        names = coded.names.str.to_lowercase()
        return coded.rows_where(
            ~names.str.contains(given.given.lower(), literal=True) | (names.count() > 1) & names.is_not_null()
        )
    return np.zeros(len(table), bool)
