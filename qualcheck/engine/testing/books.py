"""The finding on a test whose evidence leaves something open, and what a signer should know of its lots."""

from collections.abc import Iterator

from qualcheck.engine.case import Case
from qualcheck.engine.ledger import UNNAMED_LOT
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.testing.tally import Tally, lots_of
from qualcheck.engine.trial import Trial
from qualcheck.formatting import count_of, listing
from qualcheck.result import Assumption, Caution, Finding, Verdict

_MOST_POINTS_QUOTED = 3
# The largest lot may hold this many times the devices of the smallest, before that is worth a word.
_UNEVEN = 4


def judge_books(case: Case, trial: Trial, tally: Tally) -> Outcome:
    outcome = Outcome(findings=list(_open_points(case, trial)))
    sizes = [int(rows["count"].sum()) for rows in trial.ledger.by_lot.values()]
    if sizes and max(sizes) > _UNEVEN * min(sizes) and not tally.is_per_lot:
        message = (
            f"{trial.title}: its lots are very uneven ({listing([str(each) for each in sizes], 8)} devices). "
            "The sample is judged as a whole; 'per: lot' holds each lot to it."
        )
        outcome.cautions.append(Caution("uneven_lots", message, trial.id))
    lots = lots_of(case, trial)
    if any(not each or each.startswith(UNNAMED_LOT) for each in lots):
        how = "with the sizes that it states" if sizes else "and nothing shows how many devices each gave"
        message = f"{trial.title}: {count_of(len(lots), 'lot')} are counted on the supplier's word, {how}."
        outcome.assumptions.append(Assumption(message, trial.id))
    return outcome


def _open_points(case: Case, trial: Trial) -> Iterator[Finding]:
    if not (points := trial.ledger.open):
        return
    quoted, rest = points[:_MOST_POINTS_QUOTED], len(points) - _MOST_POINTS_QUOTED
    said = [f"{each.at}: {each.message}" if each.at else each.message for each in quoted]
    more = [f"'qualcheck inspect' lists {rest} more."] if rest > 0 else []
    yield case.finding(
        f"{trial.id}.ledger",
        None,
        f"{trial.title}: open points in the evidence",
        verdict=Verdict.INCONCLUSIVE,
        message=" ".join([*said, *more, *dict.fromkeys(each.mend for each in quoted)]),
        requirement="every device, failure and hour accounted for",
        observed=count_of(len(points), "open point"),
        reading_at=points[0].at,
        request=f"{trial.title}: please explain this. {' '.join(said)}",
        section=trial.id,
    )
