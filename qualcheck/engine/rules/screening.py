"""What holds between screening steps: the drift settles, and rejects stay out."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats
from qualcheck.core.exhibits import Section
from qualcheck.core.formatting import count_of, digits_to_tell, format_number, format_quantity, listing
from qualcheck.core.names import folded, is_same
from qualcheck.core.record import Finding, Verdict
from qualcheck.core.units import DECIBEL, HOUR, NUMBER, PERCENT, Quantity
from qualcheck.engine.case import Case
from qualcheck.engine.criteria.limit_checks import Readings
from qualcheck.engine.ledger import Fate
from qualcheck.engine.levels import standing
from qualcheck.engine.outcome import Outcome, inconclusive
from qualcheck.engine.rules.tests import judge_run
from qualcheck.engine.stand_ins import is_scatter
from qualcheck.engine.tally import Tally, lots_of, tally_of
from qualcheck.engine.test_run import TestRun
from qualcheck.engine.thresholds import drift
from qualcheck.evidence.evidence import TestEvidence
from qualcheck.evidence.identity import nobody, roster_of
from qualcheck.spec.limits import Amount, LevelKey
from qualcheck.spec.rules import SlowerThan
from qualcheck.spec.specification import Specification

_SECTION = "screening"
# Of the drift that a step allows. Less than this, without a trend, is the noise of the readings.
_SLIGHT = 0.1
_RELATIVE = Amount(Quantity(1, PERCENT), "initial")


def judge_screening(case: Case) -> Outcome:
    outcome = Outcome()
    steps: list[tuple[TestRun, Tally]] = []
    for name, rules in case.spec.screening.items():
        run, tally = case.runs[f"screening.{name}"], None
        if run.evidence:
            tally = tally_of(case, run)
            steps.append((run, tally))
        outcome += judge_run(case, run, tally)
        if rule := rules.slower_than:
            outcome.findings.append(_settling_finding(case, run, rule))
        outcome.findings += _reject_findings(case, run)
    if steps:
        section = Section(_SECTION, "Screening yield", "screening_yield", (case.spec, steps))
        outcome.sections.insert(0, section)
    return outcome


def _rates(spec: Specification, run: TestRun, parameter: str) -> tuple[Floats, tuple[str, ...]]:
    """The devices' relative drifts, in % per hour, and the devices that cannot show theirs."""
    schedule, unit = run.schedule, spec.parameters[parameter].unit
    if schedule is None or not schedule.table.timed or schedule.table.time_unit != HOUR:
        return np.zeros(0), ()
    channel = max(schedule.channels(parameter), key=lambda each: int(each.is_read.sum()))
    if not channel.is_read.any() or unit == DECIBEL or unit.offset:
        return np.zeros(0), ()
    table, readings = schedule.table, Readings.of(schedule, channel, parameter, unit)
    exact = readings.least == readings.most
    first = readings.extremes(1, exact & (table.point == schedule.point_at(None)))[0]
    last = readings.extremes(1, exact & (table.point == schedule.end[table.device]))[0]
    with np.errstate(all="ignore"):
        rates = drift(last, first, _RELATIVE, unit) / table.read_points[schedule.end]
    is_known = ~np.isnan(rates)
    return rates[is_known], run.names(~is_known & ~run.failed)


def _is_slight(run: TestRun, parameter: str) -> bool:
    """Whether the median device uses next to nothing of the drift that the step allows."""
    with np.errstate(all="ignore"):
        shares = [
            np.abs(check.extreme - check.baseline) / check.span
            for name, judgement in run.criteria.items()
            if run.rules.criteria[name].parameter == parameter
            for check in judgement.checks
            if check.baseline is not None and not run.rules.criteria[name].statistic
        ]
    return bool(shares) and all(np.median(np.nan_to_num(each, nan=1)) <= _SLIGHT for each in shares)


def _settling_finding(case: Case, run: TestRun, rule: SlowerThan) -> Finding:
    earlier, parameter = case.runs[f"screening.{rule.step}"], case.spec.parameter_title(rule.parameter)
    (first, unread_before), (second, unread) = (_rates(case.spec, t, rule.parameter) for t in (earlier, run))
    before, now = (float(np.median(np.abs(each))) if len(each) else np.nan for each in (first, second))
    unread = tuple(dict.fromkeys(unread_before + unread))
    # An equal rate is not slower, but no drift at all has settled.
    key: LevelKey = "above" if rule.factor == 1 else "min"
    ratio = np.inf if now == 0 and not np.isnan(before) else before / now if now else np.nan
    found = standing(np.array([float(f"{ratio:.10g}")]), {key: rule.factor}, NUMBER)
    fields: dict[str, Any] = found.figures | {"unread_devices": unread, "unit": "×"}
    if np.isnan(ratio) or unread:
        whose = f" for {listing(unread, 5)}" if unread and not np.isnan(ratio) else ""
        lacking = f"timed readings of {parameter} at the start and the end of both steps{whose}"
        fields |= inconclusive(f"The evidence lacks {lacking}.", f"{run.title}: send {lacking}.")
    elif found.verdict is Verdict.FAIL and is_scatter(second):
        message = f"The readings of {parameter} scatter both ways, and show no drift of the lot in this step."
        fields = {"verdict": Verdict.PASS, "message": message, "observed": "no drift"}
        if not _is_slight(run, rule.parameter):
            doubt = f"{message} But they scatter too widely to show that the ageing has slowed."
            fields |= inconclusive(doubt, f"{run.title}: read {parameter} with less scatter.")
    else:
        times = format_number(ratio, digits_to_tell(ratio, rule.factor))
        fields["message"] = (
            f"The median drift of {parameter} is {format_quantity(now, '%/h')}, after "
            f"{format_quantity(before, '%/h')} in {earlier.title}: a ratio of {times}, which must be "
            f"{found.limit_text}."
        )
    slower = "slower" if key == "above" else f"at least {format_number(rule.factor)} times slower"
    fields |= {"requirement": f"{slower} than in {earlier.title}", "section": run.id if run.evidence else ""}
    return case.finding_on(run, "slower_than", rule, "drift has settled", **fields)


