"""One claim, audited: does it follow from its own inputs, and what is it on the buyer's?"""

from collections.abc import Sequence

import numpy as np

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import listing
from qualcheck.core.record import Verdict
from qualcheck.core.units import ELECTRONVOLT, Quantity
from qualcheck.engine.case import Case
from qualcheck.engine.claims.basis import (
    Basis,
    buyers_basis,
    is_buyers,
    parts_behind,
    tests_behind,
    thermal_law,
)
from qualcheck.engine.claims.bridge import Span, build_bridge
from qualcheck.engine.claims.independent import Agreement, agreement
from qualcheck.engine.claims.recomputation import Calculator, Figure
from qualcheck.engine.claims.slips import Slip, likely_slip
from qualcheck.engine.predictions.obstacles import Obstacle
from qualcheck.evidence.claims import Claim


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
        return calculator.overstates(value) and not np.isclose(
            value, self.recomputed.value, rtol=1e-6, atol=0
        )


def audit(case: Case, claim: Claim) -> Audit:
    calculator, buyers, uncounted = Calculator(case, claim), buyers_basis(case.spec, claim), []
    recomputed = calculator.on(calculator.suppliers)
    if not calculator.strictly_on(buyers).is_known and (added := set(buyers.of) - set(claim.of)):
        buyers, uncounted = replace(buyers, of=claim.of), sorted(added)
    under_spec = calculator.strictly_on(replace(buyers, of=claim.of))
    is_off = recomputed.is_known and not calculator.matches(recomputed.value)
    unstated = _unstated(calculator, recomputed)
    found = [
        agreement(under_spec.forecasts, name)
        for name in parts_behind(case.spec, claim.of)
        if under_spec.forecasts
    ]
    return Audit(
        calculator=calculator,
        buyers=buyers,
        recomputed=recomputed,
        under_spec=under_spec,
        verified=calculator.strictly_on(buyers),
        bridge=build_bridge(calculator, buyers),
        slip=likely_slip(calculator, recomputed) if is_off and calculator.claimed else None,
        unstated=unstated,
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
        unstated.append("temperature in service")
    if basis.activation_energy is None and any(law.constant != "fit" for _, law in laws):
        # It does not matter where the test ran at the temperature of service.
        other = calculator.on(replace(basis, activation_energy=Quantity(0.123, ELECTRONVOLT)))
        if not np.isclose(other.value, recomputed.value, rtol=1e-6, atol=0):
            unstated.append("activation energy")
    return unstated


def _lacking(calculator: Calculator, recomputed: Figure, unstated: Sequence[str]) -> list[Obstacle]:
    """A claim fails only on the supplier's own inputs, and passes only on evidence that is in no doubt."""
    case, lacking = calculator.case, []
    if recomputed.is_known and not calculator.overstates(recomputed.value):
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
