"""The cautions on series of readings."""

import pytest

SPEC = """
parameters: {x: {unit: mA}, y: {unit: mA}, z: {unit: mA}, w: {unit: mA}}
tests: {life: {sample: {accept: any}, criteria: {drift: {parameter: x, increase: 4 mA}}}}
"""


@pytest.fixture
def cautions(judge):
    """`series` holds each device's readings, 100 h apart."""

    def found(series, stated="", columns="x (mA)", **files):
        rows = [f"D{d},{100 * p},{value}" for d, each in enumerate(series) for p, value in enumerate(each)]
        result = judge(
            SPEC,
            f"tests: {{life: {{measurements: life.csv, {stated}}}}}",
            life_csv="\n".join([f"device,time (h),{columns}", *rows]),
            **files,
        )
        return {each["code"]: each["message"] for each in result["cautions"]}

    return found
