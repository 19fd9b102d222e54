"""One requirement on one life test, and its plan."""

import pytest

from qualcheck.api.checking import open_specification
from qualcheck.engine.planning.brief import Brief
from qualcheck.engine.planning.plans import plan_tests

LAW = "temperature: {law: arrhenius, activation_energy: 0.7 eV}"
HOT = "conditions: {temperature: {min: 125 °C}, duration: {min: 1000 h}}"
SPEC = """
    confidence: {confidence} %
    part: {{{part}}}
    use: {{life: {life}, {use}}}
    tests: {{life: {{{test}}}}}
    predictions: {{p: {{model: {model}, tests: [life], acceleration: {{{laws}}}}}}}
    requirements: {{r: {{of: p, {rule}}}}}
"""
DEFAULTS = {
    "confidence": 90,
    "part": "",
    "life": "10 years",
    "use": "temperature: 55 °C",
    "test": HOT,
    "model": "constant_rate",
    "laws": LAW,
    "rule": "failure_rate: {max: 500 FIT}",
}


@pytest.fixture
def specifying():
    def make(**changes):
        return SPEC.format(**DEFAULTS | changes).replace(", acceleration: {}", "")

    return make


@pytest.fixture
def plan(write_case):
    return lambda text, **brief: next(plan_tests(open_specification(write_case(text)[0])[0], Brief(**brief)))


@pytest.fixture
def command(specifying, run, write_case):
    def planned(flags, **changes):
        status, out, err = run("plan", write_case(specifying(**changes))[0], *flags.split())
        return status, " ".join((out + err).split())

    return planned
