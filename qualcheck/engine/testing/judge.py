"""All the rules of one test."""

from dataclasses import replace
from functools import partial

from qualcheck.engine.case import Case
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.provenance import origin_findings
from qualcheck.engine.testing.books import judge_books
from qualcheck.engine.testing.conditions import condition_findings
from qualcheck.engine.testing.controls import judge_controls
from qualcheck.engine.testing.criteria import criterion_cautions, criterion_finding
from qualcheck.engine.testing.exhibits import trial_exhibits
from qualcheck.engine.testing.sample import is_predicted_from, sample_findings
from qualcheck.engine.testing.set_points import set_point_findings
from qualcheck.engine.testing.tally import Tally, tally_of
from qualcheck.engine.trial import Trial
from qualcheck.exhibits import Section
from qualcheck.result import Caution


def judge_tests(case: Case) -> Outcome:
    outcome = Outcome()
    for trial in case.trials.values():
        if trial.stage == "tests":
            outcome += judge_trial(case, trial, tally_of(case, trial) if trial.evidence else None)
    return outcome


def judge_trial(case: Case, trial: Trial, tally: Tally | None) -> Outcome:
    controls, suspects = judge_controls(case, trial)
    findings = [
        *condition_findings(case, trial),
        *set_point_findings(case, trial),
        *origin_findings(case, trial),
        *sample_findings(case, trial, tally),
        *(
            criterion_finding(case, trial, name, tally, suspects.get(name, ()))
            for name in trial.rules.criteria
        ),
    ]
    outcome = Outcome(findings=findings, cautions=list(criterion_cautions(case.spec, trial)))
    if tally:
        outcome += judge_books(case, trial, tally)
        outcome.sections.append(Section(trial.id, trial.title, partial(trial_exhibits, case, trial)))
    outcome += controls
    outcome += trial.preparation
    has_other_use = getattr(trial.rules, "slower_than", None) or is_predicted_from(case, trial)
    if tally is None and not outcome.findings and not has_other_use:
        message = (
            f"{trial.title} has no evidence. The specification gives it no rule, so no finding misses it."
        )
        outcome.cautions.append(Caution("test_without_rules", message))
    if tally is None:
        request = f"{trial.title}: send its conditions and the results of every device."
        outcome.findings = [replace(finding, section="", request=request) for finding in outcome.findings]
    return outcome
