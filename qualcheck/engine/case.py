"""Everything that a rule is judged on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any

from qualcheck.engine.preparation import prepare_trials
from qualcheck.engine.trial import Trial
from qualcheck.evidence.evidence import Evidence
from qualcheck.files import InputFile
from qualcheck.result import Finding
from qualcheck.spec.fields import Cited
from qualcheck.spec.specification import LoadedSpecification, Specification

_KEYS_OF_TRIALS = ("screening", "tests", "parameters", "part", "decision_rule")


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
    def trials(self) -> Mapping[str, Trial]:
        """By id, such as `tests.life`: the screening steps in order, then the tests."""
        return prepare_trials(self.spec, self.evidence)

    def with_spec(self, spec: Specification) -> "Case":
        """The same evidence under a changed specification."""
        changed = replace(self, loaded=replace(self.loaded, spec=spec))
        if all(getattr(spec, key) == getattr(self.spec, key) for key in _KEYS_OF_TRIALS):
            vars(changed)["trials"] = self.trials
        return changed

    def finding(self, finding_id: str, rule: Cited | None, default_title: str, **found: Any) -> Finding:
        """A finding with the title, the clause and the place of its rule."""
        cited: dict[str, Any] = {
            "title": (rule and rule.title) or default_title,
            "clause": rule.clause if rule else "",
            "rule_at": self.loaded.place(finding_id),
        }
        return Finding(id=finding_id, **cited | found)
