"""What is learnt while reading: facts, rows left out, assumptions, cautions, queries and faults."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import polars as pl

from qualcheck.core.data_classes import dataclass, field
from qualcheck.core.errors import InputError, Place, Problem
from qualcheck.core.formatting import listing
from qualcheck.core.record import Assumption, Caution, ColumnReading, OpenPoint, TableReading
from qualcheck.core.units import Quantity

MOST_PROBLEMS = 25
MOST_ROWS_LISTED = 200


@dataclass(frozen=True)
class Query:
    """A point that stays open, unless the test's ledger answers it.

    It is answered if the devices that `text` names, or else `devices` (lot and name), have all failed. With
    neither, it is if the ledger holds that many `failures`. A tester's flag is answered by judged readings.
    """

    point: OpenPoint
    text: str = ""
    devices: tuple[tuple[str | None, str], ...] = ()
    failures: float = math.inf
    is_flag: bool = False
    is_of_failure: bool = True  # else a control answers it too


@dataclass(frozen=True)
class Statement:
    """What a title or an unused column says of a test. One of `values` should agree with the rest.

    `subject` is a stress, or else part_number, test, title, code, codes, lot, devices, serials and duration.
    """

    subject: str
    values: tuple[str, ...] | tuple[Quantity, ...]
    at: Place
    text: str


@dataclass(frozen=True)
class Dated:
    """A device had run for `hours` on a date. Infinite hours are the end of the test.

    `moments` are hours since 1970 if the day comes first, and if the month does; NaN where it cannot.
    """

    device: str
    hours: float
    moments: tuple[float, float]
    at: Place
    is_of_test: bool = True  # else it dates the report


@dataclass
class TableNotes:
    """On one file or sheet."""

    file: str
    facts: list[tuple[str, str]] = field(default_factory=list)
    skipped: list[tuple[Place, str]] = field(default_factory=list)
    unlisted: int = 0
    header_rows: tuple[int, ...] = ()
    columns: tuple[ColumnReading, ...] = ()
    words: dict[str, str] = field(default_factory=dict)

    def fact(self, label: str, text: str) -> None:
        self.facts.append((label, text))

    def skip(self, place: Place, reason: str) -> None:
        if len(self.skipped) < MOST_ROWS_LISTED:
            self.skipped.append((place, reason))
        else:
            self.unlisted += 1

    def reading(self, test: str) -> TableReading:
        skipped = sorted(self.skipped, key=lambda entry: entry[0].line or 0)
        more = [(Place(self.file), f"{self.unlisted} more, not listed")] if self.unlisted else []
        facts = tuple(dict.fromkeys(self.facts))
        return TableReading(
            test, self.file, facts, (*skipped, *more), self.header_rows, self.columns, self.words
        )


@dataclass
class Notes:
    """On the tables of one test."""

    test: str
    tables: list[TableNotes] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
    queries: list[Query] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    dated: list[Dated] = field(default_factory=list)
    other_names: list[pl.DataFrame] = field(default_factory=list)  # each `name` with an `other` that it has
    files: list[str] = field(default_factory=list)
    near_misses: dict[str, list[str]] = field(default_factory=dict)  # by pattern

    def on_table(self, file: str) -> TableNotes:
        self.tables.append(TableNotes(file))
        return self.tables[-1]

    def skip(self, place: Place, reason: str) -> None:
        """Notes a row with the table that it came from."""
        sheet = (place.cell or "").rpartition("!")[0]
        names = (place.file, table_name(place.file, sheet))
        next((table for table in reversed(self.tables) if table.file in names), self.tables[-1]).skip(
            place, reason
        )

    def assume(self, message: str) -> None:
        self.assumptions.append(Assumption(message, self.test))

    def caution(self, code: str, message: str) -> None:
        self.cautions.append(Caution(code, message, self.test))

    def leave_open(self, at: Place | None, message: str, mend: str) -> None:
        self.queries.append(Query(OpenPoint(at, message, mend)))


def table_name(file: str, sheet: str | None) -> str:
    return f"{file}, sheet {sheet}" if sheet else file


def quoted(text: str, most: int = 60) -> str:
    """A cell's text as it stands in a message: on one line, and cut short."""
    plain = "".join(each if each.isprintable() else " " for each in text[: most + 1])
    return f"'{plain[:most]}…'" if len(plain) > most else f"'{plain}'"


class Faults:
    """Collects refusals, so that one run shows the faults of every column and table."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []

    @contextmanager
    def collected(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.problems += error.problems

    def add(self, place: Place | None, message: str) -> None:
        self.problems.append(Problem(place, message))

    def raise_any(self) -> None:
        alike: dict[str, list[Problem]] = {}
        for problem in dict.fromkeys(self.problems):
            alike.setdefault(problem.message, []).append(problem)
        problems = [_said_once(each) for each in alike.values()]
        if len(problems) > MOST_PROBLEMS:
            problems[MOST_PROBLEMS:] = [
                Problem(None, "There are more faults. They show once these are mended.")
            ]
        if problems:
            raise InputError(*problems)


def _said_once(problems: list[Problem]) -> Problem:
    first, *others = problems
    also = f" The same at {listing([str(each.place) for each in others], most=4)}." if others else ""
    return Problem(first.place, first.message + also)
