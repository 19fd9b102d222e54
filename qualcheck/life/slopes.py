"""Slopes of a noisy curve that is sampled at rising, possibly uneven, currents."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from qualcheck.life.numerics import Floats, Index

# The root mean square of the 80 % of a standard normal distribution that lie nearest zero.
_TRIMMED_NORMAL_RMS = 0.6616
_TREND_KNOTS = 48
_SIGNIFICANT_GAIN = 20.0  # variances; the best of the stretches gains about 10 on pure noise


@dataclass(frozen=True)
class Line:
    slope: float
    mean_current: float
    mean_power: float
    points: int
    spread: float  # the sum of the squared distances of the currents from their mean

    def crossing(self, power: float) -> float:
        return self.mean_current + (power - self.mean_power) / self.slope

    def slope_error(self, noise: float) -> float:
        return float(noise / np.sqrt(self.spread))

    def crossing_error(self, power: float, noise: float) -> float:
        reach = self.crossing(power) - self.mean_current
        return float(noise / self.slope * np.sqrt(1 / self.points + reach**2 / self.spread))


def fit_line(current: Floats, power: Floats) -> Line:
    mean_current = _mean(current)
    centred = current - mean_current
    spread = float(centred @ centred)
    return Line(float(centred @ power) / spread, mean_current, _mean(power), len(power), spread)


# On arrays as short as a sweep, numpy's own mean and median spend most of their time on their arguments.
def _mean(values: Floats) -> float:
    return float(values.sum()) / len(values)


def _median(values: Floats) -> float:
    ordered = np.sort(values)
    return float(ordered[len(values) // 2] + ordered[(len(values) - 1) // 2]) / 2


def noise_of(current: Floats, power: Floats) -> float:
    """The standard deviation of a power reading, in the noisier half of a curve that has points enough.

    From each point's distance to the chord of its neighbours (Gasser, Sroka and Jennen-Steinmetz, 1986),
    without the largest fifth, which holds the corners of the curve itself.
    """
    if len(current) < 3:
        return 0.0
    share = (current[2:] - current[1:-1]) / (current[2:] - current[:-2])
    distance = share * power[:-2] + (1 - share) * power[2:] - power[1:-1]
    distance /= np.sqrt(1 + share**2 + (1 - share) ** 2)
    middle = (len(distance) + 1) // 2
    halves = (distance[:middle], distance[middle:]) if len(distance) >= 60 else (distance,)
    smallest = (np.sort((half - _median(half)) ** 2)[: max(len(half) * 4 // 5, 1)] for half in halves)
    return float(np.sqrt(max(map(_mean, smallest)))) / _TRIMMED_NORMAL_RMS


@dataclass(frozen=True)
class LocalSlopes:
    """Least-squares slopes over windows that run from `start` for at least `width`."""

    start: Floats
    current: Floats  # the middle of each window
    slope: Floats
    error: Floats
    width: float

    def starting_by(self, current: float) -> "LocalSlopes":
        kept = slice(max(int(np.searchsorted(self.start, current, side="right")), 1))
        return LocalSlopes(
            self.start[kept], self.current[kept], self.slope[kept], self.error[kept], self.width
        )


def local_slopes(current: Floats, power: Floats, width: float, noise: float) -> LocalSlopes:
    width = min(width, float(current[-1] - current[0]))
    last = current.searchsorted(current + width * (1 - 1e-9))
    last = last[last < len(current)]
    first, centre = slice(len(last)), _mean(current)
    x, y = current - centre, power - _mean(power)
    sums = np.zeros((5, len(x) + 1))
    sums[0, 1:], sums[1:, 1:] = 1, (x, y, x * x, x * y)
    sums = sums.cumsum(axis=1)
    points, sum_x, sum_y, sum_xx, sum_xy = sums[:, last + 1] - sums[:, first]
    spread = sum_xx - sum_x**2 / points
    slope = (sum_xy - sum_x * sum_y / points) / spread
    spanned = _median(current[last] - current[first])
    return LocalSlopes(current[first], sum_x / points + centre, slope, noise / np.sqrt(spread), spanned)


def smooth_trend(current: Floats, power: Floats, noise: float) -> Callable[[Floats], Floats]:
    """The slope that roll-over alone would give: the derivative of a cubic through the curve.

    It is a quartic where the slope has halved by the end. One stretch of current may have a slope of its
    own in the fit: otherwise the polynomial would bend into a kink, and hide part of it.
    """
    fifth = max(len(current) // 5, 2)
    first, last = (fit_line(current[part], power[part]).slope for part in (slice(fifth), slice(-fifth, None)))
    terms = 5 if last < first / 2 else 4
    lowest, scale = current[0], 2 / (current[-1] - current[0])
    x = scale * (current - lowest) - 1
    basis, triangle = np.linalg.qr(np.vander(x, terms + 2, increasing=True))
    smooth, finer = basis[:, :terms], basis[:, terms:]
    knots, start, end = _stretches(len(x))
    hinges = np.maximum(x[:, None] - x[knots], 0)
    corners = hinges - smooth @ (smooth.T @ hinges)
    # The stretch between two knots is the difference of their hinges; all pairs are tried at once.
    gram, moments = corners.T @ corners, corners.T @ power
    norm = np.maximum(gram[start, start] + gram[end, end] - 2 * gram[start, end], 1e-12)
    extra_slope = (moments[start] - moments[end]) / norm
    gain = extra_slope**2 * norm
    best = int(np.argmax(gain))
    # What two more smooth terms explain as well is roll-over, and no stretch.
    if gain[best] > max(_SIGNIFICANT_GAIN * noise**2, float(np.sum((finer.T @ power) ** 2))):
        power = power - extra_slope[best] * (hinges[:, start[best]] - hinges[:, end[best]])
    coefficients = np.linalg.solve(triangle[:terms, :terms], smooth.T @ power)
    derivative = (scale * np.arange(terms) * coefficients)[:0:-1]
    return lambda at: np.polyval(derivative, scale * (at - lowest) - 1)


@cache
def _stretches(points: int) -> tuple[Index, Index, Index]:
    """The points that serve as knots, and the first and second knot of every pair of them."""
    knots = np.unique(np.linspace(1, points - 1, _TREND_KNOTS).round().astype(np.intp))
    start, end = np.triu_indices(len(knots), 1)
    return knots, start, end
