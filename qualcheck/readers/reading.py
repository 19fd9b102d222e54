"""From a sheet with its headings found to a Table of data rows, and a record of how it was understood."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qualcheck.errors import refuse
from qualcheck.formatting import count_of, in_words, listing
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import as_text, column_letters
from qualcheck.readers.layout import surroundings
from qualcheck.readers.layout.blocks import add_block_columns, take_block_titles
from qualcheck.readers.layout.columns import NUMERIC_ROLES, Column, Layout, column_named, wide_columns
from qualcheck.readers.layout.count_columns import settle_tallies
from qualcheck.readers.layout.header_search import is_number
from qualcheck.readers.layout.headings import is_summary
from qualcheck.readers.layout.rows import keep_data_rows, shown
from qualcheck.readers.layout.selection import keep_own_test, keep_selected_rows
from qualcheck.readers.layout.sheets import Sheet, files_of, open_file, sheets_in
from qualcheck.readers.layout.table import Table, trimmed
from qualcheck.readers.leftovers.unused_columns import question_leftovers
from qualcheck.readers.notes import Faults, quoted
from qualcheck.readers.settings import TableSource
from qualcheck.readers.values.decimal_marks import evident_mark
from qualcheck.readers.words import OWN_LIVES, key


def tables_of(context: Context, faults: Faults, ready: list[Sheet] | None = None) -> Iterator[Table]:
    """The tables with rows. `ready` holds the sheets of a file that is open already."""
    seen = set()
    for source in context.sources:
        files = {}
        with faults.collected():
            files = files_of(source, context)
        for file, from_name in files.items():
            sheets = ready or []
            with faults.collected():
                sheets = ready or sheets_in(open_file(file, source, context), from_name, source, context)
            while sheets:  # one by one, so that the bytes of a large file are freed once it is split
                table = None
                with faults.collected():
                    identity = (
                        sheets[0].grid.origin,
                        repr((source.columns, source.only, source.header_row)),
                    )
                    is_repeat = identity in seen
                    seen.add(identity)
                    table = _table(sheets.pop(0), source, context)
                    if is_repeat:
                        raise refuse(
                            context.setting(source, "file"), f"'{table.origin}' is named twice. Name it once."
                        )
                    _tidy(table)
                    if len(table):
                        yield table


def _table(sheet: Sheet, source: TableSource, context: Context) -> Table:
    grid, layout = sheet.grid, replace(sheet.layout)
    header_end = layout.header[-1].line if layout.header else min(grid.head[0].line - 1, 0)
    below = [row for row in grid.head if row.line > header_end]
    width = max([sum(column.index >= 0 for column in layout.columns), *(len(row.cells) for row in below[:1])])
    numeric = [
        column.index
        for column in layout.all(*NUMERIC_ROLES)
        if column.index >= 0 and not _is_observed(column, layout, context)
    ]
    mark = {"point": ".", "comma": ",", None: None}[source.decimal]
    mark = mark or (
        "."
        if grid.separator == ","
        else evident_mark([row.cell(index) for row in below[:50] for index in numeric])
    )
    has_own_words = source.words.unread or source.words.failed
    body = grid.body(
        below[0].line - 1 if below else header_end, width, numeric, None if has_own_words else mark
    )
    notes = context.notes.on_table(str(grid.origin))
    notes.facts += grid.facts
    if mark == ",":
        notes.fact("Decimal mark", "comma")
    notes.skipped += sheet.unread
    return Table(
        context=context,
        source=source,
        origin=grid.origin,
        layout=layout,
        notes=notes,
        titles=[row for row in grid.head if row.line < header_end and row not in layout.header],
        separator=grid.separator,
        shows_percentages=grid.shows_percentages,
        cells=dict(enumerate(body.columns)),
        lines=body.lines,
        fields=body.fields,
    )


def _is_observed(column: Column, layout: Layout, context: Context) -> bool:
    return column.role == "reading" and context.vocabulary.parameters[column.meaning.name].type != "number"


def _tidy(table: Table) -> None:
    _skip_titles(table)
    _skip_stated_rows(table)
    surroundings.settle_columns(table)
    blocks = take_block_titles(table)
    surroundings.take_meaning_from_names(table, [each.meaning.role for each in blocks])
    keep_data_rows(table)
    add_block_columns(table, blocks)
    keep_selected_rows(table)
    keep_own_test(table)
    surroundings.settle_device_column(table)
    surroundings.take_units_from_around(table)
    if table.context.kind == "lifetimes":
        settle_tallies(table)
    question_leftovers(table)
    _describe(table)
    surroundings.take_times_from_parameters(table)


def _is_stated_skip(line: int, table: Table) -> bool:
    return any(line in rows for rows in table.source.skip_rows)


def _skip_titles(table: Table) -> None:
    figures = [column.index for column in table.layout.all("reading", "value", "time") if column.index >= 0]
    labels = [column.index for column in table.layout.all("device", "status") if column.index >= 0]
    for row in table.titles:
        label = next(filter(None, row.cells))
        looks_like_data = all(is_number(row.cell(index)) for index in figures) and all(map(row.cell, labels))
        is_settled = table.source.header_row or _is_stated_skip(row.line, table) or is_summary(label)
        if (
            figures
            and looks_like_data
            and not is_settled
            and re.search(r"\d", label)
            and not label.startswith("# ")
        ):
            raise refuse(
                table.origin.place(row.line),
                "This row looks like data, but stands above the headings in row "
                f"{table.layout.header[0].line}. Move it down, or write 'header_row: "
                f"{table.layout.header[0].line}' to leave it out.",
            )
        table.notes.skip(table.origin.place(row.line), f"above the table: {shown(row)}")


def _skip_stated_rows(table: Table) -> None:
    if table.source.skip_rows:
        lines = np.asarray(table.lines)
        skipped = np.logical_or.reduce(
            [(lines >= rows.start) & (lines < rows.stop) for rows in table.source.skip_rows]
        )
        rows = [row for row in table.rows(np.flatnonzero(skipped)) if any(row.cells)]
        for row in rows:
            table.notes.skip(table.origin.place(row.line), f"under skip_rows: {shown(row)}")
        if rows:
            lines_shown = listing([str(row.line) for row in rows])
            message = (
                f"The evidence leaves out {count_of(len(rows), 'row')} of {table.origin}: {lines_shown}."
            )
            table.context.notes.caution("rows_left_out", message)
        table.keep(~skipped)


def _describe(table: Table) -> None:
    layout, notes = table.layout, table.notes
    lines = [str(row.line) for row in layout.header if row.line]
    if lines or not layout.header:
        notes.fact("Headings", f"row{'s' * (len(lines) > 1)} {listing(lines)}" if lines else "none")
    notes.fact("Rows read", str(len(table)))
    if layout.devices_as_columns:
        names = [column.meaning.device for column in layout.columns if column.meaning.device]
        notes.fact("Devices as columns", listing(names))
        if table.source.layout is None:
            table.assume(
                f"there is no column of devices, so the headings {listing(names, most=3)} are taken as "
                "their names."
            )
    for column in layout.columns:
        if column.role not in ("unknown", "ignore") and not column.meaning.device:
            label = f"Column {column}" if column.heading else f"Column {column_letters(column.index)}"
            notes.fact(label if column.index >= 0 else f"Given {column}", _in_words(column))
    if ignored := [
        str(each)
        for each in layout.all("unknown", "ignore")
        if each.heading or trimmed(as_text(table.series(each).head(1000))).count()
    ]:
        notes.fact("Columns not used", listing(ignored, most=40))
    for loser, winner in layout.rivals:
        if loser.meaning.name in OWN_LIVES and loser.meaning.unit in ("", winner.meaning.unit):
            continue  # it still gives the times of the failures
        if winner.meaning.rank >= 0 or (winner.index < 0 and loser.index >= 0):
            table.assume(f"{winner} gives the {_subject(winner)}, and {loser} is not used.")
    headings = [column.heading for column in layout.columns if column.index >= 0]
    parameters = {key(name or "") for each in layout.all("parameter") for name in table.coded(each).names}
    absent = [
        quoted(name)
        for name, text in table.source.columns.items()
        if not column_named(name, headings)
        and not wide_columns(name, text, headings, table.context)
        and key(name) not in parameters
    ]
    if absent:
        message = (
            f"{table.origin} has no column {listing(absent, conjunction='or')}, which the evidence file "
            "names."
        )
        table.context.notes.caution("unused_evidence", message)


def _subject(column: Column) -> str:
    return in_words(column.meaning.name if column.role in ("reading", "stress") else column.role)


def _in_words(column: Column) -> str:
    meaning = column.meaning
    parts = [
        _subject(column) + " (a stress)" * (column.role == "stress"),
        meaning.unit and column.role in NUMERIC_ROLES and f"in {meaning.unit}",
        meaning.read_point and f"read point {meaning.read_point}",
        meaning.measured_at is not None and f"measured at {meaning.measured_at:g} °C",
        column.given and quoted(column.given),
    ]
    return ", ".join(part for part in parts if part)
