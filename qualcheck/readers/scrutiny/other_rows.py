"""Titles, comments, summaries and notes on cells. They may admit a failure, or say how the test was run."""

import posixpath
import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

import numpy as np

from qualcheck.core.arrays import Indices, Integers
from qualcheck.core.errors import Place
from qualcheck.core.names import build_of, is_within
from qualcheck.core.record import OpenPoint
from qualcheck.readers import words
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import BY_FORMULA, Comment, Origin, Row
from qualcheck.readers.headings import is_summary, label_of
from qualcheck.readers.kinds_of_test import BESIDE_THE_TEST, is_alike, kind_of, mentions
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.count_columns import RATIO
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import Query, Statement, quoted
from qualcheck.readers.remarks import UNKNOWN, Admission, Scope, admission_in, heads_failures, in_plain_words
from qualcheck.readers.roles import Role
from qualcheck.readers.scrutiny.failure_marks import ask, mend_for, note_harmless
from qualcheck.readers.scrutiny.other_figures import ASK, question_statistics
from qualcheck.readers.scrutiny.other_times import note_row_of_dates
from qualcheck.readers.scrutiny.particulars import Particulars
from qualcheck.readers.scrutiny.statements import note_statements, statements_in
from qualcheck.readers.values.row_queries import ask_of_rows
from qualcheck.readers.values.times import Times
from qualcheck.readers.words import key

_FOOTNOTE = re.compile(r"(?i)(?P<mark>\*+|[†‡¹²³]|[(\[]?\d[)\]]|note \d\b)[ :.|)-]*(?P<text>\w.*)")
_SHOULD = re.compile(r"(?i)\b(?:all|full\w*|met|meets?|within|pass\w*|complet\w+|maintained|as planned)\b")
_LABELLED_COUNT = re.compile(
    r"(?i)\b((?:qty|quantity|units|devices|samples?|parts|number|no\.?|total) [a-z ]{2,24}|passed|survivors)"
    r" ?[:=|] ?(\d{1,9}(?: \| \d{1,9})*)(?![\w./%-])(?! ?[h%])"
)


def question_other_rows(table: Table, counted: Integers | None, times: Times | None) -> None:
    rows, particulars, context = sorted(table.other_rows), Particulars(table, times), table.context
    for row in rows:
        label = label_of(next(filter(None, row.cells)))
        if re.fullmatch(words.SUMMARY_OF_COUNTS, label) or label.endswith("tested") or counted is not None:
            _question_total(table, row, counted)
        counts = [int(cell) for cell in row.cells[1:] if re.fullmatch(r"\d{1,9}", cell)]
        if heads_failures(label) and is_summary(label) and any(counts):
            _ask(context, table.origin.place(row.line), _joined(row), Admission("a failure", max(counts)))
        if re.search(r"bias|cond|temp", label):
            _question_row_of_conditions(table, row)
        is_note = not is_summary(label) and sum(map(bool, row.cells)) < 5 and not _heads_block(table, row)
        if is_note and (admission := particulars.of_page(_joined(row))):
            _ask(context, table.origin.place(row.line), _joined(row), admission)
        _question_footnote(table, row, particulars, counted)
        _question_legend(table, row, counted)
    question_prose(rows, table.origin, context)
    question_statistics(table, rows)
    note_row_of_dates(table, rows)
    stated = len(context.notes.statements)
    note_statements(rows, table.origin, context, table.source.dates)
    _question_own_lot(table, context.notes.statements[stated:])
    _state_test_of_title(table)
    _question_names(table, particulars)
    _question_notes_on_cells(table, particulars, counted)


def _question_footnote(table: Table, row: Row, particulars: Particulars, counted: Integers | None) -> None:
    """A footnote is a remark on the rows that bear its mark."""
    if not (found := _FOOTNOTE.match(_joined(row))):
        return
    number = re.sub(r"\D", "", found["mark"])
    mark = rf"(?i)(?:[(\[]{number}[)\]]|note {number}\)?)$" if number else rf"[^*]{re.escape(found['mark'])}$"
    for column in (each for each in table.layout.columns if each.letter):
        coded = table.worded(column)
        if coded and (rows := coded.rows_where(coded.names.str.contains(mark))).any():
            text = found["text"]
            if admission := particulars.of_rows(text, rows):
                ask(table, column, rows, f"The footnote {quoted(text, 100)}", text, admission, counted)


