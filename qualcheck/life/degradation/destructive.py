"""Drift that is seen in readings which destroy the device, so that each device gives one.

Escobar, Meeker, Kugler and Kramer, Accelerated destructive degradation tests (2003). A reading is a normal
starting level + a lognormal rate × path(age) + an error that its group shares. The devices of a group were
taken out together. Their readings count as normal, with the mean and the variance that this gives.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
from scipy import special

from qualcheck.life.degradation.lot_shapes import LotPath
from qualcheck.life.distributions import DISTRIBUTIONS
from qualcheck.life.importance import MOST_COORDINATES, draw, effective_draws
from qualcheck.life.newton import maximise
from qualcheck.life.numerics import Array, Expansion, Index, bisect, expand, label_by, quietly
from qualcheck.life.parameters import Parameters

# Of the spread of ln rate, which such readings seldom show: nine in ten are taken to lie below 0.8.
_SPREAD_DOUBT = 0.5
# Of ln pace over one deviation of a stress. It only keeps the draws finite where nothing drifts.
_SLOPE_DOUBT = 10.0
_FEWEST_EFFECTIVE_DRAWS = 40
_SCORES = (-38.0, 8.0)


class Drift(NamedTuple):
    """A batch. `rate` is the mean one, and `spread` is of its logarithm."""

    level: Array
    rate: Array
    spread: Array
    scatter: Array
    batch: Array
    shapes: Array
    slopes: Array


@dataclass(frozen=True, eq=False)
class Groups:
    """The likelihood of readings that are 0 at the limit, rise towards it, and scatter by about 1.

    Times are in lengths of the test. `covariates` and `offset` give ln of the life factor.
    """

    path: LotPath
    readings: Array
    group: Index
    time: Array
    covariates: Array
    offset: Array
    concave: ClassVar[bool] = False

    @classmethod
    def of(cls, path: LotPath, readings: Array, time: Array, covariates: Array, offset: Array) -> "Groups":
        group = label_by([time, *covariates.T, offset], len(time))
        first = np.unique(group, return_index=True)[1]
        return cls(path, readings, group, time[first], covariates[first], offset[first])

    @cached_property
    def count(self) -> Array:
        return np.bincount(self.group).astype(float)

    @cached_property
    def mean(self) -> Array:
        return np.asarray(np.bincount(self.group, self.readings) / self.count)

    @cached_property
    def squares(self) -> Array:
        return np.bincount(self.group, (self.readings - self.mean[self.group]) ** 2).astype(float)

    @cached_property
    def _resolution(self) -> float:
        """About the standard error of the rate, whose coordinate is linear below it and logarithmic above."""
        within = self.squares.sum() / max(self.count.sum() - len(self.count), 1)
        return float(2 * np.sqrt((within or 1) / self.count.sum()))

    def drift(self, points: Array) -> Drift:
        apparent, level, spread, scatter, shared = points[:, :5].T
        shapes, slopes = np.split(points[:, 5:], [self.path.size], axis=1)
        scatter = np.exp(scatter)
        return Drift(
            self.mean.min() + level,
            self._resolution * np.logaddexp(0, np.sinh(apparent)),
            -_SPREAD_DOUBT * special.ndtri(special.ndtr(-spread) / 2),
            scatter,
            scatter * np.tan(np.pi / 2 * special.ndtr(shared)) / np.sqrt(self.count.mean()),
            shapes,
            slopes / self.path.exponent(shapes)[:, None],
        )

    def age(self, drift: Drift) -> Array:
        return np.asarray(self.time * np.exp(-self.offset - drift.slopes @ self.covariates.T))

    def moments(self, drift: Drift) -> tuple[Array, Array]:
        """Per group, the mean and the variance of a reading."""
        gone = drift.rate[:, None] * self.path.at(self.age(drift), drift.shapes)
        variance = drift.scatter[:, None] ** 2 + np.expm1(drift.spread[:, None] ** 2) * gone**2
        return drift.level[:, None] + gone, variance

    def log_likelihood(self, drift: Drift) -> Array:
        mean, variance = self.moments(drift)
        of_mean = variance / self.count + drift.batch[:, None] ** 2
        within = (self.count - 1) * np.log(variance) + self.squares / variance
        return np.asarray(-(within + np.log(of_mean) + (self.mean - mean) ** 2 / of_mean).sum(axis=1) / 2)

    def log_density(self, points: Array) -> Array:
        """With a prior that is even in the rate up to its resolution, and in its logarithm above."""
        drift, apparent = self.drift(points), points[:, 0]
        found = special.log_expit(np.sinh(apparent)) + np.log(np.cosh(apparent))
        found += self.path.log_prior(drift.shapes) - np.log(np.hypot(drift.rate, self._resolution))
        normal = np.hstack([points[:, [2, 4]], points[:, 5 + self.path.size :] / _SLOPE_DOUBT])
        found += self.log_likelihood(drift) - (normal**2).sum(axis=1) / 2
        return np.where(np.isfinite(found), found, -np.inf)

    def evaluate(self, points: Array) -> Expansion:
        return expand(self.log_density, points, step=2e-4)

    def starts(self) -> Array:
        points = np.zeros((3, 5 + self.path.size + self.covariates.shape[1]))
        points[:, 0] = np.arcsinh(np.ptp(self.mean) / self._resolution * np.array([1, 0.3, 0.05]))
        points[:, 3] = np.log(self._resolution * np.sqrt(self.count.sum()) / 2)
        return points


@dataclass(frozen=True, eq=False)
class GroupFit:
    """`score` is the log-likelihood at the `peak`, less one for each constant of the path."""

    groups: Groups
    peak: Drift
    score: float
    draws: Drift
    weights: Array

    @classmethod
    @quietly()
    def of(cls, groups: Groups, log_jacobian: float) -> "GroupFit | None":
        """None where the readings settle on no fit."""
        starts = groups.starts()
        if starts.shape[1] > MOST_COORDINATES:
            return None
        tops = maximise(groups, starts, tolerance=0.01)
        best = np.where(tops.converged, tops.value, -np.inf).argmax()
        if not tops.converged[best]:
            return None
        points, weights = draw(groups.log_density, tops.point[best], -tops.hessian[best])
        if not len(weights) or effective_draws(weights) < _FEWEST_EFFECTIVE_DRAWS:
            return None
        peak = groups.drift(tops.point[best][None])
        score = float(groups.log_likelihood(peak)[0]) + log_jacobian - groups.path.size
        return cls(groups, peak, score, groups.drift(points), weights)

    @property
    def p_of_misfit(self) -> float:
        """The F test of the groups' means about the path, against the scatter within them."""
        groups = self.groups
        mean, variance = (each[0] for each in groups.moments(self.peak))
        between = len(groups.count) - 2 - groups.path.size - groups.covariates.shape[1]
        within = groups.count.sum() - len(groups.count)
        ratio = (groups.count * (groups.mean - mean) ** 2 / variance).sum() / (
            groups.squares / variance
        ).sum()
        return float(special.fdtrc(between, within, ratio * within / between)) if between > 0 else np.nan

    @property
    def p_of_outliers(self) -> Array:
        """Per device, of lying so far towards the limit from its group, after Bonferroni."""
        groups = self.groups
        variance = groups.moments(self.peak)[1][0, groups.group]
        scores = (groups.readings - groups.mean[groups.group]) / np.sqrt(variance)
        own = scores**2 / np.maximum(1 - 1 / groups.count[groups.group], 0.5)
        degrees = len(scores) - len(groups.count) - 1
        t = np.sign(scores) * np.sqrt(own * degrees / np.maximum(scores @ scores - own, 1e-300))
        return np.asarray(len(scores) * special.stdtr(degrees, -t))

    def lives(self, location: Array, slopes: Array) -> "ReachedLives":
        """`location` is ln of the hours that an age of 1 stands for."""
        draws = self.draws
        # What a group shares may be the devices' own, as from one batch of glue.
        whole = draws._replace(scatter=np.hypot(draws.scatter, draws.batch))
        lives = ReachedLives(DISTRIBUTIONS["lognormal"], location, slopes, draws.spread)
        return replace(lives, drift=whole, path=self.groups.path)


