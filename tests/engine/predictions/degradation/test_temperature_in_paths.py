"""T₀, steps and thermal feedback: known parameters come back from simulated readings."""

import numpy as np
import pytest
from scipy import integrate

K_EV = 8.617333262e-5
HOURS = np.arange(0, 2001, 250)
ARRHENIUS = "acceleration: {{temperature: {{law: arrhenius, activation_energy: {}}}}}"
STEPS = "steps: [{duration: 1000 h, temperature: 60 °C}, {duration: 1000 h, temperature: 90 °C}]"
IN_SERVICE = "life: 10000 h, temperature: 25 °C"
HALF_EV = ARRHENIUS.format("0.5 eV")


def pace(celsius, reference, energy=0.5):
    return np.exp(energy / K_EV * (1 / (reference + 273.15) - 1 / (celsius + 273.15)))


def test_the_correction_turns_an_extrapolation_energy_into_the_activation_energy(age):
    ovens = {"A": 60, "B": 60, "C": 70, "D": 70}
    devices = {
        name: (20 + rate * pace(ovens[name], 60) * HOURS) * np.exp((ovens[name] - 25) / 70)
        for name, rate in zip(ovens, (1e-3, 2e-3, 1e-3, 2e-3), strict=True)
    }
    keys = "path: linear, " + ARRHENIUS.format("fit")
    same = {
        "columns": {"temperature (°C)": lambda name, _: ovens[name]},
        "limit": "increase: 20 mA",
        "use": IN_SERVICE,
    }
    raw = age(devices, HOURS, keys=keys, **same)["wear_out"]
    corrected = age(devices, HOURS, keys=keys + ", correction: {t0: 70 K, to: 25 °C}", **same)["wear_out"]
    assert corrected["activation_energy_ev"] == pytest.approx(0.5, abs=1e-5)
    assert corrected["device_lives_h"]["A"] == pytest.approx(20_000)
    assert raw["activation_energy_ev"] == pytest.approx(0.5 + K_EV * 333.15 * 343.15 / 70, abs=1e-5)


def test_readings_at_several_temperatures_need_one_or_a_correction(age):
    taken = {"measured_at (°C)": lambda _, hour: 25 if hour < 1000 else 70}
    warmth = np.exp(np.where(HOURS < 1000, 0, 45) / 70)
    devices = {"A": (20 + 1e-3 * HOURS) * warmth, "B": (20 + 2e-3 * HOURS) * warmth}
    assert "several temperatures" in age(devices, HOURS, columns=taken)["main"]["message"]
    found = age(devices, HOURS, columns=taken, keys="path: linear, correction: {t0: 70 K, to: 25 °C}")
    assert found["wear_out"]["device_lives_h"] == pytest.approx({"A": 10_000, "B": 5000})


def stepped(energy, rate):
    return 20 + rate * (np.minimum(HOURS, 1000) * pace(60, 90, energy) + np.maximum(HOURS - 1000, 0))


@pytest.mark.parametrize(
    "stress",
    [{"conditions": STEPS}, {"columns": {"temperature (°C)": lambda _, hour: 60 if hour <= 1000 else 90}}],
)
def test_steps_give_lives_at_the_last_step_and_each_activation_factor(age, stress):
    devices = {"A": stepped(0.5, 1e-3), "B": stepped(0.5, 2e-3)}
    found = age(devices, HOURS, keys="path: linear, " + ARRHENIUS.format("0.5 eV"), use=IN_SERVICE, **stress)[
        "wear_out"
    ]
    assert found["device_lives_h"] == pytest.approx({"A": 10_000, "B": 5000})
    assert found["median_life_h"] == pytest.approx(np.sqrt(5e7) * pace(90, 25))
    assert found["device_activation_factors"] == pytest.approx(dict.fromkeys("AB", pace(90, 60)), rel=1e-4)


def test_steps_with_an_unknown_energy_measure_it_and_give_no_life(age):
    devices = {"A": stepped(0.4, 1e-3), "B": stepped(0.6, 2e-3), "C": stepped(0.7, 2e-3)}
    found = age(devices, HOURS, STEPS, keys="path: linear, " + ARRHENIUS.format("fit"), use=IN_SERVICE)
    assert found["wear_out"]["device_activation_energies_ev"] == pytest.approx(
        {"A": 0.4, "B": 0.6, "C": 0.7}, abs=1e-4
    )
    assert found["main"]["verdict"] == "inconclusive"
    assert "median activation energy of 0.6 eV" in found["main"]["message"]


