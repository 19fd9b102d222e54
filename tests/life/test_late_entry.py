"""Left truncation. Expected values come from scipy.stats, closed forms and sums by hand."""

import numpy as np
import pytest
from scipy import optimize, stats

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.bounds import bound
from qualcheck.life.data import History, Lives
from qualcheck.life.fitting import fit_lives
from qualcheck.life.likelihood_ratio_tests import common_spread, law_against_cells
from qualcheck.life.positions import plotting_positions
from qualcheck.life.stress_histories import exposure_of
from qualcheck.life.targets import FractionFailed, LifeAt

B10 = LifeAt(Service(), 0.1)
FAMILIES = {
    "weibull": lambda location, spread: stats.weibull_min(1 / spread, scale=np.exp(location)),
    "lognormal": lambda location, spread: stats.lognorm(spread, scale=np.exp(location)),
    "normal": lambda location, spread: stats.norm(np.exp(location), 1000 * spread),
}


def lot(name, *, read_outs=False, stress=0.0):
    """80 devices, of which 10 are new, watched up to 1500 h."""
    random = np.random.default_rng(4)
    x = np.arange(80) % 2
    truth = FAMILIES[name](7 + stress * x, 0.3 if name == "normal" else 0.6)
    entry = 100.0 * random.integers(2, 8, 80) * (np.arange(80) >= 10)
    hours = truth.ppf(random.uniform(truth.cdf(entry), 1))
    lower, upper = (hours // 100 * 100, hours // 100 * 100 + 100) if read_outs else (hours, hours)
    upper = np.where(hours < 1500, upper, np.inf)
    return Lives.of(np.minimum(lower, 1500), upper, covariates=x if stress else None, entry=entry)


def by_scipy(lives, frozen):
    with np.errstate(all="ignore"):
        between = np.log(frozen.sf(lives.lower) - frozen.sf(lives.upper))
    rows = np.where(lives.lower == lives.upper, frozen.logpdf(lives.lower), between)
    return np.sum(rows - np.where(lives.entry > 0, frozen.logsf(lives.entry), 0))


def highest(function, start):
    options = {"xatol": 1e-6, "fatol": 1e-9}
    found = optimize.minimize(lambda x: -function(x), start, method="Nelder-Mead", options=options)
    return found.x, -found.fun


@pytest.mark.parametrize("read_outs", [False, True])
@pytest.mark.parametrize("name", FAMILIES)
def test_the_fit_is_that_of_scipy(name, read_outs):
    lives = lot(name, read_outs=read_outs)
    best, value = highest(lambda x: by_scipy(lives, FAMILIES[name](*x)), [7, 0.5])
    fit = fit_lives(lives, name)
    assert fit.log_likelihood == pytest.approx(value, abs=1e-6)
    assert fit.value(B10) == pytest.approx(FAMILIES[name](*best).ppf(0.1), rel=1e-4)


def test_a_law_is_fitted_as_scipy_does():
    lives = lot("weibull", stress=-0.5)
    x = lives.covariates[:, 0]
    best, _ = highest(lambda p: by_scipy(lives, FAMILIES["weibull"](p[0] + p[2] * x, p[1])), [7, 0.5, -0.3])
    found = fit_lives(lives, "weibull").estimate
    assert [found.location, found.spread, *found.slopes] == pytest.approx(best, abs=1e-4)


def test_cells_are_compared_by_their_truncated_likelihoods():
    lives, cells = lot("weibull"), np.arange(80) % 2

    def top(pick, start):
        return highest(lambda p: by_scipy(lives, FAMILIES["weibull"](*pick(p))), start)[1]

    one, two = top(lambda p: p, [7, 0.5]), top(lambda p: (p[cells], p[2]), [7, 7, 0.5])
    apart = top(lambda p: (p[cells], p[2 + cells]), [7, 7, 0.5, 0.5])
    fit = fit_lives(lives, "weibull")
    assert law_against_cells(fit, cells).statistic == pytest.approx(2 * (two - one), abs=1e-4)
    assert common_spread(fit, cells).statistic == pytest.approx(2 * (apart - two), abs=1e-4)


def test_the_bound_lies_beyond_scipys_profile_bound_and_says_so():
    lives = lot("weibull")
    fit = fit_lives(lives, "weibull")
    found = bound(fit, B10, 0.9, "lower")
    z = np.log(-np.log(0.9))
    _, value = highest(lambda s: by_scipy(lives, FAMILIES["weibull"](np.log(found.value) - z * s, s)), [0.6])
    root = np.sqrt(2 * (fit.log_likelihood - value))
    assert root == pytest.approx(stats.norm.ppf(0.9) + 1.3 / np.sqrt(lives.failures), abs=1e-3)
    assert found.thin
    assert "entered at an age" in found.note


@pytest.mark.parametrize("name", ["weibull", "lognormal"])
def test_a_hazard_that_falls_faster_than_any_of_the_family_has_no_maximum(name):
    hours = np.array([1001, 1003, 1010, 1030, 1100, 9000])
    lives = Lives.of(hours, np.where(hours < 9000, hours, np.inf), [1, 1, 1, 1, 1, 20], entry=1000)
    fit = fit_lives(lives, name)
    assert fit.problem.cause == "entered_late"
    assert bound(fit, B10, 0.9, "lower").value == 0


@pytest.mark.parametrize("failures", [0, 2])
def test_a_stated_shape_earns_only_the_hazard_after_entry(failures):
    lives = Lives.of([950, 1000], [950, np.inf], [failures, 20], entry=900)
    exposure = failures * (950**2 - 900**2) + 20 * (1000**2 - 900**2)
    scale = np.sqrt(2 * exposure / stats.chi2.ppf(0.9, 2 * failures + 2))
    found = bound(fit_lives(lives, "weibull", spread=0.5), B10, 0.9, "lower")
    assert found.value == pytest.approx(scale * np.sqrt(-np.log(0.9)))


def test_a_glimpse_without_a_failure_shows_nothing():
    """Even with a median of e^(−10 σ) times its age, a device gets through 0.1 h 99 times in 100."""
    fit = fit_lives(Lives.of([1000], [np.inf], entry=999.9), "lognormal", spread=0.1)
    assert bound(fit, B10, 0.9, "lower").method == "none"


def test_one_read_out_is_no_binomial_sample_of_whole_lives():
    lives = Lives.of([0, 1000, 1000], [1000, np.inf, np.inf], [6, 4, 500], entry=[0, 0, 999.9])
    fit = fit_lives(lives, "lognormal", spread=0.5)
    assert bound(fit, FractionFailed(Service(), 1000), 0.9, "upper").value > 0.6  # 6 of the 10 new ones


@pytest.mark.parametrize(("new", "share"), [(0, 1.0), (5, 1 - 0.1 ** (1 / 5))])
def test_the_binomial_bound_counts_only_devices_watched_from_new(new, share):
    fit = fit_lives(Lives.of([2000, 2000], [np.inf] * 2, [new, 500], entry=[0, 900]), "weibull")
    assert bound(fit, FractionFailed(Service(), 1000), 0.9, "upper").value == pytest.approx(share)


def test_device_hours_start_at_entry_in_every_step():
    steps = History.of([100, 100, 100], offset=[0, -1, -2])
    lives = Lives.of([250, 120], [np.inf, 120], [2, 1], histories=[steps], entry=[150, 30])
    assert exposure_of(lives).device_hours.tolist() == [70, 2 * 50 + 20, 2 * 50]


def test_ranks_count_only_the_devices_then_watched():
    """Two are at risk at 10 h and four at 30 h: Johnson's ranks are 6 × (1 − 2/3), 6 × (1 − 2/3 × 4/5)."""
    lives = Lives.of([10, 30, 40], [10, 30, np.inf], [1, 1, 3], entry=[0, 0, 10])
    assert plotting_positions(lives)[1] == pytest.approx((np.array([2, 2.8]) - 0.3) / 5.4)


def test_read_outs_give_the_life_table():
    """1 of 4 fails by 10 h; then 7 join, and 2 of 10 fail by 20 h."""
    lives = Lives.of([0, 10, 20, 20], [10, 20, np.inf, np.inf], [1, 2, 3, 5], entry=[0, 10, 0, 10])
    assert plotting_positions(lives)[1] == pytest.approx([1 / 4, 1 - 3 / 4 * 8 / 10], abs=1e-6)


def test_entries_of_zero_are_no_truncation_and_one_after_the_life_is_refused():
    assert not Lives.of([5], [5], entry=0).truncated
    with pytest.raises(ValueError, match="must enter"):
        Lives.of([5], [5], entry=6)
