"""A criterion on a figure of several devices: the mean of a display's segments, or the spread of a lot."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.formatting import in_words
from qualcheck.core.stresses import StressColumn
from qualcheck.core.units import CELSIUS, NUMBER, WATT, Unit, as_in_decimal, convert
from qualcheck.engine.criteria.judgement import Judgement
from qualcheck.engine.criteria.numbers import judge_numbers
from qualcheck.engine.criteria.schedule import Channel, Gaps, Schedule
from qualcheck.engine.derived_parameters import range_of, with_range
from qualcheck.engine.stress_columns import set_points
from qualcheck.engine.thresholds import DIRECTIONS, shifted
from qualcheck.spec.criteria import Criterion, Statistic
from qualcheck.spec.formulas import size_of
from qualcheck.spec.limits import Amount

_VALUE = pl.col("value")
_STATISTICS: dict[Statistic, pl.Expr] = {
    "mean": _VALUE.mean(),
    "median": _VALUE.median(),
    "standard_deviation": _VALUE.std(),
    "range": pl.when(pl.len() > 1).then(_VALUE.max() - _VALUE.min()),
    "ratio": pl.when(pl.len() > 1).then((_VALUE.abs().max() / _VALUE.abs().min()).fill_nan(np.inf)),
}
_LEAST, _MOST = pl.col("least"), pl.col("most")
# No device is both the highest and the lowest.
_LEAST_OF_OTHERS = pl.when(_LEAST.min() == _LEAST).then(_LEAST.bottom_k(2).max()).otherwise(_LEAST.min())
# The least and the most of each statistic. Those of the standard deviation take a search.
_RANGES: dict[Statistic, list[pl.Expr]] = {
    "mean": [_LEAST.mean().fill_nan(-np.inf), _MOST.mean().fill_nan(np.inf)],
    "median": [(end.quantile(0.5, "lower") + end.quantile(0.5, "higher")) / 2 for end in (_LEAST, _MOST)],
    "standard_deviation": [_LEAST, _MOST],
    "range": [(_LEAST.max() - _MOST.min()).clip(0), (_MOST - _LEAST_OF_OTHERS).max()],
    "ratio": [
        (_LEAST.max() / _MOST.min()).fill_nan(np.inf).clip(1),
        (_MOST / _LEAST_OF_OTHERS).fill_nan(np.inf).max(),
    ],
}
_HALVINGS = 52


def judge_statistic(
    criterion: Criterion, schedule: Schedule, unit: Unit, uncertainty: Amount | None
) -> Judgement:
    """A statistic needs every reading of every living member: one that is left out could be the bad one."""
    if criterion.statistic == "mean_share":
        mean = criterion.model_copy(update={"statistic": "mean"})
        return judge_statistic(mean, shares_of_baseline(criterion, schedule, unit, uncertainty), NUMBER, None)
    table, parameter = schedule.table, criterion.parameter
    channels = schedule.channels_of(criterion)
    gaps = schedule.gaps(criterion, channels)
    names, group, is_grouped = _groups(criterion, schedule)
    is_open = (gaps.missing | gaps.unmeasured | ~is_grouped) & ~schedule.is_dead
    usable = ~(np.bincount(group, weights=is_open) > 0)[group] & ~schedule.is_dead
    lacking = gaps.lacking if is_grouped.all() else (*gaps.lacking, "with a column 'group'")
    none = np.zeros_like(usable)
    if not usable.any():
        return Judgement(
            failed=schedule.is_dead, undecided=none, gaps=Gaps(none, is_open, lacking), judged=schedule
        )
    present, member_of = np.unique(group[usable], return_inverse=True)
    groups = _statistics_table(criterion, schedule, channels, usable, group, unit)
    groups = Schedule(replace(groups.table, devices=names.gather(present)), groups.cells)
    found = judge_numbers(
        criterion, groups, criterion.judged_unit(unit), None if criterion.is_of_spread else uncertainty
    )

    def of_members(of_groups: Mask) -> Mask:
        members = none.copy()
        members[usable] = of_groups[member_of]
        return members

    undecided = of_members(found.undecided)
    if parameter in table.bounds:
        # Where a group holds bounds, those are the readings to ask for.
        is_bound = table.any_row(table.bounds[parameter] != 0) & usable
        undecided &= is_bound | (np.bincount(group, weights=is_bound) == 0)[group]
    is_lot = criterion.per == "lot"
    return replace(
        found,
        failed=schedule.is_dead if is_lot else schedule.is_dead | of_members(found.failed),
        undecided=undecided,
        gaps=Gaps(none, is_open | of_members(found.gaps.missing | found.gaps.unmeasured), lacking),
        fails_lot=is_lot and bool(found.failed.any()),
    )


def shares_of_baseline(
    criterion: Criterion, schedule: Schedule, unit: Unit, uncertainty: Amount | None = None
) -> Schedule:
    """Each reading over its device's exact baseline (Jordan et al. 1978, equation 1)."""
    table, parameter = schedule.table, criterion.parameter
    if parameter not in table.values:
        return schedule
    least, most = range_of(table, parameter, unit)
    is_first = table.point == schedule.point_at(criterion.baseline)
    figures, is_exact = table.values[parameter], least == most
    if uncertainty:
        least, most = (
            np.where(is_first | np.isinf(end), end, shifted(end, uncertainty, unit, side))
            for end, side in zip((least, most), DIRECTIONS["change"][::-1], strict=True)
        )
    linear = convert(np.array([figures, least, most]), unit, WATT if unit.logarithmic else unit)
    baseline = np.full(len(figures), np.nan)
    for channel in schedule.channels_of(criterion):
        first = np.where(channel.is_read & is_first & is_exact & (linear[0] != 0), linear[0], np.nan)
        baseline[channel.is_read] = np.fmax.reduceat(first, table.starts)[table.device[channel.is_read]]
    shares = linear / baseline
    table = replace(table, values={**table.values, parameter: shares[0]})
    if uncertainty or parameter in table.bounds:
        table = with_range(table, parameter, *np.sort(shares[1:], axis=0))
    return Schedule(table, schedule.cells)


