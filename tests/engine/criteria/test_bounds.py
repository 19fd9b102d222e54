"""Readings such as '<0.05' keep their range. Expected values are by Python's own arithmetic, or by hand."""

import math
import statistics

import numpy as np
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from qualcheck.core.units import NUMBER
from qualcheck.spec.formulas import read_formula

SIZES = st.integers(1, 400).map(lambda each: each / 8)
# A cell of a table, and a true value that it stands for.
READINGS = st.one_of(
    st.tuples(SIZES, st.sampled_from([1, -1])).map(lambda pair: (str(math.prod(pair)), math.prod(pair))),
    st.tuples(SIZES, st.floats(0.01, 0.99)).map(lambda pair: (f"<{pair[0]}", math.prod(pair))),
    st.tuples(SIZES, st.floats(1.01, 9)).map(lambda pair: (f">{pair[0]}", math.prod(pair))),
)
STATISTICS = {
    "mean": statistics.mean,
    "median": statistics.median,
    "standard_deviation": statistics.stdev,
    "range": lambda values: max(values) - min(values),
    "ratio": lambda values: max(map(abs, values)) / min(map(abs, values)),
}
ONE = {"-({})": lambda x: -x, "abs({})": abs, "sqrt({})": math.sqrt, "ln({})": math.log}
ONE |= {f"({{}})^{power}": lambda x, p=power: math.pow(x, p) for power in (2, 3, -1, -2, 0.5)}
TWO = {"({}) + ({})": float.__add__, "({}) - ({})": float.__sub__, "({}) * ({})": float.__mul__}
TWO |= {"({}) / ({})": float.__truediv__, "min({}, {})": min, "max({}, {})": max}


def applied(forms, *arguments):
    def build(form, *parts):
        return form.format(*(text for text, _ in parts)), lambda *x: forms[form](*(f(*x) for _, f in parts))

    return st.builds(build, st.sampled_from(list(forms)), *arguments)


FORMULAS = st.recursive(
    st.sampled_from([("a", lambda a, b: a), ("b", lambda a, b: b), ("(a - 2)", lambda a, b: a - 2)]),
    lambda inner: applied(ONE, inner) | applied(TWO, inner, inner),
    max_leaves=4,
)
RANGES = st.lists(st.integers(-24, 24).map(lambda each: each / 4), min_size=3, max_size=3).map(sorted)


@seed(1)
@settings(max_examples=500)
@given(FORMULAS, RANGES, RANGES, st.sampled_from([0, math.inf]))
def test_the_true_value_of_a_formula_lies_in_its_range(formula, a, b, more):
    ranges = {"a": np.array([[a[0]], [a[2] + more]]), "b": np.array([[b[0]], [b[2]]])}
    least, most = read_formula(formula[0]).evaluate_range(ranges, dict.fromkeys("ab", NUMBER), NUMBER)[:, 0]
    try:
        true = formula[1](a[1], b[1])
    except (ValueError, ZeroDivisionError):
        return
    room = 1e-9 * max(abs(true), 1)
    assert math.isnan(least) or least - room <= true <= most + room


@pytest.fixture
def verdicts(judge):
    """`series` holds the cells of each device, 1 h apart. `y` is x − 1, by way of a second formula."""

    def found(series, *criteria, unit="1"):
        rows = [f"D{d},{p},{cell}" for d, cells in enumerate(series) for p, cell in enumerate(cells)]
        rules = ", ".join(f"c{at}: {{{each}}}" for at, each in enumerate(criteria))
        formulas = ", z: {unit: 1, formula: 1 - x}, y: {unit: 1, formula: -z}" * (unit == "1")
        result = judge(
            f"parameters: {{x: {{unit: {unit}}}{formulas}}}\ntests: {{t: {{criteria: {{{rules}}}}}}}",
            "tests: {t: {measurements: t.csv}}",
            t_csv="\n".join([f"device,time (h),x{'' if unit == '1' else f' ({unit})'}", *rows]),
        )
        return [result["findings"][f"tests.t.criteria.c{at}"]["verdict"] for at in range(len(criteria))]

    return found


@seed(1)
@given(st.lists(st.tuples(READINGS, READINGS), min_size=2, max_size=5))
def test_no_verdict_on_a_statistic_contradicts_the_true_values(verdicts, devices):
    criteria, holds = [], []
    for name, statistic in STATISTICS.items():
        if name == "ratio" and any(true == 1 for each in devices for _, true in each):
            continue
        first, last = (statistic([each[point][1] - 1 for each in devices]) for point in (0, 1))
        for step in (0.001, -0.001):
            limits = {"max": max(first, last) + step, "min": min(first, last) - step}
            limits |= {"change": abs(last - first) + step} if abs(last - first) > 0.01 else {}
            criteria += [f"parameter: y, statistic: {name}, {key}: {at:.9f}" for key, at in limits.items()]
            holds += [step > 0] * len(limits)
    found = verdicts([[cell for cell, _ in each] for each in devices], *criteria)
    wrong = ["fail" if each else "pass" for each in holds]
    assert [rule for rule, one, other in zip(criteria, found, wrong, strict=True) if one == other] == []


