"""Rules at the very edge of where they apply, and what the findings then say. Worked by hand."""

from datetime import date

import pytest

import qualcheck

LIFE = "tests: {life: {measurements: life.csv}}"
DRIFT = "criteria: {c: {parameter: x, increase: 10 %}}"


@pytest.fixture
def check(judge):
    """`rows` are 'device,time,x', separated by spaces."""

    def run(rules, rows, columns="", evidence=LIFE, parameter="unit: mA", top=""):
        result = judge(
            f"parameters: {{x: {{{parameter}}}, y: {{unit: V}}}}\ntests: {{life: {{{rules}}}}}\n{top}",
            evidence,
            life_csv="\n".join([f"device,time (h),x (mA){columns}", *rows.split()]),
        )
        found = {key.rpartition(".")[2]: finding for key, finding in result["findings"].items()}
        return found | {"cautions": {each["code"]: each["message"] for each in result["cautions"]}}

    return run


@pytest.mark.parametrize(("reading", "verdict"), [("1.0000000000009", "pass"), ("1.0000000000011", "fail")])
def test_figures_are_equal_only_within_twelve_digits(check, reading, verdict):
    assert check("criteria: {c: {parameter: x, max: 1 mA}}", f"A,0,{reading}")["c"]["verdict"] == verdict


@pytest.mark.parametrize(
    ("hours", "verdict"), [(104.9, "pass"), (105.1, "inconclusive"), (94.9, "inconclusive")]
)
def test_a_stated_read_point_is_found_within_five_percent(check, hours, verdict):
    rules = "criteria: {c: {parameter: x, increase: 10 %, baseline: 100 h}}"
    assert check(rules, f"A,0,1 A,{hours},10 A,500,10")["c"]["verdict"] == verdict


def test_the_room_temperature_at_the_start_makes_no_cell(check):
    rows = "A,0,10,25 A,500,10,70 B,0,10,25 B,500,10,70 C,0,10,25 C,100,10,110 D,0,10,25 D,100,10,110"
    assert check(DRIFT, rows, ",temperature (°C)")["c"]["verdict"] == "pass"


@pytest.mark.parametrize(("reading", "verdict"), [("<0.1", "pass"), ("<0", "inconclusive")])
def test_only_a_detection_limit_above_zero_means_not_negative(check, reading, verdict):
    assert check("criteria: {c: {parameter: x, min: -1 mA}}", f"A,0,{reading}")["c"]["verdict"] == verdict


def test_drift_is_taken_between_readings_at_the_same_temperature(check):
    rows = "A,0,10,25 A,0,20,70 A,0,30,85 A,9,10,25 A,9,23,70 A,9,30,85"
    found = check(DRIFT, rows, ",measured_at (°C)")["c"]
    assert found["value"] == pytest.approx(15)
    assert "A rose by 15 % at 9 h, measured at 70 °C" in found["message"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,0,10 A,9,10", "The device meets this criterion. Nearest the limit: A did not move"),
        ("A,0,10 A,9,11", "Nearest the limit: A rose by 10 %"),
        ("A,0,10 A,9,9 B,0,10 B,9,8", "All 2 devices meet this criterion. Nearest the limit: A fell by 10 %"),
        ("A,0,10 A,9,12", "1 of 1 device failed (A). None may fail. Worst: A rose by 20 %"),
    ],
)
def test_a_criterion_says_what_it_found(check, rows, message):
    assert message in check(DRIFT, rows)["c"]["message"]


def test_a_drift_at_its_limit_is_given_as_that_limit(check):
    assert check(DRIFT, "A,0,23.3 A,9,25.63")["c"]["value"] == 10


def test_no_drift_from_zero_is_not_a_drift_at_the_limit(check):
    found = check(DRIFT, "A,0,0 A,9,0")["c"]
    assert (found["verdict"], found["value"]) == ("pass", 0)


def test_a_criterion_counts_the_failures_of_the_others(check):
    rules = "sample: {accept: 1}, criteria: {c: {parameter: x, max: 1 mA}, d: {parameter: y, max: 1 V}}"
    found = check(rules, "A,0,2,0 B,0,0,2", ",y (V)")
    assert "In all 2 failed in this test, and at most 1 may fail." in found["c"]["message"]


@pytest.mark.parametrize("statistic", ["range, max: 5 mA", "ratio, max: 2"])
@pytest.mark.parametrize(("rows", "verdict"), [("A,0,10", "inconclusive"), ("A,0,10 B,0,11", "pass")])
def test_one_device_shows_no_spread(check, statistic, rows, verdict):
    rules = f"criteria: {{c: {{parameter: x, per: lot, statistic: {statistic}}}}}"
    assert check(rules, rows)["c"]["verdict"] == verdict


