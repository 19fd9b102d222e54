"""Hours and dates that a table holds beside the times that are used. They must bear those out."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.errors import InputError
from qualcheck.core.formatting import format_quantity
from qualcheck.core.units import HOUR
from qualcheck.readers import words
from qualcheck.readers.formats.grid import Row
from qualcheck.readers.headings import Meaning, is_unit, plain_read_point
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import Dated
from qualcheck.readers.remarks import in_plain_words
from qualcheck.readers.roles import Role
from qualcheck.readers.scrutiny.stated_levels import quantities_in
from qualcheck.readers.scrutiny.statements import hours_by_label, month_in, week_in
from qualcheck.readers.values.attributes import names_of
from qualcheck.readers.values.dates import holds_dates, possible_moments
from qualcheck.readers.values.row_queries import ask_of_rows
from qualcheck.readers.values.times import Times, elapsed, tolerance

WRITE_THE_TIME = "Ask the supplier, and give as the time only what each device spent under stress."

_DOWNTIME = re.compile(r"down ?time|off ?time|(?:hours|time) off|outage|interrupt|paused?\b|idle")
_NOT_THIS_TEST = re.compile(r"burnin|storage|interval|exposure|^age$|readout|readpoint")
_NOT_OF_THE_TEST = re.compile(
    r"cal|due|print|assembl|buil|made|fab|lot|order|creat|modif|valid|maint|servic|save|plan|report|export|ship|receiv|code|manufact|mfg|expir|sign|approv|review"
)
_LAST_READ = re.compile(
    r"\b(?:last|latest|current|final) (?:\w+ )?(?:test|read|meas|check|inspect|seen|good|ok|pass)"
)
_DUE = re.compile(r"(?:due|ecd|eta|(?:expected|planned|scheduled) (?:end|finish|completion))(?: date)?")
_JOINED = re.compile(r"\b(?:start|insert|load|add|join)\w* (?:at|after|hours?|time|\(h)")
_UNDER_STRESS = re.compile(
    r"^(?!.*(?:burn|bake|precon|soak|dwell|interval|last|prev|off))"
    r".*\b(?:on|up(?:time)?|lit|lasing|energi[sz]ed|bias(?:ed)?|stress(?:ed)?|run(?:time|ning)?|operating|"
    r"active|at temp)"
)
_DEVICES_DATED = 200


def question_time(
    table: Table, column: Column, meaning: Meaning, times: Times, is_running: Mask, *, is_actual: bool
) -> None:
    """Another column of time must not show less than the one that is used."""
    is_own_life = meaning.name in words.OWN_LIVES
    is_long = is_unit(meaning.unit or "-", times.unit) and not re.fullmatch(
        r"(?i)[mµun]?s(?:ec\w*)?|min\w*", meaning.unit
    )
    if not (is_actual or is_own_life or is_long) or (not is_actual and _NOT_THIS_TEST.search(meaning.name)):
        return
    if (other := _read(table, column.meant(meaning), times)) is None:
        return
    levels = np.unique(times.values)
    steps = np.diff(levels, prepend=0)[np.searchsorted(levels, times.values)]
    room = tolerance(np.nan_to_num(times.values, posinf=0), times.unit)
    if len(levels) > 2 and (np.abs(other - steps) <= room).all():
        return  # the length of each interval
    is_short = other < times.values - room
    for required in table.context.required_durations if is_actual else ():
        if required.unit.measures_same(times.unit):
            is_short |= (other < required.to(times.unit) - 0.5) & (times.values >= required.to(times.unit))
    if (is_short := is_short & is_running).any():
        row = int(np.where(is_short, times.values, -1).argmax())
        less, more = (format_quantity(each[row], times.unit.symbol, 6) for each in (other, times.values))
        message = f"{column} shows {less}, where the device is credited with {more}."
        ask_of_rows(
            table,
            column,
            is_short & (times.values == times.values[row]),
            message,
            WRITE_THE_TIME,
            is_of_failure=False,
        )


def question_echo(table: Table, column: Column, times: Times, is_running: Mask) -> None:
    """Whatever its heading, a column in which most rows repeat their time is a second record of it."""
    if table.layout.is_wide or times.are_dates:
        return
    figures = table.text(column).str.strip_chars_end(" h").cast(pl.Float64, strict=False).to_numpy()
    is_timed = is_running & (times.values > 0)
    is_less = is_timed & (figures < 0.9 * times.values)
    is_late = is_timed & (figures > 0.1 * times.values) & (figures < times.values)
    if 2 * (figures == times.values)[is_timed].sum() > is_timed.sum():
        message = f"{column} shows less time than is credited."
        ask_of_rows(table, column, is_less, message, WRITE_THE_TIME, is_of_failure=False)
    elif _JOINED.search(in_plain_words(column.heading)) and (figures == 0).any():
        message = f"By {column}, some devices joined the test late."
        ask_of_rows(table, column, is_late, message, WRITE_THE_TIME, is_of_failure=False)
    elif _UNDER_STRESS.search(heading := in_plain_words(column.heading)) and is_unit(
        heading.rpartition(" ")[2].strip("()[]") or "-", times.unit
    ):
        message = f"{column} shows less time under stress than is credited."
        ask_of_rows(table, column, is_late & is_less, message, WRITE_THE_TIME, is_of_failure=False)


def question_last_reading(table: Table, column: Column, times: Times | None, is_running: Mask) -> None:
    """A survivor is known to have worked only until it was last read."""
    if times is None or not _LAST_READ.search(in_plain_words(column.heading)):
        return
    last = _read(table, column.meant(Meaning(Role.TIME)), times)
    # Where it is always earlier, it is the start of each row's interval.
    if last is not None and ((last >= times.values).any() or np.ptp(times.values) == 0):
        question_time(table, column, Meaning(Role.TIME), times, is_running, is_actual=True)


def question_end_dates(table: Table, column: Column, is_running: Mask) -> None:
    """Where other rows have the date on which they ended, one without it has not."""
    if _DUE.fullmatch(in_plain_words(column.heading)) and column.index >= 0 and holds_dates(table, column):
        ends = (hours_by_label(each.heading) for each in table.layout.columns if each != column)
        if math.inf not in ends:
            table.leave_open(None, column, f"{column} gives only a planned end.", WRITE_THE_TIME)
    if hours_by_label(column.heading) != math.inf or column.index < 0:
        return
    is_dated = table.text(column).str.contains(r"\d[-./ ]\w+[-./ ,]+\d").fill_null(False).to_numpy()
    if 2 * is_dated.sum() >= len(table):
        message = f"{column} gives no date, so this test may not have ended."
        ask_of_rows(table, column, ~is_dated & is_running, message, WRITE_THE_TIME, is_of_failure=False)


def question_downtime(table: Table, column: Column, times: Times) -> None:
    heading = in_plain_words(column.heading)
    if _DOWNTIME.search(heading):
        unit = re.search(r"[(\[](.+)[)\]]", heading)
        off = _read(table, column.meant(Meaning(Role.TIME, unit=unit[1] if unit else "")), times)
        if (
            off is not None
            and (is_long := off > tolerance(np.nan_to_num(times.values, posinf=0), times.unit)).any()
        ):
            message = f"{column} shows time without stress, which the table's times may include."
            table.leave_open(int(is_long.argmax()), column, message, WRITE_THE_TIME)


def _read(table: Table, column: Column, like: Times) -> Floats | None:
    with suppress(InputError):
        unit = column.meaning.unit or like.unit.symbol
        found = elapsed(table.off_the_record(), column.meant(Meaning(Role.TIME, unit=unit)))
        if found.unit == like.unit:
            return found.values if found.marks is None else np.where(found.marks > 0, np.nan, found.values)
    return None


def note_dates(table: Table, column: Column, times: Times | None) -> None:
    """The first and the last date of some devices, to be held against their hours when all files are read."""
    heading = in_plain_words(column.heading)
    if _NOT_OF_THE_TEST.search(heading) or table.series(column).dtype.is_numeric():
        return
    if column.index >= 0 and (month := month_in(table.text(column).drop_nulls().head(1).str.join().item())):
        table.context.notes.dated.append(Dated("", math.nan, month, table.place(0, column), is_of_test=False))
    if column.index >= 0 and (labelled := hours_by_label(heading)) is not None:
        for row, text in enumerate(table.text(column).head(_DEVICES_DATED).fill_null("")):
            if week := week_in(text, is_end=bool(labelled)):
                own = float(np.broadcast_to(_hours_at(table, heading, times), len(table))[row])
                table.context.notes.dated.append(
                    Dated(str(table.place(row)), own, week, table.place(row, column))
                )
    if column.index < 0 or not holds_dates(table.kept(np.arange(len(table)) < 1000), column):
        return
    hours = np.broadcast_to(_hours_at(table, heading, times), len(table))
    names, is_of_lives = names_of(table), table.context.kind == "lifetimes"
    device = (
        np.arange(len(table)) if is_of_lives else np.zeros(len(table), int) if names is None else names.codes
    )
    frame = (
        pl.DataFrame({"device": device, "hours": hours})
        .with_row_index()
        .filter(pl.col("device") < _DEVICES_DATED)
    )
    ends = frame.group_by("device").agg(
        first=pl.col("index").get(pl.col("hours").arg_min().fill_null(0)),
        last=pl.col("index").get(pl.col("hours").arg_max().fill_null(0)),
    )
    rows = np.unique(ends.select("first", "last").to_numpy())
    moments = possible_moments(
        table.kept(np.isin(np.arange(len(table)), rows)).text(column), table.source.dates
    )
    for row, (first, second) in zip(rows.tolist(), moments, strict=True):
        at = table.place(row, column)
        name = str(table.place(row)) if is_of_lives or names is None else names[row] or ""
        if not np.isnan([first, second]).all():
            table.context.notes.dated.append(Dated(name, float(hours[row]), (first, second), at))


def _hours_at(table: Table, heading: str, times: Times | None) -> Floats | float:
    """How long each row's device had run on the date under this heading; NaN where that is not known."""
    own = times.values if times and times.unit == HOUR and not table.layout.is_wide else math.nan
    labelled = hours_by_label(heading)
    if labelled is not None:
        return own if labelled and table.context.kind == "lifetimes" else labelled
    rest = table.context.vocabulary.meaning(
        re.sub(r"\b(?:date|test|measured|read)\b|[()]", "", heading).strip()
    )
    return _hours_of(rest.read_point) if rest and rest.read_point else own


def note_row_of_dates(table: Table, rows: Sequence[Row]) -> None:
    """Where read points are columns, a row may give the date of each."""
    columns = [each for each in table.layout.all(Role.READING, Role.VALUE) if each.meaning.read_point]
    for row in rows if columns else ():
        if (
            re.search(r"(?i)date|measured on", next(filter(None, row.cells)))
            and len(list(filter(None, row.cells))) > 2
        ):
            texts = pl.Series([row.cell(each.index) for each in columns])
            for column, (first, second) in zip(
                columns, possible_moments(texts, table.source.dates), strict=True
            ):
                if not np.isnan([first, second]).all():
                    hours, at = (
                        _hours_of(column.meaning.read_point),
                        table.origin.place(row.line, column.index),
                    )
                    table.context.notes.dated.append(Dated(str(table.origin), hours, (first, second), at))


def _hours_of(read_point: str) -> float:
    stage = read_point.casefold()
    stated = [each.to(HOUR) for each in quantities_in(plain_read_point(stage), "", HOUR)]
    return (
        0.0 if stage in words.BEFORE else math.inf if stage in words.AFTER else next(iter(stated), math.nan)
    )
