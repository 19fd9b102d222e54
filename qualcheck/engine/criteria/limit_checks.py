"""One side of one limit, against the extreme reading of each device."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.data_classes import dataclass
from qualcheck.core.units import Unit, convert
from qualcheck.engine.comparison import breaks, margin, meets
from qualcheck.engine.criteria.schedule import Channel, Schedule
from qualcheck.engine.derived_parameters import range_of
from qualcheck.engine.thresholds import (
    DIRECTIONS,
    Direction,
    drift,
    drift_unit,
    level_in,
    reach,
    shifted,
    unit_of_level,
)
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.limits import LOWER_KEYS, Amount, Combination, LevelKey, Limit, amounts_of

_CELLS_AT_ONCE = 2**15
_VAST = 1e200  # stands for an open end, of which no share can be taken


@dataclass(frozen=True)
class Readings:
    """Per row: the figure, and the range that it stands for, which is wider for '<0.1'. NaN is unread."""

    schedule: Schedule
    channel: Channel
    unit: Unit
    nominal: Floats
    least: Floats
    most: Floats

    @classmethod
    def of(cls, schedule: Schedule, channel: Channel, parameter: str, unit: Unit) -> "Readings":
        table = schedule.table
        columns = [table.values[parameter]]
        columns += range_of(table, parameter, unit) if parameter in table.bounds else ()
        if table.measured_at is not None:
            columns = [np.where(channel.is_read, each, np.nan) for each in columns]
        nominal, least, most = columns if len(columns) > 1 else columns * 3
        return cls(schedule, channel, unit, nominal, least, most)

    def extremes(self, direction: Direction, among: Mask | range | None) -> tuple[Floats, Floats, Floats]:
        """Per device, the highest or lowest of the nominal, the least and the most.

        `among` selects rows, or is a range of read points, which is quicker.
        """
        table, pick = self.schedule.table, np.fmax if direction > 0 else np.fmin
        if isinstance(among, range) and not (self.schedule.is_regular and among and among.start >= 0):
            among = (table.point >= among.start) & (table.point < among.stop)

        def extreme(values: Floats) -> Floats:
            if isinstance(among, range):
                matrix = values.reshape(len(table.starts), -1)[:, among.start : among.stop]
                return _along_rows(pick, matrix)
            return pick.reduceat(values if among is None else np.where(among, values, np.nan), table.starts)

        nominal = extreme(self.nominal)
        if self.least is self.nominal:
            return nominal, nominal, nominal
        return nominal, extreme(self.least), extreme(self.most)


def _along_rows(pick: np.ufunc, matrix: Floats) -> Floats:
    """Numpy reduces short rows slowly, so blocks that fit the cache are turned on their side."""
    step = max(_CELLS_AT_ONCE // matrix.shape[1], 1)
    blocks = (np.ascontiguousarray(matrix[top : top + step].T) for top in range(0, len(matrix), step))
    return np.concatenate([pick.reduce(block) for block in blocks])


@dataclass(frozen=True, kw_only=True)
class LimitCheck:
    """The arrays are per device, and in the unit of the readings. `baseline` is None for a level."""

    readings: Readings
    limit: Limit
    direction: Direction
    rows: Mask | None = None  # those that the limit applies to, if not all
    extreme: Floats
    baseline: Floats | None = None
    threshold: Floats
    span: Floats | float  # what the margin is measured against, to rank devices and limits
    failed: Mask
    undecided: Mask
    deviations: Floats | None = None  # of the extreme from its lot's median, where the limit is on outliers

    @cached_property
    def closeness(self) -> Floats:
        """Per device, 0 at the limit and positive past it; -inf without a reading."""
        with np.errstate(all="ignore"):
            share = self._share_past_the_limit()
        share = np.where(np.isnan(self.extreme - self.threshold), -np.inf, np.nan_to_num(share, nan=-1e300))
        return np.where(
            self.failed, np.fmax(share, 1e-300), np.minimum(share, np.where(self.undecided, np.inf, 0))
        )

    def _share_past_the_limit(self) -> Floats:
        """A drift is ranked in its limit's own measure: in mW, 2 dB up would outrank 2.5 dB down."""
        if self.baseline is None:
            return self.direction * (self.extreme - self.threshold) / np.fmax(self.span, 1e-100)
        unit = self.readings.unit
        shares = [
            (self.direction * drift(self.extreme, self.baseline, amount, unit) - amount.quantity.value)
            / max(amount.quantity.value, 1e-100)
            for amount in amounts_of(self.limit)
        ]
        if len(shares) == 1:
            return shares[0]
        deciding = reach(self.limit, unit, self.baseline, self.direction).amount
        return np.array(shares)[deciding, np.arange(len(deciding))]

    def amount_for(self, device: int) -> Amount:
        """The amount of a drift limit that decides for a device."""
        assert self.baseline is not None
        own = reach(self.limit, self.readings.unit, self.baseline[device : device + 1], self.direction)
        return list(amounts_of(self.limit))[int(own.amount[0])]

    def figures(self, device: int) -> tuple[float, float, float, str]:
        """The value, the limit and the margin of a device, and the limit's unit that they are in."""
        unit, pair = self.readings.unit, np.array([self.extreme[device], self.threshold[device]])
        key: LevelKey = "max" if self.direction > 0 or self.baseline is not None else "min"
        if self.baseline is None:
            shown = unit_of_level(self.limit, unit)
            value, limit = convert(pair, unit, shown)
            symbol = shown.symbol
        else:
            amount = self.amount_for(device)
            value = self.direction * drift(pair[:1], self.baseline[device : device + 1], amount, unit)[0]
            limit, symbol = amount.quantity.value, drift_unit(amount)
        if margin(pair[0], key, pair[1]) == 0 and np.isfinite(value) and self.span_of(device) > 0:
            value = limit
        return float(value) + 0.0, float(limit), float(margin(value, key, limit)), symbol

    def span_of(self, device: int) -> float:
        return float(np.broadcast_to(self.span, self.extreme.shape)[device])


