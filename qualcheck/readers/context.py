"""What the readers of one test's tables need to know."""

from collections.abc import Mapping
from functools import cached_property

from qualcheck.core.data_classes import dataclass
from qualcheck.core.errors import Place
from qualcheck.core.files import Folder
from qualcheck.core.units import HOUR, Quantity, Unit, time_unit_of
from qualcheck.readers.headings import Kind, Vocabulary
from qualcheck.readers.notes import Notes
from qualcheck.readers.settings import Retest, TableSource
from qualcheck.spec.rules import TestRules
from qualcheck.spec.specification import Specification
from qualcheck.spec.yaml_loader import Document


@dataclass(frozen=True, kw_only=True)
class Context:
    """`document` is None for a bare table, which no evidence file names.

    `stresses` are those that a table may hold. `conditions` and `duration` are what the evidence declares.
    """

    folder: Folder
    spec: Specification
    document: Document | None
    stage: str
    name: str
    kind: Kind
    sources: tuple[TableSource, ...]
    stresses: Mapping[str, Unit | None]
    specified_stresses: Mapping[str, Unit | None]
    conditions: Mapping[str, Quantity]
    duration: Quantity | None
    lot: str  # the one that is judged
    notes: Notes

    @property
    def rules(self) -> TestRules:
        return self.spec.tests[self.name] if self.stage == "tests" else self.spec.screening[self.name]

    @property
    def test_names(self) -> list[str]:
        return list(filter(None, (self.name, self.rules.title, *self.rules.aliases)))

    @property
    def retest(self) -> Retest | None:
        return next((source.retest for source in self.sources if source.retest), None)

    @property
    def read_points(self) -> tuple[Quantity, ...]:
        return next((source.read_points for source in self.sources if source.read_points), ())

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.kind, self.spec.parameters, self.stresses)

    @cached_property
    def named_stresses(self) -> Mapping[str, object]:
        """The stresses that bear on a verdict."""
        return {**self.specified_stresses, **self.conditions}

    @cached_property
    def required_durations(self) -> list[Quantity]:
        return [amount.quantity for rule in self.rules.conditions.durations for amount in rule.amounts]

    @cached_property
    def time_unit(self) -> Unit:
        """Whether this test is expected to count hours or cycles."""
        durations = [self.duration, *self.required_durations]
        return next((time_unit_of(duration.unit) for duration in durations if duration), HOUR)

    def place(self, *path: str | int) -> Place | None:
        """Of a key of this test in the evidence file."""
        return self.document.place((self.stage, self.name, *path)) if self.document else None

    def setting(self, source: TableSource, key: str) -> Place | None:
        """Of a key of one source, whether it stands alone or in a list."""
        is_listed = self.document and (self.stage, self.name, self.kind, 0) in self.document.places
        return self.place(self.kind, *([self.sources.index(source)] if is_listed else []), key)
