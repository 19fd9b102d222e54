"""Bounds against published tables, closed forms and scipy. Samples are synthetic."""

import numpy as np
import pytest
from scipy import optimize, stats

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.bounds import bound
from qualcheck.life.data import History, Lives
from qualcheck.life.fitting import fit_lives, fit_rates
from qualcheck.life.pivots import iec_coefficients
from qualcheck.life.reported import reported_lives
from qualcheck.life.targets import Custom, FailureRate, FractionFailed, LifeAt, Slope, Spread

USE = Service()
HOURS = np.array([410.0, 780, 960, 1230, 1500, 1710, 2240, 2900, 3300, 5100])
LOGS = np.log(HOURS)
COMPLETE = fit_lives(Lives.of(HOURS, HOURS), "lognormal")
CENSORED = Lives.from_status(np.minimum(HOURS, 2000), HOURS < 2000)


@pytest.mark.parametrize(("fraction", "confidence", "k"), [(0.01, 0.95, 3.981), (0.1, 0.9, 2.066)])
def test_tolerance_factors_for_ten_devices_as_in_the_standard_tables(fraction, confidence, k):
    found = bound(COMPLETE, LifeAt(USE, fraction), confidence, "lower")
    assert (found.method, found.workings["k_factor"]) == ("noncentral t", pytest.approx(k, abs=5e-4))
    assert found.value == pytest.approx(np.exp(LOGS.mean() - k * LOGS.std(ddof=1)), rel=1e-3)


def test_exact_bounds_in_a_regression_as_scipy():
    stress = np.array([-3, -3, -3, -2, -3, -2, -2, -1, -1, -1.0])
    fit, line = (
        fit_lives(Lives.of(HOURS, HOURS, covariates=stress), "lognormal"),
        stats.linregress(stress, LOGS),
    )
    deviation = np.std(LOGS - line.slope * stress, ddof=2)
    root = line.intercept_stderr / deviation
    k = root * stats.nct.ppf(0.9, 8, stats.norm.ppf(0.99) / root)
    assert bound(fit, LifeAt(USE, 0.01), 0.9, "lower").value == pytest.approx(
        np.exp(line.intercept - k * deviation)
    )
    assert bound(fit, Slope(0), 0.9, "lower").value == pytest.approx(
        line.slope - stats.t.ppf(0.9, 8) * line.stderr
    )
    assert bound(fit, Spread(), 0.9, "upper").value == pytest.approx(
        deviation * np.sqrt(8 / stats.chi2.ppf(0.1, 8))
    )


@pytest.mark.parametrize("method", ["calibrated", "likelihood"])
@pytest.mark.parametrize("fit", [COMPLETE, fit_lives(CENSORED, "weibull"), fit_lives(CENSORED, "lognormal")])
@pytest.mark.parametrize("service", [USE, Service.at(offset=2.0, parts=7, dead_share=0.001)])
def test_life_and_fraction_bounds_are_one_statement(fit, method, service):
    hours = bound(fit, LifeAt(service, 0.05), 0.9, "lower", method).value
    assert bound(fit, FractionFailed(service, hours), 0.9, "upper", method).value == pytest.approx(
        0.05, rel=1e-4
    )


@pytest.mark.parametrize("confidence", [0.4, 0.5, 0.6, 0.9, 0.99])
def test_the_modified_root_nearly_equals_the_exact_bound(confidence):
    """Asked for as a custom figure, the quantile is not recognised as one that has a pivot."""
    found = bound(COMPLETE, Custom(lambda p: p.location - 2 * p.spread), confidence, "lower")
    assert found.method == "modified likelihood root"
    k = (LOGS.mean() - found.value) / LOGS.std(ddof=1)
    assert stats.nct.cdf(k * np.sqrt(10), 9, 2 * np.sqrt(10)) == pytest.approx(confidence, abs=0.015)


def test_a_calibrated_bound_holds_as_often_as_it_says():
    """In 300 lots the standard error is 2.8 points. The likelihood bound holds in about 42 % of such lots."""
    random, held = np.random.default_rng(3), 0
    for _ in range(300):
        hours = random.weibull(2, 20)
        fit = fit_lives(Lives.from_status(np.minimum(hours, 0.7), hours < 0.7), "weibull")
        held += bound(fit, LifeAt(USE, 0.01), 0.6, "lower").value <= np.sqrt(-np.log(0.99))
    assert held / 300 == pytest.approx(0.6, abs=0.07)


