"""The slip that explains a claim which does not follow from its own inputs."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import format_number, percent
from qualcheck.core.units import HOUR
from qualcheck.engine.claims.recomputation import Calculator, Figure
from qualcheck.evidence.claims import Claim
from qualcheck.life.distributions import chi_square_quantile

_USUAL_CONFIDENCES = (0.6, 0.9, 0.95)
_METHODS = {"wald": "a Wald bound", "likelihood": "a likelihood-ratio bound", "iec": "the IEC hand method"}


@dataclass(frozen=True)
class Slip:
    """`value` is the figure that the slip would give. `words` complete 'The likely cause is …'."""

    code: str
    words: str
    value: float


def likely_slip(calculator: Calculator, recomputed: Figure) -> Slip | None:
    """The commonest slips are tried first, and among those that fit, the closest is taken."""
    for family in (_common_slips, _other_choices):
        fitting = [slip for slip in family(calculator, recomputed) if calculator.matches(slip.value)]
        if fitting:
            return min(fitting, key=lambda slip: round(abs(slip.value / calculator.claimed - 1), 9))
    return None


def _common_slips(calculator: Calculator, recomputed: Figure) -> Iterator[Slip]:
    claim, basis = calculator.claim, calculator.suppliers
    yield from _chi_square_slips(calculator, recomputed)
    point = replace(basis, confidence=None)
    if basis.confidence is not None:
        words = f"giving the point estimate as a bound at {percent(basis.confidence)} confidence"
        yield Slip("point_estimate", words, calculator.on(point).value)
    if recomputed.value > 0 and (power := round(np.log10(calculator.claimed / recomputed.value))):
        words = f"a slip by a factor of {format_number(10.0 ** abs(power))}"
        yield Slip("power_of_ten", words, recomputed.value * 10.0**power)
    first = recomputed.forecasts[basis.of[0]] if recomputed.forecasts else None
    if capped := first and first.capped_life(None):
        words = "quoting the projection beyond the longest life that TM-21 lets this test report"
        yield Slip("beyond_reportable", words, capped[0])
    elif claim.unit == HOUR and claim.fraction == 0.5:
        is_mean = claim.kind in ("mtbf", "mttf")
        other = "median_life" if is_mean else "mttf"
        words = "the median for the mean" if is_mean else "the mean for the median"
        swapped = Claim.model_validate({"of": claim.of, other: "1 h"})
        confused = Calculator(calculator.case, swapped.model_copy(update={other: claim.figure}))
        for each in (basis, point):
            yield Slip("mean_and_median", f"taking {words} life", confused.on(each).value)


def _chi_square_slips(calculator: Calculator, recomputed: Figure) -> Iterator[Slip]:
    """A constant rate is proportional to the failures allowed for, and a life to their reciprocal."""
    found, confidence = recomputed.assessment, calculator.suppliers.confidence
    if found is None or confidence is None or len(found.bounds) != 1:
        return
    workings, fit = found.bounds[0].workings, found.members[0].forecast.fit
    if "chi_square" not in workings or fit is None or fit.estimate.spread != 1:
        return
    sign = 1 if calculator.claim.kind == "failure_rate" else -1

    def with_chi_square(chi_square: float) -> float:
        return float(recomputed.value * (chi_square / workings["chi_square"]) ** sign)

    if failures := workings["failures"]:
        value = with_chi_square(chi_square_quantile(confidence, 2 * failures))
        yield Slip("degrees_of_freedom", "taking 2r degrees of freedom in place of 2r + 2", value)
    else:
        for chi_square in (2.0, chi_square_quantile(confidence, 4)):
            yield Slip("zero_counted_as_one", "counting zero failures as one", with_chi_square(chi_square))
    value = with_chi_square(2 * workings["chi_square"])
    yield Slip("not_halved", "leaving the 2 out of χ² / (2 × device-hours)", value)


def _other_choices(calculator: Calculator, recomputed: Figure) -> Iterator[Slip]:
    basis, found = calculator.suppliers, recomputed.assessment
    if calculator.claim.is_on_acceleration:
        return
    for level in _USUAL_CONFIDENCES:
        value = calculator.on(replace(basis, confidence=level)).value
        yield Slip("other_confidence", f"working at {percent(level)} confidence", value)
    if found and all(member.forecast.prediction.has_constant_rate for member in found.members):
        return
    for method in ("wald", "likelihood", "iec") if basis.confidence else ():
        value = calculator.on(replace(basis, bounds=method)).value
        yield Slip("other_method", f"using {_METHODS[method]}", value)
    if found and found.asked.measure == "failure_rate":
        value = calculator.on(replace(basis, rate="average")).value
        yield Slip("average_rate", "averaging the rate over the service life", value)
