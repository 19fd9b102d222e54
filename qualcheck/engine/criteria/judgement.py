"""What one criterion finds on one table."""

from qualcheck.core.arrays import Mask
from qualcheck.core.data_classes import dataclass
from qualcheck.core.errors import Place
from qualcheck.engine.criteria.limit_checks import LimitCheck
from qualcheck.engine.criteria.schedule import Gaps, Schedule


@dataclass(frozen=True)
class Worst:
    """The figure nearest to its limit, or furthest past it. `sentence` says whose it is, and when."""

    value: float
    limit: float
    margin: float
    unit: str
    sentence: str
    place: Place | None
    check: LimitCheck
    index: int


@dataclass(frozen=True, kw_only=True)
class Judgement:
    """The masks are per device. For a statistic, the devices of `judged` are the groups or the lot."""

    failed: Mask
    undecided: Mask  # too near the limit for its uncertainty, or given only as a bound
    gaps: Gaps
    judged: Schedule
    checks: tuple[LimitCheck, ...] = ()
    worst: Worst | None = None
    observed: str = ""  # for an observation, the text of the first failure, or else that of a pass
    observed_at: Place | None = None
    fails_lot: bool = False  # a statistic of the whole lot is out of limits, which no accept number covers
