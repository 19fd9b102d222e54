"""Likelihood-ratio tests of a model's assumptions (Nelson, Accelerated Testing, 1990, chapter 9).

A plain ratio test cries wolf on small cells. Each statistic is therefore scaled to the mean that it has in a
complete normal sample with as many failures (Bartlett's correction) before it is read against chi-square.
Each test gives None where the data cannot make it. `cells` labels the rows of `fit.lives`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from qualcheck.life.data import History, Lives, log_factor
from qualcheck.life.fitting import Fit, fit_lives
from qualcheck.life.numerics import Array, Index, label_by

Stressed = TypeVar("Stressed", Lives, History)

_MOST_CELLS = 50
# Derivatives by differences cost the square of the number of cells.
_MOST_TRUNCATED_CELLS = 12
_MOST_ROWS = 50_000
# A likelihood ratio of e² ≈ 7, which the wrong one of two rival distributions seldom reaches.
_DECISIVE_LOG_RATIO = 2.0


@dataclass(frozen=True)
class RatioTest:
    statistic: float
    degrees_of_freedom: int
    p_value: float
    estimates: Mapping[int, float]


@dataclass(frozen=True)
class Comparison:
    """`preferred` is None when the data cannot tell the distributions apart."""

    log_likelihoods: Mapping[str, float]
    preferred: str | None


def common_spread(fit: Fit, cells: ArrayLike | None = None) -> RatioTest | None:
    """One spread for all cells, against one each. `estimates` holds each cell's own spread."""
    fit, labels = _in_cells(fit, cells)
    if labels is None or fit.distribution.spread:
        return None
    lives, name = _under_fitted_law(fit), fit.distribution.name
    alone = {int(cell): fit_lives(lives.select(labels == cell), name) for cell in np.unique(labels)}
    alone = {cell: own for cell, own in alone.items() if own.peak and own.failures >= 2}
    if len(alone) < 2:
        return None
    together = _with_free_cells(fit, labels, list(alone), spread=None)
    failures = [own.failures for own in alone.values()]
    expected = _mean_deviance(sum(failures), len(alone)) - sum(_mean_deviance(r, 1) for r in failures)
    gain = sum(own.log_likelihood for own in alone.values()) - together.log_likelihood
    spreads = {cell: float(own.estimate.spread) for cell, own in alone.items()}
    return _test(gain, len(alone) - 1, expected, spreads)


def law_against_cells(fit: Fit, cells: ArrayLike | None = None) -> RatioTest | None:
    """The acceleration law, against a free life for each cell.

    `estimates` holds ln of each cell's own life over the law's; a cell without failures has none.
    """
    fit, labels = _in_cells(fit, cells)
    if labels is None or not fit.distribution.logarithmic:
        return None
    degrees = len(np.unique(labels)) - fit.location_terms
    # A cell that is all survivors, or all found failed at once, is fitted perfectly by a life of ∞ or 0.
    located = np.intersect1d(labels[fit.lives.failed], labels[fit.lives.exact | (fit.lives.watched > 0)])
    if degrees < 1 or not len(located):
        return None
    free = _with_free_cells(fit, labels, located.tolist(), fit.model.spread)
    shifts = free.estimate.location - fit.estimate.location + np.append(0.0, free.estimate.slopes)
    estimates = dict(zip(located.tolist(), shifts.tolist(), strict=True))
    gain = free.log_likelihood - fit.log_likelihood
    return _test(gain, degrees, _mean_of_nested(fit, degrees), estimates)


def assumed_slope(fit: Fit, column: int) -> RatioTest | None:
    """A slope that `fit` holds fixed, against the one the data show, which is in `estimates`."""
    if fit.peak is None:
        return None
    fit, _ = _condensed(fit)
    free = fit.refit(slopes={other: value for other, value in fit.model.slopes.items() if other != column})
    gain = free.log_likelihood - fit.log_likelihood
    return _test(gain, 1, _mean_of_nested(fit, 1), {column: float(free.estimate.slopes[column])})


def assumed_spread(fit: Fit) -> RatioTest | None:
    """A spread that `fit` holds fixed, against the one the data show, which is `estimates[0]`.

    An exponential life is a Weibull life of spread 1, and is tested as such.
    """
    if fit.peak is None or fit.model.spread is None or fit.counted or fit.failures < 2:
        return None
    fit, _ = _condensed(fit)
    free = fit.refit(distribution="weibull" if fit.distribution.spread else None, spread=None)
    mean = max(-_mean_deviance(fit.failures, fit.location_terms) - fit.location_terms, 1.0)
    return _test(free.log_likelihood - fit.log_likelihood, 1, mean, {0: float(free.estimate.spread)})


