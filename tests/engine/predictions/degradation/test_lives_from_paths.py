"""From readings to lives. Expected values are closed forms, or come from scipy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

HOURS = np.array([0, 1000, 2000, 3000])
LONG = np.array([0, 100, 250, 500, 1000, 2000, 3000, 4000, 5000])
# They rise by half at 10,000, 20,000 and 25,000 h.
STEADY = {"A": [20, 21, 22, 23], "B": [20, 20.5, 21, 21.5], "C": [20, 20.4, 20.8, 21.2]}
RANDOM = {
    "other": "random: {model: constant_rate, tests: [life]}",
    "also": "rate: {of: random, failure_rate: {max: 1e9 FIT}, confidence: 60 %}",
}


def scaled(curve, sizes=(1, 1.2, 1.5)):
    return {f"D{index}": 20 + size * curve for index, size in enumerate(sizes)}


def test_lines_give_their_lives_and_the_extrapolation_factor(age):
    found = age(STEADY)
    assert found["wear_out"]["device_lives_h"] == pytest.approx({"A": 10_000, "B": 20_000, "C": 25_000})
    assert found["wear_out"]["extrapolation_factor"] == pytest.approx(20_000 / 3000)
    assert "extrapolation" not in found["codes"]


@pytest.mark.parametrize(("limit", "is_raised"), [(74.9, False), (75.1, True)])
def test_extrapolation_is_a_caution_above_ten_times_the_test(age, limit, is_raised):
    assert ("extrapolation" in age(STEADY, limit=f"increase: {limit} %")["codes"]) == is_raised


def test_the_first_limit_reached_ends_a_life_whichever_way_it_lies(age):
    devices = {"up": [20, 21, 22, 23], "high": [25, 26, 27, 28], "down": [20, 19.5, 19, 18.5]}
    lives = age(devices, limit="change: 50 %, max: 32 mA")["wear_out"]["device_lives_h"]
    assert lives == pytest.approx({"up": 10_000, "high": 7000, "down": 20_000})


def test_an_exponential_fall_in_dbm_is_fitted_on_linear_power(age):
    devices = {name: 3 - rate * HOURS for name, rate in {"A": 1e-4, "B": 2e-4}.items()}
    lives = age(devices, unit="dBm", limit="decrease: 1 dB", keys="path: exponential")["wear_out"]
    assert lives["device_lives_h"] == pytest.approx({"A": 10_000, "B": 5000})


@pytest.mark.parametrize(
    "keys", ["path: linear, from: 1000 h", "path: {law: power, exponent: 1, from: 1000 h}"]
)
def test_the_settling_period_is_left_out_of_the_fit_but_counts_as_drift(age, keys):
    lives = age(STEADY | {"S": [20, 24, 25, 26]}, keys=keys)["wear_out"]["device_lives_h"]
    assert lives["S"] == pytest.approx(7000)


def test_drift_counts_from_a_later_baseline(age):
    found = age(STEADY | {"S": [40, 20, 21, 22]}, limit="change: 50 %, baseline: 1000 h")
    assert found["wear_out"]["device_lives_h"]["S"] == pytest.approx(11_000)


def test_a_device_read_past_the_limit_fails_at_the_earlier_of_its_path_and_that_reading(age):
    lives = age(STEADY | {"fast": [20, 24, 28, 32], "spike": [20, 31, 20, 20]})["wear_out"]["device_lives_h"]
    assert (lives["fast"], lives["spike"]) == pytest.approx((2500, 1000))


@pytest.mark.parametrize(("limit", "count"), [("max: 30 mA", 0), ("below: 30 mA", 1), ("increase: 50 %", 0)])
def test_a_reading_at_the_limit_is_past_only_a_strict_one(age, limit, count):
    found = age(STEADY | {"edge": [20, 30, 20, 20]}, limit=limit)
    assert found["wear_out"]["devices_by_basis"]["read_past_limit"] == count


def test_devices_without_significant_drift_survive_to_their_bound_or_the_longest_life(age):
    noisy = [20, 23, 19, 23]
    line = stats.linregress(HOURS, noisy)
    bound = (30 - line.intercept) / (line.slope + stats.t.ppf(0.95, 2) * line.stderr)
    found = age(STEADY | {"noisy": noisy, "flat": [20.1] * 4, "better": [20, 19.9, 19.8, 19.7]})["wear_out"]
    assert found["survivors_h"] == pytest.approx({"noisy": bound, "flat": 25_000, "better": 25_000})
    assert found["device_lives_h"]["flat"] is None


def test_a_cell_without_any_life_earns_no_credit_from_another(age):
    found = age(
        STEADY | {"X": [20] * 4, "Y": [21] * 4},
        columns={"temperature (°C)": lambda name, _: 50 if name in "XY" else 85},
    )
    assert found["wear_out"]["survivors_h"] == {"X": 3000, "Y": 3000}


def test_two_readings_are_taken_as_they_stand(age):
    found = age({"A": [20, 21], "B": [20, 20.5], "C": [20, 19]})["wear_out"]
    assert found["device_lives_h"] == pytest.approx({"A": 10_000, "B": 20_000, "C": None})


def test_two_readings_cannot_give_an_exponent(age):
    devices = {"A": [20, 21], "B": [20, 20.5]}
    assert "too few to fit the path's 'exponent'" in age(devices, keys="path: power")["main"]["message"]
    assert age(devices, keys="path: auto")["wear_out"]["path"] == {"law": "power", "exponent": 1}


def test_a_sudden_death_is_wear_out_between_two_readings(age):
    found = age(STEADY | {"D": [20, 20.1, 20.2, "OPEN"]})["wear_out"]
    data = stats.CensoredData(uncensored=np.log([1e4, 2e4, 2.5e4]), interval=np.log([[2000, 3000]]))
    location, sigma = stats.norm.fit(data)
    assert (found["median_life_h"], found["sigma"]) == pytest.approx((np.exp(location), sigma), rel=1e-3)


def test_a_sudden_death_survives_wear_out_where_a_required_rate_counts_it(age):
    devices = STEADY | {"D": [20, 20.1, 20.2, "OPEN"]}
    assert age(devices, **RANDOM)["wear_out"]["survivors_h"] == {"D": 2000}
    assert age(devices, other=RANDOM["other"])["wear_out"]["survivors_h"] == {}


def test_a_device_that_dies_after_wearing_out_is_no_random_failure(age):
    found = age(STEADY | {"D": [20, 26, 32, "OPEN"]}, **RANDOM)["wear_out"]
    assert found["device_lives_h"]["D"] == pytest.approx(10_000 / 6)


@pytest.mark.parametrize("first", ["OPEN", 35])
def test_a_device_that_never_worked_fails_at_time_zero(age, first):
    found = age(STEADY | {"D": [first]}, limit="max: 30 mA", **RANDOM)
    assert found["wear_out"]["device_lives_h"]["D"] == 0
    assert "dead_on_arrival" in found["codes"]


def test_a_vanished_device_keeps_its_path_or_counts_as_failed(age):
    devices = STEADY | {"V": [20, 22, 24]}
    kept, lost = age(devices), age(devices, lost="failed")
    assert kept["wear_out"]["device_lives_h"]["V"] == pytest.approx(5000)
    assert "(V)" in kept["codes"]["vanished"]
    assert kept["verdict"] == "inconclusive"
    assert lost["wear_out"]["device_lives_h"]["V"] == 3000


@pytest.mark.parametrize("readings", [[20], [None, 21, 22, 23], ["<20", 21, 22, 23]])
def test_a_device_without_a_path_or_a_baseline_earns_nothing_and_is_named(age, readings):
    found = age(STEADY | {"N": readings})
    assert found["wear_out"]["survivors_h"] == {"N": 0}
    assert "(N)" in found["codes"]["too_few_readings"]


def test_a_bound_that_is_open_towards_the_limit_counts_as_past_it(age):
    found = age(STEADY | {"over": [20, 20.1, 20.2, ">25"], "under": ["<1"] * 4}, limit="max: 30 mA")
    assert found["wear_out"]["device_lives_h"]["over"] == 3000
    assert found["wear_out"]["survivors_h"] == {"under": 3000}
    assert "bounded_readings" in found["codes"]


def test_lives_past_the_horizon_survive_there(age):
    found = age(STEADY | {"flat": [20] * 4}, keys="path: linear, horizon: 22000 h")["wear_out"]
    assert found["survivors_h"] == {"C": 22_000, "flat": 22_000}


def test_a_path_that_levels_off_is_a_survivor(age):
    found = age(scaled(-np.expm1(-LONG / 9000), (5, 12, 15)), LONG, keys="path: saturating")["wear_out"]
    assert found["survivors_h"] == pytest.approx({"D0": 9000 * np.log(6)}, rel=1e-4)


def test_cautions_on_the_shape_of_the_drift(age):
    knee = 20 + 2e-4 * LONG + 1e-3 * np.maximum(LONG - 3000, 0)
    assert "(K)" in age(scaled(5e-4 * LONG) | {"K": knee}, LONG)["codes"]["drift_speeds_up"]
    assert "lack_of_fit" in age(scaled(0.03 * np.sqrt(LONG), np.linspace(1, 2, 8)), LONG)["codes"]
    assert "(D5)" in age(scaled(1e-3 * LONG, (1, 1.1, 1.2, 1.3, 1.4, 1e-3)), LONG)["codes"]["long_lives"]
    assert not {"drift_speeds_up", "lack_of_fit", "long_lives"} & age(STEADY)["codes"].keys()


def test_the_automatic_choice_says_when_it_leaves_the_power_law(age):
    kept = age(scaled(0.03 * LONG**0.6), LONG, keys="")
    left = age(scaled(2 * -np.expm1(-LONG / 200) + 3e-4 * LONG), LONG, keys="")
    assert kept["wear_out"]["path"] == {"law": "power", "exponent": pytest.approx(0.6, rel=1e-4)}
    assert "path_chosen" not in kept["codes"]
    assert left["wear_out"]["device_lives_h"]["D0"] == pytest.approx(8 / 3e-4, rel=1e-4)
    assert "two-stage law" in left["codes"]["path_chosen"]


def test_the_dossier_shows_what_other_laws_give(age):
    table = age(scaled(0.03 * np.sqrt(LONG)), LONG)["exhibits"]["What each path law would give"]
    laws, _, fits, _, medians, *_ = (column.values for column in table.columns)
    root = laws.index("Power law, n = 0.5")
    assert (laws[0], fits[0], fits[root]) == ("Straight line", "used", "better")
    assert medians[root] == pytest.approx(stats.gmean((10 / 0.03 / np.array([1, 1.2, 1.5])) ** 2))


def test_a_law_of_logarithms_refuses_readings_at_zero(age):
    found = age({"A": [0, 1, 2, 3], "B": [0, 2, 4, 6]}, limit="max: 10 mA", keys="path: exponential")
    assert found["main"]["verdict"] == "inconclusive"
    assert "needs readings above zero" in found["main"]["message"]


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"keys": "path: {law: linear, exponent: 0.5}"}, "has no 'exponent'"),
        ({"keys": "path: {law: power, exponent: 0}"}, "from 0.02 to 5"),
        ({"keys": "path: thermal_feedback"}, "needs 'activation_energy' and 't0'"),
        ({"keys": "from: 1 h, path: {law: linear, from: 2 h}"}, "Remove one"),
        ({"limit": "max: 30 mA, statistic: mean"}, "A path follows one device"),
        ({"model": "tm21", "keys": ""}, "falling light output"),
        ({"requirement": "drift: {max: 20 %}, confidence: 90 %"}, "go together"),
        ({"requirement": "drift: {max: 2 V}, share: 99 %, confidence: 90 %"}, "is a voltage"),
        ({"requirement": "selection: {risk: 1 %, yield: {max: 40 %}}"}, "one least percentage"),
    ],
)
def test_keys_that_make_no_sense_are_refused(refusal, ageing_files, changes, advice):
    assert advice in refusal(**ageing_files(STEADY, **changes))


READING = st.sampled_from([20, 20, 20.5, 22, 19, 35, 0, "", None, "OPEN", "<20", ">21"])
REQUIREMENTS = [
    "life: {min: 1 h}, confidence: none",
    "drift: {max: 20 %}, share: 90 %, confidence: 60 %",
    "selection: {risk: 1 %, yield: {min: 10 %}}",
]


@settings(max_examples=30)
@given(
    st.lists(st.lists(READING, min_size=3, max_size=3), min_size=1, max_size=4),
    st.sampled_from(["auto", "linear", "power", "exponential", "saturating", "two_stage", "diffusion"]),
    st.sampled_from(REQUIREMENTS),
    st.sampled_from(["failed", "unread"]),
)
def test_no_device_is_dropped_whatever_its_readings(age, rows, law, requirement, lost):
    devices = {f"D{index}": [20, *row] for index, row in enumerate(rows)}
    found = age(devices, keys=f"path: {law}", limit="change: 50 %", requirement=requirement, lost=lost)
    if "device_lives_h" not in found["wear_out"]:
        assert found["main"]["verdict"] == "inconclusive"
        return
    failed = {name for name, life in found["wear_out"]["device_lives_h"].items() if life is not None}
    assert failed ^ found["wear_out"]["survivors_h"].keys() == devices.keys()


def test_a_reading_just_before_from_stays_out(age):
    """After 168 h the readings follow 21 + t/1000, which reaches 30 at 9000 h."""
    found = age({"A": [20, 20.5, 21.5, 22, 23]}, (0, 168, 500, 1000, 2000), keys="path: linear, from: 170 h")
    assert found["wear_out"]["device_lives_h"]["A"] == pytest.approx(9000)


def test_a_median_life_of_over_ten_tests_gets_a_caution(lasting, age):
    assert "extrapolation" not in age(lasting(20_000, 29_900, 40_000))["codes"]
    message = age(lasting(20_000, 30_100, 40_000))["codes"]["extrapolation"]
    assert "10 times the length of the test: the lives" in message
    assert "A straight line" not in message


@pytest.mark.parametrize(
    ("column", "levels", "label"),
    [
        ("temperature (°C)", (60, 80), "(80 °C)"),
        ("voltage (V)", (1, 2), "(voltage 2 V)"),
        ("lot", ("X", "Y"), "(lot Y)"),
    ],
)
def test_a_cell_is_named_by_what_sets_it_apart(lasting, age, column, levels, label):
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
    ("path", "law", "ending"),
    [
        ("{law: power, exponent: fit}", "power", "n fitted to each device."),
        ("power", "power", "n = 1 (fitted)."),
        ("{law: power, exponent: 1}", "power", "n = 1."),
    ],
)
def test_the_result_says_how_the_exponent_was_found(lasting, age, path, law, ending):
    found = age(lasting(5000, 6000), keys=f"path: {path}")
    assert found["wear_out"]["path"]["law"] == law
    assert ending in found["assumed"]


@pytest.mark.parametrize(("bound", "basis"), [(">25", "read_past_limit"), ("<25", "projected")])
def test_only_a_bound_that_is_open_towards_the_limit_is_past_it(age, bound, basis):
    found = age({"A": [20, 21, 22, bound], "B": [20, 22, 24, 26]})
    assert found["wear_out"]["devices_by_basis"][basis] == 1 + (basis == "projected")
    assert "1 device (A) are only bounds" in found["codes"]["bounded_readings"]


def test_a_reading_taken_at_death_is_neither_fitted_nor_a_good_one(lasting, age):
    status = {"status": lambda name, hour: "dead" if (name, hour) == ("C", 3000) else "ok"}
    found = age(
        lasting(5000, 6000, 7000),
        columns=status,
        other="random: {model: constant_rate, tests: [life]}",
        also="rate: {of: random, failure_rate: {max: 1e9 FIT}, confidence: none}",
    )
    assert found["wear_out"]["survivors_h"] == {"C": 2000}
    assert "The sudden failures of 1 device (C) are counted as random" in found["assumed"]
    assert "counted as wear-out" not in found["assumed"]


def test_a_lost_device_dies_at_its_first_gap_after_the_start(lasting, age):
    found = age(
        lasting(5000, 6000) | {"C": [None, 21, 22, 23], "D": [20, 21, None, 23]},
        lost="failed",
        limit="max: 30 mA",
    )["wear_out"]
    assert (found["device_lives_h"]["C"], found["device_lives_h"]["D"]) == (3000, 2000)


def test_two_readings_leave_no_estimate_of_noise(lasting, age):
    found = age(lasting(5000, 6000) | {"C": [20, 21], "D": [20, 31]})
    assert "1 device (C) leave no estimate of noise" in found["assumed"]


@pytest.mark.parametrize(("sign", "side"), [(1, "below"), (-1, "above")])
def test_a_misfit_says_on_which_side_the_readings_lie(age, sign, side):
    """In mid-test, a rising square lies below the straight line that is fitted to it."""
    hours = np.arange(0, 4001, 500)
    devices = {f"D{i}": 20 + sign * (1 + i / 8) * (hours / 4000) ** 2 for i in range(8)}
    found = age(devices, hours, limit="change: 50 %")
    assert f"{side} their paths (p < 0.001)" in found["codes"]["lack_of_fit"]


def test_a_survivor_counts_unless_it_never_ran(lasting, age):
    found = age(lasting(5000, 6000) | {"still": [20] * 4, "unrun": [20], "dead": ["OPEN"]})["wear_out"]
    assert (found["devices"], found["dead_on_arrival"]) == (3, 1 / 4)


def test_a_cell_that_was_past_its_limit_at_the_start_has_no_reach(lasting, age):
    found = age(
        lasting(4000, 6000, 9000) | {"Z": [40]},
        columns={"lot": lambda name, _: "Y" if name == "Z" else "X"},
        limit="max: 30 mA",
    )
    assert found["wear_out"]["extrapolation_factor"] == pytest.approx(10_000 / 3000)


def test_six_devices_are_named(lasting, age):
    found = age(lasting(5000, 6000) | {f"N{index}": [20] for index in range(1, 10)})
    assert [f"N{index}" in found["codes"]["too_few_readings"] for index in (6, 7)] == [True, False]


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
