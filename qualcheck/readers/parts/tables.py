"""The tables of a parts list, each under its headings. A sheet may hold several, one below the other."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.errors import Place
from qualcheck.readers.formats.grid import BLANKS, Comment, Grid, Origin, Row, as_text, column_letters
from qualcheck.readers.headings import is_unit, unbracketed
from qualcheck.readers.parts.headings import FIGURES, Headings, Meaning, Role
from qualcheck.readers.settings import TableSource
from qualcheck.readers.words import key

_NAMING = (Role.REFERENCE, Role.PART_NUMBER)
_QUOTED_AT = re.compile(r"\s*[(\[]?(?:@|\bat\b)?\s*(?:T\w? ?= ?)?(\d+) ?°? ?C\b[)\]]?")
_FIGURE = re.compile(r"[-+±<]?[.,]?\d[^\s]*(?: \S{1,4})?")


@dataclass(frozen=True)
class Column:
    """One that the evidence file gives for all rows has no `index`."""

    index: int
    heading: str
    meaning: Meaning
    given: str = ""

    @property
    def role(self) -> Role:
        return self.meaning.role

    def cell(self, row: Row) -> str:
        return self.given or row.cell(self.index)


@dataclass(frozen=True)
class PartsTable:
    """`titles` are the rows above the first headings of a sheet. It `stands_alone` as the only table."""

    origin: Origin
    header_rows: tuple[int, ...]
    columns: Sequence[Column]
    titles: Sequence[Row] = ()
    rows: list[Row] = field(default_factory=list)
    comments: Sequence[Comment] = ()
    stands_alone: bool = False
    _by_roles: dict[tuple[Role, ...], list[Column]] = field(default_factory=dict)

    def all(self, *roles: Role) -> list[Column]:
        if roles not in self._by_roles:
            self._by_roles[roles] = [each for each in self.columns if each.role in roles]
        return self._by_roles[roles]

    def place(self, row: Row | None, column: Column | None = None) -> Place:
        return self.origin.place(row.line if row else self.header_rows[-1], column.index if column else -1)


def rows_of(grid: Grid) -> list[Row]:
    if not grid.head:
        return []
    body = grid.body(0, max(len(row.cells) for row in grid.head), (), None)
    texts = [as_text(each).str.strip_chars(BLANKS).fill_null("").to_list() for each in body.columns]
    return [Row(int(line), cells) for line, *cells in zip(body.lines, *texts, strict=True) if any(cells)]


def tables_in(grid: Grid, rows: list[Row], source: TableSource, headings: Headings) -> list[PartsTable]:
    tables: list[PartsTable] = []
    start = 0
    for position, row in enumerate(rows):
        if position < start:
            continue
        is_named = source.header_row in (None, row.line) or bool(tables)
        found = _headings_at(rows, position, source, headings, bool(tables)) if is_named else None
        if found is None:
            tables[-1].rows.append(row) if tables else None
            continue
        header, columns = found
        if tables and tables[-1].rows[-1:] == header[:1]:
            tables[-1].rows.pop()
        titles = [] if tables else [each for each in rows[:position] if each not in header]
        tables.append(PartsTable(grid.origin, tuple(each.line for each in header), columns, titles))
        start = position + 1 + (header[-1] is not row)
    lines = [*(each.header_rows[0] for each in tables[1:]), float("inf")]
    return [
        replace(block, comments=[each for each in grid.comments if table.header_rows[0] <= each.line < end])
        for table, end in zip(tables, lines, strict=False)
        for block in _side_by_side(table)
    ]


def _side_by_side(table: PartsTable) -> Iterator[PartsTable]:
    """A second column of references, or of the same part number, begins another table."""
    headed = [each for each in table.columns if each.index >= 0]
    starts = [each.index for each in table.all(Role.REFERENCE) if each.index >= 0][1:]
    starts += [
        each.index
        for before, each in pairwise(headed)
        if each.role == Role.PART_NUMBER and each.meaning in [one.meaning for one in headed[: before.index]]
    ]
    if not starts:
        yield table
        return
    for start, end in pairwise([0, *sorted(starts), len(headed)]):
        columns = [each for each in table.columns if start <= each.index < end or each.index < 0]
        rows = [Row(row.line, [""] * start + row.cells[start:end]) for row in table.rows]
        yield replace(table, columns=columns, rows=[each for each in rows if any(each.cells)], _by_roles={})


def _headings_at(
    rows: list[Row], position: int, source: TableSource, headings: Headings, is_later: bool
) -> tuple[list[Row], list[Column]] | None:
    """The row that names the parts' column, with one above or below if that makes others clearer."""
    row = rows[position]
    if is_later and not re.search(r"(?im)^(?:ref|des|part|mpn)", "\n".join(row.cells)):
        return None
    alone = _columns(row.cells, source, headings, is_later)
    if _has_figures(row) or not any(each.role in _NAMING and each.index >= 0 for each in alone):
        return None
    choices = [([row], alone)]
    naming = next(each for each in alone if each.role in _NAMING)
    for pair in (rows[max(position - 1, 0) : position + 1], rows[position : position + 2]):
        other = pair[0] if pair[-1] is row else pair[-1]
        if other is not row and not _has_figures(other) and naming.cell(other) in ("", naming.cell(row)):
            choices.append(
                (pair, _columns(list(_joined(pair[0], pair[-1], headings)), source, headings, is_later))
            )
    header, columns = max(choices, key=lambda choice: _clarity(choice[1]))
    return (header, _settled(columns)) if sum(each.role != Role.UNKNOWN for each in columns) > 1 else None