def test_a_bound_leaves_only_its_own_group_without_a_mean(check):
    rules = "criteria: {c: {parameter: x, per: group, statistic: mean, max: 5 mA}}"
    found = check(rules, "A,0,1,G B,0,<20,G C,0,1,H D,0,2,H", ",group")["c"]
    assert (found["verdict"], found["unread_devices"]) == ("inconclusive", ["B"])


def test_a_bound_that_does_not_decide_is_unread_and_a_close_reading_undecided(check):
    found = check(
        "criteria: {c: {parameter: x, max: 5 mA}}",
        "A,0,<9 B,0,4.95",
        parameter="unit: mA, uncertainty: 0.1 mA",
        top="decision_rule: guard_band",
    )["c"]
    assert (found["unread_devices"], found["undecided_devices"]) == (["A"], ["B"])


@pytest.mark.parametrize(
    ("parameter", "is_cautioned"), [("unit: mA", True), ("unit: mA, uncertainty: 1 %", False)]
)
def test_a_guard_band_without_an_uncertainty_gets_a_caution(check, parameter, is_cautioned):
    found = check(DRIFT, "A,0,10 A,9,10", parameter=parameter, top="decision_rule: guard_band")
    assert ("no_uncertainty" in found["cautions"]) == is_cautioned


def test_readings_of_zero_are_not_negative(check):
    assert not check("criteria: {c: {parameter: x, max: 1 mA}}", "A,0,0 B,0,-1")["cautions"]


def test_the_caution_on_a_level_names_its_last_reading(check):
    rules = "criteria: {c: {parameter: x, increase: 10 %}, d: {parameter: y, max: 1 V}}"
    found = check(rules, "A,0,10,0 A,5,10,0 A,9,10,", ",y (V)")
    assert "y was last read at 5 h" in found["cautions"]["not_read_at_end"]


@pytest.mark.parametrize(
    ("sample", "requirement", "value", "limit", "request_"),
    [
        ("min: 3", "at least 3 devices; none may fail", 2, 3, "Life test: send results for 1 more device."),
        ("min: 2, accept: 1", "at least 2 devices; at most 1 may fail", 1, 1, ""),
        ("min: 1, accept: any", "at least 1 device; any may fail", 2, 1, ""),
        ("accept: any", "any may fail", 1, None, ""),
    ],
)
def test_the_sample_shows_the_figure_that_decides(check, sample, requirement, value, limit, request_):
    found = check(f"sample: {{{sample}}}, {DRIFT}", "A,0,10 A,9,10 B,0,10 B,9,12")["sample"]
    assert [found[key] for key in ("requirement", "value", "limit", "request")] == [
        requirement,
        value,
        limit,
        request_,
    ]


def test_failures_that_a_required_prediction_counts_need_no_sample_finding(judge):
    spec = """
        use: {life: 1 year}
        tests: {life: {}}
        predictions: {random: {model: constant_rate, tests: [life]}}
        requirements: {rate: {of: random, failure_rate: {max: 1e6 FIT}, confidence: 60 %}}
    """
    result = judge(spec, "tests: {life: {counts: [{devices: 10, duration: 1000 h, failures: 1}]}}")
    assert list(result["findings"]) == ["requirements.rate"]


@pytest.mark.parametrize(("required", "verdict"), [(1, "pass"), (2, "inconclusive")])
@pytest.mark.parametrize(("control", "is_cautioned"), [(8.25, False), (8.26, True)])
def test_controls_at_their_limits(check, required, verdict, control, is_cautioned):
    """A quarter of the allowed 1 mA is 0.25 mA."""
    found = check(
        f"controls: {{min: {required}}}, criteria: {{c: {{parameter: x, increase: 1 mA}}}}",
        f"A,0,8 A,9,8 K,0,8 K,9,{control}",
        evidence="tests: {life: {measurements: life.csv, controls: [K]}}",
    )
    assert found["controls"]["verdict"] == verdict
    assert bool(found["controls"]["request"]) == (verdict != "pass")
    assert ("control_drift" in found["cautions"]) == is_cautioned


