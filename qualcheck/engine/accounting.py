"""Which prediction answers for which failure, so that none is counted twice and none is lost."""

from collections.abc import Container

import numpy as np
import polars as pl

from qualcheck.core.arrays import Mask
from qualcheck.engine.case import Case
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.tables import Lifetimes
from qualcheck.spec.prediction_keys import FailureSource
from qualcheck.spec.predictions import Prediction, parts_of
from qualcheck.spec.requirements import MEASURES
from qualcheck.spec.specification import Specification

# A failure rate says nothing of devices that never worked.
_MEASURES_WITH_THE_DEAD = ("life", "fraction_failed")


def required(spec: Specification, measures: tuple[str, ...] = MEASURES) -> set[str]:
    """The single predictions that a requirement on one of these figures rests on."""
    named = {name: 1 for each in spec.requirements.values() if each.kind in measures for name in each.of}
    return set(parts_of(spec.predictions, named))


def _using(case: Case, run: TestRun, names: Container[str]) -> dict[str, Prediction]:
    """Those of the named predictions that read this test's tables."""
    users = case.predictions_from[run.id].items()
    return {name: each for name, each in users if name in names and not takes_report(each, run)}


def has_random_prediction(case: Case, run: TestRun) -> bool:
    """Whether a required constant rate takes this test's sudden deaths."""
    return any(each.has_constant_rate for each in _using(case, run, required(case.spec)).values())


def wear_out_beside(case: Case, name: str, run: TestRun) -> dict[str, Prediction]:
    """The predictions that take failures of this test off the constant rate `name`.

    Failures leave a required rate only for a prediction that is required too.
    """
    needed = required(case.spec)
    users = _using(case, run, needed if name in needed else case.spec.predictions)
    return {other: prediction for other, prediction in users.items() if prediction.wears_out}


def takes_report(prediction: Prediction, run: TestRun) -> bool:
    """Whether it may rest on the supplier's word, and so never see the failures in the test's tables."""
    if run.evidence is None or "reported" not in prediction.counts_failures_in:
        return False
    return run.evidence.stated.reported is not None and not run.evidence.lifetimes


def modes_of(table: Lifetimes) -> pl.Series:
    """Per row, in lower case; empty where none is named."""
    if "mode" not in table.labels:
        return pl.repeat("", len(table.time), eager=True)
    return table.labels["mode"].fill_null("").str.strip_chars().str.to_lowercase()


def of_mode(table: Lifetimes, mode: str | None) -> Mask:
    """The failures of a mode. One that names no mode might be of any."""
    return table.failed if mode is None else claimed_by(table, mode) | claimed_by(table, "")


def claimed_by(table: Lifetimes, mode: str | None) -> Mask:
    """The failures that certainly belong to a prediction of this mode, or of every mode."""
    if mode is None:
        return table.failed
    return np.asarray(table.failed & (modes_of(table) == mode.strip().lower()).to_numpy())


def unaccounted_failures(case: Case, run: TestRun) -> int:
    """The failures in a test's tables that no required prediction answers for."""
    if run.evidence is None:
        return 0
    lifetimes, counts = run.evidence.lifetimes, run.evidence.counts
    users, with_dead = _using(case, run, required(case.spec)), required(case.spec, _MEASURES_WITH_THE_DEAD)

    def counting(source: FailureSource) -> list[str]:
        return [name for name, each in users.items() if source in each.counts_failures_in]

    total = 0 if counts is None or counting("counts") else int(counts.failures.sum())
    if lifetimes is not None:
        left = lifetimes.failed.copy()
        for name in counting("lifetimes"):
            followed = of_mode(lifetimes, users[name].followed_mode)
            left &= ~(followed & ((lifetimes.time > 0) | (name in with_dead)))
        total += int(lifetimes.count[left].sum())
    if run.schedule is not None:
        table, left = run.schedule.table, run.schedule.is_dead.copy()
        on_arrival = table.any_row(table.dead & (table.time == 0))
        for name in counting("measurements"):
            left &= on_arrival & (name not in with_dead)
        total += int(left.sum())
    return total
