"""The finding on each failure criterion."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from qualcheck.core.arrays import Mask
from qualcheck.core.formatting import capitalised, count_of, format_limit, in_words, listing
from qualcheck.core.record import Caution, Finding, Verdict
from qualcheck.core.units import AMPERE, VOLT, Quantity
from qualcheck.engine.case import Case
from qualcheck.engine.criteria.judgement import Judgement
from qualcheck.engine.criteria.numbers import when
from qualcheck.engine.criteria.populations import FEWEST_DEVICES
from qualcheck.engine.criteria.schedule import Gaps
from qualcheck.engine.outcome import NO_EVIDENCE, inconclusive
from qualcheck.engine.rules.sample import failures_allowed
from qualcheck.engine.tally import Tally
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.specification import Specification

# A last reading this near the declared end of a test is taken at its end.
_SHARE_OF_DECLARED_END = 0.95


def criterion_title(spec: Specification, criterion: Criterion) -> str:
    return criterion.title or capitalised(spec.parameter_title(criterion.parameter))


def criterion_in_words(criterion: Criterion) -> str:
    parts = [f"{key} at most {limit}" for key, limit in criterion.drifts.items()]
    parts = [f"{part} from {criterion.baseline}" if criterion.baseline else part for part in parts]
    parts += [criterion.levels_in_words()] if criterion.levels else []
    parts += [f"is {listing(criterion.allowed, conjunction='or')}"] if criterion.allowed else []
    if outliers := criterion.outliers:
        parts.append(f"within {outliers.beyond:g} robust deviations of the lot's median")
    parts = parts or ["read on every device"]
    statistic = f"{in_words(criterion.statistic)} of each {criterion.per}: " if criterion.statistic else ""
    temperatures = listing([str(each) for each in criterion.measured_at])
    temperatures += ", and wherever between" * criterion.and_between
    return statistic + "; ".join(parts) + (f", measured at {temperatures}" if temperatures else "")


def criterion_finding(
    case: Case, run: TestRun, name: str, tally: Tally | None, suspect: tuple[str, ...]
) -> Finding:
    """`suspect` names the control devices that break this criterion themselves."""
    criterion = run.rules.criteria[name]
    parameter = case.spec.parameter_title(criterion.parameter)
    if tally is None:
        found = dict(NO_EVIDENCE)
    elif name not in run.criteria:
        message = f"The evidence for this test holds no readings of {parameter}."
        found = inconclusive(message, f"{run.title}: send each device's readings of {parameter}.")
    else:
        found = _judge(run, criterion, run.criteria[name], tally, parameter)
    if suspect and found["verdict"] is Verdict.PASS:
        found |= inconclusive(
            f"The unstressed control {listing(suspect)} breaks this limit, so the readings are in doubt.",
            f"{run.title}: explain the readings of {parameter} on control {listing(suspect)}.",
        )
    found |= {
        "title": f"{run.title}: {criterion.title or parameter}",
        "requirement": criterion_in_words(criterion),
    }
    return case.finding_on(run, f"criteria.{name}", criterion, parameter, **found)


def figures_of(judgement: Judgement) -> dict[str, Any]:
    """The fields of a finding that show the worst reading."""
    worst = judgement.worst
    if worst is None:
        return {"observed": judgement.observed, "reading_at": judgement.observed_at}
    figures = {"value": worst.value, "limit": worst.limit, "margin": worst.margin}
    return figures | {"unit": worst.unit, "reading_at": worst.place}


def worst_sentence(judgement: Judgement) -> str:
    worst = judgement.worst
    if worst is None:
        return f"Observed: '{judgement.observed}'." if judgement.observed else ""
    limit = format_limit(worst.limit, worst.unit, worst.value)
    return f"{'Worst' if worst.margin < 0 else 'Nearest the limit'}: {worst.sentence} (limit {limit})."


def _judge(
    run: TestRun, criterion: Criterion, judgement: Judgement, tally: Tally, parameter: str
) -> dict[str, Any]:
    assert run.schedule is not None
    table, gaps = run.schedule.table, judgement.gaps
    failed = judgement.failed | (gaps.missing & run.lost)
    needs_the_end = criterion.drifts or "end" in criterion.read_at
    if needs_the_end and not run.rules.conditions.duration and (early := _stops_early(run)).any():
        end = f"at the declared end of the test ({_declared_end(run)})"
        gaps = Gaps(gaps.missing, gaps.unmeasured | early, (*gaps.lacking, end))
        judgement = replace(judgement, gaps=gaps)
    # A device that has failed needs no more readings, unless a statistic does.
    is_excused = failed | run.schedule.is_dead if criterion.statistic else run.failed_anywhere
    unread = (gaps.missing & ~run.failed_anywhere) | (gaps.unmeasured & ~is_excused)
    undecided = judgement.undecided & ~failed & (~run.failed | bool(criterion.statistic))
    if criterion.parameter in table.bounds:
        unread |= undecided & table.any_row(table.bounds[criterion.parameter] != 0)
    undecided &= ~unread
    is_unseen = judgement.worst is None and not judgement.observed
    if criterion.is_of_distribution and not criterion.levels and not criterion.drifts:
        is_unseen = not run.schedule.is_read(criterion.parameter).any()
    if judgement.fails_lot or (failed.any() and tally.exceeds_accept):
        verdict = Verdict.FAIL
    else:
        is_open = unread.any() or undecided.any() or is_unseen or run.ledger.unlisted
        verdict = (
            Verdict.INCONCLUSIVE if is_open or (failed.any() and tally.may_have_too_many) else Verdict.PASS
        )
    lacking = _lacking(run, judgement, unread, parameter) if unread.any() or is_unseen else ""
    if run.ledger.unlisted and not lacking:
        lacking = f"readings of {parameter} for {count_of(run.ledger.unlisted, 'more device')} that it counts"
    sentences = [
        *_failures(run, judgement, failed, tally),
        f"The evidence lacks {lacking}." if lacking else "",
        _too_close(run, judgement, undecided, criterion),
    ]
    if not any(sentences):
        whole = f"The {in_words(criterion.statistic)} meets" if criterion.statistic else None
        every = "The device meets" if len(failed) == 1 else f"All {len(failed)} devices meet"
        sentences = [f"{whole or every} this criterion."]
    request = _request(run, lacking, undecided, parameter)
    if not lacking and _lacks_spread(judgement, undecided):
        request = f"{run.title}: send readings of {parameter} for more devices, or with more digits."
    return figures_of(judgement) | {
        "verdict": verdict,
        "message": " ".join(filter(None, [*sentences, worst_sentence(judgement)])),
        "failed_devices": run.names(failed),
        "unread_devices": run.names(unread),
        "details": {"undecided_devices": run.names(undecided)},
        "request": request if verdict is Verdict.INCONCLUSIVE else "",
    }


def _declared_end(run: TestRun) -> Quantity:
    """0 where the evidence file declares none that the table's times can be compared with."""
    assert run.schedule is not None
    table = run.schedule.table
    return Quantity(max(run.declared_durations(table.time_unit), default=0) * table.timed, table.time_unit)


