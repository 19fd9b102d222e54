"""Evidence that looks wrong gets a caution, and clean evidence gets none."""

from pathlib import Path

import numpy as np
import pytest

import qualcheck
from qualcheck.engine.plausibility.cautions import CHECKS

CODES = {*CHECKS, "identical_series"}
SPEC = """
parameters: {threshold: {unit: mA}}
tests: {life: {sample: {accept: any}, criteria: {drift: {parameter: threshold, increase: 20 %}}}}
"""
EVIDENCE = "tests: {life: {measurements: life.csv}}"
EXAMPLES = sorted((Path(__file__).parents[3] / "examples").glob("*/evidence.yaml"))


def lot(devices=12, points=6, decimals=3, noise=0.02, drift=0.5, seed=0):
    random = np.random.default_rng(seed)
    slopes = drift * random.lognormal(0, 0.3, (devices, 1))
    paths = random.normal(10, 0.3, (devices, 1)) + slopes * np.linspace(0, 1, points)
    return np.round(paths + random.normal(0, noise, paths.shape), decimals)


def as_table(readings):
    rows = [f"D{d},{200 * p},{value}\n" for (d, p), value in np.ndenumerate(readings) if not np.isnan(value)]
    return "device,time (h),threshold (mA)\n" + "".join(rows)


@pytest.fixture
def doubts(judge):
    def found(readings, evidence=EVIDENCE, spec=SPEC, **files):
        result = judge(spec, evidence, life_csv=as_table(readings), **files)
        return {each["code"]: each["message"] for each in result["cautions"] if each["code"] in CODES}

    return found


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "kind",
    [
        {},
        {"decimals": 1},
        {"decimals": 0},
        {"decimals": 1, "drift": 0, "noise": 0.01},
        {"decimals": 1, "devices": 3000},
        {"decimals": 2, "devices": 3000, "noise": 0},
        {"decimals": 2, "devices": 3000, "points": 2},
        {"decimals": 2, "devices": 500, "drift": 0, "points": 4},
    ],
)
def test_clean_lots_raise_nothing_however_coarse_the_instrument(doubts, kind, seed):
    assert doubts(lot(seed=seed, **kind)) == {}


@pytest.mark.parametrize("evidence", EXAMPLES, ids=lambda path: path.parent.name)
def test_the_examples_raise_nothing(evidence):
    own = evidence.with_name("spec.yaml")
    cautions = qualcheck.check(own if own.exists() else evidence.parent.name, evidence).cautions
    assert [each for each in cautions if each.code in CODES] == []


@pytest.mark.parametrize("limit", ["increase: 20 %", "max: 12.5 mA"])
def test_a_device_that_vanishes_after_drifting_badly(doubts, limit):
    readings = lot()
    readings[3] = [10, 10.4, 10.9, 11.5, np.nan, np.nan]
    readings[5, 4:] = np.nan
    found = doubts(readings, spec=SPEC.replace("increase: 20 %", limit))
    assert list(found) == ["vanished_after_drift"]
    assert "readings of D3 stop early" in found["vanished_after_drift"]


@pytest.mark.parametrize("last", [10.3, 8.5, 12.5], ids=["like the others", "improving", "already failed"])
def test_other_devices_may_leave(doubts, last):
    readings = lot()
    readings[3] = [10, 10.1, 10.2, last, np.nan, np.nan]
    assert doubts(readings) == {}


@pytest.mark.parametrize("devices", [12, 3000])
def test_a_series_under_two_serial_numbers(doubts, devices):
    readings = lot(devices, points=8)
    readings[2, 3] = np.nan
    readings[7] = readings[2]
    assert "throughout: D2 and D7." in doubts(readings)["identical_series"]
    readings[7, -1] += 0.001
    assert doubts(readings) == {}


def test_a_device_whose_reading_never_changes(doubts):
    readings = lot()
    readings[4] = readings[4, 0]
    assert "of D4 is the same" in doubts(readings)["constant_readings"]
    readings[4, -1] += 0.001
    assert doubts(readings) == {}


def test_a_first_reading_copied_to_every_read_point(doubts):
    assert "of every device" in doubts(lot(drift=0, noise=0))["constant_readings"]


def test_a_detection_limit_may_repeat(judge):
    readings = lot()
    readings[4] = 0.125
    result = judge(SPEC, EVIDENCE, life_csv=as_table(readings).replace(",0.125", ",<0.125"))
    assert "constant_readings" not in [each["code"] for each in result["cautions"]]


