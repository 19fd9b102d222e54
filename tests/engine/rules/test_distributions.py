"""Cpk, outliers and shift. Expected figures are closed forms, or come from Python's `statistics`."""

import statistics

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qualcheck
from qualcheck.core.bundled import bundled_folder
from qualcheck.engine.criteria.capability import LotFigures, Normal

RULE = "tests.t.criteria.v"
# Mean and median 10, sample deviation 1, and quartiles 9 and 11.
LOT = [9, 9, 10, 11, 11]
STATED = "from: {mean: 9 V, standard_deviation: 500 mV}"


def spec(rules, more=""):
    tests = f"{{t: {{criteria: {{v: {{parameter: v, {rules}}}}}}}}}"
    return f"parameters: {{v: {{unit: V}}}}\ntests: {tests}\n{more}"


def table(values, lot="A", hours=0, heading=True):
    rows = "".join(f"{lot}{number},{lot},{hours},{value}\n" for number, value in enumerate(values, 1))
    return "S/N,Lot,Hours,v (V)\n" * heading + rows


@pytest.fixture
def check(judge):
    def checked(rules, rows, settings="", more="", top="", **files):
        evidence = f"{top}\ntests: {{t: {{measurements: {{file: t.csv, {settings}}}}}}}"
        return judge(
            spec(rules, more), evidence, t_csv=rows if isinstance(rows, str) else table(rows), **files
        )

    return checked


@pytest.mark.parametrize(
    ("limits", "verdict"),
    [
        ("max: 16 V", "pass"),
        ("max: 15.99 V", "fail"),
        ("min: 4000 mV, max: 99 V", "pass"),
        ("min: 4.01 V, max: 99 V", "fail"),
    ],
)
def test_cpk_at_and_beside_its_limit(check, limits, verdict):
    found = check(f"{limits}, cpk: {{min: 2}}", LOT)["findings"]
    assert (found[f"{RULE}.cpk"]["verdict"], found[RULE]["verdict"]) == (verdict, "pass")


@given(st.lists(st.integers(900, 1100), min_size=5, max_size=30, unique=True))
def test_cpk_and_shift_agree_with_the_standard_library(check, values):
    rules = (
        "min: 800 V, max: 1300 V, cpk: {min: 1}, shift: {max: 1, from: {mean: 1 kV, standard_deviation: 7 V}}"
    )
    found, mean = check(rules, values)["findings"], statistics.mean(values)
    assert found[f"{RULE}.cpk"]["value"] == pytest.approx(
        min(mean - 800, 1300 - mean) / 3 / statistics.stdev(values)
    )
    assert found[f"{RULE}.shift"]["value"] == pytest.approx(abs(mean - 1000) / 7)


@pytest.mark.parametrize("count", [10, 30])
def test_the_bound_on_cpk_holds_as_often_as_it_says(count):
    lots = np.random.default_rng(1).normal(size=(4000, count))
    bounds = [LotFigures(None, each, Normal.of(each), (-np.inf, 4.5), None).cpk_bound(0.95) for each in lots]
    assert np.mean(np.array(bounds) <= 1.5) == pytest.approx(0.95, abs=0.012)


def test_a_confidence_makes_the_bound_decide(check):
    """2 − 1.645 × √(1/45 + 4/8) is 0.811."""
    plain, bounded = (check(f"max: 16 V, cpk: {{min: 1.5{key}}}", LOT) for key in ("", ", confidence: 95 %"))
    assert (plain["verdict"], plain["cautions"][0]["code"]) == ("pass", "cpk_not_shown")
    assert bounded["verdict"] == "inconclusive"
    assert bounded["findings"][f"{RULE}.cpk"]["value"] == pytest.approx(0.811, abs=0.001)


@pytest.mark.parametrize(
    "values", [LOT[:4], [10] * 9, [*LOT, ""], [*LOT, "<10"]], ids=["few", "alike", "unread", "bound"]
)
def test_cpk_needs_enough_readings_and_all_of_them(check, values):
    assert check("max: 99 V, cpk: {min: 1}", values)["findings"][f"{RULE}.cpk"]["verdict"] == "inconclusive"


@pytest.mark.parametrize(("most", "verdict"), [(2, "pass"), (1.99, "fail")])
@pytest.mark.parametrize("mean", [9, 11])
def test_a_shift_to_either_side(check, mean, most, verdict):
    rules = f"shift: {{max: {most}, from: {{mean: {mean} V, standard_deviation: 500 mV}}}}"
    assert check(rules, LOT)["verdict"] == verdict


@pytest.mark.parametrize(("value", "failed"), [(18, []), (18.01, ["A9"]), (2, []), (1.99, ["A9"])])
def test_an_outlier_at_and_beside_the_fence(check, value, failed):
    """The quartiles stay 9 and 11, so 5.4 robust deviations are 8 V."""
    found = check("outliers: {beyond: 5.4}", [9, 9, 9, 10, 10, 11, 11, 11, value])["findings"][RULE]
    assert (found["failed_devices"], found["verdict"]) == (failed, "fail" if failed else "pass")


