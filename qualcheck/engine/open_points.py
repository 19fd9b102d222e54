"""What the readers could not settle, held against the ledger. A point that it does not answer stays open."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.formatting import in_words, listing
from qualcheck.core.names import shapes_of
from qualcheck.core.record import OpenPoint
from qualcheck.core.units import AMPERE, CYCLES, NUMBER, VOLT, convert
from qualcheck.engine.criteria.criterion import judge_criterion
from qualcheck.engine.criteria.schedule import Schedule
from qualcheck.engine.derived_parameters import with_formulas
from qualcheck.engine.ledger import Fate, Ledger, entries, unnamed
from qualcheck.engine.stress_columns import as_columns, cells_of, step_levels
from qualcheck.engine.test_run import TestRun
from qualcheck.engine.thresholds import level_in
from qualcheck.evidence.evidence import OtherReading
from qualcheck.evidence.identity import roster_of
from qualcheck.evidence.set_aside import READ_THEM
from qualcheck.readers.notes import Query
from qualcheck.spec.specification import Specification

_NUMBERED = re.compile(
    r"(?i)(?:#|\b(?:s/?n|no|nr|serial|device|unit|part|sample|dut|laser|led|module|chip|die)s?\b\W{0,3})"
    r"(\d+(?:(?:,? and |, ?| ?& ?)#?\d+(?! ?h\b))*)"
)
_OF_PULSES = re.compile(r"(?i)duty|pulse|^(?:on|off)_time$|^t_?o(?:n|ff)$")
_MOST_POINTS = 50
_FEWEST_COPIES, _COMPARED = 6, 10_000
_LEAP = 5.0
_ASK_FOR_TRUE = "Ask the supplier for the true readings."


def settled(spec: Specification, run: TestRun, ledger: Ledger) -> Ledger:
    """The ledger with its open points, and with the devices that the evidence file sets aside."""
    assert run.evidence is not None
    points: list[OpenPoint] = []
    shapes = (
        set(shapes_of(ledger.rows["serial"].drop_nulls().head(10_000))) if run.evidence.queries else set()
    )
    for query in run.evidence.queries:
        if len(points) < _MOST_POINTS and not is_answered(query, ledger, shapes):
            named = [lot for lot in ledger.lots if re.search(rf"(?i)\b{re.escape(lot)}\b", query.text)]
            points.append(replace(query.point, lot=query.point.lot or "".join(named) * (len(named) == 1)))
    points += [*_unlikely_last_readings(run, ledger), *_copied_lot(run), *_pulsed(spec, run)]
    points += _reversed_readings(spec, run)
    for other in run.evidence.other_readings:
        points += _hidden_by(spec, run, ledger, other)
    for other in (each for each in run.evidence.other_readings if each.adds_devices):
        roster = other.table.roster
        ledger = ledger.with_rows(
            entries("elsewhere", roster.filter(~ledger.holds(roster, *Fate)), Fate.LEFT_OUT)
        )
    ledger = ledger.with_rows(unnamed(Fate.LEFT_OUT, run.evidence.lives_left_out))
    return replace(ledger, open=tuple(_each_once(points)))


def _pulsed(spec: Specification, run: TestRun) -> Iterator[OpenPoint]:
    """Hours on the clock are no hours of operation where the drive was on for only a part of them."""
    assert run.evidence is not None
    rules, conditions = run.rules, run.evidence.stated.conditions
    is_used = any(run.id in map(spec.run_id, each.test_names) for each in spec.predictions.values())
    counts_hours = is_used or rules.conditions.durations or rules.covers_mission or rules.confirms
    if not counts_hours or any(each.time_unit == CYCLES for each in run.tables):
        return
    # A specification may ask for pulses, but a prediction still counts hours of operation.
    asked = {name for each in rules.conditions.parts.values() for name in each.stresses if not is_used}
    for stresses in (as_columns(step_levels(conditions)), *(each.stresses for each in run.tables)):
        for name in sorted(filter(_OF_PULSES.search, stresses.keys() - asked)):
            column = stresses[name]
            if (
                not column.unit.measures_same(NUMBER)
                or (convert(column.values, column.unit, NUMBER) < 1).any()
            ):
                yield OpenPoint(
                    None,
                    f"The evidence states a {in_words(name)}, so the devices were not driven all the time.",
                    "Give the times as the hours for which they were driven, and only then leave it out.",
                )


def _each_once(points: list[OpenPoint]) -> Iterator[OpenPoint]:
    """One of each kind in a file, and one for each cell."""
    seen: set[object] = set()
    for point in points:
        keys = {
            (point.message, point.at and point.at.file, point.lot),
            (point.at, point.column or point.message),
        }
        if not keys & seen:
            yield point
        seen |= keys


def _unlikely_last_readings(run: TestRun, ledger: Ledger) -> Iterator[OpenPoint]:
    """Copies of an earlier read point, and leaps to the side on which a criterion sets no limit."""
    schedule = run.schedule
    if schedule is None or not schedule.is_regular or len(schedule.table.read_points) < 2:
        return
    table, points = schedule.table, len(schedule.table.read_points)
    named = dict.fromkeys(each.parameter for each in run.rules.criteria.values())
    for name in (each for each in named if each in table.values):
        *earlier, last = table.values[name].reshape(-1, points).T
        repeated = [(each[:_COMPARED] == last[:_COMPARED]).mean() for each in earlier]
        # Readings that differ from device to device, and in time, cannot all repeat to the last digit.
        if max(repeated) == 1 and min(repeated) < 0.2 and len(np.unique(last)) >= _FEWEST_COPIES:
            message = f"Every last reading of {in_words(name)} repeats an earlier one."
            yield OpenPoint(table.locate(points - 1, name), message, _ASK_FOR_TRUE)
        leapt = _leaps(earlier[0], last)
        if leapt.any() and (leapt := leapt & ledger.holds(table.roster, Fate.PASSED)).any():
            message = f"The last {in_words(name)} of {listing(table.names(leapt), 5)} is not believable."
            at = table.locate((int(leapt.argmax()) + 1) * points - 1, name)
            yield OpenPoint(at, message, _ASK_FOR_TRUE)


def _reversed_readings(spec: Specification, run: TestRun) -> Iterator[OpenPoint]:
    """A leakage of −48 µA meets 'at most 1 µA' only by its sign, and a lot at −0.9 µA only seems capable."""
    table, rules = run.measurements, run.rules.criteria.values()
    for rule in (each for each in rules if table and each.parameter in table.values and not each.statistic):
        unit = spec.parameters[rule.parameter].unit
        own = [each for each in rules if each.parameter == rule.parameter]
        is_electrical = unit.measures_same(AMPERE) or unit.measures_same(VOLT)
        if not (table and is_electrical and rule.levels) or any(each.min or each.above for each in own):
            continue
        limit, values = (
            min(level_in(each, unit) for each in rule.levels.values()),
            table.values[rule.parameter],
        )
        is_lot_reversed = rule.cpk and (values < 0).mean() > 0.9
        rows = (values < (0 if is_lot_reversed else -limit)) & ~run.failed[table.device]
        if limit > 0 and rows.any():
            names = listing(table.names(table.any_row(rows)), 5)
            yield OpenPoint(
                table.locate(int(rows.argmax()), rule.parameter),
                f"The {in_words(rule.parameter)} of {names} is negative, and has no limit on that side.",
                "Give the criterion a lower limit too, or limit a parameter with the formula abs(...).",
            )


def _leaps(first: Floats, last: Floats) -> Mask:
    """Which devices changed manyfold in a lot that hardly changed. A threshold of 0 mA is no improvement."""
    with np.errstate(all="ignore"):
        ratios = last / first
    usual = ratios[:_COMPARED][np.isfinite(ratios[:_COMPARED])]
    is_steady = len(usual) >= _FEWEST_COPIES and (np.abs(usual - 1) < 0.25).mean() > 0.8
    return is_steady & np.isfinite(ratios) & ((ratios < 1 / _LEAP) | (ratios > _LEAP))


def _copied_lot(run: TestRun) -> Iterator[OpenPoint]:
    table = run.measurements
    if table is None or table.roster["lot"].n_unique() < 2:
        return
    rows = pl.DataFrame(
        {f"of {name}": values for name, values in table.values.items()} | {"time": table.time}
    )
    lots = pl.DataFrame({"lot": table.roster["lot"].gather(table.device), "hash": rows.hash_rows()})
    sums = lots.group_by("lot", maintain_order=True).agg(
        pl.col("hash").sum(), kinds=pl.col("hash").n_unique(), rows=pl.len()
    )
    copies = sums.filter(
        pl.col("hash").is_duplicated(),
        2 * pl.col("kinds") > pl.col("rows"),
        pl.col("rows") >= 3 * _FEWEST_COPIES,
    )
    if len(copies):
        message = f"Lots {listing(copies['lot'].drop_nulls().to_list())} have the very same readings."
        yield OpenPoint(table.locate(0, None), message, _ASK_FOR_TRUE)


def is_answered(query: Query, ledger: Ledger, shapes: set[str] | None = None) -> bool:
    if query.is_flag and ledger.accounts[0].is_judged:
        return True
    has_enough = ledger.total(Fate.FAILED) >= query.failures
    fates = (Fate.FAILED,) if query.is_of_failure else (Fate.FAILED, Fate.CONTROL)
    if shapes is None:
        shapes = set(shapes_of(ledger.rows["serial"].drop_nulls().head(10_000)))
    if len(named := _names_in(query.text, shapes)):
        is_counted = bool(ledger.holds(roster_of(named, {}), *fates).all())
        return is_counted and (has_enough or math.isinf(query.failures))
    if query.devices:
        lots, serials = (pl.Series(each, dtype=pl.String) for each in zip(*query.devices, strict=True))
        return bool(ledger.holds(roster_of(serials, {"lot": lots}), *fates).all())
    return has_enough


def _names_in(text: str, shapes: set[str]) -> pl.Series:
    """The words that are built like the test's serial numbers. A bare number needs a word such as 'unit'."""
    words = pl.Series(re.findall(r"\w(?:[\w./-]*\w)?", text), dtype=pl.String)
    words = words.filter(words.str.contains(r"\d") & ~words.str.contains(r"^[\d.]+$"))
    numbers = [number for found in _NUMBERED.findall(text) for number in re.findall(r"\d+", found)]
    words = pl.concat([words, pl.Series(numbers, dtype=pl.String)])
    return words.filter(shapes_of(words).is_in(list(shapes)))


