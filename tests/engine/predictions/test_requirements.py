"""Bounds and verdicts. Expected values come from scipy.stats and scipy.optimize."""

import numpy as np
import pytest
from scipy import optimize, stats

EARLY_LIFE = "life: {{min: 1 h}}, fraction: 1 %, confidence: 90 %, bounds: {}"
Z = stats.norm.ppf(0.01)
HALF_EV = "temperature: {law: arrhenius, activation_energy: 0.5 eV}"
LIVES = {"time (h)": [500, 1000, 2000]}


def counts(failures, devices=100):
    return f"counts: [{{devices: {devices}, duration: 1000 h, failures: {failures}}}]"


def profile_bound(lives):
    """Of the 1 % life at 90 %."""

    def deviance(log_life):
        def loss(sigma):
            return -stats.norm.logpdf(np.log(lives), log_life - Z * sigma, sigma).sum()

        best = optimize.minimize_scalar(loss, bounds=(0.05, 5), options={"xatol": 1e-9})
        return 2 * (best.fun + stats.norm.logpdf(np.log(lives), np.log(1000), 0.5).sum())

    centre = np.log(1000) + 0.5 * Z
    return np.exp(optimize.brentq(lambda y: deviance(y) - stats.norm.ppf(0.9) ** 2, centre - 2, centre))


def test_the_four_methods_on_a_complete_sample(predict, typical):
    n, lives = 11, typical(devices=11)
    s = 0.5 * np.sqrt(n / (n - 1))
    worst_s = s * np.sqrt((n - 1) / stats.chi2.ppf(0.05, n))
    expected = {
        "calibrated": 1000 * np.exp(-s * stats.nct.ppf(0.9, n - 1, -Z * np.sqrt(n)) / np.sqrt(n)),
        "likelihood": profile_bound(lives),
        "wald": 1000 * np.exp(0.5 * Z - stats.norm.ppf(0.9) * 0.5 * np.sqrt((1 + Z**2 / 2) / n)),
        "iec": 1000 * np.exp(-s * stats.t.ppf(0.95, n) / np.sqrt(n) + Z * worst_s),
    }
    for method, bound in expected.items():
        found = predict({"time (h)": lives}, requirement=EARLY_LIFE.format(method))
        assert found.value == pytest.approx(bound, rel=1e-4), method
        assert ("supplier's favour" in found.cautions.get("bound_method", "")) == (
            method in ("wald", "likelihood")
        )


@pytest.mark.parametrize("distribution", ["lognormal", "weibull", "exponential", "normal"])
@pytest.mark.parametrize(
    "limit",
    ["life: {min: 1 h}, fraction: 10 %", "failure_rate: {max: 1e9 FIT}", "fraction_failed: {max: 90 %}"],
)
def test_every_method_bounds_every_figure_of_a_censored_test(predict, typical, stopped, distribution, limit):
    methods = ("calibrated", "likelihood", "wald", "iec")
    found = predict(
        stopped(typical(sigma=0.3), 1100),
        use="life: 700 h",
        keys=f"distribution: {distribution}",
        also="\n  ".join(
            f"{each}: {{of: main, {limit}, confidence: 90 %, bounds: {each}}}" for each in methods
        ),
    )
    findings = {each: found.findings[f"requirements.{each}"] for each in methods}
    for finding in findings.values():
        assert finding["verdict"] == "pass"
        assert (finding["value"] < finding["estimate"]) == limit.startswith("life")
    assert findings["iec"]["value"] == findings["calibrated"]["value"]
    assert "needs a complete lognormal sample" in found.cautions["bound_method"]


def test_censored_lives_of_every_kind_agree_with_scipy(predict):
    table = {
        "time (h)": [300, 520, 700, 200, 1000, 1200],
        "after (h)": [None, None, 400, 0, 700, None],
        "status": [*["failed"] * 5, "survived"],
        "count": [1, 1, 3, 1, 2, 4],
    }
    data = stats.CensoredData(
        [300, 520], left=[200], right=[1200] * 4, interval=[[400, 700]] * 3 + [[700, 1000]] * 2
    )
    shape, _, scale = stats.weibull_min.fit(data, 2, floc=0, scale=1000)
    found = predict(table, keys="distribution: weibull")
    assert found["sigma"] == pytest.approx(1 / shape, rel=1e-3)
    assert found["median_life_h"] == pytest.approx(stats.weibull_min.median(shape, scale=scale), rel=1e-3)


