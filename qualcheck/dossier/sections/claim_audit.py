"""What the dossier shows of a claim."""

from collections.abc import Iterator

from qualcheck.core.exhibits import (
    Axis,
    Calculation,
    Column,
    Exhibit,
    Facts,
    Note,
    Step,
    Table,
    Waterfall,
    details,
)
from qualcheck.core.formatting import capitalised, format_number, percent
from qualcheck.dossier.sections.life_arithmetic import factor_steps, shown, steps_to_service
from qualcheck.engine.claims.audit import Audit
from qualcheck.engine.claims.claim_in_words import ASPECTS, figure_name, figure_text

_ROWS = {"use_temperature": "Temperature in service", "wear_out_left_out": "Predictions counted"}


def exhibits(audit: Audit) -> Iterator[Exhibit]:
    claim = audit.calculator.claim
    facts = [
        ("Claimed", str(claim.figure)),
        ("On the supplier’s assumptions", figure_text(claim, audit.recomputed.value, 4)),
        ("On the specification’s", figure_text(claim, audit.under_spec.value, 4)),
    ]
    if audit.adds_wear_out:
        facts.append(("With wear-out", figure_text(claim, audit.verified.value, 4)))
    yield Facts(capitalised(figure_name(claim)), facts, is_detail=len(audit.bridge) > 1)
    yield _assumptions(audit)
    yield from _bridge(audit)
    arithmetic = _arithmetic(audit)
    # Where the claim is all that is judged, its arithmetic is the point.
    yield from (
        details(arithmetic) if audit.reproduces and audit.calculator.case.spec.requirements else arithmetic
    )
    yield from (Note(each.message) for each in audit.agreements)


def _assumptions(audit: Audit) -> Table:
    calculator, rows = audit.calculator, []
    for step, aspect in ASPECTS.items():
        own, buyers = (aspect.in_words(calculator, each) for each in (calculator.suppliers, audit.buyers))
        is_idle = own == buyers and step in ("failures_left_out", "wear_out_left_out")
        if (own or buyers) and not is_idle and step != "junction_heating":
            own = own if _is_stated(audit, step, aspect.fields) else "not stated"
            rows.append((_ROWS.get(step, aspect.title), own or "–", buyers or "–"))
    note = "What the claim does not state is taken from the specification."
    return Table.of_rows(
        "The two sets of assumptions", ("Assumption", "Supplier", "Specification"), rows, note
    )


def _is_stated(audit: Audit, step: str, fields: tuple[str, ...]) -> bool:
    """Whether the supplier gave it. The specification stands in for the rest."""
    claim, basis = audit.calculator.claim, audit.calculator.suppliers
    return {
        "use_temperature": basis.temperature is not None,
        "confidence": claim.confidence is not None,
        "service_life": bool(claim.assumes.life or claim.assumes.rate),
        "whole_lot": True,
        "failures_left_out": True,
    }.get(step, any(getattr(basis, each) for each in fields))


def _bridge(audit: Audit) -> Iterator[Exhibit]:
    calculator, spans = audit.calculator, audit.bridge
    claim, claimed = calculator.claim, calculator.claimed
    if len(spans) < 2:
        return
    name, unit, end = capitalised(figure_name(claim)), claim.unit.symbol, audit.verified.value
    yield Table(
        "From the claimed to the verified figure",
        [
            Column("Step", ["Claimed", *(span.title for span in spans), "Verified"]),
            Column("Change", ["", *(span.change for span in spans), "all the steps together"]),
            Column("Factor", [None, *(span.factor for span in spans), end / claimed]),
            Column(name, [claimed, *(span.value for span in spans), end], unit, 4),
        ],
        "Each step keeps the changes above it. Their order may change a factor, but not the whole.",
    )
    changes = [(f"{span.title}  × {format_number(span.factor)}", span.value) for span in spans]
    axis = Axis(f"{name} ({unit})" if unit else name, logarithmic=True)
    yield Waterfall(
        "What each change does to the claim",
        axis,
        [("Claimed", claimed), *changes, ("Verified", end)],
        is_detail=True,
    )


def _arithmetic(audit: Audit) -> Iterator[Calculation]:
    """For one prediction; the sections of the predictions set out the buyer's arithmetic."""
    claim, figure, basis = audit.calculator.claim, audit.recomputed, audit.calculator.suppliers
    forecast = figure.forecasts[claim.of[0]].lives if figure.forecasts and len(claim.of) == 1 else None
    if not (figure.is_known and forecast and forecast.fit and forecast.pooled):
        return
    to_median = claim.kind != "failure_rate"
    steps = list(steps_to_service(forecast, forecast.fit, forecast.pooled, to_median=to_median))
    bounds = figure.assessment.bounds if figure.assessment else ()
    working = (
        "The estimate" if basis.confidence is None else f"The bound at {percent(basis.confidence)} confidence"
    )
    if claim.kind == "acceleration_factor":
        steps, working = list(factor_steps(forecast, forecast.pooled)), "From the factors above"
    elif basis.confidence and bounds and {"chi_square", "device_hours"} <= bounds[0].workings.keys():
        found = bounds[0].workings
        quantile = f"χ²({percent(basis.confidence)}; {round(found['degrees_of_freedom'])})"
        steps.append(Step("Chi-square", quantile, shown(found["chi_square"])))
        exposure = f"(2 × {shown(found['device_hours'])} h)"
        if claim.kind == "failure_rate":
            working = f"10⁹ × {shown(found['chi_square'])} / {exposure}"
        elif claim.kind in ("mtbf", "mttf"):
            working = f"{exposure} / {shown(found['chi_square'])}"
    steps.append(Step(capitalised(figure_name(claim)), working, figure_text(claim, figure.value, 5)))
    yield Calculation("The claim, redone on the supplier’s assumptions", steps)
