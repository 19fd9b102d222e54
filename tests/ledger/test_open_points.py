"""What stops a pass, and what must not. Each expected verdict is what the text in the table says."""

import io

import openpyxl
import pytest
import xlsxwriter

HEAD, ROWS = "S/N,Po 0 h,Po 1000 h", ["D1,10,9.9", "D2,10,9.8", "D3,10,9.7"]
LIVES = "S/N,Hours,Status,{}\nD1,1000,OK,{}\nD2,1000,OK,{}\nD3,1000,OK,{}"
RULES = "sample: {min: 3}, CRITERION"


def table(*, above="", below="", heading="", cells=("", "", "")):
    rows = [
        f"{row},{cell}" if heading else row
        for row, cell in zip([HEAD, *ROWS], [heading, *cells], strict=True)
    ]
    return "\n".join(filter(None, [above, *rows, below]))


@pytest.mark.parametrize(
    "text",
    [
        "D4 failed at 300 h and is not listed",
        "One unit was replaced at 168 h",
        "2 rejects (EOS) not counted",
        "D2 shows no light",
        "Survivors only",
        "Oven down for 5 days",
        "Bauteil 7 ausgefallen",
    ],
)
@pytest.mark.parametrize("where", ["above", "below", "cell", "remarks"])
def test_an_admission_stops_the_pass(verdict, where, text):
    parts = {"heading": "Remarks", "cells": ("", text, "")} if where == "cell" else {where: f"# {text}"}
    top = f"remarks: {text}" if where == "remarks" else ""
    assert verdict(RULES, "measurements: t.csv", top, t_csv=table(**({} if top else parts))) == "inconclusive"


@pytest.mark.parametrize(
    "text",
    [
        "No failures were observed",
        "Failure criterion: power drop > 20 %",
        "0/3 failed",
        "Units removed from the oven for measurement",
        "Patch cord replaced",
        "Failure rate is given in the report",
    ],
)
def test_harmless_prose_does_not(verdict, text):
    assert verdict(RULES, "measurements: t.csv", t_csv=table(above=f"# {text}", below=f"# {text}")) == "pass"


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("Operator", ("JK", "JK", "Mr Short"), "pass"),
        ("Socket", ("1", "2", "3"), "pass"),
        ("Result", ("PASS", "FAIL", "PASS"), "pass"),
        ("Failure mode", ("", "-", "none"), "pass"),
        ("Failure mode", ("", "COD", ""), "inconclusive"),
        ("Last read (h)", ("1000", "1000", "1000"), "pass"),
        ("Last read (h)", ("1000", "500", "1000"), "inconclusive"),
        ("catastrophic_failure", ("False", "True", "False"), "inconclusive"),
        ("Visual inspection", ("pass", "fail", "pass"), "inconclusive"),
        ("Status", ("ok", "RMA", "ok"), "inconclusive"),
        ("Status", ("ok", "FAIL - EOS", "ok"), "fail"),
    ],
)
def test_further_columns_among_measurements(verdict, heading, cells, expected):
    assert verdict(RULES, "measurements: t.csv", t_csv=table(heading=heading, cells=cells)) == expected


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("Actual hours", 1000, 1002, 1001), "pass"),
        (("Actual hours", 1000, 600, 1000), "inconclusive"),
        (("Downtime (h)", 0, 300, 0), "inconclusive"),
        (("Part number", "LD-20", "LD-20", "LD-20"), "pass"),
        (("Part number", "LD-10", "LD-10", "LD-10"), "inconclusive"),
        (("Test", "THB", "THB", "THB"), "inconclusive"),
        (("Lot", "W2", "W2", "W2"), "inconclusive"),
        (("Work order", "W1", "W1", "W2"), "inconclusive"),
        (("Work order", "X1", "X1", "X2"), "pass"),
        (("Date", "2026-09-01", "2026-09-01", "2026-09-01"), "inconclusive"),
    ],
)
def test_lives_against_what_is_declared(verdict, cells, expected):
    top = "part_number: LD-20\nlot: W1\ndate: 2026-06-01"
    assert verdict("sample: {min: 3}", "lifetimes: t.csv", top, t_csv=LIVES.format(*cells)) == expected


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("Oven temperature: 85 °C", "pass"),
        ("Oven temperature: 70 °C", "inconclusive"),
        ("Sample size: 3", "pass"),
        ("Sample size: 4", "inconclusive"),
        ("Test duration: 500 h", "inconclusive"),
        ("Start date: 2026-01-01\nEnd date: 2026-02-13", "pass"),
        ("Start date: 2026-01-01\nEnd date: 2026-01-20", "inconclusive"),
    ],
)
def test_titles_against_what_is_declared(verdict, title, expected):
    stated = "measurements: t.csv, conditions: {temperature: 85 °C, duration: 1000 h}"
    assert verdict(RULES, stated, t_csv=table(above=title)) == expected


@pytest.mark.parametrize(
    ("note", "expected"),
    [("D4 failed", "pass"), ("D4 and D5 failed", "inconclusive"), ("2 units failed", "inconclusive")],
)
def test_the_ledger_answers_an_admission_that_it_holds(verdict, note, expected):
    text = table(below=f"D4,10,2\n# {note}")
    assert verdict("sample: {accept: 1}, CRITERION", "measurements: t.csv", t_csv=text) == expected


def test_an_open_column_is_shown_as_open_and_can_be_waived(life):
    text, ledger = table(heading="Remarks", cells=("", "replaced", "")), "tests.life.ledger"
    result = life(RULES, "measurements: t.csv", t_csv=text)
    assert [each["standing"] for each in result["tables"][0]["columns"]] == ["used"] * 3 + ["open"]
    assert result["findings"][ledger]["reading_at"]["line"] == 3
    waiver = f"waivers: {{{ledger}: {{lot: any, reason: It was the socket, approved_by: Quality}}}}"
    result = life(RULES, "measurements: t.csv", more=waiver, t_csv=text)
    assert (result["verdict"], result["findings"][ledger]["verdict"]) == ("pass", "waived")


