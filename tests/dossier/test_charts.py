import re
from typing import get_args
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qualcheck.core.exhibits import Axis, Chart, Rule, Series, SeriesStyle, Waterfall
from qualcheck.dossier.drawing.axes import ticks_of
from qualcheck.dossier.drawing.svg_charts import draw_chart, draw_panels, draw_waterfall


def texts(drawing):
    return [each.text for each in ElementTree.fromstring(drawing.svg).iterfind(".//{*}text")]


def chart(x, y, *, logarithmic=False, label="Time (h)", rules=()):
    axis = Axis(label, logarithmic)
    return Chart("", axis, axis, [Series("points", x, y, label)], rules)


def test_text_is_read_neither_as_mathematics_nor_as_markup():
    label = r"$\frac{a$ <b>&amp; 激"
    assert (
        texts(draw_chart(chart([1, 2], [1, 2], label=label, rules=[Rule("y", 1, label)]))).count(label) == 3
    )


@pytest.mark.parametrize("logarithmic", [False, True])
@pytest.mark.parametrize("values", [[], [5.0], [np.nan, np.inf], [0.0, -1.0], [1e-200, 1e200]])
def test_data_with_nothing_much_to_show_still_give_axes(values, logarithmic):
    drawn = texts(draw_chart(chart(values, values, logarithmic=logarithmic, rules=[Rule("y", np.inf)])))
    assert drawn.count("Time (h)") == 2
    assert len(drawn) >= 6


@pytest.mark.parametrize("logarithmic", [False, True])
def test_a_limit_far_from_the_readings_is_in_view(logarithmic):
    rules = [Rule("y", 500, "Upper"), Rule("x", 0.01, "Early")]
    assert {"Upper", "Early"} <= set(
        texts(draw_chart(chart([1, 2], [1, 2], logarithmic=logarithmic, rules=rules)))
    )


@pytest.mark.parametrize(
    ("logarithmic", "span", "labels"),
    [
        (False, (1550.08, 1550.32), ["1550.10", "1550.15", "1550.20", "1550.25", "1550.30"]),
        (True, (900, 6000), ["1000", "2000", "5000"]),
        (True, (1e4, 1e7), ["10⁴", "10⁵", "10⁶", "10⁷"]),
    ],
)
def test_ticks(logarithmic, span, labels):
    assert [text for _, text in ticks_of(Axis("", logarithmic), span, 230, across=True)] == labels


def test_a_large_lot_gives_a_small_picture():
    values = np.random.default_rng(0).normal(size=50_000)
    assert len(draw_chart(chart(values, values[::-1])).svg) < 400_000


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.floats(), max_size=6), st.booleans(), st.sampled_from(get_args(SeriesStyle)))
def test_any_figures_give_a_picture_with_finite_places(values, logarithmic, style):
    axis = Axis("Time (h)", logarithmic)
    series = Series(style, [0, *values] if style == "bars" else values, values, y_upper=values)
    one = Chart("Title", axis, axis, [series], [Rule("y", each, "Limit") for each in values[:1]])
    for drawing in (draw_chart(one), draw_panels([one, one])):
        assert "Time (h)" in texts(drawing)
        assert not re.search(rb"nan|inf", drawing.svg)


def test_a_lone_spike_survives_the_thinning_of_a_line():
    y = np.zeros(2000)
    y[777] = 1
    svg = draw_chart(Chart("", Axis(""), Axis("", span=(0, 1)), [Series("line", np.arange(2000), y)])).svg
    path = ElementTree.fromstring(svg).find("{*}g/{*}path").get("d")
    heights = [float(each) for each in re.findall(r" ([\d.]+)", path)]
    assert len(heights) < 200
    assert heights.count(min(heights)) == 1


def test_a_waterfall_names_every_step_even_one_without_a_figure():
    levels = [("Claimed", 22.6), ("Wear-out", np.inf), ("Temperature", 310.0), ("Verified", 310.0)]
    drawn = texts(draw_waterfall(Waterfall("", Axis("FIT", logarithmic=True), levels)))
    assert {"Claimed", "22.6", "Wear-out", "∞", "Temperature", "310", "Verified"} <= set(drawn)