def _question_legend(table: Table, row: Row, counted: Integers | None) -> None:
    """The table's own 'C = catastrophic' goes before the usual sense of C, which is 'censored'."""
    for column in table.layout.all(Role.STATUS, Role.VERDICT):
        for code, sense in _codes_of_failure(row):
            rows = table.text(column).str.to_lowercase().eq(code.lower()).fill_null(False).to_numpy()
            what = f"By the legend {quoted(f'{code} = {sense}')}, this status"
            ask(table, column, rows, what, "", Admission("a failure", 1), counted)


def _codes_of_failure(row: Row) -> list[tuple[str, str]]:
    """Those that a legend explains, each with its sense."""
    pairs = re.findall(r"(?<![^\s(,;])(\w{1,3}) ?[=:|] ?([^=,;|]+)", _joined(row))
    return [pair for pair in pairs if key(pair[1]) in words.FAILED or admission_in(pair[1], Scope.DEVICE)]


def _heads_block(table: Table, row: Row) -> bool:
    return (
        any(each.is_made and each.role == Role.TIME for each in table.layout.columns)
        and len(_joined(row)) < 30
    )


def _question_names(table: Table, particulars: Particulars) -> None:
    """'HTOL_85C_500h.xlsx' says as much as a title does."""
    at = table.origin.place()
    for name in filter(
        None, (table.origin.sheet, posixpath.splitext(posixpath.basename(table.origin.file))[0])
    ):
        text = re.sub(r"[_-]", " ", name)
        if not table.layout.all(Role.MEASURED_AT):
            table.context.notes.statements += [
                each
                for each in statements_in(text, at, table.context)
                if each.subject not in ("duration", "lot")
            ]
        if particulars.falls_short(text, np.zeros(0)):
            _ask(table.context, at, name, Admission("a shorter test", is_of_failure=False))


def _question_row_of_conditions(table: Table, row: Row) -> None:
    """Under read points, a row may give the conditions of each reading."""
    by_parameter: dict[tuple[str, float | None], set[str]] = {}
    for each in table.layout.all(Role.READING):
        if each.meaning.read_point and re.search(r"\d", cell := row.cell(each.index)):
            by_parameter.setdefault((each.meaning.name, each.meaning.measured_at), set()).add(cell)
    for cells in by_parameter.values():
        figures = np.array([float(re.findall(r"\d+(?:\.\d+)?", each)[-1]) for each in cells])
        if figures.min() < 0.8 * figures.max():
            message = (
                f"{quoted(_joined(row), 100)} is not the same at every read point, so the readings "
                "may not compare."
            )
            table.context.notes.leave_open(table.origin.place(row.line), message, ASK)


def _question_formula(table: Table, column: Column | None, comment: Comment, lines: Indices) -> None:
    """A reading may come from a raw figure beside it, but not from another reading or from nothing."""
    readings = table.layout.all(Role.READING, Role.VALUE)
    source = re.match(r"\+?\$?([A-Z]+)\$?(\d+)", comment.text.removeprefix(BY_FORMULA))
    is_from_reading = source and source[1] in [each.letter for each in readings] and int(source[2]) in lines
    if column in readings and (source is None or is_from_reading):
        message = f"The reading under {column} is {comment.text[:80]}, and was not measured."
        ask_of_rows(table, column, lines == comment.line, message, ASK, is_of_failure=False)


def _question_notes_on_cells(table: Table, particulars: Particulars, counted: Integers | None) -> None:
    lines, harmless = np.asarray(table.lines) if table.comments else np.zeros(0, int), []
    for comment in table.comments:
        column = next((each for each in table.layout.columns if each.index == comment.column), None)
        if comment.text.startswith(BY_FORMULA):
            _question_formula(table, column, comment, lines)
            continue
        if not (is_own := lines == comment.line).any():
            at = table.origin.place(comment.line, comment.column)
            table.context.notes.statements += statements_in(comment.text, at, table.context)
            about = f"Readings: {comment.text}" if column and column.role != Role.UNKNOWN else comment.text
            if admission := admission_in(about) or particulars.of_page(comment.text):
                _ask(table.context, at, comment.text, admission)
        elif admission := particulars.of_rows(comment.text, is_own):
            ask(
                table,
                column,
                is_own,
                f"The note {quoted(comment.text, 100)}",
                comment.text,
                admission,
                counted,
            )
        harmless += [comment.text] * (admission is None)
    note_harmless(table, "Notes on cells", harmless)


