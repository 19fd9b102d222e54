"""The lives that each other path law would give, and whether the readings allow that law."""

from functools import cached_property

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.engine.predictions.degradation.projection import Projection
from qualcheck.engine.predictions.sources import Sample
from qualcheck.engine.sensitivity.condensing import condensed
from qualcheck.life.degradation.choice import SIGNIFICANCE, p_of_better_fit, unanchored
from qualcheck.life.degradation.path_fitting import Paths
from qualcheck.life.degradation.path_shapes import LAWS

MOST_READINGS = 50_000


@dataclass(frozen=True)
class OtherPath:
    """`objection` says why the law is no reasonable alternative, or is empty."""

    used: Sample
    projection: Projection
    paths: Paths
    objection: str

    @property
    def description(self) -> str:
        return self.projection.describe(self.paths)

    @cached_property
    def sample(self) -> Sample:
        tables = self.projection.tables(self.projection.lives_by(self.paths))
        sources = tuple(replace(source, table=tables[source.run.id]) for source in self.used.sources)
        return condensed(replace(self.used, sources=sources))


def has_many_readings(sample: Sample) -> bool:
    projection = sample.paths.projection if sample.paths else None
    return projection is not None and projection.values.size > MOST_READINGS


def other_paths(sample: Sample) -> list[OtherPath]:
    """With many readings only the straight line is tried, since the other laws cost many times more."""
    projection = sample.paths.projection if sample.paths else None
    if projection is None:
        return []
    used, found = unanchored(projection.paths), []
    for paths in projection.other_laws(("linear",) if has_many_readings(sample) else LAWS):
        needs_proof = paths.law.name == "saturating" or paths.rule == "device"
        found.append(OtherPath(sample, projection, paths, _objection(paths, used, needs_proof)))
    return found


def _objection(paths: Paths, used: Paths, needs_proof: bool) -> str:
    """A ceiling ends all wear-out, and an exponent for each device turns noise into spread."""
    rival = unanchored(paths)
    if p_of_better_fit(used, rival) < SIGNIFICANCE:
        return "fits worse"
    return "fits no better" if needs_proof and p_of_better_fit(rival, used) >= SIGNIFICANCE else ""
