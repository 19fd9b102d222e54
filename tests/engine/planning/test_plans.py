"""Plans against closed forms, and against lots that are drawn here and put through the whole check."""

import math

import numpy as np
import pytest
from scipy import stats

from qualcheck.core.units import parse_quantity
from qualcheck.engine.sensitivity.analysis import Sensitivity

# 0.7 eV, from 125 °C to 55 °C.
FACTOR = math.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15))
HOT = "conditions: {temperature: {min: 125 °C}, duration: {min: 1000 h}}"
RATE = "failure_rate: {max: 200 FIT}"


def spec(rule=RATE, model="constant_rate", test=HOT, energy="0.7 eV", part=""):
    return f"""
        confidence: 90 %
        part: {{{part}}}
        parameters: {{ith: {{unit: mA}}}}
        use: {{life: 10 years, temperature: 55 °C}}
        tests: {{life: {{{test}}}}}
        predictions:
          p:
            {{model: {model}, tests: [life],
             acceleration: {{temperature: {{law: arrhenius, activation_energy: {energy}}}}}}}
        requirements:
          r: {{of: p, {rule}}}
    """


@pytest.fixture
def verdict(judge):
    def of_counts(text, devices, hours, failures=0):
        cell = f"devices: {devices}, duration: {hours} h, failures: {failures}, temperature: 125 °C"
        return judge(text, f"tests: {{life: {{counts: [{{{cell}}}]}}}}")["findings"]["requirements.r"][
            "verdict"
        ]

    return of_counts


@pytest.mark.parametrize(
    ("rule", "model", "devices"),
    [
        (RATE, "constant_rate", math.log(10) / (200e-9 * FACTOR * 1000)),
        # The Weibull success run: n (t/life)^shape × ln(1 − fraction) = ln(1 − confidence).
        (
            "life: {min: 10 years}, fraction: 1 %",
            "lifetimes, distribution: weibull, shape: 2",
            math.log(0.1) / math.log(0.99) / (1000 * FACTOR / 87_600) ** 2,
        ),
        ("fraction_failed: {max: 5 %}", "lifetimes", math.log(0.1) / math.log(0.95)),
    ],
)
def test_the_failure_free_test_passes_and_one_device_fewer_does_not(plan, verdict, rule, model, devices):
    text = spec(rule, model)
    [option] = plan(text, chance=0.1).options
    size, hours = option.smallest.devices, option.setting[0].duration
    assert size == math.ceil(devices)
    assert [verdict(text, n, hours) for n in (size - 1, size)] == ["inconclusive", "pass"]


@pytest.mark.parametrize("margin", [2, 5])
def test_the_chance_of_a_constant_rate_is_that_of_the_counts_which_pass(plan, verdict, margin):
    [option] = plan(spec(), margin=margin).options
    size, share = option.likely, -math.expm1(-200e-9 / margin * FACTOR * 1000)
    passing = [r for r in range(size.failures + 3) if verdict(spec(), size.devices, 1000, r) == "pass"]
    assert size.chance == pytest.approx(stats.binom.pmf(passing, size.devices, share).sum())
    assert size.chance >= 0.8
    assert option.smallest.chance == pytest.approx(0.1 ** (1 / margin), 0.01)
    assert verdict(spec(), size.devices - 1, 1000, size.failures) == "inconclusive"


def test_the_simulated_size_has_the_power_of_the_t_test(plan):
    test = HOT + ", criteria: {c: {parameter: ith, increase: 50 %}}"
    text = spec("life: {min: 10 years}", "degradation, criterion: c", test)
    size = plan(text, margin=1.4, sigma=0.8).options[0].likely
    n = size.devices
    power = stats.nct.sf(stats.t.ppf(0.9, n - 1), n - 1, math.log(1.4) / 0.8 * math.sqrt(n))
    assert size.chance == pytest.approx(power, abs=2.5 * size.error)
    assert 0.72 < power < 0.9


def test_the_simulated_chance_is_that_of_the_whole_check(plan, judge, monkeypatch):
    # Sensitivity changes no verdict, and would take most of the time.
    monkeypatch.setattr(
        "qualcheck.engine.requirement_findings.examine", lambda *given: Sensitivity(given[-1])
    )
    text = spec("life: {min: 2 years}, fraction: 10 %", "lifetimes, distribution: weibull")
    found = plan(text, margin=2, sigma=0.5, devices=14, lots=120).options[0]
    assert found.setting[0].duration == 1000
    random, scale = np.random.default_rng(5), 2 * 17_520 / FACTOR / (-math.log(0.9)) ** 0.5
    passes = []
    for lives in scale * random.weibull(2, (60, 14)):
        rows = [f"{min(life, 1000)},{'failed' if life < 1000 else 'survived'}" for life in lives]
        evidence = "tests: {life: {conditions: {temperature: 125 °C}, lifetimes: life.csv}}"
        result = judge(text, evidence, life_csv="\n".join(["time (h),status", *rows]))
        passes.append(result["findings"]["requirements.r"]["verdict"] == "pass")
    assert 0.2 < found.likely.chance < 0.8
    assert np.mean(passes) == pytest.approx(found.likely.chance, abs=0.15)


def test_usual_temperatures_stay_within_the_rating(plan):
    options = plan(spec(test="", part="ratings: {temperature: 110 °C}")).options
    assert {option.setting[0].cells[0]["temperature"].value for option in options} == {70, 85, 105}


def test_the_sample_rule_sets_a_floor(plan):
    assert plan(spec(test=HOT + ", sample: {min: 500}")).options[0].smallest.devices == 500


def test_a_fitted_law_gets_cells(plan):
    text = spec("life: {min: 1 year}", "lifetimes", "", energy="fit")
    assert "no activation energy" in plan(text, constants={"temperature": parse_quantity("3")}).obstacle
    option = plan(text, constants={"temperature": parse_quantity("0.6 eV")}, lots=20).options[-1]
    assert len(option.setting[0].cells) == 3
    assert option.smallest is None
    assert option.likely.chance > 0.6


def test_a_fitted_exponent_asks_for_its_levels_and_its_value(plan):
    text = spec().replace("acceleration: {", "acceleration: {voltage: {law: power, exponent: fit}, ")
    obstacle = plan(text.replace("55 °C", "55 °C, voltage: 5 V")).obstacle
    assert "--stress voltage=LEVEL at least twice and --assume voltage=EXPONENT" in obstacle


def test_an_unreachable_limit_has_no_feasible_plan(plan):
    assert not plan(spec("failure_rate: {max: 0.01 FIT}")).is_feasible
