"""Every check of plausibility, on every test."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from qualcheck.core.errors import refuse
from qualcheck.core.formatting import format_quantity
from qualcheck.core.record import Assumption, Caution, Verdict
from qualcheck.core.units import CELSIUS, convert
from qualcheck.engine.case import Case
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.plausibility.counts import counts_disagree, excluded_without_cause
from qualcheck.engine.plausibility.repeats import constant_readings, identical_series
from qualcheck.engine.plausibility.vanishing import vanished_after_drift
from qualcheck.engine.stress_columns import (
    Stresses,
    as_columns,
    junction_readings,
    step_levels,
    values_in,
    with_junction_temperature,
)
from qualcheck.engine.stress_limits import StressLimits
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.junction import CONTRADICTED, JUNCTION, contradiction
from qualcheck.spec.specification import Specification

# By the code of its caution. Each gives its messages.
CHECKS: dict[str, Callable[[Specification, TestRun], Iterable[str]]] = {
    "vanished_after_drift": vanished_after_drift,
    "constant_readings": constant_readings,
    "counts_disagree": counts_disagree,
    "excluded_without_cause": excluded_without_cause,
}


def question_evidence(case: Case) -> Outcome:
    runs = list(case.runs.values())
    found = [
        (code, run, text) for run in runs for code, check in CHECKS.items() for text in check(case.spec, run)
    ]
    found += [("identical_series", run, text) for run, text in identical_series(runs)]
    found += [(CONTRADICTED, run, text) for run in runs for text in _junction_in_test(case, run)]
    outcome = Outcome(cautions=[Caution(code, f"{run.title}: {text}", run.id) for code, run, text in found])
    outcome.cautions += case.loaded.cautions
    if case.spec.part.cooled:
        message = "The part is cooled, on the specification's word, so a stated junction temperature stands."
        outcome.assumptions.append(Assumption(message))
    return outcome


def _junction_in_test(case: Case, run: TestRun) -> Iterator[str]:
    if run.evidence is None:
        return
    spec, stated = case.spec, run.evidence.stated.conditions
    sources: list[Stresses] = [as_columns(step_levels(stated))]
    for table in (run.measurements, run.evidence.lifetimes, run.evidence.counts):
        if table is not None and JUNCTION in table.stresses and not stated.steps:
            ran = (table.time > 0) | (not table.time.any())
            sources.append(
                {name: replace(each, values=each.values[ran]) for name, each in table.stresses.items()}
            )
    for stresses in (each for each in sources if JUNCTION in each):
        given, implied, is_contradicted = junction_readings(stresses, spec.part)
        if not is_contradicted.any():
            continue
        taken = values_in(with_junction_temperature(stresses, spec.part), JUNCTION, CELSIUS)
        row = np.where(is_contradicted, np.abs(given - implied), 0).argmax()
        text = contradiction(given[row], implied[row])
        # The reading that earns less credit is the kinder one under a condition such as `max`.
        if rule := run.rules.conditions.stresses.get(JUNCTION):
            limits = StressLimits(spec, JUNCTION, rule, stresses)
            other = np.where(is_contradicted & (taken == given), implied, given)
            used, unused = (
                limits.standing_of(convert(each, CELSIUS, limits.unit)).verdict
                for each in (taken, np.where(np.isnan(other), taken, other))
            )
            if used is Verdict.PASS and unused is not Verdict.PASS:
                raise refuse(
                    case.evidence.place(run.id),
                    f"{run.title}: {text} Only one of them meets the test's condition. Ask the supplier "
                    "for the true figures.",
                )
        yield f"{text} It is taken as {format_quantity(taken[row], '°C', 4)}."