def test_rows_that_are_set_aside_are_in_the_balance(life, balance):
    result = life(RULES, "measurements: {file: t.csv, skip_rows: [5]}", t_csv=table(below="D4,10,9.9"))
    assert (balance(result), result["verdict"]) == ((3, 0, 0, 0, 1), "pass")


def test_a_file_that_nearly_fits_stops_the_pass_and_the_dossier_verifies(run, write_case, tmp_path):
    files = {f"r_{name}.csv": "S/N,Po\nD1,10" for name in ("0h", "500h", "1000hr")}
    spec = "parameters: {Po: {unit: mW}}\ntests: {life: {criteria: {p: {parameter: Po, min: 8 mW}}}}"
    case = write_case(spec, "tests: {life: {measurements: 'r_{time}h.csv'}}", **files)
    assert run("check", *case, "-o", tmp_path / "d.pdf")[0] == 3
    assert run("verify", tmp_path / "d.pdf")[0] == 0


def test_one_fault_in_many_rows_is_said_once(refusal):
    files = {f"d{n}.csv": "S/N,Hours,Status\nA,9,maybe" for n in range(25)}
    message = refusal("tests: {life: {sample: {}}}", "tests: {life: {lifetimes: 'd*.csv'}}", **files)
    assert message.count("does not show whether") == 1


@pytest.mark.parametrize(
    ("remark", "expected"),
    [
        ("Spare fitted at 500 h", "inconclusive"),
        ("went dark", "inconclusive"),
        ("Socket 5 found empty at unload", "inconclusive"),
        ("漏气", "inconclusive"),
        ("Socket 7 reloaded with fresh part", "inconclusive"),
        ("fibre pigtail came off", "inconclusive"),
        ("first reading 6.2 mW", "inconclusive"),
        ("Pass after rework", "inconclusive"),
        ("current reduced to 60 mA", "inconclusive"),
        ("only 600 h", "inconclusive"),
        ("connector cleaned", "pass"),
        ("socket replaced", "pass"),
        ("no retest needed", "pass"),
    ],
)
def test_remarks_on_one_device(life, remark, expected):
    result = life(RULES, "measurements: t.csv", t_csv=table(heading="Remarks", cells=("", remark, "")))
    assert result["verdict"] == expected
    assert (remark in str(result["tables"][0]["facts"])) == (expected == "pass")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("Qty out", 77, 77), "pass"),
        (("Qty out", 77, 75), "inconclusive"),
        (("Tested to date", 77, 40), "inconclusive"),
        (("Yield", "100%", "100%"), "pass"),
        (("Yield", "100%", "98.7%"), "inconclusive"),
        (("Progress", "100%", "50%"), "inconclusive"),
        (("Opens", 0, 1), "fail"),
        (("Power recheck (mW)", "", "6.2"), "inconclusive"),
        (("Qty loaded", 77, 80), "inconclusive"),
        (("Qty loaded", 77, 77), "pass"),
        (("Out of spec", 0, 1), "fail"),
        (("Drift > limit", 0, 1), "fail"),
        (("Delta > 20%", 0, 1), "inconclusive"),
        (("Delta > 20%", 0, 0), "pass"),
        (("Lifted bonds", 0, 1), "fail"),
        (("Wibbles", 0, 2), "inconclusive"),
        (("Oven", 3, 4), "pass"),
        (("Stress", "HTOL", "HTOL"), "pass"),
        (("Stress", "HTOL", "HTSL"), "inconclusive"),
        (("Status", "Complete", "Complete"), "pass"),
        (("Status", "Complete", "In progress"), "inconclusive"),
    ],
)
def test_further_columns_among_counts(verdict, cells, expected):
    text = "Lot,Hours,Sample size,Failures,{}\nA,1000,77,0,{}\nB,1000,77,0,{}".format(*cells)
    assert verdict("sample: {min: 154}", "lifetimes: t.csv", t_csv=text) == expected


@pytest.mark.parametrize(
    ("heading", "before", "after", "expected"),
    [
        ("Chip ID", "A B C D E", "A B C D E", "pass"),
        ("Chip ID", "A B C D E", "A B C D X", "inconclusive"),
        ("Socket ID", "A B C D E", "A B C D X", "pass"),
        ("TEC temp (C)", "25 25 25 25 25", "26 25 25 25 25", "pass"),
        ("TEC temp (C)", "25 25 25 25 25", "15 15 15 15 15", "inconclusive"),
        ("Board temp (C)", "25 25 25 25 25", "85 85 85 85 85", "pass"),
        ("If (mA)", "50 50 50 50 50", "60 60 60 60 60", "inconclusive"),
        ("dPo (%)", "0 0 0 0 0", "-1 -1 -1 -1 -20", "pass"),
        ("dPo (%)", "0 0 0 0 0", "-1 -1 -1 -1 -21", "inconclusive"),
        ("Bias", "ON ON ON OFF OFF", "ON ON ON OFF OFF", "inconclusive"),
        ("Bias", "OFF OFF OFF OFF OFF", "ON ON ON ON ON", "pass"),
        ("Location", "Oven Oven Oven Shelf Shelf", "Oven Oven Oven Shelf Shelf", "inconclusive"),
        ("Build", "Real Real Real Dummy Dummy", "Real Real Real Dummy Dummy", "inconclusive"),
        ("Occasion", "First First First First First", "Last Last Last Last Last", "pass"),
        ("Error code", "0 0 0 0 0", "0 0 0 0 17", "inconclusive"),
    ],
)
def test_further_columns_over_time(verdict, heading, before, after, expected):
    rows = [
        f"D{number},{hours},{10 - hours / 1e4},{cell}"
        for hours, cells in ((0, before), (1000, after))
        for number, cell in enumerate(cells.split())
    ]
    text = "\n".join([f"S/N,Hours,Po,{heading}", *rows])
    assert verdict(RULES, "measurements: t.csv", t_csv=text) == expected


