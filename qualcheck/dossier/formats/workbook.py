"""The result as an xlsx workbook: the summary, the compliance matrix, and every table in full."""

import io
import math
import re
from collections.abc import Iterable
from dataclasses import astuple
from datetime import datetime, time
from itertools import zip_longest
from typing import Any

import numpy as np
import xlsxwriter

from qualcheck.core.exhibits import Table
from qualcheck.core.formatting import printable
from qualcheck.core.record import Record, Verdict
from qualcheck.dossier.drawing.fonts import text_width
from qualcheck.dossier.drawing.printed_tables import heading_of, row_count, values_of
from qualcheck.dossier.outline import Outline
from qualcheck.dossier.sections import exhibits_of
from qualcheck.dossier.style import Style
from qualcheck.dossier.wording import (
    WORST_FIRST,
    dossier_number,
    headline,
    lot_name,
    requests,
    shortened,
    tally,
    with_verdict,
)

_ROWS_OF_A_SHEET = 1_000_000
_LONGEST_CELL = 32_000
_LONGEST_SHEET_NAME = 31
_ROWS_TO_MEASURE = 200
_WIDEST_COLUMN = 70
_HEADING_ROW = 2

_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 13, "font_color": "#1F3F66"},
    "heading": {"bold": True, "bg_color": "#EDF0F4", "bottom": 1},
    "text": {"valign": "top", "text_wrap": True, "num_format": "@"},
    "flagged": {"valign": "top", "bold": True, "underline": True, "font_color": "#A3201A"},
    "number": {"valign": "top"},
    Verdict.PASS: {"valign": "top", "font_color": "#1C6339"},
    Verdict.FAIL: {"valign": "top", "bold": True, "font_color": "#FFFFFF", "bg_color": "#A3201A"},
    Verdict.INCONCLUSIVE: {"valign": "top", "bold": True, "font_color": "#6B4500", "bg_color": "#FDF3DC"},
    Verdict.WAIVED: {"valign": "top", "bold": True, "font_color": "#1F3F66"},
}


def workbook(record: Record, style: Style) -> bytes:
    """Figures are numbers at full precision. Text is written as text, so none of it is run as a formula."""
    outline = Outline(record)
    tables = [
        (f"{each.heading.number} {exhibit.title}", f"{each.heading.title}: {exhibit.title}", exhibit)
        for chapter in outline.chapters
        for each in chapter.subsections
        for exhibit in exhibits_of(each.section)
        if isinstance(exhibit, Table) and row_count(exhibit)
    ]
    own = [_summary(record, outline, style), _matrix(outline), _notes(record), _inputs(record)]
    written = io.BytesIO()
    with xlsxwriter.Workbook(written, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.combine(record.checked_on, time())})
        looks = {name: book.add_format(look) for name, look in _LOOKS.items()}
        for name, title, table in [*((table.title, table.title, table) for table in own), *tables]:
            for start in range(0, row_count(table), _ROWS_OF_A_SHEET):
                sheet = book.add_worksheet(_sheet_name(name, book.sheetnames))
                marked = f"{title} ({style.mark})" if style.mark else title
                _fill(sheet, looks, marked, table, slice(start, start + _ROWS_OF_A_SHEET))
    return written.getvalue()


def _summary(record: Record, outline: Outline, style: Style) -> Table:
    subject = record.subject
    rows = {
        "Verdict": headline(record),
        "Findings": tally(record),
        "Disposition": " · ".join(filter(None, astuple(record.disposition))) if record.disposition else "",
        "Specification": subject.specification,
        "Revision": subject.revision,
        "Title": subject.title,
        "Part": subject.part,
        "Part number": subject.part_number,
        "Supplier": subject.supplier,
        "Lot": lot_name(record),
        "Buyer": subject.buyer,
        "Issued by": style.company,
        "Decision rule": subject.decision_rule,
        "Checked on": str(record.checked_on),
        "Dossier": dossier_number(record),
    }
    open_findings = [
        (verdict, f"{outline.full_title(finding)}: {finding.message}")
        for verdict in WORST_FIRST
        for finding in with_verdict(record, verdict)
        if verdict is not Verdict.PASS
    ]
    return Table.of_rows(
        "Summary", ("Item", "Value"), [*(row for row in rows.items() if row[1]), *open_findings]
    )


