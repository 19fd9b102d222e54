"""The hours that are credited, against those that are declared and the dates that must hold them."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby

import numpy as np

from qualcheck.core.formatting import count_of, format_quantity
from qualcheck.core.record import OpenPoint
from qualcheck.core.units import HOUR, Quantity, Unit, time_unit_of
from qualcheck.evidence.declarations.declared_test import WHICH, DeclaredTest
from qualcheck.evidence.tables import Counts, Lifetimes, Measurements
from qualcheck.readers.notes import Dated, quoted
from qualcheck.readers.values.times import tolerance

# A date without a time of day may stand for any hour of it.
_DAY_H = 24.0
_EPOCH = date(1970, 1, 1)


def question_times(test: DeclaredTest) -> Iterator[OpenPoint]:
    declared = test.context.duration
    for table in test.tables if declared else ():
        if declared and declared.unit.measures_same(table.time_unit) and getattr(table, "timed", True):
            times, end = _time_on_test(table), declared.to(table.time_unit)
            room = 1e-9 * end if isinstance(table, Counts) else _room(end, table.time_unit)
            if times.max() > end + room:
                time = format_quantity(times.max(), table.time_unit.symbol, 6)
                message = f"The time here is {time}, but the test is declared to have lasted {declared}."
                yield OpenPoint(table.locate(int(times.argmax()), None), message, WHICH)
    stated = [
        (value, each) for each in test.on("duration") for value in each.values if isinstance(value, Quantity)
    ]
    for unit in {time_unit_of(value.unit) for value, _ in stated}:
        alike = [(value.to(unit), each) for value, each in stated if value.unit.measures_same(unit)]
        (_, statement), credited = max(alike, key=lambda pair: pair[0]), _longest(test, unit)
        # Each file of a series may state its own interval.
        longest = {each.at.file: time for time, each in sorted(alike, key=lambda pair: pair[0])}
        if sum(longest.values()) < credited - _room(credited, unit):
            time = format_quantity(credited, unit.symbol, 6)
            yield OpenPoint(
                statement.at,
                f"{quoted(statement.text)} is less than the {time} that are credited.",
                WHICH,
            )


def question_dates(test: DeclaredTest) -> Iterator[OpenPoint]:
    """Between two dates there must be room for the hours, whether the day or the month comes first."""
    dated = [each for each in test.dated if each.is_of_test]
    whole, shortfalls = _longest(test, HOUR), []
    for _, own in groupby(sorted(dated, key=lambda each: each.device), key=lambda each: each.device):
        known = sorted((each for each in own if not math.isnan(each.hours)), key=lambda each: each.hours)
        if len(known) > 1:
            first, last = known[0], known[-1]
            hours, spans = (
                min(last.hours, whole) - min(first.hours, whole),
                np.subtract(last.moments, first.moments),
            )
            span = np.nanmax(spans, initial=-np.inf)
            # One date in every row is that of the report.
            is_report_date = span == 0 and math.isfinite(last.hours) and first.at.line != last.at.line
            if np.isfinite(span) and not is_report_date and span + _DAY_H < hours - _room(hours, HOUR) / 2:
                shortfalls.append((last.at, span, hours))
    for at, span, hours in shortfalls[:1]:
        days, credited = count_of(round(span / 24), "day"), format_quantity(hours, "h", 6)
        yield OpenPoint(
            at, f"The dates lie {days} apart, which cannot hold the {credited} between them.", WHICH
        )
    declared = test.evidence.stated.date or test.file.date
    for each in [each for each in dated if declared and _day(np.nanmin(each.moments) - _DAY_H) > declared][
        :1
    ]:
        yield OpenPoint(each.at, f"This date is later than {declared}, the date of the evidence.", WHICH)


def last_day(dated: Sequence[Dated]) -> date | None:
    """Of the test; or else of its report, which is no older."""
    is_test_dated = any(each.is_of_test and each.hours != 0 for each in dated)
    ends = [np.nanmax(each.moments) for each in dated if each.hours != 0 and each.is_of_test == is_test_dated]
    return _day(max(ends)) if ends else None


def _longest(test: DeclaredTest, unit: Unit) -> float:
    """The time that the evidence credits: in its tables, or else by its declaration."""
    shown = [
        _time_on_test(each).max()
        for each in test.tables
        if each.time_unit == unit and getattr(each, "timed", True)
    ]
    declared = test.context.duration
    return max(shown, default=0) or (
        declared.to(unit) if declared and declared.unit.measures_same(unit) else 0
    )


def _day(hours: float) -> date:
    return _EPOCH + timedelta(days=min(max(hours // 24, -700_000), 2_900_000))


def _room(time: float, unit: Unit) -> float:
    return float(tolerance(np.array([time]), unit)[0])


def _time_on_test(table: Measurements | Lifetimes | Counts) -> np.typing.NDArray[np.float64]:
    entry = table.entry if isinstance(table, Lifetimes) else None
    return table.time if entry is None else table.time - entry
