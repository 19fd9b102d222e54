"""The command: exit statuses, messages, and what it writes."""

import hashlib
import json
import os
import subprocess
import sys

import pytest

import qualcheck

SPEC = "use: {{{use}}}\nderating: {{current: {{max: 1 A}}}}"


@pytest.mark.parametrize(
    ("use", "status", "verdict"),
    [("current: 1 A", 0, "pass"), ("current: 2 A", 1, "fail"), ("", 3, "inconclusive")],
)
def test_the_verdict_sets_the_exit_status(run, write_case, tmp_path, use, status, verdict):
    files = write_case(SPEC.format(use=use))
    code, shown, _ = run("check", *files, "-o", tmp_path / "result.json")
    assert (code, verdict in shown.casefold()) == (status, True)
    assert json.loads((tmp_path / "result.json").read_text("utf-8")) == qualcheck.check(*files).to_dict()


@pytest.mark.parametrize(("use", "status"), [("current: 1 A", 0), ("current: 2 A", 1), ("", 3)])
def test_the_process_keeps_its_status_and_tidies_up_before_it_ends(write_case, use, status):
    program = (
        "import atexit, qualcheck.cli.program as p; main = p.main\n"
        "p.main = lambda: (atexit.register(print, 'tidied', end=''), main())\n"
        "p.run()"
    )
    command = [sys.executable, "-c", program, "check", *write_case(SPEC.format(use=use))]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONUNBUFFERED": ""})
    assert (done.returncode, done.stdout.endswith(b"tidied"), done.stderr) == (status, True, b"")


def test_a_large_table_is_read_ahead_for_its_own_check_alone(run, tmp_path, monkeypatch):
    monkeypatch.setattr("qualcheck.core.files.LARGEST_KEPT_BYTES", 20)
    spec, table, result = (tmp_path / name for name in ("spec.yaml", "lot.csv", "result.json"))
    table.write_text("device,current (mA)\nA,10\nB,11\n")
    assert run("check", spec, table)[0] == 2  # the specification is missing, so nothing takes the bytes
    spec.write_text(
        "{format: 1, id: LEVEL, parameters: {current: {unit: mA}},"
        " tests: {life: {criteria: {level: {parameter: current, max: 12 mA}}}}}"
    )
    table.write_text("device,current (mA)\nA,10\nB,13\n")
    assert qualcheck.check(spec, table).verdict == "fail"
    assert run("check", spec, table, "-o", result)[0] == 1
    hashes = {each["name"]: each["sha256"] for each in json.loads(result.read_text("utf-8"))["inputs"]}
    assert hashes["lot.csv"] == hashlib.sha256(table.read_bytes()).hexdigest()


def test_refused_input_exits_2_and_writes_nothing(run, write_case, tmp_path):
    code, _, error = run(
        "check", *write_case(SPEC.format(use="current: 1 [b]V")), "-o", tmp_path / "result.json"
    )
    assert (code, "spec.yaml:1" in error, "Traceback" in error) == (2, True, False)
    assert not (tmp_path / "result.json").exists()


@pytest.mark.parametrize(
    ("spec", "message"), [("dfb-telcom", "Did you mean 'dfb-telecom'?"), ("nowhere.yaml", "There is no file")]
)
def test_a_specification_that_does_not_exist(run, spec, message):
    code, _, error = run("check", spec, "evidence.yaml")
    assert (code, message in error) == (2, True)


def test_a_crash_is_never_read_as_a_failed_lot(run, write_case, monkeypatch):
    monkeypatch.setattr("qualcheck.api.checking.judge", lambda case: 1 / 0)
    code, _, error = run("check", *write_case(SPEC.format(use="")))
    assert (code, "no verdict on the lot" in error, "Traceback" in error) == (4, True, False)


def test_a_result_cannot_be_mistaken_for_a_pass(write_case):
    result = qualcheck.check(*write_case(SPEC.format(use="current: 2 A")))
    assert result.verdict == "fail" == qualcheck.Verdict.FAIL
    with pytest.raises(TypeError, match="neither true nor false"):
        bool(result)


def test_a_check_to_json_loads_no_heavy_library(write_case, tmp_path):
    arguments = ["check", *write_case(SPEC.format(use="current: 1 A")), "-o", tmp_path / "result.json"]
    command = [sys.executable, "-X", "importtime", "-m", "qualcheck", *arguments]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert [name for name in ("weasyprint", "matplotlib", "scipy.stats", "jinja2") if name in loaded] == []


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_shows_a_bar(write_case, is_terminal):
    command = [sys.executable, "-m", "qualcheck", "check", *write_case(SPEC.format(use="current: 1 A"))]
    settings = os.environ | {"TTY_COMPATIBLE": str(int(is_terminal)), "TERM": "xterm", "PYTHONUTF8": "1"}
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, env=settings)
    assert ("━" in done.stderr, bool(done.stderr), "━" in done.stdout) == (is_terminal, is_terminal, False)
