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

    For a complete lognormal or normal sample those figures are sufficient, so nothing is lost; other lives
    are typical ones. Devices that gave no life earn no credit, since nothing says how long they ran. Only an
    exponential life keeps them: there they add no precision, and mark a test of fixed length.
    """
    family = DISTRIBUTIONS[distribution]
    failures = devices if failures is None else failures
    if not 0 < failures <= devices:
        raise ValueError(f"{failures} failures among {devices} devices cannot give a median life")
    spread, devices = (family.spread, devices) if family.spread else (spread, failures)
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
    if family.standard is NORMAL:
        return np.array([-1.0, 1.0]), np.ones(2), np.full(2, devices / 2)
    rows = min(failures, _MOST_ROWS)
    z = family.standard.quantile((np.arange(rows) + 0.5) / rows * failures / devices)
    z, failed = np.append(z, z[-1]), np.append(np.ones(rows), 0.0)
    count = np.append(np.full(rows, failures / rows), devices - failures)
    lives = Lives.from_status(np.exp(z), failed, count)
    fit = fit_lives(lives, distribution, spread=None if rows > 1 else 1.0)
    return (z - fit.estimate.location) / fit.estimate.spread, failed, count
