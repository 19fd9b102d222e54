"""Requirements judged by the model of the whole lot, on synthetic lots whose true lives are known."""

import numpy as np
import pytest
from scipy import stats

HOURS = np.array([0, 100, 250, 500, 1000, 1500, 2000, 3000, 4000, 5000])
AGE = HOURS / 5000
# The limit lies 10 mA above 20 mA, and the median device drifts by 1 mA in the test.
STRAIGHT_MEDIAN = 50_000
STRAIGHT_EARLY = STRAIGHT_MEDIAN * np.exp(0.3 * stats.norm.ppf(0.01))


def lot(curve=AGE, noise=0.1, bench=0.0, devices=16, sigma=0.3, seed=0):
    """The rates are the even quantiles of their distribution, so that only the errors are left to chance."""
    random = np.random.default_rng(seed)
    rates = np.exp(sigma * stats.norm.ppf(np.arange(0.5, devices) / devices))[:, None]
    errors = random.normal(0, noise, (devices, len(HOURS))) + random.normal(0, bench, len(HOURS))
    return {f"D{index}": list(row) for index, row in enumerate(20 + rates * curve + errors)}


def life(hours, fraction="1 %", more=""):
    return f"life: {{min: {hours:.0f} h}}, fraction: {fraction}, confidence: 90 %{more}"


@pytest.fixture
def judged(age):
    def run(devices, requirement=None, **changes):
        return age(devices, HOURS, requirement=requirement or life(1), **changes)

    return run


def test_noise_does_not_count_as_spread(judged):
    devices = lot(noise=0.3, devices=40)
    whole, two_steps = (judged(devices, life(1, more=more))["main"] for more in ("", ", bounds: likelihood"))
    assert (whole["methods"], two_steps["methods"]) == ({"wear_out": "whole lot"}, {"wear_out": "likelihood"})
    assert two_steps["estimate"] < 0.8 * STRAIGHT_EARLY
    assert whole["estimate"] == pytest.approx(STRAIGHT_EARLY, rel=0.2)
    assert whole["value"] < STRAIGHT_EARLY
    assert whole["whole_lot"]["wear_out"]["noise"] == pytest.approx(0.03, rel=0.1)


@pytest.mark.parametrize(("noise", "method"), [(0.002, "noncentral t"), (0.1, "whole lot")])
def test_where_errors_are_negligible_the_bound_can_be_redone_by_hand(judged, noise, method):
    assert judged(lot(noise=noise))["main"]["methods"] == {"wear_out": method}


def test_the_error_of_a_fitted_exponent_widens_the_bound(judged):
    devices, median = lot(np.sqrt(AGE), sigma=0.1), life(1, "50 %")
    known, fitted = (
        judged(devices, median, keys=f"path: {{law: power, exponent: {n}}}") for n in (0.5, "lot")
    )
    widths = [np.log(each["main"]["estimate"] / each["main"]["value"]) for each in (known, fitted)]
    assert widths[1] > 2 * widths[0]
    assert fitted["main"]["value"] < 500_000


def test_auto_holds_under_every_law_that_fits_about_as_well(judged):
    found = judged(lot(0.5 * AGE, noise=0.02, bench=0.04, seed=3), keys="")["main"]
    by_law = [each["value"] for each in found["alternatives"] if each["kind"] == "path"]
    assert len(by_law) == len(found["whole_lot"]["wear_out"]["laws"]) > 2
    assert found["value"] == min(by_law) < 2 * STRAIGHT_EARLY


def test_auto_without_a_confidence_judges_the_worst_estimate(judged):
    devices = lot(0.5 * AGE, noise=0.02, bench=0.04, seed=3)
    found = judged(devices, "life: {min: 1 h}, confidence: none", keys="")["main"]
    between = f"life: {{min: {(found['value'] + found['estimate']) / 2:.0f} h}}, confidence: none"
    found = judged(devices, between, keys="")["main"]
    assert found["verdict"] == "inconclusive"
    assert "by a path law that fits about as well" in found["message"]


