"""Every failure is counted by one prediction, and none is lost. Expected rates are failures over hours."""

import numpy as np
import pytest
from scipy import stats

RATE = {"model": "constant_rate", "requirement": "failure_rate: {max: 1e9 FIT}, confidence: 60 %"}
WEAR_OUT = "wear_out: {of: wear_out, life: {min: 1 h}, confidence: none}"
DRIFT = {
    "parameters": "level: {unit: V}, leak: {unit: nA}",
    "tests": "life: {sample: {accept: any}, criteria: {drift: {parameter: level, increase: 50 %}}}",
}
ESTIMATED_RATE = "failure_rate: {max: 1e9 FIT}, confidence: none"
LIVES = {"time (h)": [500, 1000, 2000]}
READ = {
    "model": "constant_rate",
    "parameters": "x: {unit: mA}",
    "tests": "life: {criteria: {c: {parameter: x, max: 5 mA}}}",
    "requirement": ESTIMATED_RATE,
}


def readings(**devices):
    levels = np.array(list(devices.values()), dtype=object).ravel()
    return {
        "device": np.repeat(list(devices), 3),
        "time (h)": [0, 500, 1000] * len(devices),
        "level (V)": levels,
        "leak (nA)": 1,
    }


@pytest.mark.parametrize("failures", [0, 1, 7])
def test_the_chi_square_bound(predict, failures):
    found = predict(None, f"counts: [{{devices: 77, duration: 1000 h, failures: {failures}}}]", **RATE)
    assert found.value == pytest.approx(1e9 * stats.chi2.ppf(0.6, 2 * failures + 2) / (2 * 77_000))


def test_failures_that_the_supplier_leaves_out_count(predict):
    evidence = "counts: [{devices: 100, duration: 1000 h, failures: 1, excluded_failures: 2}]"
    assert predict(None, evidence, **RATE)["failure_rate_fit"] == pytest.approx(30_000)


@pytest.mark.parametrize(
    ("failures", "limit", "is_cautioned", "verdict"),
    [
        (20, 6e5, False, "pass"),
        (21, 6e5, True, "pass"),
        (50, 6e5, True, "pass"),
        (51, 6e5, True, "inconclusive"),
        (60, 1.49e6, True, "inconclusive"),
        (60, 1.5e6, True, "pass"),
        (100, 1e12, True, "inconclusive"),
    ],
)
def test_counts_flatter_a_cell_in_which_many_failed(predict, failures, limit, is_cautioned, verdict):
    """With 60 failures, the survivors' 40,000 h alone give 1.5e6 FIT."""
    rule = RATE | {"requirement": f"failure_rate: {{max: {limit} FIT}}, confidence: none"}
    found = predict(None, f"counts: [{{devices: 100, duration: 1000 h, failures: {failures}}}]", **rule)
    assert ("failure_times_unknown" in found.cautions, found.verdict) == (is_cautioned, verdict)


def test_a_failed_device_earns_hours_to_its_last_good_reading(predict):
    found = predict(readings(A=[10, 11, 12], B=[10, 11, 16], C=[10, 16, 17]), **DRIFT, **RATE)
    assert found["failure_rate_fit"] == pytest.approx(2e9 / 1500)


@pytest.mark.parametrize(("also", "failures"), [(WEAR_OUT, 0), ("", 1)])
def test_only_a_required_wear_out_takes_failures_off_the_rate(predict, also, failures):
    found = predict(
        readings(A=[10, 11, 12], B=[10, 12, 14], C=[10, 13, 16]),
        other="wear_out: {model: degradation, tests: [life], criterion: drift, path: linear}",
        also=also,
        **DRIFT,
        **RATE,
    )
    assert found["failures"] == failures


@pytest.mark.parametrize(
    ("levels", "verdict"),
    [([10, 11, None], "inconclusive"), ([None, 30, 40], "inconclusive"), ([10, None, 12], "pass")],
)
def test_a_device_that_could_not_be_judged_is_no_survivor(predict, levels, verdict):
    assert predict(readings(A=[10, 11, 12], B=levels), **DRIFT, **RATE).verdict == verdict


def test_a_failure_of_no_named_mode_stays_in_the_rate(predict):
    table = {"time (h)": [300, 500, 900, 700, 100], "mode": ["facet", "facet", "facet", "bond", None]}
    found = predict(
        table, other="wear_out: {model: lifetimes, tests: [life], mode: facet}", also=WEAR_OUT, **RATE
    )
    assert (found["failures"], found.predictions["wear_out"]["failures"]) == (2, 4)


def test_reported_figures_take_no_counted_failure_off_the_rate(predict, report):
    evidence = f"{report('7e5 h')}, counts: [{{devices: 30, duration: 1000 h, failures: 2}}]"
    found = predict(
        None, evidence, other="wear_out: {model: lifetimes, tests: [life]}", also=WEAR_OUT, **RATE
    )
    assert found["failures"] == 2


