"""Stresses have free names. A few names have a fixed meaning, and temperatures come in two kinds."""

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass
from qualcheck.core.units import AMPERE, CELSIUS, KELVIN, PERCENT, VOLT, WATT, Quantity, Unit, Values, convert

KNOWN_STRESS_UNITS = {
    "temperature": CELSIUS,
    "junction_temperature": CELSIUS,
    "temperature_swing": KELVIN,
    "dissipation": WATT,
    "humidity": PERCENT,
}
TEMPERATURES = ("temperature", "junction_temperature")
COMMON_STRESSES = (*KNOWN_STRESS_UNITS, "current", "voltage", "optical_power")
# The two ends of a temperature cycle yield its swing.
SWING, CYCLE_ENDS = "temperature_swing", ("low_temperature", "high_temperature")
KNOWN_STRESS_UNITS |= dict.fromkeys(CYCLE_ENDS, CELSIUS)

# How far a logged stress may lie from its set point and still be the same condition.
OVEN_TOLERANCE_K = 3.0
SUPPLY_TOLERANCE = 0.05

_UNITS_BY_LAST_WORD = {
    "voltage": VOLT,
    "current": AMPERE,
    "dissipation": WATT,
    "power": WATT,
    "temperature": CELSIUS,
}
_DIFFERENCE_WORDS = frozenset({"swing", "delta", "range", "rise", "difference"})
# Beyond these a slip of the unit or of the decimal point is likelier than the figure.
COLDEST_TEST_K, HOTTEST_TEST_K = 150.0, 573.15
HIGHEST_USUAL_ENERGY_EV, HIGHEST_ENERGY_EV = 3.0, 10.0


def is_difference(stress: str) -> bool:
    """Whether a temperature under this name is a span, so that 100 °C is 100 K."""
    return not _DIFFERENCE_WORDS.isdisjoint(stress.casefold().split("_"))


def usual_unit(stress: str) -> Unit | None:
    return _UNITS_BY_LAST_WORD.get(stress.rpartition("_")[2])


def convert_stress(stress: str, values: Values, source: Unit, target: Unit) -> Values:
    is_span = source.measures_same(KELVIN) and is_difference(stress)
    return convert(values, source, target, difference=is_span)


def stress_in(stress: str, quantity: Quantity, unit: Unit) -> float:
    return float(convert_stress(stress, quantity.value, quantity.unit, unit))


def set_point_tolerance(values: Floats, unit: Unit) -> Floats:
    """For each value of a stress, the difference in its unit that an oven or a supply would explain."""
    if unit.measures_same(KELVIN):
        return np.full_like(values, OVEN_TOLERANCE_K / unit.scale)
    if unit.logarithmic:
        return np.full_like(values, 10 * np.log10(1 + SUPPLY_TOLERANCE))
    return SUPPLY_TOLERANCE * np.abs(values)


@dataclass(frozen=True)
class StressColumn:
    """NaN where the stress is not stated. A stress from `conditions` is a broadcast view of one value."""

    values: Floats
    unit: Unit


def swing_of(stresses: dict[str, Quantity]) -> Quantity | None:
    """That between the ends of a cycle, where both are stated."""
    low, high = map(stresses.get, CYCLE_ENDS)
    return Quantity(round(high.to(KELVIN) - low.to(KELVIN), 9), KELVIN) if low and high else None
