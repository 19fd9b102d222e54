"""What a report says beside a clean row. The sentences are made up and model-labelled."""

import pytest

ROW = "Test|Conditions|Duration|Lots|SS per lot|Rej/SS|Comments\nHTOL|125C|1000 h|3|77|0/231{mark}|{remark}\n"


def report(prose="", remark="", mark=""):
    return ROW.format(remark=remark, mark=mark) + f"\n{prose}"


@pytest.mark.parametrize(
    "text",
    [
        "Example Semiconductor Inc.",
        "Qualification report EX-100, Rev. B",
        "AEC-Q100 Grade 1 Qualification Summary",
        "Part number:|EX-100|Package:|QFN-32, copper wire",
        "Wafer fab: Dresden, 180 nm BCD",
        "Date: 2026-03-14",
        "Prepared by A. Example, reliability engineer",
        "Page 1 of 3",
        "Lot|Wafer fab|Assembly site|Date code\nLot 1|Dresden|Penang|2611",
        "EX-100 Synchronous Buck Converter",
        "2 Introduction",
        "Lot numbers: A101, A102, A103",
        "The EX-100 is a synchronous buck converter for automotive applications.",
        "All tests were performed according to JEDEC standards.",
        "The product meets the requirements of AEC-Q100 Rev. H grade 1.",
        "No failures were observed.",
        "Samples were taken from three non-consecutive lots.",
        "Electrical test was performed before and after stress at room and hot.",
        "Conclusion: the device passed all tests and is qualified for production.",
        "Copyright 2026 Example Semiconductor. All rights reserved.",
        "Operating temperature range: -40 °C to 125 °C",
        "Failure rate: 12 FIT at 55 °C, 0.7 eV, 60 % confidence",
        "Synthetic data: no real part was tested.",
    ],
)
def test_routine_prose_changes_nothing(verdict, text):
    assert verdict(report(text)) == "pass"


@pytest.mark.parametrize(
    "text",
    [
        "Qualification plan",
        "DRAFT",
        "Status: ongoing",
        "Results shown are expected values.",
        "One unit failed at 500 h and was replaced.",
        "Two parts went missing in the post.",
        "S/N 14 went to the lab in Munich.",
        "Lot 3 has completed 500 hours.",
        "Lot 3 was stressed at 105 °C.",
        "The three lots are from a single wafer.",
        "HTOL|1/77|EOS",
        "HTOL to be completed in March.",
        "HTOL was run at room temperature.",
        "77 units completed 1000 hours.",
        "The oven was off over Christmas.",
        "We will send the rest next month.",
        "Ein Bauteil wurde nach 500 h entnommen.",
        "Temperature below spec.",
        "Note: see the 8D report",
        "Hours are calculated.",
        "Results Are Projections",
        "Lot C|Under Evaluation",
        "Yield|99.6%",
        "Number of lots: 1",
        "Duration: 500 h",
        "Temperatures in °F",
        "All lots were from the assembly lot A.",
        "To Do",
        "Indicative Test Results",
        "Typical Reliability Report",
        "There is a leakage problem at hot.",
        "Leakage was reviewed and is under study.",
        "Revision: B, HTOL lot 3 redone",
        "Test date: 2024-03-01 to 2024-03-22",
        "Date: 2999-03-14",
        "Number of wafer lots: 1",
        "Lot number: A101",
        "All samples were from 1 lot.",
    ],
)
def test_other_prose_stops_the_pass(verdict, text):
    assert verdict(report(text)) == "inconclusive"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Pass", "pass"),
        ("Per JESD22-A108, with preconditioning MSL3", "pass"),
        ("Tested at room, hot and cold", "pass"),
        ("3 lots of 77", "pass"),
        ("1 EOS", "inconclusive"),
        ("2 lots", "inconclusive"),
        ("500 h completed", "inconclusive"),
        ("Requirement", "inconclusive"),
        ("On test", "inconclusive"),
        ("None passed", "inconclusive"),
        ("See attached", "inconclusive"),
        ("Pass after rework", "inconclusive"),
        ("?", "inconclusive"),
    ],
)
def test_a_remark_and_a_footnote_are_held_alike(verdict, text, expected):
    assert verdict(report(remark=text)) == expected
    assert verdict(report(f"(1) {text}", mark=" (1)")) == expected


@pytest.mark.parametrize("mark", ["*", " **", "¹", " (2)", " [a]", "†", "a", " Note 3"])
def test_a_mark_without_its_footnote_stops_the_pass(audit, mark):
    result = audit(report(mark=mark))
    assert "was not found" in result.findings["tests.htol.ledger"].message
    assert result.findings["tests.htol.sample"].observed == "0 of 231 failed"


def test_a_report_for_a_milder_grade_stops_the_pass(verdict, specs):
    spec = specs["lots"] + "id: grade-1"
    found = [verdict(report(f"Temperature grade: {grade}"), spec) for grade in (0, 1, 2)]
    assert found == ["pass", "pass", "inconclusive"]


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("HTOL (EX-100)", "QFN-32|Dresden|EX-100-R1", "pass"),
        ("HTOL (JESD22-A108)", "QFN-32|Dresden|QR-2026", "pass"),
        ("HTOL (AB200)", "QFN-32|Dresden|", "fail"),
        ("HTOL", "SOIC-8|Dresden|", "fail"),
        ("HTOL", "QFN-32|Austin|", "fail"),
        ("HTOL", "QFN-32|Dresden|EX-2000 qual report", "fail"),
    ],
)
def test_another_part_anywhere_in_a_row(verdict, specs, name, cells, expected):
    text = f"""
        Part number: EX-100
        Package: QFN-32
        Wafer fab: Dresden
        Test|Conditions|Rej/SS|Package|Fab|Reference
        {name}|125C, 1000 h|0/231|{cells}
    """
    assert verdict(text, specs["total"] + "evidence: {part_number: [EX-100]}") == expected


def test_a_result_by_similarity_is_of_another_part(audit, specs):
    text = report("Part number: EX-100", "QBS to EX-900")
    result = audit(text)
    assert (result.verdict, [each.code for each in result.cautions]) == ("pass", ["other_part"])
    assert "rest on EX-900" in result.to_dict()["requests"][0]["message"]
    strict = specs["lots"] + "evidence: {part_number: [EX-100]}"
    assert audit(text, strict).findings["evidence.part_number"].verdict == "fail"
    assert audit(report("Part number: EX-100"), strict).verdict == "pass"
    assert audit(report("Part number: EX-100\nAll data are generic."), strict).verdict == "fail"
