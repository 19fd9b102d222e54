"""A requirement on a life, a rate or a fraction failed, in plain sentences."""

import numpy as np

from qualcheck.engine.comparison import meets
from qualcheck.engine.predictions.assessment import Assessment
from qualcheck.engine.predictions.forecast import Asked, Obstacle
from qualcheck.formatting import capitalised, digits_to_tell, format_quantity, listing
from qualcheck.result import Verdict
from qualcheck.spec.limits import LEVEL_WORDS
from qualcheck.spec.requirements import Requirement
from qualcheck.units import HOUR, HOURS_PER_YEAR

_RATES = {
    "greater": "failure rate",
    "end": "failure rate at the end of service",
    "average": "average failure rate",
    "peak": "peak failure rate",
}


def percent(share: float, digits: int = 6) -> str:
    return format_quantity(100 * share, "%", digits)


def hours_text(hours: float, digits: int = 3) -> str:
    """Long times also in years, which is how a buyer thinks of them."""
    text = format_quantity(hours, "h", digits)
    is_long = 2 * HOURS_PER_YEAR <= hours < 1000 * HOURS_PER_YEAR
    return f"{text} ({format_quantity(hours / HOURS_PER_YEAR, 'years', digits)})" if is_long else text


def figure_name(asked: Asked) -> str:
    if asked.measure == "life":
        return "median life" if asked.fraction == 0.5 else f"life to {percent(asked.fraction)} failed"
    return _RATES[asked.rate] if asked.measure == "failure_rate" else "fraction failed"


def figure_text(found: Assessment, value: float) -> str:
    """With enough digits to show on which side of the limit it lies."""
    digits = digits_to_tell(value, found.limit)
    return (
        hours_text(value, digits) if found.unit == HOUR else format_quantity(value, found.unit.symbol, digits)
    )


def rule_in_words(requirement: Requirement, found: Assessment) -> str:
    period = f" over {requirement.over}" if requirement.over else ""
    sure = "as estimated" if found.confidence is None else f"at {percent(found.confidence)} confidence"
    return f"{figure_name(found.asked)}{period} {requirement.limits.levels_in_words()}, {sure}"


def hindrances(found: Assessment) -> list[Obstacle]:
    """What keeps an inconclusive requirement from being shown, beside a bound that is too wide."""
    several = len(found.members) > 1
    obstacles = [
        Obstacle(f"For '{m.forecast.name}': {each.reason}" if several else each.reason, each.request)
        for m in found.members
        for each in m.forecast.remarks.obstacles
    ]
    empty = [Obstacle(each.note) for each in found.bounds if each.method == "none" and each.note]
    return list(dict.fromkeys([*obstacles, *empty, *found.doubts]))


def message_of(requirement: Requirement, found: Assessment) -> str:
    name, limit = figure_name(found.asked), requirement.limits.levels_in_words()
    estimate, reasons = figure_text(found, found.estimate), [each.reason for each in hindrances(found)]
    if found.verdict == Verdict.FAIL:
        if np.isnan(found.estimate):
            best = figure_text(found, found.best_case)
            return f"What can be estimated already puts the {name} at {best} at best. It must be {limit}."
        return f"The {name} is estimated at {estimate}. It must be {limit}."
    if np.isnan(found.value):
        known = (
            "cannot be estimated"
            if np.isnan(found.estimate)
            else f"is estimated at {estimate}, but has no bound"
        )
        return " ".join([f"The {name} {known}.", *reasons])
    if found.confidence is None:
        return " ".join([f"The {name} is estimated at {estimate}. It must be {limit}.", *reasons])
    side = LEVEL_WORDS["min" if found.asked.measure == "life" else "max"]
    shown = f"the {name} is {side} {figure_text(found, found.value)}"
    sure, basis = f"at {percent(found.confidence)} confidence", _basis(found, estimate)
    if found.verdict == Verdict.PASS:
        return f"{capitalised(sure)} {shown}. It must be {limit}. {basis}"
    if meets(found.value, found.key, found.limit):
        return " ".join([f"{capitalised(sure)} {shown}, which would meet the limit.", *reasons])
    opening = f"{capitalised(sure)} the evidence shows only that {shown}. It must be {limit}."
    return " ".join([opening, *([] if reasons else [basis]), *reasons])


def _basis(found: Assessment, estimate: str) -> str:
    if all(member.forecast.fit and member.forecast.fit.failures == 0 for member in found.members):
        return "No failure was counted."
    sentence = "" if np.isnan(found.estimate) else f"The estimate is {estimate}."
    summed = (
        " The bound combines those of its parts, which is conservative." if len(found.members) > 1 else ""
    )
    return (sentence + summed).strip()


def request_of(requirement: Requirement, found: Assessment) -> str:
    if found.verdict != Verdict.INCONCLUSIVE:
        return ""
    if requests := [each.request for each in hindrances(found) if each.request]:
        return " ".join(dict.fromkeys(requests))
    if found.confidence is None or not all(member.forecast.fit for member in found.members):
        return ""
    samples = [member.forecast.sample for member in found.members if member.forecast.sample]
    tests = dict.fromkeys(f"'{source.trial.name}'" for sample in samples for source in sample.sources)
    where = f" in the test {listing(list(tests), conjunction='or')}" if tests else ""
    return (
        f"Please supply more devices or more hours{where}, enough to show a {figure_name(found.asked)} of "
        f"{requirement.limits.levels_in_words()} at {percent(found.confidence)} confidence."
    )
