"""Each model's pages can be drawn, and their arithmetic can be redone from what is printed."""

import ast
import operator
import re

import numpy as np
import pytest
from scipy import stats

from qualcheck.core.exhibits import Calculation
from qualcheck.dossier.sections import exhibits_of

ARRHENIUS = "temperature: {law: arrhenius, activation_energy: 0.6 eV}"
LIFE = "life: {min: 100 h}, fraction: 1 %, confidence: 90 %"
RATE = "failure_rate: {max: 1e7 FIT}, confidence: 60 %"
FAILED = "fraction_failed: {max: 90 %}, confidence: 60 %"
LIVES = [410, 520, 640, 700, 810, 880, 990, 1150, 1300, 1620, 2100]
HOT = {"conditions": "temperature: 85 °C", "use": "life: 2 years, temperature: 25 °C", "laws": ARRHENIUS}
COUNTS = (
    "counts: [{devices: 90, duration: 900 h, failures: 1, temperature: 85 °C}, "
    "{devices: 90, duration: 900 h, failures: 6, temperature: 125 °C}]"
)

# For each model: its case, and the exhibits that are its own.
MODELS = {
    "lognormal": (HOT | {"requirement": LIFE}, ["Probability plot", "Life against temperature"]),
    "iec": (HOT | {"requirement": f"{RATE}, bounds: iec"}, ["Failure rate over the service life"]),
    "weibull": (
        HOT | {"keys": "distribution: weibull", "requirement": f"{LIFE}, bounds: wald"},
        ["Is the model valid?"],
    ),
    "normal": (
        HOT | {"keys": "distribution: normal", "requirement": LIFE.replace("1 %", "20 %")},
        ["Fitted constants"],
    ),
    "dead on arrival": (
        HOT | {"table": {"time (h)": [0, *LIVES]}, "requirement": LIFE.replace("1 %", "40 %")},
        [],
    ),
    "counts": (
        HOT
        | {
            "table": None,
            "conditions": "",
            "evidence": COUNTS,
            "model": "constant_rate",
            "requirement": RATE,
            "also": f"life: {{of: main, {LIFE}}}\n  failed: {{of: main, {FAILED}}}",
        },
        ["Failure rate against temperature"],
    ),
    "no failure": (
        HOT
        | {
            "table": {"time (h)": LIVES, "status": "survived"},
            "keys": "distribution: weibull, shape: 2",
            "requirement": LIFE,
        },
        ["Cells"],
    ),
    "every law": (
        {
            "conditions": "temperature: 85 °C, current: 300 mA, voltage: 9 V, humidity: 85 %, load: 5 N",
            "use": "life: 2 years, temperature: 45 °C, current: 250 mA, voltage: 8 V, "
            "humidity: 70 %, load: 4 N",
            "laws": "temperature: {law: eyring, activation_energy: 0.6 eV}, "
            "humidity: {law: power, exponent: 2}, "
            "current: {law: baz, burnout: 1 A, weight: 21}, voltage: {law: zhurkov, coefficient: 0.01 eV/V}, "
            "load: {law: exponential, coefficient: 0.1 /N}",
        },
        ["Load factor and effective activation energy", "Life against humidity"],
    ),
    "steps": (
        HOT
        | {
            "conditions": "steps: [{duration: 700 h, temperature: 70 °C}, "
            "{duration: 1500 h, temperature: 70 °C, ramp_to: {temperature: 100 °C}}]"
        },
        ["Steps of the test", "Probability plot"],
    ),
    "mission": (
        HOT
        | {
            "use": "life: 2 years, profile: [{share: 80 %, temperature: 25 °C}, "
            "{share: 20 %, temperature: 60 °C}]"
        },
        ["Mission profile"],
    ),
    "cycles": (
        {
            "table": {"time (cycles)": LIVES},
            "use": "life: 1 year, cycle_rate: 1 /day",
            "requirement": LIFE.replace("100 h", "99 cycles"),
        },
        ["Probability plot"],
    ),
    "burn-in": (
        HOT | {"keys": "burn_in: {duration: 300 h, temperature: 85 °C}", "requirement": FAILED},
        ["What the burn-in is worth"],
    ),
    "mode": (
        HOT | {"table": {"time (h)": LIVES, "mode": ["bond", *["facet"] * 10]}, "keys": "mode: facet"},
        ["Failure modes"],
    ),
    "limited": (
        {
            "table": {
                "time (h)": [*LIVES, 20_000],
                "status": ["failed"] * 11 + ["survived"],
                "count": [1] * 11 + [300],
            },
            "keys": "population: limited",
            "requirement": FAILED,
        },
        ["Probability plot", "Fitted constants"],
    ),
    "mixed": (
        HOT | {"table": {"time (h)": [2, 3, 5, 9, 14, *LIVES]}, "keys": "population: mixed"},
        ["Probability plot", "Fitted constants"],
    ),
    "series": (
        HOT
        | {
            "tests": "life: {}, hours: {}",
            "more": f"hours: {{{COUNTS}}}",
            "other": f"cooler: {{model: constant_rate, tests: [hours], acceleration: {{{ARRHENIUS}}}}}\n"
            "  module: {model: series, of: {main: 2, cooler: 1}}",
            "of": "module",
            "requirement": RATE,
            "also": f"failed: {{of: module, {FAILED}}}\n  life: {{of: module, {LIFE}}}",
        },
        ["Each part's share of the failures", "Each part's share of the failure rate"],
    ),
    "strength": (
        {
            "table": {"device": list("ABCDEF"), "burnout (mA)": [760, 790, 800, 815, 830, 870]},
            "parameters": "burnout: {unit: mA}",
            "model": "stress_strength",
            "use": "current: 700 mA",
            "keys": "strength: burnout, stress: current, stress_deviation: 2 %",
            "requirement": FAILED,
        },
        ["Strength of the sample, against the stress in service", "From the strengths to service"],
    ),
}