def _matrix(outline: Outline) -> Table:
    rows = [
        {
            "Group": group.title,
            "Requirement": outline.short_title(finding),
            "Verdict": finding.verdict,
            "Rule": finding.requirement,
            "Limit": finding.limit,
            "Value": finding.value,
            "Margin": finding.margin,
            "Unit": finding.unit,
            "Observed": finding.observed,
            "Finding": finding.message,
            "Waiver": finding.waiver and f"{finding.waiver.reason} ({finding.waiver.approved_by})",
            "Failed devices": ", ".join(finding.failed_devices),
            "Unread devices": ", ".join(finding.unread_devices),
            "Clause": finding.clause,
            "Rule at": finding.rule_at,
            "Reading at": finding.reading_at,
            "Id": finding.id,
        }
        for group in outline.groups
        for finding in group.findings
    ]
    return Table.of_rows(
        "Compliance matrix", list(rows[0]) if rows else [], [list(row.values()) for row in rows]
    )


def _notes(record: Record) -> Table:
    rows = [
        *(("Deviation", each.rule, each.message) for each in record.deviations),
        *(("Caution", each.about, each.message) for each in record.cautions),
        *(("Assumption", each.about, each.message) for each in record.assumptions),
        *(("Request", ", ".join(ids), message) for message, ids in requests(record).items()),
    ]
    return Table.of_rows("Notes", ("Kind", "About", "Text"), rows)


def _inputs(record: Record) -> Table:
    rows = [(file.role, file.name, file.size, file.sha256) for file in record.inputs]
    return Table.of_rows("Inputs", ("Role", "File", "Bytes", "SHA-256"), rows)


def _sheet_name(title: str, taken: Iterable[str]) -> str:
    """Excel takes 31 UTF-16 units, none of them punctuation of a reference, and no name twice."""
    plain = re.sub(r"[\[\]:*?/\\'\U00010000-\U0010ffff]", " ", printable(title))
    used = {name.casefold() for name in taken}
    endings = ["", *(f" ({number})" for number in range(2, len(used) + 2))]
    names = (shortened(plain.strip(), _LONGEST_SHEET_NAME - len(ending) - 1) + ending for ending in endings)
    return next(name for name in names if name.casefold() not in used)


def _fill(sheet: Any, looks: dict[str, Any], title: str, table: Table, rows: slice) -> None:
    _write_text(sheet, 0, 0, title, looks["title"])
    _write_text(sheet, 1, 0, table.note, None)
    columns = [values_of(column, rows) for column in table.columns]
    for index, (column, values) in enumerate(zip(table.columns, columns, strict=True)):
        _write_text(sheet, _HEADING_ROW, index, heading_of(column), looks["heading"])
        texts = [str(value) for value in values[:_ROWS_TO_MEASURE] if not isinstance(value, float)]
        widest = max(1.7 * text_width(text[:200]) for text in [heading_of(column) + "____", *texts])
        sheet.set_column(index, index, min(max(widest + 2, 12), _WIDEST_COLUMN))
    for row, values_of_row in enumerate(zip_longest(*columns), _HEADING_ROW + 1):
        for index, value in enumerate(values_of_row):
            _write(sheet, row, index, value, looks)
    for index, (column, values) in enumerate(zip(table.columns, columns, strict=True)):
        flagged = dict.fromkeys(looks, looks["flagged"])
        for row in np.flatnonzero(column.flagged[rows]).tolist():
            _write(sheet, _HEADING_ROW + 1 + row, index, values[row], flagged)
    sheet.freeze_panes(_HEADING_ROW + 1, 0)
    sheet.autofilter(_HEADING_ROW, 0, _HEADING_ROW + max(map(len, columns)), len(columns) - 1)


def _write(sheet: Any, row: int, column: int, value: Any, looks: dict[str, Any]) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, int | float) and math.isfinite(value):
        sheet.write_number(row, column, value, looks["number"])
    elif value is not None:
        _write_text(sheet, row, column, str(value), looks[value if isinstance(value, Verdict) else "text"])


def _write_text(sheet: Any, row: int, column: int, text: str, look: Any) -> None:
    text = shortened(printable(text), _LONGEST_CELL)
    # XlsxWriter copies text between these tags into the file as XML, unescaped.
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "
    if text:
        sheet.write_string(row, column, text, look)
