"""A stand-in sample for lives that are known only by a supplier's summary figures."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from qualcheck.life.data import Lives
from qualcheck.life.distributions import DISTRIBUTIONS, NORMAL
from qualcheck.life.fitting import fit_lives
from qualcheck.life.numerics import Array

_MOST_ROWS = 200


def reported_lives(
    distribution: str,
    median: float,
    spread: float,
    devices: int,
    failures: int | None = None,
    covariates: ArrayLike | None = None,
    offset: float = 0.0,
) -> Lives:
    """Lives whose fit gives back this median in hours and this spread (the sample deviation, or 1/shape).

    For a complete lognormal or normal sample those figures are sufficient, so nothing is lost. Otherwise the
    lives are the typical ones of a test that was stopped at its last failure.
    """
    family = DISTRIBUTIONS[distribution]
    failures = devices if failures is None else failures
    if not 0 < failures <= devices:
        raise ValueError(f"{failures} failures among {devices} devices cannot give a median life")
    spread = family.spread or spread
    if family.standard is NORMAL:
        spread *= float(np.sqrt((failures - 1) / failures))
    z, failed, count = _standard_sample(distribution, devices, failures)
    y = family.to_axis(np.log(np.array(median))) + spread * (z - family.standard.quantile(0.5))
    table = None if covariates is None else np.tile(np.asarray(covariates, dtype=float), (len(y), 1))
    hours = np.exp(y) if family.logarithmic else y
    return replace(Lives.from_status(hours, failed, count, table, offset), reported=True)


def _standard_sample(distribution: str, devices: int, failures: int) -> tuple[Array, Array, Array]:
    """Values of z, whether they failed, and counts, for which the fit is location 0 and spread 1."""
    family = DISTRIBUTIONS[distribution]
    if family.standard is NORMAL and failures == devices:
        return np.array([-1.0, 1.0]), np.ones(2), np.full(2, devices / 2)
    rows = min(failures, _MOST_ROWS)
    z = family.standard.quantile((np.arange(rows) + 0.5) / rows * failures / devices)
    z, failed = np.append(z, z[-1]), np.append(np.ones(rows), 0.0)
    count = np.append(np.full(rows, failures / rows), devices - failures)
    logarithmic = distribution if family.logarithmic else "lognormal"
    fit = fit_lives(
        Lives.from_status(np.exp(z), failed, count), logarithmic, spread=None if rows > 1 else 1.0
    )
    return (z - fit.estimate.location) / fit.estimate.spread, failed, count
