"""A supplier's report: which tests it shows, and each of its rows as written beside what was understood."""

from collections.abc import Iterator

from qualcheck.core.exhibits import Exhibit, Table
from qualcheck.core.formatting import listing
from qualcheck.core.record import RowReading
from qualcheck.engine.case import Case
from qualcheck.engine.rules.report import MOST_POINTS_QUOTED


def exhibits(case: Case) -> Iterator[Exhibit]:
    summary = case.evidence.summary
    assert summary is not None
    for table in summary.tables:
        rows = [(row.place_in_words, _written(row), _understood(case, row)) for row in table.rows]
        note = "The counts rest on the supplier’s word."
        yield Table.of_rows(f"The rows of {table.file}", ("Where", "As written", "As understood"), rows, note)
    if len(summary.points) > MOST_POINTS_QUOTED:
        points = [(str(each.at or ""), each.message, each.mend) for each in summary.points]
        yield Table.of_rows("Open points", ("Where", "What", "How to settle it"), points)


def _written(row: RowReading) -> str:
    typed = [f"{each.name} typed as '{each.corrected}'" for each in row.cells if each.corrected]
    return row.written + f" ({listing(typed)})" * bool(typed)


def _understood(case: Case, row: RowReading) -> str:
    if not row.test:
        return "Not used." + (f" It may be {case.runs[row.proposed].title}." if row.proposed else "")
    unread = f" States nothing: {' '.join(row.unread)}." * bool(row.unread)
    return f"{case.runs[row.test].title}: {row.understood}.{unread}"
