"""Expected verdicts are the limits of ECSS-Q-ST-30-11C, or of the test's own rule, applied by hand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qualcheck

CAPACITORS = "Reference,Family,Rated voltage,Voltage,Temperature (°C)\n"
VOLTAGE = "families.capacitor.derating.voltage"
JUNCTION = "families.diode.derating.junction_temperature"


@pytest.mark.parametrize(
    ("row", "verdict"),
    [
        ("50V,30V,", "pass"),
        ("50V,30.01V,", "fail"),
        ("50V,-30.01V,", "fail"),
        ("50V,25V,97.5", "pass"),  # half way down from 60 % at 85 °C to 40 % at 110 °C
        ("50V,25.01V,97.5", "fail"),
        ("50V,20V,110", "pass"),
        ("50V,1V,110.1", "fail"),
        ("50V,,", "inconclusive"),
        (",5V,", "inconclusive"),
        ("0V,0V,", "inconclusive"),
        ("50V,TBD,", "inconclusive"),
        ("50V,5V,hot", "inconclusive"),
    ],
)
def test_a_capacitor_at_and_beside_its_limit(board, row, verdict):
    assert board(f"{CAPACITORS}C1,capacitor,{row}")["verdict"] == verdict


def test_the_finding_names_the_parts_and_gives_the_worst(board):
    rows = "C1-C3,MLCC,10V,7V,\nC4,Capacitors,100V,65V,\nC5,capacitor,,5V,\nC6,,10V,1V,"
    result = board(CAPACITORS + rows)
    found = result["findings"][VOLTAGE]
    assert (found["failed_devices"], found["unread_devices"]) == (["C1", "C2", "C3", "C4"], ["C5"])
    assert (found["value"], found["limit"], found["margin"]) == pytest.approx((7, 6, -1))
    assert "capacitor.yaml" in str(found["rule_at"])
    assert [result["ledgers"]["parts"][key] for key in ("received", "passed", "failed", "unread")] == [
        6,
        1,
        4,
        1,
    ]


@given(
    st.lists(
        st.tuples(st.integers(1, 100), st.integers(0, 100), st.integers(70, 120)), min_size=1, max_size=8
    )
)
def test_each_part_is_judged_as_if_it_stood_alone(board, parts):
    rows = [
        f"C{number},capacitor,{rated},{volts},{hot}" for number, (rated, volts, hot) in enumerate(parts, 1)
    ]
    expected = [
        f"C{number}"
        for number, (rated, volts, hot) in enumerate(parts, 1)
        if hot > 110 or 1000 * volts > rated * (600 - 8 * max(hot - 85, 0))
    ]
    assert board(CAPACITORS + "\n".join(rows))["findings"][VOLTAGE].get("failed_devices", []) == expected


def test_every_phase_of_the_service_counts(board):
    spec = """
