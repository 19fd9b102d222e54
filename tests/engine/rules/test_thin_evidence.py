"""Evidence that looks complete, but leaves something unshown. Expected values are worked by hand."""

import pytest

DRIFT = "criteria: {c: {parameter: x, increase: 10 %}}"
GOOD = "A,0,10 A,1000,10.2 B,0,10 B,1000,10.1"


def table(rows, columns=""):
    return "\n".join([f"device,time (h),x (mA){columns}", *rows.split()])


def counts(devices, failures=0, more=""):
    return f"counts: [{{devices: {devices}, duration: 96 h, failures: {failures}{more}}}]"


def by_last_key(result):
    found = {key.rpartition(".")[2]: finding for key, finding in result["findings"].items()}
    return found | {"verdict": result["verdict"], "cautions": [each["code"] for each in result["cautions"]]}


@pytest.fixture
def check(judge):
    """`rows` are 'device,time,x', separated by spaces."""

    def run(rules, rows=GOOD, stated="", columns="", top="", parameters="x: {unit: mA}", **files):
        evidence = ", ".join(filter(None, [rows and "measurements: life.csv", stated]))
        spec = f"parameters: {{{parameters}}}\ntests: {{life: {{{rules}}}}}\n{top}"
        return by_last_key(
            judge(spec, f"tests: {{life: {{{evidence}}}}}", life_csv=table(rows, columns), **files)
        )

    return run


@pytest.fixture
def screen(judge):
    """Two steps with the same rules. A step's evidence is rows, or else keys of the evidence file."""

    def run(rules, first, second, stated=""):
        a, b = (
            each if ":" in each else f"measurements: {name}.csv"
            for name, each in (("a", first), ("b", second))
        )
        return judge(
            f"parameters: {{x: {{unit: mA}}}}\nscreening: {{a: {{{rules}}}, b: {{{rules}}}}}",
            f"screening: {{a: {{{a}}}, b: {{{b}, {stated}}}}}",
            a_csv=table(first),
            b_csv=table(second),
        )

    return run


class TestDeclaredEnd:
    @pytest.mark.parametrize(
        ("declared", "verdict"),
        [
            ("duration: 1052 h", "pass"),
            ("duration: 1053 h", "inconclusive"),
            ("duration: 5000 cycles", "pass"),
            ("steps: [{duration: 1000 h}, {duration: 1000 h}]", "inconclusive"),
        ],
    )
    def test_drift_needs_a_reading_there(self, check, declared, verdict):
        assert check(DRIFT, stated=f"conditions: {{{declared}}}")["c"]["verdict"] == verdict

    def test_a_duration_condition_decides_in_its_place(self, check):
        rules = f"conditions: {{duration: {{min: 1000 h}}}}, {DRIFT}"
        found = check(rules, stated="conditions: {duration: 5000 h}")
        assert (found["verdict"], found["cautions"]) == ("pass", ["not_read_at_end"])


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [(f"{GOOD} C,0, C,1000,", "inconclusive"), ("A,0, A,500,", "inconclusive"), ("A,9,10 C,0,", "fail")],
)
def test_a_device_that_was_never_read_shows_no_duration(check, rows, verdict):
    found = check("conditions: {duration: {min: 1000 h}}", rows, "conditions: {duration: 1000 h}")
    assert found["duration"]["verdict"] == verdict


@pytest.mark.parametrize(("own", "verdict"), [("", "fail"), (", max: 150 °C", "pass")])
def test_an_equivalent_temperature_keeps_the_ceiling_of_the_condition(check, own, verdict):
    rules = (
        "conditions: {temperature: {min: 125 °C, max: 130 °C}, duration: {min: 240 h}}, "
        f"equivalent: {{activation_energy: 0.4 eV, temperature: {{min: 85 °C{own}}}}}"
    )
    assert check(rules, stated="conditions: {temperature: 150 °C}")["temperature"]["verdict"] == verdict


@pytest.mark.parametrize(("hours", "verdict"), [(0, "inconclusive"), (1, "pass")])
def test_survivors_at_0_h_do_not_fill_a_sample(check, hours, verdict):
    lives = f"time (h),status,count\n{hours},survived,10\n1000,survived,1"
    assert check("sample: {min: 11}", "", "lifetimes: lives.csv", lives_csv=lives)["verdict"] == verdict


