"""A break-even value, written into the specification, puts the requirement at its limit."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from qualcheck.life.crossing import crossing

K = 8.617333262e-5
COUNTS = "tests: {life: {counts: [{devices: 77, duration: 1000 h, failures: 1, temperature: 125 °C}]}}"
LIVES = "tests: {life: {lifetimes: life.csv}}"


def spec(rule, model="constant_rate", energy="0.6 eV", use="temperature: 40 °C", confidence="90 %"):
    return f"""
        confidence: {confidence}
        use: {{life: 10 years, {use}}}
        tests: {{life: {{}}}}
        predictions:
          p:
            {{model: {model}, tests: [life],
             acceleration: {{temperature: {{law: arrhenius, activation_energy: {energy}}}}}}}
        requirements:
          r: {{of: p, {rule}}}
    """


def test_a_constant_rate_breaks_even_where_the_closed_form_says(judge):
    found = judge(spec("failure_rate: {max: 200 FIT}"), COUNTS)["findings"]["requirements.r"]["break_even"]
    # χ²(0.9; 4) / (2 × device-hours × factor) = 200 FIT, solved for the factor.
    log_factor = math.log(stats.chi2.ppf(0.9, 4) / (2 * 77_000 * 200e-9))
    assert found["activation_energy_ev"] == pytest.approx(K * log_factor / (1 / 313.15 - 1 / 398.15), 1e-5)
    assert found["temperature_c"] + 273.15 == pytest.approx(1 / (K * log_factor / 0.6 + 1 / 398.15), 1e-6)
    assert found["temperature_rise_k"] == pytest.approx(found["temperature_c"] - 40)


@pytest.mark.parametrize(
    ("model", "energy", "rule", "confidence"),
    [
        ("lifetimes", "0.6 eV", "life: {min: 1 year}, fraction: 1 %", "90 %"),
        ("lifetimes, distribution: weibull", "0.6 eV", "failure_rate: {max: 2000 FIT}", "60 %"),
        ("lifetimes", "fit", "fraction_failed: {max: 5 %}", "90 %"),
        ("lifetimes", "fit", "life: {min: 20 years}", "none"),
        ("lifetimes, burn_in: {yield: 90 %, temperature: 100 °C}", "0.6 eV", "life: {min: 9 years}", "90 %"),
        ("constant_rate", "fit", "failure_rate: {max: 5000 FIT}", "60 %"),
    ],
)
def test_feeding_back_reaches_the_limit(judge, lives_csv, model, energy, rule, confidence):
    table = lives_csv(temperatures=(85, 110), end=2500)

    def finding(energy=energy, **changed):
        text = spec(rule, model, energy, confidence=confidence, **changed)
        return judge(text, LIVES, life_csv=table)["findings"]["requirements.r"]

    first = finding()
    even = first["break_even"]
    assert first["value"] != pytest.approx(first["limit"], 0.01)
    for again in (
        finding(f"{even['activation_energy_ev']} eV"),
        finding(use=f"temperature: {even['temperature_c']} °C"),
    ):
        assert again["value"] == pytest.approx(first["limit"], 2e-5)


def test_the_phases_of_a_mission_rise_together(judge):
    def finding(rise):
        phases = ", ".join(f"{{share: 50 %, temperature: {level + rise} °C}}" for level in (20, 60))
        text = spec("failure_rate: {max: 200 FIT}", use=f"profile: [{phases}]")
        return judge(text, COUNTS)["findings"]["requirements.r"]

    even = finding(0)["break_even"]
    assert even["temperature_c"] is None
    assert finding(even["temperature_rise_k"])["value"] == pytest.approx(200, 2e-5)


def test_each_prediction_of_a_sum_has_its_own_energy(judge):
    def finding(a=0.6, b=0.9):
        law = "model: constant_rate, tests: [life], "
        law += "acceleration: {temperature: {law: arrhenius, activation_energy"
        text = f"""
            confidence: 90 %
            use: {{life: 10 years, temperature: 40 °C}}
            tests: {{life: {{}}}}
            predictions: {{a: {{{law}: {a} eV}}}}}}, b: {{{law}: {b} eV}}}}}}}}
            requirements: {{r: {{of: [a, b], failure_rate: {{max: 600 FIT}}}}}}
        """
        return judge(text, COUNTS)["findings"]["requirements.r"]

    even = finding()["break_even"]
    energies = even["activation_energies_ev"]
    assert even["activation_energy_ev"] == energies["a"]
    assert finding(a=energies["a"])["value"] == pytest.approx(600, 2e-5)
    assert finding(b=energies["b"])["value"] == pytest.approx(600, 2e-5)
    assert finding(a=0.5)["break_even"]["activation_energies_ev"]["b"] is None


def test_the_life_of_several_predictions_breaks_even(judge):
    def finding(celsius):
        text = spec("life: {min: 3 years}, fraction: 1 %", use=f"duty: 50 %, temperature: {celsius} °C")
        other = "q: {model: lifetimes, sigma: 1, mode: wear, tests: [other]}"
        text = text.replace("predictions:", f"predictions:\n          {other}").replace("of: p", "of: [p, q]")
        cell = "devices: 500, duration: 30000 h, failures: 0, temperature: 100 °C"
        evidence = COUNTS.replace("{life:", f"{{other: {{counts: [{{{cell}}}]}}, life:")
        return judge(text.replace("{life: {}}", "{life: {}, other: {}}"), evidence)["findings"][
            "requirements.r"
        ]

    assert finding(finding(50)["break_even"]["temperature_c"])["value"] == pytest.approx(3 * 8760, 1e-4)


def test_no_energy_breaks_even_where_the_test_ran_at_the_use_temperature(judge):
    text = spec("failure_rate: {max: 200 FIT}", use="temperature: 125 °C")
    even = judge(text, COUNTS)["findings"]["requirements.r"]["break_even"]
    assert even["activation_energy_ev"] is None
    assert even["temperature_c"] < 125


@pytest.mark.parametrize(("limit", "is_cautioned"), [(500, True), (1500, False)])
def test_a_pass_within_a_tenth_of_an_electronvolt_is_cautioned(judge, limit, is_cautioned):
    result = judge(spec(f"failure_rate: {{max: {limit} FIT}}"), COUNTS)
    assert result["verdict"] == "pass"
    assert any(each["code"] == "not_firm" for each in result["cautions"]) == is_cautioned


@given(root=st.floats(-9, 9), bend=st.floats(0.1, 3), step=st.sampled_from([-1, 0.01, 1]))
def test_the_search_finds_a_root_on_either_side(root, bend, step):
    def function(x):
        return math.asinh(bend * (x - root)) + 0.2 * (x - root)

    assert function(crossing(function, (0, function(0)), step, (-10, 10))) == pytest.approx(0, abs=3e-5)


def test_the_search_ends_on_the_good_side_of_a_leap_and_reports_no_root():
    found = crossing(lambda x: 1.0 if x >= 2.5 else -math.inf, (0, -math.inf), 1, (0, 10))
    assert 2.5 <= found < 2.50001
    assert crossing(lambda x: 1 + x * x, (1, 2), -1, (-10, 10)) is None


@pytest.mark.parametrize("rule", ["failure_rate: {max: 30000 FIT}", "life: {min: 23104.906 h}"])
def test_the_break_even_energy_of_one_of_two_rates(judge, rule):
    """Each test shows 23,026 FIT, so that the hot one needs a factor of 23,026 / (30,000 − 23,026)."""
    law = "acceleration: {temperature: {law: arrhenius, activation_energy: 0.5 eV}}"
    counts = "counts: [{devices: 100, duration: 1000 h, failures: 0, temperature: 85 °C}]"
    result = judge(
        f"""
        use: {{life: 1 year, temperature: 55 °C}}
        tests: {{a: {{}}, b: {{}}}}
        predictions:
          p: {{model: constant_rate, tests: [a], {law}}}
          q: {{model: constant_rate, tests: [b]}}
        requirements: {{r: {{of: [p, q], {rule}, confidence: 90 %}}}}
        """,
        f"tests: {{a: {{{counts}}}, b: {{{counts}}}}}",
    )
    shown = 1e4 * math.log(10)
    energy = 8.617333262e-5 * math.log(shown / (30_000 - shown)) / (1 / 328.15 - 1 / 358.15)
    found = result["findings"]["requirements.r"]["break_even"]
    assert found["activation_energy_ev"] == pytest.approx(energy, rel=1e-3)
