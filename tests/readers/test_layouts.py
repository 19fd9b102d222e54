"""One lot of two devices, laid out as laboratories do. The expected readings are those written here."""

import pytest

LOT = {("A1", 0): 20.0, ("A1", 168): 20.5, ("A2", 0): 8.25, ("A2", 168): 9.5}
ROWS = "A1,0,20.0\nA1,168,20.5\nA2,0,8.25\nA2,168,9.5\n"
HEAD = "S/N,Hours,Ith (mA)\n"

LAYOUTS = {
    "parameters as columns": HEAD + ROWS,
    "by read point": HEAD + "A1,0,20.0\nA2,0,8.25\nA1,168,20.5\nA2,168,9.5",
    "one reading a row": "DUT,Hours,Parameter,Value,Unit\nA1,0,Ith,20,mA\nA1,0,Pf,3,mW\n"
    "A1,168,Ith,20500,uA\nA2,0,Ith,0.00825,A\nA2,168,ITH,9.5,mA\nA2,168,Colour,red,",
    "a tester's log": "Serial,Hours,Test Name,Low Limit,High Limit,Result,Units\nA1,0,Ith,5,30,20,mA\n"
    "A1,168,Ith,5,30,20.5,mA\nA2,0,Ith,5,30,8.25,mA\nA2,168,Ith,5,30,9.5,mA",
    "read points as columns": "S/N,Parameter,0 h,168 h\nA1,Ith (mA),20,20.5\nA2,Ith (mA),8.25,9.5",
    "read points in headings": "S/N,Ith 0h (mA),Ith 168h (mA),Delta (%)\nA1,20,20.5,2.5\nA2,8.25,9.5,15",
    "read points with underscores": "sn,ith_0h_mA,ith_168h_mA\nA1,20,20.5\nA2,8.25,9.5",
    "read points after an at": "S/N,Ith (mA) @ 0 h,Ith (mA) @ 168 hrs\nA1,20,20.5\nA2,8.25,9.5",
    "parameter in the title": "Ith (mA)\nS/N,0 h,168 h\nA1,20,20.5\nA2,8.25,9.5",
    "parameters over read points": "S/N,Ith (mA),,Pf (mW),\n,0 h,168 h,0 h,168 h\n"
    "A1,20,20.5,3,3\nA2,8.25,9.5,3,3",
    "read points over parameters": ",0 h,,168 h,\nS/N,Ith,Pf,Ith,Pf\n,mA,mW,mA,mW\n"
    "A1,20,3,20.5,3\nA2,8.25,3,9.5,3",
    "bare read points": "S/N,Parameter,Unit,0,168\nA1,Ith,mA,20,20.5\nA2,Ith,mA,8.25,9.5",
    "devices as columns": "Ith (mA)\nHours,A1,A2,Mean\n0,20,8.25,14.1\n168,20.5,9.5,15",
    "devices as columns, by parameter": "Hours,Parameter,Unit,A1,A2\n0,Ith,mA,20,8.25\n0,Pf,mW,3,3\n"
    "168,Ith,mA,20.5,9.5",
    "devices as columns, under a corner": "Ith (mA)\nS/N,A1,A2\n0 h,20,8.25\n168 h,20.5,9.5",
    "transposed": "S/N,A1,A2\nIth 0 h (mA),20,8.25\nIth 168 h (uA),20500,9500\nPf 0 h (mW),3,3",
    "read points in labels": "S/N,Parameter,Value\nA1,Ith 0h,20\nA1,Ith 168h,20.5\nA2,Ith 0h,8.25\n"
    "A2,Ith 168h,9.5",
    "thousands of hours": "S/N,Time (1000 h),Ith\n" + ROWS.replace("168", "0.168"),
    "the supplier's own drift": "S/N,Ith 0 h,Ith 168 h,Ith drift 168 h,Ith max,Rack 2\nA1,20,20.5,0.5,30,1\n"
    "A2,8.25,9.5,1.25,30,2\nMean + 3 sigma,40,40\nMax drift,,15",
    "units row": "S/N,Time,Ith\n,h,uA\nA1,0,20000\nA1,168,20500\nA2,0,8250\nA2,168,9500",
    "units row in brackets": "S/N,Time,Ith\n[-],[days],[mA]\n" + ROWS.replace("168", "7"),
    "units row with a label": "S/N,Time,Ith\nUnits,h,mA\n" + ROWS,
    "limits above the units": "S/N,Time,Ith\nLower limit,,5\nUpper limit,,30\nUnit,h,mA\n" + ROWS,
    "titles": "Life test report\nDevice:,DFB-1550\nDate,2026-05-03,Operator,JK\n\n" + HEAD + ROWS,
    "comments": "# rig 4\n" + HEAD + "A1,0,20.0\n# checked, fine\n" + ROWS[10:] + "End of report\n",
    "headings as a comment": "# " + HEAD + ROWS,
    "repeated headings": HEAD + "A1,0,20.0\nA1,168,20.5\n\nPage 2\n" + HEAD + "A2,0,8.25\nA2,168,9.5",
    "repeated units": "S/N,Time,Ith\n,h,mA\nA1,0,20\nA1,168,20.5\nS/N,Time,Ith\n,h,mA\nA2,0,8.25\nA2,168,9.5",
    "merged devices": HEAD + "A1,0,20.0\n,168,20.5\nA2,0,8.25\n,168,9.5",
    "merged times": "Hours,S/N,Ith (mA)\n0,A1,20\n,A2,8.25\n168,A1,20.5\n,A2,9.5",
    "empty rows and columns": ",,,,\n,S/N,Hours,Ith (mA),\n,,,,\n,A1,0,20,\n,A1,168,20.5,\n\n"
    ",A2,0,8.25,\n,A2,168,9.5,\n,,,,\n",
    "summaries": HEAD + ROWS + "Mean,168,15\nStd. Dev.,168,7.8\nMin,168,9.5\nMax,168,20.5\nN,,2",
    "unlabelled index": ",S/N,Hours,Ith (mA)\n0,A1,0,20\n1,A1,168,20.5\n2,A2,0,8.25\n3,A2,168,9.5",
    "row numbers": "No.,S/N,Hours,Ith (mA)\n1,A1,0,20\n2,A1,168,20.5\n3,A2,0,8.25\n4,A2,168,9.5",
    "remarks": 'S/N,Hours,Ith (mA),Notes\nA1,0,20,"new,\nboxed"\nA1,168,20.5,5" lead\nA2,0,8.25\nA2,168,9.5,',
    "spaces around cells": " S/N , Hours , Ith (mA) \n" + ROWS.replace(",", " , "),
    "all in quotes": '"S/N","Hours","Ith (mA)"\n'
    + "".join('"' + row.replace(",", '","') + '"\n' for row in ROWS.split()),
    "units in cells": "S/N,Time,Ith\nA1,0h,20 mA\nA1,168 h,20.5mA\nA2,0,8250 µA\nA2,7 days,9.5 mA",
    "text columns": "Serial No.   Time (h)   Ith (mA)\n----------   --------   --------\n"
    + ROWS.replace(",", "      "),
    "single spaces": "S/N Hours Ith(mA)\n" + ROWS.replace(",", " "),
    "a declared separator": "sep=;\n" + (HEAD + ROWS).replace(",", ";"),
    "bars": (HEAD + ROWS).replace(",", " | "),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_readings(read, layout):
    assert read(LAYOUTS[layout].encode()).of() == LOT


@pytest.mark.parametrize(
    "device", ["S/N", "SN", "Serial No.", "SERIAL NUMBER", "serial_no", "DUT", "DUT #", "Unit", "Sample ID"]
)
@pytest.mark.parametrize("time", ["Hours", "Time [hrs]", "t/h", "ELAPSED_TIME_H", "Read point (H)"])
def test_usual_headings(read, device, time):
    assert read(f"{device},{time},ITH (MA)\n{ROWS}").of() == LOT


@pytest.mark.parametrize(
    "table",
    [
        "S/N,Ith pre (mA),Ith post (mA)\nA1,20,20.5\nA2,8.25,9.5",
        "S/N,Parameter,Before,After\nA1,Ith,20,20.5\nA2,Ith,8.25,9.5",
        "S/N,Stage,Ith\nA1,Pre,20\nA1,Post,20.5\nA2,initial,8.25\nA2,final,9.5",
    ],
)
def test_post_is_at_the_stated_duration(read, table):
    assert read(table, test="conditions: {duration: 168 h}").of() == LOT
    assert not read(table).test.measurements.timed


def test_a_file_without_headings_needs_a_mapping(read, refused):
    assert "header_row: none" in refused(ROWS)
    assert read(ROWS, "header_row: none, columns: {A: device, 2: time (h), C: Ith (mA)}").of() == LOT


@pytest.mark.parametrize("heading", ["Strom [uA]", "Strom_uA", "Strom / µA"])
def test_a_mapped_column_keeps_its_unit(read, heading):
    found = read(f"Teil,Hours,{heading}\nA1,0,20000", f"columns: {{Teil: device, '{heading}': Ith}}")
    assert found.of() == {("A1", 0): 20}


def test_given_only_and_skip_rows(read):
    table = "S/N,Rig,Ith (mA)\nA1,1,20\nA1,2,99\nA2,1,8.25\nA3,1,oops"
    found = read(table, "given: {time: 168 h}, only: {Rig: 1}, skip_rows: [5]")
    assert found.of() == {("A1", 168): 20, ("A2", 168): 8.25}
    assert "t.csv:5: under skip_rows" in found.remarks
    assert "1 row with '2' under 'Rig'" in found.remarks


def test_every_row_left_out_is_recorded(read):
    remarks = read("Report 7\n" + HEAD + ROWS + HEAD + "Mean,168,15\n# A2 failed later").remarks
    for note in (
        "t.csv:1: above the table",
        "t.csv:7: repeated headings",
        "t.csv:8: summary",
        "t.csv:9: comment",
    ):
        assert note in remarks


@pytest.mark.parametrize(
    "table",
    [
        HEAD + ROWS + "S/N,Hours,Ith (uA)\nA3,0,20000",
        HEAD + ROWS + "Serial,Days,Ith (mA)\nA3,7,20",
        "S/N,Hours,Ith,Pf\nA1,0,20,3\nS/N,Hours,Pf,Ith\nA2,0,3,20",
        "S/N,Time,Ith\n,h,mA\nA1,0,20\nS/N,Time,Ith\n,h,uA\nA2,0,20000",
        "S/N,Time,Ith\nA1,0,20\n,h,uA\nA2,0,20000",
        "S/N,Ith 0 h,Ith 168 h\nA1,20,21\nS/N,Ith 0 h,Ith 500 h\nA2,20,21",
        "Ith (mA)\nHours,A1,A2\n0,20,21\nHours,A3,A4\n168,20,21",
    ],
)
def test_other_headings_further_down_are_refused(refused, table):
    assert "other headings or units" in refused(table)


def test_two_tables_in_one_file_are_read_by_naming_their_rows(write_case, spec, judge):
    table = HEAD + "A1,0,20\nA1,168,20.5\nS/N,Hours,Ith (uA)\nA2,0,8000\nA2,168,9000"
    sources = "[{file: t.csv, skip_rows: 4-6}, {file: t.csv, header_row: 4}]"
    finding = judge(spec, f"tests: {{life: {{measurements: {sources}}}}}", t_csv=table)["findings"]
    assert finding["tests.life.criteria.drift"]["value"] == pytest.approx(12.5)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (HEAD + "A1,0,20,5\nA1,168,20,7", "t.csv:2: '5' stands in column D"),
        ("S/N,Hours,Ith,Pf\nA1,0,20,5,3\n", "has no heading"),
        (HEAD + ROWS + "#A2,500,30", "marked as a comment"),
        (HEAD + ROWS + ",500,30", "names no device"),
        (HEAD + "A1,0,20\nA2,0,20\nA3,0,20\n,168,30\nA2,168,20", "t.csv:5: The blank under 'S/N'"),
        (HEAD + "A1,0,20\nA1,168,20\nA1,500,20\nA2,,30\nA2,168,20", "t.csv:5: The blank under 'Hours'"),
        (HEAD + ROWS + "Max,168,30", "devices: [Max]"),
        ("A0,0,20\n" + HEAD + ROWS, "looks like data"),
        (HEAD + 'A1,0,"20\nA1,168,30\nA2,0,8', "quotation mark"),
        ("S/N  Hours  Ith  Pf\nA1  0  20  3\nA1  168  3", "Write n/a"),
        ("S/N,0 h,168 h\nA1,20,21", "which parameter"),
        ("S/N,Hours,Treshold_current\nA1,0,20", "meant to be 'threshold_current'"),
        ("S/N,Ith 0 h,Ith 500 h,Ith 1000 hs\nA,20,21,30", "'Ith 1000 hs' seems to hold readings"),
        ("S/N,Ith 0 h,Ith 500 h,Ith_EOT\nA,20,21,30", "'Ith_EOT' seems to hold readings"),
        ("Ith\nS/N,0 h,500 h,1000\nA,20,21,30", "'1000' seems to hold readings"),
        ("Ith\nS/N,0 h,500 h,End\nA,20,21,30", "End' seems to hold readings"),
        ("S/N,Hours,Ith,Ith retest\nA,0,21,30", "'Ith retest' seems to hold readings"),
        ("S/N,Hours,Parameter,Value\nA,0,Ith,20\nA,0,Ith post,30", "holds a read point"),
        ("S/N,Ith,,S/N,Pf\nA,20,,B,2\nB,21,,A,3", "side by side"),
        ("All currents in µA\nS/N,Hours,Ith\nA,0,20", "row 1 speaks of µA"),
        ("S/N,Hours,Ith,Status\nA,0,20,0\nA,168,20,1", "do not show which devices failed"),
        ("Ith\nHours,A1,A2,Spare\n0,1,2,3", "layout: devices_as_columns"),
        ("", "empty"),
    ],
)
def test_what_could_be_misread_is_refused(refused, table, message):
    assert message in refused(table)