def _later_tests(case: Case, step: TestRun) -> Iterator[tuple[TestRun, TestEvidence]]:
    runs = list(case.runs.values())
    for run in runs[list(case.runs).index(step.id) + 1 :]:
        if (evidence := case.evidence.tests.get(run.id)) and run.rules.component == step.rules.component:
            yield run, evidence


def _under_stress(evidence: TestEvidence, judged: str) -> pl.DataFrame:
    """Its named devices. Those of no stated lot are of the one that the evidence file gives."""
    rosters = [roster_of(nobody(0), {})]
    if table := evidence.measurements:
        is_read = np.any([table.dead, *(~np.isnan(values) for values in table.values.values())], axis=0)
        rosters.append(table.roster.filter(table.any_row(is_read) | bool(table.texts)))
    rosters += [
        each.roster for each in (evidence.sweeps and evidence.sweeps.curves, evidence.lifetimes) if each
    ]
    lots = evidence.stated.lots or (judged,)
    roster = pl.concat(rosters).drop_nulls("name")
    return roster.with_columns(pl.col("lot").fill_null(lots[0])) if len(lots) == 1 and lots[0] else roster


def _are_known_by_other_names(step: TestRun, run: TestRun) -> bool:
    assert step.evidence is not None
    assert run.evidence is not None
    rejects = step.ledger.of_fate(Fate.FAILED)["serial"].drop_nulls()
    theirs = [
        each.filter(pl.col("name").is_in(rejects.implode()))["other"] for each in step.evidence.other_names
    ]
    later = [each["other"] for each in run.evidence.other_names]
    serials = run.ledger.sample["serial"].drop_nulls()
    return any(
        folded(pl.concat(ours)).is_in(folded(pl.concat(others)).implode()).any()
        for ours, others in (([rejects, *theirs], later), (theirs, [serials]))
        if ours and others
    )


def _may_hold_rejects(case: Case, step: TestRun, run: TestRun, roster: pl.DataFrame) -> bool:
    """Whether it has devices that the step never saw: beside known ones, numbered as a reject, or many."""
    if run.books is None:
        return False
    own, theirs = lots_of(case, step), lots_of(case, run)
    if (own or theirs) and not all(any(is_same(lot, each) for each in own) for lot in theirs):
        return False
    if _are_known_by_other_names(step, run):
        return True
    is_known = step.ledger.holds(roster, *Fate)
    strangers = roster.filter(~is_known & ~run.ledger.holds(roster, Fate.CONTROL))
    if is_known.any():
        return run.stage == "tests" and len(strangers) > 0
    rejected, later = (
        each["serial"].str.extract(r"0*(\d+)\D*$") for each in (step.ledger.of_fate(Fate.FAILED), strangers)
    )
    passed_on = step.ledger.devices - step.ledger.total(Fate.FAILED)
    is_too_many = run.stage == "tests" and run.ledger.devices > passed_on
    return is_too_many or bool(later.is_in(rejected.drop_nulls().implode()).any())


def _reject_findings(case: Case, step: TestRun) -> list[Finding]:
    if not (step.books and step.ledger.total(Fate.FAILED)):
        return []
    judged, rejects = case.evidence.stated.lot, step.ledger.names(Fate.FAILED)
    later = [(run, _under_stress(evidence, judged)) for run, evidence in _later_tests(case, step)]
    rejected = [(run, each["name"].filter(step.ledger.holds(each, Fate.FAILED))) for run, each in later]
    seen = [(run, names.unique(maintain_order=True).to_list()) for run, names in rejected]
    found: dict[str, Any]
    if returned := tuple(dict.fromkeys(name for _, names in seen for name in names)):
        where = "; ".join(f"{listing(names, 5)} in {run.title}" for run, names in seen if names)
        found = {"verdict": Verdict.FAIL, "message": f"Devices rejected in this step turn up again: {where}."}
        found |= {"observed": count_of(len(returned), "device"), "failed_devices": returned}
    elif untraced := listing(
        [each.title for each, roster in later if _may_hold_rejects(case, step, each, roster)]
    ):
        found = inconclusive(
            f"The devices of {untraced} cannot be traced to this step, and may include its rejects.",
            f"{untraced}: list the devices under the serial numbers that they had in {step.title}.",
        )
    elif rejects and any(len(roster) for _, roster in later):
        message = f"No later test holds a device that this step rejected ({listing(rejects, 5)})."
        found = {"verdict": Verdict.PASS, "message": message, "observed": "none"}
    else:
        return []
    found |= {"requirement": "no reject in a later test", "section": _SECTION}
    return [case.finding_on(step, "rejects_removed", None, "rejects stay out", **found)]
