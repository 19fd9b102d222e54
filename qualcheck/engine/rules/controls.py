"""Control devices: unstressed, kept out of the sample, and read to expose drift of the measuring set-up."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from qualcheck.core.arrays import Mask
from qualcheck.core.formatting import count_of, listing
from qualcheck.core.record import Assumption, Caution, Finding, Verdict
from qualcheck.engine.case import Case
from qualcheck.engine.criteria.criterion import judge_criterion
from qualcheck.engine.criteria.judgement import Judgement
from qualcheck.engine.criteria.schedule import Schedule
from qualcheck.engine.outcome import NO_EVIDENCE, Outcome, inconclusive
from qualcheck.engine.rules.failure_criteria import criterion_in_words, figures_of, worst_sentence
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.rules import Controls

# A control that uses this share of a criterion's allowed drift shows a set-up that matters to the verdict.
_NOTABLE_SHARE_OF_DRIFT = 0.25


def judge_controls(case: Case, run: TestRun) -> tuple[Outcome, dict[str, tuple[str, ...]]]:
    """The outcome, and for each criterion of the test the controls that break it."""
    outcome, suspects = Outcome(), {}
    if rule := run.rules.controls:
        outcome.findings += _required_controls(case, run, rule)
    if controls := run.controls:
        names = listing(controls.table.devices.to_list())
        message = (
            f"{run.title}: on the evidence's word, {names} served as unstressed control, outside the sample."
        )
        outcome.assumptions.append(Assumption(message, run.id))
        for name, criterion in run.rules.criteria.items():
            if criterion.statistic:
                suspects[name] = controls.table.names(_would_sway(case, criterion, controls))
                continue
            judgement = judge_criterion(criterion, controls, case.spec)
            suspects[name] = controls.table.names(judgement.failed | _would_be_outliers(run, name))
            if _drifts_notably(judgement):
                message = f"{run.title}: the measuring set-up may drift. {worst_sentence(judgement)}"
                outcome.cautions.append(Caution("control_drift", message, run.id))
    return outcome, suspects


def _would_sway(case: Case, criterion: Criterion, controls: Schedule) -> Mask:
    """A control that is itself past the limit of a mean may be an outlier that was given that name."""
    if criterion.is_of_spread:
        return controls.is_dead
    return judge_criterion(criterion.model_copy(update={"statistic": None}), controls, case.spec).failed


def _would_be_outliers(run: TestRun, name: str) -> Mask | bool:
    """Calling an outlier a control must not take it out of its lot."""
    assert run.controls is not None
    checks = run.criteria[name].checks if name in run.criteria else ()
    fences = np.concatenate([[], *(each.threshold for each in checks if each.deviations is not None)])
    values = run.controls.table.values.get(run.rules.criteria[name].parameter)
    if values is None or np.isnan(fences).all():
        return False
    return run.controls.table.any_row((values < np.nanmin(fences)) | (values > np.nanmax(fences)))


def _drifts_notably(judgement: Judgement) -> bool:
    return any(
        (np.abs(check.extreme - check.baseline) > _NOTABLE_SHARE_OF_DRIFT * check.span).any()
        for check in judgement.checks
        if check.baseline is not None
    )


def _read_to_the_end(run: TestRun, controls: Schedule) -> Mask:
    """A control that was put aside early cannot vouch for the later readings."""
    table = controls.table
    end = run.schedule.end.max() if run.schedule else 0
    return table.any_row(controls.has_reading & (table.point >= end))


def _required_controls(case: Case, run: TestRun, rule: Controls) -> Iterator[Finding]:
    count = int(_read_to_the_end(run, run.controls).sum()) if run.controls else 0
    required = count_of(rule.min, "control device")
    found: dict[str, Any] = {
        "verdict": Verdict.PASS if count >= rule.min else Verdict.INCONCLUSIVE,
        "message": f"The evidence shows {count_of(count, 'control device')} read up to the end of the test.",
        "request": "" if count >= rule.min else f"{run.title}: send the readings of {required}.",
    } | {"value": count, "limit": rule.min, "margin": count - rule.min, "unit": "devices"}
    stated = found if run.evidence else NO_EVIDENCE
    yield case.finding_on(
        run, "controls", rule, "control devices", requirement=f"at least {required}", **stated
    )
    for name, criterion in rule.criteria.items():
        what = f"{case.spec.parameter_title(criterion.parameter)} of the controls"
        found = _judge_control_criterion(case, run, criterion) | {
            "requirement": criterion_in_words(criterion)
        }
        yield case.finding_on(run, f"controls.criteria.{name}", criterion, what, **found)


def _judge_control_criterion(case: Case, run: TestRun, criterion: Criterion) -> dict[str, Any]:
    controls = run.controls
    if controls is None:
        return inconclusive("The evidence holds no readings of control devices.")
    judgement = judge_criterion(criterion, controls, case.spec)
    gaps = judgement.gaps.missing | judgement.gaps.unmeasured | ~_read_to_the_end(run, controls)
    unread = (gaps | judgement.undecided) & ~judgement.failed
    if judgement.failed.any() or judgement.fails_lot:
        verdict = Verdict.FAIL
        message = "The controls are out of limits, so the measuring set-up was not stable."
    elif unread.any():
        verdict = Verdict.INCONCLUSIVE
        message = f"The readings of {listing(controls.table.names(unread))} do not tell."
    else:
        verdict, message = Verdict.PASS, "The controls show a stable measuring set-up."
    return figures_of(judgement) | {
        "verdict": verdict,
        "message": f"{message} {worst_sentence(judgement)}".strip(),
        "failed_devices": controls.table.names(judgement.failed),
        "unread_devices": controls.table.names(unread),
    }
