"""Charts as SVG. Margins are worked out from the font, so that nothing is drawn twice."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.errors import Place
from qualcheck.core.exhibits import Axis, Chart, Rule, Series, Waterfall
from qualcheck.core.formatting import format_number, printable
from qualcheck.dossier.drawing.axes import TICK_POINTS, Scale, placeable, span_of, ticks_of
from qualcheck.dossier.drawing.fonts import FAMILY, text_width, wrapped
from qualcheck.dossier.drawing.marks import GREY, GUIDE, INK, LIMIT, NAVY, Mark, mark_of
from qualcheck.dossier.drawing.svg_marks import area, box, line, text, trace

Size = tuple[float, float]

# In points.
WIDTH = 482.0
SIZES = {1: (WIDTH, 125.0), 2: (234.0, 135.0), 3: (151.5, 118.0)}  # by how many stand abreast
_TALLEST = 600.0
_PANEL_HEIGHT = 76.0
_LINE_POINTS = 8.0
_EDGE = 4.0
_MOST_PLACED = 5000
_GRID = Mark("#dfe3e8", 0.4)
_SPINE = Mark(GREY, 0.6)
_BEHIND_A_LABEL = Mark("white", opacity=0.75)


@dataclass(frozen=True)
class Drawing:
    """The legend is left to the page, which can wrap it."""

    svg: bytes
    legend: tuple[tuple[str, Mark], ...] = ()


@dataclass(frozen=True)
class _Frame:
    """Where figures go, and the grid and the labels that are drawn around them."""

    x: Scale
    y: Scale
    drawn: str

    def points(self, x: object, y: object) -> Floats:
        return np.column_stack([self.x.place(x), self.y.place(y)])

    def ends(self, rule: Rule) -> Floats:
        if rule.axis == "x":
            return self.points([rule.at] * 2, self.y.span)
        return self.points(self.x.span, [rule.at] * 2)


def draw_chart(chart: Chart, size: Size = SIZES[1]) -> Drawing:
    """It grows taller where each of many bars needs a line for its name."""
    bars = sum(series.style in ("bar", "flagged_bar") for series in chart.series)
    size = (size[0], max(size[1], min(30 + 18 * bars, _TALLEST)))
    return Drawing(_svg(_plot(chart, size), size), _legend([chart]))


def draw_panels(charts: Sequence[Chart]) -> Drawing:
    """Small multiples: each under its title, with few ticks and unnamed limits."""
    across = 5 if len(charts) in (5, 9, 10) else 3 if len(charts) in (3, 6) else 4
    width, panels = WIDTH / across, []
    labels = {chart.x.label for chart in charts}
    shared = labels.pop() if len(labels) == 1 and len(charts) > 1 else ""
    height = _PANEL_HEIGHT - _LINE_POINTS * bool(shared)
    for index, chart in enumerate(charts):
        row, column = divmod(index, across)
        title = wrapped(printable(chart.title), (width - 2) / TICK_POINTS, 1)[0]
        bare = replace(chart, x=replace(chart.x, label="")) if shared else chart
        plot = _plot(bare, (width, height - _LINE_POINTS), f"panel-{index}", is_small=True)
        place = f"translate({column * width:.1f} {row * height + _LINE_POINTS:.1f})"
        panels.append(f'<g transform="{place}">{text(title, width / 2, -1, "middle", fill=NAVY)}{plot}</g>')
    bottom = math.ceil(len(charts) / across) * height + _LINE_POINTS * bool(shared)
    panels += [text(shared, width * min(len(charts), across) / 2, bottom - 3, "middle")] if shared else []
    return Drawing(_svg("".join(panels), (WIDTH, bottom)), _legend(charts))


def draw_waterfall(waterfall: Waterfall) -> Drawing:
    """Bars run across the page, so that each step has room for its name."""
    axis, levels = waterfall.axis, waterfall.levels
    figures = np.array([value for _, value in levels], dtype=float)
    drawable = figures[~np.isnan(placeable(axis, figures))].tolist() or [1.0]
    low, high = min(drawable), max(drawable)
    if axis.logarithmic:
        span = (low / 3, high * max(high / low * 3, 3) ** 0.16)
    else:
        span = (min(low, 0), high + 0.16 * (high - min(low, 0)) or 1)
    count = max(len(levels), 1)
    names = Axis("", ticks=[(-row, name) for row, (name, _) in enumerate(levels)] or [(0, "")])
    size = (WIDTH, 30 + 16 * count)
    frame = _frame(axis, span_of(replace(axis, span=axis.span or span), []), names, (0.4 - count, 0.6), size)
    # A figure that has no place on the axis keeps its row, with its bar drawn to the edge.
    ends = frame.x.place(np.clip(np.nan_to_num(figures, nan=span[0]), span[0], high)).tolist()
    origin, drawn = float(frame.x.place(span[0] if axis.logarithmic else 0)), [frame.drawn]
    for row, end in enumerate(ends):
        is_total = row in (0, len(levels) - 1)
        start, middle = origin if is_total else ends[row - 1], float(frame.y.place(-row))
        drawn.append(box(start, middle - 4.5, end, middle + 4.5, Mark(NAVY if is_total else "#9fb0c4")))
        drawn.append(text(format_number(figures[row]), max(start, end) + 4, middle + 2.3))
        if row:
            drawn.append(line(np.array([[ends[row - 1], middle + rise] for rise in (-20, 4.5)]), _SPINE))
    return Drawing(_svg("".join(drawn), size))


def _svg(content: str, size: Size) -> bytes:
    width, height = size
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}pt" height="{height:g}pt" '
        f'viewBox="0 0 {width:g} {height:g}" font-size="{TICK_POINTS}" fill="{INK}" stroke-linejoin="round" '
        f"font-family=\"'{FAMILY}', 'DejaVu Sans', Verdana, sans-serif\">{content}</svg>"
    ).encode()


def _marked(chart: Chart) -> list[tuple[Series, Mark]]:
    flagged_before = accumulate((series.style == "flagged" for series in chart.series), initial=0)
    return [(each, mark_of(each, count)) for each, count in zip(chart.series, flagged_before, strict=False)]


def _legend(charts: Sequence[Chart]) -> tuple[tuple[str, Mark], ...]:
    entries = ((series.label, mark) for chart in charts for series, mark in _marked(chart) if series.label)
    return tuple(dict.fromkeys(entries))


def _outline(series: Series) -> tuple[Floats, Floats]:
    """The figures that its pen passes through."""
    x, y = np.asarray(series.x, dtype=float), np.asarray(series.y, dtype=float)
    if series.style in ("band", "bar", "flagged_bar"):
        return np.append(x, x[::-1]), np.append(y, np.asarray(series.y_upper, dtype=float)[::-1])
    if series.style == "bars" and len(y):
        return np.repeat(x, 2), np.pad(np.repeat(np.nan_to_num(y), 2), 1)
    return x[: len(y)], y


def _frame_of(chart: Chart, size: Size, *, is_small: bool = False) -> tuple[_Frame, list[Rule]]:
    """With the rules that have a place in it."""
    outlines = list(map(_outline, chart.series))
    rules = [rule for rule in chart.rules if not np.isnan(placeable(getattr(chart, rule.axis), rule.at))]
    x_figures, y_figures = (
        np.concatenate([[rule.at for rule in rules if rule.axis == axis], *(each[side] for each in outlines)])
        for side, axis in enumerate("xy")
    )
    x_span, y_span = span_of(chart.x, x_figures, 0.03), span_of(chart.y, y_figures, 0.08)
    if any(series.style == "bars" for series in chart.series) and not (chart.y.span or chart.y.logarithmic):
        y_span = (0.0, y_span[1])
    return _frame(chart.x, x_span, chart.y, y_span, size, is_small=is_small), rules


def placed_readings(chart: Chart, size: Size) -> Iterator[tuple[float, float, str, Place, bool]]:
    """Each point that is a reading: where it is drawn, its device, its cell, and whether that failed."""
    frame, _ = _frame_of(chart, size)
    for series in chart.series:
        if series.origins and len(points := frame.points(*_outline(series))) <= _MOST_PLACED:
            for index in np.flatnonzero(~np.isnan(points).any(axis=1)).tolist():
                x, y = points[index].tolist()
                yield x, y, *series.origins.of(index), series.style.startswith("flagged")


def _plot(chart: Chart, size: Size, name: str = "plot", *, is_small: bool = False) -> str:
    marked = sorted(_marked(chart), key=lambda pair: pair[1].layer)
    outlines = [_outline(series) for series, _ in marked]
    frame, rules = _frame_of(chart, size, is_small=is_small)
    placed = [(frame.points(*each), mark) for each, (_, mark) in zip(outlines, marked, strict=True)]
    drawn = [line(frame.ends(rule), LIMIT if rule.is_limit else GUIDE) for rule in rules]
    drawn += [area(points, mark) if mark.is_area else trace(points, mark, size) for points, mark in placed]
    labels = [] if is_small else _rule_labels(frame, rules, placed)
    left, top, right, bottom = frame.x.start, frame.y.end, frame.x.end, frame.y.start
    edges = f'x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" height="{bottom - top:.1f}"'
    return (
        f'{frame.drawn}<clipPath id="{name}"><rect {edges}/></clipPath>'
        f'<g clip-path="url(#{name})">{"".join(drawn)}</g>{"".join(labels)}'
    )


def _frame(x: Axis, x_span: Size, y: Axis, y_span: Size, size: Size, *, is_small: bool = False) -> _Frame:
    width, height = size
    x_label = wrapped(printable(x.label), (width - 20) / TICK_POINTS, 2 - is_small) if x.label else []
    bottom = height - 14 - _LINE_POINTS * len(x_label)
    tall = bottom - _EDGE
    y_label = wrapped(printable(y.label), (tall + 16) / TICK_POINTS, 3) if y.label else []
    y_ticks = ticks_of(y, y_span, tall, across=False, fewest=4 - is_small)
    y_lines = [(at, wrapped(words, min(0.45 * width / TICK_POINTS, 30), 2)) for at, words in y_ticks]
    widest = max((text_width(each) for _, lines in y_lines for each in lines), default=0)
    left, right = _LINE_POINTS * len(y_label) + TICK_POINTS * widest + 7, width - 11
    across, up = Scale(x, x_span, left, right), Scale(y, y_span, bottom, _EDGE)
    x_ticks = ticks_of(x, x_span, right - left, across=True, fewest=4 - is_small)
    gap = [np.nan, np.nan]
    grid = [[[at, bottom], [at, _EDGE], gap] for at in across.place([at for at, _ in x_ticks])]
    grid += [[[left, at], [right, at], gap] for at in up.place([at for at, _ in y_ticks])]
    drawn = [
        line(np.array(grid).reshape(-1, 2), _GRID),
        line(np.array([[left, _EDGE], [left, bottom], [right, bottom]]), _SPINE),
        *(text(words, float(across.place(at)), bottom + 9, "middle") for at, words in x_ticks),
    ]
    for at, lines in y_lines:
        first = float(up.place(at)) + 0.35 * TICK_POINTS - _LINE_POINTS * (len(lines) - 1) / 2
        drawn += [text(each, left - 3, first + _LINE_POINTS * n, "end") for n, each in enumerate(lines)]
    for index, each in enumerate(x_label):
        middle = min((left + right) / 2, width - TICK_POINTS * text_width(each) / 2)
        drawn.append(text(each, middle, bottom + 18 + _LINE_POINTS * index, "middle"))
    for index, each in enumerate(y_label):
        middle = max(_EDGE + tall / 2, TICK_POINTS * text_width(each) / 2)
        drawn.append(text(each, 6 + _LINE_POINTS * index, middle, "middle", upward=True))
    return _Frame(across, up, "".join(drawn))


def _rule_labels(frame: _Frame, rules: list[Rule], placed: list[tuple[Floats, Mark]]) -> Iterator[str]:
    """Name each rule at the end and on the side where it hides least."""
    obstacles = [_along(points) if mark.width or mark.is_area else points for points, mark in placed]
    obstacles += [np.linspace(start, end, 200) for start, end in map(frame.ends, rules)]
    low, high = np.array([frame.x.start, frame.y.end]), np.array([frame.x.end, frame.y.start])
    for rule in rules:
        along, across = (0, 1) if rule.axis == "y" else (1, 0)
        level = frame.ends(rule)[0, across]
        if not rule.label or not low[across] <= level <= high[across]:
            continue
        words = wrapped(printable(rule.label), (high[along] - low[along] - 8) / TICK_POINTS, 1)[0]
        length = TICK_POINTS * text_width(words)
        extent = np.array([length, TICK_POINTS])[[along, across]]
        sides = (level - 1.8 - TICK_POINTS, level + 1.8)
        corners = [
            np.array([start, side])[[along, across]]
            for start in (low[along] + 4, high[along] - 4 - length)
            for side in sides
            if low[across] - _EDGE <= side <= high[across] - TICK_POINTS
        ]
        points = np.concatenate(obstacles)
        best = min(corners, key=lambda at: ((points > at) & (points < at + extent)).all(axis=1).sum())
        obstacles.append(np.linspace(best, best + extent, 500))
        (left, top), (right, bottom) = best, best + extent
        start = (right - 1.2, bottom) if along else (left, bottom - 1.2)
        yield box(left, top, right, bottom, _BEHIND_A_LABEL)
        yield text(words, *start, upward=bool(along), fill=(LIMIT if rule.is_limit else GUIDE).colour)


def _along(points: Floats) -> Floats:
    """The points, and some on the way from each to the next. NaN parts one line from another."""
    steps = np.linspace(0, 1, 1 + min(24, 20_000 // max(len(points), 1)), endpoint=False)[1:, None, None]
    return np.concatenate([points, (points[:-1] + steps * np.diff(points, axis=0)).reshape(-1, 2)])