@pytest.mark.parametrize(
    ("heading", "cell", "caution"),
    [("Ith.1", "30", "is not read"), ("Failed", "1", "as failed")],
)
def test_a_column_that_may_matter_gives_a_caution(read, heading, cell, caution):
    (found,) = read(f"S/N,Hours,Ith,{heading}\nA,0,20,{cell}").evidence.cautions
    assert caution in found.message


def test_codes_of_a_status_are_no_codes_of_readings(read):
    found = read("S/N,Hours,Ith,Status\nA,0,1,0\nA,1,2,1", "words: {failed: 1, survived: 0}")
    assert found.of() == {("A", 0): 1, ("A", 1): 2}
    assert found.test.measurements.dead.tolist() == [False, True]


def test_serial_numbers_that_look_like_read_points(read):
    names = read("Ith\nHours,1A,2B,4D,T0\n0,1,2,3,4").test.measurements.devices
    assert names.to_list() == ["1A", "2B", "4D", "T0"]


def test_a_mapping_holds_for_each_read_point(read):
    found = read("S/N,LOP 0 h (uW),LOP 500 h (mW)\nA,2000,3", "columns: {LOP: fibre_power}")
    assert (found.of("fibre_power"), found.evidence.cautions) == ({("A", 0): 2, ("A", 500): 3}, ())


