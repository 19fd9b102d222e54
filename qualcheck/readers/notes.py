"""What is learnt while reading: facts, rows left out, assumptions, cautions and faults."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from qualcheck.errors import InputError, Place, Problem
from qualcheck.result import Assumption, Caution, TableReading

MOST_PROBLEMS = 25
MOST_ROWS_LISTED = 200


@dataclass
class TableNotes:
    """On one file or sheet."""

    file: str
    facts: list[tuple[str, str]] = field(default_factory=list)
    skipped: list[tuple[Place, str]] = field(default_factory=list)
    unlisted: int = 0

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
        return TableReading(test, self.file, tuple(dict.fromkeys(self.facts)), (*skipped, *more))


@dataclass
class Notes:
    """On the tables of one test."""

    test: str
    tables: list[TableNotes] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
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
        problems = list(dict.fromkeys(self.problems))
        if len(problems) > MOST_PROBLEMS:
            problems[MOST_PROBLEMS:] = [
                Problem(None, "There are more faults. They show once these are mended.")
            ]
        if problems:
            raise InputError(*problems)
