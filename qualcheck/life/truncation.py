"""The lives left when a predictor is used to discard the worst (Joyce et al. 1985, equations 57, 58).

The ranks of predictor and life are taken as jointly normal. At a correlation of 1 that is equation 57.
"""

import numpy as np
from scipy import special

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(200)
_FARTHEST = 12.0


def _failed_among_kept(score: float, kept: float, correlation: float) -> float:
    """Where the whole lot has failed up to this normal score."""
    cut, blur = special.ndtri(1 - kept), np.sqrt(1 - correlation**2)
    # Below this score, next to none are kept.
    start = max(-_FARTHEST, (cut - _FARTHEST * blur) / max(correlation, 1e-9))
    half = max(score - start, 0.0) / 2
    scores = start + half * (1 + _NODES)
    density = np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi)
    return float(half * _WEIGHTS @ (density * special.ndtr((correlation * scores - cut) / blur)) / kept)


def failed_before_selection(fraction: float, kept: float, correlation: float) -> float:
    """The share of the whole lot that has failed when `fraction` of the share `kept` has."""
    from scipy.optimize import brentq

    if correlation == 1:
        return 1 - kept * (1 - fraction)
    least = float(special.ndtri(fraction))
    if _failed_among_kept(_FARTHEST, kept, correlation) <= fraction or least < 1 - _FARTHEST:
        return fraction
    score = brentq(lambda z: _failed_among_kept(z, kept, correlation) - fraction, least - 1, _FARTHEST)
    return float(special.ndtr(score))
