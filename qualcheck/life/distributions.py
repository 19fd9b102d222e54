"""The life distributions, each a location and a spread on hours or on ln hours.

Meeker and Escobar, Statistical Methods for Reliability Data (1998), chapter 4. For a Weibull life the
location is ln of the characteristic life and the spread is 1/shape.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from qualcheck.life.numerics import Array

# A logarithm with its first and second derivative by z.
Terms = tuple[Array, Array, Array]

_LOG_ROOT_TWO_PI = 0.5 * float(np.log(2 * np.pi))


class Standard(ABC):
    """A distribution of z = (y − location) / spread, with a log-concave density."""

    @abstractmethod
    def density_terms(self, z: Array) -> Terms: ...

    @abstractmethod
    def survival_terms(self, z: Array) -> Terms: ...

    @abstractmethod
    def log_survival(self, z: Array) -> Array: ...

    @abstractmethod
    def log_failed(self, z: Array) -> Array: ...

    @abstractmethod
    def log_hazard(self, z: Array) -> Array: ...

    @abstractmethod
    def at_log_survival(self, log_survival: Array) -> Array: ...

    def failed_terms(self, z: Array) -> Terms:
        log_density, slope, _ = self.density_terms(z)
        log_failed = self.log_failed(z)
        ratio = np.exp(log_density - log_failed)
        return log_failed, ratio, ratio * (slope - ratio)

    def quantile(self, fraction: ArrayLike) -> Array:
        return self.at_log_survival(np.log1p(-np.asarray(fraction, dtype=float)))


class _Normal(Standard):
    def density_terms(self, z: Array) -> Terms:
        return -0.5 * z * z - _LOG_ROOT_TWO_PI, -z, np.broadcast_to(-1.0, z.shape)

    def survival_terms(self, z: Array) -> Terms:
        # The fitter's inner loop. This takes half the time of log_ndtr, which only the far tail needs.
        tail = special.ndtr(-np.abs(z))
        log_survival = np.where(z < 0, np.log1p(-tail), np.log(tail))
        hazard = np.exp(-0.5 * z * z - _LOG_ROOT_TWO_PI - log_survival)
        far = z > 30
        if far.any():
            log_survival[far], hazard[far] = self.log_survival(z[far]), np.exp(self.log_hazard(z[far]))
        return log_survival, -hazard, hazard * (z - hazard)

    def log_survival(self, z: Array) -> Array:
        return np.asarray(special.log_ndtr(-z))

    def log_failed(self, z: Array) -> Array:
        return np.asarray(special.log_ndtr(z))

    def log_hazard(self, z: Array) -> Array:
        late = np.log(np.sqrt(2 / np.pi) / special.erfcx(z / np.sqrt(2)))
        return np.where(z > 0, late, self.density_terms(z)[0] - self.log_survival(z))

    def at_log_survival(self, log_survival: Array) -> Array:
        return np.asarray(-special.ndtri_exp(log_survival))


class _SmallestExtremeValue(Standard):
    def density_terms(self, z: Array) -> Terms:
        log_survival = self.log_survival(z)
        return z + log_survival, 1 + log_survival, log_survival

    def survival_terms(self, z: Array) -> Terms:
        log_survival = self.log_survival(z)
        return log_survival, log_survival, log_survival

    def log_survival(self, z: Array) -> Array:
        # Capped, so that a weight of zero still gives a product of zero.
        return np.asarray(-np.exp(np.minimum(z, 600.0)))

    def log_failed(self, z: Array) -> Array:
        return np.where(z < -36, z, np.log(-np.expm1(self.log_survival(z))))

    def log_hazard(self, z: Array) -> Array:
        return z

    def at_log_survival(self, log_survival: Array) -> Array:
        return np.asarray(np.log(-log_survival))


NORMAL = _Normal()
EXTREME_VALUE = _SmallestExtremeValue()


@dataclass(frozen=True)
class Distribution:
    name: str
    standard: Standard
    logarithmic: bool = True
    spread: float | None = None

    def to_axis(self, log_hours: Array) -> Array:
        """From ln hours to the axis that location and spread are on."""
        return log_hours if self.logarithmic else np.exp(log_hours)

    def from_axis(self, y: Array) -> Array:
        """Back to ln hours. A normal life below zero is a life of zero."""
        return y if self.logarithmic else np.log(np.maximum(y, 0.0))


DISTRIBUTIONS = {
    distribution.name: distribution
    for distribution in (
        Distribution("lognormal", NORMAL),
        Distribution("weibull", EXTREME_VALUE),
        Distribution("exponential", EXTREME_VALUE, spread=1.0),
        Distribution("normal", NORMAL, logarithmic=False),
    )
}


def chi_square_quantile(probability: float, degrees_of_freedom: float) -> float:
    return 2 * float(special.gammaincinv(degrees_of_freedom / 2, probability)) if degrees_of_freedom else 0.0
