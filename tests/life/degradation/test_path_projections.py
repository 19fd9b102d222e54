"""Temperature, TM-21 and the end of service, against published values and simulation."""

import numpy as np
import pytest

from qualcheck.life.degradation.end_of_service import DriftSpread, back_tested_error, projection_noise, risks
from qualcheck.life.degradation.light_decay import Decay, interpolate
from qualcheck.life.degradation.path_fitting import fit_paths
from qualcheck.life.degradation.path_shapes import LAWS
from qualcheck.life.degradation.thermal import extrapolation_excess, step_energies

HOURS = np.linspace(0, 1000, 9)[:, None]


def test_the_extrapolation_energy_of_joyce():
    """Joyce et al. (1985), equation 34, prints 0.14 eV."""
    assert extrapolation_excess(333, 343, 70) == pytest.approx(0.1406, abs=5e-5)


def test_the_published_tm21_interpolation():
    """The US Department of Energy's example of TM-21."""
    decay = interpolate(Decay(0.9639, 1.684e-6), Decay(0.9525, 3.354e-6), 328.15, 358.15, 343.15)
    assert decay.life(0.7) == pytest.approx(130_131, rel=2e-4)


def test_steps_give_back_each_energy_under_a_root_law_and_none_for_a_flat_device():
    energies, kelvin = np.array([0.3, 0.55, 0.9, 0.5]), np.where(HOURS <= 500, 333.0, 363.0)
    pace = np.exp(energies / 8.617333262e-5 * (1 / 363 - 1 / kelvin))
    values = 20 + np.array([0.1, 0.1, 0.1, 0]) * np.sqrt((np.diff(HOURS, axis=0, prepend=0) * pace).cumsum(0))
    found = step_energies(LAWS["power"], 0.5, HOURS, values, kelvin)
    assert found == pytest.approx([0.3, 0.55, 0.9, np.nan], abs=1e-5, nan_ok=True)


@pytest.mark.parametrize(("name", "shape"), [("linear", 1.0), ("power", 0.5), ("two_stage", 150.0)])
def test_the_standard_error_of_a_projection_is_its_scatter_in_simulation(name, shape):
    values = np.random.default_rng(3).normal(20, 0.1, (9, 20_000))
    paths, end = fit_paths(LAWS[name], HOURS, values, shape), np.full(20_000, 8000.0)
    error, _ = projection_noise(paths, end, np.zeros(20_000, dtype=int))
    assert 0.98 < error.min() / paths.at(end).std() < 1.06


@pytest.mark.parametrize(
    ("sigma", "noise"), [(0.5, 0.0), (0.5, 0.02), (1.0, 0.02), (0.5, 0.2), (1.0, 0.5), (0.5, 3.0)]
)
def test_the_bound_on_drift_holds_as_often_as_it_says(sigma, noise):
    """Of 11 lognormal drifts with errors of projection: 99 % of devices, at 90 % confidence."""
    random, truth = np.random.default_rng(4), np.exp(2.326348 * sigma)
    lots = random.lognormal(0, sigma, (2000, 11)) + random.normal(0, noise, (2000, 11))
    held = np.mean([DriftSpread.of(each, np.full(11, noise)).quantile(0.99, 0.9) >= truth for each in lots])
    assert held >= 0.87
    assert noise or held <= 0.92


def test_devices_selected_at_a_risk_fail_no_more_often():
    random, count = np.random.default_rng(5), 20_000
    rates, cells = random.lognormal(np.log(1e-3), 0.5, count), np.zeros(count, dtype=int)
    paths = fit_paths(LAWS["linear"], HOURS, 20 + rates * HOURS + random.normal(0, 0.1, (9, count)))
    limits = np.full(count, -np.inf), np.full(count, 30.0)
    risk = risks(paths, limits, np.full(count, 10_000.0), cells, 0.0)
    selected = risk <= 0.05
    assert 0.2 < selected.mean() < 0.5
    assert (rates[selected] > 1e-3).mean() <= 1.25 * risk[selected].mean()


def test_the_back_test_measures_a_change_of_pace_and_not_noise():
    random, cells = np.random.default_rng(6), np.zeros(3000, dtype=int)
    steady = 20 + 1e-3 * HOURS + random.normal(0, 0.01, (9, 3000))
    wandering = steady + np.maximum(HOURS - 500, 0) * random.normal(0, 2e-4, 3000)
    assert back_tested_error(fit_paths(LAWS["linear"], HOURS, steady), cells) < 0.02
    assert back_tested_error(fit_paths(LAWS["linear"], HOURS, wandering), cells) == pytest.approx(
        0.2, abs=0.02
    )
