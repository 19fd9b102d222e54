"""`covers_mission`. The limits are closed forms; the AEC worked examples are in the self-test."""

from math import exp

import pytest

HEAT = "temperature: {law: arrhenius, activation_energy: 0.7 eV}"
FATIGUE = "temperature_swing: {law: power, exponent: 4}"
PECK = f"{HEAT}, humidity: {{law: power, exponent: 3}}"
USE = "life: 12000 h, temperature: 87 °C"
CYCLED = "life: 15 years, cycle_rate: 10 /day, low_temperature: 10 °C, high_temperature: 86 °C"


def spec(use=USE, laws=HEAT, more=""):
    return f"use: {{{use}}}\ntests: {{stress: {{covers_mission: {{acceleration: {{{laws}}}{more}}}}}}}"


def arrhenius(use, test):
    return exp(0.7 / 8.617333e-5 * (1 / (use + 273.15) - 1 / (test + 273.15)))


@pytest.fixture
def mission(judge):
    def found(text, *cells):
        rows = ", ".join(f"{{devices: 77, failures: 0, {cell}}}" for cell in cells)
        result = judge(text, f"tests: {{stress: {{counts: [{rows}]}}}}")
        return result["findings"]["tests.stress.covers_mission"]

    return found


@pytest.mark.parametrize(("hours", "verdict"), [(1394, "fail"), (1395, "pass")])
def test_the_time_run_is_held_to_the_equal_of_the_service(mission, hours, verdict):
    found = mission(spec(), f"duration: {hours} h, temperature: 125 °C")
    assert (found["verdict"], found["value"]) == (verdict, hours)
    assert found["limit"] == pytest.approx(12000 / arrhenius(87, 125), rel=1e-5)


def test_phases_add_up_and_duty_shortens_the_service(mission):
    phases = "[{share: 90 %, temperature: 40 °C}, {share: 10 %, temperature: 110 °C}]"
    found = mission(
        spec(f"life: 20000 h, duty: 50 %, profile: {phases}"), "duration: 9 h, temperature: 125 °C"
    )
    assert found["limit"] == pytest.approx(9000 / arrhenius(40, 125) + 1000 / arrhenius(110, 125), rel=1e-5)


@pytest.mark.parametrize(("hours", "verdict"), [(417, "fail"), (419, "pass")])
def test_each_cell_is_held_to_its_own_equal(mission, hours, verdict):
    cells = "duration: 1400 h, temperature: 125 °C", f"duration: {hours} h, temperature: 150 °C"
    assert 417 < 12000 / arrhenius(87, 150) < 419
    assert mission(spec(), *cells)["verdict"] == verdict


def test_cycles_follow_from_the_ends_on_both_sides(mission):
    found = mission(
        spec(CYCLED, FATIGUE), "duration: 1000 cycles, low_temperature: -55 °C, high_temperature: 150 °C"
    )
    assert (found["verdict"], found["unit"]) == ("fail", "cycles")
    assert found["limit"] == pytest.approx(54750 * (76 / 205) ** 4)


def test_a_rule_may_have_its_own_stresses_in_service(mission):
    found = mission(spec(more=", use: {temperature: 100 °C}"), "duration: 9 h, temperature: 150 °C")
    assert found["limit"] == pytest.approx(12000 / arrhenius(100, 150), rel=1e-5)


@pytest.mark.parametrize(
    ("text", "cell", "words"),
    [
        (spec(), "duration: 9000 h", "does not state the temperature"),
        (spec(), "duration: 9000 h, temperature: 398 °C", "398"),
        (spec(), "duration: 9000 cycles, temperature: 125 °C", "cycle_rate"),
        (spec(f"{USE}, voltage: 5 V"), "duration: 9000 h, temperature: 125 °C, voltage: 3 V", "harsher"),
        (spec(CYCLED, FATIGUE), "duration: 9000 h, temperature_swing: 205 K", "in cycles"),
        (
            spec(f"{USE}, humidity: 60 %", PECK),
            "duration: 9000 h, temperature: 125 °C, humidity: 0 %",
            "age nothing",
        ),
    ],
)
def test_what_the_laws_cannot_carry_is_inconclusive(mission, text, cell, words):
    found = mission(text, cell)
    assert (found["verdict"], words in found["message"]) == ("inconclusive", True), found["message"]


def test_a_failure_stops_the_pass(judge):
    counts = "{devices: 77, failures: 1, duration: 2000 h, temperature: 125 °C}"
    assert judge(spec(), f"tests: {{stress: {{counts: {counts}}}}}")["verdict"] == "fail"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (spec("temperature: 87 °C"), "service life"),
        (spec("life: 1 years"), "'temperature' is needed under 'use'"),
        (spec(laws=HEAT.replace("0.7 eV", "fit")), "Nothing is fitted"),
        (spec("life: 1 years, temperature_swing: 9 K", FATIGUE), "cycle_rate"),
        (spec(f"{USE}, humidity: 60 %, duty: 10 %", PECK), "while the part is off"),
    ],
)
def test_an_incomplete_mission_is_refused(refusal, text, words):
    assert words in refusal(text)
