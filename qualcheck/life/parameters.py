"""A life model with numbers in it, and the probabilities that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from qualcheck.life.data import Lives
from qualcheck.life.distributions import Distribution
from qualcheck.life.numerics import Array, bisect, log_difference, quietly

Population = Literal["single", "limited", "mixed"]


@dataclass(frozen=True)
class Model:
    """What is to be fitted. A spread or a slope (by column) that is given is held fixed."""

    distribution: Distribution
    population: Population = "single"
    spread: float | None = None
    slopes: Mapping[int, float] = field(default_factory=dict)

    def free_columns(self, columns: int) -> list[int]:
        return [column for column in range(columns) if column not in self.slopes]

    def given_slopes(self, columns: int) -> Array:
        """The slopes that are given, with zero for the others."""
        return np.array([self.slopes.get(column, 0.0) for column in range(columns)], dtype=float)


@dataclass(frozen=True, eq=False)
class Parameters:
    """Location and spread hold at a life factor of one. All fields may share a leading batch axis.

    In a limited population only `weak_fraction` of the devices ever fail (Meeker, Technometrics 29, 1987).
    In a mixed one that share follows `early_location` and `early_spread`, and the rest the main ones.
    The methods take ln of ages in hours, along a last axis of their own.
    """

    distribution: Distribution
    location: Array
    slopes: Array
    spread: Array
    population: Population = "single"
    weak_fraction: Array = field(default_factory=lambda: np.array(1.0))
    early_location: Array = field(default_factory=lambda: np.array(np.nan))
    early_spread: Array = field(default_factory=lambda: np.array(np.nan))

    def log_survival(self, log_age: Array) -> Array:
        standard = self.distribution.standard
        terms = [share + standard.log_survival(z) for share, z, _ in self._components(log_age)]
        if self.population == "limited":
            terms.append(np.log1p(-self.weak_fraction[..., None]))
        return _log_sum(terms)

    def log_failed(self, log_age: Array) -> Array:
        standard = self.distribution.standard
        return _log_sum([share + standard.log_failed(z) for share, z, _ in self._components(log_age)])

    def log_density(self, log_age: Array) -> Array:
        return _log_sum(self.log_component_densities(log_age))

    def log_component_densities(self, log_age: Array) -> list[Array]:
        standard = self.distribution.standard
        return [share + standard.density_terms(z)[0] + slope for share, z, slope in self._components(log_age)]

    def log_hazard(self, log_age: Array) -> Array:
        if self.population != "single":
            return self.log_density(log_age) - self.log_survival(log_age)
        [(_, z, slope)] = self._components(log_age)
        return self.distribution.standard.log_hazard(z) + slope

    def log_cumulative_hazard(self, log_age: Array) -> Array:
        """ln(−ln survival), which keeps its digits in both tails."""
        log_failed = self.log_failed(log_age)
        early = np.where(log_failed < -36, log_failed, np.log(-np.log1p(-np.exp(log_failed))))
        return np.where(log_failed < -1, early, np.log(-self.log_survival(log_age)))

    def log_age_at(self, log_survival: Array) -> Array:
        """ln of the age at which survival falls to the given level; infinite if it never does."""
        if self.population == "mixed":
            return bisect(lambda log_age: log_survival - self.log_survival(log_age), -200.0, 200.0)
        if self.population == "limited":
            log_survival = np.log1p(np.maximum(np.expm1(log_survival) / self.weak_fraction[..., None], -1))
        z = self.distribution.standard.at_log_survival(log_survival)
        return self.distribution.from_axis(self.location[..., None] + self.spread[..., None] * z)

    @quietly()
    def row_log_likelihoods(self, lives: Lives) -> Array:
        """ln of the density per hour, or of the probability, of one device of each row, once entered."""
        low = lives.log_age(lives.lower, self.slopes)
        survival = self.log_survival(low)
        rows = np.where(
            lives.exact, self.log_density(low) + lives.log_pace(lives.lower, self.slopes), survival
        )
        between = lives.inexact
        if between.any():
            high = lives.log_age(lives.last_seen, self.slopes)
            failed_before = np.where(lives.lower > 0, self.log_failed(low), -np.inf)
            early = log_difference(self.log_failed(high), failed_before)
            late = log_difference(survival, self.log_survival(high))
            rows = np.where(between, np.where(failed_before < -1, early, late), rows)
        return rows - self.log_survival_to_entry(lives) if lives.truncated else rows

    @quietly()
    def log_survival_to_entry(self, lives: Lives) -> Array:
        # Zero is set outright, since a normal life has a share below 0 h.
        return np.where(lives.since > 0, self.log_survival(lives.log_age(lives.since, self.slopes)), 0.0)

    def _components(self, log_age: Array) -> list[tuple[Array | float, Array, Array]]:
        """For each population that can fail: ln of its share, z, and ln of dz/d(age)."""
        y = self.distribution.to_axis(log_age)
        stretch = -log_age if self.distribution.logarithmic else 0.0

        weak, main = self.weak_fraction[..., None], (self.location, self.spread)
        parts: list[tuple[Array | float, Array, Array]] = [(0.0, *main)]
        if self.population == "limited":
            parts = [(np.log(weak), *main)]
        elif self.population == "mixed":
            parts = [(np.log(weak), self.early_location, self.early_spread), (np.log1p(-weak), *main)]
        return [
            (share, (y - location[..., None]) / spread[..., None], stretch - np.log(spread[..., None]))
            for share, location, spread in parts
        ]


def _log_sum(terms: list[Array]) -> Array:
    return terms[0] if len(terms) == 1 else np.asarray(np.logaddexp(*terms))
