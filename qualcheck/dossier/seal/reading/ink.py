"""What a page draws: its text, glyph by glyph, and where it draws anything other than rules and boxes."""

import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdffont import PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import dict_value
from pdfminer.psparser import literal_name
from pdfminer.utils import Matrix, apply_matrix_pt, get_bound, mult_matrix

_MOST_STROKES_OF_A_FRAME = 24
_WATERMARK_POINTS = 48
_HAIR_POINTS = 0.01


class Box(NamedTuple):
    """In points from the lower left corner of the page."""

    left: float
    bottom: float
    right: float
    top: float

    def __and__(self, other: "Box") -> "Box":
        return Box(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))

    def exceeds(self, points: float = 0) -> bool:
        """Whether it is both wider and higher than that."""
        return min(self.right - self.left, self.top - self.bottom) > points

    def holds(self, other: "Box", slack: float = 0) -> bool:
        return all(abs(edge - cut) <= slack for edge, cut in zip(other, self & other, strict=True))


class Glyph(NamedTuple):
    """`font` is its name among the page's resources, and `matrix` takes one em to the page."""

    text: str
    font: str
    number: int
    matrix: Matrix
    advance: float


@dataclass(frozen=True, eq=False)
class Run:
    """A piece of one line in one font and colour. `page` counts from 1, and `glyphs` go from the left."""

    page: int
    glyphs: Sequence[Glyph]
    is_bold: bool
    text: str
    size: float
    baseline: float
    box: Box  # from the baseline to the height of a capital

    @property
    def is_plain(self) -> bool:
        """Upright, and no watermark."""
        wide, tilt, _, high, _, _ = self.glyphs[0].matrix
        return abs(tilt) < _HAIR_POINTS and 0 < 0.6 * high < wide and high < _WATERMARK_POINTS

    def is_level_with(self, other: "Run") -> bool:
        return self.page == other.page and abs(self.baseline - other.baseline) < 0.5 * self.size

    def touches(self, before: "Run", ems: float) -> bool:
        """Whether it carries on the line of `before`, after a gap of no more than that."""
        return self.is_level_with(before) and abs(self.box.left - before.box.right) <= ems * self.size


@dataclass(frozen=True)
class Sheet:
    """`runs` are in the order of drawing. A drawing has its box as seen, and if simple, its whole box."""

    number: int
    box: Box
    runs: list[Run] = field(default_factory=list)
    drawings: list[tuple[Box, Box | None]] = field(default_factory=list)


def sheets_of(content: bytes) -> Iterator[Sheet]:
    resources = PDFResourceManager()
    for number, page in enumerate(PDFPage.get_pages(io.BytesIO(content)), 1):
        left, bottom, right, top = page.mediabox
        sheet = Sheet(number, Box(0, 0, right - left, top - bottom))
        _Interpreter(resources, _Device(resources, sheet)).process_page(page)
        yield sheet


def lines_of(runs: Iterable[Run]) -> list[list[Run]]:
    """As the eye meets them, whatever the order of drawing."""
    lines: list[list[Run]] = []
    for run in sorted(runs, key=lambda run: (run.page, -run.baseline)):
        if lines and run.is_level_with(lines[-1][0]):
            lines[-1].append(run)
        else:
            lines.append([run])
    return [sorted(line, key=lambda run: run.box.left) for line in lines]


def text_of(runs: Iterable[Run]) -> str:
    pieces = []
    for line in lines_of(runs):
        pieces += [" ", line[0].text]
        pieces += [run.text if run.touches(last, 0.1) else f" {run.text}" for last, run in pairwise(line)]
    return " ".join(filter(None, "".join(pieces).replace("\xa0", " ").split(" ")))


