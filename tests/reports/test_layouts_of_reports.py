"""The layouts in which suppliers give results. Each verdict follows by inspection from the rows and the rule:
1000 h at 125 °C without a failure, on 3 lots of 77 or on 231 devices in all.
"""

import datetime

import pytest

import qualcheck

HEAD = "Test|Conditions|Duration|"
HTOL = "HTOL|125C|1000 h|"


@pytest.mark.parametrize(
    ("headings", "cells", "devices", "failures"),
    [
        ("Rej/SS", "1/240", 240, 1),
        ("Results (Rej / SS)", "0/1,317", 1317, 0),
        ("Failed/Tested", "0 / 240", 240, 0),
        ("Sample Size Used/Rejects", "240/2", 240, 2),
        ("Pass/Tested", "238/240", 240, 2),
        ("Pass/Fail", "238/2", 240, 2),
        ("Sample size (Rejects)", "240 (1)", 240, 1),
        ("Results", "0/240", 240, 0),
        ("Results", "240/0", 240, 0),
        ("Results", "0/240 Pass", 240, 0),
        ("Results", "3/240/0", 240, 0),
        ("Results", "0/80, 0/80, 0/80", 240, 0),
        ("Results", "0.00% (0 failure(s) out of 1,317)", 1317, 0),
        ("Results", "2 failed of 240", 240, 2),
        ("Results", "2 of 240 failed", 240, 2),
        ("Failure Rate", "0/77", 77, 0),
        ("Results Lot/Pass/Fail", "3/230/1", 231, 1),
        ("Lots/SS/Fail", "3/230/1", 230, 1),
        ("Total Sample Size|Number of Failures", "924 pcs|0", 924, 0),
        ("Quantity|Rejects", "5280|2 pcs", 5280, 2),
        ("Sample size|Rejects", "3*77|0", 231, 0),
        ("Sample size|Rejects", "77/78/79|0/1/0", 234, 1),
        ("Sample size|Rejects", "3 lots, 77pcs /lot|0", 231, 0),
        ("Lots|S.S.|Total|Failures", "3|77|231|0", 231, 0),
        ("# of lots|Qty/Lot|Fails", "3|80|0", 240, 0),
        ("Test|Pass|Fail", "160|159|1", 160, 1),
        ("Units tested|Units passed", "160|157", 160, 3),
        ("Qty in|Qty out", "160|157", 160, 3),
        ("Units|Parametric failures|Functional failures", "300|1|2", 300, 3),
        ("Units|Failures|Discounted failures", "300|0|2", 300, 2),
        ("Lot#1|Lot#2|Lot#3|Control", "0/77|1/77|0/77|0/77", 231, 1),
        ("Sample size|Rejects 500 h|Rejects 1000 h", "231|1|1", 231, 2),
    ],
)
def test_the_counts_of_a_row(audit, headings, cells, devices, failures):
    ledger = audit(f"{HEAD}{headings}\n{HTOL}{cells}").to_dict()["ledgers"]["tests.htol"]
    assert (ledger["received"], ledger["failed"], ledger["open"]) == (devices, failures, [])


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("Lots|SS per lot|Rej/SS", "3|77|0/231", "pass"),
        ("Lots|SS per lot|Rej/SS", "3|76|0/228", "fail"),
        ("Lots|SS per lot|Rej/SS", "2|120|0/240", "fail"),
        ("Lots|SS per lot|Rej/SS", "3|77|0/230", "inconclusive"),
        ("Lots|SS per lot|Rej/SS", "3|77|0/77", "inconclusive"),
        ("Lots|SS|Rej/SS", "3|77|0/231", "pass"),
        ("Lots|Rej/SS", "3|0/231", "inconclusive"),
        ("Lots|Rej/SS", "1|0/231", "fail"),
        ("Lots|Rej/SS", "A, B, C|0/77, 0/77, 0/77", "pass"),
        ("Lots|Rej/SS", "1|0/77, 0/77, 0/77", "inconclusive"),
        ("Rej/SS", "0/231 (3 x 77)", "pass"),
        ("Lot A|Lot B|Lot C", "0/77|0/77|0/76", "fail"),
        ("Lot A|Lot B|Lot C|Total", "0/77|0/77|0/77|0/231", "pass"),
        ("Lot A|Lot B|Lot C|Total", "0/77|0/77|0/77|1/231", "inconclusive"),
        ("Lot A|Lot B|Control lot", "0/77|0/77|0/77", "fail"),
        ("Lot A|Lot B|Lot C|Control", "0/77|0/77|0/77|1/77", "inconclusive"),
        ("Sample Size (Allowed Rejects)|Lots Required", "77(0)|3", "inconclusive"),
        ("Sample size|Accept|Result", "3 x 77|0|Pass", "inconclusive"),
        ("Sample size|Rejects", "3 x 77|-", "inconclusive"),
        ("Sample size|Rejects", "3 x 77|N/A", "inconclusive"),
        ("Sample size|Result", "3 x 77|231(0)", "inconclusive"),
        ("Lots|S.S.|Total|Results Lot/Pass/Fail", "3|77|231|", "inconclusive"),
        ("Lots|S.S.|Total|Results Lot/Pass/Fail", "3|77|231|3/231/0", "pass"),
        ("Sample size|Rejects|Status", "3 x 77|0|Pass", "pass"),
        ("Sample size|Rejects|Status", "3 x 77|0|Fail", "inconclusive"),
        ("Sample size|Rejects|Status", "3 x 77|0|Running", "inconclusive"),
        ("Sample size|Rejects|Pulled", "3 x 77|0|2", "inconclusive"),
        ("Sample size|Rejects|Passed", "3 x 77|0|229", "inconclusive"),
        ("Sample size|Rejects|Device hours", "3 x 77|0|231,000", "pass"),
        ("Sample size|Rejects|Device hours", "3 x 77|0|115,500", "inconclusive"),
        ("Sample size|Rejects|Start|End", "3 x 77|0|2026-01-05|2026-02-20", "pass"),
        ("Sample size|Rejects|Start|End", "3 x 77|0|2026-01-05|2026-01-26", "inconclusive"),
        ("Sample size|Rejects|Actual duration", "3 x 77|0|500 h", "fail"),
        ("Sample size|Rejects|End", "3 x 77|0|2999-01-26", "inconclusive"),
        ("Sample size|Rejects|Method", "3 x 77|0|JESD22-A103", "inconclusive"),
        ("Sample size|Rejects|Requirement met", "3 x 77|0|Partly", "inconclusive"),
        ("Sample size|Rejects|Test date", "3 x 77|0|2024-03-01 to 2024-04-11", "pass"),
        ("Sample size|Rejects|Test date", "3 x 77|0|2024-03-01 to 2024-04-10", "inconclusive"),
        ("Sample size|Rejects|Comments", "3 x 77|0|1 Mar 2024 - 22 Mar 2024", "inconclusive"),
        ("Sample size|Rejects|Date", "3 x 77|0|March 2999", "inconclusive"),
        ("Sample size|Rejects|Dates", "3 x 77|0|WW10-WW12", "inconclusive"),
        ("Sample size|Rejects|Subgroup|MIL-STD-883 Method", "3 x 77|0|1|1005", "pass"),
        ("Sample size|Rejects|Method", "3 x 77|0|1008", "inconclusive"),
        ("Sample size|Rejects|Reference", "3 x 77|0|MIL-STD-883 TM1008", "inconclusive"),
        ("Sample size|Rejects|Reference", "3 x 77|0|JESD22-A108, 105C", "inconclusive"),
        ("Sample size|Rejects|Comments", "3 x 77|0|High temperature storage", "inconclusive"),
        ("Sample size|Rejects|Interim rejects", "3 x 77|0|1", "inconclusive"),
        ("Sample size|Rejects|Bias", "3 x 77|0|5.5 V", "pass"),
        ("Sample size|Rejects|Bias", "3 x 77|0|-", "inconclusive"),
        ("Sample size|Rejects|Conditions", "3 x 77|0|all pins grounded", "inconclusive"),
        ("Sample size|Rejects|Result", "3 x 77|0|N/A", "inconclusive"),
        ("Sample size|Rejects|End date", "3 x 77|0|", "inconclusive"),
        ("Sample size|Rejects|PPM", "3 x 77|0|4329", "inconclusive"),
        ("Lots|SS per lot|Rejects", "3.0|77.0|0.0", "pass"),
        ("Lot|Lots|SS per lot|Rej/SS", "A101, A101, A101|3|77|0/231", "inconclusive"),
        ("Lot|Lots|SS per lot|Rej/SS", "W2611 wafer 1, 2, 3|3|77|0/231", "inconclusive"),
        ("Lot|Lots|SS per lot|Rej/SS", "W2611 #01, #02, #03|3|77|0/231", "inconclusive"),
        ("Lot|Lots|SS per lot|Rej/SS", "W2611 #01, W2640 #02, W2702 #03|3|77|0/231", "pass"),
        ("Sample size|Rejects|Pass|Fail", "3 x 77|0||X", "inconclusive"),
        ("Sample size|Rejects|Pass|Fail", "3 x 77|0|X|", "pass"),
        ("Sample size|Rejects|Passed", "3 x 77|0|No", "inconclusive"),
        ("Sample size|Rejects|Passed", "3 x 77|0|Yes", "pass"),
        ("Sample size|Rejects|Fail", "3 x 77|0|Yes", "inconclusive"),
        ("Sample size|Rejects|Result", "3 x 77|0|X", "inconclusive"),
        ("Sample size|Rejects", "77 pcs x 3 lots|0", "pass"),
        ("Lots|SS per lot|Rej/SS", "1-3|77|0/231", "inconclusive"),
        ("SS/Lot|Qual Device: EX100Q", "77|3/231/0", "pass"),
        ("Sample size|Rejects|Method|Site", "3 x 77|0|JESD22-A108|Penang", "pass"),
    ],
)
def test_a_row_against_three_lots(verdict, headings, cells, expected):
    assert verdict(f"{HEAD}{headings}\n{HTOL}{cells}") == expected


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["HTOL|125C|Initial||0/231", "||500 h||0/231", "||1000 h||0/231"], "pass"),
        (["HTOL|125C|168 h||0/77", "||500 h||0/77", "||1000 h||0/77"], "fail"),
        (["HTOL|125C|500 h||1/232", "||1000 h||0/231"], "fail"),
        (["HTOL|125C|500 h||0/240", "||1000 h||0/231"], "inconclusive"),
        (["HTOL|125C|500 h||0/231", "||1000 h||-"], "fail"),
        (["HTOL|125C|1000 h|A|0/77", "|||B|0/77", "|||C|0/77"], "pass"),
        (["HTOL|125C|1000 h|A|0/77", "|||B|0/77", "|||C|0/77", "|||Total|0/231"], "pass"),
        (["HTOL|125C|1000 h|A|0/77", "|||B|0/77", "|||Total|0/154"], "fail"),
        (["HTOL|125C|1000 h|A|0/77", "|||B|0/77", "|||Control|0/77"], "fail"),
        (["HTOL|125C|1000 h|A|0/77", "|||B|0/77", "||500 h|C|0/77"], "fail"),
        (["HTOL|125C|1000 h|A|0/77", "|||B|0/77", "|105C||C|0/77"], "fail"),
        (["HTOL|125C|1000 h|A|0/77", "|||B|0/77", "|||B|0/77"], "inconclusive"),
        (["HTOL|125C|1000 h|A1|0/77", "|||B1|0/77", "|||B1-R|0/77"], "inconclusive"),
        (["HTOL|125C|1000 h||0/77"] * 3, "inconclusive"),
        (["HTOL|125C|1000 h||0/231"] * 2, "pass"),
        (["HTOL|125C|168/500/1000 h||0/231"], "inconclusive"),
        (["HTOL|125C|1000-2000 h||0/231"], "pass"),
        (["HTOL|125C, 1000 h|168/500/1000 h||0/231"], "pass"),
        (["HTOL|125C, 500 h|1000 h||0/231"], "fail"),
        (["HTOL|125C|1000 cycles||0/231"], "inconclusive"),
        (["HTOL|125C|1000 min||0/231"], "fail"),
        (["HTOL|125C,|1000 h||0/231", "|unbiased|||"], "inconclusive"),
        (["HTOL|125C|1000 h||0/231 (spec)"], "inconclusive"),
        (["HTOL|125C|||0/231"], "inconclusive"),
        (["HTOL|125C|231000||0/231"], "inconclusive"),
        (["HTOL|Tj=125C|1000 h||0/231"], "inconclusive"),
        (["HTOL|125C, unbiased|1000 h||0/231"], "inconclusive"),
        (["HTOL|125C, oven down for a week|1000 h||0/231"], "inconclusive"),
        (["HTOL|125C or 105C|1000 h||0/231"], "inconclusive"),
        (["HTOL|125C|1000 h||0/231", "Life test|125C|1000 h||0/77"], "pass"),
        (["HTOL|125C|1000 h||0/231", "Life test|125C|1000 h||1/77"], "inconclusive"),
        (["HTOL|125C|1000 h||0/231", "ESD|2 kV|||Fail"], "inconclusive"),
    ],
)
def test_several_rows_against_a_total(verdict, rows, expected):
    assert verdict("\n".join([f"{HEAD}Lot|Rej/SS", *rows]), "total") == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("htol", "pass"),
        ("B1 HTOL", "pass"),
        ("High-Temp. Operating Life Test (HTOL)", "pass"),
        ("High temperature operating life", "pass"),
        ("HTOL (JESD22-A108)", "pass"),
        ("HTOL+PC", "pass"),
        ("# 5 HTOL High Temperature Operating Life", "pass"),
        ("HTOL 105C", "inconclusive"),
        ("HTOL (retest)", "inconclusive"),
        ("Low Temperature Operating Life (HTOL)", "inconclusive"),
        ("High Temperature Storage (HTOL)", "inconclusive"),
        ("HTSL", "inconclusive"),
    ],
)
def test_the_name_of_a_test(verdict, name, expected):
    assert verdict(f"{HEAD}SS|Rej\n{name}|125C|1000 h|3 x 77|0") == expected


