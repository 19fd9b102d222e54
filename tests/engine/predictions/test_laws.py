"""Every law, alone and combined. Expected factors are the laws' closed forms."""

import numpy as np
import pytest
from scipy import stats

K = 8.617333262e-5
COOL, HOT = 298.15, 358.15
HEAT = np.exp(0.7 / K * (1 / COOL - 1 / HOT))
ARRHENIUS = "temperature: {law: arrhenius, activation_energy: 0.7 eV}"

# The laws, the test, the service, and the hours of service that an hour of the test stands for.
FACTORS = {
    "arrhenius": (ARRHENIUS, "temperature: 85 °C", "temperature: 298.15 K", HEAT),
    "service hotter than the test": (ARRHENIUS, "temperature: 25 °C", "temperature: 85 °C", 1 / HEAT),
    "eyring": (
        "temperature: {law: eyring, activation_energy: 700 meV}",
        "temperature: 85 °C",
        "temperature: 25 °C",
        HEAT * HOT / COOL,
    ),
    "power": ("current: {law: power, exponent: 2}", "current: 0.3 A", "current: 100 mA", 9),
    "power in dBm": ("power: {law: power, exponent: 2}", "power: 20 dBm", "power: 10 dBm", 100),
    "power of a reverse voltage": (
        "voltage: {law: power, exponent: 3}",
        "voltage: -20 V",
        "voltage: -10 V",
        8,
    ),
    "coffin-manson": (
        "temperature_swing: {law: power, exponent: 2}",
        "temperature_swing: 120 °C",
        "temperature_swing: 40 K",
        9,
    ),
    "exponential": (
        "voltage: {law: exponential, coefficient: 0.1 /V}",
        "voltage: 30 V",
        "voltage: 10000 mV",
        np.e**2,
    ),
    "baz": ("current: {law: baz, burnout: 0.5 A, weight: 5}", "current: 300 mA", "current: 100 mA", np.e**2),
    "peck": (
        f"{ARRHENIUS}, humidity: {{law: power, exponent: 3}}",
        "temperature: 85 °C, humidity: 85 %",
        "temperature: 25 °C, humidity: 50 %",
        HEAT * 1.7**3,
    ),
    "zhurkov with arrhenius": (
        f"{ARRHENIUS}, voltage: {{law: zhurkov, coefficient: 0.004 eV/V}}",
        "temperature: 85 °C, voltage: 30 V",
        "temperature: 25 °C, voltage: 10 V",
        HEAT * np.exp(0.004 / K * (30 / HOT - 10 / COOL)),
    ),
    "junction from dissipation": (
        f"junction_{ARRHENIUS}",
        "temperature: 65 °C, dissipation: 500 mW",
        "temperature: 15 °C, dissipation: 0.25 W",
        HEAT,
    ),
    "junction as stated": (
        f"junction_{ARRHENIUS}",
        "junction_temperature: 85 °C, temperature: 80 °C, dissipation: 1 W",
        "junction_temperature: 25 °C",
        HEAT,
    ),
}
PART = "thermal_resistance: 40 K/W"
HALF_EV = "temperature: {law: arrhenius, activation_energy: 0.5 eV}"
LIVES = {"time (h)": [500, 1000, 2000]}


@pytest.mark.parametrize("case", FACTORS)
def test_a_law_acts_alike_on_lifetimes_rates_and_drift(predict, typical, case):
    laws, conditions, use, factor = FACTORS[case]
    common = {"conditions": conditions, "use": f"life: 1 year, {use}", "laws": laws, "part": PART}
    lives = typical(devices=5)
    assert predict({"time (h)": lives}, **common)["median_life_h"] == pytest.approx(1000 * factor)
    rate = predict(
        None, "counts: [{devices: 100, duration: 1000 h, failures: 2}]", model="constant_rate", **common
    )
    assert rate["failure_rate_fit"] == pytest.approx(20_000 / factor)
    hours = np.tile([0, 100, 200], 5)
    drift = predict(
        {
            "device": np.repeat(list("ABCDE"), 3),
            "time (h)": hours,
            "level (V)": 10 + hours / np.repeat(lives, 3),
        },
        model="degradation",
        parameters="level: {unit: V}",
        tests="life: {criteria: {drift: {parameter: level, increase: 10 %}}}",
        keys="criterion: drift, path: linear",
        **common,
    )
    assert drift["median_life_h"] == pytest.approx(1000 * factor)


