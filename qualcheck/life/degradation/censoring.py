"""Gives every device a life, or a time that it is known to survive. None is dropped."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from qualcheck.life.degradation.path_fitting import Paths
from qualcheck.life.numerics import Floats, Indices, Mask

DRIFT_CONFIDENCE = 0.95


class Basis(IntEnum):
    """What a device's life rests on."""

    READ_PAST_LIMIT = 0
    SUDDEN_FAILURE = 1
    PROJECTED = 2
    RANDOM_FAILURE = 3
    TOO_FEW_READINGS = 4
    NOT_SIGNIFICANT = 5
    LEVELS_OFF = 6
    PAST_HORIZON = 7


@dataclass(frozen=True)
class Fates:
    """What the readings of each device show without any fit."""

    worn: Mask  # read past the limit
    sudden: Mask  # died without being read past the limit
    last_good: Floats  # the last reading within the limits
    ended: Floats  # when it was first seen worn or dead; else `last_good`


@dataclass(frozen=True)
class DeviceLives:
    """A failure lies between `after` and `time`, or at `time` where `after` is NaN."""

    time: Floats
    after: Floats
    basis: Indices

    @property
    def failed(self) -> Mask:
        return self.basis <= Basis.PROJECTED

    @property
    def worn_out(self) -> Mask:
        """The devices whose life their drift decides."""
        return np.isin(self.basis, (Basis.READ_PAST_LIMIT, Basis.PROJECTED)) & (self.time > 0)


def device_lives(
    paths: Paths,
    limits: tuple[Floats, Floats],
    fates: Fates,
    cells: Indices,
    *,
    random_deaths: Mask | bool = False,
    horizon: float = np.inf,
) -> DeviceLives:
    """`limits` are each device's lower and upper: infinite where there is none, NaN where unknown.

    A sudden death is a survivor of wear-out where `random_deaths` says that it is counted elsewhere.
    """
    lower, upper = limits
    margin = paths.slope_margin(DRIFT_CONFIDENCE)
    fitted = np.minimum(paths.reaches(lower, -1), paths.reaches(upper, 1))
    shortest = np.minimum(paths.reaches(lower, -1, margin), paths.reaches(upper, 1, margin))
    significant = np.isfinite(np.where(paths.slope > 0, upper, lower)) & (np.abs(paths.slope) > margin)
    rules = {
        Basis.READ_PAST_LIMIT: fates.worn,
        Basis.RANDOM_FAILURE: fates.sudden & random_deaths & (fates.ended > 0),
        Basis.SUDDEN_FAILURE: fates.sudden,
        Basis.TOO_FEW_READINGS: np.isnan(paths.slope) | np.isnan(lower) | np.isnan(upper),
        Basis.NOT_SIGNIFICANT: ~significant,
        Basis.LEVELS_OFF: np.isinf(fitted),
        Basis.PAST_HORIZON: fitted > horizon,
    }
    basis = np.select(list(rules.values()), list(rules), Basis.PROJECTED)

    # With no path, or one that starts past its limit, only the readings say when the device got there.
    between = (basis == Basis.SUDDEN_FAILURE) | (fates.worn & ((fitted == 0) | np.isnan(paths.slope)))
    projected = (basis == Basis.PROJECTED) | (basis == Basis.PAST_HORIZON)
    time = np.select(
        [between, fates.worn, projected & (fitted > 0)],
        [fates.ended, np.minimum(fitted, fates.ended), np.minimum(fitted, horizon)],
        fates.last_good,
    )
    # Where no device of a cell has a life, nothing vouches for a path beyond the readings but the horizon.
    longest = np.zeros(cells.max() + 1)
    np.maximum.at(longest, cells, np.where(projected | fates.worn, time, 0))
    ceiling = np.where(longest[cells] > 0, longest[cells], horizon if horizon < np.inf else fates.last_good)
    own_bound = np.where(shortest > 0, shortest, fates.last_good)
    quiet = (basis == Basis.NOT_SIGNIFICANT) | (basis == Basis.LEVELS_OFF)
    time = np.where(quiet, np.minimum(own_bound, ceiling), time)
    return DeviceLives(time, np.where(between & (time > 0), fates.last_good, np.nan), basis)
