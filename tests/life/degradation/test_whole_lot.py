"""The likelihood of a whole lot, against closed forms and plain integration. All readings are synthetic."""

import numpy as np
import pytest
from scipy import special, stats

from qualcheck.life.degradation.first_passage import log_gamma_passages, log_passages
from qualcheck.life.degradation.lot_fit import fit_lot
from qualcheck.life.degradation.lot_likelihood import LotLikelihood
from qualcheck.life.degradation.lot_readings import Brackets, LotReadings
from qualcheck.life.degradation.lot_shapes import LotPath
from qualcheck.life.degradation.path_shapes import LAWS
from qualcheck.life.degradation.sudden_deaths import SuddenDeaths
from qualcheck.life.distributions import EXTREME_VALUE, NORMAL

AGES = np.array([0, 0.1, 0.3, 0.6, 1.0])[:, None]
ONE_PERCENT = 2  # among the fractions of `log_passages`


def likelihood_of(drift, exponent=None, standard=NORMAL, time=AGES):
    devices, none = drift.shape[1], np.zeros(0)
    readings = LotReadings.of(
        np.broadcast_to(time, drift.shape),
        drift,
        np.ones(devices),
        (np.zeros((devices, 0)), np.zeros(devices)),
        Brackets(none, none, none, none, none),
        np.zeros(devices, dtype=int),
        np.ones(devices),
    )
    return LotLikelihood(readings, LotPath(LAWS["power"], exponent, (0.1, 1.0)), standard)


@pytest.mark.parametrize("devices", [5, 11, 33])
@pytest.mark.parametrize("confidence", [0.6, 0.9, 0.99])
def test_without_error_the_bound_is_that_of_noncentral_t(devices, confidence):
    """scipy's noncentral t gives the confidence that the bound really has."""
    random = np.random.default_rng(devices)
    lives = random.lognormal(3, 0.5, devices)
    draws = fit_lot(likelihood_of(AGES / lives + random.normal(0, 1e-5, (5, devices)), 1.0)).draws
    found = -draws.at_most(-draws.knots[:, ONE_PERCENT], confidence)
    k = (np.log(lives).mean() - found) / np.log(lives).std(ddof=1)
    real = stats.nct.cdf(k * np.sqrt(devices), devices - 1, stats.norm.isf(0.01) * np.sqrt(devices))
    assert confidence - 0.01 < real < confidence + 0.06


@pytest.mark.parametrize(("standard", "law"), [(NORMAL, stats.norm), (EXTREME_VALUE, stats.gumbel_l)])
def test_the_likelihood_is_that_of_the_plain_model(standard, law):
    """Three devices, one with a gap: the dense normal density, summed over a grid of their three rates."""
    random = np.random.default_rng(1)
    drift = np.array([0.08, 0.1, 0.13]) * AGES**0.6 + random.normal(0, 0.004, (5, 3)) + [0.3, 0, -0.2]
    drift[2, 1] = np.nan
    likelihood, start = likelihood_of(drift, standard=standard).started()
    reading, device = np.nonzero(np.isfinite(drift).T)[::-1]
    age, steps = AGES[reading, 0], np.diff(np.eye(len(device)), axis=0)[np.diff(device) == 0]

    def plain(point):
        (log_rate,), (spread,), _, shapes, ((noise, wander, bench),) = likelihood.values(point[None])
        cover = noise**2 * np.eye(len(age)) + bench**2 * (reading[:, None] == reading)
        cover += wander**2 * np.minimum.outer(age, age) * (device[:, None] == device)
        grid = np.stack(np.meshgrid(*[np.linspace(-3.2, -1.6, 70)] * 3), axis=-1).reshape(-1, 3)
        mean = np.exp(grid)[:, device] * age ** likelihood.path.shape(shapes)
        density = stats.multivariate_normal(cov=steps @ cover @ steps.T).logpdf(
            (drift[reading, device] - mean) @ steps.T
        )
        return special.logsumexp(density + law.logpdf(-grid, -log_rate, spread).sum(axis=1))

    def own(point):
        """Summed over the drift of the bench, with the apparent rate moved to keep the true one."""
        points = np.tile(point, (81, 1))
        points[:, -1] = np.linspace(-6, 6, 81)
        rates = np.exp(likelihood.values(points)[0]) - np.exp(likelihood.values(point[None])[0])
        points[:, 0] = np.arcsinh(np.sinh(point[0]) - rates / likelihood.resolution)
        return special.logsumexp(likelihood.log_likelihood(likelihood.state(points)) - points[:, -1] ** 2 / 2)

    points = start + np.array(
        [[0] * 7, [0.1, 0.3, 0.4, 0.5, -0.8, 0.1, 0], [-0.1, 0, -0.2, -1, 0.5, -0.1, 0]]
    )
    assert np.ptp([own(point) - plain(point) for point in points]) < 0.03


