"""Which law to believe. IEC TR 62572-2, 7.1 a, leaves the power law only for a significantly better fit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from qualcheck.life.degradation.path_fitting import Paths, fit_paths

SIGNIFICANCE = 0.01


@dataclass(frozen=True)
class Choice:
    paths: Paths
    p_value: float = np.nan  # of the better fit that made the choice leave the power law
    straightened: bool = False  # the readings show no exponent below 1, so 1 was taken


def unanchored(paths: Paths) -> Paths:
    """The same law with a free starting level, so that errors in first readings do not count against it."""
    if not paths.law.anchored:
        return paths
    return fit_paths(replace(paths.law, anchored=False), paths.time, paths.values, paths.rule)


def p_of_better_fit(rival: Paths, standing: Paths) -> float:
    """By the F test on the lot's residuals; 1 where the rival fits no better.

    The laws are not all nested. A rival with no more constants for each device is charged for one in all,
    and for what one curve can gain on another by chance in so many devices that hardly drift.
    """
    (squares, degrees), (standing_squares, standing_degrees) = rival.misfit, standing.misfit
    if min(degrees, standing_degrees) < 1 or not 0 < squares < standing_squares:
        return 1.0
    extra, devices = max(standing_degrees - degrees, 1), np.count_nonzero(rival.degrees > 0)
    gain = (standing_squares - squares) / (squares / degrees)
    if extra < devices / 2:
        gain = max(gain - 2 * np.sqrt(devices), 0)
    return float(special.fdtrc(extra, degrees, gain / extra))


def choose(power: Paths, rivals: Sequence[Paths]) -> Choice:
    """Keeps the power law unless a rival, simplest first, fits significantly better than all before it."""
    kept, standing = Choice(power), unanchored(power)
    if power.rule == "lot" and not np.all(power.shape >= 1):
        # An exponent below 1 lengthens every life, so the readings must show it.
        straight = fit_paths(power.law, power.time, power.values, 1.0)
        if p_of_better_fit(standing, unanchored(straight)) >= SIGNIFICANCE:
            kept = Choice(straight, straightened=True)
    for rival in rivals:
        covers_as_many = np.isnan(rival.slope).sum() <= np.isnan(power.slope).sum()
        p_value = p_of_better_fit(unanchored(rival), standing)
        if covers_as_many and p_value < SIGNIFICANCE / len(rivals):
            kept, standing = Choice(rival, p_value), unanchored(rival)
    return kept
