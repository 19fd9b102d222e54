"""What a verdict does not cover: tests that may not apply, and limits that rest on the supplier's word."""

from collections.abc import Iterator

from qualcheck.core.data_classes import replace
from qualcheck.core.formatting import in_words, listing
from qualcheck.core.record import Assumption, Caution, Finding, Verdict
from qualcheck.engine.case import Case
from qualcheck.engine.ledger import Fate
from qualcheck.engine.outcome import Outcome, inconclusive
from qualcheck.engine.rules.conditions import applied_stresses, is_vouched_for
from qualcheck.engine.rules.failure_criteria import criterion_in_words
from qualcheck.engine.stress_limits import StressLimits
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.specification import Specification

_MOST_NAMED = 40


def state_scope(case: Case) -> Outcome:
    runs = case.runs.values()
    outcome = Outcome(cautions=[Caution("scope", text) for text in case.spec.scope])
    if set_aside := [run.title for run in runs if run.rules.is_set_aside]:
        message = (
            f"Not judged, since the buyer says that they do not apply: {listing(set_aside, _MOST_NAMED)}."
        )
        outcome.cautions.append(Caution("scope", message))
    if unread := [run for run in runs if run.evidence and on_the_suppliers_word(run)]:
        message = (
            f"The evidence gives no readings for {listing([run.title for run in unread], _MOST_NAMED)}. "
            "That the devices kept within the limits on drift rests on the supplier's word."
        )
        outcome.cautions.append(Caution("suppliers_word", message))
        outcome.assumptions += _limits_on_trust(case.spec, unread)
    for run in (run for run in runs if run.evidence):
        outcome.assumptions += _conditions_on_trust(case.spec, run)
    return outcome


def on_the_suppliers_word(run: TestRun) -> list[str]:
    """The criteria that give no finding. Only a `sample` can answer for them."""
    has_readings = run.evidence is not None and bool(run.evidence.measurements or run.evidence.sweeps)
    if has_readings or run.rules.sample is None:
        return []
    return [name for name, criterion in run.rules.criteria.items() if criterion.if_stated]


def _limits_on_trust(spec: Specification, runs: list[TestRun]) -> Iterator[Assumption]:
    titles: dict[str, list[str]] = {}
    for run in runs:
        criteria = (run.rules.criteria[name] for name in on_the_suppliers_word(run))
        limits = (f"{spec.parameter_title(each.parameter)}, {criterion_in_words(each)}" for each in criteria)
        titles.setdefault("; ".join(limits), []).append(run.title)
    for text, tests in titles.items():
        yield Assumption(
            f"{listing(tests, _MOST_NAMED)}: the supplier's count of failures is taken to cover {text}."
        )


def _conditions_on_trust(spec: Specification, run: TestRun) -> Iterator[Assumption]:
    for name, rule in run.rules.conditions.stresses.items():
        if rule.if_stated and is_vouched_for(spec, name, rule, applied_stresses(spec, run)):
            taken = f"It is taken to have been {StressLimits(spec, name, rule, {}).in_words()}."
            yield Assumption(
                f"{run.title}: the evidence does not state the {in_words(name)}. {taken}", run.id
            )


def until_known_to_apply(case: Case, run: TestRun, findings: list[Finding]) -> list[Finding]:
    """While nobody says whether a test applies, only a device that failed in it can fail the lot."""
    rule = run.rules.applies
    if rule is None or rule.answer is not None:
        return findings
    how = f"--set {rule.name}=yes or no, or under 'values:'" if rule.name else "'applies: yes' or no"
    message = f"This test is only for some parts. {rule.question} Answer with {how}.".replace("  ", " ")
    asked = case.finding_on(
        run,
        "applies",
        rule,
        "whether it applies",
        requirement="an answer from the buyer",
        clause=rule.clause or run.rules.clause,
        section=run.id if run.evidence else "",
        **inconclusive(message),
    )
    if run.evidence is None:
        return [asked]
    has_failures = run.ledger.total(Fate.FAILED) > 0
    return [asked] + [
        replace(each, verdict=Verdict.INCONCLUSIVE, message=f"{each.message} That fails if the test applies.")
        if each.verdict is Verdict.FAIL and not has_failures
        else each
        for each in findings
    ]
