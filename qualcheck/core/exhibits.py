"""What a dossier shows, as plain data: the engine works it out, and any output format can draw it.

All text is plain text. No writer interprets markup in it. What `is_detail` is printed only in a full
dossier: a short one attaches such a table, and runs such facts into one paragraph.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal

from numpy.typing import NDArray

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.errors import Place

Coordinates = Sequence[float] | Floats


@dataclass(frozen=True)
class Note:
    """A paragraph."""

    text: str
    is_detail: bool = False


@dataclass(frozen=True)
class Facts:
    """Labelled values, such as the conditions of a test."""

    title: str
    items: Sequence[tuple[str, str]]
    is_detail: bool = False


@dataclass(frozen=True)
class Column:
    """Text, verdicts, counts or figures. None and NaN are shown as a dash.

    Figures are shown to `digits` significant digits, or to `decimals` places where that is given.
    `flagged` marks the values that are out of their limit.
    """

    heading: str
    values: Sequence[Any] | NDArray[Any]
    unit: str = ""
    digits: int = 3
    decimals: int | None = None
    flagged: Sequence[bool] | Mask = ()


@dataclass(frozen=True)
class Table:
    """Every row, the most important first: a writer may print the first ones and attach the rest.

    A short dossier prints no more than the `leading` rows.
    """

    title: str
    columns: Sequence[Column]
    note: str = ""
    leading: int | None = None
    is_detail: bool = False

    @classmethod
    def of_rows(
        cls, title: str, headings: Iterable[str], rows: Sequence[Sequence[Any]], note: str = ""
    ) -> "Table":
        """For columns that need no unit and no digits of their own."""
        columns = [Column(heading, [row[index] for row in rows]) for index, heading in enumerate(headings)]
        return cls(title, columns, note)


@dataclass(frozen=True)
class Step:
    """One line of a calculation: what is found, the formula with its numbers put in, and the result."""

    label: str
    working: str
    result: str


@dataclass(frozen=True)
class Calculation:
    """Arithmetic that an auditor can redo by hand."""

    title: str
    steps: Sequence[Step]
    is_detail: bool = False


@dataclass(frozen=True)
class Axis:
    """`label` holds the unit. `ticks` (position, text) make a probability or an Arrhenius scale."""

    label: str
    logarithmic: bool = False
    ticks: Sequence[tuple[float, str]] = ()
    span: tuple[float, float] | None = None


SeriesStyle = Literal[
    "line",  # a fit or a model
    "dashed",  # a bound or an alternative
    "points",  # observations
    "open_points",  # survivors
    "faint",  # many devices at once; NaN lifts the pen between them
    "flagged",  # a device that failed, as a line with markers
    "flagged_points",  # its readings, where they have no order
    "limit",  # what must not be crossed
    "band",  # the area between `y` and `y_upper`
    "bar",  # one figure, drawn like a band
    "flagged_bar",  # one that lies beyond its limit
    "bars",  # a histogram: `x` holds the edges, one more than `y`
]


@dataclass(frozen=True)
class Origins:
    """Gives the device and the place of a series' point. It holds the whole table, so it is never pickled."""

    of: Callable[[int], tuple[str, Place]]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()


@dataclass(frozen=True)
class Series:
    """Series of one `group`, such as a cell's points and its fit, share a colour and a marker."""

    style: SeriesStyle
    x: Coordinates
    y: Coordinates
    label: str = ""
    y_upper: Coordinates = ()
    group: int = 0
    origins: Origins | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Rule:
    """A straight line across a whole chart, at a value of one axis."""

    axis: Literal["x", "y"]
    at: float
    label: str = ""
    is_limit: bool = True


@dataclass(frozen=True)
class Chart:
    """One that shows a `finding` says what share of its allowance is `used`. With room left, it is small.

    One that is never to be small says that it uses an infinite share.
    """

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    rules: Sequence[Rule] = ()
    caption: str = ""
    finding: str = ""
    used: float = math.nan
    is_detail: bool = False


@dataclass(frozen=True)
class Waterfall:
    """`levels` holds the starting figure, the figure after each change, and the final figure again."""

    title: str
    axis: Axis
    levels: Sequence[tuple[str, float]]
    caption: str = ""
    is_detail: bool = False


Exhibit = Note | Facts | Table | Calculation | Chart | Waterfall


@dataclass(frozen=True)
class Deferred:
    """Details that are slow to work out: a short dossier never makes them."""

    make: Callable[[], Iterable[Exhibit]]


def details(exhibits: Iterable[Exhibit]) -> Iterator[Exhibit]:
    """The same, for a full dossier only."""
    return (replace(each, is_detail=True) for each in exhibits)


@dataclass(frozen=True, eq=False)
class Section:
    """The evidence behind some findings. Its `id` is a path such as `tests.life` or `predictions.wear_out`.

    The engine gives the `facts`. The module `kind` of `dossier/sections/` words and draws them, and only if
    an output asks.
    """

    id: str
    title: str
    kind: str
    facts: tuple[Any, ...] = field(repr=False)

    @classmethod
    def of(cls, name: str, title: str, exhibits: Iterable[Exhibit]) -> "Section":
        """One whose exhibits are made already."""
        return cls(name, title, "", tuple(exhibits))
