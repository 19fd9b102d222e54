"""Figures against min, max, above and below, for every rule that is not a failure criterion."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass
from qualcheck.core.formatting import digits_to_tell, format_limit, format_quantity
from qualcheck.core.record import Verdict
from qualcheck.core.units import Unit
from qualcheck.engine.comparison import breaks, margin, meets
from qualcheck.engine.thresholds import level_in
from qualcheck.spec.limits import LEVEL_WORDS, LOWER_KEYS, LevelKey, Levels


@dataclass(frozen=True)
class Standing:
    """The verdict on some figures, and the one of them that comes off worst. NaN is unknown."""

    verdict: Verdict
    key: LevelKey
    value: float
    limit: float
    margin: float
    unit: str
    index: int

    @property
    def figures(self) -> dict[str, Any]:
        """The fields of a finding."""
        known = {"value": self.value, "limit": self.limit, "margin": self.margin}
        return {name: figure for name, figure in known.items() if np.isfinite(figure)} | {
            "verdict": self.verdict,
            "unit": self.unit,
        }

    @property
    def value_text(self) -> str:
        return format_quantity(self.value, self.unit, digits_to_tell(self.value, self.limit, least=4))

    @property
    def limit_text(self) -> str:
        limit = format_limit(self.limit, self.unit, self.value, least=4)
        return f"{LEVEL_WORDS[self.key]} {limit}"


def standing(values: Floats, limits: Mapping[LevelKey, Floats | float], unit: Unit) -> Standing:
    """Fails if any figure breaks a limit, and passes only if all are known to meet them all."""
    keys = list(limits)
    bounds = np.array([np.broadcast_to(limits[key], values.shape) for key in keys])
    scale = 1.0 if unit.offset or unit.logarithmic else 0.0

    def each_limit(compare: Any) -> Any:
        return np.array([compare(values, key, bound, scale) for key, bound in zip(keys, bounds, strict=True)])

    room, is_broken = each_limit(margin), each_limit(breaks)
    rank = np.where(np.isnan(room) | (is_broken.any() & ~is_broken), np.inf, room)
    row, index = np.unravel_index(rank.argmin(), rank.shape)
    verdict = (
        Verdict.FAIL if is_broken.any() else Verdict.PASS if each_limit(meets).all() else Verdict.INCONCLUSIVE
    )
    figures = float(values[index]), float(bounds[row, index]), float(room[row, index])
    return Standing(verdict, keys[row], *figures, unit.symbol, int(index))


def unit_of(rule: Levels) -> Unit:
    """The unit in which a rule's first limit is written."""
    return rule.amounts[0].quantity.unit


def plain_limits(rule: Levels, unit: Unit) -> dict[LevelKey, float]:
    return {key: level_in(limit, unit) for key, limit in rule.levels.items()}


def is_lower(key: LevelKey) -> bool:
    return key in LOWER_KEYS
