"""Tests that may be two read points of the same devices, whose hours would then count twice."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np
import polars as pl

from qualcheck.core.names import folded, without_lot
from qualcheck.engine.ledger import Fate
from qualcheck.engine.rules.conditions import applied_stresses
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.specification import Specification

_MOST_PROBES = 32


def repeated_tests(spec: Specification, runs: Iterable[TestRun]) -> Iterator[tuple[TestRun, TestRun]]:
    """Each test whose devices an earlier one lists too, in the same lots and at the same stress.

    It comes after the first such test.
    """
    alike = defaultdict(list)
    for run in runs:
        alike[_setting(spec, run)].append(run)
    for group in alike.values():
        if len(group) > 1:
            yield from _with_same_devices(group)


def _setting(spec: Specification, run: TestRun) -> Hashable:
    assert run.evidence is not None
    levels = tuple(
        frozenset((name, frozenset(np.unique(column.values))) for name, column in table.items())
        for table in applied_stresses(spec, run)
    )
    return run.stage, run.evidence.stated.lots, run.ledger.lots, levels


def _with_same_devices(runs: Sequence[TestRun]) -> Iterator[tuple[TestRun, TestRun]]:
    """A test is compared only with those that list the rarest of a few of its devices."""
    samples = (run.ledger.sample for run in runs)
    probes = _spellings([each.gather_every(len(each) // _MOST_PROBES + 1) for each in samples])
    wanted = {name for own in probes for device in own.rows() for name in device if name is not None}
    listed_in: dict[str, list[int]] = defaultdict(list)
    for number, listed in enumerate(_spellings([run.ledger.rows for run in runs])):
        run = runs[number]
        sharing = (listed_in[whole] + listed_in[bare] for whole, bare in probes[number].rows())
        for earlier in sorted(set(min(sharing, key=len, default=range(number)))):
            if runs[earlier].ledger.holds(run.ledger.sample, *Fate).all():
                yield runs[earlier], run
                break
        for name in wanted.intersection(listed["whole"].to_list() + listed["bare"].to_list()):
            listed_in[name].append(number)


def _spellings(rosters: Sequence[pl.DataFrame]) -> list[pl.DataFrame]:
    """Per device, its serial number with and without its lot. Two names of one device share one of these."""
    serials, lots = pl.concat(each.select("serial", "lot") for each in rosters).get_columns()
    names = pl.DataFrame({"whole": folded(serials), "bare": folded(without_lot(serials, lots))})
    ends = np.cumsum([len(each) for each in rosters]).tolist()
    return [names[end - len(each) : end] for each, end in zip(rosters, ends, strict=True)]
