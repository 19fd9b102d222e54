"""A life, rate or fraction failed against its limit. Figures only: no wording, and nothing drawn."""

from collections.abc import Callable, Sequence

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.record import Verdict
from qualcheck.core.units import CYCLES, FIT, HOUR, HOURS_PER_YEAR, PERCENT, Unit
from qualcheck.engine.comparison import breaks, meets
from qualcheck.engine.predictions.acceleration_factors import cycles_per_hour
from qualcheck.engine.predictions.forecast import Asked, Forecast, LifeForecast, operating_hours
from qualcheck.engine.predictions.obstacles import Obstacle
from qualcheck.engine.predictions.truncation import before_selection
from qualcheck.life.bounds import Bound, Method, share_bounds
from qualcheck.life.numerics import Array
from qualcheck.life.systems import MEAN_KNOTS, any_failed, log_mean_life, time_to
from qualcheck.life.targets import RateKind
from qualcheck.spec.limits import LevelKey
from qualcheck.spec.part import Use
from qualcheck.spec.predictions import parts_of
from qualcheck.spec.requirements import Requirement
from qualcheck.spec.specification import Specification

FIT_PER_RATE = 1e9
UNITS = {"failure_rate": (FIT, FIT_PER_RATE), "life": (HOUR, 1.0), "fraction_failed": (PERCENT, 100.0)}
_MORE_MAY_BE_DEAD = Obstacle(
    "That takes the share dead at 0 h as found. With the upper bound on that share, the limit is not met.",
    "Please supply the results of more devices, including all that were dead at 0 h.",
)
_SEEN_TO_FAIL = Obstacle(
    "But a greater share of the devices than that allows had failed in the test by the same age.",
    "Please explain the devices that failed in the test.",
)


@dataclass(frozen=True)
class Member:
    """`count` like parts of an assembly. Its figures are per hour, in hours, or fractions of one."""

    forecast: Forecast
    count: int = 1

    @property
    def is_unfailed(self) -> bool:
        return self.forecast.is_unfailed

    def estimate(self, asked: Asked) -> float:
        return self.forecast.estimate(asked, self.count)

    def cautious_estimate(self, asked: Asked) -> float:
        return self.forecast.cautious_estimate(asked, self.count)

    def rates(self, times: Floats) -> Floats | None:
        """The estimated failure rate at these ages, where it has one."""
        lives = self.forecast.lives
        if self.forecast.least_rate and self.forecast.estimable:
            return np.full_like(times, self.count * self.forecast.least_rate)
        if lives is None or lives.fit is None:
            return None
        return np.asarray(self.count * lives.service.hazard(lives.fit.estimate, times), float)

    def at_best(self, asked: Asked) -> float:
        """The estimate; without one, what the devices that were dead at 0 h already show."""
        if not np.isnan(found := self.estimate(asked)):
            return found
        dead = 1 - (1 - self.forecast.dead_share) ** self.count
        if asked.measure == "life":
            return 0.0 if dead >= (1 if asked.is_mean else asked.fraction) else np.inf
        return dead if asked.measure == "fraction_failed" else self.count * self.forecast.least_rate

    def bound(self, asked: Asked, confidence: float, method: Method) -> Bound:
        return self.forecast.bound(asked, self.count, confidence, method)


@dataclass(frozen=True)
class Total:
    """A figure of the whole, and what was asked of each member to get it."""

    value: float
    asked: Asked


def total(members: Sequence[Member], asked: Asked, figure: Callable[[Member, Asked], float]) -> Total:
    """Rates add, and survivals multiply."""
    if asked.measure == "failure_rate":
        kinds: tuple[RateKind, ...] = ("end", "average") if asked.rate == "greater" else (asked.rate,)
        each = [replace(asked, rate=kind) for kind in kinds]
        sums = [Total(sum(figure(member, one) for member in members), one) for one in each]
        return max(sums, key=lambda found: found.value)
    figures = [figure(member, asked) for member in members]
    if len(members) == 1 or np.isnan(figures).any():
        return Total(float(np.min(figures)), asked)
    if asked.measure == "fraction_failed":
        return Total(any_failed(figures), asked)
    if asked.is_mean and min(figures) > 0:
        return Total(_mean_in_series(members, figure), asked)
    if min(figures) == 0:
        return Total(0.0, asked)
    life = time_to(
        lambda hours: any_failed(figure(member, Asked("fraction_failed", hours)) for member in members),
        asked.fraction,
        near=min(*figures, 1e12),
    )
    return Total(life, Asked("fraction_failed", life) if 0 < life < np.inf else asked)