def check_limits(
    criterion: Criterion, readings: Readings, uncertainty: Amount | None
) -> Iterator[LimitCheck]:
    unit, count = readings.unit, len(readings.schedule.cells)
    levels = {key: level_in(limit, unit) for key, limit in criterion.levels.items()}
    span = max(map(abs, levels.values()), default=0.0) or 1.0
    for key, limit in criterion.levels.items():
        direction: Direction = -1 if key in LOWER_KEYS else 1
        extreme, least, most = readings.extremes(direction, None)
        threshold = np.full(count, levels[key])
        failed, undecided = _decide(key, (least, most), (threshold, threshold), unit, uncertainty, 0.0)
        yield LimitCheck(
            readings=readings,
            limit=limit,
            direction=direction,
            extreme=extreme,
            threshold=threshold,
            span=span,
            failed=failed,
            undecided=undecided,
        )
    if criterion.drifts:
        yield from _check_drifts(criterion, readings, uncertainty)


def _check_drifts(
    criterion: Criterion, readings: Readings, uncertainty: Amount | None
) -> Iterator[LimitCheck]:
    unit, table = readings.unit, readings.schedule.table
    start = readings.schedule.point_at(criterion.baseline)
    baseline, lowest, highest = readings.extremes(1, range(start, start + 1))
    later = table.point > start
    for key, limit in criterion.drifts.items():
        for direction in DIRECTIONS[key]:
            extreme, least, most = readings.extremes(direction, range(start + 1, len(table.read_points)))
            threshold = reach(limit, unit, baseline, direction).reading
            is_exact = lowest is baseline
            allowed = (threshold, threshold) if is_exact else _reach(limit, unit, lowest, highest, direction)
            level_key: LevelKey = "max" if direction > 0 else "min"
            failed, undecided = _decide(level_key, (least, most), allowed, unit, uncertainty, baseline)
            yield LimitCheck(
                readings=readings,
                limit=limit,
                direction=direction,
                rows=later,
                extreme=extreme,
                baseline=baseline,
                threshold=threshold,
                span=np.abs(threshold - baseline),
                failed=failed,
                undecided=undecided & ~np.isnan(baseline),
            )


def _reach(
    limit: Limit, unit: Unit, least: Floats, most: Floats, direction: Direction
) -> tuple[Floats, Floats]:
    """The lowest and the highest reading at which a drift limit is reached, from any baseline in a range."""
    if isinstance(limit, Combination):
        pick = np.max if (limit.pick == "greater_of") == (direction > 0) else np.min
        lowest, highest = pick([_reach(term, unit, least, most, direction) for term in limit.terms], axis=0)
        return lowest, highest
    assert isinstance(limit, Amount)
    # A share of the baseline's size turns at zero.
    baselines = np.clip([least, most, np.clip(0, least, most)], -_VAST, _VAST)
    ends = shifted(baselines, limit, unit, direction)
    return ends.min(axis=0), ends.max(axis=0)


def _decide(
    key: LevelKey,
    reading: tuple[Floats, Floats],
    threshold: tuple[Floats, Floats],
    unit: Unit,
    uncertainty: Amount | None,
    baseline: Floats | float,
) -> tuple[Mask, Mask]:
    """Which devices fail wherever in their ranges the reading and the threshold lie, and which may."""
    least, most = reading
    if uncertainty is not None:
        least = np.where(np.isinf(least), least, shifted(least, uncertainty, unit, -1))
        most = np.where(np.isinf(most), most, shifted(most, uncertainty, unit, 1))
    best, worst = ((least, threshold[1]), (most, threshold[0]))[:: -1 if key in LOWER_KEYS else 1]
    # Near 0 dBm or 0 °C the figure is small, but its rounding is not.
    scale = np.fmax(np.abs(baseline), 1.0 if unit.logarithmic or unit.offset else 0.0)
    failed = breaks(best[0], key, best[1], scale)
    return failed, ~failed & ~meets(worst[0], key, worst[1], scale) & ~np.isnan(least)
