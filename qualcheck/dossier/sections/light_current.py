"""How a test's sweeps were read, what each gave, and the curves that fail with their derivative."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.exhibits import Axis, Chart, Column, Exhibit, Facts, Note, Rule, Series, Table, details
from qualcheck.core.formatting import capitalised, count_of, format_number, format_quantity, in_words
from qualcheck.engine.criteria.criterion import judge_criterion
from qualcheck.engine.criteria.schedule import Schedule
from qualcheck.engine.stress_columns import cells_of
from qualcheck.evidence.tables import Measurements, Sweeps
from qualcheck.life.light_current_curves import SLOPE_LEVELS, THRESHOLD_LEVELS, Characteristic, Reading
from qualcheck.spec.rules import TestRules
from qualcheck.spec.specification import Specification

MOST_FAILURES_DRAWN = 4
_MOST_CURVES_DRAWN = 150


def exhibits(
    spec: Specification, rules: TestRules, sweeps: Sweeps, found: Sequence[Characteristic]
) -> Iterator[Exhibit]:
    failures = _failures(spec, rules, sweeps.curves)
    yield _method(rules, sweeps.curves)
    yield replace(_all_curves(rules, sweeps, list(failures)[:MOST_FAILURES_DRAWN]), is_detail=not failures)
    for row, parameter in list(failures.items())[:MOST_FAILURES_DRAWN]:
        yield from _derivative(sweeps, row, parameter, getattr(found[row], parameter))
    if len(failures) > MOST_FAILURES_DRAWN:
        yield Note(f"Not drawn: {count_of(len(failures) - MOST_FAILURES_DRAWN, 'further failed device')}.")
    yield from details([_readings(spec, sweeps.curves, found, list(failures))])


def _failures(spec: Specification, rules: TestRules, curves: Measurements) -> dict[int, str]:
    """For each device that fails on its sweeps, the row of its worst curve and the parameter."""
    schedule = Schedule(curves, cells_of(curves))
    by_device = {int(curves.device[row]): (int(row), "kink") for row in np.flatnonzero(curves.dead)}
    for criterion in rules.criteria.values():
        if criterion.parameter not in curves.values or criterion.statistic:
            continue
        for check in judge_criterion(criterion, schedule, spec).checks:
            is_worst = check.failed[curves.device] & (check.readings.nominal == check.extreme[curves.device])
            for row in np.flatnonzero(is_worst):
                by_device.setdefault(int(curves.device[row]), (int(row), criterion.parameter))
    return dict(by_device.values())


def _method(rules: TestRules, curves: Measurements) -> Facts:
    def line(levels: tuple[float, float]) -> str:
        return f"a least-squares line from {100 * levels[0]:g} to {100 * levels[1]:g} % of the power judged"

    methods = {
        "threshold_current": f"Where {line(THRESHOLD_LEVELS)} meets zero, or a later snap-on",
        "slope_efficiency": f"The slope of {line(SLOPE_LEVELS)}",
        "kink": "The highest less the lowest dP/dI above the knee, as a share of its smooth trend",
        "snap_on": "How far dP/dI at threshold exceeds that just above the knee",
    }
    limit = rules.sweeps
    judged = f"Up to {limit.reach} of {limit.nominal_power}" if limit else "As far as each curve rises"
    items = [(capitalised(in_words(name)), methods[name]) for name in curves.values]
    return Facts("Method", [("Power judged", judged), *items], is_detail=True)


def _label(curves: Measurements, row: int) -> str:
    parts = [curves.devices[int(curves.device[row])]]
    if curves.timed:
        parts.append(format_quantity(curves.time[row], curves.time_unit.symbol, 5))
    if curves.measured_at is not None and not np.isnan(curves.measured_at[row]):
        parts.append(format_quantity(curves.measured_at[row], "°C"))
    return ", ".join(parts)


def _points(sweeps: Sweeps, row: int) -> tuple[Floats, Floats]:
    """In mA and mW."""
    span = slice(sweeps.offsets[row], sweeps.offsets[row + 1])
    return 1e3 * sweeps.current[span], 1e3 * sweeps.optical_power[span]


def _all_curves(rules: TestRules, sweeps: Sweeps, flagged: Sequence[int]) -> Chart:
    count = len(sweeps.offsets) - 1
    rows = np.unique(np.linspace(0, count - 1, min(count, _MOST_CURVES_DRAWN)).astype(int))
    lifted = [np.append(_points(sweeps, row), [[np.nan], [np.nan]], axis=1) for row in rows]
    current, power = np.concatenate(lifted, axis=1)
    series = [
        Series("faint", current, power, "Sweeps" if len(rows) == count else f"{len(rows)} of {count} sweeps")
    ]
    series += [
        Series("line", *_points(sweeps, row), _label(sweeps.curves, row), group=group)
        for group, row in enumerate(flagged, 1)
    ]
    top = [Rule("y", rules.sweeps.watts * 1e3, "Judged to here", False)] if rules.sweeps else []
    return Chart("Light against current", Axis("Current (mA)"), Axis("Optical power (mW)"), series, top)


def _derivative(sweeps: Sweeps, row: int, parameter: str, reading: Reading) -> Iterator[Chart]:
    current, power = _points(sweeps, row)
    rises = np.diff(current) > 0
    if not rises.any():
        return
    middles = (current[1:] + current[:-1])[rises] / 2
    series = [Series("faint", middles, np.diff(power)[rises] / np.diff(current)[rises], "Point to point")]
    caption = "The laser stays dark." if sweeps.curves.dead[row] else f"It fails on {in_words(parameter)}."
    if reading.slopes is not None and reading.reference is not None:
        at, width = 1e3 * reading.slopes.current, format_number(1e3 * reading.slopes.width, 2)
        series.append(Series("line", at, reading.slopes.slope, f"Smoothed over {width} mA", group=1))
        reference = "Smooth trend" if parameter == "kink" else "Above the knee"
        series.append(Series("dashed", at, reading.reference, reference))
        size = f"{'over ' if reading.doubt else ''}{format_quantity(100 * reading.value, '%')}"
        caption = f"The {in_words(parameter)} is {size}."
    title = f"Derivative of {_label(sweeps.curves, row)}"
    yield Chart(title, Axis("Current (mA)"), Axis("dP/dI (W/A)"), series, caption=caption)


def _readings(
    spec: Specification, curves: Measurements, found: Sequence[Characteristic], failed: Sequence[int]
) -> Table:
    remarks = [
        _remark(each, list(curves.values), dead) for each, dead in zip(found, curves.dead, strict=True)
    ]
    kinks = np.nan_to_num(curves.values.get("kink", np.zeros(len(found))))
    order = np.lexsort((-kinks, np.array(remarks) == "", ~np.isin(np.arange(len(found)), failed)))
    columns = [Column("Sweep", [_label(curves, int(row)) for row in order])]
    columns += [
        Column(capitalised(spec.parameter_title(name)), values[order], spec.parameters[name].unit.symbol)
        for name, values in curves.values.items()
    ]
    if not any(remarks):
        return Table("What each sweep gives", columns)
    columns.append(Column("Remark", [remarks[row] for row in order]))
    return Table("What each sweep gives", columns, "A figure that a remark names is only a lower bound.")


def _remark(found: Characteristic, names: Sequence[str], is_dead: bool) -> str:
    if is_dead:
        return "Dead"
    doubts = {name: doubt for name in names if (doubt := getattr(found, name).doubt)}
    return " ".join(
        f"{capitalised(', '.join(in_words(name) for name in doubts if doubts[name] == doubt))}: it {doubt}."
        for doubt in dict.fromkeys(doubts.values())
    )