class _Device(PDFTextDevice):
    def __init__(self, resources: PDFResourceManager, sheet: Sheet) -> None:
        super().__init__(resources)
        self.sheet = sheet
        self.clips = [sheet.box]
        self._glyphs: list[Glyph] = []

    def render_string(self, textstate: Any, *arguments: Any) -> None:
        self._glyphs = []
        super().render_string(textstate, *arguments)
        if glyphs := sorted(self._glyphs, key=lambda glyph: glyph.matrix[4]):
            *_, size, left, baseline = glyphs[0].matrix
            right = max(glyph.matrix[4] + glyph.advance * glyph.matrix[0] for glyph in glyphs)
            box = Box(left, baseline, right, baseline + 0.76 * size)
            text, is_bold = "".join(glyph.text for glyph in glyphs), "Bold" in str(textstate.font.fontname)
            self.sheet.runs.append(Run(self.sheet.number, glyphs, is_bold, text, size, baseline, box))

    def render_char(
        self, matrix: Matrix, font: Any, size: float, scaling: float, rise: float, number: int, *_: Any
    ) -> float:
        try:
            text = font.to_unichr(number)
        except PDFUnicodeNotDefined:
            text = "\ufffd"
        advance: float = font.char_width(number)
        placed = mult_matrix((size * scaling, 0, 0, size, 0, rise), matrix)
        self._glyphs.append(Glyph(text, getattr(font, "resource", ""), number, placed, advance))
        return advance * size * scaling

    def paint_path(self, state: Any, stroke: bool, fill: bool, evenodd: bool, path: Any) -> None:
        if not _is_rectangular(path):
            self.add_shape(path)

    def render_image(self, name: str, stream: Any) -> None:
        self.sheet.drawings.append((self.box_of([("l", 0, 0, 0, 1, 1, 0, 1, 1)]) & self.clips[-1], None))

    def add_shape(self, path: Any) -> None:
        whole = self.box_of(path)
        self.sheet.drawings.append(
            (whole & self.clips[-1], whole if len(path) <= _MOST_STROKES_OF_A_FRAME else None)
        )

    def box_of(self, path: Any) -> Box:
        points = [point for _, *numbers in path for point in zip(numbers[::2], numbers[1::2], strict=True)]
        assert self.ctm
        return Box(*get_bound(apply_matrix_pt(self.ctm, point) for point in points))


def _is_rectangular(path: Any) -> bool:
    steps = [step for step in path if step[0] != "h"]
    return all(
        step[0] == "m"
        or (step[0] == "l" and min(abs(step[1] - last[-2]), abs(step[2] - last[-1])) < _HAIR_POINTS)
        for last, step in pairwise(steps)
    )


class _Interpreter(PDFPageInterpreter):
    """Adds what pdfminer passes over: the names of fonts, clipping, and paint that can hold a picture."""

    device: _Device

    def do_Tf(self, fontid: Any, fontsize: Any) -> None:  # noqa: N802
        super().do_Tf(fontid, fontsize)
        vars(self.textstate.font)["resource"] = literal_name(fontid)

    def do_q(self) -> None:
        super().do_q()
        self.device.clips.append(self.device.clips[-1])

    def do_Q(self) -> None:  # noqa: N802
        super().do_Q()
        self.device.clips.pop()

    def do_W(self) -> None:  # noqa: N802
        # A border is clipped to a trapezium.
        if len(self.curpath) > 5 and not _is_rectangular(self.curpath):
            self.device.add_shape(self.curpath)
        self.device.clips[-1] &= self.device.box_of(self.curpath)

    do_W_a = do_W  # noqa: N815

    def do_sh(self, name: object) -> None:
        self.device.sheet.drawings.append((self.device.clips[-1], None))

    def do_cs(self, name: Any) -> None:
        super().do_cs(name)
        if literal_name(name) == "Pattern":
            self.do_sh(name)

    def do_gs(self, name: Any) -> None:
        if "SMask" in dict_value(dict_value(self.resources.get("ExtGState", {})).get(literal_name(name), {})):
            self.do_sh(name)