def _stops_early(run: TestRun) -> Mask:
    """Per device: the readings of its cell stop before the end that the evidence file declares."""
    assert run.schedule is not None
    last_read = run.schedule.table.read_points[run.schedule.end]
    return np.asarray(last_read < _SHARE_OF_DECLARED_END * _declared_end(run).value)


def _failures(run: TestRun, judgement: Judgement, failed: Mask, tally: Tally) -> Iterator[str]:
    assert run.schedule is not None
    if judgement.fails_lot:
        yield "The lot as a whole is out of limits."
    if not failed.any():
        return
    has_others = np.isfinite(tally.accept) and tally.failures > failed.sum()
    in_all = f"In all {tally.failures} failed in this test, and " if has_others else ""
    allowed = capitalised(f"{in_all}{failures_allowed(run, tally)}.")
    yield (
        f"{int(failed.sum())} of {count_of(len(failed), 'device')} failed "
        f"({listing(run.names(failed), 5)}). {allowed}"
    )
    table = run.schedule.table
    if table.dead.any():
        row, others = int(table.dead.argmax()), int(run.schedule.is_dead.sum()) - 1
        also = f", and {others} more died" if others else ""
        yield f"{table.devices[int(table.device[row])]} was dead{when(table, row)}{also}."
    if (lost := failed & ~judgement.failed).any():
        yield f"Counted as failed for want of readings: {listing(run.names(lost), 5)}."


