"""Joins each test to its evidence: derives parameters, sets controls apart, chains the screening steps."""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from qualcheck.arrays import Mask
from qualcheck.engine.cells import cells_of
from qualcheck.engine.criteria.judge import judge_criterion
from qualcheck.engine.criteria.read_points import Schedule
from qualcheck.engine.derived_parameters import with_formulas
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.sweeps import with_sweep_parameters
from qualcheck.engine.trial import Trial
from qualcheck.evidence.evidence import Evidence, TestEvidence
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
        if trial.stage == "screening" and trial.measurements:
            trial = _in_chain(trial, trial.measurements, judged, trials[position + 1 :])
        schedule = trial.schedule
        criteria = trial.rules.criteria if schedule else {}
        found = {name: judge_criterion(rule, schedule, spec) for name, rule in criteria.items() if schedule}
        judged.append(replace(trial, criteria=found))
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
        is_control = _is_among(table, pl.Series(evidence.controls, dtype=pl.String))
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


def _is_among(table: Measurements, names: pl.Series) -> Mask:
    return table.devices.is_in(names.implode()).to_numpy()


def _in_chain(step: Trial, table: Measurements, earlier: list[Trial], later: list[Trial]) -> Trial:
    """The step without earlier rejects, and with a blank row for each device that should be in it."""

    def of_same_flow(trials: list[Trial]) -> list[tuple[Trial, pl.Series]]:
        return [
            (trial, trial.measurements.devices)
            for trial in trials
            if trial.stage == "screening"
            and trial.measurements
            and trial.rules.component == step.rules.component
        ]

    none = pl.Series([], dtype=pl.String)
    rejects = pl.concat([none, *(names.filter(trial.failed) for trial, names in of_same_flow(earlier))])
    expected = pl.concat([none, *(names for _, names in of_same_flow(earlier + later))]).unique(
        maintain_order=True
    )
    accounted_for = pl.concat([table.devices, rejects])
    whole = _with_blank_rows(table, expected.filter(~expected.is_in(accounted_for.implode())))
    return _unless_empty(replace(step, schedule=_schedule_of(whole, ~_is_among(whole, rejects))))


def _with_blank_rows(table: Measurements, names: pl.Series) -> Measurements:
    """The new devices join the cell of the last one, so that they lack its read points."""
    count = len(names)
    if not count:
        return table

    def padded(values: NDArray[Any], fill: Any) -> NDArray[Any]:
        return np.append(values, np.full(count, fill, dtype=values.dtype))

    stressed_row = min(int(table.starts[-1]) + 1, len(table.device) - 1)
    return replace(
        table,
        devices=pl.concat([table.devices, names]),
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
            name: labels.extend_constant(labels[-1] if name == "lot" else None, count)
            for name, labels in table.labels.items()
        },
    )
