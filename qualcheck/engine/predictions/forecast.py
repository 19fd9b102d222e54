"""The protocol of a model of prediction: it fits, bounds, varies and describes itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.exhibits import Section
from qualcheck.core.record import Finding
from qualcheck.core.stresses import CYCLE_ENDS
from qualcheck.core.units import HOUR, Quantity, Unit
from qualcheck.engine.case import Case
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.degradation.whole_lot import WholeLot
from qualcheck.engine.predictions.obstacles import Remarks, title_of
from qualcheck.engine.predictions.pooling import Pooled
from qualcheck.engine.predictions.sources import Sample, Source
from qualcheck.engine.stress_columns import Stresses
from qualcheck.evidence.claims import Claim
from qualcheck.life.ageing_in_service import Service
from qualcheck.life.bounds import Bound, Method, bound
from qualcheck.life.data import Lives
from qualcheck.life.fitting import Fit
from qualcheck.life.numerics import Array, quietly
from qualcheck.life.targets import FailureRate, FractionFailed, LifeAt, MeanLife, RateKind, Side, Target
from qualcheck.spec.part import Use
from qualcheck.spec.predictions import (
    BurnIn,
    Prediction,
)
from qualcheck.spec.requirements import Measure, Requirement
from qualcheck.spec.validation import Fault

_ENOUGH_FAILURES = 100
_FLATTERS = (
    f"With fewer than {_ENOUGH_FAILURES} failures, Wald and likelihood bounds hold less often than they "
    "state, in the supplier's favour. 'bounds: calibrated' corrects that."
)
_NO_CREDIT = (
    "Without a failure no law of acceleration can be fitted. The bound counts only the cells that were no "
    "gentler than service, and gives that stress no credit."
)


@dataclass(frozen=True)
class Asked:
    """A figure in service: the rate or the fraction failed over `hours`, or the life at `fraction`."""

    measure: Measure
    hours: float = float("nan")
    fraction: float = 0.5
    rate: RateKind = "end"
    is_mean: bool = False  # the mean life, in place of that at `fraction`


@dataclass(frozen=True)
class Inquiry:
    """One prediction to work out. A `sample` stands in for the evidence; `forecast_of` gives the others."""

    case: Case
    name: str
    sample: Sample | None
    forecast_of: Callable[[str], "Forecast"]

    @property
    def identity(self) -> dict[str, Any]:
        """The fields that name a forecast."""
        spec = self.case.spec
        return {
            "name": self.name,
            "prediction": spec.predictions[self.name],
            "title": title_of(spec, self.name),
        }

    def new_remarks(self) -> Remarks:
        return Remarks(f"predictions.{self.name}")


@dataclass(frozen=True, kw_only=True)
class Forecast(ABC):
    """A prediction, worked out. Each model is a subclass.

    It has no `fit` where an obstacle stood in the way of making one. `unit` is that of the values fitted.
    """

    # The module of `dossier/sections/` that draws it, and what its own keys in the JSON result mean.
    section: ClassVar[str]
    own_figures: ClassVar[Mapping[str, str]] = {}

    name: str
    prediction: Prediction
    title: str
    remarks: Remarks
    sample: Sample | None = None
    fit: Fit | None = None
    unit: Unit = HOUR
    dead_share: float = 0.0
    seen_from_new: int = 0  # the devices of which that is a share
    least_rate: float = 0.0  # per hour: what is known of the failure rate even without an estimate

    @classmethod
    @abstractmethod
    def of(cls, inquiry: Inquiry, prediction: Any) -> Self:
        """Does only what a verdict needs."""

    @abstractmethod
    def report(self) -> Outcome:
        """Its `outcome`, with the figures and cautions that no verdict needs."""

    @classmethod
    def claim_fault(cls, name: str, claim: Claim) -> Fault | None:
        """Why it cannot give the figure claimed."""
        return Fault(("of",), f"The model of '{name}' gives no '{claim.kind}'.")

    @property
    def id(self) -> str:
        return f"predictions.{self.name}"

    @property
    def estimable(self) -> bool:
        return not self.remarks.obstacles

    @property
    def lives(self) -> "LifeForecast | None":
        """What can be refitted on other lives, laws and stresses, to try a verdict or plan a test."""
        return None

    @property
    def is_unfailed(self) -> bool:
        """Whether the tests show no failure, nor any sign of one, and so give a bound but no estimate."""
        return self.fit is not None and self.fit.failures == 0

    def as_judged(self, method: Method, confidence: float | None) -> "Forecast":
        """What stands for it in a requirement that asks for such a bound."""
        return self

    def with_dead(self, share: float) -> Self:
        return replace(self, dead_share=share)

    def target(self, asked: Asked, parts: int = 1) -> Target:
        """The figure as a function of the fit's parameters, for that many like parts in series."""
        raise TypeError(f"{self.id} has no fit to take {asked.measure} from")

    def estimate(self, asked: Asked, parts: int = 1) -> float:
        if self.fit is None or np.isnan(self.fit.estimate.location):
            return np.nan
        return self.fit.value(self.target(asked, parts))

    def cautious_estimate(self, asked: Asked, parts: int = 1) -> float:
        """Where the evidence leaves a choice of models, the worst of their estimates."""
        return self.estimate(asked, parts)

    def bound(self, asked: Asked, parts: int, confidence: float, method: Method) -> Bound:
        if self.fit is None:
            return Bound({"life": 0.0, "fraction_failed": 1.0, "failure_rate": np.inf}[asked.measure], "none")
        side: Side = "lower" if asked.measure == "life" else "upper"
        found = bound(self.fit, self.target(asked, parts), confidence, side, method)
        is_rough = method in ("wald", "likelihood") and self.fit.failures < _ENOUGH_FAILURES
        return replace(found, note=_FLATTERS) if is_rough and found.method == method else found

    def share_seen_failed(self, hours: float) -> float:
        """Where most lives are projected, the share that did fail on test within so many hours of service."""
        return 0.0

    def prescribed_finding(self, case: Case, finding_id: str, requirement: Requirement) -> Finding | None:
        """Where a standard lays down how its figure is judged. None leaves that to `estimate` and `bound`."""
        return None

    def capped_life(self, confidence: float | None) -> tuple[float, float] | None:
        """Where a standard limits what may be reported: the life in hours, and that limit."""
        return None

    def outcome(self, remarks: Remarks, figures: Mapping[str, Any], *facts: Any) -> Outcome:
        """What the prediction adds to the record. The `facts` go to its section."""
        reason = " ".join(obstacle.reason for obstacle in remarks.obstacles)
        heading = {"model": self.prediction.model, "estimable": self.estimable}
        own = Section(self.id, f"Prediction: {self.title}", self.section, facts)
        return Outcome(
            cautions=remarks.cautions,
            assumptions=remarks.assumptions,
            sections=[replace(own, kind="prediction", facts=(reason, own))],
            predictions={self.name: heading | ({"reason": reason} if reason else {}) | dict(figures)},
        )


