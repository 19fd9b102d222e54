"""Columns and notes by which a reader sees that some devices had less stress than is credited."""

import pytest

SPEC = "tests: {life: {conditions: {duration: {min: 1000 h}}, sample: {min: 4}}}"


@pytest.fixture
def verdict(judge):
    def of(headings, cells, below=""):
        rows = "".join(f"\nA{number},1000,Pass,{each}" for number, each in enumerate(cells, 101))
        table = f"S/N,Hours,Status,{headings}{rows}{below}"
        return judge(SPEC, "tests: {life: {lifetimes: t.csv}}", t_csv=table)["verdict"]

    return of


@pytest.mark.parametrize(
    "headings", ["Meter in,Meter out", "ETM start,ETM end", "Meter in (h),Meter out (h)"]
)
@pytest.mark.parametrize(("end", "expected"), [(12790, "inconclusive"), (13040, "pass")])
def test_an_hour_meter(verdict, headings, end, expected):
    assert verdict(headings, [f"12040,{end}"] * 4) == expected


@pytest.mark.parametrize(
    ("heading", "hours", "expected"),
    [("On time (h)", 500, "inconclusive"), ("On time (h)", 1000, "pass"), ("Bake (h)", 168, "pass")],
)
def test_hours_under_stress(verdict, heading, hours, expected):
    assert verdict(heading, [hours] * 4) == expected


@pytest.mark.parametrize(("last", "expected"), [("not loaded", "inconclusive"), ("S9", "pass")])
def test_a_word_among_numbered_places(verdict, last, expected):
    assert verdict("Oven slot", [*(f"S{each}" for each in range(8)), last]) == expected


@pytest.mark.parametrize(
    ("note", "expected"), [("Red = sent to FA lab", "inconclusive"), ("Blue = within the limits", "pass")]
)
def test_a_legend_of_colours(verdict, note, expected):
    assert verdict("Operator", ["JK"] * 4, f"\n\n{note}") == expected
