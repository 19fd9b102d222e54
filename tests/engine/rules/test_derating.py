"""Stresses in service against their limits. Expected values are worked by hand."""

import pytest

PART = """
part:
  ratings:
    {current: 600 mA, voltage: 50 V, optical_power: 20 dBm, junction_temperature: 150 °C, humidity: 90 %}
  thermal_resistance: 40 K/W
"""
JUNCTION = "junction_temperature: {max: {lesser_of: [120 °C, {rating_minus: 40 K}]}}"
CURVE = "voltage: {max: {over: temperature, points: [[85 °C, 60 %], [110 °C, 40 %]]}}"


@pytest.fixture
def finding(judge):
    return lambda rule, use: next(
        iter(judge(f"{PART}derating: {{{rule}}}\nuse: {{{use}}}")["findings"].values())
    )


@pytest.mark.parametrize(
    ("rule", "use", "at_limit", "past_limit", "limit"),
    [
        ("current: {max: 75 %}", "current: {} A", 0.45, 0.4501, 450),
        ("current: {max: 0.3 A}", "current: {} mA", 300, 301, 300),
        ("current: {min: 10 %}", "current: {} mA", 60, 59, 60),
        ("voltage: {max: 75 %}", "voltage: {} V", -37.5, -37.6, 37.5),
        ("voltage: {max: 5 V}", "voltage: {} V", -5, -5.1, 5),
        ("ripple: {max: 10 %, of: voltage}", "ripple: {} V", 5, 5.1, 5),
        ("optical_power: {max: 10 %}", "optical_power: {} mW", 10, 10.01, 10),
        ("humidity: {max: 60 %}", "humidity: {} %", 60, 61, 60),
        ("temperature: {min: -5 °C}", "temperature: {} °C", -5, -6, -5),
        (JUNCTION, "temperature: 82 °C, dissipation: {} mW", 700, 701, 110),
        (JUNCTION, "temperature: 20 °C, dissipation: 1 mW, junction_temperature: {} °C", 110, 111, 110),
        (CURVE, "temperature: 100 °C, voltage: {} V", 24, 24.01, 24),
        (CURVE, "temperature: -40 °C, voltage: {} V", 30, 30.01, 30),
        (CURVE, "temperature: 383.15 K, voltage: {} V", 20, 20.01, 20),
    ],
)
def test_at_and_past_the_limit(finding, rule, use, at_limit, past_limit, limit):
    at, past = finding(rule, use.format(at_limit)), finding(rule, use.format(past_limit))
    assert (at["verdict"], past["verdict"]) == ("pass", "fail")
    assert (at["value"], at["limit"]) == pytest.approx((limit, limit))


def test_nothing_is_allowed_past_the_last_point_of_a_curve(finding):
    found = finding(CURVE, "temperature: 110.1 °C, voltage: 0.1 V")
    assert (found["verdict"], "nothing is allowed" in found["message"]) == ("fail", True)


@pytest.mark.parametrize(
    ("rule", "use", "lacking"),
    [
        ("current: {max: 75 %}", "", "current in service"),
        ("power: {max: 75 %}", "power: 0.1 W", "rating of power"),
        ("power: {max: 75 %}", "", "power in service"),
        (CURVE, "voltage: 1 V", "the temperature"),
        (JUNCTION, "temperature: 25 °C", "dissipation"),
        ("current: {max: 75 %}", "profile: [{share: 50 %, current: 1 mA}, {share: 50 %}]", "every phase"),
    ],
)
def test_what_is_not_stated_is_inconclusive(finding, rule, use, lacking):
    found = finding(rule, use)
    assert (found["verdict"], lacking in found["message"]) == ("inconclusive", True)


def test_every_phase_of_a_mission_counts(finding):
    phases = (
        "[{share: 99 %, temperature: 25 °C, voltage: 29 V}, {share: 1 %, name: launch, temperature: 100 °C}]"
    )
    found = finding(CURVE, f"voltage: 25 V, profile: {phases}")
    assert (found["verdict"], found["value"], found["limit"]) == ("fail", 25, pytest.approx(24))
    assert "launch" in found["message"]


@pytest.mark.parametrize(("limit", "verdict"), [("max: 0 V", "pass"), ("max: 1 V", "fail")])
def test_a_derating_limit_of_zero_keeps_the_sign_of_the_stress(judge, limit, verdict):
    found = judge(f"use: {{voltage: -5 V}}\nderating: {{voltage: {{{limit}}}}}")
    assert found["findings"]["derating.voltage"]["verdict"] == verdict
