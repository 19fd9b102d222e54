"""Whose evidence it is: the part number, its age, the lots, and who tested what."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

import numpy as np

from qualcheck.core.formatting import count_of, listing
from qualcheck.core.names import UNNAMED_LOT, is_same
from qualcheck.core.record import Caution, Finding, OpenPoint, Verdict
from qualcheck.core.units import HOUR, NUMBER, convert
from qualcheck.engine.case import Case
from qualcheck.engine.levels import is_lower, plain_limits, standing, unit_of
from qualcheck.engine.open_points import is_answered
from qualcheck.engine.outcome import NO_EVIDENCE, Outcome, inconclusive
from qualcheck.engine.rules.report import judge_report
from qualcheck.engine.tally import lots_of, short_lots, tally_of
from qualcheck.engine.test_run import TestRun
from qualcheck.readers.notes import Query, quoted
from qualcheck.readers.remarks import Scope, admission_in
from qualcheck.spec.rules import Choice, Range


def judge_evidence(case: Case) -> Outcome:
    rules, stated, outcome = case.spec.evidence, case.evidence.stated, Outcome()
    outcome += judge_report(case)
    outcome.findings += _remarks(case)
    numbers = [
        number
        for run in case.runs.values()
        if (test := run.evidence) and not run.rules.component
        for number in _part_numbers(test.stated.part_number or stated.part_number, test.part_numbers)
    ] + [stated.part_number] * bool(stated.part_number)
    if rule := rules.part_number:
        found = _judge_choice(rule, numbers or [""], "the part number", "", "The evidence is for part")
        outcome.findings.append(case.finding("evidence.part_number", rule, "Part number", **found))
    elif (own := case.spec.part.number) and (others := [n for n in numbers if n and not _is_same(n, own)]):
        message = (
            f"The evidence is for part {listing([*dict.fromkeys(others)])}, and the specification for {own}."
        )
        outcome.cautions.append(Caution("other_part", message))
    if rules.age:
        # A new report does not make old results young.
        dates = [
            (day := test.stated.date or stated.date) and min(day, test.last_dated or day)
            for run in case.runs.values()
            if (test := run.evidence)
        ]
        found = _judge_age(rules.age, dates or [stated.date], case.checked_on)
        found["requirement"] = rules.age.levels_in_words()
        outcome.findings.append(case.finding("evidence.age", rules.age, "Age of the evidence", **found))
    return outcome


def _part_numbers(declared: str, shown: Sequence[str]) -> list[str]:
    others = [each for each in shown if not (declared and is_same(each, declared))]
    return [declared, *others] if declared or not others else others


def origin_findings(case: Case, run: TestRun) -> Iterator[Finding]:
    stated = run.evidence.stated if run.evidence else None
    choices = [
        ("performed_by", run.rules.performed_by, "who ran it", "The test was run by"),
        ("specimen", run.rules.specimen, "what was tested", "The specimen was"),
    ]
    for key, rule, what, subject in choices:
        if rule:
            found = _judge_choice(rule, [getattr(stated, key, "")], what, f"{run.title}: ", subject)
            yield case.finding_on(run, key, rule, what, **(found if stated else found | NO_EVIDENCE))
    if age := run.rules.age:
        day = (stated.date if stated else None) or case.evidence.stated.date
        days = [day and min(day, run.evidence.last_dated or day)] if run.evidence else []
        found = _judge_age(age, days, case.checked_on) if days else dict(NO_EVIDENCE)
        yield case.finding_on(run, "age", age, "age", requirement=age.levels_in_words(), **found)
    if lots := run.rules.lots:
        counted = _judge_lots(case, run, lots) if stated else NO_EVIDENCE
        yield case.finding_on(
            run, "lots", lots, "production lots", requirement=lots.levels_in_words(), **counted
        )


def _is_same(first: str, second: str) -> bool:
    return first.casefold().split() == second.casefold().split()


def _quoted(words: Sequence[str], conjunction: str = "and") -> str:
    return listing([f"'{word}'" for word in words], conjunction=conjunction)


def _judge_choice(
    rule: Choice, answers: Sequence[str], what: str, prefix: str, subject: str
) -> dict[str, Any]:
    wanted = listing(rule.one_of, conjunction="or")
    given = list(dict.fromkeys(filter(None, answers)))
    wrong = [answer for answer in given if not any(_is_same(answer, each) for each in rule.one_of)]
    found = {"requirement": wanted, "observed": listing(wrong or given)}
    if wrong:
        message = f"{subject} {_quoted(wrong)}; the specification requires {_quoted(rule.one_of, 'or')}."
        return found | {"verdict": Verdict.FAIL, "message": message}
    if all(answers):
        return found | {"verdict": Verdict.PASS, "message": f"{subject} {_quoted(given)}, as required."}
    request = f"{prefix}state {what}." if prefix else f"State {what} of the devices in each test."
    return found | inconclusive(f"The evidence does not state {what}.", request)


def _judge_age(rule: Range, dates: Sequence[date | None], today: date) -> dict[str, Any]:
    unit = unit_of(rule)
    hours = np.array([24.0 * (today - day).days if day and day <= today else np.nan for day in dates])
    found = standing(convert(hours, HOUR, unit), plain_limits(rule, unit), unit)
    if found.verdict is not Verdict.INCONCLUSIVE:
        message = (
            f"On {today} the results of {dates[found.index]} are {found.value_text} old; they must be "
            f"{found.limit_text}."
        )
        return found.figures | {"message": message}
    future = [day for day in dates if day and day > today]
    message = (
        f"The evidence is dated {future[0]}, which is yet to come." if future else "Not every test is dated."
    )
    return found.figures | {"message": message, "request": "State the date on which each test ended."}


def lots_in_words(lots: Sequence[str]) -> str:
    named = [each for each in lots if each and not each.startswith(UNNAMED_LOT)]
    return listing(named + [f"{len(lots) - len(named)} not named"] * (len(named) < len(lots)))


def _judge_lots(case: Case, run: TestRun, rule: Range) -> dict[str, Any]:
    tally = tally_of(case, run)
    short = [each.lot for each in short_lots(run, tally)]
    every = lots_of(case, run)
    lots = [each for each in every if each not in short]
    found = standing(np.array([len(lots) if every else np.nan]), plain_limits(rule, NUMBER), NUMBER)
    # A device of an unstated lot can only add to the count.
    is_settled = (found.verdict is Verdict.PASS) == is_lower(found.key) and len(rule.levels) == 1
    lacks_some = 0 < run.ledger.sample["lot"].count() < len(run.ledger.sample)
    lacks_sizes = tally.is_per_lot and not tally.lots and found.verdict is Verdict.PASS
    if every and (is_settled or not lacks_some) and not lacks_sizes:
        names = f" ({lots_in_words(lots)})" if lots else ""
        small = f" Too small to count: lot {listing(short)}." if short else ""
        message = (
            f"The devices come from {count_of(len(lots), 'lot')}{names}; the specification "
            f"requires {found.limit_text}.{small}"
        )
        return found.figures | {"message": message}
    message = f"The evidence does not state the production {'lot of every device' if every else 'lots'}."
    return found.figures | inconclusive(message, f"{run.title}: state the production lot of each device.")


def _remarks(case: Case) -> Iterator[Finding]:
    """A failure that the evidence file admits in passing must be in a ledger too."""
    text = case.evidence.stated.remarks
    if (admitted := admission_in(text, Scope.FILE)) is None:
        return
    query = Query(
        OpenPoint(None, "", ""), text, failures=admitted.failures, is_of_failure=admitted.is_of_failure
    )
    ledgers = [run.ledger for run in case.runs.values() if run.books]
    together = [ledgers[0].with_rows(*(each.rows for each in ledgers[1:]))] if ledgers else []
    if not any(is_answered(query, each) for each in together):
        yield case.finding(
            "evidence.remarks",
            None,
            "Remarks of the evidence",
            verdict=Verdict.INCONCLUSIVE,
            message=f"The remarks speak of {admitted.what}, which no test accounts for. Enter it in the "
            "results of its test. If it has no bearing, the buyer can waive this finding.",
            requirement="every failure accounted for",
            observed=quoted(text),
            reading_at=case.evidence.place("remarks"),
            request="Say which tests and devices the remarks speak of.",
        )
