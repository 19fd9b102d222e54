"""What every format is read into."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Collection, Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
import polars as pl

from qualcheck.core.arrays import Indices
from qualcheck.core.data_classes import dataclass, field
from qualcheck.core.errors import Place, refuse
from qualcheck.readers.notes import table_name

HEAD_ROWS = 300
_MOST_ROWS_SEARCHED = 20_000
MOST_COLUMNS = 16_384
MOST_CELLS = 20_000_000  # of a sheet, or of text that has to be split line by line
BY_FORMULA = "worked out by ="  # begins the comment that stands for a formula
BLANKS = " \t\n\r\u00a0\u202f\u2009\u3000\u200b\ufeff\x1a"


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if 0 <= column < len(self.cells) else ""

    @property
    def label(self) -> str:
        """The first cell that holds anything."""
        return next(filter(None, self.cells), "")

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))


class Comment(NamedTuple):
    """A note attached to a workbook's cell. `column` counts from 0."""

    line: int
    column: int
    text: str


@dataclass(frozen=True)
class Origin:
    file: str
    sheet: str | None = None

    def __str__(self) -> str:
        return table_name(self.file, self.sheet)

    def place(self, line: int | None = None, column: int = -1) -> Place:
        if self.sheet is None:
            return Place(self.file, line or None)
        cell = f"{column_letters(column)}{line}" if column >= 0 else f"{line}:{line}"
        return Place(self.file, line or None, f"{self.sheet}!{cell}" if line else self.sheet)


@dataclass(frozen=True)
class Body:
    """The rows under the headings. `fields` counts the cells of each row, where a row may be misaligned.

    A column is text, numbers, or from a workbook a struct of `text` and, where one is stored, `number`.
    """

    columns: list[pl.Series]
    lines: Indices | range
    fields: Indices | None = None


class Doubt(NamedTuple):
    """What an instrument's file leaves open: of the devices in these `lines`, or else of the whole."""

    message: str
    mend: str
    lines: Indices | None = None


@dataclass
class InstrumentLog:
    """What an instrument's file says beside its table."""

    preamble: list[Row] = field(default_factory=list)  # to be read as titles
    headings: list[Row] = field(default_factory=list)  # as written, where several rows were made one
    doubts: list[Doubt] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    cautions: list[tuple[str, str]] = field(default_factory=list)  # code and message
    clamps: dict[int, float] = field(default_factory=dict)  # by column, the most that it can show
    superseded: Indices | None = None  # the lines that give way to a retest
    holds_only_data: bool = True
    holds_series: bool = False  # a device may have many rows, as in a sweep, and all of them count


class Grid(ABC):
    """`head` holds the first rows that are not empty, trimmed, in which the headings are looked for."""

    origin: Origin
    head: list[Row]
    facts: list[tuple[str, str]]
    separator: str | None = None
    comments: Sequence[Comment] = ()
    log: InstrumentLog | None = None
    unseen: Iterable[Comment] = ()  # words that a format adds, and hidden rows; it can be gone through once
    merged: Sequence[tuple[tuple[int, int], tuple[int, int]]] = ()  # first and last row and column, from 0

    @abstractmethod
    def body(self, after: int, width: int, numeric: Collection[int], decimal: str | None) -> Body:
        """The rows past line `after`. With a `decimal` mark, the `numeric` columns may come as numbers."""


class ColumnGrid(Grid):
    """Columns that are in memory, each named by its heading. Rows count from 1, unless `lines` place them."""

    def __init__(
        self, origin: Origin, columns: list[pl.Series], lines: Indices | None = None, header_line: int = 0
    ) -> None:
        self.origin, self.columns, self.facts = origin, columns, []
        self.lines = range(1, len(columns[0]) + 1) if lines is None else lines
        texts = [as_text(column.head(HEAD_ROWS)).fill_null("") for column in columns]
        rows = (Row(int(line), cells) for line, *cells in zip(self.lines, *texts, strict=False))
        self.head = head_of([Row(header_line, [column.name for column in columns]), *rows], origin)

    def body(self, after: int, width: int, numeric: Collection[int], decimal: str | None) -> Body:
        first = bisect_right(self.lines, after)
        columns = [
            column[first:] if index in numeric else as_text(column[first:])
            for index, column in enumerate(self.columns)
        ]
        return Body(columns, self.lines[first:])


def head_of(rows: Iterable[Row], origin: Origin, reach: int = 0) -> list[Row]:
    """The first rows that hold anything. `reach` is a line that must be among them."""
    first = islice(rows, _MOST_ROWS_SEARCHED + reach)  # a spreadsheet may export a million empty rows
    trimmed = (Row(line, [cell.strip(BLANKS) for cell in cells]) for line, cells in first)
    head = list(islice((row for row in trimmed if any(row.cells)), HEAD_ROWS + reach))
    for row in head:
        check_size(origin, 1, len(row.cells))
    return head


def check_size(origin: Origin, rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise refuse(
            origin.place(),
            f"The table spans {columns} columns and at least {rows} rows, which is more than the limit of "
            f"{MOST_COLUMNS} columns or {MOST_CELLS} cells. Delete stray cells far from the table, or save "
            "it as a plain CSV or Parquet file.",
        )


def body_of(rows: Sequence[Row], width: int) -> Body:
    width = max(width, *(len(row.cells) for row in rows), 0)
    columns = [
        pl.Series([row.cell(index) or None for row in rows], dtype=pl.String) for index in range(width)
    ]
    return Body(columns, np.array([row.line for row in rows], np.int64))


def column_letters(column: int) -> str:
    """A, B, ..., AA for 0, 1, ..., 26."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(letters: str) -> int:
    return (column_number(letters[:-1]) + 1) * 26 + ord(letters[-1]) - ord("A") if letters else -1


def as_text(column: pl.Series) -> pl.Series:
    """Any column of a grid as text. A whole number has no decimals, since it may be a serial number."""
    if column.dtype == pl.Struct:
        return column.struct.field("text")
    if column.dtype == pl.Float64:
        return column.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    return column.cast(pl.String)
