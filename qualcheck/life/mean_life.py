"""The mean life in service, as a figure that can be estimated and bounded."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.distributions import NORMAL
from qualcheck.life.numerics import Array
from qualcheck.life.parameters import Parameters
from qualcheck.life.targets import LogTarget


@dataclass(frozen=True)
class MeanLife(LogTarget):
    """In hours, for one part of a single population without burn-in. The dead on arrival count as 0 h.

    The mean is the median times exp(σ²/2) for lognormal lives, and times Γ(1 + σ) / (ln 2)^σ for Weibull
    lives of shape 1/σ.
    """

    service: Service

    def working(self, parameters: Parameters) -> Array:
        family, spread = parameters.distribution, parameters.spread
        log_life = replace(self.service, dead_share=0.0).log_life(parameters, 0.5)
        if family.logarithmic and family.standard is NORMAL:
            log_life = log_life + spread**2 / 2
        elif family.logarithmic:
            log_life = log_life + special.gammaln(1 + spread) - spread * np.log(np.log(2))
        return np.asarray(log_life + np.log1p(-self.service.dead_share))