@pytest.mark.parametrize("hours", [100, 1500, 1e5])
def test_a_likelihood_bound_on_the_rate_as_a_profile_by_scipy(hours):
    fit = fit_lives(CENSORED, "weibull")
    rate = bound(fit, FailureRate(USE, hours), 0.95, "upper", "likelihood").value

    def deviance(shape):
        weibull = stats.weibull_min(shape, scale=(shape * hours ** (shape - 1) / rate) ** (1 / shape))
        return 2 * (fit.log_likelihood - weibull.logpdf(HOURS[:6]).sum() - 4 * weibull.logsf(2000))

    profile = optimize.minimize_scalar(deviance, bounds=(0.3, 8))
    assert profile.fun == pytest.approx(stats.norm.ppf(0.95) ** 2, rel=1e-5)
    assert rate > fit.value(FailureRate(USE, hours))


def test_a_wald_bound_as_the_closed_form():
    z, sigma = stats.norm.ppf(0.1), LOGS.std()
    expected = np.exp(LOGS.mean() + z * sigma + z * sigma * np.sqrt((1 + z * z / 2) / 10))
    assert bound(COMPLETE, LifeAt(USE, 0.1), 0.9, "lower", "wald").value == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("devices", "confidence", "printed"),
    [(2, 0.9, (7.883, 3.122, 0.409)), (11, 0.6, (1.302, 1.196, 0.827)), (13, 0.8, (1.454, 1.305, 0.778))],
)
def test_iec_tables_7_and_8(devices, confidence, printed):
    assert iec_coefficients(devices, confidence) == pytest.approx(printed, abs=0.0016)


def test_the_iec_worked_example():
    """IEC TR 62572-2, 7.2 c, computed in closed form; the report reads 600 and 800 FIT off a chart."""
    fit, rate = fit_lives(reported_lives("lognormal", 7e5, 1.0, 33), "lognormal"), FailureRate(USE, 87_600)
    assert fit.value(rate) * 1e9 == pytest.approx(535.5, abs=0.05)
    worst = bound(fit, rate, 0.6, "upper", "iec")
    assert worst.value * 1e9 == pytest.approx(941, abs=0.5)
    assert worst.workings["corner_median"] == pytest.approx(7e5 / 1.16, rel=1e-4)
    assert worst.workings["corner_spread"] == pytest.approx(1.1085, abs=1e-4)
    random = bound(fit_rates([0], [33 * 10_000]), rate, 0.6, "upper")
    assert random.value * 1e9 == pytest.approx(2776.6, abs=0.05)


def test_the_worst_iec_corner_is_not_always_the_wide_one():
    worst = bound(COMPLETE, LifeAt(USE, 0.9), 0.6, "lower", "iec").workings
    assert worst["corner_spread"] < worst["sample_deviation"]


def test_iec_gives_way_on_a_censored_sample_and_says_so():
    fit, life = fit_lives(CENSORED, "lognormal"), LifeAt(USE, 0.1)
    found = bound(fit, life, 0.6, "lower", "iec")
    assert found.value == bound(fit, life, 0.6, "lower").value
    assert "complete lognormal" in found.note


def test_summary_figures_lose_nothing_of_a_complete_sample():
    fit = fit_lives(reported_lives("lognormal", np.exp(LOGS.mean()), LOGS.std(ddof=1), 10), "lognormal")
    for target in (FractionFailed(USE, 300), FailureRate(USE, 300)):
        assert bound(fit, target, 0.9, "upper").value == pytest.approx(
            bound(COMPLETE, target, 0.9, "upper").value
        )


@pytest.mark.parametrize("distribution", ["lognormal", "weibull"])
def test_summary_figures_of_fewer_failures_come_back_with_a_wider_bound(distribution):
    fits = [fit_lives(reported_lives(distribution, 7e5, 0.8, 33, r), distribution) for r in (33, 12, 3)]
    for fit in fits:
        assert [fit.value(LifeAt(USE, 0.5)), fit.value(Spread())] == pytest.approx([7e5, 0.8])
    spreads = [bound(fit, Spread(), 0.9, "upper").value for fit in fits]
    assert spreads == sorted(spreads)


@pytest.mark.parametrize("method", ["calibrated", "likelihood", "wald", "iec"])
@pytest.mark.parametrize("failures", [0, 1, 30])
def test_a_constant_rate_has_the_chi_square_bound(failures, method):
    fit = fit_rates([failures, 0], [1e4, 2e4], offset=[-np.log(10), 0])
    rate = FailureRate(USE, 1000, "greater")
    assert fit.value(rate) == pytest.approx(failures / 1.2e5)
    found = bound(fit, rate, 0.6, "upper", method)
    assert found.value == pytest.approx(stats.chi2.ppf(0.6, 2 * failures + 2) / 2.4e5)
    assert found.workings["device_hours"] == pytest.approx(1.2e5)
    assert bound(fit, rate, 0.6, "lower").value == pytest.approx(
        stats.chi2.ppf(0.4, 2 * failures) / 2.4e5 if failures else 0
    )


