"""What calamine does not tell of a sheet, in the same terms for xlsx, xls and ods."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from datetime import timedelta
from typing import NamedTuple

from qualcheck.readers.formats.grid import BY_FORMULA, Comment
from qualcheck.readers.formats.number_formats import Show

Cell = tuple[int, int]  # row and column, from 0

NO_VALUE = "#N/A"
ERROR = re.compile(r"#(?:[^\W\d][\w/]*[!?]|N/A|NV)|Err:\d{3}")
_MOST_FORMULAS_NOTED = 2000
# One cell of the same sheet, or a figure, with figures added or multiplied.
_ADJUSTS = re.compile(
    r"\+?(?:\$?[A-Z]{1,3}\$?\d+(?:[-+*/][\d.]+%?)*|[\d.]+(?:[-+][\d.]+|[*/](?!10*$|0?\.0*1$)[\d.]+)+)"
)
_PROJECTS = re.compile(r"(?i)\b(?:forecast|trend|growth|linest|logest|rand(?:between)?)\b")


class Style(NamedTuple):
    show: Show | None = None
    is_struck: bool = False


PLAIN = Style()


@dataclass
class SheetLook:
    """`values` stand in place of calamine's, to which an error is blank or 0."""

    values: dict[Cell, str | timedelta] = field(default_factory=dict)
    formats: dict[Cell, Show] = field(default_factory=dict)
    struck: list[Cell] = field(default_factory=list)
    comments: list[Comment] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    without_result: list[Cell] = field(default_factory=list)
    _zeros: dict[Hashable, list[Cell]] = field(default_factory=dict)
    _calculated: set[Hashable] = field(default_factory=set)

    def style(self, cell: Cell, style: Style) -> None:
        if style.show:
            self.formats[cell] = style.show
        if style.is_struck:
            self.struck.append(cell)

    def comment(self, cell: Cell, text: str) -> None:
        if text.strip():
            self.comments.append(Comment(cell[0] + 1, cell[1], text.strip()))

    def formula(self, cell: Cell, text: str) -> None:
        """Notes one that may stand in for a reading."""
        plain = re.sub(r"^(?:of:)?=|\[\.|[] ]", "", text)
        if len(self.comments) < _MOST_FORMULAS_NOTED and (
            _PROJECTS.search(plain) or _ADJUSTS.fullmatch(plain)
        ):
            self.comment(cell, BY_FORMULA + plain)

    def doubt(self, cell: Cell, shape: Hashable, is_zero: bool) -> None:
        """A formula from a writer that does not calculate, and stores 0 unless it is given the result.

        The 0 is believed only if another formula of the same `shape` was given a result.
        """
        self._zeros.setdefault(shape, []).append(cell) if is_zero else self._calculated.add(shape)

    def uncalculated(self) -> list[Cell]:
        zeros = (cells for shape, cells in self._zeros.items() if shape not in self._calculated)
        return sorted({*self.without_result, *(cell for cells in zeros for cell in cells)})


def error_text(text: str) -> str:
    return text if ERROR.fullmatch(text) else NO_VALUE
