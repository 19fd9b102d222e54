"""Suppliers' reports, entered in the evidence of each test that they have rows for."""

import re
from collections.abc import Iterator, Sequence

from qualcheck.core.data_classes import replace
from qualcheck.core.errors import InputError, Place, refuse
from qualcheck.core.files import Folder
from qualcheck.core.formatting import count_of, in_words, listing
from qualcheck.core.names import is_same
from qualcheck.core.record import Assumption, Caution, ColumnReading, RowReading, Standing, TableReading
from qualcheck.evidence.evidence import Evidence, Summary, TestEvidence
from qualcheck.evidence.evidence_file import StatedTest
from qualcheck.evidence.report_counts import TestRows
from qualcheck.evidence.report_parts import part_of, parts_tested
from qualcheck.evidence.stated_conditions import with_conditions
from qualcheck.readers.formats.documents import document_lines, is_document
from qualcheck.readers.formats.grid import column_letters
from qualcheck.readers.notes import Query, quoted
from qualcheck.readers.patterns import files_matching
from qualcheck.readers.report.column_roles import Holds
from qualcheck.readers.report.condition_grammar import shown
from qualcheck.readers.report.report_rows import Row
from qualcheck.readers.report.result_grammar import Counted
from qualcheck.readers.report.result_tables import result_tables
from qualcheck.readers.report.row_names import TestNames
from qualcheck.readers.report.whole_report import Report, read_report
from qualcheck.readers.settings import ReportSource
from qualcheck.readers.words import key
from qualcheck.spec.specification import Specification

_LARGEST_SHEET = 5 * 2**20
_SERIALS = ("sn", "serial", "serialno", "serialnumber", "dut", "unit", "sample", "parameter")
_IDLE = (Holds.PLAN, Holds.PAPERWORK, Holds.UNKNOWN, Holds.REMARK)


def no_table(file: str) -> InputError:
    return refuse(
        Place(file),
        "No table of results was found. It needs a row for each test, under headings such as Test, "
        "Conditions, "
        "Duration and Rej/SS. In an evidence file, 'summary: {file: …, columns: …}' renames headings, and "
        "'given: {test: …}' adds a column. Or type the rows into a spreadsheet.",
    )


def stated_reports(
    sources: Sequence[ReportSource], folder: Folder, spec: Specification, at: Place
) -> Iterator[Report]:
    for source in sources:
        for file in files_matching(folder, source.file, at, []):
            if (report := read_report(folder.read(file, at), file, source, spec)) is None:
                raise no_table(file)
            yield report


def bare_report(folder: Folder, name: str, spec: Specification, *, only_if_plain: bool) -> Report | None:
    """None if the file is some other table. It is plainly a report if it has what no table of lives has."""
    if (file := folder.inputs.get(name)) is None or file.content is None:
        return None
    source, content = ReportSource(file=name), file.content
    if is_document(content):
        if (report := read_report(content, name, source, spec)) is None:
            raise no_table(name)
        return report
    try:
        tables = (
            result_tables(document_lines(content, name, source)[1], source)[0]
            if file.size < _LARGEST_SHEET
            else []
        )
    except InputError:
        return None
    meanings = [column.meaning for table in tables for column in table.columns]
    has_serials = all(any(key(each.heading.text) in _SERIALS for each in table.columns) for table in tables)
    is_plain = any(
        (each.holds is Holds.CONDITIONS and not each.label)
        or each.lot
        or {Counted.LOTS, Counted.PER_LOT} & {*each.order}
        for each in meanings
    )
    has_counts = any(each.order or each.holds is Holds.PLAN for each in meanings) or any(
        re.search(r"\d ?/ ?\d", cell.text)
        for table in tables
        for row in table.rows
        for cell in row.cells.values()
    )
    if has_serials or not (is_plain or (has_counts and not only_if_plain)):
        return None
    return read_report(content, name, source, spec)


def with_reports(evidence: Evidence, reports: Sequence[Report], spec: Specification) -> Evidence:
    names, tests, assumptions = TestNames(spec), dict(evidence.tests), list(evidence.assumptions)
    rows = [row for report in reports for row in report.rows]
    points = [each for report in reports for each in report.points]
    stated = evidence.stated.model_copy(
        update={
            "supplier": evidence.stated.supplier or reports[0].labelled("supplier"),
            "part_number": evidence.stated.part_number or part_of(reports[0]),
        }
    )
    predicted = {spec.run_id(name) for each in spec.predictions.values() for name in each.test_names}
    allowed = spec.evidence.part_number.one_of[:1] if spec.evidence.part_number else ()
    own_part, other_parts = spec.part.number or stated.part_number or "".join(allowed), {}
    for stage, name, rules in spec.all_tests():
        test = f"{stage}.{name}"
        own = TestRows(
            spec,
            rules,
            names.kind(test),
            test in predicted or bool(getattr(rules, "covers_mission", None)),
            [row for row in rows if row.test == test],
        )
        counts = own.counts()
        points += [(test, each) for each in own.points]
        if counts is None:
            continue
        found = tests.get(test) or TestEvidence(stated=StatedTest())
        if found.counts:
            message = f"The report has rows for '{name}' too. Remove these counts, or correct its 'cells'."
            raise refuse(evidence.place(f"{test}.counts"), message)
        stresses = with_conditions(counts, found.stated, evidence.place(f"{test}.conditions"))
        other_parts[test] = [*dict.fromkeys(parts_tested(reports, own.rows, test, own_part))]
        tests[test] = replace(
            found,
            stated=found.stated.model_copy(update={"lots": ("",) * own.lots} if own.lots > 1 else {}),
            last_dated=max(filter(None, (found.last_dated, *(row.ended for row in own.rows))), default=None),
            counts=replace(counts, stresses=stresses),
            queries=(*found.queries, *(Query(point) for of, point in dict.fromkeys(points) if of == test)),
            part_numbers=(*found.part_numbers, *other_parts[test]),
        )
        assumptions += [Assumption(each, test) for each in dict.fromkeys(own.assumptions)]
    absent = [test for test in names.names if not any(row.test == test for row in rows)]
    tables = tuple(_reading(report, names, absent) for report in reports)
    cautions = [
        each for report, table in zip(reports, tables, strict=True) for each in _cautions(report, table)
    ]
    others = {
        test: [each for each in parts if not is_same(each, own_part)] for test, parts in other_parts.items()
    }
    if not own_part and len({each for parts in others.values() for each in parts}) == 1 and rows[0].part:
        others = {}  # its column of parts names the only one
    cautions += [
        Caution("other_part", f"The results of '{test.partition('.')[2]}' rest on {listing(parts)}.", test)
        for test, parts in others.items()
        if parts
    ]
    cautions += _unnamed_part(reports, spec.part.number or evidence.stated.part_number)
    return replace(
        evidence,
        stated=stated,
        tests=tests,
        summary=Summary(
            tables,
            tuple(dict.fromkeys(point for of, point in points if of not in other_parts)),
            others,
            [each for report in reports for each in report.prose],
        ),
        tables=(*evidence.tables, *tables),
        assumptions=tuple(assumptions),
        cautions=(*evidence.cautions, *cautions),
    )


