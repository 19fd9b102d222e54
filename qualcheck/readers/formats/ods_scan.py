"""The look of each sheet of an ods workbook [OpenDocument 1.3]. Refuses sheets that span too many cells."""

import re
from bisect import bisect_right
from datetime import timedelta
from itertools import product

from qualcheck.readers.formats.grid import Origin, check_size
from qualcheck.readers.formats.look import ERROR, PLAIN, SheetLook, error_text
from qualcheck.readers.formats.ods_styles import OdsStyles
from qualcheck.readers.formats.zipped import Attributes, Parts

_CELLS = ("table-cell", "covered-table-cell")
_TEXTS = ("p", "h", "annotation")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
# LibreOffice may write a whole hour as 0-1M59.999S.
_DURATION = re.compile(
    r"(-?)P(?:0+Y)?(?:0+M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+|0-1)M)?(?:(\d+(?:\.\d+)?)S)?)?"
)


def scan_ods(parts: Parts) -> dict[str, SheetLook]:
    sheets = _Sheets(Origin(parts.file), OdsStyles(parts))
    parts.walk("content.xml", sheets.start, sheets.texts.append, sheets.end)
    return sheets.looks


def _count(attributes: Attributes, key: str) -> int:
    return max(int(attributes[key]), 1) if key in attributes else 1


def _duration(text: str) -> timedelta | str:
    if not (found := _DURATION.fullmatch(text)):
        return text
    days, hours, minutes, seconds = (float(each.replace("0-", "-")) for each in found.groups("0")[1:])
    return timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if found[1] else 1)


class _Sheets:
    def __init__(self, origin: Origin, styles: OdsStyles) -> None:
        self.origin, self.styles = origin, styles
        self.looks: dict[str, SheetLook] = {}
        self.cells = self.earlier_cells = self.depth = self.cell_depth = 0
        self.cell: Attributes = {}
        self.texts: list[str] = []
        self.marks: list[int] = []  # where in `texts` each open paragraph or annotation begins
        self.paragraphs: list[str] = []  # of the cell itself
        self.note: list[str] = []  # of an annotation or a shape in it
        self.has_note = self.has_struck_text = False
        self.row_style = ""
        self._begin_sheet()

    def _begin_sheet(self) -> None:
        self.look = SheetLook()
        self.rows = self.columns = range(0)
        self.earlier_cells += self.cells
        self.width = self.cells = 0
        self.column_ends: list[int] = [0]
        self.column_styles: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        self.depth += 1
        if tag in _TEXTS:
            self.marks.append(len(self.texts))
        elif tag in _SPACES:
            self.texts.append(_SPACES[tag])
        elif self.cell_depth:
            if tag == "span" and not self.has_struck_text and self.depth == self.cell_depth + 2:
                self.has_struck_text = self.styles.of(attributes.get("text:style-name", ""), "text").is_struck
        elif tag in _CELLS:
            first = self.columns.stop
            self.columns = range(first, first + _count(attributes, "table:number-columns-repeated"))
            self.cell, self.cell_depth = attributes, self.depth
        elif tag == "table-row":
            first, self.columns = self.rows.stop, range(0)
            self.rows = range(first, first + _count(attributes, "table:number-rows-repeated"))
            self.row_style = attributes.get("table:default-cell-style-name", "")
            if attributes.get("table:visibility") in ("collapse", "filter"):
                self.look.hidden_rows.append(first)
        elif tag == "table-column":
            repeated = _count(attributes, "table:number-columns-repeated")
            self.column_ends.append(self.column_ends[-1] + repeated)
            self.column_styles.append(attributes.get("table:default-cell-style-name", ""))
        elif tag == "table":
            self._begin_sheet()
            self.looks[attributes.get("table:name", "")] = self.look

    def end(self, tag: str) -> None:
        if tag in _TEXTS:
            text = "".join(self.texts[(mark := self.marks.pop()) :])
            del self.texts[mark if self.marks else 0 :]
        if tag in ("p", "h"):
            is_own = self.cell_depth and self.depth == self.cell_depth + 1
            (self.paragraphs if is_own else self.note).append(text)
        elif self.depth == self.cell_depth:
            if self.paragraphs or "office:value-type" in self.cell or self._holds_more():
                self._filled()
            self.paragraphs.clear()
            self.cell_depth, self.has_note, self.has_struck_text = 0, False, False
        elif self.note and (tag == "annotation" or self.depth == self.cell_depth + 1 or not self.cell_depth):
            self.look.comment((self.rows.start, self.columns.start), "\n".join(self.note))
            self.note.clear()
            self.has_note = bool(self.cell_depth)
        self.depth -= 1

    def _holds_more(self) -> bool:
        return any(key.startswith("office:") or key == "table:formula" for key in self.cell)

    def _filled(self) -> None:
        cell, look, rows, columns = self.cell, self.look, self.rows, self.columns
        # All sheets of an OpenDocument file are unpacked at once, so they count together.
        self.width = max(self.width, columns.stop)
        if self.cells != rows.stop * self.width:
            self.cells = rows.stop * self.width
            check_size(self.origin, rows.stop + self.earlier_cells // self.width, self.width)
        if "table:number-rows-spanned" in cell:
            down, across = (_count(cell, f"table:number-{each}-spanned") - 1 for each in ("rows", "columns"))
            look.merged.append(((rows.start, columns.start), (rows.start + down, columns.start + across)))
        kind = cell.get("office:value-type")
        look.formula((rows.start, columns.start), cell.get("table:formula", ""))
        if (value := self._value(kind)) is not None:
            look.values.update(dict.fromkeys(product(rows, columns), value))
        elif "table:formula" in cell and not self.paragraphs and self._is_placeholder():
            look.without_result += product(rows, columns)
        own = cell.get("table:style-name") or self.row_style
        for column in columns:
            style = self.styles.of(own or self._column_style(column), is_percentage=kind == "percentage")
            if style != PLAIN or self.has_struck_text:
                style = style._replace(is_struck=True) if self.has_struck_text else style
                for row in rows:
                    look.style((row, column), style)

    def _is_placeholder(self) -> bool:
        """A program that calculates also writes the result as a paragraph."""
        others = ("office:string-value", "office:boolean-value", "office:date-value")
        return not float(self.cell.get("office:value") or 0) and not any(map(self.cell.get, others))

    def _column_style(self, column: int) -> str:
        index = bisect_right(self.column_ends, column) - 1
        return self.column_styles[index] if index < len(self.column_styles) else ""

    def _value(self, kind: str | None) -> str | timedelta | None:
        """Where calamine's would differ from what is shown."""
        text = "\n".join(self.paragraphs)
        if self.cell.get("calcext:value-type") == "error" or ERROR.fullmatch(text):
            return error_text(text)
        if kind == "time":
            return _duration(self.cell.get("office:time-value", text))
        if kind == "string" and self.has_note:
            return self.cell.get("office:string-value", text)
        return text if text and kind is None else None
