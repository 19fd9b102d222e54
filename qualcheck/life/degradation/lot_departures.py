"""Tests for what a fit of the whole lot would average away, although it decides the life in service."""

from dataclasses import replace

import numpy as np
from scipy import special

from qualcheck.life.degradation.lot_fit import LotFit, fit_lot
from qualcheck.life.degradation.lot_likelihood import Lines
from qualcheck.life.degradation.lot_shapes import LotPath
from qualcheck.life.degradation.path_shapes import UPTURN
from qualcheck.life.numerics import Array, Mask, inverse_root, quietly

UPTURN_GAIN = 1.5
# In the share of its drift that a path has made by half its time: 0.5 for a line, and 0.71 for √t.
_LESS_BENT = 0.05
_SIGNIFICANCE = 0.05
_SHAPES_SIGNIFICANCE = 0.02
_RUNAWAY_SIGNIFICANCE = 0.01
# Of ln pace: stresses that are closer count as one level, and a law that errs by less as right.
_LEVEL, _NOTABLE = 0.2, 0.1


def _scores(fit: LotFit, lines: Lines, bend: Array, with_bench: bool = False) -> tuple[Array, Array, Array]:
    """Per device: its residual along a bend of its path, the squares of the rest, and their number."""
    readings, weights, clock = fit.likelihood.readings, lines.weights[0], lines.clock[0]
    pattern, bend = readings.pattern, np.einsum("pcr,pr->pc", readings.turn, bend)
    bend -= clock * ((weights * clock * bend).sum(axis=1) * lines.variance[0])[:, None]
    bend = weights * bend / np.sqrt((weights * bend**2).sum(axis=1, keepdims=True))
    bench = readings.bench_turn @ fit.peak.bench.errors[0] * (not with_bench)
    residuals = lines.residuals(readings.steps - bench[pattern], pattern)[0]
    spare = readings.real.sum(axis=1)[pattern] - 1
    scores = np.where(spare > 0, np.nan_to_num((residuals * bend[pattern]).sum(axis=1)), 0)
    return scores, (weights[pattern] * residuals**2).sum(axis=1) - scores**2, np.maximum(spare - 1, 0)


@quietly()
def has_own_shapes(fit: LotFit) -> bool:
    """Paths that differ in shape bend more, each its own way, than noise and wander make them."""
    age = fit.peak.lines.age
    bend = fit.likelihood.path.at(age, fit.peak.shapes) * np.log(np.where(age > 0, age, 1))
    scores = _scores(fit, fit.peak.lines, bend[0])[0]
    return bool(special.chdtrc(max(np.count_nonzero(scores) - 1, 1), scores @ scores) < _SHAPES_SIGNIFICANCE)


@quietly()
def has_own_late_paces(fit: LotFit) -> bool:
    """Whether the devices part from the common shape in the second half of the test, by more than noise.

    The fit takes that for wander, which does not last. A second stage of each device's own would.
    """
    peak, time = fit.peak, fit.likelihood.readings.time
    noise = peak.errors._replace(wander=0 * peak.errors.wander)
    lines = fit.likelihood.lines(noise, peak.shapes, peak.slopes)
    scores, rest, spare = _scores(fit, lines, np.maximum(time - time[:, -1:] / 4, 0))
    # Without readings to spare, or with rounded ones, the fit's own noise has to do.
    within = max(float(rest.sum() / spare.sum()), 0.5) if spare.any() else 1.0
    degrees = max(int(np.count_nonzero(scores)) - 1, 1)
    return bool(
        special.fdtrc(degrees, spare.sum() or 1e6, scores @ scores / degrees / within) < _SIGNIFICANCE
    )


