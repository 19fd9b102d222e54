"""Stresses in service against the share of their ratings that the specification allows."""

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.exhibits import Section
from qualcheck.core.formatting import in_words, listing
from qualcheck.core.record import Caution, Finding, Verdict
from qualcheck.core.units import Quantity
from qualcheck.engine.case import Case
from qualcheck.engine.levels import Standing, is_lower
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.stress_columns import use_stresses, values_in
from qualcheck.engine.stress_limits import StressLimits
from qualcheck.spec.specification import Specification

_SECTION = "derating"


def judge_derating(case: Case) -> Outcome:
    rules = [_limits_of(case.spec, stress) for stress in case.spec.derating]
    unstated = [each for each in rules if each.is_optional and np.isnan(applied_stress(each)).all()]
    cautions = [
        Caution("not_stated", f"'use' does not state the {in_words(each.stress)}, so it is not judged.")
        for each in unstated
    ]
    rules = [each for each in rules if not any(each is other for other in unstated)]
    section = Section(_SECTION, "Stresses in service", "stresses_in_service", (case.spec, rules))
    return Outcome(
        [_finding(case, limits) for limits in rules], cautions, sections=[section] if rules else []
    )


def upper_limit(spec: Specification, stress: str) -> Quantity | None:
    """The tightest upper derating limit on a stress in any phase of the service, if it is known."""
    if stress not in spec.derating:
        return None
    limits = _limits_of(spec, stress)
    uppers = [np.min(limit) for key, limit in limits.resolved().items() if not is_lower(key)]
    return Quantity(float(np.min(uppers)), limits.unit) if uppers and np.isfinite(uppers).all() else None


def _limits_of(spec: Specification, stress: str) -> StressLimits:
    return StressLimits(spec, stress, spec.derating[stress], use_stresses(spec)[1])


def applied_stress(limits: StressLimits) -> Floats:
    """The stress in each phase. A reverse voltage of −5 V is a stress of 5 V."""
    if limits.stress not in limits.stresses:
        return np.full(len(limits.spec.use.phases), np.nan)
    values = values_in(limits.stresses, limits.stress, limits.unit)
    is_a_ceiling = all(
        not is_lower(key) and not np.any(limit <= 0) for key, limit in limits.resolved().items()
    )
    return np.abs(values) if limits.has_polarity and (limits.uses_rating or is_a_ceiling) else values


def phase_name(spec: Specification, index: int) -> str:
    return spec.use.profile[index].name or f"phase {index + 1}"


def _finding(case: Case, limits: StressLimits) -> Finding:
    applied = applied_stress(limits)
    found = limits.standing_of(applied)
    name = in_words(limits.stress)
    if found.verdict is Verdict.INCONCLUSIVE:
        every_phase = " in every phase" if case.spec.use.profile else ""
        lacking = [f"the {name} in service{every_phase}"] if np.isnan(applied).any() else []
        message = f"The specification does not state {listing([*lacking, *dict.fromkeys(limits.unknown)])}."
        if lacking and limits.stress == "junction_temperature":
            message += " Give it, or give the temperature, the dissipation and the part's thermal resistance."
    else:
        message = _message(case.spec, limits, found)
        if limits.stress == "junction_temperature":
            message = " ".join([message, *(each.message for each in case.loaded.cautions)])
    fields = found.figures | {"message": message, "requirement": limits.in_words(), "section": _SECTION}
    return case.finding(f"derating.{limits.stress}", limits.rule, f"Derating of {name}", **fields)


def _message(spec: Specification, limits: StressLimits, found: Standing) -> str:
    during = "in service"
    if spec.use.profile:
        name = spec.use.profile[found.index].name
        during = f"in the phase '{name}'" if name else f"in {phase_name(spec, found.index)}"
    applied = f"The {in_words(limits.stress)} {during} is {found.value_text}"
    if np.isinf(found.limit):
        return (
            f"{applied}, but the service lies past the end of the derating curve, where nothing is allowed."
        )
    rated = f" (rating {limits.rating})" if limits.uses_rating and limits.rating else ""
    return f"{applied}; it must be {found.limit_text}{rated}."
