"""Large samples are gathered into classes, or not varied at all. Expected values are closed forms."""

import math

import numpy as np
import pytest
from scipy import optimize

MEDIAN = "life: {{min: {} h}}, confidence: none"


@pytest.mark.parametrize("rows", [4000, 4001, 40_001])
def test_over_four_thousand_lives_are_gathered_into_classes(failures_csv, requiring, examine, rows):
    lives = np.linspace(1000, 2000, rows).round(3)
    found = examine(requiring(MEDIAN.format(1), "lifetimes, sigma: 1"), a_csv=failures_csv(lives))
    assert ("gathered into narrow classes" in found["notes"]()) == (rows > 4000)


@pytest.mark.parametrize("miss", [0.0019, 0.0021])
def test_classes_must_give_the_figure_within_two_in_a_thousand(failures_csv, requiring, examine, miss):
    """One tiny life widens the classes, so that 4000 lives become two with their mean and variance of ln t.

    With a shape of 50, the median goes as the 50th root of the sum of t⁵⁰. The longest life stays apart.
    """

    def missed(gap):
        logs = np.repeat([0, gap], [3900, 100])
        apart, gathered = math.exp(50 * gap), 4000 * math.exp(50 * logs.mean()) * math.cosh(50 * logs.std())
        return math.log((np.exp(50 * logs).sum() + apart) / (gathered + apart)) / 50

    long = 1000 * math.exp(optimize.brentq(lambda gap: missed(gap) - miss, 0, 0.1))
    lives = [1e-27, *[1000] * 3900, *[long] * 100, long + 0.001]
    found = examine(
        requiring(MEDIAN.format(1), "lifetimes, distribution: weibull, shape: 50"), a_csv=failures_csv(lives)
    )
    assert ("firmness_skipped" in found["codes"]) == (miss > 0.002)


@pytest.mark.parametrize("devices", [10_000, 10_001])
def test_over_fifty_thousand_readings_are_tried_as_a_straight_line_only(
    readings_csv, requiring, examine, devices
):
    model = "degradation, criterion: c, path: {law: power, exponent: 0.5}"
    found = examine(requiring(MEDIAN.format(1), model), "measurements: a.csv", a_csv=readings_csv(devices))
    assert ("only the straight line is tried" in found["notes"]()) == (devices > 10_000)


@pytest.mark.parametrize("rows", [40_000, 40_001])
def test_lives_that_still_fill_over_forty_thousand_rows_are_not_varied(failures_csv, judge, rows):
    """A test of 400 rows is too small to be gathered into classes."""
    lives = {f"t{first}": 1000 + np.arange(first, min(first + 400, rows)) for first in range(0, rows, 400)}
    text = f"""
        use: {{life: 1 year}}
        tests: {{{", ".join(f"{name}: {{}}" for name in lives)}}}
        predictions: {{p: {{model: lifetimes, sigma: 1, tests: [{", ".join(lives)}]}}}}
        requirements: {{r: {{of: p, {MEDIAN.format(1)}}}}}
    """
    evidence = ", ".join(f"{name}: {{lifetimes: {name}.csv}}" for name in lives)
    files = {f"{name}_csv": failures_csv(each).replace("\nD", f"\n{name}-") for name, each in lives.items()}
    cautions = judge(text, f"tests: {{{evidence}}}", **files)["cautions"]
    assert ("firmness_skipped" in [each["code"] for each in cautions]) == (rows > 40_000)
