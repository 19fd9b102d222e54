"""Workbooks written by openpyxl, xlwt and odfpy; Parquet; patterns of files; frames."""

import io
from datetime import datetime, timedelta

import pandas as pd
import polars as pl
import pytest

import qualcheck

HEAD = ["S/N", "Hours", "Ith (mA)"]
ROWS = [["007", 0, 20.0], ["007", 168, 20.125], [7, 0, 8.0], [7, 168, 9.0]]
LOT = {("007", 0): 20, ("007", 168): 20.125, ("7", 0): 8, ("7", 168): 9}
COLUMNS = {"S/N": ["007", "007", "7", "7"], "Hours": [0, 168, 0, 168], "Ith (mA)": [20, 20.125, 8, 9.0]}
COVER = [["Qualification report"], [], ["Device", "DFB-1550"], ["Lot", 2611], ["Hours", 168]]

each_workbook = pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])


@each_workbook
def test_a_workbook_with_a_cover_sheet(read, workbook, kind):
    book = workbook({"Cover": COVER, "Empty": [], "Data": [["Life test"], [], HEAD, *ROWS]}, kind)
    found = read(book, file=f"t.{kind}")
    assert found.of() == LOT
    assert "(Cover): sheet without a table" in found.remarks


@each_workbook
def test_a_fault_names_its_cell(refused, workbook, kind):
    book = workbook([[], [None, *HEAD], [None, "A", 0, "2O"]], kind)
    assert "(Data!D3): '2O'" in refused(book, file=f"t.{kind}")


@each_workbook
def test_merged_cells(read, workbook, kind):
    rows = [["S/N", "Ith (mA)", None], [None, "0 h", "168 h"], ["007", 20, 20.125], [7, 8, 9]]
    assert read(workbook(rows, kind, [(0, 0, 1, 0), (0, 1, 0, 2)]), file="t.book").of() == LOT
    rows = [HEAD, ["007", 0, 20], [None, 168, 20.125], [7, 0, 8], [None, 168, 9]]
    assert read(workbook(rows, kind, [(1, 0, 2, 0), (3, 0, 4, 0)]), file="t.book").of() == LOT


@each_workbook
def test_numbers_beside_text_and_dates(read, workbook, kind):
    start = datetime(2026, 3, 10, 8)
    rows = [["S/N", "Date", "Ith (mA)"], ["A", start, 1.23e-12], ["A", start + timedelta(7), "20,5"]]
    rows += [["B", start, 1.234], ["B", start + timedelta(7), "OPEN"]]
    table = read(workbook(rows, kind), file="t.book").test.measurements
    assert table.values["threshold_current"][:3].tolist() == [1.23e-12, 20.5, 1.234]
    assert (table.time.tolist(), table.dead.tolist()) == ([0, 168, 0, 168], [False, False, False, True])


@each_workbook
def test_a_reading_that_became_a_date_is_refused(refused, workbook, kind):
    assert "Data!C2" in refused(workbook([HEAD, ["A", 0, datetime(2026, 5, 20)]], kind), file="t.book")


@each_workbook
def test_a_cell_shown_as_a_percentage(read, workbook, kind):
    rows = [["S/N", "Hours", "Maintenance (%)"], ["A", 0, workbook.percent(0.975)], ["B", 0, 0.975]]
    assert read(workbook(rows, kind), file="t.book").of("maintenance") == {("A", 0): 97.5, ("B", 0): 0.975}


@each_workbook
def test_a_number_as_a_code_for_a_failure(read, workbook, kind):
    book = workbook([HEAD, ["A", 0, 20], ["A", 168, -1], ["B", 0, 0]], kind)
    found = read(book, "words: {failed: -1, unread: 0}")
    assert (found.of(), found.test.measurements.dead.tolist()) == ({("A", 0): 20}, [False, True, False])


def test_an_error_or_a_formula_without_a_value_is_unread(read, workbook):
    assert read(workbook([HEAD, ["A", 0, 2], ["A", 5, "#DIV/0!"], ["A", 90, "=C2"]])).of() == {("A", 0): 2}


def test_sheets_named_by_read_point_belong_together(read, workbook):
    sheets = {f"{t} h": [["S/N", "Ith (mA)"], *([d, v] for d, at, v in ROWS if at == t)] for t in (0, 168)}
    assert read(workbook(sheets)).of() == LOT


def test_other_sheets_must_be_chosen(read, refused, workbook):
    book = workbook({"Old": [HEAD, *ROWS[:2]], "New": [HEAD, *ROWS[2:]]})
    assert "'sheet: NAME'" in refused(book)
    assert "Did you mean 'New'" in refused(book, "sheet: Neww")
    assert len(read(book, "sheet: New").of()) == 2
    assert read(book, "sheet: '*'").of() == LOT


def test_devices_from_sheet_names(read, workbook):
    sheets = {f"SN {d}": [HEAD[1:], *(row[1:] for row in ROWS if row[0] == d)] for d in ("007", 7)}
    assert read(workbook({"Cover": COVER, **sheets}), "sheet: 'SN {device}'").of() == LOT