@pytest.mark.parametrize(
    ("limit", "verdict"),
    [
        ("max: {bound} FIT", "pass"),
        ("below: {bound} FIT", "inconclusive"),
        ("max: {under_bound} FIT", "inconclusive"),
        ("max: 20000 FIT", "inconclusive"),
        ("below: 20000 FIT", "fail"),
        ("max: 19999.99 FIT", "fail"),
    ],
)
def test_a_rate_passes_on_its_bound_and_fails_on_its_estimate(predict, limit, verdict):
    bound = 1e9 * stats.chi2.ppf(0.6, 6) / 2e5
    limit = limit.format(bound=bound, under_bound=bound - 0.01)
    found = predict(
        None, counts(2), model="constant_rate", requirement=f"failure_rate: {{{limit}}}, confidence: 60 %"
    )
    assert (found.verdict, found.value, found.finding["estimate"]) == (
        verdict,
        pytest.approx(bound),
        pytest.approx(20_000),
    )
    assert bool(found.finding.get("request")) == (verdict == "inconclusive")


@pytest.mark.parametrize(
    ("limit", "verdict"),
    [
        ("min: 999.99 h", "pass"),
        ("min: 1000 h", "pass"),
        ("above: 1000 h", "fail"),
        ("min: 1000.01 h", "fail"),
    ],
)
def test_a_point_estimate_at_and_beside_its_limit(predict, report, limit, verdict):
    assert predict(None, report(), requirement=f"life: {{{limit}}}, confidence: none").verdict == verdict


@pytest.mark.parametrize(("change", "verdict"), [(1.0001, "pass"), (0.9999, "inconclusive")])
def test_the_fraction_failed_at_a_life_bound_is_bounded_by_its_fraction(predict, typical, change, verdict):
    life = 1000 * np.exp(-0.5 * stats.nct.ppf(0.9, 19, -Z * np.sqrt(20)) / np.sqrt(19))
    requirement = f"fraction_failed: {{max: {change} %}}, confidence: 90 %"
    assert predict({"time (h)": typical()}, use=f"life: {life} h", requirement=requirement).verdict == verdict


def test_no_failure_gives_no_point_estimate(predict):
    found = predict(
        None, counts(0), model="constant_rate", requirement="failure_rate: {max: 1 FIT}, confidence: none"
    )
    assert found.verdict == "inconclusive"
    assert "State a confidence" in found.message


def test_no_failure_gives_a_bound_once_the_spread_is_stated(predict):
    requirement = "life: {min: 1 h}, fraction: 10 %, confidence: 90 %"
    weibull = predict(None, counts(0), keys="distribution: weibull, shape: 2", requirement=requirement)
    assert weibull.value == pytest.approx(1000 * np.sqrt(100 * np.log(0.9) / np.log(0.1)))
    lognormal = predict(None, counts(0), keys="sigma: 0.5", requirement=requirement)
    assert lognormal.value == pytest.approx(
        1000 * np.exp(0.5 * (stats.norm.ppf(0.1) - stats.norm.isf(0.1**0.01)))
    )
    assert weibull.verdict == lognormal.verdict == "pass"


@pytest.mark.parametrize(
    ("devices", "hours", "verdict"),
    [(22, 1000, "pass"), (21, 1000, "inconclusive"), (22, 1001, "inconclusive")],
)
def test_without_a_spread_only_the_binomial_bound_holds(predict, devices, hours, verdict):
    """0.9²² is the first power below 0.1."""
    for limit in (f"life: {{min: {hours} h}}, fraction: 10 %", "fraction_failed: {max: 10 %}"):
        found = predict(
            None, counts(0, devices), use=f"life: {hours} h", requirement=f"{limit}, confidence: 90 %"
        )
        assert (found.verdict, found["estimable"]) == (verdict, False)


def test_few_failures_are_said_to_be_thin(predict, typical, stopped):
    found = predict(
        stopped(typical(), 600), keys="distribution: weibull", requirement=EARLY_LIFE.format("calibrated")
    )
    assert "conservative side" in found.cautions["thin_data"]