def test_auto_credits_a_slowing_that_the_readings_force(judged):
    found = judged(lot(np.sqrt(AGE), noise=0.01), life(4 * STRAIGHT_EARLY / 3), keys="")["main"]
    assert (found["verdict"], found["whole_lot"]["wear_out"]["laws"]) == ("pass", ["power"])


@pytest.mark.parametrize(
    ("curve", "path", "is_stopped"),
    [(AGE**2, "linear", True), (AGE**2, "power", False), (AGE + 3 * np.maximum(AGE - 0.8, 0), "auto", True)],
)
def test_lack_of_fit_stops_a_pass(judged, curve, path, is_stopped):
    found = judged(lot(curve, noise=0.01), keys=f"path: {path}")["main"]
    assert found["verdict"] == ("inconclusive" if is_stopped else "pass")
    assert ("by more than noise, wander and the bench explain" in found["message"]) == is_stopped


def test_a_stated_law_is_stopped_by_a_far_better_one_with_shorter_lives(judged):
    """The devices are too alike to show it: their common bend could only be put down to the bench."""
    found = judged(lot(sigma=0.01, noise=0.03), keys="path: {law: power, exponent: 0.3}")["main"]
    assert (found["verdict"], found["whole_lot"]["wear_out"]["lack_of_fit"]) == ("inconclusive", True)


def test_an_error_of_the_bench_is_no_lack_of_fit(judged):
    assert judged(lot(noise=0.01, bench=0.1))["main"]["verdict"] == "pass"


def test_a_lot_without_drift_gets_the_bound_that_its_noise_allows(judged):
    """A slope has a standard error of 0.02 mA in 5000 h, and so much drift would last 2.5 million hours."""
    devices = lot(0 * AGE, noise=0.02)
    found = judged(devices, life(500_000))["main"]
    assert (found["verdict"], found["estimate"]) == ("pass", None)
    assert "no drift beyond their errors" in found["message"]
    assert judged(devices, life(2e7))["main"]["verdict"] == "inconclusive"


def test_a_lot_that_improves_is_bounded_as_if_it_drifted_as_fast(judged):
    """0.2 mA in 5000 h would use up the 10 mA in 250 000 h."""
    found = judged(lot(-0.2 * AGE, noise=0.02, sigma=0.1), life(100_000, "50 %"))["main"]
    assert (found["verdict"], found["estimate"]) == ("pass", None)
    assert 200_000 < found["value"] < 260_000
    assert "move away from the limit" in found["message"]


@pytest.mark.parametrize("seed", range(3))
def test_an_early_rise_of_light_does_not_hide_its_decline(judged, seed):
    """All gain 1.2 mA alike, and lose 0.6 mA in 5000 h at the median: 7.2 mA are gone by 60 000 h."""
    devices = lot(-0.6 * AGE, noise=0.02, sigma=0.25, seed=seed)
    risen = {name: row - 1.2 * np.expm1(-HOURS / 3000) for name, row in devices.items()}
    true_life = 60_000 * np.exp(0.25 * stats.norm.ppf(0.1))
    found = judged(risen, life(2 * true_life, "10 %"), keys="", limit="decrease: 30 %")
    assert found["main"]["verdict"] != "pass"
    assert found["main"]["value"] < 1.2 * true_life
    assert "move away from the limit" in found["codes"]["bound_method"]


def weak_lot():
    """An eighth of the lot lasts 6250 h, with a σ of 0.1: 10 % of all have failed by 6800 h."""
    weak = {f"W{name}": row for name, row in lot(8 * AGE, devices=5, sigma=0.1, seed=1).items()}
    return lot(devices=35, sigma=0.2) | weak


