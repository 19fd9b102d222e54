"""Counts against the readings and lives of the same test."""

import pytest


@pytest.mark.parametrize(("failures", "is_cautioned"), [(1, True), (2, False), (3, False)])
def test_counts_must_hold_at_least_the_dead_of_the_readings(cautions, failures, is_cautioned):
    counts = f"counts: [{{devices: 3, duration: 100 h, failures: {failures}}}]"
    assert ("counts_disagree" in cautions([[8, 8], [8, "OPEN"], [8, "OPEN"]], counts)) == is_cautioned


def test_readings_that_agree_with_the_counts_are_not_named(cautions):
    stated = "counts: [{devices: 2, duration: 100 h, failures: 1}], lifetimes: a.csv"
    found = cautions([[8, 8], [8, "OPEN"]], stated, a_csv="time (h),status,count\n100,failed,2")
    assert "measurements" not in found["counts_disagree"]
