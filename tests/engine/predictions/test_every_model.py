"""What must hold for every model of prediction. A new model adds its example, and gets all of these checks.

The expectations are properties that follow from what a verdict and a confidence bound mean.
"""

from collections.abc import Callable
from dataclasses import dataclass

import jsonschema
import numpy as np
import pytest
from scipy.special import ndtri

import qualcheck
from qualcheck.dossier.formats.result_schema import result_schema
from qualcheck.dossier.sections import exhibits_of
from qualcheck.spec.predictions import model_names

DEVICES = 20
SCATTER = ndtri((np.arange(DEVICES) + 0.5) / DEVICES)
HOURS = np.arange(0, 6001, 1000)


def lifetimes(bad):
    """Four devices fail late in a test of 6000 h, and `bad` of the others early."""
    ends = [*range(4000, 6000, 500), *(1500 + 100 * np.arange(bad))]
    rows = [f"{ends[i]},failed" if i < len(ends) else "6000,survived" for i in range(DEVICES)]
    return "lifetimes", "time (h),status", [[row] for row in rows]


def hot_lifetimes(bad):
    kind, headings, devices = lifetimes(bad)
    return kind, f"{headings},temperature (°C)", [[f"{row},90"] for [row] in devices]


def fading(bad):
    """The output falls by about 0.5 % in 1000 h, and for `bad` devices twice as fast."""
    rates = 5e-6 * np.exp(0.2 * SCATTER) * np.where(np.arange(DEVICES) >= DEVICES - bad, 2, 1)
    rows = [[f"{hour},{100 * np.exp(-rate * hour):.4f}" for hour in HOURS] for rate in rates]
    return "measurements", "time (h),output (lm)", rows


def burnout(bad):
    """Burnout at 800 ± 50 mA, and for `bad` devices 60 mA sooner."""
    currents = 800 + 50 * SCATTER - 60 * (np.arange(DEVICES) < bad)
    return "measurements", "burnout (mA)", [[f"{each:.1f}"] for each in currents]


def pulled(bad):
    """Groups of five are pulled to destruction. The oldest `bad` of them have lost more."""
    hours = np.repeat([0, 1000, 3000, 6000], 5)
    loss = hours / 1000 * np.where(np.arange(DEVICES) >= DEVICES - bad, 2.2, 2)
    outputs = 100 - loss + np.tile([0.6, -0.6, 0, 1.5, -1.5], 4)
    return (
        "measurements",
        "time (h),output (lm)",
        [[f"{t},{x:.1f}"] for t, x in zip(hours, outputs, strict=True)],
    )


@dataclass(frozen=True)
class Example:
    """`table` gives the kind of table, its headings, and the rows of each device, for so many bad ones.

    The lot without bad devices meets the limit `met`, and misses `missed`.
    """

    keys: str
    table: Callable
    met: str
    missed: str
    rules: str = ""
    others: str = ""


LIFE = ("life: {min: 1000 h}", "life: {min: 10000000 h}")
RATE = ("failure_rate: {max: 10000000 FIT}", "failure_rate: {max: 1 FIT}")
SHARE = ("fraction_failed: {max: 20 %}", "fraction_failed: {max: 0.001 %}")
FADING = "criteria: {fading: {parameter: output, decrease: 30 %}}"
EXAMPLES = {
    # A median beyond the test's end can rise with early failures, since they widen the fitted spread.
    "lifetimes": Example("tests: TESTS", lifetimes, *(f"{each}, fraction: 10 %" for each in LIFE)),
    "larson_miller": Example(
        "tests: TESTS, constant: 20, use: {temperature: 85 °C}",
        hot_lifetimes,
        *(f"{each}, fraction: 10 %" for each in LIFE),
    ),
    "constant_rate": Example("tests: TESTS", lifetimes, *RATE),
    "degradation": Example("tests: TESTS, criterion: fading, path: exponential", fading, *LIFE, FADING),
    "destructive": Example(
        "tests: TESTS, criterion: pull, path: linear",
        pulled,
        *(f"{each}, fraction: 10 %" for each in LIFE),
        "sample: {destructive: yes}, criteria: {pull: {parameter: output, min: 70 lm}}",
    ),
    "tm21": Example(
        "tests: TESTS, criterion: fading", fading, "life: {min: 1000 h}", "life: {min: 500000 h}", FADING
    ),
    "stress_strength": Example("tests: TESTS, strength: burnout, stress: current", burnout, *SHARE),
    "series": Example("of: {chip: 3}", lifetimes, *RATE, others="chip: {model: constant_rate, tests: TESTS}"),
}
SPECIFICATION = """
parameters: {{output: {{unit: lm}}, burnout: {{unit: mA}}}}
use: {{life: 2000 h, current: 650 mA}}
tests: {{{tests}}}
predictions:
  main: {{model: {model}, {example.keys}}}
  {example.others}
requirements:
  main: {{of: main, {limit}, confidence: {confidence}}}
"""


# Quoted rates rest on no test and have no bound, so tests/parts holds their checks.
@pytest.fixture(params=[each for each in model_names() if each != "parts"])
def model(request):
    return request.param


@pytest.fixture
def example(model):
    assert model in EXAMPLES, f"Add an example of the model '{model}' to EXAMPLES."
    return EXAMPLES[model]


