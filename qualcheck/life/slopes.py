"""Slopes of a noisy curve that is sampled at rising, possibly uneven, currents."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

Floats = NDArray[np.float64]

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
    centred = current - current.mean()
    spread = float(centred @ centred)
    return Line(
        float(centred @ power) / spread, float(current.mean()), float(power.mean()), len(power), spread
    )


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
    halves = np.array_split(distance, 2 if len(distance) >= 60 else 1)
    smallest = (np.sort((half - np.median(half)) ** 2)[: max(len(half) * 4 // 5, 1)] for half in halves)
    return max(float(np.sqrt(squares.mean())) for squares in smallest) / _TRIMMED_NORMAL_RMS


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
    last = np.searchsorted(current, current + width * (1 - 1e-9))
    first = np.flatnonzero(last < len(current))
    last = last[first]
    x, y = current - current.mean(), power - power.mean()
    sums = np.pad(np.cumsum([np.ones_like(x), x, y, x * x, x * y], axis=1), ((0, 0), (1, 0)))
    points, sum_x, sum_y, sum_xx, sum_xy = sums[:, last + 1] - sums[:, first]
    spread = sum_xx - sum_x**2 / points
    slope = (sum_xy - sum_x * sum_y / points) / spread
    spanned = float(np.median(current[last] - current[first]))
    return LocalSlopes(
        current[first], sum_x / points + current.mean(), slope, noise / np.sqrt(spread), spanned
    )


def smooth_trend(current: Floats, power: Floats, noise: float) -> Polynomial:
    """The slope that roll-over alone would give: the derivative of a cubic through the curve.

    It is a quartic where the slope has halved by the end. One stretch of current may have a slope of its
    own in the fit: otherwise the polynomial would bend into a kink, and hide part of it.
    """
    fifth = max(len(current) // 5, 2)
    first, last = (fit_line(current[part], power[part]).slope for part in (slice(fifth), slice(-fifth, None)))
    terms = 5 if last < first / 2 else 4
    x = 2 * (current - current[0]) / (current[-1] - current[0]) - 1
    basis, _ = np.linalg.qr(np.vander(x, terms + 2, increasing=True))
    smooth, finer = basis[:, :terms], basis[:, terms:]
    knots = x[np.unique(np.linspace(1, len(x) - 1, _TREND_KNOTS).round().astype(int))]
    hinges = np.maximum(x[:, None] - knots, 0)
    corners = hinges - smooth @ (smooth.T @ hinges)
    # The stretch between two knots is the difference of their hinges; all pairs are tried at once.
    gram, moments = corners.T @ corners, corners.T @ power
    start, end = np.triu_indices(len(knots), 1)
    norm = np.maximum(gram[start, start] + gram[end, end] - 2 * gram[start, end], 1e-12)
    extra_slope = (moments[start] - moments[end]) / norm
    gain = extra_slope**2 * norm
    best = int(np.argmax(gain))
    # What two more smooth terms explain as well is roll-over, and no stretch.
    if gain[best] > max(_SIGNIFICANT_GAIN * noise**2, float(np.sum((finer.T @ power) ** 2))):
        power = power - extra_slope[best] * (hinges[:, start[best]] - hinges[:, end[best]])
    return Polynomial.fit(current, power, terms - 1).deriv()
