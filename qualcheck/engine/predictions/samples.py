"""The failures that a prediction draws from its tests, and the doubts that their ledgers raise."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from qualcheck.core.arrays import Mask
from qualcheck.core.errors import closest
from qualcheck.core.formatting import count_of, format_quantity, listing
from qualcheck.core.names import folded, without_lot
from qualcheck.engine.accounting import claimed_by, of_mode, takes_report, wear_out_beside
from qualcheck.engine.case import Case
from qualcheck.engine.ledger import Fate
from qualcheck.engine.predictions.degradation.followed_readings import device_fates
from qualcheck.engine.predictions.forecast import Inquiry
from qualcheck.engine.predictions.obstacles import Remarks, called, lack, title_of
from qualcheck.engine.predictions.sources import Sample, Source, from_counts, from_readings, from_reported
from qualcheck.engine.rules.conditions import applied_stresses
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.tables import Counts, Lifetimes
from qualcheck.spec.predictions import ConstantRatePrediction, LarsonMillerPrediction, LifetimesPrediction
from qualcheck.spec.specification import Specification

Counting = LifetimesPrediction | LarsonMillerPrediction | ConstantRatePrediction

# Shares failed at which whole hours understate a constant rate by a tenth, and by over a quarter.
_FEW_FAILED = 0.2
_MOST_FAILED = 0.5

_MOST_PROBES = 32


def question_ledgers(case: Case, runs: Iterable[TestRun], remarks: Remarks) -> None:
    """A prediction reads one table of each test, and must not look better than the test's ledger."""
    known = [each for each in runs if each.books]
    for first, second in _repeated_tests(case.spec, known):
        reason = (
            f"The tests {called(first)} and {called(second)} list the same devices at the same "
            "stress, so their hours may count twice."
        )
        request = "Please say whether they are the same devices, or give their lots."
        remarks.doubt(reason, request)
    for run in known:
        ledger, test = run.ledger, f"the test {called(run)}"
        request = f"Please give one table with every device of {test}, and what became of it."
        if case.has_open_points(run):
            remarks.doubt(f"The evidence of {test} has open points.")
        if ledger.unlisted:
            reason = f"{count_of(ledger.unlisted, 'device')} of {test} are counted, but not listed."
            remarks.doubt(reason, request)
        if (failures := ledger.total(Fate.FAILED)) > max(each.failures for each in ledger.accounts):
            reason = f"No one table of {test} holds all of its {count_of(failures, 'failure')}."
            remarks.doubt(reason, request)


def sample_of_failures(inquiry: Inquiry, prediction: Counting) -> Sample:
    remarks, sources = inquiry.new_remarks(), []
    question_ledgers(inquiry.case, runs := inquiry.case.runs_of(prediction.tests), remarks)
    for run in runs:
        blocked = len(remarks.obstacles)
        if source := _source(inquiry, prediction, run, remarks):
            sources.append(source)
        elif len(remarks.obstacles) == blocked:
            lack(remarks, run, "lifetimes, failure counts or measurements")
    if prediction.followed_mode is not None:
        _check_mode(prediction.followed_mode, [source.table for source in sources], remarks)
    return Sample(tuple(_narrowed(inquiry, prediction, source, remarks) for source in sources), remarks)


def _source(inquiry: Inquiry, prediction: Counting, run: TestRun, remarks: Remarks) -> Source | None:
    """Tables may describe the same devices, so one is used: with most failures, then fewest hours."""
    if run.evidence is None:
        return None
    stated, found = run.evidence.stated, []
    for kind, table in _tables(inquiry, prediction, run, remarks):
        found.append((kind, Source(run, table, float(table.time.max()), stated.conditions.steps)))
    if stated.reported and takes_report(prediction, run):
        found.insert(
            0, ("reported figures", from_reported(inquiry.case, run, stated.reported, stated.conditions))
        )
    if not found:
        return None
    is_unjudged = bool(run.schedule and run.schedule.has_reading.any() and not run.criteria)

    def harshness(entry: tuple[str, Source]) -> tuple[int, bool, float]:
        kind, table = entry[0], entry[1].table
        # Lives that list the failures alone give their times, which the other tables lack.
        hours = 0 if table.failed.all() else float((table.time * table.count).sum())
        return _failures(entry[1]), not (is_unjudged and kind == "measurements"), -float(f"{hours:.3g}")

    kind, source = max(found, key=harshness)
    if is_unjudged and kind == "measurements":
        reason = (
            f"The test {called(run)} has no failure criterion, so its readings cannot show that a "
            "device still works."
        )
        remarks.doubt(f"{reason} Add one to the specification.")
    if len(found) > 1:
        remarks.assume(
            f"The test {called(run)} has {listing([each for each, _ in found])}, which may describe the "
            f"same devices. The prediction uses its {kind} alone."
        )
    return source


