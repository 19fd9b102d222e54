"""Cells to numbers in a wanted unit. What is no number is a known word, or it is refused."""

import re
import unicodedata
from collections.abc import Callable, Iterable

import numpy as np
import polars as pl
from numpy.typing import NDArray

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.errors import refuse
from qualcheck.core.formatting import count_of
from qualcheck.core.units import NUMBER, Unit, UnitError, convert
from qualcheck.readers import words
from qualcheck.readers.categories import Coded
from qualcheck.readers.headings import is_unit, unbracketed, unit_like
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import MOST_FAULTS, Table
from qualcheck.readers.notes import Faults, quoted
from qualcheck.readers.roles import Role
from qualcheck.readers.settings import Words
from qualcheck.readers.values.decimal_marks import decimal_mark, plain_number, written_figures
from qualcheck.readers.words import OVERFLOW, key

Marks = NDArray[np.int8]
BELOW, ABOVE, DEAD = -1, 1, 2

DARK_DBM = -100.0
_PLACEHOLDERS = (-999, -999.9, -999.99, -9999, -99999, -999999, -32768, 9999, 99999, 32767, 65535)

_BOUNDS = {"<": BELOW, "<=": BELOW, "≤": BELOW, ">": ABOVE, ">=": ABOVE, "≥": ABOVE, "": 0}
_CELL = re.compile(r"(<=|>=|[<>≤≥]|) ?([-+]?[.,]?\d(?:[\d.,'’]| (?=\d{3}))*(?:[eE][-+]?\d+)?) ?(\D.*)?")

Cell = tuple[float, int, str]  # value, mark and unit


@dataclass(frozen=True)
class Figures:
    """NaN is unread. `units` holds the unit that stands in or beside each cell, where any does."""

    values: Floats
    marks: Marks | None = None
    units: Coded | None = None

    @property
    def unit_texts(self) -> list[str]:
        return self.units.names.drop_nulls().to_list() if self.units else []

    def taken(self, rows: Indices) -> "Figures":
        marks = None if self.marks is None else self.marks[rows]
        return Figures(self.values[rows], marks, self.units and self.units.taken(rows))


def is_unread(text: str, own: Words) -> bool:
    return (
        key(text) in ("", *words.UNREAD)
        or text in own.unread
        or bool(re.fullmatch(words.SPREADSHEET_ERROR, text))
    )


def read_figures(
    table: Table,
    column: Column,
    rows: Mask | None = None,
    special: Callable[[str], Cell | None] = lambda _: None,
) -> Figures:
    """The column as it is written, or only these rows of it. `special` may know further words."""
    series, own = table.series(column), _own_words(table, column)
    if series.dtype.is_numeric():
        chunks = [each.to_numpy() for each in series.cast(pl.Float64).get_chunks()]  # numpy joins them faster
        figures = Figures(_without_codes(chunks[0] if len(chunks) == 1 else np.concatenate(chunks), own))
    else:
        texts = written_figures(table, column)
        texts = texts if rows is None else texts.set(pl.Series(~rows), None)
        figures = _from_text(table, column, texts, special)
        if series.dtype == pl.Struct:
            stored = _without_codes(series.struct.field("number").to_numpy(), own)
            figures = replace(figures, values=np.where(np.isnan(stored), figures.values, stored))
    if codes := _codes(own.failed):
        is_dead = np.isin(figures.values, codes)
        marks = np.where(is_dead, DEAD, 0 if figures.marks is None else figures.marks).astype(np.int8)
        figures = replace(figures, values=np.where(is_dead, np.nan, figures.values), marks=marks)
    if column.role in (Role.READING, Role.VALUE):
        _refuse_placeholders(table, column, figures.values)
    return figures if special("final") else _without_overflows(table, column, figures)


def _refuse_placeholders(table: Table, column: Column, values: Floats) -> None:
    """Loggers write -999 or 65535 for no reading, which would pass any limit on the other side."""
    is_reading = column.role in (Role.READING, Role.VALUE)
    for extreme in (np.fmin, np.fmax)[: 1 + is_reading] if len(values) else ():
        if (code := extreme.reduce(values)) in _PLACEHOLDERS:
            others = values[values != code] / code
            if not (others > 0.1).any() and (code < 0 or np.isfinite(others).any()):
                message = (
                    "looks like a code and not a reading. Say what it means in the evidence file, with "
                    f"'words: {{unread: [{code:g}]}}' or 'words: {{failed: [{code:g}]}}'."
                )
                table.refuse_where(values == code, column, message)


