"""Readings that repeat more exactly than an instrument would.

A coarse instrument repeats figures by chance, so each check first asks how often the table itself does that.
"""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from random import Random

import numpy as np
import polars as pl
from numpy.typing import NDArray

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.data_classes import dataclass
from qualcheck.core.formatting import count_of, listing
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.tables import Measurements
from qualcheck.spec.specification import Specification

_FEWEST_CHANGES = 4
# Chance makes series that agree in half their readings far more often than series that agree in all.
_HALF_MATCHES_PER_COPY = 0.2
_CHANCE_OF_TWINS = 0.01
# Shorter series count only in numbers: this many, beside a multiple of what chance would make.
_FEWEST_SETS = 5
_TIMES_CHANCE = 20
_LEAST_SHARE_COPIED = 0.25
# A device is like itself, so under the same serial numbers nearly all the series must be the same.
_SHARE_OF_SAME_DEVICES = 0.9
_DEVICES_SAMPLED = 2000
_FEWEST_READINGS = 4
_FEWEST_DEVICES = 5
_CHANCE = 1e-3
_MOST_REPEATS = 0.1
_LEAST_DISTINCT = 0.8
_LEAST_STEPS_IN_RANGE = 30
_GROUPS_NAMED = 3


Prints = NDArray[np.uint64]


