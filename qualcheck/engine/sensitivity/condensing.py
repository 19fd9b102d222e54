"""A large table of lives as a small one with the same fit, so that it can be refitted many times."""

from dataclasses import replace

import numpy as np

from qualcheck.core.arrays import Floats, Indices
from qualcheck.engine.predictions.sources import Sample
from qualcheck.evidence.tables import Lifetimes
from qualcheck.life.numerics import label_by

MOST_ROWS = 4000
_CLASSES_OF_TIME = 200
_CLASSES_OF_STRESS = 100
# Of time, and of the share of it that went unwatched. They multiply, so each has fewer.
_CLASSES_WITH_ENTRY = (30, 30)


def rows_in(sample: Sample) -> int:
    return sum(len(source.table.time) for source in sample.sources)


def condensed(sample: Sample) -> Sample:
    """The sample itself, unless it is large."""
    if rows_in(sample) <= MOST_ROWS:
        return sample
    return replace(sample, sources=tuple(replace(s, table=_condensed(s.table)) for s in sample.sources))


def _condensed(table: Lifetimes) -> Lifetimes:
    """Each narrow class of like devices becomes two rows, with its count, mean and variance of ln time."""
    if len(table.time) <= 2 * _CLASSES_OF_TIME:
        return table
    with np.errstate(divide="ignore"):
        log_time = np.log(table.time)
        is_between = table.failed & ~np.isnan(table.after)
        starts = [_classes(np.log(table.after), _CLASSES_OF_TIME), is_between] if is_between.any() else []
    stresses = [
        _classes(c.values, _CLASSES_OF_STRESS) for c in table.stresses.values() if c.values.strides[0]
    ]
    unwatched, of_time, entries = None, _CLASSES_OF_TIME, []
    if table.entry is not None:
        unwatched = table.entry / np.where(table.entry > 0, np.fmin(table.time, table.after), 1.0)
        of_time, of_entry = _CLASSES_WITH_ENTRY
        entries = [_classes(np.where(unwatched > 0, unwatched, np.nan), of_entry)]
    keys = [_classes(log_time, of_time), table.failed, *starts, *stresses, *entries]
    labels = label_by([key.astype(np.intp, copy=False) for key in keys], len(log_time))
    weights = table.count.astype(float)
    count = np.bincount(labels, weights)
    one = np.zeros(len(count), dtype=np.intp)
    one[labels] = np.arange(len(labels))

    def offsets(values: Floats) -> Floats:
        """From one row of the class, so that a class of equal values keeps exactly that value."""
        with np.errstate(invalid="ignore"):
            found = values - values[one][labels]
        found[np.isnan(found)] = 0.0
        return np.asarray(found)

    def mean(values: Floats) -> Floats:
        return np.asarray(np.bincount(labels, weights * values) / count)

    spread = offsets(log_time)
    centre = mean(spread)
    deviation = np.sqrt(np.maximum(mean(spread**2) - centre**2, 0))
    sizes = np.array([count // 2, count - count // 2])
    reach = np.sqrt(sizes[::-1] / np.maximum(sizes, 1)) * np.array([[-1], [1]])
    half, kind = np.nonzero(sizes)
    rows, stretch = one[kind], np.exp(centre + reach * deviation)[half, kind]
    after = table.after[rows]
    if starts:
        with np.errstate(divide="ignore"):
            after = after * np.exp(mean(offsets(np.log(table.after))) - centre)[kind] * stretch
    time = table.time[rows] * stretch
    return Lifetimes(
        time=time,
        time_unit=table.time_unit,
        failed=table.failed[rows],
        after=after,
        count=sizes[half, kind].astype(np.int64),
        entry=None if unwatched is None else np.fmin(time, after) * np.minimum(mean(unwatched), 1)[kind],
        stresses={
            name: replace(
                c, values=c.values[rows] + (mean(offsets(c.values))[kind] if c.values.strides[0] else 0)
            )
            for name, c in table.stresses.items()
        },
        locate=lambda row, parameter: table.locate(int(rows[row]), parameter),
    )


def _classes(values: Floats, count: int) -> Indices:
    """Of equal width, from 1 up. What is not finite is in class 0."""
    is_finite = np.isfinite(values)
    finite = values if is_finite.all() else values[is_finite]
    low, high = (finite.min(), finite.max()) if finite.size else (0.0, 0.0)
    return np.where(is_finite, (values - low) * (count / (high - low or 1)) + 1, 0).astype(np.intp)
