"""The finding on each claim."""

from qualcheck.engine.case import Case
from qualcheck.engine.outcome import Outcome
from qualcheck.result import Finding, Verdict


def judge_claims(case: Case) -> Outcome:
    message = "The claim was not recomputed."
    return Outcome(
        findings=[
            Finding(id=f"claims.{name}", verdict=Verdict.INCONCLUSIVE, title=name, message=message)
            for name in case.evidence.stated.claims
        ]
    )
