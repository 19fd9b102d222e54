"""What each kind of rule adds to the record."""

from dataclasses import dataclass, field, fields
from types import MappingProxyType
from typing import Any, Self

from qualcheck.core.exhibits import Section
from qualcheck.core.record import Assumption, Caution, Finding, Verdict


@dataclass
class Outcome:
    findings: list[Finding] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    predictions: dict[str, dict[str, Any]] = field(default_factory=dict)
    claims: dict[str, dict[str, Any]] = field(default_factory=dict)

    def __iadd__(self, other: Self) -> Self:
        for part in fields(self):
            own, theirs = getattr(self, part.name), getattr(other, part.name)
            if isinstance(own, dict):
                own.update(theirs)
            else:
                own.extend(theirs)
        return self


def inconclusive(message: str, request: str = "") -> dict[str, Any]:
    """The fields of a finding that the evidence does not settle."""
    return {"verdict": Verdict.INCONCLUSIVE, "message": message, "request": request}


NO_EVIDENCE = MappingProxyType(inconclusive("There is no evidence for this test."))