def test_a_fitted_energy_from_two_counts_is_near_the_exact_mid_p_bound():
    """Given their total, one of two Poisson counts is binomial."""
    slope = bound(fit_rates([3, 12], [1e5, 1e5], [0, -1]), Slope(0), 0.9, "lower").value
    hot = stats.binom(15, 1 / (1 + np.exp(-slope)))
    assert hot.sf(12) + hot.pmf(12) / 2 == pytest.approx(0.1, abs=0.01)


def test_no_failures_with_a_stated_spread_as_the_closed_forms():
    lives, life = Lives.from_status([5000], [False], 22), LifeAt(USE, 0.1)
    weibull = fit_lives(lives, "weibull", spread=0.5)
    assert weibull.value(life) == np.inf
    assert bound(weibull, life, 0.9, "lower").value == pytest.approx(
        5000 * np.sqrt(22 * np.log(0.9) / np.log(0.1))
    )
    expected = 5000 * np.exp(0.8 * (stats.norm.ppf(0.1) - stats.norm.isf(0.1 ** (1 / 22))))
    assert bound(fit_lives(lives, "lognormal", spread=0.8), life, 0.9, "lower").value == pytest.approx(
        expected
    )


def test_no_failures_and_no_spread_show_only_the_tested_time():
    """The success run: 22 devices show 90 % survival at 90 % confidence, and 21 do not."""
    fit = fit_lives(Lives.from_status([5000, 2000], False, [21, 1], offset=-np.log(4)), "weibull")
    assert bound(fit, LifeAt(USE, 0.1), 0.9, "lower").value == pytest.approx(8000)
    assert bound(fit, LifeAt(USE, 0.09), 0.9, "lower").value == 0
    upper = [bound(fit, FractionFailed(USE, hours), 0.9, "upper").value for hours in (8000, 20_000, 20_001)]
    assert upper == pytest.approx([1 - 0.1 ** (1 / 22), 1 - 0.1 ** (1 / 21), 1])
    assert bound(fit, FailureRate(USE, 8000, "average"), 0.9, "upper").value == pytest.approx(
        np.log(10) / 22 / 8000
    )
    assert bound(fit, FailureRate(USE, 8000, "greater"), 0.9, "upper").value == np.inf


def test_complete_samples_of_known_spread_as_the_closed_forms():
    lives = Lives.of(HOURS, HOURS)
    median = bound(fit_lives(lives, "lognormal", spread=0.5), LifeAt(USE, 0.5), 0.9, "lower").value
    assert median == pytest.approx(np.exp(LOGS.mean() - stats.norm.ppf(0.9) * 0.5 / np.sqrt(10)))
    scale = bound(fit_lives(lives, "weibull", spread=0.5), LifeAt(USE, 1 - np.exp(-1)), 0.9, "lower").value
    assert scale == pytest.approx(np.sqrt(2 * (HOURS**2).sum() / stats.chi2.ppf(0.9, 20)))


@pytest.mark.parametrize(("failures", "survivors", "thin"), [(5, 5, False), (4, 6, True), (5, 4, True)])
def test_thin_data_are_flagged(failures, survivors, thin):
    lives = Lives.from_status([*HOURS[:failures], 2000], [1] * failures + [0], [1] * failures + [survivors])
    found = bound(fit_lives(lives, "weibull"), LifeAt(USE, 0.1), 0.9, "lower")
    assert (found.thin, bool(found.note)) == (thin, thin)


def test_a_fitted_energy_widens_the_bound_over_a_mission_profile():
    lives = Lives.from_status(
        CENSORED.lower, CENSORED.failed, covariates=[-3, -3, -3, -2, -3, -2, -2, -3, -2, -2]
    )
    life = LifeAt(Service(History.of([0.9, 0.1], [0, -1])), 0.1)
    free = fit_lives(lives, "weibull")
    given = free.refit(slopes={0: free.value(Slope(0))})
    assert free.value(life) == pytest.approx(given.value(life))
    assert 0 < bound(free, life, 0.9, "lower").value < bound(given, life, 0.9, "lower").value


