"""Mean lives, truncation, stated laws, the Larson–Miller parameter and strength that falls with age.

Expected values are closed forms, or scipy's integrals of the stated distributions.
"""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import qualcheck
from qualcheck.dossier.sections import exhibits_of
from qualcheck.life.truncation import failed_before_selection

SCATTER = stats.norm.ppf((np.arange(20) + 0.5) / 20)
SCATTER /= SCATTER.std()


def lives(median=1000, sigma=0.5):
    return "\n".join(["time (h),status", *(f"{median * np.exp(sigma * z):.6f},failed" for z in SCATTER)])


@pytest.fixture
def check(write_case):
    """The JSON result, after every exhibit of the dossier has been made."""

    def run(predictions, requirement, use="", conditions="", table=None, kind="lifetimes", more=""):
        spec = (
            f"use: {{life: 2000 h, {use}}}\ntests: {{a: {{}}}}\npredictions: {{{predictions}}}\n"
            f"requirements: {{r: {{{requirement}}}}}\nconfidence: 90 %\nparameters: {{burnout: {{unit: mA}}}}"
        )
        evidence = f"tests: {{a: {{conditions: {{{conditions}}}, {kind}: a.csv}}}}\n{more}"
        result = qualcheck.check(*write_case(spec, evidence, a_csv=table or lives()))
        assert all(exhibits_of(each) is not None for each in result._record.sections)
        return result.to_dict()

    return run


def finding(result):
    return result["findings"]["requirements.r"]


def survival(hours, sigma=0.5):
    return stats.lognorm.sf(hours, sigma, scale=1000)


CHIP = "chip: {model: lifetimes, tests: [a]}"
BURNT = "whole: {model: lifetimes, tests: [a], burn_in: {duration: 700 h}}"
UNLIKE = f"{CHIP}, bond: {{model: lifetimes, tests: [a]}}, whole: {{model: series, of: {{chip: 2, bond: 1}}}}"


@pytest.mark.parametrize(
    ("predictions", "surviving"),
    [
        ("whole: {model: lifetimes, tests: [a]}", survival),
        (f"{CHIP}, whole: {{model: series, of: {{chip: 7}}}}", lambda t: survival(t) ** 7),
        (BURNT, lambda t: survival(t + 700) / survival(700)),
        (UNLIKE, lambda t: survival(t) ** 3),
    ],
)
def test_the_mean_life_is_the_integral_of_the_survival(check, predictions, surviving):
    mean = integrate.quad(surviving, 0, 5e4, points=[500, 2000])[0]
    claim = f"claims: {{c: {{of: whole, mttf: {1.1 * mean:.0f} h, confidence: none}}}}"
    result = check(predictions, f"of: whole, life: {{min: {mean / 2} h}}, statistic: mean", more=claim)
    found = finding(result)
    assert found["estimate"] == pytest.approx(mean, rel=2e-3)
    assert (found["verdict"], 0.6 * mean < found["value"] < mean) == ("pass", True)
    assert result["findings"]["claims.c"]["verdict"] == "fail"


def test_the_mean_life_from_drift_is_bounded_from_below(judge):
    noise = np.random.default_rng(1)
    rows = [
        f"D{n},{t},{10 + t / (1e4 * np.exp(0.3 * z)) + noise.normal(0, 0.003):.4f}"
        for n, z in enumerate(SCATTER)
        for t in (0, 500, 1000, 2000)
    ]
    found = finding(
        judge(
            "parameters: {i: {unit: mA}}\ntests: {a: {criteria: {i: {parameter: i, increase: 1 mA}}}}\n"
            "predictions: {p: {model: degradation, tests: [a], criterion: i, path: linear}}\n"
            "requirements: {r: {of: p, life: {min: 1 h}, statistic: mean, confidence: 90 %}}",
            "tests: {a: {measurements: a.csv}}",
            a_csv="\n".join(["device,time (h),i (mA)", *rows]),
        )
    )
    assert found["estimate"] == pytest.approx(1e4 * np.exp(0.045), rel=0.02)
    assert 0.85 < found["value"] / found["estimate"] < 0.95


@given(st.floats(0.001, 0.9), st.floats(0.05, 0.95), st.floats(0, 0.99))
def test_truncation_against_the_bivariate_normal(fraction, kept, correlation):
    whole = failed_before_selection(fraction, kept, correlation)
    joint = stats.multivariate_normal(cov=[[1, -correlation], [-correlation, 1]])
    assert joint.cdf(stats.norm.ppf([whole, kept])) == pytest.approx(fraction * kept, abs=3e-5)


@pytest.mark.parametrize(("correlation", "verdict"), [(0, "fail"), (1, "pass")])
def test_a_selection_is_worth_as_much_as_its_predictor(check, correlation, verdict):
    """A fifth of the lot fails within 656 h, and an ideal selection discards the worst 60 %."""
    selection = f"truncation: {{yield: 40 %, correlation: {correlation}}}"
    for limit in ("fraction_failed: {max: 1 %}, over: 656 h", "life: {min: 656 h}, fraction: 1 %"):
        assert finding(check(CHIP, f"of: chip, {limit}, {selection}"))["verdict"] == verdict


FACTOR = "{law: factor, factor: 30, test: 100 V, use: 20 V}"
TABLE = "{law: table, points: [[20 V, 100 h], [60 V, 4 h], [100 V, 1 h]]}"


