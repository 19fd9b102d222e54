"""Weak populations and stress histories recover the parameters that their data were simulated from."""

import numpy as np
import pytest
from scipy import optimize, stats

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.bounds import bound
from qualcheck.life.data import History, Lives
from qualcheck.life.fitting import fit_lives
from qualcheck.life.targets import FractionFailed, LifeAt, Location, Slope, Spread, WeakFraction

USE = Service()


def until(end, hours, **stresses):
    return Lives.of(np.minimum(hours, end), np.where(hours < end, hours, np.inf), **stresses)


def assert_recovers(fit, truths):
    for target, true in truths:
        lower, upper = (bound(fit, target, 0.999, side).value for side in ("lower", "upper"))
        assert lower < true < upper
        assert upper - lower < 0.7 * true


@pytest.fixture(scope="module")
def limited():
    random = np.random.default_rng(4)
    hours = np.where(random.random(5000) < 0.04, 100 * random.weibull(0.8, 5000), np.inf)
    return fit_lives(until(1000, hours), "weibull", population="limited")


def test_a_limited_population(limited):
    assert_recovers(limited, [(WeakFraction(), 0.04), (Location(), np.log(100)), (Spread(), 1.25)])
    assert limited.value(FractionFailed(USE, 1e9)) == pytest.approx(limited.value(WeakFraction()))


def test_the_likelihood_of_a_limited_population_as_scipy(limited):
    found, lives = limited.estimate, limited.lives
    weak = stats.weibull_min(1 / found.spread, scale=np.exp(found.location))
    failures = np.log(found.weak_fraction * weak.pdf(lives.lower[lives.failed])).sum()
    survivors = (5000 - lives.failures) * np.log1p(-found.weak_fraction * weak.cdf(1000))
    assert limited.log_likelihood == pytest.approx(failures + survivors)


def test_a_life_that_is_never_reached_can_still_have_a_finite_bound(limited):
    life = LifeAt(USE, limited.value(WeakFraction()) * 1.02)
    assert limited.value(life) == np.inf
    assert 100 < bound(limited, life, 0.9, "lower").value < 1000
    assert bound(limited, LifeAt(USE, 0.5), 0.9, "lower").value == np.inf


def test_when_all_are_weak_the_fit_is_the_plain_one():
    lives = until(np.inf, np.random.default_rng(5).lognormal(6, 0.5, 40))
    fit = fit_lives(lives, "lognormal", population="limited")
    assert fit.log_likelihood == pytest.approx(fit_lives(lives, "lognormal").log_likelihood)
    # All of 40 failed: the likelihood is p⁴⁰.
    expected = np.exp(-(stats.norm.ppf(0.9) ** 2) / 80)
    assert bound(fit, WeakFraction(), 0.9, "lower", "likelihood").value == pytest.approx(expected)
    assert bound(fit, WeakFraction(), 0.9, "upper").value == pytest.approx(1)


def test_failures_that_have_not_levelled_off_leave_the_weak_share_open():
    hours = 1000 * stats.weibull_min.ppf((np.arange(100) + 0.5) / 100, 2)
    fit = fit_lives(until(400, hours), "weibull", population="limited")
    assert bound(fit, WeakFraction(), 0.9, "upper").value == pytest.approx(1)
    assert bound(fit, FractionFailed(USE, 5000), 0.9, "upper").value == pytest.approx(1)


def test_a_mixture_under_a_fitted_law():
    random = np.random.default_rng(6)
    stress = np.repeat([-1.0, -2.0], 400)
    ages = np.where(random.random(800) < 0.25, random.lognormal(5, 1.0, 800), random.lognormal(9, 0.4, 800))
    fit = fit_lives(
        until(4000, ages * np.exp(0.7 * stress), covariates=stress), "lognormal", population="mixed"
    )
    assert_recovers(fit, [(WeakFraction(), 0.25), (Location(), 9), (Spread(), 0.4), (Slope(0), 0.7)])
    assert [fit.estimate.early_location, fit.estimate.early_spread] == pytest.approx([5, 1.0], abs=0.3)
    assert fit.value(FractionFailed(USE, fit.value(LifeAt(USE, 0.3)))) == pytest.approx(0.3)


