"""Whether a likelihood has a finite maximum, decided from the data before any fitting.

A concave log-likelihood lacks one exactly when there is a direction in which no row's likelihood falls:
z stays put for exact lives, does not rise for survivors and does not fall for early failures
(Silvapulle and Burridge, JRSS B 48, 1986). The direction tells the cause.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from qualcheck.life.data import Lives
from qualcheck.life.likelihood import LinearLikelihood
from qualcheck.life.numerics import Array, label_rows

Cause = Literal[
    "no_failures",
    "no_survivors",
    "one_level",
    "failures_at_one_level",
    "no_spread",
    "spread_unbounded",
    "collapsed",
    "entered_late",
    "not_converged",
]

_TOLERANCE = 1e-8


@dataclass(frozen=True)
class NoEstimate:
    """Why there is no estimate, and the columns of the covariates that it concerns."""

    cause: Cause
    covariates: tuple[int, ...] = ()


def plainly_exists(likelihood: LinearLikelihood) -> bool:
    """Do the exact lives alone pin every coordinate down?"""
    design, weight = likelihood.blocks.exact
    design = design if likelihood.model.spread is None else design[:-1]
    gram = design @ design.T / max(len(weight), 1)
    return bool(np.linalg.det(gram) > 1e-7)


def find_problem(likelihood: LinearLikelihood) -> NoEstimate | None:
    """For lives with at least one failure, and no row without devices."""
    if plainly_exists(likelihood):
        return None
    exact, survived, before, start, end = (block.design.T for block in likelihood.blocks)
    model = likelihood.model
    located = np.concatenate([exact, end])
    problem = _slope_problem(
        located[:, :-1], survived[:, :-1], before[:, :-1], model.free_columns(likelihood.columns)
    )
    if problem or model.spread is not None:
        return problem
    if len(located) and _some_cell_shows_spread(np.concatenate([exact, survived, start]), located, before):
        return None
    # A life that has been located at all keeps the spread finite: 1/spread may not fall.
    floor = -np.eye(exact.shape[1])[-1:] if len(located) else exact
    direction = _escape(exact, np.concatenate([survived, -before, start, -end, floor]))
    if direction is None:
        return None
    read_once = not len(located) and _null_space(np.concatenate([survived, before])).size
    return NoEstimate("spread_unbounded" if read_once or direction[-1] < 0 else "no_spread")


def find_exposure_problem(lives: Lives, columns: list[int]) -> NoEstimate | None:
    """Whether slopes can be fitted under stress histories: each phase lived through counts as a cell."""
    constant = lives.history < 0
    reached, at_failure = [lives.covariates[constant]], [lives.covariates[constant & lives.failed]]
    cells = lives.cells()
    for history, rows in lives.by_history():
        phases = np.broadcast_to(
            history.covariates if history.covariates.size else 0.0,
            (len(history.hours), lives.covariates.shape[1]),
        )
        for cell in np.unique(cells[rows]):
            members = rows[cells[rows] == cell]
            stresses = phases + lives.covariates[members[0]]
            last = history.phase_at(lives.last_seen[members])
            reached.append(stresses[: last.max() + 1])
            at_failure.append(stresses[last[lives.failed[members]]])
    everywhere, failing = np.concatenate(reached)[:, columns], np.concatenate(at_failure)[:, columns]
    centre = everywhere.mean(axis=0)
    scale = np.maximum(everywhere.std(axis=0), np.maximum(1e-4 * np.abs(centre), 1e-300))
    survived, located = (
        np.column_stack([-np.ones(len(x)), (centre - x) / scale]) for x in (everywhere, failing)
    )
    return _slope_problem(located, survived, located[:0], columns)


def _slope_problem(located: Array, survived: Array, before: Array, columns: list[int]) -> NoEstimate | None:
    """Can location and slopes run away while the spread stays as it is?"""
    if not _null_space(located).size:
        return None

    def concerned(directions: Array) -> tuple[int, ...]:
        moves = np.abs(directions[len(directions) - len(columns) :]).max(axis=1) > 1e-6
        return tuple(column for column, moved in zip(columns, moves, strict=True) if moved)

    unseen = _null_space(np.concatenate([located, survived, before]))
    if unseen.size:
        return NoEstimate("one_level", concerned(unseen))
    if not len(located) and not len(survived):
        return NoEstimate("no_survivors")
    direction = _escape(located, np.concatenate([survived, -before]))
    return None if direction is None else NoEstimate("failures_at_one_level", concerned(direction[:, None]))


def _some_cell_shows_spread(outlived: Array, located: Array, before: Array) -> bool:
    """Did a device outlive a time by which another under the same stresses had failed?"""
    rows = np.concatenate([outlived, located, before])
    cells = label_rows(rows[:, :-1])
    longest, shortest = np.full(len(rows), -np.inf), np.full(len(rows), np.inf)
    np.maximum.at(longest, cells[: len(outlived)], outlived[:, -1])
    np.minimum.at(shortest, cells[len(outlived) :], rows[len(outlived) :, -1])
    return bool((longest > shortest + _TOLERANCE).any())


def _null_space(rows: Array) -> Array:
    """Columns that span the directions which all rows are blind to."""
    size = rows.shape[1]
    padded = np.concatenate([rows, np.zeros((size, size))]) / np.sqrt(max(len(rows), 1))
    _, lengths, directions = np.linalg.svd(padded, full_matrices=False)
    return np.asarray(directions[lengths < _TOLERANCE].T)


def _escape(still: Array, not_rising: Array) -> Array | None:
    """A direction d ≠ 0 with still @ d = 0 and not_rising @ d ≤ 0, if there is one."""
    basis = _null_space(still)
    if not basis.size:
        return None
    walls = not_rising @ basis
    lengths = np.linalg.norm(walls, axis=1)
    walls = walls[lengths > _TOLERANCE] / lengths[lengths > _TOLERANCE, None]
    along_all = _null_space(walls)
    if along_all.size:
        return np.asarray(basis @ along_all[:, 0])
    push = walls.mean(axis=0)
    if basis.shape[1] == 1:
        return -basis @ push if abs(push[0]) > 1 - 1e-12 else None

    from scipy.optimize import nnls  # slow to import, and needed for odd designs only

    # Stiemke's lemma: either positive weights balance the walls, or what is left over is a way out.
    walls = np.unique(walls, axis=0)
    push = walls.sum(axis=0)
    weights, left_over = nnls(walls.T, -push)
    return None if left_over < 1e-6 else -basis @ (walls.T @ weights + push) / left_over
