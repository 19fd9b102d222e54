"""Lives from one reading of each device, on synthetic groups whose true lives are known."""

import numpy as np
import pytest
from scipy import stats

import qualcheck

SPEC = """
parameters: {{pull: {{unit: N}}}}
use: {{life: 10000 h, temperature: 25 °C}}
tests:
  life:
    sample: {{accept: any, destructive: {flag}}}
    criteria: {{bond: {{parameter: pull, {limit}}}}}
predictions:
  bond: {{model: destructive, tests: [life], criterion: bond, {keys}}}
requirements:
  main: {{of: bond, {asked}, confidence: 90 %}}
"""
DEFAULTS = {"flag": "yes", "limit": "min: 50 N", "keys": "path: linear", "asked": "life: {min: 1 h}"}
SCORES = stats.norm.ppf(np.arange(0.5, 12) / 12)


def groups(loss=lambda hours: hours / 200, hours=(0, 500, 1000, 2000, 4000), celsius=25, scatter=3.0):
    """They start at 100 N, so that the median of the default reaches 50 N at 10 000 h."""
    return [(each, celsius, f"{100 - loss(each) + scatter * z:.2f}") for each in hours for z in SCORES]


@pytest.fixture
def judged(write_case):
    def run(rows, **changes):
        lines = [f"D{number},{','.join(map(str, row))}" for number, row in enumerate(rows)]
        table = "\n".join(["device,time (h),temperature (°C),pull (N)", *lines])
        spec = SPEC.format(**DEFAULTS | changes)
        result = qualcheck.check(*write_case(spec, "tests: {life: {measurements: life.csv}}", life_csv=table))
        found = result.to_dict()
        return found | {"main": found["findings"]["requirements.main"], "bond": found["predictions"]["bond"]}

    return run


def test_the_lives_are_where_the_readings_reach_the_limit(judged):
    found = judged(groups(), asked="life: {min: 5000 h}, fraction: 1 %")
    assert found["verdict"] == "pass"
    assert found["bond"]["median_life_h"] == pytest.approx(10_000, rel=0.02)
    assert 6000 < found["main"]["value"] < found["main"]["estimate"] < 200 * (50 + 3 * stats.norm.ppf(0.01))


def test_a_rising_reading_has_the_same_life(judged):
    found = judged(groups(lambda hours: -hours / 200), limit="max: 150 N")
    assert found["main"]["value"] == pytest.approx(judged(groups())["main"]["value"], rel=1e-3)


def test_the_bounds_on_life_and_on_the_fraction_failed_agree(judged):
    hours = judged(groups(), asked="life: {min: 1 h}, fraction: 2 %")["main"]["value"]
    found = judged(groups(), asked=f"fraction_failed: {{max: 5 %}}, over: {hours} h")["main"]
    assert found["value"] == pytest.approx(2, rel=0.05)


def test_rates_that_differ_shorten_the_early_lives(judged):
    """With a σ of 0.3 in ln rate, 1 % has lost 50 N by 4976 h."""
    rows = [
        (t, 25, f"{100 - t / 200 * np.exp(0.3 * z) + 0.1 * z:.2f}")
        for t in (0, 500, 1000, 2000)
        for z in SCORES
    ]
    assert 3500 < judged(rows, asked="life: {min: 1 h}, fraction: 1 %")["main"]["value"] < 4976


def test_a_fitted_energy_and_exponent_carry_it_to_service(judged):
    """√t at 0.6 eV. At 85 °C the median has lost 50 N after 10 000 h."""
    factor = np.exp(0.6 / 8.617333262e-5 * (1 / np.array([333.15, 298.15]) - 1 / 358.15))
    rows = groups(lambda t: np.sqrt(t) / 2, celsius=85, scatter=1)
    rows += groups(lambda t: np.sqrt(t / factor[0]) / 2, (1000, 4000), 60, 1)
    found = judged(rows, keys="acceleration: {temperature: {law: arrhenius, activation_energy: fit}}")
    assert found["bond"]["activation_energy_ev"] == pytest.approx(0.6, abs=0.01)
    assert found["main"]["value"] < found["main"]["estimate"] == pytest.approx(10_000 * factor[1], rel=0.05)


def test_without_drift_there_is_a_bound_and_no_estimate(judged):
    """The slope has a standard error of 0.27 N in 1000 h, which would lose 50 N in 185 000 h."""
    found = judged(groups(lambda hours: 0), asked="life: {min: 50000 h}")["main"]
    assert (found["verdict"], found["estimate"]) == ("pass", None)
    assert found["value"] < 185_000


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        (groups(lambda hours: (hours / 1000) ** 2.5, scatter=1), "depart from the path"),
        ([*groups(), (500, 25, "75")], "D60 lies far from its group"),
        ([*groups(), (500, 25, "")], "no figure for the pull of D60"),
        ([*groups(), (500, 25, "<20")], "no figure for the pull of D60"),
        (groups(hours=(0, 4000)), "three times or more"),
        (groups()[::12], "several devices in a group"),
        (groups(celsius=10), "Service is harsher"),
    ],
)
def test_what_the_model_does_not_explain_is_no_pass(judged, rows, reason):
    found = judged(rows)["main"]
    assert found["verdict"] == "inconclusive"
    assert reason in found["message"]


@pytest.mark.parametrize(("flag", "verdict"), [("yes", "pass"), ("no", "inconclusive")])
def test_only_a_destructive_sample_may_lack_the_other_read_points(judged, flag, verdict):
    assert judged(groups(), flag=flag)["findings"]["tests.life.criteria.bond"]["verdict"] == verdict


def test_a_blank_reading_leaves_the_criterion_open(judged):
    assert judged([*groups(), (500, 25, "")])["findings"]["tests.life.criteria.bond"]["verdict"] != "pass"


@pytest.mark.parametrize("changes", [{"limit": "decrease: 50 %"}, {"keys": "path: saturating"}])
def test_what_one_reading_cannot_show_is_refused(judged, changes):
    with pytest.raises(qualcheck.InputError, match=r"one limit on each reading|take the path auto"):
        judged(groups(), **changes)


def test_auto_does_not_take_a_settling_for_a_lasting_slowing(judged):
    """After the first 10 N, the other 40 N last 20 000 h."""
    rows = groups(lambda hours: hours / 500 - 10 * np.expm1(-hours / 200), scatter=2)
    assert judged(rows, keys="")["main"]["value"] < 20_000
