"""Tables of lives that count devices: so many failed at each time, of so many at risk or beside survivors."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from qualcheck.core.arrays import Indices, Integers
from qualcheck.core.formatting import listing
from qualcheck.core.units import HOUR
from qualcheck.evidence.tables import Lifetimes
from qualcheck.readers import words
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.count_columns import distinct_figures
from qualcheck.readers.layout.table import Table
from qualcheck.readers.roles import Role
from qualcheck.readers.values.figures import read_figures
from qualcheck.readers.words import key

LARGEST_COUNT = 10**12
_LONG_TEST_H = 20_000
_RANGE = r"^(?<first>\D+)\d+\s*(?:-|–|~|\.\.+|…|to)\s*(?<last>[^\d\s]\D*)\d+$"


def counts_in(table: Table, column: Column, blank: int | None = None) -> Integers:
    figures = read_figures(table, column)
    values = figures.values if blank is None else np.nan_to_num(figures.values, nan=blank)
    is_count = (values >= 0) & (values <= LARGEST_COUNT) & (values == np.floor(values))
    if figures.marks is not None:
        is_count &= figures.marks == 0
    if figures.units:
        is_count &= figures.units.rows_where(figures.units.names.is_null())
    table.refuse_where(~is_count, column, "is no count of devices. Write a whole number.")
    return values.astype(np.int64)


def refuse_doubtful_count(table: Table, rows: Lifetimes) -> None:
    """Under 'Failed, Devices' the row '1, 77' may be 77 failures, or one."""
    status, column = table.layout.one(Role.STATUS), table.layout.one(Role.COUNT)
    if status is None or column is None or min(status.meaning.rank, column.meaning.rank) < 0:
        return
    if status.meaning.name not in words.FAILED_FLAGS or column.meaning.name in words.WEIGHTS:
        return
    if distinct_figures(table, status).has_nulls():
        return
    failed, count, following = rows.failed, rows.count, _following(rows)
    most = count[failed].max(initial=0)
    is_sample = column.meaning.name in words.SAMPLE_SIZES or most >= count[~failed].max(initial=0)
    is_read_again = (following >= 0) & (count == count[following]) & (rows.time < rows.time[following])
    table.refuse_where(
        (count > 1) & np.where(failed, is_sample & (count == most), is_read_again),
        column,
        f"may count devices that all ended here alike, or the sample at this read point. In the evidence "
        f"file, write 'columns: {{{column.heading}: count}}' for the first, or 'columns: "
        f"{{{status.heading}: failures}}' for the second.",
    )


def refuse_ranges_of_names(table: Table, rows: Lifetimes) -> None:
    """'U5-U10' would otherwise count as one device, and its six failures as one."""
    column, names = table.layout.one(Role.DEVICE), rows.labels.get("device")
    if column is None or names is None or table.layout.all(Role.COUNT, Role.FAILURES):
        return
    if not names.str.contains(_RANGE).any():
        return
    ends = names.str.extract_groups(_RANGE).struct.unnest()
    table.refuse_where(
        (ends["first"] == ends["last"]).fill_null(False).to_numpy(),
        column,
        "looks like a range of devices. Give each its own row, or add a column 'count'.",
    )


def failures_in(table: Table, rows: Lifetimes) -> Integers:
    """Per row, of all columns of failures. One that sums the others up, or runs their total, is not added."""
    columns = table.layout.all(Role.FAILURES)
    own = [each for each in columns if "cum" not in key(each.heading)] or columns[:1]
    counts = np.array([counts_in(table, each, blank=0 if each is not own[0] else None) for each in own])
    total = counts.sum(axis=0)
    for column, count in zip(own, counts, strict=True):
        may_sum = len(own) > 2 and column.meaning.name in ("failures", "rejects")
        if (may_sum or "total" in key(column.heading)) and (2 * count == total).all():
            return np.asarray(count)
    if len(own) > 1:
        table.assume(f"the failures under {listing([str(each) for each in own])} are added up.")
    if "cum" in key(own[0].heading):
        following = _following(rows)
        total[following[following >= 0]] -= counts[0][following >= 0]
        table.refuse_where(total < 0, own[0], "is less than at the read point before it.")
    return np.asarray(total)


def question_device_hours(table: Table, rows: Lifetimes, sizes: Integers) -> None:
    """77 devices for 77 000 h are more likely 77 devices for 1000 h."""
    time, whole = table.layout.one(Role.TIME), table.layout.one(Role.DEVICE_HOURS)
    mend = "Give the time for which each device ran. If it is that, state the 'duration' under 'conditions'."
    if (used := time or whole) and re.search(r"(?i)equiv|accel|\beq\b", used.heading):
        table.leave_open(None, used, f"{used} seems to hold accelerated time.", mend.partition(" If")[0])
    for size in table.layout.all(Role.AT_RISK, Role.COUNT, Role.SURVIVORS):
        if re.search(r"(?i)\bcum|running|to date", size.heading) and len(table) > 1:
            message = f"{size} seems to count each device again in later rows."
            table.leave_open(None, size, message, "Give each row its own devices.")
    if time is None:
        return
    is_sum = re.search(r"(?i)total|cum|dev|unit", time.heading)
    is_shared = (rows.time % np.maximum(sizes, 1) == 0) & (rows.time >= (5000 if is_sum else _LONG_TEST_H))
    is_doubtful = (sizes >= 5) & (is_shared | (rows.time >= 2.5 * _LONG_TEST_H))
    if rows.time_unit == HOUR and not table.context.duration and not whole and is_doubtful.any():
        message = f"The time under {time} is so long that it may be device-hours."
        table.leave_open(int(is_doubtful.argmax()), time, message, mend)
    if whole and not whole.meaning.unit.casefold().startswith("k"):
        stated = table.text(whole).str.replace_all(r"[, ]", "").cast(pl.Float64, strict=False).to_numpy()
        if (is_fewer := (stated < 0.8 * rows.time * sizes) & (stated > rows.time)).any():
            message = f"{whole} shows fewer than the devices and their time give."
            table.leave_open(
                int(is_fewer.argmax()), whole, message, "Ask the supplier how long each device ran."
            )


def tallied(table: Table, rows: Lifetimes, failures: Integers) -> Lifetimes:
    """Each row as its failures and its survivors. `rows` has the times and conditions of the table's rows."""
    layout = table.layout
    column, at_risk = layout.one(Role.SURVIVORS), layout.one(Role.AT_RISK)
    survivors = counts_in(table, column) if column else np.zeros(len(table), np.int64)
    following, after = _following(rows), rows.after
    if at_risk:
        left = counts_in(table, at_risk) - failures
        table.refuse_where(left < survivors, at_risk, "is fewer than this row has failed and survived.")
        if column and column.meaning.name not in words.WITHDRAWN:
            if (is_short := (following < 0) & (survivors < left)).any():
                message = f"{column} and the failures do not add up to {at_risk}."
                table.leave_open(
                    int(is_short.argmax()), column, message, "Ask the supplier about the others."
                )
            survivors = survivors * (left != survivors).any()
        _refuse_unless_followed(table, at_risk, rows, following, left - survivors, left + failures)
        survivors = np.where(following < 0, left, survivors)
    elif column and column.meaning.name not in words.WITHDRAWN:
        _refuse_unless_followed(table, column, rows, following, survivors, survivors + failures, if_any=True)
        at_risk = column if (survivors[following >= 0] > 0).any() else None
        survivors = np.where(following < 0, survivors, 0)
    elif column is None:
        first = layout.all(Role.FAILURES)[0]
        raise table.refuse_heading(
            first,
            f"{first} counts failures, but nothing says how many devices survived. Under 'columns' in the "
            "evidence file, name the column 'at_risk' or 'survivors'. If every device failed, write "
            "'given: {survivors: 0}'.",
        )
    are_exact = any(each.meaning.name in words.TIMES_OF_FAILURE for each in layout.all(Role.TIME))
    if at_risk and not layout.all(Role.AFTER) and not are_exact:
        after = np.zeros(len(table))
        after[following[following >= 0]] = rows.time[following >= 0]
        after = np.where(after < rows.time, after, np.nan)
        table.assume(
            "the rows are taken as read points, so each failure lies between its own and the one before."
        )
    count = np.column_stack([failures, survivors]).ravel()
    entries = np.flatnonzero(count)
    lives, failed = rows.taken(entries // 2), entries % 2 == 0
    return replace(
        lives, failed=failed, count=count[entries], after=np.where(failed, after[entries // 2], np.nan)
    )


def _following(rows: Lifetimes) -> Indices:
    """For each row, the next in time with the same lot and stresses, or -1."""
    cell = [
        *(each.values for each in rows.stresses.values()),
        *(rows.labels.get(name, np.zeros(len(rows.time))) for name in ("lot", "group")),
    ]
    frame = pl.DataFrame({str(index): column for index, column in enumerate(cell)})
    ordered = frame.with_row_index("row").with_columns(time=rows.time).sort("time", maintain_order=True)
    following = pl.col("row").cast(pl.Int64).shift(-1).over(frame.columns).fill_null(-1)
    return ordered.with_columns(next=following).sort("row")["next"].to_numpy()


def _refuse_unless_followed(
    table: Table,
    column: Column,
    rows: Lifetimes,
    following: Indices,
    left: Integers,
    entering: Integers,
    *,
    if_any: bool = False,
) -> None:
    """Rows are read points of the same devices only if those left in each are those that enter the next."""
    has_next = following >= 0
    if if_any and not left[has_next].any():
        return
    is_broken = has_next & ((left != entering[following]) | (rows.time == rows.time[following]))
    table.refuse_where(
        np.isin(np.arange(len(table)), following[is_broken][:1]),
        column,
        "does not follow on from an earlier read point, so the rows may be the same devices or not. If they "
        "are others, give each its 'lot' or 'group'. If they are the same, give at each read point the "
        "devices that entered it and the new failures. If the column counts those taken off test, head it "
        "'suspensions'.",
    )
