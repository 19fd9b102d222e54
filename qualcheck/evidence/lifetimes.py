"""Times to failure, and times survived."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Integers, Mask
from qualcheck.core.errors import InputError, refuse
from qualcheck.core.formatting import count_of
from qualcheck.core.names import in_one_spelling
from qualcheck.core.units import Unit
from qualcheck.evidence.identity import is_named, nobody, roster_of
from qualcheck.evidence.readings import joined_labels, joined_locator, joined_stresses
from qualcheck.evidence.repeated_lives import one_life_each, question_groups, without_summaries
from qualcheck.evidence.stated_conditions import with_conditions
from qualcheck.evidence.stated_context import StatedContext
from qualcheck.evidence.tables import Lifetimes
from qualcheck.evidence.tallies import (
    counts_in,
    failures_in,
    question_device_hours,
    refuse_doubtful_count,
    refuse_ranges_of_names,
    tallied,
)
from qualcheck.readers import words
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.sheets import Sheet
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import MOST_ROWS_LISTED, Faults
from qualcheck.readers.reading import tables_of
from qualcheck.readers.remarks import admission_in
from qualcheck.readers.roles import Role
from qualcheck.readers.scrutiny.unused_columns import question_leftovers
from qualcheck.readers.values.agreement import refuse_contradictions
from qualcheck.readers.values.attributes import controls_of, labels_of, names_of, stresses_of
from qualcheck.readers.values.figures import ABOVE, BELOW
from qualcheck.readers.values.statuses import censored_rows, failed_rows
from qualcheck.readers.values.times import Times, elapsed, times_of
from qualcheck.readers.words import key


def read_lifetimes(context: StatedContext, ready: list[Sheet] | None) -> dict[str, Lifetimes]:
    """The lives of the sample, and apart from them those of the controls."""
    faults, parts, controls = Faults(), [], []
    for table in tables_of(context, faults, context.remainder, ready):
        with faults.collected():
            is_control = controls_of(table) | is_named(_roster(table), context.controls)
            if is_control.any():
                controls.append(_controls(table.kept(is_control)))
            if not is_control.all():
                parts.append(lives_of(table.kept(~is_control)))
    faults.raise_any()
    found = {}
    if controls:
        unit = controls[0].time_unit
        found["control_lives"] = _joined([replace(each, time_unit=unit) for each in controls])
        context.controls.extend(found["control_lives"].roster["name"].drop_nulls())
    if not parts:
        return found
    lives = one_life_each(_joined(without_summaries(parts, context.notes)), context)
    for row in np.flatnonzero(lives.count == 0)[:MOST_ROWS_LISTED]:
        context.notes.skip(lives.locate(int(row), None), "a count of 0")
    if not lives.count.all():
        lives = lives.taken(np.flatnonzero(lives.count))
    if not len(lives.time):
        return found
    question_groups(lives, context.notes)
    failures, devices = int(lives.count[lives.failed].sum()), int(lives.count.sum())
    whole = " in all files" * (len(context.notes.tables) > 1)
    context.notes.tables[-1].fact(
        f"Lives{whole}", f"{count_of(devices, 'device')}: {failures} failed, {devices - failures} survived"
    )
    stresses = with_conditions(lives, context.stated, context.place("conditions"))
    return found | {"lifetimes": replace(lives, stresses=stresses)}


def _labels(table: Table) -> dict[str, pl.Series]:
    labels = labels_of(table, Role.DEVICE, Role.MODE, Role.LOT)
    if table.layout.all(Role.NAME_PART) and (names := names_of(table)):
        labels["device"] = names.texts()
    if "lot" in labels:
        labels["lot"] = in_one_spelling(labels["lot"])
    # Boards or ovens tell apart rows that count other devices of one lot.
    groups = [
        each
        for each in table.layout.all(Role.GROUP, Role.UNKNOWN)
        if each.role == Role.GROUP or re.fullmatch(words.GROUPS, key(each.heading))
    ]
    if groups and table.layout.all(Role.COUNT, Role.FAILURES):
        texts = [pl.lit(table.text(each)) for each in groups]
        labels["group"] = pl.select(pl.concat_str(texts, separator="/", ignore_nulls=True)).to_series()
    return labels


def _roster(table: Table) -> pl.DataFrame:
    labels = _labels(table) if table.layout.one(Role.DEVICE) else {}
    return roster_of(labels.get("device", nobody(len(table))), labels)


def _controls(table: Table) -> Lifetimes:
    """Their rows need no time and no status, but a failure in one must not be lost."""
    rows = table.rows(np.arange(len(table)))
    for row in rows:
        table.notes.skip(table.origin.place(row.line), "a control, which is not of the sample")
    with suppress(InputError):
        return lives_of(table.off_the_record())
    place, unknown = table.places(), np.full(len(table), np.nan)
    failed = [any(key(cell) in words.FAILED or admission_in(cell) for cell in row.cells) for row in rows]
    return Lifetimes(
        time=unknown,
        failed=np.array(failed),
        after=unknown,
        count=np.ones(len(table), np.int64),
        labels=_labels(table),
        locate=lambda row, _: place(row),
    )


def lives_of(table: Table) -> Lifetimes:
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
        labels=_labels(table),
        locate=lambda row, _: place(row),
    )
    refuse_doubtful_count(table, lives)
    refuse_ranges_of_names(table, lives)
    is_tally = bool(table.layout.all(Role.FAILURES))
    counted = failures_in(table, lives) if is_tally else np.where(failed, count, 0)
    question_leftovers(table, Times(time, times.unit), counted)
    question_device_hours(table, lives, _sizes(table))
    _question_own_codes(table, lives)
    return tallied(table, lives, counted) if is_tally else lives


def _sizes(table: Table) -> Integers:
    """How many devices each row stands for."""
    if column := table.layout.one(Role.AT_RISK) or table.layout.one(Role.COUNT):
        return counts_in(table, column, blank=_blank_count(table))
    counts = [counts_in(table, each) for each in table.layout.all(Role.SURVIVORS, Role.FAILURES)[:2]]
    return np.sum(counts, axis=0) if counts else np.ones(len(table), np.int64)


def _question_own_codes(table: Table, lives: Lifetimes) -> None:
    """Survivors end together, and failures one by one. The reverse shows codes that were swapped."""
    status, failed, time = table.layout.one(Role.STATUS), lives.failed, lives.time
    if status is None or not any(word.isdigit() for word in table.source.words.failed) or failed.all():
        return
    is_last = time == time.max()
    if lives.count[failed].sum() > 1 and np.array_equal(is_last, failed):
        message = "By 'words', all failures are at the very end and all survivors left earlier."
        table.leave_open(None, status, message, "Ask the supplier whether the two codes are swapped.")


def _time_column(table: Table) -> Column:
    layout = table.layout
    return (layout.all(Role.TIME) or layout.all(Role.DEVICE_HOURS) or layout.all(Role.DATE))[0]


def _times(table: Table) -> Times:
    if (column := _time_column(table)).role == Role.DEVICE_HOURS:
        table.assume(f"the devices of each row are taken to share {column} equally.")
        whole = elapsed(table, column)
        return replace(whole, values=whole.values / np.maximum(_sizes(table), 1))
    if column.meaning.name == words.END_OF_INTERVAL:
        is_open = table.text(column).str.contains(r"(?i)^(?:\+?inf(?:inity)?|∞)$").fill_null(False)
        table = table.with_cells(column, table.text(column).set(is_open, None))
    times = times_of(table)
    assert times is not None
    if times.are_dates:
        message = (
            "Lives cannot be told from dates without the start. Add a column 'start', or write 'given: "
            "{start: 2026-01-05}' in the evidence file."
        )
        raise table.refuse_heading(_time_column(table), message)
    times = _with_times_of_failure(table, times)
    table.refuse_where(np.isinf(times.values), _time_column(table), "is no time. Write the hours or cycles.")
    return times


def _with_times_of_failure(table: Table, times: Times) -> Times:
    """Beside the hours for which the test ran, a device's own time of failure is its life."""
    for column, chosen in table.layout.rivals:
        is_open = min(chosen.meaning.rank, column.index) >= 0 and chosen.meaning.name not in words.OWN_LIVES
        if column.meaning.name in words.OWN_LIVES and is_open:
            own = elapsed(table, column)
            if own.unit == times.unit:
                is_given = ~np.isnan(own.values)
                if status := table.layout.one(Role.STATUS):
                    is_given &= failed_rows(table, status)
                if own.marks is not None:
                    message = f"is a bound. Write it under {chosen}."
                    table.refuse_where(is_given & (own.marks != 0), column, message)
                table.assume(f"a failure takes its time from {column}, and any other row from {chosen}.")
                return replace(times, values=np.where(is_given, own.values, times.values))
    return times


