"""Limits on a stress, resolved: shares of a rating, margins below it, and curves over another stress."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.formatting import in_words
from qualcheck.core.record import Verdict
from qualcheck.core.stresses import CYCLE_ENDS, stress_in
from qualcheck.core.units import KELVIN, NUMBER, PERCENT, WATT, Quantity, Unit, convert
from qualcheck.engine.levels import Standing, is_lower, standing
from qualcheck.engine.stress_columns import Stresses, use_stresses, values_in
from qualcheck.spec.limits import (
    LEVEL_WORDS,
    Amount,
    Combination,
    Curve,
    LevelKey,
    Limit,
    RatingMinus,
    ServiceLevel,
)
from qualcheck.spec.rules import Alternative, StressRange
from qualcheck.spec.specification import Specification
from qualcheck.spec.stress_checks import is_share

_SIGNS = {"min": "≥", "above": ">", "max": "≤", "below": "<"}
_EVIDENT = ("temperature", "humidity", *CYCLE_ENDS)


@dataclass
class StressLimits:
    """One rule on one stress. `stresses` are what its curves run over; `unknown` collects what is lacking."""

    spec: Specification
    stress: str
    rule: StressRange
    stresses: Stresses
    unknown: list[str] = field(default_factory=list)

    @property
    def rating(self) -> Quantity | None:
        return self.spec.part.ratings.get(self.rule.of or self.stress)

    @property
    def unit(self) -> Unit:
        """That of the rating, else of a limit that is no percentage, else of the stress as it is stated."""
        units = [self.rating.unit] if self.rating else []
        units += [amount.quantity.unit for amount in self.rule.amounts if amount.quantity.unit != PERCENT]
        units += [self.stresses[self.stress].unit] if self.stress in self.stresses else []
        units += [self.service[self.stress].unit] if self.stress in self.service else []
        return next(iter(units), PERCENT)

    @property
    def service(self) -> Stresses:
        """The stresses in service, for a rule that refers to them."""
        return use_stresses(self.spec)[1] if self.rule.follows_service else {}

    @property
    def is_optional(self) -> bool:
        """Whether the stress may go unstated. It may not where the service sets its limit."""
        return self.rule.if_stated and self.stress not in self.service

    @property
    def levels(self) -> dict[LevelKey, Limit]:
        """The rule's limits, with the level in service put in, or left out where there is none."""
        filled = {key: self._with_service(limit) for key, limit in self.rule.levels.items()}
        return {key: limit for key, limit in filled.items() if limit is not None}

    def _with_service(self, limit: Limit) -> Limit | None:
        if isinstance(limit, Combination):
            terms = tuple(term for each in limit.terms if (term := self._with_service(each)) is not None)
            return Combination(limit.pick, terms) if len(terms) > 1 else next(iter(terms), None)
        if not isinstance(limit, ServiceLevel):
            return limit
        if self.stress not in self.service:
            return None
        levels = values_in(self.service, self.stress, self.unit)
        harshest = levels[np.nanargmax(np.abs(levels) if self.has_polarity else levels)]
        return Amount(Quantity(float(f"{abs(harshest) if self.has_polarity else harshest:.12g}"), self.unit))

    @property
    def uses_rating(self) -> bool:
        shares = (is_share(amount, self.stress, self.rule, self.spec) for amount in self.rule.amounts)
        return self.rule.has_rating_minus or any(shares)

    @property
    def has_polarity(self) -> bool:
        """Whether a minus sign may only say which way round the stress is, as on a reverse voltage."""
        return not self.unit.logarithmic and not self.unit.measures_same(KELVIN)

    def resolved(self) -> dict[LevelKey, Floats | float]:
        """In `unit`; NaN where it cannot be known, and infinite where a curve allows nothing."""
        return {key: self._limit(limit, key) for key, limit in self.levels.items()}

    def at_laxest(self) -> dict[LevelKey, Floats | float]:
        return {key: self._laxest(limit, key) for key, limit in self.levels.items()}

    def standing_of(self, values: Floats) -> Standing:
        """A stress above one term of `lesser_of` has failed, even if the other cannot be worked out."""

        def against(limits: dict[LevelKey, Floats | float]) -> Standing:
            return standing(np.broadcast_arrays(values, *limits.values())[0], limits, self.unit)

        found = against(self.resolved())
        if found.verdict is not Verdict.INCONCLUSIVE:
            return found
        at_best = against(self.at_laxest())
        return at_best if at_best.verdict is Verdict.FAIL else found

    def in_words(self, words: Mapping[str, str] = LEVEL_WORDS) -> str:
        rating = f"the {in_words(self.rule.of)} rating" if self.rule.of else "the rating"
        return " and ".join(
            f"{words[key]} {limit}"
            + (f" of {rating}" if isinstance(limit, Amount) and self._needs_rating(limit) else "")
            for key, limit in self.levels.items()
        )

    def curve_at(self, curve: Curve, key: LevelKey, over: Floats) -> Floats:
        """The limit at values of the curve's stress, which are in the unit of its first point."""
        unit = curve.points[0][0].unit
        corners = [stress_in(curve.over, stress, unit) for stress, _ in curve.points]
        limits = [self._amount(amount) for _, amount in curve.points]
        nothing = np.inf if is_lower(key) else -np.inf
        # Each corner's limit may differ from part to part, so it is its weight that is interpolated.
        weights = [np.interp(over, corners, each) for each in np.eye(len(corners))]
        inside = sum(weight * limit for weight, limit in zip(weights, limits, strict=True))
        inside = np.where(np.isnan(over), np.nan, inside)
        return np.where(np.round(over, 9) > np.round(corners[-1], 9), nothing, inside)

    def _laxest(self, limit: Limit, key: LevelKey) -> Floats:
        """The limit if every term that cannot be known allowed anything."""
        if isinstance(limit, Combination):
            return _picked(limit, [self._laxest(term, key) for term in limit.terms])
        known = self._limit(limit, key)
        return np.where(np.isnan(known), -np.inf if is_lower(key) else np.inf, known)

    def _limit(self, limit: Limit, key: LevelKey) -> Floats | float:
        match limit:
            case Combination(_, terms):
                return _picked(limit, [self._limit(term, key) for term in terms])
            case RatingMinus(margin):
                return (
                    self._rating() - margin.to(self.unit, difference=True) if self.rating else self._rating()
                )
            case Curve(over, points):
                if over not in self.stresses or np.isnan(self.stresses[over].values).any():
                    self.unknown.append(f"the {in_words(over)}")
                if over not in self.stresses:
                    return np.nan
                return self.curve_at(limit, key, values_in(self.stresses, over, points[0][0].unit))
        assert isinstance(limit, Amount)
        return self._amount(limit)

    def _needs_rating(self, amount: Amount) -> bool:
        if is_share(amount, self.stress, self.rule, self.spec):
            return True
        is_itself_a_percentage = self.unit.measures_same(PERCENT) and self.unit != NUMBER and not self.rule.of
        return amount.quantity.unit == PERCENT and not is_itself_a_percentage

    def _amount(self, amount: Amount) -> Floats | float:
        if not self._needs_rating(amount):
            return stress_in(self.stress, amount.quantity, self.unit)
        share = amount.quantity.to(NUMBER)
        if self.unit.logarithmic:
            return convert(share * convert(np.asarray(self._rating()), self.unit, WATT), WATT, self.unit)
        return share * self._rating()

    def _rating(self) -> Floats | float:
        if self.rating is None:
            self.unknown.append(f"the rating of {in_words(self.rule.of or self.stress)}")
            return np.nan
        return abs(self.rating.value) if self.has_polarity else self.rating.value


def conditions_in_words(spec: Specification, conditions: Alternative, *, brief: bool = False) -> str:
    """`brief` is for a table's cell: with signs, and without the names that a unit gives away."""
    parts = []
    for name, rule in conditions.stresses.items():
        limits = StressLimits(spec, name, rule, {}).in_words(_SIGNS if brief else LEVEL_WORDS)
        label = "" if brief and name in _EVIDENT else f"{in_words(name)} "
        parts.append(label + limits + " where stated" * rule.if_stated)
    if duration := conditions.duration:
        signed = " and ".join(f"{_SIGNS[key]} {limit}" for key, limit in duration.levels.items())
        parts.append(signed if brief else f"for {duration.levels_in_words()}")
    return ", ".join(parts)


def _picked(combination: Combination, terms: Sequence[Floats | float]) -> Floats:
    each = np.array(np.broadcast_arrays(*terms))
    return np.asarray(each.max(axis=0) if combination.pick == "greater_of" else each.min(axis=0))
