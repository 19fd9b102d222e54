"""The finding on each claim."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from qualcheck.core.exhibits import Section
from qualcheck.core.formatting import count_of, format_quantity, in_words, listing, percent
from qualcheck.core.record import Assumption, Caution, Finding, Verdict
from qualcheck.engine.case import Case
from qualcheck.engine.claims.audit import Audit, audit, differs
from qualcheck.engine.claims.claim_in_words import ASPECTS, figure_name, figure_text, times
from qualcheck.engine.claims.faults import refuse_faulty_claims
from qualcheck.engine.claims.unstated_values import CONFIDENCE, ENERGY, TEMPERATURE
from qualcheck.engine.outcome import Outcome

_ASPECT_OF = {ENERGY: "activation_energy", TEMPERATURE: "use_temperature", CONFIDENCE: "confidence"}


def judge_claims(case: Case) -> Outcome:
    refuse_faulty_claims(case)
    outcome = Outcome()
    for name, claim in case.evidence.stated.claims.items():
        outcome += _outcome(name, audit(case, claim))
    return outcome


def _outcome(name: str, found: Audit) -> Outcome:
    calculator, finding_id = found.calculator, f"claims.{name}"
    claim, confidence = calculator.claim, calculator.suppliers.confidence
    title = claim.title or f"Claim: {in_words(name)}"
    sure = f" at {percent(confidence)} confidence" if confidence else ""
    finding = Finding(
        id=finding_id,
        verdict=found.verdict,
        title=title,
        message=" ".join(_sentences(found)),
        requirement=f"the claimed {figure_name(claim)} of {claim.figure}{sure} follows from its own inputs",
        clause=claim.clause,
        rule_at=calculator.case.evidence.document.place(("claims", name)),
        section=finding_id,
        value=_known(found.recomputed.value),
        limit=calculator.claimed,
        unit=claim.unit.symbol,
        request=_request(found),
    )
    return Outcome(
        findings=[finding],
        cautions=[Caution(code, message, finding_id) for code, message in _cautions(found)],
        assumptions=[Assumption(f"The claim '{name}' {text}", finding_id) for text in _assumed(found)],
        sections=[Section(finding_id, title, "claim_audit", (found,))],
        claims={name: _figures(found)},
    )


def _assumed(found: Audit) -> Iterator[str]:
    claim, confidence = found.calculator.claim, found.calculator.suppliers.confidence
    if found.unstated:
        yield f"does not state its {listing(found.unstated)}, so the specification stands in."
    if claim.confidence is None and not claim.is_on_acceleration and "confidence" not in claim.unknown:
        taken = confidence and f"a bound at {percent(confidence)}, as in the specification"
        yield f"states no confidence. It is taken as {taken or 'a point estimate'}."


def _known(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def _figures(found: Audit) -> dict[str, Any]:
    claim = found.calculator.claim
    return {
        "kind": claim.kind,
        "claimed": found.calculator.claimed,
        "unit": claim.unit.symbol,
        "recomputed": _known(found.recomputed.value),
        "reproduces": found.reproduces,
        "slip": found.slip.code if found.slip else None,
        "would_reproduce": [asdict(each) for each in found.reproducing],
        "under_spec": _known(found.under_spec.value),
        "bridge": [asdict(span) for span in found.bridge],
        "independent_tests": [asdict(each) | {"agrees": each.agrees} for each in found.agreements],
    }


def _claimed(found: Audit) -> str:
    claim = found.calculator.claim
    return f"claimed {figure_name(claim)} of {claim.figure}"


def _sentences(found: Audit) -> Iterator[str]:
    calculator, value = found.calculator, found.recomputed.value
    claim, opening = calculator.claim, f"The {_claimed(found)}"
    redone = figure_text(claim, value, 4 if found.reproduces else 3)
    if not found.recomputed.is_known:
        yield f"{opening} cannot be recomputed."
    elif found.lacking:
        yield f"{opening} cannot be confirmed. The evidence as it stands gives {redone}."
    elif found.reproduces:
        yield f"{opening} follows from the supplier’s evidence and assumptions, which give {redone}."
        if digits := calculator.digits_relied_on(value):
            yield f"It holds only as a figure rounded to {count_of(digits, 'significant digit')}."
    elif found.verdict is Verdict.FAIL:
        yield f"{opening} is better than its own inputs support."
        yield f"They give {redone}, {times(calculator, value)}."
    else:
        yield f"{opening} does not reproduce, but errs on the safe side: its own inputs give {redone}."
    yield from dict.fromkeys(each.reason for each in found.lacking)
    for each in found.reproducing:
        rest = [name for name in found.unstated if name != each.assumption]
        taken = [
            ASPECTS[_ASPECT_OF[name]].in_words(calculator, calculator.suppliers)
            for name in rest
            if name in _ASPECT_OF
        ]
        others = f", at {listing(taken)}" * bool(taken)
        level = format_quantity(each.value, each.unit)
        what = (
            f"No believable {each.assumption}" if each.value is None else f"{level} as the {each.assumption}"
        )
        yield f"{what} would reproduce it{others}."
    if found.slip and not found.lacking:
        yield f"The likely cause is {found.slip.words}."
    buyers = found.under_spec.value
    if found.under_spec.is_known and differs(buyers, value):
        yield f"On the specification’s assumptions it is {figure_text(claim, buyers)}."
    if found.adds_wear_out:
        yield f"With the wear-out that it leaves out, it is {figure_text(claim, found.verified.value)}."
    yield from (each.message for each in found.agreements if each.agrees is not False)


def _request(found: Audit) -> str:
    claim = found.calculator.claim
    if found.verdict is Verdict.PASS:
        return ""
    if found.verdict is Verdict.FAIL:
        redone = figure_text(claim, found.recomputed.value)
        return f"Please correct the {_claimed(found)}, or show its calculation: its own inputs give {redone}."
    requests = list(dict.fromkeys(each.request for each in found.lacking if each.request))
    requests = requests or ["Please supply the test data and the calculation behind the figure."]
    return " ".join([f"To check the {_claimed(found)}:", *requests])


def _cautions(found: Audit) -> Iterator[tuple[str, str]]:
    calculator, value = found.calculator, found.verified.value
    opening = f"The {_claimed(found)}"
    if found.flatters and found.bridge:
        sign = 1 if calculator.claim.kind == "failure_rate" else -1
        spans = found.bridge[1:] if found.reproduces else found.bridge
        worse = sorted((s for s in spans if s.factor**sign > 1), key=lambda s: -(s.factor**sign))
        causes = listing([span.title.lower() for span in worse[:3]])
        yield (
            "flattering_claim",
            f"{opening} becomes {figure_text(calculator.claim, value)} on the specification’s assumptions, "
            f"{times(calculator, value)}."
            + (f" The main cause{'s' * (len(worse) > 1)}: {causes}." if worse else ""),
        )
    if found.recomputed.is_known and not found.under_spec.is_known:
        reasons = " ".join(each.reason for each in found.under_spec.obstacles)
        yield "claim_not_carried", f"{opening} says nothing on the specification’s assumptions. {reasons}"
    elif found.uncounted and found.under_spec.is_known:
        names = listing([f"'{name}'" for name in found.uncounted])
        yield "claim_not_carried", f"{opening} leaves out {names}, which is required and cannot be estimated."
    for each in found.agreements:
        if each.agrees is False:
            yield "independent_test_differs", each.message
