"""Audits a report that a test writes out. All the reports are synthetic."""

from textwrap import dedent

import pytest

import qualcheck

SPEC = """
tests:
  htol:
    aliases: [High Temperature Operating Life]
    conditions: {temperature: {min: 125 °C}, duration: {min: 1000 h}}
    sample: {min: 77, per: lot}
    lots: {min: 3}
"""
TOTAL = """
tests:
  htol:
    conditions: {temperature: {min: 125 °C}, duration: {min: 1000 h}}
    sample: {min: 231}
"""
THREE = (
    SPEC
    + """
  tc:
    aliases: [Temperature cycling]
    conditions:
      {low_temperature: {max: -55 °C}, high_temperature: {min: 150 °C}, duration: {min: 1000 cycles}}
    sample: {min: 77, per: lot}
  thb:
    aliases: [HAST]
    conditions: {temperature: {min: 130 °C}, humidity: {min: 85 %}, duration: {min: 96 h}}
    sample: {min: 77, per: lot}
"""
)


@pytest.fixture
def specs():
    return {"lots": SPEC, "total": TOTAL, "three": THREE}


@pytest.fixture
def audit(write_case, specs):
    """The result for a report that is given as EVIDENCE, or under `summary` with these settings.

    A text has its cells parted by bars.
    """

    def checked(report, spec="lots", settings=None, name="report.csv", evidence=""):
        content = (
            dedent(report).lstrip("\n").replace("|", "\t").encode() if isinstance(report, str) else report
        )
        stated = f"summary: {{file: {name}, {settings}}}\n{evidence}"
        spec, file = write_case(specs.get(spec, spec), stated, **{name: content})
        return qualcheck.check(spec, file.with_name(name) if settings is None else file)

    return checked


@pytest.fixture
def verdict(audit):
    def found(*arguments, **keywords):
        try:
            return audit(*arguments, **keywords).verdict
        except qualcheck.InputError:
            return "refused"

    return found
