"""Conditions under `one_of`, and the ends of a temperature cycle. Expected verdicts are by inspection."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

HUMID = """
parameters: {leakage: {unit: nA}}
tests:
  thb:
    conditions:
      one_of:
        - {temperature: {min: 85 °C}, humidity: {min: 85 %}, duration: {min: 1000 h}}
        - {temperature: {min: 130 °C}, humidity: {min: 85 %}, duration: {min: 96 h}}
"""


def counts(*cells, test="thb"):
    rows = ", ".join(f"{{devices: 77, failures: 0, {cell}}}" for cell in cells)
    return f"tests: {{{test}: {{counts: [{rows}]}}}}"


def humid(celsius, hours, humidity=85):
    return f"temperature: {celsius} °C, humidity: {humidity} %, duration: {hours} h"


def finding(result, name="tests.thb.conditions"):
    return result["findings"][name]


@given(
    st.lists(
        st.tuples(*map(st.sampled_from, ([84, 85, 129, 130], [95, 96, 999, 1000], [84, 85, 85, 85]))),
        min_size=1,
        max_size=3,
    )
)
def test_each_cell_must_meet_one_alternative_whole(judge, cells):
    is_met = all(rh >= 85 and ((t >= 85 and h >= 1000) or (t >= 130 and h >= 96)) for t, h, rh in cells)
    found = finding(judge(HUMID, counts(*(humid(*cell) for cell in cells))))
    assert (found["verdict"] == "pass") <= is_met
    if all(t in (85, 130) for t, _, _ in cells) and all(rh == 85 for _, _, rh in cells):
        assert found["verdict"] == ("pass" if is_met else "fail")


def test_lots_may_meet_different_alternatives(judge):
    found = finding(judge(HUMID, counts(humid(85, 1000), humid(130, 96))))
    assert found["verdict"] == "pass"
    assert "130 °C, 85 %, 96 h" in found["observed"]


def test_a_shortfall_is_told_against_the_nearest_alternative(judge):
    found = finding(judge(HUMID, counts(humid(85, 96))))
    assert found["verdict"] == "fail"
    assert "the duration must be at least 1000 h" in found["message"]


def test_the_requirement_lists_the_alternatives_in_brief(judge):
    assert finding(judge(HUMID))["requirement"] == "≥ 85 °C, ≥ 85 %, ≥ 1000 h; or ≥ 130 °C, ≥ 85 %, ≥ 96 h"


def test_an_unstated_stress_leaves_it_open(judge):
    found = finding(judge(HUMID, counts("temperature: 130 °C, duration: 96 h")))
    assert found["verdict"] == "inconclusive"
    assert "state the humidity" in found["request"]


@pytest.mark.parametrize(("middle", "verdict"), [(130, "pass"), (85, "fail")])
def test_a_device_that_moved_between_levels_is_held_to_the_mildest(judge, middle, verdict):
    rows = ["A,0,25,1", "A,1000,85,1", "B,0,25,1", f"B,48,{middle},1", "B,96,130,1"]
    table = "\n".join(["device,time (h),temperature (°C),leakage (nA)", *rows])
    evidence = "tests: {thb: {conditions: {humidity: 85 %}, measurements: t.csv}}"
    assert finding(judge(HUMID, evidence, t_csv=table))["verdict"] == verdict


def test_an_alternative_in_other_terms_does_not_keep_a_shortfall_open(judge):
    spec = """
    tests:
      thb: {conditions: {one_of: [{temperature: {min: 125 °C}}, {junction_temperature: {min: 150 °C}}]}}
    """
    assert finding(judge(spec, counts("temperature: 105 °C, duration: 9 h")))["verdict"] == "fail"


def test_it_can_be_waived(judge):
    waiver = "waivers: {tests.thb.conditions: {lot: any, reason: Agreed, approved_by: A. Buyer}}"
    assert finding(judge(HUMID + waiver, counts(humid(85, 96))))["verdict"] == "waived"


@pytest.mark.parametrize(
    ("one_of", "message"),
    [
        ("[]", "too short"),
        ("[{}]", "asks for nothing"),
        ("[{temprature: {min: 85 °C}}]", "Did you mean 'temperature'"),
        ("[{duration: {min: 85 °C}}]", "does not fit"),
        ("[{bias: {min: 85 %, if_stated: yes}}]", "asks for nothing"),
    ],
)
def test_faulty_alternatives_are_refused(refusal, one_of, message):
    assert message in refusal(f"tests: {{thb: {{conditions: {{one_of: {one_of}}}}}}}")


@pytest.mark.parametrize(
    ("stated", "verdict"),
    [
        ("high_temperature: 150 °C", "pass"),
        ("high_temperature: 149 °C", "fail"),
        ("high_temperature: 125 °C, temperature_swing: 205 K", "fail"),
        ("high_temperature: 150 °C, temperature_swing: 180 K", "fail"),
    ],
)
def test_the_ends_of_a_cycle_yield_its_swing(judge, stated, verdict):
    spec = "tests: {tc: {conditions: {temperature_swing: {min: 205 K}}}}"
    result = judge(spec, counts(f"duration: 9 cycles, low_temperature: -55 °C, {stated}", test="tc"))
    assert finding(result, "tests.tc.conditions.temperature_swing")["verdict"] == verdict


def test_ends_that_cannot_be_are_refused(refusal):
    assert "Swap them" in refusal("use: {low_temperature: 55 °C, high_temperature: 20 °C}")
    assert "its ends give 60 K" in refusal(
        "use: {low_temperature: 0 °C, high_temperature: 60 °C, temperature_swing: 40 K}"
    )


def test_a_plan_takes_the_first_alternative_and_the_swing_of_its_ends(run, write_case):
    spec, _ = write_case("""
    confidence: 60 %
    use: {life: 10 years, cycle_rate: 10 /day, low_temperature: 0 °C, high_temperature: 60 °C}
    tests:
      tc: {conditions: {one_of: [{low_temperature: {max: -55 °C}, high_temperature: {min: 150 °C}}]}}
    predictions:
      joints: {model: constant_rate, tests: tc, acceleration: {temperature_swing: {law: power, exponent: 4}}}
    requirements: {rate: {of: joints, failure_rate: {max: 1000 FIT}}}
    """)
    assert "temperature swing 205 K" in " ".join(run("plan", spec)[1].split())
