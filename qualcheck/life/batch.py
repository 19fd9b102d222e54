"""Many data sets of one design, fitted at once: resamples, or simulated lots."""

import numpy as np
from numpy.typing import ArrayLike

from qualcheck.life.distributions import DISTRIBUTIONS
from qualcheck.life.existence import find_problem, plainly_exists
from qualcheck.life.likelihood import LinearLikelihood
from qualcheck.life.newton import maximise
from qualcheck.life.numerics import quietly
from qualcheck.life.parameters import Model, Parameters


@quietly()
def fit_batch(
    distribution: str,
    lower: ArrayLike,
    upper: ArrayLike,
    covariates: ArrayLike | None = None,
    *,
    spread: float | None = None,
) -> Parameters:
    """Fit lives of shape (data sets, devices), written as in `Lives`. NaN marks a set without an estimate."""
    family = DISTRIBUTIONS[distribution]
    low, high = np.log(np.asarray(lower, dtype=float)), np.log(np.asarray(upper, dtype=float))
    rows = low.shape[1]
    table = (
        np.zeros((rows, 0)) if covariates is None else np.asarray(covariates, dtype=float).reshape(rows, -1)
    )
    if table.size and not family.logarithmic:
        raise ValueError("normal lives under fitted stresses are not linear: use fit_lives")
    model = Model(family, spread=family.spread or spread)
    first = np.where(low > -np.inf, family.to_axis(low), low)
    failed = high < np.inf
    last = family.to_axis(np.where(failed, high, low))
    likelihood = LinearLikelihood.on_axis(
        model, first, last, failed, np.ones(rows), table, np.zeros(len(low))
    )

    exists = plainly_exists(likelihood)
    for member in np.flatnonzero(~exists & failed.any(axis=1)):
        exists[member] = find_problem(likelihood.subset(np.array([member]))) is None
    points = np.full((len(low), table.shape[1] + 1 + (model.spread is None)), np.nan)
    if exists.any():
        estimable = likelihood if exists.all() else likelihood.subset(np.flatnonzero(exists))
        # The sets are alike, so the typical answer of a few is a close start for all.
        pilot = estimable.subset(np.arange(min(len(estimable.centre), 25)))
        typical = np.median(maximise(pilot, pilot.start(), tolerance=0.1).point, axis=0)
        top = maximise(estimable, np.tile(typical, (len(estimable.centre), 1)), tolerance=1e-5)
        points[exists] = np.where(top.converged[:, None], top.point, np.nan)
    return likelihood.parameters(points)
