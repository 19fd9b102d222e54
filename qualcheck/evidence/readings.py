"""Readings in the order of their files, and how they become a sorted table."""

from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.errors import Place
from qualcheck.core.stresses import StressColumn, convert_stress
from qualcheck.core.units import HOUR, Unit
from qualcheck.evidence.identity import nobody
from qualcheck.readers.categories import Coded
from qualcheck.readers.values.figures import Marks


@dataclass(frozen=True, kw_only=True)
class Channel:
    """Readings of one parameter, such as a column. `rows` says where they stand, if not one in each row."""

    parameter: str
    values: Floats | pl.Series  # a Series holds observations
    marks: Marks | None = None
    rows: Indices | slice = field(default_factory=lambda: slice(None))
    place: Callable[[int], Place]  # of an entry of `values`

    def row_numbers(self, count: int) -> Indices:
        return np.arange(*self.rows.indices(count)) if isinstance(self.rows, slice) else self.rows


@dataclass(frozen=True, kw_only=True)
class Readings:
    """Rows in any order, repeats allowed. Every array but those of the channels has one entry per row."""

    device: Coded
    time: Floats
    time_unit: Unit = HOUR
    timed: bool = True
    measured_at: Floats | None = None
    channels: Sequence[Channel] = ()
    dead: Mask | None = None
    stresses: Mapping[str, StressColumn] = field(default_factory=dict)
    labels: Mapping[str, pl.Series] = field(default_factory=dict)
    place: Callable[[int], Place]

    def __len__(self) -> int:
        return len(self.time)

    def by_parameter(self) -> dict[str, list[Channel]]:
        found: dict[str, list[Channel]] = {}
        for channel in self.channels:
            found.setdefault(channel.parameter, []).append(channel)
        return found


def concatenate(parts: Sequence[Readings]) -> Readings:
    """The rows of all parts, which count time in the same unit."""
    if len(parts) == 1:
        return parts[0]
    sizes = [len(part) for part in parts]
    starts = [0, *accumulate(sizes)]
    dead = [np.zeros(len(part), bool) if part.dead is None else part.dead for part in parts]
    has_temperatures = any(part.measured_at is not None for part in parts)
    return Readings(
        device=Coded.joined([part.device for part in parts]),
        time=np.concatenate([part.time for part in parts]),
        time_unit=parts[0].time_unit,
        timed=all(part.timed for part in parts),
        measured_at=_joined([part.measured_at for part in parts], sizes) if has_temperatures else None,
        channels=[
            _shifted(channel, start, len(part))
            for part, start in zip(parts, starts, strict=False)
            for channel in part.channels
        ],
        dead=np.concatenate(dead),
        stresses=joined_stresses([part.stresses for part in parts], sizes),
        labels=joined_labels([part.labels for part in parts], sizes),
        place=joined_locator([part.place for part in parts], sizes),
    )


def _shifted(channel: Channel, start: int, size: int) -> Channel:
    if isinstance(channel.rows, slice):
        first, stop, step = channel.rows.indices(size)
        return replace(channel, rows=slice(start + first, start + stop, step))
    return replace(channel, rows=channel.rows + start)


def _joined(columns: Sequence[Floats | None], sizes: Sequence[int]) -> Floats:
    pairs = zip(columns, sizes, strict=True)
    return np.concatenate([np.full(size, np.nan) if column is None else column for column, size in pairs])


def joined_stresses(
    parts: Sequence[Mapping[str, StressColumn]], sizes: Sequence[int]
) -> dict[str, StressColumn]:
    units = {name: column.unit for part in reversed(parts) for name, column in part.items()}

    def values(part: Mapping[str, StressColumn], name: str) -> Floats | None:
        return convert_stress(name, part[name].values, part[name].unit, units[name]) if name in part else None

    return {
        name: StressColumn(_joined([values(part, name) for part in parts], sizes), unit)
        for name, unit in units.items()
    }


def joined_labels(parts: Sequence[Mapping[str, pl.Series]], sizes: Sequence[int]) -> dict[str, pl.Series]:
    return {
        name: pl.concat(
            part[name].cast(pl.String) if name in part else nobody(size)
            for part, size in zip(parts, sizes, strict=True)
        )
        for name in dict.fromkeys(name for part in parts for name in part)
    }


def joined_locator(locators: Sequence[Callable[..., Place]], sizes: Sequence[int]) -> Callable[..., Place]:
    """Each takes a row of its part, and all or none of them a parameter too."""
    starts = np.cumsum([0, *sizes])

    def locate(row: int, *parameter: str | None) -> Place:
        part = int(np.searchsorted(starts, row, side="right")) - 1
        return locators[part](int(row - starts[part]), *parameter)

    return locate
