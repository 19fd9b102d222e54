"""The readings of a lot, turned so that noise and wander are independent from one coordinate to the next.

Only the steps between a device's readings are used, which leaves its starting level free. Noise gives the
steps a tridiagonal covariance and wander a diagonal one, and one rotation makes both diagonal. Devices with
the same read points and stresses form a pattern, and share that rotation.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from qualcheck.life.numerics import Array, Index, Mask, label_by

# A longer series is thinned, and more read points than this are gathered.
MOST_READINGS = 30
_MOST_READ_POINTS = 48
# Up to so many, one product of matrices is faster than a look-up for each device.
_FEW_PATTERNS = 12
_PER_PATTERN = (
    "time",
    "point",
    "covariates",
    "offset",
    "bench",
    "direction",
    "turn",
    "bench_turn",
    "spectrum",
    "real",
)


@dataclass(frozen=True)
class Brackets:
    """Devices without a path. Each had used less than `reach` of its room by `after`, and all by `before`.

    `before` is infinite for a survivor.
    """

    after: Array
    before: Array
    reach: Array
    covariates: Array
    offset: Array


@dataclass(frozen=True)
class LotReadings:
    """Times are in lengths of the test, and `covariates` and `offset` give ln of the life factor.

    `turn` is (pattern, coordinate, reading), and `bench_turn` (pattern, coordinate, read point). `spectrum`
    is the variance of a unit wander along each coordinate, and `real` is 0 where a pattern has none.
    """

    pattern: Index
    drift: Array  # (reading, device)
    steps: Array  # (device, coordinate)
    room: Array  # per device, from its first reading to its limit
    count: Array
    time: Array  # (pattern, reading)
    point: Index  # the read point of each
    covariates: Array
    offset: Array
    bench: Index  # per pattern, the test whose bench read it
    direction: Array  # per pattern, 1 where the readings rise towards the limit, and else −1
    turn: Array
    bench_turn: Array
    spectrum: Array
    real: Array
    brackets: Brackets
    last_digit: float = 0.0  # the step to which the readings are rounded

    @classmethod
    def of(
        cls,
        time: Array,
        drift: Array,
        room: Array,
        stresses: tuple[Array, Array],
        brackets: Brackets,
        bench: Index,
        direction: Array,
    ) -> "LotReadings":
        """`time` and `drift` are (reading, device), and drift counts towards the limit. NaN is no reading."""
        time, drift, used = packed(time, drift)
        covariates, offset = stresses
        read = np.where(used, drift, np.nan)
        pattern = label_by([*time, used.sum(axis=0), *covariates.T, offset, bench, direction], len(room))
        first = np.unique(pattern, return_index=True)[1]
        time, used = time[:, first].T, used[:, first].T
        turn, spectrum = _rotation(time, used[:, 1:])
        point = _read_points(time, bench[first])
        loading = (point[..., None] == np.arange(point.max() + 1)) * direction[first, None, None]
        return cls(
            pattern,
            read,
            np.einsum("dcr,rd->dc", turn[pattern], drift - drift[0]),
            room,
            np.bincount(pattern).astype(float),
            time,
            point,
            covariates[first],
            offset[first],
            bench[first],
            direction[first],
            turn,
            turn @ loading,
            np.maximum(spectrum, 0),
            (spectrum > -0.5).astype(float),
            brackets,
        )

    def parted_by(self, kinds: Array) -> "LotReadings":
        """With devices of other kinds in other patterns."""
        pattern = label_by([self.pattern, kinds], len(kinds))
        old = self.pattern[np.unique(pattern, return_index=True)[1]]
        copies = {name: getattr(self, name)[old] for name in _PER_PATTERN}
        return replace(self, pattern=pattern, count=np.bincount(pattern).astype(float), **copies)

    def summed(self, weights: Array | float = 1.0) -> Array:
        """The devices' weighted steps, per pattern."""
        found = np.zeros_like(self.real)
        np.add.at(found, self.pattern, self.steps * weights)
        return found

    @cached_property
    def totals(self) -> Array:
        return self.summed()

    @cached_property
    def condensed(self) -> tuple[Array, Index]:
        """Fewer rows with the same sums of squares and products as the steps; and the pattern of each."""
        size = self.steps.shape[1]
        large = np.flatnonzero(self.count > size)
        kept = ~np.isin(self.pattern, large)
        rows = [np.linalg.qr(self.steps[self.pattern == each], "r") for each in large]
        return np.vstack([self.steps[kept], *rows]), np.append(self.pattern[kept], large.repeat(size))

    def weighed(self, weights: Array) -> Array:
        """Each device's steps, summed with a batch of weights per pattern and coordinate."""
        if len(self.count) > _FEW_PATTERNS:
            return np.asarray(np.einsum("bdc,dc->bd", weights[:, self.pattern], self.steps))
        return np.asarray(weights.reshape(len(weights), -1) @ self._in_blocks)

    @cached_property
    def _in_blocks(self) -> Array:
        is_own = np.arange(len(self.count))[:, None, None] == self.pattern
        return np.asarray((is_own * self.steps.T).reshape(-1, len(self.pattern)))

    @property
    def spare_readings(self) -> float:
        """Beyond the two that each device needs for its level and its rate."""
        return float(self.count @ (self.real.sum(axis=1) - 1))


def packed(time: Array, values: Array) -> tuple[Array, Array, Mask]:
    """Each device's readings without gaps, its last one repeated to fill the column; and which are real."""
    read = np.isfinite(values)
    count = read.sum(axis=0)
    rank = np.arange(min(count.max(), MOST_READINGS))[:, None]
    stride = np.maximum((count - 1) / (MOST_READINGS - 1), 1)
    place = np.minimum((rank * stride).round().astype(int), count - 1)
    rows = np.take_along_axis(np.argsort(~read, axis=0, kind="stable"), place, axis=0)
    return np.take_along_axis(time, rows, axis=0), np.take_along_axis(values, rows, axis=0), rank < count


def _rotation(time: Array, real: Mask) -> tuple[Array, Array]:
    """The spectrum is −1 along the coordinates that only fill up."""
    difference = np.diff(np.eye(time.shape[1]), axis=0) * real[..., None]
    unit = np.eye(real.shape[1])
    whitening = np.linalg.inv(np.linalg.cholesky(difference @ difference.mT + unit * ~real[..., None]))
    intervals = np.where(real, np.diff(time), -1.0)
    spectrum, axes = np.linalg.eigh(whitening * intervals[:, None] @ whitening.mT)
    return axes.mT @ whitening @ difference, spectrum


def _read_points(time: Array, bench: Index) -> Index:
    """Readings of one test that are much closer in time than any two of one device share a read point."""
    intervals = np.diff(time)
    near = np.median(np.where(intervals > 0, intervals, np.inf).min(axis=1)) / 4
    moments, which = np.unique(time + 3 * time.max() * bench[:, None], return_inverse=True)
    gaps = np.diff(moments)
    apart = (gaps > near) & ((-gaps).argsort(kind="stable").argsort() < _MOST_READ_POINTS - 1)
    return np.asarray(np.append(0, apart.cumsum())[which.reshape(time.shape)])
