"""Samples, conditions, controls and origin. Expected values are worked by hand unless stated otherwise."""

from datetime import date

import pytest

import qualcheck

PARAMETERS = "parameters: {x: {unit: mA}, y: {unit: V}}\n"
CRITERIA = "criteria: {x: {parameter: x, increase: 10 %}, y: {parameter: y, max: 2 V}}"
DRIFT = "criteria: {c: {parameter: x, increase: 10 %}}"


def lot(good=0, bad_x=0, bad_y=0, bad_both=0, vanished=0, dead=0, hours=1000):
    ends = ["10,1"] * good + ["12,1"] * bad_x + ["10,3"] * bad_y + ["12,3"] * bad_both + ["OPEN,OPEN"] * dead
    rows = [f"D{index},0,10,1\nD{index},{hours},{end}" for index, end in enumerate(ends)]
    return "\n".join(
        ["device,time (h),x (mA),y (V)", *rows, *(f"V{index},0,10,1" for index in range(vanished))]
    )


@pytest.fixture
def findings(judge):
    def run(rules, table=None, stated="", top="", evidence_top=""):
        source = "measurements: life.csv, " if table else ""
        result = judge(
            f"{PARAMETERS}tests: {{life: {{{rules}}}}}\n{top}",
            f"tests: {{life: {{{source}{stated}}}}}\n{evidence_top}",
            life_csv=table or "",
        )
        return {key.removeprefix("tests.life."): found for key, found in result["findings"].items()}

    return run


@pytest.fixture
def verdicts(findings):
    return lambda *given, **named: {key: found["verdict"] for key, found in findings(*given, **named).items()}


