"""What a valid specification leaves unsaid, so that a derating rule is inconclusive whatever the evidence."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.formatting import listing
from qualcheck.core.units import PERCENT, Unit
from qualcheck.engine.stress_columns import use_stresses
from qualcheck.spec.limits import Curve, RatingMinus, amounts_of, terms_of
from qualcheck.spec.rules import StressRange
from qualcheck.spec.specification import Specification
from qualcheck.spec.stress_checks import stress_units


def gaps(spec: Specification) -> Iterator[str]:
    stated = {name for name, column in use_stresses(spec)[1].items() if not np.isnan(column.values).any()}
    units = stress_units(spec)
    for stress, rule in spec.derating.items():
        terms = [term for limit in rule.levels.values() for term in terms_of(limit)]
        needed = dict.fromkeys([stress, *(term.over for term in terms if isinstance(term, Curve))])
        lacking = [_in_use(name) for name in needed if name not in stated]
        needs_rating = _has_share(rule, units[stress]) or any(isinstance(term, RatingMinus) for term in terms)
        if needs_rating and (rating := rule.of or stress) not in spec.part.ratings:
            lacking.append(f"part.ratings.{rating}")
        if lacking:
            yield f"derating.{stress} will be inconclusive until you state {listing(lacking)}."


def _has_share(rule: StressRange, unit: Unit | None) -> bool:
    amounts = [amount for limit in rule.levels.values() for amount in amounts_of(limit)]
    return any(each.quantity.unit == PERCENT for each in amounts) and (unit != PERCENT or bool(rule.of))


def _in_use(stress: str) -> str:
    if stress == "junction_temperature":
        return f"use.{stress} (or use.temperature, use.dissipation and part.thermal_resistance)"
    return f"use.{stress}"
