"""Damaged input gives a result or our own error. QUALCHECK_FUZZ=20000 runs that many rounds of each."""

import os
import random
from contextlib import suppress
from datetime import date

import numpy as np
import pytest

from qualcheck import InputError
from qualcheck.core.files import InputFile
from qualcheck.core.units import UnitError, parse_quantity, parse_unit
from qualcheck.dossier.formats.json_result import to_dict
from qualcheck.engine.judge import replay
from qualcheck.readers.formats.binary_files import refusing_damage
from qualcheck.readers.formats.number_formats import number_format
from qualcheck.spec.formulas import read_formula
from qualcheck.spec.yaml_loader import parse_yaml

ROUNDS = int(os.environ.get("QUALCHECK_FUZZ", 150))
PIECES = [
    *",;\t\n\r\"' .-+<>#%()[]{}/*^:=&!|?@\\_0019eEhC°µ²٣\0\u00a0\u2028\ufeff",
    *("1e999", "1e-999", "9" * 30, "1e29", "nan", "inf", "OPEN", "n/a", "Mean", "Max", "pre", "post", "0 h"),
    *("mA", "dBm", "°F", "K", "cycles", "S/N", "Hours", "Ith", "Unit", "Temp", "Date", "2026-02-30", "12:30"),
    *(
        "failed",
        "Parameter",
        "Test",
        "Lot",
        "Control",
        "\n\n",
        ",,",
        "<<",
        "*a",
        "&a ",
        "- ",
        "**",
        "1j",
        "ln(",
    ),
]
TABLES = {
    "measurements": [
        "S/N,Hours,Ith (mA),Temp (°C),Lot\nA,0,20,85,1\nA,168,<21,85,1\nB,0,8.5,85,1\nB,170,9,85,1\nN,,3\n",
        "Title\nS/N;Ith;;Pf;\n;0 h;168 h;0 h;168 h\n;mA;mA;dBm;dBm\nA;20,5;21;3;OPEN\nB;8;9;3;2\n",
        "DUT\tDate\tTime\tParameter\tValue\tUnit\nA\t13/01/2026\t8:00\tIth\t20\tmA\n"
        "\t20/01/2026\t9:00\tIth\t2\tuA\n",
        "Ith (mA)\nHours,A1,A2,Max\n0,20,8,20\n168,21,9,21\n",
        "S/N   Stage   Ith   measured_at   Status\nA   pre   20   25   ok\nA   post   21   25.2   fail\n",
    ],
    "lifetimes": [
        "S/N,After,Hours,Status,Qty,Temp\nA,10,300,failed,2,85\nB,,>1000,S,1,85\n",
        "Start;Date;Censored;Unit\n2026-01-01;2026-02-01 10:00;0;1\n2026-01-01;2026-03-01;1;2\n",
    ],
    "sweeps": ["S/N,Hours,I (mA),P (mW)\n" + "".join(f"A,0,{i},{max(i - 9, 0)}\n" for i in range(0, 30, 3))],
}
SETTINGS = [
    *[""] * 8,
    *("retest: last", "decimal: comma", "header_row: 2", "skip_rows: [1, 3-4]", "separator: spaces"),
    *("layout: devices_as_columns", "read_points: [0 h, 168 h]", "given: {time: 5 h, temperature: 85}"),
    *("header_row: none, columns: {A: device, B: time, C: Ith}", "only: {A: A}", "given: {device: A}"),
    *("words: {failed: 1, unread: 0}", "given: {parameter: Ith}", "columns: {B: ignore}", "dates: day_first"),
]


def damaged(text, chance):
    for _ in range(chance.choice([1, 1, 2, 3, 6])):
        start = chance.randrange(len(text) + 1)
        other = chance.randrange(len(text) + 1)
        put = chance.choice(["", chance.choice(PIECES), chance.choice(PIECES), text[other : other + 12]])
        text = text[:start] + put + text[start + chance.choice([0, 0, 1, 2, 5, 25]) :]
    return text


def rounds(share=1):
    return map(random.Random, range(round(ROUNDS * share)))


