"""One derating rule over all the parts of a family at once."""

from dataclasses import dataclass, field

import numpy as np

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.formatting import in_words
from qualcheck.core.stresses import StressColumn, usual_unit
from qualcheck.core.units import KELVIN, PERCENT, Quantity, Unit
from qualcheck.engine.comparison import breaks, margin, meets
from qualcheck.engine.levels import is_lower
from qualcheck.engine.stress_columns import Stresses, values_in
from qualcheck.engine.stress_limits import StressLimits
from qualcheck.evidence.parts_list import PartsList
from qualcheck.spec.limits import LevelKey
from qualcheck.spec.part import Part
from qualcheck.spec.rules import StressRange
from qualcheck.spec.specification import Specification


@dataclass
class PartLimits(StressLimits):
    """With a rating for each part."""

    ratings: Floats | float = field(default=np.nan, kw_only=True)

    def _rating(self) -> Floats | float:
        return self.ratings


@dataclass(frozen=True, kw_only=True)
class PartStresses:
    """Each part at its worst phase and limit, in `unit`. `parts` are positions in the list, worst first.

    `hangs_on_cooling` marks those that meet the rule only since they are said to be cooler than the service.
    """

    limits: PartLimits
    parts: Indices
    stress: Floats
    rating: Floats
    limit: Floats
    margin: Floats
    keys: list[LevelKey]
    over: Stresses  # the other stresses, in that phase
    is_failed: Mask
    is_unread: Mask
    hangs_on_cooling: Mask

    @property
    def unit(self) -> Unit:
        return self.limits.unit

    @property
    def has_ratio(self) -> bool:
        return not self.unit.measures_same(KELVIN) and self.limits.uses_rating

    @property
    def lacking(self) -> dict[str, Mask]:
        """What keeps parts from being judged, with those parts."""
        name = in_words(self.limits.stress)
        wanted = {
            f"the {name}": np.isnan(self.stress),
            f"the rated {in_words(self.limits.rule.of or name)}": np.isnan(self.rating)
            & self.limits.uses_rating,
        }
        known = np.logical_or.reduce([*wanted.values(), self.hangs_on_cooling])
        wanted[next((each for each in self.limits.unknown if "rating" not in each), "the limit")] = ~known
        return {what: parts for what, each in wanted.items() if (parts := each & self.is_unread).any()}


def stresses_against(
    spec: Specification,
    stress: str,
    rule: StressRange,
    parts: PartsList,
    members: Indices,
    stated: Stresses,
    in_service: Stresses,
) -> PartStresses:
    """`stated` and `in_service` are the board's stresses: as listed, and no cooler than the service."""
    amounts = [each.quantity.unit for each in rule.amounts if each.quantity.unit != PERCENT]
    unit = stated[stress].unit if stress in stated else usual_unit(stress) or next(iter(amounts), PERCENT)
    rated = parts.span(f"rated_{rule.of or stress}", unit)
    rating = np.where((rated.low > 0) & rated.unit.measures_same(unit), rated.low, np.nan)[members]
    own = spec.model_copy(
        update={"part": Part.model_construct(ratings={rule.of or stress: Quantity(1, unit)})}
    )
    keys = list(rule.levels)

    def against(stresses: Stresses) -> tuple[PartLimits, Floats, Floats, Mask, Mask]:
        """The stresses and their limits by key, phase and part; which parts meet all, and which break any."""
        columns = {name: StressColumn(each.values[:, members], each.unit) for name, each in stresses.items()}
        limits = PartLimits(own, stress, rule, columns, ratings=rating)
        high = (
            values_in(columns, stress, unit) if stress in columns else np.nan * columns["temperature"].values
        )
        low = np.fmin(high, parts.span(stress, unit).low[members])
        applied = np.array([low if is_lower(key) else high for key in keys])
        bounds, laxest = (
            np.array([np.broadcast_to(each[key], high.shape) for key in keys])
            for each in (limits.resolved(), limits.at_laxest())
        )
        is_met = np.all(
            [meets(a, key, b, unit.offset) for a, key, b in zip(applied, keys, bounds, strict=True)],
            axis=(0, 1),
        )
        is_broken = np.array(
            [breaks(a, key, b, unit.offset) for a, key, b in zip(applied, keys, laxest, strict=True)]
        )
        return (
            limits,
            applied,
            np.where(is_broken, laxest, bounds),
            is_met,
            np.asarray(is_broken.any(axis=(0, 1))),
        )

    limits, applied, bounds, is_met, is_failed = against(stated)
    hangs_on_cooling = is_met & ~against(in_service)[3]
    room = np.array([margin(a, key, b, unit.offset) for a, key, b in zip(applied, keys, bounds, strict=True)])
    worst = np.where(np.isnan(room), np.inf, room).reshape(-1, len(members)).argmin(axis=0)
    at_key, phase = np.unravel_index(worst, room.shape[:2])
    taken = at_key, phase, np.arange(len(members))
    is_unread = ~is_failed & (~is_met | hangs_on_cooling)
    with np.errstate(all="ignore"):
        relative = room[taken] / (1 if unit.measures_same(KELVIN) else np.abs(bounds[taken]))
    order = np.lexsort((np.nan_to_num(relative, nan=-np.inf), ~is_unread, ~is_failed))
    return PartStresses(
        limits=limits,
        parts=members[order],
        stress=applied[taken][order],
        rating=rating[order],
        limit=bounds[taken][order],
        margin=room[taken][order],
        keys=[keys[each] for each in at_key[order]],
        over={
            name: StressColumn(each.values[taken[1:]][order], each.unit)
            for name, each in limits.stresses.items()
        },
        is_failed=is_failed[order],
        is_unread=is_unread[order],
        hangs_on_cooling=hangs_on_cooling[order],
    )