@pytest.mark.parametrize(
    ("top", "verdict"),
    [
        ("", "inconclusive"),
        ("predictions: {p: {model: lifetimes, tests: [life], distribution: lognormal}}", "pass"),
    ],
)
def test_reported_lives_are_failures_unless_a_prediction_uses_them(check, top, verdict):
    stated = (
        "conditions: {temperature: 70 °C}, "
        "reported: {distribution: lognormal, median_life: 100 h, sigma: 1, devices: 33}"
    )
    assert check("conditions: {temperature: {min: 70 °C}}", "", stated, top=top)["verdict"] == verdict


@pytest.mark.parametrize(
    "rules", ["lots: {min: 1}", "criteria: {c: {parameter: x, statistic: mean, max: 1 A}}"]
)
def test_a_dead_device_cannot_be_passed_off_as_a_control(check, rules):
    rows = f"{GOOD} C,0,10 C,1000,OPEN"
    assert check(rules, rows, "controls: [C], lots: [L]")["verdict"] == "inconclusive"


@pytest.mark.parametrize(
    ("limit", "verdict"),
    [("min: 2", "pass"), ("min: 3", "inconclusive"), ("max: 2", "inconclusive"), ("max: 1", "fail")],
)
def test_a_device_without_a_lot_may_be_of_any(check, limit, verdict):
    assert check(f"lots: {{{limit}}}", "A,0,1,K B,0,1,L C,0,1,", columns=",lot")["verdict"] == verdict


def test_a_missing_test_without_rules_is_pointed_out(judge):
    spec = "screening: {seal: {}}\nuse: {current: 1 mA}\nderating: {current: {max: 1 A}}"
    assert by_last_key(judge(spec))["cautions"] == ["test_without_rules"]


def test_a_spread_has_no_guard_band_and_says_so(check):
    rules = "criteria: {c: {parameter: x, statistic: range, max: 1 mA}}"
    found = check(rules, top="decision_rule: guard_band", parameters="x: {unit: mA, uncertainty: 1 mA}")
    assert (found["verdict"], found["cautions"]) == ("pass", ["no_uncertainty"])


@pytest.mark.parametrize(("junction", "verdict"), [(85, "inconclusive"), (86, "fail")])
def test_one_known_term_of_lesser_of_can_fail_a_stress(judge, junction, verdict):
    spec = f"""
        use: {{junction_temperature: {junction} °C}}
        derating: {{junction_temperature: {{max: {{lesser_of: [85 °C, {{rating_minus: 40 K}}]}}}}}}
    """
    assert judge(spec)["verdict"] == verdict


class TestScreeningByNumbers:
    @pytest.mark.parametrize(
        ("second", "verdict"), [(98, "inconclusive"), (99, "pass"), (100, "inconclusive")]
    )
    def test_a_step_holds_the_survivors_of_the_one_before(self, screen, second, verdict):
        assert (
            screen("conditions: {duration: {min: 96 h}}", counts(100, 1), counts(second))["verdict"]
            == verdict
        )

    def test_two_measured_devices_do_not_stand_for_a_hundred(self, screen):
        found = screen(DRIFT, counts(100), GOOD)["findings"]["screening.b.sample"]
        assert found["verdict"] == "inconclusive"
        assert "missing for 98 devices" in found["message"]


