"""The look of each sheet of an xlsx workbook [ECMA-376]. Refuses a sheet that spans too many cells."""

import posixpath
import re
from collections.abc import Iterator
from functools import cache
from itertools import product
from xml.etree.ElementTree import Element

from qualcheck.readers.formats.grid import Origin, check_size, column_number
from qualcheck.readers.formats.look import PLAIN, Cell, SheetLook, Style, error_text
from qualcheck.readers.formats.number_formats import BUILT_IN, number_format
from qualcheck.readers.formats.zipped import Attributes, Parts

_TRUE = ("1", "true")
_ADDRESS = re.compile(r"([A-Z]{1,4})(\d+)")
_REFERENCE = re.compile(r"\$?\b[A-Z]{1,3}\$?\d+\b")
_PRINT_CODE = re.compile(r'&(?:"[^"]*"|K\w{6}|\d+|[A-Z])')
_STRINGS = "xl/sharedStrings.xml"
_column_number = cache(column_number)


def scan_xlsx(parts: Parts) -> dict[str, SheetLook]:
    book, links = parts.tree("xl/workbook.xml"), _links(parts, "xl/workbook.xml")
    styles, struck = _styles(parts), _struck_strings(parts)
    is_doubted = any(map(_was_not_calculated, book.iter("calcPr")))
    looks = {}
    for entry in book.iter("sheet"):
        for path in (links[link][1] for key, link in entry.items() if key.endswith(":id") and link in links):
            sheet = _Sheet(Origin(parts.file, entry.attrib["name"]), styles, struck, is_doubted)
            parts.walk(path, sheet.start, sheet.texts.append)
            sheet.start("", {})
            for cell, text in _notes(parts, path):
                sheet.look.comment(cell, text)
            looks[entry.attrib["name"]] = sheet.look
    return looks


def _was_not_calculated(setting: Element) -> bool:
    """The second is how XlsxWriter marks a workbook for manual calculation."""
    is_manual = (setting.get("calcId"), setting.get("calcOnSave")) == ("124519", "0")
    return setting.get("fullCalcOnLoad") in _TRUE or is_manual


def _links(parts: Parts, path: str) -> dict[str, tuple[str, str]]:
    """The kind and path of each part that this one refers to."""
    folder, name = posixpath.split(path)
    if (listed := f"{folder}/_rels/{name}.rels") not in parts:
        return {}
    return {
        link.attrib["Id"]: (
            posixpath.basename(link.get("Type", "")),
            posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"]))[1:],
        )
        for link in parts.tree(listed).iter("Relationship")
    }


def _cell(address: str) -> Cell:
    if not (found := _ADDRESS.fullmatch(address.upper())):
        raise ValueError("A cell has no address.")
    return int(found[2]) - 1, _column_number(found[1])


def _styles(parts: Parts) -> dict[str, Style]:
    """Those that are not plain."""
    if "xl/styles.xml" not in parts:
        return {}
    root = parts.tree("xl/styles.xml")
    own = {int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in root.iterfind("*/numFmts/*")}
    formats = {number: number_format(code) for number, code in (BUILT_IN | own).items()}
    struck = {
        index
        for index, font in enumerate(root.iterfind("*/fonts//font"))
        if any(each.get("val", "1") in _TRUE for each in font.iter("strike"))
    }
    styles = (
        Style(formats.get(int(each.get("numFmtId", 0))), int(each.get("fontId", 0)) in struck)
        for each in root.iterfind("*/cellXfs//xf")
    )
    return {str(index): style for index, style in enumerate(styles) if style != PLAIN}


def _struck_strings(parts: Parts) -> set[str]:
    """The numbers of the shared texts in which some letters are struck through."""
    struck: set[str] = set()
    number = -1

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal number
        number += tag == "si"
        if tag == "strike" and attributes.get("val", "1") in _TRUE:
            struck.add(str(number))

    if _STRINGS in parts and re.search(rb"[<:]strike", parts.read(_STRINGS)):
        parts.walk(_STRINGS, start, len)
    return struck