def test_reported_figures_give_the_bound_of_the_lives_behind_them(predict, report, typical):
    requirement = EARLY_LIFE.format("calibrated")
    reported = predict(None, report("1000 h", 0.5 * np.sqrt(20 / 19), 20), requirement=requirement)
    assert reported.value == pytest.approx(predict({"time (h)": typical()}, requirement=requirement).value)
    assert "supplier's word" in reported.cautions["reported"]


def test_fewer_reported_lives_give_a_lower_bound(predict):
    text = "reported: {{distribution: weibull, median_life: 1000 h, shape: 2, devices: 30, failures: {}}}"
    few, many = (
        predict(None, text.format(r), requirement="life: {min: 1 h}, confidence: 90 %") for r in (6, 30)
    )
    assert (few["median_life_h"], few["sigma"]) == pytest.approx((1000, 0.5))
    assert few.value < many.value < 1000


@pytest.mark.parametrize(
    ("keys", "devices", "reason"),
    [
        ("distribution: weibull", 30, "not a weibull one"),
        ("population: limited", 30, "weak population"),
        ("", 1, "one life"),
    ],
)
def test_reported_figures_show_no_more_than_they_say(predict, report, keys, devices, reason):
    found = predict(None, report(devices=devices), keys=keys)
    assert found.verdict == "inconclusive"
    assert reason in found.message


def test_normal_lives_that_mostly_fail_at_once_have_no_median(predict):
    table = {
        "time (h)": [100, 3000, 3000],
        "after (h)": [0, 100, None],
        "status": ["failed", "failed", "survived"],
        "count": [30, 2, 8],
    }
    found = predict(table, keys="distribution: normal")
    assert (found.verdict, found["median_life_h"]) == ("fail", 0)


@pytest.mark.parametrize(("devices", "lives"), [(1000, 2), (100, 5), (33, 20)])
@pytest.mark.parametrize("bounds", ["calibrated", "iec"])
def test_reported_devices_that_gave_no_life_earn_no_credit(predict, report, devices, lives, bounds):
    """The bound is that of a complete sample of so many lives."""
    rule = f"life: {{min: 1 h}}, fraction: 1 %, confidence: 90 %, bounds: {bounds}"
    found = predict(None, report(devices=f"{devices}, failures: {lives}"), requirement=rule)
    assert found.value == pytest.approx(predict(None, report(devices=lives), requirement=rule).value)
    assert found.value < found.finding["estimate"]
    assert f"from {lives} of {devices} devices" in found.cautions["reported"]


@pytest.mark.parametrize("failures", [99, 100])
def test_a_textbook_bound_is_trusted_from_a_hundred_failures(predict, typical, failures):
    found = predict(
        {"time (h)": typical(devices=failures)},
        requirement="life: {min: 1 h}, confidence: 90 %, bounds: wald",
    )
    assert ("bound_method" in found.cautions) == (failures < 100)


@pytest.mark.parametrize(
    "limit", ["life: {min: 10 years}", "failure_rate: {max: 1 FIT}", "fraction_failed: {max: 1 %}"]
)
def test_a_prediction_without_a_fit_shows_no_figure(predict, limit):
    found = predict(
        LIVES,
        use="life: 1 year, temperature: 25 °C",
        laws=HALF_EV,
        requirement=f"{limit}, confidence: 90 %",
    )
    assert (found.verdict, found.result.findings["requirements.main"].value) == ("inconclusive", None)


@pytest.mark.parametrize("check", ["distribution_misfit", "shape_differs"])
def test_only_a_check_that_cannot_be_made_asks_for_more(predict, check):
    found = predict(LIVES, requirement=f"free_of: [{check}]")
    assert bool(found.finding["request"]) == (check == "shape_differs")


@pytest.mark.parametrize("uses", ["life", "other"])
def test_reported_figures_that_no_prediction_uses_show_no_sample(predict, report, uses):
    found = predict(evidence=report(), more=f"other: {{{report()}}}", tests="life: {}, other: {}", uses=uses)
    assert ("tests.life.sample" in found.findings) == (uses != "life")