def _groups(criterion: Criterion, schedule: Schedule) -> tuple[pl.Series, Indices, Mask]:
    """The name of each group, the group of each device, and which devices have one."""
    statistic = in_words(criterion.statistic or "")
    if criterion.per == "lot":
        count = int(schedule.cells.max()) + 1
        names = [
            f"the {statistic} of " + (f"cell {cell + 1}" if count > 1 else "the lot") for cell in range(count)
        ]
        return pl.Series(names), schedule.cells, np.ones(len(schedule.cells), dtype=bool)
    labels = schedule.table.labels.get("group", pl.Series([None] * len(schedule.cells), dtype=pl.String))
    filled = labels.fill_null("")
    group = filled.rank("dense").to_numpy().astype(int) - 1
    return f"the {statistic} of group " + filled.unique().sort(), group, labels.is_not_null().to_numpy()


def _statistics_table(
    criterion: Criterion,
    schedule: Schedule,
    channels: list[Channel],
    usable: Mask,
    group: Indices,
    unit: Unit,
) -> Schedule:
    """A table whose devices are the groups, and whose readings are their statistic."""
    table, parameter, statistic = schedule.table, criterion.parameter, criterion.statistic or "mean"
    rows = usable[table.device] & reduce(np.logical_or, (channel.is_read for channel in channels))
    values = table.values[parameter][rows]
    # Powers add and divide as linear powers; only their spread is taken in dB.
    linear = WATT if unit.logarithmic and statistic in ("mean", "ratio") else unit
    measured_at = (
        None if table.measured_at is None else set_points(StressColumn(table.measured_at[rows], CELSIUS))
    )
    columns = {
        "group": group[table.device[rows]],
        "point": table.point[rows],
        "measured_at": np.zeros(len(values)) if measured_at is None else measured_at,
        "value": convert(values, unit, linear),
    }
    wanted = [_STATISTICS[statistic].alias("value")]
    if has_bounds := parameter in table.bounds and table.bounds[parameter][rows].any():
        ends = convert(np.array(range_of(table, parameter, unit))[:, rows], unit, linear)
        columns["least"], columns["most"] = size_of(ends) if statistic == "ratio" else ends
        wanted += [*_RANGES[statistic], (_LEAST < _MOST).any().alias("is_bound")]
    keys = ["group", "point", "measured_at"]
    frame = pl.DataFrame(columns).group_by(keys).agg(wanted).sort(keys)
    figures = frame["value"].fill_null(np.nan).to_numpy()[None]
    if has_bounds:
        ends = (
            _deviations(frame) if statistic == "standard_deviation" else frame["least", "most"].to_numpy().T
        )
        figures = np.vstack(
            [figures, np.where(frame["is_bound"].to_numpy() & ~np.isnan(figures), ends, figures)]
        )
    if statistic in ("standard_deviation", "range"):
        figures = as_in_decimal(figures, np.abs(values).max(initial=0))
    figures = convert(figures, linear, unit) if statistic == "mean" else figures
    present, device = np.unique(frame["group"].to_numpy(), return_inverse=True)
    point = frame["point"].to_numpy()
    groups = replace(
        table,
        devices=pl.Series(present).cast(pl.String),
        device=device,
        point=point,
        time=table.read_points[point],
        measured_at=None if measured_at is None else frame["measured_at"].to_numpy(),
        values={parameter: figures[0]},
        bounds={},
        ranges={},
        texts={},
        dead=np.zeros(len(point), dtype=bool),
        stresses={},
        labels={},
    )
    # Each group is a cell of its own, since its members' read points were checked already.
    return Schedule(
        with_range(groups, parameter, *figures[1:]) if has_bounds else groups, np.arange(len(present))
    )


def _deviations(frame: pl.DataFrame) -> Floats:
    """Per list of ranges, the least that their standard deviation can be, and a figure that it cannot exceed.

    The sum of squares about the mean is the least about any centre. So each reading is put nearest to a
    centre, or farthest from it, and bisection finds the centre with the least sum.
    """
    sizes = frame["least"].list.len().to_numpy().astype(int)
    least, most = ends = np.array([np.concatenate(frame[end].to_numpy()) for end in ("least", "most")])
    starts, finite = np.cumsum(sizes) - sizes, np.where(np.isfinite(ends), ends, np.nan)
    middle = (least + most) / 2

    def deviation(placed: Callable[[Floats], Any]) -> Floats:
        low = np.fmin.reduceat(np.fmin(*finite), starts)
        high = np.fmax.reduceat(np.fmax(*finite), starts)
        for _ in range(_HALVINGS):
            centre = (low + high) / 2
            offsets = placed(per_row := np.repeat(centre, sizes)) - per_row
            is_low = np.add.reduceat(offsets, starts) > 0
            low, high = np.where(is_low, centre, low), np.where(is_low, high, centre)
        return np.asarray(np.sqrt(np.add.reduceat(offsets**2, starts) / (sizes - 1)))

    with np.errstate(all="ignore"):
        nearest = deviation(lambda centre: np.clip(centre, least, most))
        return np.array([nearest, deviation(lambda centre: np.where(centre > middle, least, most))])
