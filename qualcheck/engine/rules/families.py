"""The derating of each family of a parts list, and whether the list accounts for every part."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from qualcheck.core.arrays import Indices, Mask
from qualcheck.core.exhibits import Section
from qualcheck.core.formatting import capitalised, count_of, in_words, listing
from qualcheck.core.record import Assumption, Finding, Verdict
from qualcheck.core.references import in_ranges
from qualcheck.engine.case import Case
from qualcheck.engine.levels import Standing
from qualcheck.engine.outcome import Outcome, inconclusive

if TYPE_CHECKING:
    from qualcheck.engine.board import Board
    from qualcheck.engine.part_stresses import PartStresses

_MOST_POINTS_SAID = 5


def judge_parts(case: Case) -> Outcome:
    if not case.spec.takes_parts:
        return Outcome()
    board = case.board
    if board is None or not board.parts.names:
        found = inconclusive("The evidence lists no fitted part.", "Please supply the parts list.")
        return Outcome([case.finding("parts.ledger", None, "Parts list", **found)])
    title = "Every part is accounted for"
    findings = [case.finding("parts.ledger", None, title, section="parts", **_ledger(board))]
    if board.over_rating:
        findings.append(
            case.finding("parts.ratings", None, "No part bears more than its rating", **_ratings(board))
        )
    outcome = Outcome(findings, sections=[Section("parts", "Parts", "parts_overview", (board,))])
    for name, members in board.members.items():
        if len(members) and not case.spec.families[name].derating:
            message = f"The family '{name}' has no limits, so nothing is asked of {named(board, members)}."
            outcome.assumptions.append(Assumption(message, "parts"))
    return outcome


def judge_families(case: Case) -> Outcome:
    outcome, board = Outcome(), case.board
    if board is None:
        return outcome
    for name, family in case.spec.families.items():
        own = [each for (owner, _), each in board.analyses.items() if owner == name]
        title = family.title or capitalised(in_words(name))
        outcome.findings += [_finding(case, board, name, title, each) for each in own]
        outcome.sections += [
            Section(f"families.{name}", title, "family_stresses", (board, name, own))
        ] * bool(own)
    return outcome


def named(board: Board, which: Indices | Mask, most: int = 8) -> str:
    return listing(in_ranges(board.names(np.sort(np.arange(len(board.parts.names))[which]))), most)


def _ledger(board: Board) -> dict[str, Any]:
    said = [str(each).strip() for each in board.open_points[:_MOST_POINTS_SAID]]
    if (more := len(board.open_points) - len(said)) > 0:
        said.append(f"'qualcheck inspect' shows {count_of(more, 'more point')}.")
    request = (
        "Please explain this in the parts list: "
        + " ".join(each.message for each in board.open_points[:_MOST_POINTS_SAID])
        if said
        else ""
    )
    if board.strays.any():
        kinds = {
            f"'{text}'": None for part in np.flatnonzero(board.strays) for text in board.parts.kinds[part][:1]
        }
        listed_as = f", listed as {listing(list(kinds))}" if kinds else ""
        said.insert(
            0,
            f"No family of the specification has {named(board, board.strays)}{listed_as}. "
            "Add a family, or an alias to one.",
        )
    found = (
        inconclusive(" ".join(said), request)
        if said
        else {"verdict": Verdict.PASS, "message": f"{board.balance}."}
    )
    return found | {
        "requirement": "each part in a family, and nothing in the list left open",
        "unread_devices": tuple(board.names(board.strays)),
        "details": {"open_points": len(board.open_points)},
    }


def _ratings(board: Board) -> dict[str, Any]:
    said = [
        f"The {in_words(stress)} of {named(board, parts)} is above the rating."
        for stress, parts in board.over_rating.items()
    ]
    failed = board.names(np.logical_or.reduce(list(board.over_rating.values())))
    found = {"verdict": Verdict.FAIL, "message": " ".join(said), "failed_devices": tuple(failed)}
    return found | {"requirement": "at most the rating", "section": "parts"}


def _finding(case: Case, board: Board, family: str, title: str, found: PartStresses) -> Finding:
    limits, name = found.limits, in_words(found.limits.stress)
    failed, unread = (np.sort(found.parts[each]) for each in (found.is_failed, found.is_unread))
    verdict = Verdict.FAIL if len(failed) else Verdict.INCONCLUSIVE if len(unread) else Verdict.PASS
    figures = float(found.stress[0]), float(found.limit[0]), float(found.margin[0])
    worst = Standing(verdict, found.keys[0], *figures, found.unit.symbol, 0)
    first = board.parts.names[found.parts[0]]
    allowed = (
        "but nothing is allowed past the end of the derating curve"
        if np.isinf(worst.limit)
        else f"and must be {worst.limit_text}"
    )
    of_worst = f"The {name} of {first} is {worst.value_text}, {allowed}."
    parts = count_of(int(board.parts.counts[found.parts].sum()), "part")
    said = {
        Verdict.FAIL: [f"Of {parts}, over the limit: {named(board, failed)}.", of_worst],
        Verdict.PASS: [
            f"Within the limit: {parts}.",
            f"Nearest to it is {first}, at {worst.value_text}; it must be {worst.limit_text}.",
        ],
    }.get(verdict, [])
    lacking = [f"{what} of {named(board, found.parts[which])}" for what, which in found.lacking.items()]
    if lacking:
        said.append(f"The list does not give {listing(lacking)}.")
    if "junction" in name and np.isnan(found.stress).any():
        said.append("It follows from a dissipation and a thermal resistance to the ambient, too.")
    if found.hangs_on_cooling.any():
        cooled = named(board, found.parts[found.hangs_on_cooling])
        said.append(
            f"The list has {cooled} cooler than the service, at whose temperature the limit is broken."
        )
        lacking.append(f"the temperature in service of {cooled}")
    return case.finding(
        f"families.{family}.derating.{limits.stress}",
        limits.rule,
        "",
        title=f"{title}: {limits.rule.title[:1].lower() + limits.rule.title[1:] or name}",
        **worst.figures if verdict != Verdict.INCONCLUSIVE else {"verdict": verdict},
        message=" ".join(said),
        requirement=limits.in_words(),
        request=f"Please supply {listing(lacking)}." if lacking else "",
        section=f"families.{family}",
        reading_at=board.parts.places[found.parts[0]],
        failed_devices=tuple(board.names(failed)),
        unread_devices=tuple(board.names(unread)),
    )
