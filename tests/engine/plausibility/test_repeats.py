"""Copied and stuck readings, by the rules in docs/claims.md. Chances are worked by hand."""

import numpy as np
import pytest


def fine(devices, points):
    return np.random.default_rng(0).normal(10, 0.3, (devices, points)).round(6).tolist()


@pytest.mark.parametrize("points", [4, 5])
def test_a_copy_takes_four_changes(cautions, points):
    series = fine(3, points)
    assert ("identical_series" in cautions([*series, series[0]])) == (points == 5)


def test_the_changes_of_several_parameters_add_up(cautions):
    series = [[",".join(map(str, each[:4])), ",".join(map(str, each[4:]))] for each in fine(3, 8)]
    assert "identical_series" in cautions([*series, series[0]], columns="x (mA),y (mA),z (mA),w (mA)")


@pytest.mark.parametrize("distinct", [4, 5])
def test_five_devices_can_show_that_the_instrument_is_coarse(cautions, distinct):
    """All agree in their start, their drift and their first bend."""
    series = [[10, 10.25 + i / 4, 10.5 + i / 2, 13.9, 14] for i in range(distinct)]
    assert ("identical_series" in cautions([*series, series[0]])) == (distinct == 4)


@pytest.mark.parametrize("copies", [1, 2])
def test_twins_must_be_less_likely_than_one_in_a_hundred(cautions, copies):
    """Nine series differ in drift and bend, so n² / 2 pairs give 0.96 % for 10 devices and 1.17 % for 11."""
    series = [[10, *each] for each in fine(9, 4)]
    assert ("identical_series" in cautions(series + series[:copies])) == (copies == 1)


@pytest.mark.parametrize("copies", [4, 5])
def test_five_copies_outweigh_one_series_that_half_agrees(cautions, copies):
    series = fine(20, 8)
    series[-1][::2] = series[-2][::2]
    assert ("identical_series" in cautions(series + series[:copies])) == (copies == 5)


def test_three_sets_of_copies_are_named(cautions):
    assert "D2 and D6; 1 further set." in cautions(fine(4, 8) * 2)["identical_series"]


@pytest.mark.parametrize(("others", "points", "is_cautioned"), [(6, 4, True), (5, 4, False), (60, 3, False)])
def test_a_stuck_device_takes_four_readings_and_odds_of_a_thousand(cautions, others, points, is_cautioned):
    """Three repeats by chance: 7 / 20³ = 0.09 % among 7 devices, and 6 / 17³ = 0.12 % among 6."""
    assert ("constant_readings" in cautions([*fine(others, points), [10] * points])) == is_cautioned


@pytest.mark.parametrize(("others", "repeats", "is_cautioned"), [(4, 2, True), (8, 5, False)])
def test_the_others_may_repeat_one_reading_in_ten(cautions, others, repeats, is_cautioned):
    """By the rule of succession they repeat 3 in 30, and 6 in 58."""
    series = fine(others, 8)
    for each in series[:repeats]:
        each[1] = each[0]
    assert ("constant_readings" in cautions([*series, [10] * 8])) == is_cautioned


def test_a_reading_of_zero_or_a_bound_is_not_stuck(cautions):
    found = cautions([*fine(9, 6), [0] * 6, ["<1"] * 6, [10] * 6])
    assert "of D11 is the same" in found["constant_readings"]


@pytest.mark.parametrize(
    ("levels", "is_cautioned"),
    [
        ([1, 2, 10, 20, 31], True),
        ([1, 2, 10, 20, 30], False),
        ([1, 2, 10, 31], False),
        ([1, 2, 10, 31, 31], True),
        ([1, 2, 5, 10, 20, 25, 31, 31, 31], False),
    ],
)
def test_a_lot_that_never_moves_must_be_told_finely_apart(cautions, levels, is_cautioned):
    """That takes five devices, four in five of them distinct, over a range of thirty steps."""
    assert ("constant_readings" in cautions([[level] * 4 for level in levels])) == is_cautioned