def _intervals(table: Table, times: Times, failed: Mask) -> tuple[Floats, Floats, Mask]:
    """The time, the start of the interval in which a failure lies, and whether it is one."""
    time, column = times.values, _time_column(table)
    after = np.full(len(table), np.nan)
    is_left, is_between, is_right = censored_rows(table)
    if start := table.layout.one(Role.AFTER):
        after = _counted_alike(table, start, times.unit, str(column))
        if column.meaning.name == words.END_OF_INTERVAL and table.layout.one(Role.STATUS):
            # R writes the one time of any other life first.
            is_first = (after > 0) & (is_left | is_right | (np.isnan(time) & ~is_between))
            time = np.where(is_first, after, time)
        elif column.meaning.name == words.END_OF_INTERVAL and not table.layout.all(Role.FAILURES):
            failed = ~np.isnan(time)
        if (is_open := failed & np.isnan(after)).any():
            # '*' is no start: it may have failed at any time. So is a blank, where exact times repeat.
            is_written = ~table.is_blank(start) | (failed & (after == time)).any()
            after = np.where(is_open & is_written, 0, after)
        message = "is later than the time of this row, by which the device had failed."
        table.refuse_where(after > time, start, message)
        time = np.where(np.isnan(time) & ~failed, after, time)
    message = "is the end of an interval, and no column gives its start. Add one, headed 'after'."
    table.refuse_where(is_between & failed & np.isnan(after), column, message)
    after = np.where(is_left & failed, 0, after)
    if times.marks is not None:
        outlived, early = times.marks == ABOVE, times.marks == BELOW
        if table.layout.one(Role.STATUS):
            table.refuse_where(
                np.where(failed, outlived, early), column, "does not fit the status of this row."
            )
        failed, after = failed & ~outlived, np.where(early & np.isnan(after), 0, after)
    message = "gives no time. For a device that survived, write how long it ran."
    table.refuse_where(np.isnan(time), column, message)
    return time, np.where(failed & (after < time), after, np.nan), failed


