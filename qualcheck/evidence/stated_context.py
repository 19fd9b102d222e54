"""The context in which a test's tables are read, with all that the evidence file states of that test."""

from dataclasses import dataclass
from typing import Self

from qualcheck.evidence.conditions import known_stresses
from qualcheck.evidence.models import StatedTest
from qualcheck.files import Folder
from qualcheck.readers.context import Context
from qualcheck.readers.layout.headings import Kind
from qualcheck.readers.notes import Notes
from qualcheck.spec.specification import Specification
from qualcheck.spec.yaml_loader import Document


@dataclass(frozen=True, kw_only=True)
class StatedContext(Context):
    stated: StatedTest

    @classmethod
    def of(
        cls,
        folder: Folder,
        spec: Specification,
        document: Document | None,
        test: tuple[str, str],
        stated: StatedTest,
        kind: Kind,
    ) -> Self:
        return cls(
            folder=folder,
            spec=spec,
            document=document,
            stage=test[0],
            name=test[1],
            kind=kind,
            sources=getattr(stated, kind),
            stresses=known_stresses(spec, stated),
            conditions=stated.conditions.stresses,
            duration=stated.conditions.duration,
            notes=Notes(".".join(test)),
            stated=stated,
        )
