"""Runs specifications and evidence that a test writes out as text."""

from textwrap import dedent

import pytest
from hypothesis import HealthCheck, settings

import qualcheck
from qualcheck.cli.application import main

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
