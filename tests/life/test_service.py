"""Profiles, burn-in, series and rates, against published figures and scipy's distributions."""

import numpy as np
import pytest
from scipy import stats

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.data import History
from qualcheck.life.distributions import DISTRIBUTIONS
from qualcheck.life.parameters import Parameters
from qualcheck.life.targets import FailureRate, FractionFailed, LifeAt


def lives(scale, spread, distribution="lognormal"):
    return Parameters(DISTRIBUTIONS[distribution], np.log(np.array(scale)), np.zeros(0), np.array(spread))


def value(target, parameters):
    with np.errstate(all="ignore"):
        return target.figure(float(target.working(parameters)))


def test_burn_in_as_joyce_1985():
    service, population = Service(burn_in=History.of([991.0])), lives(750.0, 1.1)
    assert service.burn_in_yield(population) == pytest.approx(0.4, abs=1e-4)
    assert value(LifeAt(service, 0.5), population) == pytest.approx(901.8, abs=0.05)
    assert service.fraction_failed(population, 901.8) == pytest.approx(0.5, abs=1e-4)
    hotter = Service(burn_in=History.of([40.0], offset=-np.log(10)))
    assert hotter.burn_in_yield(population) == pytest.approx(0.7162, abs=1e-4)


@pytest.mark.parametrize(("median", "sigma", "digit"), [(2400.0, 0.37, 1475.5), (23_350.0, 3.27, 316.9)])
def test_seven_chips_in_series_as_jordan_1978(median, sigma, digit):
    assert value(LifeAt(Service(parts=7), 0.5), lives(median, sigma)) == pytest.approx(digit, abs=0.05)


def test_a_mission_profile_as_evans_appendix_f():
    service = Service(History.of([40, 10, 20, 15, 15], offset=np.log([5, 1, 0.5, 0.2, 0.15])))
    assert value(LifeAt(service, 0.5), lives(1.0, 0.5)) == pytest.approx(0.42918, abs=1e-5)
    assert service.damage_shares(lives(1.0, 0.5)) == pytest.approx(np.array([8, 10, 40, 75, 100]) / 233)


@pytest.mark.parametrize(
    ("population", "scipy"),
    [
        (lives(1e5, 2.0), stats.lognorm(2.0, scale=1e5)),
        (lives(7e5, 0.5), stats.lognorm(0.5, scale=7e5)),
        (lives(1e5, 3.0, "weibull"), stats.weibull_min(1 / 3, scale=1e5)),
    ],
)
def test_each_kind_of_rate_as_scipy(population, scipy):
    hours = np.geomspace(1, 87_600, 20_000)
    hazard, average = scipy.pdf(hours) / scipy.sf(hours), -scipy.logsf(87_600) / 87_600
    expected = {
        "end": hazard[-1],
        "average": average,
        "peak": hazard.max(),
        "greater": max(hazard[-1], average),
    }
    found = {kind: value(FailureRate(Service(), 87_600, kind), population) for kind in expected}
    assert found == pytest.approx(expected, rel=1e-6, abs=0)
    assert Service().hazard(population, hours) == pytest.approx(hazard, rel=1e-9, abs=0)


def test_the_dead_count_as_failed_at_time_zero():
    service, population = Service(dead_share=0.1), lives(1000.0, 1.0)
    assert value(FractionFailed(service, 1000), population) == pytest.approx(0.55)
    assert value(LifeAt(service, 0.55), population) == pytest.approx(1000)
    assert value(LifeAt(service, 0.1), population) == 0


def test_a_tiny_fraction_keeps_its_digits():
    found = value(FractionFailed(Service(), 1000 * np.exp(-2)), lives(1000.0, 0.1))
    assert found == pytest.approx(stats.norm.cdf(-20), rel=1e-9, abs=0)
