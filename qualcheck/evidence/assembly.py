"""Readings to sorted Measurements. An identical repeat counts once; a conflicting one needs a rule."""

from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np
import polars as pl
from numpy.typing import NDArray

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.errors import InputError, Place, Problem, refuse
from qualcheck.core.formatting import count_of, format_number, format_quantity, in_words
from qualcheck.core.stresses import StressColumn, set_point_tolerance
from qualcheck.evidence.readings import Channel, Readings, concatenate, joined_locator
from qualcheck.evidence.tables import Locator, Measurements
from qualcheck.readers.categories import Coded, distinct
from qualcheck.readers.notes import MOST_ROWS_LISTED, Notes
from qualcheck.readers.values.figures import DEAD, Marks

Choice = Literal["first", "last", "highest", "lowest"]

_SAME = 1e-12  # what a change of unit leaves of an identical repeat
_MOST_CONFLICTS = 5


def join_measurements(first: Measurements, second: Measurements) -> Measurements:
    """Both tables, joined on device, read point and `measured_at`. Refuses readings that conflict."""
    if first.time_unit != second.time_unit:
        message = f"This table counts in {second.time_unit}, and the test's other one in {first.time_unit}."
        raise refuse(second.locate(0, None), message)
    nominal = np.concatenate([table.read_points[table.point] for table in (first, second)])
    read_points, point = np.unique(nominal, return_inverse=True)
    return assemble(concatenate([as_readings(first), as_readings(second)]), (read_points, point))


def _at(locate: Locator, parameter: str | None) -> Callable[[int], Place]:
    return lambda row: locate(row, parameter)


def as_readings(table: Measurements) -> Readings:
    columns: dict[str, Floats | pl.Series] = {**table.values, **table.texts}
    return Readings(
        device=Coded(table.devices, table.device),
        time=table.time,
        time_unit=table.time_unit,
        timed=table.timed,
        measured_at=table.measured_at,
        channels=[
            Channel(
                parameter=name, values=values, marks=table.bounds.get(name), place=_at(table.locate, name)
            )
            for name, values in columns.items()
        ],
        dead=table.dead,
        stresses=table.stresses,
        labels={name: labels.gather(table.device) for name, labels in table.labels.items()},
        place=_at(table.locate, None),
    )


def assemble(
    readings: Readings,
    points: tuple[Floats, Indices] | None = None,
    retest: Choice | None = None,
    notes: Notes | None = None,
) -> Measurements:
    """`points` holds the read points and the one of each row. `notes` hear of each repeat left out."""
    devices, device = readings.device.names, readings.device.codes
    read_points, point = points or distinct(readings.time)
    rows = Arrangement.of(device, point, len(read_points), readings.measured_at)
    merger = _Merger(readings, rows, retest, notes)
    merged = {name: merger.merge(channels) for name, channels in readings.by_parameter().items()}
    stresses = {name: merger.stress(name, column) for name, column in readings.stresses.items()}
    if merger.problems:
        raise InputError(*merger.problems)
    dead = np.zeros(rows.count, bool) if readings.dead is None else rows.any(readings.dead)
    bounds = {}
    for name, each in merged.items():
        if each.marks is not None:
            dead = dead | (each.marks == DEAD)
            if (signs := np.where(each.marks == DEAD, np.int8(0), each.marks)).any():
                bounds[name] = signs
    places, row_place, first = {name: each.place for name, each in merged.items()}, readings.place, rows.first

    def locate(row: int, parameter: str | None) -> Place:
        found = places[parameter](int(row)) if parameter in places else None
        return found or row_place(int(row if first is None else first[row]))

    return Measurements(
        devices=devices,
        device=rows.pick(device),
        read_points=read_points,
        point=rows.pick(point),
        time=rows.pick(readings.time),
        time_unit=readings.time_unit,
        timed=readings.timed,
        measured_at=None if readings.measured_at is None else rows.pick(readings.measured_at),
        values={name: each.values for name, each in merged.items() if isinstance(each.values, np.ndarray)},
        bounds=bounds,
        texts={name: each.values for name, each in merged.items() if isinstance(each.values, pl.Series)},
        dead=dead,
        stresses=stresses,
        labels={name: _per_device(readings, name) for name in readings.labels},
        locate=locate,
    )


