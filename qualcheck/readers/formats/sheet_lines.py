"""A sheet or a text file as lines, with its merged cells, its comments and its superscripts."""

import re
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element

import polars as pl

from qualcheck.core.errors import refuse
from qualcheck.readers.formats.grid import BLANKS, BY_FORMULA, Grid, as_text
from qualcheck.readers.formats.lines import HIDDEN, Cell, Line, raised
from qualcheck.readers.formats.zipped import Parts

MOST_LINES = 5000


def sheet_lines(grid: Grid, number: int, superscripts: Mapping[str, str]) -> Iterator[Line]:
    body = grid.body(0, max((len(row.cells) for row in grid.head), default=1), (), None)
    frame = pl.DataFrame({str(index): as_text(each) for index, each in enumerate(body.columns)})
    filled = frame.with_row_index().filter(pl.any_horizontal(pl.exclude("index").str.len_bytes() > 0))
    if len(filled) > MOST_LINES:
        raise refuse(grid.origin.place(), f"This has more than the limit of {MOST_LINES} rows for a report.")
    spans = {
        (row + 1, left): (right + 1, bottom > top, top + 1)
        for (top, left), (bottom, right) in grid.merged
        for row in range(top, min(bottom + 1, len(frame)))
    }
    remarks: dict[int, list[str]] = {}
    for comment in (*grid.comments, *grid.unseen):
        if not comment.text.startswith(BY_FORMULA):
            remarks.setdefault(comment.line, []).append(comment.text)
    rows = {int(body.lines[index]): texts for index, *texts in filled.iter_rows()}
    for line, texts in rows.items():
        cells = []
        for left in range(len(texts)):
            right, is_shared, first = spans.get((line, left), (left + 1, False, line))
            if text := (rows.get(first, texts)[left] or "").strip(BLANKS):
                cells.append(Cell(superscripts.get(text, text), left, right, is_shared))
        if cells:
            yield Line(grid.origin, line, tuple(cells), number, tuple(remarks.pop(line, ())))
    yield from (
        Line(grid.origin, line, (), number, tuple(texts))
        for line, texts in remarks.items()
        if texts != [HIDDEN]
    )


def superscripts_in(parts: Parts) -> dict[str, str]:
    """For each text with a raised part, how it is shown: as it is stored, 0/77¹ is 0/771."""
    found = {}
    for path in filter(
        re.compile(r"content\.xml|xl/(sharedstrings|worksheets/\w+)\.xml").fullmatch, parts.entries
    ):
        if re.search(rb'"superscript"|text-position', parts.read(path)):
            for pieces in (_ods_texts if path == "content.xml" else _xlsx_texts)(parts.tree(path)):
                if any(is_raised for _, is_raised in pieces):
                    shown = "".join(raised(text) if is_raised else text for text, is_raised in pieces)
                    found["".join(text for text, _ in pieces).strip(BLANKS)] = shown.strip(BLANKS)
    return found


def _xlsx_texts(root: Element) -> Iterator[list[tuple[str, bool]]]:
    for text in (*root.iter("si"), *root.iter("is")):
        yield [
            (run.findtext("t") or "", run.find("rPr/vertAlign[@val='superscript']") is not None)
            for run in text.iter("r")
        ]


def _ods_texts(root: Element) -> Iterator[list[tuple[str, bool]]]:
    styles = {
        style.get("style:name")
        for style in root.iter("style")
        for look in style.iter("text-properties")
        if re.match("super|[1-9]", look.get("style:text-position", ""))
    }
    for cell in root.iter("table-cell"):
        pieces: list[tuple[str, bool]] = []
        for paragraph in cell.findall("p"):
            pieces.append(("\n" * bool(pieces) + (paragraph.text or ""), False))
            for span in paragraph:
                text = " " if span.tag == "s" else "".join(span.itertext())
                pieces += [(text, span.get("text:style-name") in styles), (span.tail or "", False)]
        yield pieces
