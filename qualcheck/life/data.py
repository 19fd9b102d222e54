"""Observed lives, and the stresses under which they were observed.

A stress enters as ln of a life factor, `covariates @ slopes + offset`: covariates for laws whose constant
is a parameter, the offset for all that is given. An hour at a life factor of 2 adds half an hour of *age*
(linear cumulative exposure; Nelson, Accelerated Testing, 1990, chapter 10).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from qualcheck.life.numerics import Array, Index, Mask, label_by


def _stresses(rows: int, covariates: ArrayLike | None, offset: ArrayLike | None) -> tuple[Array, Array]:
    table = np.zeros((rows, 0)) if covariates is None else np.asarray(covariates, dtype=float)
    table = table[:, None] if table.ndim == 1 else table
    given = np.broadcast_to(np.asarray(0.0 if offset is None else offset, dtype=float), (rows,))
    if len(table) != rows or not (np.isfinite(table).all() and np.isfinite(given).all()):
        raise ValueError(f"covariates and offset must be finite and have {rows} rows")
    return table, given


def _if_any(entry: Array | None) -> Array | None:
    return entry if entry is not None and entry.any() else None


def log_factor(covariates: Array, offset: Array, slopes: Array) -> Array:
    """ln of each row's life factor, along the last axis. Without covariates, all of them are zero."""
    is_idle = not covariates.shape[1] or (slopes.ndim == 1 and not slopes.any())
    return offset if is_idle else offset + slopes @ covariates.T


@dataclass(frozen=True, eq=False)
class History:
    """Phases of constant stress, one after the other. In a test, the last one goes on for ever."""

    hours: Array
    covariates: Array
    offset: Array

    @classmethod
    def of(
        cls, hours: ArrayLike, covariates: ArrayLike | None = None, offset: ArrayLike | None = None
    ) -> "History":
        lengths = np.atleast_1d(np.asarray(hours, dtype=float))
        if not ((lengths >= 0).all() and lengths.any()):
            raise ValueError(f"a history needs phases of positive length, not {lengths}")
        table, given = _stresses(len(lengths), covariates, offset)
        return cls(lengths[lengths > 0], table[lengths > 0], given[lengths > 0])

    @property
    def starts(self) -> Array:
        return np.concatenate([[0.0], np.cumsum(self.hours[:-1])])

    def phase_at(self, hours: Array) -> Index:
        """A failure at the very end of a phase belongs to that phase."""
        return np.maximum(np.searchsorted(self.starts, hours) - 1, 0)

    def log_paces(self, slopes: Array) -> Array:
        """ln of the age gained per hour, in each phase."""
        return -log_factor(self.covariates, self.offset, slopes)

    def log_phase_ages(self, slopes: Array) -> Array:
        """ln of the age that each whole phase adds."""
        return np.asarray(np.log(self.hours) + self.log_paces(slopes))

    def log_age(self, hours: Array, slopes: Array) -> Array:
        phase = self.phase_at(hours)
        at_end = np.logaddexp.accumulate(self.log_phase_ages(slopes), axis=-1)
        at_start = np.where(phase > 0, at_end[..., phase - 1], -np.inf)
        within = np.log(hours - self.starts[phase]) + self.log_paces(slopes)[..., phase]
        return np.asarray(np.logaddexp(at_start, within))

    def hours_to(self, log_age: Array, slopes: Array) -> Array:
        """The inverse of `log_age`, for one set of slopes."""
        at_start = np.exp(self.log_age(self.starts, slopes))
        phase = np.maximum(np.searchsorted(at_start, np.exp(log_age)) - 1, 0)
        rest = (np.exp(log_age) - at_start[phase]) / np.exp(self.log_paces(slopes))[phase]
        return np.asarray(self.starts[phase] + rest)


