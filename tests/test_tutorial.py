"""Follows the tutorial and the worked examples. What they show must be what the commands print."""

import re
import shlex
import subprocess
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from qualcheck.core.bundled import bundled_folder

DOCS = Path(__file__).parents[1] / "docs"
TUTORIAL = (DOCS / "tutorial.md").read_text(encoding="utf-8")
EXAMPLES = {
    page.name: found[1]
    for page in sorted(DOCS.glob("*.md"))
    if (found := re.search(r"^## An example$(.*?)^## ", page.read_text("utf-8"), re.M | re.S))
    and "\n$ " in found[1]
}


def words(text):
    return " ".join(text.split())


def assert_shows(shown, printed):
    pattern = ".*".join(re.escape(words(part)) for part in re.split(r"^\.\.\.$", shown, flags=re.M))
    assert re.fullmatch(pattern, words(printed)), printed


def test_the_tutorial_from_first_step_to_last(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("QUALCHECK_KEY_PASSPHRASE", "practice")
    statuses = []
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", TUTORIAL, flags=re.M | re.S):
        if language != "console":
            is_added, name = re.match(r"# (add to )?(\S+)", block).groups()
            before = Path(name).read_text(encoding="utf-8")
            if is_added:
                Path(name).write_text(before + block, encoding="utf-8")
            else:
                assert block == before
            continue
        for step in re.split(r"^\$ ", block, flags=re.M)[1:]:
            command, _, shown = step.partition("\n")
            program, *arguments = shlex.split(command)
            if program == "cd":
                monkeypatch.chdir(*arguments)
            elif program == "openssl":
                subprocess.run([program, *arguments], check=True, capture_output=True)
            else:
                status, out, err = run(*arguments)
                statuses.append((program, arguments[0], status))
                assert_shows(shown, out + err)
    steps = {"init": [0], "inspect": [0], "validate": [0], "check": [3, 0], "sign": [0], "verify": [0]}
    assert statuses == [("qualcheck", command, each) for command in steps for each in steps[command]]


def test_the_excerpt_is_of_the_spreadsheet():
    with CalamineWorkbook.from_path(bundled_folder("examples") / "tutorial" / "life-test.xlsx") as book:
        rows = {row[0]: row for row in book.get_sheet_by_index(0).to_python()}
    for name in ("S/N", "0001", "0007", "Average"):
        cells = [f"{cell:g}" if isinstance(cell, float) else cell for cell in rows[name]]
        excerpt = [*cells[:2], "…", *cells[4:6], "…", *cells[8:]]
        assert words(f"| {' | '.join(excerpt)} |") in words(TUTORIAL)


@pytest.mark.parametrize("page", EXAMPLES)
def test_a_worked_example(run, tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    for pattern in (r"^```yaml\n# (\S+)\n(.*?)^```", r"^`(\S+)`:\n\n```csv\n(.*?)^```"):
        for name, content in re.findall(pattern, EXAMPLES[page], flags=re.M | re.S):
            Path(name).write_text(content, encoding="utf-8")
    steps = re.findall(r"^\$ qualcheck (.*?)\n(.*?)(?=^\$ |^```)", EXAMPLES[page], flags=re.M | re.S)
    assert steps
    for command, shown in steps:
        _, out, err = run(*shlex.split(command))
        assert_shows(shown, out + err)
