"""The test plan behind a set of lives, and the lives to be expected from a repeat of it.

A table of lives does not say when its failed devices would have been taken off test, so that is read from
the survivors beside them. The plan enters only a small correction, which is not sensitive to it.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from qualcheck.life.data import Lives
from qualcheck.life.numerics import Array, Index, label_by
from qualcheck.life.parameters import Parameters

_NODES = 24
_MOST_GROUPS = 200
_MOST_READ_OUTS = 40


def ends_at_failures(lives: Lives) -> bool:
    """Whether all lives are exact, and survivors were only ever taken off test at a failure in their cell."""
    if lives.inexact.any():
        return False
    moments = label_by([lives.cells(), lives.lower], len(lives.count))
    return bool(np.isin(moments[~lives.failed], moments[lives.failed]).all())


@dataclass(frozen=True, eq=False)
class Plan:
    """`groups` are devices that are treated alike. Without `read_outs`, failures are timed exactly."""

    groups: Lives
    read_outs: Array
    failures: float

    @classmethod
    def behind(cls, lives: Lives) -> "Plan":
        return cls(_groups(lives), _read_outs(lives), lives.failures)

    def expected(self, parameters: Parameters) -> tuple[Lives, Index]:
        """Every outcome of the test, counted by how many devices would meet it, and the group of each."""
        groups = self.groups
        if len(self.read_outs):
            failures, failing = _between_read_outs(groups, self.read_outs, parameters)
        else:
            failures, failing = _at_exact_times(groups, parameters)
        surviving = np.flatnonzero(groups.lower < np.inf)
        outcomes = Lives.join([failures, _weighted(groups.select(surviving), parameters)])
        matter = outcomes.count > 1e-12 * self.failures
        return outcomes.select(matter), np.concatenate([failing, surviving])[matter]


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
    found = lives.inexact
    times = np.unique(np.concatenate([[0.0], lives.lower[found], lives.upper[found]]))
    inspected = lives.count[found].sum() > lives.failures / 2 and len(times) <= _MOST_READ_OUTS
    return times if inspected else times[:0]


def _repeat(groups: Lives, times: int) -> tuple[Lives, Index, Index]:
    """Each group several times over, and which group and which repeat each row is."""
    group, repeat = np.divmod(np.arange(len(groups.count) * times), times)
    return groups.select(group), group, repeat


def _weighted(outcomes: Lives, parameters: Parameters) -> Lives:
    return replace(outcomes, count=outcomes.count * np.exp(parameters.row_log_likelihoods(outcomes)))


def _between_read_outs(groups: Lives, read_outs: Array, parameters: Parameters) -> tuple[Lives, Index]:
    rows, group, interval = _repeat(groups, len(read_outs))
    lower, upper = read_outs[interval], np.minimum(np.append(read_outs[1:], np.inf)[interval], rows.lower)
    possible = lower < upper
    return _weighted(replace(rows, lower=lower, upper=upper).select(possible), parameters), group[possible]


@cache
def _nodes() -> tuple[Array, Array]:
    """Gauss–Legendre nodes over the fraction failed, crowded toward both tails, and their weights."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    angle = np.pi / 4 * (nodes + 1)
    return np.sin(angle) ** 2, weights * np.pi / 4 * np.sin(2 * angle)


def _at_exact_times(groups: Lives, parameters: Parameters) -> tuple[Lives, Index]:
    share, weights = _nodes()
    rows, group, node = _repeat(groups, _NODES)
    failed = np.exp(parameters.log_failed(rows.log_age(rows.lower, parameters.slopes)))
    hours = rows.hours_to(parameters.log_age_at(np.log1p(-failed * share[node])), parameters.slopes)
    outcomes = replace(rows, lower=hours, upper=hours, count=rows.count * failed * weights[node])
    possible = (hours > 0) & (hours < np.inf)
    return outcomes.select(possible), group[possible]
