"""Each rule under "Conventions" in docs/methods.md. Expected values come from scipy.stats."""

import numpy as np
import pytest
from scipy import stats

ARRHENIUS = "temperature: {law: arrhenius, activation_energy: 0.7 eV}"


def hazard(lives, hours):
    return 1e9 * lives.pdf(hours) / lives.sf(hours)


def test_constants_of_nature_and_of_the_calendar(predict):
    found = predict(
        evidence="counts: [{devices: 1000, duration: 1000 h, failures: 1, temperature: 100 °C}]",
        model="constant_rate",
        use="life: 1 year, temperature: 273.15 K",
        laws=ARRHENIUS,
    )
    rate = 1e-6 / np.exp(0.7 / 8.617333262e-5 * (1 / 273.15 - 1 / 373.15))
    assert found["failure_rate_fit"] == pytest.approx(1e9 * rate, rel=1e-9)
    assert found["fraction_failed"] == pytest.approx(-np.expm1(-8760 * rate), rel=1e-9)


def test_duty_shortens_the_service_but_lives_stay_in_operating_hours(predict, report):
    lives = stats.lognorm(0.5, scale=20_000)
    found = predict(
        evidence=report("20000 h"),
        use="life: 4 years, duty: 25 %",
        requirement="life: {min: 3 years}, confidence: none",
        also="warranty: {of: main, fraction_failed: {max: 1 %}, over: 2 years, confidence: none}",
    )
    assert (found.verdict, found.value) == ("fail", pytest.approx(20_000))
    assert found["failure_rate_fit"] == pytest.approx(hazard(lives, 8760))
    assert found.findings["requirements.warranty"]["value"] == pytest.approx(100 * lives.cdf(4380))
    assert "over 2 years" in found.findings["requirements.warranty"]["message"]


@pytest.mark.parametrize(("median", "sigma"), [(1e6, 1.0), (1e9, 4.0), (3e4, 1.2)])
@pytest.mark.parametrize("rate", ["", "end", "average", "peak"])
def test_which_failure_rate_is_judged(predict, report, median, sigma, rate):
    lives = stats.lognorm(sigma, scale=median)
    end, average = hazard(lives, 87_600), -1e9 * lives.logsf(87_600) / 87_600
    peak = hazard(lives, np.geomspace(1, 87_600, 20_000)).max()
    requirement = "failure_rate: {max: 1 FIT}, confidence: none" + f", rate: {rate}" * bool(rate)
    found = predict(None, report(f"{median} h", sigma), requirement=requirement)
    assert found.value == pytest.approx(
        {"": max(end, average), "end": end, "average": average, "peak": peak}[rate]
    )
    assert found["failure_rate_fit"] == pytest.approx(end)


def test_estimates_are_maximum_likelihood_in_hours(predict):
    hours = np.array([410.0, 880, 1300, 2100, 5600])
    found = predict({"time (min)": 60 * hours})
    sigma, median = np.log(hours).std(ddof=0), stats.gmean(hours)
    assert (found["sigma"], found["median_life_h"]) == pytest.approx((sigma, median))
    assert found["log_likelihood"] == pytest.approx(stats.lognorm(sigma, scale=median).logpdf(hours).sum())


def test_confidence_is_one_sided(predict, typical):
    found = predict({"time (h)": typical(devices=11)}, requirement="life: {min: 1 h}, confidence: 90 %")
    assert found.value == pytest.approx(1000 * np.exp(-stats.t.ppf(0.9, 10) * 0.5 / np.sqrt(10)))


def test_a_stress_without_a_law_earns_no_credit(predict, report):
    found = predict(
        None, report(), "temperature: 125 °C, current: 2 A", use="temperature: 25 °C, current: 1 A"
    )
    assert found["median_life_h"] == pytest.approx(1000)