def test_tables_side_by_side_are_read_one_by_one(judge, spec):
    table = "S/N,Hours,Ith,S/N,Hours,Ith\nA,0,20,B,0,8\nA,168,21,B,168,9"
    left, right = (
        f"{{file: t.csv, columns: {{{': ignore, '.join(each)}: ignore}}}}" for each in ("DEF", "ABC")
    )
    findings = judge(spec, f"tests: {{life: {{measurements: [{left}, {right}]}}}}", t_csv=table)["findings"]
    assert findings["tests.life.criteria.drift"]["failed_devices"] == ["B"]


def test_a_device_may_be_called_like_a_summary(read):
    assert read(HEAD + ROWS + "Max,168,30", "devices: [Max]").of() == LOT | {("Max", 168): 30}


def test_a_file_cut_off_at_a_quotation_mark(read, capfd):
    assert read(HEAD + 'A1,0,20.5\nA2,"').test.measurements.devices.to_list() == ["A1", "A2"]
    assert capfd.readouterr().err == ""


def test_a_device_that_is_only_named_does_not_vanish(read):
    assert read(HEAD + ROWS + "A3,,").test.measurements.devices.to_list() == ["A1", "A2", "A3"]


def test_a_bare_table_is_shared_out_by_its_test_column(write_case, spec):
    import qualcheck

    both = spec + "  damp:\n    criteria:\n      drift: {parameter: threshold_current, increase: 10 %}"
    table = "Test,S/N,Hours,Ith (mA)\nlife,A1,0,20\nlife,A1,168,21\nDamp,A1,0,20\nDamp,A1,168,23"
    path, _ = write_case(both, t_csv=table)
    findings = qualcheck.check(path, path.with_name("t.csv")).to_dict()["findings"]
    assert [findings[f"tests.{name}.criteria.drift"]["value"] for name in ("life", "damp")] == pytest.approx(
        [5, 15]
    )
