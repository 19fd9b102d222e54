"""A requirement on a life, a rate or a fraction failed, in plain sentences."""

import numpy as np

from qualcheck.core.formatting import capitalised, digits_to_tell, format_quantity, listing, percent
from qualcheck.core.record import Verdict
from qualcheck.core.units import HOUR, HOURS_PER_YEAR
from qualcheck.engine.comparison import meets
from qualcheck.engine.predictions.assessment import Assessment
from qualcheck.engine.predictions.forecast import Asked
from qualcheck.engine.predictions.obstacles import Obstacle, called
from qualcheck.spec.limits import LEVEL_WORDS
from qualcheck.spec.requirements import Requirement

_RATES = {
    "greater": "failure rate",
    "end": "failure rate at the end of service",
    "average": "average failure rate",
    "peak": "peak failure rate",
}
LEAST_RATE = 0.001
LEAST_SHARE = 1e-6


def hours_text(hours: float, digits: int = 3) -> str:
    """Long times also in years, which is how a buyer thinks of them."""
    text = format_quantity(hours, "h", digits)
    is_long = 2 * HOURS_PER_YEAR <= hours < 1000 * HOURS_PER_YEAR
    return f"{text} ({format_quantity(hours / HOURS_PER_YEAR, 'years', digits)})" if is_long else text


def figure_name(asked: Asked) -> str:
    if asked.is_mean:
        return "mean life"
    if asked.measure == "life":
        return "median life" if asked.fraction == 0.5 else f"life to {percent(asked.fraction)} failed"
    return _RATES[asked.rate] if asked.measure == "failure_rate" else "fraction failed"


def figure_text(found: Assessment, value: float) -> str:
    """With enough digits to show on which side of the limit it lies."""
    digits = digits_to_tell(value, found.limit)
    return (
        hours_text(value, digits) if found.unit == HOUR else format_quantity(value, found.unit.symbol, digits)
    )


def _estimate_text(found: Assessment) -> str:
    least = {"failure_rate": LEAST_RATE, "fraction_failed": 100 * LEAST_SHARE}.get(found.asked.measure, 0.0)
    if found.estimate < least <= found.limit:
        return f"less than {format_quantity(least, found.unit.symbol)}"
    return figure_text(found, found.estimate)


def rule_in_words(requirement: Requirement, found: Assessment) -> str:
    period = f" over {requirement.over}" if requirement.over else ""
    sure = "as estimated" if found.confidence is None else f"at {percent(found.confidence)} confidence"
    return f"{figure_name(found.asked)}{period} {requirement.limits.levels_in_words()}, {sure}"


def hindrances(found: Assessment) -> list[Obstacle]:
    """What keeps an inconclusive requirement from being shown, beside a bound that is too wide."""
    several = len(found.members) > 1
    obstacles = [
        Obstacle(f"For '{m.forecast.title}': {each.reason}" if several else each.reason, each.request)
        for m in found.members
        for each in m.forecast.remarks.obstacles
    ]
    empty = [Obstacle(each.note) for each in found.bounds if each.method == "none" and each.note]
    return list(dict.fromkeys([*obstacles, *empty, *found.doubts]))


def message_of(requirement: Requirement, found: Assessment) -> str:
    period = " in service" if found.asked.measure == "fraction_failed" else ""
    period = f" over {requirement.over}" if requirement.over else period
    name, limit = figure_name(found.asked) + period, requirement.limits.levels_in_words()
    estimate, reasons = _estimate_text(found), [each.reason for each in hindrances(found)]
    if found.verdict == Verdict.FAIL:
        if np.isnan(found.estimate):
            best = figure_text(found, found.best_case)
            return f"What can be estimated already puts the {name} at {best} at best. It must be {limit}."
        return f"The {name} is estimated at {estimate}. It must be {limit}."
    if found.verdict == Verdict.PASS and found.value == np.inf:
        sure = "As estimated" if found.confidence is None else f"At {percent(found.confidence)} confidence"
        never = f"fewer than {percent(found.asked.fraction)} of the devices ever fail"
        return f"{sure}, {never}. The {name} must be {limit}."
    if found.confidence is None and found.doubts and _has_no_failure(found):
        return " ".join([f"The {name} cannot be estimated.", *reasons])
    if np.isnan(found.value):
        known = (
            "cannot be estimated"
            if np.isnan(found.estimate)
            else f"is estimated at {estimate}, but has no bound"
        )
        return " ".join([f"The {name} {known}.", *reasons])
    if found.confidence is None:
        if found.value != found.estimate:
            estimate += f", and at {figure_text(found, found.value)} by a path law that fits about as well"
        return " ".join([f"The {name} is estimated at {estimate}. It must be {limit}.", *reasons])
    side = LEVEL_WORDS["min" if found.asked.measure == "life" else "max"]
    shown = f"the {name} is {side} {figure_text(found, found.value)}"
    sure, basis = f"at {percent(found.confidence)} confidence", _basis(found, estimate)
    if found.verdict == Verdict.PASS:
        return f"{capitalised(sure)} {shown}. It must be {limit}. {basis}".strip()
    if meets(found.value, found.key, found.limit):
        return " ".join([f"{capitalised(sure)} {shown}, which would meet the limit.", *reasons])
    opening = f"{capitalised(sure)} the evidence shows only that {shown}. It must be {limit}."
    return " ".join([opening, *([] if reasons else [basis]), *reasons])


def _has_no_failure(found: Assessment) -> bool:
    return all(member.is_unfailed for member in found.members)


def _basis(found: Assessment, estimate: str) -> str:
    sentence = f"The estimate is {estimate}." if np.isfinite(found.estimate) else ""
    if _has_no_failure(found):
        is_drift = all(lives.whole_lot for lives in found.lives.values()) and found.lives
        sentence = (
            "The readings show no drift beyond their errors." if is_drift else "No failure was counted."
        )
        if any(lives.whole_lot and lives.whole_lot.moves_away for lives in found.lives.values()):
            sentence = "The readings move away from the limit, which can hide a drift towards it."
    summed = " The bound combines those of its parts, which is conservative." * (len(found.members) > 1)
    return (sentence + summed).strip()


def request_of(requirement: Requirement, found: Assessment) -> str:
    if found.verdict != Verdict.INCONCLUSIVE:
        return ""
    if requests := [each.request for each in hindrances(found) if each.request]:
        return " ".join(dict.fromkeys(requests))
    if found.confidence is None or not all(m.forecast.fit or m.forecast.estimable for m in found.members):
        return ""
    samples = [member.forecast.sample for member in found.members if member.forecast.sample]
    tests = dict.fromkeys(called(source.run) for sample in samples for source in sample.sources)
    where = f" in the test {listing(list(tests), conjunction='or')}" if tests else ""
    return (
        f"Please supply more devices or more hours{where}, enough to show that the "
        f"{figure_name(found.asked)} is {requirement.limits.levels_in_words()} at "
        f"{percent(found.confidence)} confidence."
    )
