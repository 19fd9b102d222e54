"""Threshold, slope efficiency, kink and snap-on of a laser's light-current curve.

The quantities are those of IEC TR 62572-2, Figure 4, which gives no method; docs/sweeps.md has ours.
Current and power may be in any units. Levels are shares of the highest power that is judged, and widths
are shares of the current from threshold to there.
"""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from qualcheck.life.numerics import Floats, Mask
from qualcheck.life.slopes import LocalSlopes, fit_line, local_slopes, noise_of, smooth_trend

THRESHOLD_LEVELS = (0.1, 0.3)
SLOPE_LEVELS = (0.2, 0.8)
KNEE_LEVELS = (0.05, 0.15)
KINK_WIDTHS = (0.02, 0.03, 0.045, 0.065, 0.09, 0.125)
SNAP_ON_WIDTHS = (0.005, 0.01, 0.02, 0.03)
COARSEST_KINK_STEP = 0.09
COARSEST_SNAP_ON_STEP = 0.02

# Standard errors, as shares of the figure: those aimed for, and the most that still gives a reading.
QUIET_SLOPE = 0.005
NOISIEST_KINK_SLOPE = 0.015
NOISIEST_SNAP_ON_SLOPE = 0.035
NOISIEST_THRESHOLD = 0.05
NOISIEST_EFFICIENCY = 0.02

_FEWEST_POINTS = 5
_MOST_SPONTANEOUS_SLOPE = 0.1
_BEYOND_NOISE = 7.0  # standard errors; the highest less the lowest of many slopes stays under this


class Doubt(StrEnum):
    """Why a figure cannot be read off a curve."""

    NO_LASING = "shows no threshold knee"
    NOISY = "is too noisy"
    COARSE = "has too coarse current steps"
    SHORT = "stops short of the power up to which kinks are judged"
    LATE = "starts above threshold"


@dataclass(frozen=True)
class Reading:
    """With a `doubt`, the figure is only known to exceed `value`, or is unknown where that is NaN."""

    value: float = np.nan
    doubt: Doubt | None = None
    slopes: LocalSlopes | None = None  # the derivative that gave the value
    reference: Floats | None = None  # what each of those slopes was compared with


@dataclass(frozen=True)
class Characteristic:
    """Each figure is worked out when it is first asked for. `kink` and `snap_on` are fractions."""

    _curve: "_Curve | Doubt"
    _is_short: bool = False

    @property
    def threshold_current(self) -> Reading:
        return Reading(doubt=self._curve) if isinstance(self._curve, Doubt) else self._curve.threshold

    @cached_property
    def slope_efficiency(self) -> Reading:
        if isinstance(self._curve, Doubt):
            return Reading(doubt=self._curve)
        return _slope_efficiency(self._curve)

    @cached_property
    def kink(self) -> Reading:
        if isinstance(self._curve, Doubt):
            return Reading(doubt=self._curve)
        kink = _kink(self._curve)
        doubt = Doubt.LATE if self._curve.starts_late else Doubt.SHORT if self._is_short else None
        return replace(kink, doubt=kink.doubt or doubt)

    @cached_property
    def snap_on(self) -> Reading:
        if isinstance(self._curve, Doubt):
            return Reading(doubt=self._curve)
        return Reading(doubt=Doubt.LATE) if self._curve.starts_late else _snap_on(self._curve)


def characterise(current: Floats, power: Floats, up_to: float | None = None) -> Characteristic:
    """The figures of one curve, judged up to the power `up_to`, or else as far as it rises."""
    if not (current[1:] > current[:-1]).all():
        current, point = np.unique(current, return_inverse=True)
        power = np.bincount(point, power) / np.bincount(point)
    if len(current) < _FEWEST_POINTS:
        return Characteristic(Doubt.COARSE)
    is_short = up_to is not None and power.max() < up_to
    top = int(np.argmax(power) if up_to is None or is_short else np.argmax(power >= up_to))
    # A little past the peak is kept, where a collapse differs from thermal roll-over.
    end = top + 1 if up_to is not None and not is_short else top + 2 + top // 50
    return Characteristic(_lasing_curve(current[:end], power[:end], top), is_short)