@pytest.mark.parametrize(
    ("law", "tested", "used", "factor"),
    [
        (FACTOR, 100, 20, 30),
        (FACTOR, 150, 5, 30),
        (FACTOR, 99, 20, None),
        (FACTOR, 100, 21, None),
        (TABLE, 80, 40, 10),
        (TABLE, 200, 5, 100),
        (TABLE, 19, 5, None),
        (TABLE, 200, 101, None),
    ],
)
def test_stated_figures_are_not_extended(check, law, tested, used, factor):
    prediction = f"p: {{model: lifetimes, tests: [a], acceleration: {{voltage: {law}}}}}"
    result = check(prediction, "of: p, life: {min: 1 h}", f"voltage: {used} V", f"voltage: {tested} V")
    assert finding(result)["estimate"] == (factor and pytest.approx(1000 * factor))


def test_larson_miller_widens_the_spread_and_takes_the_hottest_phase(check):
    """From 400 to 360 K, log10 t + 15 grows by a ninth: 1000 h become 100 000 h, and σ 0.5 becomes 0.556."""
    use = "profile: [{share: 99 %, temperature: 300 K}, {share: 1 %, temperature: 360 K}]"
    rule = "of: p, life: {min: 1 h}, fraction: 15.8655 %"
    result = check("p: {model: larson_miller, tests: [a], constant: 15}", rule, use, "temperature: 400 K")
    assert finding(result)["estimate"] == pytest.approx(1e5 * np.exp(-0.5 / 0.9), rel=1e-4)


@pytest.mark.parametrize("conditions", ["", "steps: [{duration: 9000 h, temperature: 400 K}]"])
def test_larson_miller_needs_one_stated_temperature(check, conditions):
    prediction = "p: {model: larson_miller, tests: [a], constant: 15}"
    result = check(prediction, "of: p, life: {min: 1 h}", "temperature: 360 K", conditions)
    assert finding(result)["verdict"] == "inconclusive"


@pytest.mark.parametrize(
    ("first", "kept", "ages", "verdict"),
    [
        (800, 0.98, (0, 100), "pass"),
        (800, 0.8, (0, 100), "fail"),
        (420, 1.5, (0, 100), "fail"),
        (800, 0.98, (100, 100), "inconclusive"),
    ],
)
@pytest.mark.parametrize("deviation", ["", "stress_deviation: 2 %,"])
def test_strength_is_judged_at_its_weakest_in_service(check, first, kept, ages, verdict, deviation):
    """100 h at 85 °C stand for 500 h of service, so the end of service leaves `kept` to the fourth power."""
    rows = [
        f"D{n},{ages[n % 2]},{first * kept ** (ages[n % 2] / 100) * np.exp(0.03 * z):.3f}"
        for n, z in enumerate(np.repeat(SCATTER, 2))
    ]
    law = "temperature: {law: factor, factor: 5, test: 85 °C, use: 25 °C}"
    result = check(
        f"p: {{model: stress_strength, tests: [a], strength: burnout, stress: current, {deviation} "
        f"falls_with_age: 1, acceleration: {{{law}}}}}",
        "of: p, fraction_failed: {max: 0.1 %}",
        "current: 400 mA, temperature: 25 °C",
        "temperature: 85 °C",
        "\n".join(["device,time (h),burnout (mA)", *rows]),
        "measurements",
    )
    assert finding(result)["verdict"] == verdict
    if verdict != "inconclusive":
        assert result["predictions"]["p"]["median_strength_at_end"] == pytest.approx(
            first * kept**4, rel=2e-3
        )


@pytest.mark.parametrize(
    ("keys", "rule", "message"),
    [
        ("population: limited", "statistic: mean", "no mean life"),
        ("", "statistic: mean, fraction: 1 %", "takes no 'fraction'"),
        ("", "truncation: {yield: 40 %, correlation: 1.1}", "from 0 to 1"),
        ("acceleration: {voltage: {law: table, points: [[9 V, 2], [5 V, 1]]}}", "", "must rise"),
        (
            "acceleration: {voltage: {law: table, points: [[5 V, 1], [9 V, 2]]}}",
            "",
            "fall as the stress rises",
        ),
        ("acceleration: {voltage: {law: table, points: [[5 V, 2 h], [9 V, 1 V]]}}", "", "spec.yaml"),
        ("acceleration: {voltage: {law: factor, factor: 9, test: 5 A, use: 1 A}}", "", "must be a voltage"),
    ],
)
def test_what_makes_no_sense_is_refused(check, keys, rule, message):
    with pytest.raises(qualcheck.InputError, match=message):
        check(
            f"p: {{model: lifetimes, tests: [a], {keys}}}",
            f"of: p, life: {{min: 1 h}}, {rule}",
            "voltage: 5 V",
        )


@pytest.mark.parametrize(("names", "is_read"), [("AB", True), ("AA", False)])
def test_a_blank_count_beside_a_device_of_its_own_is_one(write_case, run, names, is_read):
    table = "\n".join(["device,time (h),status,count", *(f"{name},1000,survived," for name in names)])
    files = write_case("tests: {a: {sample: {min: 2}}}", "tests: {a: {lifetimes: a.csv}}", a_csv=table)
    assert run("check", *files)[0] == (0 if is_read else 2)
