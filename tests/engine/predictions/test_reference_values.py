"""The worked figures of the source texts, recomputed. docs/methods.md says where a source prints another."""

import numpy as np
import pytest
from scipy import stats

NO_FAILURE = "counts: [{devices: 33, duration: 10000 h, failures: 0}]"


def arrhenius(energy):
    return f"temperature: {{law: arrhenius, activation_energy: {energy}}}"


@pytest.mark.parametrize(
    ("origin", "energy", "test", "use", "factor"),
    [
        ("IEC TR 62572-2, Table 6", 0.5, 70, 25, 12.834),
        ("IEC TR 62572-2, Table 6", 0.3, 70, 25, 4.624),
        ("IEC TR 62572-2, Table 6", 0.7, 70, 25, 35.619),
        ("IEC TR 62572-2, Table 6", 0.35, 70, 25, 5.968),
        ("Jordan et al. 1978", 0.7, 132, 34, 600.1),
    ],
)
def test_arrhenius_factors(predict, report, origin, energy, test, use, factor):
    found = predict(
        None,
        report("1 h"),
        f"temperature: {test} °C",
        use=f"temperature: {use} °C",
        laws=arrhenius(f"{energy} eV"),
    )
    assert found["median_life_h"] == pytest.approx(factor, rel=1e-4), origin


@pytest.mark.parametrize(
    ("origin", "median", "sigma", "years", "rate"),
    [
        ("IEC TR 62572-2, 7.2 c", 7e5, 1.0, 10, pytest.approx(535.5, abs=0.05)),
        ("Jordan et al. 1978", 1.45e6, 1.0, 10, pytest.approx(88.9, abs=0.05)),
        ("Jordan et al. 1978", 9.66e5, 0.9, 10, pytest.approx(144.9, abs=0.05)),
        ("Jordan et al. 1978", 1.2e10, 3.27, 20, pytest.approx(2.11, abs=0.005)),
        ("Jordan et al. 1978", 1.5e8, 2.0, 20, pytest.approx(3.81, abs=0.005)),
    ],
)
def test_lognormal_rates_at_the_end_of_service(predict, report, origin, median, sigma, years, rate):
    found = predict(None, report(f"{median} h", sigma), use=f"life: {years} years")
    assert found["failure_rate_fit"] == rate, origin


def test_iec_clause_7_2_c_worst_case_wear_out_and_its_coefficients(predict, report):
    requirement = "failure_rate: {max: 1000 FIT}, confidence: 60 %, bounds: iec"
    found = predict(None, report("7e5 h", 1.0, 33), requirement=requirement)
    assert found.value == pytest.approx(941, abs=0.5)
    steps = {step.label: step.result for step in found.exhibits["Failure rate"].steps}
    assert steps["Median coefficient, two-sided 60 %"] == "1.16"
    assert steps["Worst σ"] == "1.1085"


def test_iec_clause_7_2_c_lower_coefficient_of_sigma_is_worst_past_the_median(predict, report):
    requirement = "life: {min: 1 h}, fraction: 90 %, confidence: 60 %, bounds: iec"
    found = predict(None, report("7e5 h", 1.0, 33), requirement=requirement)
    assert found.value == pytest.approx(7e5 / 1.16 * np.exp(0.8993 * stats.norm.ppf(0.9)), rel=2e-4)


def test_iec_clause_7_2_c_random_rate_and_total(predict, report):
    found = predict(
        evidence=NO_FAILURE,
        more=f"ageing: {{{report('7e5 h', 1.0, 33)}}}",
        tests="life: {}, ageing: {}",
        model="constant_rate",
        other="wear_out: {model: lifetimes, tests: [ageing]}",
        requirement="failure_rate: {max: 4000 FIT}, confidence: 60 %",
        also="total: {of: [wear_out, main], failure_rate: {max: 4000 FIT}, confidence: 60 %, bounds: iec}",
    )
    total = found.findings["requirements.total"]
    assert found.value == pytest.approx(2776.6, abs=0.05)
    assert total["value"] == pytest.approx(2776.6 + 941, abs=0.5)
    assert "conservative" in total["message"]


def test_jordan_1978_digit_of_seven_chips(predict, report):
    found = predict(None, report("2400 h", 0.37), other="digit: {model: series, of: {main: 7}}", of="digit")
    assert found.value == found.predictions["digit"]["median_life_h"] == pytest.approx(1475.5, abs=0.05)


