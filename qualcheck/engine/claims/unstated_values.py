"""Where a claim leaves an assumption unstated: the value of it that would give the claimed figure."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.units import CELSIUS, ELECTRONVOLT, Quantity
from qualcheck.engine.claims.basis import AMBIENT, Basis
from qualcheck.engine.claims.recomputation import Calculator

ENERGY, TEMPERATURE, CONFIDENCE = "activation energy", "temperature in service", "confidence"


class _Assumption(NamedTuple):
    unit: str
    span: tuple[float, float]
    fields: Callable[[float, Basis], dict[str, Any]]


_ASSUMPTIONS = {
    ENERGY: _Assumption("eV", (0.05, 2.0), lambda x, _: {"activation_energy": Quantity(x, ELECTRONVOLT)}),
    TEMPERATURE: _Assumption(
        "°C",
        (-40, 200),
        lambda x, basis: {"temperature": Quantity(x, CELSIUS), "heat": basis.heat or AMBIENT},
    ),
    CONFIDENCE: _Assumption("%", (50, 99.9), lambda x, _: {"confidence": x / 100}),
}


@dataclass(frozen=True)
class Reproducing:
    """`value` is None where no believable one would do."""

    assumption: str
    value: float | None
    unit: str


def reproducing_values(calculator: Calculator, unstated: Sequence[str]) -> Iterator[Reproducing]:
    """Each by itself, with the others as they stand in."""
    from scipy.optimize import brentq

    for name in (each for each in unstated if each in _ASSUMPTIONS and calculator.claimed > 0):
        unit, span, fields = _ASSUMPTIONS[name]

        def excess(x: float, fields: Callable[[float, Basis], dict[str, Any]] = fields) -> float:
            value = calculator.on(replace(calculator.suppliers, **fields(x, calculator.suppliers))).value
            return math.log(value / calculator.claimed) if value > 0 else math.nan

        try:
            is_between = excess(span[0]) * excess(span[1]) < 0
            yield Reproducing(name, float(brentq(excess, *span, xtol=1e-4)) if is_between else None, unit)
        except ValueError:  # the figure is unknown somewhere between
            yield Reproducing(name, None, unit)