def _own_words(table: Table, column: Column) -> Words:
    """A number is a code only in place of a reading, and means a failure there only if no status has it."""
    own, is_reading = table.source.words, column.role in (Role.READING, Role.VALUE)
    may_fail = is_reading and not table.layout.one(Role.STATUS)
    failed = tuple(word for word in own.failed if may_fail or not _codes([word]))
    unread = tuple(word for word in own.unread if is_reading or not _codes([word]))
    return own.model_copy(update={"failed": failed, "unread": unread})


def _codes(words: Iterable[str]) -> list[float]:
    return [code for word in words if (code := plain_number(word, ".")) is not None]


def _without_codes(values: Floats, own: Words) -> Floats:
    codes = _codes(own.unread)
    return np.where(np.isin(values, codes), np.nan, values) if codes else values


def _without_overflows(table: Table, column: Column, figures: Figures) -> Figures:
    values = figures.values
    if not len(values) or not (np.fmax.reduce(values) >= OVERFLOW or np.fmin.reduce(values) <= -OVERFLOW):
        return figures
    overflows = np.abs(values) >= OVERFLOW
    others = f", and {count_of(more, 'more cell')} below it" if (more := int(overflows.sum()) - 1) else ""
    reason = f"an instrument's overflow under {column}{others}: unread"
    table.notes.skip(table.place(int(overflows.argmax()), column), reason)
    return replace(figures, values=np.where(overflows, np.nan, values))


def _from_text(
    table: Table, column: Column, texts: pl.Series, special: Callable[[str], Cell | None]
) -> Figures:
    mark, own = decimal_mark(table, column, texts), _own_words(table, column)
    plain = texts
    if mark == ",":
        table.notes.fact("Decimal mark", "comma")
        plain = texts.str.replace(".", "x", literal=True).str.replace(",", ".", literal=True)
    numbers = plain.cast(pl.Float64, strict=False)
    is_word = numbers.is_null() & texts.is_not_null()
    is_word |= texts.is_in([*own.failed, *own.unread]).fill_null(False)
    values = _without_codes(numbers.to_numpy(writable=True), own)
    if not len(rows := np.flatnonzero(is_word.to_numpy())):
        return Figures(values)
    coded, faults = Coded.of(texts.gather(rows)), Faults()
    cells = []
    for code, text in enumerate(coded.names):
        if (cell := special(text) or _read_cell(text, mark, own)) is None:
            faults.add(table.place(int(rows[coded.first_row(code)]), column), _not_a_number(text, column))
            if len(faults.problems) == MOST_FAULTS:
                break
        cells.append(cell or (np.nan, 0, ""))
    faults.raise_any()
    found, signs, units = zip(*cells, strict=True)
    values[rows] = _without_codes(np.array(found), own)[coded.codes]
    marks = np.zeros(len(values), np.int8)
    marks[rows] = np.array(signs)[coded.codes]
    figures = Figures(values, marks if marks.any() else None)
    if not any(units):
        return figures
    beside = pl.Series([unit or None for unit in units], dtype=pl.String).gather(coded.codes)
    by_row = pl.repeat(None, len(values), dtype=pl.String, eager=True).scatter(rows, beside)
    return replace(figures, units=Coded.of(by_row))


def _read_cell(text: str, mark: str, own: Words) -> Cell | None:
    if text.casefold() in (word.casefold() for word in own.failed) or (
        key(text) in words.DEAD and text not in own.unread
    ):
        return np.nan, DEAD, ""
    if is_unread(text, own):
        return np.nan, 0, ""
    # Superscripts stay as they are, or 10² would become 102.
    plain = "".join(
        each if unicodedata.category(each) == "No" else unicodedata.normalize("NFKC", each)
        for each in text[:80]
    )
    found = _CELL.fullmatch(re.sub("[−–]", "-", plain).removeprefix("'")) if len(text) <= 80 else None
    if not found or (value := plain_number(found[2], mark)) is None:
        return None
    unit = found[3] or ""
    is_known = not unit or (is_unit(unit) and unit_like(unit) != NUMBER)
    return (value, _BOUNDS[found[1]], unit) if is_known else None


def _not_a_number(text: str, column: Column) -> str:
    if column.role in (Role.TIME, Role.AFTER):
        return f"{quoted(text)} under {column} is not a number. Write one time, such as 168 or 168 h."
    return (
        f"{quoted(text)} under {column} is not a number. Correct it, or say what it means in the evidence "
        "file, with 'words: {failed: [...], unread: [...]}'."
    )


def with_unit_column(figures: Figures, table: Table) -> Figures:
    """A unit in the cell itself comes before the one in the column of units."""
    if (column := table.layout.one(Role.UNIT)) is None:
        return figures
    beside = table.coded(column)
    units = Coded.of(figures.units.texts().fill_null(beside.texts())) if figures.units else beside
    return replace(figures, units=units)


