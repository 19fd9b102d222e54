"""Paths projected to the end of service: the spread of their drift, and each device's risk."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from qualcheck.life.degradation.column_arrays import last_of
from qualcheck.life.degradation.diagnostics import pooled_noise
from qualcheck.life.degradation.path_fitting import Paths, regressors
from qualcheck.life.numerics import Floats, Indices, quietly


@dataclass(frozen=True)
class DriftSpread:
    """ln(drift + shift) is normal, with this mean and sample deviation."""

    shift: float
    mean: float
    deviation: float
    devices: int

    @classmethod
    def of(cls, drifts: Floats, errors: Floats) -> "DriftSpread":
        """`errors` are the standard errors of the projections.

        Rates of wear are lognormal, but noise and devices that improve give drifts near or below zero. The
        shift makes room for those: it is 0 for precise, positive drifts, and grows with the noise.
        """
        # A larger shift thins the upper tail, and the bound then holds less often than it says.
        shift = float(np.median(errors)) / 2
        if drifts.min() <= 0:
            scatter = float(np.median(np.abs(drifts - np.median(drifts))))
            shift = (max(shift, scatter / 4) or float(drifts.std()) or 1.0) - float(drifts.min())
        logs = np.log(drifts + shift)
        return cls(shift, float(logs.mean()), float(logs.std(ddof=1)), len(drifts))

    def k_factor(self, share: float, confidence: float | None) -> float:
        """The one-sided tolerance factor, by noncentral t; without a confidence, the normal quantile."""
        z, root = special.ndtri(share), np.sqrt(self.devices)
        return float(
            z if confidence is None else special.nctdtrit(self.devices - 1, z * root, confidence) / root
        )

    def quantile(self, share: float, confidence: float | None = None) -> float:
        return float(self.at(np.array(self.k_factor(share, confidence))))

    def at(self, z: Floats) -> Floats:
        with quietly():
            return np.asarray(np.exp(self.mean + z * self.deviation) - self.shift)


def projection_noise(paths: Paths, time: Floats, cells: Indices) -> tuple[Floats, Floats]:
    """The standard error of each path at `time`, on the law's scale, and its degrees of freedom.

    A few readings can look quiet by chance, so no device counts as quieter than its cell.
    """
    pooled, degrees = pooled_noise(paths.line.unexplained, paths.degrees, cells)
    with quietly():
        factor = paths.line.variance_factor(*regressors(paths.law, time, paths.shape))
        return np.maximum(pooled, paths.noise) * np.sqrt(factor), degrees


def back_tested_error(paths: Paths, cells: Indices) -> float:
    """How far the first half of the readings misses the last, beyond noise, as a share of the drift foreseen.

    Joyce et al. (1985), section X. NaN where the readings are too few to tell.
    """
    used = np.isfinite(paths.values)
    early = used & (used.cumsum(axis=0) <= np.maximum((used.sum(axis=0) + 1) // 2, 2 + paths.law.first_stage))
    half = paths.refit(np.where(early, paths.values, np.nan))
    middle, end = last_of(paths.time, early), last_of(paths.time, used)
    noise = pooled_noise(half.line.unexplained, half.degrees, cells)[0]
    noise = np.fmin(noise, pooled_noise(paths.line.unexplained, paths.degrees, cells)[0])
    with quietly():
        miss = paths.law.scale.forward(last_of(paths.values, used)) - half.on_scale(end)
        excess = miss**2 - noise**2 * (
            1 + half.line.variance_factor(*regressors(paths.law, end, paths.shape))
        )
        foreseen = np.maximum(*(np.abs(each.on_scale(end) - each.on_scale(middle)) for each in (half, paths)))
        known = np.isfinite(excess) & (end > middle)
        return float(np.sqrt(np.maximum(excess[known].sum(), 0) / (foreseen[known] ** 2).sum()))


def risks(
    paths: Paths, limits: tuple[Floats, Floats], time: Floats, cells: Indices, relative_error: float
) -> Floats:
    """Each device's chance of being past a limit at `time`, by Student's t. NaN where it cannot be told.

    The error of a projection is that of the fit, and `relative_error` of the drift still to come.
    """
    noise, degrees = projection_noise(paths, time, cells)
    with quietly():
        projected = np.where(np.isnan(paths.slope), np.nan, paths.on_scale(time))
        to_come = projected - paths.on_scale(last_of(paths.time, np.isfinite(paths.values)))
        error = np.hypot(noise, relative_error * to_come)
        chances = [
            np.where(
                np.isinf(limit),
                0,
                special.stdtr(degrees, side * (projected - paths.law.scale.forward(limit)) / error),
            )
            for limit, side in zip(limits, (-1, 1), strict=True)
        ]
    return np.asarray(np.minimum(chances[0] + chances[1], 1))
