"""`qualcheck.fit` against scipy and closed forms. The lives are synthetic."""

import json
import math
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats

import qualcheck

LIVES = stats.weibull_min.rvs(1.8, scale=1000, size=40, random_state=1)
TIME, FAILED = np.minimum(LIVES, 1100), LIVES < 1100
BOLTZMANN = 8.617333262e-5  # eV/K, CODATA 2018


def test_survivors_as_scipy_fits_them():
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(TIME, ~FAILED), floc=0)
    fit, known = qualcheck.fit(TIME, FAILED, distribution="weibull"), stats.weibull_min(shape, scale=scale)
    assert (fit.devices, fit.failures) == (40, FAILED.sum())
    assert (fit.shape, math.exp(fit.location)) == pytest.approx((shape, scale), rel=1e-4)
    assert fit.log_likelihood == pytest.approx(np.where(FAILED, known.logpdf(TIME), known.logsf(TIME)).sum())
    figures = fit.life(0.1), fit.mean_life(), fit.fraction_failed(500), fit.failure_rate(500)
    expected = known.ppf(0.1), known.mean(), known.cdf(500), known.pdf(500) / known.sf(500)
    assert [each.value for each in figures] == pytest.approx(expected, rel=1e-3)
    assert all(each.lower < each.value < each.upper for each in (*figures, fit.parameter("shape")))


def test_counts_between_read_outs_as_scipy_fits_them():
    after, time, count = [0, 250, 500, None], [250, 500, 1000, 1000], [2, 5, 9, 14]
    censored = stats.CensoredData(
        left=[250] * 2, interval=[[250, 500]] * 5 + [[500, 1000]] * 9, right=[1000] * 14
    )
    sigma, _, median = stats.lognorm.fit(censored, floc=0)
    fit = qualcheck.fit(time, [1, 1, 1, 0], after=after, count=count)
    assert (fit.sigma, fit.life().value) == pytest.approx((sigma, median), rel=1e-3)


def test_bounds_of_a_complete_lognormal_sample_are_the_exact_ones():
    """Hahn and Meeker, Statistical Intervals: the noncentral t for a quantile, and χ² for σ."""
    logs, n = np.log(LIVES[:12]), 12
    factor = stats.nct.ppf(0.95, n - 1, stats.norm.ppf(0.9) * math.sqrt(n)) / math.sqrt(n)
    fit = qualcheck.fit(LIVES[:12])
    assert fit.life(0.1, confidence=0.95).lower == pytest.approx(
        np.exp(logs.mean() - factor * logs.std(ddof=1)), rel=1e-4
    )
    upper = logs.std(ddof=1) * math.sqrt((n - 1) / stats.chi2.ppf(0.1, n - 1))
    assert fit.parameter("sigma").upper == pytest.approx(upper, rel=2e-3)


def test_without_a_failure_there_is_a_bound_and_no_estimate():
    """At 90 % the rate is at most −ln 0.1 over the device-hours."""
    fit = qualcheck.fit([1000], [False], count=[77], distribution="exponential")
    assert (fit.estimable, fit.reason, fit.life().value) == (False, "No device failed.", None)
    assert fit.failure_rate(1000).upper == pytest.approx(math.log(10) / 77_000)
    assert json.dumps([fit.to_dict(), fit.life().to_dict()], allow_nan=False)


def test_entry_at_an_age_earns_only_the_time_watched():
    """The exponential mean is the time watched over the failures: (300 + 500 + 600) / 2."""
    fit = qualcheck.fit([400, 700, 900], [1, 1, 0], entry=[100, 200, 300], distribution="exponential")
    assert fit.mean_life().value == pytest.approx(700)


def test_the_dead_on_arrival_count_in_the_fraction_failed():
    fit = qualcheck.fit([0, *LIVES[:9]])
    assert fit.fraction_failed(1e-6).value == pytest.approx(0.1)
    assert (fit.devices, fit.failures, fit.life(0.05).lower) == (10, 10, 0)


