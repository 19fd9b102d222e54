"""`inspect` without a specification. The readings are synthetic."""

import polars as pl
import pytest

import qualcheck


@pytest.mark.parametrize(
    ("table", "roles"),
    [
        ("S/N,time (h),Ith (mA),Socket\nA,0,10,1\nA,500,11,1", "device time Ith unknown"),
        (
            "A title\nS/N;Dark current 0 h (nA);Dark current 168 h (nA)\nA;1,5;2",
            "device Dark_current Dark_current",
        ),
        ("S/N,Vf_mV,Pf (mW)\nA,1200,3", "device Vf Pf"),
        ("S/N,Vth\n,V\nA,1.2", "device Vth"),
        ("S/N,gain (a.u.)\nA,1.2", "device gain_(a.u.)"),
        (
            "device,time (h),parameter,value,unit\nA,0,Ith,10,mA\nA,0,Vf,1,V",
            "device time parameter value unit",
        ),
        ("device,time (h),voltage (V)\nA,0,1.2\nA,500,1.3", "device time voltage"),
        ("device,time (h),status,socket\nA,100,failed,1\nB,500,survived,2", "device time status unknown"),
        ("test,time (h),status\nHTOL,100,failed\nTHB,500,survived", "test time status"),
        ("Test,Duration,Rej/SS\nHTOL,1000 h,0/77", "test time ratio failures at_risk"),
    ],
)
def test_each_column_of_a_bare_table_is_understood(tmp_path, table, roles):
    (tmp_path / "table.csv").write_text(table)
    found = qualcheck.inspect(tmp_path / "table.csv")
    assert [each.name.replace(" ", "_") or each.role for each in found.tables[0].columns] == roles.split()
    assert found.ledgers == {}


def test_an_evidence_file_is_read_with_its_settings(write_case):
    evidence = "tests: {life: {measurements: {file: a.csv, columns: {Nr: device, LOP: fibre_power}}}}"
    _, path = write_case("", evidence, a_csv="Nr,time (h),LOP (mW)\n1,0,5\n1,500,4")
    [table] = qualcheck.inspect(evidence=path).tables
    assert (table.test, table.columns[2].name, table.columns[2].unit) == ("tests.life", "fibre_power", "mW")


def test_what_may_hide_a_failure_is_shown():
    frame = pl.DataFrame({"device": ["A", "B"], "Ith (mA)": [10, 11], "Remarks": ["", "burnt out"]})
    found = qualcheck.inspect(frame)
    assert ["burnt out" in each.message for each in found.open_points] == [True]
    assert (found.tables[0].columns[2].standing, "burnt out" in found._repr_html_()) == ("open", True)


def test_the_command_takes_one_argument(run, tmp_path):
    (tmp_path / "table.csv").write_text("S/N,Ith (mA)\nA,10")
    (tmp_path / "letter.csv").write_text("Dear buyer,\nall is well")
    status, shown, _ = run("inspect", tmp_path / "table.csv")
    assert (status, "Ith, in mA" in shown, "passed" in shown) == (0, True, False)
    assert [run("inspect", *each)[0] for each in ([tmp_path / "letter.csv"], ["nowhere.csv"], [])] == [
        2,
        2,
        2,
    ]