@dataclass(frozen=True, kw_only=True)
class LifeForecast(Forecast):
    """Lives that laws of acceleration carry from the tests to service.

    `gap` holds why the laws cannot do that, whatever the lives; or it is empty.
    """

    section = "life_prediction"
    method: ClassVar[str]

    sample: Sample
    acceleration: Acceleration
    burn_in: BurnIn | None = None
    gap: str = ""
    pooled: Pooled | None = None
    service: Service = field(default_factory=Service)
    arrived_dead: float = 0.0  # the share of the sample, which a burn-in takes out of `dead_share`

    @abstractmethod
    def fitter(self, sources: Sequence[Source], remarks: Remarks) -> Callable[[Lives], Fit | None]:
        """How the pooled lives of these sources are fitted. It remarks on what stands in the way."""

    @classmethod
    def claim_fault(cls, name: str, claim: Claim) -> Fault | None:
        return None

    @property
    def lives(self) -> Self:
        return self

    @property
    def whole_lot(self) -> WholeLot | None:
        """The model of all the readings, where that and not `fit` gives the figures."""
        return None

    def horizon(self, duration: float, unit: Unit) -> float:
        """The longest life that a test of this duration can show."""
        return duration

    def with_dead(self, share: float) -> Self:
        return replace(self, service=replace(self.service, dead_share=share), dead_share=share)

    def target(self, asked: Asked, parts: int = 1) -> Target:
        return target_in(replace(self.service, parts=parts), asked)

    def bound(self, asked: Asked, parts: int, confidence: float, method: Method) -> Bound:
        if (fit := self._without_credit()) is None:
            return super().bound(asked, parts, confidence, method)
        found = Forecast.bound(replace(self, fit=fit), asked, parts, confidence, method)
        return found if found.method == "none" else replace(found, note=_NO_CREDIT)

    def _without_credit(self) -> Fit | None:
        """Without a failure, a law cannot be fitted. Its stress then counts as one that has no law."""
        fit, service = self.fit, self.service.profile
        if not (fit and service and fit.free_columns) or fit.failures or fit.lives.histories:
            return None
        free = fit.free_columns
        # The colder end of a cycle is the harsher, against the sense of every law.
        is_reversed = any(self.acceleration.terms[column].stress == CYCLE_ENDS[0] for column in free)
        is_harsher = (fit.lives.covariates[:, free] <= service.covariates[:, free].min(axis=0) + 1e-9).all(
            axis=1
        )
        if self.burn_in or self.sample.paths or is_reversed or not is_harsher.any():
            return None
        return fit.refit(
            fit.lives.select(is_harsher), slopes={**fit.model.slopes, **dict.fromkeys(free, 0.0)}
        )

    @property
    def slopes(self) -> Floats:
        """The constant of each law; NaN where it is to be fitted and cannot be."""
        return np.asarray(self.fit.estimate.slopes if self.fit else self.acceleration.given_slopes, float)

    @property
    def factor_to_service(self) -> Callable[[Stresses], Floats]:
        return self.acceleration.factor_with(self.slopes)

    @quietly()
    def hours_of_service(self, lives: Lives, times: Array) -> Floats:
        """What each row's time on test stands for. Times of zero, infinity and NaN stay as they are."""
        is_timed = np.isfinite(times) & (times > 0)
        log_ages = lives.log_age(np.where(is_timed, times, 1.0), self.slopes)
        return np.where(is_timed, np.exp(log_ages - self.acceleration.log_pace(self.slopes)), times)

    def hours_watched(self, lives: Lives) -> Floats:
        """The hours of service for which each row was seen to work."""
        hours = self.hours_of_service(lives, lives.lower)
        return hours - self.hours_of_service(lives, lives.since) if lives.truncated else hours

    @quietly()
    def spread_in_service(self, fit: Fit) -> float:
        scale = 1.0 if fit.distribution.logarithmic else np.exp(-self.service.log_pace(fit.estimate)[0])
        return float(fit.estimate.spread * scale)

    def after_burn_in(self, hours: float) -> Self:
        """The same fit, for the devices that survive so many hours in the conditions of its burn-in."""
        history = self.acceleration.history(hours, self.burn_in.stresses if self.burn_in else None)
        return replace(self, service=replace(self.service, burn_in=history, dead_share=0.0), dead_share=0.0)

    @property
    def burn_in_yield(self) -> float:
        return (1 - self.arrived_dead) * self.service.burn_in_yield(self.fit.estimate) if self.fit else np.nan


def target_in(service: Service, asked: Asked) -> Target:
    if asked.measure == "life":
        return MeanLife(service) if asked.is_mean else LifeAt(service, asked.fraction)
    if asked.measure == "fraction_failed":
        return FractionFailed(service, asked.hours)
    return FailureRate(service, asked.hours, asked.rate)


def operating_hours(use: Use, over: Quantity | None = None) -> float:
    """Within the service life, or within another calendar time; NaN where neither is stated."""
    time = over or use.life
    return time.to(HOUR) * use.duty if time else np.nan
