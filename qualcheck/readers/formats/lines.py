"""What a supplier's report is read into, whatever its format: lines of cells, in reading order."""

from qualcheck.core.data_classes import dataclass
from qualcheck.core.errors import Place
from qualcheck.readers.formats.grid import Origin

STRUCK = "struck through"
HIDDEN = "hidden from view"
PICTURE = "a picture, whose contents cannot be read"
_RAISED = str.maketrans("0123456789oO", "⁰¹²³⁴⁵⁶⁷⁸⁹°°")


@dataclass(frozen=True)
class Cell:
    """It is never empty. `left` and `right` count columns, or points on a page."""

    text: str
    left: float
    right: float
    is_shared: bool = False  # it is merged over several rows, and stands in each

    def overlap(self, other: "Cell") -> float:
        """Below zero, it is the gap between the two."""
        return min(self.right, other.right) - max(self.left, other.left)


@dataclass(frozen=True)
class Line:
    """A row of a table, or a paragraph. `origin` names its sheet, its page, or a document's table.

    Lines of one `grid` have the same columns. It is None where only their places on a page align the cells.
    `remarks` are the comments on it, and what its look says.
    """

    origin: Origin
    number: int
    cells: tuple[Cell, ...]
    grid: int | None = None
    remarks: tuple[str, ...] = ()

    @property
    def is_on_page(self) -> bool:
        return (self.origin.sheet or "").startswith("page ")

    @property
    def place(self) -> Place:
        """Nobody counts the lines of a page."""
        return self.origin.place() if self.is_on_page else self.origin.place(self.number, 0)

    @property
    def text(self) -> str:
        return " | ".join(dict.fromkeys(cell.text for cell in self.cells))


def raised(text: str) -> str:
    """A superscript, so written that a footnote's number cannot join the figure before it."""
    mark = text.strip()
    if mark.isdigit() or mark in ("o", "O"):
        return mark.translate(_RAISED)
    return f"[{mark}]" if mark.replace(",", "").isalnum() and mark not in ("st", "nd", "rd", "th") else text