def _unnamed_part(reports: Sequence[Report], part: str) -> Iterator[Caution]:
    for report in reports if part else ():
        texts = [text for _, text in report.prose] + [
            cell.heading + cell.text for row in report.rows for cell in row.cells
        ]
        if not any(key(part) in key(each) for each in texts):
            yield Caution("other_part", f"{report.file} does not name the part {part}.")


def _cautions(report: Report, table: TableReading) -> Iterator[Caution]:
    left_out = {row.at for row, _ in report.left_out}
    idle = left_out | {row.at for row in report.rows if row.is_total or row.is_text}
    stray = {row.name: row for row in table.rows if not row.test and row.name and row.at not in idle}
    for row in (each for each in stray.values() if each.proposed):
        test = row.proposed.partition(".")[2]
        message = (
            f"{row.at}: {quoted(row.name)} is not used. If it is the test '{test}', add it to that test's"
        )
        yield Caution("unused_evidence", f"{message} 'aliases' in the specification.")
    if others := [quoted(name) for name, row in stray.items() if not row.proposed]:
        message = f"{report.file} has rows for no test of the specification: {listing(others, 12)}."
        yield Caution("unused_evidence", message)
    if left_out:
        yield Caution(
            "unused_evidence", f"Settings leave out {count_of(len(left_out), 'row')} of {report.file}."
        )
    if corrected := [cell.name for row in table.rows for cell in row.cells if cell.corrected]:
        message = (
            f"The evidence file corrects {listing(corrected, 8)} of {report.file}. Hold them against "
            "the report."
        )
        yield Caution("typed_evidence", message)
    if renamed := [f"{quoted(name)} as {quoted(given)}" for name, given in report.renamed.items()]:
        yield Caution(
            "typed_evidence", f"The evidence file takes the column {listing(renamed)} in {report.file}."
        )


def _reading(report: Report, names: TestNames, absent: Sequence[str]) -> TableReading:
    columns = {
        ColumnReading(
            column_letters(each.index),
            each.heading.text,
            Standing.HARMLESS if each.meaning.holds in _IDLE else Standing.USED,
            each.meaning.holds.value,
            "/".join(each.meaning.order),
            each.meaning.unit,
            each.meaning.read_point,
        ): None
        for table in report.tables
        for each in table.columns
    }
    facts = [
        ("Format", f"supplier’s report: {report.format}"),
        (
            "Columns",
            "; ".join(dict.fromkeys(f"{quoted(each.heading)} {each.name or each.role}" for each in columns)),
        ),
        (
            "Remarks taken as harmless",
            "; ".join(dict.fromkeys(quoted(text, 120) for _, text in report.harmless if " " in text)),
        ),
    ]
    return TableReading(
        "summary",
        report.file,
        tuple(each for each in facts if each[1]),
        tuple((row.at, reason) for row, reason in report.left_out),
        tuple(line.number for table in report.tables for line in table.headings),
        tuple(columns),
        rows=tuple(_row_reading(row, names, absent) for row in report.rows),
    )


def _row_reading(row: Row, names: TestNames, absent: Sequence[str]) -> RowReading:
    stresses = [f"{in_words(name)} {shown(name, level)}" for name, level in row.conditions.stresses.items()]
    times = (
        " / ".join(shown(name, time) for time in each) for own in row.times for name, each in own.items()
    )
    stressed = {(each.lot, each.group): each for each in row.samples if not each.is_control}.values()
    return RowReading(
        at=row.at,
        cells=row.cells,
        name=row.name,
        test=row.test,
        proposed="" if row.test else names.likely(row.name, absent) or "",
        understood="; ".join(
            [*stresses, *dict.fromkeys(times), *(map(str, row.samples) if row.samples else ["no count"])]
        ),
        unread=row.conditions.unread,
        devices=sum(each.devices for each in stressed) if stressed else None,
        failures=sum(each.failures for each in row.samples if not each.is_control) if stressed else None,
    )