def test_stresses_as_least_squares_gives_them():
    """For complete lognormal lives, the likelihood's peak is the regression of ln life."""
    celsius, volts = np.tile([85.0, 105, 125, 150], 10), np.repeat([10.0, 20], 20)
    design = np.column_stack([np.ones(40), 1 / (BOLTZMANN * (celsius + 273.15)), -np.log(volts)])
    time = LIVES * np.exp(design @ [-15, 0.7, 2])
    solution = np.linalg.lstsq(design, np.log(time))[0]
    laws = {"temperature": "arrhenius", "voltage": "power"}
    fit = qualcheck.fit(time, stresses={"voltage": volts, "temperature": celsius}, acceleration=laws)
    assert [fit.location, *fit.constants.values()] == pytest.approx(solution, rel=1e-6)
    median = math.exp(solution @ [1, 1 / (BOLTZMANN * 328.15), -math.log(5)])
    assert fit.life(at={"temperature": 55, "voltage": 5}).value == pytest.approx(median, rel=1e-6)
    with pytest.raises(qualcheck.InputError, match="'at' has levels for 'temperature'"):
        fit.life(at={"temperature": 55})


@pytest.mark.parametrize(("law", "more"), [("arrhenius", 1), ("eyring", 398.15 / 328.15)])
def test_a_given_constant_and_shape_carry_lives_to_service(law, more):
    """With a known shape β, the characteristic life is (Σ t^β / failures)^(1/β)."""
    given = {"stresses": {"t": 125}, "acceleration": {"t": law}, "constants": {"t": 0.7}}
    fit = qualcheck.fit(TIME, FAILED, distribution="weibull", shape=2, **given)
    factor = more * math.exp(0.7 / BOLTZMANN * (1 / 328.15 - 1 / 398.15))
    expected = factor * math.sqrt((TIME**2).sum() / FAILED.sum())
    assert fit.life(1 - 1 / math.e, at={"t": 55}).value == pytest.approx(expected)


@pytest.mark.parametrize("frame", [pl.DataFrame, pl.LazyFrame, pd.DataFrame, dict])
def test_a_frame_gives_what_its_columns_give_and_names_those_not_used(frame):
    fit = qualcheck.fit(frame({"Time": TIME, "failed": FAILED, "Count": [2] * 40, "<b>oven": TIME}))
    assert fit.life(0.1) == qualcheck.fit(TIME, FAILED, count=2).life(0.1)
    assert "Columns not used: &lt;b&gt;oven." in fit._repr_html_()


