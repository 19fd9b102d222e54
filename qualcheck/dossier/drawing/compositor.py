"""Exhibits as the templates take them: drawn, numbered, and cut to a length that can be printed."""

import base64
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, groupby, islice
from typing import ClassVar

from qualcheck.core.exhibits import Calculation, Chart, Exhibit, Facts, Note, Table, Waterfall
from qualcheck.core.files import LARGEST_KEPT_BYTES
from qualcheck.dossier.drawing.marks import swatch
from qualcheck.dossier.drawing.printed_tables import Part, parts_of, row_count, table_csv
from qualcheck.dossier.drawing.svg_charts import SIZES, Drawing, Size, draw_chart, draw_panels, draw_waterfall
from qualcheck.dossier.style import Style, image_format

LONGEST_WHOLE_TABLE = 30
ROWS_OF_A_CUT_TABLE = 12
_FEWEST_CHARTS_IN_THREES = 5
_MOST_LEGEND_ENTRIES = 16
# A chart that uses less than this share of its allowance is one of the small multiples.
_NEAR_THE_LIMIT = 0.8
_MOST_PANELS = 12
_PANELS = ("Within their limits, with room", "The dashed red lines are the limits.")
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
class Attached:
    """The tables that a short dossier does not print, as file and title. It can stand for a `Note`."""

    files: Sequence[tuple[str, str]]

    @property
    def text(self) -> str:
        return f"Attached: {', '.join(f'{title} ({file})' for file, title in self.files)}."


@dataclass(frozen=True)
class Text:
    """An exhibit that needs no preparation."""

    kind: str
    exhibit: Note | Facts | Calculation | Attached


Block = Figures | PrintedTable | Text


@dataclass
class Compositor:
    """Numbers the figures and tables of one document, and keeps in `files` the tables that it cuts."""

    cuts_tables: bool = True
    is_full: bool = True
    files: dict[str, bytes] = field(default_factory=dict)
    _figures: "count[int]" = field(default_factory=lambda: count(1))
    _details: "count[int]" = field(default_factory=lambda: count(1))
    _tables: "count[int]" = field(default_factory=lambda: count(1))

    def blocks(self, exhibits: Iterable[Exhibit]) -> list[Block]:
        given, blocks = list(filter(_has_content, exhibits)), list[Block]()
        printed = (
            given if self.is_full else _charts_together([each for each in given if not _is_detail(each)])
        )
        for _, run in groupby(printed, type):
            alike = list(run)
            charts = [exhibit for exhibit in alike if isinstance(exhibit, Chart)]
            blocks += self._charts(charts) if charts else map(self._block, alike)
        tables = [each for each in given if isinstance(each, Table) and _is_detail(each) and not self.is_full]
        files = {self._attach(f"detail-{next(self._details):02}.csv", each): each.title for each in tables}
        if attached := [(file, title) for file, title in files.items() if file]:
            blocks.append(Text("note", Attached(attached)))
        return blocks

    def table(self, table: Table) -> PrintedTable:
        number, rows = next(self._tables), row_count(table)
        printed = ROWS_OF_A_CUT_TABLE if self.cuts_tables and rows > LONGEST_WHOLE_TABLE else rows
        if not self.is_full and table.leading:
            printed = min(printed, table.leading)
        file = self._attach(f"table-{number:02}.csv", table) if printed < rows else ""
        return PrintedTable(number, table.title, table.note, parts_of(table, printed), printed, rows, file)

    def figure(self, chart: Chart, size: Size) -> Figure:
        """One that stands outside the numbered ones."""
        return _figure(0, chart.title, chart.caption, draw_chart(chart, size))

    def _attach(self, name: str, table: Table) -> str:
        if len(content := table_csv(table)) > LARGEST_KEPT_BYTES:
            return ""
        self.files[name] = content
        return name

    def _block(self, exhibit: Exhibit) -> Block:
        if isinstance(exhibit, Table):
            return self.table(exhibit)
        if isinstance(exhibit, Note | Facts | Calculation):
            return Text(type(exhibit).__name__.lower(), exhibit)
        assert isinstance(exhibit, Waterfall)
        return Figures(
            [_figure(next(self._figures), exhibit.title, exhibit.caption, draw_waterfall(exhibit))]
        )

    def _charts(self, charts: list[Chart]) -> Iterator[Figures]:
        small = [each for each in charts if each.used < _NEAR_THE_LIMIT and not self.is_full]
        large = iter([each for each in charts if not any(each is other for other in small)])
        for abreast in _rows_of_charts(len(charts) - len(small)):
            drawn = [(each, draw_chart(each, SIZES[abreast])) for each in islice(large, abreast)]
            yield Figures([_figure(next(self._figures), c.title, c.caption, drawing) for c, drawing in drawn])
        for start in range(0, len(small), _MOST_PANELS):
            drawing = draw_panels(small[start : start + _MOST_PANELS])
            yield Figures([_figure(next(self._figures), *_PANELS, drawing)])


def _figure(number: int, title: str, caption: str, drawing: Drawing) -> Figure:
    listed = drawing.legend[:_MOST_LEGEND_ENTRIES]
    legend = [(label, data_url(swatch(mark), _SVG)) for label, mark in listed]
    source, unlisted = data_url(drawing.svg, _SVG), len(drawing.legend) - len(listed)
    return Figure(number, title, caption, source, legend, unlisted)


def _is_detail(exhibit: Exhibit) -> bool:
    if isinstance(exhibit, Table) and exhibit.leading == 0:
        return True
    return exhibit.is_detail and not isinstance(exhibit, Facts)


def _charts_together(exhibits: list[Exhibit]) -> list[Exhibit]:
    """All where the first of them stands, so that they share rows."""
    first = next((index for index, each in enumerate(exhibits) if isinstance(each, Chart)), 0)
    return exhibits[:first] + sorted(exhibits[first:], key=lambda each: not isinstance(each, Chart))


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
