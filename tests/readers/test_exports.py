"""Two readings, as instruments and spreadsheets export them. Expected values are written here."""

import pytest

from qualcheck.readers.formats.xls_scan import XlsScan

READINGS = {("A1", 0): 20, ("A1", 1000): 21}


@pytest.mark.parametrize(
    "table",
    [
        "DUT Serial Number,Total Stress Time (Hours),Measured Ith (mA)\nA1,0,20\nA1,1000,21",
        "序列号,时间 (h),Ith【mA】\nA1,0,20\nA1,1000,21",
        "Device S/N,Read Out (h),Threshold current (Ith) [uA]\nA1,0,20000\nA1,1000,21000",
        "SN,Date,Exposure time (ms),Ith\nA1,2026-01-05 08:00,12,20\nA1,2026-02-16 00:00,13,21",
        "SN,Time (ms),Stress hours,Ith\nA1,12,0,20\nA1,13,1000,21",
        "SN,Hours,Test,Result,Units,P/F\nA1,0,Ith,20,mA,P\nA1,1000,Ith,21,mA,P",
        "SN,Time,Time unit,Ith,Ith unit\nA1,0,min,20000,uA\nA1,60000,min,21000,uA",
        "SN,Hours,Ith,Ith unit\nA1,0,20,mA\nA1,1000,21000,uA",
        ",h,uA\nSN,Time,Ith\nA1,0,20000\nA1,1000,21000",
        "Parameter:,Ith\nUnit:,uA\nSN,0 h,1000 h\nA1,20000,21000",
        "Average of Ith (uA),Column Labels\nRow Labels,0,1000\nA1,20000,21000\nGrand Total,20000,21000",
        "SN,Ith T0,Ith T1000\nA1,20,21\n平均值,20,21\nCV %,0,0",
        "SN,Read point,Ith\nA1,T0,20\nA1,T1000,21",
        "SN,Hours,Ith\nA1,0,20\nA1,1000,21\nDate:,2026-03-01",
        "SN,Timestamp,Ith\nA1,Mon Jan  5 08:00:00 2026,20\nA1,2026年2月16日 00:00,21",
        "SN,Timestamp,Ith\nA1,20260105_080000,20\nA1,16Feb2026:00:00:00,21",
        "SN,Timestamp,Ith\nA1,20260105080000,20\nA1,20260216000000,21",
        "SN,Hours,Ith (microamps)\nA1,0,20000\nA1,1000,21000",
        '"SN,Hours,Ith"\n"A1,0,20"\n"A1,1000,21"\n',
        "# SN time(h) Ith(mA)\nA1 0 20\nA1 1000 21\n" + "\0" * 200,
        "Read point: 0 h\nSN,Ith\nA1,20\n\nRead point: 1000 h\nSN,Ith\nA1,21",
        "0 h\nSN,Ith\nA1,20\n\n1000 h\nSN,Ith\nA1,21",
        "Ith (mA)\nSN,0 h,1000 h\nA1,20,21\n\nPf (mW)\nSN,0 h,1000 h\nA1,5,4",
        "Vf (V)\nSN,0 h,1000 h\nA1,1,2\n\nIth (mA)\nSN,0 h,1000 h\nA1,20,21",
    ],
)
def test_exports_read_like_a_clean_table(read, table):
    assert read(table).of() == READINGS


def test_serial_numbers_come_before_a_type_that_they_share(read):
    assert read("Device,SN,Ith\nLD-15,A1,20\nLD-15,A2,21").of() == {("A1", 0): 20, ("A2", 0): 21}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("SN,Hours,Ith,Comment\nA1,0,20,4\nA1,1000,21,5", "decimal comma"),
        ("SN,Hours,Ith\nA1,0,20\nA1,1000,-9999", "words: {unread: [-9999]}"),
        ("SN,Soak (h),Ith\nA1,0,20\nA1,1000,21", "columns: {Soak (h): time}"),
    ],
)
def test_doubtful_exports_are_refused(refused, table, message):
    assert message in refused(table)


def test_a_file_that_nearly_fits_the_pattern_gives_a_caution(read):
    files = dict.fromkeys(["A1_0h.csv", "A1_1000hr.csv", "calibration.csv"], "Ith\n20")
    remarks = read(file="{device}_{time}h.csv", **files).remarks
    assert "nearly fitting the pattern '{device}_{time}h.csv': 'A1_1000hr.csv'." in remarks


def test_the_span_of_an_xls_is_known_before_it_is_loaded(workbook):
    sheets = {"a": [["x", 1.5], ["y", 2, 3, 4]], "b": [[1]] * 2000}
    assert XlsScan(workbook(sheets, "xls")).cells_spanned == 2 * 4 + 2000