@pytest.mark.parametrize("distribution", ["lognormal", "weibull"])
def test_the_bound_holds_for_a_weak_population(judged, distribution):
    found = judged(weak_lot(), life(1, "10 %"), keys=f"path: linear, distribution: {distribution}")
    assert 4000 < found["main"]["value"] < 6800
    assert found["main"]["estimate"] == pytest.approx(6800, rel=0.15)
    assert found["main"]["whole_lot"]["wear_out"]["two_populations"]
    assert "a fast and a slow population" in found["codes"]["bound_method"]


def test_a_few_fast_devices_that_the_lognormal_does_not_suit_stop_a_pass(judged):
    found = judged(weak_lot(), life(1000, "10 %"))["main"]
    assert found["verdict"] == "inconclusive"
    assert "would meet the limit. The shortest lives do not suit" in found["message"]


def test_slow_devices_do_not_lengthen_the_median(judged):
    """The median of all is the quantile 5/7 of the 28 others."""
    slow = {f"S{name}": row for name, row in lot(AGE / 8, 0.02, devices=12, sigma=0.1, seed=1).items()}
    found = judged(lot(noise=0.02, devices=28, sigma=0.1) | slow, life(1, "50 %"))["main"]
    assert 0.9 < found["value"] / (STRAIGHT_MEDIAN * np.exp(0.1 * stats.norm.ppf(5 / 7))) < 1.1


def test_noise_does_not_pass_for_two_populations(judged):
    assert not judged(lot(noise=1, devices=300))["main"]["whole_lot"]["wear_out"]["two_populations"]


@pytest.mark.parametrize(
    ("other", "also", "is_counted"),
    [
        ("", "", False),
        (
            "rate: {model: constant_rate, tests: [life]}",
            "r: {of: rate, failure_rate: {max: 1 FIT}, confidence: 60 %}",
            True,
        ),
    ],
)
def test_deaths_limit_the_life_unless_a_constant_rate_counts_them(judged, other, also, is_counted):
    """2 deaths in 83 500 h: at a constant rate the chi-square bound on the median is 10 900 h."""
    devices = lot() | {"X": [20] * 4 + ["OPEN"], "Y": [20] * 7 + ["OPEN"]}
    found = judged(devices, life(1, "50 %"), other=other, also=also)["main"]
    assert found["whole_lot"]["wear_out"]["sudden_deaths"] == (0 if is_counted else 2)
    assert found["value"] > 40_000 if is_counted else 5000 < found["value"] < 15_000


@pytest.mark.parametrize(
    ("ends", "reason"), [(["OPEN"], "no drift that leads there"), ([28] * 2, "much faster")]
)
def test_with_two_readings_deaths_and_weak_devices_stop_a_pass(age, ends, reason):
    devices = {name: [row[0], row[-1]] for name, row in lot(noise=0.01, sigma=0.1).items()}
    devices |= {f"X{index}": [20, end] for index, end in enumerate(ends)}
    found = age(devices, (0, 5000), keys="path: linear, distribution: weibull", requirement=life(1))["main"]
    assert found["verdict"] == "inconclusive"
    assert reason in found["message"]


@pytest.mark.parametrize(
    ("asked", "verdict"),
    [
        (life(4500, "5 %"), "pass"),
        (life(5010, "5 %"), "inconclusive"),
        (life(5010, "6 %"), "pass"),
        ("fraction_failed: {max: 5 %}, over: 5010 h, confidence: 90 %", "inconclusive"),
    ],
)
def test_failures_seen_in_the_test_stop_a_pass_that_they_contradict(judged, asked, verdict):
    """One of 17, or 5.9 %, has worn out after 4700 h. The stated σ would not have it so."""
    devices = lot(noise=0.001) | {"X": 20 + 10 * HOURS / 4700}
    found = judged(devices, asked + ", bounds: likelihood", keys="path: linear, sigma: 0.5")["main"]
    assert found["verdict"] == verdict
    assert ("had failed in the test" in found["message"]) == (verdict != "pass")


