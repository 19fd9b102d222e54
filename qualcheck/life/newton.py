"""Newton's method with step halving, from several starts at once."""

from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from qualcheck.life.numerics import Array, Expansion, Mask, inverse_root
from qualcheck.life.parameters import Parameters

# A squared step in standard errors. The step that meets it is still taken, and leaves about its square.
_TOLERANCE = 1e-9
_MOST_EVALUATIONS = 200


class Hill(Protocol):
    """A log-likelihood over points of shape (batch, coordinates), scaled so that coordinates are near one."""

    concave: ClassVar[bool]

    def evaluate(self, points: Array) -> Expansion: ...


class Likelihood(Hill, Protocol):
    def parameters(self, points: Array) -> Parameters: ...


class Maximum(NamedTuple):
    point: Array
    value: Array
    hessian: Array
    converged: Mask


def maximise(likelihood: Hill, start: Array, tolerance: float = _TOLERANCE) -> Maximum:
    point = start.copy()
    value, gradient, hessian = likelihood.evaluate(point)
    step, gain = _ascent(gradient, hessian, likelihood.concave)
    members = np.arange(len(point))
    for _ in range(_MOST_EVALUATIONS):
        going = gain[members] >= tolerance
        if not going.any():
            break
        if 2 * going.sum() <= len(members):
            members = members[going]
        trial = likelihood.evaluate(point[members] + step[members])
        better = trial.value >= value[members] - 1e-13 * np.abs(value[members])
        moved = members[better]
        point[moved] += step[moved]
        value[moved], hessian[moved] = trial.value[better], trial.hessian[better]
        step[members[~better]] /= 2
        step[moved], gain[moved] = _ascent(trial.gradient[better], hessian[moved], likelihood.concave)
    return Maximum(point + step, value + gain / 2, hessian, gain < tolerance)


def _ascent(gradient: Array, hessian: Array, concave: bool) -> tuple[Array, Array]:
    """The next step, and twice the gain that it promises (NaN where the derivatives are not finite)."""
    size = gradient.shape[-1]
    finite = np.asarray(np.isfinite(hessian).all(axis=(1, 2)))
    curvature = np.where(finite[:, None, None], -hessian, np.eye(size))
    if concave:
        ridge = 1e-14 * (1 + np.trace(curvature, axis1=1, axis2=2))[:, None, None] * np.eye(size)
        step = np.linalg.solve(curvature + ridge, gradient[..., None])[..., 0]
    else:
        root = inverse_root(curvature, floor=1e-8)
        step = (root @ (gradient[:, None, :] @ root).mT)[..., 0]
    gain = np.where(finite, np.abs((step * gradient).sum(axis=-1)), np.nan)
    # A flat stretch asks for a leap. Without concavity, a leap may also land on another hill.
    reach = 30.0 if concave else 1.0
    return step / np.maximum(np.abs(step).max(axis=-1, initial=0.0, keepdims=True) / reach, 1.0), gain