def test_a_near_match_is_proposed_and_taken_only_when_the_user_says_so(audit):
    report = f"{HEAD}SS|Rej\nHigh Temp Op Life|125C|1000 h|3 x 77|0"
    result = audit(report)
    assert result.verdict == "inconclusive"
    assert "If 'High Temp Op Life' is this test" in result.findings["tests.htol.sample"].message
    corrected = audit(report, settings="cells: {A2: HTOL}")
    assert corrected.verdict == "pass"
    assert [each.code for each in corrected.cautions] == ["typed_evidence"]


def test_a_correction_cannot_take_a_failure_away(verdict):
    assert verdict(f"{HEAD}Rej/SS\n{HTOL}1/231", "total", "cells: {D2: 0/231}") == "inconclusive"
    assert verdict(f"{HEAD}Rej/SS\n{HTOL}0/231\n{HTOL}1/77", "total", "skip_rows: 3") == "inconclusive"
    assert (
        verdict(f"{HEAD}Rej/SS|Fails\n{HTOL}0/231|1", "total", "columns: {Fails: ignore}") == "inconclusive"
    )


@pytest.mark.parametrize(
    ("headings", "cells", "setting", "expected"),
    [
        ("Oven (°C)|Duration|Rej/SS", "125|1000 h|0/231", "B: Ta", "pass"),
        ("Oven (°F)|Duration|Rej/SS", "125|1000 h|0/231", "B: Ta", "fail"),
        ("Ta|Run (min.)|Rej/SS", "125|1000|0/231", "C: Duration", "inconclusive"),
        ("Ta|Equivalent hours|Rej/SS", "125|1000|0/231", "C: Hours", "inconclusive"),
        ("Ta|Duration|Expected result", "125|1000 h|0/231", "D: Rej/SS", "inconclusive"),
        ("Ta|Duration|Rej/SS|Socket", "125|1000 h|0/231|12", "E: ignore", "pass"),
        ("Ta|Duration|Rej/SS|Pulled", "125|1000 h|0/231|2", "E: ignore", "inconclusive"),
        ("Ta|Duration|Rej/SS|Oven log", "125|1000 h|0/231|105C", "E: ignore", "inconclusive"),
    ],
)
def test_a_new_heading_hides_nothing(verdict, headings, cells, setting, expected):
    assert verdict(f"Test|{headings}\nHTOL|{cells}", "total", f"columns: {{{setting}}}") == expected


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["500 V|0/3", "1000 V|0/3", "2000 V|0/3"], "pass"),
        (["500 V|0/3", "1999 V|0/3"], "fail"),
        (["1000 V|1/3", "2000 V|0/3"], "fail"),
        (["2000 V|0/3|Class 1C"], "inconclusive"),
        (["JESD22-A114, 2000 V|0/3"], "pass"),
        (["JESD22-C101, 2000 V|0/3"], "inconclusive"),
        (["2000 V, 100 pF, 1500 ohm|0/3"], "pass"),
        (["2000 V, 200 pF, 0 Ω|0/3"], "inconclusive"),
        (["MM, 2000 V|0/3"], "inconclusive"),
        (["2000 V, class 0|0/3"], "inconclusive"),
    ],
)
def test_the_steps_of_an_esd_test(verdict, rows, expected):
    report = "\n".join(["Test|Conditions|Rej/SS|Comments", *(f"HBM|{row}" for row in rows)])
    assert verdict(report, "tests: {hbm: {conditions: {voltage: {min: 2 kV}}, sample: {min: 3}}}") == expected


