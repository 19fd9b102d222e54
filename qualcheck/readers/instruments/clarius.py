"""A sheet of Keithley's 4200 parameter analyser, whose headings are a terminal with I or V, in base units."""

import re
from collections.abc import Collection

import numpy as np
import polars as pl

from qualcheck.core.errors import refuse
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import Doubt, Grid, InstrumentLog
from qualcheck.readers.instruments.bench import bench_grid, cells_below
from qualcheck.readers.settings import TableSource

_HEADING = re.compile(
    r"(?:Drain|Gate|Source|Bulk|Body|Sub\w*|Collector|Base|Emitter|Anode|Cathode|[AB])([IV])"
)
_FLAT, _FEWEST_FLAT = 0.002, 2


def is_clarius(grid: Grid) -> bool:
    kinds = {found[1] for row in grid.head[:1] for cell in row.cells if (found := _HEADING.fullmatch(cell))}
    return kinds == {"I", "V"}


def clarius_grid(grid: Grid, given: Collection[str], source: TableSource, context: Context) -> Grid:
    header, log, columns = grid.head[0], InstrumentLog(), []
    cells, lines = cells_below(grid, header.line)
    if not len(lines):
        raise refuse(grid.origin.place(header.line), "This sheet holds no reading.")
    for at, column in enumerate(cells):
        name = header.cell(at)
        if found := _HEADING.fullmatch(name):
            column = column.fill_null("NaN")
            if (
                found[1] == "I"
                and name in (*context.vocabulary.spellings, *source.columns)
                and _levels_off(column)
            ):
                message = f"{name} levels off, as it does at the compliance of its source."
                log.doubts.append(Doubt(message, "Ask the supplier for the compliance.", lines))
            name += " (A)" if found[1] == "I" else " (V)"
        columns.append(column.alias(name))
    table = bench_grid(grid, columns, lines, log, given, source, context)
    table.facts.append(("Instrument", "Keithley 4200, in amperes and volts"))
    return table


def _levels_off(column: pl.Series) -> bool:
    """The compliance stands on another sheet, so the sweep's shape must show it."""
    sizes = np.abs(column.cast(pl.Float64, strict=False).fill_nan(None).drop_nulls().to_numpy())
    top = sizes.max(initial=0)
    return bool((sizes >= (1 - _FLAT) * top).sum() >= _FEWEST_FLAT and sizes.min() < top / 2)