@pytest.mark.parametrize(
    ("above", "below", "expected"),
    [
        ("", "Mean,10,9.8\nMinimum,10,9.7", "pass"),
        ("", "Mean,10,9.8\nMinimum,10,4.1", "inconclusive"),
        ("", "Date,2026-03-02,2026-04-14", "pass"),
        ("", "Date,2026-03-02,2026-03-30", "inconclusive"),
        ("Test period: 2026-03-02 to 2026-03-30", "", "inconclusive"),
        ("High temperature storage (HTSL)", "", "inconclusive"),
        ("HTOL after bake", "", "pass"),
        ("HTOL, 85 C, line 2\n", "", "pass"),
        ("High temperature storage, 85 C, no bias\n", "", "inconclusive"),
        ("Oven temperature,71 C\n", "", "inconclusive"),
    ],
)
def test_rows_around_the_readings(verdict, above, below, expected):
    stated = "measurements: t.csv, conditions: {temperature: 85 °C}"
    assert verdict(RULES, stated, t_csv=table(above=above, below=below)) == expected


@pytest.mark.parametrize(("year", "expected"), [(2999, "inconclusive"), (2001, "fail")])
def test_a_new_report_does_not_make_old_results_young(verdict, year, expected):
    rule, text = "evidence: {age: {max: 20 years}}", table(above=f"Test date: {year}-04-17")
    assert verdict(RULES, "measurements: t.csv", "date: 2025-01-01", rule, t_csv=text) == expected


@pytest.mark.parametrize(
    ("title", "last", "expected"),
    [("L2", "9.6", "pass"), ("L1", "9.6", "inconclusive"), (None, "9.7", "inconclusive")],
)
def test_a_file_given_for_another_lot(verdict, title, last, expected):
    first = table(above="Lot: L1" if title else "")
    second = table(above=f"Lot: {title}" if title else "").replace("9.7", last)
    assert verdict(RULES, "measurements: '{lot}.csv'", L1_csv=first, L2_csv=second) == expected


@pytest.mark.parametrize(
    ("note", "expected"),
    [
        ("Chamber was at room temperature from 610 h to 790 h", "inconclusive"),
        ("Results after 168 h. The 1000 h read point will follow", "inconclusive"),
        ("All values are in uW", "inconclusive"),
        ("The early drop of D2 was agreed with the customer", "inconclusive"),
        ("Aging condition: 85C / 60mA ACC", "inconclusive"),
        ("76/77 passed", "inconclusive"),
        ("Red = failed", "inconclusive"),
        ("Tested at 25 °C after 168 h, 500 h and 1000 h", "pass"),
        ("Aging condition: 85C / 100mA ACC", "pass"),
        ("All values are in mW", "pass"),
        ("Read at 168 h, 500 h and 1000 h", "pass"),
        ("Socket of D2 cleaned at 500 h", "pass"),
        ("Burnt in for 168 h at 100 °C before the test", "pass"),
        ("<0.05 means below the detection limit", "pass"),
    ],
)
def test_a_note_that_gives_a_particular(verdict, note, expected):
    stated = "measurements: t.csv, conditions: {temperature: 85 °C, current: 100 mA}"
    assert verdict(RULES, stated, t_csv=table(below=f'"Note: {note}"')) == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [("life_85C_1000h", "pass"), ("life_70C", "inconclusive"), ("life_500h", "inconclusive")],
)
def test_the_name_of_a_file_against_what_is_declared(verdict, name, expected):
    stated = f"measurements: {name}.csv, conditions: {{temperature: 85 °C}}"
    assert verdict(RULES, stated, **{f"{name}.csv": table()}) == expected


@pytest.mark.parametrize(
    ("cells", "passes"),
    [
        (("Data type", "Measured", "Measured", "Calculated"), False),
        (("Final test bin", 1, 1, 7), False),
        (("Last readout", "1000 h", "1000 h", "500 h"), False),
        (("Package", "TO56", "TO56", "TO38"), True),
        (("Oven", 1, 1, 2), True),
    ],
)
def test_rows_that_stand_out(verdict, cells, passes):
    assert (verdict("sample: {min: 3}", "lifetimes: t.csv", t_csv=LIVES.format(*cells)) == "pass") == passes


@pytest.mark.parametrize(("last", "expected"), [(0.01, "pass"), (0, "inconclusive")])
def test_a_last_read_point_that_is_a_copy(verdict, last, expected):
    rows = [f"D{n},10,{9 + n / 10},{9 + n / 10 - last}" for n in range(6)]
    text = "\n".join(["S/N,Po 0 h,Po 500 h,Po 1000 h", *rows])
    assert verdict(RULES, "measurements: t.csv", t_csv=text) == expected


