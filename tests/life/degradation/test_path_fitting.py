"""Path laws against closed forms, and against scipy's fits of one device at a time."""

from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from qualcheck.life.degradation.choice import choose
from qualcheck.life.degradation.diagnostics import deciding_long_lives, lack_of_fit, speeding_up
from qualcheck.life.degradation.path_fitting import fit_paths
from qualcheck.life.degradation.path_shapes import LAWS
from qualcheck.spec.degradation import PathLaw

HOURS = np.array([0.0, 100, 250, 500, 1000, 2000, 3000, 4000, 5000])[:, None]

CURVES = {
    "linear": lambda t: 20 + 1e-3 * t,
    "power": lambda t: 20 + 0.02 * t**0.6,
    "exponential": lambda t: 20 * np.exp(3e-5 * t),
    "logarithmic": lambda t: 20 + 1.5 * np.log1p(t / 300),
    "saturating": lambda t: 20 + 12 * -np.expm1(-t / 8000),
    "two_stage": lambda t: 20 + 2 * -np.expm1(-t / 200) + 3e-4 * t,
    "diffusion": lambda t: 20 / np.sqrt(1 + 0.1 * (t > 0) + 0.004 * np.sqrt(t)),
}


def lot(curve, devices=12, noise=0.02, seed=0):
    random = np.random.default_rng(seed)
    drift = (curve(HOURS) - 20) * random.lognormal(0, 0.3, devices)
    return 20 + drift + random.normal(0, noise, drift.shape)


def test_the_specification_names_every_law():
    assert set(get_args(PathLaw)) == {"auto", *LAWS}


@pytest.mark.parametrize("rule", ["lot", "device"])
@pytest.mark.parametrize("name", CURVES)
def test_each_law_gives_back_the_time_at_which_its_own_curve_meets_a_limit(name, rule):
    curve = CURVES[name]
    limit = curve(np.array([15_000.0]))
    paths = fit_paths(LAWS[name], HOURS, curve(HOURS), rule)
    assert paths.reaches(limit, 1 if limit > 20 else -1) == pytest.approx(15_000, rel=1e-5)
    assert paths.reaches(40 - limit, -1 if limit > 20 else 1) == np.inf


@pytest.mark.parametrize("name", ["linear", "power", "logarithmic", "saturating", "two_stage"])
def test_a_falling_path_mirrors_a_rising_one(name):
    paths = fit_paths(LAWS[name], HOURS, 40 - CURVES[name](HOURS))
    assert paths.reaches(40 - CURVES[name](np.array([9000.0])), -1) == pytest.approx(9000, rel=1e-5)


def test_a_saturating_path_never_reaches_a_limit_above_its_ceiling():
    paths = fit_paths(LAWS["saturating"], HOURS, CURVES["saturating"](HOURS))
    assert paths.reaches(np.array([32.1]), 1) == np.inf


def test_lines_with_gaps_and_their_own_times_agree_with_linregress():
    random = np.random.default_rng(2)
    values, time = lot(CURVES["linear"]), HOURS + random.uniform(0, 20, (9, 12))
    values[random.random(values.shape) < 0.2] = np.nan
    paths = fit_paths(LAWS["linear"], time, values)
    for device, read in enumerate(np.isfinite(values).T):
        line = stats.linregress(time[read, device], values[read, device])
        assert paths.slope[device] == pytest.approx(line.slope)
        assert paths.slope_margin(0.95)[device] == pytest.approx(
            stats.t.ppf(0.95, read.sum() - 2) * line.stderr
        )


def test_exponents_of_single_devices_agree_with_curve_fit():
    values = lot(CURVES["power"], noise=0.1)
    paths = fit_paths(LAWS["power"], HOURS, values, "device")
    for exponent, device in zip(paths.shape, values.T, strict=True):
        found, _ = optimize.curve_fit(
            lambda t, a, n: a * t**n, HOURS[1:, 0], device[1:] - device[0], (0.02, 0.6)
        )
        assert exponent == pytest.approx(found[1], rel=1e-4)


def test_noise_in_first_readings_does_not_lower_the_exponent_of_a_lot():
    values = lot(lambda t: 20 + 2e-4 * t, devices=4000, noise=0.2)
    assert fit_paths(LAWS["power"], HOURS, values).shape == pytest.approx(1, abs=0.03)


def test_each_cell_has_its_own_time_constant():
    values = 20 + 3 * -np.expm1(-HOURS / np.array([400, 400, 2500, 2500]))
    paths = fit_paths(LAWS["saturating"], HOURS, values, "lot", np.array([0, 0, 1, 1]))
    assert paths.shape == pytest.approx([400, 400, 2500, 2500], rel=1e-4)


@given(st.floats(0.2, 3), st.floats(1e-3, 1e3), st.floats(1e-6, 1e6))
def test_a_life_follows_the_unit_of_time_and_ignores_that_of_the_readings(exponent, stretch, gain):
    values = gain * (5 + (HOURS / 5000) ** exponent)
    paths = fit_paths(LAWS["power"], HOURS * stretch, values, "device")
    assert paths.reaches(np.array([7 * gain]), 1) == pytest.approx(
        5000 * stretch * 2 ** (1 / exponent), rel=1e-4
    )


def chosen(values):
    rivals = [fit_paths(LAWS[name], HOURS, values) for name in ("exponential", "logarithmic", "two_stage")]
    return choose(fit_paths(LAWS["power"], HOURS, values), rivals)


def test_the_automatic_choice_seldom_leaves_a_true_power_law():
    left = sum(chosen(lot(CURVES["power"], seed=seed)).paths.law is not LAWS["power"] for seed in range(100))
    assert left <= 2


@pytest.mark.parametrize("name", ["logarithmic", "two_stage"])
def test_the_automatic_choice_finds_a_law_that_fits_clearly_better(name):
    assert chosen(lot(CURVES[name])).paths.law is LAWS[name]


def test_the_automatic_choice_takes_no_slowing_on_trust():
    flat = (lot(lambda t: 20 + 0 * t, seed=seed) for seed in range(100))
    assert sum(chosen(each).paths.shape < 1 for each in flat) <= 3


def test_diagnostics_seldom_speak_of_straight_noisy_paths():
    cells, limits = np.zeros(12, dtype=int), (np.full(12, -np.inf), np.full(12, 30.0))
    lots = [lot(CURVES["linear"], noise=0.5, seed=seed) for seed in range(200)]
    assert sum(lack_of_fit(fit_paths(LAWS["linear"], HOURS, each), cells) is not None for each in lots) <= 6
    assert sum(speeding_up(HOURS, each, limits, cells).any() for each in lots) <= 6


def test_long_lives_are_named_only_when_they_decide_the_spread():
    lives, cells = np.exp(np.linspace(8, 9, 11)), np.zeros(11, dtype=int)
    assert deciding_long_lives(lives, cells) is None
    long, with_them, without = deciding_long_lives(np.append(lives[:-1], 1e8), cells)
    assert np.flatnonzero(long).tolist() == [10]
    assert (with_them, without) == pytest.approx((np.log([*lives[:-1], 1e8]).std(), np.log(lives[:-1]).std()))
