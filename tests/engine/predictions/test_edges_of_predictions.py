"""Predictions at the edges of the rules in docs/predictions.md. Expected values are closed forms."""

import math

import numpy as np
import pytest
from scipy import stats

K = 8.617333262e-5
ARRHENIUS = "temperature: {law: arrhenius, activation_energy: 0.5 eV}"
RATE = "failure_rate: {max: 1e9 FIT}, confidence: none"
LIVES = {"time (h)": [500, 1000, 2000]}
READ = {
    "model": "constant_rate",
    "parameters": "x: {unit: mA}",
    "tests": "life: {criteria: {c: {parameter: x, max: 5 mA}}}",
    "requirement": RATE,
}


def factor(test, use=25):
    return math.exp(0.5 / K * (1 / (use + 273.15) - 1 / (test + 273.15)))


def rows(text, headings="device,time (h),x (mA)"):
    """A table from rows that are separated by spaces."""
    cells = zip(*(row.split(",") for row in text.split()), strict=True)
    return dict(zip(headings.split(","), cells, strict=True))


@pytest.mark.parametrize(("fraction", "verdict"), [(25, "fail"), (26, "inconclusive")])
def test_the_dead_alone_fail_a_life_from_its_fraction_on(predict, fraction, verdict):
    table = {"time (h)": [0, 1000], "status": ["failed", "survived"], "count": [1, 3]}
    found = predict(table, requirement=f"life: {{min: 1e6 h}}, fraction: {fraction} %, confidence: 90 %")
    assert found.verdict == verdict


@pytest.mark.parametrize(
    ("requirement", "is_answered"), [("life: {min: 1 h}, confidence: none", True), (RATE, False)]
)
@pytest.mark.parametrize("kind", ["lifetimes", "measurements"])
def test_only_a_life_answers_for_the_dead_on_arrival(predict, requirement, is_answered, kind):
    table = rows("A,0,OPEN B,0,1 B,500,OPEN C,0,1 C,500,1") if kind == "measurements" else None
    found = predict(
        table or {"time (h)": [0, 500, 900]},
        parameters="x: {unit: mA}",
        model="constant_rate",
        requirement=requirement,
    )
    assert ("tests.life.sample" not in found.findings) == is_answered


@pytest.mark.parametrize("kind", ["lifetimes", "measurements"])
def test_a_rate_answers_for_every_later_failure(predict, kind):
    table = rows("B,0,1 B,500,1 B,900,OPEN C,0,1 C,500,1 C,900,1") if kind == "measurements" else LIVES
    found = predict(table, parameters="x: {unit: mA}", model="constant_rate", requirement=RATE)
    assert list(found.findings) == ["requirements.main"]


@pytest.mark.parametrize("failures", [99, 100])
def test_a_textbook_bound_is_trusted_from_a_hundred_failures(predict, typical, failures):
    found = predict(
        {"time (h)": typical(devices=failures)},
        requirement="life: {min: 1 h}, confidence: 90 %, bounds: wald",
    )
    assert ("bound_method" in found.cautions) == (failures < 100)


def test_the_dead_of_one_part_count_once_and_those_of_two_parts_twice(predict):
    """One in four is dead, and nothing else fails within the first instant."""
    table = {"time (h)": [0, 500, 1000, 2000]}
    rule = {
        "of": "[main, other]",
        "requirement": "fraction_failed: {max: 99 %}, over: 1e-6 h, confidence: none",
    }
    assert predict(
        table, other="other: {model: constant_rate, tests: [life]}", **rule
    ).value == pytest.approx(25)
    twice = predict(
        table, model="constant_rate", other="other: {model: constant_rate, tests: [life]}", **rule
    )
    assert twice.value == pytest.approx(100 * (1 - 0.75**2))


def test_wear_out_keeps_its_dead_beside_a_rate_of_another_mode(predict):
    table = {"time (h)": [0, 0, 500, 1000, 2000], "mode": ["a", "b", "a", "b", "b"]}
    found = predict(
        table,
        other="other: {model: constant_rate, tests: [life], mode: a}",
        of="[main, other]",
        requirement="fraction_failed: {max: 99 %}, over: 1e-6 h, confidence: none",
    )
    assert found.value == pytest.approx(40)


