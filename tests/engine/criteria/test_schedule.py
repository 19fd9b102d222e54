"""Which read points a criterion expects of each device. Expected values are worked by hand."""

import pytest

DRIFT = "criteria: {c: {parameter: x, increase: 10 %}}"


@pytest.mark.parametrize(
    ("hours", "verdict"), [(104.9, "pass"), (105.1, "inconclusive"), (94.9, "inconclusive")]
)
def test_a_stated_read_point_is_found_within_five_percent(judge_rows, hours, verdict):
    rules = "criteria: {c: {parameter: x, increase: 10 %, baseline: 100 h}}"
    assert judge_rows(rules, f"A,0,1 A,{hours},10 A,500,10")["c"]["verdict"] == verdict


def test_the_room_temperature_at_the_start_makes_no_cell(judge_rows):
    rows = "A,0,10,25 A,500,10,70 B,0,10,25 B,500,10,70 C,0,10,25 C,100,10,110 D,0,10,25 D,100,10,110"
    assert judge_rows(DRIFT, rows, ",temperature (°C)")["c"]["verdict"] == "pass"


def test_the_caution_on_a_level_names_its_last_reading(judge_rows):
    rules = "criteria: {c: {parameter: x, increase: 10 %}, d: {parameter: y, max: 1 V}}"
    found = judge_rows(rules, "A,0,10,0 A,5,10,0 A,9,10,", ",y (V)")
    assert "y was last read at 5 h" in found["cautions"]["not_read_at_end"]


@pytest.mark.parametrize(("other", "verdict"), [(88, "inconclusive"), (88.5, "pass")])
def test_ovens_up_to_three_kelvin_apart_are_one_cell(judge_rows, other, verdict):
    """In one cell, the device that stops early has vanished."""
    rows = f"A,0,10,85 A,500,10,85 B,0,10,{other} B,100,10,{other}"
    assert judge_rows(DRIFT, rows, ",temperature (°C)")["c"]["verdict"] == verdict


@pytest.mark.parametrize(("hours", "verdict"), [(950, "pass"), (949, "inconclusive")])
def test_the_last_reading_may_come_five_percent_before_the_declared_end(judge_rows, hours, verdict):
    evidence = "tests: {life: {conditions: {duration: 1000 h}, measurements: life.csv}}"
    assert judge_rows(DRIFT, f"A,0,10 A,{hours},10", evidence=evidence)["c"]["verdict"] == verdict