def _failures(source: Source) -> int:
    if source.reported:
        return source.reported.failures or source.reported.devices
    return int(source.table.count[source.table.failed].sum())


def _tables(
    inquiry: Inquiry, prediction: Counting, run: TestRun, remarks: Remarks
) -> Iterator[tuple[str, Lifetimes]]:
    assert run.evidence is not None
    spec, is_rate = inquiry.case.spec, prediction.has_constant_rate
    if run.evidence.lifetimes is not None:
        yield "lifetimes", run.evidence.lifetimes
    if (counts := run.evidence.counts) is not None and np.isnan(counts.time).any():
        lack(remarks, run, "duration")
    elif counts is not None:
        if excluded := int(counts.excluded.sum()):
            remarks.assume(
                f"The supplier leaves out {count_of(excluded, 'failure')} of the test {called(run)}. "
                "This prediction counts every failure."
            )
        if is_rate:
            _note_whole_hours(counts, run, remarks)
        yield "failure counts", from_counts(counts, whole_hours=is_rate)
    if run.schedule is not None:
        worn = np.zeros(len(run.cells), dtype=bool)
        for name, other in wear_out_beside(inquiry.case, inquiry.name, run).items() if is_rate else ():
            if other.followed_criterion:
                taken = device_fates(spec, other.followed_criterion, run).worn
                _not_again(remarks, int(taken.sum()), run, title_of(spec, name))
                worn |= taken
        if table := from_readings(spec, run, worn, remarks):
            yield "measurements", table


def _note_whole_hours(counts: Counts, run: TestRun, remarks: Remarks) -> None:
    """Counts give no times, so failed devices earn the whole test. That flatters a cell where many failed."""
    share = float((counts.failures / counts.devices).max())
    if share <= _FEW_FAILED:
        return
    message = (
        f"In one cell of the test {called(run)} {format_quantity(100 * share, '%')} of the devices failed. "
        "Counts credit each of them with the whole test, which understates the rate."
    )
    remarks.caution("failure_times_unknown", message)
    if share > _MOST_FAILED:
        request = f"Please supply the time at which each device failed in the test {called(run)}."
        remarks.doubt(message, request, 1 / (1 - share) if share < 1 else np.inf)


def _narrowed(inquiry: Inquiry, prediction: Counting, source: Source, remarks: Remarks) -> Source:
    """With the failures of other modes, and those of wear-out, as survivors up to their time."""
    spec, table, run = inquiry.case.spec, source.table, source.run
    counted = of_mode(table, prediction.followed_mode)
    if others := int(table.count[table.failed & ~counted].sum()):
        remarks.assume(
            f"{count_of(others, 'failure')} of the test {called(run)} had another mode than "
            f"'{prediction.followed_mode}'. The prediction leaves them out, and takes the modes to be "
            "independent."
        )
    if prediction.has_constant_rate:
        for name, other in wear_out_beside(inquiry.case, inquiry.name, run).items():
            # A rate that names a mode keeps it, unless wear-out names the same.
            if "lifetimes" in other.counts_failures_in and (
                other.followed_mode or not prediction.followed_mode
            ):
                taken = counted & claimed_by(table, other.followed_mode) & (table.time > 0)
                _not_again(remarks, int(table.count[taken].sum()), run, title_of(spec, name))
                counted = counted & ~taken
    return replace(source, table=_with_failures(table, counted))