@dataclass(frozen=True)
class Arrangement:
    """Which sorted row each row goes to, and the first that goes to each. None where they are in order."""

    count: int
    first: Indices | None = None
    target: Indices | None = None

    @classmethod
    def of(cls, device: Indices, point: Indices, points: int, measured_at: Floats | None) -> "Arrangement":
        key = device.astype(np.int64)
        key *= points
        key += point
        if measured_at is not None:
            levels, level = distinct(measured_at)
            key = key * len(levels) + level
        if (key[1:] > key[:-1]).all():
            return cls(len(key))
        positions = np.arange(len(key), dtype=np.int32)
        if key.max() > 4 * len(key):
            key = np.unique(key, return_inverse=True)[1]
        # A counting sort: keys are dense, since most devices have most read points.
        slots = np.full(key.max() + 1, len(key), np.int32)
        np.minimum.at(slots, key, positions)
        taken = slots < len(key)
        return cls(int(taken.sum()), slots[taken], (np.cumsum(taken, dtype=np.int32) - 1)[key])

    def pick(self, column: NDArray[Any]) -> NDArray[Any]:
        return column if self.first is None else column[self.first]

    def targets(self, rows: Indices) -> Indices:
        return rows if self.target is None else self.target[rows]

    def any(self, rows: Mask) -> Mask:
        found = np.zeros(self.count, bool)
        found[self.targets(np.flatnonzero(rows))] = True
        return found


@dataclass(frozen=True)
class _Merged:
    values: Floats | pl.Series
    marks: Marks | None
    place: Callable[[int], Place | None]


@dataclass
class _Merger:
    readings: Readings
    rows: Arrangement
    retest: Choice | None
    notes: Notes | None
    problems: list[Problem] = field(default_factory=list)

    def merge(self, channels: Sequence[Channel]) -> _Merged:
        """One value for each sorted row, from all the channels of one parameter."""
        first, size = self.rows.first, len(self.readings)
        channel = channels[0] if len(channels) == 1 else _stacked(channels, size)
        values, marks, place = channel.values, channel.marks, channel.place
        if isinstance(channel.rows, slice) and len(values) == size == self.rows.count:
            if first is None:
                return _Merged(values, marks, place)
            return _Merged(
                values[first], None if marks is None else marks[first], lambda row: place(int(first[row]))
            )
        is_read = values.is_not_null().to_numpy() if isinstance(values, pl.Series) else ~np.isnan(values)
        entries = np.flatnonzero(is_read if marks is None else is_read | (marks == DEAD)).astype(np.int32)
        target = self.rows.targets(channel.row_numbers(size)[entries])
        winner = np.full(self.rows.count, -1, np.int32)
        if self.retest in ("highest", "lowest") and not isinstance(values, pl.Series):
            # A dead device, whose figure is NaN, sorts last.
            order = np.argsort(values[entries] * (1 if self.retest == "highest" else -1), kind="stable")
            np.maximum.at(winner, target[order], np.arange(len(order), dtype=np.int32))
            winner = np.append(entries[order], np.int32(-1))[winner]
        else:
            np.maximum.at(winner, target, entries)
            if self.retest != "last":
                np.minimum.at(winner, target, entries)
        repeated = winner[target] != entries
        self._settle(channel, entries[repeated], winner[target[repeated]])
        return _Merged(
            _taken(values, winner),
            None if marks is None else np.where(winner < 0, np.int8(0), marks[winner]),
            lambda row: place(int(winner[row])) if winner[row] >= 0 else None,
        )

    def _settle(self, channel: Channel, repeats: Indices, winners: Indices) -> None:
        values, marks = channel.values, channel.marks
        if isinstance(values, pl.Series):
            same = values.gather(repeats).eq_missing(values.gather(winners)).to_numpy()
        else:
            same = np.isclose(values[repeats], values[winners], rtol=_SAME, atol=0, equal_nan=True)
        if marks is not None:
            same = same & (marks[repeats] == marks[winners])
        name = in_words(channel.parameter)
        if self.retest is None and not same.all():
            rows = channel.row_numbers(len(self.readings))
            for repeat, winner in zip(repeats[~same][:_MOST_CONFLICTS], winners[~same], strict=False):
                message = (
                    f"{self._subject(int(rows[repeat]))} has two values of {name}: {_shown(channel, repeat)} "
                    f"here and {_shown(channel, winner)} at {channel.place(int(winner))}. If they are of two "
                    "devices, name the columns that tell them apart in the evidence file, like 'device: "
                    "[S/N, Channel]'. If it was read again, say which counts with 'retest: first' or "
                    "'retest: last'."
                )
                self.problems.append(Problem(channel.place(int(repeat)), message))
        if self.notes is None:
            return
        if not same.all():
            count = count_of(int((~same).sum()), "reading")
            self.notes.caution(
                "retest",
                f"{count} of {name} gave way to the {self.retest} of a retest's values, in "
                f"{channel.place(int(repeats[same.argmin()])).file}.",
            )
        for index in np.argsort(same, kind="stable")[:MOST_ROWS_LISTED]:
            repeat, other = int(repeats[index]), channel.place(int(winners[index]))
            reason = "repeats" if same[index] else f"gives way to the {self.retest} reading, at"
            self.notes.skip(channel.place(repeat), f"{name} {_shown(channel, repeat)} {reason} {other}")
        if (unlisted := len(repeats) - MOST_ROWS_LISTED) > 0:
            self.notes.skip(Place(channel.place(int(repeats[-1])).file), f"{unlisted} more repeats of {name}")

    def _subject(self, row: int) -> str:
        readings = self.readings
        time = format_quantity(readings.time[row], readings.time_unit.symbol, 6)
        return f"Device {readings.device[row]}" + (f" at {time}" if readings.timed else "")

    def stress(self, name: str, column: StressColumn) -> StressColumn:
        """Rows that merge must share their stresses, or they are not the same device."""
        rows, values = self.rows, column.values
        if rows.target is None or rows.count == len(values):
            return replace(column, values=rows.pick(values))
        merged = rows.pick(values)
        gaps = np.isnan(merged)[rows.target] & ~np.isnan(values)
        merged[rows.target[gaps]] = values[gaps]
        apart = np.abs(values - merged[rows.target]) > 2 * set_point_tolerance(values, column.unit)
        if apart.any():
            row = int(apart.argmax())
            first, second = (
                format_quantity(each, column.unit.symbol) for each in (merged[rows.target[row]], values[row])
            )
            message = (
                f"{self._subject(row)} stands at {in_words(name)} {first} and again at {second}. Give each "
                "device a name of its own. If the column holds a condition of the reading and not the "
                "stress, map it under 'columns' to measured_at."
            )
            self.problems.insert(0, Problem(self.readings.place(row), message))
        return replace(column, values=merged)


