"""The devices as the model of the whole lot takes them: by their paths, or by what brackets their lives."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.degradation.projection import Projection
from qualcheck.engine.test_run import TestRun
from qualcheck.life.degradation.censoring import DRIFT_CONFIDENCE, Basis
from qualcheck.life.degradation.column_arrays import first_of, last_of
from qualcheck.life.degradation.diagnostics import at_ceiling, cell_medians, retreat
from qualcheck.life.degradation.lot_readings import Brackets, LotReadings, packed
from qualcheck.life.degradation.path_shapes import PLAIN, Scale
from qualcheck.life.degradation.sudden_deaths import SuddenDeaths
from qualcheck.life.numerics import label_by, quietly

# Of a larger lot, so many are taken evenly from the shortest life to the longest.
MOST_DEVICES = 2000
# Each device with read points or stresses of its own costs as much as ten that share them.
_MOST_UNLIKE_DEVICES = 250
# A device that surely drifts less than this share of its cell's median does not drift.
_STILL = 0.1
# A device read past its limit has jumped there, if its path had not come this share of the way.
_ARRIVED = 0.8
# In errors of a step between two readings, and as a share of the lot's drift.
_CLEAR_CONTROLS, _NOTABLE_CONTROLS = 2.5, 0.2
# For a device that is past its limit by the second half of the test.
_LEAST_ROOM = 0.01


@dataclass(frozen=True)
class LotDevices:
    """Ages count in `length`, at the mean of the devices' stresses. `left_out` is a device's position."""

    projection: Projection
    acceleration: Acceleration
    left_out: int | None = None

    @cached_property
    def length(self) -> float:
        return float(self.projection.lot.test_length.max())

    @cached_property
    def _design(self) -> tuple[Floats, Floats]:
        """The covariates of the fitted laws, and ln of the life factor that the given ones make."""
        lot, laws = self.projection.lot, self.acceleration
        covariates, offset = laws.design(lot.stresses, len(lot.cells))
        return covariates[:, laws.fitted], offset + covariates @ np.nan_to_num(laws.given_slopes)

    @cached_property
    def counted(self) -> Indices:
        """The devices that aged, or some of them that stand for all."""
        lot, lives = self.projection.lot, self.projection.lives
        has_aged = (lives.time > 0) & ~self.acceleration.idle(lot.stresses, len(lot.cells))
        ordered = np.flatnonzero(has_aged)
        if len(ordered) > _MOST_UNLIKE_DEVICES:
            kinds = label_by([lot.time.sum(axis=0), *self._design[0].T, self._design[1]], len(lot.cells))
            most = MOST_DEVICES if kinds.max() < _MOST_UNLIKE_DEVICES else _MOST_UNLIKE_DEVICES
            ordered = ordered[np.lexsort((lives.time[ordered], lot.cells[ordered]))]
            ordered = ordered[np.linspace(0, len(ordered) - 1, min(len(ordered), most)).round().astype(int)]
        return np.asarray(ordered[ordered != self.left_out])

    @cached_property
    def direction(self) -> Floats:
        """Between two limits, each device is taken to head for the one that its own path does."""
        lower, upper = self.projection.limits
        rises = np.isinf(lower) | (np.isfinite(upper) & (self.projection.paths.slope >= 0))
        return np.where(rises, 1.0, -1.0)

    @cached_property
    def _limit(self) -> Floats:
        return np.where(self.direction > 0, *self.projection.limits[::-1])

    @cached_property
    def _first(self) -> Floats:
        values = self.projection.paths.values
        return first_of(values, np.isfinite(values))

    @cached_property
    @quietly()
    def _has_path(self) -> Mask:
        projection, paths, lives = self.projection, self.projection.paths, self.projection.lives
        cells, fates = projection.lot.cells, projection.lot.fates
        room = self.direction * (self._limit - self._first)
        come = self.direction * (paths.at(fates.ended) - self._first) / room
        pace, margin = self.direction * paths.slope, paths.slope_margin(DRIFT_CONFIDENCE)
        usual = cell_medians(pace - margin, cells)[cells]
        is_still = (lives.basis == Basis.NOT_SIGNIFICANT) & (usual > 0) & (pace + margin < _STILL * usual)
        is_bracketed = (
            np.isin(lives.basis, (Basis.SUDDEN_FAILURE, Basis.TOO_FEW_READINGS))
            | (fates.worn & ~(come >= _ARRIVED))
            | (~lives.failed & (lives.time >= projection.horizon))
        )
        return np.asarray(~is_bracketed & ~is_still & (room > 0) & np.isfinite(room + paths.slope))

    @cached_property
    def followed(self) -> Indices:
        """The devices whose readings are fitted."""
        return self.counted[self._has_path[self.counted]]

    @cached_property
    def covariate_scale(self) -> Floats:
        return np.asarray(self._design[0][self.followed].std(axis=0))

    @property
    def is_accelerated(self) -> bool:
        """Whether some devices aged faster than others."""
        covariates, offset = self._design
        return bool(covariates.size or np.ptp(offset) > 0)

    def centre(self, acceleration: Acceleration) -> tuple[Floats, float]:
        """The mean covariates and offset, under laws that may carry the lot to another service."""
        lot = self.projection.lot
        covariates, offset = acceleration.design(lot.stresses, len(lot.cells))
        return covariates[self.followed].mean(axis=0), float(offset[self.followed].mean())

    def _stresses(self, devices: Indices) -> tuple[Floats, Floats]:
        covariates, offset = (each[devices] - each[self.followed].mean(axis=0) for each in self._design)
        return covariates / self.covariate_scale, offset

    @cached_property
    @quietly()
    def _brackets(self) -> Brackets:
        """A survivor beyond its last reading had drifted less by then than the path that gives that life."""
        paths, lives, fates = self.projection.paths, self.projection.lives, self.projection.lot.fates
        after = np.where(lives.failed, fates.last_good * (fates.worn | fates.sudden), lives.time)
        seen = np.minimum(after, fates.last_good)
        share = paths.law.clock.forward(seen, paths.shape) / paths.law.clock.forward(after, paths.shape)
        before = np.where(lives.failed, np.where(fates.worn, fates.ended, lives.time), np.inf)
        devices = self.counted[~self._has_path[self.counted]]
        seen, before = (each[devices] / self.length for each in (seen, before))
        return Brackets(seen, before, np.where(share > 0, share, 1.0)[devices], *self._stresses(devices))

    @cached_property
    def has_died(self) -> Mask:
        """Per counted device, whether it failed in the test with no path that leads there."""
        lives, fates = self.projection.lives, self.projection.lot.fates
        return np.asarray((lives.failed & (fates.worn | fates.sudden) & ~self._has_path)[self.counted])

    @cached_property
    def deaths(self) -> SuddenDeaths:
        fates, devices = self.projection.lot.fates, self.counted
        before = np.where(self.has_died, fates.ended[devices], np.inf)
        return SuddenDeaths(
            fates.last_good[devices] / self.length, before / self.length, *self._stresses(devices)
        )

    @cached_property
    def _last_digit(self) -> float:
        """The least step between any two readings, in their own unit."""
        values = np.unique(self.projection.paths.values[:, self.counted])
        steps = np.diff(values)
        steps = steps[steps > 1e-9 * np.abs(values[1:])]
        return float(steps.min()) if steps.size else 0.0

    @cached_property
    @quietly()
    def is_capped(self) -> Mask:
        """Per device, whether it seems to have been read at the end of a meter's range, within its limit."""
        values, found = self.projection.paths.values, np.zeros(len(self.direction), dtype=bool)
        later = np.where(np.isfinite(values).cumsum(axis=0) > 1, values, np.nan)
        for side, limit in zip((-1, 1), self.projection.limits, strict=True):
            is_short = (
                np.isfinite(limit) & (side * later < side * limit) & (side * later > side * self._first)
            )
            found |= (at_ceiling(side * later, self._last_digit) & is_short).any(axis=0)
        return found

    @quietly()
    def tests_with_drifting_controls(self) -> Iterator[TestRun]:
        """Those whose controls move away from the limit, clearly and by a notable share of the drift."""
        paths, (squares, degrees) = self.projection.paths, self.projection.paths.misfit
        drift = last_of(paths.values, np.isfinite(paths.values)) - self._first
        for member, span in self.projection.lot.spans():
            controls, name = member.run.controls, member.followed.criterion.parameter
            if controls is None or name not in controls.table.values or np.isnan(drift[span]).all():
                continue
            readings = replace(member.followed, schedule=controls).columns(controls.table.values[name])
            moved = last_of(readings, np.isfinite(readings)) - first_of(readings, np.isfinite(readings))
            away = (
                -np.sign(np.median(self.direction[span]))
                * np.nansum(moved)
                / max(np.isfinite(moved).sum(), 1)
            )
            noise = np.sqrt(2 * squares / degrees) if degrees > 0 else 0.0
            if away > max(_CLEAR_CONTROLS * noise, _NOTABLE_CONTROLS * abs(np.nanmedian(drift[span]))):
                yield member.run

    @quietly()
    def unit(self, scale: Scale) -> Floats:
        """Per device, the drift that counts as 1. Under a limit on drift its errors are in step with that."""
        lot, criterion = self.projection.lot, self.projection.lot.members[0].followed.criterion
        start = np.where(np.isnan(lot.baseline), self._first, lot.baseline)
        room = np.abs(scale.forward(self._limit) - scale.forward(start))
        return room if not criterion.levels else np.full(len(room), np.median(room[self.followed]))

    @cached_property
    @quietly()
    def retreat(self) -> Floats:
        """Per reading and followed device, how far its cell has moved away from the limit."""
        drift = self.direction * (self.projection.paths.values - self._first) / self.unit(PLAIN)
        return retreat(drift[:, self.followed], self.projection.lot.cells[self.followed])

    @quietly()
    def readings(
        self, scale: Scale, mirrored: bool = False, late: bool = False
    ) -> tuple[LotReadings, float] | None:
        """On a law's scale, and what that adds to the log-likelihood. None if the scale cannot hold them.

        `mirrored` turns the `retreat` towards the limit, on the plain scale. `late` leaves out the first half
        of each device's test, as far as three readings remain.
        """
        lot, values, devices = self.projection.lot, self.projection.paths.values, self.followed
        unit, is_read = self.direction * self.unit(scale), np.isfinite(values)
        if late:
            is_early = (lot.time < 0.45 * lot.time[-1]) & (is_read.cumsum(axis=0) <= is_read.sum(axis=0) - 3)
            values = np.where(is_early, np.nan, values)
        drift = (scale.forward(values) / unit)[:, devices]
        room = ((scale.forward(self._limit) - scale.forward(first_of(values, np.isfinite(values)))) / unit)[
            devices
        ]
        room = np.where(room > 0, room, _LEAST_ROOM) if late else room
        if (np.isfinite(drift) != np.isfinite(values[:, devices])).any() or not np.isfinite(room).all():
            return None
        step = 1e-6 * np.abs(values) + 1e-12 * np.nanmax(np.abs(values))
        time = lot.time[:, devices] / self.length
        rise = (scale.forward(values + step) / unit)[:, devices] - drift
        _, stretch, used = packed(time, np.abs(rise / step[:, devices]))
        log_jacobian = np.log(stretch[1:]).sum(where=used[1:])
        benches = np.unique(lot.member_of[devices], return_inverse=True)[1]
        stresses, direction = self._stresses(devices), self.direction[devices]
        drift = drift + 2 * self.retreat if mirrored else drift
        readings = LotReadings.of(time, drift, room, stresses, self._brackets, benches, direction)
        return replace(readings, last_digit=self._last_digit * float(np.median(stretch))), log_jacobian