def _entry(table: Table, unit: Unit, last_working: Floats) -> Floats | None:
    if (column := table.layout.one(Role.ENTRY)) is None:
        return None
    entry = np.nan_to_num(_counted_alike(table, column, unit, "the time"))
    message = "is later than the time of this row. Count both from when the device was new."
    table.refuse_where(entry > last_working, column, message)
    return entry if entry.any() else None


def _counted_alike(table: Table, column: Column, unit: Unit, like: str) -> Floats:
    """A second column of times, which without a unit of its own has that of the first."""
    times = elapsed(table, column.amended(unit=column.meaning.unit or _time_column(table).meaning.unit))
    if times.unit != unit or times.marks is not None:
        raise table.refuse_heading(column, f"{column} must hold plain figures, counted like {like}.")
    return times.values


def _failed(table: Table) -> Mask:
    if table.layout.all(Role.FAILURES):
        return np.ones(len(table), bool)
    if (column := table.layout.one(Role.STATUS)) is None:
        time = _time_column(table)
        unless = "it is written like >1000"
        if time.meaning.name == words.END_OF_INTERVAL:
            unless = "it is open; such a device survived to the start of its interval"
        table.assume(
            f"there is no status, so every time under {time} is taken as a failure, unless {unless}."
        )
        return np.ones(len(table), bool)
    return failed_rows(table, column)


def _blank_count(table: Table) -> int | None:
    """Where each row names a device of its own, a blank count is that one."""
    if (column := table.layout.one(Role.DEVICE)) is None or table.layout.one(Role.AT_RISK):
        return None
    names = table.text(column)
    return None if names.has_nulls() or names.is_duplicated().any() else 1


def _counts(table: Table) -> Integers:
    if (column := table.layout.one(Role.COUNT)) is None:
        return np.ones(len(table), np.int64)
    values = counts_in(table, column, blank=_blank_count(table))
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
            first = f"{parts[0].locate(0, None).file} in {parts[0].time_unit}"
            raise refuse(part.locate(0, None), f"This table counts in {part.time_unit}, but {first}.")
    sizes = [len(part.time) for part in parts]
    labels = joined_labels([part.labels for part in parts], sizes)
    entries = [0 * part.time if part.entry is None else part.entry for part in parts]
    return replace(
        parts[0],
        time=np.concatenate([part.time for part in parts]),
        failed=np.concatenate([part.failed for part in parts]),
        after=np.concatenate([part.after for part in parts]),
        count=np.concatenate([part.count for part in parts]),
        entry=np.concatenate(entries) if any(part.entry is not None for part in parts) else None,
        stresses=joined_stresses([part.stresses for part in parts], sizes),
        labels=labels | ({"lot": in_one_spelling(labels["lot"])} if "lot" in labels else {}),
        locate=joined_locator([part.locate for part in parts], sizes),
    )