@pytest.fixture
def case(write_case, model, example):
    """The prediction uses `tests`. Those in `given` have evidence, each the same table."""

    def write(limit=example.met, confidence="90 %", bad=0, tests="a", given="a", order=1, more=""):
        kind, headings, devices = example.table(bad)
        rows = [f"D{number},{row}" for number, own in enumerate(devices) for row in own][::order]
        rules = ", ".join(f"{name}: {{{example.rules}}}" for name in tests)
        spec = SPECIFICATION.format(
            tests=rules, model=model, example=example, limit=limit, confidence=confidence
        )
        evidence = ", ".join(f"{name}: {{{kind}: {name}.csv}}" for name in given)
        tables = {f"{name}_csv": "\n".join([f"device,{headings}", *rows]) for name in given}
        spec = spec.replace("TESTS", f"[{', '.join(tests)}]")
        return write_case(spec, f"tests: {{{evidence}}}\n{more}", **tables)

    return write


@pytest.fixture
def finding(case):
    return lambda **changes: qualcheck.check(*case(**changes)).to_dict()["findings"]["requirements.main"]


@pytest.fixture
def merit(example):
    """Makes the better of two figures the greater."""
    return 1 if example.met.startswith("life") else -1


def test_a_limit_that_is_met_passes_and_one_that_is_missed_fails(finding, example):
    assert (finding()["verdict"], finding(limit=example.missed)["verdict"]) == ("pass", "fail")


@pytest.mark.parametrize("confidence", ["90 %", "none"])
@pytest.mark.parametrize(("tests", "given"), [("a", ""), ("ab", "a")])
def test_missing_evidence_is_never_a_pass(case, tests, given, confidence):
    result = qualcheck.check(*case(tests=tests, given=given, confidence=confidence)).to_dict()
    assert result["findings"]["requirements.main"]["verdict"] == "inconclusive"
    assert not result["predictions"]["main"]["estimable"]
    assert result["predictions"]["main"]["reason"]


def test_devices_that_two_tests_list_are_never_a_pass(finding):
    found = finding(tests="ab", given="ab")
    assert found["verdict"] == "inconclusive"
    assert "may count twice" in found["message"]


@pytest.mark.parametrize("model", ["degradation"])
def test_nor_does_their_drift_pass(finding):
    drift = "drift: {max: 20 %}, share: 99 %"
    assert finding(limit=drift)["verdict"] == "pass"
    assert finding(limit=drift, tests="ab", given="ab")["verdict"] == "inconclusive"


def test_the_same_inputs_give_the_same_figures(case):
    first, second = (qualcheck.check(*case(bad=2)).to_dict() for _ in range(2))
    assert (first["predictions"], first["findings"]) == (second["predictions"], second["findings"])


def test_the_order_of_the_rows_does_not_matter(finding):
    forward, backward = finding(bad=2), finding(bad=2, order=-1)
    assert (backward["estimate"], backward["value"]) == pytest.approx((forward["estimate"], forward["value"]))


def test_a_bound_lies_on_the_safe_side_and_further_at_a_higher_confidence(finding, merit):
    point, likely, sure = (finding(confidence=each, bad=8) for each in ("none", "60 %", "99 %"))
    assert point["estimate"] == likely["estimate"] == sure["estimate"]
    figures = merit * np.array([point["estimate"], point["value"], likely["value"], sure["value"]])
    assert (np.diff(figures) <= 0).all()
    assert figures[-1] < figures[0]


def test_more_bad_devices_never_improve_a_figure(finding, merit):
    found = [finding(bad=bad) for bad in (0, 3, 8)]
    assert (np.diff([merit * each["estimate"] for each in found]) < 0).all()
    assert (np.diff([merit * each["value"] for each in found]) <= 0).all()


@pytest.mark.parametrize("given", ["a", ""])
def test_the_result_schema_describes_every_figure(case, given):
    result, schema = qualcheck.check(*case(given=given)).to_dict(), result_schema()
    jsonschema.validate(result, schema)
    described = schema["properties"]["predictions"]["additionalProperties"]["properties"]
    assert result["predictions"]["main"].keys() <= described.keys()


@pytest.mark.parametrize("given", ["a", ""])
def test_the_section_can_be_drawn(case, given, tmp_path):
    result = qualcheck.check(*case(given=given))
    [section] = [each for each in result._record.sections if each.id == "predictions.main"]
    assert exhibits_of(section)
    result.write(page := tmp_path / "dossier.html")
    assert ("There is no estimate." in page.read_text(encoding="utf-8")) == (not given)


@pytest.mark.parametrize("claim", ["life: 1e9 h", "mttf: 1e12 h", "activation_energy: 5 eV"])
def test_a_wild_claim_is_refused_or_not_upheld(case, claim):
    try:
        verdict = qualcheck.check(*case(more=f"claims: {{wild: {{of: main, {claim}}}}}")).verdict
    except qualcheck.InputError as refusal:
        verdict = "refused" if str(refusal).startswith("evidence.yaml:2:") else str(refusal)
    assert verdict in ("refused", "fail", "inconclusive")


def test_a_test_is_planned_or_the_plan_says_why_not(case, run):
    status, printed, _ = run(
        "plan", case()[0], "--duration", "6000 h", "--devices", "20", "--simulations", "20"
    )
    assert status == (3 if "There are no plans for the model" in printed else 0)
