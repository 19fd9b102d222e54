"""Whether the rates of a lot fall into a fast and a slow population, and what each is then like."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from qualcheck.life.importance import lattice
from qualcheck.life.numerics import Array, quietly

# One lognormal population of 25 gains so much by chance one time in twenty (Thode, Finch and Mendell,
# Biometrics 44, 1988).
_CLEAR_GAIN = 3.5
_FEWEST_DEVICES = 6
_ROUNDS = 8
_LEAST_VARIANCE = 1e-4


@dataclass(frozen=True)
class TwoPopulations:
    """A mixture of two normal laws of ln rate with one `variance`, beside each device's own `errors`.

    `members` holds each device's chance of being fast, and of being slow. `gain` is in log-likelihood.
    """

    members: Array
    means: Array
    variance: float
    errors: Array
    gain: float

    @classmethod
    @quietly()
    def of(cls, log_rates: Array, errors: Array) -> "TwoPopulations | None":
        """By the EM algorithm, from splits that are dense at either end. `errors` are variances."""
        devices = len(log_rates)
        if devices < _FEWEST_DEVICES:
            return None
        few = np.geomspace(1, devices / 2, 7).round()
        is_fast = (-log_rates).argsort().argsort() < np.unique([few, devices - few])[:, None]
        # The first start has equal halves, which stay one population.
        fast = np.vstack([np.full(devices, 0.5), is_fast])
        members, variance = np.array([fast, 1 - fast]), np.full((len(fast), 1), log_rates.var())
        for _ in range(_ROUNDS):
            weights = members / (variance + errors)
            means = weights @ log_rates / weights.sum(axis=2)
            squares = (log_rates - means[..., None]) ** 2
            weights = weights / (variance + errors)
            variance = (weights * (squares - errors)).sum(axis=(0, 2)) / weights.sum(axis=(0, 2))
            variance = np.maximum(variance, _LEAST_VARIANCE)[:, None]
            total = variance + errors
            terms = np.log(members.mean(axis=2, keepdims=True)) - (squares / total + np.log(total)) / 2
            either = np.logaddexp(*terms)
            members = np.exp(terms - either)
        heights = np.nan_to_num(either.sum(axis=1), nan=-np.inf)
        best = 1 + heights[1:].argmax()
        return cls(
            members[:, best],
            means[:, best],
            float(variance[best, 0]),
            errors,
            float(heights[best] - heights[0]),
        )

    @property
    def are_shown(self) -> bool:
        return self.gain > _CLEAR_GAIN

    @property
    def fast_share(self) -> float:
        return float(self.members[0].mean())

    def draws(self, log_rates: Array) -> tuple[Array, Array, Array]:
        """For each draw of the devices' ln rates: the fast share, and two means and deviations."""
        cube, counts = lattice(len(log_rates), 4).T, np.maximum(self.members.sum(axis=1), 1)
        weights = self.members / (self.variance + self.errors)
        weights = weights / weights.sum(axis=1, keepdims=True)
        means, errors = weights @ log_rates.T, weights @ self.errors
        own = np.median(weights @ log_rates.T**2 - means**2, axis=1)
        # The few weak devices often scatter more than the sound ones.
        total = np.maximum(own * counts / np.maximum(counts - 1, 1), self.variance + errors)[:, None]
        total = total * counts.sum() / 2 / special.gammaincinv(counts.sum() / 2 - 1, cube[0])
        deviations = np.sqrt(np.maximum(total - errors[:, None], self.variance / 2))
        means = means + special.ndtri(cube[1:3]) * np.sqrt(total / counts[:, None])
        return special.betaincinv(counts[0] + 1, counts[1], cube[3]), means, deviations
