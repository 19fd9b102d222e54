"""The rows that a report has for one test, as its counts. No device and no hour is counted twice."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise

import numpy as np
import polars as pl

from qualcheck.core.arrays import Integers
from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.errors import Place
from qualcheck.core.formatting import count_of, in_words, listing
from qualcheck.core.names import UNNAMED_LOT, first_spellings, is_within
from qualcheck.core.record import OpenPoint
from qualcheck.core.stresses import SWING, StressColumn
from qualcheck.core.units import CYCLES, HOUR, NUMBER, Unit, time_unit_of
from qualcheck.evidence.report_stresses import stresses_of
from qualcheck.evidence.tables import Counts
from qualcheck.readers.notes import quoted
from qualcheck.readers.report.column_roles import Holds
from qualcheck.readers.report.condition_grammar import TIMES, read_conditions, shown
from qualcheck.readers.report.report_rows import Row
from qualcheck.readers.report.row_names import BIASED_KINDS
from qualcheck.readers.report.row_samples import Sample
from qualcheck.spec.limits import LOWER_KEYS
from qualcheck.spec.rules import TestRules
from qualcheck.spec.specification import Specification

_SWITCHED = ("cycling", "power cycling", "humidity", "cold operation")
_LONG_TEST_H = 20_000
_ASK_FOR_ROWS = "Ask the supplier for a row for each lot, with its devices, its duration and its failures."


@dataclass(frozen=True)
class _Cell:
    """Every device ran for `least`, and some may have run for `time`. NaN where the report does not say."""

    row: Row
    sample: Sample
    time: float
    least: float


@dataclass
class TestRows:
    """`kind` is what the test's names show it to be. `is_predicted` if its hours feed a prediction."""

    spec: Specification
    rules: TestRules
    kind: str | None
    is_predicted: bool
    rows: Sequence[Row]
    points: list[OpenPoint] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    lots: int = 0  # where they are counted, but their sizes are not given

    def __post_init__(self) -> None:
        amounts = [each.quantity for rule in self.rules.conditions.durations for each in rule.amounts]
        given = {
            name for row in self.rows for each in row.times for name, times in each.items() if any(times)
        }
        is_cycled = "cycles" in given and ("hours" not in given or "cycling" in (self.kind or ""))
        self.unit = time_unit_of(amounts[0].unit) if amounts else CYCLES if is_cycled else HOUR
        self.measure = TIMES[self.unit == CYCLES]
        self.required = [each.to(self.unit) for each in amounts if each.unit.measures_same(self.unit)]

    def counts(self) -> Counts | None:
        cells = [cell for row in self.rows for cell in self._cells(row)]
        totals = [each for each in cells if each.row.is_total]
        cells = [
            self._last(chain) for chain in _chains([each for each in cells if each not in totals] or totals)
        ]
        cells = _highest_steps(cells) if self.kind == "electrostatic" else cells
        if not cells:
            return None
        self._question_totals(totals, cells)
        self._question_adding(cells)
        self.lots = max((each.sample.lots for each in cells if not each.sample.is_even), default=0)
        return self._table([self._credited(each) for each in cells])

    def _open(self, row: Row, message: str, mend: str = _ASK_FOR_ROWS) -> None:
        self.points.append(OpenPoint(row.at, f"{row.name}: {message}", mend))

    def _assume(self, at: Place, message: str) -> None:
        self.assumptions.append(f"{at}: {message}")

    def _cells(self, row: Row) -> Iterator[_Cell]:
        if row.samples:
            self._question_conditions(row)
            self.assumptions += [f"{row.at}: {each}" for each in row.assumptions]
        for sample in row.samples:
            if sample.is_control:
                if sample.failures:
                    self._open(
                        row, f"{count_of(sample.failures, 'control')} failed.", "Ask the supplier why."
                    )
                continue
            own = read_conditions(sample.read_point).times
            listed = [each[self.measure] for each in row.times if self.measure in each]
            if sample.read_point:
                point = own.get(self.measure, (0.0 if own.get("hours") == (0,) else math.nan,))
                listed = [point, *((each[-1],) for each in listed)]
            if self.measure in row.conditions.ambiguous and not listed:
                yield _Cell(row, sample, math.nan, math.nan)
            elif listed:
                time = min(each[-1] for each in listed)
                least = max(next(filter(None, each), 0) for each in listed)
                yield self._with_time(_Cell(row, sample, time, min(time, least)))
            else:
                yield self._from_device_hours(row, sample)

    def _with_time(self, cell: _Cell) -> _Cell:
        row, time = cell.row, cell.time
        survivors = sum(
            each.devices - each.failures
            for each in row.samples
            if each.read_point == cell.sample.read_point and not each.is_control
        )
        if self.unit == HOUR and row.device_hours < 0.98 * survivors * time and not cell.sample.read_point:
            self._open(
                row, f"Its device-hours are fewer than {survivors} devices give in {shown('hours', time)}."
            )
        if self.unit == HOUR and row.hours_between_dates < time:
            self._open(row, f"Its dates leave too few days for {shown('hours', time)}.")
        is_shared = time >= _LONG_TEST_H and cell.sample.devices > 4 and time % cell.sample.devices == 0
        if self.unit == HOUR and (is_shared or time > 2.5 * _LONG_TEST_H):
            self._open(row, f"{shown('hours', time)} is so long that it may be device-hours.")
        return cell

    def _from_device_hours(self, row: Row, sample: Sample) -> _Cell:
        time = row.device_hours / sum(each.devices for each in row.samples if not each.is_control)
        if self.unit != HOUR or not time >= 1 or "cycling" in (self.kind or ""):
            return _Cell(row, sample, math.nan, math.nan)
        self._assume(row.at, f"each device is taken to have run for the mean, {shown('hours', time)}.")
        if self.required:
            self._open(row, "Device-hours do not show how long each device ran.")
        return _Cell(row, sample, time, time)

    def _question_conditions(self, row: Row) -> None:
        conditions = row.conditions
        ruled = [
            (name, rule)
            for part in self.rules.conditions.parts.values()
            for name, rule in part.stresses.items()
        ]
        needed = {
            self.measure,
            *(name for name, _ in ruled),
            *["temperature", "junction_temperature"] * self.is_predicted,
        }
        needed |= {"low_temperature"} if SWING in needed else set()
        # Any bias at all is above 0 %.
        needs_share = any(name in ("bias", "load") and "min" in rule.levels for name, rule in ruled)
        if (
            needs_share
            and conditions.highest_voltage
            and "bias" not in stresses_of(conditions, self.spec, self.rules, self.kind)
        ):
            self._open(
                row, "Its bias is capped.", "State the part's rated voltage under 'part: {ratings: …}'."
            )
        for name, readings in conditions.ambiguous.items():
            if needs_share if name == "bias" else name in needed:
                what = "duration" if name in TIMES else in_words(name)
                either = listing([quoted(each, 80) for each in readings], conjunction="or")
                self._open(row, f"Its {what} may be {either}.", "Ask the supplier which was run.")
                break
        for name, rule in ruled:
            if name in conditions.floors and not set(rule.levels) <= set(LOWER_KEYS):
                self._open(
                    row, f"It gives only the least {in_words(name)}.", "Ask the supplier for the highest."
                )
        if "humidity" in conditions.stresses.keys() - needed and self.kind in set(BIASED_KINDS) - {
            "humidity"
        }:
            self._open(
                row, "Its percentage may be a humidity, or a share of a rating.", "Ask the supplier which."
            )
        is_unbiased = 0 in (conditions.stresses.get("bias"), conditions.stresses.get("voltage"))
        if is_unbiased and self.kind in BIASED_KINDS and not {"bias", "voltage"} & needed:
            self._open(row, "It was run without bias.", "Ask the supplier for a test with bias.")
        criteria = (
            each for each in row.cells if each.role == Holds.PLAN and "criteri" in each.heading.casefold()
        )
        if self.rules.criteria and any(
            re.search(r"[%×<>≤≥]|\d ?x\b|\bx ?\d", each.text) for each in criteria
        ):
            self._open(
                row, "It counts failures by criteria of its own.", "Ask the supplier for the readings."
            )
        # A resistor's life test is switched by its method.
        is_switched = self.kind in _SWITCHED or "load" in needed
        is_timed = self.unit == HOUR and (self.required or self.is_predicted)
        if conditions.is_intermittent and is_timed and not is_switched:
            self._open(
                row,
                "Its stress may have been off for part of the time.",
                "Ask the supplier for the hours under stress.",
            )

    def _last(self, chain: Sequence[_Cell]) -> _Cell:
        """The read points of the same devices, as one cell with all their failures."""
        if len(chain) == 1:
            return chain[0]
        last, failures = chain[-1], sum(each.sample.failures for each in chain)
        devices = chain[0].sample.devices
        for before, cell in pairwise(chain):
            if (
                not before.sample.devices - before.sample.failures
                <= cell.sample.devices
                <= before.sample.devices
            ):
                times = [shown(self.measure, each.time) for each in (before, cell)]
                sizes = (
                    f"{before.sample.devices} devices at {times[0]}, but {cell.sample.devices} at {times[1]}"
                )
                self._open(cell.row, f"There are {sizes}.")
                is_enough = cell.sample.devices < devices and before.time >= min(
                    self.required, default=math.inf
                )
                last, devices = (before, devices) if is_enough else (last, last.sample.devices)
                break
        if sum(bool(each.sample.failures) for each in chain) > 1:
            self._assume(last.row.at, "the failures at each read point are taken as new ones, and added up.")
        sized = next(
            (each.sample for each in chain if each.sample.lots and each.sample.devices == devices),
            last.sample,
        )
        sample = replace(
            sized,
            at=next((each.sample.at for each in chain if each.sample.failures), last.sample.at),
            devices=max(devices, failures),
            failures=failures,
            excluded=sum(each.sample.excluded for each in chain),
            is_even=sized.is_even and sized.devices == max(devices, failures),
        )
        return replace(last, sample=sample)

    def _credited(self, cell: _Cell) -> _Cell:
        if not cell.least < cell.time:
            return cell
        if cell.least >= max(self.required, default=math.inf if self.is_predicted else 0):
            return replace(cell, time=cell.least)
        span = " to ".join(shown(self.measure, each) for each in (cell.least, cell.time))
        mend = "Ask the supplier how many devices reached the last."
        self._open(
            cell.row, f"It lists read points from {span}, and not every device need reach the last.", mend
        )
        return cell

    def _question_totals(self, totals: Sequence[_Cell], cells: Sequence[_Cell]) -> None:
        for total in totals:
            own = [each.sample for each in cells if each.row.section == total.row.section]
            devices, failures = sum(each.devices for each in own), sum(each.failures for each in own)
            if own and (total.sample.devices != devices or total.sample.failures > failures):
                self._open(
                    total.row, f"Its total is {total.sample}, but its rows give {failures} of {devices}."
                )

    def _question_adding(self, cells: Sequence[_Cell]) -> None:
        """Rows that no lot tells apart may be of the same devices, so the pass must not need their sum."""
        lots = [each.sample.lot for each in cells]
        spelt = first_spellings(filter(None, lots))
        alike = [
            second
            for first, second in combinations(cells[:200], 2)
            if not (first.sample.lot and second.sample.lot)
            or any(
                is_within(spelt[a.sample.lot], spelt[b.sample.lot])
                for a, b in ((first, second), (second, first))
            )
        ]
        sets: dict[object, dict[str, Sample]] = {}
        for index, cell in enumerate(cells):
            where = (cell.row.section, cell.row.part, cell.sample.group) if cell.sample.lot else index
            own = sets.setdefault(where, {})
            if not any(is_within(cell.sample.lot, lot) or is_within(lot, cell.sample.lot) for lot in own):
                own[cell.sample.lot] = cell.sample
        is_idle = not self.is_predicted and not any(each.sample.failures for each in cells)
        if (alike or len(cells) > 200) and not (
            is_idle and any(self._is_enough([*each.values()]) for each in sets.values())
        ):
            self._open(
                (alike or cells)[0].row,
                "Nothing shows that these are other devices than those of an earlier result.",
            )

    def _is_enough(self, samples: Sequence[Sample]) -> bool:
        rule, lots = self.rules.sample, sum(each.lots or 1 for each in samples)
        if rule and rule.ltpd:
            return False
        fewest = (rule and rule.min) or 0
        most_lots = (
            max((each.quantity.to(NUMBER) for each in self.rules.lots.amounts), default=0)
            if self.rules.lots
            else 0
        )
        if rule and rule.per:
            sizes = [
                each.devices // (each.lots or 1) * (each.is_even or each.lots == 1 or bool(each.lot))
                for each in samples
            ]
            return min(sizes) >= fewest and lots >= most_lots
        return sum(each.devices for each in samples) >= fewest and lots >= most_lots

    def _table(self, cells: Sequence[_Cell]) -> Counts:
        samples = [each.sample for each in cells]
        levels = [stresses_of(each.row.conditions, self.spec, self.rules, self.kind) for each in cells]
        units: dict[str, Unit] = {name: unit for each in levels for name, (_, unit) in each.items()}
        for sample in samples:
            if sample.lots > 1 and not sample.is_even:
                self._assume(
                    sample.at, f"{sample.devices} is taken as the devices of all lots together, not of each."
                )

        def column(name: str) -> Integers:
            return np.array([getattr(each, name) for each in samples], np.int64)

        return Counts(
            devices=column("devices"),
            failures=column("failures"),
            excluded=column("excluded"),
            equal_lots=np.where(column("is_even"), column("lots"), 1),
            time=np.array([each.time for each in cells]),
            time_unit=self.unit,
            stresses={
                name: StressColumn(
                    np.array([each[name][0] if name in each else np.nan for each in levels], float), unit
                )
                for name, unit in units.items()
            },
            labels={
                "lot": pl.Series(
                    [each.lot or f"{UNNAMED_LOT}1" * (each.lots == 1) or None for each in samples],
                    dtype=pl.String,
                ),
                "group": pl.Series([each.group or None for each in samples], dtype=pl.String),
            },
            locate=lambda row, _: samples[row].at,
        )