@pytest.mark.parametrize(
    "limit", ["life: {min: 10 years}", "failure_rate: {max: 1 FIT}", "fraction_failed: {max: 1 %}"]
)
def test_a_prediction_without_a_fit_shows_no_figure(predict, limit):
    found = predict(
        LIVES,
        use="life: 1 year, temperature: 25 °C",
        laws=ARRHENIUS,
        requirement=f"{limit}, confidence: 90 %",
    )
    assert (found.verdict, found.result.findings["requirements.main"].value) == ("inconclusive", None)


def test_a_bound_on_a_life_of_zero_is_a_figure(predict):
    found = predict(
        {"time (h)": [0, 500, 1000, 2000]}, requirement="life: {min: 1 h}, fraction: 10 %, confidence: 90 %"
    )
    assert (found.verdict, found.value) == ("fail", 0)


def test_the_bound_on_the_life_of_two_parts_shows_each_at_that_life(predict):
    """Each constant rate is at most χ²(0.9; 2) / 2T, so that each has failed 1 − √½ at the median of both."""
    found = predict(
        {"time (h)": [1000], "status": "survived", "count": 100},
        model="constant_rate",
        other="other: {model: constant_rate, tests: [life]}",
        of="[main, other]",
        requirement="life: {min: 1 h}, confidence: 90 %",
    )
    assert found.value == pytest.approx(math.log(2) * 1e5 / (2 * math.log(10)), rel=1e-4)
    shown = [step.result for each in found.exhibits.values() for step in getattr(each, "steps", ())]
    assert any(each.startswith("29.") for each in shown), shown


def test_peaks_at_different_times_are_not_added(predict, report):
    found = predict(
        evidence=report("1000 h", 1),
        more=f"late: {{{report('100000 h', 1)}}}",
        tests="life: {}, late: {}",
        other="other: {model: lifetimes, tests: [late]}",
        of="[main, other]",
        requirement=f"{RATE}, rate: peak",
    )
    hours = np.geomspace(1, 87_600, 5000)
    lives = [stats.lognorm(1, scale=median) for median in (1e3, 1e5)]
    assert found.value == pytest.approx(
        1e9 * sum(each.pdf(hours) / each.sf(hours) for each in lives).max(), rel=1e-3
    )


@pytest.fixture
def load_cautions(predict, report):
    """`at_burnout` is the load factor there, for a service at 25 °C and a burnout of 50 V."""

    def run(at_burnout, service=25, test=30, oven=25):
        weight = (1 - at_burnout) * 0.5 / (K * 298.15)
        found = predict(
            evidence=report(),
            conditions=f"temperature: {oven} °C, voltage: {test} V",
            use=f"temperature: 25 °C, voltage: {service} V",
            laws=f"{ARRHENIUS}, voltage: {{law: baz, burnout: 50 V, weight: {weight}}}",
        )
        return found.cautions.get("load_factor", "")

    return run


def test_the_load_factor_at_its_limits(load_cautions):
    assert load_cautions(0.099, service=0, test=50) == ""
    assert "should be 0" in load_cautions(0.101)
    assert "burnt out at once" in load_cautions(0.099, test=50.1)


@pytest.mark.parametrize(("kept", "is_offered"), [(0.011, True), (0.009, False)])
def test_a_burn_in_must_leave_one_device_in_a_hundred(predict, report, kept, is_offered):
    """The limit is just below the median life that is left to the survivors of the stated burn-in."""
    hours, end = stats.lognorm(2, scale=1000).isf([kept, kept / 2])
    found = predict(
        evidence=report(sigma=2),
        keys=f"burn_in: {{duration: {hours} h}}",
        requirement=f"life: {{min: {0.999 * (end - hours)} h}}, confidence: none",
    )
    assert (found.finding["burn_in_needed"]["duration_h"] is not None) == is_offered


def test_the_reason_for_no_estimate_names_only_what_applies(predict):
    survivors = {"time (h)": [1000], "status": "survived", "count": 10}
    assert "population: single" not in predict(survivors)["reason"]
    assert "population: single" in predict(survivors, keys="population: limited")["reason"]
    fitted = {"use": "temperature: 25 °C", "laws": ARRHENIUS.replace("0.5 eV", "fit")}
    assert "was not varied on its own" in predict(LIVES, conditions="temperature: 85 °C", **fitted)["reason"]