class TestSample:
    @pytest.mark.parametrize(
        ("sample", "devices", "verdict"),
        [
            ("min: 11", {"good": 11}, "pass"),
            ("min: 11", {"good": 10}, "fail"),
            ("min: 11, accept: any", {"good": 10, "vanished": 1}, "inconclusive"),
            ("min: 10, accept: any", {"good": 10, "vanished": 1}, "pass"),
            ("", {"good": 3, "bad_x": 1}, "fail"),
            ("accept: 1", {"good": 3, "bad_both": 1}, "pass"),
            ("accept: 1", {"good": 3, "bad_x": 1, "bad_y": 1}, "fail"),
            ("accept: 1", {"good": 3, "bad_x": 1, "dead": 1}, "fail"),
            ("accept: 1", {"good": 3, "vanished": 1}, "pass"),
            ("accept: 1", {"good": 3, "bad_x": 1, "vanished": 1}, "inconclusive"),
            ("accept: 1, lost: failed", {"good": 3, "bad_x": 1, "vanished": 1}, "fail"),
            ("accept: 5 %", {"good": 19, "bad_x": 1}, "pass"),
            ("accept: 5 %", {"good": 18, "bad_x": 1}, "fail"),
            ("accept: 29 %", {"good": 71, "bad_x": 29}, "pass"),
            ("accept: {greater_of: [5 %, 1]}", {"good": 4, "bad_x": 1}, "pass"),
            ("accept: {greater_of: [5 %, 1]}", {"good": 38, "bad_x": 2}, "pass"),
            ("accept: {lesser_of: [5 %, 1]}", {"good": 38, "bad_x": 2}, "fail"),
            ("accept: any", {"bad_x": 2}, "pass"),
        ],
    )
    def test_size_and_accept_number(self, verdicts, sample, devices, verdict):
        assert verdicts(f"sample: {{{sample}}}, {CRITERIA}", lot(**devices))["sample"] == verdict

    @pytest.mark.parametrize(
        ("ltpd", "accept", "size"),
        [
            (20, 0, 11),
            (10, 0, 22),
            (5, 0, 45),
            (3, 0, 76),
            (2, 0, 114),
            (20, 1, 18),
            (10, 1, 38),
            (5, 1, 77),
            (3, 1, 129),
            (2, 1, 194),
        ],
    )
    def test_ltpd(self, verdicts, ltpd, accept, size):
        """The smallest n at which the binomial chance of acceptance is 10 % or less."""
        rules = f"sample: {{ltpd: {ltpd} %, accept: {accept}}}"
        counted = "counts: [{{devices: {}, duration: 1 h, failures: 0}}]"
        assert [verdicts(rules, stated=counted.format(n))["sample"] for n in (size - 1, size)] == [
            "fail",
            "pass",
        ]

    def test_ltpd_with_any_failures_allowed_grows_with_those_seen(self, verdicts):
        rules = f"sample: {{ltpd: 20 %, accept: any}}, {CRITERIA}"
        assert [verdicts(rules, lot(good, bad_x=1))["sample"] for good in (16, 17)] == ["fail", "pass"]

    def test_a_criterion_fails_only_when_the_total_is_exceeded(self, findings):
        within = findings(f"sample: {{accept: 2}}, {CRITERIA}", lot(1, bad_x=1, bad_y=1))["criteria.x"]
        assert (within["verdict"], within["failed_devices"]) == ("pass", ["D1"])
        beyond = findings(f"sample: {{accept: 1}}, {CRITERIA}", lot(1, bad_y=2))
        assert [beyond[key]["verdict"] for key in ("criteria.x", "criteria.y")] == ["pass", "fail"]

    def test_a_lost_device_is_listed_as_failed(self, findings):
        found = findings(f"sample: {{lost: failed, accept: 1}}, {CRITERIA}", lot(2, vanished=1))["criteria.x"]
        assert (found["verdict"], found["failed_devices"], found["unread_devices"]) == ("pass", ["V0"], [])

    def test_exists_only_where_it_is_written_or_needed(self, verdicts):
        conditions = "conditions: {duration: {min: 1 h}}"
        assert "sample" not in verdicts(CRITERIA, lot(1, dead=1))
        assert "sample" not in verdicts(conditions, lot(2))
        assert verdicts(conditions, lot(1, dead=1))["sample"] == "fail"
        assert (
            verdicts(CRITERIA, lot(2), "counts: [{devices: 3, duration: 1 h, failures: 1}]")["sample"]
            == "fail"
        )

    def test_failures_in_two_tables_may_be_different_devices(self, verdicts):
        counted = "counts: [{devices: 3, duration: 1000 h, failures: 1}]"
        found = verdicts(f"sample: {{accept: 1}}, {CRITERIA}", lot(2, bad_x=1), counted)
        assert found["sample"] == found["criteria.x"] == "inconclusive"

    def test_counted_devices_do_not_stand_in_for_measured_ones(self, verdicts):
        counted = "counts: [{devices: 77, duration: 1000 h, failures: 0}]"
        assert verdicts(f"sample: {{min: 77}}, {CRITERIA}", lot(5), counted)["sample"] == "inconclusive"

    def test_excluded_failures_count(self, verdicts):
        counted = "counts: [{devices: 9, duration: 1 h, failures: 0, excluded_failures: 1, cause: handling}]"
        assert verdicts("sample: {min: 1}", stated=counted)["sample"] == "fail"

    def test_reported_figures_give_a_size_but_no_failures(self, verdicts):
        reported = "reported: {distribution: lognormal, median_life: 1e5 h, sigma: 1, devices: 33}"
        assert verdicts("sample: {min: 33, accept: any}", stated=reported)["sample"] == "pass"
        assert verdicts("sample: {min: 34, accept: any}", stated=reported)["sample"] == "fail"
        assert verdicts("sample: {min: 33}", stated=reported)["sample"] == "inconclusive"
        assert verdicts("sample: {min: 33, accept: 0}", stated=reported)["sample"] == "inconclusive"


