"""Weak fractions, failure modes and burn-in. Simulated lots have known parameters."""

import numpy as np
import pytest
from scipy import optimize, stats

HALF_EV = "temperature: {law: arrhenius, activation_energy: 0.5 eV}"
LIVES = {"time (h)": [500, 1000, 2000]}


@pytest.fixture
def weak_lot(typical):
    """20 of 1000 devices are weak, with a median of 10 h; the test runs 2000 h."""
    return {
        "time (h)": [*typical(10, 1.0), 2000],
        "status": ["failed"] * 20 + ["survived"],
        "count": [1] * 20 + [980],
    }


def test_a_weak_fraction_is_recovered_and_bounded(predict, weak_lot):
    found = predict(
        weak_lot, keys="population: limited", requirement="fraction_failed: {max: 3 %}, confidence: 90 %"
    )
    assert (found["weak_fraction"], found["weak_median_life_h"], found["sigma"]) == pytest.approx(
        (0.02, 10, 1), rel=1e-3
    )
    assert found["median_life_h"] is None
    assert found.value == pytest.approx(100 * stats.beta.ppf(0.9, 21, 980), rel=0.05)  # Clopper and Pearson
    assert "never to fail" in found.assumed


@pytest.mark.parametrize(("fraction", "verdict"), [(1.5, "fail"), (2.2, "inconclusive"), (5, "pass")])
def test_a_life_either_side_of_the_weak_fraction(predict, weak_lot, fraction, verdict):
    requirement = f"life: {{min: 1 year}}, fraction: {fraction} %, confidence: 90 %"
    found = predict(weak_lot, keys="population: limited", requirement=requirement)
    assert found.verdict == verdict
    assert "∞" not in found.message


def test_an_assembly_that_never_reaches_the_fraction_has_an_endless_life(predict, weak_lot):
    """Two parts, each 2 % weak, never lose half of the modules."""
    found = predict(
        weak_lot,
        keys="population: limited",
        other="twin: {model: lifetimes, tests: [life], population: limited}",
        of="[main, twin]",
        requirement="life: {min: 1000 h}, confidence: 90 %",
    )
    *_, steps = [each.steps for each in found.exhibits.values() if hasattr(each, "steps")]
    assert (found.verdict, steps[-2].working, steps[-2].result) == ("pass", "The shortest", "∞ h")


def test_early_losses_are_not_hidden_by_a_falling_rate(predict, weak_lot):
    found = predict(
        weak_lot, keys="population: limited", requirement="failure_rate: {max: 100 FIT}, confidence: 60 %"
    )
    assert found["failure_rate_fit"] < 1
    assert (found.verdict, found.finding["estimate"]) == (
        "fail",
        pytest.approx(-1e9 * np.log(0.98) / 87_600, rel=1e-3),
    )


def test_a_test_that_ends_while_failures_still_come_shows_no_weak_fraction(predict, typical, stopped):
    requirement = "fraction_failed: {max: 50 %}, confidence: 90 %"
    found = predict(
        stopped(typical(1000, 1.0, 100), 280), keys="population: limited", requirement=requirement
    )
    assert found.verdict != "pass"


def test_a_mixture_is_recovered(predict, typical):
    lives = np.concatenate([typical(20, 0.8, 15), typical(50_000, 0.4, 85)])
    found = predict(
        {"time (h)": lives},
        use="life: 2 years",
        keys="population: mixed",
        requirement="fraction_failed: {max: 30 %}, confidence: 90 %",
    )
    assert (found["weak_fraction"], found["weak_median_life_h"], found["sigma"]) == pytest.approx(
        (0.15, 20, 0.4), rel=1e-3
    )
    assert found["median_life_h"] == pytest.approx(
        stats.lognorm.ppf(0.35 / 0.85, 0.4, scale=50_000), rel=1e-3
    )
    assert 100 * found["fraction_failed"] < found.value < 30


def test_one_stray_life_is_no_population(predict, typical):
    found = predict({"time (h)": [1.0, *typical(devices=2)]}, keys="population: mixed")
    assert found.verdict == "inconclusive"
    assert found["median_life_h"] is None
    assert "two separate populations" in found.message


@pytest.fixture
def two_modes():
    rng = np.random.default_rng(1)
    facet, bond = rng.lognormal(np.log(1000), 0.4, 80), rng.exponential(3000, 80)
    return {"time (h)": np.minimum(facet, bond), "mode": np.where(facet < bond, "Facet", "bond")}


def test_each_mode_is_recovered_with_the_other_as_survivors(predict, two_modes):
    found = predict(
        two_modes,
        keys="mode: facet",
        other="bond: {model: constant_rate, tests: [life], mode: bond}",
        of="[main, bond]",
    )
    is_bond = two_modes["mode"] == "bond"
    sigma, _, scale = stats.lognorm.fit(
        stats.CensoredData.right_censored(two_modes["time (h)"], is_bond), 0.4, floc=0, scale=1000
    )
    assert (found["median_life_h"], found["sigma"]) == pytest.approx((scale, sigma), rel=1e-3)
    assert found.predictions["bond"]["failure_rate_fit"] == pytest.approx(
        1e9 * is_bond.sum() / two_modes["time (h)"].sum()
    )
    assert found.column("Failure modes", "Failures") == [(~is_bond).sum(), is_bond.sum()]
    assert found.json["verdict"] == "pass"


def test_a_mode_that_no_requirement_follows_fails_the_sample(predict, two_modes):
    assert predict(two_modes, keys="mode: facet").findings["tests.life.sample"]["verdict"] == "fail"


