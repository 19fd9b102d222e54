"""Every device's readings or drift, drawn against the limit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.errors import Place
from qualcheck.core.exhibits import Axis, Chart, Origins, Rule, Series, SeriesStyle
from qualcheck.core.formatting import capitalised, count_of, format_quantity, in_words, listing
from qualcheck.engine.criteria.judgement import Judgement
from qualcheck.engine.criteria.limit_checks import LimitCheck
from qualcheck.engine.criteria.schedule import Schedule
from qualcheck.engine.criteria.statistics import shares_of_baseline
from qualcheck.engine.thresholds import drift, drift_unit, level_in, reach
from qualcheck.evidence.tables import Measurements
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.limits import LEVEL_WORDS, Amount, amounts_of
from qualcheck.spec.specification import Specification

_MOST_LINES = 120
_MOST_CELLS = 8
_HISTOGRAM_BINS = 30


@dataclass(frozen=True)
class _Plot:
    """`traces` holds a figure per row for each measurement temperature; NaN where there is none."""

    title: str
    axis_label: str
    traces: list[Floats]
    limits: list[tuple[float, str]]
    checks: list[LimitCheck]


def criterion_charts(spec: Specification, criterion: Criterion, judgement: Judgement) -> Iterator[Chart]:
    name = spec.parameter_title(criterion.parameter)
    noun = "device"
    if criterion.statistic:
        joint = " " if criterion.statistic in ("mean", "median") else " of "
        name, noun = f"{in_words(criterion.statistic)}{joint}{name}, by {criterion.per}", criterion.per
    if drifts := [check for check in judgement.checks if check.baseline is not None]:
        yield from _chart(_drift_plot(name, drifts), judgement, noun, criterion.parameter)
        if criterion.plot:
            yield from _root_time_chart(spec, name, criterion, judgement)
    # A lot that was read once has its histogram among the distributions.
    is_shown = criterion.is_of_distribution and len(judgement.judged.table.read_points) == 1
    if not is_shown and (levels := [check for check in judgement.checks if check.baseline is None]):
        yield from _chart(_level_plot(name, criterion, levels), judgement, noun, criterion.parameter)


def _root_time_chart(
    spec: Specification, name: str, criterion: Criterion, judgement: Judgement
) -> Iterator[Chart]:
    """log r against √t, on which ageing by diffusion is nearly straight (Jordan et al. 1978, figure 2)."""
    unit = criterion.judged_unit(spec.parameters[criterion.parameter].unit)
    table = shares_of_baseline(criterion, judgement.judged, unit).table
    shares = np.where(table.values[criterion.parameter] > 0, table.values[criterion.parameter], np.nan)
    is_read = ~np.isnan(shares)
    if not table.timed or len(points := np.unique(table.point[is_read])) < 2:
        return
    lines = _lines("faint", table, [shares], np.arange(len(table.devices)) < _MOST_LINES, "Single devices")
    sums, counts = (np.bincount(table.point[is_read], each)[points] for each in (shares[is_read], None))
    limits = {
        float(np.round(share, 9))
        for check in judgement.checks
        if check.baseline is not None and not unit.logarithmic
        for share in (check.threshold / check.baseline)[check.baseline > 0]
    }
    yield Chart(
        f"Share r of the first {name}, against the root of time",
        Axis(f"√t (√{table.time_unit})"),
        Axis("r", logarithmic=True),
        [
            replace(lines, x=np.sqrt(lines.x)),
            Series("line", np.sqrt(table.read_points[points]), sums / counts, "Grand mean"),
        ],
        [Rule("y", at, "limit") for at in limits if len(limits) <= 2 and at > 0],
    )


def _one_per_channel(checks: list[LimitCheck]) -> list[LimitCheck]:
    return list({id(check.readings): check for check in checks}.values())


def _level_plot(name: str, criterion: Criterion, checks: list[LimitCheck]) -> _Plot:
    unit = checks[0].readings.unit
    limits = [
        (level_in(limit, unit), f"{LEVEL_WORDS[key]} {limit}") for key, limit in criterion.levels.items()
    ]
    traces = [check.readings.nominal for check in _one_per_channel(checks)]
    label = f"{capitalised(name)} ({unit})" if unit.symbol else capitalised(name)
    return _Plot(capitalised(name), label, traces, limits, checks)


def _deciding_amounts(check: LimitCheck) -> list[Amount]:
    assert check.baseline is not None
    chosen = reach(check.limit, check.readings.unit, check.baseline, check.direction).amount
    amounts = list(amounts_of(check.limit))
    return [amounts[index] for index in np.unique(chosen[~np.isnan(check.baseline)])] or amounts[:1]


def _drift_plot(name: str, checks: list[LimitCheck]) -> _Plot:
    """In the limit's own unit, or as a share of each device's limit where those differ between devices."""
    deciding = [(check.direction, amount) for check in checks for amount in _deciding_amounts(check)]
    amount, unit = deciding[0][1], checks[0].readings.unit
    is_uniform = len(deciding) == len(checks) and len({drift_unit(each) for _, each in deciding}) == 1
    traces = []
    for check in _one_per_channel(checks):
        assert check.baseline is not None
        device, readings = check.readings.schedule.table.device, check.readings.nominal
        if is_uniform:
            traces.append(drift(readings, check.baseline[device], amount, unit))
        else:
            own = [each for each in checks if each.readings is check.readings]
            traces.append(_share_of_limit(readings - check.baseline[device], own))
    limits = [
        (direction * each.quantity.value, f"limit {'+' if direction > 0 else '−'}{each}")
        if is_uniform
        else (direction * 100.0, "limit")
        for direction, each in deciding
    ]
    shown_in = drift_unit(amount) if is_uniform else "% of own limit"
    label = f"Drift ({shown_in})" if shown_in else "Drift"
    return _Plot(f"Drift of {name}", label, traces, list(dict.fromkeys(limits)), checks)


def _share_of_limit(change: Floats, checks: list[LimitCheck]) -> Floats:
    device = checks[0].readings.schedule.table.device

    def span(direction: int) -> Floats:
        own = [check for check in checks if check.direction == direction] or checks
        return np.asarray(np.min(np.array([check.span for check in own]), axis=0)[device])

    with np.errstate(all="ignore"):
        return 100 * change / np.where(change >= 0, span(1), span(-1))


def _chart(plot: _Plot, judgement: Judgement, noun: str, parameter: str) -> Iterator[Chart]:
    table = judgement.judged.table
    traces = [np.where(np.isfinite(trace), trace, np.nan) for trace in plot.traces]
    is_drawn = ~np.isnan(traces).all(axis=0)
    if not is_drawn.any():
        return
    failed = np.any([check.failed for check in plot.checks], axis=0)
    temperatures = [
        check.readings.channel.where.removeprefix(" at ") for check in _one_per_channel(plot.checks)
    ]
    caption = f"Measured at {listing(temperatures)}. " if all(temperatures) else ""
    is_open = judgement.undecided | judgement.gaps.missing | judgement.gaps.unmeasured
    used = math.inf if failed.any() or is_open.any() else _share_used(plot, traces)
    is_one_point, is_many = np.ptp(table.point[is_drawn]) == 0, len(failed) > _MOST_LINES
    if is_one_point and is_many:
        caption += f"Failed: {listing(table.names(failed), 3)}." if failed.any() else ""
        yield replace(_histogram(plot, np.concatenate(traces), caption), used=used)
        return
    closeness = np.max([check.closeness for check in plot.checks], axis=0)
    drawn = np.zeros(len(failed), dtype=bool)
    drawn[np.lexsort((-closeness, ~failed))[:_MOST_LINES]] = True
    series = []
    if is_many:
        series.append(_envelope(table, traces))
        caption += f"The worst {_MOST_LINES} of {count_of(len(drawn), noun)} are drawn singly."
    # A legend of one entry would say nothing.
    plain = f"Other {noun}s" if failed.any() else f"Single {noun}s" if series else ""
    for group, (label, members) in enumerate(_cells(judgement.judged) or [(plain, drawn)]):
        if (others := members & drawn & ~failed).any():
            lines = _lines("points" if is_one_point else "faint", table, traces, others, label, parameter)
            series.append(replace(lines, group=group))
    if failed.any():
        names = table.names(failed)
        label = f"Failed: {listing(names) if len(names) <= 3 else count_of(len(names), noun)}"
        series.append(
            _lines(
                "flagged_points" if is_one_point else "flagged",
                table,
                traces,
                drawn & failed,
                label,
                parameter,
            )
        )
    ticks = () if table.timed else ((table.read_points[0], "before"), (table.read_points[-1], "after"))
    across = Axis("Read point" if not table.timed else f"Time on test ({table.time_unit})", ticks=ticks)
    if is_one_point:
        across = Axis(capitalised(noun), ticks=list(enumerate(table.devices)), span=(-0.7, len(failed) - 0.3))
    rules = [Rule("y", at, label) for at, label in plot.limits]
    yield Chart(plot.title, across, Axis(plot.axis_label), series, rules, caption.strip(), used=used)
    if is_many:
        last = table.point == table.point[is_drawn].max()
        title = f"{plot.title}, at the last read point"
        spread = _histogram(replace(plot, title=title), np.concatenate([each[last] for each in traces]), "")
        yield replace(spread, used=used)


def _share_used(plot: _Plot, traces: list[Floats]) -> float:
    """Of the way to a limit: from no drift, from the middle between two levels, or else from zero."""
    used = 1 + max(float(check.closeness.max()) for check in plot.checks)
    limits = [at for at, _ in plot.limits]
    if plot.checks[0].baseline is None and (half := float(np.ptp(limits)) / 2) > 0:
        return float(np.nanmax(np.abs(np.concatenate(traces) - min(limits) - half))) / half
    return used


def _cells(schedule: Schedule) -> list[tuple[str, Mask]]:
    """The devices of each lot and set point, under what tells them from the rest. Nothing for one or many."""
    table, cells = schedule.table, schedule.cells
    if not 0 < cells.max() < _MOST_CELLS:
        return []
    members = [cells == cell for cell in range(cells.max() + 1)]
    last = np.append(table.starts[1:], len(table.device)) - 1
    parts = [
        [format_quantity(float(np.median(column.values[last[each]])), column.unit.symbol) for each in members]
        for column in table.stresses.values()
    ]
    if (lots := table.labels.get("lot")) is not None:
        parts.append([f"lot {lots[int(each.argmax())] or 'not stated'}" for each in members])
    labels = zip(*(each for each in parts if len(set(each)) > 1), strict=True)
    return [(capitalised(", ".join(label)), each) for label, each in zip(labels, members, strict=False)]


def _lines(
    style: SeriesStyle,
    table: Measurements,
    traces: list[Floats],
    devices: Mask,
    label: str,
    parameter: str | None = None,
) -> Series:
    """Points stand over their device, and lines run over time."""
    x, y, of_points = [], [], []
    across = table.device.astype(float) if style.endswith("points") else table.time
    for trace in traces:
        rows = np.flatnonzero(devices[table.device] & ~np.isnan(trace))
        ends = np.append(np.flatnonzero(np.diff(table.device[rows])) + 1, len(rows))
        x.append(np.insert(across[rows], ends, np.nan))
        y.append(np.insert(trace[rows], ends, np.nan))
        of_points.append(np.insert(rows, ends, 0))
    row_of = np.concatenate(of_points)

    def origin(point: int) -> tuple[str, Place]:
        row = int(row_of[point])
        return table.devices[int(table.device[row])], table.locate(row, parameter)

    return Series(style, np.concatenate(x), np.concatenate(y), label, origins=Origins(origin))


def _envelope(table: Measurements, traces: list[Floats]) -> Series:
    low, high = np.full((2, len(table.read_points)), np.nan)
    for trace in traces:
        np.fmin.at(low, table.point, trace)
        np.fmax.at(high, table.point, trace)
    is_read = ~np.isnan(low)
    return Series("band", table.read_points[is_read], low[is_read], "Range of all devices", high[is_read])


def _histogram(plot: _Plot, figures: Floats, caption: str) -> Chart:
    known = figures[~np.isnan(figures)]
    ends = [known.min(), known.max(), *(at for at, _ in plot.limits)]
    # Readings that all equal their limit leave no width to divide.
    pad = (abs(ends[0]) / 100 or 1.0) if np.ptp(ends) <= 1e-9 * abs(ends[0]) else 0.0
    counts, edges = np.histogram(known, _HISTOGRAM_BINS, (min(ends) - pad, max(ends) + pad))
    rules = [Rule("x", at, label) for at, label in plot.limits]
    series = [Series("bars", edges, counts.astype(float))]
    return Chart(plot.title, Axis(plot.axis_label), Axis("Readings (count)"), series, rules, caption.strip())
