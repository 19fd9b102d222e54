"""The failure-free devices or time that would bring a requirement to its limit."""

from collections.abc import Callable, Iterator
from math import ceil

import numpy as np

from qualcheck.core.arrays import Mask
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import format_quantity, in_words, listing
from qualcheck.core.units import HOUR, HOURS_PER_YEAR, Unit
from qualcheck.engine.predictions.assessment import Assessment
from qualcheck.engine.predictions.forecast import LifeForecast
from qualcheck.engine.predictions.sources import Source
from qualcheck.engine.predictions.steps import label_conditions
from qualcheck.engine.sensitivity.variations import Variations, room
from qualcheck.engine.stress_columns import rows_of, set_points, with_junction_temperature
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.tables import Lifetimes
from qualcheck.life.crossing import crossing
from qualcheck.life.numerics import quietly

MOST_DEVICES = 10_000
LONGEST_YEARS = 3
_LONGEST_CYCLES = 1e6
# Searches end at this multiple of the devices or of the time tested so far.
_FARTHEST = 1e6
_MOST_CELLS_TRIED = 6


def longest_test(unit: Unit) -> float:
    return LONGEST_YEARS * HOURS_PER_YEAR if unit == HOUR else _LONGEST_CYCLES


@dataclass(frozen=True, kw_only=True)
class Extension:
    """Either of two ways on in one cell of a test, with no failure; None where that way does not lead there.

    `devices`, not rounded, are new ones that each run for `duration`. Or its `survivors` run on for
    `further_time`. `chance` is that of no failure in the new devices, if the estimates are right.
    """

    run: TestRun
    conditions: str
    unit: Unit
    devices: float | None
    duration: float
    survivors: int
    further_time: float | None
    chance: float
    only_exposure_counts: bool

    @property
    def device_time(self) -> float:
        if self.devices is not None:
            return self.devices * self.duration
        return self.survivors * (self.further_time or np.inf)

    @property
    def whole_devices(self) -> int | None:
        return None if self.devices is None else max(ceil(self.devices - 1e-3), 1)

    @property
    def can_add_devices(self) -> bool:
        return self.devices is not None and self.devices <= MOST_DEVICES and self.duration <= self._longest

    @property
    def can_run_on(self) -> bool:
        return self.further_time is not None and self.further_time <= self._longest

    @property
    def is_feasible(self) -> bool:
        in_any_form = self.only_exposure_counts and self.device_time <= MOST_DEVICES * self._longest
        return self.can_add_devices or self.can_run_on or in_any_form

    @property
    def _longest(self) -> float:
        return max(longest_test(self.unit), self.duration if self.only_exposure_counts else 0)


def extensions(variations: Variations) -> list[Extension]:
    """One for each cell in which going on without a failure would reach the limit."""
    return [each for cell in _cells(variations) if (each := cell.extension())]


def least_to_add(judge: Callable[[float], Assessment], start: float, so_far: float) -> float | None:
    """The least amount to add to `so_far`. A bound is nearly straight in ln of the total."""
    step = float(np.clip(-start, 1e-4, 1.5))
    grown = crossing(
        lambda x: room(judge(so_far * float(np.expm1(x)))),
        (0.0, start),
        step,
        (0.0, float(np.log(_FARTHEST))),
    )
    return None if grown is None else so_far * float(np.expm1(grown))


