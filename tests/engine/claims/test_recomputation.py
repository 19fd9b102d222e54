"""What a claim is recomputed with, by docs/claims.md. Rates are χ²(C; 2r + 2) / 2T, by scipy.stats."""

import math

import numpy as np
import pytest
from scipy import stats

RATES = """
confidence: 60 %
use: {life: 10 years}
tests: {life: {sample: {accept: any}}, own: {}}
predictions:
  p: {model: constant_rate, tests: [life]}
"""
LIVES = RATES.replace("constant_rate", "lifetimes")
COUNTS = "life: {counts: [{devices: 100, duration: 1000 h, failures: 0}]}"
LOG_LIVES = 12 + 0.8 * stats.norm.ppf((np.arange(20) + 0.5) / 20)
TABLE = "time (h),status\n" + "".join(f"{life:.6f},failed\n" for life in np.exp(LOG_LIVES))


def fit(confidence=0.6, failures=0, hours=1e5):
    return 1e9 * stats.chi2.ppf(confidence, 2 * failures + 2) / (2 * hours)


@pytest.fixture
def audit(judge):
    def run(claim, spec=RATES, tests=COUNTS, **files):
        result = judge(spec, f"tests: {{{tests}}}\nclaims: {{c: {{of: p, {claim}}}}}", **files)
        cautions = {each["code"]: each["message"] for each in result["cautions"]}
        steps = {span["step"]: span["value"] for span in result["claims"]["c"]["bridge"]}
        return result["claims"]["c"] | result["findings"]["claims.c"] | {"cautions": cautions, "steps": steps}

    return run


@pytest.mark.parametrize(("share", "verdict"), [(0.981, "pass"), (0.979, "fail")])
def test_a_claim_may_be_two_percent_too_good(audit, share, verdict):
    assert audit(f"failure_rate: {share * fit():.2f} FIT")["verdict"] == verdict


def test_the_buyers_figure_follows_the_requirement_on_the_same_figure(audit):
    spec = f"""{RATES}  other: {{model: constant_rate, tests: [life]}}
requirements:
  of_another: {{of: other, failure_rate: {{max: 1e6 FIT}}, confidence: 70 %}}
  on_life: {{of: p, life: {{min: 1 h}}, confidence: 80 %}}
  meant: {{of: p, failure_rate: {{max: 1e6 FIT}}, confidence: 95 %}}
"""
    found = audit(f"failure_rate: {fit():.0f} FIT", spec)
    assert found["under_spec"] == pytest.approx(fit(0.95))
    assert "The main cause: confidence" in found["cautions"]["flattering_claim"]


def test_only_a_constant_rate_needs_no_service_life(audit):
    no_life = ("use: {life: 10 years}", "")
    assert audit("failure_rate: 1 FIT", RATES.replace(*no_life))["recomputed"] == pytest.approx(fit())
    found = audit("failure_rate: 1 FIT", LIVES.replace(*no_life), "life: {lifetimes: a.csv}", a_csv=TABLE)
    assert found["verdict"] == "inconclusive"
    assert "no service life is stated" in found["message"]


def test_a_constant_rate_may_be_called_exponential_and_nothing_else(audit, refusal):
    assert audit("failure_rate: 1e5 FIT, assumes: {distribution: exponential}")["verdict"] == "pass"
    claim = "c: {of: p, failure_rate: 1e5 FIT, assumes: {distribution: weibull}}"
    assert "takes no 'distribution'" in refusal(RATES, f"tests: {{{COUNTS}}}\nclaims: {{{claim}}}")


def test_an_energy_without_any_temperature_in_service_gives_no_figure(audit):
    tests = COUNTS.replace("failures: 0", "failures: 0, temperature: 125 °C")
    found = audit("failure_rate: 1 FIT, assumes: {activation_energy: 0.7 eV}", tests=tests)
    assert (found["verdict"], found["recomputed"]) == ("inconclusive", None)
    assert "Nothing states the temperature in service" in found["message"]


def test_the_step_of_temperature_leaves_the_suppliers_dissipation(audit):
    laws = "temperature: {law: arrhenius, activation_energy: 0.5 eV}, dissipation: {law: power, exponent: 1}"
    spec = RATES.replace("[life]", f"[life], acceleration: {{{laws}}}").replace(
        "10 years", "10 years, temperature: 85 °C, dissipation: 1 W"
    )
    tests = COUNTS.replace("failures: 0", "failures: 0, temperature: 85 °C, dissipation: 1 W")
    found = audit("failure_rate: 1e5 FIT, assumes: {temperature: 40 °C, dissipation: 0.5 W}", spec, tests)
    assert (found["steps"]["use_temperature"], found["under_spec"]) == pytest.approx((fit() / 2, fit()))


def test_the_suppliers_criterion_decides_which_devices_failed(audit):
    spec = "parameters: {x: {unit: mA}}" + RATES.replace(
        "sample: {accept: any}", "criteria: {drift: {parameter: x, increase: 10 %}}"
    )
    readings = "device,time (h),x (mA)\nA,0,10\nA,500,10\nA,1000,12\nB,0,10\nB,500,10\nB,1000,10"
    claim = "failure_rate: 1e7 FIT, assumes: {criteria: {drift: {increase: 50 %}}}"
    found = audit(claim, spec, "life: {measurements: a.csv}", a_csv=readings)
    assert (found["recomputed"], found["under_spec"]) == pytest.approx((fit(hours=2000), fit(0.6, 1, 1500)))


def test_a_rate_averaged_over_the_service_is_named_as_the_slip(audit):
    average = -stats.norm.logsf(math.log(87_600), 12, LOG_LIVES.std()) / 87_600 * 1e9
    claim = f"failure_rate: {average:.0f} FIT, confidence: none"
    found = audit(claim, LIVES, "life: {lifetimes: a.csv}", a_csv=TABLE)
    assert (found["verdict"], found["slip"]) == ("fail", "average_rate")


@pytest.mark.parametrize(
    ("assumes", "uses", "is_recomputed", "is_carried", "steps"),
    [
        ("", "life, own", False, True, []),
        ("mode: wear", "life", True, False, []),
        ("mode: wear", "life, own", True, True, ["arithmetic", "failures_left_out"]),
    ],
)
def test_the_bridge_passes_over_a_life_of_zero(audit, assumes, uses, is_recomputed, is_carried, steps):
    """One dead of 21 is over 4 %, so that life is zero. Among 41, or of another mode, it is not."""
    worn = TABLE.replace("status", "status,mode").replace("failed", "failed,wear")
    found = audit(
        f"life: 1e5 h, fraction: 4 %, confidence: none, assumes: {{{assumes}}}",
        LIVES.replace("[life]", f"[{uses}]").replace("60 %", "none"),
        "life: {lifetimes: a.csv}, own: {performed_by: buyer, lifetimes: b.csv}",
        a_csv=worn + "0,failed,short",
        b_csv=worn,
    )
    assert (found["recomputed"] > 0, found["under_spec"] > 0) == (is_recomputed, is_carried)
    assert list(found["steps"]) == steps


@pytest.mark.parametrize("required", ["p", "p, wear"])
def test_wear_out_is_added_only_where_the_requirement_adds_it(audit, required):
    spec = f"""{RATES}  wear: {{model: lifetimes, tests: [own]}}
requirements: {{r: {{of: [{required}], failure_rate: {{max: 1e6 FIT}}}}}}
"""
    found = audit("failure_rate: 1e5 FIT", spec, f"{COUNTS}, own: {{lifetimes: a.csv}}", a_csv=TABLE)
    assert ("With the wear-out" in found["message"]) == (required != "p")
