"""Exhibits as the templates take them: drawn, numbered, and cut to a length that can be printed."""

import base64
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count, groupby, islice
from typing import ClassVar

from qualcheck.core.exhibits import Calculation, Chart, Exhibit, Facts, Note, Table, Waterfall
from qualcheck.core.files import LARGEST_KEPT_BYTES
from qualcheck.dossier.drawing.marks import swatch
from qualcheck.dossier.drawing.printed_tables import Part, parts_of, row_count, table_csv
from qualcheck.dossier.drawing.svg_charts import SIZES, Drawing, draw_chart, draw_waterfall
from qualcheck.dossier.style import Style, image_format

LONGEST_WHOLE_TABLE = 30
ROWS_OF_A_CUT_TABLE = 12
_FEWEST_CHARTS_IN_THREES = 5
_MOST_LEGEND_ENTRIES = 16
_SVG = "image/svg+xml"


@dataclass(frozen=True)
class Figure:
    number: int
    title: str
    caption: str
    source: str
    legend: Sequence[tuple[str, str]]  # label, and the source of its swatch
    unlisted: int  # legend entries that had no room


@dataclass(frozen=True)
class Figures:
    """One figure across the page, or two or three side by side."""

    kind: ClassVar[str] = "figures"
    figures: Sequence[Figure]


@dataclass(frozen=True)
class PrintedTable:
    """`file` names the attachment that holds all rows, where not all are printed and it is small enough."""

    kind: ClassVar[str] = "table"
    number: int
    title: str
    note: str
    parts: Sequence[Part]
    printed: int
    rows: int
    file: str


@dataclass(frozen=True)
class Text:
    """An exhibit that needs no preparation."""

    kind: str
    exhibit: Note | Facts | Calculation


Block = Figures | PrintedTable | Text


@dataclass
class Compositor:
    """Numbers the figures and tables of one document, and keeps in `files` the tables that it cuts."""

    cuts_tables: bool = True
    files: dict[str, bytes] = field(default_factory=dict)
    _figures: "count[int]" = field(default_factory=lambda: count(1))
    _tables: "count[int]" = field(default_factory=lambda: count(1))

    def blocks(self, exhibits: Iterable[Exhibit]) -> list[Block]:
        blocks: list[Block] = []
        for _, run in groupby(filter(_has_content, exhibits), type):
            alike = list(run)
            charts = [exhibit for exhibit in alike if isinstance(exhibit, Chart)]
            blocks += self._charts(charts) if charts else map(self._block, alike)
        return blocks

    def table(self, table: Table) -> PrintedTable:
        number, rows, file = next(self._tables), row_count(table), ""
        printed = ROWS_OF_A_CUT_TABLE if self.cuts_tables and rows > LONGEST_WHOLE_TABLE else rows
        if printed < rows and len(content := table_csv(table)) <= LARGEST_KEPT_BYTES:
            file = f"table-{number:02}.csv"
            self.files[file] = content
        return PrintedTable(number, table.title, table.note, parts_of(table, printed), printed, rows, file)

    def _block(self, exhibit: Exhibit) -> Block:
        if isinstance(exhibit, Table):
            return self.table(exhibit)
        if isinstance(exhibit, Note | Facts | Calculation):
            return Text(type(exhibit).__name__.lower(), exhibit)
        assert isinstance(exhibit, Waterfall)
        return Figures([self._figure(exhibit, draw_waterfall(exhibit))])

    def _charts(self, charts: list[Chart]) -> list[Figures]:
        remaining = iter(charts)
        return [
            Figures(
                [
                    self._figure(chart, draw_chart(chart, SIZES[abreast]))
                    for chart in islice(remaining, abreast)
                ]
            )
            for abreast in _rows_of_charts(len(charts))
        ]

    def _figure(self, chart: Chart | Waterfall, drawing: Drawing) -> Figure:
        listed = drawing.legend[:_MOST_LEGEND_ENTRIES]
        legend = [(label, data_url(swatch(mark), _SVG)) for label, mark in listed]
        source, unlisted = data_url(drawing.svg, _SVG), len(drawing.legend) - len(listed)
        return Figure(next(self._figures), chart.title, chart.caption, source, legend, unlisted)


def _rows_of_charts(charts: int) -> list[int]:
    """A few charts stand in pairs, the first of an odd number alone. Many stand in threes."""
    if charts < _FEWEST_CHARTS_IN_THREES:
        return [1] * (charts % 2) + [2] * (charts // 2)
    pairs = -charts % 3
    return [2] * pairs + [3] * ((charts - 2 * pairs) // 3)


def _has_content(exhibit: Exhibit) -> bool:
    if isinstance(exhibit, Table):
        return row_count(exhibit) > 0
    return not isinstance(exhibit, Facts) or bool(exhibit.items)


def data_url(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def logo_source(style: Style) -> str:
    if not style.logo:
        return ""
    return data_url(style.logo, f"image/{image_format(style.logo)}".replace("svg", "svg+xml"))