def test_an_order_that_matters_is_refused_with_both_readings(audit):
    report = f"{HEAD}Result\n{HTOL}230/231"
    with pytest.raises(qualcheck.InputError, match="230 failed of 231, or 230 passed of 231"):
        audit(report, "total")
    found = audit(report, "total", "columns: {Result: Pass/Tested}").findings["tests.htol.sample"]
    assert found.observed == "1 of 231 failed"


def test_a_list_of_results_beside_as_many_read_points_is_refused(audit):
    with pytest.raises(qualcheck.InputError, match="one for each lot, or one for each read point"):
        audit(f"{HEAD}Rej/SS\nHTOL|125C|168/500/1000 h|0/77, 0/77, 0/77")


@pytest.mark.parametrize("cell", [datetime.date(1977, 1, 1), "Jan-77", 1 / 77])
def test_a_result_that_became_a_date_is_refused(audit, workbook, cell):
    book = workbook([["Test", "Conditions", "Rej/SS"], ["HTOL", "125C, 1000 h", cell]])
    with pytest.raises(qualcheck.InputError, match=r"Data!C2.* is a date or a fraction"):
        audit(book, name="report.xlsx")


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_two_rows_of_headings_and_merged_cells(verdict, workbook, kind):
    def book(last):
        rows = [
            ["Test", "Test conditions", None, "Results (Rej/SS)", None, None],
            [None, "Temp (°C)", "Hours", "Lot 1", "Lot 2", "Lot 3"],
            ["HTOL", 125, 500, "0/77", "0/77", "0/77"],
            [None, None, 1000, "0/77", "0/77", last],
        ]
        return workbook(rows, kind, [(0, 0, 1, 0), (0, 1, 0, 2), (0, 3, 0, 5), (2, 0, 3, 0), (2, 1, 3, 1)])

    found = [verdict(book(each), name=f"report.{kind}") for each in ("0/77", "1/77", None)]
    assert found == ["pass", "fail", "fail"]


