"""The examples in the manual work, and its links lead somewhere."""

import re
from pathlib import Path

import pytest
from pydantic import TypeAdapter, ValidationError

from qualcheck.cli.application import COMMANDS
from qualcheck.dossier.style_file import StyleFile
from qualcheck.evidence.claims import Claim
from qualcheck.evidence.evidence_file import EvidenceFile, StatedTest
from qualcheck.readers.settings import TableSource
from qualcheck.spec.acceleration import StressLaw
from qualcheck.spec.predictions import DegradationPrediction, Prediction
from qualcheck.spec.requirements import Requirement
from qualcheck.spec.rules import ScreeningStep
from qualcheck.spec.specification import Specification
from qualcheck.spec.yaml_loader import parse_yaml

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# What a fragment of YAML may be a piece of.
PLACES = [
    TypeAdapter(kind)
    for kind in (
        Specification,
        EvidenceFile,
        ScreeningStep,
        StatedTest,
        TableSource,
        DegradationPrediction,
        StyleFile,
        dict[str, Prediction],
        dict[str, Requirement],
        dict[str, StressLaw],
        dict[str, Claim],
    )
]


def blocks(*languages):
    return [
        pytest.param(found[2], id=f"{page.name}:{text.count(chr(10), 0, found.start()) + 1}")
        for page in PAGES
        for text in [page.read_text("utf-8")]
        for found in FENCE.finditer(text)
        if found[1] in languages
    ]


def faults_as(place, data):
    try:
        place.validate_python(data)
    except ValidationError as error:
        return [each for each in error.errors() if (each["type"], len(each["loc"])) != ("missing", 1)]
    return []


@pytest.mark.parametrize("text", blocks("yaml"))
def test_yaml_is_valid(run, tmp_path, text):
    document = parse_yaml(text, "example.yaml")
    assert not document.problems
    if {"format", "id"} <= document.data.keys():
        (tmp_path / "spec.yaml").write_text(text, "utf-8")
        status, _, error = run("validate", tmp_path / "spec.yaml")
        assert (status, error) == (0, "")
    else:
        data = {key: value for key, value in document.data.items() if key not in ("include", "values")}
        assert min((faults_as(place, data) for place in PLACES), key=len) == []


@pytest.mark.parametrize("text", blocks("python"))
def test_python_runs(tmp_path, monkeypatch, text):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    exec(compile(text, "example", "exec"), {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_and_flags_exist(run, page):
    text = page.read_text("utf-8").replace("\\\n", " ")
    for name, rest in re.findall(r"(?:`|^|^\$ )qualcheck ([a-z]+)([^`\n]*)", text, re.MULTILINE):
        flags = re.findall(r" (--[a-z-]+)", rest)
        if flags or f"`qualcheck {name}" in text:
            status, usage, _ = run(name, "--help")
            assert status == 0, name
            assert [flag for flag in flags if flag not in usage] == []


def test_every_command_and_page_is_in_the_readme():
    readme = PAGES[0].read_text("utf-8")
    assert [each.__name__ for each in COMMANDS if f"`{each.__name__}" not in readme] == []
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", FENCE.sub("", page.read_text("utf-8"))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