@pytest.mark.parametrize("early", [[3.0], [3.0] * 4])
def test_a_component_may_not_collapse_onto_one_time(early):
    hours = np.array([*early, *stats.lognorm.ppf((np.arange(30) + 0.5) / 30, 0.3, scale=1000)])
    fit = fit_lives(until(np.inf, hours), "lognormal", population="mixed")
    assert fit.problem.cause == "collapsed"


def simulate_history(hours, stress, random, devices):
    """Weibull ages, carried through the phases by interpolation."""
    edges, ages = np.cumsum([0, *hours]), np.cumsum([0, *(hours * np.exp(-0.5 * stress))])
    return np.interp(3000 * random.weibull(2, devices), ages, edges)


@pytest.mark.parametrize(
    ("hours", "stress"),
    [(np.array([1000, 300, 100.0]), np.array([0, -3, -6.0])), (np.full(200, 5.0), np.linspace(0, -7, 200))],
    ids=["steps", "ramp"],
)
def test_a_stress_history_beside_a_constant_cell(hours, stress):
    random = np.random.default_rng(7)
    histories = [History.of(hours, stress)]
    stepped = until(
        hours.sum(),
        simulate_history(hours, stress, random, 500),
        covariates=np.zeros(500),
        histories=histories,
    )
    constant = until(2000, 3000 * random.weibull(2, 200), covariates=np.zeros(200))
    fit = fit_lives(Lives.join([constant, stepped]), "weibull")
    assert_recovers(fit, [(Slope(0), 0.5), (Location(), np.log(3000)), (Spread(), 0.5)])
    assert fit.refit(slopes={0: fit.value(Slope(0))}).log_likelihood == pytest.approx(fit.log_likelihood)


def test_exponential_lives_in_two_steps_as_the_closed_form():
    """Each step's rate is its failures over its device-hours."""
    hours = np.array([100, 400, 510, 520, 550, 580, 700.0])
    lives = until(600, hours, covariates=np.zeros(7), histories=[History.of([500, 100], [0, -1])])
    fit = fit_lives(lives, "exponential")
    assert fit.value(Location()) == pytest.approx(np.log(3000 / 2))
    assert fit.value(Slope(0)) == pytest.approx(np.log((4 / 260) / (2 / 3000)))


@pytest.mark.parametrize(("lower", "upper"), [([10, 10], [10, 10]), ([0, 24], [24, 48])])
def test_survivors_give_a_limited_population_no_spread(lower, upper):
    lives = Lives.of([*lower, 1000], [*upper, np.inf], [9, 3, 500])
    assert fit_lives(lives, "weibull", population="limited").problem.cause == "no_spread"
    assert fit_lives(lives, "weibull").problem is None


def test_a_tight_cluster_of_tied_lives_is_found_within_a_wide_population():
    """Synthetic. scipy's optimiser, started at the cluster, gives the maximum."""
    hours, count = np.array([3.0, 11, 12, 30, 30]), np.array([1, 8, 6, 9, 70])

    def cost(point):
        weak, early, late = (
            point[0],
            stats.lognorm(point[1], 0, point[2]),
            stats.lognorm(point[3], 0, point[4]),
        )
        rows = np.append(
            weak * early.pdf(hours[:4]) + (1 - weak) * late.pdf(hours[:4]), (1 - weak) * late.sf(30)
        )
        return -np.log(rows) @ count

    best = optimize.minimize(cost, [0.14, 0.05, 11.4, 0.9, 80], method="Nelder-Mead")
    fit = fit_lives(Lives.from_status(hours, np.arange(5) < 4, count), "lognormal", population="mixed")
    assert (fit.log_likelihood, fit.estimate.weak_fraction) == pytest.approx((-best.fun, best.x[0]), abs=1e-3)
