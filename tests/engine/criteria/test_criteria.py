"""Failure criteria at and beside their limits. Expected values are worked by hand from the readings."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qualcheck import InputError

EVIDENCE = "tests: {life: {measurements: life.csv}}"
DRIFT = "criteria: {c: {parameter: x, increase: 10 %}}"


@pytest.fixture
def finding(judge):
    """The finding on one criterion. `rows` are 'device,time,reading', separated by spaces."""

    def find(limits, rows, unit="mA", *, parameter="", top="", columns=""):
        spec = f"""
            parameters: {{x: {{unit: "{unit}", {parameter}}}}}
            tests: {{life: {{criteria: {{c: {{parameter: x, {limits}}}}}}}}}
            {top}
        """
        table = "\n".join([f"device,time (h),x ({unit}){columns}", *rows.split()])
        return judge(spec, EVIDENCE, life_csv=table)["findings"]["tests.life.criteria.c"]

    return find


@pytest.mark.parametrize(
    ("limits", "reading", "verdict"),
    [
        ("max: 10 mA", "10", "pass"),
        ("max: 10 mA", "10.000001", "fail"),
        ("below: 10 mA", "9.999999", "pass"),
        ("below: 10 mA", "10", "fail"),
        ("min: 10 mA", "10", "pass"),
        ("min: 10 mA", "9.999999", "fail"),
        ("above: 10 mA", "10.000001", "pass"),
        ("above: 10 mA", "10", "fail"),
        ("max: 0.0233 A", "23.3", "pass"),
        ("below: 0.0233 A", "23.3", "fail"),
        ("max: {lesser_of: [12 mA, 0.011 A]}", "11", "pass"),
        ("max: {lesser_of: [12 mA, 0.011 A]}", "11.1", "fail"),
        ("min: {greater_of: [12 mA, 0.011 A]}", "11.9", "fail"),
        ("min: 5 mA, max: 10 mA", "4.9", "fail"),
        ("max: 0 mA", "0", "pass"),
    ],
)
def test_levels(finding, limits, reading, verdict):
    assert finding(limits, f"A,0,{reading}")["verdict"] == verdict


@pytest.mark.parametrize(
    ("limits", "unit", "first", "at_limit", "past_limit"),
    [
        ("increase: 10 %", "mA", "23.3", "25.63", "25.631"),
        ("decrease: 10 %", "mA", "23.3", "20.97", "20.969"),
        ("change: 10 %", "mA", "7", "7.7", "7.701"),
        ("change: 10 %", "mA", "7", "6.3", "6.299"),
        ("change: 10 %", "V", "-7", "-7.7", "-7.701"),
        ("increase: 200 µA", "mA", "0.1", "0.3", "0.3001"),
        ("increase: {greater_of: [50 %, 10 mA]}", "mA", "10", "20", "20.01"),
        ("increase: {greater_of: [50 %, 10 mA]}", "mA", "40", "60", "60.01"),
        ("increase: {lesser_of: [50 %, 10 mA]}", "mA", "10", "15", "15.01"),
        ("decrease: {greater_of: [50 %, 10 mA]}", "mA", "40", "20", "19.99"),
        ("increase: {lesser_of: [{greater_of: [1 %, 2 mA]}, 5 mA]}", "mA", "10", "12", "12.01"),
        ("decrease: 10 dB", "mW", "5", "0.5", "0.4999"),
        ("increase: 10 dB", "mW", "5", "50", "50.01"),
        ("decrease: 0.3 dB", "dBm", "0.3", "0", "-0.001"),
        ("decrease: 90 %", "dBm", "3", "-7", "-7.001"),
        ("increase: 9 mW", "dBm", "0", "10", "10.001"),
        ("decrease: 2 dB", "dB", "45", "43", "42.99"),
        ("decrease: 10 points", "%", "50", "40", "39.9"),
        ("decrease: 10 % of initial", "%", "50", "45", "44.9"),
        ("change: 50 ppm", "Ω", "1000", "1000.05", "1000.051"),
        ("increase: 9 °F", "°C", "25", "30", "30.01"),
        ("increase: 10 %", "mA", "0", "0", "0.001"),
    ],
)
def test_drifts(finding, limits, unit, first, at_limit, past_limit):
    found = finding(limits, f"A,0,{first} A,9,{at_limit} B,0,{first} B,9,{past_limit}", unit)
    assert (found["verdict"], found["failed_devices"]) == ("fail", ["B"])


@given(st.decimals("0.001", "9999", places=3), st.integers(1, 300))
def test_a_drift_that_equals_its_limit_in_decimals_passes(finding, first, percent):
    exact = first * (100 + percent) / 100
    rows = f"A,0,{first} A,1,{exact} B,0,{first} B,1,{exact + Decimal('0.00001')}"
    assert finding(f"increase: {percent} %", rows)["failed_devices"] == ["B"]


@pytest.mark.parametrize(
    ("limits", "rows", "value", "limit", "margin", "unit"),
    [
        ("increase: 10 %", "A,0,10 A,5,11.5 A,9,10", 15, 10, -5, "%"),
        ("increase: 10 %", "A,0,10 A,9,9.5", -5, 10, 15, "%"),
        ("change: 10 %", "A,0,10 A,9,9.2 B,0,10 B,9,10.5", 8, 10, 2, "%"),
        ("min: 5000 µA", "A,0,10 B,0,6", 6000, 5000, 1000, "µA"),
        ("min: 5 mA, max: 12 mA", "A,0,11 B,0,7", 11, 12, 1, "mA"),
        ("increase: {greater_of: [50 %, 10 mA]}", "A,0,10 A,9,19 B,0,40 B,9,56", 9, 10, 1, "mA"),
        ("increase: {greater_of: [50 %, 10 mA]}", "A,0,10 A,9,15 B,0,40 B,9,56", 40, 50, 10, "%"),
        ("increase: 50 %, max: 12 mA", "A,0,10 A,9,13", 13, 12, -1, "mA"),
        ("increase: 10 %", "A,0,23.3 A,9,25.63", 10, 10, 0, "%"),
    ],
)
def test_the_worst_figure_is_given_in_its_limits_unit(finding, limits, rows, value, limit, margin, unit):
    found = finding(limits, rows)
    assert [found["value"], found["limit"], found["margin"]] == pytest.approx([value, limit, margin])
    assert found["unit"] == unit


def test_a_finding_leads_to_its_rule_and_its_reading(finding):
    found = finding("max: 10 mA, clause: 4.10", "A,0,9 B,0,11 C,0,8")
    assert found["clause"] == "4.10"
    places = [(found[key]["file"], found[key]["line"]) for key in ("rule_at", "reading_at")]
    assert places == [("spec.yaml", 2), ("life.csv", 3)]
    assert "B read 11 mA" in found["message"]


@pytest.mark.parametrize(
    ("limits", "rows", "unread"),
    [
        ("max: 20 mA", "A,0,10 A,9,10 B,0,10", ["B"]),
        ("max: 20 mA", "A,0,10 A,9,10 B,0,10 B,9,NaN", ["B"]),
        ("max: 20 mA", "A,0,10 A,5,10 A,9,10 B,0,10 B,9,10", ["B"]),
        ("max: 20 mA", "A,0,10 A,9, B,0,10 B,9,", ["A", "B"]),
        ("increase: 10 %", "A,0,10 B,0,10", ["A", "B"]),
        ("increase: 10 %", "A,5,10 A,9,10", ["A"]),
        ("increase: 10 %", "A,0, A,9,10 B,0,10 B,9,10", ["A"]),
        ("increase: 10 %, baseline: 5 h", "A,0,10 A,9,10", ["A"]),
        ("increase: 10 %, baseline: 9 h", "A,0,10 A,9,10", ["A"]),
        ("max: 20 mA, read_at: end", "A,0,10", ["A"]),
        ("max: 20 mA, read_at: [0 h, 168 h]", "A,0,10 A,500,10", ["A"]),
    ],
)
def test_a_missing_reading_never_passes(finding, limits, rows, unread):
    found = finding(limits, rows)
    assert (found["verdict"], found["unread_devices"]) == ("inconclusive", unread)
    assert found["request"]


def test_drift_counts_from_a_stated_baseline(finding):
    rows = "A,0,5 A,168,10 A,1000,11 B,0,20 B,168,10 B,1000,11.1"
    assert finding("change: 10 %, baseline: 168 h, read_at: 1000 h", rows)["failed_devices"] == ["B"]


def test_a_device_that_failed_may_leave_the_test(finding):
    found = finding("increase: 10 %", "A,0,10 A,5,12 B,0,10 B,5,10 B,9,10")
    assert (found["failed_devices"], found["unread_devices"]) == (["A"], [])


def test_read_points_belong_to_a_cell(finding):
    rows = "A,0,10,70 A,900,10,70 B,0,10,70 B,900,10,70 C,0,10,100 C,300,10,100"
    assert finding("increase: 10 %", rows, columns=",temperature (°C)")["verdict"] == "pass"


@pytest.mark.parametrize(
    ("column", "rows"),
    [
        ("temperature (°C)", "A,0,10,70.2 A,900,10,70.1 B,0,10,69.6 B,500,10,69.7 A,500,10,70"),
        ("temperature (°C)", "A,0,10,25 A,900,10,70 B,0,10,25"),
        ("current (mA)", "A,0,10,80 A,500,10,80 A,900,10,80 B,0,10,130 B,500,10,130"),
    ],
)
def test_a_logged_stress_does_not_hide_a_vanished_device(finding, column, rows):
    assert finding("max: 20 mA", rows, columns=f",{column}")["unread_devices"] == ["B"]


def test_read_points_belong_to_a_parameter(judge):
    spec = """
        parameters: {x: {unit: mA}, y: {unit: V}}
        tests: {life: {criteria: {x: {parameter: x, increase: 5 %}, y: {parameter: y, increase: 5 %}}}}
    """
    header = "device,time (h),x (mA),y (V)\n"
    assert judge(spec, EVIDENCE, life_csv=header + "A,0,1,1\nA,5,1,\nA,9,1,1")["verdict"] == "pass"
    stops_early = judge(spec, EVIDENCE, life_csv=header + "A,0,1,1\nA,5,1,1\nA,9,1,")["findings"]
    assert [each["verdict"] for each in stops_early.values()] == ["pass", "inconclusive"]


@pytest.mark.parametrize(
    ("read_at", "at_5_h", "verdict"),
    [("", "", "inconclusive"), ("", "1", "pass"), (", read_at: 0 h", "", "pass")],
)
def test_a_level_needs_a_reading_after_the_stress_began(judge, read_at, at_5_h, verdict):
    spec = f"""
        parameters: {{x: {{unit: mA}}, y: {{unit: V}}}}
        tests: {{life: {{criteria: {{y: {{parameter: y, max: 2 V{read_at}}}}}}}}}
    """
    result = judge(spec, EVIDENCE, life_csv=f"device,time (h),x (mA),y (V)\nA,0,1,1\nA,5,1,{at_5_h}\nA,9,1,")
    assert result["verdict"] == verdict
    assert [each["code"] for each in result["cautions"]] == ["not_read_at_end"] * (not read_at)


@pytest.mark.parametrize("sample", ["{}", "{accept: any, lost: failed}"])
def test_a_parameter_that_was_never_measured_is_inconclusive(judge, sample):
    spec = f"""
        parameters: {{x: {{unit: mA}}, y: {{unit: V}}}}
        tests: {{life: {{sample: {sample}, criteria: {{y: {{parameter: y, max: 2 V}}}}}}}}
    """
    result = judge(spec, EVIDENCE, life_csv="device,time (h),x (mA)\nA,0,1\nA,9,1")
    assert result["findings"]["tests.life.criteria.y"]["verdict"] == "inconclusive"


@pytest.mark.parametrize(
    ("limits", "first", "last", "verdict"),
    [
        ("max: 1 mA", "0.5", "<1", "pass"),
        ("below: 1 mA", "0.5", "<1", "pass"),
        ("max: 1 mA", "0.5", "<1.1", "inconclusive"),
        ("max: 1 mA", "0.5", ">1", "fail"),
        ("max: 1 mA", "0.5", ">0.9", "inconclusive"),
        ("min: 1 mA", "2", "<1", "fail"),
        ("increase: 10 mA", "<0.1", "10", "pass"),
        ("increase: 10 mA", "<0.1", "10.05", "inconclusive"),
        ("increase: 10 mA", "<0.1", "10.1", "fail"),
        ("increase: 100 %", "<0.1", "<0.1", "inconclusive"),
    ],
)
def test_a_bound_is_judged_only_where_it_decides(finding, limits, first, last, verdict):
    assert finding(limits, f"A,0,{first} A,9,{last}")["verdict"] == verdict


@pytest.mark.parametrize(
    ("limits", "uncertainty", "reading", "verdict"),
    [
        ("max: 11 mA", "0.5 mA", "10.5", "pass"),
        ("max: 11 mA", "0.5 mA", "10.51", "inconclusive"),
        ("max: 11 mA", "0.5 mA", "11.5", "inconclusive"),
        ("max: 11 mA", "0.5 mA", "11.51", "fail"),
        ("min: 9 mA", "0.5 mA", "9.5", "pass"),
        ("min: 9 mA", "0.5 mA", "9.49", "inconclusive"),
        ("min: 9 mA", "0.5 mA", "8.49", "fail"),
        ("max: 11 mA", "10 %", "10.01", "inconclusive"),
        ("increase: 10 %", "200 µA", "10.8", "pass"),
        ("increase: 10 %", "200 µA", "10.81", "inconclusive"),
        ("increase: 10 %", "200 µA", "11.21", "fail"),
    ],
)
def test_guard_band(finding, limits, uncertainty, reading, verdict):
    rows, parameter = f"A,0,10 A,9,{reading}", f"uncertainty: {uncertainty}"
    assert finding(limits, rows, parameter=parameter, top="decision_rule: guard_band")["verdict"] == verdict
    assert finding(limits, rows, parameter=parameter)["verdict"] != "inconclusive"


class TestMeasurementTemperatures:
    column = ",measured_at (°C)"
    rows = "A,0,10,25 A,9,10.5,25.4 A,0,20,70 A,9,23,70"

    @pytest.mark.parametrize(
        ("stated", "verdict"),
        [
            ("25 °C", "pass"),
            ("[25 °C, 70 °C]", "fail"),
            ("[-5 °C, 25 °C]", "inconclusive"),
            ("[]", "fail"),
            ("67 °C", "fail"),
            ("66.9 °C", "inconclusive"),
        ],
    )
    def test_each_is_judged_from_its_own_baseline(self, finding, stated, verdict):
        found = finding(f"increase: 10 %, measured_at: {stated}", self.rows, columns=self.column)
        assert found["verdict"] == verdict

    def test_readings_of_unknown_temperature_do_not_count(self, finding):
        found = finding("max: 20 mA, measured_at: 25 °C", "A,0,10")
        assert (found["verdict"], "25 °C" in found["message"]) == ("inconclusive", True)

    def test_a_cold_baseline_is_not_compared_with_a_hot_reading(self, finding):
        found = finding("increase: 10 %", "A,0,20,70 A,9,15,25", columns=self.column)
        assert found["verdict"] == "inconclusive"


class TestStatistics:
    lot = "A,0,10 B,0,12 C,0,17"

    @pytest.mark.parametrize(
        ("statistic", "unit", "figure"),
        [("mean", "mA", 13), ("median", "mA", 12), ("range", "mA", 7), ("ratio", "", 1.7)],
    )
    def test_of_a_lot(self, finding, statistic, unit, figure):
        assert finding(f"statistic: {statistic}, max: {figure} {unit}", self.lot)["verdict"] == "pass"
        found = finding(f"statistic: {statistic}, below: {figure} {unit}", self.lot)
        assert (found["verdict"], found["failed_devices"]) == ("fail", [])

    def test_the_deviation_is_that_of_a_sample(self, finding):
        assert finding("statistic: standard_deviation, max: 4 mA", self.lot)["value"] == pytest.approx(
            13**0.5
        )

    def test_one_device_has_no_spread(self, finding):
        assert finding("statistic: range, max: 4 mA", "A,0,1")["verdict"] == "inconclusive"

    def test_powers_in_dbm_are_averaged_as_powers(self, finding):
        assert finding("statistic: mean, min: 1 mW", "A,0,0 B,0,10", "dBm")["value"] == pytest.approx(5.5)

    def test_no_accept_number_covers_the_lot(self, judge):
        spec = """
            parameters: {x: {unit: mA}}
            tests: {life: {sample: {accept: any}, criteria: {c: {parameter: x, statistic: mean, max: 1 mA}}}}
        """
        assert judge(spec, EVIDENCE, life_csv="device,time (h),x (mA)\nA,0,2")["verdict"] == "fail"

    def test_of_a_group(self, finding):
        rows = "a,0,10,D1 a,9,2,D1 b,0,10,D1 b,9,8,D1 c,0,10,D2 c,9,2,D2 d,0,10,D2 d,9,7.9,D2"
        found = finding("statistic: mean, per: group, decrease: 50 %", rows, columns=",group")
        assert (found["failed_devices"], found["value"]) == (["c", "d"], pytest.approx(50.5))

    @pytest.mark.parametrize(
        ("per", "rows"), [("lot", "A,0,10 A,9,10 B,0,10"), ("lot", "A,0,10 B,0,>1"), ("group", "A,0,10")]
    )
    def test_needs_every_member(self, finding, per, rows):
        assert finding(f"statistic: mean, per: {per}, max: 20 mA", rows)["verdict"] == "inconclusive"


class TestObservations:
    @pytest.fixture
    def observe(self, judge):
        def run(kind, allowed, *texts):
            spec = f"""
                parameters: {{seen: {{type: {kind}}}}}
                tests: {{life: {{criteria: {{c: {{parameter: seen, is: {allowed}}}}}}}}}
            """
            rows = "".join(f"D{index},9,{text}\n" for index, text in enumerate(texts))
            found = judge(spec, EVIDENCE, life_csv=f"device,time (h),seen\n{rows}")["findings"]
            return [found["tests.life.criteria.c"][key] for key in ("failed_devices", "unread_devices")]

        return run

    def test_yes_and_no(self, observe):
        assert observe("yes_no", "yes", "Yes", "N", "", "true") == [["D1"], ["D2"]]

    @pytest.mark.parametrize("allowed", ["yes", "no"])
    def test_fail_fails_whichever_way_the_question_is_put(self, observe, allowed):
        assert observe("yes_no", allowed, "PASS", "FAIL") == [["D1"], []]

    def test_text(self, observe):
        assert observe("text", "[clean, minor scratch]", "Clean", "minor scratch", "crack") == [["D2"], []]

    def test_another_answer_is_refused_with_its_place(self, observe):
        with pytest.raises(InputError, match=r"life.csv:3.*'maybe' is no answer"):
            observe("yes_no", "yes", "yes", "maybe")


class TestFormulas:
    @pytest.fixture
    def value_of(self, judge):
        def run(formula, unit, a="0.5", b="10"):
            spec = f"""
                parameters:
                  y: {{unit: "{unit}", formula: "{formula}"}}
                  twice: {{unit: µA, formula: 2 * a}}
                  a: {{unit: mA}}
                  b: {{unit: dBm}}
                tests: {{life: {{criteria: {{c: {{parameter: y, max: 1e9 {unit}}}}}}}}}
            """
            result = judge(spec, EVIDENCE, life_csv=f"device,time (h),a (mA),b (dBm)\nA,0,{a},{b}")
            return result["findings"]["tests.life.criteria.c"]["value"]

        return run

    @pytest.mark.parametrize(
        ("formula", "unit", "value"),
        [
            ("a / b", "µA/mW", 50),
            ("twice - a", "µA", 500),
            ("10 * log10(b / '1 mW')", "dB", 10),
            ("sqrt(a^2 + (-a)^2) / a", "%", 100 * 2**0.5),
            ("mean(a, twice, abs(-a)) + max(a, twice) - min(a, twice)", "mA", 2 / 3 + 0.5),
            ("b / 10", "dBm", 0),
        ],
    )
    def test_values(self, value_of, formula, unit, value):
        assert value_of(formula, unit) == pytest.approx(value, abs=1e-9)

    @pytest.mark.parametrize("a", ["0", ""])
    def test_no_figure_comes_of_a_zero_divisor_or_a_blank(self, value_of, a):
        assert value_of("b / a", "V", a=a) is None


def test_negative_leakage_gets_a_caution(judge):
    spec = "parameters: {x: {unit: nA}}\ntests: {life: {criteria: {c: {parameter: x, max: 10 nA}}}}"
    result = judge(spec, EVIDENCE, life_csv="device,time (h),x (nA)\nA,0,-1\nA,9,-500")
    assert [each["code"] for each in result["cautions"]] == ["negative_readings"]


@pytest.mark.parametrize(("reading", "verdict"), [("1.0000000000009", "pass"), ("1.0000000000011", "fail")])
def test_figures_are_equal_only_within_twelve_digits(judge_rows, reading, verdict):
    assert judge_rows("criteria: {c: {parameter: x, max: 1 mA}}", f"A,0,{reading}")["c"]["verdict"] == verdict


@pytest.mark.parametrize(("reading", "verdict"), [("<0.1", "pass"), ("<0", "inconclusive")])
def test_only_a_detection_limit_above_zero_means_not_negative(judge_rows, reading, verdict):
    assert (
        judge_rows("criteria: {c: {parameter: x, min: -1 mA}}", f"A,0,{reading}")["c"]["verdict"] == verdict
    )


def test_drift_is_taken_between_readings_at_the_same_temperature(judge_rows):
    rows = "A,0,10,25 A,0,20,70 A,0,30,85 A,9,10,25 A,9,23,70 A,9,30,85"
    found = judge_rows(DRIFT, rows, ",measured_at (°C)")["c"]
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
def test_a_criterion_says_what_it_found(judge_rows, rows, message):
    assert message in judge_rows(DRIFT, rows)["c"]["message"]


def test_a_drift_at_its_limit_is_given_as_that_limit(judge_rows):
    assert judge_rows(DRIFT, "A,0,23.3 A,9,25.63")["c"]["value"] == 10


def test_no_drift_from_zero_is_not_a_drift_at_the_limit(judge_rows):
    found = judge_rows(DRIFT, "A,0,0 A,9,0")["c"]
    assert (found["verdict"], found["value"]) == ("pass", 0)


def test_a_criterion_counts_the_failures_of_the_others(judge_rows):
    rules = "sample: {accept: 1}, criteria: {c: {parameter: x, max: 1 mA}, d: {parameter: y, max: 1 V}}"
    found = judge_rows(rules, "A,0,2,0 B,0,0,2", ",y (V)")
    assert "In all 2 failed in this test, and at most 1 may fail." in found["c"]["message"]


def test_readings_of_zero_are_not_negative(judge_rows):
    assert not judge_rows("criteria: {c: {parameter: x, max: 1 mA}}", "A,0,0 B,0,-1")["cautions"]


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
        EVIDENCE,
        life_csv="\n".join([f"device,time (h),x ({unit})", *rows.split()]),
    )
    assert result["findings"]["tests.life.criteria.c"]["value"] == pytest.approx(worst, rel=1e-4)


@pytest.mark.parametrize("limit", ["above: 0.5 mA", "below: 2 mA"])
def test_a_reading_inside_a_strict_limit_passes(judge_rows, limit):
    assert judge_rows(f"criteria: {{c: {{parameter: x, {limit}}}}}", "A,0,1")["c"]["verdict"] == "pass"