def test_the_bound_holds_under_a_law_that_fits_better_than_the_stated_one(judged):
    """The readings follow t^0.7, so the median is 5000 h × 10^(1/0.7). By √t it would be 500 000 h."""
    found = judged(
        lot(AGE**0.7, noise=0.1, sigma=0.1), life(1, "50 %"), keys="path: {law: power, exponent: 0.5}"
    )
    assert found["main"]["value"] < 5000 * 10 ** (1 / 0.7)
    assert "fits the readings better than the stated one" in found["codes"]["bound_method"]


@pytest.mark.parametrize("seed", range(3))
def test_rounding_of_stable_readings_is_noise_and_no_lack_of_fit(judged, seed):
    """Rounding to 0.1 mA has a deviation of 0.1 mA / √12, which is 0.29 % of the way to the limit."""
    levels = np.random.default_rng(seed).uniform(-1, 1, (16, 1))
    rows = (levels + list(lot(0.03 * AGE, noise=0.01, seed=seed).values())).round(1)
    found = judged({f"D{index}": list(row) for index, row in enumerate(rows)}, life(30_000))["main"]
    assert found["verdict"] == "pass"
    assert found["value"] < STRAIGHT_EARLY / 0.03
    assert found["whole_lot"]["wear_out"]["noise"] == pytest.approx(0.0029, rel=0.15)


def test_damage_that_only_grows_is_a_gamma_process(judged):
    """The true median is where the gamma law of the drift, by scipy, has its median at the limit."""
    random = np.random.default_rng(0)
    rates = np.exp(0.5 * stats.norm.ppf(np.arange(0.5, 40) / 40))[:, None]
    rows = 20 + rates * random.gamma(20 * np.diff(AGE, prepend=0), 1 / 20, (40, 10)).cumsum(axis=1)
    rows += random.normal(0, 0.005, rows.shape)
    found = judged({f"D{index}": list(row) for index, row in enumerate(rows)}, life(1, "50 %"))["main"]
    assert (found["verdict"], found["whole_lot"]["wear_out"]["laws"][0]) == ("pass", "gamma")
    assert stats.gamma(20 * found["estimate"] / 5000, scale=1 / 20).median() == pytest.approx(10, rel=0.1)


def test_errors_that_grow_with_the_drift_do_not_raise_the_energy(judged):
    factor = np.exp(0.6 / 8.617333262e-5 * (1 / np.array([333.15, 298.15]) - 1 / 358.15))
    strays = np.random.default_rng(0).normal(0, 0.1 * np.sqrt(np.diff(AGE, prepend=0)), (2, 16, 10)).cumsum(2)
    hot, cool = (
        lot(4 * (AGE + strays[0]), 0.002, sigma=0.5),
        lot(4 * (AGE + strays[1]) / factor[0], 0.002, sigma=0.5),
    )
    found = judged(
        hot | {f"C{name}": row for name, row in cool.items()},
        life(1, "50 %"),
        columns={"temperature (°C)": lambda name, _: 60 if name[0] == "C" else 85},
        use="life: 1 year, temperature: 25 °C",
        keys="path: linear, acceleration: {temperature: {law: arrhenius, activation_energy: fit}}",
    )["main"]
    assert found["estimate"] == pytest.approx(12_500 * factor[1], rel=0.25)


@pytest.mark.parametrize(
    ("keys", "curve", "median"),
    [
        ("path: exponential", 20 * np.expm1(0.05 * AGE), 5000 * np.log(1.5) / 0.05),
        ("path: logarithmic", 4 * np.log1p(AGE / 0.2), 1000 * np.expm1(2.5)),
        ("path: saturating", -20 * np.expm1(-AGE / 2), 10_000 * np.log(2)),
        ("path: two_stage", AGE - np.expm1(-AGE / 0.05), 45_000),
        ("path: linear, from: 1000 h", 2 * AGE + np.minimum(10 * AGE, 1), 22_500),
        ("path: power, from: 500 h", 2 * np.sqrt(AGE), 125_000),
        ("path: linear, distribution: weibull", AGE, STRAIGHT_MEDIAN),
        ("path: linear, sigma: 0.1", AGE, STRAIGHT_MEDIAN),
    ],
)
def test_each_law_finds_the_median_life(judged, keys, curve, median):
    found = judged(lot(curve, noise=0.05, sigma=0.1), life(1, "50 %"), keys=keys)["main"]
    assert found["methods"] == {"wear_out": "whole lot"}
    assert found["estimate"] == pytest.approx(median, rel=0.12)