@dataclass(frozen=True)
class Conversion:
    """To the unit that is wanted. `written` is the unit in the heading, and `subject` what is measured."""

    table: Table
    column: Column
    subject: str
    written: str
    wanted: Unit
    is_difference: bool = False
    row_of: Callable[[int], int] = int

    def __call__(self, figures: Figures) -> Figures:
        if figures.units is None:
            return self._converted(figures, None)
        if len(figures.units.names) == 1:
            return self._converted(figures, figures.units.names[0])
        values, marks = figures.values.copy(), None if figures.marks is None else figures.marks.copy()
        for code, unit in enumerate(figures.units.names):
            rows = np.flatnonzero((figures.units.codes == code) & ~np.isnan(values))
            if len(rows) and not unit and not self.written:
                self._refuse_mixed(figures, rows)
            part = replace(self, row_of=lambda row, rows=rows: self.row_of(int(rows[row])))._converted(  # type: ignore[misc]
                Figures(values[rows], None if marks is None else marks[rows]), unit
            )
            values[rows] = part.values
            if part.marks is not None:
                marks = np.zeros(len(values), np.int8) if marks is None else marks
                marks[rows] = part.marks
        return Figures(values, marks)

    def _refuse_mixed(self, figures: Figures, rows: Indices) -> None:
        """Among figures in µA, a bare one is hardly in the specification's mA."""
        assert figures.units is not None
        others = figures.units.taken(np.flatnonzero(~np.isnan(figures.values))).names.drop_nulls()
        if figures.values[rows].any() and any(self._unit(each, None) != self.wanted for each in others):
            message = f"This figure of {self.subject} has no unit, while others have one. Write its unit."
            raise refuse(self.table.place(self.row_of(int(rows[0])), self.column), message)

    def _refuse_unit_in_title(self) -> None:
        """'All currents in µA' may or may not speak of this column."""
        for row in self.table.titles:
            for word in re.findall(r"(?i)\b(?:in|units?:?) [(\[]?([^\s)\],;.]+)", " ".join(row.cells)):
                if is_unit(word, self.wanted) and unit_like(word, self.wanted) != self.wanted:
                    raise self.table.refuse_heading(
                        self.column,
                        f"{self.column} has no unit, but row {row.line} speaks of {word}. Write the unit in "
                        "the heading, or give the column a heading with it under 'columns' in the evidence "
                        "file.",
                    )

    def _unit(self, text: str, row: int | None) -> Unit:
        try:
            return unit_like(unbracketed(text), self.wanted)
        except UnitError as error:
            message = f"{self.column}, read as {self.subject}: {error}"
            if row is not None:
                raise refuse(self.table.place(self.row_of(row), self.column), message) from None
            hint = " Correct the heading, or give the column another under 'columns' in the evidence file."
            raise self.table.refuse_heading(self.column, message + hint) from None

    def _converted(self, figures: Figures, beside: str | None) -> Figures:
        values, marks = figures.values, figures.marks
        if np.isnan(values[:1]).all() and np.isnan(values).all():
            return Figures(values, marks)
        if beside and (key(beside) or self.wanted == NUMBER):
            unit = self._unit(beside, int(np.isnan(values).argmin()))
        elif self.written:
            unit = self._unit(self.written, None)
        else:
            unit = self.wanted
            if self.table.context.kind == "sweeps" and self.column.role in (Role.READING, Role.VALUE):
                message = f"{self.column} has no unit. Write it in the heading, or under 'columns' in the "
                raise self.table.refuse_heading(self.column, message + "evidence file, like current (mA).")
            if unit != NUMBER:
                self._refuse_unit_in_title()
                self.table.assume(f"no unit is given for {self.subject}, so it is taken to be in {unit}.")
        converted = convert(values, unit, self.wanted, difference=self.is_difference)
        if self.wanted.logarithmic and not unit.logarithmic and (dark := values <= 0).any():
            # No light has no level in dBm, and yet is a reading that must be able to fail.
            converted = np.where(dark, DARK_DBM, converted)
            marks = np.where(dark, BELOW, 0 if marks is None else marks).astype(np.int8)
        if converted is not values:
            converted = np.where(np.isinf(converted), np.nan, converted)
        return Figures(converted, marks)


def observations(table: Table, column: Column) -> pl.Series:
    """Text as it stands, with null for what is unread. 'None' is an observation, as in 'defects: none'."""
    coded, own = table.coded(column), table.source.words
    names = [
        None if not name or (is_unread(name, own) and key(name) not in ("none", "missing")) else name
        for name in coded.names
    ]
    return pl.Series(names, dtype=pl.String).gather(coded.codes)