def test_an_energy_is_fitted_to_the_logged_temperatures_of_two_ovens(predict):
    """Each life is exactly that of 0.5 eV, times or over 2."""
    celsius = np.repeat([84, 85, 87, 124, 125, 127], 2)
    lives = [1e6 / factor(each) for each in celsius] * np.tile([0.5, 2], 6)
    found = predict(
        {"time (h)": lives, "temperature (°C)": celsius},
        use="temperature: 25 °C",
        laws=ARRHENIUS.replace("0.5 eV", "fit"),
    )
    assert found["activation_energy_ev"] == pytest.approx(0.5, rel=1e-6)


def test_a_device_dead_at_room_temperature_makes_no_second_oven(predict):
    found = predict(
        {"time (h)": [0, 900, 1000, 1300, 800], "temperature (°C)": [25, 84, 85, 85, 86]},
        use="temperature: 25 °C",
        laws=ARRHENIUS.replace("0.5 eV", "fit"),
    )
    assert not found["estimable"]


@pytest.mark.parametrize(("last", "verdict"), [(1000.9, "pass"), (1001.1, "inconclusive")])
def test_lives_may_outlast_their_steps_by_rounding_only(predict, last, verdict):
    found = predict(
        {"time (h)": [0, 500, 800, last]},
        conditions="steps: [{duration: 500 h, temperature: 60 °C}, {duration: 500 h, temperature: 85 °C}]",
        use="temperature: 25 °C",
        laws=ARRHENIUS,
    )
    assert (found.verdict, found["failures"]) == (verdict, 3)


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
        laws=ARRHENIUS.replace("0.5", "0.01"),
        keys=f"burn_in: {{duration: 1 h, temperature: {burn_in}}}",
    )
    assert found["estimable"] == is_estimable


@pytest.mark.parametrize("stress", ["temperature", "junction_temperature"])
def test_only_a_junction_temperature_may_be_worked_out_instead(predict, stress):
    found = predict(LIVES, use=f"{stress}: 25 °C", laws=ARRHENIUS.replace("temperature", stress))
    assert ("and dissipation" in found.finding["request"]) == (stress != "temperature")


def test_a_negative_stress_may_rest_at_zero_in_service(predict):
    found = predict(
        LIVES,
        conditions="voltage: -10 V",
        use="profile: [{share: 50 %, voltage: -5 V}, {share: 50 %, voltage: 0 V}]",
        laws="voltage: {law: power, exponent: 1}",
    )
    assert found["median_life_h"] == pytest.approx(4000)


@pytest.mark.parametrize(("voltage", "is_estimable"), [(5, True), (4, False)])
def test_a_stress_without_a_law_is_compared_beside_the_self_heating(predict, voltage, is_estimable):
    found = predict(
        LIVES,
        conditions=f"temperature: 85 °C, junction_temperature: 95 °C, voltage: {voltage} V",
        use="temperature: 25 °C, junction_temperature: 35 °C, voltage: 5 V",
        laws=ARRHENIUS,
    )
    assert found["estimable"] == is_estimable


@pytest.mark.parametrize(
    ("population", "assumed"),
    [("single", []), ("limited", ["never to fail"]), ("mixed", ["accelerate alike"])],
)
def test_each_population_states_its_own_assumption(predict, typical, stopped, population, assumed):
    lives = np.append(typical(100, 0.3, 15), typical(1e6 if population == "limited" else 5000, 0.3, 30))
    found = predict(
        stopped(lives, 2e4),
        conditions="temperature: 25 °C",
        use="temperature: 25 °C",
        laws=ARRHENIUS,
        keys=f"population: {population}",
    )
    assert [each for each in ("never to fail", "accelerate alike") if each in found.assumed] == assumed
    assert ("weak_fraction" in found.figures) == bool(assumed)
    assert "an activation energy of 0.5 eV and" in found.assumed


@pytest.mark.parametrize(("service", "coefficient"), [(0, 0.1), (5, 0)])
def test_no_stress_or_no_effect_does_not_lengthen_life(predict, service, coefficient):
    found = predict(
        LIVES,
        conditions="voltage: 10 V",
        use=f"voltage: {service} V",
        laws=f"voltage: {{law: exponential, coefficient: {coefficient} /V}}",
    )
    assert "stress_lengthens_life" not in found.cautions


@pytest.mark.parametrize("hours", [20_000, 20_001])
def test_service_may_last_ten_times_the_age_that_the_test_reached(predict, hours):
    found = predict(
        LIVES,
        conditions="voltage: 2 V",
        use=f"life: {2 * hours} h, voltage: 1 V",
        laws="voltage: {law: power, exponent: 1}",
    )
    assert found["extrapolation_factor"] == pytest.approx(hours / 2000)
    assert ("extrapolation" in found.cautions) == (hours > 20_000)


