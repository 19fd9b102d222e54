"""The finding on a test whose evidence leaves something open, and what a signer should know of its lots."""

from collections.abc import Iterator
from itertools import groupby

from qualcheck.core.formatting import count_of, listing
from qualcheck.core.names import is_within
from qualcheck.core.record import Assumption, Caution, Finding, Verdict
from qualcheck.engine.case import Case
from qualcheck.engine.ledger import UNNAMED_LOT
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.tally import Tally, lots_of
from qualcheck.engine.test_run import TestRun

MOST_POINTS_QUOTED = 3
# The largest lot may hold this many times the devices of the smallest, before that is worth a word.
_UNEVEN = 4


def judge_books(case: Case, run: TestRun, tally: Tally) -> Outcome:
    outcome = Outcome(findings=list(_open_points(case, run)))
    sizes = [int(rows["count"].sum()) for rows in run.ledger.by_lot.values()]
    if sizes and max(sizes) > _UNEVEN * min(sizes) and not tally.is_per_lot:
        message = (
            f"{run.title}: its lots are very uneven ({listing([str(each) for each in sizes], 8)} devices). "
            "The sample is judged as a whole; 'per: lot' holds each lot to it."
        )
        outcome.cautions.append(Caution("uneven_lots", message, run.id))
    lots = lots_of(case, run)
    judged = case.evidence.stated.lot
    if (
        judged
        and all(lots)
        and not run.rules.component
        and not any(
            is_within(each, judged) or is_within(judged, each) or each.startswith(UNNAMED_LOT)
            for each in lots
        )
    ):
        message = f"{run.title} was run on lot {listing(lots, 5)}, and not on lot {judged}, which is judged."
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
    yield case.finding(
        f"{run.id}.ledger",
        None,
        f"{run.title}: open points in the evidence",
        verdict=Verdict.INCONCLUSIVE,
        message=" ".join([*with_mends, *more]),
        requirement="every device, failure and hour accounted for",
        observed=count_of(len(points), "open point"),
        reading_at=points[0].at,
        request=f"{run.title}: please explain this. {' '.join(said)}",
        section=run.id,
    )
