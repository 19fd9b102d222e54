"""Least squares for many devices at once, and the search for a constant that enters nonlinearly."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qualcheck.life.degradation.column_arrays import column_dot, first_of
from qualcheck.life.numerics import Floats

_GRID_POINTS = 24
_REFINEMENTS = 3


@dataclass(frozen=True)
class Sample:
    """Readings as departures from a pivot that every fitted line passes through."""

    weight: Floats  # 1 for a reading that is used, else 0; a single column where all devices agree
    pivot: Floats  # the weights of the pivot: equal ones, or 1 on the first reading
    level: Floats
    departure: Floats

    @classmethod
    def of(cls, values: Floats, anchored: bool = False) -> "Sample":
        used = np.isfinite(values)
        if (used == used[:, :1]).all():
            used = used[:, :1]
        weight = used.astype(float)
        pivot = weight * (weight.cumsum(axis=0) == 1) if anchored else weight / np.maximum(weight.sum(0), 1)
        # Counted from the first reading, a flat device is exactly flat and rounding gives it no slope.
        first = first_of(values, used)
        change = np.where(used, values - first, 0.0)
        centre = column_dot(pivot, change)
        return cls(weight, pivot, first + centre, (change - centre) * weight)

    @cached_property
    def count(self) -> Floats:
        return np.broadcast_to(self.weight.sum(axis=0), self.level.shape)

    @cached_property
    def squares(self) -> Floats:
        return column_dot(self.departure, self.departure)


class Regression:
    """Readings = level + slope × x + extra_slope × extra, with x and extra counted from the pivot."""

    def __init__(self, sample: Sample, x: Floats, extra: Floats | None = None) -> None:
        self.sample = sample
        self.x_centre, self.x = self._centred(x)
        self.extra: Floats | None = None
        self._own_x = self.x
        if extra is not None:
            self.extra_centre, self.extra = self._centred(extra)
            self._extra_squares = column_dot(self.extra, self.extra)
            self._overlap = column_dot(self.extra, self.x) / self._extra_squares
            self._own_x = self.x - self._overlap * self.extra
        self.x_squares = column_dot(self._own_x, self._own_x)
        self.slope = column_dot(self._own_x, sample.departure) / self.x_squares

    def _centred(self, x: Floats) -> tuple[Floats, Floats]:
        centre = column_dot(self.sample.pivot, x)
        return centre, (x - centre) * self.sample.weight

    @cached_property
    def extra_slope(self) -> Floats:
        assert self.extra is not None
        return (
            column_dot(self.extra, self.sample.departure) / self._extra_squares - self._overlap * self.slope
        )

    @cached_property
    def degrees(self) -> Floats:
        """Negative where a device has too few readings."""
        return self.sample.count - (2 if self.extra is None else 3)

    @property
    def unexplained(self) -> Floats:
        """The residual sum of squares, 0 where the readings are too few to leave any."""
        left = self.sample.squares - self.slope**2 * self.x_squares
        if self.extra is not None:
            left = left - column_dot(self.extra, self.sample.departure) ** 2 / self._extra_squares
        return np.where(self.degrees > 0, np.where(np.isnan(left), self.sample.squares, left), 0.0)

    def at(self, x: Floats, extra: Floats | None = None) -> Floats:
        line = self.sample.level + self.slope * (x - self.x_centre)
        if extra is None:
            return line
        return line + self.extra_slope * (extra - self.extra_centre)

    def variance_factor(self, x: Floats, extra: Floats | None = None) -> Floats:
        """The variance of `at`, in variances of one reading. The pivot's own error is included."""
        slope_weights = self._own_x / self.x_squares
        weights = (x - self.x_centre) * slope_weights
        if extra is not None and self.extra is not None:
            extra_weights = self.extra / self._extra_squares - self._overlap * slope_weights
            weights = weights + (extra - self.extra_centre) * extra_weights
        weights = weights + self.sample.pivot * (1 - weights.sum(axis=0))
        return column_dot(weights, weights)


def minimise(cost: Callable[[Floats], Floats], low: float, high: float) -> Floats:
    """Where each of several costs is least between `low` and `high`: a grid, then ever closer parabolas.

    `cost` takes one position for all, or one for each.
    """
    grid, step = np.linspace(low, high, _GRID_POINTS, retstep=True)
    costs = np.array([cost(position) for position in grid])
    middle = costs.argmin(axis=0).clip(1, _GRID_POINTS - 2)
    left, centre, right = np.take_along_axis(costs, middle + np.array([[-1], [0], [1]]), axis=0)
    best = (grid[middle] + step * _vertex(left, centre, right, reach=1)).clip(low, high)
    for _ in range(_REFINEMENTS):
        step = step / 8
        best = (best + step * _vertex(cost(best - step), cost(best), cost(best + step), 4)).clip(low, high)
    return np.asarray(best)


def _vertex(left: Floats, centre: Floats, right: Floats, reach: float) -> Floats:
    """How many steps from the centre the parabola through three costs is least."""
    bend = left - 2 * centre + right
    return np.where(bend > 0, (left - right) / (2 * bend), np.sign(left - right)).clip(-reach, reach)