def test_the_reach_of_reported_figures_is_from_their_stated_duration(predict, report):
    found = predict(evidence=report(devices=2), conditions="duration: 8760 h")
    assert found["extrapolation_factor"] == pytest.approx(10)


def test_a_yield_that_the_dead_alone_use_up_is_no_burn_in(predict):
    found = predict({"time (h)": [0, 500, 1000, 2000]}, keys="burn_in: {yield: 80 %}")
    assert "No burn-in gives the yield" in found["reason"]


@pytest.mark.parametrize("check", ["distribution_misfit", "shape_differs"])
def test_only_a_check_that_cannot_be_made_asks_for_more(predict, check):
    found = predict(LIVES, requirement=f"free_of: [{check}]")
    assert bool(found.finding["request"]) == (check == "shape_differs")


def test_two_tables_of_one_test_are_mentioned_and_one_is_not(predict):
    assert "may describe the same devices" not in predict(LIVES).assumed
    counts = "counts: [{devices: 3, duration: 2000 h, failures: 2}]"
    assert "uses its lifetimes alone" in predict(LIVES, counts).assumed


@pytest.mark.parametrize(("lives", "words"), [([0, 500], "1 failure"), ([0, 500, 900], "2 failures")])
def test_wear_out_takes_no_dead_device_off_a_constant_rate(predict, lives, words):
    found = predict(
        {"time (h)": lives}, keys="sigma: 1", other="other: {model: constant_rate, tests: [life]}"
    )
    assert f"accounts for {words} of" in found.assumed
    assert f"does not count {'it' if len(lives) == 2 else 'them'}." in found.assumed
    assert found.predictions["other"]["dead_on_arrival"] == pytest.approx(1 / len(lives))


def test_failures_without_a_mode_are_counted_aloud(predict):
    assert "no mode for 1 failure," in predict(LIVES | {"mode": ["a", "a", None]}, keys="mode: a").assumed


def test_readings_without_times_earn_the_stated_duration(predict):
    table = rows("A,1,25 B,1,85 C,9,85", "device,x (mA),temperature (°C)")
    use = "life: 1 year, temperature: 25 °C"
    found = predict(table, conditions="duration: 1000 h", use=use, laws=ARRHENIUS, **READ)
    assert found["failure_rate_fit"] == pytest.approx(1e9 / (1000 + 1000 * factor(85)))


def test_a_criterion_at_one_temperature_dates_its_failure(predict):
    table = rows("A,0,1 A,100,1 A,200,9 A,300,9 B,0,1 B,100,1 B,200,1 B,300,1") | {"measured_at (°C)": 25}
    found = predict(table, **READ | {"tests": READ["tests"].replace("max", "measured_at: 25 °C, max")})
    assert found["failure_rate_fit"] == pytest.approx(1e9 / 400)


@pytest.mark.parametrize(("logged", "credited"), [((84, 86), 85), ((60, 85), 60)])
def test_a_device_earns_the_mean_of_its_log_or_the_lowest_of_its_steps(predict, logged, credited):
    """The row at 0 h gives the room. A device that never ran has no other row, and sets no condition."""
    table = rows("A,0,1 A,500,1 A,1000,1 B,0,1 B,500,1 B,1000,9 C,0,9")
    table["temperature (°C)"] = [25, *logged, 25, *logged, 25]
    found = predict(table, use="life: 1 year, temperature: 25 °C", laws=ARRHENIUS, **READ)
    assert found["failure_rate_fit"] == pytest.approx(1e9 / (1500 * factor(credited)))
    assert ("lowest level throughout" in found.assumed) == (credited == 60)


def test_a_device_that_never_ran_is_no_gentler_cell(predict):
    found = predict({"time (h)": [0, 500, 1000], "voltage (V)": [0, 5, 5]}, use="voltage: 5 V")
    assert found["estimable"]


