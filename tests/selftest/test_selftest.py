"""The self-test agrees, can disagree, and is what docs/validation.md shows."""

import shutil
from pathlib import Path

import pytest

from qualcheck.life import laws
from qualcheck.selftest import acceleration_references as acceleration
from qualcheck.selftest import cases
from qualcheck.selftest import limit_references as limits
from qualcheck.selftest import topics as table
from qualcheck.selftest.reference import Comparison

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"


@pytest.fixture(scope="module")
def recomputed():
    return table.recompute()


@pytest.fixture
def only(monkeypatch):
    return lambda *methods: monkeypatch.setattr(table, "_METHODS", {"Topic": methods})


def test_every_reference_value_is_reproduced(recomputed):
    assert [row for rows in recomputed.values() for row in rows if not row.agrees] == []


def test_the_page_holds_the_table(recomputed):
    """After a change, take the new table from `qualcheck selftest -o table.md`."""
    assert table.as_markdown(recomputed) in PAGE.read_text("utf-8")


@pytest.mark.parametrize(
    ("reference", "found", "agrees", "shown"),
    [
        ("1.50", [1.5049], True, "1.505"),
        ("1.50", [1.5051], False, "1.505"),
        ("1.50", [1.4949], False, "1.495"),
        ("−14.2; 110", [-14.24, 110], True, "−14.24; 110"),
        ("−14.2; 110", [-14.24, 111], False, "−14.24; 111"),
        ("1; 2", [1], False, "1"),
        ("1", [None], False, "none"),
        ("1", [float("nan")], False, "nan"),
        ("", [], False, "none"),
    ],
)
def test_a_figure_agrees_when_it_rounds_to_the_reference(reference, found, agrees, shown):
    row = Comparison("case", reference, "origin", found)
    assert (row.agrees, row.found_text) == (agrees, shown)


def test_the_command_prints_and_writes_the_table(run, only, tmp_path):
    only(acceleration.arrhenius_factors)
    status, printed, _ = run("selftest", "-o", tmp_path / "table.md")
    assert status == 0
    for text in (printed, (tmp_path / "table.md").read_text("utf-8")):
        assert all(
            each in text for each in ("600.1", "600.12", "Jordan, 4.3", "604: 273", "All 3 rows agree")
        )


def test_a_rounded_constant_is_noticed(run, only, monkeypatch, tmp_path):
    only(acceleration.arrhenius_factors)
    monkeypatch.setattr(laws, "BOLTZMANN_EV_PER_K", 8.617e-5)
    status, printed, _ = run("selftest", "-o", tmp_path / "table.md")
    assert (status, printed.count("DIFFERS")) == (4, 2)
    assert (tmp_path / "table.md").read_text("utf-8").count("**NO**") == 2


def test_an_altered_pack_is_noticed_and_a_lost_one_hides_nothing(run, only, monkeypatch, tmp_path):
    rules = shutil.copytree(cases.bundled_folder("rules"), tmp_path / "rules")
    pack = rules / "mil-prf-38535" / "reject-allowance.yaml"
    pack.write_text(pack.read_text("utf-8").replace("5 %", "6 %"), "utf-8")
    shutil.rmtree(rules / "ecss-q-st-30-11")
    monkeypatch.setattr(cases, "bundled_folder", lambda _: rules)
    only(limits.derating, limits.screening)
    status, printed, _ = run("selftest")
    assert status == 4
    assert all(each in printed for each in ("could not be computed", "6; 1", "do not agree: 2 of 4"))


def test_another_format_is_refused(run, tmp_path):
    status, _, error = run("selftest", "-o", tmp_path / "table.pdf")
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert "End the name with .md" in error
