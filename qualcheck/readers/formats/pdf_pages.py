"""A PDF's text layer as lines: the rows of its ruled tables, and whatever stands around them."""

import io
import logging
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

import pdfplumber
import pypdf
from pdfminer.utils import decode_text
from pdfplumber.page import Page
from pdfplumber.table import Table
from pdfplumber.utils.geometry import obj_to_edges

from qualcheck.core.errors import Place, refuse
from qualcheck.readers.formats.binary_files import refusing_damage
from qualcheck.readers.formats.grid import Origin
from qualcheck.readers.formats.lines import PICTURE, STRUCK, Cell, Line
from qualcheck.readers.formats.pdf_text import Char, Phrase, as_one, loose_rows, phrases_of

MOST_PAGES = 100
MOST_PAGE_BYTES = 4 * 2**20  # of a page's drawing instructions, unpacked
_MOST_RULES = 4000
_THICKEST_RULE = 3.0
_LARGE_PICTURE, _WHOLE_PAGE = 0.05, 0.8  # shares of the page
_TYPE_IT = "Ask the supplier for the original, or type its rows into a spreadsheet."

# A row's height on the page, its cells, its table if it is ruled, and its phrases.
_Row = tuple[float, list[Cell], int | None, Sequence[Phrase]]


def pdf_lines(content: bytes, file: str) -> list[Line]:
    for library in ("pdfminer", "pypdf"):  # they warn of slips that every viewer forgives
        logging.getLogger(library).setLevel(logging.CRITICAL)
    lines: list[Line] = []
    with refusing_damage(file, "PDF", _TYPE_IT):
        _refuse_unreadable(content, file)
        grids, is_scan = count(), True
        with pdfplumber.open(io.BytesIO(content)) as document:
            for page in document.pages:
                lines += _page_lines(page, Origin(file, f"page {page.page_number}"), grids)
                is_scan &= not page.chars or (_pictured(page) > _WHOLE_PAGE and _is_unseen(page))
                page.close()
    if is_scan:
        raise refuse(Place(file), f"This PDF is a scan, or has no text that can be read. {_TYPE_IT}")
    return lines


def _refuse_unreadable(content: bytes, file: str) -> None:
    """Before any page is laid out, which takes far longer."""
    reader = pypdf.PdfReader(io.BytesIO(content))
    if reader.is_encrypted and not reader.decrypt(""):
        raise refuse(Place(file), "This PDF is encrypted. Ask for a copy that opens without a password.")
    if len(reader.pages) > MOST_PAGES:
        message = f"This PDF has {len(reader.pages)} pages, and the limit is {MOST_PAGES}."
        raise refuse(Place(file), f"{message} Save the pages with the results and their notes as a new file.")
    for number, page in enumerate(reader.pages, 1):
        if (drawing := page.get_contents()) is not None and len(drawing.get_data()) > MOST_PAGE_BYTES:
            message = f"Page {number} holds more than the limit of {MOST_PAGE_BYTES // 2**20} MiB of drawing."
            raise refuse(Place(file), f"{message} Save the pages with the results as a new file.")


def _pictured(page: Page) -> float:
    """The share of the page that its largest picture covers."""
    sizes = (each["width"] * each["height"] for each in page.images)
    return float(max(sizes, default=0) / (page.width * page.height))


def _is_unseen(page: Page) -> bool:
    """Whether its text is a guess at a picture's, as character recognition lays it over a scan."""
    return any("GlyphLess" in each["fontname"] or "OCR" in each["fontname"] for each in page.chars[:20])


def _page_lines(page: Page, origin: Origin, grids: Iterator[int]) -> Iterator[Line]:
    level = [each for each in page.chars if abs(each["matrix"][1]) < 0.05 * abs(each["matrix"][0])]
    rules = _rules(page)
    across, upright = ([each for each in rules if each["orientation"] == way] for way in "hv")
    phrases, rows = list(phrases_of(level, upright)), list[_Row]()
    for table in _tables(page, across, upright):
        if found := _ruled_rows(table, phrases, next(grids)):
            rows += found
            taken = {id(phrase) for *_, own in found for phrase in own}
            phrases = [each for each in phrases if id(each) not in taken]
    for row in loose_rows(phrases):
        cells = [Cell(each.text, each.left, each.right) for each in row]
        rows.append((min(each.top for each in row), cells, None, row))
    rows.sort(key=lambda row: row[0])
    for number, (_, cells, grid, own) in enumerate(rows, 1):
        is_struck = any(_strikes(rule, phrase) for phrase in own for rule in across)
        yield Line(origin, number, tuple(cells), grid, (STRUCK,) * is_struck)
    if remarks := tuple(_remarks(page, level)):
        yield Line(origin, 0, (), None, remarks)


