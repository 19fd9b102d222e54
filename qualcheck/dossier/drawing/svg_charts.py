"""Charts as SVG. Margins are worked out from the font, since a layout engine would draw each chart twice."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from qualcheck.core.exhibits import Axis, Chart, Rule, Series, Waterfall
from qualcheck.core.formatting import format_number, printable
from qualcheck.dossier.drawing.axes import TICK_POINTS, ticks_of
from qualcheck.dossier.drawing.fonts import FAMILY, text_width, wrapped
from qualcheck.dossier.drawing.marks import GREY, GUIDE, INK, LIMIT, NAVY, Mark, mark_of

# In points.
_WIDTH = 482.0
_SIZES = {1: (_WIDTH, 165.0), 2: (234.0, 150.0), 3: (151.5, 122.0)}  # by how many stand abreast
_LABEL_POINTS = 7.0
_LINE_POINTS = 8.6
_EDGE = 4.0
_MANY_MARKERS = 80
# Beyond these a series becomes a bitmap, which keeps a large lot quick to typeset and to open.
_MOST_MARKERS = 250
_MOST_VERTICES = 3000
_BITMAP_DPI = 220

_SETTINGS = {
    "agg.path.chunksize": 10_000,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.xmargin": 0.02,
    "axes.ymargin": 0.08,
    "font.family": "DejaVu Sans",
    "font.size": TICK_POINTS,
    "svg.fonttype": "none",
    "svg.hashsalt": "qualcheck",
    "text.color": INK,
    "text.parse_math": False,
}


@dataclass(frozen=True)
class Drawing:
    """The legend is left to the page, which can wrap it."""

    svg: bytes
    legend: tuple[tuple[str, Mark], ...] = ()


def draw_chart(chart: Chart, abreast: int = 1) -> Drawing:
    flagged_before = accumulate((series.style == "flagged" for series in chart.series), initial=0)
    marks = [mark_of(series, count) for series, count in zip(chart.series, flagged_before, strict=False)]
    with _axes(_SIZES[abreast]) as axes:
        for series, mark in zip(chart.series, marks, strict=True):
            _draw_series(axes, chart, series, mark)
        rules = [rule for rule in chart.rules if _can_show(getattr(chart, rule.axis), rule.at)]
        for rule in rules:
            line = axes.axvline if rule.axis == "x" else axes.axhline
            line(rule.at, **_line_style(LIMIT if rule.is_limit else GUIDE))
        _frame(axes, chart.x, chart.y)
        _label_rules(axes, rules, _points_of(chart))
        legend = [(series.label, mark) for series, mark in zip(chart.series, marks, strict=True)]
        return Drawing(_svg(axes), tuple(dict.fromkeys(entry for entry in legend if entry[0])))


def draw_waterfall(waterfall: Waterfall) -> Drawing:
    """Bars run across the page, so that each step has room for its name."""
    axis = waterfall.axis
    levels = waterfall.levels
    drawable = [value for _, value in levels if _can_show(axis, value)] or [1.0]
    low, high = min(drawable), max(drawable)
    if axis.logarithmic:
        span = (low / 3, high * max(high / low * 3, 3) ** 0.16)
    else:
        span = (min(low, 0), high + 0.16 * (high - min(low, 0)) or 1)
    # A figure that has no place on the axis keeps its row, with its bar drawn to the edge.
    values = np.clip(np.nan_to_num([value for _, value in levels], nan=span[0]), span[0], high).tolist()
    with _axes((_WIDTH, 34 + 20 * max(len(levels), 1))) as axes:
        for row, ((_, figure), value) in enumerate(zip(levels, values, strict=True)):
            is_total = row in (0, len(levels) - 1)
            start = (span[0] if axis.logarithmic else 0) if is_total else values[row - 1]
            colour = NAVY if is_total else "#9fb0c4"
            axes.barh(-row, value - start, 0.58, start, color=colour, edgecolor=NAVY, linewidth=0.5, zorder=3)
            _note(axes, format_number(figure), (max(start, value), -row), (4, 0), va="center")
            if row:
                axes.plot([values[row - 1]] * 2, [1 - row, -row], color=GREY, linewidth=0.5)
        names = [(-row, name) for row, (name, _) in enumerate(levels)]
        rows = Axis("", ticks=names or [(0, "")], span=(0.4 - max(len(levels), 1), 0.6))
        _frame(axes, Axis(axis.label, axis.logarithmic, axis.ticks, axis.span or span), rows, rows=True)
        return Drawing(_svg(axes))


@contextmanager
def _axes(size: tuple[float, float]) -> Iterator[Axes]:
    """Axes that no matplotlibrc and no notebook's style can change."""
    defaults: Any = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with matplotlib.rc_context(defaults | _SETTINGS), warnings.catch_warnings():
        # Text stays text in the SVG, so a glyph that matplotlib lacks is no loss.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure((size[0] / 72, size[1] / 72), frameon=False)
        FigureCanvasSVG(figure)
        yield figure.add_axes((0, 0, 1, 1), facecolor="none")


