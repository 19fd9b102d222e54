"""The stresses and the duration of a test, as the evidence shows them, against those required."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.errors import refuse
from qualcheck.core.formatting import count_of, format_quantity, in_words, listing
from qualcheck.core.record import Finding, Verdict, overall
from qualcheck.core.stresses import OVEN_TOLERANCE_K, SWING, StressColumn
from qualcheck.core.units import CELSIUS, ELECTRONVOLT, KELVIN, NUMBER, Unit, UnitError, convert
from qualcheck.engine.case import Case
from qualcheck.engine.levels import Standing, is_lower, plain_limits, standing, unit_of
from qualcheck.engine.outcome import NO_EVIDENCE, inconclusive
from qualcheck.engine.stress_columns import (
    Stresses,
    across_tables,
    at_the_chip,
    set_points,
    step_stresses,
    values_in,
    with_junction_temperature,
)
from qualcheck.engine.stress_limits import StressLimits
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.tables import Counts, Measurements
from qualcheck.life.laws import arrhenius_factor
from qualcheck.spec.limits import LEVEL_KEYS, LOWER_KEYS
from qualcheck.spec.rules import Range, SetPoints, StressRange
from qualcheck.spec.specification import Specification

# A reading under this share of a stress is not that stress.
_NEARLY = 0.8


def condition_findings(case: Case, run: TestRun) -> Iterator[Finding]:
    conditions, stresses = run.rules.conditions, applied_stresses(case.spec, run)
    if run.rules.at_junction:
        stresses = [at_the_chip(each, case.spec.part, only_if_cooler=True) for each in stresses]
    equivalent = _equivalent_time_factor(case.spec, run, stresses)
    for name, rule in conditions.stresses.items():
        if is_vouched_for(case.spec, name, rule, stresses):
            continue
        requirement = StressLimits(case.spec, name, rule, {}).in_words()
        if name == "temperature" and run.rules.equivalent:
            other = _other_temperatures(rule, run.rules.equivalent.temperature)
            requirement += f", or {other.levels_in_words()} for an equivalent time"
            rule = rule if equivalent is None else other
        try:
            found = judge_stress(case.spec, run, name, rule, stresses) if run.evidence else NO_EVIDENCE
        except UnitError as error:
            raise refuse(case.evidence.place(f"{run.id}.conditions.{name}"), f"{name}: {error}") from None
        if name == "temperature" and run.rules.at_junction:
            requirement += ", at the junction too"
        yield case.finding_on(
            run, f"conditions.{name}", rule, in_words(name), requirement=requirement, **found
        )
    if duration := conditions.duration:
        found = judge_duration(run, duration, equivalent) if run.evidence else NO_EVIDENCE
        requirement = duration.levels_in_words() + (", or its equivalent" if run.rules.equivalent else "")
        yield case.finding_on(
            run, "conditions.duration", duration, "duration", requirement=requirement, **found
        )


def is_stated(name: str, tables: list[Stresses]) -> bool:
    return any(name in each and not np.isnan(each[name].values).all() for each in tables)


def is_vouched_for(spec: Specification, name: str, rule: StressRange, tables: list[Stresses]) -> bool:
    """Whether the condition holds only where it is stated, and it is not."""
    if not StressLimits(spec, name, rule, {}).is_optional or is_stated(name, tables):
        return False
    # A test is not taken to be biased at 0 V, nor unbiased at 5 V.
    drives = [each[drive].values for each in tables for drive in ("voltage", "current") if drive in each]
    sizes = np.abs(np.concatenate([[np.nan], *drives]))
    return name != "bias" or not np.any(sizes == 0 if all(map(is_lower, rule.levels)) else sizes > 0)


def _other_temperatures(required: StressRange, allowed: Range) -> StressRange:
    """Those that `equivalent` allows. Unless it has a ceiling of its own, that of the condition holds."""
    has_ceiling = not all(map(is_lower, allowed.levels))
    keys = LEVEL_KEYS if has_ceiling else LOWER_KEYS
    return required.model_copy(update={key: getattr(allowed, key) for key in keys})


def applied_stresses(spec: Specification, run: TestRun) -> list[Stresses]:
    """The stresses of each table of the test, or of its steps. Rows at 0 h come before the stress."""
    evidence = run.evidence
    if evidence is None:
        return []
    stated = step_stresses(evidence.stated.conditions, spec.part)
    found: list[Stresses] = []
    for table in run.tables:
        columns = {name: _under_stress(column, table.time) for name, column in table.stresses.items()}
        found.append(with_junction_temperature(_same_length(columns), spec.part))
    if evidence.stated.conditions.steps:
        stepped = {name for step in evidence.stated.conditions.steps for name in step.stresses}
        stepped |= {"junction_temperature", SWING} & stated.keys()
        steady = [{name: column for name, column in each.items() if name not in stepped} for each in found]
        return [each | stated for each in steady] or [stated]
    return found + ([stated] if evidence.stated.reported else [])


def _under_stress(column: StressColumn, time: Floats) -> StressColumn:
    if not column.values.strides[0]:
        return StressColumn(column.values[:1], column.unit)
    return StressColumn(column.values[time != 0], column.unit) if time.any() else column


def _same_length(columns: dict[str, StressColumn]) -> dict[str, StressColumn]:
    arrays = np.broadcast_arrays(*(column.values for column in columns.values()))
    return {
        name: StressColumn(values, columns[name].unit) for name, values in zip(columns, arrays, strict=True)
    }


def _stress_standing(
    spec: Specification, name: str, rule: StressRange, tables: list[Stresses]
) -> tuple[Standing, list[str]]:
    """The worst standing in any table, and what is not known."""
    standings, unknown = [], []
    for stresses in tables:
        limits = StressLimits(spec, name, rule, stresses)
        values = values_in(stresses, name, limits.unit) if name in stresses else np.array([np.nan])
        # A reverse bias is written with either sign. A rule that minds the sign has a limit below zero.
        is_of_size = limits.uses_rating or all(np.all(each > 0) for each in limits.resolved().values())
        has_ceiling = not all(map(is_lower, rule.levels))
        if limits.has_polarity and is_of_size and (limits.uses_rating or has_ceiling or "reverse" in name):
            sizes = limits.standing_of(np.abs(values))
            # A forward bias of the wrong sign still falls short of its minimum.
            if limits.uses_rating or "reverse" in name or sizes.verdict is Verdict.FAIL:
                values = np.abs(values)
        standings.append(limits.standing_of(values))
        unknown += limits.unknown
    verdict = overall(each.verdict for each in standings)
    worst = min((each for each in standings if each.verdict is verdict), key=lambda each: each.margin)
    return worst, list(dict.fromkeys(unknown))


def judge_stress(
    spec: Specification, run: TestRun, name: str, rule: StressRange, tables: list[Stresses]
) -> dict[str, Any]:
    found, unknown = _stress_standing(spec, name, rule, tables)
    if found.verdict is Verdict.PASS and (idle := _not_above_reading(spec, run, name, rule, tables)):
        return idle
    if found.verdict is Verdict.PASS and (belied := _belied(spec, run, name, rule, tables)):
        return belied
    if found.verdict is not Verdict.INCONCLUSIVE:
        message = f"The {in_words(name)} was {found.value_text}; it must be {found.limit_text}."
        return found.figures | {"message": message}
    if unknown:
        return found.figures | {"message": f"The limit cannot be worked out without {listing(unknown)}."}
    return found.figures | _unstated(
        run, in_words(name) + ("" if np.isnan(found.value) else " for every device")
    )


def _belied(
    spec: Specification, run: TestRun, name: str, rule: StressRange, tables: list[Stresses]
) -> dict[str, Any] | None:
    """Readings of the stress itself, taken in the oven for all that is known, that lie far below it."""
    parameter, table = rule.read_as, run.measurements
    if not (parameter and table and parameter in table.values):
        return None
    unit, read = spec.parameters[parameter].unit, np.abs(table.values[parameter])
    if table.measured_at is not None and "temperature" in table.stresses:
        away = np.abs(table.measured_at - values_in(table.stresses, "temperature", CELSIUS))
        read = np.where(away > OVEN_TOLERANCE_K, np.nan, read)
    if np.isnan(read).all():
        return None
    logged, stated = np.nanmedian(read), min(np.abs(values_in(each, name, unit)).min() for each in tables)
    limits = StressLimits(spec, name, rule, {})
    nearly = convert(np.array([logged / _NEARLY]), unit, limits.unit)
    if logged >= _NEARLY * stated or limits.standing_of(nearly).verdict is Verdict.PASS:
        return None
    title, shown = spec.parameter_title(parameter), format_quantity(logged, unit.symbol)
    return inconclusive(
        f"The {in_words(name)} is stated as {format_quantity(stated, unit.symbol)}, but the {title} "
        f"reads {shown}.",
        f"{run.title}: say at which {in_words(name)} the devices aged, and where the {title} was measured.",
    )


def _not_above_reading(
    spec: Specification, run: TestRun, name: str, rule: StressRange, tables: list[Stresses]
) -> dict[str, Any] | None:
    """A laser that is driven below its threshold does not lase."""
    parameter, table = rule.above_reading, run.measurements
    if not (parameter and table and parameter in table.values):
        return None
    unit, first = spec.parameters[parameter].unit, table.values[parameter][table.point == 0]
    if np.isnan(first).all():
        return None
    levels = np.abs(np.concatenate([values_in(each, name, unit) for each in tables]))
    found = standing(levels, {"above": float(np.nanmedian(first))}, unit)
    message = (
        f"The {in_words(name)} was {found.value_text}; it must be {found.limit_text}, the median "
        f"{spec.parameter_title(parameter)}."
    )
    return found.figures | {"message": message} if found.verdict is Verdict.FAIL else None


def _unstated(run: TestRun, what: str) -> dict[str, Any]:
    return inconclusive(f"The evidence does not state the {what}.", f"{run.title}: state the {what}.")


def _equivalent_time_factor(spec: Specification, run: TestRun, tables: list[Stresses]) -> float | None:
    """How many times longer the test must run, if it ran at a temperature that `equivalent` allows."""
    equivalent = run.rules.equivalent
    if equivalent is None or not tables:
        return None
    required = run.rules.conditions.stresses["temperature"]
    other = _other_temperatures(required, equivalent.temperature)
    if _stress_standing(spec, "temperature", other, tables)[0].verdict is not Verdict.PASS:
        return None
    coolest = min(values_in(stresses, "temperature", KELVIN).min() for stresses in tables)
    reference = plain_limits(required, KELVIN)["min"]
    return float(arrhenius_factor(equivalent.activation_energy.to(ELECTRONVOLT), reference, coolest))


def judge_duration(run: TestRun, rule: Range, equivalent: float | None) -> dict[str, Any]:
    unit = unit_of(rule)
    limits = {key: limit * (equivalent or 1.0) for key, limit in plain_limits(rule, unit).items()}
    survivors, failures = run.ledger.times(unit)
    never_read, survivors = int(np.isnan(survivors).sum()), survivors[~np.isnan(survivors)]
    declared = run.declared_durations(unit)
    # Where every device failed, the test ran at least until the last of them.
    shown = survivors if len(survivors) or not len(failures) else failures.max(keepdims=True)
    values = np.array([*([shown.min(), shown.max()] if len(shown) else []), *declared] or [np.nan])
    found = standing(values, limits, unit)
    if never_read and found.verdict is not Verdict.FAIL and run.ledger.accounts[0].kind == "counts":
        return _unstated(run, f"duration in {unit}")
    if never_read and found.verdict is not Verdict.FAIL:
        request = "" if run.criteria else f"{run.title}: send the readings of every device."
        return inconclusive(f"No reading shows how long {count_of(never_read, 'device')} ran.", request)
    units = [each.time_unit for each in run.ledger.accounts if each.time_unit]
    if found.verdict is Verdict.PASS and units and not any(each.measures_same(unit) for each in units):
        message = f"The tables count in {units[0]}, so they cannot show the declared {found.value_text}."
        return inconclusive(message, f"{run.title}: give the times of its results in {unit}.")
    request = f"{run.title}: send results up to {format_quantity(found.limit, found.unit, 4)}."
    if np.isnan(found.value):
        message = f"The evidence does not state the duration in {unit}."
        return found.figures | inconclusive(message, f"{run.title}: state its duration in {unit}.")
    is_from_data = len(shown) > 0 and found.index < 2
    is_too_short = found.verdict is Verdict.FAIL and is_lower(found.key)
    if is_too_short and is_from_data and not len(survivors):
        message = f"Every device had failed by {found.value_text}, so the data cannot show the full duration."
        return found.figures | inconclusive(message)
    subject = "The evidence declares" if not is_from_data else "The data show"
    if is_from_data and np.ptp(shown) and found.index == 0:
        subject = "The shortest run of a device that did not fail is"
    scaled = ", the equivalent at this temperature" if equivalent not in (None, 1.0) else ""
    message = f"{subject} {found.value_text}; the duration must be {found.limit_text}{scaled}."
    return found.figures | {"message": message, "request": request if is_too_short else ""}


def set_point_findings(case: Case, run: TestRun) -> Iterator[Finding]:
    for stress, rule in run.rules.set_points.items():
        found = _judge_set_points(case, run, stress, rule) if run.evidence else NO_EVIDENCE
        what, requirement = f"levels of {in_words(stress)}", rule.levels_in_words()
        requirement += f", apart from the {in_words(rule.apart_from)}" if rule.apart_from else ""
        yield case.finding_on(run, f"set_points.{stress}", rule, what, requirement=requirement, **found)


def _judge_set_points(case: Case, run: TestRun, stress: str, rule: SetPoints) -> dict[str, Any]:
    """At how many different levels of a stress the test ran."""
    tables = applied_stresses(case.spec, run)
    tables = [at_the_chip(each, case.spec.part) if run.rules.at_junction else each for each in tables]
    tables = [stresses for stresses in tables if stress in stresses]
    unknown = _unstated(run, f"{in_words(stress)} for every device")
    if not tables:
        return unknown
    unit = tables[0][stress].unit
    values = set_points(across_tables(tables, stress))
    levels, limits = np.unique(values[~np.isnan(values)]), plain_limits(rule, NUMBER)
    found = standing(np.array([float(len(levels))]), limits, NUMBER)
    # An unstated level can only add to the count.
    is_settled = found.verdict is Verdict.PASS and all(map(is_lower, limits))
    if np.isnan(values).any() and not is_settled:
        return unknown
    if rule.with_ageing and found.verdict is Verdict.PASS:
        shown = standing(
            np.array([float(_levels_with_ageing(case.spec, run, stress, levels, unit))]), limits, NUMBER
        )
        if shown.verdict is not Verdict.PASS:
            return inconclusive(
                f"There is a failure, or readings over time, at {count_of(int(shown.value), 'level')} of "
                f"{in_words(stress)}. It takes {found.limit_text}.",
                f"{run.title}: send readings from before and after at each level, or run to failure.",
            )
    if (other := rule.apart_from) and found.verdict is Verdict.PASS:
        if not all(other in each for each in tables):
            return _unstated(run, f"{in_words(other)} for every device")
        held = set_points(across_tables(tables, other))
        cells = np.unique(np.column_stack([held, values])[~np.isnan(held + values)], axis=0)
        if len(cells) == len(np.unique(cells[:, 0])):
            message = (
                f"The {in_words(stress)} changed only together with the {in_words(other)}, so their effects "
                "cannot be told apart."
            )
            return {"verdict": Verdict.FAIL, "message": message, "observed": "varied together"}
    named = listing([format_quantity(level, unit.symbol) for level in levels])
    count = count_of(len(levels), "level")
    required = f"the specification requires {found.limit_text}"
    return found.figures | {"message": f"It ran at {count} of {in_words(stress)} ({named}); {required}."}


def _levels_with_ageing(spec: Specification, run: TestRun, stress: str, levels: Floats, unit: Unit) -> int:
    seen = [np.zeros(0)]
    for table in run.tables:
        if isinstance(table, Measurements):
            assert run.schedule is not None
            is_read = run.schedule.has_reading
            has_first = table.any_row(is_read & (table.time == 0))[table.device]
            rows = (table.time > 0) & (table.dead | (is_read & has_first))
        else:
            rows = table.failures > 0 if isinstance(table, Counts) else table.failed
        stresses = at_the_chip(table.stresses, spec.part) if run.rules.at_junction else table.stresses
        if stress in stresses:
            seen.append(np.broadcast_to(values_in(stresses, stress, unit), rows.shape)[rows])
    known = np.unique(np.concatenate(seen))
    return len(np.unique(np.abs(known[~np.isnan(known), None] - levels).argmin(axis=1)))
