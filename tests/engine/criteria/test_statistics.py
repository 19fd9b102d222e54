"""Criteria on a statistic of a group or lot. Expected values are worked by hand."""

import pytest


@pytest.mark.parametrize("statistic", ["range, max: 5 mA", "ratio, max: 2"])
@pytest.mark.parametrize(("rows", "verdict"), [("A,0,10", "inconclusive"), ("A,0,10 B,0,11", "pass")])
def test_one_device_shows_no_spread(judge_rows, statistic, rows, verdict):
    rules = f"criteria: {{c: {{parameter: x, per: lot, statistic: {statistic}}}}}"
    assert judge_rows(rules, rows)["c"]["verdict"] == verdict


def test_a_bound_leaves_only_its_own_group_without_a_mean(judge_rows):
    rules = "criteria: {c: {parameter: x, per: group, statistic: mean, max: 5 mA}}"
    found = judge_rows(rules, "A,0,1,G B,0,<20,G C,0,1,H D,0,2,H", ",group")["c"]
    assert (found["verdict"], found["unread_devices"]) == ("inconclusive", ["B"])


@pytest.mark.parametrize(("statistic", "limit"), [("range", 0.02), ("standard_deviation", 0.01)])
@pytest.mark.parametrize(("key", "verdict"), [("min", "pass"), ("max", "pass"), ("below", "fail")])
def test_a_small_spread_of_large_readings_is_exact(judge_rows, statistic, limit, key, verdict):
    rules = f"criteria: {{c: {{parameter: x, statistic: {statistic}, {key}: {limit} mA}}}}"
    assert judge_rows(rules, "A,0,1550.12 B,0,1550.13 C,0,1550.14")["c"]["verdict"] == verdict