def _notes(parts: Parts, sheet: str) -> Iterator[tuple[Cell, str]]:
    links = dict.fromkeys(_links(parts, sheet).values())

    def elements(kind: str, path: str) -> list[Element]:
        return [each for link in links if link[0] == kind for each in parts.tree(link[1]).iterfind(path)]

    threads = [(_cell(each.attrib["ref"]), each) for each in elements("threadedComment", "*/threadedComment")]
    yield from ((cell, each.findtext("text", "")) for cell, each in threads)
    threaded = {cell for cell, _ in threads}
    for each in elements("comments", ".//comment"):
        # Each thread has a copy here for older programs, under a notice from Excel.
        if (cell := _cell(each.attrib["ref"])) not in threaded:
            yield cell, _text(each)
    for anchor in elements("drawing", "*/*"):
        cell = int(anchor.findtext(".//from/row", "0")), int(anchor.findtext(".//from/col", "0"))
        yield from ((cell, "\n".join(map(_text, box.iter("p")))) for box in anchor.iter("txBody"))


def _text(element: Element) -> str:
    return "".join(
        "\n" if each.tag == "br" else each.text or "" for each in element.iter() if each.tag in ("t", "br")
    )


class _Sheet:
    """A call for the end of each element would be slow, so text is taken up where the next one starts."""

    def __init__(self, origin: Origin, styles: dict[str, Style], struck: set[str], is_doubted: bool) -> None:
        self.origin, self.styles, self.struck, self.is_doubted = origin, styles, struck, is_doubted
        self.look = SheetLook()
        self.texts: list[str] = []
        self.row = self.column = -1
        self.height = self.width = self.in_arrays = 0
        self.cell: Attributes = {}
        self.formula: Attributes | None = None
        self.formula_text = self.previous = ""
        self.awaits_value = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if self.awaits_value:
            self._take_text(tag)
        elif self.previous in ("oddHeader", "oddFooter"):
            self.look.comment((-1, -1), " ".join(_PRINT_CODE.sub(" ", "".join(self.texts)).split()))
        self.texts.clear()
        if tag == "c":
            self.row, self.column = (
                _cell(attributes["r"]) if "r" in attributes else (self.row, self.column + 1)
            )
            self.cell, self.formula = attributes, None
        elif tag in ("v", "is"):
            self._span(self.row, self.column)
            if style := self.styles.get(self.cell.get("s", "0")):
                self.look.style((self.row, self.column), style)
            kind = self.cell.get("t")
            if kind == "e" or (kind == "s" and self.struck):
                self.awaits_value = True
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE:
                self.look.hidden_rows.append(self.row)
        elif tag == "f" and self.previous == "c":
            self._span(self.row, self.column)
            self.formula, self.awaits_value = attributes, True
        elif tag == "strike" and attributes.get("val", "1") in _TRUE:
            self.look.struck.append((self.row, self.column))
        self.previous = tag

    def _span(self, row: int, column: int) -> None:
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            check_size(self.origin, self.height, self.width)

    def _take_text(self, following: str) -> None:
        text, cell, kind = "".join(self.texts).strip(), (self.row, self.column), self.cell.get("t")
        if self.previous == "f":
            self.formula_text, text = text, ""
            self.look.formula(cell, self.formula_text)
            if following == "v":
                return
        self.awaits_value = False
        if kind == "e":
            self.look.values[cell] = error_text(text)
        elif kind == "s" and text in self.struck:
            self.look.struck.append(cell)
        elif self.formula is not None and following != "is":
            if not text and (kind != "str" or self.previous == "f"):  # an empty text is a result
                self.look.without_result += self._filled_by(self.formula)
            elif self.is_doubted:
                shape = self.formula.get("si") or _REFERENCE.sub("@", self.formula_text)
                for each in self._filled_by(self.formula):
                    self.look.doubt(each, shape, text == "0")

    def _filled_by(self, formula: Attributes) -> Iterator[Cell]:
        """An array formula stands only in the first of its cells."""
        bottom, right = self.row, self.column
        if formula.get("t") == "array" and "ref" in formula:
            bottom, right = _cell(formula["ref"].rpartition(":")[2])
            self._span(bottom, right)
            self.in_arrays += abs((bottom - self.row + 1) * (right - self.column + 1))
            check_size(self.origin, self.in_arrays, 1)
        return product(range(self.row, bottom + 1), range(self.column, right + 1))
