"""The one place where a figure meets its limit."""

from typing import Any

import numpy as np

from qualcheck.spec.limits import LOWER_KEYS, LevelKey

# Figures this close are equal in decimal arithmetic, and differ only by the rounding of binary floats.
DECIMAL_TOLERANCE = 1e-12


def margin(value: Any, key: LevelKey, limit: Any, scale: Any = 0.0) -> Any:
    """How far `value` lies inside its limit: negative outside, and exactly 0 at it. Numbers or arrays.

    `scale` is the size of the figures that the two were worked out from, where that is larger.
    """
    with np.errstate(invalid="ignore"):
        room = np.subtract(value, limit) if key in LOWER_KEYS else np.subtract(limit, value)
        size = np.fmax(np.fmax(np.abs(value), np.abs(limit)), np.abs(scale))
        return np.where(np.isfinite(room) & (np.abs(room) <= DECIMAL_TOLERANCE * size), 0.0, room)[()]


def meets(value: Any, key: LevelKey, limit: Any, scale: Any = 0.0) -> Any:
    """Whether `value` is known to meet its limit. NaN neither meets nor breaks one."""
    room = margin(value, key, limit, scale)
    return room >= 0 if key in ("min", "max") else room > 0


def breaks(value: Any, key: LevelKey, limit: Any, scale: Any = 0.0) -> Any:
    """Whether `value` is known to break its limit."""
    room = margin(value, key, limit, scale)
    return room < 0 if key in ("min", "max") else room <= 0
