"""Weighted draws from a density of a few coordinates, by adaptive multiple importance sampling.

Cornuet, Marin, Mira and Robert, Scandinavian Journal of Statistics 39 (2012). The points are a lattice and
not random, so the same density always gives the same draws.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from qualcheck.life.numerics import Array, inverse_root

_PRIMES = np.array([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71])
MOST_COORDINATES = len(_PRIMES) - 1
# Degrees of freedom of the proposals. Their tails must be heavier than the density's.
_TAILS = 4
_ROUND = 384
_MOST_ROUNDS = 10
_ENOUGH = 350
_LIGHT = 5e-4


def lattice(count: int, size: int, skipped: int = 0) -> Array:
    """Points spread evenly over the unit cube (Richtmyer's sequence)."""
    return np.asarray(np.arange(skipped + 1, skipped + count + 1)[:, None] * np.sqrt(_PRIMES[:size]) % 1)


def effective_draws(weights: Array) -> float:
    return float(1 / (weights @ weights))


def draw(log_density: Callable[[Array], Array], peak: Array, information: Array) -> tuple[Array, Array]:
    """The points and their weights, which add up to one."""
    size, centre = len(peak), peak
    axes = inverse_root(information, floor=0.25)
    cover = 1.2 * axes @ axes.T
    points, values, proposals = np.empty((0, size)), np.empty(0), []
    for _ in range(_MOST_ROUNDS):
        root, cube = np.linalg.cholesky(cover), lattice(_ROUND // 2, size + 1, len(points) // 2)
        stretch = np.sqrt(_TAILS / 2 / special.gammaincinv(_TAILS / 2, cube[:, -1:]))
        steps = (special.ndtri(cube[:, :-1]) * stretch) @ root.T
        new = centre + np.vstack([steps, -steps])
        points, values = np.vstack([points, new]), np.append(values, log_density(new))
        proposals.append((centre, np.linalg.inv(root)))
        log_weights = values - np.logaddexp.reduce([_log_student(points, *each) for each in proposals])
        weights = special.softmax(log_weights)
        if not effective_draws(weights) < _ENOUGH:
            break
        # A few heavy draws must not pull the next proposal onto themselves.
        even = special.softmax(np.minimum(log_weights, np.sort(log_weights)[-2 * size]))
        centre = even @ points
        cover = 0.2 * cover + 0.8 * (even * (points - centre).T) @ (points - centre)
    # Light draws are thinned evenly, and those that stay take on their weight.
    kept = np.diff(np.floor(np.minimum(weights / _LIGHT, 1).cumsum() + 0.5), prepend=0) > 0
    weights = np.maximum(weights[kept], _LIGHT)
    return points[kept], weights / weights.sum()


def _log_student(points: Array, centre: Array, whitening: Array) -> Array:
    squares = (((points - centre) @ whitening.T) ** 2).sum(axis=1)
    return np.asarray(
        np.log(np.diag(whitening)).sum() - (_TAILS + len(centre)) / 2 * np.log1p(squares / _TAILS)
    )


def quantile(values: Array, weights: Array, level: float) -> float:
    order = np.argsort(values)
    reached = weights[order].cumsum() - weights[order] / 2
    return float(np.interp(level, reached, np.clip(values[order], -1e300, 1e300)))


def at_most(values: Array, weights: Array, confidence: float) -> float:
    """The quantile, moved up by the standard error that so many draws leave in it."""
    error = np.sqrt(confidence * (1 - confidence) / effective_draws(weights))
    return quantile(values, weights, confidence + error)
