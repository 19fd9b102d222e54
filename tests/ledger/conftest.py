"""One test, `life`, whose evidence a test writes out. All data are synthetic."""

import pytest

import qualcheck

SPEC = """
parameters: {{power: {{unit: mW, aliases: [Po]}}}}
tests:
  life: {{{rules}}}
{more}
"""
CRITERION = "criteria: {power: {parameter: power, decrease: 20 %}}"


@pytest.fixture
def life(judge):
    """The result. `rules` are the test's, `stated` its evidence, and `top` the rest of the evidence file."""

    def result(rules, stated, top="", more="", **files):
        spec = SPEC.format(rules=rules.replace("CRITERION", CRITERION), more=more)
        return judge(spec, f"{top}\ntests:\n  life: {{{stated}}}", **files)

    return result


@pytest.fixture
def verdict(life):
    def verdict_or_refusal(*arguments, **files):
        try:
            return life(*arguments, **files)["verdict"]
        except qualcheck.InputError:
            return "refused"

    return verdict_or_refusal


@pytest.fixture
def balance():
    """Passed, failed, unread, controls and left out, once they are seen to add up."""

    def fates(result, test="tests.life"):
        ledger = result["ledgers"][test]
        found = tuple(ledger[key] for key in ("passed", "failed", "unread", "controls", "left_out"))
        assert sum(found) == ledger["received"]
        return found

    return fates
