"""Stress against strength: a part fails if, and only if, the stress exceeds its strength.

Evans, Accelerated Testing of Electronic Parts (1968), section 2.2.1. Strengths are fitted like lives,
with the stress in place of the hours.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.numerics import Array
from qualcheck.life.parameters import Parameters
from qualcheck.life.targets import FractionFailed, Target

# The stress is integrated over this grid, in its standard deviations.
_GRID = np.linspace(-12, 12, 4801)
_LOG_WEIGHTS = -(_GRID**2) / 2 - special.logsumexp(-(_GRID**2) / 2)


@dataclass(frozen=True)
class _Scattered(Target):
    """The chance that a normally distributed stress exceeds the strength, worked as ln(−ln survival)."""

    stress: float
    deviation: float
    service: Service

    def working(self, parameters: Parameters) -> Array:
        log_stresses = np.log(np.maximum(self.stress + self.deviation * _GRID, 1e-12 * self.stress))
        log_shares = parameters.log_failed(self.service.log_age(parameters, log_stresses))
        log_failed = np.minimum(special.logsumexp(log_shares + _LOG_WEIGHTS, -1), 0)
        return np.asarray(np.where(log_failed < -36, log_failed, np.log(-np.log1p(-np.exp(log_failed)))))

    def figure(self, working: float) -> float:
        return float(0.0 - np.expm1(self.service.log_alive_at_start - np.exp(working)))


def overstressed(
    stress: float, deviation: float = 0.0, dead_share: float = 0.0, age: float | None = None
) -> Target:
    """The share of the devices that the stress breaks, with those that have no strength at all.

    `age` is the value of the covariate, where the strengths were fitted with one (section 2.2.3).
    """
    service = Service(dead_share=dead_share) if age is None else Service.at([age], dead_share=dead_share)
    return FractionFailed(service, stress) if deviation == 0 else _Scattered(stress, deviation, service)