@pytest.mark.parametrize(
    ("values", "verdict"),
    [([10, 10, 10, 50], "inconclusive"), ([10] * 8 + [50], "inconclusive"), ([10] * 8, "pass")],
)
def test_outliers_that_cannot_be_told(check, values, verdict):
    assert check("max: 99 V, outliers: {beyond: 6}", values)["verdict"] == verdict


@pytest.mark.parametrize("other", [{"lot": "B"}, {"hours": 168}])
def test_no_lot_and_no_read_point_makes_up_for_another(check, other):
    rows = table([each - 2 for each in LOT]) + table(LOT, heading=False, **other)
    found = check(f"shift: {{max: 1.5, {STATED}}}", rows)["findings"][f"{RULE}.shift"]
    assert (found["verdict"], [each["shift"] for each in found["lots"]]) == ("fail", [-2, 2])


def test_an_outlier_does_not_hide_in_another_lot(check):
    rows = table([*LOT, 30]) + table([each + 20 for each in LOT], "B", heading=False)
    assert check("outliers: {beyond: 6}", rows)["findings"][RULE]["failed_devices"] == ["A6"]


@pytest.mark.parametrize("rules", ["max: 16 V, cpk: {min: 2}", "outliers: {beyond: 2}"])
def test_rows_that_are_skipped_do_not_make_the_figure(check, rules):
    assert check(rules, [*LOT, 15.9], "skip_rows: [7]")["verdict"] == "inconclusive"


def test_a_waiver_of_one_lot_does_not_cover_another(check):
    waiver = f"waivers: {{{RULE}.cpk: {{lot: A, reason: Agreed, approved_by: Quality}}}}"
    rules, both = "max: 12 V, cpk: {min: 2}", table(LOT) + table(LOT, "B", heading=False)
    assert [check(rules, rows, more=waiver, top="lot: A")["verdict"] for rows in (LOT, both)] == [
        "pass",
        "fail",
    ]


def test_the_qualified_lots_from_a_table_without_its_rejects_and_later_readings(check):
    qualified = table([7, 7, 8, 9, 9, 500], "Q") + table([1, 20, 1, 20, 1, 20], "Q", 1000, heading=False)
    result = check("max: 30 V, shift: {max: 1.5, from: q.csv}", LOT, q_csv=qualified)
    assert result["findings"][f"{RULE}.shift"]["value"] == pytest.approx(2)
    assert "q.csv" in [each["name"] for each in result["inputs"]]


def test_a_lot_is_not_its_own_reference(check):
    assert check("shift: {max: 1.5, from: t.csv}", LOT)["verdict"] == "inconclusive"


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        ("cpk: {min: 1}, change: 1 V", "needs a limit on the level"),
        ("max: 1 V, statistic: mean, outliers: {beyond: 6}", "Remove 'statistic'"),
        ("shift: {max: 1, from: {mean: 1 V}}", "both mean and standard_deviation"),
        ("shift: {max: 1, from: {mean: 1 V, standard_deviation: 1 %}}", "no spread of this parameter"),
        ("shift: {max: 1, from: {mean: 1, standard_deviation: 1 V}}", "has no unit"),
        ("shift: {max: 1, from: none.csv}", "There is no file 'none.csv'"),
    ],
)
def test_refusals(check, rules, said):
    with pytest.raises(qualcheck.InputError, match=said):
        check(rules, LOT)


def test_a_comparison_draws_the_trend(tmp_path):
    lots = sorted((bundled_folder("examples") / "regulator").glob("*.stdf"))
    found = qualcheck.compare("regulator", lots, output=tmp_path / "trend.html")
    assert list(found.verdicts.values()) == ["pass", "pass", "pass", "fail"]
    assert "Trend of output voltage" in (tmp_path / "trend.html").read_text("utf-8")


def test_an_outlier_is_not_excused_as_a_control(judge):
    evidence = "tests: {t: {measurements: t.csv, controls: [A6]}}"
    verdicts = [
        judge(spec("outliers: {beyond: 6}"), evidence, t_csv=table([*LOT, each]))["verdict"]
        for each in (12, 30)
    ]
    assert verdicts == ["pass", "inconclusive"]


@pytest.mark.parametrize("reject", ["29,pass", "12,fail"])
def test_rejects_within_the_limits_do_not_widen_the_qualified_lots(check, reject):
    rows = "".join(f"Q{at},{each},pass\n" for at, each in enumerate([7, 7, 8, 9, 9]))
    result = check(
        "max: 30 V, shift: {max: 1.5, from: q.csv}", LOT, q_csv=f"S/N,v (V),Result\n{rows}Q9,{reject}\n"
    )
    assert result["findings"][f"{RULE}.shift"]["value"] == pytest.approx(2)


def test_a_negative_lot_is_not_capable_by_its_sign(check):
    assert check("max: 12 V, cpk: {min: 2}", [-each for each in LOT])["verdict"] == "inconclusive"


def test_qualified_lots_in_two_units_are_refused(check):
    with pytest.raises(qualcheck.InputError, match="of one size"):
        check(
            "max: 30 V, shift: {max: 1.5, from: q.csv}", LOT, q_csv=table([7, 8, 9, 0.007, 0.008, 0.009], "Q")
        )
