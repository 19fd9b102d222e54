"""One test of the specification, with its evidence and what its criteria find."""

from collections.abc import Mapping
from functools import cached_property, reduce

import numpy as np

from qualcheck.core.arrays import Indices, Mask
from qualcheck.core.data_classes import dataclass, field
from qualcheck.core.formatting import capitalised, in_words
from qualcheck.core.names import is_within
from qualcheck.core.units import Unit
from qualcheck.engine.criteria.judgement import Judgement
from qualcheck.engine.criteria.schedule import Schedule
from qualcheck.engine.ledger import Fate, Ledger
from qualcheck.engine.outcome import Outcome
from qualcheck.evidence.evidence import TestEvidence
from qualcheck.evidence.tables import Counts, Lifetimes, Measurements
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.rules import TestRules
from qualcheck.spec.specification import Stage


@dataclass(frozen=True, kw_only=True)
class TestRun:
    """`evidence` is None where there is none, or no rows. Masks are per device of `measurements`."""

    stage: Stage
    name: str
    rules: TestRules
    evidence: TestEvidence | None = None
    schedule: Schedule | None = None  # the sample, without controls and earlier rejects
    controls: Schedule | None = None
    criteria: Mapping[str, Judgement] = field(default_factory=dict)
    preparation: Outcome = field(default_factory=Outcome)  # what deriving its parameters has to say
    books: Ledger | None = None
    stand_ins: Mapping[str, str] = field(default_factory=dict)  # by criterion, the one that lives come from

    def criterion(self, name: str) -> Criterion:
        return self.rules.criteria[self.stand_ins.get(name, name)]

    @property
    def ledger(self) -> Ledger:
        """Of a test that has evidence."""
        assert self.books is not None
        return self.books

    @property
    def id(self) -> str:
        return f"{self.stage}.{self.name}"

    @property
    def title(self) -> str:
        kind = "screening" if self.stage == "screening" else "test"
        name = capitalised(in_words(self.name))
        return self.rules.title or (name if kind in name.casefold() else f"{name} {kind}")

    @property
    def measurements(self) -> Measurements | None:
        return self.schedule.table if self.schedule else None

    @property
    def tables(self) -> list[Measurements | Lifetimes | Counts]:
        """Those of the sample."""
        others = (self.evidence.lifetimes, self.evidence.counts) if self.evidence else ()
        return [table for table in (self.measurements, *others) if table is not None]

    @property
    def cells(self) -> Indices:
        return self.schedule.cells if self.schedule else np.zeros(0, dtype=int)

    @cached_property
    def lost(self) -> Mask:
        """The devices that count as failed for want of readings."""
        if self.schedule is None or self.rules.sample is None or self.rules.sample.lost != "failed":
            return np.zeros(len(self.cells), dtype=bool)
        return self._with_gaps & ~self._out_of_limits

    @cached_property
    def failed(self) -> Mask:
        """The devices that fail anything in this test."""
        return self._out_of_limits | self.lost

    @cached_property
    def unread(self) -> Mask:
        """The devices that have not failed, and lack a reading."""
        unmeasured = (each.gaps.unmeasured for each in self.criteria.values())
        return reduce(np.logical_or, unmeasured, self._with_gaps) & ~self.failed

    @cached_property
    def undecided(self) -> Mask:
        undecided = (each.undecided for each in self.criteria.values())
        return reduce(np.logical_or, undecided, np.zeros_like(self.failed)) & ~self.failed & ~self.unread

    @cached_property
    def failed_anywhere(self) -> Mask:
        """With the devices that only its lives name as failures."""
        return np.asarray(self.ledger.rows["fate"].head(len(self.cells)).to_numpy() == Fate.FAILED)

    def lots_at_stake(self, rule: str, waived: str) -> list[str]:
        """Those whose devices a finding on this kind of rule would excuse."""
        ledger, sample = self.ledger, self.rules.sample
        if rule == "ledger":
            several = ledger.lots if len(ledger.lots) > 1 else ()
            found = [lot for each in ledger.open for lot in ([each.lot] if each.lot else several)]
        elif rule in ("conditions", "covers_mission"):
            found = list(ledger.lots)
        elif rule in ("criteria", "sample", "rejects_removed"):
            lots = ledger.of_fate(Fate.FAILED, Fate.UNREAD, Fate.UNDECIDED)["lot"]
            found = lots.drop_nulls().unique().sort().to_list()
            if rule == "sample" and sample and sample.per:
                found += [
                    lot for lot, rows in ledger.by_lot.items() if rows["count"].sum() < (sample.min or 0)
                ]
            if not any(is_within(each, waived) for each in ledger.lots):
                found += ledger.lots
        else:
            found = []
        return list(dict.fromkeys(found))

    def declared_durations(self, unit: Unit) -> list[float]:
        """How long the evidence file says that the test ran: as a whole, and as the sum of its steps."""
        assert self.evidence is not None
        conditions = self.evidence.stated.conditions
        ways = [
            [conditions.duration] if conditions.duration else [],
            [step.duration for step in conditions.steps],
        ]
        usable = [parts for parts in ways if parts and all(part.unit.measures_same(unit) for part in parts)]
        return [sum(part.to(unit) for part in parts) for parts in usable]

    def names(self, which: Mask) -> tuple[str, ...]:
        return self.schedule.table.names(which) if self.schedule else ()

    @cached_property
    def _out_of_limits(self) -> Mask:
        dead = self.schedule.is_dead if self.schedule else np.zeros(0, dtype=bool)
        return reduce(np.logical_or, (each.failed for each in self.criteria.values()), dead)

    @cached_property
    def _with_gaps(self) -> Mask:
        if self.schedule is None:
            return np.zeros(0, dtype=bool)
        if not self.criteria:
            return self.schedule.vanished
        return reduce(np.logical_or, (each.gaps.missing for each in self.criteria.values()))
