"""Joins each test to its evidence: derives parameters, judges the readings, and draws up its ledger."""

from dataclasses import replace

import numpy as np
import polars as pl

from qualcheck.arrays import Mask
from qualcheck.engine.cells import cells_of
from qualcheck.engine.chain import in_chain, with_those_passed_on
from qualcheck.engine.criteria.judge import judge_criterion
from qualcheck.engine.criteria.read_points import Schedule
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
from qualcheck.engine.sweeps import with_sweep_parameters
from qualcheck.engine.trial import Trial
from qualcheck.evidence.evidence import Evidence, TestEvidence
from qualcheck.evidence.identity import is_named, marked, pairs
from qualcheck.evidence.tables import Measurements
from qualcheck.spec.specification import Specification


def prepare_trials(spec: Specification, evidence: Evidence) -> dict[str, Trial]:
    trials = [
        _with_evidence(
            Trial(stage=stage, name=name, rules=rules), evidence.tests.get(f"{stage}.{name}"), spec
        )
        for stage, name, rules in spec.all_tests()
    ]
    judged: list[Trial] = []
    for position, trial in enumerate(trials):
        rejects = []
        if trial.stage == "screening" and trial.measurements:
            table, is_reject = in_chain(trial, trial.measurements, judged, trials[position + 1 :])
            rejects = [entries("measurements", table.roster.filter(is_reject), Fate.LEFT_OUT)]
            trial = _unless_empty(replace(trial, schedule=_schedule_of(table, ~is_reject)))
        if schedule := trial.schedule:
            found = {
                name: judge_criterion(rule, schedule, spec) for name, rule in trial.rules.criteria.items()
            }
            trial = replace(trial, criteria=found)
        if trial.evidence:
            ledger = Ledger.of(
                _accounts(trial, trial.evidence), [*_controls(trial, trial.evidence), *rejects]
            )
            if (counts := trial.evidence.counts) and counts.failures[counts.equal_lots > 1].any():
                ledger = replace(ledger, are_failures_placed=False)
            trial = replace(trial, books=settled(spec, trial, with_those_passed_on(trial, ledger, judged)))
        judged.append(trial)
    return {trial.id: trial for trial in judged}


def _with_evidence(trial: Trial, evidence: TestEvidence | None, spec: Specification) -> Trial:
    if evidence is None:
        return trial
    table, preparation = evidence.measurements, Outcome()
    if evidence.sweeps:
        table, preparation = with_sweep_parameters(spec, trial.id, evidence)
    sample = controls = None
    if table:
        table = with_formulas(table, spec)
        is_control = is_named(table.roster, evidence.controls)
        sample, controls = _schedule_of(table, ~is_control), _schedule_of(table, is_control)
    return _unless_empty(
        replace(trial, evidence=evidence, schedule=sample, controls=controls, preparation=preparation)
    )


def _unless_empty(trial: Trial) -> Trial:
    """A test whose only devices are controls or earlier rejects has no evidence."""
    evidence = trial.evidence
    if evidence and (trial.schedule or evidence.lifetimes or evidence.counts or evidence.stated.reported):
        return trial
    return Trial(stage=trial.stage, name=trial.name, rules=trial.rules)


def _schedule_of(table: Measurements, which: Mask) -> Schedule | None:
    if not which.any():
        return None
    chosen = table.only(which)
    return Schedule(chosen, cells_of(chosen))


def _accounts(trial: Trial, evidence: TestEvidence) -> list[Account]:
    accounts = []
    if schedule := trial.schedule:
        table, fates = schedule.table, [Fate.FAILED, Fate.UNREAD, Fate.UNDECIDED]
        fate = np.select([trial.failed, trial.unread, trial.undecided], fates, Fate.PASSED)
        # A blank last row does not show that the device was taken off early.
        last_row = np.maximum.reduceat(table.time, table.starts)
        time = np.where((last_row > schedule.hours_run) & ~trial.failed, np.nan, schedule.hours_run)
        rows = entries("measurements", table.roster, fate, time=time if table.timed else np.nan)
        accounts.append(
            Account("measurements", rows, table.time_unit if table.timed else None, bool(trial.criteria))
        )
    if evidence.lifetimes:
        accounts.append(account_of_lives(evidence.lifetimes))
    if evidence.counts:
        accounts.append(account_of_counts(evidence.counts, evidence.stated.lots))
    if not accounts and (reported := evidence.stated.reported):
        accounts.append(Account("reported", unnamed(Fate.PASSED, reported.devices, kind="reported")))
    return accounts


def _controls(trial: Trial, evidence: TestEvidence) -> list[pl.DataFrame]:
    found = [entries("measurements", trial.controls.table.roster, Fate.CONTROL)] if trial.controls else []
    if lives := evidence.control_lives:
        rows = entries("lifetimes", lives.roster, Fate.CONTROL, lives.count)
        rows = rows.filter(pl.col("name").is_null() | pl.struct("name", "lot").is_first_distinct())
        found.append(rows.filter(~marked(pairs(rows, found[0])["first"], len(rows))) if found else rows)
    return found
