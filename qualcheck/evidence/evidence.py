"""The evidence as a whole, with its tables read."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

import polars as pl

from qualcheck.core.data_classes import dataclass
from qualcheck.core.errors import Place
from qualcheck.core.record import Assumption, Caution, OpenPoint, RowReading, TableReading
from qualcheck.evidence.evidence_file import EvidenceFile, StatedTest
from qualcheck.evidence.tables import Counts, Lifetimes, Measurements, Sweeps
from qualcheck.readers.notes import Query
from qualcheck.spec.yaml_loader import Document

if TYPE_CHECKING:
    from qualcheck.evidence.parts_list import PartsList


@dataclass(frozen=True)
class OtherReading:
    """The measurements as they would be with readings that the evidence sets aside, which `what` names."""

    table: Measurements
    what: str
    at: Place | None
    adds_devices: bool = False


@dataclass(frozen=True, kw_only=True)
class TestEvidence:
    """A table that is not given, or has no rows, is None.

    Each table's `stresses` hold those of `stated.conditions` too, but not those of its steps.
    """

    stated: StatedTest
    measurements: Measurements | None = None
    lifetimes: Lifetimes | None = None
    counts: Counts | None = None
    sweeps: Sweeps | None = None
    controls: tuple[str, ...] = ()  # named in the evidence file, or marked in a table
    control_lives: Lifetimes | None = None
    other_readings: tuple[OtherReading, ...] = ()
    lives_left_out: int = 0
    queries: tuple[Query, ...] = ()
    other_names: tuple[pl.DataFrame, ...] = ()  # each `name` with an `other` that its tables give it
    part_numbers: tuple[str, ...] = ()  # those that its tables give
    last_dated: date | None = None  # the last date in its tables


@dataclass(frozen=True)
class Summary:
    """Suppliers' reports. `points` are those of no test's ledger. `other_parts` is by the id of a test."""

    tables: tuple[TableReading, ...]
    points: tuple[OpenPoint, ...]
    other_parts: Mapping[str, Sequence[str]]
    prose: Sequence[tuple[Place, str]]  # all that stands outside the tables of results

    def rows_of(self, test: str) -> list[RowReading]:
        return [row for table in self.tables for row in table.rows if row.test == test]


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """`tests` is keyed like `screening.acc` and `tests.life`, and holds those that the specification has."""

    stated: EvidenceFile
    document: Document
    tests: Mapping[str, TestEvidence]
    parts: "PartsList | None" = None
    summary: Summary | None = None
    tables: tuple[TableReading, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    cautions: tuple[Caution, ...] = ()

    def place(self, dotted_path: str) -> Place:
        return self.document.place(tuple(dotted_path.split(".")))