def test_light_that_falls_by_diffusion(judged):
    """20 mA / √(1 + 0.1·√age) has fallen by a fifth at an age of 5.625²."""
    devices = lot(20 / np.sqrt(1 + 0.1 * np.sqrt(AGE)) - 20, noise=0.05, sigma=0.1)
    found = judged(devices, life(1, "50 %"), keys="path: diffusion", limit="decrease: 20 %")["main"]
    assert found["estimate"] == pytest.approx(5000 * 5.625**2, rel=0.12)


def test_between_two_limits_each_device_heads_for_its_own(judged):
    devices = lot()
    mirrored = {
        name: 2 * row[0] - np.array(row) if int(name[1:]) % 2 else row for name, row in devices.items()
    }
    one, two = (judged(each, limit="change: 50 %")["main"]["value"] for each in (devices, mirrored))
    assert two == pytest.approx(one, rel=0.05)


def test_gaps_in_the_readings_cost_little(judged):
    devices = lot()
    gaps = {
        name: [None if i == 1 + int(name[1:]) % 8 else x for i, x in enumerate(row)]
        for name, row in devices.items()
    }
    assert judged(gaps)["main"]["value"] == pytest.approx(judged(devices)["main"]["value"], rel=0.1)


@pytest.mark.parametrize("end", ["OPEN", 35])
def test_a_death_or_a_jump_is_a_failure_between_two_readings(judged, end):
    """scipy fits the true lives, with one more between 4000 and 5000 h."""
    found = judged(lot() | {"X": [20] * 9 + [end]}, life(1, "10 %"))["main"]
    lives = np.log(STRAIGHT_MEDIAN) + 0.3 * stats.norm.ppf(np.arange(0.5, 16) / 16)
    centre, sigma = stats.norm.fit(stats.CensoredData(lives, interval=np.log([[4000, 5000]])))
    assert found["estimate"] == pytest.approx(np.exp(stats.norm.ppf(0.1, centre, sigma)), rel=0.15)


def test_devices_that_do_not_drift_are_survivors(judged):
    """scipy fits the true lives, with two survivors at the longest of them."""
    found = judged(lot(noise=0.05) | {"flat": [20] * 10, "better": 20 - AGE}, life(1, "10 %"))["main"]
    lives = np.log(STRAIGHT_MEDIAN) + 0.3 * stats.norm.ppf(np.arange(0.5, 16) / 16)
    centre, sigma = stats.norm.fit(stats.CensoredData(lives, right=[lives.max()] * 2))
    assert found["methods"] == {"wear_out": "whole lot"}
    assert found["estimate"] == pytest.approx(np.exp(stats.norm.ppf(0.1, centre, sigma)), rel=0.1)


def test_a_fitted_energy_carries_the_lot_to_service(judged):
    factor = np.exp(0.6 / 8.617333262e-5 * (1 / np.array([333.15, 298.15]) - 1 / 358.15))
    cool = {f"C{name}": row for name, row in lot(4 * AGE / factor[0], seed=1).items()}
    found = judged(
        lot(4 * AGE) | cool,
        life(1, "50 %"),
        columns={"temperature (°C)": lambda name, _: 60 if name[0] == "C" else 85},
        use="life: 1 year, temperature: 25 °C",
        keys="path: linear, acceleration: {temperature: {law: arrhenius, activation_energy: fit}}",
    )["main"]
    assert found["methods"] == {"wear_out": "whole lot"}
    assert found["value"] < found["estimate"] == pytest.approx(12_500 * factor[1], rel=0.12)


