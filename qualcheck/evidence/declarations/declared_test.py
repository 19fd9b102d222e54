"""One test: what the evidence file declares of it, its tables, and what their titles state."""

from collections.abc import Sequence

from qualcheck.core.data_classes import dataclass
from qualcheck.evidence.evidence import TestEvidence
from qualcheck.evidence.evidence_file import EvidenceFile
from qualcheck.evidence.stated_context import StatedContext
from qualcheck.evidence.tables import Counts, Lifetimes, Measurements
from qualcheck.readers.notes import Dated, Statement

WHICH = "Ask the supplier which is right, and correct the other."


@dataclass(frozen=True)
class DeclaredTest:
    evidence: TestEvidence
    file: EvidenceFile
    context: StatedContext
    statements: Sequence[Statement]
    dated: Sequence[Dated]

    @property
    def tables(self) -> list[Measurements | Lifetimes | Counts]:
        found = self.evidence
        every = (found.measurements, found.sweeps and found.sweeps.curves, found.lifetimes, found.counts)
        return [table for table in every if table]

    def on(self, subject: str) -> list[Statement]:
        return [each for each in self.statements if each.subject == subject]