def _stacked(channels: Sequence[Channel], size: int) -> Channel:
    """The channels as one, in the order of their rows, which is what 'first' and 'last' go by."""
    rows = np.concatenate([channel.row_numbers(size) for channel in channels])
    order = np.argsort(rows, kind="stable")
    place = joined_locator([each.place for each in channels], [len(each.values) for each in channels])
    texts = [channel.values for channel in channels if isinstance(channel.values, pl.Series)]
    values = pl.concat(texts) if texts else np.concatenate([channel.values for channel in channels])
    marks = None
    if any(channel.marks is not None for channel in channels):
        each = [np.zeros(len(one.values), np.int8) if one.marks is None else one.marks for one in channels]
        marks = np.concatenate(each)[order]
    return Channel(
        parameter=channels[0].parameter,
        values=values[order],
        marks=marks,
        rows=rows[order],
        place=lambda entry: place(order[entry]),
    )


def _taken(values: Floats | pl.Series, entries: Indices) -> Floats | pl.Series:
    """The values at `entries`; unread at -1."""
    if isinstance(values, pl.Series):
        return values.clone().extend_constant(None, 1).gather(entries)
    return np.append(values, np.nan)[entries]


def _shown(channel: Channel, entry: int) -> str:
    value, mark = channel.values[int(entry)], 0 if channel.marks is None else int(channel.marks[entry])
    if isinstance(value, str):
        return f"'{value}'"
    return "'failed'" if mark == DEAD else ("<", "", ">")[mark + 1] + format_number(value, 10)


def _per_device(readings: Readings, name: str) -> pl.Series:
    labels, device = readings.labels[name], readings.device.codes
    stated = np.flatnonzero(labels.is_not_null().to_numpy())
    source = np.full(len(readings.device.names), -1)
    np.maximum.at(source, device[stated], stated)
    differs = (labels.gather(stated) != labels.gather(source[device[stated]])).to_numpy()
    if differs.any():
        row = int(stated[differs.argmax()])
        other = int(source[device[row]])
        raise refuse(
            readings.place(row),
            f"Device {readings.device[row]} is in {name} '{labels[row]}' here and in '{labels[other]}' at "
            f"{readings.place(other)}. Correct one, or give each device a name of its own.",
        )
    return pl.Series(_taken(labels, source)).cast(pl.String)
