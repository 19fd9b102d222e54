"""Everything that a rule is judged on."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Any

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.files import InputFile
from qualcheck.core.formatting import listing
from qualcheck.core.names import UNNAMED_LOT, has_same_pieces, is_within
from qualcheck.core.record import Balance, Finding, TableReading
from qualcheck.engine.preparation import prepare_runs
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.evidence import Evidence
from qualcheck.spec.fields import Cited
from qualcheck.spec.predictions import Prediction
from qualcheck.spec.specification import LoadedSpecification, Specification

if TYPE_CHECKING:
    from qualcheck.engine.board import Board

_KEYS_OF_RUNS = ("screening", "tests", "parameters", "part", "decision_rule")

_NO_APPROVAL = re.compile(
    r"(?i)\b(?:tb[acd]|pending|awaiting|outstanding|unsigned|submitted|requested|not|to be|unapproved)\b|"
    r"^(?:open|none|n/a|"
    r"[-?x]+)$"
)


@dataclass(frozen=True)
class Case:
    loaded: LoadedSpecification
    evidence: Evidence
    checked_on: date
    inputs: tuple[InputFile, ...] = ()

    @property
    def spec(self) -> Specification:
        return self.loaded.spec

    @cached_property
    def runs(self) -> Mapping[str, TestRun]:
        """By id, such as `tests.life`: the screening steps in order, then the tests."""
        return prepare_runs(self.spec, self.evidence)

    @cached_property
    def board(self) -> "Board | None":
        if self.evidence.parts is None:
            return None
        from qualcheck.engine.board import Board

        return Board(self.spec, self.evidence.parts)

    @cached_property
    def kept(self) -> dict[str, Any]:
        """What was worked out from the `runs` at some cost, by a key that names all else it rests on."""
        return {}

    @cached_property
    def predictions_from(self) -> Mapping[str, Mapping[str, Prediction]]:
        """By the id of each test: the predictions that use it, by name."""
        found: dict[str, dict[str, Prediction]] = {name: {} for name in self.runs}
        for name, prediction in self.spec.predictions.items():
            for run in self.runs_of(prediction.test_names):
                found[run.id][name] = prediction
        return found

    @cached_property
    def ledgers(self) -> Mapping[str, Balance]:
        """Of the tests that have evidence, and of a parts list."""
        tests = {name: run.books.balance for name, run in self.runs.items() if run.books}
        return tests | ({"parts": self.board.balance} if self.board else {})

    @property
    def tables(self) -> tuple[TableReading, ...]:
        """How each was understood, with the columns that its ledger leaves open."""
        ledgers, tables = self.ledgers, self.evidence.tables
        return tuple(
            each.with_open(ledgers[each.test].open) if each.test in ledgers else each for each in tables
        )

    def runs_of(self, names: Iterable[str]) -> list[TestRun]:
        """The tests or screening steps, as a prediction names them."""
        return [self.runs[found] for name in names if (found := self.spec.run_id(name))]

    def with_spec(self, spec: Specification) -> "Case":
        """The same evidence under a changed specification."""
        changed = replace(self, loaded=replace(self.loaded, spec=spec))
        if all(getattr(spec, key) == getattr(self.spec, key) for key in _KEYS_OF_RUNS):
            vars(changed).update(runs=self.runs, kept=self.kept)
        return changed

    def has_open_points(self, run: TestRun) -> bool:
        """Whether something in its evidence is neither understood nor waived."""
        return bool(run.books and run.books.open) and bool(self.waiver_obstacle(f"{run.id}.ledger"))

    def waiver_obstacle(self, finding_id: str) -> str:
        """Why no waiver of this finding covers the evidence. Empty if one does."""
        waiver, lot = self.spec.waivers.get(finding_id), self.evidence.stated.lot
        if waiver is None:
            return "does not exist"
        if _NO_APPROVAL.search(waiver.approved_by.strip()):
            return "is not approved yet"
        if waiver.lot.casefold() == "any":
            return ""
        if not (lot and has_same_pieces(waiver.lot, lot)):
            return f"is for lot {waiver.lot}, and the evidence " + (
                f"is for lot {lot}" if lot else "names no lot"
            )
        stage, name, rule, *_ = *finding_id.split("."), ""
        run = self.runs.get(f"{stage}.{name}")
        if finding_id.endswith((".cpk", ".shift")) and finding_id.count(".") > 3:
            rule = "conditions"  # it rests on every lot, whether or not a device failed
        others = [
            each
            for each in (run.lots_at_stake(rule, waiver.lot) if run and run.books else ())
            if not is_within(each, waiver.lot) and not each.startswith(UNNAMED_LOT)
        ]
        return f"is for lot {waiver.lot}, and the finding rests on lot {listing(others, 5)}" if others else ""

    def finding(self, finding_id: str, rule: Cited | None, default_title: str, **found: Any) -> Finding:
        """A finding with the title, the clause and the place of its rule."""
        cited: dict[str, Any] = {
            "title": (rule and rule.title) or default_title,
            "clause": rule.clause if rule else "",
            "rule_at": self.loaded.place(finding_id),
        }
        return Finding(id=finding_id, **cited | found)

    def finding_on(self, run: TestRun, key: str, rule: Cited | None, what: str, **found: Any) -> Finding:
        """One on a rule of a test, whose section holds the evidence."""
        return self.finding(f"{run.id}.{key}", rule, f"{run.title}: {what}", **{"section": run.id} | found)
