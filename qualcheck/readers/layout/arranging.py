"""From a sheet with its headings found to a table of data rows whose columns have their roles."""

import re

from qualcheck.core.errors import refuse
from qualcheck.readers.formats.grid import Row, column_letters
from qualcheck.readers.headings import is_summary
from qualcheck.readers.layout import surroundings
from qualcheck.readers.layout.blocks import with_block_columns, without_block_titles
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.count_columns import with_counts_settled, without_bare_total
from qualcheck.readers.layout.description import describe
from qualcheck.readers.layout.device_columns import with_identity_settled
from qualcheck.readers.layout.header_detection import is_number
from qualcheck.readers.layout.maintenance_tables import with_maintenance_settled
from qualcheck.readers.layout.row_selection import (
    Dropped,
    rows_of_own_test,
    selected_rows,
    without_skipped_rows,
)
from qualcheck.readers.layout.rows import data_rows, leave_out, shown, with_blocks_filled
from qualcheck.readers.layout.table import Table
from qualcheck.readers.roles import Role
from qualcheck.readers.words import key


def laid_out(table: Table, dropped: Dropped) -> Table:
    """`dropped` is told of the rows that the evidence file leaves out."""
    _leave_out_titles(table)
    table = surroundings.with_test_column_settled(without_skipped_rows(table, dropped))
    table = surroundings.with_unit_column_settled(table)
    table, blocks = without_block_titles(table)
    table = surroundings.with_meaning_from_names(table, [each.meaning.role for each in blocks])
    table = with_block_columns(with_blocks_filled(without_bare_total(data_rows(table))), blocks)
    table = rows_of_own_test(selected_rows(table, dropped), dropped)
    table = surroundings.with_units_from_around(with_identity_settled(table))
    if table.context.kind == "lifetimes":
        table = with_counts_settled(table)
    for loser, winner in table.layout.rivals:
        _refuse_twin(table, loser, winner)
    table = with_maintenance_settled(table)
    describe(table)
    return surroundings.with_times_from_parameters(table)


def looks_like_data(row: Row, table: Table) -> bool:
    figures = [row.cell(each.index) for each in table.layout.in_file(Role.READING, Role.VALUE, Role.TIME)]
    names = [row.cell(each.index) for each in table.layout.in_file(Role.DEVICE, Role.STATUS)]
    is_filled = all(map(is_number, figures)) and all(names)
    is_named = re.search(r"\d", row.label) and not row.label.startswith("# ") and not is_summary(row.label)
    return bool(figures and is_filled and is_named)


def _leave_out_titles(table: Table) -> None:
    for row in table.titles:
        if not looks_like_data(row, table):
            leave_out(table, row, "above the table")
        elif table.source.header_row or table.source.skips(row.line):
            table.notes.skip(table.origin.place(row.line), f"above the table: {shown(row)}")
        else:
            line = table.layout.header[0].line
            raise refuse(
                table.origin.place(row.line),
                f"This row looks like data, but stands above the headings in row {line}. Move it down, or "
                f"write 'header_row: {line}' to leave it out.",
            )


def _refuse_twin(table: Table, loser: Column, winner: Column) -> None:
    is_twin = key(loser.heading) == key(winner.heading) and min(loser.index, winner.index) >= 0
    if is_twin and winner.meaning.rank >= 0 and not table.text(loser).equals(table.text(winner)):
        first, second = (column_letters(each.index) for each in (winner, loser))
        raise table.refuse_heading(
            loser,
            f"Columns {first} and {second} are both headed {loser}, and differ. If tables stand side by "
            "side, name the file once for each in the evidence file, and write 'ignore' under 'columns' for "
            "the other's letters.",
        )
