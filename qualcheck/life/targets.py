"""The figures that can be estimated and bounded: any smooth function of a model's parameters."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import special

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.distributions import NORMAL
from qualcheck.life.numerics import Array
from qualcheck.life.parameters import Parameters
from qualcheck.life.systems import MEAN_KNOTS, log_mean_life

RateKind = Literal["end", "average", "peak", "greater"]
Side = Literal["lower", "upper"]


class Target(ABC):
    """A figure is worked on a scale that keeps its digits. Wald bounds are taken on that scale."""

    @abstractmethod
    def working(self, parameters: Parameters) -> Array:
        """The figure on its working scale, for each member of a batch of parameters."""

    def figure(self, working: float) -> float:
        """Back from the working scale; a rising function."""
        return working


class LogTarget(Target):
    """A figure that is worked as its logarithm."""

    def figure(self, working: float) -> float:
        return float(np.exp(working))


@dataclass(frozen=True)
class LifeAt(LogTarget):
    """The hours of service by which `fraction` has failed."""

    service: Service
    fraction: float

    def working(self, parameters: Parameters) -> Array:
        return self.service.log_life(parameters, self.fraction)


@dataclass(frozen=True)
class FractionFailed(Target):
    """The share that has failed after `hours` of service, worked as ln(−ln survival)."""

    service: Service
    hours: float

    def working(self, parameters: Parameters) -> Array:
        return self.service.log_cumulative_hazard(parameters, np.log([self.hours]))[..., 0]

    def figure(self, working: float) -> float:
        return float(0.0 - np.expm1(self.service.log_alive_at_start - np.exp(working)))


@dataclass(frozen=True)
class FailureRate(LogTarget):
    """The hazard per hour over `hours` of service.

    It is taken at the end, on average, as the greater of those two, or at its peak from the first hour on.
    """

    service: Service
    hours: float
    kind: RateKind = "end"

    def working(self, parameters: Parameters) -> Array:
        if self.kind == "peak":
            return self._peak(parameters)
        end = np.log([self.hours])
        rates = []
        if self.kind != "average":
            rates.append(self.service.log_hazard(parameters, end))
        if self.kind != "end":
            rates.append(self.service.log_cumulative_hazard(parameters, end) - end)
        return np.asarray(np.max(rates, axis=0)[..., 0])

    def _peak(self, parameters: Parameters) -> Array:
        end = float(np.log(self.hours))
        start = min(end, 0.0)
        log_hours, reach = np.linspace(start, end, 257), (end - start) / 256
        for _ in range(5):
            rates = self.service.log_hazard(parameters, log_hours)
            best = np.argmax(rates, axis=-1, keepdims=True)
            around = np.take_along_axis(np.broadcast_to(log_hours, rates.shape), best, axis=-1)
            log_hours, reach = np.clip(around + np.linspace(-reach, reach, 33), start, end), reach / 16
        return np.asarray(rates.max(axis=-1))


@dataclass(frozen=True)
class Slope(Target):
    """The constant of one covariate's law, such as an activation energy."""

    column: int

    def working(self, parameters: Parameters) -> Array:
        return parameters.slopes[..., self.column]


@dataclass(frozen=True)
class Location(Target):
    def working(self, parameters: Parameters) -> Array:
        return parameters.location


@dataclass(frozen=True)
class Spread(LogTarget):
    """σ, or 1/shape."""

    def working(self, parameters: Parameters) -> Array:
        return np.asarray(np.log(parameters.spread))


@dataclass(frozen=True)
class WeakFraction(Target):
    def working(self, parameters: Parameters) -> Array:
        return np.broadcast_to(parameters.weak_fraction, parameters.location.shape)

    def figure(self, working: float) -> float:
        return float(np.clip(working, 0.0, 1.0))


@dataclass(frozen=True)
class Custom(Target):
    """Any other smooth figure. The function must accept parameters with a leading batch axis."""

    function: Callable[[Parameters], Array]

    def working(self, parameters: Parameters) -> Array:
        return self.function(parameters)


@dataclass(frozen=True)
class MeanLife(LogTarget):
    """In hours: the integral of the survival. The dead on arrival count as 0 h.

    For one part of a single population without burn-in, it is the median times exp(σ²/2) for lognormal
    lives, and times Γ(1 + σ) / (ln 2)^σ for Weibull lives of shape 1/σ.
    """

    service: Service

    def working(self, parameters: Parameters) -> Array:
        family, spread = parameters.distribution, parameters.spread
        service = replace(self.service, dead_share=0.0)
        is_plain = type(parameters) is Parameters and np.all(parameters.weak_fraction == 1)
        if service.parts != 1 or service.burn_in is not None or not is_plain:
            knots = np.stack([service.log_life(parameters, each) for each in MEAN_KNOTS], axis=-1)
            # The mean of widely spread lives lies far in their tail.
            knots = np.concatenate([knots, 3 * knots[..., -1:] - 2 * knots[..., -2:-1]], axis=-1)
            log_mean = log_mean_life(lambda at: -np.exp(service.log_cumulative_hazard(parameters, at)), knots)
            return np.asarray(log_mean + self.service.log_alive_at_start)
        log_life = service.log_life(parameters, 0.5)
        if family.logarithmic and family.standard is NORMAL:
            log_life = log_life + spread**2 / 2
        elif family.logarithmic:
            log_life = log_life + special.gammaln(1 + spread) - spread * np.log(np.log(2))
        return np.asarray(log_life + np.log1p(-self.service.dead_share))
