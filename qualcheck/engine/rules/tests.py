"""All the rules of one test."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import groupby

from qualcheck.core.exhibits import Section
from qualcheck.core.formatting import count_of, listing
from qualcheck.core.names import UNNAMED_LOT, is_within
from qualcheck.core.record import Assumption, Caution, Finding, Verdict
from qualcheck.engine.case import Case
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.rules.alternatives import alternative_findings
from qualcheck.engine.rules.conditions import condition_findings, set_point_findings
from qualcheck.engine.rules.controls import judge_controls
from qualcheck.engine.rules.failure_criteria import criterion_cautions, criterion_finding
from qualcheck.engine.rules.lot_distributions import judge_distributions
from qualcheck.engine.rules.overstress import overstress_findings
from qualcheck.engine.rules.provenance import origin_findings
from qualcheck.engine.rules.report import MOST_POINTS_QUOTED, with_requests
from qualcheck.engine.rules.sample import group_findings, sample_findings
from qualcheck.engine.rules.scope import on_the_suppliers_word, until_known_to_apply
from qualcheck.engine.rules.screened import judge_screened
from qualcheck.engine.tally import Tally, lots_of, tally_of
from qualcheck.engine.test_run import TestRun

# The largest lot may hold this many times the devices of the smallest, before that is worth a word.
_UNEVEN = 4


def judge_tests(case: Case, judge_mission: Callable[[Case, TestRun], Outcome]) -> Outcome:
    """`judge_mission` is handed in, since it rests on the predictions and those rest on these rules."""
    outcome = Outcome()
    for run in case.runs.values():
        if run.stage == "tests":
            mission = judge_mission(case, run) if run.rules.covers_mission else None
            outcome += judge_run(case, run, tally_of(case, run) if run.evidence else None, mission)
    return outcome


def judge_run(case: Case, run: TestRun, tally: Tally | None, mission: Outcome | None = None) -> Outcome:
    controls, suspects = judge_controls(case, run)
    findings = [
        *alternative_findings(case, run),
        *condition_findings(case, run),
        *set_point_findings(case, run),
        *overstress_findings(case, run, tally),
        *origin_findings(case, run),
        *sample_findings(case, run, tally),
        *group_findings(case, run),
        *(
            criterion_finding(case, run, name, tally, suspects.get(name, ()))
            for name in run.rules.criteria
            if name not in on_the_suppliers_word(run)
        ),
    ]
    outcome = Outcome(findings=findings, cautions=list(criterion_cautions(case.spec, run)))
    outcome += mission or Outcome()
    if tally:
        outcome += _judge_books(case, run, tally)
        outcome.sections.append(Section(run.id, run.title, "as_tested", (case, run)))
    outcome += judge_screened(case, run)
    outcome += judge_distributions(case, run)
    outcome += controls
    outcome += run.preparation
    has_other_use = (
        getattr(run.rules, "slower_than", None) or case.predictions_from[run.id] or run.rules.applies
    )
    if tally is None and not outcome.findings and not has_other_use:
        message = f"{run.title} has no evidence. The specification gives it no rule, so no finding misses it."
        outcome.cautions.append(Caution("test_without_rules", message))
    if tally is None:
        request = f"{run.title}: send its conditions and the results of every device."
        outcome.findings = [replace(finding, section="", request=request) for finding in outcome.findings]
    outcome.findings = until_known_to_apply(case, run, with_requests(case, run, outcome.findings))
    return outcome


def _judge_books(case: Case, run: TestRun, tally: Tally) -> Outcome:
    """The finding on what its evidence leaves open, and what a signer should know of its lots."""
    outcome = Outcome(findings=list(_open_points(case, run)))
    sizes = [int(rows["count"].sum()) for rows in run.ledger.by_lot.values()]
    if sizes and max(sizes) > _UNEVEN * min(sizes) and not tally.is_per_lot:
        message = (
            f"{run.title}: its lots are very uneven ({listing([str(each) for each in sizes], 8)} devices). "
            "The sample is judged as a whole; 'per: lot' holds each lot to it."
        )
        outcome.cautions.append(Caution("uneven_lots", message, run.id))
    lots, judged = lots_of(case, run), case.evidence.stated.lot
    others = [
        lot
        for lot in lots
        if not (is_within(lot, judged) or is_within(judged, lot) or lot.startswith(UNNAMED_LOT))
    ]
    is_whole = len(others) == len(lots)
    if judged and others and all(lots) and not run.rules.component and (is_whole or not run.rules.lots):
        how = "and not on" if is_whole else "as well as on"
        message = f"{run.title} was run on lot {listing(others, 5)}, {how} lot {judged}, which is judged."
        outcome.cautions.append(Caution("other_lot", message, run.id))
    if any(not each or each.startswith(UNNAMED_LOT) for each in lots):
        how = "with the sizes that it states" if sizes else "and nothing shows how many devices each gave"
        message = f"{run.title}: {count_of(len(lots), 'lot')} are counted on the supplier's word, {how}."
        outcome.assumptions.append(Assumption(message, run.id))
    return outcome


def _open_points(case: Case, run: TestRun) -> Iterator[Finding]:
    if not (points := run.ledger.open):
        return
    quoted, rest = points[:MOST_POINTS_QUOTED], len(points) - MOST_POINTS_QUOTED
    said = [f"{each.at}: {each.message}" if each.at else each.message for each in quoted]
    alike = groupby(zip(said, quoted, strict=True), lambda pair: pair[1].mend)
    with_mends = [" ".join([*(text for text, _ in pairs), mend]) for mend, pairs in alike]
    more = [f"'qualcheck inspect' lists {rest} more."] if rest > 0 else []
    yield case.finding_on(
        run,
        "ledger",
        None,
        "open points in the evidence",
        verdict=Verdict.INCONCLUSIVE,
        message=" ".join([*with_mends, *more]),
        requirement="every device, failure and hour accounted for",
        observed=count_of(len(points), "open point"),
        reading_at=points[0].at,
        request=f"{run.title}: please explain this. {' '.join(said)}",
    )
