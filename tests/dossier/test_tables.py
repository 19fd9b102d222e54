import csv
import io

import numpy as np
import pytest

from qualcheck.core.exhibits import Column, Table
from qualcheck.dossier.drawing.compositor import Compositor
from qualcheck.dossier.drawing.printed_tables import parts_of, table_csv


@pytest.mark.parametrize(
    ("values", "cells"),
    [
        ([1.5, 1.4712, 10.0, 123.4], ["1.50", "1.47", "10.0", "123"]),
        (np.array([250.0, 85.0, np.nan]), ["250", "85", "–"]),
        ([9.9996, 1.23], ["10.0", "1.23"]),
        ([1234, 1_234_567, None], ["1234", "1\u202f234\u202f567", "–"]),
        (np.array([True, False]), ["yes", "no"]),
        (["007", "1.5"], ["007", "1.5"]),
    ],
)
def test_cells(values, cells):
    (part,) = parts_of(Table("", [Column("", values)]), len(values))
    assert part.columns[0].cells == cells


def test_a_wide_table_is_divided_and_repeats_its_first_column():
    names = [f"Parameter{number}" for number in range(20)]
    parts = parts_of(Table("", [Column("Device", ["A"]), *(Column(name, [1.0]) for name in names)]), 1)
    assert len(parts) > 2
    assert {part.columns[0].heading for part in parts} == {"Device"}
    assert [column.heading for part in parts for column in part.columns[1:]] == names


@pytest.mark.parametrize(("rows", "printed", "file"), [(30, 30, ""), (31, 12, "table-01.csv")])
def test_a_long_table_is_cut_and_attached_whole(rows, printed, file):
    compositor = Compositor()
    table = compositor.table(Table("", [Column("Count", np.arange(rows))]))
    assert (table.printed, table.file) == (printed, file)
    assert [content.count(b"\n") for content in compositor.files.values()] == [rows + 1] * bool(file)


def test_an_attached_table_holds_no_formula():
    columns = [Column("=Device", ["=1+1", "@A", " -2", "007"]), Column("Drift", [-1.5, None, np.nan, 2], "%")]
    rows = list(csv.reader(io.StringIO(table_csv(Table("", columns)).decode("utf-8-sig"))))
    assert rows == [["'=Device", "Drift (%)"], ["'=1+1", "-1.5"], ["'@A", ""], ["' -2", ""], ["007", "2.0"]]


def test_a_narrow_table_runs_on_in_panels_and_keeps_its_order():
    (part,) = parts_of(Table("", [Column("Device", list("ABCDEFGHIJKLM")), Column("Life", range(13))]), 13)
    assert [column.heading for column in part.columns] == ["Device", "Life", ""] * 2 + ["Device", "Life"]
    assert part.rows[0] == ("A", "0", "", "F", "5", "", "K", "10")
    assert part.rows[-1] == ("E", "4", "", "J", "9", "", "", "")


def test_fixed_places_line_up_and_show_no_negative_zero():
    (part,) = parts_of(Table("", [Column("", [1550.339, -0.001, -2.5, np.nan], decimals=2)]), 4)
    assert part.columns[0].cells == ["1550.34", "0.00", "−2.50", "–"]
