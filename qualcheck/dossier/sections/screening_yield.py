"""The yield of each screening step, and its rejects."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.exhibits import Column, Exhibit, Table
from qualcheck.core.formatting import listing
from qualcheck.engine.ledger import Fate
from qualcheck.engine.tally import Tally
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.specification import Specification


def exhibits(spec: Specification, steps: list[tuple[TestRun, Tally]]) -> Iterator[Exhibit]:
    yields = [100 * (1 - tally.failures / tally.devices) for _, tally in steps]
    so_far: dict[str, float] = {}
    cumulative = []
    for (run, _), share in zip(steps, yields, strict=True):
        so_far[run.rules.component] = so_far.get(run.rules.component, 100) * share / 100
        cumulative.append(so_far[run.rules.component])
    yield Table(
        "Yield, step by step",
        [
            Column("Step", [run.title for run, _ in steps]),
            Column("Entered", [tally.devices for _, tally in steps]),
            Column("Rejected", [tally.failures for _, tally in steps]),
            Column("Unread", [tally.unread for _, tally in steps]),
            Column("Yield", yields, "%"),
            Column("Yield so far", cumulative, "%"),
            Column(
                "May be rejected", ["any" if np.isinf(each.accept) else int(each.accept) for _, each in steps]
            ),
        ],
    )
    rejects = [(name, run.title, why) for run, _ in steps for name, why in _reasons(spec, run)]
    if rejects:
        yield Table.of_rows("Rejected devices", ("Serial number", "Step", "Rejected for"), rejects)


def _reasons(spec: Specification, run: TestRun) -> Iterator[tuple[str, str]]:
    for device, name in zip(np.flatnonzero(run.failed), run.names(run.failed), strict=True):
        assert run.schedule is not None
        broken = [
            run.rules.criteria[key].parameter for key, each in run.criteria.items() if each.failed[device]
        ]
        reason = listing([spec.parameter_title(parameter) for parameter in dict.fromkeys(broken)])
        yield name, "dead" if run.schedule.is_dead[device] else reason or "lost"
    measured = set(run.names(run.failed))
    yield from ((name, "failed") for name in run.ledger.names(Fate.FAILED) if name not in measured)
