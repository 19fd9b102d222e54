"""Page one as a decision, and the letter. The data are synthetic, and each count is that of their rows."""

import base64
import html
import re

import pytest
from pypdf import PdfReader

import qualcheck
from qualcheck import InputError

SPEC = """
parameters: {power: {unit: mW}, current: {unit: mA}}
tests:
  life:
    sample: {min: 4, accept: ACCEPT}
    conditions: {temperature: {min: 85 °C}}
    criteria: {power: {parameter: power, decrease: 10 %}, current: {parameter: current, increase: 10 %}}
"""
EVIDENCE = "tests: {life: {conditions: {temperature: 85 °C, humidity: 60 %}, measurements: life.csv}}"


@pytest.fixture
def lot(write_case):
    """Six devices of three lots. D6 ends with these readings."""

    def write(last="9.9,101", accept=0, more=""):
        rows = [f"D{n},{'ABC'[(n - 1) // 2]},0,10,100" for n in range(1, 7)]
        rows += [f"D{n},{'ABC'[(n - 1) // 2]},500,9.{9 - n},10{n}" for n in range(1, 6)] + [
            f"D6,C,500,{last}"
        ]
        table = "\n".join(["device,lot,time (h),power (mW),current (mA)", *rows])
        return write_case(SPEC.replace("ACCEPT", str(accept)) + more, EVIDENCE, life_csv=table)

    return write


def words(page):
    return " ".join(html.unescape(re.sub(r"<style.*?</style>|<[^>]*>", " ", page, flags=re.S)).split())


def dossier(files, **options):
    path = files[0].with_name("dossier.html")
    qualcheck.check(*files, output=path, **options)
    return path.read_text(encoding="utf-8")


def summary(files, **options):
    return qualcheck.check(*files, **options).to_dict()["summary"]


def test_one_device_that_breaks_three_rules_is_one_cause(lot):
    (cause,) = summary(lot("7,125"))["causes"]
    assert len(cause["findings"]) == 3
    assert cause["text"].count("D6") == 1
    assert all(each in cause["text"] for each in ("1 of 6", "Power 30 %", "Current 25 %"))


def test_one_device_without_readings_is_one_cause(lot):
    (cause,) = summary(lot(","))["causes"]
    assert (cause["verdict"], "D6" in cause["text"]) == ("inconclusive", True)


def test_a_test_has_its_row_and_the_lots_are_those_of_the_table(lot):
    found = summary(lot("7,125"))
    assert found["lot"] == "A, B and C"
    assert found["tests"]["tests.life"] == {
        **{"title": "Life test", "conditions": "85 °C, 60 % RH", "duration": "500 h", "lots": 3},
        **{"failed": 1, "unread": 0, "tested": 6, "verdict": "fail"},
    }


def test_the_letter_states_the_failure_and_asks_for_its_cause(lot):
    letter = words(dossier(lot("7,125"))).rpartition("Letter to the supplier")[2]
    assert all(
        each in letter for each in ("is not met", "1 of 6 devices failed (D6)", "analysis of device D6")
    )


def test_a_pass_has_no_letter_and_no_negative_margin(lot):
    page = dossier(lot("7,101", accept=1))
    assert "Letter to the supplier" not in page
    margins = [words(each) for each in re.findall(r'<td class="margin".*?</td>', page)]
    assert "1 allowed" in margins
    assert not any(each.startswith("−") for each in margins)


def test_lots_are_told_apart_in_a_chart(lot):
    legend = re.search(r'<div class="legend".*?</div>', dossier(lot()), flags=re.S)[0]
    assert words(legend) == "Lot A Lot B Lot C"
    assert len(set(re.findall(r'src="([^"]*)', legend))) == 3


@pytest.mark.parametrize(("last", "charts"), [("9.21,101", 2), ("9.19,101", 3)])
def test_a_chart_is_large_from_four_fifths_of_its_limit(lot, last, charts):
    """Beside that of page one, and the small multiples."""
    assert dossier(lot(last)).count('class="chart"') == charts


def test_a_full_dossier_prints_what_a_short_one_attaches(lot):
    short, full = dossier(lot()), dossier(lot(), full=True)
    assert ("<td>D3</td>" in short, "<td>D3</td>" in full) == (False, True)
    assert ("All 6 devices meet" in short, "All 6 devices meet" in full) == (False, True)
    assert 'download="detail-01.csv"' in short


