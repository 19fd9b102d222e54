"""Claims on life distributions. Expected values are the closed forms of a complete lognormal sample."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import qualcheck
from qualcheck.dossier.sections import exhibits_of

LOG_LIVES = 9 + 0.8 * stats.norm.ppf((np.arange(20) + 0.5) / 20)
MEAN, DEVIATION = LOG_LIVES.mean(), LOG_LIVES.std(ddof=1)
SPEC = """
confidence: 90 %
use: {life: 10 years, temperature: 40 °C}
tests: {life: {}}
predictions:
  wear:
    model: lifetimes
    tests: [life]
    acceleration: {temperature: {law: arrhenius, activation_energy: 0.5 eV}}
requirements: {early: {of: wear, life: {min: 1 year}, fraction: 1 %, confidence: 95 %}}
"""
DRIFTING = """
confidence: 60 %
parameters: {current: {unit: mA}}
use: {life: 10 years, temperature: 40 °C}
tests: {life: {sample: {accept: any}, criteria: {drift: {parameter: current, increase: 20 %}}}}
predictions:
  wear:
    model: degradation
    tests: [life]
    criterion: drift
    path: linear
    acceleration: {temperature: {law: arrhenius, activation_energy: 0.5 eV}}
  random:
    model: constant_rate
    tests: [life]
    acceleration: {temperature: {law: arrhenius, activation_energy: 0.5 eV}}
