"""Every check of plausibility, on every test."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from qualcheck.core.errors import refuse
from qualcheck.core.formatting import count_of, format_quantity, listing
from qualcheck.core.record import Assumption, Caution, Verdict
from qualcheck.core.units import CELSIUS, convert
from qualcheck.engine.case import Case
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.plausibility.repeats import constant_readings, identical_series
from qualcheck.engine.plausibility.vanishing import vanished_after_drift
from qualcheck.engine.stress_columns import (
    Stresses,
    as_columns,
    junction_readings,
    rows_of,
    step_levels,
    values_in,
    with_junction_temperature,
)
from qualcheck.engine.stress_limits import StressLimits
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.junction import CONTRADICTED, JUNCTION, contradiction
from qualcheck.spec.specification import Specification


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
    for table in run.tables:
        if JUNCTION in table.stresses and not stated.steps:
            sources.append(rows_of(table.stresses, (table.time != 0) | (not table.time.any())))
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


def _counts_disagree(spec: Specification, run: TestRun) -> Iterator[str]:
    if run.evidence is None:
        return
    accounts = [each for each in reversed(run.ledger.accounts) if each.kind != "reported"]
    devices: dict[str, int] = {each.kind: each.devices for each in accounts}
    failures: dict[str, int] = {each.kind: each.failures for each in accounts if each.kind != "measurements"}
    if reported := run.evidence.stated.reported:
        devices["reported figures"] = reported.devices
    # The supplier's limits may differ from the buyer's, but a dead device is a failure to both.
    if run.schedule and (dead := int(run.schedule.is_dead.sum())) > min(failures.values(), default=dead):
        failures["measurements"] = dead
    for noun, found in (("device", devices), ("failure", failures)):
        if len(set(found.values())) > 1:
            each = listing([f"{count_of(number, noun)} in its {kind}" for kind, number in found.items()])
            yield f"the evidence has {each}. Ask the supplier what explains the difference."


def _excluded_without_cause(spec: Specification, run: TestRun) -> Iterator[str]:
    cells = run.evidence.stated.counts if run.evidence else ()
    if excluded := sum(cell.excluded_failures for cell in cells if not cell.cause.strip()):
        yield (
            f"the supplier leaves out {count_of(excluded, 'failure')} and states no cause. Every failure is "
            "counted here. Ask for the failure analysis."
        )


# By the code of its caution. Each gives its messages.
CHECKS: dict[str, Callable[[Specification, TestRun], Iterable[str]]] = {
    "vanished_after_drift": vanished_after_drift,
    "constant_readings": constant_readings,
    "counts_disagree": _counts_disagree,
    "excluded_without_cause": _excluded_without_cause,
}
