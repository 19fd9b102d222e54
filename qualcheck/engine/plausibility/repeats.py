"""Readings that repeat more exactly than an instrument would.

A coarse instrument repeats figures by chance, so each check first asks how often the table itself does that.
"""

from collections.abc import Iterator

import numpy as np
import polars as pl

from qualcheck.arrays import Floats, Indices, Mask
from qualcheck.engine.trial import Trial
from qualcheck.evidence.tables import Measurements
from qualcheck.formatting import count_of, listing
from qualcheck.spec.specification import Specification

_FEWEST_CHANGES = 4
# Chance makes series that agree in half their readings far more often than series that agree in all.
_HALF_MATCHES_PER_COPY = 0.2
_CHANCE_OF_TWINS = 0.01
_DEVICES_SAMPLED = 2000
_FEWEST_READINGS = 4
_FEWEST_DEVICES = 5
_CHANCE = 1e-3
_MOST_REPEATS = 0.1
_LEAST_DISTINCT = 0.8
_LEAST_STEPS_IN_RANGE = 30
_GROUPS_NAMED = 3


def identical_series(spec: Specification, trial: Trial) -> Iterator[str]:
    table = trial.evidence.measurements if trial.evidence else None
    if table is None or not table.values or len(table.read_points) < 2:
        return
    whole = _fingerprints(table, None)
    if not (is_twin := _is_repeated(whole)).any():
        return
    changes = sum(_steps(table, values)[0] for values in table.values.values())
    is_varied = np.asarray(changes) >= _FEWEST_CHANGES
    if not (copies := is_twin & is_varied).any():
        return
    originals = np.flatnonzero(is_varied)[np.unique(whole[is_varied], return_index=True)[1]]
    distinct = len(originals)
    if distinct >= _FEWEST_DEVICES and _twins_by_chance(table, originals) > _CHANCE_OF_TWINS:
        return
    half_matches = sum(distinct - len(np.unique(_fingerprints(table, half)[is_varied])) for half in (0, 1))
    if half_matches > _HALF_MATCHES_PER_COPY * (is_varied.sum() - distinct):
        return
    frame = pl.DataFrame({"name": table.devices, "series": whole}).filter(copies)
    groups = frame.group_by("series", maintain_order=True).agg("name")["name"]
    named = [listing(group, most=4) for group in groups.head(_GROUPS_NAMED).to_list()]
    named += [count_of(rest, "further set")] if (rest := len(groups) - len(named)) else []
    yield (
        f"different serial numbers have the very same readings throughout: {'; '.join(named)}. If rows were "
        "copied, the sample is smaller than it seems. Ask the supplier for the original records."
    )


def _fingerprints(table: Measurements, half: int | None) -> Floats:
    """Per device, a randomly weighted sum of all its readings, or of every other one."""
    random, total = np.random.default_rng(0), np.zeros(len(table.devices))
    for index, values in enumerate(table.values.values()):
        weights = random.uniform(1, 2, len(table.read_points))
        if half is not None:
            weights[(index + half) % 2 :: 2] = 0
        terms = weights[table.point]
        terms *= values
        if np.isnan(sums := np.add.reduceat(terms, table.starts)).any():
            terms[np.isnan(terms)] = 0
            sums = np.add.reduceat(terms, table.starts)
        # Scaled, so that a small parameter is not lost beside a large one.
        total += sums / (np.abs(sums).mean() or 1.0)
    return total


def _twins_by_chance(table: Measurements, originals: Indices) -> float:
    """How many pairs would agree in the start, the whole drift and the wiggles of every parameter.

    Those are nearly independent of each other, which successive readings are not.
    """
    some = originals[:: -(-len(originals) // _DEVICES_SAMPLED)]
    first, last = table.starts[some], np.append(table.starts[1:], len(table.device))[some] - 1
    chance = len(table.devices) ** 2 / 2
    for values in table.values.values():
        wiggles = [
            values[first + at] - 2 * values[first + at + 1] + values[first + at + 2]
            for at in range(0, int((last - first).min()) - 1, 3)
        ]
        scale = np.abs(np.nan_to_num(values[first])).max() or 1.0
        for feature in (values[first], values[last] - values[first], *wiggles):
            sizes = np.unique(np.round(feature / scale, 10), return_counts=True)[1]
            chance *= min(float(sizes @ (sizes - 1) + 1) / (len(some) * (len(some) - 1)), 1.0)
    return float(chance)


def _is_repeated(values: Floats) -> Mask:
    ordered = np.sort(values)
    return np.isin(values, ordered[1:][ordered[1:] == ordered[:-1]])


def _steps(table: Measurements, values: Floats) -> tuple[Indices, Indices]:
    """Per device, how often a reading differs from the one before, and how often it repeats it."""
    device = table.device
    if (is_unread := np.isnan(values)).any():
        values, device = values[~is_unread], device[~is_unread]
        readings = np.bincount(device, minlength=len(table.devices))
    else:
        readings = np.diff(table.starts, append=len(values))
    repeated = np.flatnonzero((values[1:] == values[:-1]) & (device[1:] == device[:-1]))
    repeats = np.bincount(device[repeated], minlength=len(readings))
    return np.maximum(readings - 1, 0) - repeats, repeats


def constant_readings(spec: Specification, trial: Trial) -> Iterator[str]:
    table = trial.evidence.measurements if trial.evidence else None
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