def _question_own_lot(table: Table, statements: Sequence[Statement]) -> None:
    titled = [each for each in statements if each.subject == "lot"]
    if (
        titled
        and (column := table.layout.one(Role.LOT))
        and len(lots := table.coded(column).names) == 1
        and lots[0]
    ):
        values = [str(value) for each in titled for value in each.values]
        # A title may give the wafer lot, and a column the assembly lot. Those are not built alike.
        alike = [each for each in values if build_of(each) == build_of(lots[0])]
        if alike and not any(is_within(each, lots[0]) or is_within(lots[0], each) for each in values):
            message = f"{quoted(titled[0].text)} is not the lot {lots[0]} that its rows are taken for."
            table.context.notes.leave_open(titled[0].at, message, "Ask the supplier which is right.")


def _state_test_of_title(table: Table) -> None:
    """Titles, or else the name of the sheet or file, that name a test and never this one."""
    context, origin = table.context, table.origin
    titles = [(_joined(row), origin.place(row.line)) for row in table.titles[:3] if ":" not in row.cells[0]]
    names = [(each, origin.place()) for each in (origin.sheet, posixpath.basename(origin.file)) if each]
    named = [
        each
        for each in [*titles, *names]
        if kind_of(each[0]) and not BESIDE_THE_TEST.search(in_plain_words(each[0]))
    ]
    if named and not table.layout.all(Role.TEST):
        text, at = next(
            (each for each in named if each in titles and mentions(each[0], context.test_names)), named[0]
        )
        if not mentions(text, context.test_names):
            context.notes.statements.append(Statement("title", (text,), at, text))


def question_comments(comments: Sequence[Comment], origin: Origin, context: Context) -> None:
    for comment in comments:
        if not comment.text.startswith(BY_FORMULA) and (admission := admission_in(comment.text)):
            _ask(context, origin.place(comment.line, comment.column), comment.text, admission)


def question_prose(rows: Sequence[Row], origin: Origin, context: Context, scope: Scope = Scope.PAGE) -> None:
    for row, text, admission in _admissions(rows, scope):
        _ask(context, origin.place(row.line), text, admission)
    _question_passes(rows, origin, context)
    _question_answers(rows, origin, context)
    _question_traveller(rows, origin, context)
    legends = [row for row in rows if "=" in "".join(row.cells)]
    codes = {code for row in legends for code, _ in _codes_of_failure(row) if code.isalpha()}
    for row in (each for each in rows if each not in legends and codes.intersection(each.cells[1:])):
        _ask(context, origin.place(row.line), _joined(row), Admission("a failure", 1))
    # One such pair may be a page number. Several are results.
    pairs = [
        (row, sorted(map(int, found.groups())))
        for row in rows
        for cell in row.cells
        if (found := re.match(RATIO, cell))
    ]
    for row, (fewer, more) in pairs if len(pairs) > 1 else ():
        if 0 < fewer < more and more > 4:
            _ask(
                context,
                origin.place(row.line),
                _joined(row),
                Admission("a failure", min(fewer, more - fewer)),
            )


def _question_answers(rows: Sequence[Row], origin: Origin, context: Context) -> None:
    """On a checklist, 'No' to whether the test or its samples did as they should."""
    under_no = -1
    for row in rows:
        keys = list(map(key, row.cells))
        if "yes" in keys and "no" in keys:
            under_no = keys.index("no")
        elif (row.cell(under_no) or "no" in keys[1:]) and _SHOULD.search(_joined(row)):
            _ask(context, origin.place(row.line), _joined(row), Admission(UNKNOWN, is_of_failure=False))


def _question_traveller(rows: Sequence[Row], origin: Origin, context: Context) -> None:
    """Under 'In' and 'Out', the row of this test shows how many did not come through."""
    columns: list[int] = []
    for row in rows:
        keys = [re.sub(r"^(?:qty|quantity)", "", key(cell)) for cell in row.cells]
        counts = [int(cell) for cell in map(row.cell, columns) if re.fullmatch(r"[0-9]{1,9}", cell)]
        if "in" in keys and "out" in keys:
            columns = [keys.index("in"), keys.index("out")]
        elif len(counts) == 2 and counts[0] > counts[1] and is_alike(_joined(row), context.test_names):
            _ask(context, origin.place(row.line), _joined(row), Admission("a failure", counts[0] - counts[1]))


