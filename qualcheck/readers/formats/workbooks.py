"""Workbooks: xlsx, xls and ods. Hidden rows are read like any other, and error cells arrive blank."""

import io
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

import polars as pl

from qualcheck.errors import InputError, Place, refuse
from qualcheck.formatting import listing
from qualcheck.readers.formats.grid import MOST_CELLS, Body, Grid, Origin, Row, head_of
from qualcheck.readers.formats.workbook_scan import SheetLook, scan
from qualcheck.readers.formats.xls_scan import cells_spanned

ZIP_MARK = b"PK\x03\x04"
XLS_MARK = b"\xd0\xcf\x11\xe0"


@contextmanager
def refusing_damage(file: str, kind: str) -> Iterator[None]:
    """A damaged file makes the libraries raise all manner of errors, and even panic."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:
        message = f"This {kind} cannot be read: it is damaged, protected by a password, or of another kind."
        raise refuse(Place(file), f"{message} Save it again as xlsx or CSV.") from None


class Workbook:
    def __init__(self, content: bytes, file: str) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.file = file
        self.cells = 0
        with refusing_damage(file, "workbook"):
            self.looks = scan(content, file) if content.startswith(ZIP_MARK) else {}
            if content.startswith(XLS_MARK):
                self._refuse_too_many(cells_spanned(content))
            self.book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in self.book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def _refuse_too_many(self, cells: int) -> None:
        if cells > MOST_CELLS:
            raise refuse(
                Place(self.file), f"The sheets span more than {MOST_CELLS} cells. Save the table as CSV."
            )

    def grid(self, name: str, reach: int) -> Grid:
        look = self.looks.get(name, SheetLook())
        with refusing_damage(self.file, "workbook"):
            sheet = self.book.get_sheet_by_name(name)
            self.cells += (sheet.end[0] + 1) * (sheet.end[1] + 1) if sheet.end else 0
            self._refuse_too_many(self.cells)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            for row, column in look.percentages:
                if row < len(rows) and column < len(rows[row]) and _is_number(rows[row][column]):
                    rows[row][column] = _Percentage(100 * rows[row][column])
            _spread(rows, sheet.merged_cell_ranges or look.merged)
        grid = SheetGrid(rows, Origin(self.file, name), reach)
        grid.shows_percentages = name in self.looks
        grid.facts = [("Format", "workbook" + ", hidden sheet" * (name in self.hidden))]
        if hidden := [str(row + 1) for row in look.hidden_rows if row < len(rows)]:
            grid.facts.append(("Hidden rows", f"{listing(hidden)}, read like the others"))
        return grid


class _Percentage(float):
    """Written with an exponent, so that no decimal mark is in doubt."""

    def __str__(self) -> str:
        mantissa, exponent = f"{self:.14e}".split("e")
        return f"{mantissa.replace('.', '')}e{int(exponent) - 14} %"


def _spread(rows: list[list[Any]], merged: list[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """A cell that is merged down one column holds for each of its rows."""
    for (top, left), (bottom, right) in merged:
        if top < len(rows) and left < len(rows[top]):
            value = rows[top][left]
            for row in rows[top : bottom + 1] if left == right else ():
                row[left] = value


def _is_number(value: object) -> bool:
    return type(value) in (int, float)


def _text(value: object) -> str:
    if type(value) is float:
        return f"{value:.0f}" if value.is_integer() and abs(value) < 1e18 else repr(value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


class SheetGrid(Grid):
    def __init__(self, rows: list[list[Any]], origin: Origin, reach: int) -> None:
        self.rows, self.origin = rows, origin
        self.head = head_of(
            (Row(line, list(map(_text, row))) for line, row in enumerate(rows, 1)), origin, reach
        )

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
