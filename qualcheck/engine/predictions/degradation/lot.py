"""The devices of all the tests of one prediction, side by side."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.data_classes import dataclass, fields
from qualcheck.core.formatting import format_quantity, in_words
from qualcheck.core.stresses import StressColumn
from qualcheck.core.units import CELSIUS, Quantity, Unit
from qualcheck.engine.predictions.degradation.ageing_stresses import (
    Acceleration,
    Exposure,
    exposure_of,
    reading_temperatures,
)
from qualcheck.engine.predictions.degradation.followed_readings import Followed, UnusableReadingsError, follow
from qualcheck.engine.stress_columns import set_points, values_in, with_junction_temperature
from qualcheck.engine.test_run import TestRun
from qualcheck.life.degradation.censoring import Fates
from qualcheck.spec.degradation import Correction
from qualcheck.spec.specification import Specification

# For the rounding in a change of unit.
_EARLY_SHARE = 1e-9


@dataclass(frozen=True)
class Member:
    """One test's share of the lot."""

    followed: Followed
    exposure: Exposure

    @property
    def run(self) -> TestRun:
        return self.followed.run


@dataclass(frozen=True)
class Lot:
    """Arrays are per device, or of shape (readings, devices). Times are in `time_unit`."""

    spec: Specification
    members: Sequence[Member]

    @property
    def unit(self) -> Unit:
        return self.members[0].followed.unit

    @property
    def time_unit(self) -> Unit:
        return self.members[0].followed.schedule.table.time_unit

    @property
    def parameter_title(self) -> str:
        return self.spec.parameter_title(self.members[0].followed.criterion.parameter)

    @property
    def is_stepped(self) -> bool:
        return any(member.exposure.stepped for member in self.members)

    def spans(self) -> Iterator[tuple[Member, slice]]:
        start = 0
        for member in self.members:
            yield member, slice(start, start := start + len(member.run.cells))

    @cached_property
    def names(self) -> pl.Series:
        """A name that two tests use gets its test's in brackets."""
        names = pl.concat([member.followed.schedule.table.devices for member in self.members])
        if len(self.members) == 1:
            return names
        tests = pl.Series([member.run.name for member in self.members]).gather(self.member_of)
        return (names + " (" + tests + ")").zip_with(names.is_duplicated(), names)

    def names_of(self, which: Mask) -> list[str]:
        return self.names.filter(which).to_list()

    @cached_property
    def member_of(self) -> Indices:
        return np.repeat(np.arange(len(self.members)), [len(member.run.cells) for member in self.members])

    @cached_property
    def cells(self) -> Indices:
        firsts = np.cumsum([0, *(member.run.cells.max() + 1 for member in self.members)])
        return np.asarray(
            np.concatenate([member.run.cells for member in self.members]) + firsts[self.member_of]
        )

    @cached_property
    def time(self) -> Floats:
        """A device with fewer readings than others has its last time repeated."""
        return np.fmax.accumulate(self.columns(member.exposure.time for member in self.members), axis=0)

    @cached_property
    def recorded_time(self) -> Floats:
        times = (member.followed.schedule.table.time for member in self.members)
        return np.fmax.accumulate(self.columns(times), axis=0)

    @cached_property
    def readings(self) -> Floats:
        followed = [member.followed for member in self.members]
        return self.columns(np.where(each.is_exact, each.values, np.nan) for each in followed)

    def settled(self, start: Quantity | None) -> Floats:
        """The readings from the end of the settling period on, and none before the criterion's baseline."""
        counted = self.columns(member.followed.counts_drift.astype(float) for member in self.members) == 1
        if start is not None:
            counted &= self.recorded_time >= self.in_time_unit(start, "from") * (1 - _EARLY_SHARE)
        return np.where(counted, self.readings, np.nan)

    @cached_property
    def baseline(self) -> Floats:
        return np.concatenate([member.followed.baseline for member in self.members])

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        lower, upper = np.concatenate([member.followed.limits for member in self.members], axis=1)
        return lower, upper

    @cached_property
    def fates(self) -> Fates:
        each = [member.followed.fates(member.exposure.time) for member in self.members]
        return Fates(*(np.concatenate([getattr(one, part.name) for one in each]) for part in fields(Fates)))

    @cached_property
    def test_length(self) -> Floats:
        """Per cell."""
        lengths = np.zeros(self.cells.max() + 1)
        np.maximum.at(lengths, self.cells, self.fates.ended)
        np.maximum.at(lengths, self.cells, np.where(np.isnan(self.readings), 0, self.time).max(axis=0))
        return lengths

    @cached_property
    def stresses(self) -> dict[str, StressColumn]:
        """Per device, with the junction temperature; NaN where its test does not state one."""
        each = [
            with_junction_temperature(member.exposure.stresses, self.spec.part) for member in self.members
        ]
        units = {name: column.unit for stresses in each for name, column in stresses.items()}
        joined = {name: StressColumn(np.full(len(self.cells), np.nan), unit) for name, unit in units.items()}
        for (_, span), stresses in zip(self.spans(), each, strict=True):
            for name in stresses:
                joined[name].values[span] = values_in(stresses, name, units[name])
        return joined

    def cell_label(self, cell: int, with_lot: bool = True) -> str:
        """What tells a cell from the others."""
        devices = np.flatnonzero(self.cells == cell)
        member, span = list(self.spans())[self.member_of[devices[0]]]
        parts = [member.run.title] if len(self.members) > 1 else []
        for name, column in member.exposure.stresses.items():
            levels = self.stresses[name].values
            is_set = np.ptp(levels[devices]) == 0
            if is_set and (name == "temperature" or np.ptp(levels[span]) > 0):
                level = format_quantity(column.values[devices[0] - span.start], str(column.unit))
                parts.append(level if name == "temperature" else f"{in_words(name)} {level}")
        lots = member.followed.schedule.table.labels.get("lot")
        if with_lot and lots is not None and lots.n_unique() > 1:
            parts.append(f"lot {lots[int(devices[0] - span.start)] or 'not stated'}")
        return ", ".join(parts) or member.run.title

    def in_time_unit(self, time: Quantity, key: str) -> float:
        if not time.unit.measures_same(self.time_unit):
            raise UnusableReadingsError(
                f"'{key}' is {time}, but the readings are counted in {self.time_unit}."
            )
        return time.to(self.time_unit)

    def columns(self, per_row: Iterable[Floats]) -> Floats:
        """A figure of each row of each test, as one array of (readings, devices)."""
        grids = [member.followed.columns(rows) for member, rows in zip(self.members, per_row, strict=True)]
        joined = np.full((max(map(len, grids)), len(self.cells)), np.nan)
        for (_, span), grid in zip(self.spans(), grids, strict=True):
            joined[: len(grid), span] = grid
        return joined


