"""Predictions and requirements that cannot mean what they say are refused, with the likely fix."""

import pytest

JUNCTION = "junction_temperature: {law: arrhenius, activation_energy: 0.5 eV}"
VOLTS = {"use": "voltage: 5 V"}
STRENGTH = {
    "model": "stress_strength",
    "parameters": "burnout: {unit: mA}",
    "use": "current: 1 A",
    "keys": "strength: burnout, stress: current",
    "requirement": "fraction_failed: {max: 1 %}, confidence: 90 %",
}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"uses": "lfie"}, "Did you mean 'life'?"),
        ({"uses": "life, life"}, "named twice"),
        ({"of": "mian"}, "Did you mean 'main'?"),
        ({"of": "[main, main]"}, "twice"),
        ({"laws": "voltage: {law: power, exponent: 2}"}, "needed under 'use'"),
        ({"laws": JUNCTION, "use": "temperature: 25 °C"}, "thermal_resistance"),
        (
            {"laws": f"{JUNCTION}, {JUNCTION[9:]}", "use": "temperature: 25 °C, junction_temperature: 40 °C"},
            "heat twice",
        ),
        ({"laws": "voltage: {law: arrhenius, activation_energy: 1 eV}", **VOLTS}, "no temperature"),
        ({"laws": JUNCTION.replace("0.5 eV", "0.5")}, "Write it like 0.5 eV"),
        ({"laws": JUNCTION.replace("0.5 eV", "500 eV")}, "Check the figure"),
        ({"laws": "voltage: {law: exponential, coefficient: 0.1}", **VOLTS}, "0.05 /V"),
        ({"laws": "voltage: {law: zhurkov, coefficient: 0.01 eV/V}", **VOLTS}, "'temperature' is needed"),
        ({"laws": "voltage: {law: baz, burnout: 1 A, weight: 3}", **VOLTS}, "burnout"),
        ({"keys": "shape: 2"}, "distribution: weibull"),
        ({"keys": "distribution: normal, sigma: 2"}, "cannot be given"),
        ({"keys": "burn_in: {duration: 1 h, yield: 90 %}"}, "exactly one"),
        ({"keys": "use: {voltgae: 9 V}", **VOLTS}, "Did you mean 'voltage'?"),
        (
            {"laws": JUNCTION, "use": "junction_temperature: 40 °C", "keys": "use: {temperature: 85 °C}"},
            "no effect",
        ),
        (
            {
                "laws": JUNCTION,
                "use": "junction_temperature: 40 °C",
                "keys": "burn_in: {duration: 9 h, temperature: 85 °C}",
            },
            "no effect",
        ),
        (
            {
                "laws": JUNCTION,
                "use": "junction_temperature: 40 °C, profile: [{share: 100 %, temperature: 85 °C}]",
            },
            "no effect",
        ),
        ({"other": "a: {model: series, of: {b: 1}}\n  b: {model: series, of: {a: 1}}"}, "contain itself"),
        ({"requirement": "life: {min: 1 h}"}, "states no confidence"),
        ({"requirement": "life: {max: 1 h}, confidence: none"}, "{min: 10 years}"),
        ({"requirement": "life: {min: 9 cycles}, confidence: none"}, "cycle_rate"),
        ({"requirement": "fraction_failed: {max: 100 %}, confidence: none"}, "every device"),
        (
            {"requirement": "failure_rate: {max: 5 FIT}, fraction: 1 %, confidence: none"},
            "takes no 'fraction'",
        ),
        ({"requirement": "failure_rate: {max: 5 FIT}, confidence: none", **VOLTS}, "service life"),
        (STRENGTH | {"requirement": "life: {min: 1 h}, confidence: none"}, "fraction_failed"),
        (STRENGTH | {"keys": STRENGTH["keys"] + ", use: {curent: 2 A}"}, "Did you mean 'current'?"),
        (STRENGTH | {"keys": STRENGTH["keys"] + ", stress_deviation: 1 V"}, "percentage"),
    ],
)
def test_refusal(refused, changes, words):
    message = refused(**changes)
    assert words in message
    assert "spec.yaml" in message
