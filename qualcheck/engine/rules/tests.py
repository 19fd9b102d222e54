"""All the rules of one test."""

from dataclasses import replace

from qualcheck.core.exhibits import Section
from qualcheck.core.record import Caution
from qualcheck.engine.case import Case
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.rules.books import judge_books
from qualcheck.engine.rules.conditions import condition_findings
from qualcheck.engine.rules.controls import judge_controls
from qualcheck.engine.rules.failure_criteria import criterion_cautions, criterion_finding
from qualcheck.engine.rules.provenance import origin_findings
from qualcheck.engine.rules.sample import sample_findings
from qualcheck.engine.rules.set_points import set_point_findings
from qualcheck.engine.tally import Tally, tally_of
from qualcheck.engine.test_run import TestRun


def judge_tests(case: Case) -> Outcome:
    outcome = Outcome()
    for run in case.runs.values():
        if run.stage == "tests":
            outcome += judge_run(case, run, tally_of(case, run) if run.evidence else None)
    return outcome


def judge_run(case: Case, run: TestRun, tally: Tally | None) -> Outcome:
    controls, suspects = judge_controls(case, run)
    findings = [
        *condition_findings(case, run),
        *set_point_findings(case, run),
        *origin_findings(case, run),
        *sample_findings(case, run, tally),
        *(criterion_finding(case, run, name, tally, suspects.get(name, ())) for name in run.rules.criteria),
    ]
    outcome = Outcome(findings=findings, cautions=list(criterion_cautions(case.spec, run)))
    if tally:
        outcome += judge_books(case, run, tally)
        outcome.sections.append(Section(run.id, run.title, "test_run", (case, run)))
    outcome += controls
    outcome += run.preparation
    has_other_use = getattr(run.rules, "slower_than", None) or case.predictions_from[run.id]
    if tally is None and not outcome.findings and not has_other_use:
        message = f"{run.title} has no evidence. The specification gives it no rule, so no finding misses it."
        outcome.cautions.append(Caution("test_without_rules", message))
    if tally is None:
        request = f"{run.title}: send its conditions and the results of every device."
        outcome.findings = [replace(finding, section="", request=request) for finding in outcome.findings]
    return outcome