@dataclass(frozen=True)
class _Cell:
    """The devices of one test under the conditions of one `row` of a prediction's table."""

    variations: Variations
    forecast: LifeForecast
    source: Source
    row: int

    @property
    def users(self) -> list[tuple[str, int, Source]]:
        """The predictions to which hours without a failure add. Paths give lives of their own."""
        variations = self.variations
        return [
            (name, position, source)
            for name, position in variations.sources_of(self.source.run.id)
            if _gains_by_survival(
                variations.lives[name], source := variations.samples[name].sources[position]
            )
        ]

    @property
    def runners(self) -> list[tuple[str, int, Source]]:
        """Those whose survivors stand at their real time on test, which a path's do not."""
        return [user for user in self.users if self.variations.samples[user[0]].paths is None]

    def rows_in(self, table: Lifetimes) -> Mask:
        rows = np.ones(len(table.time), dtype=bool)
        for name in self._names & table.stresses.keys():
            levels = np.nan_to_num(set_points(table.stresses[name]), nan=-1e300)
            own = np.nan_to_num(self.source.table.stresses[name].values[self.row], nan=-1e300)
            rows &= levels == levels[np.argmin(np.abs(levels - own))]
        return rows

    @property
    def _names(self) -> set[str]:
        return set(_stresses_that_count(self.forecast)) & self.source.table.stresses.keys()

    @property
    def length(self) -> float:
        table = self.source.table
        is_drift = self.forecast.sample.paths is not None
        return self.source.length if is_drift else float(table.time[self.rows_in(table)].max())

    def survivors_in(self, table: Lifetimes) -> Mask:
        """Those that were still running when the cell ended."""
        rows = self.rows_in(table)
        return np.asarray(rows & ~table.failed & (table.time >= 0.95 * table.time[rows].max()))

    def with_devices(self, devices: float, duration: float) -> Assessment:
        samples = {}
        for name, position, source in self.users if devices else ():
            table = source.table
            like = np.append(np.arange(len(table.time)), np.argmax(self.rows_in(table)))
            stresses = rows_of(table.stresses, like)
            for stress in self._names & stresses.keys():
                stresses[stress].values[-1] = self.levels[stress]
            samples[name] = self.variations.with_table(
                name,
                position,
                time=np.append(table.time, duration),
                failed=np.append(table.failed, False),
                after=np.append(table.after, np.nan),
                count=np.append(table.count, devices),
                entry=None if table.entry is None else np.append(table.entry, 0.0),
                stresses=stresses,
                labels={},
            )
        return self.variations.judge_on(samples)

    def with_time(self, further: float) -> Assessment:
        return self.variations.judge_on(
            {
                name: self.variations.with_table(
                    name, position, time=source.table.time + further * self.survivors_in(source.table)
                )
                for name, position, source in self.runners
            }
        )

    @property
    def levels(self) -> dict[str, float]:
        stresses = self.source.table.stresses
        return {name: float(set_points(stresses[name])[self.row]) for name in stresses if name in self._names}

    def extension(self) -> Extension | None:
        table, start, length = self.source.table, room(self.variations.found), self.length
        tested = float(table.count[self.rows_in(table)].sum())
        duration = max(length, self._time_to_cover())
        devices = least_to_add(lambda more: self.with_devices(more, duration), start, tested)
        tables = [source.table for _, _, source in self.runners]
        survivors = min((int(each.count[self.survivors_in(each)].sum()) for each in tables), default=0)
        further = least_to_add(self.with_time, start, length) if survivors and not self.source.steps else None
        if devices is None and further is None:
            return None
        stated = [
            f"{in_words(name)} " * (name != "temperature")
            + format_quantity(level, table.stresses[name].unit.symbol, 4)
            for name, level in self.levels.items()
            if not np.isnan(level)
        ]
        fits = [self.variations.lives[name].fit for name, _, _ in self.users]
        extension = Extension(
            run=self.source.run,
            conditions="" if self.source.steps else listing(stated),
            unit=table.time_unit,
            devices=devices,
            duration=duration,
            survivors=survivors,
            further_time=further,
            chance=np.nan,
            only_exposure_counts=all(fit and fit.distribution.spread for fit in fits)
            and not self.source.steps,
        )
        if devices is None:
            return extension
        # Rounding down by a hair suits a bound that leaps at whole devices, and no other.
        whole = extension.whole_devices or 0
        if whole < devices and room(self.with_devices(whole, duration)) < -1e-13:
            extension = replace(extension, devices=max(devices, whole + 2e-3))
        return replace(extension, chance=self._chance(self.with_devices(devices, duration)))

    def _time_to_cover(self) -> float:
        """Without a failure or a spread, only devices that outlast the service count. Else 0."""
        found, fit = self.variations.found, self.forecast.fit
        if fit is None or fit.failures or fit.model.spread or self.source.steps:
            return 0.0
        hours = found.limit / found.scale if found.asked.measure == "life" else found.asked.hours
        factor = self.forecast.factor_to_service(rows_of(self.source.table.stresses, np.array([self.row])))
        return float(np.ceil(np.nan_to_num(hours / factor[0]) * (1 + 1e-5)))

    @quietly()
    def _chance(self, extended: Assessment) -> float:
        """NaN where no failure was seen, so that there is no estimate to go by."""
        logs = []
        for name, new in extended.lives.items():
            old = self.variations.lives.get(name)
            if old and old.pooled and old.fit and old.fit.peak and new.pooled:
                before, after = (
                    old.fit.estimate.row_log_likelihoods(lives) @ lives.count
                    for lives in (old.pooled.lives, new.pooled.lives)
                )
                logs += [after - before] if new is not old else []
        return float(np.exp(min(sum(logs), 0.0))) if logs else np.nan


def _gains_by_survival(forecast: LifeForecast, source: Source) -> bool:
    has_paths = forecast.sample.paths is not None and bool(forecast.fit and forecast.fit.failures)
    return not (has_paths or forecast.whole_lot) and source.reported is None


def _stresses_that_count(forecast: LifeForecast) -> list[str]:
    needed = forecast.acceleration.needed
    return [*needed, *(("temperature", "dissipation") if "junction_temperature" in needed else ())]


def _cells(variations: Variations) -> Iterator[_Cell]:
    """The harshest cell of each test. A fitted law may gain most from another, so then several are tried."""
    seen: set[str] = set()
    for forecast in variations.lives.values():
        for source in forecast.sample.sources:
            if source.run.id in seen or not _gains_by_survival(forecast, source):
                continue
            seen.add(source.run.id)
            table, ran = source.table, np.flatnonzero(source.table.time > 0)
            labels = label_conditions(table.stresses, _stresses_that_count(forecast), len(table.time))
            firsts = ran[np.unique(labels[ran], return_index=True)[1]]
            stresses = with_junction_temperature(rows_of(table.stresses, firsts), variations.spec.part)
            order = np.argsort(-np.broadcast_to(forecast.factor_to_service(stresses), firsts.shape))
            tried = min(len(order), _MOST_CELLS_TRIED if forecast.acceleration.fitted else 1)
            chosen = order[np.linspace(0, len(order) - 1, tried).round().astype(int)[::-1]]
            yield from (_Cell(variations, forecast, source, int(row)) for row in firsts[chosen])