@pytest.mark.parametrize(
    ("stated", "verdict", "message"),
    [
        (
            "counts: [{devices: 5, duration: 400 h, failures: 5}]",
            "inconclusive",
            "Every device had failed by",
        ),
        ("counts: [{devices: 5, duration: 400 h, failures: 4}]", "fail", "The data show 400 h"),
        (
            "counts: [{devices: 5, duration: 400 h, failures: 0},"
            " {devices: 5, duration: 600 h, failures: 0}]",
            "fail",
            "The shortest run of a device that did not fail is 400 h",
        ),
        (
            "conditions: {duration: 450 h}, counts: [{devices: 5, duration: 600 h, failures: 0}]",
            "fail",
            "The evidence declares 450 h",
        ),
    ],
)
def test_duration_names_its_source(judge, stated, verdict, message):
    spec = "tests: {life: {conditions: {duration: {min: 500 h}}, sample: {accept: any}}}"
    found = judge(spec, f"tests: {{life: {{{stated}}}}}")["findings"]["tests.life.conditions.duration"]
    assert found["verdict"] == verdict
    assert found["message"].startswith(message)


@pytest.mark.parametrize(
    ("dated", "verdict", "message"),
    [
        ("date: 2024-03-01", "pass", "On 2024-03-01"),
        ("date: 2024-03-02", "inconclusive", "The evidence is dated 2024-03-02, which is yet to come."),
    ],
)
def test_evidence_may_be_of_today_but_not_of_tomorrow(write_case, dated, verdict, message):
    cell = "counts: [{devices: 5, duration: 1 h, failures: 0}]"
    files = write_case(
        "evidence: {age: {max: 1 year}}\ntests: {first: {}, second: {}}",
        f"tests: {{first: {{date: 2024-03-01, {cell}}}, second: {{{dated}, {cell}}}}}",
    )
    found = qualcheck.check(*files, checked_on=date(2024, 3, 1)).findings["evidence.age"]
    assert found.verdict == verdict
    assert found.message.startswith(message)


@pytest.mark.parametrize(("limit", "verdict"), [("max: 0 V", "pass"), ("max: 1 V", "fail")])
def test_a_derating_limit_of_zero_keeps_the_sign_of_the_stress(judge, limit, verdict):
    found = judge(f"use: {{voltage: -5 V}}\nderating: {{voltage: {{{limit}}}}}")
    assert found["findings"]["derating.voltage"]["verdict"] == verdict


def test_screening_speaks_of_rejects_and_of_settling(judge):
    spec = """
        parameters: {x: {unit: mA}}
        screening:
          first: {criteria: {c: {parameter: x, increase: 10 %}}}
          second: {slower_than: {step: first, parameter: x, factor: 2}}
    """
    result = judge(
        spec,
        "screening: {first: {measurements: a.csv}, second: {measurements: b.csv}}",
        a_csv="device,time (h),x (mA)\nA,0,10\nA,9,10.5\nB,0,10\nB,9,12",
        b_csv="device,time (h),x (mA)\nA,0,10.5\nA,9,10.6",
    )["findings"]
    assert "Rejects are expected in this step." in result["screening.first.criteria.c"]["message"]
    assert (
        result["screening.second.slower_than"]["requirement"]
        == "at least 2 times slower than in First screening"
    )


@pytest.mark.parametrize(
    ("limit", "unit", "rows", "worst"),
    [
        ("change: 1 dB", "mW", "A,0,10 A,9,15.849 B,0,10 B,9,5.6234", 2.5),  # up 2 dB, down 2.5 dB
        ("change: 10 %", "dBm", "A,0,0 A,9,0.79181 B,0,0 B,9,-0.91515", 20),  # up 20 %, down 19 %
        ("increase: 0 %", "mW", "A,0,1 A,9,1.1 B,0,100 B,9,101", 10),
    ],
)
def test_the_worst_drift_is_the_largest_in_the_unit_of_its_limit(judge, limit, unit, rows, worst):
    result = judge(
        f"parameters: {{x: {{unit: {unit}}}}}\n"
        f"tests: {{life: {{criteria: {{c: {{parameter: x, {limit}}}}}}}}}",
        LIFE,
        life_csv="\n".join([f"device,time (h),x ({unit})", *rows.split()]),
    )
    assert result["findings"]["tests.life.criteria.c"]["value"] == pytest.approx(worst, rel=1e-4)


@pytest.mark.parametrize(("statistic", "limit"), [("range", 0.02), ("standard_deviation", 0.01)])
@pytest.mark.parametrize(("key", "verdict"), [("min", "pass"), ("max", "pass"), ("below", "fail")])
def test_a_small_spread_of_large_readings_is_exact(check, statistic, limit, key, verdict):
    rules = f"criteria: {{c: {{parameter: x, statistic: {statistic}, {key}: {limit} mA}}}}"
    assert check(rules, "A,0,1550.12 B,0,1550.13 C,0,1550.14")["c"]["verdict"] == verdict