def _can_show(axis: Axis, value: float) -> bool:
    return math.isfinite(value) and (value > 0 or not axis.logarithmic)


def _on(axis: Axis, coordinates: Any) -> Any:
    """The coordinates, with NaN for those that have no place on the axis."""
    values = np.asarray(coordinates, dtype=float)
    return np.where(np.isfinite(values) & ((values > 0) | (not axis.logarithmic)), values, np.nan)


def _draw_series(axes: Axes, chart: Chart, series: Series, mark: Mark) -> None:
    x, y = _on(chart.x, series.x), _on(chart.y, series.y)
    area: dict[str, Any] = {"color": mark.colour, "alpha": mark.opacity, "linewidth": 0, "zorder": mark.layer}
    if not len(y):
        return
    if series.style == "band":
        axes.fill_between(x, y, _on(chart.y, series.y_upper), **area)
    elif series.style == "bars":
        axes.stairs(np.nan_to_num(y), np.asarray(series.x, dtype=float), fill=True, **area)
    else:
        crowded = len(x) > (_MOST_MARKERS if mark.marker and not mark.width else _MOST_VERTICES)
        style = _line_style(mark)
        if mark.marker:
            style |= {
                "marker": mark.marker,
                "markersize": 1.6 if crowded else _marker_size(mark, len(x)),
                "markeredgewidth": 0.3 if crowded else 0.6,
                "markerfacecolor": "white" if mark.hollow else mark.colour,
                "markevery": math.ceil(len(x) / 30) if mark.width else None,
            }
        axes.plot(x, y, rasterized=crowded, **style)


def _marker_size(mark: Mark, count: int) -> float:
    if mark.width:
        return 3.0
    return 2.2 if count > _MANY_MARKERS else 3.6


def _line_style(mark: Mark) -> dict[str, Any]:
    dashes = (0, mark.dashes) if mark.dashes else "-"
    return {
        "color": mark.colour,
        "alpha": mark.opacity,
        "linewidth": mark.width,
        "linestyle": dashes if mark.width else "none",
        "solid_capstyle": "butt",
        "zorder": mark.layer,
    }


def _frame(axes: Axes, x: Axis, y: Axis, *, rows: bool = False) -> None:
    """Scales, ticks, grid and labels. Plain lines and text cost a fraction of matplotlib's own ticks."""
    figure = axes.figure
    width, height = np.array(figure.bbox.size) * 72 / figure.dpi
    x_span, y_span = _span(axes, "x", x), _span(axes, "y", y)
    x_label = wrapped(printable(x.label), (width - 50) / _LABEL_POINTS, 2)
    bottom = 16 + _LINE_POINTS * len(x_label)
    tall = height - bottom - _EDGE
    y_label = wrapped(printable(y.label), (tall + 16) / _LABEL_POINTS, 3) if y.label else []
    y_ticks = [(at, wrapped(text, 26, 2)) for at, text in ticks_of(y, y_span, tall, across=False)]
    widest = max((text_width(line) for _, lines in y_ticks for line in lines), default=0)
    left = _LINE_POINTS * len(y_label) + TICK_POINTS * widest + 10
    wide = width - left - 12
    axes.set_position((left / width, bottom / height, wide / width, tall / height))
    axes.xaxis.set_visible(False)
    axes.yaxis.set_visible(False)

    x_ticks = ticks_of(x, x_span, wide, across=True)
    grid: dict[str, Any] = {"color": "#dfe3e8", "linewidth": 0.4, "zorder": 0}
    axes.plot(*_strokes([at for at, _ in x_ticks], y_span), **grid)
    axes.plot(*_strokes([] if rows else [at for at, _ in y_ticks], x_span)[::-1], **grid)
    for at, text in x_ticks:
        _note(axes, text, (at, y_span[0]), (0, -10), ha="center")
    for at, lines in y_ticks:
        for index, line in enumerate(lines):
            rise = _LINE_POINTS * ((len(lines) - 1) / 2 - index) - 0.35 * TICK_POINTS
            _note(axes, line, (x_span[0], at), (-4, rise), ha="right")
    label: dict[str, Any] = {"ha": "center", "fontsize": _LABEL_POINTS, "rotation_mode": "anchor"}
    for index, line in enumerate(x_label):
        figure.text((left + wide / 2) / width, (bottom - 22 - _LINE_POINTS * index) / height, line, **label)
    for index, line in enumerate(y_label):
        middle = min(bottom + tall / 2, height - _LABEL_POINTS * text_width(line) / 2)
        figure.text((7 + _LINE_POINTS * index) / width, middle / height, line, rotation=90, **label)


