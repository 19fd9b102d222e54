"""Joins each test to its evidence: derives parameters, judges the readings, and draws up its ledger."""

from dataclasses import replace

import numpy as np
import polars as pl

from qualcheck.core.arrays import Mask
from qualcheck.engine.chain import in_chain, with_those_passed_on
from qualcheck.engine.criteria.criterion import judge_criterion
from qualcheck.engine.criteria.schedule import Schedule
from qualcheck.engine.derived_parameters import with_formulas
from qualcheck.engine.ledger import (
    Account,
    Fate,
    Ledger,
    account_of_counts,
    account_of_lives,
    entries,
    unnamed,
)
from qualcheck.engine.open_points import settled
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.stand_ins import without_spare_criteria
from qualcheck.engine.stress_columns import cells_of
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.evidence import Evidence, TestEvidence
from qualcheck.evidence.identity import is_named, marked, pairs
from qualcheck.evidence.tables import Measurements
from qualcheck.spec.specification import Specification


def prepare_runs(spec: Specification, evidence: Evidence) -> dict[str, TestRun]:
    bare = [TestRun(stage=stage, name=name, rules=rules) for stage, name, rules in spec.all_tests()]
    runs = [_with_evidence(run, evidence.tests.get(run.id), spec) for run in bare]
    judged: list[TestRun] = []
    for position, run in enumerate(runs):
        rejects = []
        if run.stage == "screening" and run.measurements:
            table, is_reject = in_chain(run, run.measurements, judged, runs[position + 1 :])
            rejects = [entries("measurements", table.roster.filter(is_reject), Fate.LEFT_OUT)]
            run = _unless_empty(replace(run, schedule=_schedule_of(table, ~is_reject)))
        if schedule := run.schedule:
            found = {name: judge_criterion(rule, schedule, spec) for name, rule in run.rules.criteria.items()}
            run = replace(run, criteria=found)
        run = without_spare_criteria(run)
        if run.evidence:
            ledger = Ledger.of(_accounts(run, run.evidence), [*_controls(run, run.evidence), *rejects])
            if (counts := run.evidence.counts) and counts.failures[counts.equal_lots > 1].any():
                ledger = replace(ledger, are_failures_placed=False)
            run = replace(run, books=settled(spec, run, with_those_passed_on(run, ledger, judged)))
        judged.append(run)
    return {run.id: run for run in judged}


def _with_evidence(run: TestRun, evidence: TestEvidence | None, spec: Specification) -> TestRun:
    if evidence is None:
        return run
    table, preparation = evidence.measurements, Outcome()
    if evidence.sweeps:
        from qualcheck.engine.sweep_parameters import with_sweep_parameters

        table, preparation = with_sweep_parameters(spec, run.id, run.rules, evidence)
    sample = controls = None
    if table:
        table = with_formulas(table, spec)
        is_control = is_named(table.roster, evidence.controls)
        sample, controls = _schedule_of(table, ~is_control), _schedule_of(table, is_control)
        if sample and run.rules.sample and run.rules.sample.destructive:
            sample = replace(sample, is_destructive=len(sample.table.device) == len(sample.cells))
    return _unless_empty(
        replace(run, evidence=evidence, schedule=sample, controls=controls, preparation=preparation)
    )


def _unless_empty(run: TestRun) -> TestRun:
    """A test whose only devices are controls or earlier rejects has no evidence."""
    evidence = run.evidence
    if evidence and (run.schedule or evidence.lifetimes or evidence.counts or evidence.stated.reported):
        return run
    return TestRun(stage=run.stage, name=run.name, rules=run.rules)


def _schedule_of(table: Measurements, which: Mask) -> Schedule | None:
    if not which.any():
        return None
    chosen = table.only(which)
    return Schedule(chosen, cells_of(chosen))


def _accounts(run: TestRun, evidence: TestEvidence) -> list[Account]:
    accounts = []
    if schedule := run.schedule:
        table, fates = schedule.table, [Fate.FAILED, Fate.UNREAD, Fate.UNDECIDED]
        fate = np.select([run.failed, run.unread, run.undecided], fates, Fate.PASSED)
        # A blank last row does not show that the device was taken off early.
        last_row = np.maximum.reduceat(table.time, table.starts)
        time = np.where((last_row > schedule.hours_run) & ~run.failed, np.nan, schedule.hours_run)
        rows = entries("measurements", table.roster, fate, time=time if table.timed else np.nan)
        accounts.append(
            Account("measurements", rows, table.time_unit if table.timed else None, bool(run.criteria))
        )
    if evidence.lifetimes:
        accounts.append(account_of_lives(evidence.lifetimes))
    if evidence.counts:
        accounts.append(account_of_counts(evidence.counts, evidence.stated.lots))
    if not accounts and (reported := evidence.stated.reported):
        accounts.append(Account("reported", unnamed(Fate.PASSED, reported.devices, kind="reported")))
    return accounts


def _controls(run: TestRun, evidence: TestEvidence) -> list[pl.DataFrame]:
    found = [entries("measurements", run.controls.table.roster, Fate.CONTROL)] if run.controls else []
    if lives := evidence.control_lives:
        rows = entries("lifetimes", lives.roster, Fate.CONTROL, lives.count)
        rows = rows.filter(pl.col("name").is_null() | pl.struct("name", "lot").is_first_distinct())
        found.append(rows.filter(~marked(pairs(rows, found[0])["first"], len(rows))) if found else rows)
    return found
