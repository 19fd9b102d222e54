"""Specifications that would say something other than their author meant, and look-alikes that are sound."""

import pytest

EVIDENCE = "tests: {life: {measurements: life.csv}}"


def with_formula(unit, formula, limit):
    return f"""
        parameters: {{a: {{unit: mW}}, b: {{unit: mW}}, x: {{unit: "{unit}", formula: "{formula}"}}}}
        tests: {{life: {{criteria: {{c: {{parameter: x, {limit}}}}}}}}}
    """


@pytest.mark.parametrize("formula", ["100 * a / b", "a / b * 100", "100 - 100 * a / b", "abs(100 * a) / b"])
def test_a_percentage_is_not_scaled_twice(refusal, formula):
    assert "Leave out the factor 100" in refusal(with_formula("%", formula, "min: 30 %"))


def test_a_plain_ratio_is_not_in_decibels(refusal):
    assert "10 * log10(a / b)" in refusal(with_formula("dB", "a / b", "max: 3 dB"))


@pytest.mark.parametrize(
    ("unit", "formula", "value"),
    [("%", "a / b", 10), ("%", "a / (100 * b)", 0.1), ("", "100 * a / b", 10), ("dB", "10*log10(a/b)", -10)],
)
def test_a_formula_is_converted_to_its_unit(judge, unit, formula, value):
    spec = with_formula(unit or "1", formula, f"max: 50 {unit}")
    found = judge(spec, EVIDENCE, life_csv="device,a (mW),b (mW)\nA,1,10")["findings"]
    assert found["tests.life.criteria.c"]["value"] == pytest.approx(value)


def test_an_uncertainty_is_no_level(refusal):
    assert "Write a drift in dB" in refusal("parameters: {x: {unit: dBm, uncertainty: 0.1 dBm}}")


@pytest.mark.parametrize("uncertainty", ["0.5 points", "0.5 %"])
@pytest.mark.parametrize(("reading", "verdict"), [(9.5, "pass"), (9.6, "inconclusive")])
def test_the_uncertainty_of_a_percentage_is_in_points(judge, uncertainty, reading, verdict):
    spec = f"""
        decision_rule: guard_band
        parameters: {{x: {{unit: "%", uncertainty: {uncertainty}}}}}
        tests: {{life: {{criteria: {{c: {{parameter: x, max: 10 %}}}}}}}}
    """
    assert judge(spec, EVIDENCE, life_csv=f"device,x (%)\nA,{reading}")["verdict"] == verdict


@pytest.mark.parametrize("name", ["temperature_min", "temperature_range", "solution_temperature"])
def test_a_stress_may_share_a_word_with_a_usual_one(judge, name):
    assert judge(f"use: {{{name}: 70 °C}}\nderating: {{{name}: {{max: 80 °C}}}}")["verdict"] == "pass"


@pytest.mark.parametrize(
    ("spec", "advice"),
    [
        ("use: {temperature_swng: 70 K}", "Did you mean 'temperature_swing'?"),
        ("use: {dissipation: -0.7 W}", "would cool the part"),
        ("derating: {duty: {max: 50 %}}", "'duty' is no stress"),
        ("derating: {temperature: {max: {rating_minus: -40 K}}}", "would allow more than the rating"),
        ("part: {ratings: {case: 400 K}}\nderating: {case: {max: 80 %}}", "A share of a temperature"),
        (
            "use: {junction_temperature: 50 °C, profile: [{share: 100 %, temperature: 100 °C}]}\n"
            "derating: {junction_temperature: {max: 85 °C}}",
            "State the junction_temperature in each phase",
        ),
        (
            "parameters: {x: {unit: mA}}\n"
            "screening: {a: {}, b: {slower_than: {step: a, parameter: x, factor: 0.5}}}",
            "For 0.5 times the rate, write 2",
        ),
    ],
)
def test_a_slip_that_would_loosen_a_rule_is_refused(refusal, spec, advice):
    assert advice in refusal(spec)


def test_a_deviation_names_what_was_added(judge):
    base = "format: 1\nparameters: {x: {unit: mA}}\ntests: {t: {criteria: {c: {parameter: x, change: 1 %}}}}"
    result = judge("include: [base.yaml]\ntests: {t: {criteria: {c: {baseline: 24 h}}}}", base_yaml=base)
    assert [each["message"] for each in result["deviations"]] == [
        "Added 'baseline: 24 h' to the included rule."
    ]


@pytest.mark.parametrize(("limit", "verdict"), [("max", "pass"), ("min", "pass"), ("below", "fail")])
def test_a_small_difference_of_large_readings_is_exact(judge, limit, verdict):
    rows = "device,a (mW),b (mW)\nA,1550.13,1550.12\nB,1310.14,1310.13"
    spec = with_formula("mW", "a - b", f"{limit}: 0.01 mW")
    assert judge(spec, EVIDENCE, life_csv=rows)["verdict"] == verdict