@pytest.mark.parametrize(("rate", "wander"), [(0.1, 0.02), (0.1, 0.1), (0.1, 0.3), (1e-6, 0.1)])
def test_a_wandering_line_has_inverse_gaussian_lives(rate, wander):
    """From scipy. The last has next to no drift, and so Lévy's law."""
    found = log_passages(lambda age: age, NORMAL, np.log([rate]), np.array([1e-9]), np.array([wander]))
    exact = stats.invgauss(wander**2 / rate, scale=wander**-2).ppf([1e-4, 0.01, 0.1, 0.5])
    assert np.exp(found[0, 1:5]) == pytest.approx(0.98 * exact, rel=0.04)


def test_random_rates_that_wander_fail_as_predicted():
    """The inverse Gaussian law, averaged over lognormal rates, gives the share that has really failed."""
    ages = np.exp(log_passages(lambda age: age, NORMAL, np.log([0.1]), np.array([0.3]), np.array([0.1])))[0]
    rates = 0.1 * np.exp(0.3 * stats.norm.ppf(np.arange(0.5, 4000) / 4000))[:, None]
    failed = stats.invgauss(0.01 / rates, scale=100).cdf(ages[2:5]).mean(axis=0)
    assert failed == pytest.approx([0.01, 0.1, 0.5], rel=0.15)


@pytest.mark.parametrize(("shape", "spread"), [(1, 0.3), (10, 0.3), (2, 0.01), (0.5, 0.8)])
def test_gamma_processes_fail_as_predicted(shape, spread):
    """scipy's gamma law, averaged over lognormal rates, gives the share that has really failed."""
    ages = np.exp(log_gamma_passages(NORMAL, np.log([0.1]), np.array([spread]), np.array([shape])))[0, 2:5]
    rates = 0.1 * np.exp(spread * stats.norm.ppf(np.arange(0.5, 4000) / 4000))[:, None]
    failed = stats.gamma(shape * ages, scale=rates / shape).sf(1).mean(axis=0)
    assert (failed < 1.1 * np.array([0.01, 0.1, 0.5])).all()
    assert failed == pytest.approx([0.01, 0.1, 0.5], rel=0.5)


def test_many_deaths_give_their_weibull_law():
    lives, reads = stats.weibull_min(2, scale=2).ppf(np.arange(0.5, 2000) / 2000), np.linspace(0, 1, 21)
    after, before = (
        reads[np.searchsorted(reads, lives) - 1],
        np.append(reads, np.inf)[np.searchsorted(reads, lives)],
    )
    with np.errstate(divide="ignore"):
        found = SuddenDeaths(after, before, np.zeros((2000, 0)), np.zeros(2000)).weibull(np.zeros((200, 0)))
    assert np.median(found, axis=1) == pytest.approx([np.log(2), 1 / 2], rel=0.05)


def test_the_three_errors_and_the_exponent_are_told_apart():
    random, ages = np.random.default_rng(2), np.linspace(0, 1, 21)[:, None]
    bench = random.normal(0, 0.003, ages.shape)
    wander = random.normal(0, 0.01 * np.sqrt(0.05), (21, 200)).cumsum(axis=0)
    drift = random.lognormal(-2, 0.4, 200) * ages**0.7 + random.normal(0, 0.002, (21, 200)) + wander + bench
    draws = fit_lot(likelihood_of(drift, time=ages)).draws
    found = [draws.quantile(each) for each in (*draws.errors.T, draws.shape, draws.spread)]
    assert found == pytest.approx([0.002, 0.01, bench.std(), 0.7, 0.4], rel=0.12)