use: {profile: [{share: 99 %, temperature: 40 °C}, {share: 1 %, temperature: 110 °C}]}
families: {capacitor: {include: [ecss-q-st-30-11/capacitor]}}
"""
    verdicts = [board(f"{CAPACITORS}C1,capacitor,10,{volts},", spec=spec)["verdict"] for volts in (4, 4.1)]
    assert verdicts == ["pass", "fail"]


@pytest.mark.parametrize(("volts", "verdict"), [(4, "pass"), (5, "inconclusive"), (6.1, "fail")])
def test_a_part_is_not_passed_for_being_cooler_than_the_service(board, volts, verdict):
    spec = "use: {temperature: 110 °C}\nfamilies: {capacitor: {include: [ecss-q-st-30-11/capacitor]}}"
    assert board(f"{CAPACITORS}C1,capacitor,10,{volts},25", spec=spec)["verdict"] == verdict


@pytest.mark.parametrize(
    ("headings", "cells", "verdict"),
    [
        ("Tj max,Tj", "150,110", "pass"),
        ("Tj max,Tj", "149,110", "fail"),
        ("Tj", "111", "fail"),  # whatever the rating
        ("Tj", "90", "inconclusive"),
        ("Rated Tj,Power (W),RthJA (K/W)", "150,0.4,100", "pass"),
        ("Rated Tj,Power (W),RthJA (K/W)", "150,0.41,100", "fail"),
        ("Rated Tj,Tj,Power (W),RthJA (K/W)", "150,80,0.41,100", "fail"),
        ("Rated Tj,Power (W),RthJC (K/W)", "150,1,5", "inconclusive"),
        ("Rated Tj,Power (W),RthJC (K/W),Case temperature", "150,1,5,105", "pass"),
        ("Rated Tj,Tj,Temperature", "150,90,115", "fail"),
    ],
)
def test_the_junction_is_the_hottest_that_the_list_allows(board, headings, cells, verdict):
    assert board(f"Ref,Family,{headings}\nD1,diode,{cells}")["findings"][JUNCTION]["verdict"] == verdict


def test_a_part_of_no_family_stops_the_pass_and_one_without_limits_is_named(board):
    stray = board(f"{CAPACITORS}C1,capacitor,50,5,\nK1,relay,30,12,")
    assert (stray["verdict"], stray["findings"]["parts.ledger"]["unread_devices"]) == ("inconclusive", ["K1"])
    free = board(f"{CAPACITORS}C1,capacitor,50,5,\nH1-H4,mechanical,,,")
    assert free["verdict"] == "pass"
    assert "H1-H4" in str(free["assumptions"])


@pytest.mark.parametrize(("rated", "verdict"), [("70", "pass"), ("69", "fail"), ("-55°C ~ 65°C", "fail")])
def test_no_part_bears_more_than_a_rating_that_no_rule_names(board, rated, verdict):
    table = f"Ref,Family,Rated voltage,Voltage,Rated temperature\nC1,capacitor,50,5,{rated}"
    assert board(table)["verdict"] == verdict


def test_nothing_fitted_is_no_pass(board, judge):
    assert board("Ref,Family,DNP\nC1,capacitor,x")["verdict"] == "inconclusive"
    assert judge("families: {relay: {derating: {current: {max: 50 %}}}}")["verdict"] == "inconclusive"


@pytest.mark.parametrize(
    ("waiver", "verdict"),
    [
        ("references: [C1-C2]", "waived"),
        ("references: [C1]", "fail"),
        ("references: [c1, C2], up_to: {max: 70 %}", "waived"),
        ("references: [C1, C2], up_to: {max: 69 %}", "fail"),
    ],
)
def test_a_waiver_holds_for_its_references_alone(board, waiver, verdict):
    more = f"waivers: {{{VOLTAGE}: {{reason: r, approved_by: Quality, {waiver}}}}}"
    assert board(f"{CAPACITORS}C1 C2,capacitor,10,7,", more=more)["findings"][VOLTAGE]["verdict"] == verdict


def test_relaxing_a_familys_pack_is_a_deviation_of_that_family_alone(board):
    spec = """
use: {temperature: 70 °C}
families:
  film: {include: [ecss-q-st-30-11/capacitor], derating: {voltage: {max: 80 %}}}
  ceramic: {include: [ecss-q-st-30-11/capacitor]}
"""
    result = board(f"{CAPACITORS}C1,film,10,7,\nC2,ceramic,10,7,", spec=spec)
    assert [each["rule"] for each in result["deviations"]] == ["families.film.derating.voltage.max"]
    verdicts = [
        result["findings"][f"families.{each}.derating.voltage"]["verdict"] for each in ("film", "ceramic")
    ]
    assert verdicts == ["pass", "fail"]


def test_a_family_takes_no_pack_of_tests(refusal):
    assert "derating only" in refusal("families: {laser: {include: [iec-62572-2/storage]}}")


def test_the_example_shows_its_planted_faults(tmp_path, run):
    """C11 stands at 56 % where 50.4 % is allowed at 97 °C, and R9 at 64 % under a waiver up to 70 %."""
    run("init", tmp_path / "lot", "--example", "board")
    result = qualcheck.check(tmp_path / "lot/spec.yaml", tmp_path / "lot/evidence.yaml")
    findings = result.to_dict()["findings"]
    assert {
        name: (each["verdict"], each["failed_devices"])
        for name, each in findings.items()
        if each["verdict"] != "pass"
    } == {
        VOLTAGE: ("fail", ["C11"]),
        "families.resistor.derating.dissipation": ("waived", ["R9"]),
    }
    result.write(page := tmp_path / "dossier.html")
    assert "R1-R6" in page.read_text(encoding="utf-8")
