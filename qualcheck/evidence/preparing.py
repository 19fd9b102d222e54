"""From a sheet with its headings found to a Table of data rows, and a record of how it was understood."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from qualcheck.errors import closest, refuse, suggest
from qualcheck.evidence.context import Context
from qualcheck.evidence.decimal_marks import evident_mark
from qualcheck.evidence.formats.grid import as_text, column_letters
from qualcheck.evidence.header import is_number
from qualcheck.evidence.headings import Meaning, is_summary, is_unit, plain_read_point
from qualcheck.evidence.layout import NUMERIC_ROLES, Column, Layout, column_named, wide_columns
from qualcheck.evidence.leftovers import question_leftovers
from qualcheck.evidence.notes import Faults, quoted
from qualcheck.evidence.opening import Sheet, files_of, open_file, sheets_in
from qualcheck.evidence.rows import keep_data_rows, shown
from qualcheck.evidence.sources import TableSource
from qualcheck.evidence.table import Table, trimmed
from qualcheck.evidence.words import key
from qualcheck.formatting import count_of, in_words, listing
from qualcheck.units import CYCLES, HOUR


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
                        source.model_dump_json(include={"columns", "only", "header_row"}),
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
    _settle_test_column(table)
    _settle_unit_column(table)
    _take_meaning_from_names(table)
    keep_data_rows(table)
    _keep_selected_rows(table)
    _keep_own_test(table)
    question_leftovers(table)
    _describe(table)
    _take_times_from_parameters(table)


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


def _settle_test_column(table: Table) -> None:
    """To a tester, a 'test' is a parameter."""
    layout, column = table.layout, table.layout.one("test")
    if column and layout.all("value") and not layout.all("parameter"):
        meanings = map(table.context.vocabulary.meaning, table.coded(column).names.drop_nulls().head(1000))
        if any(meaning and meaning.role == "reading" for meaning in meanings):
            layout.recast("test", "parameter")


def _settle_unit_column(table: Table) -> None:
    """Among lifetimes, a 'unit' is a device unless it is one of time."""
    column = table.layout.one("unit")
    if table.context.kind == "lifetimes" and column and key(column.heading) == "unit":
        names = table.coded(column).names.drop_nulls().head(20)
        if names.str.contains(r"\d").any() or not any(is_unit(name, HOUR, CYCLES) for name in names):
            table.layout.recast("unit", "ignore" if table.layout.all("device") else "device")


def _take_meaning_from_names(table: Table) -> None:
    """What the columns leave open may stand in the name of the sheet, in a title, or in the file's name."""
    layout, vocabulary = table.layout, table.context.vocabulary
    of_sheet = vocabulary.meaning(table.origin.sheet or "")
    is_timed = layout.all("time", "date") or any(column.meaning.read_point for column in layout.columns)
    if of_sheet and of_sheet.read_point and not is_timed:
        layout.columns = [
            *layout.columns,
            Column(-len(layout.columns), "the sheet's name", Meaning("time"), of_sheet.read_point),
        ]
    if (
        of_sheet
        and of_sheet.measured_at is not None
        and "temperature" not in {each.meaning.name for each in layout.all("stress", "reading")}
        and not layout.all("measured_at")
    ):
        raise refuse(
            table.origin.place(),
            "The sheet's name holds a temperature. Say which it is with a pattern: "
            "'sheet: \"{temperature}\"' "
            "for the stress, or 'sheet: \"{measured_at}\"' for that of the readings.",
        )
    if layout.all("value") and not layout.all("parameter"):
        parameter = _sole_parameter(table)
        layout.columns = [
            each.meant(
                replace(
                    each.meaning,
                    role="reading",
                    name=parameter.name,
                    unit=each.meaning.unit or parameter.unit,
                )
            )
            if each.role == "value"
            else each
            for each in layout.columns
        ]


def _take_times_from_parameters(table: Table) -> None:
    """Rows labelled 'Ith 168 h' or 'Ith post' give a column of times. Any other label is at the start."""
    column = table.layout.one("parameter")
    if column is None or table.layout.all("time", "date"):
        return
    coded = table.coded(column)
    meanings = [table.context.vocabulary.meaning(name or "") for name in coded.names]
    points = [each.read_point if each and each.role == "reading" else "" for each in meanings]
    if any(points) and not any(each.meaning.read_point for each in table.layout.columns):
        index = len(table.cells)
        table.cells[index] = pl.Series([plain_read_point(each or "0") for each in points]).gather(coded.codes)
        table.layout.columns = [
            *table.layout.columns,
            Column(index, column.heading, Meaning("time", "label")),
        ]
        table.notes.fact("Times", f"from the labels under {column}")