@pytest.mark.parametrize("table", [None, "device,time (h),x (mA),y (V)\n"])
def test_a_test_without_rows_makes_each_rule_inconclusive(verdicts, table):
    rules = (
        "conditions: {temperature: {min: 70 °C}, duration: {min: 1 h}}, sample: {min: 1}, lots: {min: 1}, "
        f"performed_by: buyer, controls: {{criteria: {{x: {{parameter: x, max: 1 A}}}}}}, {CRITERIA}"
    )
    found = verdicts(rules, table, "conditions: {temperature: 85 °C, duration: 5 h}, performed_by: buyer")
    assert (len(found), set(found.values())) == (9, {"inconclusive"})


class TestConditions:
    @pytest.mark.parametrize(
        ("rule", "stated", "verdict"),
        [
            ("temperature: {min: 70 °C}", "temperature: 343.15 K", "pass"),
            ("temperature: {min: 70 °C}", "temperature: 343.14 K", "fail"),
            ("temperature: {above: 70 °C}", "temperature: 158 °F", "fail"),
            ("temperature: {min: 70 °C, max: 85 °C}", "temperature: 86 °C", "fail"),
            ("temperature: {min: 70 °C}", "", "inconclusive"),
            ("humidity: {min: 85 %}", "humidity: 85 %RH", "pass"),
            ("humidity: {min: 85 %}", "humidity: 84 %", "fail"),
            ("temperature_swing: {min: 125 K}", "temperature_swing: 100 °C", "fail"),
            ("current: {min: 80 %}", "current: 0.48 A", "pass"),
            ("current: {min: 80 %}", "current: 479 mA", "fail"),
            ("bias: {min: 80 %, of: breakdown}", "bias: -40 V", "pass"),
            ("bias: {min: 80 %, of: breakdown}", "bias: -39 V", "fail"),
            ("voltage: {min: 80 %}", "voltage: 40 V", "inconclusive"),
            ("junction_temperature: {min: 90 °C}", "temperature: 70 °C, dissipation: 500 mW", "pass"),
            ("junction_temperature: {min: 90 °C}", "temperature: 70 °C, dissipation: 499 mW", "fail"),
            ("junction_temperature: {min: 90 °C}", "temperature: 100 °C", "inconclusive"),
            ("temperature: {min: 70 °C}", "steps: [{duration: 1 h, temperature: 70 °C}]", "pass"),
            (
                "temperature: {min: 70 °C}",
                "temperature: 80 °C, steps: [{duration: 1 h, temperature: 69 °C}]",
                "fail",
            ),
            (
                "temperature: {max: 90 °C}",
                ("steps: [{duration: 1 h, temperature: 70 °C, ramp_to: {temperature: 91 °C}}]"),
                "fail",
            ),
            ("duration: {min: 1000 h}", "", "pass"),
            ("duration: {min: 1001 h}", "duration: 2000 h", "fail"),
            ("duration: {min: 1000 h}", "duration: 999 h", "fail"),
            ("duration: {max: 999 h}", "", "fail"),
            ("duration: {min: 500 cycles}", "duration: 500 cycles", "inconclusive"),
            ("duration: {min: 500 cycles}", "duration: 1000 h", "inconclusive"),
        ],
    )
    def test_against_what_is_stated(self, verdicts, rule, stated, verdict):
        part = "part: {ratings: {current: 600 mA, breakdown: 50 V}, thermal_resistance: 40 K/W}"
        found = verdicts(f"conditions: {{{rule}}}", lot(2), f"conditions: {{{stated}}}", top=part)
        assert list(found.values()) == [verdict]

    @pytest.mark.parametrize(("second", "verdict"), [("70", "pass"), ("60", "fail"), ("", "inconclusive")])
    def test_every_device_must_have_had_the_stress(self, verdicts, second, verdict):
        table = f"device,time (h),temperature (°C),x (mA)\nA,0,25,1\nA,9,85,1\nB,0,25,1\nB,9,{second},1"
        assert verdicts("conditions: {temperature: {min: 70 °C}}", table) == {
            "conditions.temperature": verdict
        }

    @pytest.mark.parametrize(
        ("early", "verdict", "hours"), [("12", "pass", 1000), ("10", "inconclusive", None)]
    )
    def test_duration_is_the_shortest_run_of_a_device_that_did_not_fail(
        self, findings, early, verdict, hours
    ):
        table = (
            "device,time (h),x (mA),y "
            f"(V)\nA,0,10,1\nA,500,10,1\nA,1000,10,1\nB,0,10,1\nB,500,{early},1\nB,1000,,"
        )
        found = findings(f"conditions: {{duration: {{min: 1000 h}}}}, {CRITERIA}", table)[
            "conditions.duration"
        ]
        assert (found["verdict"], found["value"]) == (verdict, hours)

    @pytest.mark.parametrize(("hours", "verdict"), [(1000, "pass"), (999, "inconclusive")])
    def test_duration_where_every_device_failed(self, verdicts, hours, verdict):
        found = verdicts(f"conditions: {{duration: {{min: 1000 h}}}}, {CRITERIA}", lot(bad_x=2, hours=hours))
        assert found["conditions.duration"] == verdict

    @pytest.mark.parametrize(
        ("celsius", "hours", "expected"),
        [
            (125, 240, ["pass", "pass"]),
            (125, 239, ["pass", "fail"]),
            (105, 445, ["pass", "pass"]),
            (105, 444, ["pass", "fail"]),
            (85, 883, ["pass", "pass"]),
            (85, 882, ["pass", "fail"]),
            (84, 5000, ["fail", "pass"]),
            (150, 239, ["pass", "fail"]),
        ],
    )
    def test_equivalent_time(self, verdicts, celsius, hours, expected):
        """240 h × exp(0.4 eV/k × (1/T − 1/398.15 K)) is 444.6 h at 105 °C and 882.5 h at 85 °C."""
        rules = (
            "conditions: {temperature: {min: 125 °C}, duration: {min: 240 h}}, "
            "equivalent: {activation_energy: 0.4 eV, temperature: {min: 85 °C, max: 125 °C}}"
        )
        found = verdicts(rules, lot(1, hours=hours), f"conditions: {{temperature: {celsius} °C}}")
        assert list(found.values()) == expected