def _mean_in_series(members: Sequence[Member], figure: Callable[[Member, Asked], float]) -> float:
    """The integral of the product of the survivals. With bounds for those, it is a conservative bound."""
    lives = np.array([[figure(m, Asked("life", fraction=each)) for m in members] for each in MEAN_KNOTS[1:]])
    knots = np.unique(lives.min(axis=1))
    if not len(knots := knots[(knots > 0) & np.isfinite(knots)]):
        return float(lives.min(axis=1).max())

    def log_survival(log_hours: Array) -> Array:
        asked = (Asked("fraction_failed", hours) for hours in np.exp(log_hours).tolist())
        failed = np.array([any_failed(figure(m, each) for m in members) for each in asked])
        return np.asarray(np.log1p(-failed))

    return float(np.exp(log_mean_life(log_survival, np.log([knots[0] / 50, *knots]), points=4)))


def estimate_of(members: Sequence[Member], asked: Asked, figure: Callable[[Member, Asked], float]) -> float:
    """As `total`, but parts whose rates peak at different times do not have their peaks added."""
    summed = total(members, asked, figure).value
    if asked.measure != "failure_rate" or asked.rate != "peak" or len(members) == 1 or np.isnan(summed):
        return summed
    times = np.geomspace(min(1.0, asked.hours), asked.hours, 600)
    rates = [np.nan_to_num(each) for member in members if (each := member.rates(times)) is not None]
    return float(np.sum(rates, axis=0).max()) if len(rates) == len(members) else summed


def _for_any_age(members: Sequence[Member], asked: Asked) -> Asked:
    """A constant rate needs no service life, so any time stands in for one that is not stated."""
    is_constant = all(member.forecast.prediction.has_constant_rate for member in members)
    is_timeless = is_constant and asked.measure == "failure_rate" and np.isnan(asked.hours)
    return replace(asked, hours=HOURS_PER_YEAR) if is_timeless else asked


def service_figures(members: Sequence[Member], use: Use) -> dict[str, float]:
    """The point estimates that every prediction of lives reports; NaN where there is none."""
    hours = operating_hours(use)

    def estimate(asked: Asked) -> float:
        asked = _for_any_age(members, asked)
        is_known = asked.measure == "life" or not np.isnan(asked.hours)
        return estimate_of(members, asked, Member.estimate) if is_known else np.nan

    return {
        "median_life_h": estimate(Asked("life")),
        "failure_rate_fit": FIT_PER_RATE * estimate(Asked("failure_rate", hours)),
        "average_failure_rate_fit": FIT_PER_RATE * estimate(Asked("failure_rate", hours, rate="average")),
        "fraction_failed": estimate(Asked("fraction_failed", hours)),
    }


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """`estimate`, `value` and `limit` are in `unit`, which is `scale` times the members' figures.

    `value` is the bound, or the estimate where no confidence is asked for; NaN where there is none.
    `bounds` hold each member's bound on `bounded`. `best_case` is what the estimable members alone give.
    """

    members: tuple[Member, ...]
    asked: Asked
    confidence: float | None
    key: LevelKey
    limit: float
    unit: Unit
    scale: float
    estimate: float
    best_case: float
    value: float
    bounded: Asked
    bounds: tuple[Bound, ...] = ()
    hangs_on_the_dead: bool = False

    @property
    def lives(self) -> dict[str, LifeForecast]:
        """Of the members that have them, by name."""
        return {each.name: each for member in self.members if (each := member.forecast.lives)}

    @property
    def doubts(self) -> list[Obstacle]:
        doubts = [d for member in self.members for d in member.forecast.remarks.doubts if self._hangs_on(d)]
        if self.confidence is None and self._hangs_on_no_failure():
            reason = "A test without failures gives a bound, but no point estimate."
            doubts.append(Obstacle(f"{reason} State a confidence, such as 60 %."))
        return doubts + [_MORE_MAY_BE_DEAD] * self.hangs_on_the_dead + [_SEEN_TO_FAIL] * self._is_contradicted

    @property
    def _is_contradicted(self) -> bool:
        asked, limit = self.asked, self.limit / self.scale
        if asked.measure == "failure_rate" or not meets(self.value, self.key, self.limit):
            return False
        hours, share = (limit, asked.fraction) if asked.measure == "life" else (asked.hours, limit)
        return any(member.forecast.share_seen_failed(hours) > share for member in self.members)

    def _hangs_on_no_failure(self) -> bool:
        """Beside parts that have an estimate, a rate of zero stands if its bound at 50 % would do as well."""
        unfailed = [member for member in self.members if member.is_unfailed]
        if not unfailed:
            return False
        is_constant = all(member.forecast.prediction.has_constant_rate for member in unfailed)
        if len(unfailed) == len(self.members) or not is_constant:
            return True

        def figure(member: Member, asked: Asked) -> float:
            if member.is_unfailed:
                return member.bound(asked, 0.5, "calibrated").value
            return member.estimate(asked)

        return not meets(self.scale * total(self.members, self.asked, figure).value, self.key, self.limit)

    def _hangs_on(self, doubt: Obstacle) -> bool:
        if doubt.at_worst == np.inf:
            return True
        worst = self.value / doubt.at_worst if self.asked.measure == "life" else self.value * doubt.at_worst
        return not meets(worst, self.key, self.limit)

    @property
    def verdict(self) -> Verdict:
        if breaks(self.best_case, self.key, self.limit):
            return Verdict.FAIL
        is_shown = meets(self.value, self.key, self.limit) and not self.doubts
        return Verdict.PASS if is_shown else Verdict.INCONCLUSIVE