_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_FUNCTIONS = {
    "exp": np.exp,
    "ln": np.log,
    "sqrt": np.sqrt,
    "phi": stats.norm.pdf,
    "Phi": stats.norm.cdf,
    "probit": stats.norm.ppf,
    "chi2": stats.chi2.ppf,
    "t": stats.t.ppf,
    "nct": stats.nct.ppf,
}
_SPELLINGS = [
    ("\u202f", ""),
    (r"Noncentral t", "nct"),
    ("Φ⁻¹", "probit"),
    ("Φ", "Phi"),
    ("φ", "phi"),
    ("χ²", "chi2"),
    (r"; it divides.*|, for \d+ failures?|, in shares of burnout", ""),
    (
        r"×10([⁻⁰¹²³⁴-⁹]+)",
        lambda found: "e" + found[1].translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")),
    ),
    ("10⁹", "1e9"),
    ("²", "**2"),
    (r"([\d.e-]+) %", r"(\1/100)"),
    (r"(?<=\d) (h|K|FIT|eV/V|eV|V|N|cycles|1?/[hN])\b", ""),
    (r"(√|ln )([\d.]+)", r"\1(\2)"),
    *zip(("√", "×", "−", r"\^", r"\[", r"\]", ";"), ("sqrt", "*", "-", "**", "(", ")", ","), strict=True),
]


def worked_out(text, known):
    """The value of a printed formula; None for one that is in words."""

    def value(node):
        match node:
            case ast.Constant(number):
                return number
            case ast.Name(name):
                return known[name]
            case ast.UnaryOp(ast.USub(), operand):
                return -value(operand)
            case ast.BinOp(left, sign, right):
                return _OPERATORS[type(sign)](value(left), value(right))
            case ast.Call(ast.Name(name), arguments):
                return _FUNCTIONS[name](*map(value, arguments))
        raise KeyError(node)

    for printed, python in _SPELLINGS:
        text = re.sub(printed, python, text)
    try:
        return value(ast.parse(text, mode="eval").body)
    except (SyntaxError, KeyError):
        return None


@pytest.mark.parametrize("model", MODELS)
def test_exhibits_are_drawn_and_their_arithmetic_holds(predict, tmp_path, model):
    case, titles = MODELS[model]
    found = predict(**{"table": {"time (h)": LIVES}} | case)
    assert found.verdict == "pass"
    assert set(titles) <= found.exhibits.keys()

    redone, known = 0, {"k": 8.617333262e-5}
    for section in found.result._record.sections:
        for step in (s for each in exhibits_of(section) if isinstance(each, Calculation) for s in each.steps):
            printed, expected = worked_out(step.result, known), worked_out(step.working, known)
            if step.label.endswith((" z", " H")):
                known[step.label[-1]] = printed
            if expected is not None:
                assert printed == pytest.approx(expected, rel=2e-3), step
                redone += 1
    assert redone or model in ("limited", "mixed")

    found.result.write(tmp_path / "dossier.html")
    page = (tmp_path / "dossier.html").read_text()
    assert page.count("<img") >= 1
    assert not re.search(r"\b(nan|inf)\b", re.sub(r"<style.*?</style>|<[^>]*>", " ", page, flags=re.DOTALL))


def test_a_service_far_short_of_the_lives_shows_no_digits_that_the_data_cannot_bear(predict, report):
    facts = dict(predict(None, report("1e12 h", 0.1)).exhibits["Estimates in service"].items)
    assert facts["Failure rate at the end of service"] == "below 0.001 FIT"
    assert facts["Failed after 10 years"] == "below 0.0001 %"


def test_cells_that_share_a_level_share_its_factor(predict, typical):
    found = predict(
        {"time (h)": typical(), "temperature (°C)": 85, "voltage (V)": [10, 20] * 10},
        use="life: 1 year, temperature: 25 °C, voltage: 5 V",
        laws="temperature: {law: arrhenius, activation_energy: 0.5 eV}, voltage: {law: power, exponent: 2}",
    )
    steps = found.exhibits["From the tests to service"].steps
    assert [step.label for step in steps if step.label.startswith("Factor for")] == [
        "Factor for temperature, 85 °C",
        "Factor for voltage, 10 V",
        "Factor for voltage, 20 V",
    ]


@pytest.mark.filterwarnings("error")
def test_an_endless_bound_on_the_way_to_break_even_raises_no_warning(predict):
    found = predict(
        {"time (h)": [971.31, 994.29, 996.862], "status": ["failed"] * 2 + ["survived"], "count": [1, 1, 10]},
        conditions="temperature: 125 °C",
        use="life: 10 years, temperature: 55 °C",
        laws="temperature: {law: arrhenius, activation_energy: 0.6 eV}",
        requirement="failure_rate: {max: 3000 FIT}, confidence: 95 %, bounds: wald",
    )
    assert found.verdict == "fail"
