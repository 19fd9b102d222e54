"""What a limit comes to for each device, in the unit of its readings."""

from typing import Literal

import numpy as np

from qualcheck.core.arrays import Floats, Indices
from qualcheck.core.data_classes import dataclass
from qualcheck.core.units import NUMBER, WATT, Unit, convert
from qualcheck.spec.criteria import Criterion, drift_measure
from qualcheck.spec.limits import LOWER_KEYS, Amount, Combination, DriftKey, Limit, amounts_of, value_of

Direction = Literal[1, -1]

DIRECTIONS: dict[DriftKey, tuple[Direction, ...]] = {"increase": (1,), "decrease": (-1,), "change": (1, -1)}


@dataclass(frozen=True)
class Reach:
    """Per device, the furthest reading that a drift limit allows, and which of its amounts decides that."""

    reading: Floats
    amount: Indices


def thresholds(criterion: Criterion, unit: Unit, baseline: Floats) -> tuple[Floats, Floats]:
    """Per device, the first limit of the criterion that a falling and a rising reading reach."""
    lower, upper = np.full(len(baseline), -np.inf), np.full(len(baseline), np.inf)
    for key, limit in criterion.levels.items():
        if key in LOWER_KEYS:
            lower = np.maximum(lower, level_in(limit, unit))
        else:
            upper = np.minimum(upper, level_in(limit, unit))
    for drift_key, limit in criterion.drifts.items():
        if -1 in DIRECTIONS[drift_key]:
            lower = np.maximum(lower, reach(limit, unit, baseline, -1).reading)
        if 1 in DIRECTIONS[drift_key]:
            upper = np.minimum(upper, reach(limit, unit, baseline, 1).reading)
    return lower, upper


def level_in(limit: Limit, unit: Unit) -> float:
    return value_of(limit, lambda amount: amount.quantity.to(unit))


def unit_of_level(limit: Limit, unit: Unit) -> Unit:
    """The unit in which the deciding amount of a level limit is written."""
    level = level_in(limit, unit)
    return next(each.quantity.unit for each in amounts_of(limit) if each.quantity.to(unit) == level)


def reach(limit: Limit, unit: Unit, baseline: Floats, direction: Direction) -> Reach:
    if isinstance(limit, Amount):
        return Reach(shifted(baseline, limit, unit, direction), np.zeros(len(baseline), dtype=int))
    assert isinstance(limit, Combination)
    reaches = [reach(term, unit, baseline, direction) for term in limit.terms]
    firsts = np.cumsum([0, *(len(list(amounts_of(term))) for term in limit.terms[:-1])])
    readings = np.array([each.reading for each in reaches])
    pick = np.argmax if limit.pick == "greater_of" else np.argmin
    chosen, devices = pick(direction * readings, axis=0), np.arange(len(baseline))
    amounts = np.array([each.amount for each in reaches])
    return Reach(readings[chosen, devices], firsts[chosen] + amounts[chosen, devices])


def shifted(readings: Floats, amount: Amount, unit: Unit, direction: Direction) -> Floats:
    """The readings, moved up or down by a drift."""
    measure, size = drift_measure(amount, unit), amount.quantity
    with np.errstate(all="ignore"):
        if measure == "decibels":
            if unit.logarithmic:
                return readings + direction * size.value
            return np.asarray(readings * 10 ** (np.sign(readings) * direction * size.value / 10))
        linear_unit = WATT if unit.logarithmic else unit
        linear = convert(readings, unit, linear_unit)
        step = (
            size.to(NUMBER) * np.abs(linear)
            if measure == "relative"
            else size.to(linear_unit, difference=True)
        )
        moved = linear + direction * step
        return convert(np.maximum(moved, 0), WATT, unit) if unit.logarithmic else moved


def drift(readings: Floats, baseline: Floats, amount: Amount, unit: Unit) -> Floats:
    """The signed drift from the baseline, in the unit of a limit's amount."""
    measure, target = drift_measure(amount, unit), amount.quantity.unit
    linear_unit = WATT if unit.logarithmic else unit
    with np.errstate(all="ignore"):
        now, before = convert(readings, unit, linear_unit), convert(baseline, unit, linear_unit)
        if measure == "decibels":
            change = np.sign(now - before) * np.abs(10 * np.log10(np.maximum(now / before, 0)))
        elif measure == "relative":
            change = convert((now - before) / np.abs(before), NUMBER, target)
        else:
            change = convert(now - before, linear_unit, target, difference=True)
    return np.where(now == before, 0.0, change)


def drift_unit(amount: Amount) -> str:
    return "points" if amount.basis == "points" else amount.quantity.unit.symbol
