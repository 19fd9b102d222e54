"""A path law fitted to a whole lot: its peak, its misfits, and draws that give a bound on any figure."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from qualcheck.life.degradation.first_passage import MEDIAN
from qualcheck.life.degradation.lot_likelihood import LotLikelihood, State
from qualcheck.life.degradation.two_populations import TwoPopulations
from qualcheck.life.distributions import NORMAL
from qualcheck.life.importance import MOST_COORDINATES, at_most, draw, effective_draws, quantile
from qualcheck.life.newton import maximise
from qualcheck.life.numerics import Array, quietly

_FEWEST_EFFECTIVE_DRAWS = 40
_PLAIN_DRIFT = 4.5  # in standard errors
# In a large lot the smallest misfit is significant. Below this share of the drift it does not count,
# nor within what rounding can make of it.
_NOTABLE_MISFIT = 0.02


@dataclass(frozen=True)
class Draws:
    """Weighted draws of the lot's parameters. `knots` are those of `log_passages`."""

    points: Array
    weights: Array
    log_rate: Array
    spread: Array
    slopes: Array
    shape: Array
    errors: Array  # noise, wander and bench
    knots: Array

    def quantile(self, values: Array, level: float = 0.5) -> float:
        return quantile(values, self.weights, level)

    def at_most(self, values: Array, confidence: float) -> float:
        return at_most(values, self.weights, confidence)

    def shows_bench(self, devices: int) -> bool:
        """Whether the bench's error is clearly more than the noise leaves in the mean of so many readings."""
        return bool(self.quantile(self.errors[:, 2] / self.errors[:, 0], 0.1) > devices**-0.5)