@pytest.mark.parametrize(
    ("service", "laws", "verdict"),
    [
        ("100 mA", "", "pass"),
        ("0.1 A", "", "pass"),
        ("100.1 mA", "", "inconclusive"),
        ("1 A", "current: none", "pass"),
    ],
)
def test_service_harsher_than_the_test_needs_a_law(predict, report, service, laws, verdict):
    found = predict(None, report(), "current: 100 mA", use=f"current: {service}", laws=laws)
    assert (found.verdict, found["estimable"]) == (verdict, verdict == "pass")
    assert ("no effect on life" in found.assumed) == bool(laws)
    assert ("harsher than the test" in found.message) == (verdict != "pass")


@pytest.mark.parametrize(
    ("conditions", "use"),
    [
        ("current: 1 A", "profile: [{share: 99 %, current: 1 A}, {share: 1 %, current: 2 A}]"),
        ("voltage: -5 V", "voltage: -20 V"),
        ("steps: [{duration: 900 h, current: 1 A}, {duration: 9000 h, current: 3 A}]", "current: 2 A"),
    ],
)
def test_harsher_in_one_phase_or_step_or_in_magnitude(predict, typical, conditions, use):
    assert "harsher than the test" in predict({"time (h)": typical()}, conditions=conditions, use=use).message


def test_a_law_on_the_ambient_does_not_cover_stronger_self_heating(predict, report):
    found = predict(
        evidence=report(),
        conditions="temperature: 85 °C, junction_temperature: 90 °C",
        use="temperature: 25 °C, junction_temperature: 60 °C",
        laws=ARRHENIUS,
    )
    assert "junction temperature rise" in found.message


def test_a_lawless_stress_that_the_evidence_omits_is_an_assumption(predict, report):
    found = predict(None, report(), use="current: 1 A")
    assert found.verdict == "pass"
    assert "does not state the current" in found.assumed


def test_a_stress_with_a_law_must_be_in_the_evidence(predict, report):
    found = predict(None, report(), use="temperature: 25 °C", laws=ARRHENIUS)
    assert (found.verdict, found["estimable"], found["median_life_h"]) == ("inconclusive", False, None)
    assert "state the temperature" in found.finding["request"]


def test_a_test_that_is_left_out_leaves_no_estimate(predict, report):
    found = predict(None, report(), tests="life: {}, hot: {}", uses="life, hot")
    assert found.verdict == "inconclusive"
    assert "the test 'hot'" in found.message


@pytest.mark.parametrize(
    ("temperature", "asked", "is_believed"),
    [
        ("150 K", "", True),
        ("149.9 K", "", False),
        ("300 °C", "", True),
        ("300.1 °C", "", False),
        ("358 °C", "min: 70 °C", False),
        ("350 °C", "min: 325 °C", True),
        ("77 K", "max: 80 K", True),
    ],
)
def test_implausible_temperatures(predict, report, temperature, asked, is_believed):
    found = predict(
        evidence=report(),
        conditions=f"temperature: {temperature}",
        tests=f"life: {{conditions: {{temperature: {{{asked}}}}}}}" if asked else "life: {}",
        use="temperature: 25 °C",
        laws=ARRHENIUS,
    )
    assert found["estimable"] == is_believed == ("implausible_temperature" not in found.cautions)


@pytest.mark.parametrize(
    ("use", "keys", "is_believed"),
    [
        ("temperature: 25 K", "", False),
        ("profile: [{share: 50 %, temperature: 25 °C}, {share: 50 %, temperature: 85 K}]", "", False),
        ("profile: [{share: 50 %, temperature: 25 °C}, {share: 50 %, temperature: -150 °C}]", "", True),
        ("temperature: 25 °C", "burn_in: {duration: 1 h, temperature: 398 °C}", False),
    ],
)
def test_implausible_temperatures_in_the_specification(predict, report, use, keys, is_believed):
    found = predict(None, report(), "temperature: 85 °C", use=use, keys=keys, laws=ARRHENIUS)
    assert (found.verdict == "pass") == is_believed == ("implausible_temperature" not in found.cautions)


