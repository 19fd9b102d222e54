"""A criterion on a figure of several devices: the mean of a display's segments, or the spread of a lot."""

from dataclasses import replace
from functools import reduce

import numpy as np
import polars as pl

from qualcheck.arrays import Indices, Mask
from qualcheck.engine.criteria.judgement import Judgement
from qualcheck.engine.criteria.numbers import judge_numbers
from qualcheck.engine.criteria.read_points import Channel, Gaps, Schedule
from qualcheck.engine.stresses import set_points
from qualcheck.formatting import in_words
from qualcheck.spec.criteria import Criterion, Statistic
from qualcheck.spec.limits import Amount
from qualcheck.stresses import StressColumn
from qualcheck.units import CELSIUS, WATT, Unit, as_in_decimal, convert

_VALUE = pl.col("value")
_STATISTICS: dict[Statistic, pl.Expr] = {
    "mean": _VALUE.mean(),
    "median": _VALUE.median(),
    "standard_deviation": _VALUE.std(),
    "range": pl.when(pl.len() > 1).then(_VALUE.max() - _VALUE.min()),
    "ratio": pl.when(pl.len() > 1).then((_VALUE.abs().max() / _VALUE.abs().min()).fill_nan(np.inf)),
}


def judge_statistic(
    criterion: Criterion, schedule: Schedule, unit: Unit, uncertainty: Amount | None
) -> Judgement:
    """A statistic needs every reading of every living member: one that is left out could be the bad one."""
    table, parameter = schedule.table, criterion.parameter
    channels = schedule.channels(parameter, criterion.measured_at)
    gaps = schedule.gaps(criterion, channels)
    names, group, is_grouped = _groups(criterion, schedule)
    is_bound = table.any_row(table.bounds[parameter] != 0) if parameter in table.bounds else False
    is_open = (gaps.missing | gaps.unmeasured | is_bound | ~is_grouped) & ~schedule.is_dead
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

    is_lot = criterion.per == "lot"
    return replace(
        found,
        failed=schedule.is_dead if is_lot else schedule.is_dead | of_members(found.failed),
        undecided=of_members(found.undecided),
        gaps=Gaps(none, is_open | of_members(found.gaps.missing | found.gaps.unmeasured), lacking),
        fails_lot=is_lot and bool(found.failed.any()),
    )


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
    table = schedule.table
    rows = usable[table.device] & reduce(np.logical_or, (channel.is_read for channel in channels))
    values = table.values[criterion.parameter][rows]
    # Powers add and divide as linear powers; only their spread is taken in dB.
    is_linearised = unit.logarithmic and criterion.statistic in ("mean", "ratio")
    measured_at = (
        None if table.measured_at is None else set_points(StressColumn(table.measured_at[rows], CELSIUS))
    )
    columns = {
        "group": group[table.device[rows]],
        "point": table.point[rows],
        "measured_at": np.zeros(len(values)) if measured_at is None else measured_at,
        "value": convert(values, unit, WATT) if is_linearised else values,
    }
    keys = ["group", "point", "measured_at"]
    frame = (
        pl.DataFrame(columns).group_by(keys).agg(value=_STATISTICS[criterion.statistic or "mean"]).sort(keys)
    )
    figures = frame["value"].fill_null(np.nan).to_numpy()
    if criterion.statistic in ("standard_deviation", "range"):
        figures = as_in_decimal(figures, np.abs(values).max(initial=0))
    present, device = np.unique(frame["group"].to_numpy(), return_inverse=True)
    point = frame["point"].to_numpy()
    groups = replace(
        table,
        devices=pl.Series(present).cast(pl.String),
        device=device,
        point=point,
        time=table.read_points[point],
        measured_at=None if measured_at is None else frame["measured_at"].to_numpy(),
        values={
            criterion.parameter: convert(figures, WATT, unit)
            if is_linearised and criterion.statistic == "mean"
            else figures
        },
        bounds={},
        texts={},
        dead=np.zeros(len(point), dtype=bool),
        stresses={},
        labels={},
    )
    # Each group is a cell of its own, since its members' read points were checked already.
    return Schedule(groups, np.arange(len(present)))
