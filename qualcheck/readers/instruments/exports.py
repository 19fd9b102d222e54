"""Which instrument wrote a text file or a sheet, if any did."""

from collections.abc import Collection

from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import Grid
from qualcheck.readers.instruments.b1500 import b1500_grid, is_b1500
from qualcheck.readers.instruments.datalogs import with_one_row_of_headings
from qualcheck.readers.instruments.keithley import buffer_headings, keithley_grid
from qualcheck.readers.settings import TableSource


def as_plain_table(grid: Grid, given: Collection[str], source: TableSource, context: Context) -> Grid:
    """`given` are the headings of the columns that the evidence file or the file's name supplies."""
    if grid.log or context.kind == "lifetimes" or source.header_row == 0:
        return grid
    if is_b1500(grid):
        return b1500_grid(grid, given, source, context)
    if header := buffer_headings(grid):
        return keithley_grid(grid, header, given, source, context)
    return with_one_row_of_headings(grid, source, context)
