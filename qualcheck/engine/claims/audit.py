"""One claim, audited: does it follow from its own inputs, and what is it on the buyer's?"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import listing
from qualcheck.core.record import Verdict
from qualcheck.core.units import ELECTRONVOLT, Quantity
from qualcheck.engine.case import Case
from qualcheck.engine.claims.basis import (
    AMBIENT,
    JUNCTION,
    Basis,
    buyers_basis,
    in_service,
    is_buyers,
    parts_behind,
    tests_behind,
    thermal_law,
)
from qualcheck.engine.claims.claim_in_words import ASPECTS
from qualcheck.engine.claims.independent import Agreement, agreement
from qualcheck.engine.claims.recomputation import Calculator, Figure
from qualcheck.engine.claims.slips import Slip, likely_slip
from qualcheck.engine.claims.unstated_values import (
    CONFIDENCE,
    ENERGY,
    TEMPERATURE,
    Reproducing,
    reproducing_values,
)
from qualcheck.engine.predictions.obstacles import Obstacle
from qualcheck.evidence.claims import Claim


@dataclass(frozen=True)
class Span:
    """One change. `value` is the figure after it, and `factor` that over the figure before it."""

    step: str
    title: str
    change: str
    value: float
    factor: float


def _bridge(calculator: Calculator, buyers: Basis) -> list[Span]:
    """From the claimed figure to the one on the buyer's assumptions, one change at a time.

    Changes that move nothing are left out. One that leaves no figure is taken together with the next.
    """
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


@dataclass(frozen=True, kw_only=True)
class Audit:
    """`unstated` names what the figure depends on, and the claim leaves to the specification.

    `verified` is `under_spec` with any wear-out that the requirement adds: the end of the bridge.
    `lacking` keeps a claim from being judged. `uncounted` are the predictions that the requirement adds to
    the claim's, where they have no estimate.
    """

    calculator: Calculator
    buyers: Basis
    recomputed: Figure
    under_spec: Figure
    verified: Figure
    bridge: Sequence[Span]
    slip: Slip | None
    unstated: Sequence[str]
    reproducing: Sequence[Reproducing]
    lacking: Sequence[Obstacle]
    uncounted: Sequence[str]
    agreements: Sequence[Agreement]

    @property
    def reproduces(self) -> bool | None:
        return self.calculator.matches(self.recomputed.value) if self.recomputed.is_known else None

    @property
    def verdict(self) -> Verdict:
        if self.lacking:
            return Verdict.INCONCLUSIVE
        return Verdict.FAIL if self.calculator.overstates(self.recomputed.value) else Verdict.PASS

    @property
    def adds_wear_out(self) -> bool:
        return self.verified.is_known and set(self.buyers.of) != set(self.calculator.claim.of)

    @property
    def flatters(self) -> bool:
        """Whether the buyer's assumptions make the figure worse than claimed, and than recomputed."""
        value, calculator = self.verified.value, self.calculator
        return calculator.overstates(value) and differs(value, self.recomputed.value)


def differs(figure: float, other: float) -> bool:
    return not np.isclose(figure, other, rtol=1e-6, atol=0)


def audit(case: Case, claim: Claim) -> Audit:
    calculator, buyers, uncounted = Calculator(case, claim), buyers_basis(case.spec, claim), []
    recomputed = calculator.on(calculator.suppliers)
    if not calculator.strictly_on(buyers).is_known and (added := set(buyers.of) - set(claim.of)):
        buyers, uncounted = replace(buyers, of=claim.of), sorted(added)
    under_spec = calculator.strictly_on(replace(buyers, of=claim.of))
    is_off = recomputed.is_known and not calculator.matches(recomputed.value)
    unstated = _unstated(calculator, recomputed) + [CONFIDENCE] * ("confidence" in claim.unknown)
    is_asked = recomputed.is_known and (is_off or bool(claim.unknown))
    forecasts = under_spec.forecasts
    found = [agreement(forecasts, name) for name in parts_behind(case.spec, claim.of) if forecasts]
    return Audit(
        calculator=calculator,
        buyers=buyers,
        recomputed=recomputed,
        under_spec=under_spec,
        verified=calculator.strictly_on(buyers),
        bridge=_bridge(calculator, buyers),
        slip=likely_slip(calculator, recomputed) if is_off and calculator.claimed else None,
        unstated=unstated,
        reproducing=list(reproducing_values(calculator, unstated)) if is_asked else [],
        lacking=_lacking(calculator, recomputed, unstated),
        uncounted=uncounted,
        agreements=[each for each in found if each],
    )


def _unstated(calculator: Calculator, recomputed: Figure) -> list[str]:
    claim, basis = calculator.claim, calculator.suppliers
    parts = parts_behind(calculator.case.spec, claim.of).values()
    laws = list(filter(None, map(thermal_law, parts)))
    has_laws = basis.activation_energy or basis.laws or any(part.laws for part in parts)
    if claim.kind == "acceleration_factor" and not has_laws:
        return ["law of acceleration"]
    if claim.kind == "activation_energy" or not (laws or basis.activation_energy):
        return []
    unstated = []
    if basis.temperature is None and not any(stress in basis.stresses for stress, _ in laws):
        unstated.append(TEMPERATURE)
    if basis.activation_energy is None and any(law.constant != "fit" for _, law in laws):
        # It does not matter where the test ran at the temperature of service.
        other = calculator.on(replace(basis, activation_energy=Quantity(0.123, ELECTRONVOLT)))
        if differs(other.value, recomputed.value):
            unstated.append(ENERGY)
    return unstated


def _lacking(calculator: Calculator, recomputed: Figure, unstated: Sequence[str]) -> list[Obstacle]:
    """A claim fails only on the supplier's own inputs, and passes only on evidence that is in no doubt."""
    case, lacking = calculator.case, []
    is_left_open = unstated and calculator.claim.unknown
    if recomputed.is_known and not calculator.overstates(recomputed.value) and not is_left_open:
        return list(recomputed.obstacles)
    runs = [run for run in tests_behind(case, calculator.claim.of) if run.evidence]
    if runs and all(is_buyers(case, run) for run in runs):
        reason = "The evidence holds only the buyer’s own tests, not those that the claim rests on."
        request = "Please supply the test data behind the figure: devices, hours, conditions and failures."
        lacking.append(Obstacle(reason, request))
    if unstated:
        reason = f"The claim does not state its {listing(unstated)}."
        lacking.append(Obstacle(reason, f"Please state the {listing(unstated)} that the figure assumes."))
    return lacking if recomputed.is_known else [*recomputed.obstacles, *lacking]
