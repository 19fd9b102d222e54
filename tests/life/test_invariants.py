"""What must not matter to a fit or a bound, on random synthetic lots."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.bounds import bound
from qualcheck.life.data import Lives
from qualcheck.life.fitting import fit_lives
from qualcheck.life.targets import FailureRate, LifeAt

quick = settings(max_examples=30, deadline=None, derandomize=True, database=None)
distributions = st.sampled_from(["lognormal", "weibull", "exponential"])
USE = Service()


@st.composite
def lots(draw):
    random = np.random.default_rng(draw(st.integers(0, 10_000)))
    rows, columns = draw(st.integers(8, 25)), draw(st.integers(0, 2))
    covariates = -random.integers(1, 4, (rows, columns)).astype(float)
    hours = np.exp(8 + 0.5 * covariates.sum(axis=1) + random.normal(0, 0.8, rows))
    end = np.quantile(hours, draw(st.floats(0.5, 1.0)))
    lower, upper = hours, hours
    if draw(st.booleans()):
        read_outs = np.linspace(0, end, 7)
        found = np.minimum(np.searchsorted(read_outs, hours), 6)
        lower, upper = read_outs[found - 1], read_outs[found]
    lower, upper = np.where(hours > end, end, lower), np.where(hours > end, np.inf, upper)
    return Lives.of(lower, upper, random.integers(1, 4, rows), covariates)


def figures(lives, distribution, unit=1.0, service=USE):
    fit, life = fit_lives(lives, distribution), LifeAt(service, 0.05)
    rate = bound(fit, FailureRate(service, 1000 * unit), 0.9, "upper").value
    return [fit.value(life) / unit, bound(fit, life, 0.9, "lower").value / unit, rate * unit]


def same(expected):
    return pytest.approx(expected, rel=1e-3, abs=0, nan_ok=True)


@quick
@given(lots(), distributions)
def test_the_order_of_rows(lives, distribution):
    shuffled = lives.select(np.random.default_rng(0).permutation(len(lives.count)))
    assert figures(shuffled, distribution) == same(figures(lives, distribution))


@quick
@given(lots(), distributions, st.sampled_from([1e-6, 1 / 8760, 60.0, 3.6e9]))
def test_the_unit_of_time(lives, distribution, unit):
    scaled = replace(lives, lower=lives.lower * unit, upper=lives.upper * unit)
    assert figures(scaled, distribution, unit) == same(figures(lives, distribution))


@quick
@given(lots(), distributions)
def test_counts_against_repeated_rows(lives, distribution):
    repeated = lives.select(np.repeat(np.arange(len(lives.count)), lives.count.astype(int)))
    repeated = replace(repeated, count=np.ones(len(repeated.count)))
    assert figures(repeated, distribution) == same(figures(lives, distribution))


@quick
@given(lots(), distributions)
def test_the_origin_and_unit_of_a_stress(lives, distribution):
    moved = replace(lives, covariates=lives.covariates * 0.01 + 38, offset=lives.offset + 20)
    service = Service.at(np.full(lives.covariates.shape[1], 38), 20)
    assert figures(moved, distribution, service=service) == same(figures(lives, distribution))


@quick
@given(lots(), distributions, st.sampled_from(["calibrated", "likelihood", "wald"]))
def test_a_bound_widens_with_confidence(lives, distribution, method):
    fit = fit_lives(lives, distribution)
    lower = [bound(fit, LifeAt(USE, 0.05), c, "lower", method).value for c in (0.5, 0.6, 0.7, 0.9, 0.99)]
    assert fit.problem or (np.diff(lower) < 0).all()