requirements: {total: {of: [wear, random], failure_rate: {max: 9000 FIT}}}
""".replace("current", "threshold")
READINGS = "device,time (h),threshold (mA)\n" + "".join(
    f"D{device},{hours},{10 + 2 * hours / life:.9f}\n"
    for device, life in enumerate(np.exp(LOG_LIVES))
    for hours in (0, 250, 500, 1000)
)


def factor(energy=0.7, use=25):
    return math.exp(energy / 8.617333262e-5 * (1 / (use + 273.15) - 1 / 358.15))


def lowest(fraction, confidence):
    """The exact bound on a percentile in the test, by the noncentral t."""
    reach = stats.nct.ppf(confidence, 19, -stats.norm.ppf(fraction) * math.sqrt(20)) / math.sqrt(20)
    return math.exp(MEAN - reach * DEVIATION)


def table(log_lives=LOG_LIVES):
    return "time (h),status\n" + "".join(f"{life:.6f},failed\n" for life in np.exp(log_lives))


def evidence(claim, data="lifetimes: life.csv", assumes="", of="wear"):
    assumed = f"assumes: {{activation_energy: 0.7 eV, temperature: 25 °C, {assumes}}}"
    test = f"life: {{conditions: {{temperature: 85 °C}}, {data}}}"
    return f"claims: {{c: {{of: {of}, {claim}, {assumed}}}}}\ntests:\n  {test}"


def audit(result):
    found = result["claims"]["c"] | result["findings"]["claims.c"]
    return found | {"steps": {span["step"]: span for span in found["bridge"]}}


def test_a_percentile_is_verified_at_the_confidence_of_its_requirement(judge):
    own = lowest(0.01, 0.6) * factor()
    found = audit(
        judge(SPEC, evidence(f"life: {own:.2e} h, fraction: 1 %, confidence: 60 %"), life_csv=table())
    )
    assert found["verdict"] == "pass"
    assert found["recomputed"] == pytest.approx(own, rel=1e-3)
    assert found["under_spec"] == pytest.approx(lowest(0.01, 0.95) * factor(0.5, 40), rel=1e-3)


@pytest.mark.parametrize(
    ("claim", "verdict", "slip"),
    [
        (f"median_life: {math.exp(MEAN) * factor():.3e} h, confidence: none", "pass", None),
        (f"median_life: {math.exp(MEAN) * factor():.3e} h", "fail", "point_estimate"),
        (f"median_life: {lowest(0.5, 0.9) * factor():.3e} h", "pass", None),
        (f"mttf: {math.exp(MEAN + LOG_LIVES.var() / 2) * factor():.3e} h, confidence: none", "pass", None),
        (f"mttf: {math.exp(MEAN) * factor():.3e} h, confidence: none", "pass", "mean_and_median"),
        (
            f"life: {math.exp(MEAN + LOG_LIVES.var() / 2) * factor():.3e} h, confidence: none",
            "fail",
            "mean_and_median",
        ),
    ],
)
def test_means_and_medians(judge, claim, verdict, slip):
    found = audit(judge(SPEC, evidence(claim), life_csv=table()))
    assert (found["verdict"], found["slip"], found["reproduces"]) == (verdict, slip, slip is None)


def test_the_bound_on_a_mean_of_known_spread(judge):
    found = audit(judge(SPEC, evidence("mttf: 1e5 h", assumes="sigma: 1"), life_csv=table()))
    expected = math.exp(MEAN + 0.5 - stats.norm.ppf(0.9) / math.sqrt(20)) * factor()
    assert found["recomputed"] == pytest.approx(expected, rel=1e-5)
    assert "distribution" in found["steps"]


def test_the_bound_on_a_lognormal_mean_is_lands(judge):
    """Land's exact bound: given Σ(y − θ)², the law of the mean's direction does not depend on σ."""

    def tail(log_mean):
        radius = math.sqrt(20 * ((LOG_LIVES - log_mean) ** 2).sum())
        seen = 20 * (MEAN - log_mean) / radius
        upper, whole = (
            integrate.quad(lambda u: (1 - u * u) ** 8.5 * math.exp(-radius * u / 2), start, 1)[0]
            for start in (seen, -1)
        )
        return upper / whole

    exact = math.exp(optimize.brentq(lambda log_mean: tail(log_mean) - 0.1, 8, 10))
    found = audit(judge(SPEC, evidence("mttf: 1e5 h"), life_csv=table()))
    assert found["recomputed"] == pytest.approx(exact * factor(), rel=0.003)


def test_the_mean_of_weibull_lives(judge):
    text = evidence("mttf: 1e5 h, confidence: none", assumes="distribution: weibull, shape: 2")
    scale = math.sqrt(np.exp(2 * LOG_LIVES).mean())
    found = audit(judge(SPEC, text, life_csv=table()))
    assert found["recomputed"] == pytest.approx(scale * math.gamma(1.5) * factor(), rel=1e-5)


def test_a_rate_from_reported_figures_over_the_suppliers_own_service_life(judge):
    reported = "reported: {distribution: lognormal, median_life: 1e4 h, sigma: 1.0, devices: 33}"
    found = audit(
        judge(
            SPEC,
            evidence("failure_rate: 300 FIT, confidence: none", reported, "life: 5 years, rate: average"),
        )
    )
    average = -stats.lognorm.logsf(43_800, 1, scale=1e4 * factor()) / 43_800
    assert found["recomputed"] == pytest.approx(1e9 * average, rel=1e-4)
    assert found["steps"]["service_life"]["change"].startswith("5 years, average → 10 years")


def test_a_looser_failure_criterion(judge):
    text = evidence("median_life: 1e6 h", "measurements: life.csv", "criteria: {drift: {increase: 50 %}}")
    found = audit(judge(DRIFTING, text, life_csv=READINGS))
    assert found["recomputed"] == pytest.approx(2.5 * lowest(0.5, 0.6) * factor(), rel=1e-3)
    assert found["steps"]["failure_criterion"]["factor"] == pytest.approx(0.4, rel=1e-4)


def test_a_limit_of_the_wrong_kind_is_refused(refusal):
    text = evidence("median_life: 1e6 h", "measurements: life.csv", "criteria: {drift: {increase: 5 V}}")
    assert "evidence.yaml:1" in refusal(DRIFTING, text, life_csv=READINGS)


def test_wear_out_that_a_random_rate_leaves_out_is_the_last_step(judge):
    result = judge(
        DRIFTING, evidence("failure_rate: 478 FIT", "measurements: life.csv", of="random"), life_csv=READINGS
    )
    found = audit(result)
    assert found["recomputed"] == pytest.approx(-1e9 * math.log(0.4) / (20_000 * factor()))
    assert (found["verdict"], found["bridge"][-1]["step"]) == ("pass", "wear_out_left_out")
    assert found["bridge"][-1]["value"] == result["findings"]["requirements.total"]["value"]
    assert found["under_spec"] == found["bridge"][-2]["value"] < found["bridge"][-1]["value"]


def test_devices_that_vanished_let_no_claim_pass(judge):
    readings = "".join(line for line in READINGS.splitlines(True) if not line.startswith("D9,1000"))
    text = evidence("failure_rate: 5000 FIT", "measurements: life.csv", of="random")
    found = audit(judge(DRIFTING, text, life_csv=readings))
    assert found["verdict"] == "inconclusive"
    assert "D9" in found["request"]


@pytest.mark.parametrize("energy", ["0.5 eV", "fit"])
@pytest.mark.parametrize("shift", [0.2, 1.0])
def test_lives_of_the_buyers_test_are_compared_as_by_a_t_test(judge, shift, energy):
    spec = SPEC.replace("{life: {}}", "{life: {}, hot: {}, own: {}}").replace("[life]", "[life, hot, own]")
    text = evidence("median_life: 1e5 h")
    text += "\n  hot: {conditions: {temperature: 100 °C}, lifetimes: hot.csv}"
    text += "\n  own: {conditions: {temperature: 85 °C}, lifetimes: own.csv, performed_by: buyer}"
    hot = table(LOG_LIVES + math.log(factor(0.5, 100)))
    files = {"life_csv": table(), "hot_csv": hot, "own_csv": table(LOG_LIVES - shift)}
    [test] = audit(judge(spec.replace("0.5 eV", energy), text, **files))["independent_tests"]
    others, degrees = (20, 57) if energy == "fit" else (40, 58)
    error = math.sqrt(57 * DEVIATION**2 / degrees * (1 / 20 + 1 / others))
    assert test["p_value"] == pytest.approx(2 * stats.t.sf(shift / error, degrees), rel=0.05)
    assert test["agrees"] == (shift < 0.5)
    assert f"{math.exp(-shift):.2f} times" in test["message"]


@pytest.mark.parametrize(
    ("life", "verdict", "slip"), [(36_000, "pass", None), (71_335, "fail", "beyond_reportable")]
)
def test_a_tm21_life_may_not_pass_six_times_the_test(judge, life, verdict, slip):
    spec = """
    parameters: {flux: {unit: lm}}
    use: {temperature: 85 °C}
    tests: {life: {criteria: {dim: {parameter: flux, decrease: 30 %}}}}
    predictions: {light: {model: tm21, tests: [life], criterion: dim}}
    """
    rows = [
        f"L{d},{t},{(100 + d) * math.exp(-5e-6 * t):.6f}\n" for d in range(20) for t in range(0, 6001, 1000)
    ]
    text = f"""
    tests: {{life: {{conditions: {{temperature: 85 °C}}, measurements: life.csv}}}}
    claims: {{c: {{of: light, life: {life} h}}}}
    """
    found = audit(judge(spec, text, life_csv="device,time (h),flux (lm)\n" + "".join(rows)))
    assert (found["verdict"], found["slip"], found["recomputed"]) == (verdict, slip, 36_000)


@pytest.mark.parametrize(
    "claim",
    ["failure_rate: 5 FIT", "mttf: 1e5 h", "life: 9 years", "life: 9 cycles", "acceleration_factor: 96"],
)
@pytest.mark.parametrize("of", ["wear", "random"])
def test_the_dossier_shows_every_kind_of_claim(write_case, claim, of):
    files = write_case(DRIFTING, evidence(claim, "measurements: life.csv", of=of), life_csv=READINGS)
    record = qualcheck.check(*files)._record
    [section] = [each for each in record.sections if each.id == "claims.c"]
    kinds = {type(exhibit).__name__ for exhibit in exhibits_of(section)}
    assert kinds == (
        {"Facts", "Table"} if "cycles" in claim else {"Facts", "Table", "Waterfall", "Calculation"}
    )
