"""A whole table as a CSV file, for the rows that a dossier does not print."""

from typing import Any

import numpy as np
import polars as pl

from qualcheck.core.exhibits import Table
from qualcheck.dossier.drawing.printed_tables import heading_of

_DIGITS = 7
# A spreadsheet runs text that begins like a formula, unless an apostrophe stands before it.
_FORMULA = r"^(\s*[=+\-@]|[\t\r])"


def table_csv(table: Table) -> bytes:
    """UTF-8 with the mark that Excel needs to read it."""
    names = [str(index) for index in range(len(table.columns))]
    headings = [[heading_of(column)] for column in table.columns]
    rows = [column.values for column in table.columns]
    frames = [pl.DataFrame(dict(zip(names, map(_series, part), strict=True))) for part in (headings, rows)]
    return "".join(frame.write_csv(include_header=False) for frame in frames).encode("utf-8-sig")


def _series(values: Any) -> pl.Series:
    array = np.asarray(values)
    if array.dtype.kind in "iub":
        return pl.Series(array)
    if array.dtype.kind == "O" and all(each is None or isinstance(each, int | float) for each in values):
        array = np.array(values, dtype=float)
    if array.dtype.kind == "f":
        return pl.Series(array).fill_nan(None).round_sig_figs(_DIGITS)
    texts = [None if each is None else str(each) for each in array.tolist()]
    return pl.Series(texts, dtype=pl.String).str.replace(_FORMULA, "'$1")
