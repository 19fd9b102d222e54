"""Arrays with a column for each device."""

import numpy as np

from qualcheck.life.numerics import Floats, Mask


def column_dot(left: Floats, right: Floats) -> Floats:
    return np.asarray(np.einsum("i...,i...->...", left, right))


def first_of(values: Floats, used: Mask) -> Floats:
    """Per device, the value at the first reading used."""
    values, used = np.broadcast_arrays(values, used)
    return np.asarray(np.take_along_axis(values, used.argmax(axis=0)[None], axis=0)[0])


def last_of(values: Floats, used: Mask) -> Floats:
    return first_of(values[::-1], used[::-1])
