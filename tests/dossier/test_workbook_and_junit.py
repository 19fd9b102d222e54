import io
import zipfile
from xml.etree import ElementTree

import pytest
from python_calamine import CalamineWorkbook

from qualcheck.dossier.formats.junit import junit_xml
from qualcheck.dossier.formats.workbook import workbook
from qualcheck.dossier.style import Style


def sheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_the_workbook_holds_the_matrix_and_every_device(make_record):
    book = sheets(workbook(make_record(devices=500), Style()))
    headings, _, threshold = book["Compliance matrix"][2:5]
    row = dict(zip(headings, threshold, strict=True))
    assert (row["Verdict"], row["Value"], row["Failed devices"]) == ("fail", 10.0004, "007")
    assert ["fail", "Life test · Threshold: One device rose too far."] in book["Summary"]
    assert book["3.1 Devices"][2] == ["Device", "Drift (%)", "Verdict"]
    assert len(book["3.1 Devices"]) == 3 + 500


@pytest.mark.parametrize(
    "pattern", ["=1+1 [{}]: 'a/b'\x00", "{{=A1 {}}}", "<r><t>{}</t></r></si><f/><r></r>"]
)
def test_no_text_becomes_a_formula_or_markup_in_the_workbook(make_record, pattern):
    content = workbook(make_record(pattern.format), Style())
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [ElementTree.fromstring(archive.read(name)) for name in archive.namelist()]
    assert not any(part.findall(".//{*}f") for part in parts)
    assert dict(sheets(content)["Summary"])["Lot"].strip() == pattern.format("The lot").replace(
        "\0", "\ufffd"
    )


def test_the_workbook_is_reproducible(make_record):
    with zipfile.ZipFile(io.BytesIO(workbook(make_record(), Style()))) as archive:
        assert {entry.date_time[0] for entry in archive.infolist()} == {1980}
        assert archive.read("docProps/core.xml").count(b"2026-03-02T00:00:00Z") == 2


def test_junit_never_shows_an_inconclusive_finding_as_good(make_record):
    root = ElementTree.fromstring(junit_xml(make_record(lambda text: f"{text}]]><a>&\x00")))
    outcomes = {case.get("name").rpartition(".")[2]: case[0].tag for case in root.iter("testcase")}
    assert outcomes == {"power": "system-out", "threshold": "failure", "kink": "error", "slope": "skipped"}
    assert [root.get(key) for key in ("tests", "failures", "errors", "skipped")] == ["4", "1", "1", "1"]
    assert root.find(".//failure").get("message") == "One device rose too far.]]><a>&\ufffd"
