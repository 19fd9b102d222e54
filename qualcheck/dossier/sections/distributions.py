"""Each parameter's distribution against its limits and the qualified lots, and the trend from lot to lot."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from qualcheck.core.exhibits import Axis, Calculation, Chart, Column, Exhibit, Rule, Series, Step, Table
from qualcheck.core.formatting import capitalised, count_of, format_number, format_quantity, percent
from qualcheck.engine.comparison import breaks
from qualcheck.engine.criteria.capability import LotFigures
from qualcheck.engine.criteria.populations import FEWEST_DEVICES, median_and_deviation
from qualcheck.engine.rules.lot_distributions import Distribution
from qualcheck.engine.thresholds import level_in
from qualcheck.spec.limits import LEVEL_WORDS

_MOST_BARS = 120
_DEVIATIONS_DRAWN = 4
_LONGEST_TICK = 14


def exhibits(*distributions: Distribution) -> Iterator[Exhibit]:
    for each in distributions:
        worst = _least_like(each, each.lots)
        yield _histogram(each, worst)
        yield _table(each, [(capitalised(lot.population.name), lot) for lot in each.lots])
        if steps := list(_steps(each, worst)):
            yield Calculation(
                f"{capitalised(each.title)}, for {worst.population.name}", steps, is_detail=True
            )


def _least_like(distribution: Distribution, lots: Sequence[LotFigures]) -> LotFigures:
    """The population that comes nearest to a limit on its Cpk, its shift or its outliers."""
    criterion = distribution.criterion

    def share_used(lot: LotFigures) -> float:
        median, deviation = median_and_deviation(lot.values)
        furthest = np.abs(lot.values - median).max() / deviation if deviation else math.nan
        shares = [
            2 - lot.cpk / criterion.cpk.min if criterion.cpk else math.nan,
            abs(lot.shift) / criterion.shift.max if criterion.shift else math.nan,
            furthest / criterion.outliers.beyond if criterion.outliers else math.nan,
        ]
        return max((each for each in shares if not math.isnan(each)), default=-math.inf)

    return max(lots, key=share_used)


def _label(distribution: Distribution) -> str:
    return capitalised(distribution.title) + (f" ({distribution.unit})" if distribution.unit.symbol else "")


def _limit_lines(distribution: Distribution) -> list[tuple[float, str]]:
    levels = distribution.criterion.levels.items()
    return [(level_in(limit, distribution.unit), f"{LEVEL_WORDS[key]} {limit}") for key, limit in levels]


def _fences(distribution: Distribution, lot: LotFigures) -> list[float]:
    rule, (median, deviation) = distribution.criterion.outliers, median_and_deviation(lot.values)
    if rule is None or not deviation or len(lot.values) < FEWEST_DEVICES:
        return []
    return [median - rule.beyond * deviation, median + rule.beyond * deviation]


def _histogram(distribution: Distribution, lot: LotFigures) -> Chart:
    rules = [Rule("x", at, label) for at, label in _limit_lines(distribution)]
    fences = _fences(distribution, lot)
    rules += [Rule("x", at, "outliers", is_limit=False) for at in fences]
    curves = {"Normal fit to this lot": lot.spread, "Qualified lots": lot.reference}
    normals = {label: each for label, each in curves.items() if each and each.deviation > 0}
    ends = [lot.values.min(), lot.values.max(), *(each.at for each in rules)]
    ends += [
        each.mean + side * _DEVIATIONS_DRAWN * each.deviation for each in normals.values() for side in (-1, 1)
    ]
    pad = np.ptp(ends) / 50 or abs(ends[0]) / 100 or 1.0
    span = min(ends) - pad, max(ends) + pad
    # Freedman and Diaconis: twice the interquartile range over the cube root of the count.
    width = 2.7 * median_and_deviation(lot.values)[1] / len(lot.values) ** (1 / 3)
    bars = int(np.clip((span[1] - span[0]) / width, 20, _MOST_BARS)) if width else _MOST_BARS // 2
    counts, edges = np.histogram(lot.values, bars, span)
    series = [Series("bars", edges, counts.astype(float), "Readings")]
    for group, (label, each) in enumerate(normals.items()):
        steps = np.linspace(-_DEVIATIONS_DRAWN, _DEVIATIONS_DRAWN, 81)
        height = len(lot.values) * (edges[1] - edges[0]) / (each.deviation * math.sqrt(2 * math.pi))
        x, y = each.mean + steps * each.deviation, height * np.exp(-(steps**2) / 2)
        series.append(Series("line" if each is lot.spread else "dashed", x, y, label, group=group))
    caption = f"{capitalised(lot.population.name)}: {count_of(len(lot.values), 'device')}."
    caption += " Of all lots and read points, it comes nearest to a limit." * (len(distribution.lots) > 1)
    if outliers := int(((lot.values < fences[0]) | (lot.values > fences[1])).sum()) if fences else 0:
        caption += f" {count_of(outliers, 'outlier')}."
    title = f"Distribution of {distribution.title}"
    axes = Axis(_label(distribution)), Axis("Devices (count)")
    return Chart(title, *axes, series, rules, caption, finding=distribution.id, used=math.inf)


def _table(distribution: Distribution, named: Sequence[tuple[str, LotFigures]]) -> Table:
    criterion, unit, lots = distribution.criterion, distribution.unit, [lot for _, lot in named]
    columns = [
        Column("Lot", [name for name, _ in named]),
        Column("Devices", [each.spread.count for each in lots]),
        Column("Mean", [each.spread.mean for each in lots], unit.symbol, 5),
        Column(
            "Deviation", [each.spread.deviation for each in lots], "dB" if unit.logarithmic else unit.symbol
        ),
    ]
    note = ""
    if criterion.levels:
        cpks, least = np.array([each.cpk for each in lots]), criterion.cpk.min if criterion.cpk else -math.inf
        bounds = [each.cpk_bound(distribution.confidence) for each in lots]
        columns += [Column("Cpk", cpks, decimals=2, flagged=breaks(cpks, "min", least))]
        columns += [Column(f"Cpk at {percent(distribution.confidence)}", bounds, decimals=2)]
        note = "Cpk and its lower confidence bound take the readings to be normally distributed. "
    if criterion.shift:
        shifts = np.array([each.shift for each in lots])
        columns += [
            Column("Shift", shifts, decimals=2, flagged=breaks(abs(shifts), "max", criterion.shift.max))
        ]
        note += "The shift is in standard deviations of the qualified lots."
    return Table(f"{capitalised(distribution.title)}, lot by lot", columns, note.strip())


def _steps(distribution: Distribution, lot: LotFigures) -> Iterator[Step]:
    criterion, spread = distribution.criterion, lot.spread

    def figure(value: float) -> str:
        return f"({format_number(value, 5)})" if value < 0 else format_number(value, 5)

    if criterion.cpk and not math.isnan(lot.cpk):
        is_upper = lot.limits[1] - spread.mean == lot.room
        larger, smaller = (lot.limits[1], spread.mean) if is_upper else (spread.mean, lot.limits[0])
        cpk, count = format_number(lot.cpk), spread.count
        yield Step("Cpk", f"({figure(larger)} − {figure(smaller)}) / (3 × {figure(spread.deviation)})", cpk)
        working = f"{cpk} − z × √(1 / (9 × {count}) + {figure(round(lot.cpk, 3))}² / (2 × {count - 1}))"
        bound = format_number(lot.cpk_bound(distribution.confidence))
        yield Step(
            f"Its bound, with z the normal quantile of {percent(distribution.confidence)}", working, bound
        )
    if lot.reference:
        working = (
            f"({figure(spread.mean)} − {figure(lot.reference.mean)}) / {figure(lot.reference.deviation)}"
        )
        yield Step("Shift", working, format_number(lot.shift))
    if criterion.outliers and (fences := _fences(distribution, lot)):
        median, deviation = median_and_deviation(lot.values)
        working = f"{figure(median)} ± {criterion.outliers.beyond:g} × {figure(deviation)}"
        result = f"{format_number(fences[0], 5)} to {format_quantity(fences[1], distribution.unit.symbol, 5)}"
        yield Step("Median ± robust deviations", working, result)


def trend(by_evidence: Mapping[str, Distribution]) -> Iterator[Exhibit]:
    """One criterion over the evidence of a comparison, in the order given. Each lot where it is worst."""
    named = [
        (lot or evidence, _least_like(each, [own for own in each.lots if own.population.lot == lot]))
        for evidence, each in by_evidence.items()
        for lot in dict.fromkeys(own.population.lot for own in each.lots)
    ]
    first, lots = next(iter(by_evidence.values())), [lot for _, lot in named]
    x = np.arange(1.0, len(lots) + 1)
    ticks = [
        (at, name if len(name) <= _LONGEST_TICK else f"…{name[1 - _LONGEST_TICK :]}")
        for at, (name, _) in zip(x, named, strict=True)
    ]
    axis = Axis("Lot", ticks=ticks[:: math.ceil(len(ticks) / 6)], span=(0.5, len(lots) + 0.5))
    means, deviations = np.array([(each.spread.mean, each.spread.deviation) for each in lots]).T
    ranges = np.column_stack(
        [means - 3 * deviations, means + 3 * deviations, np.full(len(x), np.nan)]
    ).ravel()
    series = [Series("line", np.repeat(x, 3), ranges, "± 3 deviations"), Series("points", x, means, "Mean")]
    if (shift := first.criterion.shift) and (reference := lots[0].reference):
        low, high = ([reference.mean + side * shift.max * reference.deviation] * 2 for side in (-1, 1))
        series.insert(0, Series("band", [0.5, len(lots) + 0.5], low, "Allowed for the mean", high, group=1))
    rules = [Rule("y", at, label) for at, label in _limit_lines(first)]
    yield Chart(f"Trend of {first.title}", axis, Axis(_label(first)), series, rules, "In the order given.")
    if cpk := first.criterion.cpk:
        bounds = [each.cpk_bound(first.confidence) for each in lots]
        series = [
            Series("points", x, [each.cpk for each in lots], "Cpk"),
            Series("open_points", x, bounds, f"Its bound at {percent(first.confidence)}"),
        ]
        yield Chart(
            f"Trend of the Cpk of {first.title}",
            axis,
            Axis("Cpk"),
            series,
            [Rule("y", cpk.min, f"at least {cpk.min:g}")],
        )
    yield _table(first, named)
