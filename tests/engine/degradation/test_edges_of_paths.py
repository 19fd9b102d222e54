"""Paths at the edges of the rules in docs/degradation.md. They are straight lines, worked by hand."""

import numpy as np
import pytest
from scipy import stats

HOURS = np.array([0, 1000, 2000, 3000])
ARRHENIUS = "acceleration: {temperature: {law: arrhenius, activation_energy: 0.5 eV}}"
COOL = "life: 10000 h, temperature: 25 °C"
FEEDBACK = "path: {law: thermal_feedback, activation_energy: 0.5 eV, t0: 70 K}"


def lasting(*lives):
    """Devices A, B, … that rise from 20 mA to their limit of 30 mA in so many hours."""
    return {name: 20 + 10 * HOURS / life for name, life in zip("ABCDEFGH", lives, strict=False)}


def drifting(*percentages):
    """Devices that drift so far in the 10,000 h of service."""
    return {f"D{index}": 20 * (1 + each / 100 * HOURS / 10_000) for index, each in enumerate(percentages)}


def within(limit="max: 500 %", share=90, confidence="none"):
    return f"drift: {{{limit}}}, share: {share} %, confidence: {confidence}"


def assumed(found):
    return " ".join(each["message"] for each in found["assumptions"])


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
def test_the_end_of_service_may_be_ten_tests_away(age, hours, is_cautioned):
    found = age(lasting(4000, 5000, 6000), use=f"life: {hours} h", requirement=within())
    assert any("To reach the end" in each["message"] for each in found["cautions"]) == is_cautioned


def test_a_median_life_of_over_ten_tests_gets_a_caution(age):
    assert "extrapolation" not in age(lasting(20_000, 29_900, 40_000))["codes"]
    message = age(lasting(20_000, 30_100, 40_000))["codes"]["extrapolation"]
    assert "10 times the length of the test: the median" in message
    assert "A straight line" not in message


def test_a_test_read_only_at_its_start_is_no_reach_of_its_own(judge):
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


@pytest.mark.parametrize(
    ("column", "levels", "label"),
    [
        ("temperature (°C)", (60, 80), "(80 °C)"),
        ("voltage (V)", (1, 2), "(voltage 2 V)"),
        ("lot", ("X", "Y"), "(lot Y)"),
    ],
)
def test_a_cell_is_named_by_what_sets_it_apart(age, column, levels, label):
    columns = {"lot": lambda *_: "X", "humidity (%)": lambda *_: 40}
    columns[column] = lambda name, _: levels[name in "CD"]
    found = age(lasting(4000, 5000, 50_000, 60_000), columns=columns)
    assert f"the length of the test {label}:" in found["codes"]["extrapolation"]


@pytest.mark.parametrize(("hour", "is_fitted"), [(1000, True), (999, False)])
def test_the_reading_at_the_end_of_settling_is_fitted(age, hour, is_fitted):
    """From 2000 h on, A's readings lie on a line that reaches 30 mA at 10,000 h. The one before is off it."""
    devices = {"A": [20, 21.5, 22, 23, 24], "B": [20, 22, 24, 26, 28]}
    found = age(devices, (0, hour, 2000, 3000, 4000), keys="path: linear, from: 1000 h")["wear_out"]
    assert (found["device_lives_h"]["A"] != pytest.approx(10_000)) == is_fitted


@pytest.mark.parametrize(
    ("column", "low", "high", "is_step"),
    [
        ("temperature (°C)", 60, 66, False),
        ("temperature (°C)", 60, 66.5, True),
        ("voltage (V)", 4, 5, False),
        ("voltage (V)", 4, 5.1, True),
    ],
)
def test_a_change_of_six_kelvin_or_a_quarter_is_no_step(age, column, low, high, is_step):
    laws = ARRHENIUS if "°C" in column else "acceleration: {voltage: {law: power, exponent: 1}}"
    found = age(
        lasting(5000, 6000),
        columns={column: lambda _, hour: low if hour < 2000 else high},
        use=COOL if "°C" in column else "life: 10000 h, voltage: 1 V",
        keys=f"path: linear, {laws}",
    )
    assert ("linear cumulative exposure" in assumed(found)) == is_step
    assert (found["wear_out"]["device_lives_h"]["A"] == pytest.approx(5000)) != is_step


