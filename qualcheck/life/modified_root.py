"""The modified likelihood root r* = r + ln(u/r)/r, which is far closer to standard normal than r.

Barndorff-Nielsen, Biometrika 73 (1986), in the form of Fraser, Reid and Wu, Biometrika 86 (1999). That form
needs a local canonical parameter φ. It is exact for counts and for tests that end at a failure, and is
otherwise Skovgaard's (Bernoulli 2, 1996): the covariance of log-likelihood and score over the test plan.
"""

from collections.abc import Callable

import numpy as np

from qualcheck.life.continuity import half_step
from qualcheck.life.contour import SignedContours
from qualcheck.life.fitting import Fit, Peak
from qualcheck.life.likelihood import LinearLikelihood
from qualcheck.life.numerics import Array, jacobian
from qualcheck.life.test_plans import Plan, ends_at_failures

Canonical = Callable[[Array], Array]

# The correction is 0/0 at the peak, so it is interpolated between roots of this size on either side.
_NEAR_PEAK = 0.1
_LARGEST_CORRECTION = 3.0


def calibrated_root(fit: Fit, contours: SignedContours, z: float) -> float:
    """The likelihood root r at which r*, corrected for continuity, equals z. NaN where it breaks down."""
    peak = fit.peak
    assert peak is not None
    is_pivotal = (
        not fit.counted and isinstance(peak.likelihood, LinearLikelihood) and ends_at_failures(fit.lives)
    )
    plan = None if is_pivotal else Plan.behind(fit.lives)
    canonical = _canonical_parameter(fit, peak, plan)
    at_peak = canonical(peak.point[None])[0]
    volume = np.sqrt(np.linalg.det(peak.information)) / abs(np.linalg.det(jacobian(canonical, peak.point)))

    def correction(root: float) -> float:
        if abs(root) < _NEAR_PEAK:
            ends = [-_NEAR_PEAK, _NEAR_PEAK]
            return float(np.interp(root, ends, [correction(end) for end in ends]))
        found = contours.extreme(root)
        if found is None:
            return np.nan
        shift = at_peak - canonical(found.point[None])[0]
        spanned = np.linalg.det(np.column_stack([shift, jacobian(canonical, found.point).T @ found.tangents]))
        u = abs(spanned) * volume / np.sqrt(np.linalg.det(found.information))
        return float(np.log(u / abs(root)) / root) - (half_step(fit, plan, found) if plan else 0.0)

    root, slope = z, 1.0
    miss = correction(root)
    for _ in range(12):
        if not abs(root - miss / slope - z) < _LARGEST_CORRECTION:
            break
        if abs(miss) < 1e-4:
            return root - miss / slope
        step = -miss / slope
        root, earlier = root + step, miss
        miss = root + correction(root) - z
        slope = float(np.clip((miss - earlier) / step, 0.3, 3.0))
    return np.nan


def _canonical_parameter(fit: Fit, peak: Peak, plan: Plan | None) -> Canonical:
    if fit.counted:
        return lambda points: points
    if plan is None:
        assert isinstance(peak.likelihood, LinearLikelihood)
        return _by_residuals(peak.likelihood)
    parameters = peak.likelihood.parameters
    expected, _ = plan.expected(parameters(peak.point))

    def rows(points: Array) -> Array:
        return parameters(points).row_log_likelihoods(expected)

    weighted_scores = jacobian(rows, peak.point) * expected.count
    return lambda points: rows(points) @ weighted_scores.T


def _by_residuals(likelihood: LinearLikelihood) -> Canonical:
    """The log-likelihood's derivative along the changes of the data that keep every residual as it is."""
    standard, blocks = likelihood.model.distribution.standard, likelihood.blocks
    kinds = ((blocks.exact, standard.density_terms), (blocks.survived, standard.survival_terms))

    def canonical(points: Array) -> Array:
        full = likelihood.with_precision(points)
        scores = [(terms(full @ design)[1] * weight) @ design.T for (design, weight), terms in kinds]
        return np.asarray(full[:, -1:] * np.sum(scores, axis=0)[:, : points.shape[1]])

    return canonical