@dataclass(frozen=True)
class _Curve:
    current: Floats
    power: Floats
    top: int
    threshold: Reading
    onset: float  # the threshold current, however uncertain
    slope: float  # just above threshold
    knee_end: int
    starts_late: bool

    @property
    def span(self) -> float:
        return float(self.current[self.top] - self.onset)

    @cached_property
    def noise_above_knee(self) -> float:
        return noise_of(self.current[self.knee_end :], self.power[self.knee_end :])


def _between(power: Floats, top: int, low: float, high: float) -> slice:
    """The points from the last rise through `low` to the first through `high`; at least three."""
    stop = int(np.argmax(power[: top + 1] >= min(high, power[top])))
    under = np.flatnonzero(power[:stop] < low)
    start = int(under[-1]) + 1 if len(under) else 0
    return slice(start, min(max(stop + 1, start + 3), top + 1))


def _noise_below(current: Floats, power: Floats, stop: int) -> float:
    """The noise of the first points, or of enough of them for the knee not to pass for noise."""
    stop = max(stop, 4 * _FEWEST_POINTS)
    return noise_of(current[:stop], power[:stop])


def _lasing_curve(current: Floats, power: Floats, top: int) -> _Curve | Doubt:
    floor = power[:3].min()
    rise, noise = power[top] - floor, noise_of(current, power)
    if rise <= 10 * noise:
        return Doubt.NO_LASING if top >= _FEWEST_POINTS else Doubt.COARSE
    low, high = (level * rise for level in THRESHOLD_LEVELS)
    # The second pass moves the line clear of a knee that the first one found to be bright.
    lift = 0.0
    for _ in range(2):
        fitted = _between(power, top, floor + low + lift, floor + high + lift)
        if fitted.stop - fitted.start < 3:
            return Doubt.COARSE
        line = fit_line(current[fitted], power[fitted])
        if line.slope <= 0:
            return Doubt.NO_LASING
        glow = power[current <= line.crossing(0)]
        lift = float(np.clip(3 * (glow[-1] - floor) - low, 0, 0.4 * rise)) if len(glow) else 0.0
    # What the detector reads with the laser all but off is not the laser's light.
    unlit = current <= line.crossing(floor) / 4
    offset = float(power[unlit].mean()) if unlit.any() else 0.0
    power, onset = power - offset, line.crossing(offset)
    dark = (current > 0) & (current <= onset)
    if not _has_knee(current, power, dark, fitted, line.slope, onset):
        return Doubt.NO_LASING
    # A laser that snaps on is dark past the current at which the line says that it lases.
    expected = line.slope * (current[: fitted.start] - onset)
    still_dark = np.flatnonzero(power[: fitted.start] + 4 * noise < expected / 4)
    threshold = Reading(float(current[still_dark[-1]]) if len(still_dark) else onset)
    if line.crossing_error(offset, _noise_below(current, power, fitted.stop)) > NOISIEST_THRESHOLD * onset:
        threshold = Reading(doubt=Doubt.NOISY)
    knee_end = _knee_end(current, power, top, line.slope, fitted.start)
    return _Curve(current, power, top, threshold, onset, line.slope, knee_end, bool(current[0] > onset))


def _has_knee(current: Floats, power: Floats, dark: Mask, fitted: slice, slope: float, onset: float) -> bool:
    """Whether the curve is a laser's, and not the gentle rise of one that only glows."""
    if dark.any():
        return bool(power[dark].sum() <= _MOST_SPONTANEOUS_SLOPE * slope * current[dark].sum())
    is_near = current[fitted.stop - 1] / 10 <= onset and power[0] <= THRESHOLD_LEVELS[1] * power.max()
    bends_up = power.max() > 1.02 * slope * (current[np.argmax(power)] - onset)
    return bool(is_near and not bends_up)


def _knee_end(current: Floats, power: Floats, top: int, slope: float, fitted_from: int) -> int:
    """The first point past the knee's lower level with a laser's slope; at the latest, its upper level."""
    low, high = (level * power[top] for level in KNEE_LEVELS)
    high = max(high, power[fitted_from])
    knee = _between(power, top, low, high)
    steep = np.diff(power[knee]) >= 0.98 * slope * np.diff(current[knee])
    return int(knee.start) + int(np.argmax(np.append(steep, True) | (power[knee] >= high)))