@pytest.mark.parametrize(
    ("law", "term", "constant", "key"),
    [
        ("power, exponent: fit", lambda volts, kelvin: -np.log(volts), 2.5, "exponents"),
        ("exponential, coefficient: fit", lambda volts, kelvin: -volts, 0.08, "coefficients"),
        ("zhurkov, coefficient: fit", lambda volts, kelvin: -volts / (K * kelvin), 0.003, "coefficients"),
        ("baz, burnout: 50 V, weight: fit", lambda volts, kelvin: -volts / 50, 6.0, "weights"),
    ],
)
@pytest.mark.parametrize(("thermal", "power_of_t"), [("arrhenius", 0), ("eyring", -1)])
def test_two_fitted_constants_are_recovered(predict, typical, law, term, constant, key, thermal, power_of_t):
    def log_life(volts, kelvin):
        return -10 + 0.6 / (K * kelvin) + power_of_t * np.log(kelvin / 300) + constant * term(volts, kelvin)

    volts, kelvin = np.repeat([20.0, 30, 20, 30], 6), np.repeat([350.0, 350, 400, 400], 6)
    lives = np.exp(log_life(volts, kelvin)) * np.tile(typical(1, 0.4, 6), 4)
    found = predict(
        {"time (h)": lives, "voltage (V)": volts, "temperature (K)": kelvin},
        use="temperature: 300 K, voltage: 10 V",
        laws=f"temperature: {{law: {thermal}, activation_energy: fit}}, voltage: {{law: {law}}}",
    )
    assert (found["activation_energy_ev"], found[key]["voltage"]) == pytest.approx((0.6, constant))
    assert (found["median_life_h"], found["sigma"]) == pytest.approx((np.exp(log_life(10.0, 300.0)), 0.4))


def test_a_fitted_energy_carries_its_uncertainty_into_service(predict, typical):
    """The expected bound is that of a regression's mean, by Student's t."""
    kelvin = np.repeat([350.0, 400.0], 10)
    x, x0 = 1 / (K * kelvin), 1 / (K * 300)
    lives = np.exp(0.6 * x - 12) * np.tile(typical(1, 0.5, 10), 2)
    found = predict(
        {"time (h)": lives, "temperature (K)": kelvin},
        use="temperature: 300 K",
        laws="temperature: {law: arrhenius, activation_energy: fit}",
        requirement="life: {min: 1 h}, confidence: 90 %",
    )
    error = 0.5 * np.sqrt(20 / 18) * np.sqrt(1 / 20 + (x0 - x.mean()) ** 2 / (20 * x.var()))
    assert found.value == pytest.approx(np.exp(0.6 * x0 - 12 - stats.t.ppf(0.9, 18) * error), rel=1e-5)
    margin = stats.t.ppf(0.95, 18) * 0.5 * np.sqrt(20 / 18) / np.sqrt(20 * x.var())
    assert found.column("Fitted constants", "Lower bound")[0] == pytest.approx(0.6 - margin, rel=1e-5)


def test_a_part_may_have_stresses_of_its_own(predict, report):
    common = {"evidence": report(), "conditions": "temperature: 85 °C", "laws": ARRHENIUS}
    own = "use: {temperature: 25 °C}"
    for use in ("temperature: 60 °C", "profile: [{share: 100 %, temperature: 60 °C}]"):
        assert predict(use=use, keys=own, **common)["median_life_h"] == pytest.approx(1000 * HEAT)


@pytest.mark.parametrize(("coefficient", "is_cautioned"), [(0.1, True), (-0.1, False)])
def test_a_negative_stress_lengthens_life_by_its_magnitude(predict, report, coefficient, is_cautioned):
    laws = f"voltage: {{law: exponential, coefficient: {coefficient} /V}}"
    found = predict(None, report(), "voltage: -5 V", use="voltage: -20 V", laws=laws)
    assert ("stress_lengthens_life" in found.cautions) == is_cautioned


