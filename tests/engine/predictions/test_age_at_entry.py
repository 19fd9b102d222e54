"""Devices that came under observation at an age. Expected values are closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from qualcheck.engine.sensitivity.condensing import _condensed
from qualcheck.evidence.tables import Lifetimes

ENTRY = "Age at entry (h)"
B10 = "life: {min: 700 h}, fraction: 10 %, confidence: 90 %"


def survivors(count, entry, time=2000):
    return {ENTRY: entry, "time (h)": np.atleast_1d(time), "status": "survived", "count": count}


@pytest.fixture
def fleet(stopped):
    """Weibull lives of shape 1.5 and scale 1500 h, whose 10 % life is 335 h, met between 800 and 1000 h."""

    def table(devices=60):
        truth, entry = stats.weibull_min(1.5, scale=1500), np.resize([800, 1000, 900], devices)
        lives = truth.isf(truth.sf(entry) * (np.arange(devices) + 0.5) / devices)
        return {ENTRY: entry} | stopped(lives, 3000)

    return table


def test_the_survivors_of_a_poor_lot_do_not_pass_for_a_good_one(predict, fleet):
    table = fleet()
    found = predict(table, keys="distribution: weibull", requirement=B10)
    assert found.verdict == "fail"
    assert found.finding["estimate"] == pytest.approx(335, rel=0.15)
    assert "No device was watched from new" in found.cautions["late_entry"]
    first = next(each for each in found.exhibits["Probability plot"].series if each.style == "points")
    assert -np.expm1(-np.exp(first.y[0])) == pytest.approx(1 - np.exp(-((800 / 1500) ** 1.5)), abs=0.06)
    del table[ENTRY]
    assert predict(table, keys="distribution: weibull", requirement=B10).verdict == "pass"


@pytest.mark.parametrize(
    "keys", ["distribution: normal", "population: limited", "burn_in: {duration: 100 h}", "sigma: 0.7"]
)
def test_every_model_takes_entries(predict, fleet, keys):
    found = predict(fleet(), keys=keys, requirement=B10.replace("700", "1000"))
    assert found.verdict != "pass"
    assert found.column("Cells", "Watched from new") == [0]


def test_a_constant_rate_earns_hours_from_entry(predict):
    table = survivors([1, 99, 50], [900, 900, 1000], [950, 1000, 1000])
    table["status"] = ["failed", "survived", "survived"]
    found = predict(
        table, model="constant_rate", requirement="failure_rate: {max: 200000 FIT}, confidence: 90 %"
    )
    half = stats.chi2.ppf(0.9, 4) / 2
    assert found.value == pytest.approx(1e9 * half / 9950)
    assert found.column("Cells", "Time on test") == [9950]
    more = found.finding["more_evidence"]
    assert more["device_hours"] == pytest.approx(half / 2e-4 - 9950, rel=1e-3)


def test_steps_before_entry_earn_nothing(predict):
    found = predict(
        survivors(10, 150, 200),
        conditions="steps: [{duration: 100 h, voltage: 2 V}, {duration: 100 h, voltage: 4 V}]",
        model="constant_rate",
        use="voltage: 1 V",
        laws="voltage: {law: power, exponent: 2}",
        requirement="failure_rate: {max: 1 FIT}, confidence: 90 %",
    )
    assert found.value == pytest.approx(1e9 * np.log(10) / (10 * 50 * 4**2))


def test_without_a_spread_only_new_devices_show_the_early_ages(predict):
    found = predict(survivors(500, 900), requirement=B10)
    assert found.verdict == "inconclusive"
    assert "No device was watched from new" in found.message
    assert found.finding["more_evidence"]["devices"] == 22  # ln 0.1 / ln 0.9, rounded up


def test_a_pass_on_a_stated_shape_has_a_caution_that_one_new_device_does_not_lift(predict):
    table = survivors([500, 1], [900, 0], [2000, 1])
    found = predict(table, keys="distribution: weibull, shape: 2", requirement=B10)
    assert found.verdict == "pass"
    assert found.value == pytest.approx(np.sqrt(500 * (2000**2 - 900**2) * np.log(0.9) / np.log(0.1)))
    assert "500 of 501 devices" in found.cautions["late_entry"]


@pytest.mark.parametrize(("new", "share"), [(9, 0.1), (0, 1.0)])
def test_the_dead_on_arrival_are_a_share_of_the_new_devices(predict, new, share):
    table = survivors([1, new or 1, 990], [0, 0 if new else 5, 900], [0, 2000, 2000])
    table["status"] = ["failed", "survived", "survived"]
    found = predict(table, keys="distribution: weibull, shape: 2", requirement=B10)
    assert (found["dead_on_arrival"], found.verdict) == (share, "fail")


def test_no_maximum_is_said_to_be_so(predict):
    table = survivors([1, 1, 1, 20], 1000, [1001, 1010, 1100, 9000])
    table["status"] = ["failed"] * 3 + ["survived"]
    found = predict(table, keys="distribution: weibull", requirement=B10)
    assert (found.verdict, found["estimable"]) == ("inconclusive", False)
    assert "any share may have failed before" in found.message


def test_condensed_lives_keep_their_exposure():
    """Σ (t² − entry²) is all that a Weibull life of shape 2 takes from the times."""
    random = np.random.default_rng(1)
    time = random.uniform(1000, 3000, 20_000)
    table = Lifetimes(
        time=time,
        failed=time < 1500,
        after=time * np.nan,
        count=np.ones(len(time), dtype=np.int64),
        locate=None,
    )
    table = replace(table, entry=time * np.maximum(random.uniform(-0.2, 1, len(time)), 0))
    few = _condensed(table)
    assert len(few.time) < 2000
    assert few.count[few.entry == 0].sum() == (table.entry == 0).sum()
    assert few.count @ (few.time**2 - few.entry**2) == pytest.approx(
        np.sum(time**2 - table.entry**2), rel=5e-4
    )
