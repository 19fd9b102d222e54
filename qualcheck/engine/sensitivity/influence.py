"""The one device on which a verdict leans most, and the evidence without it."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import format_quantity
from qualcheck.core.record import Verdict
from qualcheck.engine.predictions.assessment import Member
from qualcheck.engine.predictions.forecast import LifeForecast
from qualcheck.engine.predictions.obstacles import Remarks
from qualcheck.engine.predictions.pooling import pool
from qualcheck.engine.predictions.sources import Sample
from qualcheck.engine.sensitivity.variations import Variations, room
from qualcheck.engine.stress_columns import rows_of
from qualcheck.evidence.tables import Lifetimes
from qualcheck.life.data import Lives
from qualcheck.life.numerics import Array, jacobian, quietly


@dataclass(frozen=True)
class Omission:
    """`samples` hold each prediction that saw the device, without it."""

    prediction: str
    device: str
    samples: dict[str, Sample]


def most_influential(variations: Variations) -> Omission | None:
    """The device that helps a pass most, or else the one that does most harm. None if none stands out."""
    if variations.found.verdict == Verdict.PASS and (helping := _furthest(variations, -1.0)):
        return helping
    return _furthest(variations, 1.0)


def _furthest(variations: Variations, toward: float) -> Omission | None:
    """The device without which the figure improves most, or for a negative `toward` worsens most."""
    candidates = [
        _without(variations, member.forecast.name, position, row)
        for member in variations.members
        for position, row in _candidates(variations, member, toward)
    ]
    if len(candidates) < 2:
        return next(iter(candidates), None)
    return max(candidates, key=lambda each: toward * room(variations.judge_on(each.samples, bounded=False)))


def _candidates(variations: Variations, member: Member, toward: float) -> Iterator[tuple[int, int]]:
    """As (position of the source, row of its table)."""
    if (forecast := member.forecast.lives) is None:
        return
    best, found = 0.0, None
    for position, source in enumerate(forecast.sample.sources):
        table = source.table
        if source.reported:
            continue
        dead = np.flatnonzero(table.failed & (table.time == 0))
        if dead.size and toward > 0 and variations.found.asked.measure != "failure_rate":
            yield position, int(dead[0])
        # The counts carry each row's number through the pooling.
        numbered = replace(source, table=replace(table, count=np.arange(1, len(table.time) + 1)))
        if pooled := pool((numbered,), forecast.acceleration, Remarks("")):
            pull = np.nan_to_num(toward * _gains(variations, member, forecast, pooled.lives))
            if pull.max() > best:
                best, found = pull.max(), (position, int(pooled.lives.count[pull.argmax()]) - 1)
    if found:
        yield found


@quietly()
def _gains(variations: Variations, member: Member, forecast: LifeForecast, lives: Lives) -> Floats:
    """Per row, a measure of how much the figure would improve without one of its devices."""
    fit, asked = forecast.fit, variations.found.bounded
    assert fit is not None
    if fit.peak is None or (fit.counted and not fit.free_columns):
        # Only the failures and the exposure count. Among survivors of like age, none matters more.
        ages = _ages_watched(lives, fit.estimate.slopes)
        usual = _mean_age(forecast)
        return np.asarray(np.where(lives.failed, 1 / ages, np.where(ages > 2 * usual, -ages, 0.0)))
    peak, target = fit.peak, forecast.target(asked, member.count)
    parameters = peak.likelihood.parameters
    # One Newton step from the peak, for each device left out.
    scores = jacobian(lambda points: parameters(points).row_log_likelihoods(lives), peak.point)
    slope = jacobian(lambda points: target.working(parameters(points)), peak.point)
    change = -(slope @ peak.axes) @ (peak.axes.T @ scores)
    return np.asarray(change if asked.measure == "life" else -change)


def _mean_age(forecast: LifeForecast) -> float:
    assert forecast.pooled is not None
    lives = forecast.pooled.lives
    return float(np.average(_ages_watched(lives, forecast.slopes), weights=lives.count))


def _ages_watched(lives: Lives, slopes: Array) -> Array:
    ages = np.exp(lives.log_age(lives.last_seen, slopes))
    return np.asarray(ages - np.exp(lives.log_age(lives.since, slopes)) if lives.truncated else ages)


def _without(variations: Variations, name: str, position: int, row: int) -> Omission:
    source = variations.samples[name].sources[position]
    table, samples = source.table, {}
    serial = table.labels["device"][row] if "device" in table.labels else None
    for other, place in variations.sources_of(source.run.id):
        theirs = variations.samples[other].sources[place].table
        if (found := row if other == name else _same_device(theirs, table, row, serial)) is not None:
            count = theirs.count - (np.arange(len(theirs.count)) == found)
            kept = count > 0
            columns = {key: getattr(theirs, key)[kept] for key in ("time", "failed", "after")}
            columns["entry"] = None if theirs.entry is None else theirs.entry[kept]
            stresses = rows_of(theirs.stresses, kept)
            samples[other] = variations.with_table(
                other, place, **columns, count=count[kept], stresses=stresses, labels={}
            )
            if serial and (whole := samples[other].whole):
                samples[other] = replace(samples[other], whole=whole.without(source.run.id, serial))
    if serial and table.count[row] == 1:
        return Omission(name, f"device {serial}", samples)
    ended = (
        "survived to" if not table.failed[row] else "failed at" if np.isnan(table.after[row]) else "failed by"
    )
    time = format_quantity(float(table.time[row]), table.time_unit.symbol, 4)
    return Omission(name, f"one device that {ended} {time}", samples)


def _same_device(theirs: Lifetimes, table: Lifetimes, row: int, serial: str | None) -> int | None:
    """Its row in another prediction's table of the same test."""
    if serial and "device" in theirs.labels:
        return theirs.labels["device"].index_of(serial)
    return row if np.array_equal(theirs.time, table.time) else None