class TestWording:
    @pytest.mark.parametrize(
        ("sample", "message"),
        [
            ("accept: 5 %", "40 of 10\u202f000 devices failed. At most 500 may fail."),
            (
                "min: 77, accept: any",
                "40 of 10\u202f000 devices failed. Any number may fail. "
                "The sample must be at least 77 devices.",
            ),
        ],
    )
    def test_a_sample_says_why_it_passes(self, check, sample, message):
        found = check(f"sample: {{{sample}}}", "", counts(10000, 40))["sample"]
        assert (found["message"], found["observed"]) == (message, "40 of 10\u202f000 failed")

    def test_the_origin_names_what_it_is_about(self, check):
        found = check(
            "performed_by: buyer, specimen: module, lots: {min: 3}",
            stated="performed_by: buyer, specimen: chip, lots: [A, B]",
        )
        assert [found[key]["message"] for key in ("performed_by", "specimen", "lots")] == [
            "The test was run by 'buyer', as required.",
            "The specimen was 'chip'; the specification requires 'module'.",
            "The devices come from 2 lots (A and B); the specification requires at least 3.",
        ]

    def test_a_phase_is_called_a_phase(self, judge):
        spec = "use: {profile: [{share: 100 %, name: Hot, voltage: 24 V}]}\nderating: {voltage: {max: 30 V}}"
        assert "The voltage in the phase 'Hot' is 24 V" in by_last_key(judge(spec))["voltage"]["message"]


def test_a_cell_whose_devices_all_failed_needs_no_more_readings(check):
    rules = "sample: {accept: 1}, criteria: {c: {parameter: x, change: 5 %}, d: {parameter: y, max: 2 V}}"
    rows = "A,0,10,1,70 A,9,10,1,70 B,0,10,1,85 B,9,,3,85"
    found = check(rules, rows, columns=",y (V),temperature (°C)", parameters="x: {unit: mA}, y: {unit: V}")
    assert (found["verdict"], found["c"]["unread_devices"]) == ("pass", [])


def test_a_waiver_for_any_lot_may_be_capitalised(check):
    waiver = "waivers: {tests.life.sample: {lot: Any, reason: Interim, approved_by: Quality}}"
    assert check("sample: {min: 3}", top=waiver)["sample"]["verdict"] == "waived"


class TestFormulaWithoutResult:
    PARAMETERS = "x: {unit: mA}, y: {unit: mA}, r: {unit: 1, formula: x / y}, s: {unit: 1, formula: 2 * r}"

    @pytest.mark.parametrize("name", ["r", "s"])
    @pytest.mark.parametrize(("last", "unread"), [("0", ["A"]), ("<1", ["A"]), ("1", [])])
    def test_it_is_missed_even_if_no_device_has_one(self, check, name, last, unread):
        rules = f"criteria: {{c: {{parameter: {name}, max: 5}}}}"
        found = check(rules, f"A,0,1,1 A,9,1,{last}", columns=",y (mA)", parameters=self.PARAMETERS)["c"]
        assert (found["verdict"], found["unread_devices"]) == ("inconclusive" if unread else "pass", unread)

    @pytest.mark.parametrize(("temperature", "verdict"), [(25, "pass"), (85, "inconclusive")])
    def test_it_matters_only_at_the_temperatures_of_the_criterion(self, check, temperature, verdict):
        rules = f"criteria: {{c: {{parameter: r, max: 5, measured_at: {temperature} °C}}}}"
        rows = "A,0,1,1,25 A,0,1,1,85 A,9,1,1,25 A,9,1,0,85"
        found = check(rules, rows, columns=",y (mA),measured_at (°C)", parameters=self.PARAMETERS)
        assert found["verdict"] == verdict


@pytest.mark.parametrize(
    ("column", "usual", "own"), [("temperature (°C)", 70, ""), ("lot", "K", ""), ("lot", "K", "L")]
)
def test_a_device_that_vanishes_is_no_cell_of_its_own(check, column, usual, own):
    rows = [f"{device},{hours},10,{usual}" for device in "AB" for hours in (0, 500, 1000)]
    found = check(DRIFT, " ".join([*rows, f"C,0,10,{own} C,500,10,{own}"]), columns=f",{column}")
    assert found["c"]["unread_devices"] == ["C"]


def test_a_step_that_holds_only_earlier_rejects_has_no_evidence(screen):
    found = screen(DRIFT, "A,0,10 A,96,12", "A,0,12 A,96,12")["findings"]
    assert found["screening.a.rejects_removed"]["verdict"] == "fail"
    assert found["screening.b.criteria.c"]["verdict"] == "inconclusive"


def test_a_survivor_that_becomes_a_control_has_skipped_the_step(screen):
    found = screen(DRIFT, GOOD, GOOD, "controls: [B]")["findings"]
    assert found["screening.b.criteria.c"]["unread_devices"] == ["B"]
