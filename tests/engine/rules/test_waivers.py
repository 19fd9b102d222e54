import pytest

SPEC = """
    parameters: {{x: {{unit: mA}}}}
    tests:
      life:
        conditions: {{duration: {{min: {hours} h}}}}
        criteria: {{drift: {{parameter: x, increase: {percent} %}}}}
    waivers:
      tests.life.{rule}: {{reason: Interim release, approved_by: Quality, {keys}}}
"""
TABLE = "device,time (h),x (mA)\nA,0,10\nA,1000,11.2"


@pytest.fixture
def waive(judge):
    def run(keys, rule="conditions.duration", hours=5000, percent=50, lot="lot: A1", table=TABLE):
        spec = SPEC.format(keys=keys, rule=rule, hours=hours, percent=percent)
        result = judge(spec, f"tests: {{life: {{measurements: life.csv}}}}\n{lot}", life_csv=table)
        codes = [caution["code"] for caution in result["cautions"]]
        return result["verdict"], result["findings"][f"tests.life.{rule}"]["verdict"], codes

    return run


WAIVED = ("pass", "waived", [])
NOT_WAIVED = ("fail", "fail", ["waiver_not_applied"])


def test_a_waiver_holds_for_its_lot_only(waive):
    assert waive("lot: A1") == waive("lot: any") == WAIVED
    assert waive("lot: A2") == waive("lot: A1", lot="") == NOT_WAIVED


def test_a_pass_needs_no_waiver(waive):
    assert waive("lot: A1", hours=1000) == ("pass", "pass", [])


def test_a_waiver_holds_up_to_its_relaxed_limit(waive):
    assert waive("lot: A1, up_to: {min: 1000 h}") == WAIVED
    assert waive("lot: A1, up_to: {min: 1001 h}") == NOT_WAIVED
    assert waive("lot: A1, up_to: {increase: 12 %}", "criteria.drift", 1000, 10) == WAIVED
    assert waive("lot: A1, up_to: {increase: 11.9 %}", "criteria.drift", 1000, 10) == NOT_WAIVED


def test_a_relaxed_limit_does_not_cover_missing_readings(waive):
    found = waive("lot: A1, up_to: {increase: 12 %}", "criteria.drift", 1000, 10, table=f"{TABLE}\nB,1000,10")
    assert found == NOT_WAIVED


def test_a_waiver_covers_no_other_finding(waive):
    assert waive("lot: A1", percent=10)[:2] == ("fail", "waived")


@pytest.mark.parametrize(
    ("rule", "keys", "message"),
    [
        ("criteria.drfit", "lot: A1", "Did you mean 'tests.life.criteria.drift'?"),
        ("criteria.drift", "", "'lot' is missing"),
        ("criteria.drift", "lot: A1, up_to: {increase: 1 V}", "spec.yaml:7: increase: '1 V' is a voltage"),
        ("criteria.drift", "lot: A1, up_to: {incraese: 1 %}", "Did you mean 'increase'?"),
    ],
)
def test_a_faulty_waiver_is_refused(refusal, rule, keys, message):
    assert message in refusal(SPEC.format(keys=keys, rule=rule, hours=1, percent=1))
