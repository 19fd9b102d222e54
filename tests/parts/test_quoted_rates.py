"""Expected rates are Arrhenius in closed form."""

from math import exp

import jsonschema
import pytest

import qualcheck
from qualcheck.dossier.formats.result_schema import result_schema

HEADINGS = "Reference,Failure rate (FIT),Quoted at (°C),Activation energy (eV),Temperature (°C)\n"


def moved(fit, quoted, part, energy=0.7):
    return fit * exp(energy / 8.617333262e-5 * (1 / (quoted + 273.15) - 1 / (part + 273.15)))


@pytest.fixture
def rate(board):
    def check(table, limit=1000, confidence="none", use="temperature: 70 °C"):
        spec = f"""
use: {{{use}}}
predictions: {{board: {{model: parts}}}}
requirements: {{rate: {{of: board, failure_rate: {{max: {limit} FIT}}, confidence: {confidence}}}}}
"""
        return board(table, spec=spec)

    return check


def test_each_rate_is_moved_to_its_parts_temperature(rate):
    result = rate(f"{HEADINGS}U1-U3,5,55,0.7,\nD1,20,25,0.4,95")
    chips, diode = 3 * moved(5, 55, 70), moved(20, 25, 95, 0.4)
    found = result["predictions"]["board"]
    assert (found["failure_rate_fit"], found["quoted_failure_rate_fit"]) == pytest.approx((chips + diode, 35))
    assert next(iter(found["dominant_parts"].items())) == ("D1", pytest.approx(diode / (chips + diode)))
    assert result["verdict"] == "pass"
    assert "suppliers' word" in str(result["assumptions"])
    jsonschema.validate(result, result_schema())


def test_phases_are_averaged(rate):
    use = "profile: [{share: 75 %, temperature: 40 °C}, {share: 25 %, temperature: 90 °C}]"
    found = rate(f"{HEADINGS}U1,5,55,0.7,", use=use)["predictions"]["board"]["failure_rate_fit"]
    assert found == pytest.approx(0.75 * moved(5, 55, 40) + 0.25 * moved(5, 55, 90))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("FIT", "20"),
        ("Failure rate (FIT),Unit", "0.02,FPMH"),
        ("λ (FPMH)", "0.02"),
        ("Failure rate (1/h)", "2e-8"),
        ("Total FIT", "40"),
        ("Failure rate (%/1000h)", "0.002"),
    ],
)
def test_units_of_rates(rate, heading, cell):
    found = rate(f"Reference,Quoted at,{heading}\nU1 U2,70,{cell}")["predictions"]["board"]
    assert found["failure_rate_fit"] == pytest.approx(40)


def test_a_rate_without_a_unit_is_refused(rate):
    with pytest.raises(qualcheck.InputError, match="has no unit"):
        rate("Reference,Quoted at,Failure rate\nU1,70,0.02")


@pytest.mark.parametrize("row", [",55,0.7,", "0,55,0.7,", "5,,0.7,", "5,55,,", "5,55,-0.7,", "-5,55,0.7,"])
def test_a_part_that_lacks_a_figure_is_no_pass_and_hides_no_fail(rate, row):
    table = f"{HEADINGS}U1,10,70,0.7,\nU2,{row}"
    assert [rate(table, limit)["verdict"] for limit in (1000, 9)] == ["inconclusive", "fail"]


@pytest.mark.parametrize(("limit", "verdict"), [(9, "fail"), (20, "inconclusive"), (400, "pass")])
def test_being_cooler_than_the_service_decides_no_pass(rate, limit, verdict):
    assert rate(f"{HEADINGS}U1,10,25,0.7,25", limit)["verdict"] == verdict  # 356 FIT at 70 °C


def test_no_confidence_is_claimed(rate):
    found = rate(f"{HEADINGS}U1,10,70,0.7,", confidence="60 %")["findings"]["requirements.rate"]
    assert found["verdict"] == "inconclusive"
    assert "confidence: none" in found["message"]


@pytest.mark.parametrize("confidence", ["none", "60 %"])
def test_it_stands_in_a_series_with_a_test(write_case, tmp_path, confidence):
    spec = f"""
use: {{life: 10 years, temperature: 70 °C}}
tests: {{life: {{sample: {{accept: any}}}}}}
predictions:
  board: {{model: parts}}
  laser: {{model: constant_rate, tests: [life]}}
  unit: {{model: series, of: {{board: 2, laser: 1}}}}
requirements: {{rate: {{of: unit, failure_rate: {{max: 5000 FIT}}, confidence: {confidence}}}}}
"""
    counts = "{devices: 1000, duration: 1000 h, failures: 1, temperature: 70 °C}"
    evidence = f"parts: list.csv\ntests: {{life: {{counts: {counts}}}}}"
    result = qualcheck.check(*write_case(spec, evidence, list_csv=f"{HEADINGS}U1,10,70,0.7,"))
    found = result.to_dict()["findings"]["requirements.rate"]
    assert found["estimate"] == pytest.approx(1020, abs=1.1)
    assert found["verdict"] == ("pass" if confidence == "none" else "inconclusive")
    result.write(page := tmp_path / "dossier.html")
    assert "greatest first" in page.read_text(encoding="utf-8")


def test_a_temperature_in_the_heading_of_a_rate_counts(rate):
    found = rate("Reference,FIT @ 25°C,Tref,Ea\nU1,10,55,0.7")["predictions"]["board"]
    assert found["failure_rate_fit"] == pytest.approx(moved(10, 25, 70))


def test_two_boards_with_the_same_references_are_not_taken_for_one(rate):
    assert rate(f"{HEADINGS}U1,10,70,0.7,\n{HEADINGS}U1,9,70,0.7,")["verdict"] == "inconclusive"


@pytest.mark.parametrize(
    ("total", "verdict"), [("5,60", "pass"), ("31,60", "inconclusive"), ("5,164", "inconclusive")]
)
def test_a_total_must_not_exceed_its_rows(rate, total, verdict):
    assert (
        rate(f"Ref,Qty,FIT,Tref\nU1,1,40,70\nC1-C4,4,5,70\nSubtotal capacitors,4,20\nTotal,{total}")[
            "verdict"
        ]
        == verdict
    )