@dataclass(frozen=True, eq=False)
class Lives:
    """Rows of `count` devices, each with a life between `lower` and `upper` hours.

    An exact life has lower = upper, a survivor has upper = ∞, and a failure before the first read-out has
    lower = 0. `history` picks each row's entry of `histories`, or is −1 at constant stress; the row's own
    covariates and offset add to those of its history. `reported` marks a stand-in for summary figures.

    `entry` holds the hours at which each row came under observation, or is None where all were new. A row is
    in the data only because it survived until then (left truncation).
    """

    lower: Array
    upper: Array
    count: Array
    covariates: Array
    offset: Array
    histories: tuple[History, ...]
    history: Index
    reported: bool = False
    entry: Array | None = None

    @classmethod
    def of(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        count: ArrayLike | None = None,
        covariates: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        histories: Sequence[History] = (),
        history: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> "Lives":
        low, high = np.asarray(lower, dtype=float), np.asarray(upper, dtype=float)
        counts = np.broadcast_to(np.asarray(1.0 if count is None else count, dtype=float), low.shape)
        valid = (low >= 0) & (low <= high) & (low < np.inf) & (high > 0) & (counts >= 0) & (counts < np.inf)
        if not valid.all():
            row = int(np.argmin(valid))
            raise ValueError(f"row {row} is no life: {counts[row]} devices from {low[row]} to {high[row]} h")
        if history is None:
            history = 0 if len(histories) == 1 else -1
        index = np.broadcast_to(np.asarray(history, dtype=np.intp), low.shape)
        late = None if entry is None else np.broadcast_to(np.asarray(entry, dtype=float), low.shape)
        if late is not None and not ((late >= 0) & (late <= low)).all():
            raise ValueError("a row must enter between 0 h and the last time that it was known to work")
        stresses = _stresses(len(low), covariates, offset)
        return cls(low, high, counts, *stresses, tuple(histories), index, entry=_if_any(late))

    @classmethod
    def from_status(
        cls,
        time: ArrayLike,
        failed: ArrayLike,
        count: ArrayLike | None = None,
        covariates: ArrayLike | None = None,
        offset: ArrayLike | None = None,
    ) -> "Lives":
        """Exact failures and survivors."""
        return cls.of(time, np.where(failed, time, np.inf), count, covariates, offset)

    @classmethod
    def join(cls, parts: Sequence["Lives"]) -> "Lives":
        if len(parts) == 1:
            return parts[0]
        earlier = np.cumsum([0, *(len(part.histories) for part in parts[:-1])])
        indices = [
            np.where(part.history < 0, -1, part.history + shift)
            for part, shift in zip(parts, earlier, strict=True)
        ]
        return cls(
            np.concatenate([part.lower for part in parts]),
            np.concatenate([part.upper for part in parts]),
            np.concatenate([part.count for part in parts]),
            np.concatenate([part.covariates for part in parts]),
            np.concatenate([part.offset for part in parts]),
            tuple(history for part in parts for history in part.histories),
            np.concatenate(indices),
            all(part.reported for part in parts),
            np.concatenate([part.since for part in parts]) if any(part.truncated for part in parts) else None,
        )

    def select(self, rows: Mask | Index) -> "Lives":
        columns = ("lower", "upper", "count", "covariates", "offset", "history")
        entry = None if self.entry is None else _if_any(self.entry[rows])
        return replace(self, entry=entry, **{name: getattr(self, name)[rows] for name in columns})

    def informative(self) -> "Lives":
        """Without the rows that say nothing: no devices, or survivors of no time at all."""
        keep = (self.count > 0) & ((self.lower > self.since) | self.failed)
        return self if keep.all() else self.select(keep)

    def merged(self) -> "Lives":
        """Equal rows as one, in an order that does not depend on the order given."""
        return self.grouped(label_by([self.cells(), self.lower, self.upper, self.since], len(self.count)))[0]

    def grouped(self, labels: Index) -> tuple["Lives", Index]:
        """One row for each label, counting all its devices, and which rows were kept."""
        counts = np.bincount(labels, self.count).astype(float)
        kept = np.zeros(len(counts), dtype=np.intp)
        kept[labels] = np.arange(len(labels))
        return replace(self.select(kept), count=counts), kept

    def cells(self) -> Index:
        """A label for each row, shared by the rows under the same stresses."""
        return self._cells

    @cached_property
    def _cells(self) -> Index:
        return label_by([self.history, *self.covariates.T, self.offset], len(self.count))

    @property
    def truncated(self) -> bool:
        return self.entry is not None

    @property
    def since(self) -> Array:
        """`entry`, with zeros for None."""
        return np.broadcast_to(0.0, self.lower.shape) if self.entry is None else self.entry

    @property
    def watched(self) -> Array:
        """The hours for which each row was seen to work."""
        return self.lower if self.entry is None else self.lower - self.entry

    @cached_property
    def failed(self) -> Mask:
        return self.upper < np.inf

    @cached_property
    def exact(self) -> Mask:
        return np.asarray(self.lower == self.upper)

    @cached_property
    def inexact(self) -> Mask:
        """The failures that are known only to lie between two times."""
        return self.failed & ~self.exact

    @cached_property
    def last_seen(self) -> Array:
        """The hours at which each row left the test."""
        return np.where(self.failed, self.upper, self.lower) if self.inexact.any() else self.lower

    @cached_property
    def devices(self) -> float:
        return float(self.count.sum())

    @cached_property
    def failures(self) -> float:
        return float((self.count * self.failed).sum())

    def by_history(self) -> list[tuple[History, Index]]:
        return [(history, np.flatnonzero(self.history == i)) for i, history in enumerate(self.histories)]

    def log_age(self, hours: Array, slopes: Array) -> Array:
        """ln of each row's age after its `hours`. Slopes may have a batch axis."""
        log_hours = np.log(hours)
        if self.histories:
            log_hours = np.tile(log_hours, (*slopes.shape[:-1], 1))
        for history, rows in self.by_history():
            log_hours[..., rows] = history.log_age(hours[rows], slopes)
        return np.asarray(log_hours - log_factor(self.covariates, self.offset, slopes))

    def log_pace(self, hours: Array, slopes: Array) -> Array:
        """ln of the age that each row gains per hour, at its `hours`."""
        pace = np.zeros((*slopes.shape[:-1], len(hours))) - log_factor(self.covariates, self.offset, slopes)
        for history, rows in self.by_history():
            pace[..., rows] += history.log_paces(slopes)[..., history.phase_at(hours[rows])]
        return pace

    def hours_to(self, log_age: Array, slopes: Array) -> Array:
        """The inverse of `log_age`, for one set of slopes."""
        own = log_age + log_factor(self.covariates, self.offset, slopes)
        hours = np.exp(own)
        for history, rows in self.by_history():
            hours[rows] = history.hours_to(own[rows], slopes)
        return np.asarray(hours)
