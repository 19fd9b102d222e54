"""The files of a parts list, read to one list."""

from collections.abc import Iterator, Sequence

from qualcheck.core.data_classes import replace
from qualcheck.core.errors import Place, refuse, suggest
from qualcheck.core.files import Folder
from qualcheck.core.formatting import in_words
from qualcheck.core.record import ColumnReading, OpenPoint, Standing
from qualcheck.evidence.parts_list import PartsList, joined
from qualcheck.readers.formats.binary_files import XLS_MARK, ZIP_MARK
from qualcheck.readers.formats.delimited import text_grids
from qualcheck.readers.formats.grid import Grid, Row, column_letters
from qualcheck.readers.notes import Faults, Notes, quoted
from qualcheck.readers.parts.entries import Entry, TableReader
from qualcheck.readers.parts.headings import FIGURES, Headings, Role
from qualcheck.readers.parts.leftovers import question_columns, question_totals
from qualcheck.readers.parts.tables import PartsTable, rows_of, tables_in
from qualcheck.readers.settings import TableSource
from qualcheck.spec.specification import Specification
from qualcheck.spec.stress_checks import stress_units

_SETTINGS = {"file", "sheet", "encoding", "separator", "decimal", "header_row", "columns", "given"}
_HARMLESS = (Role.UNKNOWN, Role.IGNORE, Role.DESCRIPTION, Role.RATIO)


def read_parts(
    folder: Folder, sources: Sequence[TableSource], spec: Specification, at: Place | None, notes: Notes
) -> PartsList:
    headings, faults = Headings(stress_units(spec)), Faults()
    found: list[tuple[TableSource, Grid, PartsTable]] = []
    unread: list[tuple[Grid, list[Row]]] = []
    for source in sources:
        if others := sorted(source.model_fields_set - _SETTINGS):
            raise refuse(
                at, f"A parts list has no setting '{others[0]}'. Mark a part that is left off with DNP."
            )
        own = list(_sheets(folder, source, at, headings))
        if not any(tables for *_, tables in own):
            raise refuse(
                Place(source.file),
                "No row has the headings of a parts list. It needs a column 'Reference' or 'Part number', "
                "and others such as 'Family', 'Voltage' and 'Rated voltage'.",
            )
        found += [(source, grid, table) for grid, _, tables in own for table in tables]
        unread += [(grid, rows) for grid, rows, tables in own if not tables]
    entries: list[Entry] = []
    points: list[OpenPoint] = []
    texts = [(grid.origin.place(row.line), row.text, False) for grid, rows in unread for row in rows]
    for source, grid, table in found:
        table = replace(table, stands_alone=len(found) == 1)
        reader = TableReader(table, headings, notes, faults, source.decimal_mark)
        entries += (own_entries := list(reader.entries()))
        points += [*question_columns(table, own_entries), *question_totals(reader, own_entries)]
        texts += [(table.place(row), row.text, True) for row in (*table.titles, *reader.others)]
        _put_on_record(reader, grid, own_entries, notes)
    faults.raise_any()
    for grid, _ in unread:
        notes.tables[0].skip(grid.origin.place(), "sheet not read as a list")
    return joined(entries, points, texts)


def _sheets(
    folder: Folder, source: TableSource, at: Place | None, headings: Headings
) -> Iterator[tuple[Grid, list[Row], list[PartsTable]]]:
    content = folder.read(source.file, at)
    if not content.startswith((ZIP_MARK, XLS_MARK)):
        for grid in text_grids(content, source.file, source):
            if tables_in(grid, grid.head, source, headings):
                yield grid, (rows := rows_of(grid)), tables_in(grid, rows, source, headings)
                return
        return
    from qualcheck.readers.formats.workbooks import Workbook

    book = Workbook(content, source.file)
    for name in set(source.sheet) - set(book.names):
        raise refuse(at, f"'{source.file}' has no sheet {quoted(name)}. {suggest(name, book.names)}")
    for name in book.names:
        rows = rows_of(sheet := book.grid(name, source.header_row or 0))
        is_read = name in (source.sheet or book.names)
        yield sheet, rows, tables_in(sheet, rows, source, headings) if is_read else []


def _put_on_record(reader: TableReader, grid: Grid, entries: list[Entry], notes: Notes) -> None:
    table = reader.table
    record = notes.on_table(str(table.origin))
    record.facts += [*grid.facts, ("Rows of parts", str(len(entries)))]
    record.header_rows = table.header_rows
    record.columns = tuple(
        ColumnReading(
            column_letters(each.index) if each.index >= 0 else "",
            each.heading,
            Standing.HARMLESS if each.role in _HARMLESS else Standing.USED,
            "rating" if each.role == Role.MAXIMUM else each.role.value,
            each.meaning.name if each.role in FIGURES else "",
            each.meaning.unit,
        )
        for each in table.columns
        if each.heading
    )
    for each in record.columns:
        if each.standing is Standing.USED:
            meaning = f"{'rated ' * (each.role == 'rating')}{in_words(each.name or each.role)}"
            record.fact(f"Column {quoted(each.heading)}", meaning)
    for column in table.all(Role.MAXIMUM):
        notes.assume(f"{table.origin}: {quoted(column.heading)} is taken for the rating.")
    for row in reader.others:
        record.skip(table.place(row), f"no part: {quoted(row.label)}")
    for entry in (each for each in entries if each.is_fitted is False):
        record.skip(entry.place, "not fitted")
