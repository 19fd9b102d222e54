"""Every check of plausibility, on every test."""

from collections.abc import Callable, Iterable

from qualcheck.engine.case import Case
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.plausibility.counts import counts_disagree, excluded_without_cause
from qualcheck.engine.plausibility.repeats import constant_readings, identical_series
from qualcheck.engine.plausibility.vanishing import vanished_after_drift
from qualcheck.engine.trial import Trial
from qualcheck.result import Caution
from qualcheck.spec.specification import Specification

# By the code of its caution. Each gives its messages.
CHECKS: dict[str, Callable[[Specification, Trial], Iterable[str]]] = {
    "vanished_after_drift": vanished_after_drift,
    "identical_series": identical_series,
    "constant_readings": constant_readings,
    "counts_disagree": counts_disagree,
    "excluded_without_cause": excluded_without_cause,
}


def question_evidence(case: Case) -> Outcome:
    return Outcome(
        cautions=[
            Caution(code, f"{trial.title}: {message}", trial.id)
            for trial in case.trials.values()
            for code, check in CHECKS.items()
            for message in check(case.spec, trial)
        ]
    )