@pytest.mark.parametrize(
    ("devices", "controls", "differs"), [(12, "", False), (15, "", True), (11, "D0", False)]
)
def test_devices_counted_against_devices_measured(doubts, devices, controls, differs):
    counts = f"controls: [{controls}], counts: [{{devices: {devices}, duration: 1000 h, failures: 0}}]"
    found = doubts(lot(), f"tests: {{life: {{measurements: life.csv, {counts}}}}}")
    assert list(found) == ["counts_disagree"] * differs


@pytest.mark.parametrize(("declared", "verdict"), [(999, "inconclusive"), (1000, "pass")])
def test_counts_that_outlast_the_declared_duration(judge, declared, verdict):
    counts = "counts: [{devices: 12, duration: 1000 h, failures: 0}]"
    evidence = f"tests: {{life: {{conditions: {{duration: {declared} h}}, {counts}}}}}"
    assert judge("tests: {life: {sample: {min: 12}}}", evidence)["verdict"] == verdict


def test_failures_counted_against_failures_listed(doubts):
    text = "tests: {life: {lifetimes: lives.csv, counts: [{devices: 12, duration: 1000 h, failures: 1}]}}"
    found = doubts(lot(), text, lives_csv="time (h),status,count\n500,failed,2\n1000,survived,10\n")
    assert "1 failure in its counts and 2 failures in its lifetimes" in found["counts_disagree"]


@pytest.mark.parametrize(("cause", "codes"), [("", ["excluded_without_cause"]), (", cause: ESD at test", [])])
def test_failures_left_out_need_a_cause(doubts, cause, codes):
    cell = f"devices: 12, duration: 1000 h, failures: 0, excluded_failures: 2{cause}"
    assert list(doubts(lot(), f"tests: {{life: {{counts: [{{{cell}}}]}}}}")) == codes


@pytest.mark.parametrize(("devices", "points"), [(11, 4), (38, 2), (1500, 4)])
def test_a_lot_of_short_series_listed_twice(doubts, devices, points):
    readings = lot(devices, points)
    assert f"D0 and D{devices}" in doubts(np.vstack([readings, readings]))["identical_series"]


@pytest.fixture
def in_two_tests(judge):
    """The cautions on copies, for a second test whose devices are named with `prefix`."""

    def found(first, second=None, prefix="E"):
        rules = "{sample: {accept: any}, criteria: {c: {parameter: threshold, max: 1 A}}}"
        files = {} if second is None else {"b_csv": as_table(second).replace("D", prefix)}
        result = judge(
            f"parameters: {{threshold: {{unit: mA}}}}\ntests: {{a: {rules}, b: {rules}}}",
            f"tests: {{a: {{measurements: a.csv}}, b: {{measurements: {'b' if files else 'a'}.csv}}}}",
            a_csv=as_table(first),
            **files,
        )
        return [each["message"] for each in result["cautions"] if each["code"] == "identical_series"]

    return found


@pytest.mark.parametrize(("prefix", "serials"), [("E", "other"), ("D", "the same")])
@pytest.mark.parametrize("points", [2, 4, 8])
def test_a_table_copied_to_another_test(in_two_tests, prefix, serials, points):
    (message,) = in_two_tests(lot(points=points), lot(points=points), prefix)
    assert message.startswith("B test:")
    assert f"'A test', under {serials} serial numbers" in message


def test_one_long_series_copied_to_another_test(in_two_tests):
    second = lot(seed=1)
    second[3] = lot()[5]
    assert "those of E3 stand in" in in_two_tests(lot(), second)[0]


def test_one_file_given_for_two_tests_however_coarse(in_two_tests):
    assert len(in_two_tests(lot(3, 2, decimals=0, drift=0))) == 1


@pytest.mark.parametrize("decimals", [0, 1, 2, 3])
@pytest.mark.parametrize(("devices", "points"), [(12, 2), (500, 2), (77, 5)])
def test_honest_tests_are_no_copies_of_each_other(in_two_tests, decimals, devices, points):
    """Other devices; the same ones from the burn-in's last reading on; the same ones from the same start."""
    first, second = (lot(devices, points, decimals, seed=seed) for seed in (0, 1))
    assert in_two_tests(first, second) == []
    for start in (first[:, -1:], first[:, :1]):
        assert in_two_tests(first, np.round(second - second[:, :1] + start, decimals), "D") == []
