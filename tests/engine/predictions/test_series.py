"""Parts in series. Expected values multiply survivals from scipy.stats."""

import numpy as np
import pytest
from scipy import optimize, stats

CHIP, COOLER_RATE = stats.lognorm(0.8, scale=5e5), 2e-7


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
