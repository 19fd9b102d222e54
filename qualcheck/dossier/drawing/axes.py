"""The ticks of a chart's axis: round, readable, and never on top of each other."""

import math
from collections.abc import Sequence

from matplotlib.ticker import MaxNLocator

from qualcheck.core.exhibits import Axis
from qualcheck.core.formatting import format_number, printable, superscript
from qualcheck.dossier.drawing.fonts import text_width
from qualcheck.dossier.wording import with_decimals

TICK_POINTS = 6.5
Tick = tuple[float, str]


def ticks_of(axis: Axis, span: tuple[float, float], length: float, *, across: bool) -> list[Tick]:
    """The ticks within `span` on an axis `length` points long, which runs `across` the page or up it."""
    low, high = sorted(span)
    most = max(int(length / (40 if across else 17)), 4)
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
    values = [float(at) for at in MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)]
    values = [at if abs(at) > 1e-9 * (high - low) else 0.0 for at in values]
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
