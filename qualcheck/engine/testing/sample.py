"""The size of the sample, and its failures against the accept number."""

from typing import Any

import numpy as np

from qualcheck.engine.case import Case
from qualcheck.engine.predictions.accounting import unaccounted_failures
from qualcheck.engine.testing.tally import Tally, accept_number, accept_rule
from qualcheck.engine.trial import Trial
from qualcheck.formatting import count_of, format_quantity, listing
from qualcheck.life.sampling import ltpd_sample_size
from qualcheck.result import Finding, Verdict


def sample_findings(case: Case, trial: Trial, tally: Tally | None) -> list[Finding]:
    if trial.rules.sample is None and (tally is None or not _needs_a_finding(case, trial, tally)):
        return []
    found = _judge(trial, tally) if tally else no_evidence()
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
    if trial.stage == "screening" and (
        tally.failures >= tally.devices or (tally.unread and not trial.criteria)
    ):
        return True
    if not tally.failures:
        return False
    by_criteria = int(trial.failed.sum()) if trial.criteria else 0
    has_other_failures = tally.most_failures > by_criteria
    return has_other_failures and (trial.stage == "screening" or unaccounted_failures(case, trial) > 0)


def _fewest_devices(trial: Trial, tally: Tally | None) -> int:
    sample = trial.rules.sample
    if sample is None or sample.ltpd is None:
        return (sample and sample.min) or 0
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


def _judge(trial: Trial, tally: Tally) -> dict[str, Any]:
    fewest = _fewest_devices(trial, tally)
    faults, doubts = _faults(trial, tally, fewest), _doubts(trial, tally, fewest)
    counted = f"{tally.failures or 'None'} of {count_of(tally.devices, 'device')} failed"
    is_about_size = tally.devices < fewest or (np.isinf(tally.accept) and fewest > 0)
    value, limit = (tally.devices, fewest) if is_about_size else (tally.failures, tally.accept)
    margin = value - limit if is_about_size else limit - value
    return {
        "verdict": Verdict.FAIL if faults else Verdict.INCONCLUSIVE if doubts else Verdict.PASS,
        "message": " ".join(faults or [f"{counted}.", *doubts]),
        "observed": f"{tally.failures} of {tally.devices} failed",
        "value": value,
        "unit": "devices",
        "failed_devices": trial.names(trial.failed),
        "unread_devices": trial.names(trial.unread),
        "request": _request(trial, tally, fewest),
    } | ({"limit": limit, "margin": margin} if np.isfinite(limit) else {})


def _faults(trial: Trial, tally: Tally, fewest: int) -> list[str]:
    faults = []
    if tally.devices < fewest:
        faults.append(
            f"The sample is {count_of(tally.devices, 'device')}, and at least {fewest} are required."
        )
    if tally.exceeds_accept:
        names = f" ({listing(trial.names(trial.failed), most=5)})" if trial.failed.any() else ""
        lost = f", counting {int(trial.lost.sum())} lost" if trial.lost.any() else ""
        allowed = f"at most {tally.accept:.0f} may" if tally.accept else "none may"
        faults.append(
            f"{tally.failures} of {count_of(tally.devices, 'device')} failed{names}{lost}, and {allowed}."
        )
    if trial.stage == "screening" and tally.failures >= tally.devices:
        faults.append("No device survived this step.")
    return faults


def _doubts(trial: Trial, tally: Tally, fewest: int) -> list[str]:
    doubts = []
    is_short = tally.devices - tally.unread < fewest
    if tally.unread and (tally.may_exceed_accept or is_short or trial.stage == "screening"):
        names = f" ({listing(trial.names(trial.unread), most=5)})" if trial.unread.any() else ""
        doubts.append(f"Readings are missing for {count_of(tally.unread, 'device')}{names}.")
    if tally.undecided and tally.may_exceed_accept:
        doubts.append(f"{count_of(tally.undecided, 'device')} may lie on either side of a limit.")
    if tally.most_failures > tally.accept:
        doubts.append(f"If the test's tables list different devices, {tally.most_failures} failed in all.")
    if _only_reported(trial) and trial.rules.sample and trial.rules.sample.accept not in (None, "any"):
        doubts.append("Reported figures do not say how many devices failed during the test.")
    return doubts


def _only_reported(trial: Trial) -> bool:
    return trial.evidence is not None and not (
        trial.schedule or trial.evidence.lifetimes or trial.evidence.counts
    )


def _request(trial: Trial, tally: Tally, fewest: int) -> str:
    if tally.devices < fewest:
        return f"{trial.title}: send results for {count_of(fewest - tally.devices, 'more device')}."
    if _doubts(trial, tally, fewest) and not trial.criteria:
        return f"{trial.title}: state for every device that entered it whether it failed or survived."
    return ""
