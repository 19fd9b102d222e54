"""Whose evidence it is: the part number, its age, the lots, and who tested what."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

import numpy as np

from qualcheck.engine.case import Case
from qualcheck.engine.levels import is_lower, plain_limits, standing, unit_of
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.testing.sample import no_evidence
from qualcheck.engine.trial import Trial
from qualcheck.evidence.models import StatedTest
from qualcheck.formatting import count_of, listing
from qualcheck.result import Caution, Finding, Verdict
from qualcheck.spec.rules import Choice, Range
from qualcheck.units import HOUR, NUMBER, convert


def judge_evidence(case: Case) -> Outcome:
    rules, stated, outcome = case.spec.evidence, case.evidence.stated, Outcome()
    tests = [
        trial.evidence.stated
        for trial in case.trials.values()
        if trial.evidence and not trial.rules.component
    ]
    numbers = [test.part_number or stated.part_number for test in tests] + [stated.part_number] * bool(
        stated.part_number
    )
    if rules.part_number:
        found = _judge_choice(
            rules.part_number, numbers or [""], "the part number", "", "The evidence is for part"
        )
        outcome.findings.append(
            case.finding("evidence.part_number", rules.part_number, "Part number", **found)
        )
    elif (own := case.spec.part.number) and (others := [n for n in numbers if n and not _is_same(n, own)]):
        message = (
            f"The evidence is for part {listing(list(dict.fromkeys(others)))}, and the "
            f"specification for {own}."
        )
        outcome.cautions.append(Caution("other_part", message))
    if rules.age:
        dates = [
            trial.evidence.stated.date or stated.date for trial in case.trials.values() if trial.evidence
        ]
        found = _judge_age(rules.age, dates or [stated.date], case.checked_on)
        requirement = rules.age.levels_in_words()
        outcome.findings.append(
            case.finding("evidence.age", rules.age, "Age of the evidence", requirement=requirement, **found)
        )
    return outcome


def origin_findings(case: Case, trial: Trial) -> Iterator[Finding]:
    stated = trial.evidence.stated if trial.evidence else None
    choices = [
        ("performed_by", trial.rules.performed_by, "who ran it", "The test was run by"),
        ("specimen", trial.rules.specimen, "what was tested", "The specimen was"),
    ]
    for key, rule, what, subject in choices:
        if rule:
            found = _judge_choice(rule, [getattr(stated, key, "")], what, f"{trial.title}: ", subject)
            found |= {} if stated else no_evidence() | {"request": ""}
            yield case.finding(f"{trial.id}.{key}", rule, f"{trial.title}: {what}", section=trial.id, **found)
    if lots := trial.rules.lots:
        found = _judge_lots(case, trial, stated, lots) if stated else no_evidence()
        title, requirement = f"{trial.title}: production lots", lots.levels_in_words()
        yield case.finding(
            f"{trial.id}.lots", lots, title, requirement=requirement, section=trial.id, **found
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
        return found | {
            "verdict": Verdict.PASS,
            "message": f"{subject} {_quoted(given)}, as required.",
        }
    request = f"{prefix}state {what}." if prefix else f"State {what} of the devices in each test."
    return found | {
        "verdict": Verdict.INCONCLUSIVE,
        "message": f"The evidence does not state {what}.",
        "request": request,
    }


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


def _lots_shown(trial: Trial, stated: StatedTest) -> list[str]:
    """Those of the tables and the counts; empty for a row that names none."""
    assert trial.evidence is not None
    tables = [
        table for table in (trial.measurements, trial.evidence.lifetimes) if table and "lot" in table.labels
    ]
    shown = [lot for table in tables for lot in table.labels["lot"].fill_null("").unique(maintain_order=True)]
    return shown + [cell.lot for cell in stated.counts]


def _lacks_some_lots(trial: Trial, stated: StatedTest) -> bool:
    shown = _lots_shown(trial, stated)
    return any(shown) and not all(shown)


def lots_of(trial: Trial, stated: StatedTest) -> list[str]:
    """The lots that the tables show, or else those that the evidence file lists."""
    shown = list(filter(None, _lots_shown(trial, stated)))
    return list({lot.casefold(): lot for lot in shown or stated.lots}.values())


def _judge_lots(case: Case, trial: Trial, stated: StatedTest, rule: Range) -> dict[str, Any]:
    lots = lots_of(trial, stated) or list(filter(None, [case.evidence.stated.lot]))
    found = standing(np.array([len(lots) or np.nan]), plain_limits(rule, NUMBER), NUMBER)
    # A device of an unstated lot can only add to the count.
    is_settled = (found.verdict is Verdict.PASS) == is_lower(found.key) and len(rule.levels) == 1
    if lots and (is_settled or not _lacks_some_lots(trial, stated)):
        message = (
            f"The devices come from {count_of(len(lots), 'lot')} ({listing(lots)}); the specification "
            f"requires {found.limit_text}."
        )
        return found.figures | {"message": message}
    return found.figures | {
        "verdict": Verdict.INCONCLUSIVE,
        "message": f"The evidence does not state the production {'lot of every device' if lots else 'lots'}.",
        "request": f"{trial.title}: state the production lot of each device.",
    }
