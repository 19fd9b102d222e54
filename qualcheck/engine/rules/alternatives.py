"""Conditions under `one_of`: each device must have met one alternative whole."""

from collections.abc import Iterator, Set
from typing import Any

import numpy as np

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.errors import refuse
from qualcheck.core.formatting import format_quantity, in_words, listing
from qualcheck.core.record import Finding, Verdict, overall
from qualcheck.core.units import UnitError
from qualcheck.engine.case import Case
from qualcheck.engine.outcome import NO_EVIDENCE
from qualcheck.engine.rules.conditions import (
    applied_stresses,
    is_stated,
    is_vouched_for,
    judge_duration,
    judge_stress,
)
from qualcheck.engine.stress_columns import Stresses, rows_of, set_points
from qualcheck.engine.stress_limits import conditions_in_words
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.rules import Alternative
from qualcheck.spec.specification import Specification

_BEST_FIRST = (Verdict.PASS, Verdict.INCONCLUSIVE, Verdict.FAIL)
# More levels than this are the scatter of a log, and the test is judged as a whole.
_MOST_CELLS = 24


@dataclass(frozen=True)
class _Match:
    """One alternative against some devices. `found` holds what each of its limits gave, by name."""

    alternative: Alternative
    found: dict[str, dict[str, Any]]
    is_spoken_of: bool  # whether the evidence states any of its stresses

    @property
    def verdict(self) -> Verdict:
        return overall(each["verdict"] for each in self.found.values())

    @property
    def unmet(self) -> dict[str, dict[str, Any]]:
        return {name: each for name, each in self.found.items() if each["verdict"] is not Verdict.PASS}

    @property
    def distance(self) -> tuple[float, ...]:
        """The nearest is one whose stresses were met, and of those the one that lacks the least time."""
        duration = self.found.get("duration", {})
        lacking = -duration.get("margin", 0) / (duration.get("limit") or 1)
        stresses = len(self.unmet.keys() - {"duration"})
        return not self.is_spoken_of, _BEST_FIRST.index(self.verdict), stresses, lacking


def alternative_findings(case: Case, run: TestRun) -> Iterator[Finding]:
    if not (alternatives := run.rules.conditions.one_of):
        return
    try:
        found = _judge(case.spec, run) if run.evidence else NO_EVIDENCE
    except UnitError as error:
        raise refuse(case.evidence.place(f"{run.id}.conditions"), f"{run.title}: {error}") from None
    requirement = "; or ".join(conditions_in_words(case.spec, each, brief=True) for each in alternatives)
    yield case.finding_on(
        run, "conditions", None, "conditions", requirement=requirement, clause=run.rules.clause, **found
    )


def _judge(spec: Specification, run: TestRun) -> dict[str, Any]:
    stresses = applied_stresses(spec, run)
    matches = [_nearest(spec, run, stresses)]
    if matches[0].verdict is not Verdict.PASS:
        named = {name for each in run.rules.conditions.one_of for name in each.stresses}
        matches = [_nearest(spec, *cell) for cell in cells_by(named, run, stresses)] or matches
    verdict = overall(each.verdict for each in matches)
    deciding = [each for each in matches if each.verdict is verdict]
    asked = list(dict.fromkeys(conditions_in_words(spec, each.alternative) for each in deciding))
    if verdict is Verdict.PASS:
        which = "one of the alternatives" if len(asked) == 1 else "an alternative with each of its devices"
        message = f"The test meets {which}: {'; or '.join(asked)}."
        return {"verdict": verdict, "message": message, "observed": _observed(deciding)}
    unmet = deciding[0].unmet.values()
    lead = "No alternative is met whole" if verdict is Verdict.FAIL else "No alternative is shown whole"
    reasons = [each["message"] for each in unmet]
    requests = [each.get("request") for each in unmet if each["verdict"] is verdict]
    if verdict is Verdict.FAIL:
        stressed = [each.stresses.keys() for each in run.rules.conditions.one_of]
        silent = [names for names in stressed if not any(is_stated(name, stresses) for name in names)]
        if others := listing([*dict.fromkeys(in_words(name) for names in silent for name in names)]):
            reasons.append(f"Another rests on the {others}, which the evidence does not state.")
        requests = [f"{run.title}: send results under one of the conditions allowed, such as {asked[0]}."]
    return {
        "verdict": verdict,
        "message": " ".join([f"{lead}. The nearest asks for {asked[0]}.", *reasons]),
        "observed": _observed(deciding[:1]),
        "request": " ".join(dict.fromkeys(filter(None, requests))),
    }


def _observed(matches: list[_Match]) -> str:
    cells = (
        ", ".join(
            format_quantity(each["value"], each["unit"], 4)
            for each in match.found.values()
            if "value" in each
        )
        for match in matches
    )
    return "; ".join(dict.fromkeys(cells))


def _nearest(spec: Specification, run: TestRun, tables: list[Stresses]) -> _Match:
    """An alternative in terms that the evidence never uses does not keep a shortfall open."""

    def match(alternative: Alternative) -> _Match:
        rules = {
            name: rule
            for name, rule in alternative.stresses.items()
            if not is_vouched_for(spec, name, rule, tables)
        }
        found = {name: judge_stress(spec, run, name, rule, tables) for name, rule in rules.items()}
        if alternative.duration:
            found["duration"] = judge_duration(run, alternative.duration, None)
        return _Match(alternative, found, not rules or any(is_stated(name, tables) for name in rules))

    return min(map(match, run.rules.conditions.one_of), key=lambda each: each.distance)


def cells_by(
    names: Set[str], run: TestRun, tables: list[Stresses]
) -> Iterator[tuple[TestRun, list[Stresses]]]:
    """The devices of a test's one table by their levels of these stresses, where those differ."""
    assert run.evidence is not None
    if len(tables) != 1 or len(run.ledger.accounts) != 1 or run.evidence.stated.conditions.steps:
        return
    named = names & tables[0].keys()
    if not (named and run.tables):
        return
    table = run.tables[0]
    owners = run.measurements.device if run.measurements else np.arange(len(table.time))
    owners = owners[table.time != 0] if table.time.any() else owners
    levels = np.column_stack([np.nan_to_num(set_points(tables[0][name]), nan=np.inf) for name in named])
    if len(levels) != len(owners):
        return
    distinct, cell = np.unique(levels, axis=0, return_inverse=True)
    entered = run.ledger.accounts[0].rows["row"].to_numpy()
    if not 1 < len(distinct) <= _MOST_CELLS or not np.isin(entered, owners).all():
        return
    for number in range(len(distinct)):
        # A device that moved between levels takes all its rows along, so it is held to the mildest.
        own = np.unique(owners[cell == number])
        ledger = run.ledger.only(np.isin(entered, own))
        yield replace(run, books=ledger), [rows_of(tables[0], np.isin(owners, own))]
