"""Screening steps as a chain: each device that one step passes on must turn up in the next."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from qualcheck.core.arrays import Mask
from qualcheck.engine.ledger import Fate, Ledger, unnamed
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.identity import marked, nobody, pairs
from qualcheck.evidence.tables import Measurements


def _same_flow(step: TestRun, runs: Sequence[TestRun]) -> list[TestRun]:
    return [
        each
        for each in runs
        if each.stage == step.stage == "screening"
        and each.evidence
        and each.rules.component == step.rules.component
    ]


def in_chain(
    step: TestRun, table: Measurements, earlier: Sequence[TestRun], later: Sequence[TestRun]
) -> tuple[Measurements, Mask]:
    """The table with a blank row for each device that should be in it, and which are earlier rejects."""
    before = _same_flow(step, earlier)

    def is_reject(roster: pl.DataFrame) -> Mask:
        found = (each.ledger.holds(roster, Fate.FAILED) for each in before)
        return reduce(np.logical_or, found, np.zeros(len(roster), bool))

    for run in [*before, *_same_flow(step, later)]:
        lives = run.evidence.lifetimes if run.evidence else None
        if (other := run.measurements or lives) is None:
            continue
        roster = other.roster.drop_nulls("name")
        is_here = marked(pairs(roster, table.roster)["first"], len(roster))
        # Lives may go by other names, such as sockets. Their number is compared instead.
        if run.measurements or is_here.any():
            absent = roster.filter(~is_here & ~is_reject(roster)).unique("name", maintain_order=True)
            table = _with_blank_rows(table, absent)
    return table, is_reject(table.roster)


def with_those_passed_on(step: TestRun, ledger: Ledger, earlier: Sequence[TestRun]) -> Ledger:
    """The ledger with the devices that the step before passed on, and that this one does not count."""
    if not (before := _same_flow(step, earlier)):
        return ledger
    expected = before[-1].ledger.total(Fate.PASSED, Fate.UNDECIDED, Fate.UNREAD)
    absent = expected - ledger.devices
    fate = Fate.FAILED if step.rules.sample and step.rules.sample.lost == "failed" else Fate.UNREAD
    return replace(
        ledger.with_rows(unnamed(fate, max(absent, 0))), surplus=max(-absent, 0) if expected else 0
    )


def _with_blank_rows(table: Measurements, absent: pl.DataFrame) -> Measurements:
    """The new devices join the cell of the last one, so that they lack its read points."""
    count = len(absent)
    if not count:
        return table

    def padded(values: NDArray[Any], fill: Any) -> NDArray[Any]:
        return np.append(values, np.full(count, fill, dtype=values.dtype))

    stressed_row = min(int(table.starts[-1]) + 1, len(table.device) - 1)
    last_lot = table.roster["lot"][-1]
    is_known = absent["lot"].is_in(table.roster["lot"].implode())
    lots = absent["lot"].zip_with(
        is_known.fill_null(False), pl.repeat(last_lot, count, dtype=pl.String, eager=True)
    )
    own = {"serial": absent["serial"], "lot": lots}
    return replace(
        table,
        devices=pl.concat([table.devices, absent["name"]]),
        device=np.append(table.device, len(table.devices) + np.arange(count)),
        point=padded(table.point, 0),
        time=padded(table.time, table.read_points[0]),
        measured_at=None if table.measured_at is None else padded(table.measured_at, np.nan),
        values={name: padded(values, np.nan) for name, values in table.values.items()},
        bounds={name: padded(signs, 0) for name, signs in table.bounds.items()},
        ranges={
            name: (padded(low, np.nan), padded(high, np.nan)) for name, (low, high) in table.ranges.items()
        },
        texts={name: texts.extend_constant(None, count) for name, texts in table.texts.items()},
        dead=padded(table.dead, False),
        stresses={
            name: replace(column, values=padded(column.values, column.values[stressed_row]))
            for name, column in table.stresses.items()
        },
        labels={
            name: pl.concat([labels, own.get(name, nobody(count))]) for name, labels in table.labels.items()
        },
    )
