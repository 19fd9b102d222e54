"""Results in the dossier's own words and pictures, for a front to lay out. These names are not public."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from qualcheck.api.comparing import Comparison
from qualcheck.api.result import Result
from qualcheck.api.test_planning import Plan
from qualcheck.core.errors import Place
from qualcheck.core.exhibits import Chart, Exhibit, Table, Waterfall
from qualcheck.core.record import Finding, Record
from qualcheck.dossier import wording
from qualcheck.dossier.drawing.compositor import data_url
from qualcheck.dossier.drawing.marks import swatch
from qualcheck.dossier.drawing.printed_tables import Flagged, Part, parts_of, row_count
from qualcheck.dossier.drawing.svg_charts import WIDTH, draw_chart, draw_waterfall, placed_readings
from qualcheck.dossier.outline import Outline
from qualcheck.dossier.sections import exhibits_of
from qualcheck.dossier.side_by_side import comparison_report
from qualcheck.dossier.summary import summary_of

__all__ = [
    "Flagged",
    "Outline",
    "behind_finding",
    "of_comparison",
    "of_plan",
    "of_result",
    "summary_of",
    "wording",
]

_CHART_SIZE = (WIDTH, 190.0)
_MOST_ROWS = 300
_SVG = "image/svg+xml"


@dataclass(frozen=True)
class Point:
    """A reading on a chart. `x` and `y` are in the picture's own units."""

    x: float
    y: float
    device: str
    at: Place
    has_failed: bool


@dataclass(frozen=True)
class ShownChart:
    title: str
    caption: str
    source: str
    legend: Sequence[tuple[str, str]] = ()
    points: Sequence[Point] = ()
    size: tuple[float, float] = _CHART_SIZE


@dataclass(frozen=True)
class ShownTable:
    title: str
    note: str
    parts: Sequence[Part]
    left_out: int


Shown = ShownChart | ShownTable | Exhibit


def behind_finding(record: Record, finding: Finding) -> tuple[list[Shown], list[Shown]]:
    """Its own charts, and the rest of its section."""
    exhibits = [each for part in record.sections if part.id == finding.section for each in exhibits_of(part)]
    own = [each for each in exhibits if isinstance(each, Chart) and each.finding == finding.id]
    others = [each for each in exhibits if not isinstance(each, Chart) or not each.finding or not own]
    return list(_shown(own)), list(_shown(others))


def of_result(result: Result) -> tuple[Record, list[Shown]]:
    """Its record, and the exhibits of its claims."""
    record = result._record
    sections = (each for each in record.sections if each.id.startswith("claims."))
    return record, list(_shown(exhibit for each in sections for exhibit in exhibits_of(each)))


def of_plan(plan: Plan) -> list[tuple[str, list[Shown]]]:
    return [(each.title, list(_shown(plan._exhibits[name]))) for name, each in plan.requirements.items()]


def of_comparison(comparison: Comparison) -> list[tuple[str, list[Shown]]]:
    report = comparison_report(comparison._candidates)
    parts = [("", report.exhibits), *((each.title, exhibits_of(each)) for each in report.sections)]
    return [(title, list(_shown(exhibits))) for title, exhibits in parts]


def _shown(exhibits: Iterable[Exhibit]) -> Iterator[Shown]:
    for each in exhibits:
        if isinstance(each, Chart):
            drawing = draw_chart(each, _CHART_SIZE)
            legend = [(label, data_url(swatch(mark), _SVG)) for label, mark in drawing.legend]
            points = [Point(*reading) for reading in placed_readings(each, _CHART_SIZE)]
            yield ShownChart(each.title, each.caption, data_url(drawing.svg, _SVG), legend, points)
        elif isinstance(each, Waterfall):
            yield ShownChart(each.title, each.caption, data_url(draw_waterfall(each).svg, _SVG))
        elif not isinstance(each, Table):
            yield each
        elif rows := row_count(each):
            shown = min(rows, _MOST_ROWS)
            yield ShownTable(each.title, each.note, parts_of(each, shown), rows - shown)