def test_a_result_merged_over_two_tests_counts_for_neither(verdict, workbook):
    rows = [
        ["Test", "Conditions", "Rej/SS"],
        ["HTOL", "125C, 1000 h", "0/231"],
        ["HTSL", "150C, 1000 h", None],
    ]
    assert verdict(workbook(rows, merged=[(1, 2, 2, 2)]), "total", name="report.xlsx") == "inconclusive"


def test_the_required_beside_the_actual(verdict):
    report = """
        |Required||Actual||
        Test|Conditions|Sample size|Conditions|Sample size|Rejects
        HTOL|125C, 1000 h|231|125C, {} h|231|0
    """
    assert [verdict(report.format(hours), "total") for hours in (1000, 999)] == ["pass", "fail"]


def test_a_plan_below_the_results_is_not_read_under_their_headings(verdict):
    report = f"{HEAD}Rej/SS\nHTSL|150C|1000 h|0/77\n\nTest|Conditions|Duration|Accept/SS\n{HTOL}0/231"
    assert verdict(report, "total") == "inconclusive"


def test_devices_that_another_table_lists_without_a_result_stop_the_pass(verdict):
    report = f"{HEAD}Rej/SS\n{HTOL}0/231\n\nTest|Lot|Unit|Read point\nHTOL|2|17|500 h"
    assert verdict(report, "total") == "inconclusive"