def _remarks(page: Page, level: Sequence[Char]) -> Iterator[str]:
    """What a reader sees of the page beside its level text: stamps, comments and pictures."""
    known = set(map(id, level))
    if turned := "".join(each["text"] for each in page.chars if id(each) not in known).strip():
        yield turned
    for each in page.annots:
        kind = getattr(each["data"].get("Subtype"), "name", "")
        if each["contents"] and kind != "Link":
            yield each["contents"]
        elif kind == "Widget" and isinstance(entry := each["data"].get("V"), bytes) and entry.strip():
            yield decode_text(entry)
        elif kind in ("StrikeOut", "Stamp", "Ink", "Redact"):
            yield STRUCK if kind == "StrikeOut" else PICTURE
    if _pictured(page) > _LARGE_PICTURE or (not page.chars and page.curves):
        yield PICTURE


def _rules(page: Page) -> list[dict[str, Any]]:
    """Lines, and the thin boxes that word processors draw for them. Shading is no rule."""
    edges = [edge for each in page.lines for edge in obj_to_edges(each)]
    for shape in (*page.rects, *page.curves):
        if shape["stroke"] or min(shape["width"], shape["height"]) <= _THICKEST_RULE:
            edges += obj_to_edges(shape)
    long = [each for each in edges if max(each["width"], each["height"]) > _THICKEST_RULE]
    return long if len(long) <= _MOST_RULES else []


def _strikes(rule: Char, phrase: Phrase) -> bool:
    is_through = 0.3 * phrase.size < rule["top"] - phrase.top < 0.7 * phrase.size
    return bool(is_through and rule["x0"] < phrase.right - 2 and rule["x1"] > phrase.left + 2)


def _tables(page: Page, across: list[dict[str, Any]], upright: list[dict[str, Any]]) -> list[Table]:
    def within(walls: list[dict[str, Any]]) -> list[Table]:
        settings: dict[str, Any] = {"explicit_horizontal_lines": across, "explicit_vertical_lines": walls}
        return page.find_tables(
            settings | {f"{way}_strategy": "explicit" for way in ("vertical", "horizontal")}
        )

    if len(across) < 2 or len(upright) < 2:
        return []
    tables, sides = within(upright), []
    # Tables are often left open at the sides.
    for left, top, right, bottom in (each.bbox for each in tables):
        own = [each for each in across if top - 1 <= each["top"] <= bottom + 1]
        for x in {min(each["x0"] for each in own), max(each["x1"] for each in own)} if own else ():
            if not left - 5 < x < right + 5:
                side = {"x0": x, "x1": x, "top": top, "bottom": bottom, "width": 0, "height": bottom - top}
                sides.append(side | {"object_type": "line", "orientation": "v"})
    return within(upright + sides) if sides else tables


def _ruled_rows(table: Table, phrases: Sequence[Phrase], grid: int) -> list[_Row]:
    """None of them, if the rules only frame the text, do not part its rows, or leave cells open."""
    inside = [each for each in phrases if table.bbox[1] <= (each.top + each.bottom) / 2 < table.bbox[3]]
    boxes = {
        (left, top, right, bottom): own
        for left, top, right, bottom in sorted(table.cells)
        if (
            own := [
                each
                for each in inside
                if top <= (each.top + each.bottom) / 2 < bottom and left <= each.left + 1 < right
            ]
        )
    }
    tops, rows = sorted({box[1] for box in table.cells}), list[_Row]()
    for top in tops:
        own_boxes = {box: own for box, own in boxes.items() if box[1] <= top < box[3]}
        cells = [
            Cell(as_one(own), box[0], box[2], sum(box[1] <= each < box[3] for each in tops) > 1)
            for box, own in own_boxes.items()
        ]
        if any(box[1] == top for box in own_boxes):
            rows.append((top, cells, grid, [phrase for own in own_boxes.values() for phrase in own]))
    is_frame = all(len(cells) < 2 for _, cells, _, _ in rows)
    is_unparted = len(rows) <= 2 and all("\n" in cell.text for row in rows[-1:] for cell in row[1])
    placed = [id(phrase) for own in boxes.values() for phrase in own]
    return [] if is_frame or is_unparted or len(set(placed)) < len(placed) else rows
