"""A chart's axis: its ends, where figures lie on it, and ticks that are round and never overlap."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.exhibits import Axis
from qualcheck.core.formatting import format_number, printable, superscript
from qualcheck.dossier.drawing.fonts import text_width
from qualcheck.dossier.wording import with_decimals

TICK_POINTS = 6.5
Tick = tuple[float, str]
# A figure further off the axis than this many lengths is drawn there, since viewers refuse huge places.
_FURTHEST = 50


@dataclass(frozen=True)
class Scale:
    """The ends of `span` lie at `start` and `end` on the page."""

    axis: Axis
    span: tuple[float, float]
    start: float
    end: float

    def place(self, figures: object) -> Floats:
        values, ends = placeable(self.axis, figures), np.array(self.span)
        if self.axis.logarithmic:
            values, ends = np.log(values), np.log(ends)
        with np.errstate(over="ignore"):
            share = np.clip((values - ends[0]) / (ends[1] - ends[0]), -_FURTHEST, _FURTHEST)
        return np.asarray(self.start + share * (self.end - self.start))


def placeable(axis: Axis, figures: object) -> Floats:
    """The figures, with NaN for those that have no place on the axis."""
    values = np.asarray(figures, dtype=float)
    return np.where(np.isfinite(values) & ((values > 0) | (not axis.logarithmic)), values, np.nan)


def span_of(axis: Axis, figures: object, margin: float = 0.0) -> tuple[float, float]:
    """The ends that the axis states, or else those of the figures with that share added at each."""
    if axis.span and np.ptp(placeable(axis, axis.span)) > 0:
        return axis.span
    values = placeable(axis, figures)
    if np.isnan(values).all():
        return (1.0, 10.0) if axis.logarithmic else (0.0, 1.0)
    ends = np.clip([np.nanmin(values), np.nanmax(values)], -1e300, 1e300)
    low, high = np.log10(ends) if axis.logarithmic else ends
    is_flat = high - low <= 1e-9 * abs(high) or high - low < 1e-300
    room = margin * (high - low) if not is_flat else 0.5 if axis.logarithmic else max(abs(high) / 20, 1e-290)
    room = room if high or not is_flat else 0.5
    if axis.logarithmic:
        return float(10 ** max(low - room, -300)), float(10 ** min(high + room, 305))
    return float(low - room), float(high + room)


def ticks_of(
    axis: Axis, span: tuple[float, float], length: float, *, across: bool, fewest: int = 4
) -> list[Tick]:
    """The ticks within `span` on an axis `length` points long, which runs `across` the page or up it."""
    low, high = sorted(span)
    most = max(int(length / (40 if across else 17)), fewest)
    if axis.ticks:
        ticks = sorted((float(at), printable(text)) for at, text in axis.ticks)
    else:
        ticks = _logarithmic(low, high, most) if axis.logarithmic else _linear(low, high, most)
    slack = 0 if axis.logarithmic else 1e-9 * (high - low)
    ticks = [tick for tick in ticks if low - slack <= tick[0] <= high + slack]
    scale = math.log if axis.logarithmic else float
    places = [length * (scale(at) - scale(low)) / (scale(high) - scale(low)) for at, _ in ticks]
    sizes = [TICK_POINTS * (text_width(text) + 0.8 if across else 1.2) for _, text in ticks]
    if axis.ticks:
        return [ticks[index] for index in _apart(places, sizes)]
    return ticks if len(_apart(places, sizes)) == len(ticks) else ticks[::2]


def _apart(places: Sequence[float], sizes: Sequence[float]) -> list[int]:
    kept: list[int] = []
    for index, place in enumerate(places):
        if not kept or place - places[kept[-1]] >= (sizes[index] + sizes[kept[-1]]) / 2:
            kept.append(index)
    return kept


def _linear(low: float, high: float, most: int) -> list[Tick]:
    decade = 10.0 ** math.floor(math.log10((high - low) / most))
    steps = [each * decade for each in (1, 2, 5, 10)]
    # The coarsest steps may leave fewer than two ticks.
    steps = [each for each in steps if math.floor(high / each) > math.ceil(low / each)] or steps
    step = next((each for each in steps if each * most >= high - low), steps[-1])
    values = [step * multiple for multiple in range(math.floor(low / step), math.ceil(high / step) + 1)]
    labels = [format_number(at, 10) for at in values]
    if not any("×" in label for label in labels):
        decimals = max(len(label.partition(".")[2]) for label in labels)
        labels = [with_decimals(label, decimals) for label in labels]
    return list(zip(values, labels, strict=True))


def _logarithmic(low: float, high: float, most: int) -> list[Tick]:
    decades = math.log10(high) - math.log10(low)
    if decades < 0.8:
        return [tick for tick in _linear(low, high, most - 1) if tick[0] > 0]
    multiples = (1, 2, 5) if 3 * decades <= most + 2 else (1, 3) if decades < 2 else (1,)
    stride = math.ceil(decades / (most + 1))
    powers = range(math.floor(math.log10(low)), min(math.ceil(math.log10(high)), 307) + 1)
    ticks = [(each, power) for power in powers if power % stride == 0 for each in multiples]
    ticks = [(each, power) for each, power in ticks if low <= each * 10.0**power <= high]
    # One notation for the whole axis.
    if all(-4 <= power < 6 for _, power in ticks):
        return [(each * 10.0**power, format_number(each * 10.0**power)) for each, power in ticks]
    return [
        (each * 10.0**power, f"{each}×10{superscript(power)}".removeprefix("1×")) for each, power in ticks
    ]
