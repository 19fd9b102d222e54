"""The lives of devices whose paths have random rates, and wander: the times of their first passage."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from qualcheck.life.distributions import Standard
from qualcheck.life.numerics import Array, Indices, bisect
from qualcheck.life.parameters import Parameters

_FRACTIONS = np.array([1e-6, 1e-4, 0.01, 0.1, 0.5, 0.9])
MEDIAN = 4
# Of ln age. A path that needs longer never arrives.
_SPAN = (-20.0, 60.0)
_HALVINGS = 9


def log_passages(
    path: Callable[[Array], Array], standard: Standard, log_rate: Array, spread: Array, wander: Array
) -> Array:
    """Per member of a batch, ln of the ages by which some fixed fractions have first drifted by 1.

    Without wander it is exact. With it, the scatter of rates and the wander add in squares, and a term for
    the paths that crossed and came back makes it exact again where there is no drift (the reflection
    principle), and right to the first order where drift prevails (the inverse Gaussian law).
    """
    normal = -special.ndtri(_FRACTIONS)
    reflected = 1 / (-special.ndtri(_FRACTIONS / 2) - normal)
    own, middle = (
        np.exp(log_rate[:, None] - spread[:, None] * standard.quantile(each)) for each in (_FRACTIONS, 0.5)
    )

    def excess(log_age: Array) -> Array:
        age = np.exp(log_age)
        drift, stray = np.maximum(path(age), 0), wander[:, None] * np.sqrt(age)
        scatter = np.sign(normal) * np.sqrt(((own - middle) * drift) ** 2 + (normal * stray) ** 2)
        pull = 4 * own * drift * (own * drift + np.maximum(normal, 0) * stray)
        returned = stray**2 / np.sqrt(pull + (reflected * stray) ** 2)
        return np.asarray(np.log(np.maximum(middle * drift + scatter + returned, 1e-300)))

    return _crossings(excess, own.shape)


def log_gamma_passages(standard: Standard, log_rate: Array, spread: Array, shape: Array) -> Array:
    """The same for a gamma process that has this `shape` at an age of 1.

    The normal score of a fraction is shared between the rate and the process in the way that drifts most
    (Hasofer and Lind, 1974). The gamma law's quantiles are Wilson and Hilferty's.
    """
    normal, angles = -special.ndtri(_FRACTIONS), np.linspace(0, np.pi / 2, 7)[:, None, None]
    log_rates = log_rate[:, None] - spread[:, None] * standard.quantile(
        special.ndtr(-normal * np.cos(angles))
    )

    def excess(log_age: Array) -> Array:
        ninth = 1 / (9 * np.maximum(shape[:, None] * np.exp(log_age), 0.3))
        each = log_rates + 3 * np.log(np.maximum(1 - ninth + normal * np.sin(angles) * np.sqrt(ninth), 1e-3))
        return np.asarray(log_age + np.where(normal > 0, each.max(axis=0), each.min(axis=0)))

    return _crossings(excess, log_rates.shape[1:])


def _crossings(excess: Callable[[Array], Array], size: tuple[int, ...]) -> Array:
    low, width = np.full(size, _SPAN[0]), _SPAN[1] - _SPAN[0]
    for _ in range(_HALVINGS):
        width /= 2
        low += width * (excess(low + width) < 0)
    below, above = excess(low), excess(low + width)
    found = low + width * np.where(above > below, below / (below - above), 1.0).clip(0, 1)
    return np.asarray(np.maximum.accumulate(found, axis=1) + 1e-9 * np.arange(len(_FRACTIONS)))


@dataclass(frozen=True, eq=False)
class PassageLives(Parameters):
    """Lives that are straight on the distribution's paper between the `knots` of `log_passages`.

    Those count from `location`, and the end pieces go on.
    """

    knots: Array = field(default_factory=lambda: np.zeros(0))

    def _piece(self, piece: Indices) -> tuple[Array, Array, Array]:
        """Its first z, the ln age there, and its spread."""
        scores = self.distribution.standard.quantile(_FRACTIONS)
        start, end = (np.take_along_axis(self.knots, each, axis=1) for each in (piece, piece + 1))
        return scores[piece], self.location[:, None] + start, (end - start) / np.diff(scores)[piece]

    def _components(self, log_age: Array) -> list[tuple[Array | float, Array, Array]]:
        beyond = (log_age - self.location[:, None])[..., None] > self.knots[:, None, 1:-1]
        score, start, spread = self._piece(beyond.sum(axis=-1))
        return [(0.0, score + (log_age - start) / spread, -log_age - np.log(spread))]

    def log_age_at(self, log_survival: Array) -> Array:
        standard = self.distribution.standard
        z = np.broadcast_to(standard.at_log_survival(log_survival), (len(self.knots), 1))
        score, start, spread = self._piece(np.searchsorted(standard.quantile(_FRACTIONS[1:-1]), z))
        return np.asarray(start + spread * (z - score))


@dataclass(frozen=True, eq=False)
class MixedLives(Parameters):
    """The `weak_fraction` has the first of the `parts`, and the rest the second."""

    parts: tuple[PassageLives, ...] = ()

    def _components(self, log_age: Array) -> list[tuple[Array | float, Array, Array]]:
        shares = np.log([self.weak_fraction, 1 - self.weak_fraction])[..., None]
        return [
            (share, *part._components(log_age)[0][1:]) for share, part in zip(shares, self.parts, strict=True)
        ]

    def log_age_at(self, log_survival: Array) -> Array:
        low, high = np.sort([part.log_age_at(log_survival) for part in self.parts], axis=0)
        return bisect(lambda log_age: log_survival - self.log_survival(log_age), low, high, steps=16)
