"""The readings that a criterion follows, one column per device, and what they show without any fit."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.units import CELSIUS, KELVIN, WATT, Unit, convert
from qualcheck.engine.comparison import margin
from qualcheck.engine.criteria.schedule import Schedule
from qualcheck.engine.predictions.degradation.ageing_stresses import reading_temperatures
from qualcheck.engine.test_run import TestRun
from qualcheck.engine.thresholds import level_in, thresholds
from qualcheck.life.degradation.censoring import Fates
from qualcheck.life.degradation.thermal import at_reference
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.degradation import Correction
from qualcheck.spec.specification import Specification

# As shares of the drift that a criterion allows.
_WORN, _AS_NOISE = 1.0, 0.15


class UnusableReadingsError(Exception):
    """The readings cannot give lives. The message is a sentence for the dossier."""


@dataclass(frozen=True, kw_only=True)
class Followed:
    """One run's readings of a criterion's parameter. `values` and `is_read` are per row."""

    run: TestRun
    schedule: Schedule
    criterion: Criterion
    unit: Unit
    values: Floats
    is_read: Mask

    @cached_property
    def bounds(self) -> NDArray[np.int8]:
        table = self.schedule.table
        return table.bounds.get(self.criterion.parameter, np.zeros(len(table.device), dtype=np.int8))

    @cached_property
    def is_exact(self) -> Mask:
        """Per row: a figure, not a bound, of a device that has not died."""
        table = self.schedule.table
        return np.asarray(
            self.is_read & (self.bounds == 0) & (table.time < self._first(table.dead)[table.device])
        )

    @cached_property
    def baseline(self) -> Floats:
        """Per device; NaN where it was not read, or only as a bound."""
        table = self.schedule.table
        rows = self.is_exact & (table.point == self.schedule.point_at(self.criterion.baseline))
        baseline = np.full(len(table.devices), np.nan)
        baseline[table.device[rows]] = self.values[rows]
        return baseline

    @cached_property
    def counts_drift(self) -> Mask:
        """Per row, whether it is at or after the baseline."""
        return np.asarray(self.schedule.table.point >= self.schedule.point_at(self.criterion.baseline))

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        lower, upper = thresholds(self.criterion, self.unit, self.baseline)
        unknown = np.isnan(self.baseline) & bool(self.criterion.drifts)
        return np.where(unknown, np.nan, lower), np.where(unknown, np.nan, upper)

    def fates(self, time: Floats) -> Fates:
        """`time` is per row: as recorded, or the equivalent time of a step-stress test."""
        table = self.schedule.table
        past, within = self._against_limits()
        worn_at, died_at = self._first(past & ~table.dead, time), self._first(table.dead, time)
        worn = worn_at < died_at
        ended = np.minimum(worn_at, died_at)
        last_good = np.maximum.reduceat(
            np.where(within & (time < ended[table.device]), time, 0), table.starts
        )
        lost = self.run.lost & np.isinf(ended)
        if lost.any():
            last_good, ended = self._with_losses(lost, within, time, last_good, ended)
        is_over = np.isfinite(ended)
        return Fates(worn, is_over & ~worn, last_good, np.where(is_over, ended, last_good))

    def _against_limits(self) -> tuple[Mask, Mask]:
        """Per row: past a limit, or a bound that is open towards one; and known to be within them all."""
        device, criterion = self.schedule.table.device, self.criterion
        level_only = criterion.model_copy(update=dict.fromkeys(criterion.drifts))
        levels = thresholds(level_only, self.unit, np.zeros(1))
        known = ~np.isnan(self.limits[0])[device]
        past, within = np.zeros(len(device), dtype=bool), self.is_read & known
        for limit, level, strict, side in zip(
            self.limits, levels, (criterion.above, criterion.below), (-1, 1), strict=True
        ):
            limit = np.where(known & self.counts_drift, limit[device], level)
            room = margin(self.values, "max" if side > 0 else "min", limit)
            outside = room < 0
            if strict is not None:
                outside |= (room == 0) & (limit == level_in(strict, self.unit))
            past |= self.is_read & np.where(
                self.bounds == 0, outside, (self.bounds == side) & np.isfinite(limit)
            )
            within &= ~outside
        return past, within & ~past

    def _with_losses(
        self, lost: Mask, within: Mask, time: Floats, last_good: Floats, ended: Floats
    ) -> tuple[Floats, Floats]:
        """A device that counts as failed for want of readings fails at the first read point that it lacks."""
        table, cells = self.schedule.table, self.schedule.cells
        due = np.zeros((len(table.read_points), cells.max() + 1))
        np.maximum.at(due, (table.point[within], cells[table.device[within]]), time[within])
        due = due[:, cells[lost]]
        seen = np.zeros_like(due, dtype=bool)
        rows = within & lost[table.device]
        seen[table.point[rows], (np.cumsum(lost) - 1)[table.device[rows]]] = True
        missed = np.where((due > 0) & ~seen, due, np.inf).min(axis=0)
        last_good, ended = last_good.copy(), ended.copy()
        ended[lost] = np.where(np.isinf(missed), due.max(axis=0), missed)
        last_good[lost] = np.where(seen & (due < ended[lost]), due, 0).max(axis=0)
        return last_good, ended

    def _first(self, rows: Mask, time: Floats | None = None) -> Floats:
        table = self.schedule.table
        return np.minimum.reduceat(np.where(rows, table.time if time is None else time, np.inf), table.starts)

    @cached_property
    def _rank(self) -> Indices:
        table = self.schedule.table
        return np.asarray(np.arange(len(table.device)) - table.starts[table.device])

    def columns(self, per_row: NDArray[Any], fill: float = np.nan) -> Floats:
        """A figure of each row as an array of (readings, devices)."""
        table = self.schedule.table
        grid = np.full((self._rank.max() + 1, len(table.devices)), fill)
        grid[self._rank, table.device] = per_row
        return grid


def follow(
    spec: Specification, criterion_name: str, run: TestRun, correction: Correction | None = None
) -> Followed:
    """The readings of a run that has measurements, at one measurement temperature or corrected to one."""
    schedule, criterion = run.schedule, run.criterion(criterion_name)
    assert schedule is not None
    table, unit = schedule.table, spec.parameters[criterion.parameter].unit
    values = table.values.get(criterion.parameter, np.full(len(table.device), np.nan))
    is_read = schedule.channels(criterion.parameter, criterion.measured_at)[0].is_read
    if not criterion.measured_at:
        is_read = ~np.isnan(values)
    followed = Followed(
        run=run, schedule=schedule, criterion=criterion, unit=unit, values=values, is_read=is_read
    )
    if correction is None:
        return followed if criterion.measured_at else _at_one_temperature(followed)
    linear_unit = WATT if unit.logarithmic else unit
    corrected = at_reference(
        convert(values, unit, linear_unit),
        reading_temperatures(run),
        correction.to.to(CELSIUS),
        correction.t0.to(KELVIN, difference=True),
    )
    values = convert(np.asarray(corrected, dtype=float), linear_unit, unit)
    return replace(followed, values=values, is_read=is_read & ~np.isnan(values))


def _at_one_temperature(followed: Followed) -> Followed:
    """The temperature that was read throughout, unless the readings at another show more of a drift."""
    schedule = followed.schedule
    channels = schedule.channels(followed.criterion.parameter)
    whole = [each.is_read for each in channels if schedule.covers([each], followed.is_read)]
    if len(channels) == 1 or not whole:
        return followed

    def used(is_read: Mask) -> Floats:
        """Per device, the most of its allowance that it has used."""
        own, device = replace(followed, is_read=is_read), schedule.table.device
        with np.errstate(all="ignore"):
            sides = [
                (own.values - own.baseline[device]) / (each - own.baseline)[device] for each in own.limits
            ]
        shares = np.where(own.is_exact, np.fmax(*sides), np.nan)
        worn = own.fates(schedule.table.time).worn
        return np.where(worn, _WORN, np.nan_to_num(np.fmax.reduceat(shares, schedule.table.starts)))

    chosen = max(whole, key=lambda each: used(each).mean())
    own = used(chosen)
    for other in (used(each.is_read) for each in channels):
        if other.mean() > 1.25 * own.mean() + _AS_NOISE / 4 or (other > 2 * own + _AS_NOISE).any():
            return followed
        if ((other == _WORN) & (own != _WORN)).any():
            return followed
    return replace(followed, is_read=chosen)


def device_fates(
    spec: Specification, criterion_name: str, run: TestRun, correction: Correction | None = None
) -> Fates:
    """Which devices of a run with measurements wore out, and which died suddenly."""
    followed = follow(spec, criterion_name, run, correction)
    return followed.fates(followed.schedule.table.time)
