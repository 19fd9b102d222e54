"""One test named `life`, on a few rows of readings."""

import pytest

EVIDENCE = "tests: {life: {measurements: life.csv}}"


@pytest.fixture
def judge_rows(judge):
    """`rows` are 'device,time,x', separated by spaces."""

    def run(rules, rows, columns="", evidence=EVIDENCE, parameter="unit: mA", top=""):
        result = judge(
            f"parameters: {{x: {{{parameter}}}, y: {{unit: V}}}}\ntests: {{life: {{{rules}}}}}\n{top}",
            evidence,
            life_csv="\n".join([f"device,time (h),x (mA){columns}", *rows.split()]),
        )
        found = {key.rpartition(".")[2]: finding for key, finding in result["findings"].items()}
        return found | {"cautions": {each["code"]: each["message"] for each in result["cautions"]}}

    return run
