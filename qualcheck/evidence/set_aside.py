"""What the evidence file leaves out is read all the same, since a setting must not hide a failure."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from qualcheck.core.arrays import Indices
from qualcheck.core.errors import InputError, Place
from qualcheck.core.names import build_of
from qualcheck.core.record import OpenPoint
from qualcheck.evidence.assembly import as_readings
from qualcheck.evidence.evidence import OtherReading, TestEvidence
from qualcheck.evidence.extraction import Part, parts_of
from qualcheck.evidence.identity import marked, pairs
from qualcheck.evidence.lifetimes import lives_of
from qualcheck.evidence.measurements import every_choice, joined, named_within_lots
from qualcheck.evidence.read_points import read_points_of
from qualcheck.evidence.readings import concatenate
from qualcheck.evidence.stated_context import StatedContext
from qualcheck.readers.categories import Coded
from qualcheck.readers.formats.grid import Grid, Origin
from qualcheck.readers.headings import Meaning
from qualcheck.readers.layout.arranging import laid_out
from qualcheck.readers.layout.columns import Column, Layout
from qualcheck.readers.layout.header_detection import is_number
from qualcheck.readers.layout.sheets import Sheet, UnreadSheet
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import Notes, Query, quoted
from qualcheck.readers.reading import DroppedRows, raw_table
from qualcheck.readers.remarks import Scope, heads_failures
from qualcheck.readers.roles import Role
from qualcheck.readers.scrutiny.failure_marks import SETTLE
from qualcheck.readers.scrutiny.other_figures import ASK, question_logs
from qualcheck.readers.scrutiny.other_rows import question_comments, question_prose
from qualcheck.readers.scrutiny.statements import note_statements

LinesRead = Mapping[Origin, Sequence[Indices | range]]

_DERIVED_SHEET = re.compile(
    r"(?i)delta|drift|change|%|δ|normali|relative|chart|plot|graph|stat|template|example|limit"
)
_MOST_ROWS_SINGLY = 50
READ_THEM = "Let them be read. If they rightly stay out, the buyer can waive this finding."


def with_set_aside(evidence: TestEvidence, context: StatedContext, read: LinesRead) -> TestEvidence:
    """`read` holds the lines that any test has read. Those are not left out."""
    search = _Search(evidence, context)
    for dropped in context.remainder.rows:
        lines = dropped.lines
        for each in read.get(dropped.table.origin, ()):
            lines = lines[~np.isin(lines, each)]
        if len(lines):
            search.in_rows(replace(dropped, lines=lines))
    own = {origin for origin, _ in context.remainder.read}
    for sheet in context.remainder.sheets:
        if sheet.may_belong and sheet.origin not in read:
            is_own_book = all(origin in own for origin in read if origin.file == sheet.origin.file)
            with suppress(InputError):
                search.in_sheet(sheet, is_own_book=is_own_book)
    for table, column in context.unused_columns:
        with suppress(InputError):
            search.in_column(table, column)
    return replace(
        evidence,
        other_readings=(*evidence.other_readings, *search.readings),
        lives_left_out=evidence.lives_left_out + search.lives,
    )


@dataclass
class _Search:
    evidence: TestEvidence
    context: StatedContext
    readings: list[OtherReading] = field(default_factory=list)
    lives: int = 0

    def in_rows(self, dropped: DroppedRows) -> None:
        """With the rest of the table if they can be read so; else alone; else one by one, or as text."""
        source = dropped.table.source.model_copy(update={"skip_rows": (), "only": {}})
        raw, what = (
            replace(dropped.table, source=source, titles=()),
            f"the rows that {dropped.why} leaves out",
        )
        is_dropped = np.isin(raw.lines, dropped.lines)
        if self._reads(raw, dropped.lines, what) or self._reads(raw.kept(is_dropped), dropped.lines, what):
            return
        rows = raw.rows(np.flatnonzero(is_dropped))
        unread = [
            row
            for position, row in enumerate(rows)
            if position >= _MOST_ROWS_SINGLY
            or not self._reads(raw.kept(np.asarray(raw.lines) == row.line), np.array([row.line]), what)
        ]
        question_prose(unread, raw.origin, self.context)

    def in_sheet(self, sheet: UnreadSheet, *, is_own_book: bool) -> None:
        search = sheet.search()
        grid, layout = search.grid, search.find()
        if layout and _DERIVED_SHEET.search(sheet.origin.sheet or ""):
            return
        has_readings = bool(layout and layout.all(Role.READING, Role.STATUS, Role.FAILURES, Role.RATIO))
        if is_own_book and (not has_readings or re.search(r"(?i)log", sheet.origin.sheet or "")):
            question_logs(grid.head, grid.origin, self.context, is_alone=not layout)
        if layout:
            quiet = replace(self.context, notes=Notes(self.context.notes.test))
            raw = raw_table(Sheet(grid, self._timed(layout)), search.source, quiet)
            what = f"the sheet '{sheet.origin.sheet}', which is not read"
            if self._reads(raw, np.asarray(raw.lines), what, is_sheet=True) and has_readings:
                return
        if is_own_book:
            self._question_strays(grid)
        question_comments(grid.comments, grid.origin, self.context)
        is_history = (
            re.search(r"(?i)revis|history|change", " ".join([sheet.origin.sheet or "", *grid.head[0].cells]))
            if grid.head
            else None
        )
        is_cover = is_own_book and len(grid.head) < 50 and not is_history
        question_prose(grid.head, grid.origin, self.context, Scope.PAGE if is_cover else Scope.ELSEWHERE)
        if is_cover:
            note_statements(grid.head, grid.origin, self.context, search.source.dates)
        listed = [
            row
            for row in grid.head[1:]
            if re.search(r"\d", "".join(row.cells)) and sum(map(bool, row.cells)) > 1
        ]
        if heads_failures(sheet.origin.sheet or "") and listed:
            point = OpenPoint(
                grid.origin.place(), "By its name this sheet lists failures, and it is not read.", SETTLE
            )
            text = " ".join(cell for row in listed for cell in row.cells)
            self.context.notes.queries.append(Query(point, text, failures=len(listed)))

    def _question_strays(self, grid: Grid) -> None:
        """Rows of figures under a name like those of the sample, which no table lists."""
        table = self.evidence.measurements or self.evidence.lifetimes
        names = set(table.roster["serial"].drop_nulls()) if table else set()
        builds = {build_of(each) for each in names if re.search(r"\D.*\d", each)}
        is_of_sample = any(names.intersection(row.cells) for row in grid.head)
        cells = [(row, cell) for row in grid.head for cell in row.cells[: 4 if is_of_sample else 1]]
        for row, name in cells:
            is_listed = is_of_sample or any(map(is_number, row.cells))
            is_spare = re.search(r"(?i)control|\bref|spare|unstressed", " ".join(row.cells))
            if is_listed and build_of(name) in builds and name not in names and not is_spare:
                message = f"{quoted(name)} is named like the devices, but is not among them."
                self.context.notes.leave_open(grid.origin.place(row.line), message, ASK)
                return

    def _timed(self, layout: Layout) -> Layout:
        """Readings without a time, such as a retest, may be from the end of the test."""
        main = self.evidence.measurements
        if not (main and main.timed) or layout.all(Role.TIME, Role.DATE, Role.STAGE) or layout.is_wide:
            return layout
        end = Meaning(Role.TIME, unit=main.time_unit.symbol)
        return layout.changed([Column(-len(layout.columns) - 1, "the end", end, f"{main.time.max():f}")])

    def in_column(self, table: Table, column: Column) -> None:
        others = (each.ignored() for each in table.layout.all(Role.READING, Role.VALUE))
        parts = parts_of(table.off_the_record().with_columns([*others, column]))
        self._add(
            parts,
            f"the column {column}, which is not read",
            table.point(None, column, "", "").at,
            adds_devices=False,
        )

    def _reads(self, raw: Table, lines: Indices, what: str, *, is_sheet: bool = False) -> bool:
        try:
            whole = laid_out(raw.off_the_record(), {})
            table = whole.kept(np.isin(whole.lines, lines))
            if len(table) and self.context.kind == "lifetimes":
                self._add_lives(table, what)
            elif len(table):
                parts = parts_of(table)
                # Dates count from a first reading, which may stand in the other rows.
                parts = parts_of(whole) if parts[0].are_dates else parts
                self._add(parts, what, table.place(0), adds_devices=not is_sheet)
        except InputError:
            return False
        own = set(lines.tolist())
        question_prose(
            [row for row in whole.other_rows if row.line in own and not len(table)], raw.origin, self.context
        )
        self.context.notes.queries += [
            each
            for each in table.context.notes.queries
            if each.is_of_failure
            and each.point.mend == SETTLE
            and each.point.at
            and each.point.at.line in own
        ]
        return True

    def _add_lives(self, table: Table, what: str) -> None:
        lives, own = lives_of(table), self.evidence.lifetimes
        is_known = marked(pairs(lives.roster, own.roster)["first"], len(lives.time)) if own else False
        self.lives += int((lives.count * ~np.asarray(is_known)).sum())
        for row in np.flatnonzero(lives.failed & (lives.count > 0))[:_MOST_ROWS_SINGLY].tolist():
            _, serial, lot = lives.roster.row(row)
            point = OpenPoint(lives.locate(row, None), f"A failure stands in {what}.", READ_THEM)
            self.context.notes.queries.append(Query(point, devices=((lot, serial),) if serial else ()))

    def _add(self, parts: list[Part], what: str, at: Place | None, *, adds_devices: bool) -> None:
        main = self.evidence.measurements if self.context.kind == "measurements" else None
        quiet = replace(self.context, notes=Notes(self.context.notes.test))
        readings = joined(parts, quiet)
        if main and (main.time_unit, main.timed or len(main.read_points) > 1) == (
            readings.time_unit,
            readings.timed or bool(readings.time.any()),
        ):
            own = as_readings(main)
            labels = {name: each for name, each in own.labels.items() if name != "serial"}
            own = replace(own, device=Coded.of(main.roster["serial"].gather(main.device)), labels=labels)
            readings = concatenate([own, readings])
        # Stresses would only tell that the rows set aside are of another cell.
        readings = named_within_lots(replace(readings, stresses={}))
        if self.context.kind == "sweeps":
            readings = replace(readings, channels=())
        tables = every_choice(readings, read_points_of(readings, replace(quiet, sources=())))
        self.readings += [OtherReading(each, what, at, adds_devices) for each in tables]