def members_of(
    spec: Specification, names: Sequence[str], forecast_of: Callable[[str], Forecast]
) -> list[Member]:
    parts = parts_of(spec.predictions, dict.fromkeys(names, 1))
    members = [Member(forecast_of(name), count) for name, count in parts.items()]
    return [_with_own_dead(each, members) for each in members]


def _with_own_dead(member: Member, members: Sequence[Member]) -> Member:
    """The wear-out and the random failures of one part, from the same tests, share their dead on arrival."""
    rate = member.forecast.lives
    if not (rate and rate.dead_share and rate.prediction.has_constant_rate):
        return member
    for other in members:
        if (ageing := other.forecast.lives) and not ageing.prediction.has_constant_rate:
            tests = [{source.run.id for source in each.sample.sources} for each in (rate, ageing)]
            takes_all = ageing.prediction.followed_mode is None and ageing.dead_share >= rate.dead_share
            if tests[0] == tests[1] and member.count == other.count and takes_all:
                return replace(member, forecast=rate.with_dead(0.0))
    return member


def confidence_of(spec: Specification, requirement: Requirement) -> float | None:
    """None asks for the point estimate."""
    confidence = requirement.confidence or spec.confidence
    return None if confidence == "none" else confidence


def assess(spec: Specification, requirement: Requirement, members: Sequence[Member]) -> Assessment:
    """Judge a requirement on a life, a failure rate or a fraction failed."""
    requirement = before_selection(requirement)
    assert requirement.measure is not None
    hours = operating_hours(spec.use, requirement.over)
    asked = Asked(requirement.measure, hours, requirement.fraction, requirement.rate, requirement.is_mean)
    asked = _for_any_age(members, asked)
    unit, scale = UNITS[asked.measure]
    if requirement.in_cycles:
        unit, scale = CYCLES, cycles_per_hour(spec.use)
    key, limit = requirement.limit_in(unit)
    estimate = scale * estimate_of(members, asked, Member.estimate)
    point = Assessment(
        members=tuple(members),
        asked=asked,
        confidence=confidence_of(spec, requirement),
        key=key,
        limit=limit,
        unit=unit,
        scale=scale,
        estimate=estimate,
        best_case=scale * estimate_of(members, asked, Member.at_best) if np.isnan(estimate) else estimate,
        value=estimate,
        bounded=asked,
    )
    if point.confidence is None:
        return replace(point, value=scale * estimate_of(members, asked, Member.cautious_estimate))
    found = _with_bound(point, point.confidence, requirement.bounds)
    has_dead = asked.measure != "failure_rate" and any(each.forecast.dead_share for each in members)
    if not (has_dead and meets(found.value, key, limit)):
        return found
    worst = scale * _with_most_dead(members, asked, point.confidence, requirement.bounds)
    return replace(found, hangs_on_the_dead=not meets(worst, key, limit))


def _with_most_dead(members: Sequence[Member], asked: Asked, confidence: float, method: Method) -> float:
    """The bound that allows for chance in the share dead on arrival too."""

    def figure(member: Member, asked: Asked) -> float:
        forecast, level, devices = member.forecast, confidence, member.forecast.seen_from_new
        if forecast.dead_share:
            (_, most), level = share_bounds(round(forecast.dead_share * devices), devices, confidence)
            forecast = forecast.with_dead(most)
        return forecast.bound(asked, member.count, level, method).value

    return total(members, asked, figure).value


def _with_bound(point: Assessment, confidence: float, method: Method) -> Assessment:
    found: dict[tuple[str, Asked], Bound] = {}

    def bound_of(member: Member, asked: Asked) -> Bound:
        if (key := (member.forecast.name, asked)) not in found:
            found[key] = member.bound(asked, confidence, method)
        return found[key]

    whole = total(point.members, point.asked, lambda member, asked: bound_of(member, asked).value)
    bounds = tuple(bound_of(member, whole.asked) for member in point.members)
    is_empty = any(each.method == "none" for each in bounds) and not 0 < whole.value < np.inf
    is_empty |= whole.value == 1 and point.asked.measure == "fraction_failed" and np.isnan(point.estimate)
    value = np.nan if is_empty else point.scale * whole.value
    return replace(point, value=value, bounded=whole.asked, bounds=bounds)
