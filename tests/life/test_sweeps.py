"""The curves are built from a known threshold and slope, which are the expected values."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qualcheck.life.light_current_curves import Doubt, characterise
from qualcheck.life.slopes import noise_of

CURRENT = np.arange(0, 120.25, 0.5)


def ramp(current, start):
    return np.maximum(current - start, 0)


def laser(current=CURRENT, threshold=20.0, dip=0.0, between=(60, 70)):
    return 0.25 * (ramp(current, threshold) - dip * (ramp(current, between[0]) - ramp(current, between[1])))


def readings(found):
    return found.threshold_current, found.slope_efficiency, found.kink, found.snap_on


def noisy(power, deviation, seed=1):
    return power + np.random.default_rng(seed).normal(0, deviation, len(power))


def test_a_straight_line_gives_its_own_figures():
    found = characterise(CURRENT, laser())
    assert found.threshold_current.value == pytest.approx(20)
    assert found.slope_efficiency.value == pytest.approx(0.25)
    assert found.kink.value == pytest.approx(0, abs=1e-6)
    assert found.snap_on.value == pytest.approx(0, abs=1e-6)
    assert all(reading.doubt is None for reading in readings(found))


@pytest.mark.parametrize("between", [(60, 70), (30, 34), (45, 100), (70, 999), (110, 999)])
@pytest.mark.parametrize("dip", [0.09, 0.11, 0.5, -0.11])
def test_a_kink_reads_as_its_change_of_slope(dip, between):
    kink = characterise(CURRENT, laser(dip=dip, between=between)).kink
    assert kink.value == pytest.approx(abs(dip), rel=0.06)


def test_two_kinks_do_not_hide_each_other():
    power = laser(dip=0.12, between=(45, 55)) - 0.25 * 0.12 * (ramp(CURRENT, 85) - ramp(CURRENT, 95))
    assert characterise(CURRENT, power).kink.value > 0.11


def test_a_kink_above_the_knee_leaves_the_threshold_alone():
    assert characterise(CURRENT, laser(dip=0.3)).threshold_current.value == pytest.approx(20)


@pytest.mark.parametrize("heating", [1e-5, 4e-5, 1e-4])
def test_roll_over_is_no_kink_even_past_the_peak(heating):
    found = characterise(CURRENT, noisy(laser() * np.exp(-heating * CURRENT**2), 0.001))
    assert found.kink.doubt is None
    assert found.kink.value < 0.06
    assert found.snap_on.value < 0.1
    assert found.threshold_current.value == pytest.approx(20, rel=0.03)


def test_a_collapse_is_a_kink():
    assert characterise(CURRENT, np.where(CURRENT < 100, laser(), 0.3)).kink.value > 1


@pytest.mark.parametrize(("up_to", "expected"), [(9.9, 0), (11, 0.3)])
def test_only_kinks_under_the_stated_power_count(up_to, expected):
    kink = characterise(CURRENT, laser(dip=0.3), up_to).kink
    assert (kink.value, kink.doubt) == (pytest.approx(expected, abs=0.01), None)


@pytest.mark.parametrize(("up_to", "doubt"), [(25, None), (25.01, Doubt.SHORT)])
def test_a_sweep_must_reach_the_stated_power(up_to, doubt):
    assert characterise(CURRENT, laser(), up_to).kink.doubt == doubt


def test_snap_on_is_the_overshoot_of_the_slope():
    power = laser() + 0.25 * 0.4 * (ramp(CURRENT, 20) - ramp(CURRENT, 22))
    found = characterise(CURRENT, power)
    assert found.snap_on.value == pytest.approx(0.4)
    assert found.kink.value < 0.01


def test_a_laser_that_snaps_on_has_its_threshold_where_it_does():
    found = characterise(CURRENT, np.where(CURRENT <= 26, 0, laser()))
    assert found.threshold_current.value == 26
    assert found.snap_on.value > 1


def test_noise_gives_no_reading_but_does_not_hide_a_gross_kink():
    sound, kinked = (characterise(CURRENT, noisy(laser(dip=dip, between=(60, 80)), 0.12)) for dip in (0, 0.7))
    assert sound.kink.doubt == kinked.kink.doubt == Doubt.NOISY
    assert not sound.kink.value > 0.1
    assert 0.1 < kinked.kink.value < 0.7


def test_noise_in_proportion_to_the_power_is_no_kink():
    for seed in range(40):
        assert characterise(CURRENT, laser() * noisy(np.ones(len(CURRENT)), 0.001, seed)).kink.value < 0.08


def test_coarse_steps_give_a_threshold_but_no_kink():
    current = np.arange(0, 121, 15.0)
    found = characterise(current, laser(current))
    assert found.threshold_current.value == pytest.approx(20)
    assert found.kink.doubt == found.snap_on.doubt == Doubt.COARSE


def test_a_gap_in_the_sweep_could_hide_a_kink():
    current = CURRENT[(CURRENT < 55) | (CURRENT > 75)]
    assert characterise(current, laser(current)).kink.doubt == Doubt.COARSE


def test_a_sweep_that_starts_above_threshold_cannot_show_the_knee():
    current = CURRENT[CURRENT >= 30]
    found = characterise(current, laser(current))
    assert found.threshold_current.value == pytest.approx(20)
    assert found.kink.doubt == found.snap_on.doubt == Doubt.LATE


@pytest.mark.parametrize("offset", [-1.0, 4.0])
def test_the_detectors_offset_is_taken_off(offset):
    assert characterise(CURRENT, laser() + offset).threshold_current.value == pytest.approx(20)


@pytest.mark.parametrize(
    "power",
    [0 * CURRENT, noisy(0 * CURRENT, 0.01), 0.002 * CURRENT, CURRENT**1.3, CURRENT**2, -laser()],
    ids=["dark", "noise", "glow", "superlinear", "square", "falling"],
)
def test_what_does_not_lase_gives_no_figure(power):
    assert all(np.isnan(reading.value) for reading in readings(characterise(CURRENT, power)))


def test_the_noise_estimate_ignores_the_corners_of_the_curve():
    current = np.linspace(0, 120, 4000)
    assert noise_of(current, noisy(laser(current, dip=0.3), 0.01)) == pytest.approx(0.01, rel=0.08)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.floats(1e-4, 1e3), st.floats(1e-4, 1e3), st.integers(0, 99))
def test_units_and_the_order_of_points_do_not_matter(ampere, watt, seed):
    current = np.random.default_rng(seed).uniform(0, 120, 300)
    power = noisy(laser(current, dip=0.2), 0.002, seed)
    plain, scaled = characterise(current, power), characterise(current[::-1] * ampere, power[::-1] * watt)
    assert scaled.threshold_current.value == pytest.approx(plain.threshold_current.value * ampere)
    assert scaled.kink.value == pytest.approx(plain.kink.value, rel=1e-4)
    assert plain.kink.value == pytest.approx(0.2, abs=0.03)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.lists(st.sampled_from([-5, 0, 0, 0.01, 1, 1, 1, 2, 9]), max_size=40), st.sampled_from([None, 0.5, 8])
)
def test_any_points_give_a_figure_or_a_doubt(rises, up_to):
    found = characterise(np.arange(len(rises), dtype=float), np.cumsum(rises, dtype=float), up_to)
    assert all(reading.doubt or np.isfinite(reading.value) for reading in readings(found))
