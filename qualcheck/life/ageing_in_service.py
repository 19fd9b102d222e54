"""How a population ages in service: a mission profile, a burn-in before it, and parts in series."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qualcheck.life.data import History
from qualcheck.life.numerics import Array, log_difference, quietly
from qualcheck.life.parameters import Parameters


@dataclass(frozen=True, eq=False)
class Service:
    """Conditions of use. Hours count from the end of any burn-in, among the devices that survived it.

    The `hours` of `profile` are the shares of its phases, which alternate quickly (Evans 1968, appendix F).
    Without a profile the life factor is one. `dead_share` of each of the `parts` has failed at 0 h.
    """

    profile: History | None = None
    burn_in: History | None = None
    parts: float = 1
    dead_share: float = 0.0

    @classmethod
    def at(cls, covariates: ArrayLike = (), offset: float = 0.0, **rest: Any) -> "Service":
        """Service under one constant set of stresses."""
        return cls(History.of([1.0], np.atleast_2d(np.asarray(covariates, dtype=float)), offset), **rest)

    @quietly()
    def fraction_failed(self, parameters: Parameters, hours: ArrayLike) -> Array:
        cumulative = np.exp(self.log_cumulative_hazard(parameters, np.log(np.atleast_1d(hours))))
        return np.asarray(-np.expm1(self.log_alive_at_start - cumulative)).reshape(_shape(parameters, hours))

    @quietly()
    def hazard(self, parameters: Parameters, hours: ArrayLike) -> Array:
        """Failures per hour, among the devices that still work."""
        hazard = np.exp(self.log_hazard(parameters, np.log(np.atleast_1d(hours))))
        return np.asarray(hazard).reshape(_shape(parameters, hours))

    @quietly()
    def burn_in_yield(self, parameters: Parameters) -> float:
        """The share of single parts that survives the burn-in."""
        return float(np.exp(-np.exp(self._log_spent_hazard(parameters))).item())

    def damage_shares(self, parameters: Parameters) -> Array:
        """Each phase's share of the ageing."""
        if self.profile is None:
            return np.ones(1)
        log_ages = self.profile.log_phase_ages(parameters.slopes)
        return np.asarray(np.exp(log_ages - np.logaddexp.reduce(log_ages)))

    @property
    def log_alive_at_start(self) -> float:
        return float(self.parts * np.log1p(-self.dead_share)) if self.dead_share < 1 else -np.inf

    def log_pace(self, parameters: Parameters) -> Array:
        """ln of the age gained per hour of service, with a last axis of length one."""
        if self.profile is None:
            return np.zeros(1)
        return np.asarray(_log_whole_age(self.profile, parameters) - np.log(self.profile.hours.sum()))

    def log_age(self, parameters: Parameters, log_hours: Array) -> Array:
        gained = log_hours + self.log_pace(parameters)
        if self.burn_in is None:
            return gained
        return np.asarray(np.logaddexp(gained, _log_whole_age(self.burn_in, parameters)))

    def log_hours_to(self, parameters: Parameters, log_age: Array) -> Array:
        """The inverse of `log_age`; an age reached during the burn-in gives 0 h."""
        if self.burn_in is not None:
            spent = _log_whole_age(self.burn_in, parameters)
            log_age = log_difference(np.maximum(log_age, spent), spent)
        return log_age - self.log_pace(parameters)

    def log_hazard(self, parameters: Parameters, log_hours: Array) -> Array:
        per_age = parameters.log_hazard(self.log_age(parameters, log_hours))
        return np.asarray(per_age + self.log_pace(parameters) + np.log(self.parts))

    def log_cumulative_hazard(self, parameters: Parameters, log_hours: Array) -> Array:
        """Of the devices that work at 0 h."""
        total = parameters.log_cumulative_hazard(self.log_age(parameters, log_hours))
        spent = self._log_spent_hazard(parameters)
        return np.asarray(log_difference(np.maximum(total, spent), spent) + np.log(self.parts))

    def part_log_survival(self, fraction: float) -> float:
        """ln of one working part's survival when `fraction` of the whole has failed, the dead included."""
        return min(float(np.log1p(-fraction) - self.log_alive_at_start) / self.parts, 0.0)

    def log_life(self, parameters: Parameters, fraction: float) -> Array:
        allowed = self.part_log_survival(fraction)
        if allowed == 0:
            return np.full(parameters.location.shape, -np.inf)
        log_age = parameters.log_age_at(allowed - np.exp(self._log_spent_hazard(parameters)))
        return self.log_hours_to(parameters, log_age)[..., 0]

    def _log_spent_hazard(self, parameters: Parameters) -> Array:
        if self.burn_in is None:
            return np.full(1, -np.inf)
        return parameters.log_cumulative_hazard(_log_whole_age(self.burn_in, parameters))


def _log_whole_age(history: History, parameters: Parameters) -> Array:
    return np.asarray(np.logaddexp.reduce(history.log_phase_ages(parameters.slopes), axis=-1, keepdims=True))


def _shape(parameters: Parameters, hours: ArrayLike) -> tuple[int, ...]:
    return (*parameters.location.shape, *np.shape(hours))