def _slope_efficiency(curve: _Curve) -> Reading:
    low, high = (level * curve.power[curve.top] for level in SLOPE_LEVELS)
    fitted = _between(curve.power, curve.top, low, high)
    if fitted.stop - fitted.start < 3:
        return Reading(doubt=Doubt.COARSE)
    line = fit_line(curve.current[fitted], curve.power[fitted])
    is_sure = line.slope_error(curve.noise_above_knee) <= NOISIEST_EFFICIENCY * line.slope
    return Reading(line.slope) if is_sure else Reading(doubt=Doubt.NOISY)


def _kink(curve: _Curve) -> Reading:
    """The highest less the lowest slope, each as a share of the smooth trend at its current."""
    current, power = curve.current[curve.knee_end :], curve.power[curve.knee_end :]
    if len(current) < 2 * _FEWEST_POINTS - 2:
        return Reading(doubt=Doubt.COARSE)
    noise = curve.noise_above_knee
    trend = smooth_trend(current, power, noise)
    views = []
    for width in KINK_WIDTHS:
        slopes = local_slopes(current, power, width * curve.span, noise)
        reference = trend(slopes.current)
        # Near roll-over the trend goes to zero, and any share of it would be huge.
        scale = np.maximum(reference, curve.slope / 2)
        size = float(np.ptp((slopes.slope - reference) / scale))
        views.append((Reading(size, None, slopes, reference), slopes.error / scale))
    is_coarse = np.diff(current).max() > COARSEST_KINK_STEP * curve.span
    return _clearest(views, NOISIEST_KINK_SLOPE, _BEYOND_NOISE, is_coarse)


def _snap_on(curve: _Curve) -> Reading:
    """How far the slope at threshold overshoots that just above the knee."""
    settled = curve.current[curve.knee_end]
    stop = max(int(np.searchsorted(curve.current, settled + 0.15 * curve.span)), curve.knee_end + 3)
    above = slice(curve.knee_end, stop)
    plateau = min(fit_line(curve.current[above], curve.power[above]).slope, 1.1 * curve.slope)
    near = slice(max(int(np.searchsorted(curve.current, curve.onset)) - 1, 0), stop)
    current, power = curve.current[near], curve.power[near]
    if plateau <= 0 or len(current) < 3:
        return Reading(doubt=Doubt.COARSE)
    noise = _noise_below(curve.current, curve.power, stop)
    views = []
    for width in SNAP_ON_WIDTHS:
        slopes = local_slopes(current, power, width * curve.span, noise).starting_by(settled)
        size = max(float(slopes.slope.max()) / plateau - 1, 0.0)
        reference = np.full_like(slopes.slope, plateau)
        views.append((Reading(size, None, slopes, reference), slopes.error / plateau))
    steps = np.diff(current)[current[:-1] <= settled]
    is_coarse = steps.max() > COARSEST_SNAP_ON_STEP * curve.span
    return _clearest(views, NOISIEST_SNAP_ON_SLOPE, _BEYOND_NOISE * 2 / 3, is_coarse)


def _clearest(
    views: list[tuple[Reading, Floats]], noisiest: float, allowance: float, coarse: bool
) -> Reading:
    """The reading from the narrowest quiet window, unless a noisier one shows more beyond its noise.

    `views` holds, from narrow to wide, each window's reading and the standard errors of its slopes.
    """
    quiet = next((view for view, error in views if _is_mostly_within(error, QUIET_SLOPE)), None)
    is_noisy = quiet is None and not _is_mostly_within(views[-1][1], noisiest)
    doubt = Doubt.COARSE if coarse else Doubt.NOISY if is_noisy else None
    candidates = [] if doubt else [quiet or views[-1][0]]
    for view, error in views:
        # Noise adds about half of what it can at worst, and among quiet slopes that is all to take off.
        share = 0.5 if not doubt and error.max() <= noisiest else 1.0
        candidates.append(replace(view, value=view.value - share * allowance * float(error.max())))
    best = max(candidates, key=lambda view: view.value)
    return replace(best, value=np.nan if doubt and best.value <= 0 else best.value, doubt=doubt)


def _is_mostly_within(errors: Floats, limit: float) -> bool:
    """Whether the 90th percentile is, without the overhead of numpy's quantile."""
    count = len(errors)
    return bool(np.interp(0.9 * (count - 1), np.arange(count), np.sort(errors)) <= limit)
