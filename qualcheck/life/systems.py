"""Independent parts in series: the first to fail ends the assembly (Jordan et al. 1978, section 4.3)."""

from collections.abc import Callable, Iterable

import numpy as np
from scipy import special

from qualcheck.life.numerics import Array, quietly

# The fractions failed between which the survival is smooth enough for a few points.
MEAN_KNOTS = (1e-7, 0.01, 0.2, 0.5, 0.8, 0.99, 1 - 1e-5, 1 - 1e-9)
_SHORTEST_HOURS = 1e-9
_LONGEST_HOURS = 1e30


def any_failed(fractions: Iterable[float]) -> float:
    """The share of assemblies that has failed, from that of each kind of part."""
    with np.errstate(divide="ignore"):
        return float(0.0 - np.expm1(np.log1p(-np.array(list(fractions))).sum()))


def time_to(fraction_failed: Callable[[float], float], fraction: float, near: float = 1e5) -> float:
    """The last hour at which a rising fraction failed is within `fraction`. The search starts at `near`."""
    from scipy.optimize import brentq

    def excess(log_hours: float) -> float:
        return fraction_failed(float(np.exp(log_hours))) - fraction

    here = float(np.log(np.clip(near, _SHORTEST_HOURS, _LONGEST_HOURS)))
    is_late = excess(here) > 0
    step = -0.5 if is_late else 0.5
    while (excess(here + step) > 0) == is_late:
        here, step = here + step, 2 * step
        if not np.log(_SHORTEST_HOURS) < here < np.log(_LONGEST_HOURS):
            return 0.0 if is_late else np.inf
    return float(np.exp(brentq(excess, here, here + step, xtol=1e-9)))


@quietly()
def log_mean_life(log_survival: Callable[[Array], Array], log_knots: Array, points: int = 12) -> Array:
    """ln of the integral of the survival up to the last knot, by Gauss–Legendre between knots in ln hours."""
    nodes, weights = np.polynomial.legendre.leggauss(points)
    half, first = np.diff(log_knots)[..., None] / 2, log_knots[..., :1]
    shape = (*log_knots.shape[:-1], -1)
    log_hours = np.concatenate([first, (log_knots[..., :-1, None] + half * (1 + nodes)).reshape(shape)], -1)
    log_weights = np.concatenate([np.zeros_like(first), np.log(half * weights).reshape(shape)], -1)
    return np.asarray(special.logsumexp(log_survival(log_hours) + log_hours + log_weights, axis=-1))
