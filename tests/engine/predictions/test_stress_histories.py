"""Steps, ramps, missions and cycles, against linear cumulative exposure worked out by hand."""

import numpy as np
import pytest
from scipy import integrate, stats

SQUARE = "voltage: {law: power, exponent: 2}"
USE = "life: 1000 h, voltage: 10 V"
STEPS = (
    "steps: [{duration: 500 h, voltage: 10 V}, {duration: 200 h, voltage: 20 V}, "
    "{duration: 400 h, voltage: 30 V}]"
)
RAMP = "steps: [{duration: 1000 h, voltage: 0 V, ramp_to: {voltage: 50 V}}]"
HALF_EV = "temperature: {law: arrhenius, activation_energy: 0.5 eV}"
LIVES = {"time (h)": [500, 1000, 2000]}


def on_steps(ages):
    """The time at which the steps have aged a device by so many hours at 10 V."""
    return np.interp(ages, [0, 500, 1300, 4900], [0, 500, 700, 1100])


def on_ramp(ages):
    return np.cbrt(3 * 200**2 * ages)


@pytest.mark.parametrize(("conditions", "hours"), [(STEPS, on_steps), (RAMP, on_ramp)])
def test_lives_under_steps_and_ramps(predict, typical, conditions, hours):
    found = predict({"time (h)": hours(typical())}, conditions=conditions, use=USE, laws=SQUARE)
    assert (found["median_life_h"], found["sigma"]) == pytest.approx((1000, 0.5), rel=1e-3)


def test_the_table_of_steps(predict, typical):
    ages = typical()
    found = predict({"time (h)": on_steps(ages)}, conditions=STEPS, use=USE, laws=SQUARE)
    assert found.column("Steps of the test", "Service that it stands for") == pytest.approx([500, 800, 3600])
    assert found.column("Steps of the test", "Failures") == list(np.histogram(ages, [0, 500, 1300, 4900])[0])


def test_steps_give_a_fitted_exponent(predict, typical):
    table = {"time (h)": on_steps(typical(800, 0.5, 200))}
    found = predict(table, conditions=STEPS, use=USE, laws=SQUARE.replace("2", "fit"))
    assert (found["exponents"]["voltage"], found["median_life_h"]) == pytest.approx((2, 800), rel=0.05)


def test_a_constant_rate_over_a_temperature_ramp(predict):
    found = predict(
        evidence="counts: [{devices: 100, duration: 1000 h, failures: 0}]",
        conditions="steps: [{duration: 1000 h, temperature: 300 K, ramp_to: {temperature: 400 K}}]",
        model="constant_rate",
        use="life: 1 year, temperature: 300 K",
        laws="temperature: {law: arrhenius, activation_energy: 0.5 eV}",
        requirement="failure_rate: {max: 500 FIT}, confidence: 60 %",
    )
    hours = integrate.quad(lambda t: np.exp(0.5 / 8.617333262e-5 * (1 / 300 - 1 / (300 + t / 10))), 0, 1000)[
        0
    ]
    assert found.value == pytest.approx(-1e9 * np.log(0.4) / (100 * hours), rel=1e-4)


def test_steps_that_were_never_reached_earn_nothing(predict):
    requirement = "failure_rate: {max: 1e5 FIT}, confidence: 60 %"
    evidence = "counts: [{devices: 100, duration: 600 h, failures: 0}]"
    found = predict(
        None, evidence, STEPS, model="constant_rate", use=USE, laws=SQUARE, requirement=requirement
    )
    assert found.value == pytest.approx(-1e9 * np.log(0.4) / (100 * 900))


@pytest.mark.parametrize(("last", "verdict"), [(1100, "pass"), (1200, "inconclusive")])
def test_lives_that_outlast_the_stated_steps(predict, last, verdict):
    assert (
        predict({"time (h)": [400, 600, 800, last]}, conditions=STEPS, use=USE, laws=SQUARE).verdict
        == verdict
    )


