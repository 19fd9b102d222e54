"""The shortest burn-in after which a requirement is met (Joyce et al. 1985)."""

import numpy as np

from qualcheck.core.data_classes import dataclass
from qualcheck.core.record import Verdict
from qualcheck.engine.predictions.assessment import Assessment, Member, assess
from qualcheck.spec.requirements import Requirement
from qualcheck.spec.specification import Specification

_LEAST_USEFUL_YIELD = 0.01
_HALVINGS = 14


@dataclass(frozen=True)
class BurnInNeed:
    """`hours` is 0 where none is needed, and infinite where none helps."""

    hours: float
    share_kept: float


def burn_in_needed(spec: Specification, requirement: Requirement, found: Assessment) -> BurnInNeed | None:
    """In the conditions of the stated burn-in. None unless exactly one estimable part has one."""
    burnt = [each for each in found.lives.values() if each.burn_in]
    if len(burnt) != 1 or np.isnan(found.estimate) or found.doubts:
        return None
    [forecast] = burnt
    assert forecast.service.burn_in is not None

    def passes(hours: float, rule: Requirement) -> bool:
        after = forecast.after_burn_in(hours)
        members = [Member(after, m.count) if m.forecast is forecast else m for m in found.members]
        return assess(spec, rule, members).verdict == Verdict.PASS

    on_estimate, too_short = requirement.model_copy(update={"confidence": "none"}), 0.0
    stated = float(forecast.service.burn_in.hours.sum())
    for hours in (stated * 2.0 ** np.array([-40, *range(-12, 13)])).tolist():
        if forecast.after_burn_in(hours).burn_in_yield < _LEAST_USEFUL_YIELD:
            break
        is_promising = not (forecast.fit and forecast.fit.failures) or passes(hours, on_estimate)
        if is_promising and passes(hours, requirement):
            if too_short == 0:
                return BurnInNeed(0.0, 1.0)
            for _ in range(_HALVINGS):
                middle = (too_short + hours) / 2
                too_short, hours = (too_short, middle) if passes(middle, requirement) else (middle, hours)
            return BurnInNeed(hours, forecast.after_burn_in(hours).burn_in_yield)
        too_short = hours
    return BurnInNeed(np.inf, np.nan)
