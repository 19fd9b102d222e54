"""Sudden deaths as a cause of failure of their own, of which the drift of the other devices says nothing."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from qualcheck.life.importance import lattice
from qualcheck.life.numerics import Array

# Where the deaths say nothing on their Weibull shape, four in five are taken to lie between 0.15 and 7.
_SHAPE_DOUBT = 1.5
_SHAPES = np.exp(np.linspace(-2.5, 3, 56))


@dataclass(frozen=True)
class SuddenDeaths:
    """Per device: it worked at `after`, and was dead by `before`, which is infinite if it did not die.

    `covariates` and `offset` give ln of its life factor.
    """

    after: Array
    before: Array
    covariates: Array
    offset: Array

    def weibull(self, slopes: Array) -> tuple[Array, Array]:
        """For each draw of the slopes, a draw of ln of the characteristic life and of 1/shape.

        With a shape of 1 their quantiles are the chi-square bounds on a constant rate, at 2r + 2 degrees.
        """
        died, cube = np.isfinite(self.before), lattice(len(slopes), 2)
        log_pace = -self.offset - slopes @ self.covariates.T
        ends = np.log([self.after, np.where(died, self.before, self.after)])[:, None]
        after, before = np.exp(_SHAPES[:, None] * (ends + np.median(log_pace, axis=0)))
        exposure = (after + before).sum(axis=1)
        log_weights = np.log((before - after)[:, died]).sum(axis=1) - died.sum() * np.log(exposure)
        weights = special.softmax(
            np.nan_to_num(log_weights, nan=-np.inf) - (np.log(_SHAPES) / _SHAPE_DOUBT) ** 2 / 2
        )
        shape = np.interp(cube[:, 0], weights.cumsum() - weights / 2, _SHAPES)
        # A death counts for half of the exposure between its two readings.
        log_exposure = special.logsumexp(shape[:, None] * (ends + log_pace), axis=(0, 2)) - np.log(2)
        return (log_exposure - np.log(special.gammaincinv(died.sum() + 1, cube[:, 1]))) / shape, 1 / shape
