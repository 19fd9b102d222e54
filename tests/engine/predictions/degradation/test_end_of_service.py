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


def bounded_within(percent):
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
    found = age(LOT, requirement=bounded_within(limit))["main"]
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
        requirement=bounded_within(20),
    )
    assert found["main"]["value"] == pytest.approx(BOUND * 5 / factor, rel=1e-5)


def test_a_lot_too_stable_to_give_lives_can_still_show_its_drift(age):
    random = np.random.default_rng(0)
    stable = {f"D{index}": 20 + random.normal(0, 0.005, 4).round(4) for index in range(11)}
    assert age(stable, requirement=bounded_within(3))["main"]["verdict"] == "pass"
    assert (
        age(dict.fromkeys("ABCD", (20, 20, 20, 20)), requirement=bounded_within(2))["main"]["verdict"]
        == "pass"
    )


def test_one_wild_device_is_not_averaged_away(age):
    found = age(LOT | {"wild": 20 * (1 + 1.5 * HOURS / 10_000)}, requirement=bounded_within(140))["main"]
    assert (found["verdict"], found["estimate"]) == ("fail", pytest.approx(150))


@pytest.mark.parametrize("readings", [[20, 20.1, 20.2, "OPEN"], [20]])
def test_drift_cannot_pass_over_a_device_that_has_none(age, readings):
    found = age(LOT | {"X": readings}, requirement=bounded_within(90))["main"]
    assert (found["verdict"], found["unread_devices"]) == ("inconclusive", ["X"])


def test_drift_is_not_projected_past_the_horizon(age):
    found = age(LOT, keys="path: linear, horizon: 9000 h", requirement=bounded_within(90))["main"]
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


def drifting(*percentages):
    """Devices that drift so far in the 10,000 h of service."""
    return {f"D{index}": 20 * (1 + each / 100 * HOURS / 10_000) for index, each in enumerate(percentages)}


def within(limit="max: 500 %", share=90, confidence="none"):
    return f"drift: {{{limit}}}, share: {share} %, confidence: {confidence}"


@pytest.mark.parametrize(("key", "verdict"), [("max", "pass"), ("below", "fail")])
def test_a_drift_exactly_at_its_limit(age, key, verdict):
    lot = drifting(5, 7, 9)
    value = age(lot, requirement=within())["main"]["value"]
    assert age(lot, requirement=within(f"{key}: {value!r} %"))["main"]["verdict"] == verdict


def test_two_devices_show_no_spread_of_drift(age):
    found = age(drifting(5, 7), requirement=within())["main"]
    assert (found["verdict"], found["value"]) == ("inconclusive", None)


@pytest.mark.parametrize(("sign", "key", "word"), [(1, "increase", "Rise"), (-1, "decrease", "Fall")])
@pytest.mark.parametrize(("least", "share"), [(0, 90), (-1, 95)])
def test_each_side_gets_half_the_share_only_if_devices_move_both_ways(age, sign, key, word, least, share):
    lot = drifting(*sign * np.array([least, 5, 7, 9]))
    either = age(lot, limit="change: 50 %", requirement=within())
    one = age(lot, limit=f"{key}: 50 %", requirement=within(share=share))
    assert either["main"]["value"] == pytest.approx(one["main"]["value"])
    assert either["exhibits"]["Spread of the projected drift"].x.label.startswith(word)


@pytest.mark.parametrize(("hours", "verdict"), [(10_000, "pass"), (9999, "inconclusive")])
def test_the_end_of_service_may_lie_at_the_horizon(age, hours, verdict):
    found = age(drifting(5, 7, 9), keys=f"path: linear, horizon: {hours} h", requirement=within())
    assert found["main"]["verdict"] == verdict


@pytest.mark.parametrize(("hours", "is_cautioned"), [(30_000, False), (30_030, True)])
def test_the_end_of_service_may_be_ten_tests_away(lasting, age, hours, is_cautioned):
    found = age(lasting(4000, 5000, 6000), use=f"life: {hours} h", requirement=within())
    assert any("To reach the end" in each["message"] for each in found["cautions"]) == is_cautioned


