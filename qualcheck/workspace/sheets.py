"""A file's sheets as they are, with how each row and column was read marked on them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from pydantic import ValidationError

from qualcheck.core.errors import InputError, Place
from qualcheck.core.record import ColumnReading, Standing, TableReading
from qualcheck.evidence.evidence_file import StatedTest
from qualcheck.evidence.stated_context import StatedContext
from qualcheck.readers.formats.grid import Grid, Origin, Row, column_letters
from qualcheck.readers.headings import Kind
from qualcheck.readers.layout.description import plain_column
from qualcheck.readers.layout.header_detection import HeaderSearch, is_number
from qualcheck.readers.layout.sheets import open_file
from qualcheck.readers.settings import TableSource
from qualcheck.spec.rules import ScreeningStep
from qualcheck.spec.specification import Specification
from qualcheck.spec.yaml_loader import Document
from qualcheck.workspace.lots import EVIDENCE, Lot
from qualcheck.workspace.sources import KINDS_OF_A_TEST, Source

_MOST_COLUMNS = 120
_MOST_ROWS = 200
_ROWS_ROUND_A_MARK = 10


@dataclass(frozen=True)
class Sheet:
    """`columns` has one for each that is shown. `skipped` gives the reason by line."""

    origin: Origin
    rows: Sequence[Row]
    columns: Sequence[ColumnReading]
    header_rows: tuple[int, ...] = ()
    reading: TableReading | None = None
    skipped: dict[int, str] = field(default_factory=dict)
    is_cut: bool = False

    @property
    def headings(self) -> list[str]:
        return [each.heading for each in self.columns]

    def cells_under(self, index: int) -> list[str]:
        first = max(self.header_rows, default=0)
        return [row.cell(index) for row in self.rows if row.line > first and row.line not in self.skipped]

    def holds_figures(self, index: int) -> bool:
        return any(map(is_number, self.cells_under(index)))


def sheets_of(
    lot: Lot,
    source: Source,
    file: str,
    spec: Specification,
    tables: Sequence[TableReading] = (),
    lines: Sequence[int] = (),
) -> list[Sheet]:
    """`tables` are as the check read them, unless it refused them. The rows round `lines` are shown too."""
    try:
        settings = TableSource.model_validate(source.settings | {"file": file})
    except ValidationError:
        settings = TableSource(file=file)
    context = _context(lot, source, spec, settings)
    own = {each.file: each for each in tables if each.test == (source.test or source.kind)}
    with suppress(InputError):
        grids = _grids(file, settings, context, max(lines, default=0))
        return [_sheet(each, source, context, own.get(str(each.origin)), lines) for each in grids]
    return []


def _context(lot: Lot, source: Source, spec: Specification, settings: TableSource) -> StatedContext:
    kind: Kind = next((each for each in KINDS_OF_A_TEST if each == source.kind), "measurements")
    stage, _, name = (source.test or "tests.table").partition(".")
    if name not in getattr(spec, stage):
        spec = spec.model_copy(update={stage: {name: ScreeningStep()}})
    stated = StatedTest().model_copy(update={kind: (settings,)})
    document = Document({}, {(): Place(EVIDENCE)})
    return StatedContext.of(lot.opened("evidence"), spec, document, (stage, name), stated, kind)


def _grids(file: str, settings: TableSource, context: StatedContext, reach: int) -> Iterator[Grid]:
    reach = max(reach, settings.header_row or 0)
    opened = open_file(file, settings.model_copy(update={"header_row": reach, "sheet": ()}), context)
    if not isinstance(opened, list):
        yield from (opened.grid(name, reach) for name in opened.names)
        return
    found = None
    with suppress(InputError):
        found = next((each for each in opened if _search(each, context).find()), None)
    yield found or opened[0]


def _search(grid: Grid, context: StatedContext) -> HeaderSearch:
    return HeaderSearch(grid, context.sources[0].given, context, context.sources[0])


def _sheet(
    grid: Grid, source: Source, context: StatedContext, reading: TableReading | None, lines: Sequence[int]
) -> Sheet:
    width = max((len(row.cells) for row in grid.head), default=0)
    if reading and reading.columns:
        header_rows, columns = reading.header_rows, reading.columns
    else:
        header_rows, columns = _likely_layout(grid, source, context)
    by_letter = {each.column: each for each in columns}
    above = next((row for row in grid.head if row.line in header_rows[-1:]), Row(0, []))
    shown = [
        by_letter.get(letter := column_letters(index))
        or ColumnReading(letter, above.cell(index), Standing.HARMLESS, "unknown")
        for index in range(min(width, _MOST_COLUMNS))
    ]
    skipped = {at.line: why for at, why in (reading.skipped if reading else ()) if at.line}
    rows = [
        row
        for position, row in enumerate(grid.head)
        if position < _MOST_ROWS
        or row.line in (*skipped, *header_rows)
        or any(abs(row.line - line) <= _ROWS_ROUND_A_MARK for line in lines)
    ]
    is_cut = len(grid.head) > _MOST_ROWS or width > _MOST_COLUMNS
    return Sheet(grid.origin, rows, shown, header_rows, reading, skipped, is_cut)


def _likely_layout(
    grid: Grid, source: Source, context: StatedContext
) -> tuple[tuple[int, ...], tuple[ColumnReading, ...]]:
    """For a table that was refused: the headings that come nearest, or else the row with the most words."""
    stated = context.sources[0].header_row
    words = {
        row.line: sum(bool(cell) and not is_number(cell) for cell in row.cells) for row in grid.head[:40]
    }
    line = max(words, key=words.__getitem__, default=0) if stated is None else stated
    if source.kind in KINDS_OF_A_TEST:
        with suppress(InputError):
            search = _search(grid, context)
            layout = search.find()
            if not layout and (near := search.nearest()) and line in [row.line for row in near.header]:
                layout = near
            if layout:
                return tuple(row.line for row in layout.header), tuple(map(plain_column, layout.columns))
    return ((line,) if line else ()), ()