def test_reported_figures_do_not_answer_for_counted_failures(predict, report):
    found = predict(None, f"{report('7e5 h')}, counts: [{{devices: 30, duration: 1000 h, failures: 2}}]")
    assert found.findings["tests.life.sample"]["verdict"] == "fail"


def test_two_tables_of_one_test_do_not_double_its_hours(predict):
    table = {"time (h)": [1000], "status": "survived", "count": 50}
    found = predict(table, "counts: [{devices: 50, duration: 1000 h, failures: 1}]", **RATE)
    assert found["failure_rate_fit"] == pytest.approx(20_000)


@pytest.mark.parametrize(("last", "verdict"), [(14.7, "pass"), (14.95, "inconclusive")])
def test_a_device_within_its_guard_band_is_no_survivor(predict, last, verdict):
    found = predict(
        readings(A=[10, 11, 12], B=[10, 12, last]),
        parameters="level: {unit: V, uncertainty: 0.1 V}, leak: {unit: nA}",
        tests="life: {criteria: {top: {parameter: level, max: 15 V}}}",
        top="decision_rule: guard_band",
        **RATE,
    )
    assert found.verdict == verdict


@pytest.mark.parametrize(("of", "parts"), [("main", 1), ("module", 3)])
def test_a_constant_rate_needs_no_service_life(predict, of, parts):
    found = predict(
        None,
        "counts: [{devices: 100, duration: 1000 h, failures: 2}]",
        model="constant_rate",
        use="",
        of=of,
        other="module: {model: series, of: {main: 3}}",
        requirement="failure_rate: {max: 1e6 FIT}, confidence: none",
    )
    assert (found["failure_rate_fit"], found.value) == pytest.approx((20_000, parts * 20_000))
    assert (found.verdict, found["fraction_failed"]) == ("pass", None)


@pytest.mark.parametrize(("limit", "verdict"), [(535, "fail"), (2635, "inconclusive"), (2636, "pass")])
def test_a_rate_without_a_failure_beside_an_estimate(predict, report, limit, verdict):
    """The 535.5 FIT of IEC TR 62572-2, 7.2 c, and ln 2 / 330,000 h = 2100.4 FIT."""
    found = predict(
        None,
        report("7e5 h", 1.0, 33),
        more="hours: {counts: [{devices: 33, duration: 10000 h, failures: 0}]}",
        tests="life: {}, hours: {}",
        other="random: {model: constant_rate, tests: [hours]}",
        of="[main, random]",
        requirement=f"failure_rate: {{max: {limit} FIT}}, confidence: none",
    )
    assert (found.verdict, found.value) == (verdict, pytest.approx(535.47, abs=0.01))


@pytest.mark.parametrize("kind", ["lifetimes", "measurements"])
def test_a_rate_answers_for_every_later_failure(rows, predict, kind):
    table = rows("B,0,1 B,500,1 B,900,OPEN C,0,1 C,500,1 C,900,1") if kind == "measurements" else LIVES
    found = predict(table, parameters="x: {unit: mA}", model="constant_rate", requirement=ESTIMATED_RATE)
    assert list(found.findings) == ["requirements.main"]


def test_two_tables_of_one_test_are_mentioned_and_one_is_not(predict):
    assert "may describe the same devices" not in predict(LIVES).assumed
    counts = "counts: [{devices: 3, duration: 2000 h, failures: 2}]"
    assert "uses its lifetimes alone" in predict(LIVES, counts).assumed


def test_a_criterion_at_one_temperature_dates_its_failure(rows, predict):
    table = rows("A,0,1 A,100,1 A,200,9 A,300,9 B,0,1 B,100,1 B,200,1 B,300,1") | {"measured_at (°C)": 25}
    found = predict(table, **READ | {"tests": READ["tests"].replace("max", "measured_at: 25 °C, max")})
    assert found["failure_rate_fit"] == pytest.approx(1e9 / 400)


@pytest.mark.parametrize(
    ("last", "is_repeated"), [("S/N 7, A-8", True), ("a-8", True), ("7, A-9", False), ("A-8, B-1", False)]
)
def test_a_test_is_doubted_where_one_earlier_test_lists_all_its_devices(judge, last, is_repeated):
    listed = {"a": "007, A-8", "b": "B-1, B-2", "c": last}
    result = judge(
        "tests: {a: {}, b: {}, c: {}}\npredictions: {main: {model: constant_rate, tests: [a, b, c]}}\n"
        "requirements: {main: {of: main, failure_rate: {max: 1e9 FIT}, confidence: 60 %}}",
        "tests: {a: {lifetimes: a.csv}, b: {lifetimes: b.csv}, c: {lifetimes: c.csv}}",
        **{
            f"{test}_csv": "device,time (h),status\n"
            + "".join(f"{name},1000,survived\n" for name in names.split(", "))
            for test, names in listed.items()
        },
    )
    finding = result["findings"]["requirements.main"]
    assert finding["verdict"] == ("inconclusive" if is_repeated else "pass")
    assert ("The tests 'a' and 'c' list the same devices" in finding["message"]) == is_repeated