@pytest.mark.parametrize(
    ("law", "test", "service", "reason"),
    [
        ("power, exponent: 2", 20, -10, "changes sign"),
        ("power, exponent: 2", 20, 0, "zero throughout the service"),
        ("power, exponent: 2", 0, 10, "at a stress of zero"),
        ("baz, burnout: 50 V, weight: 5", 20, 50.01, "exceeds its burnout level"),
        ("baz, burnout: 50 V, weight: 5", -5, -40, "opposite sign"),
    ],
)
def test_a_law_is_not_taken_where_it_has_no_meaning(predict, typical, law, test, service, reason):
    found = predict(
        {"time (h)": typical(), "voltage (V)": test},
        use=f"voltage: {service} V",
        laws=f"voltage: {{law: {law}}}",
    )
    assert (found.verdict, found["estimable"]) == ("inconclusive", False)
    assert reason in found.message


@pytest.mark.parametrize(
    ("weight", "test", "caution"),
    [(0.7 / (K * COOL), 10, None), (60, 10, "only from 0 to 1"), (0.7 / (K * COOL), 45, "burnt out at once")],
)
def test_baz_cautions(predict, report, weight, test, caution):
    found = predict(
        evidence=report(),
        conditions=f"temperature: 85 °C, voltage: {test} V",
        use="temperature: 25 °C, voltage: 25 V",
        laws=f"{ARRHENIUS}, voltage: {{law: baz, burnout: 50 V, weight: {weight}}}",
    )
    assert found["load_factor"] == pytest.approx(1 - K * COOL / 0.7 * weight / 2)
    assert caution in found.cautions["load_factor"] if caution else "load_factor" not in found.cautions


def test_the_weights_of_bensoussan_give_a_load_factor_above_one_at_burnout(predict, report):
    """1 − (kT/Ea)·(31.37 − 31.70) at 25 °C and 0.6 eV, where Bensoussan et al. (2015) print 0."""
    found = predict(
        None,
        report(),
        "temperature: 125 °C, current: 0 mA, optical_power: 0 mW",
        use="temperature: 25 °C, current: 0.75 A, optical_power: 189.5 mW",
        laws="temperature: {law: arrhenius, activation_energy: 0.6 eV}, "
        "current: {law: baz, burnout: 750 mA, weight: 31.37}, "
        "optical_power: {law: baz, burnout: 189.5 mW, weight: -31.70}",
    )
    assert found["load_factor"] == pytest.approx(1.014, abs=5e-4)
    assert "is at its burnout level" in found.cautions["load_factor"]


@pytest.fixture
def load_cautions(predict, report):
    """`at_burnout` is the load factor there, for a service at 25 °C and a burnout of 50 V."""

    def run(at_burnout, service=25, test=30, oven=25):
        weight = (1 - at_burnout) * 0.5 / (K * 298.15)
        found = predict(
            evidence=report(),
            conditions=f"temperature: {oven} °C, voltage: {test} V",
            use=f"temperature: 25 °C, voltage: {service} V",
            laws=f"{HALF_EV}, voltage: {{law: baz, burnout: 50 V, weight: {weight}}}",
        )
        return found.cautions.get("load_factor", "")

    return run


def test_the_load_factor_at_its_limits(load_cautions):
    assert load_cautions(0.099, service=0, test=50) == ""
    assert "should be 0" in load_cautions(0.101)
    assert "burnt out at once" in load_cautions(0.099, test=50.1)


@pytest.mark.parametrize(("service", "coefficient"), [(0, 0.1), (5, 0)])
def test_no_stress_or_no_effect_does_not_lengthen_life(predict, service, coefficient):
    found = predict(
        LIVES,
        conditions="voltage: 10 V",
        use=f"voltage: {service} V",
        laws=f"voltage: {{law: exponential, coefficient: {coefficient} /V}}",
    )
    assert "stress_lengthens_life" not in found.cautions
