"""What holds between screening steps: the drift settles, and rejects stay out."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from qualcheck.engine.case import Case
from qualcheck.engine.criteria.limit_checks import Readings
from qualcheck.engine.ledger import Fate
from qualcheck.engine.levels import standing
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.testing.judge import judge_trial
from qualcheck.engine.testing.tally import Tally, lots_of, tally_of
from qualcheck.engine.thresholds import drift
from qualcheck.engine.trial import Trial
from qualcheck.evidence.evidence import TestEvidence
from qualcheck.evidence.identity import nobody, roster_of
from qualcheck.exhibits import Column, Exhibit, Section, Table
from qualcheck.formatting import count_of, digits_to_tell, format_number, format_quantity, listing
from qualcheck.names import is_same
from qualcheck.result import Finding, Verdict
from qualcheck.spec.limits import Amount, LevelKey
from qualcheck.spec.rules import SlowerThan
from qualcheck.spec.specification import Specification
from qualcheck.units import DECIBEL, HOUR, NUMBER, PERCENT, Quantity

_SECTION = "screening"
_RELATIVE = Amount(Quantity(1, PERCENT), "initial")


def judge_screening(case: Case) -> Outcome:
    outcome = Outcome()
    steps: list[tuple[Trial, Tally]] = []
    for name, rules in case.spec.screening.items():
        trial, tally = case.trials[f"screening.{name}"], None
        if trial.evidence:
            tally = tally_of(case, trial)
            steps.append((trial, tally))
        outcome += judge_trial(case, trial, tally)
        if rule := rules.slower_than:
            outcome.findings.append(_settling_finding(case, trial, rule))
        outcome.findings += _reject_findings(case, trial)
    if steps:
        outcome.sections.insert(0, Section(_SECTION, "Screening yield", partial(_exhibits, case.spec, steps)))
    return outcome


def _median_rate(spec: Specification, trial: Trial, parameter: str) -> tuple[float, tuple[str, ...]]:
    """The lot's median size of relative drift, in % per hour, and the devices that cannot show theirs."""
    schedule, unit = trial.schedule, spec.parameters[parameter].unit
    if schedule is None or not schedule.table.timed or schedule.table.time_unit != HOUR:
        return np.nan, ()
    channel = max(schedule.channels(parameter), key=lambda each: int(each.is_read.sum()))
    if not channel.is_read.any() or unit == DECIBEL or unit.offset:
        return np.nan, ()
    table, readings = schedule.table, Readings.of(schedule, channel, parameter, unit)
    exact = readings.least == readings.most
    first = readings.extremes(1, exact & (table.point == schedule.point_at(None)))[0]
    last = readings.extremes(1, exact & (table.point == schedule.end[table.device]))[0]
    with np.errstate(all="ignore"):
        rates = np.abs(drift(last, first, _RELATIVE, unit)) / table.read_points[schedule.end]
    is_known = ~np.isnan(rates)
    return float(np.median(rates[is_known])) if is_known.any() else np.nan, trial.names(
        ~is_known & ~trial.failed
    )


def _settling_finding(case: Case, trial: Trial, rule: SlowerThan) -> Finding:
    earlier, parameter = case.trials[f"screening.{rule.step}"], case.spec.parameter_title(rule.parameter)
    (before, unread_before), (now, unread) = (
        _median_rate(case.spec, t, rule.parameter) for t in (earlier, trial)
    )
    unread = tuple(dict.fromkeys(unread_before + unread))
    # An equal rate is not slower, but no drift at all has settled.
    key: LevelKey = "above" if rule.factor == 1 else "min"
    ratio = np.inf if now == 0 and not np.isnan(before) else before / now if now else np.nan
    found = standing(np.array([float(f"{ratio:.10g}")]), {key: rule.factor}, NUMBER)
    fields: dict[str, Any] = found.figures | {"unread_devices": unread, "unit": "×"}
    if np.isnan(ratio) or unread:
        whose = f" for {listing(unread, 5)}" if unread and not np.isnan(ratio) else ""
        lacking = f"timed readings of {parameter} at the start and the end of both steps{whose}"
        fields |= {"verdict": Verdict.INCONCLUSIVE, "message": f"The evidence lacks {lacking}."}
        fields["request"] = f"{trial.title}: send {lacking}."
    else:
        times = format_number(ratio, digits_to_tell(ratio, rule.factor))
        fields["message"] = (
            f"The median drift of {parameter} is {format_quantity(now, '%/h')}, after "
            f"{format_quantity(before, '%/h')} in {earlier.title}: a ratio of {times}, which must be "
            f"{found.limit_text}."
        )
    slower = "slower" if key == "above" else f"at least {format_number(rule.factor)} times slower"
    return case.finding(
        f"{trial.id}.slower_than",
        rule,
        f"{trial.title}: drift has settled",
        requirement=f"{slower} than in {earlier.title}",
        section=trial.id if trial.evidence else "",
        **fields,
    )


