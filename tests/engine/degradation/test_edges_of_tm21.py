"""TM-21 at the edges of the rules in docs/degradation.md, on LEDs that follow exp(−α·t) exactly."""

import numpy as np
import pytest

HOURS = np.arange(0, 6001, 1000)


def leds(prefix="L", rate=4e-6, hours=HOURS):
    return {f"{prefix}{index}": (100 + index) * np.exp(-rate * np.array(hours)) for index in range(10)}


@pytest.fixture
def project(age):
    def run(devices, hours=HOURS, life="min: 1 h", **changes):
        settings = {"model": "tm21", "keys": "", "unit": "lm", "limit": "decrease: 30 %"} | changes
        return age(devices, hours, requirement=f"life: {{{life}}}, confidence: none", **settings)

    return run


@pytest.mark.parametrize(
    ("hours", "is_estimable"),
    [([0, 1000, 3000, 5952], True), ([0, 1000, 3000, 5951], False), ([0, 500, 3000, 6000], False)],
)
def test_three_readings_suffice_and_the_last_may_be_two_days_early(project, hours, is_estimable):
    assert project(leds(hours=hours), hours)["wear_out"]["estimable"] == is_estimable


@pytest.mark.parametrize(("key", "verdict"), [("min", "pass"), ("above", "fail")])
def test_a_life_exactly_at_its_limit(project, key, verdict):
    found = project(leds(rate=-np.log(0.7) / 20_000), life=f"{key}: 20000 h")["main"]
    assert (found["verdict"], found["message"][:17]) == (verdict, "The TM-21 life is")


def test_a_capped_life_asks_for_a_longer_test(project):
    found = project(leds(), life="min: 42000 h")["main"]
    assert "TM-21 lets no more than" in found["message"]
    assert found["request"] == "Please test at least 20 units for 7000 h."


@pytest.mark.parametrize(("readings", "is_estimable"), [([0] * 7, True), ([100] * 6 + [0], False)])
def test_a_unit_without_light_is_not_averaged(project, readings, is_estimable):
    """One that never shone is left out. One that went dark fell past the limit, and leaves no life."""
    assert project(leds() | {"dark": readings})["wear_out"]["estimable"] == is_estimable


@pytest.mark.parametrize(
    ("ovens", "use", "notes"),
    [
        ((55, 85), ", temperature: 54 °C", ["below the coolest"]),
        ((55, 85), ", temperature: 55 °C", []),
        ((55, 85), "", ["shortest life stands"]),
        ((55, 55), "", []),
    ],
)
def test_the_result_says_which_condition_stands_for_service(project, ovens, use, notes):
    columns = {"temperature (°C)": lambda name, _: ovens[name[0] == "H"]}
    found = project(leds() | leds("H", 8e-6), columns=columns, use=f"life: 1 year{use}")
    assumed = " ".join(each["message"] for each in found["assumptions"])
    assert [each for each in ("below the coolest", "shortest life stands") if each in assumed] == notes


@pytest.mark.parametrize(("room", "oven", "is_estimable"), [(25, 358, True), (298, 85, False)])
def test_only_the_temperature_under_stress_must_be_believable(project, room, oven, is_estimable):
    found = project(leds(), columns={"temperature (K)": lambda _, hour: oven if hour else room})
    assert found["wear_out"]["estimable"] == is_estimable
