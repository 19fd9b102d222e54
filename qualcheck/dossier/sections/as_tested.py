"""What the dossier shows of a test: how it was run, a chart for each criterion, and each device's figures."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.exhibits import Column, Exhibit, Facts, Table
from qualcheck.core.formatting import (
    capitalised,
    digits_to_tell,
    format_number,
    in_words,
    listing,
)
from qualcheck.core.record import Verdict
from qualcheck.core.units import convert
from qualcheck.dossier.sections.drift_charts import criterion_charts
from qualcheck.engine.as_run import duration_shown, span_in_words, stress_levels
from qualcheck.engine.case import Case
from qualcheck.engine.criteria.judgement import Judgement
from qualcheck.engine.rules.failure_criteria import criterion_title
from qualcheck.engine.rules.provenance import lots_in_words
from qualcheck.engine.rules.report import MOST_POINTS_QUOTED
from qualcheck.engine.tally import lots_of
from qualcheck.engine.test_run import TestRun
from qualcheck.engine.thresholds import drift, unit_of_level
from qualcheck.spec.specification import Specification

_MOST_DECIMALS = 5


def exhibits(case: Case, run: TestRun) -> Iterator[Exhibit]:
    spec = case.spec
    yield Facts("As tested", [(label, text) for label, text in _facts(case, run) if text], is_detail=True)
    if len(points := run.ledger.open) > MOST_POINTS_QUOTED:
        rows = [(str(each.at or ""), each.message, each.mend) for each in points]
        yield Table.of_rows("Open points", ("Where", "What", "How to settle it"), rows)
    for name, judgement in run.criteria.items():
        for chart in criterion_charts(spec, run.rules.criteria[name], judgement):
            yield replace(chart, finding=f"{run.id}.criteria.{name}")
    yield from _device_tables(spec, run)


def _facts(case: Case, run: TestRun) -> Iterator[tuple[str, str]]:
    assert run.evidence is not None
    stated = run.evidence.stated
    is_reported, balance = run.ledger.accounts[0].kind == "reported", run.ledger.balance
    yield "Devices", f"{balance.received} tested, as the supplier reports" if is_reported else str(balance)
    yield from ((capitalised(in_words(name)), level) for name, level in stress_levels(case, run).items())
    yield "Duration shown", duration_shown(run)
    yield "Duration declared", str(stated.conditions.duration or "")
    if (table := run.measurements) and table.timed:
        points = [format_number(point, 5) for point in table.read_points]
        points = points if len(points) <= 5 else [*points[:3], "…", points[-1]]
        yield "Read points", f"{', '.join(points)} {table.time_unit}"
        yield "Measured at", "" if table.measured_at is None else span_in_words(table.measured_at, "°C")
    if equivalent := run.rules.equivalent:
        yield "Equivalent time", f"by Arrhenius, at {equivalent.activation_energy}"
    yield "Controls", listing(run.controls.table.devices.to_list()) if run.controls else ""
    yield "Lots", lots_in_words(lots_of(case, run)) if run.ledger.lots or stated.lots else ""
    yield "Typed from", str(stated.source or "")
    yield "Specimen", stated.specimen
    yield "Performed by", stated.performed_by
    yield "Ended", str(stated.date or "")


def _device_tables(spec: Specification, run: TestRun) -> Iterator[Table]:
    shown = {
        name: judgement
        for name, judgement in run.criteria.items()
        if (judgement.worst or judgement.observed) and not run.rules.criteria[name].statistic
    }
    if run.schedule is None or not shown:
        return
    nearest = [check.closeness for judgement in shown.values() for check in judgement.checks]
    is_open = run.unread | run.undecided
    order = np.lexsort((-np.max(nearest, axis=0) if nearest else is_open, ~is_open, ~run.failed))
    kinds = np.array([Verdict.PASS, Verdict.INCONCLUSIVE, Verdict.FAIL], dtype=object)
    verdicts = kinds[is_open + 2 * run.failed]
    columns = [
        _figure_column(criterion_title(spec, run.rules.criteria[name]), each) for name, each in shown.items()
    ]
    has_drift = any(each.worst and each.worst.check.baseline is not None for each in shown.values())
    yield Table(
        "Each device at its worst read point",
        [
            Column("Device", run.schedule.table.devices.gather(order).to_list()),
            *(
                replace(column, values=np.asarray(column.values)[order], flagged=each.failed[order])
                for column, each in zip(columns, shown.values(), strict=True)
            ),
            Column("Verdict", verdicts[order].tolist()),
        ],
        note="Worst device first."
        + " Δ is the drift from the device's own baseline." * has_drift
        + " Underlined: the criterion that it failed." * any(each.failed.any() for each in shown.values()),
        leading=0 if run.stage == "screening" and not is_open.any() else int((run.failed | is_open).sum()),
    )


def _figure_column(title: str, judgement: Judgement) -> Column:
    """Each device's figure for the kind of limit, level or drift, that the lot comes nearest to."""
    worst = judgement.worst
    if worst is None:
        is_unread = judgement.gaps.missing | judgement.gaps.unmeasured
        return Column(title, np.where(judgement.failed, "not met", np.where(is_unread, "–", "met")))
    alike = [
        check for check in judgement.checks if (check.baseline is None) == (worst.check.baseline is None)
    ]
    unit = worst.check.readings.unit
    figures = np.array(
        [
            convert(check.extreme, unit, unit_of_level(worst.check.limit, unit))
            if check.baseline is None
            else drift(check.extreme, check.baseline, worst.check.amount_for(worst.index), unit)
            for check in alike
        ]
    )
    nearest = np.argmax([check.closeness for check in alike], axis=0)
    heading = title if worst.check.baseline is None else f"Δ\u00a0{title}"
    own = figures[nearest, np.arange(len(nearest))]
    digits = digits_to_tell(worst.value, worst.limit)
    return Column(heading, own, worst.unit, digits, _decimals(own, digits, worst.limit))


def _decimals(figures: Floats, digits: int, limit: float) -> int | None:
    """Places for a whole column, so that it lines up, tells devices apart and claims no false precision."""
    known = figures[np.isfinite(figures)]
    if not known.any():
        return None
    largest, spread = np.abs(known).max(), np.ptp(known)
    # One wild reading must not round the others away.
    scale = min(largest, abs(limit)) if limit and math.isfinite(limit) else largest
    decimals = digits - 1 - math.floor(math.log10(scale))
    if spread > 1e-6 * largest:
        decimals = max(decimals, 1 - math.floor(math.log10(spread)))
    needed = next((n for n in range(decimals) if np.allclose(known, known.round(n), 1e-9, 0)), decimals)
    return needed if 0 <= needed <= _MOST_DECIMALS and largest < 1e4 else None