def compare_distributions(fit: Fit) -> Comparison | None:
    """Lognormal against Weibull, each with its own fitted spread."""
    if fit.lives.reported or fit.counted:
        return None
    fit, _ = _condensed(fit)
    found = {
        name: fit.refit(distribution=name, spread=None).log_likelihood for name in ("lognormal", "weibull")
    }
    lead = found["lognormal"] - found["weibull"]
    if np.isnan(lead):
        return None
    likelier = "lognormal" if lead > 0 else "weibull"
    return Comparison(found, None if abs(lead) < _DECISIVE_LOG_RATIO else likelier)


def _in_cells(fit: Fit, cells: ArrayLike | None) -> tuple[Fit, Index | None]:
    """The fit to test and its rows' labels; no labels if there is nothing to compare."""
    if fit.peak is None or fit.model.population != "single":
        return fit, None
    fit, labels = _condensed(fit, None if cells is None else np.asarray(cells, dtype=np.intp))
    most = _MOST_TRUNCATED_CELLS if fit.lives.truncated else _MOST_CELLS
    return fit, labels if 2 <= len(np.unique(labels)) <= most else None


def _condensed(fit: Fit, labels: Index | None = None) -> tuple[Fit, Index]:
    """Refit very many lives with their times rounded to a hundredth of the spread, so that rows merge.

    Both sides of a ratio are then fitted to the same rounded times, and the rounding cancels.
    """
    lives = fit.lives
    labels = lives.cells() if labels is None else labels
    can_round = fit.distribution.logarithmic and not lives.histories and not lives.truncated
    if len(labels) <= _MOST_ROWS or fit.peak is None or not can_round:
        return fit, labels
    found = _CONDENSED.get(fit)
    if found is None or (labels[found.kept][found.merged_into] != labels).any():
        found = _CONDENSED[fit] = _condense(fit, labels)
    return found.fit, labels[found.kept]


class _Condensed(NamedTuple):
    fit: Fit
    kept: Index
    merged_into: Index


# The tests of one fit share its condensed form, for as long as the fit itself is kept.
_CONDENSED: WeakKeyDictionary[Fit, _Condensed] = WeakKeyDictionary()


def _condense(fit: Fit, labels: Index) -> _Condensed:
    lives, step = fit.lives, float(fit.estimate.spread) / 100
    timed = lives.exact == lives.failed
    ticks = np.rint(np.log(lives.last_seen) / step)
    moments = (2 * (ticks - ticks.min())).astype(np.intp) + lives.failed
    columns: list[Array | Index] = [labels, lives.cells(), moments]
    if not timed.all():
        columns += [lives.lower * ~timed, lives.last_seen * ~timed]
    merged_into = label_by(columns, len(labels))
    few, kept = lives.grouped(merged_into)
    hours = np.exp(step * ticks[kept])
    few = replace(
        few, lower=np.where(timed[kept], hours, few.lower), upper=np.where(few.exact, hours, few.upper)
    )
    return _Condensed(fit.refit(few), kept, merged_into)


def _under_fitted_law(fit: Fit) -> Lives:
    """The lives with the fitted law moved into the offsets, so that it still acts within a cell."""
    slopes = fit.estimate.slopes
    histories = tuple(_folded(history, slopes) for history in fit.lives.histories)
    return replace(_folded(fit.lives, slopes), histories=histories)


def _folded(stressed: Stressed, slopes: Array) -> Stressed:
    offset = log_factor(stressed.covariates, stressed.offset, slopes)
    return replace(stressed, covariates=stressed.covariates[:, :0], offset=offset)


def _with_free_cells(fit: Fit, labels: Index, cells: list[int], spread: float | None) -> Fit:
    """These cells alone, with a location each and one spread."""
    rows = np.isin(labels, cells)
    indicators = (labels[rows, None] == np.array(cells[1:])).astype(float)
    lives = replace(_under_fitted_law(fit).select(rows), covariates=indicators)
    return fit_lives(lives, fit.distribution.name, spread=spread)


def _mean_deviance(lives: float, location_terms: int) -> float:
    """The mean of n·ln(σ̂²/σ²) in a complete normal sample."""
    return float(lives * (special.digamma(max(lives - location_terms, 1) / 2) + np.log(2 / lives)))


def _mean_of_nested(fit: Fit, degrees: int) -> float:
    if fit.model.spread is not None:
        return degrees
    failures, terms = fit.failures, fit.location_terms
    return max(_mean_deviance(failures, terms) - _mean_deviance(failures, terms + degrees), degrees)


def _test(gain: float, degrees: int, mean: float, estimates: Mapping[int, float]) -> RatioTest | None:
    if np.isnan(gain):
        return None
    statistic = max(2 * gain, 0.0)
    p_value = float(special.chdtrc(degrees, statistic * degrees / mean))
    return RatioTest(statistic, degrees, p_value, estimates)
