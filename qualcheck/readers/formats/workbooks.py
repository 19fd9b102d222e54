"""Workbooks: xlsx, xls and ods, with each cell as a person sees it. Hidden rows are read like any other."""

import io
import zipfile
from collections.abc import Collection, Iterator
from datetime import timedelta
from typing import Any

import polars as pl
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from qualcheck.core.errors import Place, refuse
from qualcheck.core.formatting import listing
from qualcheck.readers.formats.binary_files import XLS_MARK, refusing_damage
from qualcheck.readers.formats.grid import (
    MOST_CELLS,
    Body,
    Comment,
    Grid,
    Origin,
    Row,
    column_letters,
    head_of,
)
from qualcheck.readers.formats.lines import HIDDEN
from qualcheck.readers.formats.look import NO_VALUE, Cell, SheetLook
from qualcheck.readers.formats.number_formats import Padded, Worded, WordedFormat
from qualcheck.readers.formats.ods_scan import scan_ods
from qualcheck.readers.formats.xls_scan import XlsScan
from qualcheck.readers.formats.xlsx_scan import scan_xlsx
from qualcheck.readers.formats.zipped import Parts


class Workbook:
    def __init__(self, content: bytes, file: str) -> None:
        self.file = file
        self.cells = 0
        with refusing_damage(file, "workbook"):
            # The scan comes first, since calamine sets memory aside for all cells at once.
            if content.startswith(XLS_MARK):
                scan = XlsScan(content)
                self._refuse_too_many(scan.cells_spanned)
                self.book = CalamineWorkbook.from_filelike(io.BytesIO(content))
                self.looks = dict(zip(self.book.sheet_names, scan.looks, strict=True))
            else:
                with zipfile.ZipFile(io.BytesIO(content)) as archive:
                    parts = Parts(archive, file)
                    self.looks = scan_ods(parts) if "content.xml" in parts else scan_xlsx(parts)
                self.book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in self.book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def _refuse_too_many(self, cells: int) -> None:
        if cells > MOST_CELLS:
            message = f"The sheets span more than {MOST_CELLS} cells. Save the table as CSV."
            raise refuse(Place(self.file), message)

    def grid(self, name: str, reach: int) -> Grid:
        with refusing_damage(self.file, "workbook"):
            look, sheet = self.looks[name], self.book.get_sheet_by_name(name)
            uncalculated = look.uncalculated()
            values = look.values | dict.fromkeys(uncalculated, NO_VALUE)
            corners = [sheet.end or (-1, -1), *values]
            height, width = (max(each) + 1 for each in zip(*corners, strict=True))
            self.cells += height * width
            self._refuse_too_many(self.cells)
            rows = _widened(sheet.to_python(skip_empty_area=False), height, width)
            for (row, column), value in values.items():
                rows[row][column] = value
            for (row, column), show in look.formats.items():
                if row < height and column < width and _is_number(rows[row][column]):
                    rows[row][column] = show(rows[row][column])
            _spread(rows, merged := sheet.merged_cell_ranges or look.merged)
        grid = SheetGrid(rows, Origin(self.file, name), reach)
        grid.merged = merged
        grid.unseen = _unseen(look, rows, is_hidden=name in self.hidden)
        grid.comments = _comments(look, rows)
        grid.facts = [("Format", "workbook" + ", hidden sheet" * (name in self.hidden))]
        if hidden := [str(row + 1) for row in look.hidden_rows if row < len(rows)]:
            grid.facts.append(("Hidden rows", f"{listing(hidden)}, read like the others"))
        if cells := [f"{column_letters(column)}{row + 1}" for row, column in uncalculated]:
            grid.facts.append(("Formulas never calculated", f"{listing(cells)}, unread"))
        return grid


def _widened(rows: list[list[Any]], height: int, width: int) -> list[list[Any]]:
    rows += ([] for _ in range(height - len(rows)))
    for row in rows:
        row += [""] * (width - len(row))
    return rows


def _comments(look: SheetLook, rows: list[list[Any]]) -> list[Comment]:
    struck: dict[int, Comment] = {}
    for row, column in sorted(look.struck):
        if 0 <= row < len(rows) and 0 <= column < len(rows[row]) and str(rows[row][column]).strip():
            struck.setdefault(row, Comment(row + 1, column, "struck through"))
    return sorted([*look.comments, *struck.values()], key=lambda comment: comment[:2])


def _unseen(look: SheetLook, rows: list[list[Any]], *, is_hidden: bool) -> Iterator[Comment]:
    """Where a person sees something else than the cells hold."""
    for (row, column), show in look.formats.items():
        if isinstance(show, WordedFormat) and row < len(rows) and column < len(rows[row]):
            text = str(rows[row][column])
            if text and show.words not in text:
                yield Comment(row + 1, column, show.words)
    yield from (Comment(row + 1, 0, HIDDEN) for row in (range(len(rows)) if is_hidden else look.hidden_rows))


def _spread(rows: list[list[Any]], merged: list[tuple[Cell, Cell]]) -> None:
    """A cell that is merged down one column holds for each of its rows."""
    for (top, left), (bottom, right) in merged:
        if top < len(rows) and left < len(rows[top]):
            value = rows[top][left]
            for row in rows[top : bottom + 1] if left == right else ():
                row[left] = value


def _is_number(value: object) -> bool:
    return type(value) in (int, float, Padded)


def _text(value: object) -> str:
    if type(value) is float:
        return f"{value:.0f}" if value.is_integer() and abs(value) < 1e18 else repr(value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        return "-" * (value.days < 0) + f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def _heading(value: object) -> str:
    return value.as_heading() if type(value) is Worded else _text(value)


class SheetGrid(Grid):
    def __init__(self, rows: list[list[Any]], origin: Origin, reach: int) -> None:
        self.rows, self.origin = rows, origin
        texts = (Row(line, list(map(_heading, row))) for line, row in enumerate(rows, 1))
        self.head = head_of(texts, origin, reach)

    def body(self, after: int, width: int, numeric: Collection[int], decimal: str | None) -> Body:
        rows = self.rows[after:]
        columns = []
        for index in range(max(width, len(self.rows[0]) if self.rows else 0)):
            cells = [row[index] if index < len(row) else "" for row in rows]
            column = pl.Series("text", [_text(cell) or None for cell in cells], pl.String)
            if index in numeric:
                numbers = [float(cell) if _is_number(cell) else None for cell in cells]
                column = pl.DataFrame([column, pl.Series("number", numbers, pl.Float64)]).to_struct()
            columns.append(column)
        return Body(columns, range(after + 1, after + 1 + len(rows)))