class TestControls:
    def table(self, control_end):
        return lot(2) + f"\nC,0,10,1\nC,1000,{control_end},1"

    def test_stay_out_of_the_sample(self, verdicts):
        assert (
            verdicts(f"sample: {{min: 3}}, {CRITERIA}", self.table(10), "controls: [C]")["sample"] == "fail"
        )

    def test_a_bad_device_cannot_hide_as_a_control(self, verdicts):
        assert verdicts(CRITERIA, self.table(12), "controls: [C]")["criteria.x"] == "inconclusive"

    @pytest.mark.parametrize(
        ("end", "cautions"), [(10.24, []), (10.26, ["control_drift"]), (9.7, ["control_drift"])]
    )
    def test_drift_of_the_set_up_gets_a_caution(self, judge, end, cautions):
        evidence = "tests: {life: {measurements: life.csv, controls: C}}"
        result = judge(f"{PARAMETERS}tests: {{life: {{{CRITERIA}}}}}", evidence, life_csv=self.table(end))
        assert (result["verdict"], [each["code"] for each in result["cautions"]]) == ("pass", cautions)

    @pytest.mark.parametrize(
        ("least", "end", "expected"),
        [(1, 10.1, ["pass", "pass"]), (1, 10.11, ["pass", "fail"]), (2, 10, ["inconclusive", "pass"])],
    )
    def test_rules_on_controls(self, verdicts, least, end, expected):
        rules = f"controls: {{min: {least}, criteria: {{x: {{parameter: x, change: 1 %}}}}}}"
        assert list(verdicts(rules, self.table(end), "controls: C").values()) == expected

    def test_a_control_put_aside_early_vouches_for_nothing(self, verdicts):
        rules = "controls: {criteria: {x: {parameter: x, max: 1 A}}}"
        assert set(verdicts(rules, lot(2) + "\nC,0,10,1", "controls: C").values()) == {"inconclusive"}


