"""One file or sheet under its headings, before its cells are interpreted."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Self

import numpy as np
import polars as pl

from qualcheck.core.arrays import Indices, Mask
from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.errors import InputError, Place, refuse
from qualcheck.core.record import OpenPoint
from qualcheck.readers.categories import Coded
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import BLANKS, Comment, InstrumentLog, Origin, Row, as_text
from qualcheck.readers.headings import Meaning
from qualcheck.readers.layout.columns import Column, Layout
from qualcheck.readers.notes import Faults, Notes, Query, TableNotes, quoted
from qualcheck.readers.patterns import is_pattern
from qualcheck.readers.roles import Role
from qualcheck.readers.settings import TableSource

MOST_FAULTS = 5


@dataclass(frozen=True, kw_only=True)
class Table:
    """Each step of laying it out gives a new table. `notes` is the log that they all write to."""

    context: Context
    source: TableSource
    origin: Origin
    layout: Layout
    notes: TableNotes
    titles: Sequence[Row]
    separator: str | None
    comments: Sequence[Comment]
    cells: Mapping[int, pl.Series]
    lines: Indices | range
    fields: Indices | None
    log: InstrumentLog | None = None
    other_rows: list[Row] = field(default_factory=list)  # the log of titles, comments and summaries
    _coded: dict[int, Coded] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def swept_currents(self) -> list[Column]:
        readings = self.layout.all(Role.READING) if self.context.kind == "sweeps" else []
        return [each for each in readings if each.meaning.name == "current"]

    def series(self, column: Column) -> pl.Series:
        if column.index < 0:
            return pl.repeat(column.given, len(self), eager=True)
        return self.cells[column.index]

    def text(self, column: Column) -> pl.Series:
        return trimmed(as_text(self.series(column)))

    def is_numeric(self, column: Column) -> bool:
        return self.series(column).dtype.is_numeric()

    def coded(self, column: Column) -> Coded:
        if column.index not in self._coded:
            coded = Coded.of(as_text(self.series(column)))
            names = trimmed(coded.names)
            is_ascii = names.str.len_bytes().sum() == names.str.len_chars().sum()
            self._coded[column.index] = coded.renamed(names if is_ascii else names.str.normalize("NFC"))
        return self._coded[column.index]

    def worded(self, column: Column) -> Coded | None:
        """As `coded`, unless the column holds nothing but figures, which are costly to tell apart."""
        series = self.series(column)
        has_words = not series.dtype.is_numeric() and as_text(series).str.contains(r"[^\d\s.,:eE+-]").any()
        return self.coded(column) if has_words else None

    def is_blank(self, column: Column) -> Mask:
        series = self.series(column)
        if series.dtype.is_numeric():
            return series.is_null().to_numpy()
        coded = self.coded(column)
        return coded.rows_where(coded.names.is_null())

    def rows(self, which: Indices) -> list[Row]:
        texts = [trimmed(as_text(series.gather(which))).fill_null("") for series in self.cells.values()]
        return [Row(int(self.lines[row]), list(cells)) for row, *cells in zip(which, *texts, strict=True)]

    def kept(self, rows: Mask) -> Self:
        return self if rows.all() else self.taken(np.flatnonzero(rows))

    def taken(self, kept: Indices) -> Self:
        return replace(
            self,
            cells={index: series.gather(kept) for index, series in self.cells.items()},
            lines=kept + self.lines.start if isinstance(self.lines, range) else self.lines[kept],
            fields=None if self.fields is None else self.fields[kept],
            _coded={index: coded.taken(kept) for index, coded in self._coded.items()},
        )

    def with_cells(self, column: Column, cells: pl.Series) -> Self:
        coded = {index: each for index, each in self._coded.items() if index != column.index}
        return replace(self, cells={**self.cells, column.index: cells}, _coded=coded)

    def with_columns(self, columns: Iterable[Column]) -> Self:
        return replace(self, layout=self.layout.changed(columns))

    def with_rivals(self, rivals: Iterable[tuple[Column, Column]]) -> Self:
        return replace(self, layout=replace(self.layout, rivals=tuple(rivals)))

    def with_new_column(self, heading: str, meaning: Meaning, cells: pl.Series) -> Self:
        """One that the file does not hold as such."""
        column = Column(max(len(self.cells), len(self.layout.headings)), heading, meaning, is_made=True)
        return self.with_cells(column, cells).with_columns([column])

    def off_the_record(self) -> Self:
        """For a trial reading, whose notes go nowhere else."""
        notes = Notes(self.context.notes.test)
        context = replace(self.context, notes=notes)
        return replace(self, context=context, notes=notes.on_table(self.notes.file), other_rows=[])

    def recast(self, old: Role, new: Role) -> Self:
        return replace(self, layout=self.layout.recast(old, new))

    def is_ignored_by_setting(self, column: Column) -> bool:
        return column.role == Role.IGNORE and column.meaning.rank < 0

    def places(self, column: Column | None = None) -> Callable[[int], Place]:
        """The place of each row, or of its cell in a column. It does not keep the cells alive."""
        origin, lines, index = self.origin, self.lines, column.index if column else -1
        return lambda row: origin.place(int(lines[row]), index)

    def place(self, row: int, column: Column | None = None) -> Place:
        return self.places(column)(row)

    def _heading_at(self, column: Column) -> Place:
        line = self.layout.header[0].line if self.layout.header and column.index >= 0 else None
        return self.origin.place(line, column.index)

    def refuse_heading(self, column: Column, message: str) -> InputError:
        return refuse(self._heading_at(column), message)

    def refuse_cell(self, row: int, column: Column, message: str) -> InputError:
        """`message` follows the cell's text."""
        cell = quoted(text) if (text := self.text(column)[row]) else "The blank"
        return refuse(self.place(row, column), f"{cell} under {column} {message}")

    def refuse_where(self, rows: Mask, column: Column, message: str) -> None:
        """Raises for the first few of these cells, if there are any."""
        faults = Faults()
        for row in np.flatnonzero(rows)[:MOST_FAULTS].tolist():
            faults.problems += self.refuse_cell(row, column, message).problems
        faults.raise_any()

    def point(self, row: int | None, column: Column | None, message: str, mend: str) -> OpenPoint:
        """At a cell, a row or, without a row, a heading."""
        at = self._heading_at(column) if row is None and column else self.place(row or 0, column)
        lots = self.layout.one(Role.LOT)
        lot = self.coded(lots)[row] if lots and row is not None else None
        return OpenPoint(at, message, mend, str(self.origin), column.letter if column else "", lot or "")

    def leave_open(self, row: int | None, column: Column | None, message: str, mend: str) -> None:
        self.context.notes.queries.append(Query(self.point(row, column, message, mend)))

    def assume(self, message: str) -> None:
        # Under the name of the pattern, so that a thousand like files give one assumption.
        name = self.source.file if is_pattern(self.source.file) else self.origin
        self.context.notes.assume(f"{name}: {message}")


def trimmed(texts: pl.Series) -> pl.Series:
    """Without the spaces around them, or the ="..." that keeps Excel from dropping zeros. Null if empty."""
    texts = texts.str.strip_chars(BLANKS)
    if texts.str.starts_with('="').any():
        texts = texts.str.replace(r'^="(.*)"$', "$1")
    if texts.str.starts_with('"').any():
        texts = texts.str.replace(r'^"([^"]*)"$', "$1")
    return texts.set(texts == "", None) if (texts == "").any() else texts
