"""The tables that one test's sources name, read through the stages: cells, then layout."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.arrays import Indices
from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.errors import Place, refuse
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import InstrumentLog, Origin, body_of
from qualcheck.readers.layout.arranging import laid_out, looks_like_data
from qualcheck.readers.layout.row_selection import Dropped
from qualcheck.readers.layout.sheets import Sheet, UnreadSheet, files_of, open_file, sheets_in
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import Faults
from qualcheck.readers.roles import NUMERIC_ROLES
from qualcheck.readers.settings import TableSource
from qualcheck.readers.values.decimal_marks import evident_mark


@dataclass(frozen=True)
class DroppedRows:
    """Rows of a table that is not laid out yet, and what leaves them out."""

    table: Table
    lines: Indices
    why: str


@dataclass
class Remainder:
    """What was read of each file and sheet, and what was not. Another test may yet read that."""

    read: list[tuple[Origin, Indices | range]] = field(default_factory=list)
    rows: list[DroppedRows] = field(default_factory=list)
    sheets: list[UnreadSheet] = field(default_factory=list)


def tables_of(
    context: Context, faults: Faults, remainder: Remainder, ready: list[Sheet] | None = None
) -> Iterator[Table]:
    """The tables with rows. `ready` holds the sheets of a file that is open already."""
    seen, originals = set(), dict[tuple[str, str | None], str]()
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
                    origin = sheets[0].grid.origin
                    identity = origin, repr((source.columns, source.only, source.header_row))
                    is_repeat = identity in seen
                    seen.add(identity)
                    remainder.sheets += sheets[0].unread
                    table = raw_table(sheets.pop(0), source, context)
                    if is_repeat:
                        raise refuse(
                            context.setting(source, "file"), f"'{origin}' is named twice. Name it once."
                        )
                    table = _on_record(table, remainder)
                    _question_copy(table, originals)
                    if len(table):
                        yield table


def _question_copy(table: Table, originals: dict[tuple[str, str | None], str]) -> None:
    """No two lots and no two read points give the very same readings."""
    context, origin = table.context, table.origin
    file, is_given = (
        context.folder.inputs.get(origin.file),
        any(each.index < 0 for each in table.layout.columns),
    )
    if file is None or context.kind == "lifetimes" or len(table) < 3 or not is_given:
        return
    if (first := originals.setdefault((file.sha256, origin.sheet), origin.file)) != origin.file:
        context.notes.leave_open(
            origin.place(), f"This file is a copy of {first}.", "Ask the supplier for the right one."
        )


def _on_record(raw: Table, remainder: Remainder) -> Table:
    dropped: Dropped = {}
    is_current = np.ones(len(raw), bool)
    if raw.log:
        _note_log(raw, raw.log)
        if raw.log.superseded is not None:
            dropped["a retest"], is_current = raw.log.superseded, ~np.isin(raw.lines, raw.log.superseded)
    table = laid_out(raw.kept(is_current), dropped)
    others = np.array([row.line for row in table.layout.header], int)
    remainder.read += [(table.origin, table.lines), (table.origin, others)]
    remainder.rows += [DroppedRows(raw, lines, why) for why, lines in dropped.items()]
    if above := [row for row in raw.titles if looks_like_data(row, raw)]:
        body = body_of(above, len(raw.cells))
        titles = replace(raw, cells=dict(enumerate(body.columns)), lines=body.lines, fields=None, _coded={})
        remainder.rows.append(DroppedRows(titles, np.asarray(body.lines), "its place above the headings"))
    return table


def _note_log(table: Table, log: InstrumentLog) -> None:
    notes = table.context.notes
    for message in log.assumptions:
        table.assume(message)
    for code, message in log.cautions:
        notes.caution(code, message)
    for doubt in (each for each in log.doubts if each.lines is None):
        notes.leave_open(table.origin.place(), doubt.message, doubt.mend)


def raw_table(sheet: Sheet, source: TableSource, context: Context) -> Table:
    grid, layout = sheet.grid, sheet.layout
    header_end = layout.header[-1].line if layout.header else min(grid.head[0].line - 1, 0)
    below = [row for row in grid.head if row.line > header_end]
    width = max([sum(column.index >= 0 for column in layout.columns), *(len(row.cells) for row in below[:1])])
    is_observed = context.vocabulary.is_observed
    numeric = [each.index for each in layout.in_file(*NUMERIC_ROLES) if not is_observed(each.meaning)]
    mark = source.decimal_mark or (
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
    notes.skipped += [(Place(each.origin.file, cell=each.origin.sheet), each.reason) for each in sheet.unread]
    titles = [row for row in grid.head if row.line < header_end and row not in layout.header]
    return Table(
        context=context,
        source=source,
        origin=grid.origin,
        layout=layout,
        notes=notes,
        titles=[*titles, *(grid.log.preamble if grid.log else ())],
        log=grid.log,
        separator=grid.separator,
        comments=grid.comments,
        cells=dict(enumerate(body.columns)),
        lines=body.lines,
        fields=body.fields,
    )
