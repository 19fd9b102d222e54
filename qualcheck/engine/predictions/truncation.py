"""A requirement on the devices that a selection keeps, as the same requirement on the whole lot."""

from qualcheck.core.formatting import percent
from qualcheck.core.units import NUMBER
from qualcheck.life.truncation import failed_before_selection
from qualcheck.spec.requirements import Requirement, Truncation
from qualcheck.spec.rules import Range


def _fractions(requirement: Requirement, selection: Truncation) -> tuple[float, float]:
    """The share of the kept devices that may fail, and the share of all that has failed by then."""
    kept = requirement.fraction if requirement.life else requirement.limit_in(NUMBER)[1]
    return kept, failed_before_selection(kept, selection.share_kept, selection.correlation)


def before_selection(requirement: Requirement) -> Requirement:
    """The one share rises with the other, so every bound carries over exactly."""
    if requirement.truncation is None:
        return requirement
    _, whole = _fractions(requirement, requirement.truncation)
    if requirement.life:
        return requirement.model_copy(update={"truncation": None, "fraction": whole})
    limit = Range.model_validate({requirement.limit_in(NUMBER)[0]: f"{100 * whole:.6g} %"})
    return requirement.model_copy(update={"truncation": None, "fraction_failed": limit})


def selection_in_words(requirement: Requirement) -> str:
    if (selection := requirement.truncation) is None:
        return ""
    kept, whole = _fractions(requirement, selection)
    return (
        f"A selection keeps {percent(selection.share_kept)} of the lot, by a predictor that has a "
        f"correlation of {selection.correlation:g} with life. Of those, {percent(kept)} have failed when "
        f"{percent(whole, 4)} of the whole lot has, so the whole lot is judged there."
    )
