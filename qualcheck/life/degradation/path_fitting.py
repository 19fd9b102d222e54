"""Fits one law to every device, and finds when each path reaches a limit."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy import special

from qualcheck.life.degradation.column_arrays import first_of
from qualcheck.life.degradation.least_squares import Regression, Sample, minimise
from qualcheck.life.degradation.path_shapes import Law, Shape
from qualcheck.life.numerics import Array, Floats, Indices, bisect, quietly

ShapeRule = float | Literal["device", "lot"]

# So many devices at a time stay in the processor's cache.
_BLOCK = 4096
# A path that needs longer than this never arrives.
_LONGEST_LIFE = 1e30
# Readings that follow a law more closely than this share of their drift follow it exactly.
_RESOLUTION = 1e-6


@dataclass(frozen=True)
class Paths:
    """The fitted path of each device. `slope` is NaN where a device has too few readings."""

    law: Law
    rule: ShapeRule
    shape: Shape
    time: Floats
    values: Floats  # NaN where a reading was not fitted
    line: Regression
    shared_shapes: int = 0  # how many were fitted to several devices together

    @property
    def has_own_shapes(self) -> bool:
        return self.rule == "device" and self.law.clock.shape is not None

    @cached_property
    def degrees(self) -> Floats:
        """Per device, the degrees of freedom left for the noise."""
        return self.line.degrees - self.has_own_shapes

    @cached_property
    def slope(self) -> Floats:
        return np.where((self.degrees >= 0) & np.isfinite(self.line.slope), self.line.slope, np.nan)

    @cached_property
    def noise(self) -> Floats:
        """The standard deviation of a reading on the law's scale; 0 where the readings give none."""
        with quietly():
            variance = np.maximum(self.line.unexplained, 0) / self.degrees
        return np.sqrt(np.where(self.degrees > 0, variance, 0))

    def slope_margin(self, confidence: float) -> Floats:
        """How far the slope's one-sided bound lies from it."""
        quantiles = special.stdtrit(np.arange(1, len(self.values) + 1), confidence)
        with quietly():
            error = self.noise / np.sqrt(self.line.x_squares)
            return np.asarray(quantiles[np.maximum(self.degrees, 1).astype(int) - 1] * error)

    @cached_property
    def start(self) -> Floats:
        """The time of the first reading fitted."""
        return first_of(self.time, np.isfinite(self.values))

    def refit(self, values: Floats) -> "Paths":
        """The same law and shapes, fitted to some of the readings."""
        with quietly():
            sample = Sample.of(self.law.scale.forward(values), self.law.anchored)
            line = Regression(sample, *regressors(self.law, self.time, self.shape))
        return replace(self, values=values, line=line)

    def on_scale(self, time: Floats) -> Floats:
        with quietly():
            return self.line.at(*regressors(self.law, time, self.shape))

    def at(self, time: Floats) -> Floats:
        """The fitted readings."""
        with quietly():
            return self.law.scale.back(self.on_scale(time))

    @cached_property
    def residuals(self) -> Floats:
        """Readings less the path, in the readings' unit whatever the law."""
        return np.where(np.isnan(self.slope), np.nan, self.values - self.at(self.time))

    @cached_property
    def misfit(self) -> tuple[float, float]:
        """The whole lot's residual sum of squares, and its degrees of freedom."""
        telling = (self.degrees > 0) & ~np.isnan(self.slope)
        squares = max(np.nansum(self.residuals[:, telling] ** 2), self._least_squares)
        return float(squares), float(self.degrees[telling].sum() - self.shared_shapes)

    @cached_property
    def _least_squares(self) -> float:
        change = self.values - first_of(self.values, np.isfinite(self.values))
        return float(_RESOLUTION**2 * np.nansum(change**2))

    @property
    def is_exact(self) -> bool:
        """Whether there are readings to spare, and they show no error."""
        squares, degrees = self.misfit
        return degrees >= 1 and squares <= 100 * self._least_squares

    def reaches(self, limit: Floats, direction: int, steeper: Floats | float = 0.0) -> Floats:
        """When each path, made `steeper` towards it, passes an upper (1) or lower (−1) limit.

        Infinite if never, and 0 if the path is past the limit where it starts.
        """
        if not np.isfinite(limit).any():
            return np.full(len(limit), np.inf)
        with quietly():
            target, pace = self.law.scale.forward(limit), direction * self.slope + steeper
            room = direction * (target - self.on_scale(self.start))
            if self.law.first_stage:
                time = self._search(target, direction, steeper)
            else:
                clock = self.law.clock
                time = clock.back(clock.forward(self.start, self.shape) + room / pace, self.shape)
            time = np.where(room <= 0, 0.0, time)
            return np.where(np.isfinite(limit) & (pace > 0) & (time < _LONGEST_LIFE), time, np.inf)

    def _search(self, target: Floats, direction: int, steeper: Floats | float) -> Floats:
        def excess(log_wait: Array) -> Floats:
            wait = np.exp(log_wait, dtype=float)
            return direction * (self.on_scale(self.start + wait) - target) + steeper * wait

        return self.start + np.exp(bisect(excess, -30.0, np.log(_LONGEST_LIFE) + 1, steps=50))


