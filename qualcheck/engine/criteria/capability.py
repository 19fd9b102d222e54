"""A lot's mean and spread, against its limits and against the qualified lots."""

import math
from statistics import NormalDist

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass
from qualcheck.engine.criteria.populations import Population


@dataclass(frozen=True)
class Normal:
    """A mean and a sample standard deviation, in the parameter's unit. `count` is 0 where it is not known."""

    mean: float
    deviation: float
    count: int = 0

    @classmethod
    def of(cls, values: Floats) -> "Normal":
        if len(values) < 2 or not np.ptp(values):
            return cls(float(values[0]), 0.0 if len(values) > 1 else math.nan, len(values))
        return cls(float(values.mean()), float(values.std(ddof=1)), len(values))


@dataclass(frozen=True)
class LotFigures:
    """Those of one population. `limits` are infinite on a side that has none. NaN is a figure not known."""

    population: Population
    values: Floats
    spread: Normal
    limits: tuple[float, float]
    reference: Normal | None

    @property
    def room(self) -> float:
        """From the mean to the nearer limit."""
        return min(self.spread.mean - self.limits[0], self.limits[1] - self.spread.mean)

    @property
    def cpk(self) -> float:
        """Readings that are all alike show the instrument's resolution, and not the lot's spread."""
        is_known = self.spread.deviation > 0 and math.isfinite(self.room)
        return self.room / (3 * self.spread.deviation) if is_known else math.nan

    def cpk_bound(self, confidence: float) -> float:
        """The lower bound for normal readings, by Bissell's approximation.

        A. F. Bissell, How reliable is your capability index?, Applied Statistics 39 (1990), 331–340.
        """
        count = self.spread.count
        if count < 2:
            return math.nan
        error = math.sqrt(1 / (9 * count) + self.cpk**2 / (2 * (count - 1)))
        return self.cpk - NormalDist().inv_cdf(confidence) * error

    @property
    def shift(self) -> float:
        """Of the mean, in the standard deviations of the qualified lots; positive upwards."""
        reference = self.reference
        return (self.spread.mean - reference.mean) / reference.deviation if reference else math.nan