@pytest.mark.parametrize(
    ("heading", "usual", "odd", "expected"),
    [
        ("500 h", "P", "F", "inconclusive"),
        ("1000 h", "P", "", "inconclusive"),
        ("Emitters lit", "4/4", "3/4", "inconclusive"),
        ("Test count", 1, 4, "inconclusive"),
        ("Location", "Oven 3", "Dry cabinet", "inconclusive"),
        ("Aging If (mA)", 100, 60, "inconclusive"),
        ("Tcase (C)", 85.1, 70.2, "inconclusive"),
        ("Type", "LD-1310", "LD-1310", "inconclusive"),
        ("Type", "LD-1550", "LD-1550", "pass"),
        ("Qual vehicle", "LD-1550", "FP-1310", "inconclusive"),
        ("Light at end (%)", 98, 0, "inconclusive"),
        ("Leakage", 0.1, 250, "inconclusive"),
        ("Post-test", "OK", "n/a", "inconclusive"),
        ("Disposition", "Accept", "Hold", "inconclusive"),
        ("Readout", 1000, 500, "inconclusive"),
        ("Inserted at (h)", 0, 300, "inconclusive"),
        ("Duty (%)", 10, 10, "inconclusive"),
        ("Oven", "OFF", "OFF", "inconclusive"),
        ("On time (%)", 50, 50, "inconclusive"),
        ("I_age", 100, "0.0", "inconclusive"),
        ("Inked", "", "X", "inconclusive"),
        ("Leak (atm cc/s) max 5E-8", "3E-8", "6E-8", "inconclusive"),
        ("Leak (atm cc/s) max 5E-8", "3E-8", "5E-8", "pass"),
        ("Bias on (%)", 100, 62, "inconclusive"),
        ("Light at end (%)", 98, 41, "inconclusive"),
        ("Bias on/off (h)", "12/12", "12/12", "inconclusive"),
        ("Due", "2026-01-26", "2026-01-26", "inconclusive"),
        ("Cal due", "2026-01-26", "2026-01-26", "pass"),
        ("I_age (A)", 0.06, 0.06, "inconclusive"),
        ("Oven", "OV1-85C", "OV2-70C", "inconclusive"),
        ("Duty (%)", 100, 100, "pass"),
        ("Replaces", "", "D90", "inconclusive"),
        ("Condition", "85C", "25C", "inconclusive"),
        ("Light at end (%)", 98, 91, "pass"),
        ("Tcase (C)", 85.1, 83.5, "pass"),
        ("Location", "Oven 3", "Oven 4", "pass"),
        ("Technician", "JK", "AB", "pass"),
        ("Vf (V)", 1.2, 1.9, "pass"),
    ],
)
def test_one_device_in_ten_that_differs(verdict, heading, usual, odd, expected):
    rows = [f"D{n},1000,Pass,{odd if n == 4 else usual}" for n in range(10)]
    stated = "lifetimes: t.csv, conditions: {temperature: 85 °C, current: 100 mA}"
    text = "\n".join([f"S/N,Hours,Status,{heading}", *rows])
    assert verdict("sample: {}", stated, "part_number: LD-1550", t_csv=text) == expected


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=B2*0.99", "inconclusive"),
        ("=6.9+3", "inconclusive"),
        ("=FORECAST(1,B2:B3,D2:D3)", "inconclusive"),
        ("=D2*1000", "pass"),
    ],
)
def test_a_reading_from_a_formula(verdict, formula, expected):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(
            [[*HEAD.split(","), "Raw"], ["D1", 10, 0, 0.0099], ["D2", 10, 9.8, 0.0098]]
        ):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C2", formula, None, 9.9)
    assert verdict("CRITERION", "measurements: t.xlsx", t_xlsx=content.getvalue()) == expected


def test_a_cause_without_a_failure(verdict):
    stated = "counts: {devices: 77, duration: 1000 h, failures: 0, cause: EOS at 500 h}"
    assert verdict("sample: {}", stated) == "inconclusive"


@pytest.mark.parametrize(
    ("heading", "usual", "dip", "expected"),
    [
        ("Temperature (°C)", 85, 84, "pass"),
        ("Temperature (°C)", 85, 40, "inconclusive"),
        ("Temperature (°F)", 185, 184, "pass"),
        ("Temperature (°F)", 85, 85, "inconclusive"),
        ("D2 If (mA)", 100, 99, "pass"),
        ("D2 If (mA)", 100, 0, "inconclusive"),
    ],
)
def test_a_log_on_another_sheet(verdict, heading, usual, dip, expected):
    book = openpyxl.Workbook()
    for row in table().splitlines():
        book.active.append(row.split(","))
    log = book.create_sheet("Oven log")
    for row in [("Day", heading), *((day, dip if 9 < day < 15 else usual) for day in range(42))]:
        log.append(row)
    book.save(content := io.BytesIO())
    stated = "measurements: t.xlsx, conditions: {temperature: 85 °C, current: 100 mA}"
    assert verdict(RULES, stated, t_xlsx=content.getvalue()) == expected


@pytest.mark.parametrize(("stop", "expected"), [(13040, "pass"), (12790, "inconclusive")])
def test_an_hour_meter(verdict, stop, expected):
    text = f"S/N,Hours,Status,Timer start,Timer stop\nA,1000,Pass,12040,{stop}"
    assert verdict("sample: {}", "lifetimes: t.csv", t_csv=text) == expected


@pytest.mark.parametrize(
    ("below", "passed", "expected"),
    [
        ("Qty tested,3,3\nQty failed,0,0", 3, "pass"),
        ("Qty tested,3,3\nQty failed,0,1", 3, "inconclusive"),
        ("Units started,3\nUnits passing,2", 3, "inconclusive"),
        ("D4,10,9.6\nCentre of lot,10,9.8", 5, "inconclusive"),
        ("25%,10,9.7\n50%,10,9.8\n75%,10,9.9", 3, "pass"),
        ("Qty in,3\nQty rejected,0\nPDA,0%", 3, "pass"),
        ("Average,10,9.8\n# Fail,0,0", 3, "pass"),
        ("Average,10,9.8\n# Fail,0,1", 3, "inconclusive"),
        ("Samples will be scrapped after 12 months", 3, "pass"),
    ],
)
def test_a_row_of_counts_is_no_device(life, balance, below, passed, expected):
    result = life(RULES, "measurements: t.csv", t_csv=table(below=below))
    assert balance(result)[0] == passed
    assert result["verdict"] == expected


