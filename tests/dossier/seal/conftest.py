"""One small dossier of a lot that fails. Its readings are synthetic."""

from datetime import date

import pytest

import qualcheck

FILES = {
    "spec.yaml": """
format: 1
id: DS-1
parameters: {power: {unit: mW}}
tests: {life: {criteria: {power: {parameter: power, decrease: 10 %}}}}
""",
    "evidence.yaml": "format: 1\nlot: W1\ntests: {life: {measurements: data/life.csv}}",
    "data/life.csv": "device,time (h),power (mW)\nA,0,10\nA,500,9.5\nB,0,10\nB,500,8.5\n",
}


@pytest.fixture(scope="session")
def case(tmp_path_factory):
    folder = tmp_path_factory.mktemp("case")
    (folder / "data").mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text)
    return folder


@pytest.fixture(scope="session")
def write_dossier(case):
    def write(path, **options):
        result = qualcheck.check(case / "spec.yaml", case / "evidence.yaml", checked_on=date(2026, 3, 2))
        result.write(path, **options)
        return path

    return write


@pytest.fixture(scope="session")
def dossier(write_dossier, tmp_path_factory):
    return write_dossier(tmp_path_factory.mktemp("written") / "dossier.pdf")


@pytest.fixture
def command(run):
    """The exit status, and all that was printed as one line."""

    def run_command(*arguments):
        status, out, err = run(*arguments)
        return status, " ".join((out + err).split())

    return run_command