def _lacking(run: TestRun, judgement: Judgement, unread: Mask, parameter: str) -> str:
    points = f" {listing(judgement.gaps.lacking)}" if judgement.gaps.lacking else ""
    has_bounds = (judgement.undecided & unread).any()
    if unread.all() or not unread.any():
        return f"{'usable ' if judgement.worst and not points else ''}readings of {parameter}{points}"
    whose = f"{count_of(int(unread.sum()), 'device')} ({listing(run.names(unread), 5)})"
    return f"{'exact ' * bool(has_bounds)}readings of {parameter}{points} for {whose}"


def _lacks_spread(judgement: Judgement, undecided: Mask) -> bool:
    return any((each.undecided & undecided).any() for each in judgement.checks if each.deviations is not None)


def _too_close(run: TestRun, judgement: Judgement, undecided: Mask, criterion: Criterion) -> str:
    if not undecided.any():
        return ""
    whose = (
        f"The {in_words(criterion.statistic)}" if criterion.statistic else listing(run.names(undecided), 5)
    )
    if _lacks_spread(judgement, undecided):
        return (
            f"Whether {whose} is an outlier cannot be told. That takes a lot of at least {FEWEST_DEVICES} "
            "devices, and readings with digits enough for its quartiles to differ."
        )
    return f"{whose} may lie on either side of the limit, given the measurement uncertainty."


def _request(run: TestRun, lacking: str, undecided: Mask, parameter: str) -> str:
    if lacking:
        return f"{run.title}: send the {lacking.removeprefix('usable ')}, or say what became of the devices."
    if undecided.any():
        return f"{run.title}: measure {parameter} on {listing(run.names(undecided))} with less uncertainty."
    return ""


def criterion_cautions(spec: Specification, run: TestRun) -> Iterator[Caution]:
    schedule, has_guard_band = run.schedule, spec.decision_rule == "guard_band"
    if run.criteria and (_stops_early(run) & ~run.failed).any():
        message = (
            f"{run.title}: the readings stop before the {_declared_end(run)} that the evidence declares."
        )
        yield Caution("not_read_at_end", message, run.id)
    for name in dict.fromkeys(each.parameter for each in run.rules.criteria.values()):
        if schedule is None or not (is_read := schedule.is_read(name)).any():
            continue
        table, parameter, title = schedule.table, spec.parameters[name], spec.parameter_title(name)
        rules = [each for each in run.rules.criteria.values() if each.parameter == name]
        last = int(table.point.max(where=is_read, initial=0))
        if last < schedule.end.min() and not any(each.drifts or each.read_at for each in rules):
            row = int((table.point == last).argmax())
            message = f"{run.title}: {title} was last read{when(table, row)}, before the test ended."
            yield Caution("not_read_at_end", message, run.id)
        if has_guard_band and parameter.type == "number" and parameter.uncertainty is None:
            message = (
                f"The specification gives no uncertainty for {title}, so it is judged without a guard band."
            )
            yield Caution("no_uncertainty", message)
        elif has_guard_band and any(each.is_of_spread or each.is_of_distribution for each in rules):
            message = f"{run.title}: the spread of {title} is judged without a guard band."
            yield Caution("no_uncertainty", message, run.id)
        is_electrical = parameter.unit.measures_same(AMPERE) or parameter.unit.measures_same(VOLT)
        has_lower_limit = any(each.min or each.above or each.change or each.decrease for each in rules)
        if is_electrical and not has_lower_limit and np.nanmax(table.values[name]) < 0:
            message = (
                f"{run.title}: every reading of {title} is negative, and is judged with its sign, so one "
                "that grows in size counts as falling. To judge its size, limit a parameter with the "
                "formula abs(...)."
            )
            yield Caution("negative_readings", message, run.id)
