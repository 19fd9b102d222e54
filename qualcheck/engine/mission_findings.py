"""Whether a test ages its devices as much as the service does: `covers_mission`."""

from typing import Any

import numpy as np

from qualcheck.core.formatting import format_quantity, listing
from qualcheck.core.record import Verdict, overall
from qualcheck.core.stresses import SWING
from qualcheck.core.units import CYCLES, HOUR, Quantity
from qualcheck.engine.case import Case
from qualcheck.engine.outcome import NO_EVIDENCE, Outcome, inconclusive
from qualcheck.engine.predictions.acceleration_factors import Acceleration, cycles_per_hour
from qualcheck.engine.predictions.coverage import check_stated_temperatures, check_stresses
from qualcheck.engine.predictions.obstacles import Remarks
from qualcheck.engine.rules.alternatives import cells_by
from qualcheck.engine.rules.conditions import applied_stresses, judge_duration
from qualcheck.engine.stress_columns import Stresses
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.limits import Amount
from qualcheck.spec.prediction_keys import PredictionKeys, mission_keys
from qualcheck.spec.rules import Range


def judge_mission(case: Case, run: TestRun) -> Outcome:
    rule, remarks = run.rules.covers_mission, Remarks(run.id)
    assert rule is not None
    found = _judge(case, run, mission_keys(rule), remarks) if run.evidence else NO_EVIDENCE
    requirement = f"at least the equal of {case.spec.use.life} in service"
    finding = case.finding_on(run, "covers_mission", rule, "mission", requirement=requirement, **found)
    return Outcome([finding], remarks.cautions, remarks.assumptions)


def _judge(case: Case, run: TestRun, keys: PredictionKeys, remarks: Remarks) -> dict[str, Any]:
    spec, tables = case.spec, applied_stresses(case.spec, run)
    in_cycles = SWING in keys.laws or any(table.time_unit == CYCLES for table in run.tables)
    if in_cycles and spec.use.cycle_rate is None:
        return inconclusive("The test counts cycles. State 'cycle_rate' under 'use', such as 10 /day.")
    acceleration = Acceleration.of(spec, keys, in_cycles)
    check_stated_temperatures(None, acceleration, [run], remarks)
    for stresses in tables:
        check_stresses(run, stresses, keys, acceleration, remarks)
    if acceleration.idle(acceleration.service, len(acceleration.shares)).all():
        remarks.obstruct("A stress with a power law is zero throughout the service, so nothing would age.")
    if obstacles := remarks.obstacles:
        requests = " ".join(each.request for each in obstacles if each.request)
        return inconclusive(" ".join(each.reason for each in obstacles), requests)
    if constants := [f"{t.constant_name} {t.constant_text(t.given or 0)}" for t in acceleration.terms]:
        remarks.assume(f"{run.title} is carried to the service with {listing(constants)}, as specified.")
    cells = list(cells_by(set(acceleration.needed), run, tables)) or [(run, tables)]
    found = [_judge_cell(acceleration, *cell) for cell in cells]
    verdict = overall(each["verdict"] for each in found)
    return min(
        (each for each in found if each["verdict"] is verdict),
        key=lambda each: each.get("margin", 0) / (each.get("limit") or 1),
    )


def _judge_cell(acceleration: Acceleration, run: TestRun, tables: list[Stresses]) -> dict[str, Any]:
    """Its mildest stresses count for the whole of its time."""
    use, unit = acceleration.use, CYCLES if acceleration.in_cycles else HOUR
    assert use.life is not None
    assert run.evidence is not None
    hours, factor = use.life.to(HOUR) * use.duty, acceleration.factor_with(acceleration.given_slopes)
    with np.errstate(divide="ignore", over="ignore"):
        needed = hours / np.concatenate([factor(each) for each in tables])
    if not len(needed) or not 0 < needed.max() < 1e30:
        return inconclusive("By these laws the test's stresses age nothing. Check them and their units.")
    rule = Range.model_construct(min=Amount(Quantity(float(needed.max()), unit)))
    found = judge_duration(run, rule, None)
    service = hours * cycles_per_hour(use) if acceleration.in_cycles else hours
    mission, equal = (format_quantity(each, unit.symbol, 5) for each in (service, needed.max()))
    message = f"{mission} in service equal {equal} of this test. {found['message']}"
    if found["verdict"] is Verdict.FAIL and run.evidence.stated.conditions.steps:
        return found | inconclusive(f"{message} Only its mildest step earns credit here.")
    return found | {"message": message}