@pytest.mark.parametrize(
    ("heading", "usual", "own", "expected"),
    [
        ("End date", "2025-04-14", "2025-04-15", "pass"),
        ("End date", "2025-04-14", "", "inconclusive"),
        ("Icc (mA),Icc max (mA)", "4,6", "6,6", "pass"),
        ("Icc (mA),Icc max (mA)", "4,6", "6.1,6", "inconclusive"),
        ("In,Out", "2026-WW10,2026-WW16", "2026-WW10,2026-WW15", "pass"),
        ("In,Out", "2026-WW10,2026-WW16", "2026-WW10,2026-WW14", "inconclusive"),
        ("Load date,Unload date", "2026-03-02,2026-04-14", "2026-03-02,2026-04-15", "pass"),
        ("Load date,Unload date", "2026-03-02,2026-04-14", "2026-03-02,2026-03-29", "inconclusive"),
        ("EOL (h)", "", "420", "inconclusive"),
        ("Pulled", "", "D4", "inconclusive"),
        ("FAR #", "", "FA-25-0113", "inconclusive"),
    ],
)
def test_a_survivor_against_its_own_row(verdict, heading, usual, own, expected):
    assert (
        verdict("sample: {}", "lifetimes: t.csv", t_csv=LIVES.format(heading, usual, usual, own)) == expected
    )


def test_a_block_of_figures_below_counts_is_harmless(verdict):
    text = "Lot,Hours,Sample size,Failures\nA,1000,77,0\n\nActivation energy (eV),0.7\nConfidence level,60%"
    assert verdict("sample: {min: 77}", "lifetimes: t.csv", t_csv=text) == "pass"


@pytest.mark.parametrize(
    ("below", "expected"),
    [
        ("Two units attributed to EOS", "inconclusive"),
        ("For details see 8D-2291", "inconclusive"),
        ("See 8D report 24-117", "inconclusive"),
        ("2 units went back to the fab", "inconclusive"),
        ("Hours are normalised to use conditions", "inconclusive"),
        ("A and B are splits of one wafer lot", "inconclusive"),
        ("Mean time to failure is in the report", "pass"),
        ("Two units per lot were photographed", "pass"),
        ("Interim readouts at 168 h and 500 h", "pass"),
        ("MTTF,1.96E7 h", "pass"),
    ],
)
def test_notes_below_counts(verdict, below, expected):
    text = f"Lot,Hours,Sample size,Failures\nA,1000,77,0\nB,1000,77,0\n\n{below}"
    assert verdict("sample: {min: 154}", "lifetimes: t.csv", t_csv=text) == expected


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("Condition", "Ta=105C Vcc max", "inconclusive"),
        ("Condition", "Ta=125C Vcc max", "pass"),
        ("Device", "XR4410", "inconclusive"),
        ("Device", "QC1234", "pass"),
        ("Of which reference", "2", "inconclusive"),
        ("Of which reference", "0", "pass"),
        ("% Fail", "0.00", "pass"),
        ("% Fail", "1.30", "inconclusive"),
    ],
)
def test_what_a_row_of_counts_says_of_itself(verdict, heading, cell, expected):
    text = f"Lot,Hours,Sample size,Failures,{heading}\nA,1000,77,0,{cell}"
    stated = "lifetimes: t.csv, conditions: {temperature: 125 °C}"
    assert verdict("sample: {min: 77}", stated, "part_number: QC1234", t_csv=text) == expected


@pytest.mark.parametrize(
    ("headings", "first", "second", "fates", "expected"),
    [
        ("168 h (Fail/SS),1000 h (Fail/SS)", "0/77,0/77", "0/77,0/77", (154, 0), "pass"),
        ("168 h (Fail/SS),1000 h (Fail/SS)", "0/77,0/77", "1/77,0/76", (153, 1), "fail"),
        ("168 h (Fail/SS),1000 h (Fail/SS)", "0/77,0/77", "0/77,-", (154, 0), "fail"),
        ("Sample size,Rejects 168 h,Rejects 1000 h", "77,0,0", "77,0,0", (154, 0), "pass"),
        ("Sample size,Rejects 168 h,Rejects 1000 h", "77,0,0", "77,0,2", (152, 2), "fail"),
    ],
)
def test_counts_at_read_points_side_by_side(life, balance, headings, first, second, fates, expected):
    rules = "sample: {min: 154}, conditions: {duration: {min: 1000 h}}"
    result = life(rules, "lifetimes: t.csv", t_csv=f"Lot,{headings}\nA,{first}\nB,{second}")
    assert (balance(result)[:2], result["verdict"]) == (fates, expected)


@pytest.mark.parametrize("second", ["0/77,0/75", "-,-", "1/77,1/77"])
def test_counts_side_by_side_that_do_not_follow_are_refused(verdict, second):
    text = f"Lot,168 h (Fail/SS),1000 h (Fail/SS)\nA,0/77,0/77\nB,{second}"
    assert verdict("sample: {}", "lifetimes: t.csv", t_csv=text) == "refused"


DAMP, CYCLED = "temperature: 85 °C, humidity: 85 %", "low_temperature: -40 °C, high_temperature: 85 °C"


@pytest.mark.parametrize(
    ("declared", "fitting", "other"),
    [
        ("temperature: 130 °C, humidity: 85 %", "Chamber 130/85", "Chamber 130/60"),
        (DAMP, "Chamber at 85C/85%", "Chamber at 85C/60%"),
        (DAMP, "Oven set point (°C),85", "Oven set point (°C),52"),
        (DAMP, "Oven set point (°F),185", "Oven set point (°F),85"),
        (DAMP, "85 ± 2 °C and RH 85", "85 ± 2 °C and RH 60"),
        (DAMP, "Item,Specified,Actual\nOven,70,85,°C", "Item,Specified,Actual\nOven,85,70,°C"),
        (CYCLED, "-40/+85 °C", "0/+85 °C"),
        (CYCLED, "−40 °C to +85 °C", "25 °C to +85 °C"),
        (CYCLED, "-40~85C", "-40~70C"),
        ("temperature_swing: 125 K", "-40 to 85 °C", "-20 to 85 °C"),
        ("voltage: 3.6 V", "Vdd = 3.6 V", "Vdd = 3.0 V"),
        ("current: 100 mA", "Controls had no bias", "Devices had no bias"),
        ("current: 100 mA", "Bias on throughout", "Bias cycled 1 h on / 3 h off"),
    ],
)
def test_a_stress_however_it_is_written(verdict, declared, fitting, other):
    stated, lives = f"lifetimes: t.csv, conditions: {{{declared}}}", "S/N,Hours,Status\nD1,1000,OK"
    found = [verdict("sample: {}", stated, t_csv=f"{title}\n{lives}") for title in (fitting, other)]
    assert found == ["pass", "inconclusive"]


