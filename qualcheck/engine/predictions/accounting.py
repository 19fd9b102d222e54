"""Which prediction answers for which failure, so that none is counted twice and none is lost."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from qualcheck.core.arrays import Mask
from qualcheck.engine.case import Case
from qualcheck.engine.predictions.degradation.followed_readings import device_fates
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.tables import Lifetimes
from qualcheck.spec.prediction_checks import run_id
from qualcheck.spec.predictions import (
    ConstantRatePrediction,
    DegradationPrediction,
    LifetimesPrediction,
    Prediction,
    SeriesPrediction,
    parts_of,
)
from qualcheck.spec.requirements import MEASURES
from qualcheck.spec.specification import Specification

# A failure rate says nothing of devices that never worked.
_MEASURES_WITH_THE_DEAD = ("life", "fraction_failed")


def required(spec: Specification, measures: tuple[str, ...] = MEASURES) -> set[str]:
    """The single predictions that a requirement on one of these figures rests on."""
    named = {name: 1 for each in spec.requirements.values() if each.kind in measures for name in each.of}
    return set(parts_of(spec.predictions, named))


def runs_of(case: Case, tests: tuple[str, ...]) -> list[TestRun]:
    return [case.runs[found] for name in tests if (found := run_id(case.spec, name))]


def _using(spec: Specification, run: TestRun, names: set[str]) -> Iterator[tuple[str, Prediction]]:
    """Those of the named predictions that read this test's tables."""
    for name, prediction in spec.predictions.items():
        tests = () if isinstance(prediction, SeriesPrediction) else prediction.tests
        is_on_test = run.id in [run_id(spec, test) for test in tests]
        if name in names and is_on_test and not takes_report(prediction, run):
            yield name, prediction


def has_random_prediction(spec: Specification, run: TestRun) -> bool:
    """Whether a required constant rate takes this test's sudden deaths."""
    return any(isinstance(each, ConstantRatePrediction) for _, each in _using(spec, run, required(spec)))


def wear_out_beside(
    spec: Specification, name: str, run: TestRun
) -> dict[str, LifetimesPrediction | DegradationPrediction]:
    """The predictions that take failures of this test off the constant rate `name`.

    Failures leave a required rate only for a prediction that is required too.
    """
    needed = required(spec)
    return {
        other: prediction
        for other, prediction in _using(spec, run, needed if name in needed else set(spec.predictions))
        if isinstance(prediction, DegradationPrediction)
        or (isinstance(prediction, LifetimesPrediction) and prediction.distribution != "exponential")
    }


def takes_report(prediction: Prediction, run: TestRun) -> bool:
    """Whether it may rest on the supplier's word, and so never see the failures in the test's tables."""
    if run.evidence is None or not isinstance(prediction, LifetimesPrediction):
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
    spec, lifetimes, counts = case.spec, run.evidence.lifetimes, run.evidence.counts
    with_dead = required(spec, _MEASURES_WITH_THE_DEAD)
    users = dict(_using(spec, run, required(spec)))
    counting = {n: p for n, p in users.items() if isinstance(p, LifetimesPrediction | ConstantRatePrediction)}
    total = 0 if counts is None or counting else int(counts.failures.sum())
    if lifetimes is not None:
        left = lifetimes.failed.copy()
        for name, prediction in counting.items():
            left &= ~(of_mode(lifetimes, prediction.mode) & ((lifetimes.time > 0) | (name in with_dead)))
        total += int(lifetimes.count[left].sum())
    if run.schedule is not None:
        table, left = run.schedule.table, run.schedule.is_dead.copy()
        on_arrival = table.any_row(table.dead & (table.time == 0))
        for name, user in users.items():
            if name in counting or isinstance(user, DegradationPrediction):
                left &= on_arrival & (name not in with_dead)
        total += int(left.sum())
    return total


def worn_out(spec: Specification, wear_out: DegradationPrediction, run: TestRun) -> Mask:
    """Per device: it was read past the limit that ends a life by wear-out."""
    return device_fates(spec, wear_out.criterion, run).worn
