"""One likelihood for all the readings of a lot.

A reading is the device's own level + its rate × path(age) + wander + the bench's error + noise. Rates are
random, so that lives are lognormal or Weibull on a power law (Lu and Meeker, Technometrics 35, 1993).
Wander is a Brownian motion in age (Whitmore, Lifetime Data Analysis 1, 1995). The bench's error is shared
by all devices at a read point.

Levels, and the part of the bench's error that shows in the residuals, are integrated out exactly, and rates
by adaptive Gauss-Hermite quadrature. The part that passes for drift is a coordinate.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
from scipy import special

from qualcheck.life.degradation.first_passage import log_passages
from qualcheck.life.degradation.lot_readings import LotReadings
from qualcheck.life.degradation.lot_shapes import LotPath
from qualcheck.life.distributions import Standard
from qualcheck.life.importance import lattice
from qualcheck.life.numerics import Array, Expansion, Index, expand, log_difference

# Gauss-Hermite, for a standard normal weight.
_NODES = np.array([-2.85697001387281, -1.35562617997427, 0.0, 1.35562617997427, 2.85697001387281])
NODES = _NODES[:, None, None]
_WEIGHTS = np.array([0.0112574113277207, 0.222075922005613, 8 / 15, 0.222075922005613, 0.0112574113277207])
# A device that improves by more standard errors than this counts as one that improves by so many.
_MOST_IMPROVEMENT = 2.5
_MOST_BENCHES = 3
# So many numbers at a time stay in the processor's cache.
_BLOCK = 150_000


class Errors(NamedTuple):
    """Standard deviations: of a reading, of the wander at an age of 1, and of a read point."""

    noise: Array
    wander: Array
    bench: Array


class Lines(NamedTuple):
    """Generalised least squares for each device. The first axis is that of the batch."""

    age: Array  # (pattern, reading)
    weights: Array  # (pattern, coordinate)
    clock: Array  # (pattern, coordinate)
    variance: Array  # of a slope, per pattern
    slope: Array  # per device

    def residuals(self, steps: Array, pattern: Index | slice = slice(None)) -> Array:
        """Of rows of steps that have these patterns."""
        clock = self.clock[:, pattern]
        slope = np.einsum("bdc,dc->bd", self.weights[:, pattern] * clock, steps) * self.variance[:, pattern]
        return np.asarray(steps - slope[..., None] * clock)


class BenchFit(NamedTuple):
    """What the residuals say on the bench, and by how much its error then moves the slopes of a pattern."""

    log_likelihood: Array
    errors: Array  # per read point
    shift: Array
    deviation: Array


class State(NamedTuple):
    """The lot at a batch of points. A device's ln rate is `log_rate` − `spread` × a standard variate."""

    log_rate: Array
    spread: Array
    slopes: Array
    shapes: Array
    errors: Errors
    lines: Lines
    bench: BenchFit
    slope: Array  # per device, without the bench's error
    log_jacobian: Array


