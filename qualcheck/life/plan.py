"""The test plan behind a set of lives, and the lives to be expected from a repeat of it.

A table of lives does not say when its failed devices would have been taken off test, so that is read from
the survivors beside them. The plan enters only a small correction, which is not sensitive to it.
"""

from dataclasses import replace

import numpy as np

from qualcheck.life.data import Lives
from qualcheck.life.numerics import Array, Index, label_by
from qualcheck.life.parameters import Parameters

_NODES = 24
_MOST_GROUPS = 200
_MOST_READ_OUTS = 40


def ends_at_failures(lives: Lives) -> bool:
    """Whether all lives are exact, and survivors were only ever taken off test at a failure in their cell."""
    if not (lives.exact | ~lives.failed).all():
        return False
    moments = label_by([lives.cells(), lives.lower], len(lives.count))
    return bool(np.isin(moments[~lives.failed], moments[lives.failed]).all())


def expected_lives(lives: Lives, parameters: Parameters) -> Lives:
    """Every outcome of the same test, counted by how many devices would meet it under these parameters."""
    groups = _groups(lives)
    read_outs = _read_outs(lives)
    if len(read_outs):
        failures = _between_read_outs(groups, read_outs, parameters)
    else:
        failures = _at_exact_times(groups, parameters)
    survivors = _weighted(groups.select(groups.lower < np.inf), parameters)
    expected = Lives.join([failures, survivors])
    return expected.select(expected.count > 1e-12 * lives.failures)


def _groups(lives: Lives) -> Lives:
    """The devices as survivors to the planned end of their test, which is infinite if it had none."""
    cells = lives.cells()
    latest = np.zeros(cells.max() + 1)
    np.maximum.at(latest, cells[~lives.failed], lives.lower[~lives.failed])
    end = np.where(latest > 0, latest, latest.max())[cells]
    end = np.where(lives.failed, np.where(end >= lives.upper, end, np.inf), lives.lower)
    groups = replace(lives, lower=end, upper=np.full(len(end), np.inf)).merged()
    if len(groups.count) <= _MOST_GROUPS:
        return groups
    marks = (np.arange(_MOST_GROUPS) + 0.5) / _MOST_GROUPS * groups.devices
    sample = groups.select(np.searchsorted(np.cumsum(groups.count), marks))
    return replace(sample, count=np.full(_MOST_GROUPS, groups.devices / _MOST_GROUPS))


def _read_outs(lives: Lives) -> Array:
    """The times of inspection, or none if failures were mostly timed exactly, or as good as exactly."""
    found = lives.failed & ~lives.exact
    times = np.unique(np.concatenate([[0.0], lives.lower[found], lives.upper[found]]))
    inspected = lives.count[found].sum() > lives.failures / 2 and len(times) <= _MOST_READ_OUTS
    return times if inspected else times[:0]


def _repeat(groups: Lives, times: int) -> tuple[Lives, Index]:
    """Each group several times over, and which repeat each row is."""
    rows, repeat = np.divmod(np.arange(len(groups.count) * times), times)
    return groups.select(rows), repeat


def _weighted(outcomes: Lives, parameters: Parameters) -> Lives:
    return replace(outcomes, count=outcomes.count * np.exp(parameters.row_log_likelihoods(outcomes)))


def _between_read_outs(groups: Lives, read_outs: Array, parameters: Parameters) -> Lives:
    rows, interval = _repeat(groups, len(read_outs))
    lower, upper = read_outs[interval], np.minimum(np.append(read_outs[1:], np.inf)[interval], rows.lower)
    return _weighted(replace(rows, lower=lower, upper=upper).select(lower < upper), parameters)


def _at_exact_times(groups: Lives, parameters: Parameters) -> Lives:
    """Gauss–Legendre nodes over the fraction failed, crowded toward both tails."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    angle = np.pi / 4 * (nodes + 1)
    share, weights = np.sin(angle) ** 2, weights * np.pi / 4 * np.sin(2 * angle)
    rows, node = _repeat(groups, _NODES)
    failed = np.exp(parameters.log_failed(rows.log_age(rows.lower, parameters.slopes)))
    hours = rows.hours_to(parameters.log_age_at(np.log1p(-failed * share[node])), parameters.slopes)
    outcomes = replace(rows, lower=hours, upper=hours, count=rows.count * failed * weights[node])
    return outcomes.select((hours > 0) & (hours < np.inf))
