"""Which readings a criterion needs, and who lacks one. Read points belong to a parameter and a cell."""

from functools import cached_property

import numpy as np

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import format_quantity
from qualcheck.core.stresses import OVEN_TOLERANCE_K, StressColumn
from qualcheck.core.units import CELSIUS, Quantity
from qualcheck.engine.stress_columns import set_points
from qualcheck.evidence.tables import Measurements
from qualcheck.spec.criteria import Criterion

# A stated read point is found this far from its nominal time.
_READ_POINT_TOLERANCE = 0.05


@dataclass(frozen=True)
class Channel:
    """The readings of one parameter at one measurement temperature. `where` reads ' at 25 °C', or ''."""

    is_read: Mask
    where: str = ""
    is_needed: bool = True  # or its readings are judged as far as they go


@dataclass(frozen=True)
class Gaps:
    """Per device: it lacks a reading that others in its cell have, or one that none of them has."""

    missing: Mask
    unmeasured: Mask
    lacking: tuple[str, ...] = ()  # the readings that none has, such as 'at 0 h'


@dataclass(frozen=True)
class Schedule:
    """A table with the cell of each device. In a destructive test, each is due only at its own read point."""

    table: Measurements
    cells: Indices
    is_destructive: bool = False

    @cached_property
    def has_reading(self) -> Mask:
        """Per row, whether any parameter was read."""
        has_reading = np.zeros(len(self.table.device), dtype=bool)
        for name in (*self.table.values, *self.table.texts):
            if not has_reading.all():
                has_reading |= self.is_read(name)
        return has_reading

    @cached_property
    def is_regular(self) -> bool:
        """Whether every device has one row at each read point, so that a column is a plain matrix."""
        table = self.table
        return table.measured_at is None and len(table.device) == len(self.cells) * len(table.read_points)

    @cached_property
    def is_dead(self) -> Mask:
        dead = self.table.dead
        return self.table.any_row(dead) if dead.any() else np.zeros(len(self.cells), dtype=bool)

    @cached_property
    def end(self) -> Indices:
        """Per device, the last read point of its cell. A cell read only at 0 h has that of the test."""
        table = self.table
        if self.is_destructive:
            return table.point
        if self.is_regular and not self.is_dead.any():
            return np.full(len(self.cells), len(table.read_points) - 1)
        last = np.maximum.reduceat(np.where(table.dead & ~self.has_reading, 0, table.point), table.starts)
        ends = np.zeros(self.cells.max() + 1, dtype=int)
        np.maximum.at(ends, self.cells, last)
        return np.where(table.read_points[ends] == 0, ends.max(), ends)[self.cells]

    @cached_property
    def hours_run(self) -> Floats:
        """Per device, the time of its last reading, in the table's unit; NaN if it has none."""
        time = self.table.time
        read = time if self.has_reading.all() else np.where(self.has_reading, time, np.nan)
        return np.fmax.reduceat(read, self.table.starts)

    @cached_property
    def vanished(self) -> Mask:
        """Per device: it did not die, and nothing was read of it at the end."""
        return ~self.read_at(self.has_reading, self.end) & ~self.is_dead

    def is_read(self, parameter: str) -> Mask:
        if parameter in self.table.values:
            return ~np.isnan(self.table.values[parameter])
        if parameter in self.table.texts:
            return self.table.texts[parameter].is_not_null().to_numpy()
        return np.zeros(len(self.table.device), dtype=bool)

    def read_at(self, is_read: Mask, point: Indices | int) -> Mask:
        """Per device, whether it was read at a read point, which may be one for each device."""
        if self.is_regular:
            return np.asarray(is_read[self.table.starts + point] & (point >= 0))
        wanted = point if isinstance(point, int) else point[self.table.device]
        return self.table.any_row(is_read & (self.table.point == wanted))

    def point_at(self, time: Quantity | None) -> int:
        """The read point at a stated time, which is 0 h for None; -1 if the table has none there."""
        table = self.table
        if time is None or time.value == 0:
            return 0 if table.read_points[0] == 0 else -1
        if not table.timed or not time.unit.measures_same(table.time_unit):
            return -1
        distance = np.abs(table.read_points / time.to(table.time_unit) - 1)
        return int(distance.argmin()) if distance.min() <= _READ_POINT_TOLERANCE else -1

    def is_taken_at(self, temperature: Quantity) -> Mask:
        """Per row, whether it was measured at this temperature."""
        if self.table.measured_at is None:
            return np.zeros(len(self.table.device), dtype=bool)
        return np.asarray(np.abs(self.table.measured_at - temperature.to(CELSIUS)) <= OVEN_TOLERANCE_K)

    def channels(self, parameter: str, temperatures: tuple[Quantity, ...] = ()) -> list[Channel]:
        """One for each of the temperatures, or else for each at which the parameter was read."""
        is_read, measured_at = self.is_read(parameter), self.table.measured_at
        if temperatures:
            return [Channel(is_read & self.is_taken_at(each), f" at {each}") for each in temperatures]
        if measured_at is None or not is_read.any():
            return [Channel(is_read)]
        levels = set_points(StressColumn(measured_at, CELSIUS))
        return [
            Channel(is_read & np.isnan(levels))
            if np.isnan(level)
            else Channel(is_read & (levels == level), f" at {format_quantity(level, '°C')}")
            for level in np.unique(levels[is_read])
        ]

    def channels_of(self, criterion: Criterion) -> list[Channel]:
        """All that a criterion applies to."""
        channels = self.channels(criterion.parameter, criterion.measured_at)
        if criterion.and_between and (measured_at := self.table.measured_at) is not None:
            ends = [each.to(CELSIUS) for each in criterion.measured_at]
            is_rest = ~((measured_at < min(ends)) | (measured_at > max(ends)))
            is_rest &= ~np.any([each.is_read for each in channels], axis=0)
            others = self.channels(criterion.parameter)
            return channels + [Channel(each.is_read & is_rest, each.where, False) for each in others]
        if criterion.measured_at or not criterion.drifts or len(channels) == 1:
            return channels
        # Hot and cold readings that were taken for another rule have no baseline, and need none.
        is_first = self.table.point == self.point_at(criterion.baseline)
        based = [each for each in channels if (each.is_read & is_first).any()]
        return [
            replace(each, is_needed=(each.is_read & is_first).any() or not self.covers(based, each.is_read))
            for each in channels
        ]

    def covers(self, channels: list[Channel], rows: Mask) -> bool:
        """Whether each of these rows has a reading of the same device and read point in the channels."""
        key = self.table.device * len(self.table.read_points) + self.table.point
        return bool(channels and np.isin(key[rows], np.concatenate([key[c.is_read] for c in channels])).all())

    def gaps(self, criterion: Criterion, channels: list[Channel]) -> Gaps:
        missing = np.zeros(len(self.cells), dtype=bool)
        unmeasured, ever_read = missing.copy(), missing.copy()
        lacking = []
        for channel in (each for each in channels if each.is_needed):
            in_use = self._in_cell(self.table.any_row(channel.is_read))
            ever_read |= in_use
            if self.is_destructive:
                missing |= ~channel.is_read | bool(criterion.drifts)
            else:
                missing |= self._skips_a_point(channel.is_read)
            if criterion.measured_at and not in_use.all():
                unmeasured |= ~in_use
                lacking.append(f"taken{channel.where}")
            for when, is_met in self._needed(criterion, channel):
                if (absent := in_use & ~self._in_cell(is_met)).any():
                    unmeasured |= absent
                    lacking.append(when + (f", taken{channel.where}" if channel.where else ""))
        return Gaps(missing, unmeasured | ~ever_read, tuple(dict.fromkeys(lacking)))

    def _needed(self, criterion: Criterion, channel: Channel) -> list[tuple[str, Mask]]:
        """The read points that a criterion cannot do without, each with the devices that satisfy it."""
        stated = [time for time in criterion.read_at if isinstance(time, Quantity)]
        stated += [criterion.baseline or Quantity(0, self.table.time_unit)] if criterion.drifts else []
        needed = [(f"at {time}", self.read_at(channel.is_read, self.point_at(time))) for time in stated]
        at_end = self.read_at(channel.is_read, self.end)
        if criterion.drifts:
            at_end &= self.end > self.point_at(criterion.baseline)
        elif "end" in criterion.read_at:
            at_end &= (self.table.read_points[self.end] > 0) | (not self.table.timed)
        else:
            # Another parameter may have the last read point to itself, but a blank one is everyone's.
            at_end |= self.read_at(self.has_reading, self.end)
            is_for_start = any(time.value == 0 for time in stated)
            if self.table.read_points[-1] > 0 and not is_for_start:
                is_stressed = self.table.read_points[self.table.point] > 0
                is_aged = self.table.any_row(channel.is_read & is_stressed)
                needed.append(("after the stress began", is_aged | (self.is_destructive and is_aged.any())))
        return [*needed, ("at the end of the test", at_end)]

    def _in_cell(self, devices: Mask) -> Mask:
        """Per device, whether the mask holds for any device of its cell."""
        if devices.all():
            return devices.copy()
        return np.asarray(np.bincount(self.cells, weights=devices)[self.cells] > 0)

    def _skips_a_point(self, is_read: Mask) -> Mask:
        table, points = self.table, len(self.table.read_points)
        if self.is_regular and is_read.all():
            return np.zeros(len(self.cells), dtype=bool)
        device, point = table.device[is_read], table.point[is_read]
        is_new = np.ones(len(device), dtype=bool)
        is_new[1:] = (device[1:] != device[:-1]) | (point[1:] != point[:-1])
        cell_points = np.unique(self.cells[device] * points + point)
        expected = np.bincount(cell_points // points, minlength=self.cells.max() + 1)
        return np.asarray(np.bincount(device[is_new], minlength=len(self.cells)) < expected[self.cells])
