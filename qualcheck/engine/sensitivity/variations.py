"""One requirement, judged again under a changed specification or on changed evidence."""

from collections.abc import Collection, Iterator, Mapping
from copy import copy
from typing import Any

import numpy as np

from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.units import HOUR, Quantity
from qualcheck.engine.predictions.assessment import Assessment, Member, assess
from qualcheck.engine.predictions.forecast import Asked, LifeForecast
from qualcheck.engine.predictions.models import Forecasts
from qualcheck.engine.predictions.sources import Sample
from qualcheck.engine.sensitivity.condensing import MOST_ROWS, condensed, rows_in
from qualcheck.engine.sensitivity.path_laws import OtherPath, other_paths
from qualcheck.life.bounds import Bound, Method
from qualcheck.spec.requirements import Requirement
from qualcheck.spec.rules import Range
from qualcheck.spec.specification import Specification

# How closely condensed lives must give the figure of the full ones, as ln of the ratio.
_AGREEMENT = 2e-3
_MOST_CONDENSED_ROWS = 10 * MOST_ROWS


def room(found: Assessment, value: float | None = None) -> float:
    """ln of the factor by which the figure judged lies inside its limit; −∞ where there is no figure."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = float(np.log(np.divide(found.value if value is None else value, found.limit)))
    return -np.inf if np.isnan(ratio) else ratio if found.asked.measure == "life" else -ratio


def in_prediction(found: Assessment, name: str) -> str:
    """Words that name a prediction, where the requirement has several."""
    titles = {member.forecast.name: member.forecast.title for member in found.members}
    return f" in '{titles[name]}'" if len(titles) > 1 else ""


def with_prediction(spec: Specification, name: str, **changes: Any) -> Specification:
    changed = spec.predictions[name].model_copy(update=changes)
    return spec.model_copy(update={"predictions": {**spec.predictions, name: changed}})


@dataclass(frozen=True)
class StandIns:
    """What takes the place of the evidence, made once for all the requirements of a case."""

    forecasts: Forecasts
    _samples: dict[str, Sample] = field(default_factory=dict)
    _paths: dict[str, list[OtherPath]] = field(default_factory=dict)

    def sample(self, forecast: LifeForecast) -> Sample:
        if forecast.name not in self._samples:
            self._samples[forecast.name] = condensed(forecast.sample)
        return self._samples[forecast.name]

    def paths(self, forecast: LifeForecast) -> list[OtherPath]:
        if forecast.name not in self._paths:
            self._paths[forecast.name] = other_paths(forecast.sample)
        return self._paths[forecast.name]


@dataclass(frozen=True)
class _Unchanged(Member):
    """A member that keeps its bounds while the others vary."""

    known: dict[tuple[Asked, float, Method], Bound] = field(default_factory=dict)

    def bound(self, asked: Asked, confidence: float, method: Method) -> Bound:
        if (key := (asked, confidence, method)) not in self.known:
            self.known[key] = super().bound(asked, confidence, method)
        return self.known[key]


class Variations:
    """`found` is the requirement as it stands. `samples` hold the lives of its members, by name."""

    def __init__(self, stand_ins: StandIns, requirement: Requirement, found: Assessment) -> None:
        self.stand_ins, self.requirement, self.found = stand_ins, requirement, found
        self.case = stand_ins.forecasts.case
        self.spec = self.case.spec
        self.lives = found.lives
        self.samples = {name: stand_ins.sample(forecast) for name, forecast in self.lives.items()}
        self.condensed = [name for name, each in self.lives.items() if self.samples[name] is not each.sample]
        self.members = [_Unchanged(member.forecast, member.count) for member in found.members]
        for member in found.members:
            if (lives := member.forecast.lives) and lives.sample.whole and not lives.remarks.doubts:
                target, whole = lives.target(found.bounded, member.count), lives.whole_lot
                whole = whole and whole.narrowed(target, lives.acceleration, found.confidence)
                self.samples[lives.name] = replace(self.samples[lives.name], whole=whole)
        if found.confidence:
            for member, known in zip(self.members, found.bounds, strict=True):
                member.known[found.bounded, found.confidence, requirement.bounds] = known

    def adopt_condensed(self) -> bool:
        """Takes the condensed lives for the full ones. False unless they are few and give the same figure."""
        if not self.condensed:
            return True
        if any(rows_in(self.samples[name]) > _MOST_CONDENSED_ROWS for name in self.condensed):
            return False
        again = self.judge(self.condensed)
        self.members = [_Unchanged(member.forecast, member.count) for member in again.members]
        self.lives = again.lives
        return room(again) == room(self.found) or abs(room(again) - room(self.found)) < _AGREEMENT

    def for_searches(self) -> "Variations":
        """The bound on the life of several predictions takes a search of its own.

        Their fraction failed by the limit does not, and reaches the stated fraction at the same point.
        """
        found = self.found
        if (
            found.asked.measure != "life"
            or found.asked.is_mean
            or len(self.members) == 1
            or not found.confidence
        ):
            return self
        other = copy(self)
        other.requirement = Requirement.model_construct(
            of=self.requirement.of,
            fraction_failed=Range.model_validate({"max": f"{100 * found.asked.fraction!r} %"}),
            over=Quantity(found.limit / found.scale / self.spec.use.duty, HOUR),
            confidence=found.confidence,
            bounds=self.requirement.bounds,
        )
        other.found = other.judge(())
        return other

    def judge(
        self,
        changed: Collection[str],
        spec: Specification | None = None,
        samples: Mapping[str, Sample | None] | None = None,
        *,
        bounded: bool = True,
    ) -> Assessment:
        """With the `changed` predictions made anew. A sample of None is drawn from the evidence again."""
        given = {name: each for name, each in {**self.samples, **(samples or {})}.items() if each}
        forecasts = Forecasts(self.case.with_spec(spec) if spec else self.case, given)
        members = [
            Member(forecasts.judging(m.forecast.name, self.requirement), m.count)
            if m.forecast.name in changed
            else m
            for m in self.members
        ]
        rule = self.requirement if bounded else self.requirement.model_copy(update={"confidence": "none"})
        return assess(spec or self.spec, rule, members)

    def judge_on(self, samples: Mapping[str, Sample], *, bounded: bool = True) -> Assessment:
        return self.judge(samples, samples=samples, bounded=bounded)

    def sources_of(self, test: str) -> Iterator[tuple[str, int]]:
        """The predictions that use a test, each with the position of that test among its sources."""
        for name, sample in self.samples.items():
            yield from ((name, i) for i, source in enumerate(sample.sources) if source.run.id == test)

    def with_table(self, name: str, position: int, **changes: Any) -> Sample:
        """A member's sample, with some columns of one test's table replaced."""
        sources = list(self.samples[name].sources)
        sources[position] = replace(sources[position], table=replace(sources[position].table, **changes))
        return replace(self.samples[name], sources=tuple(sources))
