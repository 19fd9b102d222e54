"""The conditions to try in each test: those asked for, else the specification's, else the usual ones."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np

from qualcheck.core.data_classes import dataclass
from qualcheck.core.formatting import listing
from qualcheck.core.stresses import CYCLE_ENDS, SWING, stress_in, swing_of
from qualcheck.core.units import CELSIUS, CYCLES, HOUR, Quantity, Unit
from qualcheck.engine.comparison import breaks
from qualcheck.engine.planning.brief import Brief, NoPlanError
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.stress_columns import as_columns, values_in, with_junction_temperature
from qualcheck.engine.stress_limits import StressLimits
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.limits import LOWER_KEYS, amounts_of
from qualcheck.spec.specification import Specification

Levels = Mapping[str, Quantity]

_USUAL_TEMPERATURES_C = (55, 70, 85, 105, 125)
_USUAL_DURATIONS = (1000.0, 2000.0, 5000.0)
_MOST_TEMPERATURES = 3
_TEMPERATURES = ("temperature", "junction_temperature")


@dataclass(frozen=True)
class PlannedTest:
    """Every cell has the same number of devices. There are several only where a law is to be fitted."""

    run: TestRun
    cells: tuple[Levels, ...]
    duration: float
    unit: Unit


Setting = tuple[PlannedTest, ...]


def settings_of(
    spec: Specification, laws: Mapping[str, Sequence[Acceleration]], runs: Sequence[TestRun], brief: Brief
) -> list[Setting]:
    """From the gentlest to the harshest. `laws` holds, by a test's id, those of its predictions."""
    each = [list(_options(spec, run, laws[run.id], brief)) for run in runs]
    count = max(map(len, each))
    return [tuple(options[row * len(options) // count] for options in each) for row in range(count)]


def time_unit(spec: Specification, run: TestRun, stresses: Sequence[str]) -> Unit:
    """`stresses` are those that have a law."""
    if rule := run.rules.conditions.first_choice.duration:
        first = next(amounts_of(next(iter(rule.levels.values())))).quantity
        return CYCLES if first.unit.measures_same(CYCLES) else HOUR
    return CYCLES if spec.use.cycle_rate and "temperature_swing" in stresses else HOUR


def _options(
    spec: Specification, run: TestRun, laws: Sequence[Acceleration], brief: Brief
) -> Iterator[PlannedTest]:
    asked = asked_levels(spec, run)
    base = _service_levels(laws) | asked
    tried = {name: list(levels) for name, levels in brief.stresses.items()}
    fitted = {each.terms[column].stress for each in laws for column in each.fitted}
    if heated := [each.temperature for each in laws if each.temperature in each.needed]:
        oven = "junction_temperature" if "junction_temperature" in base | tried else "temperature"
        if oven != "temperature" and "temperature" in tried and oven not in tried:
            tried[oven] = tried.pop("temperature")
        is_fitted = heated[0] in fitted
        fitted = fitted - set(_TEMPERATURES) | ({oven} if is_fitted else set())
        if oven not in tried and (is_fitted or oven not in asked):
            tried[oven] = _usual_temperatures(spec, run, oven, base)
    _check_fitted(laws, [name for name in sorted(fitted) if len(tried.get(name, ())) < 2], brief)
    unit = CYCLES if laws[0].in_cycles else HOUR
    varied = [name for name in tried if name not in fitted]
    for levels in product(*(tried[name] for name in varied)):
        steady = base | dict(zip(varied, levels, strict=True))
        grid = product(*(tried[name] for name in sorted(fitted)))
        cells = tuple(steady | dict(zip(sorted(fitted), cell, strict=True)) for cell in grid)
        cells = tuple(_with_one_swing(cell, is_chosen=SWING in asked | tried) for cell in cells)
        yield from (PlannedTest(run, cells, time, unit) for time in _durations(run, unit, brief))


def _with_one_swing(cell: dict[str, Quantity], *, is_chosen: bool) -> dict[str, Quantity]:
    """A swing that was chosen replaces the ends of the cycle. Any other follows from them."""
    if is_chosen:
        return {name: level for name, level in cell.items() if name not in CYCLE_ENDS}
    return cell | {SWING: swing} if (swing := swing_of(cell)) else cell


def _check_fitted(laws: Sequence[Acceleration], without_levels: Sequence[str], brief: Brief) -> None:
    """Names at once all the flags that the fitted laws still need."""
    terms = [each.terms[column] for each in laws for column in each.fitted]
    flags = [f"--stress {name}=LEVEL at least twice" for name in without_levels]
    flags += dict.fromkeys(
        f"--assume {t.stress}={t.rule.constant_key.upper()}" for t in terms if not brief.constant(t)
    )
    if flags:
        raise NoPlanError(
            "A law that is to be fitted takes two levels of its stress or more, and the constant to expect "
            f"of a good lot. Add {listing(flags)}."
        )


def _service_levels(laws: Sequence[Acceleration]) -> dict[str, Quantity]:
    """The harshest of each stress, since a gentler test says nothing of service."""
    phases = [phase for each in laws for _, phase in each.use.phases]
    is_derived = not any("junction_temperature" in each.needed for each in laws)
    levels = {}
    for name, column in as_columns(phases).items():
        severity = (
            column.values if name in _TEMPERATURES or column.unit.logarithmic else np.abs(column.values)
        )
        if name in CYCLE_ENDS:
            severity = -column.values if name == CYCLE_ENDS[0] else column.values
        if not (name == "junction_temperature" and is_derived):
            levels[name] = Quantity(float(column.values[np.nanargmax(severity)]), column.unit)
    return levels


def _limits(spec: Specification, run: TestRun, name: str, levels: Levels) -> StressLimits:
    return StressLimits(spec, name, run.rules.conditions.first_choice.stresses[name], as_columns([levels]))


def asked_levels(spec: Specification, run: TestRun) -> dict[str, Quantity]:
    """The least of each stress that the test's conditions allow."""
    levels: dict[str, Quantity] = {}
    for name in run.rules.conditions.first_choice.stresses:
        limits = _limits(spec, run, name, {})
        for key, limit in limits.resolved().items():
            if key in LOWER_KEYS and np.isfinite(least := float(np.max(limit))):
                least += (key == "above") * (0.01 * abs(least) or 1)
                levels[name] = Quantity(
                    max(least, levels[name].value if name in levels else least), limits.unit
                )
            elif name == CYCLE_ENDS[0] and np.isfinite(most := float(np.min(limit))):
                levels[name] = Quantity(most - (key == "below"), limits.unit)
    return levels


def broken_conditions(spec: Specification, test: PlannedTest) -> list[str]:
    """The conditions of the specification that a planned test would not meet."""
    broken = []
    for name in test.run.rules.conditions.first_choice.stresses:
        for cell in (cell for cell in test.cells if name in cell):
            limits = _limits(spec, test.run, name, cell)
            level = stress_in(name, cell[name], limits.unit)
            if any(np.any(breaks(level, key, limit)) for key, limit in limits.resolved().items()):
                broken.append(name)
    is_short = test.duration < (_asked_duration(test.run, test.unit) or 0)
    return [*dict.fromkeys(broken), *["duration"] * is_short]


def _usual_temperatures(spec: Specification, run: TestRun, oven: str, base: Levels) -> list[Quantity]:
    """The hottest that the ratings and the test's conditions allow."""

    def is_allowed(level: Quantity) -> bool:
        cell = {**base, oven: level}
        seen = with_junction_temperature(as_columns([cell]), spec.part)
        rated = {
            name: spec.part.ratings[name] for name in _TEMPERATURES if name in spec.part.ratings.keys() & seen
        }
        is_rated = all(values_in(seen, name, CELSIUS)[0] <= top.to(CELSIUS) for name, top in rated.items())
        return is_rated and oven not in broken_conditions(spec, PlannedTest(run, (cell,), np.inf, HOUR))

    least = base[oven]
    hotter = [Quantity(level, CELSIUS) for level in _USUAL_TEMPERATURES_C if level > least.to(CELSIUS)]
    return [least, *filter(is_allowed, hotter)][-_MOST_TEMPERATURES:]


def _asked_duration(run: TestRun, unit: Unit) -> float | None:
    rule = run.rules.conditions.first_choice.duration
    least = [
        amount.quantity.to(unit) + (key == "above")
        for key, limit in (rule.levels.items() if rule else ())
        for amount in amounts_of(limit)
        if key in LOWER_KEYS and amount.quantity.unit.measures_same(unit)
    ]
    return max(least, default=None)


def _durations(run: TestRun, unit: Unit, brief: Brief) -> Sequence[float]:
    if given := sorted({each.to(unit) for each in brief.durations if each.unit.measures_same(unit)}):
        return given
    asked = _asked_duration(run, unit)
    if brief.durations and not asked:
        kind = "cycles" if unit == CYCLES else "h"
        raise NoPlanError(f"The test '{run.name}' is counted in {kind}. Add such as --duration 2000{kind}.")
    return [asked] if asked else _USUAL_DURATIONS