def _with_failures(table: Lifetimes, counted: Mask) -> Lifetimes:
    between = table.failed & ~counted & ~np.isnan(table.after)
    time, after = np.where(between, table.after, table.time), np.where(counted, table.after, np.nan)
    return replace(table, failed=counted, time=time, after=after)


def _not_again(remarks: Remarks, failures: int, run: TestRun, wear_out: str) -> None:
    if failures:
        remarks.assume(
            f"The prediction '{wear_out}' accounts for {count_of(failures, 'failure')} of the test "
            f"{called(run)} as wear-out, so the constant rate does not count "
            f"{'them' if failures > 1 else 'it'}."
        )


def _check_mode(mode: str, tables: list[Lifetimes], remarks: Remarks) -> None:
    named: set[str] = set()
    unnamed = 0
    for table in tables:
        modes = table.labels["mode"].fill_null("").to_numpy() if "mode" in table.labels else np.array("")
        modes = np.broadcast_to(modes, table.failed.shape)
        named |= set(modes[table.failed & (modes != "")])
        unnamed += int(table.count[table.failed & (modes == "")].sum())
    if unnamed:
        remarks.assume(
            f"The evidence names no mode for {count_of(unnamed, 'failure')}, taken to be '{mode}'."
        )
    if not named or mode.strip().lower() in {each.strip().lower() for each in named}:
        return
    found = listing([f"'{each}'" for each in sorted(named)])
    if likely := closest(mode, named, cutoff=0.75):
        remarks.obstruct(f"No failure has the mode '{mode}', but some have '{likely}'. Write both alike.")
    else:
        remarks.caution("mode_not_found", f"No failure has the mode '{mode}'. The evidence names {found}.")


def _repeated_tests(spec: Specification, runs: Iterable[TestRun]) -> Iterator[tuple[TestRun, TestRun]]:
    """Each test whose devices an earlier one lists too, in the same lots and at the same stress.

    It comes after the first such test. They may be two read points, whose hours would count twice.
    """
    alike = defaultdict(list)
    for run in runs:
        alike[_setting(spec, run)].append(run)
    for group in alike.values():
        if len(group) > 1:
            yield from _with_same_devices(group)


def _setting(spec: Specification, run: TestRun) -> Hashable:
    assert run.evidence is not None
    levels = tuple(
        frozenset((name, frozenset(np.unique(column.values))) for name, column in table.items())
        for table in applied_stresses(spec, run)
    )
    return run.stage, run.evidence.stated.lots, run.ledger.lots, levels


def _with_same_devices(runs: Sequence[TestRun]) -> Iterator[tuple[TestRun, TestRun]]:
    """A test is compared only with those that list the rarest of a few of its devices."""
    samples = (run.ledger.sample for run in runs)
    probes = _spellings([each.gather_every(len(each) // _MOST_PROBES + 1) for each in samples])
    wanted = {name for own in probes for device in own.rows() for name in device if name is not None}
    listed_in: dict[str, list[int]] = defaultdict(list)
    for number, listed in enumerate(_spellings([run.ledger.rows for run in runs])):
        run = runs[number]
        sharing = (listed_in[whole] + listed_in[bare] for whole, bare in probes[number].rows())
        for earlier in sorted(set(min(sharing, key=len, default=range(number)))):
            if runs[earlier].ledger.holds(run.ledger.sample, *Fate).all():
                yield runs[earlier], run
                break
        for name in wanted.intersection(listed["whole"].to_list() + listed["bare"].to_list()):
            listed_in[name].append(number)


def _spellings(rosters: Sequence[pl.DataFrame]) -> list[pl.DataFrame]:
    """Per device, its serial number with and without its lot. Two names of one device share one of these."""
    serials, lots = pl.concat(each.select("serial", "lot") for each in rosters).get_columns()
    names = pl.DataFrame({"whole": folded(serials), "bare": folded(without_lot(serials, lots))})
    ends = np.cumsum([len(each) for each in rosters]).tolist()
    return [names[end - len(each) : end] for each, end in zip(rosters, ends, strict=True)]
