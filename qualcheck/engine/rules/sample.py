"""The size of the sample, and its failures against the accept number."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from qualcheck.core.formatting import capitalised, count_of, format_number, format_quantity, listing
from qualcheck.core.names import UNNAMED_LOT, is_within
from qualcheck.core.record import Finding, Verdict
from qualcheck.core.units import NUMBER
from qualcheck.engine.accounting import unaccounted_failures
from qualcheck.engine.case import Case
from qualcheck.engine.ledger import Fate
from qualcheck.engine.levels import plain_limits, standing
from qualcheck.engine.outcome import NO_EVIDENCE, inconclusive
from qualcheck.engine.tally import Tally, accept_rule, fewest_devices, lots_of, lots_over_accept, short_lots
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.rules import Range


def sample_findings(case: Case, run: TestRun, tally: Tally | None) -> Iterator[Finding]:
    if (rule := run.rules.sample) or (tally and _needs_a_finding(case, run, tally)):
        found = _judge(case, run, tally) if tally else NO_EVIDENCE
        yield case.finding_on(run, "sample", rule, "sample", requirement=_requirement(run, tally), **found)


def group_findings(case: Case, run: TestRun) -> Iterator[Finding]:
    """A member that a group does not list could be its worst."""
    rule, table = run.rules.group_size, run.measurements
    if rule and table:
        found = _judge_groups(run, rule, table.labels.get("group"))
        yield case.finding_on(
            run, "group_size", rule, "whole groups", requirement=rule.levels_in_words(), **found
        )


def _judge_groups(run: TestRun, rule: Range, labels: pl.Series | None) -> dict[str, Any]:
    request = f"{run.title}: send the readings of every device of each group, one by one, with its 'group'."
    if labels is None or labels.has_nulls():
        return inconclusive("The evidence does not name the 'group' of every device.", request)
    groups = labels.alias("group").value_counts().sort("group")
    found = standing(groups["count"].to_numpy().astype(float), plain_limits(rule, NUMBER), NUMBER)
    if found.verdict is Verdict.PASS:
        return found.figures | {
            "message": f"Each of {count_of(len(groups), 'group')} lists {found.limit_text}."
        }
    listed = count_of(int(found.value), "device")
    message = f"The group {groups[found.index, 0]} lists {listed}, and must list {found.limit_text}."
    return found.figures | inconclusive(message, request)


def _needs_a_finding(case: Case, run: TestRun, tally: Tally) -> bool:
    """Whether there is something wrong that no other finding would speak of."""
    unread_by_criteria = int(run.unread.sum()) if run.criteria else 0
    if run.stage == "screening" and (
        tally.failures >= tally.devices or tally.unread > unread_by_criteria or run.ledger.surplus
    ):
        return True
    if _dead_controls(run) or (_only_reported(run) and not case.predictions_from[run.id]):
        return True
    if not tally.failures:
        return False
    by_criteria = int(run.failed.sum()) if run.criteria else 0
    if tally.most_failures <= by_criteria:
        return False
    return run.stage == "screening" or unaccounted_failures(case, run) > 0


def _dead_controls(run: TestRun) -> tuple[str, ...]:
    """Those that no criterion speaks of."""
    controls, lives = run.controls, run.evidence and run.evidence.control_lives
    measured = controls.table.names(controls.is_dead) if controls and not run.criteria else ()
    failed = lives.roster["name"].fill_null("one without a name").filter(lives.failed) if lives else ()
    return *measured, *failed


def _requirement(run: TestRun, tally: Tally | None) -> str:
    accept, sample = accept_rule(run), run.rules.sample
    fewest = fewest_devices(run, tally and tally.parts[0])
    ltpd = f" (LTPD {format_quantity(100 * sample.ltpd, '%')})" if sample and sample.ltpd else ""
    size = [f"at least {count_of(fewest, 'device')}{ltpd}"] if fewest else []
    limit = "any" if accept is None else "none" if str(accept) == "0" else f"at most {accept}"
    return "in each lot, " * bool(sample and sample.per) + "; ".join([*size, f"{limit} may fail"])


def _judge(case: Case, run: TestRun, tally: Tally) -> dict[str, Any]:
    short = _too_small(case, run, tally)
    faults, doubts = _faults(case, run, tally, short), _doubts(case, run, tally)
    nearest = min(
        tally.parts, key=lambda each: (each.accept - each.failures, each.devices * tally.is_per_lot)
    )
    part = short[0] if short else nearest
    fewest = fewest_devices(run, part if tally.is_per_lot else tally)
    is_about_size = bool(short) or (np.isinf(part.accept) and fewest > 0)
    value, limit = (part.devices, fewest) if is_about_size else (part.failures, part.accept)
    margin = value - limit if is_about_size else limit - value
    return {
        "verdict": Verdict.FAIL if faults else Verdict.INCONCLUSIVE if doubts else Verdict.PASS,
        "message": " ".join(faults or [_counted(run, tally, fewest), *doubts]),
        "observed": f"{_whole(tally.devices)} reported"
        if _only_reported(run)
        else f"{_whole(tally.failures)} of {_whole(tally.devices)} failed",
        "value": value,
        "unit": "devices",
        "failed_devices": run.ledger.names(Fate.FAILED),
        "unread_devices": run.ledger.names(Fate.UNREAD),
        "request": _request(case, run, tally, short, is_in_doubt=bool(doubts)),
    } | ({"limit": limit, "margin": margin} if np.isfinite(limit) else {})


def _too_small(case: Case, run: TestRun, tally: Tally) -> list[Tally]:
    """A small lot beside enough full ones only adds its failures, unless it is the one that is judged."""
    if not (tally.is_per_lot and tally.lots):
        return [tally] if tally.devices < fewest_devices(run, tally) else []
    short, rule, judged = short_lots(run, tally), run.rules.lots, case.evidence.stated.lot
    limits = plain_limits(rule, NUMBER) if rule else {}
    if len(tally.lots) - len(short) >= limits.get("min", limits.get("above", np.inf) + 1):
        return [each for each in short if judged and is_within(each.lot, judged)]
    return short


def _of_lot(part: Tally) -> str:
    return " of one lot" if part.lot.startswith(UNNAMED_LOT) else f" of lot {part.lot}" * bool(part.lot)


def _whole(count: float) -> str:
    return format_number(count, 12)


def failures_allowed(run: TestRun, tally: Tally) -> str:
    """How many may fail, as a clause."""
    part = min(tally.parts, key=lambda each: each.accept - each.failures)
    if np.isinf(part.accept):
        return "rejects are expected in this step" if run.stage == "screening" else "any number may fail"
    return f"at most {_whole(part.accept)}{_of_lot(part)} may fail" if part.accept else "none may fail"


def _counted(run: TestRun, tally: Tally, fewest: int) -> str:
    """The counts of a sample that breaks no limit, beside those limits."""
    devices = count_of(tally.devices, "device")
    if _only_reported(run):
        counted = f"The supplier reports on {devices}."
    elif tally.failures:
        counted = (
            f"{_whole(tally.failures)} of {devices} failed. {capitalised(failures_allowed(run, tally))}."
        )
    else:
        counted = f"None of {devices} failed."
    if tally.is_per_lot and len(tally.lots) > 1:
        counted += f" The lots hold {listing([_whole(each.devices) for each in tally.lots], 8)}."
    subject = "Each lot that counts" if tally.is_per_lot else "The sample"
    return f"{counted} {subject} must be at least {count_of(fewest, 'device')}." if fewest > 1 else counted


def _faults(case: Case, run: TestRun, tally: Tally, short: list[Tally]) -> list[str]:
    faults = [
        f"The sample{_of_lot(each)} is {count_of(each.devices, 'device')}, and at least "
        f"{fewest_devices(run, each)} are required."
        for each in short[:5]
    ]
    # Where it is not known how the failures fall on the lots, they must be too many for all together.
    lots = max(len(lots_of(case, run)), 1) if tally.is_per_lot and not tally.lots else 1
    for part in [each for each in tally.parts if each.failures > each.accept * lots][:5]:
        named = run.ledger.names(Fate.FAILED) if part.failures == tally.failures else ()
        unnamed = [f"{part.failures - len(named)} not named"] * (len(named) < part.failures)
        names = f" ({listing([*named, *unnamed], most=5)})" if named else ""
        lost = f", counting {int(run.lost.sum())} lost" if run.lost.any() and part is tally else ""
        allowed = f"at most {_whole(part.accept)} may" if part.accept else "none may"
        counted = f"{_whole(part.failures)} of {count_of(part.devices, 'device')}{_of_lot(part)}"
        faults.append(f"{counted} failed{names}{lost}, and {allowed}.")
    if run.stage == "screening" and tally.failures >= tally.devices:
        faults.append("No device survived this step.")
    return faults


def _doubts(case: Case, run: TestRun, tally: Tally) -> list[str]:
    ledger, doubts = run.ledger, []
    sized = [each for each in tally.lots if each not in short_lots(run, tally)] if tally.is_per_lot else []
    is_short = any(each.devices - each.unread < fewest_devices(run, each) for each in sized or [tally])
    if tally.unread and (tally.may_exceed_accept or is_short or run.stage == "screening"):
        names = f" ({listing(named, most=5)})" if (named := ledger.names(Fate.UNREAD)) else ""
        doubts.append(f"Readings are missing for {count_of(tally.unread, 'device')}{names}.")
    if tally.undecided and tally.may_exceed_accept:
        doubts.append(f"{count_of(tally.undecided, 'device')} may lie on either side of a limit.")
    if tally.is_per_lot and not tally.lots:
        doubts.append("The evidence does not say how many devices each lot gave.")
    elif tally.may_have_too_many and ledger.overlap:
        doubts.append(f"If the test's tables list different devices, {tally.most_failures} failed in all.")
    elif tally.may_have_too_many:
        doubts.append("The evidence does not say in which lots the failures lie.")
    elif run.stage == "screening" and not tally.lots and (over := lots_over_accept(run)):
        judged = case.evidence.stated.lot
        if not (judged and any(is_within(each, judged) for each in ledger.lots)):
            doubts.append(
                f"Lot {listing(over, 5)} has too many rejects for its own size, and the evidence file "
                "names none of the table's lots as the 'lot' that is judged."
            )
    counted = ledger.accounts[-1]
    if counted.kind == "counts" and counted.devices < min(tally.devices, fewest_devices(run, tally)):
        doubts.append(f"By its counts, the test had only {count_of(counted.devices, 'device')}.")
    if ledger.surplus:
        doubts.append(f"That is {count_of(ledger.surplus, 'device')} more than the step before passed on.")
    if dead := _dead_controls(run):
        doubts.append(f"Left out as an unstressed control, but dead: {listing(dead, 5)}.")
    is_accept_written = run.rules.sample is not None and run.rules.sample.accept is not None
    is_limited = np.isfinite(tally.accept) and _only_reported(run)
    if is_limited and (is_accept_written or not case.predictions_from[run.id]):
        doubts.append("Reported figures do not say how many devices failed during the test.")
    if case.has_open_points(run):
        doubts.append("That holds only if the open points of its evidence are settled.")
    return doubts


def _only_reported(run: TestRun) -> bool:
    return run.ledger.accounts[0].kind == "reported"


def _request(case: Case, run: TestRun, tally: Tally, short: list[Tally], *, is_in_doubt: bool) -> str:
    if short:
        more = [
            count_of(fewest_devices(run, each) - each.devices, "more device") + _of_lot(each)
            for each in short
        ]
        return f"{run.title}: send results for {listing(more, 5)}."
    if tally.is_per_lot and not tally.lots:
        return f"{run.title}: state the production lot of each device."
    is_unlisted = not run.criteria or run.ledger.surplus or run.ledger.unlisted
    if is_in_doubt and is_unlisted and not case.has_open_points(run):
        return f"{run.title}: state for every device that entered it whether it failed or survived."
    return ""
