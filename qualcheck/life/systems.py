"""Independent parts in series: the first to fail ends the assembly (Jordan et al. 1978, section 4.3)."""

from collections.abc import Callable, Iterable

import numpy as np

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
