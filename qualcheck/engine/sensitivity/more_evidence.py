"""What would settle an inconclusive requirement: no further failure, or more results like those so far."""

from math import ceil

import numpy as np

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.engine.predictions.assessment import Assessment, Member, assess
from qualcheck.engine.predictions.sources import Sample, Source
from qualcheck.engine.sensitivity.extension import MOST_DEVICES, Extension, extensions, least_to_add
from qualcheck.engine.sensitivity.variations import Variations, room


@dataclass(frozen=True)
class MoreEvidence:
    """`like_devices` are further ones, spread over the tests as before, that do as well as those so far."""

    extension: Extension | None
    like_devices: int | None

    @property
    def can_repeat(self) -> bool:
        return self.like_devices is not None and self.like_devices <= MOST_DEVICES

    @property
    def is_feasible(self) -> bool:
        return self.can_repeat or bool(self.extension and self.extension.is_feasible)


def more_evidence(variations: Variations) -> MoreEvidence | None:
    """None where it is not the amount of evidence that stands in the way."""
    found = variations.found
    if found.confidence is None or room(found) >= 0:
        return None
    best = min(
        extensions(variations), key=lambda each: (not each.is_feasible, each.device_time), default=None
    )
    more = MoreEvidence(best, _like_devices(variations))
    # Without an estimate, a test that runs until devices fail may do what these ways cannot.
    return more if more.is_feasible or not np.isnan(found.estimate) else None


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

    return replace(sample, sources=tuple(map(grown, sample.sources)))


def _grown_fit(member: Member, factor: float) -> Member:
    fit = member.forecast.fit
    assert fit is not None
    grown = fit.refit(replace(fit.lives, count=fit.lives.count * factor))
    return Member(replace(member.forecast, fit=grown), member.count)