@dataclass(frozen=True)
class _Series:
    """The readings of some parameters of a table, device by device."""

    table: Measurements
    names: tuple[str, ...]

    @cached_property
    def whole(self) -> Prints:
        return self._fingerprints(None)

    @cached_property
    def is_twin(self) -> Mask:
        ordered = np.sort(self.whole)
        return _is_among(self.whole, ordered[1:][ordered[1:] == ordered[:-1]])

    @cached_property
    def halves(self) -> list[Prints]:
        return [self._fingerprints(half) for half in (0, 1)]

    @cached_property
    def changes(self) -> Indices:
        return np.asarray(sum(_steps(self.table, self.table.values[name])[0] for name in self.names))

    def _fingerprints(self, half: int | None) -> Prints:
        """Per device, a hash of all its readings, or of every other one. Their times do not count."""
        table, total = self.table, np.zeros(len(self.table.devices), dtype=np.uint64)
        for index, name in enumerate(self.names):
            random = Random(index)
            weights = np.array([random.uniform(1, 2) for _ in table.read_points])
            if half is not None:
                weights[(index + half) % 2 :: 2] = 0
            terms = weights.take(table.point)
            terms *= table.values[name]
            if np.isnan(sums := np.add.reduceat(terms, table.starts)).any():
                terms[np.isnan(terms)] = 0
                sums = np.add.reduceat(terms, table.starts)
            total += pl.Series(sums).hash(index).to_numpy()
        return total

    def chances(self, originals: Indices) -> Floats:
        """Per parameter, that two devices agree in its start, its whole drift and its wiggles.

        Those are nearly independent of each other, which successive readings are not.
        """
        table, some = self.table, originals[:: -(-len(originals) // _DEVICES_SAMPLED)]
        first, last = table.starts[some], np.append(table.starts[1:], len(table.device))[some] - 1
        chances = np.ones(len(self.names))
        for index, values in enumerate(table.values[name] for name in self.names):
            wiggles = [
                values[first + at] - 2 * values[first + at + 1] + values[first + at + 2]
                for at in range(0, int((last - first).min()) - 1, 3)
            ]
            scale = np.abs(np.nan_to_num(values[first])).max() or 1.0
            for feature in (values[first], values[last] - values[first], *wiggles):
                sizes = np.unique(np.round(feature / scale, 10), return_counts=True)[1]
                chances[index] *= min(float(sizes @ (sizes - 1) + 1) / (len(some) * (len(some) - 1)), 1.0)
        return chances


def identical_series(runs: Sequence[TestRun]) -> Iterator[tuple[TestRun, str]]:
    """Copies within each test, and from each earlier one."""
    tables = [(run, table) for run in runs if run.evidence and (table := run.evidence.measurements)]

    @cache
    def series(position: int, names: tuple[str, ...]) -> _Series:
        return _Series(tables[position][1], names)

    for at, (run, table) in enumerate(tables):
        for earlier, (source, other) in enumerate(tables[: at + 1]):
            if names := tuple(sorted(table.values.keys() & other.values.keys())):
                own, theirs = series(at, names), series(earlier, names)
                found = _within_a_test(own) if earlier == at else _across_tests(own, theirs, source.title)
                yield from ((run, f"{text} Ask the supplier for the original records.") for text in found)


def _within_a_test(own: _Series) -> Iterator[str]:
    # Few devices agree even in the first parameter, and only those need the others hashed.
    if len(own.table.read_points) < 2 or not (is_alike := _Series(own.table, own.names[:1]).is_twin).any():
        return
    if not _Series(own.table.only(is_alike), own.names).is_twin.any():
        return
    if not (copies := _copies(own, None, own.is_twin, own.is_twin)).any():
        return
    frame = pl.DataFrame({"name": own.table.devices, "series": own.whole}).filter(copies)
    groups = frame.group_by("series", maintain_order=True).agg("name")["name"]
    named = [listing(group, most=4) for group in groups.head(_GROUPS_NAMED).to_list()]
    named += [count_of(rest, "further set")] if (rest := len(groups) - len(named)) else []
    yield (
        f"different serial numbers have the very same readings throughout: {'; '.join(named)}. If rows were "
        "copied, the sample is smaller than it seems."
    )


def _across_tests(own: _Series, other: _Series, title: str) -> Iterator[str]:
    if not (is_twin := _is_among(own.whole, other.whole)).any():
        return
    rows = pl.DataFrame({"name": other.table.devices}).with_row_index()
    names = pl.DataFrame({"name": own.table.devices})
    found = names.join(rows, "name", "left", maintain_order="left")["index"]
    is_shared, namesake = found.is_not_null().to_numpy(), found.fill_null(0).to_numpy()
    is_same = is_shared & (own.whole == other.whole[namesake])
    moves = is_shared & (own.changes + other.changes[namesake] > 0)
    is_one_table = is_same.all() and own.table.locate(0, own.names[0]) == other.table.locate(0, own.names[0])
    is_repeated = (
        own.changes[is_same].sum() >= _FEWEST_CHANGES and is_same[moves].mean() >= _SHARE_OF_SAME_DEVICES
    )
    copies = is_same if is_one_table or is_repeated else _copies(own, other, is_twin, is_twin & ~is_same)
    if copies.any():
        serials = "the same" if is_same[copies].all() else "other"
        yield (
            f"the very same readings as those of {listing(own.table.names(copies), most=4)} stand in "
            f"'{title}', under {serials} serial numbers. If they were copied, one test has no evidence."
        )


def _copies(own: _Series, other: _Series | None, is_twin: Mask, is_renamed: Mask) -> Mask:
    """The twins that chance does not explain: any with a long series, or a great many with short ones."""
    count, is_long = len(is_twin), own.changes >= _FEWEST_CHANGES
    pairs = count * (len(other.whole) if other else count / 2)

    def originals(among: Mask) -> Indices:
        return np.flatnonzero(among).take(pl.Series(own.whole[among]).arg_unique().to_numpy())

    def half_matches(among: Mask) -> int:
        """Series that agree with another in half their readings, and not in all."""
        if other:
            return sum(
                int((_is_among(*each) & among & ~is_twin).sum())
                for each in zip(own.halves, other.halves, strict=True)
            )
        return sum(len(originals(among)) - pl.Series(half[among]).n_unique() for half in own.halves)

    moves = own.changes > 0
    if (sets := len(originals(many := is_renamed & moves))) >= _FEWEST_SETS:
        distinct = originals(moves)
        # Parameters may move together, so only the finest is trusted.
        if sets >= _FEWEST_SETS + _TIMES_CHANCE * pairs * own.chances(distinct).min() and (
            sets >= _LEAST_SHARE_COPIED * len(distinct)
            or half_matches(moves) <= _HALF_MATCHES_PER_COPY * sets
        ):
            return many
    if (copies := is_renamed & is_long).any():
        if len(distinct := originals(is_long)) < _FEWEST_DEVICES:
            is_fine = other is None or is_renamed.all()
        else:
            chances = own.chances(distinct)
            is_fine = pairs * (chances.min() if other else chances.prod()) <= _CHANCE_OF_TWINS
        surplus = copies.sum() if other else is_long.sum() - len(distinct)
        if is_fine and half_matches(is_long) <= _HALF_MATCHES_PER_COPY * surplus:
            return copies
    return np.zeros_like(is_twin)


def _is_among(prints: Prints, others: Prints) -> Mask:
    return pl.Series(prints).is_in(pl.Series(others).implode()).to_numpy()


def _steps(table: Measurements, values: Floats) -> tuple[Indices, Indices]:
    """Per device, how often a reading differs from the one before, and how often it repeats it."""
    device = table.device
    if (is_unread := np.isnan(values)).any():
        values, device = values[~is_unread], device[~is_unread]
        readings = np.bincount(device, minlength=len(table.devices))
    else:
        readings = np.diff(table.starts, append=len(values))
    same = np.flatnonzero(values[1:] == values[:-1])
    repeats = np.bincount(device[same[device[same] == device[same + 1]]], minlength=len(readings))
    return np.maximum(readings - 1, 0) - repeats, repeats


def constant_readings(spec: Specification, run: TestRun) -> Iterator[str]:
    table = run.evidence.measurements if run.evidence else None
    if table is None or len(table.read_points) < _FEWEST_READINGS:
        return
    for name, values in table.values.items():
        # A detection limit such as '<0.1' rightly stays the same.
        exact = np.where(table.bounds[name] == 0, values, np.nan) if name in table.bounds else values
        if (stuck := _stuck(table, exact)).any():
            which = listing(table.names(stuck)) if not stuck.all() else "every device"
            yield (
                f"the {spec.parameter_title(name)} of {which} is the same at every read point, to the last "
                "digit. Ask the supplier whether it was measured each time."
            )


def _stuck(table: Measurements, values: Floats) -> Mask:
    changes, repeats = _steps(table, values)
    stuck = (changes == 0) & (repeats >= _FEWEST_READINGS - 1)
    if not stuck.any():
        return np.asarray(stuck)
    level = np.fmax.reduceat(values, table.starts)
    stuck &= level != 0
    moving = changes > 0
    if moving.any():
        # With one repeat and one change added, so that a few readings do not pass for certainty.
        share = (repeats[moving].sum() + 1) / (repeats[moving].sum() + changes.sum() + 2)
        if share <= _MOST_REPEATS:
            return np.asarray(stuck & (len(stuck) * share**repeats < _CHANCE))
    # Devices that the instrument tells apart so finely would not all stand still.
    is_whole_lot = stuck.sum() >= _FEWEST_DEVICES and not moving.any()
    return np.asarray(stuck & (is_whole_lot and _tells_apart(level[stuck])))


def _tells_apart(levels: Floats) -> bool:
    """Judged on some tens of devices, since a great many must share their readings."""
    distinct = np.unique(some := levels[:20])
    if len(distinct) < _LEAST_DISTINCT * len(some):
        return False
    return bool(np.ptp(distinct) >= _LEAST_STEPS_IN_RANGE * np.diff(distinct).min())
