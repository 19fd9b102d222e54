"""Times a little off their read point, and temperatures a little off their set point, belong together."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from qualcheck.core.arrays import Floats, Indices
from qualcheck.core.errors import refuse
from qualcheck.core.formatting import format_number, format_quantity, listing
from qualcheck.evidence.readings import Channel, Readings
from qualcheck.readers.categories import distinct
from qualcheck.readers.context import Context
from qualcheck.readers.values.times import tolerance

SAME_TEMPERATURE_K = 1.5


def read_points_of(readings: Readings, context: Context) -> tuple[Floats, Indices]:
    """The nominal read points, and the one of each row."""
    (times, index), unit = distinct(readings.time), readings.time_unit
    if context.read_points:
        nominal = _nearest_stated(times, index, readings, context)
    elif readings.timed and (np.diff(times) <= (reach := tolerance(times, unit))[:-1]).any():
        stated = [context.duration, *context.required_durations]
        preferred = [each.to(unit) for each in stated if each and each.unit.measures_same(unit)]
        apart_from = _latest_before(readings, index, len(times))
        nominal = _clustered(times, np.bincount(index), reach, apart_from, preferred)
    else:
        return times, index
    if (moved := nominal != times).any():
        furthest = int(np.abs(nominal - times).argmax())
        near = listing([format_number(each, 6) for each in np.unique(nominal[moved])[:50]])
        taken, counted = (format_quantity(each[furthest], unit.symbol, 6) for each in (times, nominal))
        context.notes.assume(
            f"Readings taken near {near} {unit} count as those read points; the furthest off is {taken}, "
            f"for {counted}."
        )
    points, point = distinct(nominal)
    return points, point[index]


def _nearest_stated(times: Floats, index: Indices, readings: Readings, context: Context) -> Floats:
    unit = readings.time_unit
    if not all(each.unit.measures_same(unit) for each in context.read_points):
        message = f"The table counts in {unit}. Write 'read_points' in that too."
        raise refuse(context.place(context.kind), message)
    points = np.unique([each.to(unit) for each in context.read_points])
    nearest = np.searchsorted((points[1:] + points[:-1]) / 2, times)
    if (far := np.abs(times - points[nearest]) > tolerance(points, unit)[nearest]).any():
        time = format_quantity(times[far.argmax()], unit.symbol, 6)
        message = f"{time} is not near any of the stated 'read_points'. Correct the time, or add it to them."
        raise refuse(readings.place(int((index == far.argmax()).argmax())), message)
    return points[nearest]


def _series(readings: Readings) -> Iterator[Indices]:
    """Sets of rows in which one device at two times means two read points."""
    for channels in readings.by_parameter().values():
        yield np.concatenate([_rows_read(each, len(readings)) for each in channels])
    if not readings.channels:
        yield np.arange(len(readings))


def _rows_read(channel: Channel, count: int) -> Indices:
    rows = channel.row_numbers(count)
    return rows[~np.isnan(channel.values)] if isinstance(channel.values, np.ndarray) else rows


def _latest_before(readings: Readings, index: Indices, count: int) -> Indices:
    """For each distinct time, the latest earlier one at which any device was also read; else -1."""
    subject = readings.device.codes.astype(np.int64)
    if readings.measured_at is not None:
        levels, level = distinct(readings.measured_at)
        subject = subject * len(levels) + level
    latest = np.full(count, -1)
    for rows in _series(readings):
        owner, time = np.divmod(np.sort(subject[rows] * count + index[rows], kind="stable"), count)
        follows = (owner[1:] == owner[:-1]) & (time[1:] > time[:-1])
        np.maximum.at(latest, time[1:][follows], time[:-1][follows])
    return latest


def _clustered(
    values: Floats, counts: Indices, reach: Floats, apart_from: Indices, preferred: Sequence[float]
) -> Floats:
    """For each of the ascending values, the nominal one of its cluster."""
    nominal = values.copy()
    ends = np.searchsorted(values, values + reach, side="right")
    start = 0
    while start < len(values):
        end = max(int(ends[start]), start + 1)
        if (clashes := apart_from[start + 1 : end] >= start).any():
            # Two read points lie within reach: they part at the widest gap between the times that clash.
            clash = start + 1 + int(clashes.argmax())
            end = int(apart_from[clash]) + 1 + int(np.diff(values[apart_from[clash] : clash + 1]).argmax())
        if end > start + 1:
            nominal[start:end] = _nominal(values[start:end], counts[start:end], preferred)
        start = end
    return nominal


def _nominal(values: Floats, counts: Indices, preferred: Sequence[float]) -> float:
    """A duration that is asked for, else the time of most readings, else the roundest one between them."""
    low, high = float(values[0]), float(values[-1])
    if inside := [each for each in (0.0, *preferred) if low <= each <= high]:
        return inside[0]
    if 2 * counts.max() > counts.sum():
        return float(values[counts.argmax()])
    middle = float(np.average(values, weights=counts))
    for step in (1000, 500, 100, 168, 50, 24, 10, 5, 1, 0.5, 0.1):
        first, last = math.ceil(low / step), math.floor(high / step)
        if first <= last:
            return min(max(round(middle / step), first), last) * step
    return middle


def set_temperatures(measured_at: Floats, assume: Callable[[str], None]) -> Floats:
    """Readings at 24.9 and 25.1 °C are both at 25 °C."""
    levels, level = distinct(measured_at)
    count = int(np.isfinite(levels).sum())
    nominal = levels.copy()
    reach = np.full(count, SAME_TEMPERATURE_K)
    nominal[:count] = _clustered(levels[:count], np.bincount(level)[:count], reach, np.full(count, -1), ())
    if not np.array_equal(nominal, levels, equal_nan=True):
        assume(
            f"Readings whose temperatures lie within {SAME_TEMPERATURE_K} K count as taken at the same one."
        )
    return nominal[level]
