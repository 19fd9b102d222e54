"""The mean path of a whole lot, with the constants that are fitted and what is taken of them beforehand."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from qualcheck.life.degradation.path_shapes import Law
from qualcheck.life.numerics import Array

# Of ln exponent, where the readings say nothing. It centres on a straight line, which credits no slowing.
_EXPONENT_DOUBT = 0.7


@dataclass(frozen=True)
class LotPath:
    """A law's clock, made to pass through 0 and 1 at those ages. `given` is its exponent or time constant.

    `coordinates` have a last axis of length `size`. A time constant lies within what the law allows for
    readings between the two ages of `span`. A first stage makes up one share of the drift of all devices.
    """

    law: Law
    given: float | None
    span: tuple[float, float]

    @property
    def fits_shape(self) -> bool:
        return self.given is None and self.law.clock.shape is not None

    @property
    def size(self) -> int:
        return self.fits_shape + self.law.first_stage

    def shape(self, coordinates: Array) -> Array:
        if not self.fits_shape:
            return np.full(coordinates.shape[:-1], self.given or 1.0)
        if self.law.clock.shape == "exponent":
            return np.asarray(np.exp(coordinates[..., 0]))
        low, high = self.law.clock.span(*self.span)
        return np.asarray(low * (high / low) ** special.expit(coordinates[..., 0]))

    def exponent(self, coordinates: Array) -> Array:
        """By how much ln drift grows with ln age, where that is constant; else 1."""
        if self.law.clock.shape == "exponent":
            return self.shape(coordinates)
        return np.full(coordinates.shape[:-1], 0.5 if self.law.early_step else 1.0)

    def at(self, age: Array, coordinates: Array) -> Array:
        """The first axis of both is that of the batch."""
        coordinates = coordinates.reshape(len(coordinates), *[1] * (age.ndim - 1), self.size)
        clock, shape = self.law.clock.forward, np.asarray(self.shape(coordinates), float)
        drift = clock(np.asarray(age, float), shape) / clock(np.ones(1), shape)
        if not self.law.first_stage:
            return drift
        early = np.expm1(-age / shape) / np.expm1(-1 / shape)
        return np.asarray(drift + np.tanh(coordinates[..., -1] / 2) * (early - drift))

    def log_prior(self, coordinates: Array) -> Array:
        """0 at its peak. Even in ln of a time constant, and in the first stage's share from −1 to 1."""
        if self.law.clock.shape == "exponent":
            return np.asarray(-0.5 * ((coordinates / _EXPONENT_DOUBT) ** 2).sum(axis=-1))
        return np.asarray(-2 * np.log(np.cosh(coordinates / 2)).sum(axis=-1))