def test_a_copy_gives_the_same_bounds_and_the_callers_arrays_are_free():
    time = LIVES[:8].copy()
    fit = qualcheck.fit(time)
    before, time[:] = fit.life(0.1), 1
    assert pickle.loads(pickle.dumps(fit)).life(0.1) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time": []}, "no devices"),
        ({"time": 5}, "a value for each row"),
        ({"time": [1, math.nan]}, r"time\[1\] is nan"),
        ({"time": np.ma.array([1, 2], mask=[0, 1])}, r"time\[1\] is nan"),
        ({"time": [1, -2]}, r"time\[1\] is -2"),
        ({"time": ["1", "2"]}, "plain numbers"),
        ({"time": np.array([1, 2], "m8[h]")}, "plain numbers"),
        ({"failed": ["failed", "lost"]}, r"failed\[1\] is 'lost'"),
        ({"failed": ["F", "F"]}, r"failed\[0\] is 'F'"),
        ({"failed": ["1", "-1"]}, r"failed\[1\] is '-1'"),
        ({"failed": [True, None]}, r"failed\[1\] is 'None'"),
        ({"failed": pd.array([True, pd.NA])}, r"failed\[1\] is '<NA>'"),
        ({"time": pd.Series([1, 2])[::-1], "failed": pd.Series([1, 0])}, "different indexes"),
        ({"time": {"time": pd.Series([1, 2])[::-1], "failed": pd.Series([1, 0])}}, "different indexes"),
        ({"time": pd.DataFrame({"time": [1], "failed": [0]}).value_counts()}, "holds 'time'"),
        ({"stresses": {"t": 85}, "acceleration": {"t": "eyring"}, "constants": {"t": 10.1}}, "No ageing"),
        ({"failed": [1, 2]}, r"failed\[1\] is 2"),
        ({"failed": [True]}, "one value, or 2"),
        ({"count": [1, 0.5]}, "whole number"),
        ({"after": [0, 300]}, r"after\[1\] is 300"),
        ({"after": [0, 50], "failed": [1, 0]}, "Only a failure"),
        ({"entry": [0, 300]}, r"entry\[1\] is 300"),
        ({"distribution": "weibul"}, "Did you mean 'weibull'"),
        ({"shape": 2}, "Only Weibull"),
        ({"sigma": 0}, "above 0"),
        ({"stresses": {"v": [1, 2]}}, "a law for no stress"),
        ({"stresses": {"v": [0, 2]}, "acceleration": {"v": "power"}}, "level above 0"),
        ({"stresses": {"t": -300}, "acceleration": {"t": "arrhenius"}}, "absolute zero"),
        ({"stresses": {"t": 1}, "acceleration": {"t": "arhenius"}}, "Did you mean 'arrhenius'"),
        ({"constants": {"t": 0.7}}, "no law for 't'"),
        ({"time": pl.DataFrame({"time": [1]})}, "needs a column 'failed'"),
        ({"time": {"time": [1], "status": [1]}}, r"status\[0\] is '1'"),
        ({"time": {"time": [1], "failed (0 = failed)": [1]}}, "is '1'"),
        ({"time": {"time": [1], "failed": [1], "count": [1], "qty": [2]}}, "'qty' may hold counts"),
        ({"time": {"time": [1], "failed": [1], "n": [2]}}, "'n' may hold counts"),
        ({"time": {"time": [1], "failed": [1], "rejects": [2]}}, "'rejects' may hold counts"),
        ({"time": {"time (h)": [9], "failed": [1], "after (days)": [2]}}, "one unit"),
        ({"time": pd.Series([9], name="hours"), "after": pd.Series([2], name="after (days)")}, "one unit"),
        ({"time": pd.Series([5, 5, 7]).value_counts()}, "series named 'count'"),
        ({"time": pd.DataFrame({"hours": [5, 5, 7]}).groupby("hours").size()}, "holds 'hours'"),
        ({"failed": pd.Series([True, False], name="censored")}, "series named 'censored'"),
        ({"failed": pl.Series("survived", [True, False])}, "series named 'survived'"),
        ({"stresses": {"T": pl.Series("T (°F)", [1, 2])}, "acceleration": {"T": "eyring"}}, "own unit"),
        ({"time": pl.DataFrame({"time": [1], "failed": [1]}), "count": 2}, "among its columns"),
        ({"time": pl.DataFrame({"time": [1, 2], "failed": [1, 1], "unit": ["h", "cycles"]})}, "one unit"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(qualcheck.InputError, match=message):
        qualcheck.fit(**{"time": [100, 200]} | arguments)


@pytest.mark.parametrize("arguments", [{"confidence": 90}, {"confidence": 0.1}, {"fraction": 10}, {"at": 55}])
def test_a_bad_question_is_refused(arguments):
    with pytest.raises(qualcheck.InputError, match=next(iter(arguments))):
        qualcheck.fit(LIVES).life(**arguments)


@pytest.mark.parametrize("words", [("F", "S"), ("failed", "Censored"), ("T", "F"), ("yes", "no"), ("1", "0")])
def test_flags_may_be_words(words):
    assert qualcheck.fit(TIME, np.where(FAILED, *words)).to_dict() == qualcheck.fit(TIME, FAILED).to_dict()


def test_a_named_index_is_a_column():
    frame = pd.DataFrame({"time": [400, 900], "failed": [1, 0], "count": [3, 7]}).set_index("count")
    assert (qualcheck.fit(frame).devices, qualcheck.fit(frame).failures) == (10, 3)


def heated(energy, heading="T", zero=0.0):
    """Lives that follow Arrhenius' law exactly, with the same scatter at both levels."""
    celsius = np.repeat([85.0, 125], 8)
    time = np.tile(LIVES[:8], 2) * np.exp(energy / BOLTZMANN * (1 / (celsius + 273.15) - 1 / 358.15))
    return pl.DataFrame({"time": time, "failed": True, heading: celsius + zero})


@pytest.mark.parametrize(
    ("heading", "zero", "name", "level"),
    [
        ("T (°C)", 0, "T", 85),
        ("T (K)", 273.15, "T", 85),
        ("T (K)", 273.15, "T (K)", 358.15),
        ("oven_K", 273.15, "oven", 85),
    ],
)
def test_the_unit_in_a_heading_is_honoured(heading, zero, name, level):
    fit = qualcheck.fit(heated(0.7, heading, zero), acceleration={name: "arrhenius"})
    assert (fit.constants[name], fit.notes) == (pytest.approx(0.7), ())
    assert fit.life(at={name: level}).value == pytest.approx(stats.gmean(LIVES[:8]))


@pytest.mark.parametrize(
    ("energy", "zero", "level", "doubt"),
    [
        (0.7, 273.15, 55, "358.15 °C"),
        (0.7, 0, 301, "301 °C"),
        (2.9, 0, 299, ""),
        (3.1, 0, 55, "3.1 eV"),
        (-0.1, 0, 55, "-0.1 eV"),
    ],
)
def test_what_is_hard_to_believe_is_questioned(energy, zero, level, doubt):
    fit = qualcheck.fit(heated(energy, zero=zero), acceleration={"T": "arrhenius"})
    note = fit.life(at={"T": level}).note
    assert (doubt in note, "hard to believe" in note) == (True, bool(doubt))
    assert bool(fit.notes) == (level == 55)


@pytest.mark.parametrize("distribution", ["exponential", "lognormal"])
def test_bounds_allow_for_chance_in_the_share_dead_on_arrival(distribution):
    """Clopper and Pearson's bounds for 2 of 77 are the narrowest that can hold."""
    fit = qualcheck.fit([0, 1000], [1, 0], count=[2, 75], distribution=distribution)
    failed = fit.fraction_failed(10)
    assert 0 < failed.lower <= stats.beta.ppf(0.1, 2, 76)
    assert stats.beta.ppf(0.9, 3, 75) <= failed.upper < 0.12
    assert (failed.confidence, fit.life(0.05).lower, fit.reason) == (0.9, 0, "No device failed after time 0.")


def test_messages_name_what_is_meant():
    fit = qualcheck.fit(heated(0.7), acceleration={"T": "arrhenius"})
    with pytest.raises(qualcheck.InputError, match="'at' has levels for no stress"):
        fit.life()
    with pytest.raises(qualcheck.InputError, match=r"Give one value\.$"):
        fit.fraction_failed(np.array([1.0, 2.0]), at={"T": 55})
    assert qualcheck.fit([1000], [0], distribution="weibull", shape=2).life().method == "zero failures"


@pytest.mark.parametrize("name", ["temp °F", "temp_degF", "temp_F", "T (°F)", "oven in F"])
def test_the_unit_in_the_name_of_a_stress_is_honoured(name):
    lives = heated(0.7)
    levels = lives["T"] * 1.8 + 32
    fit = qualcheck.fit(lives["time"], stresses={name: levels}, acceleration={name: "arrhenius"})
    assert fit.constants[name] == pytest.approx(0.7)


@pytest.mark.parametrize("status", [{"status": ["F", "F", "S"]}, {"censored": [False, False, True]}])
def test_a_frame_may_have_the_headings_of_a_table(status):
    time, after, count = [250, 500, 1000], [0, 250, None], [2, 5, 14]
    fit = qualcheck.fit(pl.DataFrame({"time (h)": time, "after (hours)": after, "qty": count} | status))
    assert fit.to_dict() == qualcheck.fit(time, [1, 1, 0], after=after, count=count).to_dict()


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("SN", ["A", "A", "B"]), ("control", [0, 0, 1]), ("TTF", [90, 190, None]), ("pcs", [10, 20, 1])],
)
def test_a_column_that_would_change_the_lives_is_not_dropped(heading, cells):
    lives = {"time": [100, 200, 1000], "failed": [1, 1, 0]}
    assert qualcheck.fit(lives | {"SN": ["A", "B", "C"]}).devices == 3
    with pytest.raises(qualcheck.InputError, match=heading):
        qualcheck.fit(lives | {heading: cells})