def gather(
    spec: Specification,
    criterion: str,
    runs: Sequence[TestRun],
    correction: Correction | None = None,
    with_laws: Collection[str] = (),
    acceleration: Acceleration | None = None,
) -> Lot:
    """Raises UnusableReadingsError where the runs hold nothing that a path could follow."""
    members = []
    for run in runs:
        if run.measurements:
            followed = follow(spec, criterion, run, correction)
            _check(followed, spec, is_corrected=correction is not None)
            members.append(Member(followed, exposure_of(run, spec.part, with_laws, acceleration)))
    if not members:
        raise UnusableReadingsError("There are no readings to follow over time.")
    if len({member.followed.schedule.table.time_unit for member in members}) > 1:
        raise UnusableReadingsError(
            "Some tests count hours and others cycles, so their lives cannot be pooled."
        )
    return Lot(spec, members)


def _check(followed: Followed, spec: Specification, is_corrected: bool) -> None:
    table, run = followed.schedule.table, followed.run
    subject = f"{spec.parameter_title(followed.criterion.parameter)} in '{run.title}'"
    if not table.timed:
        raise UnusableReadingsError(f"The readings of {subject} have no times, so they give no path.")
    if is_corrected:
        unplaced = followed.schedule.is_read(followed.criterion.parameter) & np.isnan(
            reading_temperatures(run)
        )
        if unplaced.any():
            raise UnusableReadingsError(
                f"Readings of {subject} lack the temperature that the correction needs."
            )
    if not followed.is_read.any():
        raise UnusableReadingsError(f"There are no readings of {subject}.")
    for step in run.evidence.stated.conditions.steps if run.evidence else ():
        if not step.duration.unit.measures_same(table.time_unit):
            raise UnusableReadingsError(
                f"A step lasts {step.duration}, but {subject} is read by {table.time_unit}."
            )
    if table.measured_at is not None and not is_corrected:
        levels = np.where(followed.is_read, set_points(StressColumn(table.measured_at, CELSIUS)), np.nan)
        if (np.fmax.reduceat(levels, table.starts) > np.fmin.reduceat(levels, table.starts)).any():
            raise UnusableReadingsError(
                f"The readings of {subject} were taken at several temperatures. Give the criterion one "
                "'measured_at', or the prediction a 'correction'."
            )
