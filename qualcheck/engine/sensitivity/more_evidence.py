"""What would settle an inconclusive requirement: no further failure, or more results like those so far."""

from collections.abc import Callable
from functools import partial
from math import ceil

import numpy as np

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.units import Quantity
from qualcheck.engine.predictions.assessment import Assessment, Member, assess
from qualcheck.engine.predictions.sources import Sample, Source
from qualcheck.engine.sensitivity.extension import (
    MOST_DEVICES,
    Extension,
    extensions,
    least_to_add,
    longest_test,
)
from qualcheck.engine.sensitivity.variations import Variations, room
from qualcheck.life.degradation.lot_fit import LotFit
from qualcheck.life.degradation.lot_likelihood import LotLikelihood

# Multiples of the length of a test of drift that are tried.
_LONGER = (2, 4, 8)


@dataclass(frozen=True)
class MoreEvidence:
    """`like_devices` are further ones, spread over the tests as before, that do as well as those so far."""

    extension: Extension | None
    like_devices: int | None
    longer: Quantity | None = None  # a length of the test of drift that would do
    steady_bench: bool = False  # would do

    @property
    def can_repeat(self) -> bool:
        return self.like_devices is not None and self.like_devices <= MOST_DEVICES

    @property
    def is_feasible(self) -> bool:
        by_drift = self.longer is not None or self.steady_bench
        return self.can_repeat or by_drift or bool(self.extension and self.extension.is_feasible)


def more_evidence(variations: Variations) -> MoreEvidence | None:
    """None where it is not the amount of evidence that stands in the way."""
    found = variations.found
    if found.confidence is None or room(found) >= 0:
        return None
    best = min(
        extensions(variations), key=lambda each: (not each.is_feasible, each.device_time), default=None
    )
    more = MoreEvidence(best, _like_devices(variations))
    drifting = [name for name, lives in found.lives.items() if lives.whole_lot]
    if len(drifting) == 1 and not (best and best.is_feasible):
        more = _with_other_tests(more, variations, drifting[0])
    # Without an estimate, a test that runs until devices fail may do what these ways cannot.
    return more if more.is_feasible or not np.isnan(found.estimate) else None


def _with_other_tests(more: MoreEvidence, variations: Variations, name: str) -> MoreEvidence:
    """What the model of the whole lot says of a longer test, and of a better bench."""
    whole = variations.found.lives[name].whole_lot
    assert whole is not None

    def would_do(other: Callable[[LotFit], LotLikelihood]) -> bool:
        imagined = whole.on_test(other)
        sample = replace(variations.samples[name], whole=imagined)
        return imagined is not None and room(variations.judge_on({name: sample})) >= 0

    if room(variations.found, variations.found.estimate) <= 0 and not np.isnan(variations.found.estimate):
        return more
    length, unit = whole.devices.length, whole.projection.lot.time_unit
    factors = (each for each in _LONGER if each * length <= longest_test(unit))
    factor = next((each for each in factors if would_do(partial(LotFit.prolonged, factor=each))), None)
    more = replace(more, longer=Quantity(factor * length, unit) if factor else None)
    if not whole.draws(whole.laws[0]).shows_bench(len(whole.devices.followed)):
        return more
    # An error that all devices share does not shrink with their number.
    return replace(more, like_devices=None, steady_bench=would_do(LotFit.with_steady_bench))


def _like_devices(variations: Variations) -> int | None:
    """Every count grows by one factor, which leaves the estimates and narrows the bounds."""
    found = variations.found
    if room(found, found.estimate) <= 0 or not any(
        m.forecast.fit and m.forecast.fit.failures for m in found.members
    ):
        return None
    sizes = {
        s.run.id: float(s.table.count.sum()) for each in variations.samples.values() for s in each.sources
    }
    others = [m.forecast.fit for m in found.members if m.forecast.name not in variations.lives]
    tested = sum(sizes.values()) + sum(fit.devices for fit in others if fit)

    def judge(more: float) -> Assessment:
        factor = 1 + more / tested
        grown = variations.judge_on({name: _grown(each, factor) for name, each in variations.samples.items()})
        if not others:
            return grown
        members = [m if m.forecast.name in variations.lives else _grown_fit(m, factor) for m in grown.members]
        return assess(variations.spec, variations.requirement, members)

    more = least_to_add(judge, room(found), tested)
    return None if more is None else max(ceil(more), 1)


def _grown(sample: Sample, factor: float) -> Sample:
    def grown(source: Source) -> Source:
        if reported := source.reported:
            counts = {key: getattr(reported, key) for key in ("devices", "failures")}
            reported = reported.model_copy(update={key: int(n * factor) for key, n in counts.items() if n})
        return replace(
            source,
            table=replace(source.table, count=np.asarray(source.table.count * factor)),
            reported=reported,
        )

    whole = replace(sample.whole, growth=factor) if sample.whole else None
    return replace(sample, sources=tuple(map(grown, sample.sources)), whole=whole)


def _grown_fit(member: Member, factor: float) -> Member:
    fit = member.forecast.fit
    assert fit is not None
    grown = fit.refit(replace(fit.lives, count=fit.lives.count * factor))
    return Member(replace(member.forecast, fit=grown), member.count)
