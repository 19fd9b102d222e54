"""The size of the sample, and its failures against the accept number."""

from typing import Any

import numpy as np

from qualcheck.engine.case import Case
from qualcheck.engine.testing.tally import Tally, accept_number, accept_rule
from qualcheck.engine.trial import Trial
from qualcheck.formatting import capitalised, count_of, format_number, format_quantity, listing
from qualcheck.result import Finding, Verdict
from qualcheck.spec.prediction_checks import trial_id


def sample_findings(case: Case, trial: Trial, tally: Tally | None) -> list[Finding]:
    if trial.rules.sample is None and (tally is None or not _needs_a_finding(case, trial, tally)):
        return []
    found = _judge(case, trial, tally) if tally else no_evidence()
    return [
        case.finding(
            f"{trial.id}.sample",
            trial.rules.sample,
            f"{trial.title}: sample",
            requirement=_requirement(trial, tally),
            section=trial.id,
            **found,
        )
    ]


def no_evidence() -> dict[str, Any]:
    """The fields of any finding on a test without evidence."""
    return {"verdict": Verdict.INCONCLUSIVE, "message": "There is no evidence for this test."}


def _needs_a_finding(case: Case, trial: Trial, tally: Tally) -> bool:
    """Whether there is something wrong that no other finding would speak of."""
    unread_by_criteria = int(trial.unread.sum()) if trial.criteria else 0
    if trial.stage == "screening" and (
        tally.failures >= tally.devices or tally.unread > unread_by_criteria or tally.surplus
    ):
        return True
    if _dead_controls(trial) or (_only_reported(trial) and not is_predicted_from(case, trial)):
        return True
    if not tally.failures:
        return False
    by_criteria = int(trial.failed.sum()) if trial.criteria else 0
    if tally.most_failures <= by_criteria:
        return False
    # Late, since it loads the statistics.
    from qualcheck.engine.predictions.accounting import unaccounted_failures

    return trial.stage == "screening" or unaccounted_failures(case, trial) > 0


def is_predicted_from(case: Case, trial: Trial) -> bool:
    tests = [name for each in case.spec.predictions.values() for name in getattr(each, "tests", ())]
    return any(trial_id(case.spec, name) == trial.id for name in tests)


def _dead_controls(trial: Trial) -> tuple[str, ...]:
    """Those that no criterion speaks of."""
    controls = trial.controls
    return controls.table.names(controls.is_dead) if controls and not trial.criteria else ()


def _fewest_devices(trial: Trial, tally: Tally | None) -> int:
    sample = trial.rules.sample
    if sample is None or sample.ltpd is None:
        return (sample and sample.min) or 0
    from qualcheck.life.sampling import ltpd_sample_size  # late, since it loads scipy

    # With any number of failures allowed, those that were seen set the plan.
    accept = tally.accept if tally else accept_number(trial, sample.min or 0)
    failures = int(accept) if np.isfinite(accept) else tally.most_failures + tally.unread if tally else 0
    return max(sample.min or 0, ltpd_sample_size(sample.ltpd, failures))


def _requirement(trial: Trial, tally: Tally | None) -> str:
    fewest, accept, sample = _fewest_devices(trial, tally), accept_rule(trial), trial.rules.sample
    ltpd = f" (LTPD {format_quantity(100 * sample.ltpd, '%')})" if sample and sample.ltpd else ""
    size = [f"at least {count_of(fewest, 'device')}{ltpd}"] if fewest else []
    failures = (
        "any may fail"
        if accept is None
        else "none may fail"
        if str(accept) == "0"
        else f"at most {accept} may fail"
    )
    return "; ".join([*size, failures])


def _judge(case: Case, trial: Trial, tally: Tally) -> dict[str, Any]:
    fewest = _fewest_devices(trial, tally)
    faults, doubts = _faults(trial, tally, fewest), _doubts(case, trial, tally, fewest)
    is_about_size = tally.devices < fewest or (np.isinf(tally.accept) and fewest > 0)
    value, limit = (tally.devices, fewest) if is_about_size else (tally.failures, tally.accept)
    margin = value - limit if is_about_size else limit - value
    return {
        "verdict": Verdict.FAIL if faults else Verdict.INCONCLUSIVE if doubts else Verdict.PASS,
        "message": " ".join(faults or [_counted(trial, tally, fewest), *doubts]),
        "observed": f"{_whole(tally.devices)} reported"
        if _only_reported(trial)
        else f"{_whole(tally.failures)} of {_whole(tally.devices)} failed",
        "value": value,
        "unit": "devices",
        "failed_devices": trial.names(trial.failed),
        "unread_devices": trial.names(trial.unread),
        "request": _request(trial, tally, fewest, is_in_doubt=bool(doubts)),
    } | ({"limit": limit, "margin": margin} if np.isfinite(limit) else {})


