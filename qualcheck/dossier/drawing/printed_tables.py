"""A table's cells as text, cut and divided so that it fits the page; and all its rows as a CSV file."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

import numpy as np
import polars as pl

from qualcheck.core.exhibits import Column, Table
from qualcheck.core.formatting import format_number
from qualcheck.core.record import Verdict
from qualcheck.dossier.drawing.fonts import text_width
from qualcheck.dossier.wording import with_decimals

# Widths are in multiples of the table's font size, as style.css sets it for .data and for .dense.
_PAGE_WIDTH = 65.0
_DENSE_PAGE_WIDTH = 73.0
_PADDING = 1.5
_DENSE_PADDING = 0.9
_GUTTER = 2.0
_LONGEST_WORD = 14.0
_BADGE_WIDTH = 2.6  # beside its word
_LEAST_SHARE_OF_PAGE = 0.55
_MOST_PANELS = 3
_LEAST_ROWS_OF_A_PANEL = 4
_MOST_ROWS_OF_A_PANEL = 15
_DECIMAL = re.compile(r"−?\d+(?:\.(\d+))?")

_DIGITS = 7
# A spreadsheet runs text that begins like a formula, unless an apostrophe stands before it.
_FORMULA = r"^(\s*[=+\-@]|[\t\r])"


class Flagged(str):
    """A cell that is out of its limit."""

    __slots__ = ()


@dataclass(frozen=True)
class PrintedColumn:
    """`least` and `ideal` are the widths of its text with and without wrapping, `snug` wraps the heading."""

    heading: str
    unit: str
    cells: Sequence[str | Verdict]
    is_numeric: bool
    least: float
    snug: float
    ideal: float


_BETWEEN_PANELS = PrintedColumn("", "", (), False, *[_GUTTER - _PADDING] * 3)


@dataclass(frozen=True)
class Part:
    """Columns that fit side by side. `width` is a percentage of the page, and `shares` of that width."""

    columns: Sequence[PrintedColumn]
    width: float
    shares: Sequence[float]
    is_dense: bool = False

    @property
    def is_folded(self) -> bool:
        """Whether it runs on in panels, which a page break would put out of order."""
        return any(column is _BETWEEN_PANELS for column in self.columns)

    @property
    def rows(self) -> list[tuple[str | Verdict, ...]]:
        return list(zip_longest(*(column.cells for column in self.columns), fillvalue=""))


def heading_of(column: Column) -> str:
    """For a file that programs read, so with plain spaces."""
    heading = column.heading.replace("\u00a0", " ")
    return f"{heading} ({column.unit})" if column.unit else heading


def row_count(table: Table) -> int:
    return max((len(column.values) for column in table.columns), default=0)


def values_of(column: Column, rows: slice) -> list[Any]:
    """Some values as Python's own types, with None for a missing one."""
    head = column.values[rows]
    values = head.tolist() if isinstance(head, np.ndarray) else head
    values = [value.item() if isinstance(value, np.generic) else value for value in values]
    return [None if isinstance(value, float) and math.isnan(value) else value for value in values]


def parts_of(table: Table, rows: int) -> list[Part]:
    """The first `rows`. A narrow table runs on in panels side by side, and a wide one is set smaller.

    One that is still too wide is divided, and each part repeats the first column.
    """
    first, *others = columns = [_printed(column, rows) for column in table.columns]
    if sum(column.least + _PADDING for column in columns) <= _PAGE_WIDTH:
        return [_fitted(_in_panels(columns, rows))]
    for count in range(1, len(others)):
        size = math.ceil(len(others) / count)
        parts = [[first, *others[start : start + size]] for start in range(0, len(others), size)]
        if all(sum(each.least + _DENSE_PADDING for each in part) <= _DENSE_PAGE_WIDTH for part in parts):
            return [_fitted(part, is_dense=True) for part in parts]
    return [_fitted([first, column]) for column in others]


