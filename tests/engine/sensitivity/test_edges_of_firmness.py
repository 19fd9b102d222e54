"""Sensitivity at the edges of the rules in docs/firmness.md. Expected values are closed forms, or scipy's."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import qualcheck
from qualcheck.dossier.sections import exhibits_of

THREE_YEARS = 3 * 8760
MEDIAN = "life: {{min: {} h}}, confidence: none"
SHAPE_2 = "lifetimes, distribution: weibull, shape: 2"


def spec(rule, model="constant_rate", use="", uses="life"):
    return f"""
        confidence: 90 %
        parameters: {{x: {{unit: mA}}}}
        use: {{life: 10 years, {use}}}
        tests: {{life: {{criteria: {{c: {{parameter: x, increase: 50 %}}}}}}, other: {{}}}}
        predictions: {{p: {{model: {model}, tests: [{uses}]}}}}
        requirements: {{r: {{of: p, {rule}}}}}
    """


def rate_shown_by(hours, failures=0):
    return f"failure_rate: {{max: {float(1e9 * stats.chi2.ppf(0.9, 2 * failures + 2) / (2 * hours))!r} FIT}}"


def table(lives):
    return "device,time (h),status\n" + "".join(f"D{i},{life},failed\n" for i, life in enumerate(lives))


@pytest.fixture
def examine(write_case):
    """The finding, with the codes of all cautions and the notes of its section."""

    def run(text, evidence="lifetimes: a.csv", more="", **files):
        result = qualcheck.check(*write_case(text, f"tests: {{life: {{{evidence}}}, {more}}}", **files))
        found = result.to_dict()
        [section] = [each for each in result._record.sections if each.id == "requirements.r"]
        finding = found["findings"]["requirements.r"]
        return finding | {
            "codes": [each["code"] for each in found["cautions"]],
            "tried": {each["description"]: each["value"] for each in finding["alternatives"]},
            "notes": lambda: " ".join(getattr(each, "text", "") for each in exhibits_of(section)),
        }

    return run


@pytest.fixture
def counted(examine):
    """Cells are (devices, duration, failures)."""

    def run(text, *cells):
        rows = ", ".join(f"{{devices: {n}, duration: {t}, failures: {r}}}" for n, t, r in cells)
        return examine(text, f"counts: [{rows}]")

    return run


def is_feasible(found):
    return bool(found["more_evidence"] and found["more_evidence"]["feasible"])


@pytest.mark.parametrize("share", [0.99, 1.01])
@pytest.mark.parametrize(("unit", "longest"), [("h", THREE_YEARS), ("cycles", 1e6)])
def test_more_evidence_is_feasible_up_to_ten_thousand_devices_in_the_longest_test(
    counted, share, unit, longest
):
    text = spec(rate_shown_by(1e6 + share * 10_000 * longest), use="cycle_rate: 1 /h")
    assert is_feasible(counted(text, (100, f"10000 {unit}", 0))) == (share < 1)


@pytest.mark.parametrize("hours", [THREE_YEARS, THREE_YEARS + 1])
def test_new_devices_may_run_for_three_years(counted, hours):
    """With a shape of 2, the 10 devices would have to run three times as long to do what 100 can."""
    life = hours * math.sqrt(100 * math.log(2) / math.log(10))
    found = counted(spec(f"life: {{min: {life} h}}", SHAPE_2), (10, f"{hours} h", 0))
    assert is_feasible(found) == (hours == THREE_YEARS)


@pytest.mark.parametrize(("hours", "running"), [(950, 20), (949, 10)])
def test_devices_within_five_percent_of_the_end_can_run_on(counted, hours, running):
    found = counted(spec(rate_shown_by(1e5)), (10, "1000 h", 0), (10, f"{hours} h", 0))
    assert found["more_evidence"]["further_time"] == pytest.approx((90_000 - 10 * hours) / running, rel=1e-4)


@pytest.mark.parametrize(("needed", "asked"), [(78.9995, 79), (79, 79), (79.0005, 80)])
def test_devices_are_rounded_up_by_any_real_excess(counted, needed, asked):
    found = counted(spec(rate_shown_by(1000 * (1 + needed))), (1, "1000 h", 0))
    assert found["more_evidence"]["devices"] == asked


@pytest.mark.parametrize("more", [10_000, 10_001])
def test_up_to_ten_thousand_like_devices_are_asked_for(counted, more):
    growth = 1 + (more - 0.5) / 1000
    found = counted(spec(rate_shown_by(1e6 * growth, 2 * growth)), (1000, "1000 h", 2))
    assert found["more_evidence"]["devices_like_tested"] == more
    assert ("do as well as those tested" in found["request"]) == (more == 10_000)


def test_devices_that_never_ran_show_no_place_to_go_on(examine):
    laws = "constant_rate, acceleration: {temperature: {law: arrhenius, activation_energy: 0.5 eV}}"
    found = examine(
        spec(rate_shown_by(1e5), laws, "temperature: 50 °C", "other, life"),
        more="other: {lifetimes: b.csv}",
        a_csv="time (h),status,count,temperature (°C)\n1000,survived,10,50\n0,survived,10,125",
        b_csv="time (h),status,count,temperature (°C)\n0,survived,10,125",
    )["more_evidence"]
    assert (found["test"], found["conditions"], found["devices"]) == ("life", "50 °C", 90)


@pytest.mark.parametrize(("devices", "is_reasonable"), [(44, True), (45, False)])
def test_another_distribution_may_be_twenty_times_less_likely(examine, devices, is_reasonable):
    lives = 1000 * np.exp(0.5 * stats.norm.ppf((np.arange(devices) + 0.5) / devices))
    ours, other = (
        each.logpdf(lives, *each.fit(lives, floc=0)).sum() for each in (stats.lognorm, stats.weibull_min)
    )
    assert (ours - other < math.log(20)) == is_reasonable
    found = examine(spec(MEDIAN.format(1), "lifetimes"), a_csv=table(lives))
    assert ("with a Weibull distribution" in found["tried"]) == is_reasonable


def test_an_alternative_without_a_figure_leaves_a_pass_firm(examine):
    found = examine(spec("life: {min: 1 h}", "lifetimes"), a_csv=table([1000, 1100]))
    assert (found["verdict"], None in found["tried"].values()) == ("pass", True)
    assert "not_firm" not in found["codes"]


@pytest.mark.parametrize(("limit", "left_out", "median"), [(100, "D2", 200), (1000, "D0", 800)])
def test_a_pass_loses_its_best_device_and_a_fail_its_worst(examine, limit, left_out, median):
    found = examine(spec(MEDIAN.format(limit), "lifetimes, sigma: 1"), a_csv=table([100, 400, 1600]))
    assert found["tried"][f"without device {left_out}"] == pytest.approx(median)


@pytest.mark.parametrize(
    ("rule", "shortest", "left_out"),
    [
        (MEDIAN.format(1e6), 990, "D0"),
        (MEDIAN.format(1e6), 1, "D1"),
        (MEDIAN.format(1), 990, "D3"),
        ("failure_rate: {max: 1 FIT}, confidence: none", 990, "D1"),
    ],
)
def test_a_device_dead_on_arrival_is_left_out_only_where_it_does_most_harm(examine, rule, shortest, left_out):
    found = examine(spec(rule, "lifetimes, sigma: 1"), a_csv=table([0, shortest, 1000, 1010]))
    assert f"without device {left_out}" in found["tried"]


def test_a_row_of_several_devices_loses_one(examine):
    rows = "device,time (h),status,count\nA,100,failed,2\nB,800,failed,2"
    found = examine(spec(MEDIAN.format(1e6), "lifetimes, sigma: 1"), a_csv=rows)
    assert found["tried"]["without one device that failed at 100 h"] == pytest.approx(400)


@pytest.mark.parametrize("rows", [4000, 4001, 40_001])
def test_over_four_thousand_lives_are_gathered_into_classes(examine, rows):
    lives = np.linspace(1000, 2000, rows).round(3)
    found = examine(spec(MEDIAN.format(1), "lifetimes, sigma: 1"), a_csv=table(lives))
    assert ("gathered into narrow classes" in found["notes"]()) == (rows > 4000)


@pytest.mark.parametrize("miss", [0.0019, 0.0021])
def test_classes_must_give_the_figure_within_two_in_a_thousand(examine, miss):
    """One tiny life widens the classes, so that 4000 lives become two with their mean and variance of ln t.

    With a shape of 50, the median goes as the 50th root of the sum of t⁵⁰. The longest life stays apart.
    """

    def missed(gap):
        logs = np.repeat([0, gap], [3900, 100])
        apart, gathered = math.exp(50 * gap), 4000 * math.exp(50 * logs.mean()) * math.cosh(50 * logs.std())
        return math.log((np.exp(50 * logs).sum() + apart) / (gathered + apart)) / 50

    long = 1000 * math.exp(optimize.brentq(lambda gap: missed(gap) - miss, 0, 0.1))
    lives = [1e-27, *[1000] * 3900, *[long] * 100, long + 0.001]
    found = examine(spec(MEDIAN.format(1), SHAPE_2.replace("2", "50")), a_csv=table(lives))
    assert ("firmness_skipped" in found["codes"]) == (miss > 0.002)


def readings(devices, noise=0.0):
    random, hours = np.random.default_rng(3), np.array([0, 250, 500, 750, 1000])
    paths = 20 + random.lognormal(0, 0.15, (devices, 1)) * np.sqrt(hours / 1000)
    paths += random.normal(0, noise, paths.shape)
    rows = (f"D{d},{hours[p]},{value:.4f}\n" for (d, p), value in np.ndenumerate(paths))
    return "device,time (h),x (mA)\n" + "".join(rows)


def test_paths_that_need_proof_are_no_alternative_without_it(examine):
    model = "degradation, criterion: c, path: {law: power, exponent: 0.5}"
    found = examine(spec(MEDIAN.format(1), model), "measurements: a.csv", a_csv=readings(10, 0.1))
    paths = [each["description"] for each in found["alternatives"] if each["kind"] == "path"]
    assert ["(fitted)" in each for each in paths if "power law" in each] == [True]
    assert not [each for each in paths if "saturating" in each]


@pytest.mark.parametrize("devices", [10_000, 10_001])
def test_over_fifty_thousand_readings_are_tried_as_a_straight_line_only(examine, devices):
    model = "degradation, criterion: c, path: {law: power, exponent: 0.5}"
    found = examine(spec(MEDIAN.format(1), model), "measurements: a.csv", a_csv=readings(devices))
    assert ("only the straight line is tried" in found["notes"]()) == (devices > 10_000)


@pytest.mark.parametrize("rule", ["failure_rate: {max: 30000 FIT}", "life: {min: 23104.906 h}"])
def test_the_break_even_energy_of_one_of_two_rates(judge, rule):
    """Each test shows 23,026 FIT, so that the hot one needs a factor of 23,026 / (30,000 − 23,026)."""
    law = "acceleration: {temperature: {law: arrhenius, activation_energy: 0.5 eV}}"
    counts = "counts: [{devices: 100, duration: 1000 h, failures: 0, temperature: 85 °C}]"
    result = judge(
        f"""
        use: {{life: 1 year, temperature: 55 °C}}
        tests: {{a: {{}}, b: {{}}}}
        predictions:
          p: {{model: constant_rate, tests: [a], {law}}}
          q: {{model: constant_rate, tests: [b]}}
        requirements: {{r: {{of: [p, q], {rule}, confidence: 90 %}}}}
        """,
        f"tests: {{a: {{{counts}}}, b: {{{counts}}}}}",
    )
    shown = 1e4 * math.log(10)
    energy = 8.617333262e-5 * math.log(shown / (30_000 - shown)) / (1 / 328.15 - 1 / 358.15)
    found = result["findings"]["requirements.r"]["break_even"]
    assert found["activation_energy_ev"] == pytest.approx(energy, rel=1e-3)


def test_a_device_leaves_both_predictions_although_their_rows_differ(judge):
    text = """
        parameters: {x: {unit: mA}}
        use: {life: 1 year}
        tests: {life: {criteria: {c: {parameter: x, increase: 50 %}}}}
        predictions:
          p: {model: degradation, tests: [life], criterion: c, path: linear, sigma: 1}
          q: {model: constant_rate, tests: [life]}
        requirements: {r: {of: [p, q], failure_rate: {max: 1 FIT}, confidence: none}}
    """
    paths = {"A": [20], "B": [20, 21, 22], "C": [20, 20.5, 21], "D": [20, 20, "OPEN"]}
    paths["E"] = [20, 20, 20, "OPEN"]

    def finding(without=""):
        rows = [f"{n},{500 * i},{x}" for n, path in paths.items() if n != without for i, x in enumerate(path)]
        csv = "\n".join(["device,time (h),x (mA)", *rows])
        return judge(text, "tests: {life: {measurements: a.csv}}", a_csv=csv)["findings"]["requirements.r"]

    [found] = [each for each in finding()["alternatives"] if each["kind"] == "device"]
    assert found["value"] == pytest.approx(finding(found["description"][-1])["value"])


@pytest.mark.parametrize("rows", [40_000, 40_001])
def test_lives_that_still_fill_over_forty_thousand_rows_are_not_varied(judge, rows):
    """A test of 400 rows is too small to be gathered into classes."""
    lives = {f"t{first}": 1000 + np.arange(first, min(first + 400, rows)) for first in range(0, rows, 400)}
    text = f"""
        use: {{life: 1 year}}
        tests: {{{", ".join(f"{name}: {{}}" for name in lives)}}}
        predictions: {{p: {{model: lifetimes, sigma: 1, tests: [{", ".join(lives)}]}}}}
        requirements: {{r: {{of: p, {MEDIAN.format(1)}}}}}
    """
    evidence = ", ".join(f"{name}: {{lifetimes: {name}.csv}}" for name in lives)
    files = {f"{name}_csv": table(each).replace("\nD", f"\n{name}-") for name, each in lives.items()}
    cautions = judge(text, f"tests: {{{evidence}}}", **files)["cautions"]
    assert ("firmness_skipped" in [each["code"] for each in cautions]) == (rows > 40_000)


@pytest.mark.parametrize(("service", "cells"), [(40, [40]), (130, [130]), (83, [70, 100])])
def test_a_fitted_law_tries_six_cells_from_the_mildest_to_the_harshest(examine, service, cells):
    """Hours count most in the outermost cell on the side of service. Of seven, the middle one is skipped."""
    cell = "{{devices: 100, duration: 1000 h, failures: 3, temperature: {} °C}}"
    counts = ", ".join(map(cell.format, range(40, 131, 15)))
    law = "constant_rate, acceleration: {temperature: {law: arrhenius, activation_energy: fit}}"
    text = spec("failure_rate: {max: 33000 FIT}", law, f"temperature: {service} °C")
    found = examine(text, f"counts: [{counts}]")["more_evidence"]
    assert found["conditions"] in [f"{each} °C" for each in cells]


def test_a_device_that_is_left_out_leaves_no_trace(examine):
    """Without the one failure at 85 °C, the energy has no estimate."""
    law = "lifetimes, sigma: 1, acceleration: {temperature: {law: arrhenius, activation_energy: fit}}"
    rows = "A,9000,failed,85\nB,100,failed,125\nC,200,failed,125\nD,5000,survived,85"
    text = spec(MEDIAN.format(1e12), law, "temperature: 55 °C")
    found = examine(text, a_csv=f"device,time (h),status,temperature (°C)\n{rows}")
    assert found["tried"]["without device A"] is None
