"""The uncertainty of a reading beside its limit. Expected values are worked by hand."""

import pytest

DRIFT = "criteria: {c: {parameter: x, increase: 10 %}}"


def test_a_bound_that_does_not_decide_is_unread_and_a_close_reading_undecided(judge_rows):
    found = judge_rows(
        "criteria: {c: {parameter: x, max: 5 mA}}",
        "A,0,<9 B,0,4.95",
        parameter="unit: mA, uncertainty: 0.1 mA",
        top="decision_rule: guard_band",
    )["c"]
    assert (found["unread_devices"], found["undecided_devices"]) == (["A"], ["B"])


@pytest.mark.parametrize(
    ("parameter", "is_cautioned"), [("unit: mA", True), ("unit: mA, uncertainty: 1 %", False)]
)
def test_a_guard_band_without_an_uncertainty_gets_a_caution(judge_rows, parameter, is_cautioned):
    found = judge_rows(DRIFT, "A,0,10 A,9,10", parameter=parameter, top="decision_rule: guard_band")
    assert ("no_uncertainty" in found["cautions"]) == is_cautioned


@pytest.mark.parametrize("rule", ["", "decision_rule: guard_band"])
def test_only_a_guard_band_is_missed_on_a_spread(judge_rows, rule):
    rules = "criteria: {c: {parameter: x, per: lot, statistic: range, max: 5 mA}}"
    found = judge_rows(rules, "A,0,1 B,0,2", parameter="unit: mA, uncertainty: 1 %", top=rule)
    assert ("no_uncertainty" in found["cautions"]) == bool(rule)
