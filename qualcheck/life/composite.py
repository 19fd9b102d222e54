"""The likelihood of models that are not linear: weak populations, slopes on a stress history, late entry.

It need not be concave, so it is climbed from several starts. Derivatives are batched differences.
"""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from qualcheck.life.data import Lives
from qualcheck.life.numerics import Array, Expansion, expand
from qualcheck.life.parameters import Model, Parameters

# A mixture's likelihood is unbounded, since one component can shrink onto a single life. Limiting the
# ratio of the spreads restores a maximum (Hathaway, Annals of Statistics 13, 1985).
_LOG_SPREAD_RATIO = float(np.log(25.0))
_FEWEST_FAILURES_PER_COMPONENT = 2.5
# Truncated lives may rise for ever toward a Pareto tail. Far along that ridge, rounding passes for a peak.
_LEAST_LOG_SURVIVAL = float(np.log(1e-9))


@dataclass(frozen=True, eq=False)
class CompositeLikelihood:
    """Coordinates, in order and where free: slopes, location, ln spread, weak share, early location, ratio.

    The weak share and the ratio of the spreads are sines of their coordinates, so that their limits are
    ordinary points. Locations and spreads are taken at the failures' mean covariates.
    """

    model: Model
    lives: Lives
    slopes: Array
    covariate_centre: Array
    covariate_scale: Array
    centre: float
    scale: float
    concave: ClassVar[bool] = False

    @classmethod
    def of(cls, lives: Lives, model: Model, slopes: Array) -> "CompositeLikelihood":
        """`slopes` are a first guess, at which the coordinates are centred."""
        lives = lives.merged()
        failures = lives.select(lives.failed)
        unit = np.eye(len(slopes))
        stresses = failures.log_pace(failures.upper, 0 * unit) - failures.log_pace(failures.upper, unit)
        share = failures.count / failures.failures
        mean = stresses @ share
        covariate_scale = np.sqrt((stresses - mean[:, None]) ** 2 @ share)
        covariate_scale = np.where(covariate_scale > 1e-9 * np.abs(mean), covariate_scale, 1.0)
        y = model.distribution.to_axis(failures.log_age(failures.upper, slopes) + slopes @ mean)
        centre = float(y @ share)
        least = 0.01 if model.distribution.logarithmic else 0.01 * centre
        scale = max(float(np.sqrt((y - centre) ** 2 @ share)), least)
        return cls(model, lives, slopes, mean, covariate_scale, centre, scale)

    def evaluate(self, points: Array) -> Expansion:
        return expand(self._values, points, step=1e-4)

    def _values(self, points: Array) -> Array:
        pieces = np.array_split(points, min(len(points), 1 + len(points) * len(self.lives.count) // 100_000))
        return np.concatenate(
            [self.parameters(p).row_log_likelihoods(self.lives) @ self.lives.count for p in pieces]
        )

    def parameters(self, points: Array) -> Parameters:
        model, batch = self.model, points.shape[:-1]
        free = model.free_columns(len(self.slopes))
        slopes = np.tile(self.slopes, (*batch, 1))
        slopes[..., free] += points[..., : len(free)] / self.covariate_scale[free]
        coordinates = iter(np.moveaxis(points[..., len(free) :], -1, 0))
        factor = slopes @ self.covariate_centre
        shift, stretch = (factor, 1.0) if model.distribution.logarithmic else (0.0, np.exp(-factor))

        def location_at(coordinate: Array, unit: Array | float = self.scale) -> Array:
            return np.asarray((self.centre + unit * coordinate - shift) * stretch)

        position = next(coordinates)
        if model.spread is None:
            spread = np.asarray(self.scale * np.exp(next(coordinates)) * stretch)
        else:
            spread = np.full(batch, model.spread)
        # Truncated lives fix the hazard best. Counted in spreads, the ridge of equal hazard is near straight.
        unit = spread / stretch if self.lives.truncated and model.population == "single" else self.scale
        parameters = Parameters(
            model.distribution, location_at(position, unit), slopes, spread, model.population
        )
        if model.population != "single":
            parameters = replace(parameters, weak_fraction=np.asarray(np.sin(next(coordinates) / 4) ** 2))
        if model.population == "mixed":
            early_location = location_at(next(coordinates))
            tied = model.distribution.spread is not None
            ratio = 1.0 if tied else np.exp(_LOG_SPREAD_RATIO * np.sin(next(coordinates) / _LOG_SPREAD_RATIO))
            parameters = replace(
                parameters, early_location=early_location, early_spread=np.asarray(spread * ratio)
            )
        return parameters

    def starts(self, clustered: bool = False) -> Array:
        """Guesses that range from little censoring to much, or over the splits of the failures.

        `clustered` takes the early failures for a tight cluster within a wide population.
        """
        failed = self.lives.failures / self.lives.devices
        if self.model.population == "mixed":
            guesses = [
                self._split(share, failed, clustered) for share in (0.05, 0.12, 0.25, 0.4, 0.55, 0.7, 0.85)
            ]
        else:
            weak = (failed * 0.98, (1 + failed) / 2 * 0.98, np.sqrt(failed) * 0.98)
            guesses = [
                (later, later / 4, share, 0.0, 0.0)
                for later, share in zip((0.0, 2.0, 1.0), weak, strict=True)
            ]
        table = np.array(guesses)
        table[:, 2] = 4 * np.arcsin(np.sqrt(table[:, 2]))
        mixed = self.model.population == "mixed"
        used = [
            True,
            self.model.spread is None,
            self.model.population != "single",
            mixed,
            mixed and self.model.distribution.spread is None,
        ]
        slopes = np.zeros((len(table), len(self.model.free_columns(len(self.slopes)))))
        return np.column_stack([slopes, table[:, used]])

    def _split(
        self, share: float, failed: float, clustered: bool
    ) -> tuple[float, float, float, float, float]:
        """Coordinates for the guess that this share of the failures, the earliest, are the weak devices."""
        failures = self.lives.select(self.lives.failed)
        log_age = failures.log_age(failures.upper, self.slopes) + self.slopes @ self.covariate_centre
        y = (self.model.distribution.to_axis(log_age) - self.centre) / self.scale
        grid = np.quantile(y, np.linspace(0.005, 0.995, 100), weights=failures.count, method="inverted_cdf")
        early, late = np.split(grid, [round(100 * share)])
        if clustered:
            return 3 * (1 - failed), 0.3, share * failed, float(np.median(early)), -3.0
        early_spread, late_spread = max(early.std(), 0.15), max(late.std(), 0.15)
        ratio = np.clip(np.log(early_spread / late_spread), -2, 2)
        return (
            late.mean() + (1 - failed) * late_spread,
            np.log(late_spread),
            share * failed,
            early.mean(),
            ratio,
        )

    def is_sound(self, point: Array) -> bool:
        """False for a mixture with a collapsed component, or whose weak devices are not the early ones.

        False too where a fitted spread has run off, so that next to no device would have lived to enter.
        """
        found = self.parameters(point)
        can_run_off = self.lives.truncated and self.model.spread is None
        if can_run_off and found.log_survival_to_entry(self.lives).max() < _LEAST_LOG_SURVIVAL:
            return False
        if found.population != "mixed":
            return True
        failures = self.lives.select(self.lives.failed)
        early, late = found.log_component_densities(failures.log_age(failures.upper, found.slopes))
        early_failures = np.exp(early - np.logaddexp(early, late)) @ failures.count
        return bool(
            min(early_failures, failures.failures - early_failures) >= _FEWEST_FAILURES_PER_COMPONENT
            and abs(np.log(found.early_spread / found.spread)) < 0.999 * _LOG_SPREAD_RATIO
            and found.early_location < found.location - 0.01 * found.spread
        )
