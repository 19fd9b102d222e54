"""The example lots give the verdicts that they were made to give, which docs/packs.md lists."""

import re
import runpy
from functools import cache
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import qualcheck
from qualcheck.core.bundled import bundled_folder, bundled_names

EXAMPLES = bundled_folder("examples")
PAGE = (Path(__file__).parents[1] / "docs" / "packs.md").read_text(encoding="utf-8")
NOT_PASSED = {
    "dfb-telecom": {
        "tests.life.sample": "fail",
        "tests.life.criteria.kink": "fail",
        "requirements.total_rate": "inconclusive",
    },
    "dfb-space": {"tests.endurance.lots": "waived"},
    "led-display": {"requirements.bond_rate": "fail"},
    "ic-operating-life": {"requirements.failure_rate": "inconclusive"},
    "capacitor": {},
    "regulator": {
        "tests.final.sample": "fail",
        "tests.final.criteria.quiescent": "fail",
        "tests.final.criteria.output.shift": "fail",
    },
}


@cache
def result_of(name):
    return qualcheck.check(name, EXAMPLES / name / "evidence.yaml").to_dict()


@pytest.mark.parametrize("name", bundled_names("specs"))
def test_verdicts_and_cautions(name):
    result = result_of(name)
    verdicts = {key: each["verdict"] for key, each in result["findings"].items()}
    assert {key: verdict for key, verdict in verdicts.items() if verdict != "pass"} == NOT_PASSED[name]
    verdict, cautions = re.search(rf"^\| `{name}` \| ([a-z]+) \|.*\|(.*)\|$", PAGE, flags=re.M).groups()
    assert result["verdict"] == verdict
    assert sorted(each["code"] for each in result["cautions"]) == re.findall(r"`(\w+)`", cautions)
    assert len(result["deviations"]) == (name == "led-display")


def test_the_faults_that_were_planted_are_found():
    findings = result_of("dfb-telecom")["findings"]
    assert findings["screening.acc.criteria.threshold"]["failed_devices"] == ["T-009", "T-031"]
    assert findings["tests.life.criteria.kink"]["failed_devices"] == ["T-017"]
    assert findings["tests.life.criteria.kink"]["value"] == pytest.approx(24, abs=3)


def test_the_capacitors_constants_are_recovered():
    """make_lots.py draws the lives with 1.1 eV, the third power of the voltage and a shape of 3."""
    found = result_of("capacitor")["predictions"]["breakdown"]
    fitted = found["activation_energy_ev"], found["exponents"]["voltage"], 1 / found["sigma"]
    assert fitted == pytest.approx((1.1, 3, 3), rel=0.15)


def test_the_data_sheets_failure_rate_is_true_but_flattering():
    """No failure in 231 000 h, at 60 % and a factor of 77.66 from 125 to 55 °C: 0.9163 / 1.794e7 h."""
    claim = result_of("ic-operating-life")["claims"]["data_sheet"]
    assert (claim["reproduces"], claim["recomputed"]) == (True, pytest.approx(51.08, rel=1e-3))
    assert claim["under_spec"] > 5 * claim["recomputed"]


def content(path):
    """A workbook's bytes depend on the version of its writer, and its cells do not."""
    if path.suffix != ".xlsx":
        return path.read_bytes()
    with CalamineWorkbook.from_path(path) as book:
        return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_make_lots_writes_the_committed_files(tmp_path):
    runpy.run_path(str(EXAMPLES / "make_lots.py"))["main"](tmp_path)
    written, committed = (
        {
            path.relative_to(folder): content(path)
            for kind in ("csv", "xlsx")
            for path in folder.glob(f"*/*.{kind}")
            if path.parent.name != "board"  # nothing in a parts list is drawn by chance
        }
        for folder in (tmp_path, EXAMPLES)
    )
    assert written == committed