def test_a_test_read_only_at_its_start_is_no_reach_of_its_own(lasting, judge):
    spec = """
        parameters: {x: {unit: mA}}
        use: {life: 3000 h}
        tests:
          one: {criteria: {c: {parameter: x, increase: 50 %}}}
          two: {criteria: {c: {parameter: x, increase: 50 %}}}
        predictions: {p: {model: degradation, tests: [one, two], criterion: c, path: linear}}
        requirements: {r: {of: p, drift: {max: 500 %}, share: 90 %, confidence: none}}
    """
    rows = [
        f"{name},{hour},{reading}"
        for name, readings in lasting(4000, 6000, 9000).items()
        for hour, reading in zip(HOURS, readings, strict=True)
    ]
    result = judge(
        spec,
        "tests: {one: {measurements: a.csv}, two: {measurements: b.csv}}",
        a_csv="\n".join(["device,time (h),x (mA)", *rows]),
        b_csv="device,time (h),x (mA)\nZ,0,20",
    )
    assert (result["predictions"]["p"]["extrapolation_factor"], result["predictions"]["p"]["devices"]) == (
        pytest.approx(2),
        3,
    )
    assert "extrapolation" not in [each["code"] for each in result["cautions"]]


def test_selection_asks_for_readings_only_where_they_would_decide(lasting, age):
    rule = "selection: {risk: 1 %, yield: {min: 100 %}}"
    passed = age(lasting(1e5, 2e5), requirement=rule)["main"]
    assert (passed["verdict"], passed["request"]) == ("pass", "")
    assert "in service is below 0.0001 %" in passed["message"]
    assert "every reading" in age({"A": [20, 20], "B": [20, 20.01]}, requirement=rule)["main"]["request"]


@pytest.mark.parametrize(("component", "selected"), [("", ["B"]), ("component: diode, ", ["A", "B"])])
def test_a_reject_of_the_same_components_screening_is_not_selected(judge, component, selected):
    spec = f"""
        parameters: {{x: {{unit: mA}}}}
        use: {{life: 10000 h}}
        screening: {{first: {{{component}criteria: {{c: {{parameter: x, max: 1 mA}}}}}}}}
        tests: {{life: {{criteria: {{c: {{parameter: x, increase: 50 %}}}}}}}}
        predictions: {{p: {{model: degradation, tests: [life], criterion: c, path: linear}}}}
        requirements: {{r: {{of: p, selection: {{risk: 1 %, yield: {{min: 10 %}}}}}}}}
    """
    rows = [f"{name},{hour},{20 + hour / 1e4}" for name in "AB" for hour in HOURS]
    result = judge(
        spec,
        "screening: {first: {measurements: a.csv}}\ntests: {life: {measurements: b.csv}}",
        a_csv="device,x (mA)\nA,2\nB,0.5",
        b_csv="\n".join(["device,time (h),x (mA)", *rows]),
    )
    assert result["findings"]["requirements.r"]["selected_devices"] == selected


def test_the_reading_of_a_dead_device_does_not_bend_its_path(age):
    def drift(at_death):
        return age(
            drifting(5, 7, 9) | {"C": [20, 20.1, 20.2, at_death]},
            columns={"status": lambda name, hour: "dead" if (name, hour) == ("C", 3000) else "ok"},
            requirement=within(),
        )["main"]["value"]

    assert drift(29) == pytest.approx(drift(20.3))


def test_a_test_that_stands_for_no_service_shows_no_drift(age):
    """The factor exp(−1000) is zero in floating point."""
    found = age(
        drifting(5, 7, 9),
        conditions="voltage: 0 V",
        use="life: 1 year, voltage: 1000 V",
        keys="path: linear, acceleration: {voltage: {law: exponential, coefficient: 1 /V}}",
        requirement=within(),
    )
    assert (found["main"]["verdict"], found["main"]["value"]) == ("inconclusive", None)


def test_selection_takes_a_fitted_energy_at_its_lower_bound(lasting, age):
    """For complete lognormal lives, the 90 % bound is that of a regression of ln life on 1/kT."""
    lives, ovens = np.array([3e4, 4e4, 5e4, 8e3, 1e4, 13e3]), np.repeat([60, 90], 3)
    line = stats.linregress(1 / (8.617333262e-5 * (ovens + 273.15)), np.log(lives))
    law = "law: arrhenius, activation_energy"
    risks = [
        age(
            lasting(*lives),
            columns={"temperature (°C)": lambda name, _: 60 if name in "ABC" else 90},
            use="life: 15000 h, temperature: 50 °C",
            keys=f"path: linear, acceleration: {{temperature: {{{law}: {energy}}}}}",
            requirement="selection: {risk: 40 %, yield: {min: 10 %}, projection_error: 100 %}",
        )["main"]["remaining_risk_percent"]
        for energy in ("fit", f"{line.slope - stats.t.ppf(0.9, 4) * line.stderr} eV")
    ]
    assert risks[0] == pytest.approx(risks[1], rel=1e-3)
