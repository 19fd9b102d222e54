"""A Word document as lines: its paragraphs, the rows of its tables, and its notes, headers and comments."""

import re
from collections.abc import Iterator
from itertools import count, groupby
from xml.etree.ElementTree import Element

from qualcheck.core.data_classes import replace
from qualcheck.readers.formats.grid import Origin
from qualcheck.readers.formats.lines import HIDDEN, PICTURE, STRUCK, Cell, Line, raised
from qualcheck.readers.formats.zipped import Parts

DOCUMENT = "word/document.xml"
_BESIDE = re.compile(r"word/(header|footer|footnotes|endnotes|comments)\d*\.xml")
_NOTES = {"footnote": "f", "endnote": "e", "comment": "c"}
_REFERENCES = [f"{each}Reference" for each in _NOTES]
_SIGNS = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_SYMBOLS = {"B0": "°", "44": "Δ", "B3": "≥", "A3": "≤", "B1": "±", "2D": "-", "B4": "×"}
_LARGE_PICTURE = 30 * 360_000**2  # 30 cm², in the format's units


def docx_lines(parts: Parts) -> list[Line]:
    tables = count(1)
    lines = list(_lines(parts.tree(DOCUMENT), Origin(parts.file, "text"), count(1), tables))
    for path in sorted(parts.entries):
        if found := _BESIDE.fullmatch(path):
            origin, root, numbers = Origin(parts.file, found[1]), parts.tree(path), count(1)
            notes = list(_within(root, *_NOTES))
            lines += (
                Line(origin, next(numbers), (Cell(f"{_mark(note)} {text}", 0, 1),))
                for note in notes
                if (text := _text(note))
            )
            lines += () if notes else _lines(root, origin, numbers, tables)
    return lines


def _mark(note: Element) -> str:
    """Of a note, or of the reference to it."""
    return f"[{_NOTES[note.tag.removesuffix('Reference')]}{_value(note, 'id')}]"


def _value(element: Element, key: str = "val") -> str:
    return next((value for name, value in element.attrib.items() if name.rpartition(":")[2] == key), "")


def _within(element: Element, *names: str) -> Iterator[Element]:
    """The outermost of these names, through whatever wraps them. A fallback repeats what stands before it."""
    for child in element:
        if child.tag in names:
            yield child
        elif child.tag not in ("Fallback", "rPrChange", "tcPrChange"):
            yield from _within(child, *names)


def _has(element: Element, name: str) -> bool:
    return next(_within(element, name), None) is not None


def _setting(element: Element, group: str, name: str) -> str | None:
    own = (each for child in element if child.tag == group for each in _within(child, name))
    return next(map(_value, own), None)


def _lines(parent: Element, origin: Origin, numbers: Iterator[int], tables: Iterator[int]) -> Iterator[Line]:
    for block in _within(parent, "p", "tbl", "altChunk"):
        if block.tag != "tbl":
            text, remarks = _text(block), _remarks(block)
            if text or remarks:
                yield Line(origin, next(numbers), (Cell(text, 0, 1),) * bool(text), None, remarks)
        elif _has(block, "tbl"):  # it only lays out the page
            for cell in _within(block, "tc"):
                yield from _lines(cell, origin, numbers, tables)
        else:
            yield from _table(block, origin.file, next(tables))


def _table(table: Element, file: str, grid: int) -> Iterator[Line]:
    rows = list(_within(table, "tr"))
    cells: list[dict[int, Cell]] = [{}]
    for row in rows:
        above, own, left = cells[-1], {}, int(_setting(row, "trPr", "gridBefore") or 0)
        for element in _within(row, "tc"):
            right = left + int(_setting(element, "tcPr", "gridSpan") or 1)
            if _setting(element, "tcPr", "vMerge") in ("", "continue") and left in above:
                above[left] = own[left] = replace(above[left], is_shared=True)
            elif text := _text(element):
                own[left] = Cell(text, left, right)
            left = right
        cells.append(own)
    for number, (row, own) in enumerate(zip(rows, cells[1:], strict=True), 1):
        if (remarks := _remarks(row)) or own:
            yield Line(Origin(file, f"table {grid}"), number, tuple(own.values()), grid, remarks)


def _text(element: Element) -> str:
    paragraphs = [element] if element.tag == "p" else _within(element, "p")
    return "\n".join(filter(None, map(_paragraph, paragraphs)))


def _paragraph(paragraph: Element) -> str:
    runs = groupby(_within(paragraph, "r"), lambda run: _setting(run, "rPr", "vertAlign") == "superscript")
    pieces = ((is_raised, "".join(map(_run, own))) for is_raised, own in runs)
    return "".join(raised(text) if is_raised else text for is_raised, text in pieces).strip()


def _run(run: Element) -> str:
    def shown(part: Element) -> str:
        name = part.tag
        if name in _REFERENCES:
            return _mark(part)
        if name == "sym":
            return _SYMBOLS.get(_value(part, "char")[-2:].upper(), "\ufffd")
        return (part.text or "") if name == "t" else _SIGNS.get(name) or f"\n{_text(part)}\n"

    return "".join(map(shown, _within(run, "t", "sym", "txbxContent", *_SIGNS, *_REFERENCES)))


def _remarks(element: Element) -> tuple[str, ...]:
    is_struck = _has(element, "delText") or any(
        _setting(run, "rPr", name) not in (None, "0", "false") and _run(run).strip()
        for run in _within(element, "r")
        for name in ("strike", "dstrike")
    )
    sizes = (
        int(_value(each, "cx") or 0) * int(_value(each, "cy") or 0) for each in _within(element, "extent")
    )
    is_pictured = max(sizes, default=0) > _LARGE_PICTURE and not _has(element, "txbxContent")
    is_embedded = element.tag == "altChunk" or _has(element, "object")
    watermarks = filter(None, (_value(each, "string") for each in _within(element, "textpath")))
    is_hidden = any(
        _setting(run, "rPr", "vanish") in ("", "1", "true") and _run(run).strip()
        for run in _within(element, "r")
    )
    return (
        *watermarks,
        *[HIDDEN] * is_hidden,
        *[STRUCK] * is_struck,
        *[PICTURE] * (is_pictured or is_embedded),
    )
