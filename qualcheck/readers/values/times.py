"""The time of each row: elapsed hours or cycles, dates, or only 'pre' and 'post'."""

import math
import re

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.units import CYCLES, HOUR, Unit, time_unit_of
from qualcheck.readers import words
from qualcheck.readers.headings import Meaning, is_unit, plain_read_point, unit_like
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.roles import Role
from qualcheck.readers.values import dates
from qualcheck.readers.values.figures import (
    ABOVE,
    DEAD,
    Cell,
    Conversion,
    Figures,
    Marks,
    read_figures,
    with_unit_column,
)

END = math.inf  # 'post', until the test's duration is put in its place
SHARE_OFF = 0.1
LEAST_HOURS_OFF, MOST_HOURS_OFF = 6.0, 48.0
SHARE_OFF_IN_CYCLES = 0.02


@dataclass(frozen=True)
class Times:
    """NaN is blank. Dates that have no stated start are hours since 1970."""

    values: Floats
    unit: Unit
    marks: Marks | None = None
    are_dates: bool = False


def _time_word(text: str) -> Cell | None:
    stage = re.sub(r"[ _-]?(?:test|stress|burn[ _-]?in)$", "", text.casefold())
    if stage in words.BEFORE + words.AFTER:
        return 0.0 if stage in words.BEFORE else END, 0, ""
    if stage in ("doa", "dead on arrival"):
        return 0.0, 0, ""
    if re.fullmatch(r"t[1-9][0-9]{1,5}", stage):  # T168; T1 and T2 are only an order
        return float(stage[1:]), 0, ""
    if re.fullmatch(r"[0-9]{1,9}\+", stage):  # as R prints a survivor
        return float(stage[:-1]), ABOVE, ""
    hours = dates.hours_of_clock(text)
    return None if hours is None else (hours, 0, "h")


def elapsed(table: Table, column: Column) -> Times:
    figures = read_figures(table, column, special=_time_word)
    if table.context.kind == "lifetimes":
        figures = with_unit_column(figures, table)
    written = [*figures.unit_texts, column.meaning.unit]
    known = [unit_like(each, HOUR, CYCLES) for each in written if each and is_unit(each, HOUR, CYCLES)]
    unit = time_unit_of(known[0]) if known else table.context.time_unit
    values = figures.values
    if len(values) and (np.fmin.reduce(values) < 0 or np.fmax.reduce(values) >= 1e30):
        is_word = table.text(column).str.contains(r"(?i)^(?:post|after|final|nach)").fill_null(False)
        is_wrong = (values < 0) | ((values >= 1e30) & ~is_word.to_numpy())
        table.refuse_where(is_wrong, column, "is no time since the start of the test.")
    if figures.marks is not None:
        message = "is no time. Write the time, and that word in place of a reading."
        table.refuse_where(figures.marks == DEAD, column, message)
    plain = Figures(values, None, figures.units)
    if figures.units or not column.meaning.unit:  # 0 and 'post' need no unit
        plain = replace(plain, values=np.where((values == 0) | (values == END), np.nan, values))
    converted = Conversion(table, column, "time", column.meaning.unit, unit)(plain).values
    if converted is not values:
        converted = np.where((values == 0) | (values == END), values, np.round(converted, 9))
    return Times(converted, unit, figures.marks)


def times_of(table: Table) -> Times | None:
    """None for a table without a column of time."""
    time, date = table.layout.one(Role.TIME), table.layout.one(Role.DATE)
    clock = None
    if time and dates.holds_dates(table, time):
        date = time
    elif time and date and not time.meaning.unit and dates.holds_times_of_day(table, time):
        clock = time
    elif time:
        if not time.meaning.unit and dates.holds_times_of_day(table, time):
            raise table.refuse_heading(
                time,
                f"{time} seems to hold times of day. Add a column 'date', or head it 'time (h)' if it is "
                "the time elapsed.",
            )
        return _from_zero(table, time, elapsed(table, time))
    if date is None:
        return None
    values = dates.moments(table, date, clock)
    if start := table.layout.one(Role.START):
        values = np.round(values - dates.moments(table, start), 4)
        table.refuse_where(values < 0, date, "lies before the start of the test.")
        table.assume("the time from the start to each date is all taken as time under stress.")
    return Times(values, HOUR, are_dates=start is None)


def _from_zero(table: Table, time: Column, times: Times) -> Times:
    """Beside a start of 500 and an end of 1000, the time may be 500 h, 1000 h or anything between."""
    if (start := table.layout.one(Role.START)) is not None:
        starts = table.text(start).str.replace(",", ".").cast(pl.Float64, strict=False).to_numpy()
        if (starts > 0).any() and not (starts > times.values).any():
            raise table.refuse_heading(
                start,
                f"{start} holds elapsed times, and it is open how they bear on {time}. Under 'columns' in "
                "the evidence file, write 'after' for it if a failure lies between the two, or 'entry' if "
                "the device was first watched at that age.",
            )
    return times


def time_of_heading(table: Table, column: Column) -> Times:
    """The read point that a heading holds, for every row."""
    text = column.meaning.read_point
    one_row = replace(
        table,
        lines=range(line := table.layout.header[-1].line if table.layout.header else 0, line + 1),
        source=table.source.model_copy(update={"decimal": "point"}),
        _coded={},
    )
    times = elapsed(one_row, Column(-1, column.heading, Meaning(Role.TIME), plain_read_point(text)))
    return replace(times, values=np.broadcast_to(times.values, len(table)))


def tolerance(times: Floats, unit: Unit) -> Floats:
    """How far apart the times of one read point may lie. A short test allows less."""
    if unit != HOUR:
        return SHARE_OFF_IN_CYCLES * times
    return np.clip(SHARE_OFF * times, min(LEAST_HOURS_OFF, 0.02 * times.max()), MOST_HOURS_OFF)