def _highest_steps(cells: Sequence[_Cell]) -> list[_Cell]:
    """ESD is applied in rising steps. A step without a failure says no more than a higher one does."""

    def is_above(cell: _Cell, lower: _Cell) -> bool:
        own, other = (each.row.conditions.stresses.get("voltage", math.nan) for each in (cell, lower))
        whose = {
            (each.row.section, each.row.part, each.sample.group, each.sample.lot) for each in (cell, lower)
        }
        return own > other and len(whose) == 1 and cell.sample.devices >= lower.sample.devices

    return [
        each for each in cells if each.sample.failures or not any(is_above(other, each) for other in cells)
    ]


def _chains(cells: Sequence[_Cell]) -> list[list[_Cell]]:
    """Cells that differ only in their time are read points of the same devices."""
    chains: dict[object, list[_Cell]] = {}
    seen: dict[object, int] = {}
    for cell in cells:
        row, sample = cell.row, cell.sample
        stresses: Mapping[str, float] = row.conditions.stresses
        setting = (row.section, row.part, sample.group, sample.lot, tuple(sorted(stresses.items())))
        seen[setting, cell.time] = seen.get((setting, cell.time), 0) + 1
        own = len(chains) if math.isnan(cell.time) else (setting, seen[setting, cell.time])
        chains.setdefault(own, []).append(cell)
    return [sorted(each, key=lambda cell: cell.time) for each in chains.values()]
