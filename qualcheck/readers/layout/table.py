"""One file or sheet under its headings, before its cells are interpreted."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from qualcheck.arrays import Indices, Mask
from qualcheck.errors import InputError, Place, refuse
from qualcheck.readers.coded import Coded
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import BLANKS, Origin, Row, as_text
from qualcheck.readers.layout.columns import Column, Layout
from qualcheck.readers.notes import TableNotes
from qualcheck.readers.patterns import is_pattern
from qualcheck.readers.settings import TableSource


@dataclass(kw_only=True)
class Table:
    context: Context
    source: TableSource
    origin: Origin
    layout: Layout
    notes: TableNotes
    titles: list[Row]
    separator: str | None
    shows_percentages: bool
    cells: dict[int, pl.Series]
    lines: Indices | range
    fields: Indices | None
    _coded: dict[int, Coded] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    def series(self, column: Column) -> pl.Series:
        return (
            pl.repeat(column.given, len(self), eager=True) if column.index < 0 else self.cells[column.index]
        )

    def text(self, column: Column) -> pl.Series:
        return trimmed(as_text(self.series(column)))

    def coded(self, column: Column) -> Coded:
        if column.index not in self._coded:
            coded = Coded.of(as_text(self.series(column)))
            self._coded[column.index] = coded.renamed(trimmed(coded.names).str.normalize("NFC"))
        return self._coded[column.index]

    def is_blank(self, column: Column) -> Mask:
        series = self.series(column)
        if series.dtype.is_numeric():
            return series.is_null().to_numpy()
        coded = self.coded(column)
        return coded.rows_where(coded.names.is_null())

    def rows(self, which: Indices) -> list[Row]:
        texts = [trimmed(as_text(series.gather(which))).fill_null("") for series in self.cells.values()]
        return [Row(int(self.lines[row]), list(cells)) for row, *cells in zip(which, *texts, strict=True)]

    def keep(self, rows: Mask) -> None:
        if rows.all():
            return
        kept = np.flatnonzero(rows)
        self.cells = {index: series.gather(kept) for index, series in self.cells.items()}
        self.lines = kept + self.lines.start if isinstance(self.lines, range) else self.lines[kept]
        self.fields = None if self.fields is None else self.fields[kept]
        self._coded = {index: coded.taken(kept) for index, coded in self._coded.items()}

    def copy_cells(self, column: Column, sources: Indices) -> None:
        """Gives each row the cell of another."""
        self.cells[column.index] = self.cells[column.index].gather(sources)
        self._coded.pop(column.index, None)

    def places(self, column: Column | None = None) -> Callable[[int], Place]:
        """The place of each row, or of its cell in a column. It does not keep the cells alive."""
        origin, lines, index = self.origin, self.lines, column.index if column else -1
        return lambda row: origin.place(int(lines[row]), index)

    def place(self, row: int, column: Column | None = None) -> Place:
        return self.places(column)(row)

    def refuse_heading(self, column: Column, message: str) -> InputError:
        line = self.layout.header[0].line if self.layout.header and column.index >= 0 else None
        return refuse(self.origin.place(line, column.index), message)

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