@quietly()
def runaways(fit: LotFit, jumps: bool) -> Mask:
    """The devices that take off in their last interval or two: beyond the errors, and at twice their pace.

    Where damage grows in `jumps`, it must also be far more than any earlier jump in the lot.
    """
    readings, lines = fit.likelihood.readings, fit.peak.lines
    path, last = fit.likelihood.path.at(lines.age, fit.peak.shapes)[0], readings.real.sum(axis=1).astype(int)
    devices, found = np.arange(len(readings.pattern)), np.zeros(len(readings.pattern), dtype=bool)
    earlier = np.arange(len(fit.residuals) - 1)[:, None] < last[readings.pattern] - 1
    leap = 2 * np.diff(fit.residuals, axis=0).max(where=earlier, initial=0) if jumps else 0
    for back in (1, 2):
        knee = np.maximum(last - back, 0)[:, None]
        bend = np.maximum(readings.time - np.take_along_axis(readings.time, knee, 1), 0) ** back
        scores, rest, spare = _scores(fit, lines, bend)
        degrees = spare.sum() + len(scores) - 2
        others = np.maximum((rest.sum() + scores @ scores - scores**2) / degrees, 0.5)
        is_clear = special.stdtr(degrees, -scores / np.sqrt(others)) < _RUNAWAY_SIGNIFICANCE / len(scores)
        since, until = knee[readings.pattern, 0], last[readings.pattern]
        step = readings.drift[until, devices] - readings.drift[since, devices]
        usual = lines.slope[0] * (path[readings.pattern, until] - path[readings.pattern, since])
        found |= is_clear & (step > np.maximum(usual + np.maximum(usual, leap), 1.5 * readings.last_digit))
    return found


@quietly()
def turns_up(fit: LotFit, best: float, log_median: float) -> bool:
    """Whether a settling with a late upturn beats the `best` score clearly, and with a shorter median."""
    likelihood = fit.likelihood
    upturn = fit_lot(replace(likelihood, path=LotPath(UPTURN, None, likelihood.path.span)), fit.log_jacobian)
    return (
        upturn is not None and upturn.score > best + UPTURN_GAIN and upturn.log_median < log_median - _LEVEL
    )


@quietly()
def is_straighter_when_gentle(fit: LotFit) -> bool:
    """Whether the gentlest cell slows less than the harsher ones: in the fit itself, or in its residuals."""
    readings, age = fit.likelihood.readings, fit.peak.lines.age[0]
    log_pace = np.log(age[:, -1] / readings.time[:, -1])[readings.pattern]
    is_gentle = log_pace < log_pace.min() + _LEVEL
    if is_gentle.all():
        return False
    ends = np.array([[age[readings.pattern[is_gentle], -1].max(), age.max()]])
    half, whole = (fit.likelihood.path.at(each, fit.peak.shapes) for each in (ends / 2, ends))
    if np.diff(half / whole).item() > _LESS_BENT:
        return True
    lines = fit.likelihood.lines(
        fit.peak.errors._replace(wander=np.zeros(1)), fit.peak.shapes, fit.peak.slopes
    )
    scores = _scores(fit, lines, readings.time, with_bench=True)[0][is_gentle]
    return bool(special.ndtr(-scores.sum() / np.sqrt(len(scores))) < _SIGNIFICANCE)


@quietly()
def overrates_stress(fits: list[LotFit]) -> bool:
    """Whether the gentler cells age clearly faster than the laws of acceleration allow.

    The fits are made again with one more covariate: the given life factor, or a mark on the gentlest cell.
    The best of them decides, since a wrong law of acceleration also distorts the choice of a path.
    """
    readings = fits[0].likelihood.readings
    log_life = readings.offset + readings.covariates @ fits[0].peak.slopes[0]
    for column in (readings.offset, 1.0 * (log_life > log_life.max() - _LEVEL)):
        design = np.column_stack([np.ones(len(column)), readings.covariates])
        if np.ptp(column - design @ np.linalg.lstsq(design, column)[0]) < _LEVEL:
            continue
        freed = [each for fit in fits if (each := _with_covariate(fit, column[readings.pattern]))]
        if best := max(freed, key=lambda each: each.score, default=None):
            at = best.likelihood.last_slope
            error = np.linalg.norm(inverse_root(best.information)[at])
            is_notable = (
                -best.peak.slopes[0, -1] * np.ptp(best.likelihood.readings.covariates[:, -1]) > _NOTABLE
            )
            if is_notable and special.ndtr(best.point[at] / error) < _SIGNIFICANCE / 2:
                return True
    return False


def _with_covariate(fit: LotFit, column: Array) -> LotFit | None:
    """`column` is per device, since the fits of other laws may have other patterns."""
    readings = fit.likelihood.readings
    added = np.bincount(readings.pattern, (column - column.mean()) / column.std()) / readings.count
    covariates = np.column_stack([readings.covariates, added])
    # Brackets say little on it, and count at its mean.
    brackets = replace(readings.brackets, covariates=np.pad(readings.brackets.covariates, ((0, 0), (0, 1))))
    wider = replace(readings, covariates=covariates, brackets=brackets)
    return fit_lot(replace(fit.likelihood, readings=wider), fit.log_jacobian)
