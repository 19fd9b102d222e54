"""Parts in series. Expected values multiply survivals from scipy.stats."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

CHIP, COOLER_RATE = stats.lognorm(0.8, scale=5e5), 2e-7
ESTIMATED_RATE = "failure_rate: {max: 1e9 FIT}, confidence: none"


@pytest.fixture
def module(predict, report):
    """Two chips, and a cooler with a constant rate."""

    def run(failures=2, **changes):
        return predict(
            evidence=report("5e5 h", 0.8),
            more=f"hours: {{counts: [{{devices: 1000, duration: 10000 h, failures: {failures}}}]}}",
            **{
                "tests": "life: {}, hours: {}",
                "other": "cooler: {model: constant_rate, tests: [hours]}\n"
                "  module: {model: series, of: {main: 2, cooler: 1}}\n"
                "  link: {model: series, of: {module: 3}}",
                "of": "module",
            }
            | changes,
        )

    return run


def survival(hours):
    return CHIP.sf(hours) ** 2 * np.exp(-COOLER_RATE * hours)


def test_rates_add_and_survivals_multiply(module):
    found = module().predictions
    whole = found["module"]
    assert whole["failure_rate_fit"] == pytest.approx(
        1e9 * (2 * CHIP.pdf(87_600) / CHIP.sf(87_600) + COOLER_RATE)
    )
    assert whole["median_life_h"] == pytest.approx(optimize.brentq(lambda t: survival(t) - 0.5, 1, 1e7))
    assert whole["parts"]["cooler"]["share"] == pytest.approx(
        -COOLER_RATE * 87_600 / np.log(survival(87_600))
    )
    assert found["link"]["fraction_failed"] == pytest.approx(1 - survival(87_600) ** 3)


def test_the_shares_of_the_parts_add_up_at_every_age(module):
    series = module().exhibits["Each part's share of the failure rate"].series
    assert np.sum([each.y for each in series], axis=0) == pytest.approx(100)


def test_the_bound_on_a_life_is_where_the_bounded_fraction_failed_reaches_it(module):
    life = module(requirement="life: {min: 1 h}, fraction: 5 %, confidence: 90 %")
    assert life.value < life.finding["estimate"]
    failed = module(use=f"life: {life.value} h", requirement="fraction_failed: {max: 9 %}, confidence: 90 %")
    assert failed.value == pytest.approx(5, rel=1e-5)


def test_a_part_without_failures_still_costs_its_bound(module):
    requirement = "failure_rate: {max: 9000 FIT}, confidence: 60 %"
    found = module(0, requirement=requirement, also=f"chip: {{of: main, {requirement}}}")
    assert found.value == pytest.approx(
        2 * found.findings["requirements.chip"]["value"] - 100 * np.log(0.4), rel=1e-4
    )


@pytest.mark.parametrize(("limit", "verdict"), [(1e6, "inconclusive"), (100, "fail")])
@pytest.mark.parametrize("confidence", ["60 %", "none"])
def test_a_part_without_evidence_lets_the_whole_fail_but_not_pass(
    predict, report, limit, verdict, confidence
):
    found = predict(
        evidence=report("5e5 h", 0.8),
        tests="life: {}, hours: {}",
        other="cooler: {model: constant_rate, tests: [hours]}\n"
        "  module: {model: series, of: {main: 2, cooler: 1}}",
        of="module",
        requirement=f"failure_rate: {{max: {limit} FIT}}, confidence: {confidence}",
    )
    assert (found.verdict, found.predictions["module"]["estimable"]) == (verdict, False)


def test_the_bound_on_the_life_of_two_parts_shows_each_at_that_life(predict):
    """Each constant rate is at most χ²(0.9; 2) / 2T, so that each has failed 1 − √½ at the median of both."""
    found = predict(
        {"time (h)": [1000], "status": "survived", "count": 100},
        model="constant_rate",
        other="other: {model: constant_rate, tests: [life]}",
        of="[main, other]",
        requirement="life: {min: 1 h}, confidence: 90 %",
    )
    assert found.value == pytest.approx(math.log(2) * 1e5 / (2 * math.log(10)), rel=1e-4)
    shown = [step.result for each in found.exhibits.values() for step in getattr(each, "steps", ())]
    assert any(each.startswith("29.") for each in shown), shown


def test_peaks_at_different_times_are_not_added(predict, report):
    found = predict(
        evidence=report("1000 h", 1),
        more=f"late: {{{report('100000 h', 1)}}}",
        tests="life: {}, late: {}",
        other="other: {model: lifetimes, tests: [late]}",
        of="[main, other]",
        requirement=f"{ESTIMATED_RATE}, rate: peak",
    )
    hours = np.geomspace(1, 87_600, 5000)
    lives = [stats.lognorm(1, scale=median) for median in (1e3, 1e5)]
    assert found.value == pytest.approx(
        1e9 * sum(each.pdf(hours) / each.sf(hours) for each in lives).max(), rel=1e-3
    )


@pytest.mark.parametrize(("key", "verdict"), [("max", "pass"), ("below", "inconclusive")])
def test_a_part_without_failures_needs_room_for_its_bound_at_one_half(predict, key, verdict):
    """One failure in 1e5 h is 10,000 FIT, and none in as many hours is at most ln 2 times that."""
    cell = "counts: [{{devices: 100, duration: 1000 h, failures: {}}}]"
    found = predict(
        evidence=cell.format(1),
        more=f"quiet: {{{cell.format(0)}}}",
        tests="life: {}, quiet: {}",
        model="constant_rate",
        other="other: {model: constant_rate, tests: [quiet]}",
        of="[main, other]",
        requirement=f"failure_rate: {{{key}: {1e4 * (1 + math.log(2))!r} FIT}}, confidence: none",
    )
    assert found.verdict == verdict
