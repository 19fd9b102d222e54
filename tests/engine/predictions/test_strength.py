"""Stress against strength. Expected values are closed forms, or come from scipy.stats."""

import numpy as np
import pytest
from scipy import stats


@pytest.fixture
def strengths(typical):
    """Twenty burnout currents with a mean of 800 mA and a deviation of 50 mA."""
    return 800 + 50 * np.log(typical(1, 1))


@pytest.fixture
def overstress(predict):
    def run(values, keys="", **changes):
        settings = {
            "use": "current: 0.65 A",
            "requirement": "fraction_failed: {max: 5 %}, confidence: 90 %",
        } | changes
        return predict(
            {"device": [f"D{i}" for i in range(len(values))], "burnout (mA)": values},
            parameters="burnout: {unit: mA}",
            model="stress_strength",
            keys=f"strength: burnout, stress: current, {keys}",
            **settings,
        )

    return run


def test_a_fixed_stress(overstress, strengths):
    found = overstress(strengths)
    assert (found["fraction_failed"], found["safety_factor"]) == pytest.approx(
        (stats.norm.cdf(-3), 800 / 650)
    )
    tolerance_factor = stats.nct.ppf(0.9, 19, stats.norm.isf(found.value / 100) * np.sqrt(20)) / np.sqrt(20)
    assert tolerance_factor == pytest.approx(150 / strengths.std(ddof=1), rel=1e-5)


@pytest.mark.parametrize("deviation", ["65 mA", "10 %"])
def test_a_scattered_stress(overstress, strengths, deviation):
    found = overstress(strengths, f"stress_deviation: {deviation}")
    assert found["fraction_failed"] == pytest.approx(stats.norm.cdf(-150 / np.hypot(50, 65)))
    assert found.verdict == "inconclusive"


@pytest.mark.parametrize("bounds", ["calibrated", "likelihood", "wald", "iec"])
def test_lognormal_strengths_by_every_method(overstress, typical, bounds):
    requirement = f"fraction_failed: {{max: 20 %}}, confidence: 90 %, bounds: {bounds}"
    found = overstress(typical(800, 0.1), "distribution: lognormal", requirement=requirement)
    assert (
        found.value > found.finding["estimate"] == pytest.approx(100 * stats.lognorm.cdf(650, 0.1, scale=800))
    )


def test_devices_that_outlast_the_tester_are_censored(overstress, strengths):
    found = overstress([">820" if each > 820 else each for each in strengths], "distribution: weibull")
    data = stats.CensoredData.right_censored(np.minimum(strengths, 820), strengths > 820)
    shape, _, scale = stats.weibull_min.fit(data, 15, floc=0, scale=800)
    assert found["fraction_failed"] == pytest.approx(stats.weibull_min.cdf(650, shape, scale=scale), rel=1e-3)


def test_the_highest_phase_of_a_mission_counts(overstress, strengths):
    found = overstress(
        strengths, use="profile: [{share: 99 %, current: 0.1 A}, {share: 1 %, current: 0.8 A}]"
    )
    assert (found.verdict, found["fraction_failed"]) == ("fail", pytest.approx(0.5))


def test_no_pass_on_strengths_that_are_alike_or_missing(overstress, strengths):
    assert "too alike" in overstress([800] * 5).message
    assert overstress([*strengths, None]).verdict == "inconclusive"


@pytest.mark.parametrize(
    ("service", "keys", "verdict"),
    [(25, "", "pass"), (26, "", "inconclusive"), (85, "use: {temperature: 25 °C}", "pass")],
)
def test_a_cold_strength_says_nothing_of_a_hot_part(overstress, strengths, service, keys, verdict):
    use = f"current: 0.65 A, temperature: {service} °C"
    assert overstress(strengths, keys, conditions="temperature: 25 °C", use=use).verdict == verdict


def test_an_implausible_temperature_does_not_cover_a_hot_service(overstress, strengths):
    found = overstress(strengths, conditions="temperature: 308 °C", use="current: 0.65 A, temperature: 85 °C")
    assert (found.verdict, "implausible_temperature" in found.cautions) == ("inconclusive", True)


@pytest.fixture
def lognormal_strength(predict):
    def run(readings, unit="mA", stress="1 mA", names=None):
        return predict(
            {"device": names or [f"D{i}" for i in range(len(readings))], f"s ({unit})": readings},
            parameters=f"s: {{unit: {unit}}}",
            model="stress_strength",
            keys="strength: s, stress: load, distribution: lognormal",
            use=f"load: {stress}",
            requirement="fraction_failed: {max: 50 %}, confidence: none",
        )

    return run


def test_a_strength_of_zero_counts_as_dead(lognormal_strength):
    found = lognormal_strength([0, 500, 1000, 2000])
    assert (found["median_strength"], found.value) == pytest.approx((1000, 25))


@pytest.mark.parametrize(
    ("readings", "unit"),
    [([-1, -10, -100, "<-100"], "mW"), ([0, 10, 20, ">20"], "dBm"), ([-30, -20, -10, ">-10"], "dBm")],
)
def test_a_bound_on_a_strength_keeps_its_sense_below_zero(lognormal_strength, readings, unit):
    plain = lognormal_strength([1, 10, 100, ">100"], "mW", "1 mW")["median_strength"]
    scale = 1e-3 if readings[0] == -30 else 1
    assert plain > 10**1.25
    assert lognormal_strength(readings, unit, "1 mW")["median_strength"] == pytest.approx(scale * plain)


def test_a_strength_below_a_bound_is_not_taken_for_that_bound(lognormal_strength):
    assert lognormal_strength(["<1", 10, 100])["median_strength"] < 9.9


def test_a_strength_above_zero_is_not_one_of_zero(lognormal_strength):
    assert lognormal_strength([">0", 500, 1000, 2000]).value == pytest.approx(0, abs=1e-6)
