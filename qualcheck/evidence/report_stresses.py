"""The conditions of a report's row, under the names that the specification gives its stresses."""

import math

from qualcheck.core.units import AMPERE, VOLT, Unit
from qualcheck.readers.report.condition_grammar import STRESS_UNITS, Conditions
from qualcheck.spec.rules import TestRules
from qualcheck.spec.specification import Specification
from qualcheck.spec.stress_checks import stress_units


def stresses_of(
    conditions: Conditions, spec: Specification, rules: TestRules, kind: str | None
) -> dict[str, tuple[float, Unit]]:
    """With the part's rating, a share of it gives the voltage, and the voltage its share."""
    levels, units = dict(conditions.stresses), stress_units(spec)
    ruled = {name for part in rules.conditions.parts.values() for name in part.stresses}

    def own_name(usual: str, unit: Unit) -> str:
        alike = [
            name
            for name in ruled
            if (each := units.get(name)) and each.measures_same(unit) and "corner" not in name
        ]
        return alike[0] if len(alike) == 1 else usual

    names = {"voltage": own_name("voltage", VOLT), "current": own_name("current", AMPERE)}
    is_of_gate = kind == "gate bias" and names["voltage"] == "voltage"
    rating = spec.part.ratings.get("gate_voltage" if is_of_gate else names["voltage"])
    rated = abs(rating.to(VOLT)) if rating and rating.unit.measures_same(VOLT) else 0
    if (cap := conditions.highest_voltage) is not None and "bias" in levels:
        share = levels.pop("bias")
        levels |= {"voltage": min(share * rated / 100, cap)} if rated else {}
    _at_a_share(levels, "voltage", levels.get("bias", 100), rated)
    if rated and "bias" in levels:
        levels.setdefault("voltage", round(levels["bias"] * rated / 100, 9))
    if rated and "voltage" in levels and "bias" not in conditions.ambiguous:
        levels["bias"] = min(round(100 * levels["voltage"] / rated, 9), levels.get("bias", math.inf))
    if levels.get("voltage") == 0:
        levels.setdefault("bias", 0)
    if "bias" in levels and "load" in ruled:  # as in a resistor
        levels.setdefault("load", levels["bias"] ** 2 / 100)
    most = spec.part.ratings.get(names["current"])
    rated = abs(most.to(AMPERE)) if most and most.unit.measures_same(AMPERE) else 0
    _at_a_share(levels, "current", levels.get("current_share", 100), rated)
    if (share := levels.pop("current_share", 0)) and rated:
        levels.setdefault("current", round(share * rated / 100, 9))
    found = {names.get(name, name): (level, STRESS_UNITS[name]) for name, level in levels.items()}
    return {name: each for name, each in found.items() if each[1].is_like(units.get(name) or each[1])}


def _at_a_share(levels: dict[str, float], name: str, share: float, rated: float) -> None:
    """In '80 % of the rating (60 V)' the level may be the rating, unless it is that share of the part's."""
    if (
        name in levels
        and 0 < share < 100
        and not math.isclose(levels[name], share * rated / 100, rel_tol=0.01)
    ):
        level = levels.pop(name)
        levels |= {name: round(level * share / 100, 9)} if rated else {}
