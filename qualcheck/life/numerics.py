"""Small numerical tools that work on a whole batch at once.

They stand in for scipy.optimize, which solves one problem at a time and is slow to import.
"""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Floats = NDArray[np.float64]
Index = NDArray[np.intp]
Indices = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

_FEW_LEVELS = 16


class Expansion(NamedTuple):
    """A function's value, gradient and Hessian; each may have a leading batch axis."""

    value: Array
    gradient: Array
    hessian: Array


def quietly() -> np.errstate:
    """Far tails and trial steps overflow by design; the infinities that result are handled."""
    return np.errstate(all="ignore")


def log_difference(larger: Array, smaller: Array) -> Array:
    """ln(exp(larger) − exp(smaller)), without leaving the log scale."""
    return np.where(smaller == -np.inf, larger, larger + np.log(-np.expm1(smaller - larger)))


def bisect(
    rising: Callable[[Array], Array], low: Array | float, high: Array | float, steps: int = 60
) -> Array:
    """Where a rising function crosses zero between `low` and `high`, element by element."""
    below, above = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    for _ in range(steps):
        middle = (below + above) / 2
        short = rising(middle) < 0
        below, above = np.where(short, middle, below), np.where(short, above, middle)
    return np.asarray((below + above) / 2)


def jacobian(function: Callable[[Array], Array], point: Array, step: float = 1e-5) -> Array:
    """Central differences of a batched function; row i holds the derivative by coordinate i."""
    shifts = step * np.eye(len(point))
    values = function(np.concatenate([point + shifts, point - shifts]))
    return np.asarray((values[: len(point)] - values[len(point) :]) / (2 * step))


def expand(function: Callable[[Array], Array], point: Array, step: float) -> Expansion:
    """Value, gradient and Hessian by central differences, from one batched call."""
    size = point.shape[-1]
    stencil, first, second = _stencil(size)
    points = point[..., None, :] + step * stencil
    values = function(points.reshape(-1, size)).reshape(points.shape[:-1])
    changes = values - values[..., :1]
    hessian = (changes @ second / step**2).reshape(*point.shape, size)
    return Expansion(values[..., 0], changes @ first / step, hessian)


@cache
def _stencil(size: int) -> tuple[Array, Array, Array]:
    """The points of the differences, and the weights that turn their values into derivatives."""
    axes = np.eye(size)
    pairs = list(combinations(range(size), 2))
    forward = np.array([*axes, *(axes[i] + axes[j] for i, j in pairs)])
    first, second = np.zeros((len(forward), size)), np.zeros((len(forward), size, size))
    for i in range(size):
        first[i, i], second[i, i, i] = 0.5, 1.0
    for row, (i, j) in enumerate(pairs, start=size):
        second[[row, i, j], i, j] = second[[row, i, j], j, i] = (0.5, -0.5, -0.5)
    flat = second.reshape(len(forward), -1)
    return (
        np.concatenate([np.zeros((1, size)), forward, -forward]),
        np.concatenate([np.zeros((1, size)), first, -first]),
        np.concatenate([np.zeros((1, size * size)), flat, flat]),
    )


def inverse_root(matrix: Array, floor: float = 1e-12) -> Array:
    """R with R·Rᵀ = matrix⁻¹, after making every eigenvalue positive and at least `floor`."""
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray(vectors / np.sqrt(np.maximum(np.abs(values), floor))[..., None, :])


def label_rows(table: Array) -> Index:
    """Number the distinct rows of a table in sorted order. Much faster than numpy.unique on an axis."""
    return label_by(table.T, len(table))


def label_by(columns: Iterable[Array | Index], rows: int) -> Index:
    """The same for separate columns, which need not be of one type."""
    labels = np.zeros(rows, dtype=np.intp)
    for column in columns:
        if rows and column.strides[0] and column.min() < column.max():
            ranks = _ranks(column)
            labels = _ranks(labels * (ranks.max() + 1) + ranks) if labels.any() else ranks
    return labels


def _ranks(values: Array | Index) -> Index:
    if values.dtype == np.intp and values.min() >= 0 and values.max() < 4 * len(values):
        whole = np.asarray(values, dtype=np.intp)
        return np.asarray((np.cumsum(np.bincount(whole) > 0) - 1)[whole])
    if len(values) > 100 * _FEW_LEVELS**2:
        # A long column of stresses has few levels as a rule. Comparing with each is faster than sorting.
        levels = np.unique(values[:: len(values) // 1009])
        if len(levels) <= _FEW_LEVELS:
            ranks = np.zeros(len(values), dtype=np.uint8)
            for level in levels[:-1]:
                ranks += values > level
            if (levels[ranks] == values).all():
                return ranks.astype(np.intp)
    ordered = np.sort(values)
    levels = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    return np.searchsorted(levels, values)