class TestOrigin:
    @pytest.mark.parametrize(
        ("rule", "stated", "verdict"),
        [
            ("performed_by: buyer", "performed_by: Buyer", "pass"),
            ("performed_by: [buyer, laboratory]", "performed_by: laboratory", "pass"),
            ("performed_by: buyer", "performed_by: supplier", "fail"),
            ("performed_by: buyer", "", "inconclusive"),
            ("specimen: {one_of: module, clause: 5.1}", "specimen: submount", "fail"),
            ("lots: {min: 2}", "lots: [A, B]", "pass"),
            ("lots: {min: 2}", "lots: [A, a]", "fail"),
            ("lots: {min: 2}", "", "inconclusive"),
        ],
    )
    def test_of_a_test(self, verdicts, rule, stated, verdict):
        assert list(verdicts(rule, lot(2), stated).values()) == [verdict]

    def test_the_table_outweighs_a_list_of_lots(self, verdicts):
        table = "device,lot,time (h),x (mA)\nA,L1,0,1\nB,L1,0,1"
        assert verdicts("lots: {min: 2}", table, "lots: [L1, L2]") == {
            "lots": "fail",
            "ledger": "inconclusive",
        }

    @pytest.mark.parametrize(
        ("top", "own", "verdict"),
        [("DFB-1", "", "pass"), ("DFB-10", "", "fail"), ("DFB-1", "DFB-2", "fail"), ("", "", "inconclusive")],
    )
    def test_part_number(self, verdicts, top, own, verdict):
        found = verdicts(
            "", lot(1), f"part_number: '{own}'", "evidence: {part_number: DFB-1}", f"part_number: '{top}'"
        )
        assert found == {"evidence.part_number": verdict}

    def test_another_part_gets_a_caution_where_no_rule_asks(self, judge):
        result = judge(
            "part: {number: A}\nuse: {current: 1 A}\nderating: {current: {max: 1 A}}", "part_number: B"
        )
        assert [each["code"] for each in result["cautions"]] == ["other_part"]

    @pytest.mark.parametrize(
        ("stated", "verdict"),
        [
            ("date: 2025-06-01", "pass"),
            ("date: 2025-05-31", "fail"),
            ("", "inconclusive"),
            ("date: 2026-06-02", "inconclusive"),
        ],
    )
    def test_age(self, write_case, stated, verdict):
        files = write_case("evidence: {age: {max: 1 year}}", stated)
        assert qualcheck.check(*files, checked_on=date(2026, 6, 1)).verdict == verdict


@pytest.mark.parametrize(
    ("sample", "requirement", "value", "limit", "request_"),
    [
        ("min: 3", "at least 3 devices; none may fail", 2, 3, "Life test: send results for 1 more device."),
        ("min: 2, accept: 1", "at least 2 devices; at most 1 may fail", 1, 1, ""),
        ("min: 1, accept: any", "at least 1 device; any may fail", 2, 1, ""),
        ("accept: any", "any may fail", 1, None, ""),
    ],
)
def test_the_sample_shows_the_figure_that_decides(judge_rows, sample, requirement, value, limit, request_):
    found = judge_rows(f"sample: {{{sample}}}, {DRIFT}", "A,0,10 A,9,10 B,0,10 B,9,12")["sample"]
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
def test_controls_at_their_limits(judge_rows, required, verdict, control, is_cautioned):
    """A quarter of the allowed 1 mA is 0.25 mA."""
    found = judge_rows(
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


@pytest.mark.parametrize("least", [1, 2])
def test_a_sample_of_one_is_not_spelt_out(judge_rows, least):
    found = judge_rows(f"sample: {{min: {least}}}, {DRIFT}", "A,0,10 A,9,10 B,0,10 B,9,10")["sample"]
    assert ("must be at least" in found["message"]) == (least == 2)