def test_paths_counted_in_hours_need_no_cycle_rate_for_their_steps(predict):
    """500 h at 1 V and 500 h at 2 V are 750 h at 2 V, and 1500 h in service."""
    found = predict(
        rows("A,0,10 A,500,11 A,1000,13 B,0,10 B,500,14 B,1000,22"),
        conditions="steps: [{duration: 500 h, voltage: 1 V}, {duration: 500 h, voltage: 2 V}]",
        parameters="x: {unit: mA}",
        tests="life: {criteria: {c: {parameter: x, max: 30 mA}}}",
        model="degradation",
        keys="criterion: c, path: linear",
        use="voltage: 1 V",
        laws="voltage: {law: power, exponent: 1}",
    )
    assert found["median_life_h"] == pytest.approx(5000)


@pytest.fixture
def strength(predict):
    def run(readings, unit="mA", stress="1 mA", names=None):
        return predict(
            {"device": names or [f"D{i}" for i in range(len(readings))], f"s ({unit})": readings},
            parameters=f"s: {{unit: {unit}}}",
            model="stress_strength",
            keys="strength: s, stress: load, distribution: lognormal",
            use=f"load: {stress}",
            requirement="fraction_failed: {max: 50 %}, confidence: none",
        )

    return run


def test_a_strength_of_zero_counts_as_dead(strength):
    found = strength([0, 500, 1000, 2000])
    assert (found["median_strength"], found.value) == pytest.approx((1000, 25))


@pytest.mark.parametrize(
    ("readings", "unit"),
    [([-1, -10, -100, "<-100"], "mW"), ([0, 10, 20, ">20"], "dBm"), ([-30, -20, -10, ">-10"], "dBm")],
)
def test_a_bound_on_a_strength_keeps_its_sense_below_zero(strength, readings, unit):
    plain = strength([1, 10, 100, ">100"], "mW", "1 mW")["median_strength"]
    scale = 1e-3 if readings[0] == -30 else 1
    assert plain > 10**1.25
    assert strength(readings, unit, "1 mW")["median_strength"] == pytest.approx(scale * plain)


def test_a_strength_below_a_bound_is_not_taken_for_that_bound(strength):
    assert strength(["<1", 10, 100])["median_strength"] < 9.9


@pytest.mark.parametrize(("shift", "word"), [(3, "longer"), (1 / 3, "shorter")])
def test_a_cell_that_departs_from_the_law_says_which_way(predict, typical, shift, word):
    lives = np.append(typical(1000, 0.2, 30), typical(shift * 500, 0.2, 6))
    found = predict(
        {"time (h)": lives, "voltage (V)": [1] * 30 + [2] * 6},
        use="voltage: 1 V",
        laws="voltage: {law: power, exponent: 1}",
    )
    assert "(p < 0.001): life at 2 V" in found.cautions["law_misfit"]
    assert f"times {word} than" in found.cautions["law_misfit"]


def test_a_scattered_log_at_one_set_point_tests_no_assumed_energy(predict, typical):
    found = predict(
        {"time (h)": typical(), "temperature (°C)": np.linspace(84, 86, 20)},
        use="temperature: 25 °C",
        laws=ARRHENIUS,
    )
    assert found["validity"]["constant_differs"]["holds"] is None


def test_a_strength_above_zero_is_not_one_of_zero(strength):
    assert strength([">0", 500, 1000, 2000]).value == pytest.approx(0, abs=1e-6)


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
        laws=ARRHENIUS,
    )
    assert ("in dissipation" in found["reason"], "junction" in found["reason"]) == (True, False)


@pytest.mark.parametrize(("key", "verdict"), [("max", "pass"), ("below", "inconclusive")])
def test_a_part_without_failures_needs_room_for_its_bound_at_one_half(predict, key, verdict):
    """One failure in 1e5 h is 10,000 FIT, and none in as many hours is at most ln 2 times that."""
    cell = "counts: [{{devices: 100, duration: 1000 h, failures: {}}}]"
    found = predict(
        evidence=cell.format(1),
        more=f"quiet: {{{cell.format(0)}}}",
        tests="life: {}, quiet: {}",
        model="constant_rate",
        other="other: {model: constant_rate, tests: [quiet]}",
        of="[main, other]",
        requirement=f"failure_rate: {{{key}: {1e4 * (1 + math.log(2))!r} FIT}}, confidence: none",
    )
    assert found.verdict == verdict


@pytest.mark.parametrize("uses", ["life", "other"])
def test_reported_figures_that_no_prediction_uses_show_no_sample(predict, report, uses):
    found = predict(evidence=report(), more=f"other: {{{report()}}}", tests="life: {}, other: {}", uses=uses)
    assert ("tests.life.sample" in found.findings) == (uses != "life")
