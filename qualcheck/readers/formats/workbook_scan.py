"""What calamine does not tell of a zipped workbook: its size before it is unpacked, and how cells are shown.

A cell that shows 97 % holds 0.97, so without its format it would be misread a hundredfold.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

from qualcheck.errors import Place, refuse
from qualcheck.readers.formats.grid import Origin, check_size, column_number

LARGEST_UNPACKED_BYTES = 512 * 2**20

Cell = tuple[int, int]  # row and column, from 0
Attributes = dict[str, str]

_BUILT_IN_PERCENT_FORMATS = ("9", "10")


@dataclass
class SheetLook:
    percentages: set[Cell] = field(default_factory=set)
    hidden_rows: list[int] = field(default_factory=list)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)


def scan(content: bytes, file: str) -> dict[str, SheetLook]:
    """The look of each sheet. Refuses a workbook that would unpack to more than the limits."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED_BYTES:
            raise refuse(
                Place(file),
                f"Unpacked, the workbook is larger than the limit of {LARGEST_UNPACKED_BYTES // 2**20} MiB. "
                "Save the table as CSV.",
            )
        if "content.xml" in archive.namelist():
            sheets = _OpenDocument(file)
            _walk(archive, "content.xml", sheets.start)
            return sheets.looks
        styles = _percent_styles(archive)
        looks = {}
        for name, path in _sheet_paths(archive).items():
            sheet = _ExcelSheet(Origin(file, name), styles)
            _walk(archive, path, sheet.start)
            looks[name] = sheet.look
        return looks


def _walk(archive: zipfile.ZipFile, path: str, start: Callable[[str, Attributes], None]) -> None:
    """Calls `start` for each element, with its name free of any prefix."""

    def no_entities(*_: object) -> None:
        raise ValueError("A workbook declares no entities.")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = no_entities
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    entries = {name.replace("\\", "/").casefold(): name for name in archive.namelist()}
    with archive.open(entries[path.casefold()]) as stream:
        while chunk := stream.read(2**22):
            parser.Parse(chunk)


def _elements(archive: zipfile.ZipFile, path: str, *tags: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    _walk(archive, path, lambda tag, attributes: found.append((tag, attributes)) if tag in tags else None)
    return found


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    paths = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for _, link in links}
    return {
        sheet["name"]: paths[link]
        for _, sheet in _elements(archive, "xl/workbook.xml", "sheet")
        for key, link in sheet.items()
        if key.endswith(":id") and link in paths
    }


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    formats = set(_BUILT_IN_PERCENT_FORMATS)
    styles: list[str] = []
    for tag, attributes in _elements(archive, "xl/styles.xml", "numFmt", "cellXfs", "xf"):
        if tag == "cellXfs":
            styles.clear()
        elif tag == "xf":
            styles.append(attributes.get("numFmtId", "0"))
        elif "%" in re.sub(r'"[^"]*"|[\\_*].', "", attributes.get("formatCode", "")):
            formats.add(attributes["numFmtId"])
    return {str(index) for index, number_format in enumerate(styles) if number_format in formats}


class _ExcelSheet:
    def __init__(self, origin: Origin, percent_styles: set[str]) -> None:
        self.origin, self.percent_styles = origin, percent_styles
        self.look = SheetLook()
        self.row = self.column = -1
        self.height = self.width = 0
        self.is_percentage = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            if found := re.fullmatch(r"([A-Z]{1,4})(\d+)", attributes.get("r", "").upper()):
                self.row, self.column = int(found[2]) - 1, column_number(found[1])
            elif "r" in attributes:
                raise ValueError("A cell has no address.")
            else:
                self.column += 1
            self.is_percentage = attributes.get("s", "0") in self.percent_styles
        elif tag in ("v", "is"):
            if self.is_percentage:
                self.look.percentages.add((self.row, self.column))
            self.height, self.width = max(self.height, self.row + 1), max(self.width, self.column + 1)
            check_size(self.origin, self.height, self.width)
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if attributes.get("hidden") in ("1", "true"):
                self.look.hidden_rows.append(self.row)


class _OpenDocument:
    def __init__(self, file: str) -> None:
        self.origin = Origin(file)
        self.looks: dict[str, SheetLook] = {}
        self.look = SheetLook()
        self.rows = range(0)
        self.column = self.width = self.earlier_cells = self.cells = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        def count(key: str) -> int:
            return max(int(attributes.get(f"table:number-{key}", 1)), 1)

        if tag == "table":
            self.look = self.looks[attributes.get("table:name", "")] = SheetLook()
            self.rows, self.width, self.earlier_cells, self.cells = (
                range(0),
                0,
                self.earlier_cells + self.cells,
                0,
            )
        elif tag == "table-row":
            self.rows, self.column = range(self.rows.stop, self.rows.stop + count("rows-repeated")), 0
            if attributes.get("table:visibility") in ("collapse", "filter"):
                self.look.hidden_rows.append(self.rows.start)
        elif tag in ("table-cell", "covered-table-cell"):
            columns = range(self.column, self.column + count("columns-repeated"))
            self.column = columns.stop
            if any(key.startswith("office:") for key in attributes):
                self._filled(columns, attributes.get("office:value-type") == "percentage")
                last = (
                    self.rows.start + count("rows-spanned") - 1,
                    columns.start + count("columns-spanned") - 1,
                )
                if last != (self.rows.start, columns.start):
                    self.look.merged.append(((self.rows.start, columns.start), last))

    def _filled(self, columns: range, is_percentage: bool) -> None:
        # All sheets of an OpenDocument file are unpacked at once, so they count together.
        self.width = max(self.width, columns.stop)
        self.cells = self.rows.stop * self.width
        check_size(self.origin, self.rows.stop + self.earlier_cells // self.width, self.width)
        if is_percentage:
            self.look.percentages.update((row, column) for row in self.rows for column in columns)