@pytest.mark.parametrize(("oven", "expected"), [(85, "pass"), (70, "inconclusive")])
def test_a_print_header_and_the_remarks_are_titles_too(verdict, oven, expected):
    book, stated = openpyxl.Workbook(), "measurements: t.xlsx, conditions: {temperature: 85 °C}"
    for row in table().splitlines():
        book.active.append(row.split(","))
    book.save(plain := io.BytesIO())
    book.active.oddHeader.center.text = f"Life test {oven} C"
    book.save(printed := io.BytesIO())
    assert verdict(RULES, stated, t_xlsx=printed.getvalue()) == expected
    remarks = f"remarks: Aged at {oven} °C. Samples are retained for 5 years."
    assert verdict(RULES, stated, remarks.replace("Aged at", "Oven"), t_xlsx=plain.getvalue()) == expected


@pytest.mark.parametrize(("last", "expected"), [("K9", "pass"), ("K0", "inconclusive")])
def test_a_device_listed_twice_under_two_row_numbers(verdict, last, expected):
    rows = [f"{n + 1},1000,Pass,{last if n == 9 else f'K{n}'}" for n in range(10)]
    text = "\n".join(["No.,Hours,Status,Chip marking", *rows])
    assert verdict("sample: {min: 10}", "lifetimes: t.csv", t_csv=text) == expected


@pytest.mark.parametrize(
    ("note", "expected"),
    [
        ("Test is still running", "inconclusive"),
        ("Final electrical test not performed", "inconclusive"),
        ("Data taken from engineering samples", "inconclusive"),
        ("Stress current was lower than specified", "inconclusive"),
        ("Hours summed over all devices", "inconclusive"),
        ("Sample size includes controls", "inconclusive"),
        ("Conditional pass", "inconclusive"),
        ("All but one passed", "inconclusive"),
        ("Ageing at 85 deg F / 100 mA", "inconclusive"),
        ("Starts,2", "inconclusive"),
        ("Filter,Status = Pass", "inconclusive"),
        ("Records,1 of 3", "inconclusive"),
        ("Records,1 of 1", "pass"),
        ("Serial range: D1 - D2", "inconclusive"),
        ("Serial range: D1 - D1", "pass"),
        ("Serial range: D1 - D500", "pass"),
        ("Qty issued,2", "inconclusive"),
        ("Test,Qty in,Qty out\nLife,2,1\n", "inconclusive"),
        ("Samples will be retained for 90 days and then scrapped", "pass"),
        ("Italics: as at the read point before", "inconclusive"),
        ("Approved by: M. Short", "pass"),
        ("Boards loaded: 2 x 1 pcs", "inconclusive"),
        ("Lot size,500", "pass"),
        ("Check,Yes,No\nRun to full duration,,X\n", "inconclusive"),
        ("Check,Yes,No\nRun to full duration,X,\n", "pass"),
        ("Any failures?,No", "pass"),
        ("Lab closed in February; all racks powered down", "inconclusive"),
        ("The last figures come from our ageing model", "inconclusive"),
        ("Type,Wafer lot,Chamber\nLD-1310,W1,85 °C\n", "inconclusive"),
        ("Type,Wafer lot,Chamber\nLD-1550,W1,70 °C\n", "inconclusive"),
        ("Type,Wafer lot,Chamber\nLD-1550,W1,85 °C\n", "pass"),
        ("Sample size is the total across the three lots", "inconclusive"),
        ("Samples were drawn from the lot before this one", "inconclusive"),
        ("The devices were aged under bias for 1000 h", "pass"),
        ("Pass = within limits; Fail = out of limits or no light", "pass"),
        ("No failures attributable to the device", "inconclusive"),
        ("No failures up to 500 h", "inconclusive"),
        ("No failures up to 1000 h", "pass"),
        ("The last read point is a projection", "inconclusive"),
        ("Testing performed on part FP-13", "inconclusive"),
        ("Test vehicle,FP-1310", "inconclusive"),
        ("Loaded,WW10 2026\nUnloaded,WW13 2026", "inconclusive"),
        ("Loaded,WW10 2026\nUnloaded,2026-W16", "pass"),
        ("Deviations from the test plan: none", "pass"),
        ("The results relate only to the items tested", "pass"),
        ("Samples were selected at random from production", "pass"),
        ("Oven range 20 to 200 °C", "pass"),
    ],
)
def test_a_reservation_in_a_title(verdict, note, expected):
    stated, text = "lifetimes: t.csv, conditions: {temperature: 85 °C}", "S/N,Hours,Status\nD1,1000,OK"
    assert verdict("sample: {}", stated, "part_number: LD-1550", t_csv=f"{note}\n{text}") == expected


@pytest.mark.parametrize(
    ("remark", "expected"),
    [
        *((each, "inconclusive") for each in ("high leakage", "smoke", "无光", "?", "70 C", "not read")),
        *((each, "pass") for each in ("moved to slot 7", "photo taken", "looks good", "QR-1123", "-")),
    ],
)
def test_a_remark_on_a_survivor_must_be_a_known_one(verdict, remark, expected):
    stated, text = "lifetimes: t.csv, conditions: {temperature: 85 °C}", LIVES.format("Notes", "", remark, "")
    assert verdict("sample: {}", stated, t_csv=text) == expected


@pytest.mark.parametrize(("lot", "expected"), [("W2611", "pass"), ("W2507", "inconclusive")])
def test_the_lot_that_serial_numbers_begin_with(verdict, lot, expected):
    text = table().replace("D", f"{lot}-0")
    assert verdict(RULES, "measurements: t.csv", "lot: W2611", t_csv=text) == expected


