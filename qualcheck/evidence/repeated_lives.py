"""Each device has one life, and each hour is counted once, however often the evidence repeats them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Indices
from qualcheck.core.errors import refuse
from qualcheck.core.formatting import count_of
from qualcheck.core.names import folded, without_lot
from qualcheck.core.stresses import StressColumn, set_point_tolerance
from qualcheck.evidence.identity import nobody, shares_serials, within_lots
from qualcheck.evidence.stated_context import StatedContext
from qualcheck.evidence.tables import Counts, Lifetimes
from qualcheck.readers.notes import MOST_ROWS_LISTED, Notes

_TELL_APART = (
    "If they are other devices, give each its 'lot' or 'group'. If not, list each device once, at "
    "its last time."
)
# Fewer survivors than this are often taken off test in equal numbers, as in a sudden-death test.
_LARGE_GROUP = 10
_MOST_NAMES_FOLDED = 100_000


def _levels(column: StressColumn) -> Floats:
    """A number shared by the values that an oven's scatter would explain."""
    values = np.unique(column.values)
    is_new = np.diff(values, prepend=values[:1]) > set_point_tolerance(values, column.unit)
    return np.cumsum(is_new | np.isnan(values))[np.searchsorted(values, column.values)].astype(float)


def _cells(
    table: Lifetimes | Counts, labels: Sequence[str], *, by_stress: bool = True
) -> dict[str, pl.Series]:
    cells = {name: table.labels.get(name, nobody(len(table.time))) for name in labels}
    stresses = table.stresses.items() if by_stress else ()
    return cells | {f"at {name}": pl.Series(_levels(column)) for name, column in stresses}


def one_life_each(lives: Lifetimes, context: StatedContext) -> Lifetimes:
    """Rows of one device give its first failure, or else its longest time. A failure never gives way.

    Devices in other lots or at other stresses may share a name.
    """
    if (names := lives.labels.get("device")) is None:
        return lives
    if shares_serials(lives.roster):
        labels = {"serial": names, "device": within_lots(names, lives.labels["lot"])}
        lives = replace(lives, labels={**lives.labels, **labels})
    keys = names
    if len(names) <= _MOST_NAMES_FOLDED:
        keys = folded(without_lot(names, lives.roster["lot"].fill_null(context.lot)))
    if keys.drop_nulls().n_unique() == keys.count():
        return lives
    identity = {"key": keys, **_cells(lives, ["lot"], by_stress=not context.stated.conditions.steps)}
    time, failed, row = pl.col("time"), pl.col("failed"), pl.col("row")
    order = row if context.retest == "first" else -time
    rows = (
        pl.DataFrame(identity | {"name": names, "time": lives.time, "failed": lives.failed})
        .with_row_index("row")
        .filter(pl.col("key").is_not_null() & pl.Series(lives.count == 1))
        .with_columns(
            winner=row.sort_by(~failed, pl.when(failed).then(time).otherwise(order), row)
            .first()
            .over(*identity),
            last_good=time.filter(~failed).max().over(*identity),
        )
    )
    repeats = rows.filter(row != pl.col("winner"))
    repeat, winner = repeats["row"].to_numpy(), repeats["winner"].to_numpy()
    _settle_conflicts(lives, repeat, winner, context)
    for each, other in zip(repeat[:MOST_ROWS_LISTED].tolist(), winner.tolist(), strict=False):
        reason = f"device {lives.labels['device'][each]} is counted at {lives.locate(other, None)}"
        context.notes.skip(lives.locate(each, None), reason)
    # A failure that follows a row in which the device still worked lies between the two.
    found = rows.filter(failed, row == pl.col("winner"), pl.col("last_good") < time)
    after, is_kept = lives.after.copy(), np.ones(len(names), bool)
    after[found["row"]] = np.where(np.isnan(after[found["row"]]), found["last_good"], after[found["row"]])
    is_kept[repeat] = False
    return replace(lives, after=after).taken(np.flatnonzero(is_kept))


def _settle_conflicts(lives: Lifetimes, repeat: Indices, winner: Indices, context: StatedContext) -> None:
    names, time, failed = lives.labels["device"], lives.time, lives.failed
    recovers = failed[winner] & ~failed[repeat] & (time[repeat] >= time[winner])
    has_read_points = (~failed[repeat] & (time[repeat] < time[winner])).any()
    is_respelt = (names.gather(repeat) != names.gather(winner)).to_numpy()
    fails_twice = failed[repeat] & (((time[repeat] != time[winner]) & ~has_read_points) | is_respelt)
    if not (conflicts := recovers | fails_twice).any():
        return
    first = int((fails_twice if fails_twice.any() else recovers).argmax())
    at, other = (lives.locate(int(rows[first]), None) for rows in (repeat, winner))
    message = f"Device {names[int(repeat[first])]} has two lives, here and at {other}."
    mend = (
        "If they are two devices, give each its lot or a name of its own. If they are one, keep its "
        "first failure."
    )
    if context.retest is None:
        raise refuse(at, f"{message} {mend}")
    if fails_twice.any():
        context.notes.leave_open(at, message, mend)
    rows = count_of(int(conflicts.sum()), "row")
    context.notes.caution("retest", f"{rows} of lives gave way to the first failure of the same device.")