def test_a_ramp_is_weighed_as_its_integral(age):
    exposure = np.array([integrate.quad(lambda t: pace(60 + 0.015 * t, 25), 0, hour)[0] for hour in HOURS])
    ramp = "steps: [{duration: 2000 h, temperature: 60 °C, ramp_to: {temperature: 90 °C}}]"
    devices = {"A": 20 + 1e-5 * exposure, "B": 20 + 4e-5 * exposure}
    found = age(devices, HOURS, ramp, keys="path: linear, " + ARRHENIUS.format("0.5 eV"), use=IN_SERVICE)
    assert found["wear_out"]["median_life_h"] == pytest.approx(5e5, rel=1e-4)


def with_feedback(rate, celsius, heating, limit):
    """Joyce's equation 46, solved by scipy: the readings, and when they reach `limit` times the first."""

    def hours_per_growth(growth, _):
        rise = heating * (growth - 1)
        return (
            (1 - growth * heating / 70)
            * np.exp(-rise / 70)
            / (rate * pace(celsius + heating + rise, celsius + heating))
        )

    growth = np.linspace(1, limit, 4000)
    hours = integrate.solve_ivp(hours_per_growth, (1, limit), [0], t_eval=growth, rtol=1e-10, atol=1e-10).y[0]
    return 100 * np.interp(HOURS, hours, growth), hours[-1]


FEEDBACK = "path: {law: thermal_feedback, activation_energy: 0.5 eV, t0: 70 K}"
HEATED = "temperature: 70 °C, dissipation: 0.5 W"


@pytest.mark.parametrize(("increase", "end"), [(50, 1.5), (400, 3.5)])
def test_thermal_feedback_ends_at_the_limit_or_at_runaway(age, increase, end):
    (first, life), (second, _) = (with_feedback(rate, 70, 20, end) for rate in (2e-5, 3e-5))
    found = age({"A": first, "B": second}, HOURS, HEATED, keys=FEEDBACK, limit=f"increase: {increase} %")
    assert found["wear_out"]["device_lives_h"]["A"] == pytest.approx(life, rel=1e-4)


def test_stronger_feedback_in_service_shortens_the_life(age):
    devices = {name: with_feedback(rate, 70, 20, 1.5)[0] for name, rate in {"A": 2e-5, "B": 3e-5}.items()}
    found = age(
        devices, HOURS, HEATED, keys=FEEDBACK, use="life: 1 year, temperature: 25 °C, dissipation: 0.5 W"
    )
    assert found["wear_out"]["device_lives_h"]["A"] == pytest.approx(
        with_feedback(2e-5, 25, 20, 1.5)[1], rel=1e-4
    )


def test_thermal_feedback_needs_the_self_heating(age):
    found = age({"A": [20, 21, 22, 23]}, conditions="temperature: 70 °C", keys=FEEDBACK)
    assert found["main"]["verdict"] == "inconclusive"
    assert "self-heating" in found["main"]["message"]


@pytest.mark.parametrize(
    ("column", "low", "high", "is_step"),
    [
        ("temperature (°C)", 60, 66, False),
        ("temperature (°C)", 60, 66.5, True),
        ("voltage (V)", 4, 5, False),
        ("voltage (V)", 4, 5.1, True),
    ],
)
def test_a_change_of_six_kelvin_or_a_quarter_is_no_step(lasting, age, column, low, high, is_step):
    laws = HALF_EV if "°C" in column else "acceleration: {voltage: {law: power, exponent: 1}}"
    found = age(
        lasting(5000, 6000),
        columns={column: lambda _, hour: low if hour < 2000 else high},
        use=IN_SERVICE if "°C" in column else "life: 10000 h, voltage: 1 V",
        keys=f"path: linear, {laws}",
    )
    assert ("linear cumulative exposure" in found["assumed"]) == is_step
    assert (found["wear_out"]["device_lives_h"]["A"] == pytest.approx(5000)) != is_step


