"""Text, numbers, words and times in cells. Expected values are written here, or converted by hand."""

import codecs

import pytest

HEAD = "S/N,Hours,Ith (mA)\n"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(read, encoding, end):
    text = end.join(["Prüfling\tHours\tIth (µA)\tTemp (°C)", "Ä1\t0\t20500\t85", ""])
    assert read(text.encode(encoding)).of() == {("Ä1", 0): 20.5}


def test_other_scripts(read):
    assert read("S/N,Hours,しきい値電流（mA）\n試料1,0,２０.５").of() == {("試料1", 0): 20.5}
    table = "S/N;Hours;Пороговый ток (mA)\nЛД-1;0;20,5".encode("cp1251")
    assert read(table, "encoding: cp1251").of() == {("ЛД-1", 0): 20.5}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_yaml_files_get_the_same_care(judge, spec, encoding):
    evidence = "format: 1\r\nsupplier: Müller\r\ntests: {life: {measurements: t.csv}}\r\n"
    files = {"evidence.yaml": evidence.encode(encoding), "t.csv": HEAD + "A,0,20\nA,9,21"}
    assert "Müller" in str(judge(spec, **files))


def test_utf8_with_a_row_added_in_windows_1252(read):
    table = "S/N,Hours,Ith (µA)\nÄ1,0,2000\n".encode() + "Ä1,9,3000".encode("cp1252")
    assert read(table).of() == {("Ä1", 0): 2, ("Ä1", 9): 3}


def test_yaml_copied_with_its_code_fence(judge, spec):
    evidence = b"```yaml\nformat: 1\nlot: L7\n```\n"
    assert "L7" in str(judge(spec, **{"evidence.yaml": evidence}))


def test_a_stated_encoding_drops_the_mark(read):
    assert read(codecs.BOM_UTF8 + (HEAD + "A,0,1").encode(), "encoding: utf-8").of() == {("A", 0): 1}


@pytest.mark.parametrize(
    "rows",
    [
        "A;0;20,5\nA;1.000;1.234,5",
        "A;0;20,5\nA;1 000;1 234,5",
        "A;0;20,5\nA;1\u202f000;1\u00a0234,50",
        "A;0;20.5\nA;1'000;1'234.5",
        "A;0;20.5\nA;1,000;1,234.5",
        "A;0;2,05E+01\nA;1,00E+03;1,2345e3",
        "A;0;20,500\nA;1000;1234,500",
        'A,0,20.5\nA,"1,000","1,234.5"',
        'A,0,"20,5"\nA,1000,"1234,5"',
        "A\t0\t20,5\nA\t1.000\t1234,5",
        "A,+0.0,+2.05E+01\nA,1000.,1234.5",
    ],
)
def test_decimal_marks_and_thousands(read, rows):
    assert read(HEAD.replace(",", rows[1]) + rows).of() == {("A", 0): 20.5, ("A", 1000): 1234.5}


def test_thousands_far_down_a_file_with_decimal_commas(read):
    rows = "".join(f"D{n};0;20,5\n" for n in range(400))
    assert read(f"S/N;Hours;Ith\n{rows}D0;1.000;20,5").of()["D0", 1000] == 20.5


def test_an_ambiguous_mark_needs_the_setting(read, refused):
    table = "S/N\tHours\tIth\nA\t0\t980\nA\t168\t1,020"
    assert "t.csv:3: In '1,020'" in refused(table)
    assert read(table, "decimal: point").of()["A", 168] == 1020
    assert read(table, "decimal: comma").of()["A", 168] == 1.02


@pytest.mark.parametrize(
    "table",
    [
        "S/N;Hours;Ith\nA;0;980\nA;168;1,020",
        "S/N;Hours;Ith\nA;0;980\nA;168;1.020",
        "S/N;Hours;Ith\nA;0;20,5\nA;168;20.7",
    ],
)
def test_marks_in_doubt_are_refused(refused, table):
    assert "mark" in refused(table)


@pytest.mark.parametrize("word", ["OPEN", "Short", "dead", "FAIL", " failed "])
def test_words_for_a_failed_device(judge, spec, word):
    result = judge(spec, "tests: {life: {measurements: t.csv}}", t_csv=f"{HEAD}A,0,20\nA,168,{word}")
    assert result["findings"]["tests.life.criteria.drift"]["failed_devices"] == ["A"]


@pytest.mark.parametrize(
    "cell",
    [*("", "n/a", "N.A.", "-", "NaN", "inf", "#DIV/0!", "#N/A", "#WERT!", "Err:502", "9.9E37", "-9.91e+37")],
)
def test_an_unread_cell_never_passes(judge, spec, cell):
    table = f"{HEAD}A,0,20\nA,168,{cell}\nB,0,20\nB,168,20"
    finding = judge(spec, "tests: {life: {measurements: t.csv}}", t_csv=table)["findings"].popitem()[1]
    assert (finding["verdict"], finding["unread_devices"]) == ("inconclusive", ["A"])