def regressors(law: Law, time: Floats, shape: Shape) -> tuple[Floats, Floats | None]:
    return law.clock.forward(time, shape), np.exp(-time / shape) if law.first_stage else None


def fit_paths(
    law: Law, time: Floats, values: Floats, rule: ShapeRule = "lot", cells: Indices | None = None
) -> Paths:
    """Least squares on the law's scale. `time` is finite throughout, and may be one column for all.

    `rule` gives the law's exponent or time constant, or has it fitted. A lot shares one exponent; a time
    constant depends on the stress, so each of the `cells` has its own.
    """
    if (time == time[:, :1]).all():
        time = time[:, :1]
    with quietly():
        scaled = law.scale.forward(values)
        used = np.isfinite(scaled) & ((time > 0) | (not law.early_step))
        scaled, shared = np.where(used, scaled, np.nan), 0
        shape: Shape
        if law.clock.shape is None or not isinstance(rule, str):
            shape = 1.0 if isinstance(rule, str) else rule
        elif rule == "device":
            shape = _own_shapes(law, time, scaled)
        else:
            by_cell = cells is not None and law.clock.shape == "time_constant"
            shape, shared = _shared_shapes(law, time, scaled, cells if by_cell else None)
        line = Regression(Sample.of(scaled, law.anchored), *regressors(law, time, shape))
    return Paths(law, rule, shape, time, np.where(used, values, np.nan), line, shared)


def _log_span(law: Law, time: Floats) -> tuple[float, float]:
    read = time[time > 0]
    low, high = law.clock.span(read.min(), read.max()) if read.size else law.clock.span(1, 1)
    return np.log(low), np.log(high)


def _own_shapes(law: Law, time: Floats, scaled: Floats) -> Floats:
    span = _log_span(law, time)

    def of_block(block: slice) -> Floats:
        sample = Sample.of(scaled[:, block], law.anchored)
        times = time if time.shape[1] == 1 else time[:, block]
        return minimise(lambda u: Regression(sample, *regressors(law, times, np.exp(u))).unexplained, *span)

    blocks = [slice(start, start + _BLOCK) for start in range(0, scaled.shape[1], _BLOCK)]
    return np.concatenate([np.exp(of_block(block)) for block in blocks])


def _shared_shapes(law: Law, time: Floats, scaled: Floats, cells: Indices | None) -> tuple[Shape, int]:
    """NaN for a cell in which no device has a reading to spare."""
    # Never anchored: the error of each first reading would pass for an early step, and lower the exponent.
    sample = Sample.of(scaled)
    group = np.zeros(scaled.shape[1], dtype=np.intp) if cells is None else cells

    def per_device(shapes: Floats) -> Shape:
        return shapes.item() if shapes.size == 1 else shapes[group]

    def cost(log_shapes: Floats) -> Floats:
        line = Regression(sample, *regressors(law, time, per_device(np.exp(log_shapes))))
        return np.bincount(group, line.unexplained).astype(float)

    known = np.bincount(group, sample.count > 2 + law.first_stage) > 0
    shapes = np.where(known, np.exp(minimise(cost, *_log_span(law, time))), np.nan)
    return per_device(shapes), int(known.sum())