@pytest.mark.parametrize(
    ("statistic", "cells", "least", "most"),
    [
        ("mean", "4 <2", 2, 3),
        ("median", "1 <2 >9", 1, 2),
        ("median", "4 <2 6 >9", 5, 5),
        ("range", "5 <8", 0, 5),
        ("range", "9 4 <2", 7, 9),
        ("standard_deviation", "4 <2", 2**0.5, 8**0.5),
        ("standard_deviation", "2 4 >6", 2, math.inf),
        ("ratio", "8 <2", 4, math.inf),
        ("mean", "4 >2", 3, math.inf),
    ],
)
def test_a_statistic_is_decided_outside_its_range(verdicts, statistic, cells, least, most):
    limits = {least - 0.01: "fail", min(most + 0.01, 1e9): "pass" if most < math.inf else "inconclusive"}
    limits |= {least + 0.01: "inconclusive", min(most - 0.01, 1e9): "inconclusive"} if least < most else {}
    criteria = [f"parameter: x, statistic: {statistic}, max: {limit}" for limit in limits]
    assert verdicts([[cell] for cell in cells.split()], *criteria) == list(limits.values())


def test_a_mean_in_dbm_is_of_linear_power(verdicts):
    """10 mW and 0 to 1 mW have a mean of 5 to 5.5 mW: 6.99 to 7.40 dBm."""
    criteria = [f"parameter: x, statistic: mean, min: {limit} dBm" for limit in (6.9, 7.2, 7.5)]
    assert verdicts([["10"], ["<0"]], *criteria, unit="dBm") == ["pass", "inconclusive", "fail"]


def test_a_mean_that_could_be_anything_at_one_read_point_does_not_pass(verdicts):
    series = [["1", "<-5", "1"], ["1", ">5", "1"]]
    assert verdicts(series, "parameter: x, statistic: mean, max: 9") == ["inconclusive"]


@pytest.mark.parametrize(
    ("cells", "limit", "verdict"),
    [
        ("3 <2", "decrease: 3.1", "pass"),
        ("3 <2", "decrease: 2", "inconclusive"),
        ("3 <2", "decrease: 0.9", "fail"),
        (">51 11", "decrease: 50 %", "fail"),
        ("<2 1.5", "increase: 300 %", "inconclusive"),  # both ends of −1 to 1 allow 0.5, but 0 does not
    ],
)
def test_the_drift_of_a_formula(verdicts, cells, limit, verdict):
    assert verdicts([cells.split()], f"parameter: y, {limit}") == [verdict]


def test_a_failure_between_two_figures_is_not_lost_to_a_prediction(judge):
    """X ends between 9 and 9.1, past its limit, while its exact readings promise a long life."""
    spec = """
        use: {life: 100 h}
        parameters: {a: {unit: 1}, b: {unit: 1}, y: {unit: 1, formula: a + b}}
        tests: {t: {sample: {accept: any}, criteria: {c: {parameter: y, max: 5}}}}
        predictions: {p: {model: degradation, tests: t, criterion: c, path: linear}}
        requirements: {r: {of: p, failure_rate: {max: 1 FIT}, confidence: 60 %}}
    """
    rows = [f"D{d},{t},{1 + t * (9 + d) / 45000},0" for d in range(8) for t in (0, 300, 600, 1000)]
    rows += ["X,0,1,0", "X,300,1.1,0", "X,600,1.2,0", "X,1000,9,<0.1"]
    table = "\n".join(["device,time (h),a,b", *rows])
    assert judge(spec, "tests: {t: {measurements: t.csv}}", t_csv=table)["verdict"] == "inconclusive"


@pytest.mark.parametrize(
    ("pick", "last", "expected"),
    [
        ("greater_of", 11.9, "inconclusive"),
        ("greater_of", 12, "fail"),
        ("lesser_of", 3.9, "inconclusive"),
        ("lesser_of", 4, "fail"),
    ],
)
def test_a_combined_limit_on_the_drift_from_a_bound(judge, pick, last, expected):
    """From just under 2 nA, 100 % reaches 4 nA and 10 nA reaches 12 nA."""
    criterion = f"{{parameter: dark, increase: {{{pick}: [100 %, 10 nA]}}}}"
    spec = f"parameters: {{dark: {{unit: nA}}}}\ntests: {{life: {{criteria: {{dark: {criterion}}}}}}}"
    text = f"device,hours,dark\nD1,0,<2\nD1,1000,{last}"
    assert judge(spec, "tests: {life: {measurements: t.csv}}", t_csv=text)["verdict"] == expected
