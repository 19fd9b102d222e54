"""What a supplier's report leaves open as a whole, and what to ask for where it falls short."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from qualcheck.core.exhibits import Section
from qualcheck.core.formatting import count_of, listing
from qualcheck.core.record import Finding, OpenPoint, Verdict
from qualcheck.engine.case import Case
from qualcheck.engine.ledger import Fate
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.evidence import Summary
from qualcheck.readers.notes import quoted

REPORT = "evidence.report"
MOST_POINTS_QUOTED = 3
_GRADE = re.compile(r"(?i)\bgrade\W{1,4}(\d)\b")
_COUNTS = "the number of lots, the devices tested in each, and how many failed"


def judge_report(case: Case) -> Outcome:
    if (summary := case.evidence.summary) is None:
        return Outcome()
    outcome = Outcome(sections=[Section(REPORT, "The supplier’s report", "supplier_report", (case,))])
    unfinished = (
        OpenPoint(
            rows[0].at, f"{run.title} ends on {day}, which is yet to come.", "Ask for its final result."
        )
        for run in case.runs.values()
        if (rows := summary.rows_of(run.id))
        and run.evidence
        and (day := run.evidence.last_dated)
        and day > case.checked_on
    )
    if points := (*unfinished, *_milder_grade(case, summary), *_dated_ahead(case, summary), *summary.points):
        said = " ".join(f"{each.at}: {each.message}" for each in points[:MOST_POINTS_QUOTED])
        rest = len(points) - MOST_POINTS_QUOTED
        finding = case.finding(
            REPORT,
            None,
            "Open points in the report",
            verdict=Verdict.INCONCLUSIVE,
            message=f"{said} {points[:MOST_POINTS_QUOTED][-1].mend}"
            + f" 'qualcheck inspect' lists {rest} more." * (rest > 0),
            requirement="every failure and remark accounted for",
            observed=count_of(len(points), "open point"),
            reading_at=points[0].at,
            section=REPORT,
            request=f"Please explain this. {' '.join(f'{each.at}: {each.message}' for each in points[:10])}",
        )
        outcome.findings.append(finding)
    return outcome


def _milder_grade(case: Case, summary: Summary) -> Iterator[OpenPoint]:
    """Grade 0 is the hottest."""
    required = _GRADE.findall(" ".join([case.spec.id, *(each.name for each in case.loaded.packs)]))
    for at, text in summary.prose if required else ():
        if (stated := _GRADE.findall(text)) and min(stated) > min(required):
            message = (
                f"The report is for grade {min(stated)}, and the specification for grade {min(required)}."
            )
            yield OpenPoint(at, message, "Ask the supplier for which temperatures the part is rated.")


def _dated_ahead(case: Case, summary: Summary) -> Iterator[OpenPoint]:
    from qualcheck.readers.report.stated_dates import dates_in

    for at, text in summary.prose:
        is_of_validity = re.search(r"(?i)valid|expir|until|effective|ship|calibrat", text)
        if not is_of_validity and any(each.first > case.checked_on for each in dates_in(text)):
            yield OpenPoint(
                at, f"{quoted(text)} gives a date that is yet to come.", "Ask for the final report."
            )


def with_requests(case: Case, run: TestRun, findings: Sequence[Finding]) -> list[Finding]:
    """A supplier who sent a report is asked for a row of one, and for whatever fell short."""
    if (summary := case.evidence.summary) is None:
        return list(findings)
    rows = summary.rows_of(run.id)
    if run.evidence is None:
        needs = "; ".join(
            f"{each.title.removeprefix(f'{run.title}: ')}: {each.requirement}"
            for each in findings
            if each.requirement and ".criteria." not in each.id
        )
        message = "The report does not show this test."
        request = f"{run.title}: the report does not show this test. Send its conditions, {_COUNTS}."
        if rows:
            message = (
                f"The report lists this test at {rows[0].at}, but gives no count of devices and failures."
            )
            request = f"{run.title}: the report gives no result that can be counted. Send {_COUNTS}."
        elif near := next((row for row in summary.rows_of("") if row.proposed == run.id), None):
            message += f" If {quoted(near.name)} is this test, add that name to its 'aliases'."
        request += f" We require this. {needs[:1].upper()}{needs[1:]}." * bool(needs)
        return [replace(each, message=message, request=request) for each in findings]
    if not rows:
        return list(findings)
    asked = [
        replace(each, reading_at=each.reading_at or rows[0].at, request=_request(run, each))
        for each in findings
    ]
    if (parts := summary.other_parts.get(run.id)) and asked:
        request = (
            f"{run.title}: the results rest on {listing(parts)}. Send this part's own, "
            "or show why those apply."
        )
        at = next((n for n, each in enumerate(asked) if not each.request), 0)
        asked[at] = replace(asked[at], request=f"{asked[at].request} {request}".strip())
    return asked


def _request(run: TestRun, finding: Finding) -> str:
    rule = finding.id.removeprefix(f"{run.id}.").partition(".")[0]
    if finding.verdict is Verdict.PASS or rule == "ledger":
        return finding.request
    if finding.verdict is Verdict.INCONCLUSIVE:
        is_of_lots = rule in ("sample", "lots") and "production lot" in finding.request
        return f"{run.title}: state {_COUNTS}." if is_of_lots else finding.request
    if rule == "sample" and run.ledger.total(Fate.FAILED):
        return finding.request  # the letter asks for the analysis of every failure
    return f"{run.title}: {finding.message} Send results that meet this."