def test_a_misspelt_mode_is_not_a_test_without_failures(predict, two_modes):
    found = predict(
        two_modes, keys="mode: facett, sigma: 0.4", requirement="life: {min: 1 h}, confidence: 60 %"
    )
    assert found.verdict == "inconclusive"
    assert "'Facet'" in found.message


def test_a_burn_in_at_its_own_stress_and_what_it_is_worth(predict, report):
    found = predict(
        evidence=report("750 h", 1.1),
        conditions="voltage: 10 V",
        use="life: 500 h, voltage: 10 V, current: 1 A",
        laws="voltage: {law: power, exponent: 2}",
        keys="burn_in: {duration: 100 h, voltage: 20 V, current: 2 A}",
    )
    lives = stats.lognorm(1.1, scale=750)
    assert found["burn_in_yield"] == pytest.approx(lives.sf(400))
    assert found["fraction_failed"] == pytest.approx(1 - lives.sf(900) / lives.sf(400))
    assert found["failure_rate_fit"] == pytest.approx(1e9 * lives.pdf(900) / lives.sf(900))
    assert found.column("What the burn-in is worth", "Yield") == pytest.approx(
        100 * lives.sf([0, 100, 200, 400, 800, 1600])
    )
    assert "only for devices that survived its burn-in" in found.assumed
    assert "no credit for its current" in found.assumed


def test_the_burn_in_needed_for_a_target(predict, weak_lot):
    requirement = "fraction_failed: {max: 0.1 %}, confidence: none"
    found = predict(weak_lot, keys="population: limited, burn_in: {duration: 10 h}", requirement=requirement)
    weak = stats.lognorm(1.0, scale=10)
    hours = optimize.brentq(lambda t: 0.02 * weak.sf(t) / (1 - 0.02 * weak.cdf(t)) - 0.001, 1, 1000)
    assert found.verdict == "fail"
    assert found.finding["burn_in_needed"] == pytest.approx(
        {"duration_h": hours, "yield": 1 - 0.02 * weak.cdf(hours)}, rel=1e-3
    )


def test_no_burn_in_helps_against_wear_out(predict, report):
    found = predict(
        None,
        report(sigma=0.2),
        keys="burn_in: {duration: 10 h}",
        requirement="life: {min: 1001 h}, confidence: none",
    )
    assert found.finding["burn_in_needed"]["duration_h"] is None


def test_a_burn_in_takes_out_the_dead_on_arrival(predict, typical):
    found = predict({"time (h)": [0, *typical(devices=19)]}, keys="burn_in: {duration: 1 h}")
    assert (found["burn_in_yield"], found["median_life_h"]) == pytest.approx((0.95, 999))


def test_a_yield_below_the_sound_share_is_never_reached(predict, weak_lot):
    assert (
        "No burn-in gives the yield"
        in predict(weak_lot, keys="population: limited, burn_in: {yield: 90 %}").message
    )


@pytest.mark.parametrize("stresses", ["current: 20 mA", "conditions: {current: 20 mA}"])
def test_the_stresses_of_a_burn_in_may_stand_under_conditions(predict, report, stresses):
    """100 h at four times the pace are the 400 h of Joyce et al. (1985), which leave 71.62 %."""
    found = predict(
        None,
        report("750 h", 1.1),
        "current: 10 mA",
        use="life: 1 year, current: 10 mA",
        laws="current: {law: power, exponent: 2}",
        keys=f"burn_in: {{duration: 100 h, {stresses}}}",
    )
    assert found["burn_in_yield"] == pytest.approx(0.7162, abs=1e-4)


@pytest.mark.parametrize(("kept", "is_offered"), [(0.011, True), (0.009, False)])
def test_a_burn_in_must_leave_one_device_in_a_hundred(predict, report, kept, is_offered):
    """The limit is just below the median life that is left to the survivors of the stated burn-in."""
    hours, end = stats.lognorm(2, scale=1000).isf([kept, kept / 2])
    found = predict(
        evidence=report(sigma=2),
        keys=f"burn_in: {{duration: {hours} h}}",
        requirement=f"life: {{min: {0.999 * (end - hours)} h}}, confidence: none",
    )
    assert (found.finding["burn_in_needed"]["duration_h"] is not None) == is_offered


@pytest.mark.parametrize(
    ("population", "assumed"),
    [("single", []), ("limited", ["never to fail"]), ("mixed", ["accelerate alike"])],
)
def test_each_population_states_its_own_assumption(predict, typical, stopped, population, assumed):
    lives = np.append(typical(100, 0.3, 15), typical(1e6 if population == "limited" else 5000, 0.3, 30))
    found = predict(
        stopped(lives, 2e4),
        conditions="temperature: 25 °C",
        use="temperature: 25 °C",
        laws=HALF_EV,
        keys=f"population: {population}",
    )
    assert [each for each in ("never to fail", "accelerate alike") if each in found.assumed] == assumed
    assert ("weak_fraction" in found.figures) == bool(assumed)
    assert "an activation energy of 0.5 eV and" in found.assumed


def test_a_yield_that_the_dead_alone_use_up_is_no_burn_in(predict):
    found = predict({"time (h)": [0, 500, 1000, 2000]}, keys="burn_in: {yield: 80 %}")
    assert "No burn-in gives the yield" in found["reason"]


def test_failures_without_a_mode_are_counted_aloud(predict):
    assert "no mode for 1 failure," in predict(LIVES | {"mode": ["a", "a", None]}, keys="mode: a").assumed