def test_a_step_of_temperature_counts_without_a_law_and_one_of_voltage_does_not(age):
    stepped = {"voltage (V)": lambda _, hour: 1 + hour // 2000}
    assert "cumulative exposure" not in assumed(age(lasting(5000, 6000), columns=stepped))
    stepped = {"temperature (°C)": lambda _, hour: 60 + 30 * (hour // 2000)}
    assert "cumulative exposure" in assumed(age(lasting(5000, 6000), columns=stepped))


@pytest.mark.parametrize("high", [66, 90])
def test_the_room_at_the_start_is_no_step_of_temperature(age, high):
    """The voltage is stepped as well, so that each device's energy is looked for."""
    columns = {
        "temperature (°C)": lambda _, hour: {0: 25, 1000: 60}.get(hour, high),
        "voltage (V)": lambda _, hour: 1 + hour // 2000,
    }
    keys = "path: linear, acceleration: {voltage: {law: power, exponent: 0}}"
    found = age(lasting(5000, 6000), columns=columns, use="life: 1 year, voltage: 1 V", keys=keys)
    factors = found["exhibits"].get("Activation factor of each device")
    assert (factors and list(factors.columns[1].values)) == (pytest.approx([60, 60]) if high == 90 else None)


def test_the_room_at_the_start_is_not_the_ageing_temperature(age):
    columns = {"temperature (°C)": lambda _, hour: 85 if hour else 25}
    found = age(lasting(5000, 8000), columns=columns, use=COOL, keys=f"path: linear, {ARRHENIUS}")
    factor = np.exp(0.5 / 8.617333262e-5 * (1 / 298.15 - 1 / 358.15))
    assert found["wear_out"]["median_life_h"] == pytest.approx(factor * np.sqrt(5000 * 8000))
    assert "cumulative exposure" not in assumed(found)


@pytest.mark.parametrize(
    ("path", "words"), [("{law: power, exponent: 0.5}", "n = 0.5;"), ("exponential", "exponential")]
)
def test_the_energies_of_steps_are_found_on_the_stated_path(age, path, words):
    columns = {"temperature (°C)": lambda _, hour: 60 + 30 * (hour // 2000)}
    found = age(lasting(5000, 6000), columns=columns, use=COOL, keys=f"path: {path}, {ARRHENIUS}")
    assert words in found["exhibits"]["Activation factor of each device"].note


@pytest.mark.parametrize(("junction", "is_estimable"), [(70, True), (69, False), (139, True), (140, False)])
def test_self_heating_may_be_zero_and_must_stay_under_t0(age, junction, is_estimable):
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


@pytest.mark.parametrize(
    ("path", "law", "ending"),
    [
        ("{law: power, exponent: fit}", "power", "n fitted to each device."),
        ("power", "power", "n = 1 (fitted)."),
        ("{law: power, exponent: 1}", "power", "n = 1."),
    ],
)
def test_the_result_says_how_the_exponent_was_found(age, path, law, ending):
    found = age(lasting(5000, 6000), keys=f"path: {path}")
    assert found["wear_out"]["path"]["law"] == law
    assert ending in assumed(found)


@pytest.mark.parametrize(("bound", "basis"), [(">25", "read_past_limit"), ("<25", "projected")])
def test_only_a_bound_that_is_open_towards_the_limit_is_past_it(age, bound, basis):
    found = age({"A": [20, 21, 22, bound], "B": [20, 22, 24, 26]})
    assert found["wear_out"]["devices_by_basis"][basis] == 1 + (basis == "projected")
    assert "1 device (A) are only bounds" in found["codes"]["bounded_readings"]


def test_a_reading_taken_at_death_is_neither_fitted_nor_a_good_one(age):
    status = {"status": lambda name, hour: "dead" if (name, hour) == ("C", 3000) else "ok"}
    found = age(
        lasting(5000, 6000, 7000),
        columns=status,
        other="random: {model: constant_rate, tests: [life]}",
        also="rate: {of: random, failure_rate: {max: 1e9 FIT}, confidence: none}",
    )
    assert found["wear_out"]["survivors_h"] == {"C": 2000}
    assert "The sudden failures of 1 device (C) are counted as random" in assumed(found)
    assert "counted as wear-out" not in assumed(found)


def test_a_lost_device_dies_at_its_first_gap_after_the_start(age):
    found = age(
        lasting(5000, 6000) | {"C": [None, 21, 22, 23], "D": [20, 21, None, 23]},
        lost="failed",
        limit="max: 30 mA",
    )["wear_out"]
    assert (found["device_lives_h"]["C"], found["device_lives_h"]["D"]) == (3000, 2000)


def test_two_readings_leave_no_estimate_of_noise(age):
    found = age(lasting(5000, 6000) | {"C": [20, 21], "D": [20, 31]})
    assert "1 device (C) leave no estimate of noise" in assumed(found)


@pytest.mark.parametrize(("sign", "side"), [(1, "below"), (-1, "above")])
def test_a_misfit_says_on_which_side_the_readings_lie(age, sign, side):
    """In mid-test, a rising square lies below the straight line that is fitted to it."""
    hours = np.arange(0, 4001, 500)
    devices = {f"D{i}": 20 + sign * (1 + i / 8) * (hours / 4000) ** 2 for i in range(8)}
    found = age(devices, hours, limit="change: 50 %")
    assert f"{side} their paths (p < 0.001)" in found["codes"]["lack_of_fit"]


def test_selection_asks_for_readings_only_where_they_would_decide(age):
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


def test_steps_need_no_temperature_at_the_start(age):
    def lives(room):
        columns = {"temperature (°C)": lambda _, hour: {0: room, 1000: 60}.get(hour, 90)}
        found = age(lasting(5000, 6000), columns=columns, use=COOL, keys=f"path: linear, {ARRHENIUS}")
        return found["wear_out"]["device_lives_h"]

    assert lives("") == lives(25)


@pytest.mark.parametrize(("junction", "is_dead"), [(25, False), (95, True)])
def test_service_without_self_heating_changes_nothing_and_at_t0_leaves_no_life(age, junction, is_dead):
    same = {"conditions": "temperature: 70 °C, junction_temperature: 80 °C", "keys": FEEDBACK}
    use = f"life: 1 year, temperature: 25 °C, junction_temperature: {junction} °C"
    plain, found = (age(lasting(1e5, 2e5), **same, **each)["wear_out"] for each in ({}, {"use": use}))
    expected = 0 if is_dead else plain["device_lives_h"]["A"]
    assert found["device_lives_h"]["A"] == pytest.approx(expected, abs=3000 * is_dead or None)


def test_a_survivor_counts_unless_it_never_ran(age):
    found = age(lasting(5000, 6000) | {"still": [20] * 4, "unrun": [20], "dead": ["OPEN"]})["wear_out"]
    assert (found["devices"], found["dead_on_arrival"]) == (3, 1 / 4)


def test_the_reading_of_a_dead_device_does_not_bend_its_path(age):
    def drift(at_death):
        return age(
            drifting(5, 7, 9) | {"C": [20, 20.1, 20.2, at_death]},
            columns={"status": lambda name, hour: "dead" if (name, hour) == ("C", 3000) else "ok"},
            requirement=within(),
        )["main"]["value"]

    assert drift(29) == pytest.approx(drift(20.3))


def test_a_cell_that_was_past_its_limit_at_the_start_has_no_reach(age):
    found = age(
        lasting(4000, 6000, 9000) | {"Z": [40]},
        columns={"lot": lambda name, _: "Y" if name == "Z" else "X"},
        limit="max: 30 mA",
    )
    assert found["wear_out"]["extrapolation_factor"] == pytest.approx(10_000 / 3000)


def test_six_devices_are_named(age):
    found = age(lasting(5000, 6000) | {f"N{index}": [20] for index in range(1, 10)})
    assert [f"N{index}" in found["codes"]["too_few_readings"] for index in (6, 7)] == [True, False]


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


def test_a_device_lost_for_another_parameter_is_good_up_to_its_last_reading_but_one(judge):
    spec = """
        parameters: {x: {unit: mA}, y: {unit: V}}
        use: {life: 1 year}
        tests:
          life:
            sample: {accept: any, lost: failed}
            criteria: {c: {parameter: x, max: 30 mA}, d: {parameter: y, max: 1 V}}
        predictions:
          p: {model: degradation, tests: [life], criterion: c, path: linear}
          q: {model: constant_rate, tests: [life]}
        requirements: {r: {of: q, failure_rate: {max: 1e9 FIT}, confidence: none}}
    """
    rows = [
        f"{name},{hour},{20 + hour / 1000},{'' if (name, hour) == ('B', 3000) else 0.5}"
        for name in "AB"
        for hour in HOURS
    ]
    table = "\n".join(["device,time (h),x (mA),y (V)", *rows])
    result = judge(spec, "tests: {life: {measurements: a.csv}}", a_csv=table)
    assert result["predictions"]["p"]["survivors_h"] == {"B": 2000}


def test_selection_takes_a_fitted_energy_at_its_lower_bound(age):
    """For complete lognormal lives, the 90 % bound is that of a regression of ln life on 1/kT."""
    lives, ovens = np.array([3e4, 4e4, 5e4, 8e3, 1e4, 13e3]), np.repeat([60, 90], 3)
    line = stats.linregress(1 / (8.617333262e-5 * (ovens + 273.15)), np.log(lives))
    risks = [
        age(
            lasting(*lives),
            columns={"temperature (°C)": lambda name, _: 60 if name in "ABC" else 90},
            use="life: 15000 h, temperature: 50 °C",
            keys="path: linear, " + ARRHENIUS.replace("0.5 eV", energy),
            requirement="selection: {risk: 40 %, yield: {min: 10 %}, projection_error: 100 %}",
        )["main"]["remaining_risk_percent"]
        for energy in ("fit", f"{line.slope - stats.t.ppf(0.9, 4) * line.stderr} eV")
    ]
    assert risks[0] == pytest.approx(risks[1], rel=1e-3)
