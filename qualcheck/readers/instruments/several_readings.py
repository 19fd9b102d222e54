"""Of several readings that all count, such as the pins of one test or the points of a sweep, the worst."""

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.data_classes import dataclass
from qualcheck.core.errors import Place, refuse
from qualcheck.core.formatting import in_words
from qualcheck.core.units import AMPERE, VOLT, Unit
from qualcheck.readers.context import Context
from qualcheck.spec.limits import LOWER_KEYS, value_of


@dataclass(frozen=True)
class Worst:
    """Masks over the readings. A group that lacks one and breaks no limit has no worst, and is unread."""

    is_worst: Mask
    breaks_both: Mask  # the worst of each group that has readings past both limits


def worst_of(values: Floats, groups: Indices, window: tuple[float, float]) -> Worst:
    """The reading of each group that is furthest past the limits, or else nearest to them."""
    low, high = window
    with np.errstate(invalid="ignore"):
        under, over = low - values, values - high
    frame = pl.DataFrame({"group": groups, "under": under, "over": over}).fill_nan(None).with_row_index()
    excess = pl.max_horizontal("under", "over")
    found = (
        frame.group_by("group")
        .agg(
            row=pl.col("index")
            .sort_by(excess, descending=True, nulls_last=True, maintain_order=True)
            .first(),
            counts=(excess > 0).any() | excess.is_not_null().all(),
            both=(pl.col("under") > 0).any() & (pl.col("over") > 0).any(),
        )
        .filter("counts")
    )
    is_worst, breaks_both = np.zeros((2, len(values)), bool)
    is_worst[found["row"].to_numpy()] = True
    breaks_both[found.filter("both")["row"].to_numpy()] = True
    return Worst(is_worst, breaks_both)


def window_of(context: Context, name: str, unit: Unit, at: Place, mend: str) -> tuple[float, float]:
    """The limits on a parameter. Any other rule on it would need to know which of the readings is meant."""
    criteria = [each for each in context.rules.all_criteria if each.parameter == name]
    formulas = [each.formula for each in context.spec.parameters.values() if each.formula]
    slower = getattr(context.rules, "slower_than", None)
    if (
        not all(each.has_only_levels for each in criteria)
        or any(name in each.names for each in formulas)
        or (slower and slower.parameter == name)
    ):
        raise refuse(
            at,
            f"A device has several readings of {in_words(name)} here. Limits on their level hold for all of "
            f"them, but a drift, a statistic or a formula needs just one. {mend}",
        )
    levels = [
        (key in LOWER_KEYS, value_of(limit, lambda amount: amount.quantity.to(unit)))
        for each in criteria
        for key, limit in each.levels.items()
    ]
    lower, upper = ([level for is_lower, level in levels if is_lower == side] for side in (True, False))
    low, high = max(lower, default=-np.inf), min(upper, default=np.inf)
    # A leakage in reverse is judged with its sign, but the ledger must get to see it.
    is_electrical = unit.measures_same(AMPERE) or unit.measures_same(VOLT)
    return -high if is_electrical and not lower and high > 0 else low, high


def on_both_sides(name: str) -> str:
    return f"The readings of {in_words(name)} break both limits, and only the worst is judged."