def test_a_mission_with_an_idle_phase(predict, report):
    phases = "{share: 60 %, voltage: 0 V}, {share: 30 %}, {share: 10 %, voltage: 30 V, name: Launch}"
    found = predict(None, report(), "voltage: 10 V", use=f"{USE}, profile: [{phases}]", laws=SQUARE)
    assert found["median_life_h"] == pytest.approx(1000 / 1.2)
    assert found.column("Mission profile", "Share of the damage") == pytest.approx([0, 25, 75])


def test_a_normal_spread_is_given_in_hours_of_the_mission(predict):
    use = "profile: [{share: 50 %, voltage: 10 V}, {share: 50 %, voltage: 30 V}]"
    found = predict(
        {"time (h)": [900, 1100], "voltage (V)": 10}, use=use, laws=SQUARE, keys="distribution: normal"
    )
    assert (found["median_life_h"], found["deviation_h"]) == pytest.approx((200, 20))


def test_thermal_cycles_by_coffin_and_manson(predict, typical):
    swing = np.repeat([100.0, 150.0], 10)
    found = predict(
        {
            "time (cycles)": np.tile(typical(devices=10), 2) * (100 / swing) ** 2.5,
            "temperature_swing (K)": swing,
        },
        use="life: 10 years, duty: 50 %, cycle_rate: 12 /day, temperature_swing: 25 K",
        laws="temperature_swing: {law: power, exponent: fit}",
        requirement="life: {min: 30000 cycles}, confidence: none",
    )
    assert (found["exponents"]["temperature_swing"], found.value) == pytest.approx((2.5, 32_000))
    assert found["median_life_h"] == pytest.approx(64_000)
    assert found["fraction_failed"] == pytest.approx(stats.lognorm.cdf(21_900, 0.5, scale=32_000))


def test_cycles_need_a_rate(predict, typical):
    found = predict({"time (cycles)": typical()})
    assert found.verdict == "inconclusive"
    assert "cycle_rate" in found.message


def test_hours_and_cycles_are_not_pooled(predict, report):
    more = f"cycling: {{{report('500 cycles')}}}"
    found = predict(
        None, report(), more=more, tests="life: {}, cycling: {}", uses="life, cycling", use="cycle_rate: 1 /h"
    )
    assert "hours and others cycles" in found.message


@pytest.mark.parametrize(("last", "verdict"), [(1000.9, "pass"), (1001.1, "inconclusive")])
def test_lives_may_outlast_their_steps_by_rounding_only(predict, last, verdict):
    found = predict(
        {"time (h)": [0, 500, 800, last]},
        conditions="steps: [{duration: 500 h, temperature: 60 °C}, {duration: 500 h, temperature: 85 °C}]",
        use="temperature: 25 °C",
        laws=HALF_EV,
    )
    assert (found.verdict, found["failures"]) == (verdict, 3)


def test_a_negative_stress_may_rest_at_zero_in_service(predict):
    found = predict(
        LIVES,
        conditions="voltage: -10 V",
        use="profile: [{share: 50 %, voltage: -5 V}, {share: 50 %, voltage: 0 V}]",
        laws="voltage: {law: power, exponent: 1}",
    )
    assert found["median_life_h"] == pytest.approx(4000)


def test_paths_counted_in_hours_need_no_cycle_rate_for_their_steps(rows, predict):
    """500 h at 1 V and 500 h at 2 V are 750 h at 2 V, and 1500 h in service."""
    found = predict(
        rows("A,0,10 A,500,11 A,1000,13 B,0,10 B,500,14 B,1000,22"),
        conditions="steps: [{duration: 500 h, voltage: 1 V}, {duration: 500 h, voltage: 2 V}]",
        parameters="x: {unit: mA}",
        tests="life: {criteria: {c: {parameter: x, max: 30 mA}}}",
        model="degradation",
        keys="criterion: c, path: linear",
        use="voltage: 1 V",
        laws="voltage: {law: power, exponent: 1}",
    )
    assert found["median_life_h"] == pytest.approx(5000)
