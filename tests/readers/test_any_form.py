"""One lot, written in random combinations of forms, always gives the findings that it was built to give."""

import csv
import io
import tempfile
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qualcheck

SPEC = """
format: 1
id: ANY-FORM
parameters:
  threshold_current: {unit: mA, aliases: [Ith]}
  fibre_power: {unit: mW, aliases: [Pf]}
tests:
  life:
    sample: {min: 5, accept: 0}
    criteria:
      drift: {parameter: threshold_current, increase: 10 %}
      power: {parameter: fibre_power, min: 2 mW}
"""
HOURS = [0, 168, 1000]
DEAD, UNREAD = object(), object()
# 007 drifts by exactly 10 %, 7 by 12.5 %; B4 dies; C5 lacks a reading; Ä-3 falls to 1.95 mW.
LOT = {
    "007": {"Ith": ["20", "20.45", "22"], "Pf": ["2.5", "2.25", "2"]},
    "7": {"Ith": ["8", "8.125", "9"], "Pf": ["3.1", "3.05", "3"]},
    "Ä-3": {"Ith": ["11.5", "11.5", "11.75"], "Pf": ["2.2", "1.95", "2.1"]},
    "B4": {"Ith": ["10.2", "10.3", DEAD], "Pf": ["2.6", "2.6", DEAD]},
    "C5": {"Ith": ["9.9", UNREAD, "10"], "Pf": ["2.75", "2.7", "2.65"]},
}
FINDINGS = {
    "tests.life.criteria.drift": ("fail", 12.5, {"7", "B4"}, {"C5"}),
    "tests.life.criteria.power": ("fail", 1.95, {"Ä-3", "B4"}, set()),
}
UNITS = {"Ith": {"mA": 0, "uA": 3, "µA": 3, "A": -3}, "Pf": {"mW": 0, "µW": 3, "W": -3}}
LAYOUTS = ["parameters", "units row", "one a row", "read points", "two rows", "devices", "file a time"]


