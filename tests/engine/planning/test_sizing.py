"""How many devices a plan asks for. Expected sizes and chances are closed forms."""

import pytest

from qualcheck.core.units import parse_quantity

LONG = "conditions: {duration: {min: 1000 h}}"
SHAPE_1 = "lifetimes, distribution: weibull, shape: 1"
UNACCELERATED = {"life": "1000 h", "use": "", "laws": "", "test": LONG}


def test_the_size_for_a_good_lot_is_binomial(specifying, plan):
    """By scipy.stats: 3 failures pass from χ²(0.9; 8) / (2 × 500 FIT × 77.65 × 1000 h) = 172.1 devices."""
    [option] = plan(specifying()).options
    assert (option.likely.devices, option.likely.failures) == (173, 3)
    assert option.likely.chance == pytest.approx(0.816, abs=0.002)


def test_a_failure_free_test_that_is_likely_enough_is_the_plan(specifying, plan):
    """Seven survivors show 30 %, and each device of a good lot survives nine times in ten."""
    text = specifying(model=SHAPE_1, rule="fraction_failed: {max: 30 %}", **UNACCELERATED)
    [option] = plan(text, chance=0.47, lots=2).options
    assert (option.likely.devices, option.likely.chance) == (7, pytest.approx(0.9**7))


@pytest.mark.parametrize(("confidence", "is_offered"), [(99.89, True), (99.91, False)])
def test_a_failure_free_test_needs_one_chance_in_a_thousand(specifying, plan, confidence, is_offered):
    """A lot at the limit passes the failure-free test as often as the confidence leaves room for."""
    [option] = plan(specifying(confidence=confidence), margin=1, devices=1).options
    assert (option.smallest is not None) == is_offered


def test_a_size_that_cannot_pass_is_no_plan(command):
    assert command("--devices 100", rule="failure_rate: {max: 1 FIT}")[0] == 3


def test_one_device_must_survive(specifying, plan):
    [option] = plan(specifying(rule="failure_rate: {max: 1e9 FIT}"), devices=5).options
    assert option.likely.failures == 4


@pytest.mark.parametrize(("rows", "simulated"), [(6, 6), (7, 1)])
def test_up_to_six_chosen_rows_are_simulated(specifying, plan, rows, simulated):
    text = specifying(model=SHAPE_1, rule="fraction_failed: {max: 30 %}", **UNACCELERATED)
    durations = [parse_quantity(f"{1000 + row} h") for row in range(rows)]
    options = plan(text, durations=durations, devices=20, lots=1).options
    assert sum(option.likely is not None for option in options) == simulated


def test_a_simulated_test_has_three_devices_or_more(specifying, plan):
    text = specifying(model="lifetimes, sigma: 0.1", rule="life: {min: 1 h}", **UNACCELERATED)
    [option] = plan(text, margin=100, lots=4).options
    assert (option.smallest, option.likely.devices, option.likely.chance) == (None, 3, 1)


def test_a_lot_that_cannot_pass_gets_no_size(specifying, plan):
    text = specifying(model=SHAPE_1, rule="fraction_failed: {max: 0.001 %}", **UNACCELERATED)
    assert [option.likely for option in plan(text, lots=4).options] == [None]


def test_the_largest_test_is_not_tried_again_until_it_is_lucky(specifying, plan):
    """A lot at the limit passes at 50 % confidence half the time, however many devices there are."""
    settings = UNACCELERATED | {"test": f"{LONG}, sample: {{min: 10000}}", "confidence": 50}
    text = specifying(model=SHAPE_1, rule="fraction_failed: {max: 1 %}", **settings)
    assert [option.likely for option in plan(text, margin=1, chance=0.99, lots=4).options] == [None]


def test_a_simulated_size_is_near_the_binomial_one(specifying, plan):
    """As for a constant rate, a good lot needs 3 failures allowed: χ²(0.9; 8) / 2 / 1 % = 668 devices."""
    text = specifying(model=SHAPE_1, rule="fraction_failed: {max: 1 %}", **UNACCELERATED)
    [option] = plan(text, lots=40).options
    assert 668 / 2 < option.likely.devices < 668 * 2
