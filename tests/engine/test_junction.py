"""A junction that contradicts the other stresses. By hand: 85 °C + 200 K/W × 0.3 W = 145 °C."""

import math

import pytest

PART = "thermal_resistance: 200 K/W"
HEAT = "temperature: 85 °C, dissipation: 0.3 W"


def codes(result):
    return [each["code"] for each in result["cautions"]]


@pytest.mark.parametrize(
    ("part", "stated", "used"),
    [
        (PART, 60, 145),
        (PART, 141.9, 145),
        (PART, 142, 142),
        (PART, 170, 170),
        ("", 60, 85),
        ("", 82, 82),
        ("cooled: yes", 25, 25),
        (f"{PART}, cooled: yes", 25, 25),
    ],
)
@pytest.mark.parametrize("use", ["{}", "profile: [{{share: 100 %, {}}}]"])
def test_in_service_the_hotter_is_used(judge, use, part, stated, used):
    use = use.format(f"{HEAT}, junction_temperature: {stated} °C")
    result = judge(f"part: {{{part}}}\nuse: {{{use}}}\nderating: {{junction_temperature: {{max: 110 °C}}}}")
    found = result["findings"]["derating.junction_temperature"]
    assert (found["value"], found["verdict"]) == (used, "pass" if used <= 110 else "fail")
    assert (
        ("junction_contradicted" in codes(result))
        == ("The hotter is used" in found["message"])
        == (used != stated)
    )
    assert any("cooled" in each["message"] for each in result["assumptions"]) == ("cooled" in part)


def under(limit, stated):
    cell = "counts: [{devices: 9, duration: 1000 h, failures: 0}]"
    return (
        f"part: {{{PART}}}\ntests: {{life: {{conditions: {{junction_temperature: {{{limit}}}}}}}}}",
        f"tests: {{life: {{conditions: {{{HEAT}, junction_temperature: {stated} °C}}, {cell}}}}}",
    )


@pytest.mark.parametrize(("stated", "used"), [(175, 145), (148, 148), (120, 120)])
def test_in_a_test_the_cooler_is_used(judge, stated, used):
    result = judge(*under("min: 147 °C", stated))
    assert result["findings"]["tests.life.conditions.junction_temperature"]["value"] == used
    assert ("junction_contradicted" in codes(result)) == (stated != 148)


@pytest.mark.parametrize(
    ("limit", "stated"), [("max: 150 °C", 175), ("max: 130 °C", 120), ("min: 150 °C", 418)]
)
def test_a_condition_that_only_one_reading_meets_is_never_passed(refusal, limit, stated):
    assert "Only one of them meets" in refusal(*under(limit, stated))


@pytest.mark.parametrize("own", [False, True])
@pytest.mark.parametrize(("in_use", "used"), [(60, 145), (160, 160)])
def test_a_prediction_gets_the_less_kind_of_both(judge, own, in_use, used):
    """Without failures the rate is −ln(1 − 60 %) over the hours, by Arrhenius from 125 + 60 = 185 °C."""
    use = f"{HEAT}, junction_temperature: {in_use} °C"
    spec = f"""
        part: {{{PART}}}
        use: {{life: 1 year, {"" if own else use}}}
        tests: {{life: {{}}}}
        predictions:
          p:
            model: constant_rate
            tests: life
            use: {{{use if own else ""}}}
            acceleration: {{junction_temperature: {{law: arrhenius, activation_energy: 0.7 eV}}}}
        requirements: {{r: {{of: p, failure_rate: {{max: 1 FIT}}, confidence: 60 %}}}}
    """
    evidence = """
        tests:
          life:
            conditions: {temperature: 125 °C, dissipation: 0.3 W, junction_temperature: 250 °C}
            counts: [{devices: 100, duration: 1000 h, failures: 0}]
    """
    factor = math.exp(0.7 / 8.617333e-5 * (1 / (used + 273.15) - 1 / (185 + 273.15)))
    found = judge(spec, evidence)["findings"]["requirements.r"]
    assert found["value"] == pytest.approx(-math.log(0.4) / (1e5 * factor) * 1e9, rel=1e-4)
