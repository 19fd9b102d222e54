"""Damage that only grows, in random steps: a gamma process with a random rate for each device.

Lawless and Crowder, Lifetime Data Analysis 10 (2004). A device's whole drift has a gamma law about its rate.
Given that drift, its path strays from the straight line like a Brownian bridge in proportion to it. Those
residuals are fitted by their variance alone, which leaves room for noise and for the bench.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from qualcheck.life.degradation.first_passage import log_gamma_passages
from qualcheck.life.degradation.lot_fit import LotFit
from qualcheck.life.degradation.lot_likelihood import NODES, LotLikelihood, State, integrated
from qualcheck.life.numerics import Array, quietly

# In errors of a step between two readings: no step falls by so many, and every device has drifted by more.
_CLEAR_STEP = 4.0
# Devices whose drifts agree within this share have one pattern.
_ALIKE = 0.15


@dataclass(frozen=True, eq=False, kw_only=True)
class GammaLikelihood(LotLikelihood):
    """`gained` is each pattern's drift per time. The wander is that of a device of the typical rate."""

    gained: Array
    wander_power = 1

    @classmethod
    @quietly()
    def instead_of(cls, line: LotFit) -> "GammaLikelihood | None":
        """None unless the paths wander more than the noise, and yet never turn back."""
        likelihood, peak, readings = line.likelihood, line.peak, line.likelihood.readings
        slope, errors = peak.lines.slope[0], peak.errors
        steps = np.nan_to_num(np.diff(readings.drift, axis=0))
        clear = _CLEAR_STEP * np.sqrt(2) * np.hypot(errors.noise, errors.bench)[0]
        only_grows = steps.min() > -clear and steps.sum(axis=0).min() > clear and slope.min() > 0
        if not (only_grows and line.shares[2] > line.shares[1]):
            return None
        pace = peak.lines.age[0, :, -1] / readings.time[:, -1]
        gained = slope * pace[readings.pattern]
        readings = readings.parted_by((np.log(gained) / _ALIKE).round())
        gained = np.bincount(readings.pattern, gained) / readings.count
        return cls(readings, likelihood.path, likelihood.standard, likelihood.life_spread, gained=gained)

    def _wander_factor(self, pace: Array) -> Array:
        log_rates, count = np.log(self.gained[:, None] / pace), self.readings.count
        return np.asarray(np.exp(2 * (log_rates - (count @ log_rates)[:, None] / count.sum())))

    def of_rates(self, state: State) -> Array:
        slope, spread = np.maximum(state.slope, 1e-300), state.spread[:, None]
        # The residuals show a share 1 / (shape + 1) of the squared drift.
        shape = np.maximum(slope**2 / self._per_device(state.lines.variance) - 1, 0.2)
        stretch = self._stretch(state, slope)
        centre = state.log_rate[:, None] + np.log(self.readings.room) + stretch
        u = (np.log(slope) * shape + centre / spread**2) / (shape + 1 / spread**2)
        for _ in range(2):
            ratio = slope * np.exp(-u)
            _, pull, bend = self.standard.density_terms((centre - u) / spread)
            bend = shape * ratio - bend / spread**2
            u = u + ((shape * (ratio - 1) - pull / spread) / bend).clip(-1, 1)
        at = u + NODES / np.sqrt(bend)
        steps = shape * slope * np.exp(-at)
        terms = shape * np.log(steps) - steps + self.standard.density_terms((centre - at) / spread)[0]
        # On the footing of a normal slope, whose own variance the residuals' determinant holds.
        rest = np.log(2 * np.pi * self._per_device(state.lines.variance) / slope**2) / 2 - special.gammaln(
            shape
        )
        return np.asarray(integrated(terms, spread * np.sqrt(bend)) + rest - stretch)

    def log_passages(self, shapes: Array, log_rate: Array, spread: Array, wander: Array) -> Array:
        # One step as above, and one since the mean ln drift lies below ln of the rate.
        shape = np.maximum((np.exp(log_rate) / wander) ** 2 - 2, 0.2)
        return log_gamma_passages(self.standard, log_rate, spread, shape)
