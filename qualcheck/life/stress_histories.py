"""Stress histories as phases of constant stress, and the device-hours spent in each."""

from dataclasses import dataclass

import numpy as np

from qualcheck.life.data import Lives
from qualcheck.life.numerics import Array, Index, Mask

_PHASES_OF_A_RAMP = 200


def phases_of(durations: Array, is_ramp: Mask) -> tuple[Array, Index, Array]:
    """For each phase: its duration, its step, and how far through that step its middle lies."""
    pieces = np.where(is_ramp, _PHASES_OF_A_RAMP, 1)
    step = np.repeat(np.arange(len(durations)), pieces)
    position = np.arange(len(step)) - (np.cumsum(pieces) - pieces)[step]
    return (durations / pieces)[step], step, (position + 0.5) / pieces[step]


@dataclass(frozen=True)
class Exposure:
    """Failures and device-hours, with a row for each set of stresses. A constant rate needs no more."""

    failures: Array
    device_hours: Array
    covariates: Array
    offset: Array


def exposure_of(lives: Lives) -> Exposure:
    """A device earns hours from its entry to the last time that it was known to work, phase by phase."""
    cells = lives.cells()
    failures, hours = lives.count * lives.failed, lives.count * lives.watched
    _, first = np.unique(cells, return_index=True)
    steady = lives.history[first] < 0
    in_cell = [np.bincount(cells, each)[steady] for each in (failures, hours)]
    parts = [(*in_cell, lives.covariates[first[steady]], lives.offset[first[steady]])]
    for row in first[~steady]:
        history, rows = lives.histories[lives.history[row]], cells == cells[row]
        lengths = np.append(history.hours[:-1], np.inf)
        spent = np.clip(lives.lower[rows, None] - history.starts, 0, lengths)
        if lives.truncated:
            spent -= np.clip(lives.since[rows, None] - history.starts, 0, lengths)
        in_phase = np.bincount(history.phase_at(lives.lower[rows]), failures[rows], len(lengths))
        stresses = history.covariates + lives.covariates[row], history.offset + lives.offset[row]
        parts.append((in_phase, lives.count[rows] @ spent, *stresses))
    failures, hours, covariates, offset = (np.concatenate(column) for column in zip(*parts, strict=True))
    used = (hours > 0) | (failures > 0)
    return Exposure(failures[used], hours[used], covariates[used], offset[used])