def test_a_step_of_temperature_counts_without_a_law_and_one_of_voltage_does_not(lasting, age):
    stepped = {"voltage (V)": lambda _, hour: 1 + hour // 2000}
    assert "cumulative exposure" not in age(lasting(5000, 6000), columns=stepped)["assumed"]
    stepped = {"temperature (°C)": lambda _, hour: 60 + 30 * (hour // 2000)}
    assert "cumulative exposure" in age(lasting(5000, 6000), columns=stepped)["assumed"]


@pytest.mark.parametrize("high", [66, 90])
def test_the_room_at_the_start_is_no_step_of_temperature(lasting, age, high):
    """The voltage is stepped as well, so that each device's energy is looked for."""
    columns = {
        "temperature (°C)": lambda _, hour: {0: 25, 1000: 60}.get(hour, high),
        "voltage (V)": lambda _, hour: 1 + hour // 2000,
    }
    keys = "path: linear, acceleration: {voltage: {law: power, exponent: 0}}"
    found = age(lasting(5000, 6000), columns=columns, use="life: 1 year, voltage: 1 V", keys=keys)
    factors = found["exhibits"].get("Activation factor of each device")
    assert (factors and list(factors.columns[1].values)) == (pytest.approx([60, 60]) if high == 90 else None)


def test_the_room_at_the_start_is_not_the_ageing_temperature(lasting, age):
    columns = {"temperature (°C)": lambda _, hour: 85 if hour else 25}
    found = age(lasting(5000, 8000), columns=columns, use=IN_SERVICE, keys=f"path: linear, {HALF_EV}")
    factor = np.exp(0.5 / 8.617333262e-5 * (1 / 298.15 - 1 / 358.15))
    assert found["wear_out"]["median_life_h"] == pytest.approx(factor * np.sqrt(5000 * 8000))
    assert "cumulative exposure" not in found["assumed"]


@pytest.mark.parametrize(
    ("path", "words"), [("{law: power, exponent: 0.5}", "n = 0.5;"), ("exponential", "exponential")]
)
def test_the_energies_of_steps_are_found_on_the_stated_path(lasting, age, path, words):
    columns = {"temperature (°C)": lambda _, hour: 60 + 30 * (hour // 2000)}
    found = age(lasting(5000, 6000), columns=columns, use=IN_SERVICE, keys=f"path: {path}, {HALF_EV}")
    assert words in found["exhibits"]["Activation factor of each device"].note


@pytest.mark.parametrize(("junction", "is_estimable"), [(70, True), (69, False), (139, True), (140, False)])
def test_self_heating_may_be_zero_and_must_stay_under_t0(lasting, age, junction, is_estimable):
    conditions = f"temperature: 70 °C, junction_temperature: {junction} °C"
    found = age(lasting(1e6, 2e6), conditions=conditions, keys=FEEDBACK)["wear_out"]
    assert found["estimable"] == is_estimable
    assert ("past runaway" in (found.get("reason") or "")) == (junction == 140)
    if junction == 70:
        assert found["device_lives_h"]["A"] == pytest.approx(1e6, rel=1e-4)


def test_thermal_feedback_refuses_readings_of_zero(age):
    conditions = "temperature: 70 °C, junction_temperature: 80 °C"
    found = age({"A": [0, 1, 2, 3]}, conditions=conditions, keys=FEEDBACK, limit="max: 10 mA")
    assert "needs readings above zero" in found["main"]["message"]


def test_steps_need_no_temperature_at_the_start(lasting, age):
    def lives(room):
        columns = {"temperature (°C)": lambda _, hour: {0: room, 1000: 60}.get(hour, 90)}
        found = age(lasting(5000, 6000), columns=columns, use=IN_SERVICE, keys=f"path: linear, {HALF_EV}")
        return found["wear_out"]["device_lives_h"]

    assert lives("") == lives(25)


@pytest.mark.parametrize(("junction", "is_dead"), [(25, False), (95, True)])
def test_service_without_self_heating_changes_nothing_and_at_t0_leaves_no_life(
    lasting, age, junction, is_dead
):
    same = {"conditions": "temperature: 70 °C, junction_temperature: 80 °C", "keys": FEEDBACK}
    use = f"life: 1 year, temperature: 25 °C, junction_temperature: {junction} °C"
    plain, found = (age(lasting(1e5, 2e5), **same, **each)["wear_out"] for each in ({}, {"use": use}))
    expected = 0 if is_dead else plain["device_lives_h"]["A"]
    assert found["device_lives_h"]["A"] == pytest.approx(expected, abs=3000 * is_dead or None)