@dataclass
class Form:
    """The choices that a laboratory makes in writing its file."""

    draw: object

    def __post_init__(self):
        self.units = {name: self.pick(*units) for name, units in UNITS.items()}
        self.case = self.pick(str, str.upper, str.lower)
        self.brackets = self.pick("{} ({})", "{} [{}]", "{}({})")
        self.device = self.case(self.pick("device", "S/N", "Serial No.", "DUT"))
        self.clock = self.pick("hours", "off nominal", "dates")
        self.time = self.case("Date" if self.clock == "dates" else self.pick("Hours", "Time (h)", "t [hrs]"))
        self.words = {
            DEAD: self.pick("OPEN", "short", "Dead", "FAIL"),
            UNREAD: self.pick(None, "n/a", "#DIV/0!", Decimal("9.9E37")),
        }

    def pick(self, *choices):
        return self.draw(st.sampled_from(choices))

    def heading(self, name, suffix=""):
        return self.brackets.format(self.case(name) + suffix, self.units[name])

    def cell(self, device, name, point):
        value = LOT[device][name][point]
        return (
            self.words[value] if value in self.words else Decimal(value).scaleb(UNITS[name][self.units[name]])
        )

    def when(self, point, device="007"):
        if self.clock == "dates":
            return datetime(2026, 3, 2, 8) + timedelta(hours=HOURS[point])
        return HOURS[point] + (self.clock == "off nominal" and point and list(LOT).index(device) - 1)

    def tables(self):
        """By the part of a file's name: its rows of headings, and its rows of data."""
        layout, points = self.pick(*LAYOUTS), range(len(HOURS))
        pairs = [(name, point) for name in UNITS for point in points]
        visits = self.draw(st.permutations([(device, point) for device in LOT for point in points]))
        wide = [[d, self.when(p, d), *(self.cell(d, name, p) for name in UNITS)] for d, p in visits]
        across = [[device, *(self.cell(device, *pair) for pair in pairs)] for device in LOT]
        if layout == "file a time":
            head = [[self.device, *map(self.heading, UNITS)]]
            return {
                f"{HOURS[p]}h": (head, [[d, *(self.cell(d, name, p) for name in UNITS)] for d in LOT])
                for p in points
            }
        spanning = [self.heading(name) if point == 0 else None for name, point in pairs]
        table = {
            "parameters": ([[self.device, self.time, *map(self.heading, UNITS)]], wide),
            "units row": ([[self.device, self.time, *UNITS], [None, None, *self.units.values()]], wide),
            "one a row": (
                [[self.device, self.time, "Parameter", "Value", "Unit"]],
                [
                    [d, self.when(p, d), n, self.cell(d, n, p), self.units[n]]
                    for d, p in visits
                    for n in UNITS
                ],
            ),
            "read points": ([[self.device, *(self.heading(n, f" {HOURS[p]} h") for n, p in pairs)]], across),
            "two rows": ([[self.device, *spanning], [None, *(f"{HOURS[p]}h" for _, p in pairs)]], across),
            "devices": (
                [["Parameter", self.time, *LOT]],
                [[self.heading(n), self.when(p), *(self.cell(d, n, p) for d in LOT)] for n, p in pairs],
            ),
        }
        return {"": table[layout]}

    def cluttered(self, head, rows):
        rows = list(rows)
        for extra in ([[]], head, [rows[0]], [["# oven door seal renewed"]]):
            if self.pick(False, True):
                at = self.draw(st.integers(1, len(rows)))
                rows[at:at] = extra
        titles = self.pick([], [["Life test, lot 11"], []], [["Operator", "JK"], ["Printed", "2026-05-03"]])
        summary = self.pick([], [[], ["Mean", *[None] * (len(head[0]) - 2), Decimal("2.5")]])
        return [*titles, *head, *rows, *summary]

    def text(self, rows):
        separator, mark = self.pick((",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), (",", ","))
        style, dates = self.pick("f", "E", ".6f"), self.pick("%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M:%S")

        def written(cell):
            if isinstance(cell, datetime):
                return cell.strftime(dates)
            return format(cell, style).replace(".", mark) if isinstance(cell, Decimal) else cell

        stream, width = io.StringIO(), self.pick(0, max(map(len, rows)))
        options = {"lineterminator": self.pick("\n", "\r\n", "\r"), "quoting": self.pick(0, csv.QUOTE_ALL)}
        padded = [[*map(written, row), *[None] * (width - len(row))] for row in rows]
        csv.writer(stream, delimiter=separator, **options).writerows(padded)
        return stream.getvalue().encode(self.pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))

    def file(self, kind, head, rows, workbook):
        if kind == "text":
            return self.text(self.cluttered(head, rows))
        if kind == "parquet":
            columns = [" ".join(filter(None, cells)) for cells in zip(*head, strict=True)]
            texts = [[None if cell is None else str(cell) for cell in row] for row in rows]
            stream = io.BytesIO()
            pl.DataFrame(texts, dict.fromkeys(columns, pl.String), orient="row").write_parquet(stream)
            return stream.getvalue()
        cells = [
            [float(c) if isinstance(c, Decimal) else c for c in row] for row in self.cluttered(head, rows)
        ]
        return workbook(self.pick({}, {"Cover": [["Report"], ["Lot", 11]]}) | {"Data": cells}, kind)


@settings(max_examples=80)
@given(st.data())
def test_every_form_gives_the_same_findings(workbook, data):
    form = Form(data.draw)
    tables = form.tables()
    kinds = ["text", "text", "text", "xlsx", "xls", "ods"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part, (head, rows) in tables.items():
            kind = form.pick(*kinds, *["parquet"] * (len(head) == 1))
            (folder / f"lot{part}.dat").write_bytes(form.file(kind, head, rows, workbook))
        pattern = "lot{time}h.dat" if len(tables) > 1 else "lot.dat"
        (folder / "spec.yaml").write_text(SPEC, "utf-8")
        (folder / "e.yaml").write_text(f"format: 1\ntests: {{life: {{measurements: '{pattern}'}}}}")
        findings = qualcheck.check(folder / "spec.yaml", folder / "e.yaml").to_dict()["findings"]
    for name, (verdict, value, failed, unread) in FINDINGS.items():
        found = findings[name]
        assert (found["verdict"], found["value"]) == (verdict, pytest.approx(value))
        assert (set(found["failed_devices"]), set(found["unread_devices"])) == (failed, unread)
    assert set(findings["tests.life.sample"]["failed_devices"]) == {"7", "Ä-3", "B4"}
