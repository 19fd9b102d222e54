"""Signs that a path should not be trusted as far as it is extended."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from qualcheck.life.degradation.column_arrays import first_of, last_of
from qualcheck.life.degradation.least_squares import Regression, Sample
from qualcheck.life.degradation.path_fitting import Paths
from qualcheck.life.numerics import Floats, Indices, Mask, quietly

_SIGNIFICANCE = 0.01
_CEILING_SIGNIFICANCE = 0.002
# In a large lot the smallest misfit is significant; below this share of the drift it is not worth a word.
_NOTABLE_MISFIT = 0.02
# A retreat below this share of the lot's furthest drift is left to the errors of the readings.
_NOTABLE_RETREAT = 0.25


@dataclass(frozen=True)
class LackOfFit:
    """The read point at which the devices of a cell lie furthest to one side of their paths."""

    p_value: float
    time: float
    mean_residual: float


def cell_medians(values: Floats, cells: Indices) -> Floats:
    """Per cell, the median of the values that are not NaN; NaN where there is none."""
    known = ~np.isnan(values)
    ordered = np.append(values[known][np.lexsort((values[known], cells[known]))], np.nan)
    sizes = np.bincount(cells[known], minlength=cells.max() + 1)
    starts = sizes.cumsum() - sizes
    return np.where(
        sizes > 0, (ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2, np.nan
    )


def pooled_noise(squares: Floats, degrees: Floats, cells: Indices) -> tuple[Floats, Floats]:
    """Per device, the standard deviation of a reading in its cell, and its degrees of freedom."""
    total = np.bincount(cells, np.maximum(degrees, 0))
    with quietly():
        variance = np.bincount(cells, np.where(degrees > 0, np.maximum(squares, 0), 0)) / total
    return np.sqrt(variance)[cells], total[cells].astype(float)


def lack_of_fit(paths: Paths, cells: Indices) -> LackOfFit | None:
    """Under the right law, residuals average zero at every read point: t tests, after Bonferroni."""
    residuals, used = paths.residuals, np.isfinite(paths.values)
    read = np.isfinite(residuals) & (paths.degrees > 0)
    place = (np.arange(len(residuals))[:, None] * (cells.max() + 1) + cells)[read]
    if not place.size:
        return None
    drift = np.abs(last_of(paths.values, used) - first_of(paths.values, used))
    count = np.bincount(place)

    def mean_of(values: Floats) -> Floats:
        return np.bincount(place, np.broadcast_to(values, read.shape)[read]) / count

    with quietly():
        mean = mean_of(residuals)
        t = np.abs(mean) / np.sqrt(np.maximum(mean_of(residuals**2) - mean**2, 0) / (count - 1))
        notable = (count > 2) & (np.abs(mean) > _NOTABLE_MISFIT * mean_of(drift))
        p_values = np.where(notable, 2 * special.stdtr(count - 1, -t) * np.count_nonzero(count > 2), 1)
        worst = int(p_values.argmin())
        found = LackOfFit(float(p_values[worst]), float(mean_of(paths.time)[worst]), float(mean[worst]))
    return found if found.p_value < _SIGNIFICANCE else None


@quietly()
def retreat(drift: Floats, cells: Indices) -> Floats:
    """Per reading and device, the furthest that its cell's mean has yet moved away from the limit.

    `drift` counts towards the limit, from the first reading. All is 0 unless a t test shows such a move.
    """
    read, members = np.isfinite(drift), cells[:, None] == np.unique(cells)
    count, known = read @ (1.0 * members), np.where(read, drift, 0)
    mean = np.nan_to_num(known @ members / count)
    error = np.sqrt(np.maximum(known**2 @ members / count - mean**2, 0) / (count - 1))
    is_away = special.stdtr(count - 1, mean / error) < _SIGNIFICANCE / mean.size
    is_shown = (is_away & (-mean > _NOTABLE_RETREAT * mean.max())).any()
    return np.asarray(is_shown * np.maximum.accumulate(np.maximum(-mean, 0)) @ members.T)


def speeding_up(time: Floats, values: Floats, limits: tuple[Floats, Floats], cells: Indices) -> Mask:
    """The devices whose drift towards a limit at least doubles its pace at the end, beyond the noise.

    A line with a knee is fitted, at the last reading but one and at two thirds of the readings.
    """
    used = np.isfinite(values)
    rank, count = used.cumsum(axis=0), used.sum(axis=0)
    found = np.zeros(len(count), dtype=bool)
    with quietly():
        sample = Sample.of(values)
        for knee_rank in (count - 1, count - np.maximum((count - 1) // 3, 1)):
            knee = first_of(time, used & (rank == knee_rank))
            line = Regression(sample, np.maximum(time - knee, 0), time)
            noise, degrees = pooled_noise(line.unexplained, line.degrees, cells)
            gain, early = np.abs(line.slope), np.sign(line.slope) * line.extra_slope
            towards_limit = np.isfinite(np.where(line.slope > 0, limits[1], limits[0]))
            doubles = towards_limit & (line.degrees > 0) & (gain + early > 2 * np.abs(early))
            t = (gain * np.sqrt(line.x_squares) / noise)[doubles]
            found[doubles] |= special.stdtr(degrees[doubles], -t) < _SIGNIFICANCE / len(count)
    return found


def at_ceiling(values: Floats, last_digit: float) -> Mask:
    """The readings that share the highest figure, if they are far more than the figures below it explain."""
    below = (np.fmax.reduce(values, axis=None, initial=-np.inf) - values) / (last_digit or 1)
    is_top = below < 0.5
    next_one, next_twenty = (np.count_nonzero(~is_top & (below < steps)) for steps in (1.5, 20.5))
    usual = max(next_one, (next_twenty + 1) / 20)
    return np.asarray(is_top & (special.pdtrc(max(is_top.sum() - 2, 0), usual) < _CEILING_SIGNIFICANCE))


def deciding_long_lives(lives: Floats, cells: Indices) -> tuple[Mask, float, float] | None:
    """The few lives over ten times their cell's median, with σ of ln life with and without them.

    None unless leaving them out lowers σ by a third. `lives` is NaN for a device that has none.
    """
    excess = np.log(lives) - cell_medians(np.log(lives), cells)[cells]
    known = ~np.isnan(excess)
    long = excess > np.log(10)
    if not 0 < long.sum() <= known.sum() / 4:
        return None
    with_them, without = float(excess[known].std()), float(excess[known & ~long].std())
    return (long, with_them, without) if without < with_them * 2 / 3 else None