def test_the_bounds_on_life_and_on_the_fraction_failed_agree(judged):
    hours = judged(lot())["main"]["value"]
    found = judged(lot(), f"fraction_failed: {{max: 5 %}}, over: {hours} h, confidence: 90 %")["main"]
    assert found["value"] == pytest.approx(1, rel=0.01)


def test_paths_of_differing_shapes_must_pass_one_by_one_too(judged):
    curves = AGE ** np.random.default_rng(4).uniform(0.3, 0.8, (16, 1))
    found = judged(lot(curves, noise=0.01), keys="path: {law: power, exponent: fit}")
    by_hand = judged(
        lot(curves, noise=0.01), life(1, more=", bounds: iec"), keys="path: {law: power, exponent: fit}"
    )
    assert "differ in shape" in found["codes"]["bound_method"]
    assert found["main"]["methods"] == {"wear_out": "noncentral t"}
    assert found["main"]["value"] < by_hand["main"]["estimate"]


def test_a_distribution_that_it_does_not_cover_gets_the_worse_of_two_bounds(judged):
    found = judged(lot(bench=0.1), life(1, "50 %"), keys="path: linear, distribution: normal")
    assert "does not cover this prediction" in found["codes"]["bound_method"]
    assert found["main"]["value"] == judged(lot(bench=0.1), life(1, "50 %"))["main"]["value"]


@pytest.mark.parametrize(("path", "verdict"), [("linear", "pass"), ("auto", "inconclusive")])
def test_with_two_readings_the_finding_says_so_and_auto_cannot_pass(age, path, verdict):
    devices = {name: [row[0], row[-1]] for name, row in lot().items()}
    found = age(devices, (0, 5000), keys=f"path: {path}", requirement=life(1))
    assert (found["main"]["verdict"], found["main"]["methods"]) == (verdict, {"wear_out": "noncentral t"})
    assert "not on the model of the whole lot" in found["codes"]["bound_method"]


def test_a_longer_test_that_is_asked_for_does_settle_it(judged, age):
    asked = life(0.9 * STRAIGHT_MEDIAN, "50 %")
    found = judged(lot(noise=0.5, sigma=0.05, seed=5), asked)["main"]
    factor = found["more_evidence"]["longer_test"] / 5000
    assert f"readings up to {factor * 5:.0f}" in found["request"]
    longer = age(lot(factor * AGE, noise=0.5, sigma=0.05, seed=5), factor * HOURS, requirement=asked)
    assert (found["verdict"], longer["main"]["verdict"]) == ("inconclusive", "pass")


def test_more_devices_do_not_mend_a_poor_bench(judged):
    devices = lot(noise=0.02, bench=0.1, sigma=0.05)
    found = judged(devices, life(1, "50 %"))["main"]
    more = judged(devices, life(0.95 * found["estimate"], "50 %"))["main"]["more_evidence"]
    assert (more["steady_bench"], more["devices_like_tested"]) == (True, None)


def test_the_dossier_shows_the_errors_and_both_methods(judged):
    exhibits = judged(lot(noise=0.02, bench=0.1, sigma=0.05))["exhibits"]
    _, sizes, _, shares = (column.values for column in exhibits["Drift and its errors"].columns)
    assert sizes[2] == pytest.approx(0.2, rel=0.2)
    assert shares[4] > 90
    mean = exhibits["Residuals of the whole lot, by read point"].series[1]
    assert list(mean.x) == pytest.approx(HOURS)
    assert np.std(mean.y) == pytest.approx(1, rel=0.4)
    models = exhibits["Wear out: life to 1 % failed by each model"].columns[0].values
    assert models == ["Whole lot: straight line", "Each device’s own life, for comparison"]


def test_a_few_fast_devices_are_drift_although_the_typical_rate_is_unsure(judged):
    found = judged(lot(devices=4, sigma=2.5, noise=0.02), life(50_000), keys="path: power")["main"]
    assert (found["verdict"], found["methods"]) == ("fail", {"wear_out": "whole lot"})


