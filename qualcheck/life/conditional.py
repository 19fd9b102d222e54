"""Exact bounds for a complete Weibull sample, by conditioning on its standardised residuals.

The method is that of Fisher and of Lawless for a family of location and scale. With location u and spread b
of ln life and residuals a, z = b̂/b has a density proportional to z^(n−2)·exp(z·Σa) / (Σ exp(a·z))^n.
Given z too, Σ exp[(ln t − u)/b] has a gamma distribution of shape n.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from qualcheck.life.distributions import EXTREME_VALUE
from qualcheck.life.numerics import Array, bisect
from qualcheck.life.statement import Bound, Question
from qualcheck.life.targets import FailureRate, FractionFailed, LifeAt

# Wide enough for two lives, and fine enough for twenty.
_RATIOS = np.exp(np.linspace(-14.0, 3.5, 700))
# Of the searches, on the scale of asinh.
_REACH = 14.0


def conditional_bound(question: Question) -> Bound | None:
    """For a life, a fraction failed or an average rate, where no law is fitted. Meant for a few lives."""
    fit, target = question.fit, question.target
    if not isinstance(target, LifeAt | FractionFailed | FailureRate):
        return None
    is_complete = fit.distribution.standard is EXTREME_VALUE and bool(fit.lives.exact.all())
    is_plain = fit.model.spread is None and fit.model.population == "single"
    has_pivot = target.service.burn_in is None and getattr(target, "kind", "average") == "average"
    if not (is_complete and is_plain and has_pivot) or fit.free_columns:
        return None
    best, count, service = fit.estimate, fit.lives.count, target.service
    residuals = (fit.lives.log_age(fit.lives.lower, best.slopes) - best.location) / best.spread
    log_sums = special.logsumexp(np.outer(_RATIOS, residuals), axis=1, b=count)
    # Per step of ln z, hence one more power of z.
    weights = special.softmax(
        (fit.devices - 1) * np.log(_RATIOS) + _RATIOS * (residuals @ count) - fit.devices * log_sums
    )
    level = 1 - question.level if isinstance(target, LifeAt) else question.level

    def excess(w: Array | float, k: Array | float) -> Array:
        """Of the chance that the quantile at standard value w lies above û − k·b̂, over the chance wanted."""
        chance = weights @ special.gammainc(fit.devices, np.exp(w + k * _RATIOS + log_sums))
        return np.asarray(chance - level)

    if isinstance(target, LifeAt):
        w = float(np.log(-service.part_log_survival(target.fraction)))
        k = float(np.sinh(bisect(lambda x: excess(w, np.sinh(x)), -_REACH, _REACH, steps=40)))
    else:
        k = float((best.location - service.log_age(best, np.log([target.hours]))[0]) / best.spread)
        w = float(np.sinh(bisect(lambda x: excess(np.sinh(x), k), -_REACH, _REACH, steps=40)))
    limit = replace(best, location=np.asarray(best.location - (k + w) * best.spread))
    return question.answer(float(target.working(limit)), "exact conditional", k_factor=k)