@pytest.mark.parametrize(("title", "expected"), [("3 lasers", "pass"), ("1 modules", "inconclusive")])
def test_channels_under_a_title_that_counts_their_wholes(verdict, title, expected):
    text = table(above=f"Tested: {title}").replace("D", "M1-port")
    assert verdict(RULES, "measurements: t.csv", t_csv=text) == expected


@pytest.mark.parametrize(("last", "expected"), [(101, "pass"), (145, "inconclusive")])
def test_one_reading_taken_at_another_current(verdict, last, expected):
    rows = [f"D{n},{hours},10,100" for hours in (0, 1000) for n in range(6)]
    text = "\n".join(["S/N,Hours,Po,Iop (mA)", *rows]).removesuffix("100") + str(last)
    assert verdict(RULES, "measurements: t.csv", t_csv=text) == expected


@pytest.mark.parametrize(
    ("mark", "cell"), [("*", "Pass*"), ("(1)", "Pass (1)"), ("Note 2:", "Pass (note 2)")]
)
@pytest.mark.parametrize(("note", "expected"), [("lid came off", "inconclusive"), ("photo taken", "pass")])
def test_a_footnote_is_a_remark_on_its_rows(verdict, mark, cell, note, expected):
    text = f"S/N,Hours,Status\nD1,1000,Pass\nD2,1000,{cell}\nD3,1000,Pass\n\n{mark} {note}"
    assert verdict("sample: {min: 3}", "lifetimes: t.csv", t_csv=text) == expected


@pytest.mark.parametrize(
    ("rows", "fitting", "other"),
    [
        ("S/N,Po\nD2,{}", 9.7, 5),
        ("Board,Temp (°C)\nA,85\nB,{}", 85, 55),
        ("Chamber,Set point\nA,85\nB,{}", 85, 55),
        ("D{},10,3.2", 3, 4),
        ("Op,Description,In,Out\n10,Assembly,9,5\n20,Life test,{},3\n30,Packing,3,3", 3, 5),
        ("Socket,S/N\nA,D1\nB,D{}", 3, 4),
        ("S/N,Lid seal\nD2,{}\nA = accept; R = reject", "A", "R"),
        ("Item,Value,Unit\nOven set point,{},°C", 85, 55),
    ],
)
def test_a_sheet_that_is_not_named_hides_nothing(verdict, rows, fitting, other):
    stated, found = "measurements: {file: t.xlsx, sheet: Sheet}, conditions: {temperature: 85 °C}", []
    for figure in (fitting, other):
        book = openpyxl.Workbook()
        for sheet, text in ((book.active, table()), (book.create_sheet("More"), rows.format(figure))):
            for row in text.splitlines():
                sheet.append(row.split(","))
        book.save(content := io.BytesIO())
        found.append(verdict(RULES, stated, t_xlsx=content.getvalue()))
    assert found == ["pass", "inconclusive"]


@pytest.mark.parametrize("logged", ["", 25, 85])
def test_a_required_control_that_is_logged_in_the_oven(life, logged):
    rows = [f"{name},{hours},10,{at}" for name, at in (("D1", 85), ("C1", logged)) for hours in (0, 1000)]
    text, stated = "\n".join(["S/N,Hours,Po,Temp (°C)", *rows]), "measurements: t.csv, controls: [C1]"
    result = life("controls: {min: 1}, CRITERION", stated, t_csv=text)
    assert (result["verdict"], "taken as unstressed" in str(result["assumptions"])) == ("pass", logged == 85)


@pytest.mark.parametrize(("least", "expected"), [(10, "pass"), (11, "inconclusive"), (12, "fail")])
def test_an_odd_name_does_not_fill_the_sample_up(verdict, least, expected):
    rows = [f"{name},1000,Pass" for name in (*(f"A{101 + n}" for n in range(10)), "A1O7")]
    text = "\n".join(["S/N,Hours,Status", *rows])
    assert verdict(f"sample: {{min: {least}}}", "lifetimes: t.csv", t_csv=text) == expected


@pytest.mark.parametrize(("size", "expected"), [(3, "pass"), (4, "inconclusive")])
def test_screening_must_account_for_the_whole_lot(judge, size, expected):
    text = f"Lot size,{size}\n" + LIVES.format("Oven", 1, 1, 1)
    result = judge(
        "screening: {burn_in: {sample: {}}}", "screening: {burn_in: {lifetimes: t.csv}}", t_csv=text
    )
    assert result["verdict"] == expected


@pytest.mark.parametrize(("lot", "expected"), [("a10/01", "pass"), ("A101", "fail")])
def test_a_waiver_is_not_stretched_to_a_lot_of_a_like_name(verdict, lot, expected):
    waiver = f"waivers: {{tests.life.sample: {{lot: {lot}, reason: Known cause, approved_by: Quality}}}}"
    stated = "counts: {devices: 77, duration: 1000 h, failures: 1}"
    assert verdict("sample: {}", stated, "lot: A10-1", waiver) == expected


def test_tables_side_by_side_are_not_taken_for_a_contradiction(refusal):
    text = "S/N,Hours,Status,S/N,Hours,Status\nA1,1000,Pass,A2,1000,Fail"
    assert "side by side" in refusal(
        "tests: {life: {sample: {}}}", "tests: {life: {lifetimes: t.csv}}", t_csv=text
    )


@pytest.mark.parametrize(("last", "expected"), [("65", "pass"), ("65535", "refused")])
def test_a_converter_that_overflows_gives_no_reading(verdict, last, expected):
    assert verdict(RULES, "measurements: t.csv", t_csv=table().replace("9.7", last)) == expected


@pytest.mark.parametrize(("declared", "expected"), [("{duration: 1000 h}", "pass"), ("{}", "refused")])
def test_a_declared_duration_settles_the_comma_in_a_time(verdict, declared, expected):
    text = 'S/N,Hours,Status\nD1,"1,008 hrs",Pass'
    assert verdict("sample: {}", f"lifetimes: t.csv, conditions: {declared}", t_csv=text) == expected