def _later_tests(case: Case, step: Trial) -> Iterator[tuple[Trial, TestEvidence]]:
    trials = list(case.trials.values())
    for trial in trials[list(case.trials).index(step.id) + 1 :]:
        if (evidence := case.evidence.tests.get(trial.id)) and trial.rules.component == step.rules.component:
            yield trial, evidence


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


def _may_hold_rejects(case: Case, step: Trial, trial: Trial, roster: pl.DataFrame) -> bool:
    """Where its devices cannot be traced: their numbers are the rejects', or they are more than survived."""
    if trial.books is None or step.ledger.holds(roster, *Fate).any():
        return False
    own, theirs = lots_of(case, step), lots_of(case, trial)
    if (own or theirs) and not all(any(is_same(lot, each) for each in own) for lot in theirs):
        return False
    rejected, later = (
        each["serial"].str.extract(r"0*(\d+)\D*$") for each in (step.ledger.of_fate(Fate.FAILED), roster)
    )
    is_too_many = trial.stage == "tests" and trial.ledger.devices > step.ledger.devices - step.ledger.total(
        Fate.FAILED
    )
    return is_too_many or bool(later.is_in(rejected.drop_nulls().implode()).any())


def _reject_findings(case: Case, step: Trial) -> list[Finding]:
    if not (step.books and step.ledger.total(Fate.FAILED)):
        return []
    judged, rejects = case.evidence.stated.lot, step.ledger.names(Fate.FAILED)
    later = [(trial, _under_stress(evidence, judged)) for trial, evidence in _later_tests(case, step)]
    seen = [
        (
            trial,
            roster["name"]
            .filter(step.ledger.holds(roster, Fate.FAILED))
            .unique(maintain_order=True)
            .to_list(),
        )
        for trial, roster in later
    ]
    found: dict[str, Any]
    if returned := tuple(dict.fromkeys(name for _, names in seen for name in names)):
        where = "; ".join(f"{listing(names, 5)} in {trial.title}" for trial, names in seen if names)
        found = {"verdict": Verdict.FAIL, "message": f"Devices rejected in this step turn up again: {where}."}
        found |= {"observed": count_of(len(returned), "device"), "failed_devices": returned}
    elif untraced := listing(
        [each.title for each, roster in later if _may_hold_rejects(case, step, each, roster)]
    ):
        found = {
            "verdict": Verdict.INCONCLUSIVE,
            "message": f"The devices of {untraced} cannot be traced to this step, and may "
            "include its rejects.",
            "request": f"{untraced}: list the devices under the serial numbers that they had "
            f"in {step.title}.",
        }
    elif rejects and any(len(roster) for _, roster in later):
        message = f"No later test holds a device that this step rejected ({listing(rejects, 5)})."
        found = {"verdict": Verdict.PASS, "message": message, "observed": "none"}
    else:
        return []
    title, requirement = f"{step.title}: rejects stay out", "no reject in a later test"
    return [
        case.finding(
            f"{step.id}.rejects_removed", None, title, requirement=requirement, section=_SECTION, **found
        )
    ]


def _exhibits(spec: Specification, steps: list[tuple[Trial, Tally]]) -> Iterator[Exhibit]:
    yields = [100 * (1 - tally.failures / tally.devices) for _, tally in steps]
    so_far: dict[str, float] = {}
    cumulative = []
    for (trial, _), share in zip(steps, yields, strict=True):
        so_far[trial.rules.component] = so_far.get(trial.rules.component, 100) * share / 100
        cumulative.append(so_far[trial.rules.component])
    yield Table(
        "Yield, step by step",
        [
            Column("Step", [trial.title for trial, _ in steps]),
            Column("Entered", [tally.devices for _, tally in steps]),
            Column("Rejected", [tally.failures for _, tally in steps]),
            Column("Unread", [tally.unread for _, tally in steps]),
            Column("Yield", yields, "%"),
            Column("Yield so far", cumulative, "%"),
            Column(
                "May be rejected", ["any" if np.isinf(each.accept) else int(each.accept) for _, each in steps]
            ),
        ],
    )
    rejects = [(name, trial.title, why) for trial, _ in steps for name, why in _reasons(spec, trial)]
    if rejects:
        headings = ("Serial number", "Step", "Rejected for")
        yield Table(
            "Rejected devices",
            [Column(*each) for each in zip(headings, zip(*rejects, strict=True), strict=True)],
        )


def _reasons(spec: Specification, trial: Trial) -> Iterator[tuple[str, str]]:
    for device, name in zip(np.flatnonzero(trial.failed), trial.names(trial.failed), strict=True):
        assert trial.schedule is not None
        broken = [
            trial.rules.criteria[key].parameter for key, each in trial.criteria.items() if each.failed[device]
        ]
        reason = listing([spec.parameter_title(parameter) for parameter in dict.fromkeys(broken)])
        yield name, "dead" if trial.schedule.is_dead[device] else reason or "lost"
    measured = set(trial.names(trial.failed))
    yield from ((name, "failed") for name in trial.ledger.names(Fate.FAILED) if name not in measured)
