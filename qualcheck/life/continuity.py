"""A continuity correction for bounds that hinge on a count of failures.

A count moves the likelihood root in steps. A bound that ignores them holds as stated only on average: with
five failures, 60 % becomes anything from about 50 to 70 %, depending on the true life. Half a step more keeps
it on the safe side, as the 2r + 2 degrees of freedom of a constant rate do. Where the failure times weigh in,
they blur the steps, and nothing need be added.

Steps of size h show as a peak at the frequency 2π/h in the characteristic function of the figure's efficient
score (Esseen, Acta Mathematica 77, 1945), and the peak's height says how sharp they are.
"""

import numpy as np

from qualcheck.life.contour import Extreme
from qualcheck.life.fitting import Fit
from qualcheck.life.numerics import Array, jacobian
from qualcheck.life.test_plans import Plan

# So much of the root is left uncorrected. It costs at most 1.6 points of coverage.
_NEGLIGIBLE = 0.04
# From steps of a whole standard error, down to those whose half is negligible.
_FREQUENCIES = np.arange(2 * np.pi, np.pi / _NEGLIGIBLE, 0.4)


def half_step(fit: Fit, plan: Plan, at: Extreme) -> float:
    """What to add to the root, if the truth lies at this extreme. NaN where that cannot be worked out."""
    sharpness = _of_counts(fit, at) if fit.counted else _of_lives(fit, plan, at)
    return float(np.maximum(np.max(np.pi * sharpness / _FREQUENCIES) - _NEGLIGIBLE, 0.0))


def _of_counts(fit: Fit, at: Extreme) -> Array:
    assert fit.peak is not None
    lives, parameters = fit.lives, fit.peak.likelihood.parameters

    def log_means(points: Array) -> Array:
        found = parameters(points)
        return np.asarray(
            np.log(lives.count) + lives.log_age(lives.lower, found.slopes) - found.location[:, None]
        )

    means = np.exp(log_means(at.point[None])[0])
    angles = _angles(jacobian(log_means, at.point), means, at)
    return np.asarray(np.exp(means @ (np.cos(angles) - 1)))


def _of_lives(fit: Fit, plan: Plan, at: Extreme) -> Array:
    assert fit.peak is not None
    parameters = fit.peak.likelihood.parameters
    outcomes, group = plan.expected(parameters(at.point))
    scores = jacobian(lambda points: parameters(points).row_log_likelihoods(outcomes), at.point)
    angles = _angles(scores, outcomes.count, at)
    counts = (group == np.unique(group)[:, None]) * outcomes.count
    devices = counts.sum(axis=1)
    of_one_device = np.hypot(counts @ np.cos(angles), counts @ np.sin(angles)) / devices[:, None]
    return np.asarray(np.exp(devices @ np.log(of_one_device)))


def _angles(scores: Array, expected: Array, at: Extreme) -> Array:
    """By outcome and frequency, the phase of the outcome's efficient score, in standard errors."""
    information = (scores * expected) @ scores.T
    if not np.isfinite(information).all():
        return np.full((len(expected), len(_FREQUENCIES)), np.nan)
    normal = np.linalg.qr(at.tangents, mode="complete")[0][:, -1]
    efficient = np.linalg.lstsq(information, normal)[0] @ scores
    return np.outer(efficient / np.sqrt(efficient**2 @ expected), _FREQUENCIES)