@pytest.mark.parametrize(
    ("cell", "verdict"),
    [("<21", "pass"), ("≤ 22", "pass"), ("<23", "inconclusive"), (">21", "inconclusive"), (">22", "fail")],
)
def test_a_bound_is_judged_only_where_it_decides(judge, spec, cell, verdict):
    result = judge(spec, "tests: {life: {measurements: t.csv}}", t_csv=f"{HEAD}A,0,20\nA,168,{cell}")
    assert result["verdict"] == verdict


@pytest.mark.parametrize(
    "cell", ["2O.5", "20.5*", "~20", "20-21", "1.2.3", "10²", "0x14", "1_0", "20 5", "(20)", "OK", "20 V"]
)
def test_any_other_cell_is_refused_with_its_row(refused, cell):
    assert refused(f"{HEAD}A,0,20.5\nA,168,{cell}").startswith("t.csv:3: ")


def test_a_supplier_s_own_words(read):
    found = read(f"{HEAD}A,0,20\nA,168,kaputt\nB,0,-999", "words: {failed: kaputt, unread: -999}")
    assert found.of() == {("A", 0): 20}
    assert found.test.measurements.dead.tolist() == [False, True, False]


def test_repeats(read, refused):
    assert read(f"{HEAD}A,0,20\nA,0,20.0").of() == {("A", 0): 20}
    table = f"{HEAD}A,0,20\nA,0,21"
    assert "retest: first" in refused(table)
    assert "retest: first" in refused(f"{HEAD}A,0,20\nA,0,OPEN")
    assert read(table, "retest: first").of() == {("A", 0): 20}
    assert read(table, "retest: last").of() == {("A", 0): 21}
    assert "t.csv:2: threshold current 20 gives way" in read(table, "retest: last").remarks


def test_names_stay_text(read):
    names = read(f'{HEAD}007,0,1\n7,0,1\n1E3,0,1\nNA,0,1\n"=""08""",0,1\n#9,0,1').test.measurements.devices
    assert names.to_list() == ["007", "7", "1E3", "NA", "08", "#9"]


def test_a_missing_unit_is_a_recorded_assumption(read):
    assert "no unit is given for threshold current" in read("S/N,Hours,Ith\nA,0,20").remarks


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Temp (degC)", 85), ("TEMP [°F]", 185), ("Temperature (K)", 358.15), ("T (°C)", 85)],
)
def test_temperatures(read, heading, cell):
    column = read(f"S/N,Hours,Ith,{heading}\nA,9,20,{cell}").test.measurements.stresses["temperature"]
    assert column.values[0] + column.unit.offset == pytest.approx(358.15)


def test_a_column_that_contradicts_the_conditions(refused):
    assert "states 85 °C" in refused("S/N,Hours,Ith,Temp\nA,9,20,70", test="conditions: {temperature: 85 °C}")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("2026-03-10", "2026-03-17"),
        ("2026-03-10T08:00:00Z", "2026-03-17T10:00:00+02:00"),
        ("10.03.2026 08:00", "17.03.2026 08:00"),
        ("3/10/2026 8:00 PM", "3/17/2026 20:00"),
        ("10/03/26", "17/03/26"),
        ("10-Mar-2026", "17 March 2026"),
        ("20260310", "20260317"),
        ("46091", "46098"),
    ],
)
def test_dates_in_place_of_elapsed_time(read, first, second):
    assert read(f"S/N,Date,Ith\nA,{first},20\nA,{second},21").of() == {("A", 0): 20, ("A", 168): 21}


def test_a_date_beside_a_time_of_day(read):
    table = "S/N,Date,Time,Ith\nA,2026-03-10,08:00,20\nA,2026-03-17,20:30:00,21"
    assert read(table).of() == {("A", 0): 20, ("A", 180.5): 21}


def test_day_or_month_first(read, refused):
    table = "S/N,Date,Ith\nA,01/02/2026,20\nA,01/03/2026,21"
    assert "dates: day_first" in refused(table)
    assert read(table, "dates: day_first").of()["A", 28 * 24] == 21
    assert read(table, "dates: month_first").of()["A", 24] == 21


def test_read_points_a_few_hours_off(read):
    table = f"{HEAD}A,0,20\nA,166.5,21\nA,1003,22\nB,0,20\nB,171,21\nB,998,22"
    assert read(table).test.measurements.read_points.tolist() == [0, 168, 1000]
    assert read(table).test.measurements.time.tolist() == [0, 166.5, 1003, 0, 171, 998]


def test_close_read_points_of_one_device_stay_apart(read):
    assert len(read(f"{HEAD}A,0,20\nA,1000,21\nA,1008,22").of()) == 3


def test_stated_read_points(read, refused):
    assert read(f"{HEAD}A,0,20\nA,503,21", "read_points: [0 h, 500 h]").of()["A", 500] == 21
    assert "not near any" in refused(f"{HEAD}A,0,20\nA,300,21", "read_points: [0 h, 500 h]")