@pytest.mark.parametrize("limit", ["above: 0.5 mA", "below: 2 mA"])
def test_a_reading_inside_a_strict_limit_passes(check, limit):
    assert check(f"criteria: {{c: {{parameter: x, {limit}}}}}", "A,0,1")["c"]["verdict"] == "pass"


@pytest.mark.parametrize(("other", "verdict"), [(88, "inconclusive"), (88.5, "pass")])
def test_ovens_up_to_three_kelvin_apart_are_one_cell(check, other, verdict):
    """In one cell, the device that stops early has vanished."""
    rows = f"A,0,10,85 A,500,10,85 B,0,10,{other} B,100,10,{other}"
    assert check(DRIFT, rows, ",temperature (°C)")["c"]["verdict"] == verdict


@pytest.mark.parametrize("least", [1, 2])
def test_a_sample_of_one_is_not_spelt_out(check, least):
    found = check(f"sample: {{min: {least}}}, {DRIFT}", "A,0,10 A,9,10 B,0,10 B,9,10")["sample"]
    assert ("must be at least" in found["message"]) == (least == 2)


@pytest.fixture
def two_steps(judge):
    """Each table is a measurements' rows of 'device,time,x,lot', or else a number of devices counted."""

    def run(first, second, stage="screening", rules=DRIFT):
        tables = {"first": first, "second": second}
        stated = ", ".join(
            f"{name}: {{counts: [{{devices: {rows}, duration: 9 h, failures: 0}}]}}"
            if isinstance(rows, int)
            else f"{name}: {{measurements: {name}.csv}}"
            for name, rows in tables.items()
        )
        files = {
            f"{name}_csv": "\n".join(["device,time (h),x (mA),lot", *str(rows).split()])
            for name, rows in tables.items()
        }
        spec = f"parameters: {{x: {{unit: mA}}}}\n{stage}: {{first: {{}}, second: {{{rules}}}}}"
        found = judge(spec, f"{stage}: {{{stated}}}", **files)["findings"]
        return {key.rpartition(".")[2]: finding for key, finding in found.items() if ".second." in key}

    return run


@pytest.mark.parametrize(("stage", "unread"), [("screening", ["B"]), ("tests", [])])
def test_only_screening_misses_a_device_of_the_step_before(two_steps, stage, unread):
    found = two_steps("A,0,10,X B,0,10,X", "A,0,10,X A,9,10,X", stage)
    assert found["c"].get("unread_devices", []) == unread
    assert "sample" not in found
    assert ("B" in found["c"]["request"]) == bool(unread)


def test_only_devices_that_no_criterion_can_name_are_asked_for_by_the_sample(two_steps):
    rules = f"sample: {{min: 2}}, {DRIFT}"
    assert "every device that entered" in two_steps(2, "A,0,10,X A,9,10,X", rules=rules)["sample"]["request"]
    assert two_steps(2, "A,0,10,X A,9,10,X B,0,10,X", rules=rules)["sample"]["request"] == ""


def test_a_device_missing_from_a_step_leaves_its_lot_without_a_mean(two_steps):
    rules = "criteria: {c: {parameter: x, per: lot, statistic: mean, max: 5 mA}}"
    assert two_steps("A,0,10,X B,0,1,X", "A,0,6,X", rules=rules)["c"]["verdict"] == "inconclusive"


@pytest.mark.parametrize(("hours", "verdict"), [(950, "pass"), (949, "inconclusive")])
def test_the_last_reading_may_come_five_percent_before_the_declared_end(check, hours, verdict):
    evidence = "tests: {life: {conditions: {duration: 1000 h}, measurements: life.csv}}"
    assert check(DRIFT, f"A,0,10 A,{hours},10", evidence=evidence)["c"]["verdict"] == verdict


@pytest.mark.parametrize("rule", ["", "decision_rule: guard_band"])
def test_only_a_guard_band_is_missed_on_a_spread(check, rule):
    rules = "criteria: {c: {parameter: x, per: lot, statistic: range, max: 5 mA}}"
    found = check(rules, "A,0,1 B,0,2", parameter="unit: mA, uncertainty: 1 %", top=rule)
    assert ("no_uncertainty" in found["cautions"]) == bool(rule)


def test_a_device_missing_from_a_step_leaves_the_lots_their_own_ends(two_steps):
    ends = {"A": "500,10,X", "B": "500,10,X", "C": "100,10,Y", "D": "100,10,Y"}
    second = " ".join(f"{name},0,10,{end[-1]} {name},{end}" for name, end in ends.items())
    assert two_steps(" ".join(f"{name},0,10,X" for name in "ABCDE"), second)["c"]["unread_devices"] == ["E"]
