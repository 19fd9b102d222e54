"""Drift at the end of service and selection by projection, against closed forms and scipy."""

import numpy as np
import pytest
from scipy import stats

HOURS = np.array([0, 1000, 2000, 3000])
# In 10,000 h these drift by 5 to 12 %.
DRIFTS = np.geomspace(5, 12, 11)
LOT = {f"D{index}": 20 * (1 + drift / 100 * HOURS / 10_000) for index, drift in enumerate(DRIFTS)}
ESTIMATE = np.exp(np.log(DRIFTS).mean() + stats.norm.ppf(0.99) * np.log(DRIFTS).std(ddof=1))
K_FACTOR = stats.nct.ppf(0.9, 10, stats.norm.ppf(0.99) * np.sqrt(11)) / np.sqrt(11)
BOUND = np.exp(np.log(DRIFTS).mean() + K_FACTOR * np.log(DRIFTS).std(ddof=1))


def within(percent):
    return f"drift: {{max: {percent} %}}, share: 99 %, confidence: 90 %"


@pytest.mark.parametrize(
    ("limit", "verdict"),
    [
        (BOUND + 0.01, "pass"),
        (BOUND - 0.01, "inconclusive"),
        (ESTIMATE + 0.01, "inconclusive"),
        (ESTIMATE - 0.01, "fail"),
    ],
)
def test_drift_is_judged_by_its_lognormal_tolerance_limit(age, limit, verdict):
    found = age(LOT, requirement=within(limit))["main"]
    assert (found["value"], found["estimate"]) == pytest.approx((BOUND, ESTIMATE), rel=1e-5)
    assert found["verdict"] == verdict


def test_drift_is_carried_to_service_by_acceleration_and_duty(age):
    factor = np.exp(0.5 / 8.617333262e-5 * (1 / 298.15 - 1 / 343.15))
    found = age(
        {name: 40 - readings for name, readings in LOT.items()},
        conditions="temperature: 70 °C",
        limit="decrease: 50 %",
        use="life: 100000 h, duty: 50 %, temperature: 25 °C",
        keys="path: linear, acceleration: {temperature: {law: arrhenius, activation_energy: 0.5 eV}}",
        requirement=within(20),
    )
    assert found["main"]["value"] == pytest.approx(BOUND * 5 / factor, rel=1e-5)


def test_a_lot_too_stable_to_give_lives_can_still_show_its_drift(age):
    random = np.random.default_rng(0)
    stable = {f"D{index}": 20 + random.normal(0, 0.005, 4).round(4) for index in range(11)}
    assert age(stable, requirement=within(3))["main"]["verdict"] == "pass"
    assert age(dict.fromkeys("ABCD", (20, 20, 20, 20)), requirement=within(2))["main"]["verdict"] == "pass"


def test_one_wild_device_is_not_averaged_away(age):
    found = age(LOT | {"wild": 20 * (1 + 1.5 * HOURS / 10_000)}, requirement=within(140))["main"]
    assert (found["verdict"], found["estimate"]) == ("fail", pytest.approx(150))


@pytest.mark.parametrize("readings", [[20, 20.1, 20.2, "OPEN"], [20]])
def test_drift_cannot_pass_over_a_device_that_has_none(age, readings):
    found = age(LOT | {"X": readings}, requirement=within(90))["main"]
    assert (found["verdict"], found["unread_devices"]) == ("inconclusive", ["X"])


def test_drift_is_not_projected_past_the_horizon(age):
    found = age(LOT, keys="path: linear, horizon: 9000 h", requirement=within(90))["main"]
    assert found["verdict"] == "inconclusive"
    assert "past the horizon" in found["message"]


def selection(least, error=""):
    return f"selection: {{risk: 1 %, yield: {{min: {least} %}}{error}}}"


# A line that lasts 12,000 h falls short: the monitoring has used 3000 h of it.
MONITORED = {f"L{life}": 20 + 10 * HOURS / life for life in (8000, 12_000, 14_000, 30_000, 60_000)}


@pytest.mark.parametrize(("least", "verdict"), [(60, "pass"), (60.1, "fail")])
def test_selection_lists_the_devices_whose_remaining_life_covers_the_service(age, least, verdict):
    found = age(MONITORED, requirement=selection(least))["main"]
    assert found["selected_devices"] == ["L14000", "L30000", "L60000"]
    assert (found["value"], found["verdict"]) == (pytest.approx(60), verdict)


def test_the_projection_error_costs_yield_and_leaves_a_risk(age):
    found = age(MONITORED, requirement=selection(10, ", projection_error: 50 %"))["main"]
    risks = [stats.t.sf((life - 13_000) / (0.5 * 10_000), 10) for life in (30_000, 60_000)]
    assert found["selected_devices"] == ["L30000", "L60000"]
    assert found["remaining_risk_percent"] == pytest.approx(100 * np.mean(risks), rel=1e-4)


def test_neither_a_failed_nor_an_unread_device_is_selected(age):
    others = {"dead": [20, 20, 20, "OPEN"], "gap": [20, None, 20, 20]}
    found = age({name: MONITORED[name] for name in ("L30000", "L60000")} | others, requirement=selection(75))[
        "main"
    ]
    assert found["selected_devices"] == ["L30000", "L60000"]
    assert (found["verdict"], found["unread_devices"]) == ("inconclusive", ["gap"])


def test_two_readings_select_nothing(age):
    found = age({"A": [20, 20], "B": [20, 20.01]}, requirement=selection(10))["main"]
    assert (found["verdict"], found["selected_devices"]) == ("inconclusive", [])
