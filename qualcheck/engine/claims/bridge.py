"""From the claimed figure to the one on the buyer's assumptions, one change at a time."""

import math
from collections.abc import Iterator

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.units import Quantity
from qualcheck.engine.claims.basis import AMBIENT, JUNCTION, Basis, in_service
from qualcheck.engine.claims.claim_in_words import ASPECTS
from qualcheck.engine.claims.recomputation import Calculator


@dataclass(frozen=True)
class Span:
    """One change. `value` is the figure after it, and `factor` that over the figure before it."""

    step: str
    title: str
    change: str
    value: float
    factor: float


def build_bridge(calculator: Calculator, buyers: Basis) -> list[Span]:
    """Changes that move nothing are left out. One that leaves no figure is taken together with the next."""
    start, end = calculator.on(calculator.suppliers).value, calculator.strictly_on(buyers).value
    if not (calculator.claimed > 0 and start > 0 and end > 0):
        return []
    spans = [
        Span("arithmetic", "Arithmetic", "as printed → as recomputed", start, start / calculator.claimed)
    ]
    before, waiting = calculator.suppliers, []
    for step, basis in _bases(calculator, buyers):
        if basis == before:
            continue
        words = (ASPECTS[step].in_words(calculator, each) for each in (before, basis))
        waiting.append((step, " → ".join(words)))
        before, value = basis, calculator.on(basis).value
        if value > 0:
            if not math.isclose(value, spans[-1].value, rel_tol=1e-11):
                title = "; ".join(ASPECTS[each].title for each, _ in waiting)
                change = "; ".join(text for _, text in waiting)
                spans.append(Span(waiting[0][0], title, change, value, value / spans[-1].value))
            waiting = []
    return spans


def _bases(calculator: Calculator, buyers: Basis) -> Iterator[tuple[str, Basis]]:
    """The last one is the buyer's."""
    basis = calculator.suppliers
    for step, aspect in ASPECTS.items():
        if step == "use_temperature":
            basis = _at_buyers_temperature(calculator, basis)
        if step == "junction_heating":
            # The dissipation is part of the heating, whoever states it.
            others = {name: level for name, level in basis.stresses.items() if name != "dissipation"}
            basis = replace(basis, stresses=others)
        basis = replace(basis, **{name: getattr(buyers, name) for name in aspect.fields})
        yield step, basis


def _at_buyers_temperature(calculator: Calculator, basis: Basis) -> Basis:
    """With the junction as far above the ambient as the supplier has it."""
    stated = calculator.claim.assumes.stresses
    ambient = in_service(calculator.case.spec, basis, AMBIENT)
    if basis.heat == AMBIENT:
        return replace(basis, temperature=None) if ambient else basis
    if basis.heat != JUNCTION or basis.temperature is None:
        return basis
    if JUNCTION in stated or len(ambient) != 1:
        return replace(basis, temperature=None, heat="")
    unit = basis.temperature.unit
    shift = ambient[0].to(unit) - stated[AMBIENT].to(unit)
    return replace(basis, temperature=Quantity(basis.temperature.value + shift, unit))
