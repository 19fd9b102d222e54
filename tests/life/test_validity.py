"""Tests of the model's assumptions, and plotting positions. All data are synthetic."""

import numpy as np
import pytest
from scipy import stats

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.data import Lives
from qualcheck.life.fitting import fit_lives, fit_rates
from qualcheck.life.likelihood_ratio_tests import (
    assumed_slope,
    assumed_spread,
    common_spread,
    compare_distributions,
    law_against_cells,
)
from qualcheck.life.positions import confidence_band, plotting_positions

INF = np.inf
STRESS = np.repeat([-1.0, -2.0, -3.0], 8)


def three_cells(spreads=(0.4, 0.4, 0.4), bend=0.0):
    noise = np.random.default_rng(8).normal(size=24) * np.repeat(spreads, 8)
    logs = 9 + 0.8 * STRESS + bend * (STRESS == -2) + noise
    return logs, Lives.of(np.exp(logs), np.exp(logs), covariates=STRESS)


@pytest.mark.parametrize("spreads", [(0.4, 0.4, 0.4), (0.2, 0.4, 1.0)])
def test_common_spread_as_bartletts_test(spreads):
    logs, lives = three_cells(spreads)
    found = common_spread(fit_lives(lives, "lognormal"))
    assert found.p_value == pytest.approx(stats.bartlett(*logs.reshape(3, 8)).pvalue, rel=0.02)
    assert list(found.estimates.values()) == pytest.approx(logs.reshape(3, 8).std(axis=1)[::-1])


@pytest.mark.parametrize("bend", [0.0, 0.6])
def test_the_law_as_the_f_test_for_lack_of_fit(bend):
    logs, lives = three_cells(bend=bend)
    line = np.polyval(np.polyfit(STRESS, logs, 1), STRESS)
    within = 8 * logs.reshape(3, 8).var(axis=1).sum()
    f = (((logs - line) ** 2).sum() - within) / (within / 21)
    found = law_against_cells(fit_lives(lives, "lognormal"))
    assert found.p_value == pytest.approx(stats.f.sf(f, 1, 21), rel=0.05)
    assert found.estimates[1] == pytest.approx((logs - line)[8:16].mean())


def test_the_law_for_counts_as_the_poisson_deviance():
    failures, expected = np.array([0, 2, 12]), np.array([1, 2, 4]) * 2
    found = law_against_cells(fit_rates(failures, [1e5] * 3, offset=-np.log([1, 2, 4])))
    deviance = 2 * (stats.poisson.logpmf(failures, failures) - stats.poisson.logpmf(failures, expected)).sum()
    assert (found.statistic, found.degrees_of_freedom) == (pytest.approx(deviance), 2)


def test_an_assumed_slope_as_the_t_test():
    logs, lives = three_cells()
    line = stats.linregress(STRESS, logs)
    found = assumed_slope(fit_lives(lives, "lognormal", slopes={0: 1.1}), 0)
    assert found.p_value == pytest.approx(2 * stats.t.sf(abs(1.1 - line.slope) / line.stderr, 22), rel=0.02)
    assert found.estimates == {0: pytest.approx(line.slope)}


@pytest.mark.parametrize("spread", [0.3, 0.7])
def test_an_assumed_spread_as_the_exact_ratio_test(spread):
    """The residual sum of squares over σ² is chi-square, and the ratio is large in both of its tails."""
    logs, lives = three_cells()
    squares = ((logs - np.polyval(np.polyfit(STRESS, logs, 1), STRESS)) ** 2).sum()
    ratios = np.append(stats.chi2.ppf((np.arange(200_000) + 0.5) / 200_000, 22), squares / spread**2) / 24
    deviances = ratios - np.log(ratios)
    found = assumed_spread(fit_lives(lives, "lognormal", spread=spread))
    assert found.p_value == pytest.approx((deviances >= deviances[-1]).mean(), rel=0.1)
    assert found.estimates == {0: pytest.approx(np.sqrt(squares / 24))}


def test_exponential_lives_are_tested_against_weibull_ones():
    hours = stats.weibull_min(3).ppf((np.arange(40) + 0.5) / 40)
    lives = Lives.of(hours, hours)
    found = assumed_spread(fit_lives(lives, "exponential"))
    assert found.p_value < 1e-6
    assert found.estimates[0] == pytest.approx(1 / stats.weibull_min.fit(hours, floc=0)[0], rel=1e-3)
    assert assumed_spread(fit_lives(lives, "weibull")) is None
    assert assumed_spread(fit_rates([5], [1e5])) is None


