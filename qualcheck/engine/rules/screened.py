"""Whether the devices of a test had been screened as production parts are (IEC TR 62572-2, 5.1)."""

from typing import Any

import polars as pl

from qualcheck.core.formatting import count_of, listing
from qualcheck.core.record import Assumption, Caution, Verdict
from qualcheck.engine.case import Case
from qualcheck.engine.ledger import Fate
from qualcheck.engine.outcome import NO_EVIDENCE, Outcome, inconclusive
from qualcheck.engine.test_run import TestRun


def judge_screened(case: Case, run: TestRun) -> Outcome:
    rule, outcome = run.rules.screened, Outcome()
    if not (rule and rule.required):
        return outcome
    steps = [
        each
        for each in case.runs.values()
        if each.stage == "screening" and each.rules.component == run.rules.component and each is not run
    ]
    word = run.evidence.stated.screened if run.evidence else None
    if not steps and word is None:
        if run.evidence:
            message = f"{run.title}: the evidence does not state that the devices were screened."
            outcome.cautions.append(Caution("not_stated", message, run.id))
        return outcome
    found = _judge(run, steps, word) if run.evidence else dict(NO_EVIDENCE)
    if found.get("observed") == _ON_TRUST:
        message = f"{run.title}: the devices are taken as screened on the supplier's word."
        outcome.assumptions.append(Assumption(message, run.id))
    found["requirement"] = "every device screened"
    outcome.findings.append(case.finding_on(run, "screened", rule, "screened devices", **found))
    return outcome


_ON_TRUST = "stated"


def _judge(run: TestRun, steps: list[TestRun], word: bool | None) -> dict[str, Any]:
    if word is False:
        message = "The evidence states that the devices were not screened."
        return {"verdict": Verdict.FAIL, "message": message, "observed": "not screened"}
    devices = run.ledger.sample
    named = devices.filter(pl.col("name").is_not_null())
    request = f"{run.title}: list the devices under the serial numbers that they had in the screening"
    untraced = []
    for step in steps:
        if step.books is None or not step.ledger.holds(named, *Fate).any():
            untraced.append(step.title)
        elif (
            strangers := named["name"]
            .filter(~step.ledger.holds(named, Fate.PASSED))
            .unique()
            .sort()
            .to_list()
        ):
            message = f"{step.title} does not show {listing(strangers, 5)} as passed."
            return inconclusive(message, f"{request}, or send their results there.")
    if steps and not untraced and len(named) == len(devices):
        message = f"All {count_of(run.ledger.devices, 'device')} are among those that passed the screening."
        return {"verdict": Verdict.PASS, "message": message, "observed": "traced"}
    for step in (each for each in steps if word and each.books):
        if (passed := step.ledger.total(Fate.PASSED)) < run.ledger.devices:
            message = f"Only {count_of(passed, 'device')} passed {step.title}, and this test has more."
            return inconclusive(message, f"{run.title}: send the screening results of all its devices.")
    if word:
        message = "The evidence states that the devices were screened, but does not trace them."
        return {"verdict": Verdict.PASS, "message": message, "observed": _ON_TRUST}
    return inconclusive(
        f"The devices cannot be traced to {listing(untraced or [each.title for each in steps])}.",
        f"{request}. If they were screened under other numbers, state 'screened: yes'.",
    )
