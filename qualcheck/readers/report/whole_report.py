"""A supplier's report as a plain value: its rows, and whatever in it stops a pass."""

import re
from collections.abc import Mapping, Sequence

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.errors import InputError, Place, refuse, suggest
from qualcheck.core.formatting import listing
from qualcheck.core.record import OpenPoint
from qualcheck.readers.formats.documents import document_lines
from qualcheck.readers.formats.lines import Line
from qualcheck.readers.notes import quoted
from qualcheck.readers.report.report_rows import Row, rows_of
from qualcheck.readers.report.report_scrutiny import Scrutiny
from qualcheck.readers.report.result_tables import ResultTable, result_tables
from qualcheck.readers.settings import ReportSource
from qualcheck.readers.words import key
from qualcheck.spec.specification import Specification

_MOST_ROWS = 2000
_LABELLED = {
    "part": r"(?:part|device|product)(?: ?(?:number|no\.?|#|name|type))?|p/n|mpn",
    "supplier": "supplier|manufacturer",
}


@dataclass(frozen=True, kw_only=True)
class Report:
    """`points` and `other_parts` are each with the id of their test, or with none if they are of the whole.

    `prose` is the text outside the tables of results, and `harmless` the remarks that were taken as that.
    """

    file: str
    format: str
    renamed: Mapping[str, str]
    tables: Sequence[ResultTable]
    rows: Sequence[Row]
    left_out: Sequence[tuple[Row, str]]
    points: Sequence[tuple[str, OpenPoint]]
    other_parts: Sequence[tuple[str, str]]
    prose: Sequence[tuple[Place, str]]
    harmless: Sequence[tuple[Place, str]]

    def labelled(self, what: str) -> str:
        """The value beside a label such as 'Part number'."""
        return self.value_beside(_LABELLED[what], r"\S*\d" if what == "part" else "")

    def value_beside(self, label: str, start: str = "") -> str:
        """Both are patterns: of the label, and of how its value begins."""
        pattern = re.compile(rf"(?i)(?:^|\| )(?:{label}) ?(?::(?: \|)?|\|) ?(?={start})([^|]+)")
        return next((each[1].strip() for _, text in self.prose for each in pattern.finditer(text)), "")


def read_report(content: bytes, file: str, source: ReportSource, spec: Specification) -> Report | None:
    """None if it holds no table with a row for each test."""
    form, lines = document_lines(content, file, source)
    tables, others = result_tables(lines, source)
    if not any(table.rows for table in tables):
        return None
    if sum(len(table.rows) for table in tables) > _MOST_ROWS:
        raise refuse(
            Place(file), f"This has more than the limit of {_MOST_ROWS} rows of results for a report."
        )
    rows = list(rows_of(tables, source, spec))
    _refuse_idle_settings(file, source, rows, lines)
    reasons = [_left_out(row, source) for row in rows]
    rows = [replace(row, test="") if reason else row for row, reason in zip(rows, reasons, strict=True)]
    if faults := [fault for row in rows if row.test for fault in row.faults]:
        raise InputError(*faults[:10])
    scrutiny = Scrutiny(
        rows, [*others, *(replace(line, cells=()) for each in tables for line in each.headings)], spec
    )
    rows = [scrutiny.of_row(row) for row in rows]
    scrutiny.of_prose(file, lines)
    return Report(
        file=file,
        format=form,
        renamed=source.columns,
        tables=tables,
        rows=rows,
        left_out=[(row, reason) for row, reason in zip(rows, reasons, strict=True) if reason],
        points=list(dict.fromkeys(scrutiny.points)),
        other_parts=list(dict.fromkeys(scrutiny.other_parts)),
        prose=[(at, text) for at, _, text in scrutiny.notes],
        harmless=list(dict.fromkeys(scrutiny.harmless)),
    )


def _refuse_idle_settings(
    file: str, source: ReportSource, rows: Sequence[Row], lines: Sequence[Line]
) -> None:
    cells = [cell for row in rows for cell in row.cells]
    headings = list(dict.fromkeys(each.heading for each in cells))
    letters = {re.sub(r".*!|\d", "", each.name) for each in cells}
    for name in source.cells.keys() - {each.name for each in cells}:
        raise refuse(
            Place(file), f"No row of results has the cell '{name}'. 'qualcheck inspect' names the cells."
        )
    for name in (*source.columns, *source.only):
        if not (
            name in letters or name.isdigit() or any(key(each).startswith(key(name)) for each in headings)
        ):
            raise refuse(Place(file), f"There is no column {quoted(name)}. {suggest(name, headings)}")
    sheets = list(dict.fromkeys(line.origin.sheet or "" for line in lines))
    for name in source.sheet:
        if name != "*" and name not in sheets:
            raise refuse(
                Place(file), f"There is no sheet {quoted(name)}. {suggest(name, filter(None, sheets))}"
            )


def _left_out(row: Row, source: ReportSource) -> str:
    if (
        source.sheet
        and "*" not in source.sheet
        and (row.at.cell or "").rpartition("!")[0] not in source.sheet
    ):
        return "sheet not named"
    for heading, wanted in source.only.items():
        texts = [each.text or row.part for each in row.cells if key(each.heading) == key(heading)]
        if not any(key(text) in map(key, wanted) for text in texts):
            return f"not {listing(wanted, conjunction='or')} under {quoted(heading)}"
    return "under skip_rows" * source.skips(row.at.line or 0)
