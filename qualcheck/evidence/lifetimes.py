"""Times to failure, and times survived."""

from dataclasses import replace

import numpy as np
import polars as pl

from qualcheck.arrays import Floats, Mask
from qualcheck.errors import refuse
from qualcheck.evidence.agreement import refuse_contradictions
from qualcheck.evidence.conditions import with_conditions
from qualcheck.evidence.readings import joined_labels, joined_locator, joined_stresses
from qualcheck.evidence.stated_context import StatedContext
from qualcheck.evidence.tables import Lifetimes
from qualcheck.evidence.tallies import (
    Counts,
    counts_in,
    refuse_doubtful_count,
    refuse_ranges_of_names,
    tallied,
)
from qualcheck.formatting import count_of
from qualcheck.readers import words
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.sheets import Sheet
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import MOST_ROWS_LISTED, Faults
from qualcheck.readers.reading import tables_of
from qualcheck.readers.values.attributes import controls_of, labels_of, stresses_of
from qualcheck.readers.values.figures import ABOVE, BELOW, refuse_where
from qualcheck.readers.values.statuses import failed_rows
from qualcheck.readers.values.times import Times, elapsed, times_of
from qualcheck.units import Unit


def read_lifetimes(
    context: StatedContext, ready: list[Sheet] | None
) -> tuple[Lifetimes | None, tuple[str, ...]]:
    """The lives of the sample, and the controls, which are left out of them."""
    faults, parts, controls = Faults(), [], []
    for table in tables_of(context, faults, ready):
        with faults.collected():
            controls += _drop_controls(table, context)
            if len(table):
                parts.append(_lives_of(table))
    faults.raise_any()
    if not parts:
        return None, tuple(controls)
    lives = _without_repeats(_joined(parts), context)
    for row in np.flatnonzero(lives.count == 0)[:MOST_ROWS_LISTED]:
        context.notes.skip(lives.locate(int(row), None), "a count of 0")
    lives = _only(lives, lives.count > 0)
    if not len(lives.time):
        return None, tuple(controls)
    failures, devices = int(lives.count[lives.failed].sum()), int(lives.count.sum())
    whole = " in all files" * (len(context.notes.tables) > 1)
    context.notes.tables[-1].fact(
        f"Lives{whole}", f"{count_of(devices, 'device')}: {failures} failed, {devices - failures} survived"
    )
    stresses = with_conditions(
        lives.stresses, context.stated, len(lives.time), lives.locate, context.place("conditions")
    )
    return replace(lives, stresses=stresses), tuple(controls)


def _drop_controls(table: Table, context: StatedContext) -> list[str]:
    is_control, column = controls_of(table), table.layout.one("device")
    if column and context.stated.controls:
        is_control |= table.coded(column).rows_where(
            table.coded(column).names.is_in(list(context.stated.controls))
        )
    rows = np.flatnonzero(is_control)
    for row in rows:
        table.notes.skip(table.place(int(row)), "a control, which is not of the sample")
    names = table.coded(column).taken(rows).names.drop_nulls().to_list() if column and len(rows) else []
    table.keep(~is_control)
    return names


def _lives_of(table: Table) -> Lifetimes:
    refuse_contradictions(table)
    faults = Faults()
    stresses = stresses_of(table, faults)
    with faults.collected():
        times = _times(table)
    with faults.collected():
        failed = _failed(table)
    with faults.collected():
        count = _counts(table)
    faults.raise_any()
    time, after, failed = _intervals(table, times, failed)
    place = table.places()
    lives = Lifetimes(
        time=time,
        time_unit=times.unit,
        failed=failed,
        after=after,
        count=count,
        entry=_entry(table, times.unit, np.fmin(time, after)),
        stresses=stresses,
        labels=labels_of(table, "device", "mode", "lot"),
        locate=lambda row, _: place(row),
    )
    refuse_doubtful_count(table, lives)
    refuse_ranges_of_names(table, lives)
    return tallied(table, lives) if table.layout.all("failures") else lives


def _time_column(table: Table) -> Column:
    return (table.layout.all("time") or table.layout.all("date"))[0]


def _times(table: Table) -> Times:
    times = times_of(table)
    assert times is not None
    if times.are_dates:
        message = (
            "Lives cannot be told from dates without the start. Add a column 'start', or write 'given: "
            "{start: 2026-01-05}' in the evidence file."
        )
        raise table.refuse_heading(_time_column(table), message)
    times = _with_times_of_failure(table, times)
    refuse_where(np.isinf(times.values), table, _time_column(table), "is no time. Write the hours or cycles.")
    return times


def _with_times_of_failure(table: Table, times: Times) -> Times:
    """Beside the hours for which the test ran, a device's own time of failure is its life."""
    for column, chosen in table.layout.rivals:
        is_open = min(chosen.meaning.rank, column.index) >= 0 and chosen.meaning.name not in words.OWN_LIVES
        if column.meaning.name in words.OWN_LIVES and is_open:
            own = elapsed(table, column)
            if own.unit == times.unit:
                is_given = ~np.isnan(own.values)
                if table.layout.one("status"):
                    is_given &= failed_rows(table, table.layout.all("status")[0])
                if own.marks is not None:
                    refuse_where(
                        is_given & (own.marks != 0), table, column, f"is a bound. Write it under {chosen}."
                    )
                table.assume(f"a failure takes its time from {column}, and any other row from {chosen}.")
                return replace(times, values=np.where(is_given, own.values, times.values))
    return times


