"""The context in which a test's tables are read, with all that the evidence file states of that test."""

from collections.abc import Mapping
from typing import Self

from qualcheck.core.data_classes import dataclass, field
from qualcheck.core.files import Folder
from qualcheck.core.units import Unit
from qualcheck.evidence.evidence_file import StatedTest
from qualcheck.evidence.stated_conditions import known_stresses
from qualcheck.readers.context import Context
from qualcheck.readers.headings import Kind
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import Notes
from qualcheck.readers.reading import Remainder
from qualcheck.spec.specification import Specification
from qualcheck.spec.stress_checks import stress_units
from qualcheck.spec.yaml_loader import Document


@dataclass(frozen=True, kw_only=True)
class StatedContext(Context):
    """`controls` grows by those that each table marks, and is shared by the tables of one test."""

    stated: StatedTest
    controls: list[str]
    remainder: Remainder = field(default_factory=Remainder)
    unused_columns: list[tuple[Table, Column]] = field(default_factory=list)  # that may hold readings

    @classmethod
    def of(
        cls,
        folder: Folder,
        spec: Specification,
        document: Document | None,
        test: tuple[str, str],
        stated: StatedTest,
        kind: Kind,
        lot: str = "",
        controls: list[str] | None = None,
        specified: Mapping[str, Unit | None] | None = None,
    ) -> Self:
        """`specified` are the specification's `stress_units`, for a caller with many tests to find once."""
        specified = stress_units(spec) if specified is None else specified
        return cls(
            folder=folder,
            spec=spec,
            document=document,
            stage=test[0],
            name=test[1],
            kind=kind,
            sources=getattr(stated, kind),
            stresses=known_stresses(specified, stated),
            specified_stresses=specified,
            conditions=stated.conditions.stresses,
            duration=stated.conditions.duration,
            notes=Notes(".".join(test)),
            stated=stated,
            lot=lot,
            controls=list(stated.controls) if controls is None else controls,
        )