@pytest.mark.parametrize(("path", "verdict"), [("auto", "inconclusive"), ("logarithmic", "pass")])
def test_a_limit_on_drift_must_hold_under_every_law_that_auto_leaves_open(judged, path, verdict):
    """After 100 lengths of the test the logarithm gives 10 %, and its last slope over 100 %."""
    devices = lot(0.3 * np.log1p(AGE / 0.15), noise=0.01, bench=0.015, sigma=0.1)
    asked = "drift: {max: 20 %}, share: 90 %, confidence: 60 %"
    found = judged(devices, asked, keys=f"path: {path}", use="life: 500000 h")["main"]
    assert found["verdict"] == verdict
    assert ("which fits about as well" in found["message"]) == (path == "auto")


def test_lack_of_fit_stops_a_limit_on_drift_too(judged):
    found = judged(lot(AGE**2, noise=0.01), "drift: {max: 40 %}, share: 90 %, confidence: 60 %")["main"]
    assert found["verdict"] == "inconclusive"
    assert "depart from the straight line" in found["message"]


def test_lack_of_fit_shows_where_half_of_the_devices_fall(judged):
    signs = np.resize([1, -1], (16, 1))
    found = judged(lot(signs * AGE**0.3, noise=0.01), limit="change: 50 %")["main"]
    assert found["whole_lot"]["wear_out"]["lack_of_fit"]


@pytest.mark.parametrize("path", ["linear", "auto"])
def test_readings_that_never_change_show_no_noise_to_bound_a_drift_by(judged, path):
    flat = {name: [20] * 10 for name in "ABCDE"}
    for devices in (flat, flat | {"X": [20, 21, 20, 21, 20, 21, "OPEN"]}):
        assert judged(devices, life(50_000), keys=f"path: {path}")["main"]["verdict"] != "pass"


@pytest.mark.parametrize(
    ("paces", "energy", "verdict"),
    [
        ((1, 3.28, 9.55), "0.7 eV", "pass"),
        ((1, 3.28, 9.55), "0.4 eV", "pass"),
        ((1, 3.28, 9.55), "1 eV", "inconclusive"),
        ((1, 3.28, 9.55), "fit", "pass"),
        ((1, 2, 9.55), "fit", "inconclusive"),
        ((1, 5, 9.55), "fit", "pass"),
    ],
)
def test_a_law_of_acceleration_that_the_gentle_cells_refute_stops_a_pass(judged, paces, energy, verdict):
    """By Arrhenius, 0.7 eV gives 3.32 and 9.8 from 85 °C to 105 and 125 °C."""
    cells = zip((85, 105, 125), paces, strict=True)
    devices = {f"{t}-{n}": row for t, x in cells for n, row in lot(x * AGE / 2, 0.03, 0, 8, 0.15, t).items()}
    found = judged(
        devices,
        columns={"temperature (°C)": lambda name, _: name.split("-")[0]},
        use="life: 1 year, temperature: 55 °C",
        keys=f"path: linear, acceleration: {{temperature: {{law: arrhenius, activation_energy: {energy}}}}}",
    )["main"]
    assert found["verdict"] == verdict
    assert ("faster than the law of acceleration allows" in found["message"]) == (verdict != "pass")


def test_a_common_settling_does_not_hide_rates_that_differ(judged):
    """All settle by 2 mA. The other 8 mA last 400 000 h at the median, with a σ of 0.8."""
    devices = {name: row - 2 * np.expm1(-AGE / 0.12) for name, row in lot(0.1 * AGE, 0.02, sigma=0.8).items()}
    found = judged(devices, keys="")
    assert found["main"]["value"] < 400_000 * np.exp(0.8 * stats.norm.ppf(0.01))
    assert "keeps its last pace" in found["codes"]["bound_method"]