@dataclass(frozen=True, eq=False)
class LotLikelihood:
    """Coordinates: apparent rate, ln spread, ln of the three errors, shapes, slopes, the benches' drift.

    With slopes, the errors have a fourth: how much more than the drift a stress speeds up the wander. Without
    it, errors that grow with the drift would pass for a higher activation energy.

    `life_spread` is σ or 1/shape where it is given. `resolution` is about the standard error of the mean
    rate: the coordinate of the rate is linear below it, and logarithmic above.
    """

    readings: LotReadings
    path: LotPath
    standard: Standard
    life_spread: float | None = None
    resolution: float = 1.0
    concave: ClassVar[bool] = False
    wander_power: ClassVar[int] = 0  # of a device's rate, in its wander

    @cached_property
    def _ends(self) -> list[int]:
        benches = min(self.readings.bench.max() + 1, _MOST_BENCHES)
        slopes = self.readings.covariates.shape[1]
        sizes = [1, self.life_spread is None, 3 + bool(slopes), self.path.size, slopes, benches]
        return [int(end) for end in np.cumsum(sizes)]

    @property
    def last_slope(self) -> int:
        """Its place among the coordinates."""
        return self._ends[-2] - 1

    def evaluate(self, points: Array) -> Expansion:
        return expand(self.log_density, points, step=2e-4)

    def log_density(self, points: Array) -> Array:
        """Likelihood times prior."""
        found = np.concatenate(
            [self.log_likelihood(each) + self._log_prior(each) for each in self._states(points)]
        )
        found = found - 0.5 * (points[:, self._ends[-2] :] ** 2).sum(axis=1)
        return np.where(np.isfinite(found), found, -np.inf)

    def values(self, points: Array) -> list[Array]:
        """The ln rate, the spread, the slopes, the shapes and the errors."""
        columns = zip(*((*each[:4], np.array(each.errors).T) for each in self._states(points)), strict=True)
        return [np.concatenate(each) for each in columns]

    def log_rates(self, points: Array) -> list[Array]:
        """Per point and device, about ln of its own rate, and the variance of that."""

        def of(state: State) -> tuple[Array, Array]:
            variance = self._per_device(state.lines.variance)
            likely = _likely_rates(state.slope, variance)[1]
            return np.log(likely / self.readings.room) - self._stretch(state, likely), variance / likely**2

        return [np.concatenate(each) for each in zip(*map(of, self._states(points)), strict=True)]

    def log_passages(self, shapes: Array, log_rate: Array, spread: Array, wander: Array) -> Array:
        return log_passages(lambda age: self.path.at(age, shapes), self.standard, log_rate, spread, wander)

    def _states(self, points: Array) -> Iterator[State]:
        size = max(len(_NODES) * len(self.readings.pattern), self.readings.bench_turn.size)
        return map(self.state, np.array_split(points, min(len(points), 1 + len(points) * size // _BLOCK)))

    def state(self, points: Array) -> State:
        readings, path = self.readings, self.path
        apparent, spread, errors, shapes, slopes, drifts = np.split(points, self._ends[:-1], axis=1)
        exponent = path.exponent(shapes)[:, None]
        (sizes, of_errors), slopes = self._errors(errors), slopes / exponent
        lines = self.lines(sizes, shapes, slopes, errors[:, 3:].sum(axis=1)[:, None, None])
        bench = self._bench(lines, sizes.bench)
        unseen = bench.deviation * drifts[:, readings.bench % _MOST_BENCHES] * readings.direction
        precision = readings.count / lines.variance
        # The readings fix the rate and the bench's drift together, so their sum is the coordinate.
        excess = np.sinh(apparent[:, 0]) - (unseen * precision).sum(1) / precision.sum(1) / self.resolution
        rate = np.logaddexp(0, excess)
        return State(
            np.log(self.resolution * rate),
            (np.exp(spread) if self.life_spread is None else self.life_spread * exponent)[:, 0],
            slopes,
            shapes,
            sizes,
            lines,
            bench,
            lines.slope - self._per_device(bench.shift + unseen),
            special.log_expit(excess) + np.log(np.cosh(apparent[:, 0]) / rate) + of_errors,
        )

    def _errors(self, coordinates: Array) -> tuple[Errors, Array]:
        """With ln of their prior. A size that is too small to see has a normal tail in these coordinates."""
        free, mix, shared = np.exp(coordinates[:, 0]), coordinates[:, 1], coordinates[:, 2]
        # Rounding is noise, although readings that it holds at one figure show none.
        rounding = self.readings.last_digit / np.sqrt(12)
        size = np.hypot(free, rounding)
        angle, (below, above) = np.pi / 2 * special.ndtr(mix), special.ndtr([shared, -shared])
        wander = size * np.sin(angle) * np.sqrt(self.readings.time.shape[1])
        bench = size * (below / above) / np.sqrt(len(self.readings.room))
        log_prior = np.log(free / size) - (coordinates[:, 1:] ** 2).sum(axis=1) / 2
        if self.readings.bench_turn.any():
            log_prior -= np.log(above * np.hypot(below, above))
        return Errors(np.hypot(free * np.cos(angle), rounding), wander, bench), log_prior

    def lines(self, errors: Errors, shapes: Array, slopes: Array, tilt: Array | float = 0.0) -> Lines:
        readings = self.readings
        pace = np.exp(-readings.offset - slopes @ readings.covariates.T)[..., None]
        age = readings.time * pace
        clock = (self.path.at(age, shapes).swapaxes(0, 1) @ readings.turn.mT).swapaxes(0, 1)
        noise, wander = errors.noise[:, None, None], errors.wander[:, None, None]
        weights = 1 / (
            noise**2 + wander**2 * pace ** (1 + tilt) * self._wander_factor(pace) * readings.spectrum
        )
        weighted = weights * clock
        variance = 1 / np.einsum("bpc,bpc->bp", weighted, clock)
        return Lines(age, weights, clock, variance, readings.weighed(weighted * variance[..., None]))

    def _squares(self, lines: Lines) -> Array:
        rows, pattern = self.readings.condensed
        return np.asarray((lines.weights[:, pattern] * lines.residuals(rows, pattern) ** 2).sum(axis=(1, 2)))

    def _wander_factor(self, pace: Array) -> Array | float:
        """By how much a pattern's wander differs in variance."""
        return 1.0

    def _per_device(self, of_patterns: Array) -> Array:
        return of_patterns if len(self.readings.count) == 1 else of_patterns[:, self.readings.pattern]

    def bench_information(self, lines: Lines, weights: Array) -> tuple[Array, Array]:
        """On the read points' errors, from patterns so weighted; and the pull of those errors on slopes."""
        loading = self.readings.bench_turn
        pull = ((lines.weights * lines.clock).swapaxes(0, 1) @ loading).swapaxes(0, 1)
        flat = loading.reshape(-1, loading.shape[2])
        whole = flat.T * (lines.weights * weights[:, None]).reshape(len(pull), 1, -1) @ flat
        pull, scaled = pull * lines.variance[..., None], pull * weights[:, None]
        return whole - pull.mT @ scaled, pull

    def bench_score(self, lines: Lines, totals: Array) -> Array:
        """The weighted residuals of the patterns' summed steps, by read point."""
        loading, weighted = self.readings.bench_turn, lines.weights * lines.residuals(totals)
        return np.asarray(weighted.reshape(len(weighted), -1) @ loading.reshape(-1, loading.shape[2]))

    def _bench(self, lines: Lines, size: Array) -> BenchFit:
        information, pull = self.bench_information(lines, self.readings.count)
        unit, square = np.eye(information.shape[1]), size[:, None, None] ** 2
        # The ridge is far above rounding, and matters only where the bench is 10⁵ times the noise.
        precision = unit * (1 + 1e-11 * square * information.max(axis=(1, 2), keepdims=True))
        precision = precision + square * information
        is_sound = np.isfinite(precision).all(axis=(1, 2), keepdims=True)
        sign, log_size = np.linalg.slogdet(np.where(is_sound, precision, -unit * 0))
        cover = square * np.linalg.inv(np.where(sign[:, None, None] > 0, precision, unit))
        score = self.bench_score(lines, self.readings.totals)
        errors = (cover @ score[..., None])[..., 0]
        gain = np.where(sign > 0, ((score * errors).sum(axis=1) - log_size) / 2, np.nan)
        deviation = np.sqrt(np.einsum("bpk,bpk->bp", pull @ cover, pull))
        return BenchFit(gain, errors, (pull @ errors[..., None])[..., 0], deviation)

    def log_likelihood(self, state: State) -> Array:
        """Up to a constant that depends on the read points alone."""
        readings, lines = self.readings, state.lines
        size = (np.log(lines.weights) * readings.real).sum(axis=2) @ readings.count
        found = (
            (size - self._squares(lines)) / 2 + state.bench.log_likelihood + self.of_rates(state).sum(axis=1)
        )
        return np.asarray(found + self._of_brackets(state) if len(readings.brackets.after) else found)

    def of_rates(self, state: State) -> Array:
        """Per device, the part of the log-likelihood that its slope gives."""
        readings, spread = self.readings, state.spread[:, None]
        variance = self._per_device(state.lines.variance)
        slope, likely = _likely_rates(state.slope, variance)
        stretch = self._stretch(state, likely)
        centre = state.log_rate[:, None] + np.log(readings.room) + stretch
        firmness = likely**2 / variance
        u = (np.log(likely) * firmness + centre / spread**2) / (firmness + 1 / spread**2)
        for _ in range(3):
            rate = np.exp(u)
            _, pull, bend = self.standard.density_terms((centre - u) / spread)
            bend = rate**2 / variance - bend / spread**2
            u = u + (((slope - rate) * rate / variance - pull / spread) / bend).clip(-1, 1)
        at = u + NODES / np.sqrt(bend)
        terms = self.standard.density_terms((centre - at) / spread)[0]
        terms = terms - (slope - np.exp(at)) ** 2 / (2 * variance)
        return np.asarray(integrated(terms, spread * np.sqrt(bend)) - stretch)

    def _stretch(self, state: State, rates: Array) -> Array:
        """What a device had drifted before its first reading was room too: ln of the factor."""
        if not self.readings.time[:, 0].any():
            return np.zeros(1)
        before = self._per_device(self.path.at(state.lines.age[..., 0], state.shapes))
        return np.asarray(np.log1p(rates * np.maximum(before, 0) / self.readings.room))

    def _of_brackets(self, state: State) -> Array:
        brackets, standard = self.readings.brackets, self.standard
        pace = np.exp(-brackets.offset - state.slopes @ brackets.covariates.T)

        def score(time: Array, reach: Array | float) -> Array:
            drift = np.maximum(self.path.at(time * pace, state.shapes), 0)
            return np.asarray((state.log_rate[:, None] + np.log(drift / reach)) / state.spread[:, None])

        low = score(brackets.after, brackets.reach)
        high = np.where(np.isinf(brackets.before), np.inf, score(brackets.before, 1.0))
        early = log_difference(standard.log_failed(high), standard.log_failed(low))
        late = log_difference(standard.log_survival(low), standard.log_survival(high))
        return np.asarray(np.where(low < 0, early, late).sum(axis=1))

    def _log_prior(self, state: State) -> Array:
        """Even in the logarithm of a size that the readings resolve, and in the size itself below that.

        Without error that gives the noncentral-t bound. It keeps a size that cannot be seen from being
        taken for zero.
        """
        readings, lines = self.readings, state.lines
        devices = readings.count.sum()
        share, square = readings.count / devices, np.exp(2 * state.log_rate)
        blur = (lines.variance / devices + state.bench.deviation**2) / square[:, None]
        found = (
            state.log_jacobian + self.path.log_prior(state.shapes) - np.log1p(1 / ((1 / blur) @ share)) / 2
        )
        if state.slopes.shape[1]:
            found -= np.log1p(blur @ share) / 2
        if self.life_spread is None:
            hidden = 1 / (1 + square * ((1 / lines.variance) @ share))
            found -= np.log1p(hidden / state.spread**2) / 2
        return np.asarray(found)

    def started(self) -> tuple["LotLikelihood", Array]:
        """With its resolution set, and a first guess by ordinary least squares."""
        readings, columns = self.readings, self.readings.covariates.shape[1]
        shapes = 1.5 * special.ndtri(lattice(24 if self.path.size else 1, self.path.size))
        one = np.ones(len(shapes))
        lines = self.lines(Errors(one, 0 * one, 0 * one), shapes, np.zeros((len(shapes), columns)))
        squares = np.nan_to_num(self._squares(lines), nan=np.inf)
        best = squares.argmin()
        noise = np.sqrt(squares[best] / readings.spare_readings)
        error = noise * np.sqrt(lines.variance[best, readings.pattern])
        log_rates = np.log(np.maximum(lines.slope[best], error) / readings.room)
        design = np.column_stack([np.ones(len(error)), -readings.covariates[readings.pattern]])
        fitted = np.linalg.pinv(design) @ log_rates
        spread = [np.log(np.std(log_rates - design @ fitted) + 0.1)] * (self.life_spread is None)
        resolution = float(np.sum(error**-2) ** -0.5)
        errors = [np.log(noise), -0.5, 0.0] + [0.0] * bool(columns)
        start = [np.arcsinh(np.exp(fitted[0]) / resolution), *spread, *errors, *shapes[best], *fitted[1:]]
        return replace(self, resolution=resolution), np.pad(start, (0, self._ends[-1] - len(start)))


def _likely_rates(slope: Array, variance: Array) -> tuple[Array, Array]:
    """The slopes with no great improvement left, and rates above zero that suit them."""
    error = np.sqrt(variance)
    lifted = slope / error + _MOST_IMPROVEMENT
    slope = error * ((lifted + np.sqrt(lifted**2 + 0.01)) / 2 - _MOST_IMPROVEMENT)
    return slope, (slope + np.sqrt(slope**2 + 4 * variance)) / 2


def integrated(terms: Array, narrowing: Array) -> Array:
    """ln of the integral, over √2π, of a function whose logarithms at `NODES` / `narrowing` are `terms`."""
    total = np.tensordot(_WEIGHTS * np.exp(_NODES**2 / 2), np.exp(terms - terms[2]), 1)
    return np.asarray(terms[2] + np.log(total / narrowing))
