"""A table's cells as text, cut and divided so that it fits the page."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from qualcheck.dossier.fonts import text_width
from qualcheck.dossier.wording import with_decimals
from qualcheck.exhibits import Column, Table
from qualcheck.formatting import format_number
from qualcheck.result import Verdict

# Widths are in multiples of the table's font size, as style.css sets it.
_PAGE_WIDTH = 65.0
_PADDING = 1.5
_LONGEST_WORD = 14.0
_VERDICT_WIDTH = 9.6
_LEAST_SHARE_OF_PAGE = 0.55
_DECIMAL = re.compile(r"−?\d+(?:\.(\d+))?")


@dataclass(frozen=True)
class PrintedColumn:
    """`least` and `ideal` are its widths with and without wrapping."""

    heading: str
    unit: str
    cells: Sequence[str | Verdict]
    is_numeric: bool
    least: float
    ideal: float


@dataclass(frozen=True)
class Part:
    """Columns that fit side by side. `width` is a percentage of the page, and `shares` of that width."""

    columns: Sequence[PrintedColumn]
    width: float
    shares: Sequence[float]

    @property
    def rows(self) -> list[tuple[str | Verdict, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


def heading_of(column: Column) -> str:
    return f"{column.heading} ({column.unit})" if column.unit else column.heading


def row_count(table: Table) -> int:
    return max((len(column.values) for column in table.columns), default=0)


def values_of(column: Column, rows: slice) -> list[Any]:
    """Some values as Python's own types, with None for a missing one."""
    head = column.values[rows]
    values = head.tolist() if isinstance(head, np.ndarray) else head
    values = [value.item() if isinstance(value, np.generic) else value for value in values]
    return [None if isinstance(value, float) and math.isnan(value) else value for value in values]


def parts_of(table: Table, rows: int) -> list[Part]:
    """The first `rows`. A table too wide for the page is divided, and each part repeats the first column."""
    first, *others = [_printed(column, rows) for column in table.columns]
    parts = [[first]]
    for column in others:
        if len(parts[-1]) > 1 and sum(each.least for each in parts[-1]) + column.least > _PAGE_WIDTH:
            parts.append([first])
        parts[-1].append(column)
    return [_fitted(columns) for columns in parts]


def _fitted(columns: list[PrintedColumn]) -> Part:
    least = np.array([column.least for column in columns])
    wanted = np.array([column.ideal for column in columns]) - least
    # Short columns are spared from wrapping first, and long ones share what is left.
    spare = max(_PAGE_WIDTH - least.sum(), 0)
    widths = least.copy()
    for done, index in enumerate(np.argsort(wanted, kind="stable")):
        given = min(wanted[index], spare / (len(columns) - done))
        widths[index] += given
        spare -= given
    is_narrow = widths.sum() < 0.42 * _PAGE_WIDTH
    total = _PAGE_WIDTH * (_LEAST_SHARE_OF_PAGE if is_narrow else 1)
    widths += max(total - widths.sum(), 0) / len(columns)
    shares = np.round(100 * widths / widths.sum(), 2).tolist()
    return Part(columns, round(100 * total / _PAGE_WIDTH), shares)


def _printed(column: Column, rows: int) -> PrintedColumn:
    values = values_of(column, slice(rows))
    is_numeric = any(map(_is_number, values)) or all(value is None for value in values)
    cells = _aligned([_cell(value, column.digits) for value in values], values, column.digits)
    words = [word for cell in cells for word in ([cell] if is_numeric else cell.split())]
    heading = [text_width(word, bold=True) for word in column.heading.split()]
    fixed = [text_width(column.unit), _VERDICT_WIDTH * any(isinstance(cell, Verdict) for cell in cells)]
    ideal = max(*fixed, text_width(column.heading, bold=True), *map(text_width, cells))
    # Prose needs some width, or it runs down the page a word at a time.
    least = min(max(*fixed, *heading, *map(text_width, words), ideal / 4), _LONGEST_WORD)
    return PrintedColumn(column.heading, column.unit, cells, is_numeric, least + _PADDING, ideal + _PADDING)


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