@pytest.mark.parametrize(("rise", "verdict"), [(0.1, "pass"), (0.6, "inconclusive")])
def test_a_device_that_takes_off_at_the_end_stops_a_pass(judged, rise, verdict):
    devices = lot(noise=0.05)
    devices["D8"][-1] += rise
    found = judged(devices)["main"]
    assert (found["verdict"], "D8 takes off" in found["message"]) == (verdict, verdict != "pass")


@pytest.mark.parametrize(("ceiling", "verdict"), [(21.3, "inconclusive"), (25, "pass")])
def test_readings_at_the_end_of_a_meters_range_stop_any_pass(judged, ceiling, verdict):
    devices = {name: np.minimum(row, ceiling).round(3) for name, row in lot(noise=0.05).items()}
    found = judged(devices, "life: {min: 1 h}, confidence: none")["main"]
    assert (found["verdict"], "meter's range" in found["message"]) == (verdict, verdict != "pass")


def test_a_lot_that_settles_away_from_its_limit_and_stays_there_can_pass(judged):
    settled = lot(0.3 * np.expm1(-AGE / 0.03), noise=0.01)
    assert judged(settled, life(20_000), keys="")["main"]["verdict"] == "pass"


def test_an_upturn_that_all_devices_share_is_not_put_down_to_the_bench(judged):
    found = judged(lot(0.3 * AGE**3 - 0.5 * np.expm1(-AGE / 0.1), noise=0.02, sigma=0.05), keys="")["main"]
    assert found["verdict"] == "inconclusive"
    assert "gathers pace at the end" in found["message"]


def test_auto_credits_no_slowing_that_only_the_hot_cell_shows(judged):
    """The cool cell is in service conditions, and its line has used up 10 mA after 100 000 h."""
    cool = {f"C{name}": row for name, row in lot(0.5 * AGE, 0.02, sigma=0.1, seed=1).items()}
    found = judged(
        lot(2 * np.log1p(10 * AGE), 0.02, sigma=0.1) | cool,
        life(1, "50 %"),
        columns={"temperature (°C)": lambda name, _: 60 if name[0] == "C" else 100},
        use="life: 1 year, temperature: 60 °C",
        keys="acceleration: {temperature: {law: arrhenius, activation_energy: fit}}",
    )["main"]
    assert found["value"] < 120_000


@pytest.mark.parametrize(("moved", "verdict"), [(-0.4, "inconclusive"), (-0.1, "pass"), (0.4, "pass")])
def test_controls_that_move_away_from_the_limit_stop_a_pass(judged, moved, verdict):
    devices = lot(noise=0.02) | dict.fromkeys(("R1", "R2"), 20 + moved * AGE)
    found = judged(devices, columns={"group": lambda name, _: "control" if name[0] == "R" else "test"})[
        "main"
    ]
    assert (found["verdict"], "bench may hide drift" in found["message"]) == (verdict, verdict != "pass")


def test_a_gamma_process_at_several_temperatures(judged):
    """0.7 eV gives 3.32 from 85 to 105 °C. The median drifts 2 mA in the test at 85 °C, which is service."""
    random, steps = np.random.default_rng(0), np.diff(AGE, prepend=0)
    devices = {
        f"{celsius}-{index}": 20
        + rate * random.gamma(30 * pace * steps, 1 / 30).cumsum()
        + random.normal(0, 0.002, 10)
        for celsius, pace in ((65, 1 / 3.82), (85, 1), (105, 3.32))
        for index, rate in enumerate(2 * np.exp(0.2 * stats.norm.ppf(np.arange(0.5, 10) / 10)))
    }
    found = judged(
        devices,
        life(1, "50 %"),
        columns={"temperature (°C)": lambda name, _: name.split("-")[0]},
        use="life: 1 year, temperature: 85 °C",
        keys="path: linear, acceleration: {temperature: {law: arrhenius, activation_energy: 0.7 eV}}",
    )["main"]
    assert "gamma" in found["whole_lot"]["wear_out"]["laws"]
    assert found["estimate"] == pytest.approx(25_000, rel=0.15)