def test_jordan_1978_digit_under_thermal_cycles(predict, report):
    found = predict(
        evidence=report("23350 cycles", 3.27),
        use="cycle_rate: 60 /h",
        other="digit: {model: series, of: {main: 7}}",
        of="digit",
        requirement="life: {min: 300 cycles}, confidence: none",
    )
    assert (found.verdict, found.value, found.finding["unit"]) == (
        "pass",
        pytest.approx(316.9, abs=0.05),
        "cycles",
    )


def test_joyce_1985_burn_in(predict, report):
    to_yield = predict(None, report("750 h", 1.1), keys="burn_in: {yield: 40 %}")
    assert to_yield["burn_in_h"] == pytest.approx(991.0, abs=0.05)
    assert to_yield["median_life_h"] == pytest.approx(901.8, abs=0.05)
    timed = predict(None, report("750 h", 1.1), keys="burn_in: {duration: 400 h}")
    assert timed["burn_in_yield"] == pytest.approx(0.7162, abs=5e-5)


def test_evans_1968_appendix_c_energy_from_failure_counts(predict):
    cells = zip((25, 70, 125, 145), (1, 0, 4, 12), strict=True)
    counts = ", ".join(
        f"{{devices: 100, duration: 2688 h, failures: {r}, temperature: {t} °C}}" for t, r in cells
    )
    found = predict(
        evidence=f"counts: [{counts}]",
        model="constant_rate",
        use="life: 1 year, temperature: 25 °C",
        laws=arrhenius("fit"),
        requirement="failure_rate: {max: 9000 FIT}, confidence: 90 %, bounds: wald",
    )
    assert found["activation_energy_ev"] == pytest.approx(0.36301, abs=5e-6)
    assert np.log(found["failure_rate_fit"] / 1e9) == pytest.approx(-14.2718, abs=5e-5)
    assert np.log(found.value / found["failure_rate_fit"]) / stats.norm.ppf(0.9) == pytest.approx(
        1.3797, abs=1e-4
    )


def test_evans_1968_appendix_c_standard_error_of_the_energy(predict):
    """Moving service from 25 °C changes the variance of ln λ by a parabola, whose curvature is that of Ea."""
    cells = zip((25, 70, 125, 145), (1, 0, 4, 12), strict=True)
    counts = ", ".join(
        f"{{devices: 100, duration: 2688 h, failures: {r}, temperature: {t} °C}}" for t, r in cells
    )
    kelvin, variances = np.array([298.15, 350.0, 420.0]), []
    for level in kelvin:
        found = predict(
            evidence=f"counts: [{counts}]",
            model="constant_rate",
            use=f"life: 1 year, temperature: {level} K",
            laws=arrhenius("fit"),
            requirement="failure_rate: {max: 1e6 FIT}, confidence: 90 %, bounds: wald",
        )
        variances.append((np.log(found.value / found["failure_rate_fit"]) / stats.norm.ppf(0.9)) ** 2)
    assert np.sqrt(np.polyfit(1 / (8.617333262e-5 * kelvin), variances, 2)[0]) == pytest.approx(
        0.13336, abs=2e-5
    )


def test_evans_1968_appendix_f_mission_profile(predict, report):
    lives, shares = np.array([5, 1, 0.5, 0.2, 0.15]), np.array([40, 10, 20, 15, 15])
    phases = ", ".join(
        f"{{share: {s} %, voltage: {1 / life} V}}" for s, life in zip(shares, lives, strict=True)
    )
    found = predict(
        None,
        report("1 h"),
        "voltage: 1 V",
        use=f"profile: [{phases}]",
        laws="voltage: {law: power, exponent: 1}",
    )
    assert found["median_life_h"] == pytest.approx(0.42918, abs=5e-6)
    assert found["damage_shares"] == pytest.approx(shares / lives / (shares / lives).sum())


def test_bensoussan_2015_load_factor(predict, report):
    found = predict(
        evidence=report("1e6 h"),
        conditions="temperature: 125 °C, current: 0 mA, optical_power: 0 mW",
        use="temperature: 25 °C, current: 450 mA, optical_power: 75 mW",
        laws=f"{arrhenius('0.6 eV')}, current: {{law: baz, burnout: 750 mA, weight: 31.37}}, "
        "optical_power: {law: baz, burnout: 189.5 mW, weight: -31.70}",
    )
    assert found["load_factor"] == pytest.approx(0.7313, abs=5e-5)
    assert found["effective_energy_ev"] == pytest.approx(0.6 * 0.7313, abs=5e-5)
    assert found["load_factor_at_burnout"] == pytest.approx(1.014, abs=5e-4)
    assert "should be 0" in found.cautions["load_factor"]
    assert "more optical power gives a longer life" in found.cautions["stress_lengthens_life"]
