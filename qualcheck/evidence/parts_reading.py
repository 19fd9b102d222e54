"""The files of a parts list, read to one list."""

import re
from collections.abc import Iterator, Sequence

from qualcheck.core.data_classes import replace
from qualcheck.core.errors import Place, refuse, suggest
from qualcheck.core.files import Folder
from qualcheck.core.formatting import in_words
from qualcheck.core.record import ColumnReading, OpenPoint, Standing
from qualcheck.core.units import CELSIUS, convert
from qualcheck.evidence.parts_list import PartsList, joined
from qualcheck.readers.formats.binary_files import XLS_MARK, ZIP_MARK
from qualcheck.readers.formats.delimited import text_grids
from qualcheck.readers.formats.grid import Grid, Row, column_letters
from qualcheck.readers.notes import Faults, Notes, quoted
from qualcheck.readers.parts.entries import Entry, TableReader
from qualcheck.readers.parts.headings import FIGURES, Headings, Role
from qualcheck.readers.parts.questions import questions, stated_temperatures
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
    hotter = []
    for source, grid, table in found:
        table = replace(table, stands_alone=len(found) == 1)
        mark = {"point": ".", "comma": ",", None: None}[source.decimal]
        reader = TableReader(table, headings, notes, faults, mark)
        entries += (own_entries := list(reader.entries()))
        points += questions(reader, own_entries)
        hotter += [
            (convert(level.high, level.unit, CELSIUS), point)
            for level, point in stated_temperatures(table, reader)
        ]
        _put_on_record(reader, grid, own_entries, notes)
    faults.raise_any()
    named = {name for each in entries for name in each.references}
    return joined(
        entries, [*points, *(point for each in unread for point in _unread_sheet(*each, named))], hotter
    )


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
    for name in source.sheet or book.names:
        rows = rows_of(sheet := book.grid(name, source.header_row or 0))
        yield sheet, rows, tables_in(sheet, rows, source, headings)


def _unread_sheet(grid: Grid, rows: list[Row], named: set[str]) -> Iterator[OpenPoint]:
    for row in rows:
        text = " ".join(filter(None, row.cells))
        words = re.findall(r"[\w.]+", text.upper())
        if (
            named.intersection(words)
            and any(word[0].isdigit() for word in words)
            and not re.search(r"(?i)rev|hist|change", grid.origin.sheet or "")
        ):
            message = (
                f"This sheet has no headings that are known, and gives figures on parts: {quoted(text)}."
            )
            mend = "Head its columns as in the list, or name the sheets to read in the evidence file."
            yield OpenPoint(grid.origin.place(row.line), message, mend)
            return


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