def _sole_parameter(table: Table) -> Meaning:
    context = table.context
    if context.kind == "sweeps":
        return Meaning("reading", "optical_power")
    stem = posixpath.splitext(posixpath.basename(table.origin.file))[0]
    titles = [re.sub(r"^[^:]*: ", "", cell) for row in table.titles for cell in row.cells]
    for where, texts in (
        ("title", titles),
        ("sheet's name", [table.origin.sheet or ""]),
        ("file's name", [stem]),
    ):
        found = {
            each for text in texts if (each := context.vocabulary.meaning(text)) and each.role == "reading"
        }
        if len(found) == 1:
            table.notes.fact("Parameter", f"{in_words(min(each.name for each in found))}, from the {where}")
            return found.pop()
    if len(names := [name for name, each in context.spec.parameters.items() if not each.formula]) == 1:
        table.assume(
            f"no heading names the parameter, so the readings are taken as {in_words(names[0])}, the only "
            "one."
        )
        return Meaning("reading", names[0])
    raise table.refuse_heading(
        table.layout.all("value")[0],
        "Nothing says which parameter these readings are of. Add a column 'parameter', or write "
        f"'given: {{parameter: {next(iter(names), 'its name')}}}' in the evidence file.",
    )


def _keep_selected_rows(table: Table) -> None:
    columns = [column for column in table.layout.columns if column.index >= 0]
    headings = [column.heading for column in columns]
    for name, wanted in table.source.only.items():
        if not (indices := column_named(name, headings)):
            message = (
                f"'{table.origin}' has no column {quoted(name)}. {suggest(name, filter(None, headings))}"
            )
            raise refuse(table.context.setting(table.source, "only"), message)
        _keep_rows_of(table, columns[indices[0]], {text.casefold() for text in wanted}, "under 'only'")


def _keep_rows_of(table: Table, column: Column, wanted: set[str], why: str) -> None:
    coded = table.coded(column)
    if coded.names.has_nulls():
        row = int(table.is_blank(column).argmax())
        raise refuse(
            table.place(row, column),
            f"The cell under {column} is blank, so it is open whether the row counts. Fill it in.",
        )
    is_kept = [name.casefold() in wanted for name in coded.names]
    for name, kept, count in zip(coded.names, is_kept, np.bincount(coded.codes), strict=True):
        if not kept:
            table.notes.skip(
                table.origin.place(),
                f"{why}: {count_of(int(count), 'row')} with {quoted(name)} under {column}",
            )
    table.keep(coded.rows_where(is_kept))


def _keep_own_test(table: Table) -> None:
    context, column = table.context, table.layout.one("test")
    headings = [each.heading for each in table.layout.columns if each.index >= 0]
    if (
        not column
        or not len(table)
        or any(column.index in column_named(name, headings) for name in table.source.only)
    ):
        return
    owners = {
        key(spelling): (stage, name)
        for stage, name, rules in context.spec.all_tests()
        for spelling in (rules.title, name, f"{stage}.{name}")
        if spelling
    }
    coded = table.coded(column)
    names = coded.names.drop_nulls().to_list()
    strangers = [name for name in names if key(name) not in owners]
    is_sole_test = context.document is not None or len(set(owners.values())) == 1
    if len(names) <= 1 and len(strangers) == len(names) and is_sole_test:
        if names:
            table.assume(f"the test {quoted(names[0])} is taken to be '{context.name}'.")
        return
    tests = [name for _, name, _ in context.spec.all_tests()]
    for name in strangers[:20]:
        if len(strangers) == len(names) or closest(name, tests, cutoff=0.75):
            raise refuse(
                table.place(coded.first_row(coded.names.to_list().index(name)), column),
                f"The specification has no test {quoted(name)}. {suggest(name, tests)} In an evidence file, "
                f"pick rows with 'only: {{{column.heading}: ...}}', or read all with 'columns: "
                f"{{{column.heading}: ignore}}'.",
            )
    if strangers:
        message = (
            f"{table.origin} has rows of {listing([quoted(name) for name in strangers])}, which the "
            "specification does not have."
        )
        context.notes.caution("unused_evidence", message)
    own = {name.casefold() for name in names if owners.get(key(name)) == (context.stage, context.name)}
    _keep_rows_of(table, column, own, "another test")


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