def test_the_dead_on_arrival_stay_out_of_the_fit_and_count_in_every_life(predict, typical):
    table, lives = {"time (h)": [0, *typical(devices=19)]}, stats.lognorm(0.5, scale=1000)
    found = predict(table, use="life: 500 h")
    assert (found["sigma"], found["failure_rate_fit"]) == pytest.approx((0.5, hazard(lives, 500)))
    assert found["median_life_h"] == pytest.approx(lives.isf(0.5 / 0.95))
    assert found["fraction_failed"] == pytest.approx(1 - 0.95 * lives.sf(500))
    assert "1 of 20 devices" in found.cautions["dead_on_arrival"]


@pytest.mark.parametrize(("fraction", "verdict"), [(4.9, "fail"), (5, "fail"), (5.1, "inconclusive")])
def test_the_dead_on_arrival_may_use_up_the_fraction(predict, typical, fraction, verdict):
    requirement = f"life: {{min: 1 h}}, fraction: {fraction} %, confidence: 90 %"
    assert predict({"time (h)": [0, *typical(devices=19)]}, requirement=requirement).verdict == verdict


def test_the_dead_on_arrival_fail_a_lot_that_has_no_estimate(predict):
    table = {"time (h)": [0, 1000], "status": ["failed", "survived"], "count": [2, 18]}
    assert predict(table, requirement="fraction_failed: {max: 5 %}, confidence: 60 %").verdict == "fail"


def test_a_rate_does_not_answer_for_the_dead_on_arrival(predict, typical):
    found = predict(
        {"time (h)": [0, *typical(1e6)]}, requirement="failure_rate: {max: 99 FIT}, confidence: none"
    )
    assert (found.verdict, found.findings["tests.life.sample"]["verdict"]) == ("pass", "fail")


def test_wear_out_and_random_failures_of_one_part_share_their_dead(predict, typical):
    found = predict(
        {"time (h)": [0, *typical(1e6, devices=19)]},
        use="life: 1 h",
        other="random: {model: constant_rate, tests: [life]}",
        of="[main, random]",
        requirement="fraction_failed: {max: 15 %}, confidence: 60 %",
    )
    assert (found.verdict, found.value) == ("pass", pytest.approx(5, abs=1e-3))


@pytest.mark.parametrize(
    ("conditions", "is_plausible"),
    [
        ("temperature: 290 °C, dissipation: 0.45 W", True),
        ("temperature: 85 °C, dissipation: 450 W", False),
        ("temperature: 85 °C, dissipation: 0.45 W, junction_temperature: 376 °C", False),
        ("temperature: 85 °C, dissipation: 0.45 W, junction_temperature: 103 K", False),
    ],
)
def test_a_slip_of_a_unit_at_the_junction_earns_no_credit(predict, report, conditions, is_plausible):
    found = predict(
        None,
        report(),
        conditions,
        part="thermal_resistance: 40 K/W",
        use="life: 10 years, junction_temperature: 60 °C",
        laws="junction_temperature: {law: arrhenius, activation_energy: 0.5 eV}",
    )
    assert (found["estimable"], "implausible_temperature" not in found.cautions) == (is_plausible,) * 2


@pytest.mark.parametrize(
    ("service", "junction", "is_estimable"),
    [
        ("temperature: 25 °C, dissipation: 1 W", 64, False),
        ("temperature: 25 °C, dissipation: 1 W", 65, True),
        ("temperature: 70 °C", 64, False),
        ("temperature: 60 °C", 64, True),
    ],
)
def test_a_junction_stated_alone_is_compared_with_service(predict, report, service, junction, is_estimable):
    conditions = f"junction_temperature: {junction} °C"
    found = predict(None, report(), conditions, part="thermal_resistance: 40 K/W", use=service)
    assert found["estimable"] == is_estimable
