"""The fitter against R's survival::survreg and closed forms. Data without a named source are synthetic."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from qualcheck.life.data import Lives
from qualcheck.life.fitting import fit_lives, fit_rates
from qualcheck.life.targets import Location, Slope

INF = np.inf


def arrhenius(celsius, service):
    return (1 / (np.asarray(celsius) + 273.15) - 1 / (service + 273.15)) / 8.617333262e-5


LOWER = [2100, 3900, 1000, 4000, 0, 640, 1150, 1800, 500, 4000, 0, 210, 330, 760, 1000]
UPPER = [2100, 3900, 2000, INF, 500, 640, 1150, 1800, 1000, INF, 250, 210, 330, 760, 2000]
COUNT = [1, 1, 2, 9, 1, 1, 1, 1, 3, 2, 2, 1, 1, 1, 1]
EVERY_KIND = Lives.of(LOWER, UPPER, COUNT, arrhenius(np.repeat([80, 100, 120], [4, 6, 5]), 40))


def figures(fit):
    return [fit.log_likelihood, fit.estimate.location, *fit.estimate.slopes, fit.estimate.spread]


@pytest.mark.parametrize(
    ("distribution", "survreg", "energy_error"),
    [
        ("lognormal", [-86.31709377, 12.57984985, 0.909345886, 0.9976162159], 0.1761155021),
        ("weibull", [-88.10625326, 13.11655587, 0.9204610034, 0.9488455427], 0.2053969426),
        ("exponential", [-88.1346506, 13.25896478, 0.9431811461, 1], 0.1925270693),
    ],
)
def test_every_kind_of_censoring_as_survreg(distribution, survreg, energy_error):
    fit = fit_lives(EVERY_KIND, distribution)
    assert figures(fit) == pytest.approx(survreg, rel=1e-7)
    assert fit.standard_error(Slope(0)) == pytest.approx(energy_error, rel=1e-4)


def test_normal_lives_as_survreg():
    fit = fit_lives(Lives.of(LOWER, UPPER, COUNT), "normal")
    assert figures(fit) == pytest.approx([-104.535292, 2823.647178, 2885.8627], rel=1e-7)


@pytest.mark.parametrize(
    ("given", "survreg"),
    [
        ({"spread": 0.5}, [-94.19629055, 11.92254491, 0.7181003397, 0.5]),
        ({"slopes": {0: 0.7}}, [-88.78910115, 11.80735165, 0.7, 0.8864418527]),
    ],
)
def test_a_spread_or_a_slope_can_be_fixed_as_in_survreg(given, survreg):
    assert figures(fit_lives(EVERY_KIND, "weibull", **given)) == pytest.approx(survreg, rel=1e-7)


def test_an_offset_is_a_fixed_slope():
    lives = Lives.of(LOWER, UPPER, COUNT, offset=0.7 * EVERY_KIND.covariates[:, 0])
    assert figures(fit_lives(lives, "weibull")) == pytest.approx([-88.78910115, 11.80735165, 0.8864418527])


def test_the_likelihood_is_that_of_hours():
    fit = fit_lives(Lives.from_status([900, 1500], [True, False]), "lognormal", spread=0.5)
    scipy = stats.lognorm(0.5, scale=np.exp(fit.estimate.location))
    assert fit.log_likelihood == pytest.approx(scipy.logpdf(900) + scipy.logsf(1500))


@pytest.mark.parametrize("distribution", ["lognormal", "weibull", "normal"])
def test_both_likelihoods_agree(distribution):
    fit = fit_lives(EVERY_KIND, distribution, slopes={0: 0.7})
    assert fit.estimate.row_log_likelihoods(fit.lives) @ COUNT == pytest.approx(fit.log_likelihood)


@pytest.mark.parametrize("distribution", ["lognormal", "weibull"])
def test_far_tails(distribution):
    """A survivor 1e6 times older than the failures, at a spread of 2 %, is hundreds of spreads out."""
    lives = Lives.of([0, 1.0, 1.1, 1e6], [0.01, 1.0, 1.2, INF])
    fit = fit_lives(lives, distribution, spread=0.02)
    moved = [replace(fit.estimate, location=fit.estimate.location + step) for step in (-1e-3, 1e-3)]
    beside = [each.row_log_likelihoods(lives).sum() for each in moved]
    assert fit.log_likelihood > max(beside) > -INF


def test_many_rows_give_the_closed_form():
    random = np.random.default_rng(1)
    hours = random.exponential(3000, 40_000)
    fit = fit_lives(Lives.from_status(np.minimum(hours, 1000), hours < 1000), "exponential")
    assert np.exp(fit.estimate.location) == pytest.approx(
        np.minimum(hours, 1000).sum() / (hours < 1000).sum()
    )


def test_a_factor_scales_a_normal_life():
    """Two cells whose lives differ by exactly a factor of 8 have the slope ln 8."""
    hot = np.array([80.0, 95, 100, 105, 120])
    fit = fit_lives(Lives.from_status([*hot * 8, *hot], True, covariates=[0] * 5 + [-1] * 5), "normal")
    assert figures(fit)[1:] == pytest.approx([800, np.log(8), 8 * hot.std()], rel=1e-5)


def test_failure_counts_as_evans_appendix_c():
    fit = fit_rates([1, 0, 4, 12], [100 * 2688] * 4, arrhenius([25, 70, 125, 145], 25))
    energy = [fit.value(Slope(0)), fit.standard_error(Slope(0))]
    assert energy == pytest.approx([0.36301, 0.13336], abs=1e-5)
    assert [fit.value(Location()), fit.standard_error(Location())] == pytest.approx(
        [14.2718, 1.3797], abs=1e-4
    )


@pytest.mark.parametrize(("lower", "upper"), [(0, 0), (-1, 5), (5, 4), (np.nan, 5), (INF, INF)])
def test_impossible_lives_are_refused(lower, upper):
    with pytest.raises(ValueError, match="row 1 is no life"):
        Lives.of([1, lower], [1, upper])


def test_the_usual_path_imports_no_slow_part_of_scipy():
    program = """
import sys
from qualcheck.life import ageing_in_service as service
from qualcheck.life import likelihood_ratio_tests as validity
from qualcheck.life import bounds, data, fitting, positions, targets
fit = fitting.fit_lives(data.Lives.of([0, 100, 200, 400], [100, 200, 400, float("inf")]), "weibull")
assert bounds.bound(fit, targets.LifeAt(service.Service(), 0.1), 0.9, "lower").value > 0
print(sorted({"scipy.stats", "scipy.optimize"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
