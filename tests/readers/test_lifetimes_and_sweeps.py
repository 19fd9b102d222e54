"""The other two kinds of table. Expected values are those written here."""

import numpy as np
import pytest

LIVES = [(310.5, True, 1), (1000, False, 1)]


@pytest.mark.parametrize(
    "table",
    [
        "time,status\n310.5,failed\n1000,survived",
        "Hours,State\n310.5,F\n1000,S",
        "S/N;Zeit (h);Result\nA;310,5;FAIL\nB;1.000;Pass",
        "Hours,Failed\n310.5,1\n1000,0",
        "Hours,Failed?\n310.5,Yes\n1000,no",
        "Hours,Event\n310.5,TRUE\n1000,FALSE",
        "Hours,Failed\n310.5,T\n1000,F",
        "Hours,Censored\n310.5,0\n1000,1",
        "TTF (h)\n310.5\n>1000",
        "Unit,Hours,Status\n1,310.5,Failure\n2,1000,Suspended",
        "Unit,Hours,Status\nU1,310.5,Failure\nU2,1000,Suspended",
        "Time,Unit,Status\n18630,min,failed\n1000,h,censored",
        "Life test\n\nHours,Status\n310.5,failed\nHours,Status\n1000,running\nMean,\n",
        "Start,End date,Status\n2026-01-01,2026-01-13 22:30,failed\n2026-01-01,2026-02-11 16:00,ok",
    ],
)
def test_usual_forms_of_lives(read, table):
    assert read(table, kind="lifetimes").lives == LIVES


@pytest.mark.parametrize("heading", ["Status", "Censor", "Censoring", "Result"])
def test_codes_of_doubtful_sense_need_the_setting(read, refused, heading):
    table = f"Hours,{heading}\n310.5,0\n1000,1"
    assert "words: {failed: [1], survived: [0]}" in refused(table, kind="lifetimes")
    assert read(table, "words: {failed: 0, survived: 1}", kind="lifetimes").lives == LIVES


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Hours,Status\n310,failed\n1000,", "t.csv:3: The blank"),
        ("Hours,Status\n310,failed\n,survived", "t.csv:3: The blank"),
        ("Hours,Status\n310,failed\nsoon,failed", "t.csv:3: 'soon'"),
        ("Hours,Status\n-3,failed", "is no time"),
        ("Hours,Status\n>1000,failed", "does not fit"),
        ("Hours,Status,Qty\n10,failed,1.5", "no count"),
        ("Hours\n310\n1000", "given: {status: failed}"),
        ("S/N,Hours,Status\nA,310,failed\nA,1000,survived", "two lives"),
        ("N,Hours,Status\n1,310,failed\n2,500,failed\n3,1000,survived", "columns: {N: count}"),
        ("Hours,Status,Units tested\n100,F,77", "how many devices"),
        ("Start time,End time,Status\n100,200,F", "write 'after'"),
        ("Hours,Status,Survived\n310,F,0\n1000,S,75", "counts of devices"),
        ("Hours,Status,Censored\n310,failed,0\n1000,survived,0", "disagree"),
    ],
)
def test_doubtful_lives_are_refused(refused, table, message):
    assert message in refused(table, kind="lifetimes")


def test_a_status_code_is_no_code_in_other_columns(read):
    found = read("Hours,Status,Number\n1,1,1\n9,0,5", "words: {failed: 1, survived: 0}", kind="lifetimes")
    assert found.lives == [(1, True, 1), (9, False, 5)]


def test_counts_intervals_and_stresses(read):
    table = "After,Hours,Status,Qty,Temp (°F),Mode\n168,500,F,2,185,facet\n,1000,S,75,185,\n,9,F,0,185,"
    found = read(table, kind="lifetimes")
    assert found.lives == [(500, True, 2), (1000, False, 75)]
    assert np.array_equal(found.test.lifetimes.after, [168, np.nan], equal_nan=True)
    assert found.test.lifetimes.stresses["temperature"].values.tolist() == [85, 85]


def test_unnamed_devices_with_equal_lives_are_no_repeats(read):
    assert len(read("Hours,Status\n1000,S\n1000,S", kind="lifetimes").lives) == 2
    assert len(read("S/N,Hours,Status\nA,1000,S\nA,1000,S", kind="lifetimes").lives) == 1


def test_lives_by_temperature_from_sheet_names(read, workbook):
    book = workbook({name: [["Hours", "Status"], [hours, "F"]] for name, hours in (("85C", 9), ("100C", 4))})
    lives = read(book, "sheet: '{temperature}C'", kind="lifetimes", file="t.xlsx").test.lifetimes
    assert (lives.time.tolist(), lives.stresses["temperature"].values.tolist()) == ([9, 4], [85, 100])


@pytest.mark.parametrize(
    "table",
    [
        "device,time,current (mA),optical_power (mW)\nA1,0,10,0.5\nA1,0,20,2.5\nA2,0,10,1\nA2,0,20,3",
        "S/N;If;Po\n;A;µW\nA1;0,02;2500\nA1;0,01;500\nA2;0,01;1000\nA2;0,02;3000",
        "I (mA),A1 (mW),A2 (mW)\n10,0.5,1\n20,2.5,3",
        "S/N,I (mA),V (V),L (mW)\nA1,10,1,0.5\n,20,1,2.5\nA2,10,1,1\n,20,1,3\n,30,1,9.9E37",
    ],
)
def test_usual_forms_of_sweeps(read, table):
    sweeps = read(table, kind="sweeps").test.sweeps
    assert (sweeps.curves.devices.to_list(), sweeps.offsets.tolist()) == (["A1", "A2"], [0, 2, 4])
    assert sweeps.current == pytest.approx([0.01, 0.02, 0.01, 0.02])
    assert sweeps.optical_power == pytest.approx([0.0005, 0.0025, 0.001, 0.003])


def test_a_sweep_a_file(read):
    files = {f"li/{name}.txt": "I (mA)\tP (mW)\n10\t1\n20\t2" for name in ("A1_0h", "A1_168h", "A2_0h")}
    curves = read(kind="sweeps", file="li/{device}_{time}h.txt", **files).test.sweeps.curves
    assert (curves.devices.to_list(), curves.time.tolist()) == (["A1", "A2"], [0, 168, 0])


@pytest.mark.parametrize("heading", ["I,P (mW)", "I (mA),P"])
def test_a_sweep_without_a_unit_is_refused(refused, heading):
    assert "no unit" in refused(f"S/N,{heading}\nA,10,1\nA,20,2", kind="sweeps")


def test_two_powers_at_one_current(refused):
    assert "two powers at 10 mA" in refused("S/N,I (mA),P (mW)\nA,10,1\nA,10,2", kind="sweeps")