def assert_survives(work, inputs):
    crashes, accepted = {}, 0
    for each in inputs:
        try:
            with suppress(InputError):
                work(*each)
                accepted += 1
        except BaseException as error:  # polars panics outside Exception
            crashes.setdefault(repr(error)[:60], each)
    assert not crashes, "\n".join(f"{error}: {each[-2:]!r:.600}" for error, each in crashes.items())
    assert accepted


def check(spec, evidence, table):
    files = [("specification", "s.yaml", spec.encode()), ("evidence", "e.yaml", evidence.encode())]
    files.append(("evidence", "t", table if isinstance(table, bytes) else table.encode()))
    inputs = [InputFile(role, name, len(content), "", content) for role, name, content in files]
    to_dict(replay(inputs, date(2026, 1, 1)))


def evidence_for(kind, settings=""):
    return f"format: 1\ntests:\n  life:\n    {kind}: {{file: t, {settings}}}\n"


@pytest.fixture
def whole_spec(spec):
    return f"format: 1\nid: F{spec}    sample: {{min: 2}}\n"


def test_tables(whole_spec):
    def case(chance):
        kind = chance.choice(["measurements", "measurements", *TABLES])
        table = damaged(chance.choice(TABLES[kind]), chance)
        return whole_spec, evidence_for(kind, chance.choice(SETTINGS)), table

    assert_survives(check, map(case, rounds()))


def test_evidence_files(whole_spec):
    def case(chance):
        evidence = evidence_for("measurements", chance.choice(SETTINGS))
        evidence += "    conditions: &a {temperature: 85 °C, duration: 168 h}\n    controls: [B]\n"
        return whole_spec, damaged(evidence, chance), chance.choice(TABLES["measurements"])

    assert_survives(check, map(case, rounds()))


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks(whole_spec, workbook, kind):
    def case(chance):
        rows = [line.split(",") for line in damaged(TABLES["measurements"][0], chance).split("\n")]
        rows = [[float(c) if c.isdecimal() else c if c.isprintable() else None for c in row] for row in rows]
        book = bytearray(workbook(rows, kind))
        for _ in range(chance.choice([0, 1, 4])):
            book[chance.randrange(len(book))] = chance.randrange(256)
        return whole_spec, evidence_for("measurements"), bytes(book)

    assert_survives(check, map(case, rounds(0.1)))


def test_number_formats():
    def shown(code, value):
        with refusing_damage("t.xlsx", "workbook"):
            show = number_format(code)
        str(show(value) if show else value)

    seeds = ['[<1]0.0" mA";[>=1e3]0.0,"k";"<"0', r"#,##0.0%;(0.0E+00\ \h);-;@", '"A"00-000', "# ?/8 [$V-409]"]
    values = [0.0, -1.5, 7, 1e308, 5e-324, float("nan")]
    cases = ((damaged(chance.choice(seeds), chance), chance.choice(values)) for chance in rounds(10))
    assert_survives(shown, cases)


def test_yaml(whole_spec):
    text = whole_spec + 'a: &a {b: "c\\u00e4", ? d : [1, ~]}\ne: {<<: *a}\nf: |\n  text\n'
    assert_survives(parse_yaml, ((damaged(text, chance), "s.yaml") for chance in rounds()))


def test_quantities():
    def parse(text):
        with suppress(UnitError):
            assert np.isfinite(parse_quantity(text).value)
            str(parse_quantity(text))

    seeds = ["85 °C", "7e5 h", "1 000.5 µA/mW", "-3 dBm", "2 MA/cm²", "1 fF^4/TΩ^4·GHz^-4", "10 %"]
    assert_survives(parse, ((damaged(chance.choice(seeds), chance),) for chance in rounds(10)))


def test_formulas():
    units = {"a": parse_unit("mA"), "b": parse_unit("dBm")}

    def compile_and_evaluate(text):
        with suppress(ValueError):  # which the specification reports with its line
            formula = read_formula(text)
            if set(formula.names) <= set(units):
                formula.check_unit(units, units["a"])
                formula.evaluate(dict.fromkeys(units, np.array([0.0, -1, 1e30, np.nan])), units, units["a"])

    seeds = ["a * 10 * log10(b / '1 mW')", "max(a, -a^2 / '2 mA') + sqrt(a * a)", "mean(a, a) * exp(b / b)"]
    assert_survives(compile_and_evaluate, ((damaged(chance.choice(seeds), chance),) for chance in rounds(10)))
