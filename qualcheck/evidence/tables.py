"""The typed tables that the engine reads. They are arrays with one entry per row, and are never changed."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from qualcheck.core.arrays import Floats, Indices, Integers, Mask
from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.errors import Place
from qualcheck.core.stresses import StressColumn
from qualcheck.core.units import HOUR, Unit
from qualcheck.evidence.identity import nobody, roster_of

# The place of a row; with a parameter's name, the place of that reading.
Locator = Callable[[int, str | None], Place]


@dataclass(frozen=True, kw_only=True)
class TimedRows:
    """What all tables have."""

    time: Floats  # per row, in `time_unit`
    time_unit: Unit = HOUR  # HOUR or CYCLES
    stresses: Mapping[str, StressColumn] = field(default_factory=dict)
    labels: Mapping[str, pl.Series] = field(default_factory=dict)  # may be null
    locate: Locator = field(repr=False)

    def _taken(self, rows: Indices, labelled: Indices, **others: Any) -> Self:
        return replace(
            self,
            time=self.time[rows],
            stresses={name: replace(col, values=col.values[rows]) for name, col in self.stresses.items()},
            labels={name: labels.gather(labelled) for name, labels in self.labels.items()},
            locate=lambda row, parameter: self.locate(int(rows[row]), parameter),
            **others,
        )


@dataclass(frozen=True, kw_only=True)
class Measurements(TimedRows):
    """One row per device, read point and measurement temperature, sorted by device and then read point.

    A row exists wherever the file has one, even if all its readings are blank. Every device has a row.
    `time` is as recorded, and may lie a little off the read point. `labels` are per DEVICE: 'group', 'lot',
    and 'serial' where the names hold the lot.
    """

    devices: pl.Series  # names, in the order of their first appearance
    device: Indices  # per row, into `devices`
    read_points: Floats  # the nominal read points, ascending, in `time_unit`
    point: Indices  # per row, into `read_points`
    timed: bool = True  # False where the file gives only an order (pre and post), or no time at all
    measured_at: Floats | None = None  # per row, in °C; NaN where not stated
    values: Mapping[str, Floats]  # by parameter, in its unit in the specification; NaN is unread, never inf
    bounds: Mapping[str, NDArray[np.int8]] = field(default_factory=dict)  # -1 for '<x', +1 for '>x', else 0
    # The least and the most that each row stands for, where a figure was worked out from bounds.
    ranges: Mapping[str, tuple[Floats, Floats]] = field(default_factory=dict)
    texts: Mapping[str, pl.Series] = field(default_factory=dict)  # observations, trimmed; null is unread
    dead: Mask  # per row: a cell says OPEN, SHORT or the like

    @cached_property
    def starts(self) -> Indices:
        """The first row of each device."""
        return np.searchsorted(self.device, np.arange(len(self.devices), dtype=self.device.dtype))

    def names(self, which: Mask) -> tuple[str, ...]:
        """The names of the devices that a per-device mask selects."""
        return tuple(self.devices.gather(np.flatnonzero(which))) if which.any() else ()

    @property
    def roster(self) -> pl.DataFrame:
        return roster_of(self.devices, self.labels)

    def any_row(self, rows: Mask) -> Mask:
        """Per device, whether the mask holds for any of its rows."""
        return np.ones(len(self.devices), bool) if rows.all() else np.logical_or.reduceat(rows, self.starts)

    def only(self, which: Mask) -> Self:
        """The table of the devices that a per-device mask selects."""
        if which.all():
            return self
        rows, kept = np.flatnonzero(which[self.device]), np.flatnonzero(which)
        return self._taken(
            rows,
            kept,
            devices=self.devices.gather(kept),
            device=(np.cumsum(which) - 1)[self.device[rows]],
            point=self.point[rows],
            measured_at=None if self.measured_at is None else self.measured_at[rows],
            values={name: values[rows] for name, values in self.values.items()},
            bounds={name: signs[rows] for name, signs in self.bounds.items()},
            ranges={name: (low[rows], high[rows]) for name, (low, high) in self.ranges.items()},
            texts={name: texts.gather(rows) for name, texts in self.texts.items()},
            dead=self.dead[rows],
        )


@dataclass(frozen=True, kw_only=True)
class Lifetimes(TimedRows):
    """A `time` of 0 is a device dead on arrival. `labels` are per row: 'device', 'mode', 'lot' and more."""

    failed: Mask
    after: Floats  # a failure lies between `after` and `time`; NaN where the time is exact or it survived
    count: Integers  # at least 1
    entry: Floats | None = None  # the age at which each row came under observation; None where all were new

    @property
    def roster(self) -> pl.DataFrame:
        return roster_of(self.labels.get("device", nobody(len(self.time))), self.labels)

    def taken(self, rows: Indices) -> Self:
        own = {name: getattr(self, name)[rows] for name in ("failed", "after", "count")}
        return self._taken(rows, rows, entry=None if self.entry is None else self.entry[rows], **own)


@dataclass(frozen=True, kw_only=True)
class Counts(TimedRows):
    """One row per cell. `labels` are 'lot' and 'group'."""

    devices: Integers
    failures: Integers  # all of them, the excluded ones too
    excluded: Integers
    equal_lots: Integers  # 3 for '3 x 77', and else 1


@dataclass(frozen=True, kw_only=True)
class Sweeps:
    """Light-current curves. `curves` has a row per curve and no `values`.

    Curve i is the points `offsets[i]:offsets[i + 1]`, by rising current, without the unread ones.
    """

    curves: Measurements
    offsets: Indices
    current: Floats  # A
    optical_power: Floats  # W
