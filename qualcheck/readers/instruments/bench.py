"""What the exports of bench instruments share: each holds many readings, mostly of one device."""

import posixpath
from collections.abc import Collection

import numpy as np
import polars as pl

from qualcheck.core.arrays import Indices
from qualcheck.core.errors import refuse
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import BLANKS, ColumnGrid, Grid, InstrumentLog, as_text
from qualcheck.readers.patterns import is_pattern
from qualcheck.readers.roles import Role
from qualcheck.readers.settings import TableSource
from qualcheck.readers.words import key


def cells_below(grid: Grid, after: int) -> tuple[list[pl.Series], Indices]:
    """As trimmed text, with the line of each row that holds anything."""
    body = grid.body(after, max(len(row.cells) for row in grid.head), (), None)
    columns = [as_text(each).str.strip_chars(BLANKS).replace("", None) for each in body.columns]
    is_filled = np.any([each.is_not_null().to_numpy() for each in columns], axis=0)
    return [each.filter(is_filled) for each in columns], np.asarray(body.lines)[is_filled]


def is_named(heading: str, source: TableSource) -> bool:
    """Whether a setting speaks of the column."""
    return key(heading) in map(key, (*source.columns, *source.only, *source.device))


def has_role(role: Role, headings: Collection[str], source: TableSource, context: Context) -> bool:
    return role in map(context.vocabulary.role, (*headings, *source.columns.values()))


def bench_grid(
    grid: Grid,
    columns: list[pl.Series],
    lines: Indices,
    log: InstrumentLog,
    given: Collection[str],
    source: TableSource,
    context: Context,
) -> Grid:
    """A file that names no device is of one, which goes by the file's name."""
    headings = [*given, *(each.name for each in columns)]
    if not source.device and not has_role(Role.DEVICE, headings, source, context):
        if len(context.sources) > 1 or any(map(is_pattern, (source.file, *source.sheet))) or source.sheet[1:]:
            raise refuse(
                grid.origin.place(),
                "Nothing names the device, and two files or sheets may be of one. Take it from their "
                "names, like 'file: \"{device}.csv\"', or write 'given: {device: A1}'.",
            )
        name = posixpath.splitext(posixpath.basename(grid.origin.file))[0]
        columns = [*columns, pl.repeat(name, len(lines), eager=True).alias("DUT")]
        log.assumptions.append("nothing names the device, so all rows are of one, named like the file.")
    log.holds_series = True
    table = ColumnGrid(grid.origin, columns, lines, int(lines[0]) - 1)
    table.facts, table.separator, table.comments, table.log = (
        [*grid.facts],
        grid.separator,
        grid.comments,
        log,
    )
    return table