@pytest.mark.parametrize("heading", ["n_units", "N devices", "len", "size"])
def test_a_column_that_may_count_the_devices_of_a_row_is_not_dropped(verdict, heading):
    text = f"Hours,Status,{heading}\n500,failed,8\n1000,survived,150"
    assert verdict("sample: {accept: 1}", "lifetimes: t.csv", t_csv=text) == "refused"


@pytest.mark.parametrize(
    ("lasts", "expected"),
    [
        ((9.7, 9.8, 9.9, 10, 10.1, 10.2), "pass"),
        ((10, 10.1, 10.2, 10.3, 10.4, 10.5), "inconclusive"),  # the readings at 0 h
        ((9.7, 9.8, 9.9, 10, 10.1, 52), "pass"),
        ((9.7, 9.8, 9.9, 10, 10.1, 53), "inconclusive"),
    ],
)
def test_last_readings_that_are_not_believable(verdict, lasts, expected):
    rows = [f"D{n},{10 + n / 10},{9.85 + n / 10:.2f},{last}" for n, last in enumerate(lasts)]
    text = "\n".join(["S/N,Po 0 h,Po 500 h,Po 1000 h", *rows])
    assert verdict(RULES, "measurements: t.csv", t_csv=text) == expected


@pytest.mark.parametrize(
    ("approver", "expected"), [("Quality", "pass"), ("TBD", "fail"), ("pending MRB", "fail")]
)
def test_a_waiver_needs_its_approval(verdict, approver, expected):
    waiver = f"waivers: {{tests.life.sample: {{lot: any, reason: Known cause, approved_by: {approver}}}}}"
    assert verdict("sample: {}", "counts: {devices: 9, duration: 9 h, failures: 1}", "", waiver) == expected


@pytest.mark.parametrize(("parent", "expected"), [("W12", "pass"), ("W11", "inconclusive")])
def test_sublots_of_one_parent_are_one_lot(verdict, parent, expected):
    text = f"Lot,Parent lot,Hours,Sample size,Failures\nW11-A,W11,1000,77,0\n{parent}-B,{parent},1000,77,0"
    assert verdict("lots: {min: 2}", "lifetimes: t.csv", t_csv=text) == expected


@pytest.mark.parametrize(("passed", "expected"), [(77, "pass"), (75, "inconclusive")])
def test_survivors_and_failures_must_add_up_to_the_sample(verdict, passed, expected):
    text = f"Lot,Hours,Sample size,Failures,Pass\nA,1000,77,0,77\nB,1000,77,0,{passed}"
    assert verdict("sample: {}", "lifetimes: t.csv", t_csv=text) == expected


@pytest.mark.parametrize(
    ("legend", "status", "expected"),
    [
        ("P = pass; C = censored", "C", "pass"),
        ("P = pass; C = catastrophic", "C", "inconclusive"),
        ("P = pass; S = short; O = open", "S", "inconclusive"),
        ("P = pass; C = catastrophic", "P", "pass"),
        ("Life test", "Removed (Idd high)", "inconclusive"),
        ("Life test", "Removed for DPA", "pass"),
        ("Life test", "Removed at 1000 h", "pass"),
    ],
)
def test_a_status_in_the_table_s_own_words(verdict, legend, status, expected):
    text = f'"{legend}"\nS/N,Hours,Status\nD1,1000,P\nD2,1000,P\nD3,1000,{status}'
    assert verdict("sample: {}", "lifetimes: t.csv", t_csv=text) == expected


@pytest.mark.parametrize(("rules", "cautions"), [("sample: {}", ["other_lot"]), ("lots: {min: 2}", [])])
def test_another_lot_beside_the_judged_one_is_pointed_out(life, rules, cautions):
    result = life(rules, "lifetimes: t.csv", "lot: W1", t_csv=LIVES.format("Lot", "W1", "W1", "W2"))
    assert [each["code"] for each in result["cautions"] if each["code"] == "other_lot"] == cautions


@pytest.mark.parametrize(("name", "expected"), [("L104", "inconclusive"), ("W26", "pass")])
@pytest.mark.parametrize(
    "form", ["{name}\nL102,1000,OK,\nL103,1000,OK,", "\nL102,1000,OK,\n\nAlso here: {name} at 312"]
)
def test_a_device_that_is_named_only_beside_the_table(verdict, form, name, expected):
    text = "S/N,Hours,Status,Also\nL101,1000,OK," + form.format(name=name)
    assert verdict("sample: {}", "lifetimes: t.csv", t_csv=text) == expected


def test_serial_numbers_of_two_lots(verdict):
    text = table().replace("D", "W2611-0").replace("W2611-03", "W2498-03")
    assert verdict(RULES, "measurements: t.csv", "lot: W2611", t_csv=text) == "inconclusive"


def test_a_running_total_is_no_count_of_survivors(verdict):
    text = "Lot,Hours,Cum. qty,Failures\nA,1000,20,0\nB,1000,40,0"
    stated = "lifetimes: {file: t.csv, columns: {Cum. qty: survivors}}"
    assert verdict("sample: {min: 60}", stated, t_csv=text) == "inconclusive"


@pytest.mark.parametrize(("last", "expected"), [(9.01, "pass"), (9, "inconclusive")])
def test_two_lots_with_the_very_same_readings(life, last, expected):
    rows = [f"{lot},{lot}{n},{10 + n / 10:.1f},{9 + n / 10:.1f}" for lot in "AB" for n in range(9)]
    text = "\n".join(["Lot,S/N,Po 0 h,Po 1000 h", *rows]).replace("B0,10.0,9.0", f"B0,10.0,{last}")
    result = life(RULES, "measurements: t.csv", t_csv=text)
    assert ("very same readings" in str(result["ledgers"])) == (expected == "inconclusive")