def _span(axes: Axes, name: str, axis: Axis) -> tuple[float, float]:
    """Fix the scale and the ends of one axis, and return the ends."""
    low, high = getattr(axes.dataLim, f"interval{name}")
    span = axis.span
    if span and not (span[0] != span[1] and all(_can_show(axis, end) for end in span)):
        span = None
    if not span and not (math.isfinite(low) and _can_show(axis, high)):
        span = (1, 10) if axis.logarithmic else (0, 1)
    if span:
        axes.set(**{f"{name}lim": span})
    if axis.logarithmic:
        axes.set(**{f"{name}scale": "log"})
    start, end = getattr(axes, f"get_{name}lim")()
    axes.set(**{f"{name}lim": (start, end)})
    return float(start), float(end)


def _strokes(places: list[float], span: tuple[float, float]) -> tuple[Any, Any]:
    return np.repeat(places, 3), np.tile([*span, np.nan], len(places))


def _label_rules(axes: Axes, rules: list[Rule], drawn: Any) -> None:
    """Name each rule at the end and on the side where it hides least. `drawn` holds the series' points."""
    size = np.array(axes.bbox.size) * 72 / axes.figure.dpi
    to_share = axes.transData + axes.transAxes.inverted()
    corner = (axes.get_xlim()[0], axes.get_ylim()[0])
    places = [(corner[0], rule.at) if rule.axis == "y" else (rule.at, corner[1]) for rule in rules]
    starts = [to_share.transform(place) * size for place in places]
    obstacles = [_along(to_share.transform(drawn) * size)]
    for rule, start in zip(rules, starts, strict=True):
        end = start + size * ((1, 0) if rule.axis == "y" else (0, 1))
        obstacles.append(np.linspace(start, end, 200))
    for rule, start in zip(rules, starts, strict=True):
        along, across = (0, 1) if rule.axis == "y" else (1, 0)
        if not rule.label or not 0 <= start[across] <= size[across]:
            continue
        text = wrapped(printable(rule.label), (size[along] - 8) / TICK_POINTS, 1)[0]
        extent = np.array([TICK_POINTS * text_width(text), TICK_POINTS])
        # Each is the label's lower corner, as distances along and across the rule.
        sides = [start[across] + 1.8, start[across] - 1.8 - TICK_POINTS][:: 1 if along == 0 else -1]
        corners = [np.array([at, side]) for at in (4, size[along] - 4 - extent[0]) for side in sides]
        corners = [each for each in corners if 0 <= each[1] <= size[across] - TICK_POINTS + _EDGE]
        points = np.concatenate(obstacles)[:, [along, across]]
        best = min(corners, key=lambda low: ((points > low) & (points < low + extent)).all(axis=1).sum())
        obstacles.append(np.linspace(best, best + extent, 500)[:, [along, across]])
        baseline = (best[0], best[1] + 1.2) if along == 0 else (best[1] + TICK_POINTS - 1.2, best[0])
        _note(
            axes,
            text,
            (0, 0),
            baseline,
            xycoords="axes fraction",
            rotation=90 * along,
            rotation_mode="anchor",
            color=(LIMIT if rule.is_limit else GUIDE).colour,
            bbox={"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.6},
        )


def _along(points: Any) -> Any:
    """The points, and some on the way from each to the next. NaN parts one line from another."""
    steps = np.linspace(0, 1, 1 + min(24, 20_000 // max(len(points), 1)), endpoint=False)[1:, None, None]
    with np.errstate(invalid="ignore"):
        return np.concatenate([points, (points[:-1] + steps * np.diff(points, axis=0)).reshape(-1, 2)])


def _points_of(chart: Chart) -> Any:
    """What a label should not cover: the lines, markers and bars."""
    gap = np.full((1, 2), np.nan)
    runs = [gap]
    for series in chart.series:
        x, y = _on(chart.x, series.x), _on(chart.y, series.y)
        if series.style == "bars":
            x, y = np.repeat(x, 2)[1:-1], np.repeat(y, 2)
        points = np.column_stack([x, y])
        if series.style in ("points", "open_points"):
            points = np.insert(points, np.arange(len(points)), np.nan, axis=0)
        runs += [] if series.style == "band" else [points, gap]
    return np.concatenate(runs)


def _note(axes: Axes, text: str, at: tuple[float, float], shift: tuple[float, float], **style: Any) -> None:
    axes.annotate(text, at, shift, textcoords="offset points", annotation_clip=False, zorder=7, **style)


def _svg(axes: Axes) -> bytes:
    drawn = io.BytesIO()
    unstamped = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    axes.figure.canvas.print_figure(drawn, format="svg", dpi=_BITMAP_DPI, metadata=unstamped)
    svg = drawn.getvalue()
    families = f"font-family: '{FAMILY}', 'DejaVu Sans', Verdana, sans-serif".encode()
    return svg[svg.index(b"<svg") :].replace(b"font-family: 'DejaVu Sans'", families)
