"""At how many different levels of a stress a test ran."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from qualcheck.core.formatting import count_of, format_quantity, in_words, listing
from qualcheck.core.record import Finding, Verdict
from qualcheck.core.stresses import StressColumn
from qualcheck.core.units import NUMBER
from qualcheck.engine.case import Case
from qualcheck.engine.levels import is_lower, plain_limits, standing
from qualcheck.engine.rules.conditions import applied_stresses
from qualcheck.engine.rules.sample import no_evidence
from qualcheck.engine.stress_columns import set_points, values_in
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.rules import Range


def set_point_findings(case: Case, run: TestRun) -> Iterator[Finding]:
    for stress, rule in run.rules.set_points.items():
        found = _judge(case, run, stress, rule) if run.evidence else no_evidence()
        yield case.finding(
            f"{run.id}.set_points.{stress}",
            rule,
            f"{run.title}: levels of {in_words(stress)}",
            requirement=rule.levels_in_words(),
            section=run.id,
            **found,
        )


def _judge(case: Case, run: TestRun, stress: str, rule: Range) -> dict[str, Any]:
    tables = [stresses for stresses in applied_stresses(case.spec, run) if stress in stresses]
    unknown = {
        "verdict": Verdict.INCONCLUSIVE,
        "message": f"The evidence does not state the {in_words(stress)} for every device.",
        "request": f"{run.title}: state the {in_words(stress)} for every device.",
    }
    if not tables:
        return unknown
    unit = tables[0][stress].unit
    values = set_points(
        StressColumn(np.concatenate([values_in(each, stress, unit) for each in tables]), unit)
    )
    levels, limits = np.unique(values[~np.isnan(values)]), plain_limits(rule, NUMBER)
    found = standing(np.array([float(len(levels))]), limits, NUMBER)
    # An unstated level can only add to the count.
    is_settled = found.verdict is Verdict.PASS and all(map(is_lower, limits))
    if np.isnan(values).any() and not is_settled:
        return unknown
    named = listing([format_quantity(level, unit.symbol) for level in levels])
    count = count_of(len(levels), "level")
    required = f"the specification requires {found.limit_text}"
    return found.figures | {"message": f"It ran at {count} of {in_words(stress)} ({named}); {required}."}
