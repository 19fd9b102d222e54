"""Whether a test to destruction went far enough: through its steps, and until devices failed."""

from collections.abc import Iterator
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
from qualcheck.engine.stress_columns import as_columns, set_points
from qualcheck.engine.tally import Tally
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.rules import Range


def overstress_findings(case: Case, run: TestRun, tally: Tally | None) -> Iterator[Finding]:
    if rule := run.rules.steps:
        found = _judge_steps(run, rule) if tally else NO_EVIDENCE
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


def _levels_run(run: TestRun) -> float:
    """The rising levels of any one stress, by the stated steps or else by the logged stresses."""
    assert run.evidence is not None
    conditions, table = run.evidence.stated.conditions, run.measurements
    if steps := conditions.steps:
        unit = steps[0].duration.unit
        if not all(step.duration.unit.measures_same(unit) for step in steps):
            return np.nan
        ends = np.cumsum([step.duration.to(unit) for step in steps])
        if np.isnan(end := _end_reached(run, unit)):
            return np.nan
        # A survivor must have finished a step. The last failure may end one early.
        has_survivors = len(run.ledger.times(unit)[0]) > 0
        done = int(np.sum(0.95 * ends <= end)) if has_survivors else int(np.sum(ends[:-1] < end)) + 1
        columns = as_columns([{**conditions.stresses, **step.stresses} for step in steps])
        return max((_rises(_severity(each))[done - 1] for each in columns.values()), default=np.nan) * (
            done > 0
        )
    if table is None or not table.stresses:
        return np.nan
    rank = np.arange(len(table.device)) - table.starts[table.device]
    counts = []
    for column in table.stresses.values():
        grid = np.full((len(table.devices), rank.max() + 1), np.nan)
        grid[table.device, rank] = np.where(table.time > 0, _severity(column), np.nan)
        counts.append(_rises(grid)[:, -1])
    most = np.max(counts, axis=0)
    return float(most.max() if run.failed.all() else most[~run.failed].min())


def _judge_steps(run: TestRun, rule: Range) -> dict[str, Any]:
    found = standing(np.array([_levels_run(run)]), plain_limits(rule, NUMBER), NUMBER)
    if np.isnan(found.value):
        request = f"{run.title}: state its 'steps' under 'conditions', or log the stress with each reading."
        return inconclusive("The evidence shows no steps that the devices went through.", request)
    levels = count_of(int(found.value), "rising level")
    message = f"The devices went through {levels} of stress; the specification requires {found.limit_text}."
    return found.figures | {"message": message}


def _judge_failures(run: TestRun, rule: Range, tally: Tally) -> dict[str, Any]:
    share = 100 * tally.failures / max(tally.devices, 1)
    found = standing(np.array([share]), plain_limits(rule, PERCENT), PERCENT)
    message = (
        f"{tally.failures} of {count_of(tally.devices, 'device')} failed; the aim is {found.limit_text}."
    )
    if found.verdict is Verdict.PASS:
        return found.figures | {"message": message}
    # A lot that outlasts its test is none the worse, but the test has not shown what it was for.
    return found.figures | inconclusive(message, f"{run.title}: go on, or stress harder, until more fail.")