def test_columns_from_file_and_folder_names(read):
    files = {f"85C/{d}_{t}h.csv": f"Ith (mA)\n{value}" for d, t, value in ROWS} | {"85C/~$7_0h.csv": "lock"}
    found = read(file="{temperature}C/{device}_{time}h.csv", **files)
    assert found.of() == LOT
    assert set(found.test.measurements.stresses["temperature"].values) == {85}


@pytest.mark.parametrize(
    ("row", "fault"),
    [("A,170,85.4", None), ("B,168,85", "'S/N'"), ("A,500,85", "'Hours'"), ("A,168,70", "'Temp'")],
)
def test_a_name_must_agree_with_the_columns(read, refused, row, fault):
    files = {"file": "{device}_{time}h_{temperature}C.csv", "A_168h_85C.csv": f"S/N,Hours,Temp,Ith\n{row},20"}
    if fault:
        assert f"under {fault} differs" in refused(**files)
    else:
        assert read(**files).of() == {("A", 168): 20}


def test_a_pattern_that_fits_nothing(refused):
    assert "No file fits" in refused(file="li/*.csv")


def test_text_that_is_named_xls(read):
    assert read("S/N\tHours\tIth\nA\t0\t20", file="t.xls").of() == {("A", 0): 20}


@pytest.mark.parametrize(
    "content", [b"PK\x03\x04 cut", b"\xd0\xcf\x11\xe0 cut", b"PAR1\0\0PAR1", b"%PDF-1.7", b"<html><table>"]
)
def test_damaged_and_foreign_files(refused, content):
    assert "Save it" in refused(content)


def test_parquet(read):
    stream = io.BytesIO()
    frame = pl.DataFrame(COLUMNS, strict=False).cast({"S/N": pl.Categorical, "Ith (mA)": pl.Float32})
    frame.write_parquet(stream)
    assert read(stream.getvalue(), file="t.parquet").of() == LOT


def _frames():
    polars, pandas = pl.DataFrame(COLUMNS, strict=False), pd.DataFrame(COLUMNS)
    elapsed = pd.to_timedelta(pandas["Hours"], unit="h")
    dated = pandas.drop(columns="Hours")
    return {
        "polars": polars,
        "lazy": polars.lazy(),
        "pandas": pandas,
        "indexed": pandas.set_index(["S/N", "Hours"]),
        "nullable": pandas.convert_dtypes(),
        "objects": pandas.astype(object),
        "categories": pandas.astype({"S/N": "category"}),
        "durations": dated.assign(time=elapsed),
        "timestamps": dated.assign(timestamp=pd.Timestamp("2026-03-25") + elapsed),
        "zoned": dated.assign(timestamp=pd.Timestamp("2026-03-25", tz="Europe/Berlin") + elapsed),
        "pivoted": pandas.assign(Hours=["0 h", "168 h"] * 2).pivot(index="S/N", columns="Hours"),
        "mapping": {"lot": 7, "tests": {"life": {"measurements": polars}}},
        "settings": {
            "tests": {
                "life": {"measurements": {"file": polars.rename({"S/N": "x"}), "columns": {"x": "device"}}}
            }
        },
    }


@pytest.mark.parametrize("form", _frames())
def test_frames_through_the_library(write_case, spec, form):
    finding = qualcheck.check(write_case(spec)[0], _frames()[form]).to_dict()["findings"].popitem()[1]
    assert (finding["failed_devices"], finding["value"]) == (["7"], pytest.approx(12.5))
    assert "168 h" in finding["message"]


@pytest.mark.parametrize("missing", [float("nan"), None, pd.NA])
def test_what_is_missing_in_a_frame_is_unread(write_case, spec, missing):
    frame = pd.DataFrame(COLUMNS | {"Ith (mA)": [20, 20.5, 8, missing]})
    assert qualcheck.check(write_case(spec)[0], frame).verdict == "inconclusive"


@pytest.mark.parametrize(
    "evidence",
    [[1], pl.DataFrame(), pd.DataFrame(), pl.DataFrame({"a": [{}]})],
    ids=["list", "polars", "pandas", "empty struct"],
)
def test_what_is_no_table_is_refused(write_case, spec, evidence):
    with pytest.raises(qualcheck.InputError):
        qualcheck.check(write_case(spec)[0], evidence)


def test_inspect_shows_how_a_file_was_understood(write_case, spec, run):
    table = "Report\nS/N;Hours;Ith;Rig\nA;0;20,5;4\nA;168;30;4\nMean;;25"
    status, out, _ = run("inspect", *write_case(spec, "tests: {life: {measurements: t.csv}}", t_csv=table))
    assert status == 0
    for text in ("semicolons", "threshold current", "'Rig'", "t.csv:5: summary", "no unit", "Decimal mark"):
        assert text in out
