"""Arrays with a column for each device."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from qualcheck.life.numerics import Mask

Floats = NDArray[np.float64]
Indices = NDArray[np.integer[Any]]


def column_dot(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.einsum("i...,i...->...", left, right))


def first_of(values: Floats, used: Mask) -> Floats:
    """Per device, the value at the first reading used."""
    values, used = np.broadcast_arrays(values, used)
    return np.asarray(np.take_along_axis(values, used.argmax(axis=0)[None], axis=0)[0])


def last_of(values: Floats, used: Mask) -> Floats:
    return first_of(values[::-1], used[::-1])