def _has_figures(row: Row) -> bool:
    return any(_FIGURE.fullmatch(cell) for cell in row.cells)


def _clarity(columns: list[Column]) -> int:
    figures = [each.meaning for each in columns if each.role in FIGURES]
    return sum(1 + bool(each.unit) + (each.role == Role.RATING) for each in figures if each.name)


def _joined(upper: Row, lower: Row, headings: Headings) -> Iterator[str]:
    """A heading such as 'Voltage (V)' spans the 'Rated' and the 'Applied' below it."""
    span = ""
    for index in range(max(len(upper.cells), len(lower.cells))):
        above, below = upper.cell(index), lower.cell(index)
        span = above or span
        if above and below and is_unit(unbracketed(below)):
            yield f"{above} ({unbracketed(below)})"
        elif not below or above == below:
            yield above
        else:
            is_whole = headings.meaning(below).role not in (*FIGURES, Role.UNKNOWN)
            is_clear = headings.meaning(f"{span} {below}").role != Role.UNKNOWN
            yield (
                f"{span} {below}".strip()
                if not is_whole and (is_clear or above or "rat" in span.lower())
                else below
            )


def _columns(cells: list[str], source: TableSource, headings: Headings, is_later: bool) -> list[Column]:
    renamed = {key(old): new for old, new in source.columns.items()}
    columns = []
    for index, cell in enumerate(cells):
        by_place = None if is_later else source.columns.get(column_letters(index))
        at = _QUOTED_AT.search(cell)
        meaning = headings.meaning(renamed.get(key(cell)) or by_place or cell)
        rate = headings.meaning(_QUOTED_AT.sub("", cell)) if at and meaning.role == Role.UNKNOWN else meaning
        if at and rate.name.endswith("failure_rate"):
            meaning = rate
            columns.append(Column(-1, cell, headings.meaning("quoted at"), at[1] + " °C"))
        columns.append(Column(index, cell, meaning))
    if not any(each.role == Role.REFERENCE for each in columns):  # beside references, 'Part' is the value
        columns = [
            replace(each, meaning=Meaning(Role.REFERENCE))
            if key(each.heading) == "part" and each.role == Role.UNKNOWN
            else each
            for each in columns
        ]
    return columns + [Column(-1, name, headings.meaning(name), text) for name, text in source.given.items()]


def _settled(columns: list[Column]) -> list[Column]:
    """'Max voltage' is the rating beside a stress, and else a stress. 'Rated' alone needs a 'Parameter'."""
    present = {(each.role, each.meaning.name) for each in columns}
    has_parameter = any(role == Role.PARAMETER for role, _ in present)

    def settled(meaning: Meaning) -> Meaning:
        if meaning.role in FIGURES and not (meaning.name or has_parameter):
            return Meaning(Role.UNKNOWN)
        if meaning.role == Role.MAXIMUM:
            is_rated = (Role.RATING, meaning.name) in present
            is_rating = not is_rated and (
                (Role.STRESS, meaning.name) in present or "junction" in meaning.name
            )
            return meaning if is_rating else replace(meaning, role=Role.STRESS)
        return meaning

    return [replace(each, meaning=settled(each.meaning)) for each in columns]