def test_one_cell_cannot_test_a_law():
    fit = fit_lives(three_cells()[1].select(STRESS == -1), "lognormal", slopes={0: 0.8})
    assert [common_spread(fit), law_against_cells(fit), assumed_slope(fit, 0)] == [None] * 3


@pytest.mark.parametrize(
    ("scipy", "devices", "preferred"),
    [
        (stats.lognorm(1), 200, "lognormal"),
        (stats.weibull_min(2), 200, "weibull"),
        (stats.lognorm(1), 11, None),
    ],
)
def test_distributions_are_told_apart_only_by_enough_data(scipy, devices, preferred):
    hours = scipy.ppf((np.arange(devices) + 0.5) / devices)
    assert compare_distributions(fit_lives(Lives.of(hours, hours), "lognormal")).preferred == preferred


def test_adjusted_ranks_as_worked_by_hand():
    """Fail, survive, fail, survive, fail: Johnson's ranks are 1, 1 + 5/4 and 2.25 + 3.75/2."""
    hours, fractions = plotting_positions(Lives.from_status([50, 40, 30, 20, 10], [1, 0, 1, 0, 1]))
    assert hours.tolist() == [10, 30, 50]
    assert fractions == pytest.approx((np.array([1, 2.25, 4.125]) - 0.3) / 5.4)


def test_tied_failures_share_their_middle_rank():
    _, fractions = plotting_positions(Lives.from_status([10, 20, 20], [1, 1, 0], [1, 3, 6]))
    assert fractions == pytest.approx((np.array([1, 3]) - 0.3) / 10.4)


def test_read_outs_give_the_life_table():
    lives = Lives.of([0, 100, 100, 300], [100, INF, 300, INF], [2, 4, 1, 3])
    hours, fractions = plotting_positions(lives)
    assert (hours.tolist(), fractions) == ([100, 300], pytest.approx([0.2, 1 - 0.8 * 0.75]))


def test_overlapping_intervals_as_r_survfit():
    lives = Lives.of([0, 100, 100, 200, 300, 200], [200, 200, 300, 400, INF, INF], [2, 3, 2, 4, 5, 1])
    hours, fractions = plotting_positions(lives)
    assert (hours.tolist(), fractions) == ([200], pytest.approx([1 - 0.5883], abs=2e-4))


def test_the_band_at_the_median_is_students_interval():
    logs, lives = three_cells()
    fit = fit_lives(Lives.of(lives.lower, lives.upper), "lognormal")
    lower, upper = confidence_band(fit, Service(), [0.1, 0.5], 0.95)
    assert np.log([lower[1], upper[1]]) == pytest.approx(
        stats.t.interval(0.9, 23, logs.mean(), stats.sem(logs))
    )


def test_very_many_lives_give_the_closed_form_statistic():
    stress = np.repeat([-1.0, -2.0], 30_000)
    logs = 9 + stress + np.random.default_rng(9).normal(size=60_000) * np.where(stress == -1, 0.5, 0.52)
    fit = fit_lives(Lives.of(np.exp(logs), np.exp(logs), covariates=stress), "lognormal")
    variances = logs.reshape(2, -1).var(axis=1)
    expected = 60_000 * (np.log(variances.mean()) - np.log(variances).mean())
    assert common_spread(fit).statistic == pytest.approx(expected, rel=0.01)
    # Cells that cut across the stresses cannot share the rows that were merged for the test above.
    residuals = (logs - stress * fit.estimate.slopes[0]).reshape(-1, 2).var(axis=0)
    across = common_spread(fit, np.arange(60_000) % 2)
    assert list(across.estimates.values()) == pytest.approx(np.sqrt(residuals), rel=1e-4)


def test_a_rare_level_in_a_long_column_is_a_cell_of_its_own():
    stress = np.resize([3.0, 1.0, 2.0], 30_000)
    for rare in (2.0, 1.5):
        stress[7] = rare
        cells = Lives.of(np.ones(30_000), np.ones(30_000), covariates=stress).cells()
        assert (cells == np.unique(stress, return_inverse=True)[1]).all()