def with_what_is_set_aside(
    spec: Specification, ledger: Ledger, other: OtherReading, *but: Fate
) -> Schedule | None:
    """The readings as they would be, without the devices of these fates."""
    if not (is_open := ~ledger.holds(other.table.roster, *but)).any():
        return None
    table = with_formulas(other.table.only(is_open), spec)
    return Schedule(table, cells_of(table))


def _hidden_by(spec: Specification, run: TestRun, ledger: Ledger, other: OtherReading) -> Iterator[OpenPoint]:
    """What the criteria would find in the readings that are set aside."""
    if (schedule := with_what_is_set_aside(spec, ledger, other, Fate.CONTROL, Fate.LEFT_OUT)) is None:
        return
    table = schedule.table
    found = {name: judge_criterion(rule, schedule, spec) for name, rule in run.rules.criteria.items()}
    failed = reduce(np.logical_or, (each.failed for each in found.values()), schedule.is_dead)
    mend = (
        READ_THEM.replace("Let them be read", "Ask the supplier to explain them")
        if "retest" in other.what
        else READ_THEM
    )
    if names := table.names(failed & ~ledger.holds(table.roster, Fate.FAILED)):
        yield OpenPoint(other.at, f"By {other.what}, {listing(names, 5)} failed.", mend)
    elif any(
        each.fails_lot and not (name in run.criteria and run.criteria[name].fails_lot)
        for name, each in found.items()
    ):
        yield OpenPoint(other.at, f"With {other.what}, the lot as a whole is out of limits.", mend)
    elif other.adds_devices:
        gone = schedule.vanished & table.any_row(schedule.has_reading) & ~ledger.holds(table.roster, *Fate)
        if names := table.names(gone):
            yield OpenPoint(
                other.at, f"In {other.what}, the readings of {listing(names, 5)} stop early.", mend
            )
