"""What a probability plot shows: points that assume no distribution, and a band around the fitted line."""

import numpy as np
from numpy.typing import ArrayLike

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.bounds import bound
from qualcheck.life.data import Lives
from qualcheck.life.fitting import Fit
from qualcheck.life.numerics import Array
from qualcheck.life.targets import LifeAt


def plotting_positions(lives: Lives) -> tuple[Array, Array]:
    """Hours and fractions failed for the lives of one cell. Stresses are not looked at.

    Where no device was watched from new, the fractions are of those that lived to the earliest entry.
    """
    lives = lives.informative()
    if not lives.failures:
        return np.zeros(0), np.zeros(0)
    return _median_ranks(lives) if (lives.exact == lives.failed).all() else _turnbull(lives)


def confidence_band(
    fit: Fit, service: Service, fractions: ArrayLike, confidence: float
) -> tuple[Array, Array]:
    """The lower and the upper bound on the life at each fraction, each one-sided at `confidence`."""
    lives = [LifeAt(service, fraction) for fraction in np.asarray(fractions, dtype=float).tolist()]
    return (
        np.array([bound(fit, life, confidence, "lower").value for life in lives]),
        np.array([bound(fit, life, confidence, "upper").value for life in lives]),
    )


def _median_ranks(lives: Lives) -> tuple[Array, Array]:
    """Johnson's adjusted ranks with Benard's (rank − 0.3)/(n + 0.4). Ties share their middle rank."""
    hours, moment = np.unique(lives.lower, return_inverse=True)
    failures, leaving = np.bincount(moment, lives.count * lives.failed), np.bincount(moment, lives.count)
    at_risk = np.cumsum(leaving[::-1])[::-1]
    if lives.truncated:
        first = np.minimum(np.searchsorted(hours, lives.since, side="right"), moment)
        at_risk = at_risk - (lives.devices - np.cumsum(np.bincount(first, lives.count, len(hours))))
    last = (lives.devices + 1) * (1 - np.cumprod(1 - failures / (at_risk + 1)))
    seen = failures > 0
    step = np.diff(last, prepend=0.0)[seen] / failures[seen]
    middle = last[seen] - step * (failures[seen] - 1) / 2
    return hours[seen], (middle - 0.3) / (lives.devices + 0.4)


def _turnbull(lives: Lives) -> tuple[Array, Array]:
    """Turnbull's estimate (JRSS B 38, 1976), at the end of each interval that holds failures.

    An entry ends an interval too (Frydman, JRSS B 56, 1994).
    """
    lower = np.where(lives.exact, np.nextafter(lives.lower, 0), lives.lower)
    entry = np.minimum(lives.since, lower)
    closing = np.concatenate([lives.upper, entry[entry > 0]])
    edges = np.unique(np.concatenate([lower, closing]))
    ends = edges[1:][np.isin(edges[:-1], lower) & np.isin(edges[1:], closing)]
    entered = np.searchsorted(ends, entry, side="right")
    first, beyond = (np.searchsorted(ends, each, side="right") for each in (lower, lives.upper))
    mass = np.full(len(ends), 1 / len(ends))
    for _ in range(5000):
        failed = np.concatenate([[0.0], np.cumsum(mass)])
        pull = lives.count / (failed[beyond] - failed[first]) / lives.devices
        changes = np.bincount(first, pull, len(failed)) - np.bincount(beyond, pull, len(failed))
        growth = np.cumsum(changes)[:-1]
        if lives.truncated:
            # Each device stands for others like it that failed unseen before its entry.
            born = np.cumsum(np.bincount(entered, lives.count / (1 - failed[entered]), len(failed)))
            growth = (growth * lives.devices + born[-1] - born[:-1]) / born[-1]
        mass *= growth
        if growth.max() < 1 + 1e-9:
            break
    fraction = np.cumsum(mass)
    shown = (mass > 1e-3 / lives.devices) & (fraction < 1 - 1e-9) & (ends < np.inf)
    return ends[shown], fraction[shown]