def _in_panels(columns: list[PrintedColumn], rows: int) -> list[PrintedColumn]:
    width = sum(column.snug + _PADDING for column in columns)
    room = int((_PAGE_WIDTH + _GUTTER) / (width + _GUTTER))
    panels = min(room, _MOST_PANELS, rows // _LEAST_ROWS_OF_A_PANEL)
    if panels < 2 or rows > panels * _MOST_ROWS_OF_A_PANEL:
        return columns
    size = math.ceil(rows / panels)
    folded = []
    for start in range(0, rows, size):
        panel = [replace(each, cells=each.cells[start : start + size], least=each.snug) for each in columns]
        folded += [_BETWEEN_PANELS, *panel]
    return folded[1:]


def _fitted(columns: list[PrintedColumn], *, is_dense: bool = False) -> Part:
    page, padding = (_DENSE_PAGE_WIDTH, _DENSE_PADDING) if is_dense else (_PAGE_WIDTH, _PADDING)
    widths = np.array([column.least + padding for column in columns])
    wanted = np.array([column.ideal - column.least for column in columns])
    # Short columns are spared from wrapping first, and long ones share what is left.
    spare = max(page - widths.sum(), 0)
    for done, index in enumerate(np.argsort(wanted, kind="stable")):
        given = min(wanted[index], spare / (len(columns) - done))
        widths[index] += given
        spare -= given
    total = page * (_LEAST_SHARE_OF_PAGE if widths.sum() < 0.42 * page else 1)
    grows = np.array([bool(column.cells) for column in columns])
    widths[grows] += max(total - widths.sum(), 0) / max(grows.sum(), 1)
    shares = (np.floor(1e4 * widths / widths.sum()) / 100).tolist()
    return Part(columns, round(100 * total / page), shares, is_dense)


def _printed(column: Column, rows: int) -> PrintedColumn:
    values = values_of(column, slice(rows))
    is_numeric = any(map(_is_number, values)) or all(value is None for value in values)
    if column.decimals is None:
        cells = _aligned([_cell(value, column.digits) for value in values], values, column.digits)
    else:
        cells = [_fixed_point(value, column.decimals) for value in values]
    for index in np.flatnonzero(column.flagged[:rows]):
        cells[index] = Flagged(cells[index])
    words = [word for cell in cells for word in ([cell] if is_numeric else cell.split())]
    heading = [text_width(word, bold=True) for word in column.heading.split()]
    badges = [text_width(cell, bold=True) + _BADGE_WIDTH for cell in cells if isinstance(cell, Verdict)]
    flagged = [text_width(cell, bold=True) for cell in cells if isinstance(cell, Flagged)]
    fixed = [text_width(column.unit), *badges, *flagged, *heading]
    snug = max(0, *fixed, *map(text_width, cells))
    ideal = max(snug, text_width(column.heading, bold=True))
    # Prose needs some width, or it runs down the page a word at a time.
    least = min(max(*fixed, *map(text_width, words), ideal / 4), _LONGEST_WORD)
    return PrintedColumn(column.heading, column.unit, cells, is_numeric, least, max(snug, least), ideal)


def _fixed_point(value: Any, decimals: int) -> str | Verdict:
    if not isinstance(value, float) or not math.isfinite(value):
        return _cell(value, 3)
    return f"{value:z.{decimals}f}".replace("-", "−")


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _cell(value: Any, digits: int) -> str | Verdict:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return format_number(value, 12) if abs(value) < 1e6 else f"{value:,}".replace(",", "\u202f")
    if value is None or isinstance(value, float):
        return format_number(value, digits)
    return value if isinstance(value, Verdict) else str(value)


def _aligned(cells: list[str | Verdict], values: list[Any], digits: int) -> list[str | Verdict]:
    """Figures with their significant zeros back, so that 1.50 stands under 1.47."""
    decimals = {
        index: len(match[1] or "")
        for index, (cell, value) in enumerate(zip(cells, values, strict=True))
        if isinstance(value, float) and value and (match := _DECIMAL.fullmatch(cell))
    }
    most = max(decimals.values(), default=0)
    for index in decimals:
        rounded = f"{values[index]:.{digits - 1}e}"
        wanted = min(most, digits - 1 - int(rounded.partition("e")[2]))
        cells[index] = with_decimals(cells[index], wanted)
    return cells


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
