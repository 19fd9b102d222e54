"""Whether a test to destruction went far enough: through its steps, and until devices failed."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.formatting import count_of
from qualcheck.core.record import Finding, Verdict
from qualcheck.core.stresses import StressColumn
from qualcheck.core.units import KELVIN, NUMBER, PERCENT, Unit
from qualcheck.engine.case import Case
from qualcheck.engine.levels import plain_limits, standing
from qualcheck.engine.outcome import NO_EVIDENCE, inconclusive
from qualcheck.engine.stress_columns import (
    Stresses,
    as_columns,
    at_the_chip,
    set_points,
    use_stresses,
    values_in,
)
from qualcheck.engine.tally import Tally
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.evidence_file import StressStep
from qualcheck.spec.rules import Range
from qualcheck.spec.specification import Specification


def overstress_findings(case: Case, run: TestRun, tally: Tally | None) -> Iterator[Finding]:
    if rule := run.rules.steps:
        found = _judge_steps(case.spec, run, rule) if tally else NO_EVIDENCE
        yield case.finding_on(run, "steps", rule, "steps", requirement=rule.levels_in_words(), **found)
    if rule := run.rules.failures:
        found = _judge_failures(run, rule, tally) if tally else NO_EVIDENCE
        yield case.finding_on(run, "failures", rule, "failures", requirement=rule.levels_in_words(), **found)


def _severity(column: StressColumn) -> Floats:
    levels = set_points(column)
    return levels if column.unit.logarithmic or column.unit.measures_same(KELVIN) else np.abs(levels)


def _rises(levels: Floats) -> Floats:
    """Along the last axis, how many levels so far were each higher than all before."""
    highest = np.fmax.accumulate(np.nan_to_num(levels, nan=-np.inf), axis=-1)
    before = np.concatenate([np.full((*levels.shape[:-1], 1), -np.inf), highest[..., :-1]], axis=-1)
    return np.cumsum(highest > before, axis=-1).astype(float)


def _end_reached(run: TestRun, unit: Unit) -> float:
    """By every device that did not fail, or else by the last one to fail."""
    survivors, failures = run.ledger.times(unit)
    return float(survivors.min() if len(survivors) else failures.max() if len(failures) else np.nan)


def _steps_done(run: TestRun, steps: Sequence[StressStep]) -> int | None:
    unit = steps[0].duration.unit
    if not all(step.duration.unit.measures_same(unit) for step in steps):
        return None
    ends = np.cumsum([step.duration.to(unit) for step in steps])
    if np.isnan(end := _end_reached(run, unit)):
        return None
    # A survivor must have finished a step. The last failure may end one early.
    has_survivors = len(run.ledger.times(unit)[0]) > 0
    return int(np.sum(0.95 * ends <= end)) if has_survivors else int(np.sum(ends[:-1] < end)) + 1


def _levels_run(spec: Specification, run: TestRun) -> float:
    """The rising levels of any one stress that passes the service's, as stated or else as logged."""
    assert run.evidence is not None
    conditions, table = run.evidence.stated.conditions, run.measurements
    stresses: Stresses
    if conditions.steps:
        if not (done := _steps_done(run, conditions.steps)):
            return np.nan if done is None else 0.0
        stresses = as_columns([{**conditions.stresses, **step.stresses} for step in conditions.steps[:done]])
        device, rank, counts = np.zeros(done, dtype=int), np.arange(done), np.ones(done, dtype=bool)
    elif table and table.stresses:
        stresses, device, counts = table.stresses, table.device, table.time > 0
        rank = np.arange(len(device)) - table.starts[device]
    else:
        return np.nan
    service: Stresses = use_stresses(spec)[1]
    if run.rules.at_junction:
        stresses, service = (at_the_chip(each, spec.part) for each in (stresses, service))
    most, is_driven = np.zeros(device.max() + 1), np.ones(device.max() + 1, dtype=bool)
    for name, column in stresses.items():
        grid = np.full((len(most), rank.max() + 1), np.nan)
        grid[device, rank] = np.where(counts, _severity(column), np.nan)
        usual = -np.inf
        if name in service and service[name].unit.is_like(column.unit):
            usual = np.nanmax(_severity(StressColumn(values_in(service, name, column.unit), column.unit)))
        most = np.maximum(most, _rises(grid)[:, -1] * (grid > usual).any(axis=1))
        if name in ("current", "voltage"):
            is_driven &= (grid >= usual * (1 - 1e-9)).any(axis=1) | np.isnan(grid).all(axis=1)
    most *= is_driven
    return float(most.max() if conditions.steps or run.failed.all() else most[~run.failed].min())


def _judge_steps(spec: Specification, run: TestRun, rule: Range) -> dict[str, Any]:
    found = standing(np.array([_levels_run(spec, run)]), plain_limits(rule, NUMBER), NUMBER)
    if np.isnan(found.value):
        request = f"{run.title}: state its 'steps' under 'conditions', or log the stress with each reading."
        return inconclusive("The evidence shows no steps that the devices went through.", request)
    levels = count_of(int(found.value), "rising level")
    message = (
        f"The devices went through {levels} of a stress that ends above that of service, under at least "
        f"its drive; the specification requires {found.limit_text}."
    )
    return found.figures | {"message": message}


def _judge_failures(run: TestRun, rule: Range, tally: Tally) -> dict[str, Any]:
    lives, table = run.evidence.lifetimes if run.evidence else None, run.measurements
    # The test did not bring those to fail that were dead before it began.
    dead = int(lives.count[lives.failed & (lives.time == 0)].sum()) if lives else 0
    dead = max(dead, int(table.any_row(table.dead & (table.time == 0)).sum()) if table else 0)
    share = 100 * (tally.failures - dead) / max(tally.devices, 1)
    found = standing(np.array([share]), plain_limits(rule, PERCENT), PERCENT)
    message = f"{tally.failures - dead} of {count_of(tally.devices, 'device')} failed after 0 h; the aim "
    message += f"is {found.limit_text}."
    if found.verdict is Verdict.PASS:
        return found.figures | {"message": message}
    # A lot that outlasts its test is none the worse, but the test has not shown what it was for.
    return found.figures | inconclusive(message, f"{run.title}: go on, or stress harder, until more fail.")