def test_the_bound_on_the_peak_rate_is_never_below_the_others():
    fit = fit_lives(Lives.of([1e4, 2e4], [1e4, 2e4]), "lognormal")
    peak, *others = (
        bound(fit, FailureRate(USE, 1000, k), 0.9, "upper").value for k in ("peak", "end", "average")
    )
    assert peak >= max(others)


@pytest.mark.parametrize("spread", [None, 0.7])
@pytest.mark.parametrize(("failures", "confidence"), [(5, 0.6), (5, 0.9), (12, 0.6), (12, 0.95)])
def test_a_bound_that_hinges_on_a_count_is_as_safe_as_the_binomial(spread, failures, confidence):
    """Where few Weibull devices fail, their number says all about the fraction failed at the test's end."""
    hours = 1000 * (np.append(np.arange(failures) + 0.5, failures) / failures) ** 0.7
    lives = Lives.from_status(hours, hours < 1000, np.append(np.ones(failures), 500 - failures))
    found = bound(fit_lives(lives, "weibull", spread=spread), FractionFailed(USE, 1000), confidence, "upper")
    assert stats.binom.sf(failures, 500, found.value) == pytest.approx(confidence, abs=0.02)


@pytest.mark.parametrize("confidence", [0.6, 0.9])
def test_a_fitted_law_leaves_the_rate_in_one_of_two_cells_to_its_own_count(confidence):
    fit = fit_rates([6, 20], [1e6, 1e6], [0.0, -1.0])
    found = bound(fit, FailureRate(Service.at([0.0]), 1000), confidence, "upper")
    assert stats.poisson.sf(6, 1e6 * found.value) == pytest.approx(confidence, abs=0.02)


@pytest.mark.parametrize("confidence", [0.6, 0.9])
def test_a_law_fitted_to_steps_is_bounded_no_more_narrowly_than_by_likelihood(confidence):
    steps = History.of([3000, 1000, 1000], [-4.7, -6.4, -7.9])
    blank = Lives.of(np.ones(30), np.ones(30), covariates=np.zeros((30, 1)), histories=[steps])
    with np.errstate(divide="ignore"):
        hours = blank.hours_to(stats.norm(12, 0.7).ppf((np.arange(30) + 0.5) / 30), np.array([0.6]))
    fit = fit_lives(Lives.of(hours, hours, covariates=blank.covariates, histories=[steps]), "lognormal")
    for side, sign in (("upper", 1), ("lower", -1)):
        calibrated, plain = (
            bound(fit, FailureRate(USE, 40_000), confidence, side, method)
            for method in ("calibrated", "likelihood")
        )
        assert calibrated.method == "modified likelihood root"
        assert sign * calibrated.value >= sign * plain.value - 1e-6 * plain.value


@pytest.mark.parametrize("devices", [2, 4, 9])
def test_a_few_complete_weibull_lives_have_an_exact_bound(devices):
    """The posterior under the prior 1/spread, summed on a grid with scipy's density, has exact coverage."""
    fit = fit_lives(Lives.of(HOURS[:devices], HOURS[:devices]), "weibull")
    life = bound(fit, LifeAt(USE, 0.1), 0.9, "lower")
    spread = np.geomspace(0.02, 1e4, 300)[:, None]
    above = (np.arange(-400, 3000) + 0.5) * 0.04
    location = np.log(life.value) + spread * (above - np.log(-np.log(0.9)))
    weight = spread * np.prod([stats.gumbel_l.pdf(y, location, spread) for y in LOGS[:devices]], axis=0)
    assert weight[:, above > 0].sum() / weight.sum() == pytest.approx(0.9, abs=1e-3)
    assert (life.method, life.thin) == ("exact conditional", False)
    assert bound(fit, FractionFailed(USE, life.value), 0.9, "upper").value == pytest.approx(0.1)


@pytest.mark.parametrize("distribution", ["lognormal", "weibull"])
@pytest.mark.parametrize(("failures", "confidence"), [(1, 0.9), (3, 0.6), (49, 0.95)])
def test_one_read_out_with_a_stated_spread_has_the_exact_binomial_bound(distribution, failures, confidence):
    lives = Lives.of([0.0, 1000.0], [1000.0, np.inf], [failures, 50 - failures])
    fit, share = fit_lives(lives, distribution, spread=0.5), FractionFailed(USE, 1000)
    exact = stats.binomtest(failures, 50).proportion_ci(2 * confidence - 1)
    assert [bound(fit, share, confidence, side).value for side in ("lower", "upper")] == pytest.approx(exact)