@dataclass(frozen=True, eq=False)
class ReachedLives(Parameters):
    """The share failed at an age is the share whose reading would then lie past the limit."""

    drift: Drift | None = field(default=None)
    path: LotPath | None = None

    def _reading(self, z: Array, log_age: Array) -> Array:
        """That which the share Φ(z) exceeds. The scatters of level and rate add in squares."""
        assert self.drift is not None
        assert self.path is not None
        level, rate, spread, scatter = (each[:, None] for each in self.drift[:4])
        path = self.path.at(np.exp(log_age - self.location[:, None]), self.drift.shapes)
        middle = rate * np.exp(-(spread**2) / 2) * path
        return np.asarray(level + middle - np.sign(z) * np.hypot(z * scatter, middle * np.expm1(-z * spread)))

    def _components(self, log_age: Array) -> list[tuple[Array | float, Array, Array]]:
        z = bisect(lambda z: -self._reading(z, log_age), *_SCORES, steps=30)
        here, step = self._reading(z, log_age), 1e-4
        slope = (self._reading(z, log_age + step) - here) / (here - self._reading(z + step, log_age))
        return [(0.0, z, np.log(np.maximum(slope, 1e-300)) - log_age)]

    def log_age_at(self, log_survival: Array) -> Array:
        z, start = self.distribution.standard.at_log_survival(log_survival), self.location[:, None]
        found = bisect(lambda log_age: self._reading(z, log_age), start - 40, start + 60, steps=30)
        return np.where(found > start - 39, found, -np.inf)