def without_summaries(parts: Sequence[Lifetimes], notes: Notes) -> list[Lifetimes]:
    """Devices without names cannot show that they stand in two tables, so two of one cell are in doubt."""
    kept: list[Lifetimes] = []
    for part in sorted(parts, key=_is_unnamed) if len(parts) > 1 else parts:
        alike = [each for each in kept if _is_unnamed(part) and _may_be_same_devices(each, part)]
        is_listed = alike and not any(map(_is_unnamed, alike))
        if is_listed and np.array_equal(_totals(part), sum(map(_totals, alike))):
            notes.skip(part.locate(0, None), "this table only sums up the devices that are listed")
            continue
        if alike:
            message = f"This table may count the devices of {alike[0].locate(0, None).file} once more."
            mend = (
                "If it does, join both into one table, with a row for each read point. If not, give each "
                "file its lot with 'given: {lot: ...}'."
            )
            notes.leave_open(part.locate(0, None), message, mend)
        kept.append(part)
    return kept


def _is_unnamed(lives: Lifetimes) -> bool:
    return lives.roster["name"].has_nulls()


def _totals(lives: Lifetimes) -> Floats:
    count, failed = lives.count, lives.failed
    return np.array([count.sum(), count[failed].sum(), lives.time[~failed].max(initial=0)])


def _may_be_same_devices(first: Lifetimes, second: Lifetimes) -> bool:
    if first.failed.all() != second.failed.all():  # failures in one file, and survivors in another
        return False
    if first.failed.all() and not np.array_equal(np.sort(first.time), np.sort(second.time)):
        return False
    levels = [
        (each.stresses[name].values for each in (first, second))
        for name in first.stresses.keys() & second.stresses
    ]
    labels = [
        (each.labels[name].drop_nulls().to_numpy() for each in (first, second))
        for name in {"lot", "group"} & first.labels.keys() & second.labels.keys()
    ]
    return all(set(one) & set(other) for one, other in (*levels, *labels))


def question_groups(table: Lifetimes | Counts, notes: Notes, unnamed_lots: int = 0) -> None:
    """Survivors that return in the same number, or less those that failed since, are the same devices."""
    is_counts = isinstance(table, Counts)
    if isinstance(table, Counts):
        survivors, failures = table.devices - table.failures, table.failures
    elif (table.count[~table.failed] > 1).sum() > 1:
        survivors, failures = table.count * ~table.failed, table.count * table.failed
    else:
        return
    cell = _cells(table, ["lot", "group"])
    is_read_point = cell["group"].str.contains(r"(?i)read|interim|\d ?h(?:rs?|ours)?\b").fill_null(False)
    cell["group"] = cell["group"].set(is_read_point, None)
    if isinstance(table, Lifetimes) and table.entry is not None:
        cell["entry"] = pl.Series(table.entry)
    time, left, gone = pl.col("time"), pl.col("left"), pl.col("gone")
    groups = (
        pl.DataFrame(cell | {"time": table.time, "left": survivors, "failures": failures})
        .with_row_index("row")
        .sort("time", "left", maintain_order=True)
        .with_columns(
            gone=pl.col("failures").cum_sum().over(*cell), now=pl.col("failures").sum().over(*cell, "time")
        )
        .filter(left > 1)
        .with_columns(alike=pl.len().over(*cell, "time"), before=pl.col("row").shift().over(*cell))
    )

    def is_unchanged(devices: pl.Expr) -> pl.Expr:
        return devices == devices.shift().over(*cell)

    is_equal, is_later = is_unchanged(left), time > time.shift().over(*cell)
    entered = (left + pl.col("failures")) if is_counts else left
    follows = is_equal | is_unchanged(entered) | is_unchanged(left + gone)
    is_large = is_counts | (left >= _LARGE_GROUP)
    is_sudden_death = pl.col("now") == 1 if not is_counts else pl.lit(False)
    is_a_lot_each = pl.col("lot").is_null() & (pl.col("alike") <= unnamed_lots)
    again = groups.filter(
        pl.when(is_later)
        .then(follows & is_large & ~(is_equal & is_sudden_death))
        .otherwise(is_equal & (is_large | (pl.col("now") == 0)) & ~is_a_lot_each)
    )
    for row, before in again.select("row", "before").head(1).iter_rows():
        message = f"These {survivors[row]} survivors may be those of {table.locate(before, None)} once more."
        notes.leave_open(table.locate(row, None), message, _TELL_APART)