def _question_passes(rows: Sequence[Row], origin: Origin, context: Context) -> None:
    """'Units started 77' and then 'Units passing 76'."""
    started = 0
    for row in rows:
        for label, figures in _LABELLED_COUNT.findall(_joined(row)):
            counts = [int(each) for each in re.findall(r"\d+", figures)]
            if re.search(r"(?i)pass|accepted|good|surviv|\bout\b|complet|finish|\bok\b", label):
                if (lost := started - min(counts)) > 0:
                    _ask(context, origin.place(row.line), _joined(row), Admission("a failure", lost))
            elif re.search(r"(?i)start|tested|\bin\b|loaded|submitted|sample size|on test", label):
                started = max(counts)


def query_of(at: Place | None, text: str, admission: Admission) -> Query:
    point = OpenPoint(at, f"{quoted(text, 100)} speaks of {admission.what}.", mend_for(admission))
    return Query(point, text, failures=admission.failures, is_of_failure=admission.is_of_failure)


def _ask(context: Context, at: Place, text: str, admission: Admission) -> None:
    context.notes.queries.append(query_of(at, text, admission))


def _joined(row: Row) -> str:
    return " | ".join(cell.rstrip(":= ") for cell in row.cells if cell)


def _admissions(rows: Sequence[Row], scope: Scope) -> Iterator[tuple[Row, str, Admission]]:
    for position, row in enumerate(rows):
        if (admission := admission_in(_joined(row), scope)) is None:
            continue
        if not (columns := _columns_of_failures(row, rows[position + 1 : position + 2])):
            yield row, _joined(row), admission
        pairs = enumerate(rows[position + 1 :], row.line + 1) if columns else ()
        for _, below in takewhile(lambda pair: pair[0] == pair[1].line, pairs):
            cells = [below.cell(index) for index in columns]
            if marks := [
                cell
                for cell in cells
                if not re.match(r"(?i)$|0\b(?![.,]0*[1-9])|-$|n/?a$|no|nil|pass|ok", cell)
            ]:
                count = re.match(r"(\d{1,2})(?:$| ?/)", marks[0])
                text = f"{_joined(below)}, under {row.cell(columns[cells.index(marks[0])])}"
                yield below, text, Admission("a failure", int(count[1]) if count else 1)


def _columns_of_failures(row: Row, following: Sequence[Row]) -> list[int]:
    """Where the row heads a small table of its own."""
    cells = list(filter(None, row.cells))
    is_heading = len(cells) > 1 and all(
        len(cell.split()) < 5 and not re.search(r"^\d|\d$|:$", cell) for cell in cells
    )
    is_followed = [
        each for each in following if each.line == row.line + 1 and re.search(r"\d", "".join(each.cells))
    ]
    if not is_heading or (len(cells) < 3 and not is_followed):
        return []
    return [
        index
        for index, cell in enumerate(row.cells)
        if heads_failures(cell) and key(cell) not in words.DEAD[:5]
    ]


def _question_total(table: Table, row: Row, counted: Integers | None) -> None:
    """A total above the sum of the rows shows that some are missing."""
    layout, at, text = table.layout, table.origin.place(row.line), _joined(row)
    if counted is None:
        figures = {cell for cell in row.cells[1:] if cell}
        sizes = list(figures) if layout.is_wide and len(figures) == 1 else []
    elif row in table.titles or table.source.only or layout.all(Role.TEST):
        return
    else:
        sizes = [row.cell(each.index) for each in layout.all(Role.COUNT) if each.letter]
        totals = [row.cell(each.index) for each in layout.all(Role.FAILURES, Role.RATIO) if each.letter]
        ratios = [
            min(map(int, found)) for cell in totals if len(found := re.findall(r"\d{1,12}", cell)) in (1, 2)
        ]
        if max(ratios, default=0) > counted.sum():
            _ask(table.context, at, text, Admission("more failures than the rows hold", max(ratios)))
    if sizes and sizes[0].isdecimal():
        table.context.notes.statements.append(Statement("devices", (sizes[0],), at, text))
