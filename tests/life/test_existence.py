"""Data without a finite maximum, and their nearest neighbours that have one. Each is argued by hand."""

import numpy as np
import pytest

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.bounds import bound
from qualcheck.life.data import History, Lives
from qualcheck.life.existence import NoEstimate
from qualcheck.life.fitting import fit_lives, fit_rates
from qualcheck.life.targets import FailureRate, FractionFailed, LifeAt

INF = np.inf

# Rows of (lower, upper, covariates...).
CASES = {
    "only survivors": ([(5000, INF), (3000, INF)], NoEstimate("no_failures")),
    "all dead at the first read-out": ([(0, 100), (0, 200)], NoEstimate("no_survivors")),
    "tied times": ([(1000, 1000), (1000, 1000)], NoEstimate("no_spread")),
    "nearly tied times": ([(1000, 1000), (1000.1, 1000.1)], None),
    "one failure, at the very end": ([(1000, 1000), (1000, INF)], NoEstimate("no_spread")),
    "one failure, outlived": ([(1000, 1000), (1001, INF)], None),
    "touching intervals": ([(100, 200), (200, 300)], NoEstimate("no_spread")),
    "intervals apart": ([(100, 200), (201, 300)], None),
    "failures in the last interval only": ([(500, 1000), (1000, INF)], NoEstimate("no_spread")),
    "one read-out": ([(0, 1000), (1000, INF)], NoEstimate("spread_unbounded")),
    "fewer failed at the later read-out": (
        [(0, 100), (0, 100), (100, INF), (0, 900), (900, INF), (900, INF)],
        NoEstimate("spread_unbounded"),
    ),
    "more failed at the later read-out": (
        [(0, 100), (100, INF), (100, INF), (0, 900), (0, 900), (900, INF)],
        None,
    ),
    "one temperature": ([(100, 100, 3), (200, 200, 3), (300, INF, 3)], NoEstimate("one_level", (0,))),
    "second stress never varied": (
        [(100, 100, 1, 5), (200, 200, 1, 5), (300, 300, 2, 5)],
        NoEstimate("one_level", (1,)),
    ),
    "stresses varied together": (
        [(100, 100, 1, 10), (200, 200, 1, 10), (300, 300, 2, 20), (700, 700, 3, 30)],
        NoEstimate("one_level", (0, 1)),
    ),
    "failures in the hottest cell": (
        [(100, 100, 1), (200, 200, 1), (900, INF, 2), (900, INF, 3)],
        NoEstimate("failures_at_one_level", (0,)),
    ),
    "failures in the middle cell": ([(100, 100, 2), (200, 200, 2), (900, INF, 1), (900, INF, 3)], None),
    "failures at one voltage": (
        [(100, 100, 1, 5), (200, 200, 1, 5), (300, 300, 2, 5), (900, INF, 1, 6), (900, INF, 2, 7)],
        NoEstimate("failures_at_one_level", (1,)),
    ),
    "failures in one corner": (
        [(100, 100, 1, 1), (200, 200, 1, 1), (900, INF, 2, 1), (900, INF, 1, 2), (900, INF, 2, 2)],
        NoEstimate("failures_at_one_level", (0, 1)),
    ),
    "one failure in each of two cells": (
        [(100, 100, 1), (300, 300, 2), (250, INF, 2)],
        NoEstimate("no_spread"),
    ),
    "a line through three intervals": (
        [(10, 20, 1), (100, 200, 2), (1000, 2000, 3)],
        NoEstimate("no_spread"),
    ),
    "no line through three intervals": ([(10, 20, 1), (500, 900, 2), (1000, 2000, 3)], None),
}


@pytest.mark.parametrize("distribution", ["lognormal", "weibull"])
@pytest.mark.parametrize(("rows", "problem"), CASES.values(), ids=CASES)
def test_existence(rows, problem, distribution):
    table = np.array(rows, dtype=float)
    fit = fit_lives(Lives.of(table[:, 0], table[:, 1], covariates=table[:, 2:]), distribution)
    assert fit.problem == problem
    assert np.isfinite(fit.log_likelihood) == (problem is None)


def test_stating_what_is_missing_mends_it():
    assert fit_lives(Lives.of([1000], [1000], 4), "weibull", spread=0.5).problem is None
    lives = Lives.from_status([100, 200, 900], [1, 1, 0], covariates=[1, 1, 2])
    assert fit_lives(lives, "weibull", slopes={0: 0.7}).problem is None


def test_times_that_a_given_law_makes_equal_are_tied():
    hours = np.array([100.0, 300.0, 700.0])
    assert (
        fit_lives(Lives.of(hours, hours, offset=np.log(hours / 7)), "lognormal").problem.cause == "no_spread"
    )


def test_counts_with_failures_at_one_temperature():
    assert fit_rates([0, 0, 5], [1e5] * 3, [3, 2, 1]).problem == NoEstimate("failures_at_one_level", (0,))


@pytest.mark.parametrize(
    ("hours", "cause"), [([550, 560, 580], "failures_at_one_level"), ([50, 160, 500], "one_level")]
)
def test_a_step_test_needs_failures_in_two_steps(hours, cause):
    lives = Lives.of(hours, hours, covariates=[0, 0, 0], histories=[History.of([500, 100], [0, -3])])
    assert fit_lives(lives, "weibull").problem == NoEstimate(cause, (0,))


@pytest.mark.parametrize("lives", [Lives.of([1000], [1000], 4), Lives.of([], [])])
def test_without_an_estimate_no_figure_and_only_the_empty_bound(lives):
    fit, service = fit_lives(lives, "weibull"), Service()
    assert np.isnan(fit.value(LifeAt(service, 0.1)))
    assert bound(fit, LifeAt(service, 0.1), 0.9, "lower").value == 0
    assert bound(fit, FractionFailed(service, 10), 0.9, "upper").value == 1
    assert bound(fit, FailureRate(service, 10), 0.9, "upper").value == INF