def _whole(count: float) -> str:
    return format_number(count, 12)


def failures_allowed(trial: Trial, tally: Tally) -> str:
    """How many may fail, as a clause."""
    if np.isinf(tally.accept):
        return "rejects are expected in this step" if trial.stage == "screening" else "any number may fail"
    return f"at most {_whole(tally.accept)} may fail" if tally.accept else "none may fail"


def _counted(trial: Trial, tally: Tally, fewest: int) -> str:
    """The counts of a sample that breaks no limit, beside those limits."""
    devices = count_of(tally.devices, "device")
    if _only_reported(trial):
        counted = f"The supplier reports on {devices}."
    elif tally.failures:
        counted = (
            f"{_whole(tally.failures)} of {devices} failed. {capitalised(failures_allowed(trial, tally))}."
        )
    else:
        counted = f"None of {devices} failed."
    return f"{counted} The sample must be at least {count_of(fewest, 'device')}." if fewest > 1 else counted


def _faults(trial: Trial, tally: Tally, fewest: int) -> list[str]:
    faults = []
    if tally.devices < fewest:
        faults.append(
            f"The sample is {count_of(tally.devices, 'device')}, and at least {fewest} are required."
        )
    if tally.exceeds_accept:
        names = f" ({listing(trial.names(trial.failed), most=5)})" if trial.failed.any() else ""
        lost = f", counting {int(trial.lost.sum())} lost" if trial.lost.any() else ""
        allowed = f"at most {_whole(tally.accept)} may" if tally.accept else "none may"
        counted = f"{_whole(tally.failures)} of {count_of(tally.devices, 'device')}"
        faults.append(f"{counted} failed{names}{lost}, and {allowed}.")
    if trial.stage == "screening" and tally.failures >= tally.devices:
        faults.append("No device survived this step.")
    return faults


def _doubts(case: Case, trial: Trial, tally: Tally, fewest: int) -> list[str]:
    doubts = []
    is_short = tally.devices - tally.unread < fewest
    if tally.unread and (tally.may_exceed_accept or is_short or trial.stage == "screening"):
        names = f" ({listing(trial.names(trial.unread), most=5)})" if trial.unread.any() else ""
        doubts.append(f"Readings are missing for {count_of(tally.unread, 'device')}{names}.")
    if tally.undecided and tally.may_exceed_accept:
        doubts.append(f"{count_of(tally.undecided, 'device')} may lie on either side of a limit.")
    if tally.most_failures > tally.accept:
        doubts.append(f"If the test's tables list different devices, {tally.most_failures} failed in all.")
    if tally.surplus:
        doubts.append(f"That is {count_of(tally.surplus, 'device')} more than the step before passed on.")
    if dead := _dead_controls(trial):
        doubts.append(f"Left out as an unstressed control, but dead: {listing(dead, 5)}.")
    is_accept_written = trial.rules.sample is not None and trial.rules.sample.accept is not None
    is_limited = np.isfinite(tally.accept) and _only_reported(trial)
    if is_limited and (is_accept_written or not is_predicted_from(case, trial)):
        doubts.append("Reported figures do not say how many devices failed during the test.")
    return doubts


def _only_reported(trial: Trial) -> bool:
    return trial.evidence is not None and not (
        trial.schedule or trial.evidence.lifetimes or trial.evidence.counts
    )


def _request(trial: Trial, tally: Tally, fewest: int, *, is_in_doubt: bool) -> str:
    if tally.devices < fewest:
        return f"{trial.title}: send results for {count_of(fewest - tally.devices, 'more device')}."
    if is_in_doubt and (not trial.criteria or tally.surplus or tally.unread > trial.unread.sum()):
        return f"{trial.title}: state for every device that entered it whether it failed or survived."
    return ""
