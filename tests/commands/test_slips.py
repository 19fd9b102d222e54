"""What people mistype at the command line is refused in one plain sentence, and costs them nothing."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from pypdf import PdfWriter

SPEC = "use: {current: 1 A, temperature: -5 °C}\nderating: {temperature: {max: 85 °C}}\ntests: {life: {}}"
EVIDENCE = "tests: {life: {counts: [{devices: 5, duration: 1 h, failures: 0}]}}"


@pytest.fixture(autouse=True)
def files(write_case, tmp_path, monkeypatch):
    write_case(SPEC, EVIDENCE, life_xlsx=b"PK\3\4\x81\x8d")
    (tmp_path / "lot").mkdir()
    writer = PdfWriter()
    writer.add_blank_page(100, 100)
    writer.write(tmp_path / "sheet.pdf")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("check evidence.yaml spec.yaml", "'evidence.yaml' looks like an evidence file"),
        ("check spec.yaml spec.yaml", "'spec.yaml' looks like a specification"),
        ("validate evidence.yaml", "looks like an evidence file"),
        ("inspect life.xlsx spec.yaml", "is a table, not a specification"),
        ("check sheet.pdf evidence.yaml", "no rules can be read"),
        ("check spec.yaml sheet.pdf", "has no text that can be read"),
        ("check spec.yaml .", "'.' is a folder"),
        ("check spec evidence.yaml", "Did you mean 'spec.yaml'?"),
        ("check spec.yaml evidence.yaml dossier.pdf", "-o before a file to write"),
        ("init my part", "'part' is more than 'qualcheck init' takes"),
        ("init spec.yaml", "'spec.yaml' is not a folder"),
        ("validate bensoussan-2015/laser-rating", "bensoussan-2015/laser-derating"),
        ("validate aec-q100/grade-1", "aec-q100-h/grade-1"),
        ("packs capacitor", "'qualcheck validate capacitor' prints it"),
        ("compare spec.yaml evidence.yaml lot/../evidence.yaml", "named twice"),
        ("verify sheet.pdf", "is no dossier"),
    ],
)
def test_a_slip_is_named(run, line, words):
    before = set(Path().rglob("*"))
    status, _, error = run(*line.split())
    assert (status, words in error, "1 problem." in error) == (2, True, True)
    assert set(Path().rglob("*")) == before


def test_one_stray_key_does_not_make_a_file_one_of_the_other_kind(refusal):
    assert "Unknown key 'supplier'" in refusal(f"{SPEC}\nsupplier: A", EVIDENCE)
    assert "Unknown key 'id'" in refusal(SPEC, f"{EVIDENCE}\nid: A")


def test_the_list_of_commands_is_in_whole_sentences(run):
    status, shown, _ = run("-h")
    assert (status, "..." in shown.partition("Commands:")[2]) == (0, False)


def process(line, **options):
    return subprocess.run([sys.executable, "-m", "qualcheck", *line.split()], **options)


@pytest.mark.parametrize(
    ("line", "status"), [("check spec.yaml evidence.yaml", 0), ("--help", 0), ("validate nowhere.yaml", 2)]
)
def test_a_reader_that_leaves_early_changes_no_exit_status(line, status):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb") as pipe:
        assert process(line, stdout=pipe, stderr=pipe).returncode == status


@pytest.mark.parametrize(
    ("encoding", "figures"), [("cp1252", ["-5 °C", "1×10^-27 A"]), ("ascii", ["-5 degC", "1x10^-27 A"])]
)
def test_an_old_encoding_loses_no_sign_or_exponent(write_case, encoding, figures):
    write_case(
        SPEC.replace("1 A", "1e-27 A").replace("{temperature: {", "{current: {max: 1 A}, temperature: {")
    )
    settings = os.environ | {"PYTHONIOENCODING": encoding, "COLUMNS": "200"}
    shown = process("check spec.yaml evidence.yaml", env=settings, capture_output=True).stdout.decode(
        encoding
    )
    assert [figure for figure in figures if figure not in shown] == []