def test_without_a_disposition_there_are_four_boxes_to_tick(lot):
    assert "☐ Accept ☐ Accept with waiver ☐ Hold ☐ Reject Reason" in words(dossier(lot()))
    assert "Accept is not open ☐ Accept with waiver" in words(dossier(lot("7,125")))


def test_a_disposition_is_printed_and_changes_no_verdict(lot, run, tmp_path):
    flags = (
        "--disposition",
        "accept-with-waiver",
        "--reason",
        "For <prototypes>",
        "--decided-by",
        "A. Buyer",
    )
    assert run("check", *lot("7,125"), "-o", tmp_path / "a.pdf", "--full", *flags)[0] == 1
    assert run("verify", tmp_path / "a.pdf")[0] == 0
    cover = " ".join(PdfReader(tmp_path / "a.pdf").pages[0].extract_text().split())
    assert all(each in cover for each in ("FAIL", "☒ Accept with waiver", "For <prototypes>", "A. Buyer"))
    assert "☐" not in cover


WAIVER = "waivers: {tests.life.lots: {reason: Few lots, approved_by: Quality, lot: any}}"


@pytest.mark.parametrize(
    ("case", "options", "message"),
    [
        ({"last": "7,125"}, {"disposition": "accept"}, "verdict is fail"),
        ({"last": ","}, {"disposition": "Accept"}, "verdict is inconclusive"),
        ({"more": f"    lots: {{min: 4}}\n{WAIVER}"}, {"disposition": "accept"}, "rests on a waiver"),
        ({}, {"disposition": "accept with waiver", "reason": "Why not"}, "nothing to waive"),
        ({}, {"disposition": "hold", "reason": " "}, "needs a reason"),
        ({}, {"reason": "Late"}, "needs its disposition"),
        ({}, {"disposition": "scrap"}, "accept, accept-with-waiver, hold or reject"),
        ({}, {"disposition": "hold", "reason": "x" * 401}, "400 characters"),
        ({}, {"disposition": True}, "are texts"),
    ],
)
def test_a_disposition_that_the_verdict_does_not_bear_is_refused(lot, tmp_path, case, options, message):
    with pytest.raises(InputError, match=message):
        dossier(lot(**case), **options)
    assert not (tmp_path / "dossier.html").exists()


def test_of_sixty_tests_page_one_keeps_those_that_did_not_pass(write_case, tmp_path):
    names = [f"t{number}" for number in range(60)]
    spec = "tests:\n" + "".join(f"  {name}: {{sample: {{min: 77}}}}\n" for name in names)
    counts = "".join(
        f"  {name}: {{counts: [{{devices: 77, duration: 1000 h, failures: {int(name == 't57')}}}]}}\n"
        for name in names[:58]
    )
    result = qualcheck.check(*write_case(spec, f"tests:\n{counts}"), output=tmp_path / "a.pdf")
    assert [each["title"] for each in result.to_dict()["summary"]["causes"]][1:] == [
        "No evidence for 2 tests"
    ]
    cover, second = (
        " ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "a.pdf").pages[:2]
    )
    assert all(each in cover for each in ("1 of 77 ✗ Fail", "T58 test and T59 test", "Disposition"))
    assert (
        len(re.findall("of 77 [✓✗]|no evidence Inc", cover)) + int(re.search(r"(\d+) more in", cover)[1])
        == 60
    )
    assert second.startswith("1 Compliance matrix")


def test_a_comparison_draws_each_candidate_against_the_limit(lot, tmp_path):
    spec, first = lot()
    (tmp_path / "life.csv").rename(tmp_path / "good.csv")
    (good := tmp_path / "good.yaml").write_text(
        first.read_text("utf-8").replace("life.csv", "good.csv"), "utf-8"
    )
    qualcheck.compare(spec, [good, lot("7,101")[1]], output=tmp_path / "a.html")
    pictures = re.findall(r'class="chart" src="[^,]*,([^"]*)', (tmp_path / "a.html").read_text("utf-8"))
    drawn = " ".join(words(base64.b64decode(each).decode()) for each in pictures)
    assert all(each in drawn for each in ("6 % · ", "30 % · ", "max 10 %"))
