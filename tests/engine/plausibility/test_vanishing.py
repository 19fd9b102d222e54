"""Devices that leave a test after drifting. Shares of the limit are worked by hand."""

import pytest


@pytest.mark.parametrize(
    ("others", "used", "is_cautioned"),
    [
        ([0.125] * 11, 0.25, True),
        ([0.125] * 11, 0.24, False),
        ([0.25] * 11, 0.38, True),
        ([0.25] * 11, 0.375, False),
        ([0.125] * 9 + [0.5, 0.75], 0.51, True),
        ([0.125] * 9 + [0.5, 0.75], 0.5, False),
    ],
)
def test_how_much_of_its_drift_a_vanished_device_must_have_used(cautions, others, used, is_cautioned):
    series = [[8, 8 + 4 * each, 11] for each in others] + [[8, 8 + 4 * used]]
    assert ("vanished_after_drift" in cautions(series)) == is_cautioned


def test_two_vanished_devices_are_spoken_of_in_the_plural(cautions):
    stayed = [[8, 8.1, 8.2]] * 3
    assert "why it left" in cautions([*stayed, [8, 10]])["vanished_after_drift"]
    assert "why they left" in cautions([*stayed, [8, 10], [8, 11]])["vanished_after_drift"]
