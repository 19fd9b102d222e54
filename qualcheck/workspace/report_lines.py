"""A supplier's report line by line, with what was understood of each row of results."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from pydantic import ValidationError

from qualcheck.core.errors import InputError, Place
from qualcheck.core.record import CellReading, RowReading, TableReading
from qualcheck.readers.formats.documents import document_lines
from qualcheck.readers.report.report_rows import rows_of
from qualcheck.readers.report.result_tables import result_tables
from qualcheck.readers.settings import ReportSource
from qualcheck.spec.specification import Specification
from qualcheck.workspace.lots import Lot
from qualcheck.workspace.sources import Source

_MOST_OTHER_LINES = 400


@dataclass(frozen=True)
class ReportLines:
    """`others` are the titles, notes and other tables."""

    rows: Sequence[RowReading] = ()
    others: Sequence[tuple[Place, str]] = ()


def name_cell(row: RowReading) -> CellReading | None:
    return next((each for each in row.cells if each.role == "test"), None)


def report_lines(
    lot: Lot, source: Source, file: str, spec: Specification, tables: Sequence[TableReading] = ()
) -> ReportLines:
    """Even of a report that is refused, so that the cell can be corrected."""
    try:
        settings = ReportSource.model_validate(source.settings | {"file": file})
    except ValidationError:
        settings = ReportSource(file=file)
    read = {row.at: row for each in tables if each.file == file for row in each.rows}
    with suppress(InputError):
        _, lines = document_lines(lot.opened("evidence").read(file, Place(file)), file, settings)
        found, others = result_tables(lines, settings)
        rows = [
            read.get(each.at) or RowReading(at=each.at, cells=each.cells, name=each.name, test=each.test)
            for each in rows_of(found, settings, spec)
        ]
        return ReportLines(
            rows, [(each.place, each.text) for each in others if each.text][:_MOST_OTHER_LINES]
        )
    return ReportLines()