def _intervals(table: Table, times: Times, failed: Mask) -> tuple[Floats, Floats, Mask]:
    """The time, the start of the interval in which a failure lies, and whether it is one."""
    time, column = times.values, _time_column(table)
    after = np.full(len(table), np.nan)
    if start := table.layout.one("after"):
        own_unit = start.meaning.unit or column.meaning.unit
        earlier = elapsed(table, start.meant(replace(start.meaning, unit=own_unit)))
        if earlier.unit != times.unit or earlier.marks is not None:
            raise table.refuse_heading(start, f"{start} must hold plain figures, counted like {column}.")
        after = earlier.values
        refuse_where(
            after > time, table, start, "is later than the time of this row, by which the device had failed."
        )
        time = np.where(np.isnan(time) & ~failed, after, time)
    if times.marks is not None:
        outlived, early = times.marks == ABOVE, times.marks == BELOW
        if table.layout.one("status"):
            refuse_where(
                (outlived & failed) | (early & ~failed), table, column, "does not fit the status of this row."
            )
        failed, after = failed & ~outlived, np.where(early & np.isnan(after), 0, after)
    refuse_where(
        np.isnan(time), table, column, "gives no time. For a device that survived, write how long it ran."
    )
    return time, np.where(failed & (after < time), after, np.nan), failed


def _entry(table: Table, unit: Unit, last_working: Floats) -> Floats | None:
    if (column := table.layout.one("entry")) is None:
        return None
    own_unit = column.meaning.unit or _time_column(table).meaning.unit
    ages = elapsed(table, column.meant(replace(column.meaning, unit=own_unit)))
    if ages.unit != unit or ages.marks is not None:
        raise table.refuse_heading(column, f"{column} must hold plain figures, counted like the time.")
    entry = np.nan_to_num(ages.values)
    message = "is later than the time of this row. Count both from when the device was new."
    refuse_where(entry > last_working, table, column, message)
    return entry if entry.any() else None


def _failed(table: Table) -> Mask:
    if table.layout.all("failures"):
        return np.ones(len(table), bool)
    if (column := table.layout.one("status")) is None:
        table.assume(
            f"there is no status, so every time under {_time_column(table)} is taken as a failure, unless "
            "it is written like >1000."
        )
        return np.ones(len(table), bool)
    return failed_rows(table, column)


def _counts(table: Table) -> Counts:
    if (column := table.layout.one("count")) is None:
        return np.ones(len(table), np.int64)
    values = counts_in(table, column)
    is_numbering = len(values) > 2 and values[0] == 1 and (np.diff(values) == 1).all()
    if is_numbering and column.meaning.rank > 0:
        raise table.refuse_heading(
            column,
            f"{column} runs 1, 2, 3, and may number the devices or count them. In the evidence file, write "
            f"'columns: {{{column.heading}: device}}' or 'columns: {{{column.heading}: count}}'.",
        )
    return values


def _joined(parts: list[Lifetimes]) -> Lifetimes:
    if len(parts) == 1:
        return parts[0]
    for part in parts:
        if part.time_unit != parts[0].time_unit:
            message = (
                f"This table counts in {part.time_unit}, but {parts[0].locate(0, None).file} in "
                f"{parts[0].time_unit}."
            )
            raise refuse(part.locate(0, None), message)
    sizes = [len(part.time) for part in parts]
    return replace(
        parts[0],
        time=np.concatenate([part.time for part in parts]),
        failed=np.concatenate([part.failed for part in parts]),
        after=np.concatenate([part.after for part in parts]),
        count=np.concatenate([part.count for part in parts]),
        entry=np.concatenate([0 * part.time if part.entry is None else part.entry for part in parts])
        if any(part.entry is not None for part in parts)
        else None,
        stresses=joined_stresses([part.stresses for part in parts], sizes),
        labels=joined_labels([part.labels for part in parts], sizes),
        locate=joined_locator([part.locate for part in parts], sizes),
    )


def _only(lives: Lifetimes, which: Mask) -> Lifetimes:
    return lives if which.all() else lives.taken(np.flatnonzero(which))


def _without_repeats(lives: Lifetimes, context: StatedContext) -> Lifetimes:
    """A named device has one life. Devices in other lots or at other stresses may share its name."""
    names = lives.labels.get("device")
    if names is None or names.drop_nulls().n_unique() == names.count():
        return lives
    identity = [
        names,
        *([lives.labels["lot"]] if "lot" in lives.labels else []),
        *(each.values for each in lives.stresses.values()),
    ]
    frame = pl.DataFrame({str(index): column for index, column in enumerate(identity)})
    row = pl.int_range(pl.len())
    winner = (
        frame.select((row.last() if context.retest == "last" else row.first()).over(frame.columns))
        .to_series()
        .to_numpy()
    )
    repeats = (
        (winner != np.arange(len(winner)))
        & names.is_not_null().to_numpy()
        & (lives.count == 1)
        & (lives.count[winner] == 1)
    )
    same = (lives.time == lives.time[winner]) & (lives.failed == lives.failed[winner])
    same &= np.isclose(lives.after, lives.after[winner], equal_nan=True)
    if (conflicts := repeats & ~same).any() and context.retest is None:
        first = int(conflicts.argmax())
        raise refuse(
            lives.locate(first, None),
            f"Device {names[first]} has two lives, here and at {lives.locate(int(winner[first]), None)}. "
            "Remove one, or say which counts with 'retest: first' or 'retest: last' in the evidence file.",
        )
    for each in np.flatnonzero(repeats).tolist():
        other = lives.locate(int(winner[each]), None)
        context.notes.skip(
            lives.locate(each, None),
            f"device {names[each]} {'repeats' if same[each] else 'gives way to'} {other}",
        )
    if conflicts.any():
        context.notes.caution(
            "retest",
            f"{count_of(int(conflicts.sum()), 'row')} of lives gave way to the {context.retest} row of the "
            "same device.",
        )
    return _only(lives, ~repeats)