@dataclass(frozen=True, eq=False)
class LotFit:
    likelihood: LotLikelihood
    point: Array
    information: Array
    log_jacobian: float  # of the law's scale, so that laws on different scales can be compared

    @cached_property
    @quietly()
    def peak(self) -> State:
        return self.likelihood.state(self.point[None])

    @cached_property
    @quietly()
    def score(self) -> float:
        """The log-likelihood at the peak, less one for each constant of the path (Akaike)."""
        return (
            float(self.likelihood.log_likelihood(self.peak)[0])
            + self.log_jacobian
            - self.likelihood.path.size
        )

    @cached_property
    @quietly()
    def draws(self) -> Draws | None:
        """None where too few of them carry weight."""
        points, weights = draw(self.likelihood.log_density, self.point, self.information)
        is_enough = len(weights) and effective_draws(weights) >= _FEWEST_EFFECTIVE_DRAWS
        return self._draws_at(points, weights) if is_enough else None

    @cached_property
    @quietly()
    def log_median(self) -> float:
        """ln of the median age at the peak."""
        return float(self._draws_at(self.point[None], np.ones(1)).knots[0, MEDIAN])

    def _draws_at(self, points: Array, weights: Array) -> Draws:
        likelihood, path = self.likelihood, self.likelihood.path
        log_rate, spread, slopes, shapes, errors = likelihood.values(points)
        knots = likelihood.log_passages(shapes, log_rate, spread, errors[:, 1])
        return Draws(points, weights, log_rate, spread, slopes, path.shape(shapes), errors, knots)

    @cached_property
    @quietly()
    def populations(self) -> TwoPopulations | None:
        log_rates, errors = self.likelihood.log_rates(self.point[None])
        found = TwoPopulations.of(log_rates[0], errors[0])
        if not (found and found.are_shown):
            return found
        # Noise skews ln rates, so the gain must show in the slopes' own likelihood too.
        both = self.peak._replace(log_rate=found.means, spread=np.full(2, np.sqrt(found.variance)))
        each = replace(self.likelihood, standard=NORMAL).of_rates(both)
        mixed = np.logaddexp(*(each + np.log(found.members.mean(axis=1, keepdims=True))))
        return replace(found, gain=float((mixed - self.likelihood.of_rates(self.peak)).sum()))

    @cached_property
    @quietly()
    def mixture(self) -> tuple[Array, list[Array]]:
        """Per draw: the share of the fast population, and the knots of that and of the slow one."""
        assert self.draws is not None
        assert self.populations is not None
        likelihood, points = replace(self.likelihood, standard=NORMAL), self.draws.points
        share, means, deviations = self.populations.draws(likelihood.log_rates(points)[0])
        log_rate, _, _, shapes, errors = likelihood.values(points)
        each = zip(
            means,
            deviations,
            errors[:, 1] * np.exp(likelihood.wander_power * (means - log_rate)),
            strict=True,
        )
        return share, [likelihood.log_passages(shapes, *population) for population in each]

    @cached_property
    def residuals(self) -> Array:
        """Per reading and device, about its own path and their mean. Those that only fill up are NaN."""
        readings, peak = self.likelihood.readings, self.peak
        path = self.likelihood.path.at(peak.lines.age, peak.shapes)[0, readings.pattern]
        found = readings.drift - peak.lines.slope[0] * path.T
        return np.asarray(found - np.nanmean(found, axis=0))

    @quietly()
    def prolonged(self, factor: float) -> LotLikelihood:
        """Of a test whose read points all lie so many times later, if the devices go on as they began."""
        old, peak, readings = self.likelihood, self.peak, self.likelihood.readings
        later = replace(readings, time=factor * readings.time, spectrum=factor * readings.spectrum)
        was, now = peak.lines, replace(old, readings=later).state(self.point[None]).lines
        rate, pattern = np.exp(peak.log_rate), readings.pattern
        # The slopes keep their own scatter, and lose some of their error.
        kept = ((rate * peak.spread) ** 2 + now.variance) / ((rate * peak.spread) ** 2 + was.variance)
        slope = rate + (peak.slope - rate) * np.sqrt(kept)[:, pattern]
        errors = was.residuals(readings.steps, pattern) * np.sqrt(was.weights / now.weights)[:, pattern]
        return replace(
            old, readings=replace(later, steps=(slope[..., None] * now.clock[:, pattern] + errors)[0])
        )

    def with_steady_bench(self) -> LotLikelihood:
        """Of the same readings, had the bench been known to have no error."""
        readings = self.likelihood.readings
        steps = readings.steps - (readings.bench_turn @ self.peak.bench.errors[0])[readings.pattern]
        return replace(
            self.likelihood, readings=replace(readings, steps=steps, bench_turn=0 * readings.bench_turn)
        )

    @cached_property
    def shows_drift(self) -> bool:
        """In a failure, in one device, or in a typical rate about two standard errors above zero."""
        peak, draws, readings = self.peak, self.draws, self.likelihood.readings
        errors = np.sqrt(peak.lines.variance + peak.bench.deviation**2)[:, readings.pattern]
        if np.isfinite(readings.brackets.before).any() or (peak.slope > _PLAIN_DRIFT * errors).any():
            return True
        assert draws is not None
        return bool(draws.quantile(draws.log_rate) - draws.quantile(draws.log_rate, 0.05) < np.log(4))

    @cached_property
    def shares(self) -> Array:
        """Of the variance of the mean rate: the scatter between devices, noise, wander and the bench."""
        peak, lines, count = self.peak, self.peak.lines, self.likelihood.readings.count
        noise = ((lines.weights * lines.clock) ** 2).sum(axis=2) * (peak.errors.noise * lines.variance) ** 2
        errors = np.vstack([noise, lines.variance - noise, count.sum() * peak.bench.deviation**2]) @ count
        parts = np.append(count.sum() * (np.exp(peak.log_rate) * peak.spread) ** 2, errors)
        return np.asarray(parts / parts.sum())

    @cached_property
    @quietly()
    def p_of_misfit(self) -> float:
        """A wrong law leaves residuals that grow with a device's drift, which none of the errors does.

        This is the score test for them. It is 1 where they are too small to matter.
        """
        likelihood, lines, readings = self.likelihood, self.peak.lines, self.likelihood.readings
        ends = likelihood.path.at(lines.age[..., [0, -1]], self.peak.shapes)[0]
        # The bench moves rising and falling devices alike, whereas a misfit turns with their direction.
        drift = lines.slope[0] * ((ends[:, 1] - ends[:, 0]) * readings.direction)[readings.pattern]
        largest = np.abs(drift).max()
        drift = drift / largest
        plain, mixed, square = (
            likelihood.bench_information(lines, np.bincount(readings.pattern, drift**power) * 1.0)[0][0]
            for power in range(3)
        )
        share = mixed @ np.linalg.pinv(plain, 1e-9, hermitian=True)
        by_drift, alike = (
            likelihood.bench_score(lines, readings.summed(each))[0] for each in (drift[:, None], 1)
        )
        score = by_drift - share @ alike
        values, axes = np.linalg.eigh(square - share @ mixed)
        told = values > 1e-8 * np.abs(square).max()
        along = score @ axes[:, told]
        notable = max(_NOTABLE_MISFIT * largest, 1.5 * readings.last_digit)
        if not told.any() or np.ptp(axes[:, told] @ (along / values[told])) < notable:
            return 1.0
        return float(special.chdtrc(told.sum(), along**2 @ (1 / values[told])))


@quietly()
def fit_lot(likelihood: LotLikelihood, log_jacobian: float = 0.0) -> LotFit | None:
    """None where the readings settle on no peak."""
    likelihood, start = likelihood.started()
    if len(start) > MOST_COORDINATES or not np.isfinite(start).all():
        return None
    top = maximise(likelihood, start[None], tolerance=0.02)
    return LotFit(likelihood, top.point[0], -top.hessian[0], log_jacobian) if top.converged[0] else None
