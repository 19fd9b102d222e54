"""Runs what a test writes out as text, reads single tables, and writes workbooks with others' libraries."""

import io
from dataclasses import dataclass
from datetime import date
from textwrap import dedent

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

import qualcheck
from qualcheck import InputError
from qualcheck.api.checking import open_case
from qualcheck.cli.application import main

SPEC = """
parameters:
  threshold_current: {unit: mA, aliases: [Ith, Schwellstrom, しきい値電流, Пороговый ток]}
  fibre_power: {unit: mW, aliases: [Pf]}
  maintenance: {unit: "%"}
tests:
  life:
    criteria:
      drift: {parameter: threshold_current, increase: 10 %}
"""

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture
def write_case(tmp_path):
    """Writes spec.yaml, evidence.yaml and other files. A keyword such as life_csv stands for life.csv.

    A missing `format` and `id` are added at the end, so that line numbers stay as the test shows them.
    """

    def write(spec, evidence="", **files):
        spec, evidence = dedent(spec).lstrip("\n"), dedent(evidence).lstrip("\n")
        spec += "".join(f"\n{key}: 1" for key in ("format", "id") if f"\n{key}:" not in f"\n{spec}")
        evidence += "" if "\nformat:" in f"\n{evidence}" else "\nformat: 1"
        for name, content in {"spec.yaml": spec, "evidence.yaml": evidence, **files}.items():
            path = tmp_path / (name if "." in name else ".".join(name.rsplit("_", 1)))
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else dedent(content).lstrip("\n").encode())
        return tmp_path / "spec.yaml", tmp_path / "evidence.yaml"

    return write


@pytest.fixture
def judge(write_case):
    """The JSON result of a check."""
    return lambda spec, evidence="", **files: qualcheck.check(*write_case(spec, evidence, **files)).to_dict()


@pytest.fixture
def refusal(judge):
    """The message with which a check is refused."""

    def refused(spec, evidence="", **files):
        with pytest.raises(qualcheck.InputError) as caught:
            judge(spec, evidence, **files)
        return str(caught.value)

    return refused


@pytest.fixture
def run(capsys):
    """Runs the command, and gives its exit status, standard output and standard error."""

    def run_command(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return (stopped.value.code, *capsys.readouterr())

    return run_command


@dataclass
class Read:
    """What was made of the tables of the test `life`."""

    evidence: object

    @property
    def test(self):
        return self.evidence.tests["tests.life"]

    def of(self, parameter="threshold_current"):
        """By device and read point. An unread one is left out."""
        table = self.test.measurements
        return {
            (table.devices[int(device)], float(table.read_points[point])): round(float(value), 9)
            for device, point, value in zip(table.device, table.point, table.values[parameter], strict=True)
            if not np.isnan(value)
        }

    @property
    def lives(self):
        table = self.test.lifetimes
        return list(zip(table.time.tolist(), table.failed.tolist(), table.count.tolist(), strict=True))

    @property
    def remarks(self):
        found = self.evidence
        skipped = [f"{place}: {reason}" for table in found.tables for place, reason in table.skipped]
        return "\n".join([*skipped, *(each.message for each in (*found.assumptions, *found.cautions))])


@pytest.fixture
def spec():
    return SPEC


@pytest.fixture
def read(write_case):
    """`settings` stand beside the file's name, and `test` beside the table's kind."""

    def read_table(content=None, settings="", *, kind="measurements", file="t.csv", test="", **files):
        evidence = f"tests:\n  life:\n    {kind}: {{file: '{file}', {settings}}}\n    {test}"
        files |= {} if content is None else {file: content}
        return Read(open_case(*write_case(SPEC, evidence, **files)).evidence)

    return read_table


@pytest.fixture
def refused(read):
    def message(*arguments, **keywords):
        with pytest.raises(InputError) as caught:
            read(*arguments, **keywords)
        return str(caught.value)

    return message


class Percent(float):
    """A cell that holds a fraction and shows it as a percentage."""


def _xlsx(sheets, merged, stream):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for line, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                cell = sheet.cell(line, column, value)
                if isinstance(value, Percent):
                    cell.number_format = "0.0%"
        for top, left, bottom, right in merged:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(stream)


def _xls(sheets, merged, stream):
    import xlwt

    book = xlwt.Workbook()
    percent, moment = xlwt.easyxf(num_format_str="0.0%"), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for line, row in enumerate(rows):
            for column, value in enumerate(row):
                style = [percent] * isinstance(value, Percent) + [moment] * isinstance(value, date)
                if value is not None:
                    sheet.write(line, column, value, *style)
        sheet.merged_ranges.extend((top, bottom, left, right) for top, left, bottom, right in merged)
    book.save(stream)


def _ods(sheets, merged, stream):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableCell, TableRow
    from odf.text import P

    def stored(value):
        if isinstance(value, date):
            return {"valuetype": "date", "datevalue": value.isoformat()}
        if isinstance(value, int | float):
            return {"valuetype": "percentage" if isinstance(value, Percent) else "float", "value": value}
        return {} if value is None else {"valuetype": "string"}

    spans = {
        (top, left): {"numberrowsspanned": bottom - top + 1, "numbercolumnsspanned": right - left + 1}
        for top, left, bottom, right in merged
    }
    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := Table(name=name))
        for line, row in enumerate(rows):
            sheet.addElement(cells := TableRow())
            for column, value in enumerate(row or [None]):
                cells.addElement(cell := TableCell(**stored(value), **spans.get((line, column), {})))
                if value is not None:
                    cell.addElement(P(text=str(value)))
    book.write(stream)


@pytest.fixture
def workbook():
    """The bytes of a workbook. `sheets` are rows by name, or the rows of one; `merged` counts from 0."""

    def write(sheets, kind="xlsx", merged=()):
        stream = io.BytesIO()
        writer = {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind]
        writer(sheets if isinstance(sheets, dict) else {"Data": sheets}, merged, stream)
        return stream.getvalue()

    write.percent = Percent
    return write
