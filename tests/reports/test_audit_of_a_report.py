"""From a report to the dossier, the letter, a prediction and a claim."""

import runpy

import pypdf
import pytest

import qualcheck
from qualcheck.core.bundled import bundled_folder

EXAMPLE = bundled_folder("examples") / "automotive-ic"
RATE = """
confidence: 60 %
use: {life: 10 years, temperature: 55 °C}
tests: {htol: {}}
predictions:
  random:
    model: constant_rate
    tests: [htol]
    acceleration: {temperature: {law: arrhenius, activation_energy: 0.7 eV}}
requirements:
  rate: {of: random, failure_rate: {max: 60 FIT}}
"""


def test_the_example_shows_what_was_planted_in_it(tmp_path):
    result = qualcheck.check(EXAMPLE / "spec.yaml", EXAMPLE / "report.pdf", output=tmp_path / "audit.pdf")
    short = {
        (name.split(".")[1], each.verdict) for name, each in result.findings.items() if each.verdict != "pass"
    }
    assert short == {
        ("tc", "fail"),
        ("htsl", "fail"),
        *((each, "inconclusive") for each in ("tc", "elfr", "ed")),
    }
    letter = " ".join(each["message"] for each in result.to_dict()["requests"])
    for words in (
        "ELFR: the report does not show this test",
        "at least 800 devices",
        "500 h",
        "rest on EX-900",
    ):
        assert words in letter
    printed = " ".join(
        " ".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "audit.pdf").pages).split()
    )
    assert "1/231 *" in printed
    assert "1 of 231 failed (3 × 77)" in printed
    assert qualcheck.verify(tmp_path / "audit.pdf").outcome == "confirmed"


def test_make_report_writes_the_committed_file(tmp_path):
    runpy.run_path(str(EXAMPLE.parent / "make_report.py"))["main"](tmp_path)
    written, committed = (
        qualcheck.inspect(each / "report.pdf") for each in (tmp_path / EXAMPLE.name, EXAMPLE)
    )
    assert written.tables == committed.tables
    assert [row.devices for row in written.tables[0].rows[:2]] == [693, 231]


@pytest.mark.parametrize(
    ("report", "verdict"),
    [
        ("Test|Conditions|Rej/SS\nHTOL|125C, 1000 h|0/231", "pass"),
        ("Test|Conditions|Read point|Rej/SS\nHTOL|125C|500 h|0/231\n||1000 h|0/231", "pass"),
        ("Test|Conditions|Device Hrs (K)|Units|Failures\nHTOL|125C|231|231|0", "pass"),
        ("Test|Conditions|Rej/SS\nHTOL|125C, 168 to 1000 h|0/231", "inconclusive"),
    ],
)
def test_rows_feed_a_prediction(audit, report, verdict):
    """No failure in 231 000 h, at 60 % and a factor of 77.66 from 125 to 55 °C: 0.9163 / 1.794e7 h."""
    found = audit(report, RATE).findings["requirements.rate"]
    assert (found.verdict, found.value) == (verdict, pytest.approx(51.08, rel=1e-3))


@pytest.mark.parametrize("row", ["125C||0/231", "|1000 h|0/231", "125C|1000 h|Pass"])
def test_a_row_that_lacks_a_figure_feeds_none(verdict, row):
    assert verdict(f"Test|Conditions|Duration|Rej/SS\nHTOL|{row}", RATE) == "inconclusive"


def test_a_discounted_failure_counts_for_the_buyer_and_not_in_the_claim(audit):
    claim = "claims: {sheet: {of: random, failure_rate: 51 FIT, assumes: {temperature: 55 °C}}}"
    report = "Test|Conditions|Rej/SS\nHTOL|125C, 1000 h|1/231*\n* EOS, discounted"
    found = audit(report, RATE, "", evidence=claim).to_dict()["claims"]["sheet"]
    # χ²(60 %; 4) / χ²(60 %; 2) = 4.045 / 1.833
    assert (found["recomputed"], found["under_spec"]) == pytest.approx((51.08, 112.7), rel=3e-3)


def test_typed_counts_name_their_source(judge, specs):
    typed = "{counts: {devices: 231, duration: 1000 h, failures: 0, temperature: 125 °C}"
    result = judge(
        specs["total"], f"tests: {{htol: {typed}, source: {{file: scan.pdf, page: 3}}}}}}", scan_pdf=b"%PDF-"
    )
    assert "scan.pdf" in [each["name"] for each in result["inputs"]]
    assert "typed from scan.pdf, page 3" in result["cautions"][0]["message"]
