"""The counts of one row. Where its columns disagree, the fewer devices and the more failures stand."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.errors import Place
from qualcheck.core.formatting import count_of, listing
from qualcheck.readers.report.column_roles import Meaning
from qualcheck.readers.report.result_grammar import Counted, Counts, Result

FAILED, TESTED, PASSED, LOTS, PER_LOT, EXCLUDED = Counted


@dataclass(frozen=True, kw_only=True)
class Sample:
    """Devices that ran together. `failures` include the `excluded` ones. `lots` is 0 if not stated."""

    at: Place
    devices: int
    failures: int
    excluded: int = 0
    lots: int = 0
    is_even: bool = False  # the report gives the size of each lot
    lot: str = ""
    group: str = ""
    read_point: str = ""
    is_control: bool = False

    def __str__(self) -> str:
        lots = f"{self.lots} × {self.devices // self.lots}" if self.is_even else count_of(self.lots, "lot")
        whose = ["control" * self.is_control, self.group, self.lot and f"lot {self.lot}", self.read_point]
        counted = f"{self.failures} of {self.devices} failed" + f" ({lots})" * bool(
            self.lots and not self.lot
        )
        return ": ".join(filter(None, [" ".join(filter(None, whose)), counted]))


class Entry(NamedTuple):
    """A cell under a heading of counts."""

    at: Place
    meaning: Meaning
    result: Result


class _Fact(NamedTuple):
    at: Place
    counts: Counts
    is_total: bool = False


def samples_of(entries: Sequence[Entry], doubts: list[str]) -> list[Sample]:
    """A column of a lot or a read point gives a sample of its own. The other columns must bear those out."""
    by_scope: dict[tuple[str, str, str, bool], list[_Fact]] = {}
    for at, meaning, result in entries:
        for number, (lot, counts) in enumerate(result.groups, 1):
            own = lot or f"#{number}" * (len(result.groups) > 1)
            scope = (" ".join(filter(None, (meaning.lot, own))), *meaning.scope[1:])
            by_scope.setdefault(scope, []).append(_Fact(at, counts, meaning.is_total))
        if result.shared:
            own_scope = meaning.scope if len(result.groups) < 2 else Meaning(meaning.holds).scope
            by_scope.setdefault(own_scope, []).append(_Fact(at, dict(result.shared), meaning.is_total))
    common, samples = by_scope.pop(("", "", "", False), []), []
    for (lot, group, read_point, is_control), facts in by_scope.items():
        lent = [
            fact._replace(counts=each)
            for fact in common
            if (each := _lent(fact, facts, bool(lot or is_control)))
        ]
        if sample := _sample([*facts, *lent], doubts):
            samples.append(
                replace(sample, lot=lot, group=group, read_point=read_point, is_control=is_control)
            )
        elif any(each.counts.get(FAILED) or each.counts.get(EXCLUDED) for each in facts):
            doubts.append("It counts failures, but not the devices that were tested.")
    if stressed := [each for each in samples if not each.is_control]:
        doubts += _disagreements(stressed, common)
    elif whole := _sample(common, doubts):
        samples.append(whole)
    elif any(each.counts.get(FAILED) or each.counts.get(EXCLUDED) for each in common):
        doubts.append("It counts failures, but not the devices that were tested.")
    return samples


def _lent(fact: _Fact, own: Sequence[_Fact], is_one_lot: bool) -> Counts:
    """What a figure for the whole row says of one of its lots or read points."""
    has = {noun for each in own for noun in each.counts}
    nouns = [PER_LOT] if is_one_lot else [PER_LOT, LOTS, *[TESTED] * (not {TESTED, PASSED} & has)]
    nouns += [FAILED] * (is_one_lot and fact.counts.get(FAILED) == 0 and not {FAILED, PASSED} & has)
    return {
        noun: fact.counts[noun] for noun in nouns if noun in fact.counts and not (is_one_lot and noun in has)
    }


def _values(facts: Sequence[_Fact], noun: Counted) -> list[int]:
    return [each.counts[noun] for each in facts if noun in each.counts]


def _failures(facts: Sequence[_Fact]) -> int | None:
    """Columns such as Parametric and Functional add up. A total or a whole result stands for them all."""
    parts = [each for each in facts if len(each.counts) == 1 and not each.is_total]
    return max([*found, sum(_values(parts, FAILED))]) if (found := _values(facts, FAILED)) else None


def _sample(facts: Sequence[_Fact], doubts: list[str]) -> Sample | None:
    failed, passed, excluded = _failures(facts), _values(facts, PASSED), sum(_values(facts, EXCLUDED))
    if failed is None and not passed:
        return None
    lots, sizes, totals = set(_values(facts, LOTS)), set(_values(facts, PER_LOT)), set(_values(facts, TESTED))
    ended = {each + failed for each in passed} if failed is not None else set()
    count = min(lots, default=0)
    # A sample size that the lots multiply to another figure of the row is that of one lot.
    of_one_lot = {each for each in totals if count > 1 and each * count in {*totals, *ended, *passed}}
    of_one_lot -= {each.counts.get(TESTED) for each in facts if FAILED in each.counts}
    sizes |= of_one_lot
    totals = (totals - of_one_lot) | ended | {each * count for each in sizes if count}
    if not (totals := totals or sizes) or not (devices := min(totals)):
        return None
    failures = max(failed or 0, devices - min(passed, default=devices) if failed is None else 0) + excluded
    if len(totals) > 1 or len(lots) > 1 or max([failures, *passed]) > devices:
        doubts.append(
            "Its counts do not agree: they give "
            f"{listing([*map(str, sorted(totals))], conjunction='or')} devices"
            + f" in {listing([*map(str, sorted(lots))], conjunction='or')} lots" * (len(lots) > 1)
            + "."
        )
    elif sizes and not count and devices % min(sizes):
        doubts.append(f"Its {devices} devices are not whole lots of {min(sizes)}.")
    count = count or (devices // min(sizes) if len(sizes) == 1 and min(sizes) else 0)
    at = next(each.at for each in facts if FAILED in each.counts or PASSED in each.counts)
    return Sample(
        at=at,
        devices=max(devices, failures),
        failures=failures,
        excluded=excluded,
        lots=min(count, devices),
        is_even=count > 1 and {devices / count} == sizes and failures <= devices,
    )


def _disagreements(samples: Sequence[Sample], common: Sequence[_Fact]) -> Iterator[str]:
    last = {(each.lot, each.group): each for each in samples}.values()
    devices, failures = sum(each.devices for each in last), sum(each.failures for each in samples)
    if (stated := (_failures(common) or 0) + sum(_values(common, EXCLUDED))) > failures:
        yield f"It counts {count_of(stated, 'failure')} in all, but only {failures} in its other columns."
    sizes = {devices, devices + failures, *(each.devices for each in samples)}
    sizes |= {each.devices // each.lots for each in samples if each.is_even}
    for total in {*_values(common, TESTED), *(each + failures for each in _values(common, PASSED))} - sizes:
        yield f"It counts {total} devices in all, but {devices} in its other columns."
    named = {each.lot for each in samples} - {""}
    for lots in set(_values(common, LOTS)) - {len(named)} if named else ():
        yield f"It counts {count_of(lots, 'lot')}, but gives results for {len(named)}."
