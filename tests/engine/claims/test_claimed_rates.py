"""Claims on a constant rate. Expected values are χ²(C; 2r + 2) / 2T by scipy.stats, with Arrhenius."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

SPEC = """
confidence: 90 %
use: {life: 10 years, temperature: 55 °C}
tests: {life: {}}
predictions:
  random:
    model: constant_rate
    tests: [life]
    acceleration: {temperature: {law: arrhenius, activation_energy: 0.6 eV}}
requirements: {rate: {of: random, failure_rate: {max: 5000 FIT}}}
"""
HEATED = SPEC.replace("55 °C}", "55 °C, dissipation: 0.5 W}\npart: {thermal_resistance: 40 K/W}").replace(
    "{temperature: {law", "{junction_temperature: {law"
)
TWO_TESTS = SPEC.replace("{life: {}}", "{life: {}, own: {}}").replace("[life]", "[life, own]")
ASSUMES = "assumes: {activation_energy: 0.7 eV, temperature: 40 °C}"


def factor(energy, use, test):
    return math.exp(energy / 8.617333262e-5 * (1 / (use + 273.15) - 1 / (test + 273.15)))


def fit(failures=0, confidence=0.6, energy=0.7, use=40, test=125, hours=1e5):
    return 1e9 * stats.chi2.ppf(confidence, 2 * failures + 2) / (2 * hours * factor(energy, use, test))


def evidence(claim, cell="failures: 0, temperature: 125 °C", rest=f"confidence: 60 %, {ASSUMES}", tests=""):
    counts = f"counts: [{{devices: 100, duration: 1000 h, {cell}}}]"
    return f"tests:\n  life: {{{counts}}}\n{tests}claims:\n  c: {{of: random, {claim}, {rest}}}"


def audit(result):
    codes = {each["code"]: each["message"] for each in result["cautions"]}
    return result["claims"]["c"] | result["findings"]["claims.c"] | {"cautions": codes}


def steps(found):
    return {span["step"]: span["value"] for span in found["bridge"]}


def test_a_true_but_flattering_claim_passes_with_the_buyers_figure_in_a_caution(judge):
    result = judge(SPEC, evidence(f"failure_rate: {fit():.1f} FIT"))
    found = audit(result)
    assert (found["verdict"], found["reproduces"], found["slip"]) == ("pass", True, None)
    assert steps(found) == pytest.approx(
        {
            "arithmetic": fit(),
            "use_temperature": fit(use=55),
            "activation_energy": fit(use=55, energy=0.6),
            "confidence": fit(use=55, energy=0.6, confidence=0.9),
        }
    )
    assert found["under_spec"] == result["findings"]["requirements.rate"]["value"]
    assert (
        f"becomes {fit(use=55, energy=0.6, confidence=0.9):.0f} FIT" in found["cautions"]["flattering_claim"]
    )


def test_a_claim_on_the_buyers_own_assumptions_does_not_flatter(judge):
    claim = f"failure_rate: {fit(use=55, energy=0.6, confidence=0.9):.0f} FIT"
    found = audit(
        judge(SPEC, evidence(claim, rest="assumes: {activation_energy: 0.6 eV, temperature: 55 °C}"))
    )
    assert found["verdict"] == "pass"
    assert list(steps(found)) == ["arithmetic"]
    assert "flattering_claim" not in found["cautions"]


@pytest.mark.parametrize(
    ("printed", "reproduces", "verdict"),
    [
        # The figure is 9162.9 FIT, and 2 % of it 183.3.
        ("8980", True, "pass"),
        ("8979", False, "fail"),
        ("9346", True, "pass"),
        ("9347", False, "pass"),
        ("8.9e3", False, "fail"),
        ("9.0e3", True, "pass"),
        ("9.4e3", False, "pass"),
        ("1e4", True, "pass"),
        ("10000", False, "pass"),
    ],
)
def test_a_claim_reproduces_within_two_percent_and_half_its_last_digit(judge, printed, reproduces, verdict):
    found = audit(judge(SPEC, evidence(f"failure_rate: {printed} FIT", "failures: 0, temperature: 40 °C")))
    assert (found["reproduces"], found["verdict"]) == (reproduces, verdict)


@pytest.mark.parametrize(
    ("failures", "claimed", "slip", "verdict"),
    [
        (3, fit(2), "degrees_of_freedom", "fail"),
        (0, 1e4 / factor(0.7, 40, 125), "zero_counted_as_one", "pass"),
        (0, fit(1), "zero_counted_as_one", "pass"),
        (1, 1e4 / factor(0.7, 40, 125), "point_estimate", "fail"),
        (0, fit() / 10, "power_of_ten", "fail"),
        (0, fit() * 1000, "power_of_ten", "pass"),
        (0, fit() * 2, "not_halved", "pass"),
        (0, fit(confidence=0.9), "other_confidence", "pass"),
        (0, fit() / 3, None, "fail"),
    ],
)
def test_the_likely_slip_is_named(judge, failures, claimed, slip, verdict):
    cell = f"failures: {failures}, temperature: 125 °C"
    found = audit(judge(SPEC, evidence(f"failure_rate: {claimed:.2f} FIT", cell)))
    assert (found["slip"], found["verdict"], found["reproduces"]) == (slip, verdict, False)
    assert bool(found["request"]) == (verdict == "fail")


@pytest.mark.parametrize(
    ("claim", "expected", "verdict", "slip"),
    [
        (f"mtbf: {1e9 / fit():.3e} h", 1e9 / fit(), "pass", None),
        (f"mttf: {1e9 / fit() / 8760:.0f} years", 1e9 / fit(), "pass", None),
        (f"mtbf: {1e10 / fit():.3e} h", 1e9 / fit(), "fail", "power_of_ten"),
        (f"median_life: {1e9 / fit():.3e} h", math.log(2) * 1e9 / fit(), "fail", "mean_and_median"),
        (f"life: {1e7 / fit():.3e} h, fraction: 1 %", -math.log(0.99) * 1e9 / fit(), "pass", None),
        (f"failure_rate: {fit() / 1e4:.5f} %/kh", fit(), "pass", None),
    ],
)
def test_every_way_of_stating_a_constant_rate(judge, claim, expected, verdict, slip):
    found = audit(judge(SPEC, evidence(claim)))
    assert (found["recomputed"], found["verdict"], found["slip"]) == (pytest.approx(expected), verdict, slip)


@pytest.mark.parametrize(
    ("cell", "assumed", "expected"),
    [
        (
            "temperature: 125 °C, dissipation: 0.1 W",
            "temperature: 40 °C",
            {"arithmetic": (40, 125), "use_temperature": (55, 125), "junction_heating": (75, 129)},
        ),
        (
            "junction_temperature: 129 °C",
            "temperature: 40 °C",
            {"arithmetic": (40, 129), "use_temperature": (55, 129), "junction_heating": (75, 129)},
        ),
        (
            "temperature: 125 °C, dissipation: 0.1 W",
            "temperature: 40 °C, dissipation: 0.1 W",
            {"arithmetic": (44, 129), "use_temperature": (59, 129), "junction_heating": (75, 129)},
        ),
        (
            "temperature: 125 °C, dissipation: 0.1 W",
            "junction_temperature: 40 °C",
            {"arithmetic": (40, 129), "use_temperature": (75, 129)},
        ),
    ],
)
def test_junction_heating_is_a_step_of_its_own(judge, cell, assumed, expected):
    rest = f"confidence: 90 %, assumes: {{activation_energy: 0.6 eV, {assumed}}}"
    found = audit(judge(HEATED, evidence("failure_rate: 500 FIT", f"failures: 0, {cell}", rest)))
    assert steps(found) == pytest.approx({step: fit(0, 0.9, 0.6, *pair) for step, pair in expected.items()})


def test_failures_left_out_come_back_in(judge):
    cell = "failures: 1, excluded_failures: 2, cause: handling, temperature: 125 °C"
    found = audit(judge(SPEC, evidence(f"failure_rate: {fit(1):.1f} FIT", cell)))
    assert found["verdict"] == "pass"
    assert steps(found)["confidence"] == pytest.approx(fit(1, 0.9, 0.6, 55))
    assert steps(found)["failures_left_out"] == pytest.approx(fit(3, 0.9, 0.6, 55))


def test_failures_of_other_modes_come_back_in(judge):
    table = "time (h),status,count,mode\n1000,failed,1,die\n1000,failed,2,bond\n1000,survived,97,\n"
    text = f"""
    tests: {{life: {{conditions: {{temperature: 125 °C}}, lifetimes: life.csv}}}}
    claims: {{c: {{of: random, failure_rate: 80 FIT, confidence: 60 %, {ASSUMES[:-1]}, mode: die}}}}}}
    """
    found = audit(judge(SPEC, text, life_csv=table))
    assert (found["recomputed"], found["under_spec"]) == pytest.approx((fit(1), fit(3, 0.9, 0.6, 55)))


def test_credit_for_a_stress_that_the_buyer_gives_none(judge):
    law = "acceleration: {voltage: {law: power, exponent: 3}}"
    rest = f"confidence: 60 %, {ASSUMES[:-1]}, voltage: 5 V, {law}}}"
    spec = SPEC.replace("55 °C}", "55 °C, voltage: 8 V}")
    found = audit(
        judge(spec, evidence("failure_rate: 9 FIT", "failures: 0, temperature: 125 °C, voltage: 10 V", rest))
    )
    assert found["recomputed"] == pytest.approx(fit() / 8)
    assert steps(found)["other_stresses"] == pytest.approx(fit(use=55) * 0.8**3)
    assert steps(found)["other_laws"] == pytest.approx(fit(use=55, energy=0.6))


def test_a_service_that_the_test_does_not_cover_leaves_the_claim_standing_but_of_no_use(judge):
    spec = SPEC.replace("55 °C}", "55 °C, voltage: 12 V}")
    cell = "failures: 0, temperature: 125 °C, voltage: 10 V"
    found = audit(judge(spec, evidence(f"failure_rate: {fit():.1f} FIT", cell)))
    assert (found["verdict"], found["under_spec"], found["bridge"]) == ("pass", None, [])
    assert "harsher" in found["cautions"]["claim_not_carried"]


def test_a_mission_profile_takes_the_place_of_the_suppliers_one_temperature(judge):
    profile = "profile: [{share: 50 %, temperature: 30 °C}, {share: 50 %, temperature: 80 °C}]"
    found = audit(judge(SPEC.replace("temperature: 55 °C", profile), evidence("failure_rate: 40 FIT")))
    assert found["recomputed"] == pytest.approx(fit())
    assert steps(found)["use_temperature"] == pytest.approx((fit(use=30) + fit(use=80)) / 2)


@pytest.mark.parametrize(
    ("text", "asked_for"),
    [
        (f"claims: {{c: {{of: random, failure_rate: 5 FIT, {ASSUMES}}}}}", "of the test 'life'"),
        (evidence("failure_rate: 5 FIT", "failures: 0"), "temperature of the test 'life'"),
        (evidence("failure_rate: 5 FIT", rest=f"confidence: none, {ASSUMES}"), "confidence level"),
        (
            evidence("failure_rate: 5 FIT", rest="confidence: 60 %"),
            "temperature in service and activation energy",
        ),
        (
            evidence("failure_rate: 5 FIT").replace("{counts", "{performed_by: Buyer, counts"),
            "test data behind",
        ),
    ],
)
def test_a_claim_that_cannot_be_checked_is_inconclusive_and_says_what_to_ask_for(judge, text, asked_for):
    found = audit(judge(SPEC, text))
    assert found["verdict"] == "inconclusive"
    assert asked_for in found["request"]


def test_a_claim_without_assumptions_passes_if_it_holds_on_the_buyers(judge):
    result = judge(SPEC, evidence("failure_rate: 900 FIT", rest="title: Data sheet"))
    assert audit(result)["verdict"] == "pass"
    assert any("does not state its temperature" in each["message"] for each in result["assumptions"])


def test_an_activation_energy_that_cannot_matter_is_not_asked_for(judge):
    text = evidence("failure_rate: 5 FIT", rest="assumes: {temperature: 125 °C}")
    assert audit(judge(SPEC, text))["verdict"] == "fail"


@pytest.mark.parametrize(("failures", "agrees"), [(0, True), (1, True), (2, False)])
def test_the_buyers_own_test_is_set_against_the_suppliers(judge, failures, agrees):
    cell = f"{{devices: 10, duration: 1000 h, failures: {failures}, temperature: 125 °C}}"
    text = evidence(
        f"failure_rate: {fit():.1f} FIT", tests=f"  own: {{performed_by: buyer, counts: [{cell}]}}\n"
    )
    found = audit(judge(TWO_TESTS, text))
    [test] = found["independent_tests"]
    assert (found["verdict"], found["recomputed"]) == ("pass", pytest.approx(fit()))
    assert steps(found)["buyers_tests"] == pytest.approx(fit(failures, 0.9, 0.6, 55, hours=1.1e5))
    assert (test["agrees"], test["p_value"]) == (agrees, pytest.approx(min(1, 2 / 11**failures)))
    assert ("independent_test_differs" in found["cautions"]) == (not agrees)


@pytest.mark.parametrize(
    ("claimed", "verdict", "test"), [(factor(0.7, 40, 125), "pass", 125), (factor(0.7, 40, 150), "pass", 150)]
)
def test_an_acceleration_factor_is_that_of_the_cell_it_matches(judge, claimed, verdict, test):
    cell = "failures: 0, temperature: 125 °C}, {devices: 9, duration: 9 h, failures: 0, temperature: 150 °C"
    found = audit(judge(SPEC, evidence(f"acceleration_factor: {claimed:.0f}", cell, ASSUMES)))
    assert found["verdict"] == verdict
    assert (found["recomputed"], found["under_spec"]) == pytest.approx(
        (factor(0.7, 40, test), factor(0.6, 55, test))
    )


@pytest.mark.parametrize(("claimed", "verdict"), [(100, "pass"), (500, "inconclusive"), (2000, "fail")])
def test_an_acceleration_factor_that_matches_no_cell(judge, claimed, verdict):
    cell = "failures: 0, temperature: 125 °C}, {devices: 9, duration: 9 h, failures: 0, temperature: 150 °C"
    assert (
        audit(judge(SPEC, evidence(f"acceleration_factor: {claimed}", cell, ASSUMES)))["verdict"] == verdict
    )


@pytest.mark.parametrize(("claimed", "verdict"), [("0.68", "pass"), ("0.5", "pass"), ("0.9", "fail")])
def test_an_activation_energy_is_fitted_to_the_tests(judge, claimed, verdict):
    hot = "devices: 100, duration: 1000 h, failures: 24, temperature: 150 °C"
    cell = f"failures: 2, temperature: 100 °C}}, {{{hot}"
    found = audit(judge(SPEC, evidence(f"activation_energy: {claimed} eV", cell, "title: Energy")))
    assert found["recomputed"] == pytest.approx(math.log(12) / math.log(factor(1, 100, 150)), rel=1e-5)
    assert (found["verdict"], found["under_spec"]) == (verdict, 0.6)


def test_one_temperature_shows_no_activation_energy(judge):
    found = audit(
        judge(SPEC, evidence("activation_energy: 0.7 eV", "failures: 5, temperature: 125 °C", "title: E"))
    )
    assert (found["verdict"], found["reproduces"]) == ("inconclusive", None)
    assert "further level of temperature" in found["request"]


@given(
    claimed=st.integers(1, 5000),
    failures=st.integers(0, 4),
    excluded=st.integers(0, 2),
    energy=st.integers(2, 11),
    use=st.integers(0, 90),
    confidence=st.sampled_from([60, 90, 95]),
)
def test_the_steps_multiply_to_the_whole_ratio(judge, claimed, failures, excluded, energy, use, confidence):
    cell = f"failures: {failures}, excluded_failures: {excluded}, temperature: 125 °C, dissipation: 0.1 W"
    rest = (
        f"confidence: {confidence} %, assumes: {{activation_energy: {energy / 10} eV, temperature: {use} °C}}"
    )
    found = audit(judge(HEATED, evidence(f"failure_rate: {claimed} FIT", cell, rest)))
    verified = fit(failures + excluded, 0.9, 0.6, 75, 129)
    assert found["recomputed"] == pytest.approx(fit(failures, confidence / 100, energy / 10, use))
    assert claimed * math.prod(span["factor"] for span in found["bridge"]) == pytest.approx(verified)


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("of: randm, failure_rate: 5 FIT", "Did you mean 'random'?"),
        ("of: random, failure_rate: 5 h", "Write it like 50 FIT"),
        ("of: random, failure_rate: -1 FIT", "negative"),
        ("of: random", "exactly one of failure_rate"),
        ("of: random, mtbf: 5 h, mttf: 5 h", "exactly one of failure_rate"),
        ("of: random, mtbf: 5 h, fraction: 1 %", "'fraction' belongs to a claim of 'life'"),
        ("of: random, mtfb: 5 h", "Did you mean"),
        ("of: random, mtbf: 5 h, assumes: {temperatur: 25 °C}", "Did you mean 'temperature'?"),
        ("of: random, mtbf: 5 h, assumes: {activation: 0.7 eV}", "Did you mean 'activation_energy'?"),
        ("of: random, mtbf: 5 h, assumes: {temperature: 25}", "Write it in °C"),
        ("of: random, mtbf: 5 h, assumes: {sigma: 1}", "takes no 'sigma'"),
        ("of: random, mtbf: 5 h, assumes: {criteria: {drift: {increase: 5 %}}}", "no criterion 'drift'"),
        (
            "of: random, mtbf: 5 h, assumes: {acceleration: {voltage: {law: power, exponent: 3}}}",
            "under 'assumes'",
        ),
    ],
)
def test_a_faulty_claim_is_refused_at_its_line(refusal, claim, message):
    refused = refusal(SPEC, f"supplier: Example\nclaims:\n  c: {{{claim}}}")
    assert refused.startswith("evidence.yaml:3")
    assert message in refused


def test_an_acceleration_factor_without_any_law_is_not_taken_to_be_one(judge):
    spec = SPEC.replace("acceleration: {temperature: {law: arrhenius, activation_energy: 0.6 eV}}", "")
    found = audit(judge(spec, evidence("acceleration_factor: 78", rest="title: Factor")))
    assert found["verdict"] == "inconclusive"
    assert "law of acceleration" in found["request"]


def test_a_slip_counts_among_the_causes_of_the_gap(judge):
    found = audit(judge(SPEC, evidence(f"failure_rate: {fit() / 10:.2f} FIT")))
    assert "causes: arithmetic, " in found["cautions"]["flattering_claim"]


def test_a_claim_of_no_failure_rate_at_all_fails(judge):
    found = audit(judge(SPEC, evidence("failure_rate: 0 FIT")))
    assert (found["verdict"], found["reproduces"], found["bridge"]) == ("fail", False, [])
    assert found["recomputed"] == pytest.approx(fit())


def test_the_usual_arithmetic_reproduces_where_most_devices_failed(judge):
    found = audit(
        judge(SPEC, evidence(f"failure_rate: {fit(60):.0f} FIT", "failures: 60, temperature: 125 °C"))
    )
    assert (found["verdict"], found["reproduces"]) == ("pass", True)
