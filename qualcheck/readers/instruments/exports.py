"""Which instrument wrote a text file or a sheet, if any did."""

import re
from collections.abc import Collection
from copy import copy

from qualcheck.readers.context import Context
from qualcheck.readers.formats.delimited import TextGrid
from qualcheck.readers.formats.grid import Grid, Row
from qualcheck.readers.instruments.b1500 import b1500_grid, is_b1500
from qualcheck.readers.instruments.clarius import clarius_grid, is_clarius
from qualcheck.readers.instruments.datalogs import with_one_row_of_headings
from qualcheck.readers.instruments.keithley import buffer_headings, keithley_grid
from qualcheck.readers.settings import TableSource


def as_plain_table(grid: Grid, given: Collection[str], source: TableSource, context: Context) -> Grid:
    """`given` are the headings of the columns that the evidence file or the file's name supplies."""
    if grid.log or source.header_row == 0:
        return grid
    grid = _with_row_names_headed(grid)
    if context.kind == "lifetimes":
        return grid
    if is_clarius(grid):
        return clarius_grid(grid, given, source, context)
    if is_b1500(grid):
        return b1500_grid(grid, given, source, context)
    if header := buffer_headings(grid):
        return keithley_grid(grid, header, given, source, context)
    return with_one_row_of_headings(grid, source, context)


def _with_row_names_headed(grid: Grid) -> Grid:
    """R's write.table quotes its headings, and gives the names of its rows none."""
    if (
        not isinstance(grid, TextGrid)
        or grid.separator == ","
        or not re.match(rb'".*\n"[0-9]+"\s', grid.text)
    ):
        return grid
    header, *rows = grid.head
    is_short = all(len(row.cells) == len(header.cells) + 1 and row.cells[-1] for row in rows)
    if not is_short:
        return grid
    headed = copy(grid)
    headed.head = [Row(header.line, ["", *header.cells]), *rows]
    return headed
