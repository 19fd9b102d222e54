"""Findings that are not a pass, accepted on record."""

from collections.abc import Callable
from dataclasses import replace

from qualcheck.core.record import Caution, Finding, Verdict, Waived
from qualcheck.engine.case import Case
from qualcheck.engine.outcome import Outcome


def apply_waivers(case: Case, outcome: Outcome, judge_again: Callable[[Case, str], Finding | None]) -> None:
    """`judge_again` gives the finding of an id under another specification."""
    for position, finding in enumerate(outcome.findings):
        waiver = case.spec.waivers.get(finding.id)
        if waiver is None or finding.verdict is Verdict.PASS:
            continue
        if obstacle := _obstacle(case, finding.id, judge_again):
            outcome.cautions.append(Caution("waiver_not_applied", f"{finding.title}: its waiver {obstacle}."))
        else:
            waived = Waived(finding.verdict, waiver.reason, waiver.approved_by, waiver.lot)
            outcome.findings[position] = replace(finding, verdict=Verdict.WAIVED, waiver=waived)


def _obstacle(case: Case, finding_id: str, judge_again: Callable[[Case, str], Finding | None]) -> str:
    if obstacle := case.waiver_obstacle(finding_id):
        return obstacle
    if relaxed := case.loaded.relaxed.get(finding_id):
        again = judge_again(case.with_spec(relaxed), finding_id)
        if again is None or again.verdict is not Verdict.PASS:
            return "holds only up to a relaxed limit, which is not shown to be met either"
    return ""
