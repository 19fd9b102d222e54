"""The stress that each device is credited with, and which levels are believed. Worked by closed forms."""

import math

import numpy as np
import pytest

K = 8.617333262e-5
HALF_EV = "temperature: {law: arrhenius, activation_energy: 0.5 eV}"
ESTIMATED_RATE = "failure_rate: {max: 1e9 FIT}, confidence: none"
LIVES = {"time (h)": [500, 1000, 2000]}
READ = {
    "model": "constant_rate",
    "parameters": "x: {unit: mA}",
    "tests": "life: {criteria: {c: {parameter: x, max: 5 mA}}}",
    "requirement": ESTIMATED_RATE,
}


def factor(test, use=25):
    return math.exp(0.5 / K * (1 / (use + 273.15) - 1 / (test + 273.15)))


def test_an_energy_is_fitted_to_the_logged_temperatures_of_two_ovens(predict):
    """Each life is exactly that of 0.5 eV, times or over 2."""
    celsius = np.repeat([84, 85, 87, 124, 125, 127], 2)
    lives = [1e6 / factor(each) for each in celsius] * np.tile([0.5, 2], 6)
    found = predict(
        {"time (h)": lives, "temperature (°C)": celsius},
        use="temperature: 25 °C",
        laws=HALF_EV.replace("0.5 eV", "fit"),
    )
    assert found["activation_energy_ev"] == pytest.approx(0.5, rel=1e-6)


def test_a_device_dead_at_room_temperature_makes_no_second_oven(predict):
    found = predict(
        {"time (h)": [0, 900, 1000, 1300, 800], "temperature (°C)": [25, 84, 85, 85, 86]},
        use="temperature: 25 °C",
        laws=HALF_EV.replace("0.5 eV", "fit"),
    )
    assert not found["estimable"]


@pytest.mark.parametrize(
    ("test", "service", "burn_in", "asked", "is_estimable"),
    [
        ("150 K", "150 K", "150 K", "", True),
        ("573.15 K", "300 K", "573.15 K", "", True),
        ("149 K", "300 K", "300 K", "max: 150 K", True),
        ("149 K", "300 K", "300 K", "max: 151 K", False),
        ("574 K", "300 K", "300 K", "min: 573.15 K", True),
        ("574 K", "300 K", "300 K", "min: 573 K", False),
    ],
)
def test_temperatures_from_150_kelvin_to_300_celsius_are_believed(
    predict, test, service, burn_in, asked, is_estimable
):
    found = predict(
        LIVES,
        conditions=f"temperature: {test}",
        tests=f"life: {{conditions: {{temperature: {{{asked}}}}}}}" if asked else "life: {}",
        use=f"temperature: {service}",
        laws=HALF_EV.replace("0.5", "0.01"),
        keys=f"burn_in: {{duration: 1 h, temperature: {burn_in}}}",
    )
    assert found["estimable"] == is_estimable


@pytest.mark.parametrize("stress", ["temperature", "junction_temperature"])
def test_only_a_junction_temperature_may_be_worked_out_instead(predict, stress):
    found = predict(LIVES, use=f"{stress}: 25 °C", laws=HALF_EV.replace("temperature", stress))
    assert ("and dissipation" in found.finding["request"]) == (stress != "temperature")


@pytest.mark.parametrize(("voltage", "is_estimable"), [(5, True), (4, False)])
def test_a_stress_without_a_law_is_compared_beside_the_self_heating(predict, voltage, is_estimable):
    found = predict(
        LIVES,
        conditions=f"temperature: 85 °C, junction_temperature: 95 °C, voltage: {voltage} V",
        use="temperature: 25 °C, junction_temperature: 35 °C, voltage: 5 V",
        laws=HALF_EV,
    )
    assert found["estimable"] == is_estimable


def test_readings_without_times_earn_the_stated_duration(rows, predict):
    table = rows("A,1,25 B,1,85 C,9,85", "device,x (mA),temperature (°C)")
    use = "life: 1 year, temperature: 25 °C"
    found = predict(table, conditions="duration: 1000 h", use=use, laws=HALF_EV, **READ)
    assert found["failure_rate_fit"] == pytest.approx(1e9 / (1000 + 1000 * factor(85)))


@pytest.mark.parametrize(("logged", "credited"), [((84, 86), 85), ((60, 85), 60)])
def test_a_device_earns_the_mean_of_its_log_or_the_lowest_of_its_steps(rows, predict, logged, credited):
    """The row at 0 h gives the room. A device that never ran has no other row, and sets no condition."""
    table = rows("A,0,1 A,500,1 A,1000,1 B,0,1 B,500,1 B,1000,9 C,0,9")
    table["temperature (°C)"] = [25, *logged, 25, *logged, 25]
    found = predict(table, use="life: 1 year, temperature: 25 °C", laws=HALF_EV, **READ)
    assert found["failure_rate_fit"] == pytest.approx(1e9 / (1500 * factor(credited)))
    assert ("lowest level throughout" in found.assumed) == (credited == 60)


def test_a_device_that_never_ran_is_no_gentler_cell(predict):
    found = predict({"time (h)": [0, 500, 1000], "voltage (V)": [0, 5, 5]}, use="voltage: 5 V")
    assert found["estimable"]


@pytest.mark.parametrize("junction", [350, 351])
def test_self_heating_may_take_a_junction_a_hundred_kelvin_further(predict, junction):
    found = predict(LIVES, conditions=f"temperature: 250 °C, junction_temperature: {junction} °C")
    assert ("The junction in the test" in found.cautions.get("implausible_temperature", "")) == (
        junction > 350
    )
    assert found["estimable"] == (junction == 350)


def test_a_junction_that_follows_from_the_dissipation_is_not_compared_again(predict):
    found = predict(
        LIVES,
        part="thermal_resistance: 40 K/W",
        conditions="temperature: 85 °C, dissipation: 0.5 W",
        use="temperature: 25 °C, dissipation: 1 W",
        laws=HALF_EV,
    )
    assert ("in dissipation" in found["reason"], "junction" in found["reason"]) == (True, False)
