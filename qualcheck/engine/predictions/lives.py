"""Lives and constant rates in service, fitted to a sample."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.formatting import count_of, format_number, listing
from qualcheck.core.units import CYCLES, HOUR, Quantity
from qualcheck.engine.predictions.acceleration import Acceleration
from qualcheck.engine.predictions.causes import why_no_estimate
from qualcheck.engine.predictions.cells import Pooled, pool
from qualcheck.engine.predictions.coverage import check_coverage
from qualcheck.engine.predictions.forecast import Asked, Forecast, Inquiry, Remarks, Sample, Source, called
from qualcheck.engine.predictions.samples import sample_of_failures, sample_of_paths
from qualcheck.engine.stress_columns import Stresses
from qualcheck.life.ageing_in_service import Service
from qualcheck.life.data import Lives
from qualcheck.life.fitting import Fit, fit_lives, fit_rates
from qualcheck.life.numerics import Array, quietly
from qualcheck.life.stress_histories import exposure_of
from qualcheck.life.targets import FailureRate, FractionFailed, LifeAt, Target
from qualcheck.spec.part import Use
from qualcheck.spec.predictions import (
    BurnIn,
    ConstantRatePrediction,
    DegradationPrediction,
    LifeKeys,
    LifetimesPrediction,
)

FittedPrediction = DegradationPrediction | LifetimesPrediction | ConstantRatePrediction


@dataclass(frozen=True, kw_only=True)
class LifeForecast(Forecast):
    """`gap` holds why the laws cannot carry the tests to service, whatever the lives; or it is empty."""

    prediction: FittedPrediction
    sample: Sample
    acceleration: Acceleration
    gap: str = ""
    pooled: Pooled | None = None
    service: Service = field(default_factory=Service)
    arrived_dead: float = 0.0  # the share of the sample, which a burn-in takes out of `dead_share`

    def target(self, asked: Asked, parts: int = 1) -> Target:
        service = replace(self.service, parts=parts)
        if asked.measure == "life":
            return LifeAt(service, asked.fraction)
        if asked.measure == "fraction_failed":
            return FractionFailed(service, asked.hours)
        return FailureRate(service, asked.hours, asked.rate)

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

    @property
    def burn_in(self) -> BurnIn | None:
        return self.prediction.burn_in if isinstance(self.prediction, LifeKeys) else None

    def after_burn_in(self, hours: float) -> "LifeForecast":
        """The same fit, for the devices that survive so many hours in the conditions of its burn-in."""
        history = self.acceleration.history(hours, self.burn_in.stresses if self.burn_in else None)
        return replace(self, service=replace(self.service, burn_in=history, dead_share=0.0), dead_share=0.0)

    @property
    def burn_in_yield(self) -> float:
        return (1 - self.arrived_dead) * self.service.burn_in_yield(self.fit.estimate) if self.fit else np.nan


def operating_hours(use: Use, over: Quantity | None = None) -> float:
    """Within the service life, or within another calendar time; NaN where neither is stated."""
    time = over or use.life
    return time.to(HOUR) * use.duty if time else np.nan


def forecast_lives(inquiry: Inquiry, prediction: FittedPrediction) -> LifeForecast:
    sample = inquiry.sample or _gather(inquiry, prediction)
    in_cycles = any(source.table.time_unit == CYCLES for source in sample.sources)
    unfitted = LifeForecast(
        **inquiry.identity,
        remarks=sample.remarks,
        prediction=prediction,
        sample=sample,
        acceleration=Acceleration.of(inquiry.case.spec, prediction, in_cycles),
    )
    return fit_sample(unfitted, sample)


def fit_sample(like: LifeForecast, sample: Sample) -> LifeForecast:
    """The model and the laws of `like`, fitted to a sample."""
    prediction, acceleration, sources = like.prediction, like.acceleration, sample.sources
    remarks = sample.remarks.copy()
    check_coverage(prediction, acceleration, sources, remarks)
    gap = " ".join(obstacle.reason for obstacle in remarks.obstacles[len(sample.remarks.obstacles) :])
    dead = _dead_share(sources, remarks)
    forecast = replace(
        like,
        remarks=remarks,
        sample=sample,
        gap=gap,
        dead_share=dead,
        arrived_dead=dead,
        fit=None,
        pooled=None,
    )
    distribution = _distribution(prediction, sources, remarks)
    pooled = None if remarks.obstacles else pool(sources, acceleration, remarks)
    if pooled is None and not remarks.obstacles:
        remarks.obstruct(
            "No device was aged for any time.", "Please supply results from after the start of the test."
        )
    if pooled is None or remarks.obstacles:
        return forecast
    if isinstance(prediction, LifeKeys):
        spread, population = prediction.spread, prediction.population
        fit: Fit | None = fit_lives(
            pooled.lives, distribution, spread=spread, slopes=acceleration.given, population=population
        )
    else:
        fit = _fit_rate(pooled.lives, acceleration, remarks)
    service = Service(acceleration.history(), dead_share=dead)
    if fit and fit.problem and not (fit.failures == 0 and fit.only_location_is_free):
        remarks.obstacles.append(why_no_estimate(fit, acceleration, pooled))
    return _burnt_in(replace(forecast, fit=fit, pooled=pooled, service=service))


def _gather(inquiry: Inquiry, prediction: FittedPrediction) -> Sample:
    if isinstance(prediction, DegradationPrediction):
        return sample_of_paths(inquiry, prediction)
    return sample_of_failures(inquiry, prediction)


def _dead_share(sources: tuple[Source, ...], remarks: Remarks) -> float:
    tables = [source.table for source in sources]
    dead = sum(int(table.count[table.failed & (table.time == 0)].sum()) for table in tables)
    if not dead:
        return 0.0
    # A device that entered at an age could not have been among them.
    devices = sum(int((t.count if t.entry is None else t.count[t.entry == 0]).sum()) for t in tables)
    new = " seen from new" * any(table.entry is not None for table in tables)
    remarks.caution(
        "dead_on_arrival",
        f"{format_number(dead, 12)} of {count_of(devices, 'device')}{new} had failed at 0 h. That share "
        "stays out of the fit and of the failure rate, and counts in every life and fraction failed.",
    )
    return dead / devices


def _distribution(prediction: FittedPrediction, sources: tuple[Source, ...], remarks: Remarks) -> str:
    """Reported figures hold only for the distribution that they were reported for."""
    if not isinstance(prediction, LifeKeys):
        return "exponential"
    reports = [(source, source.reported) for source in sources if source.reported]
    name = prediction.distribution or (reports[0][1].distribution if reports else "lognormal")
    for source, reported in reports:
        test = called(source.run)
        reasons = {
            f"are for a {reported.distribution} distribution, not a {name} one": reported.distribution
            != name,
            "give no deviation in hours, as normal lives need": name == "normal",
            "cannot be spread over steps of stress": bool(source.steps),
            "cannot show a weak population": prediction.population != "single",
            "rest on one life, which gives no spread": (reported.failures or reported.devices) < 2
            and name != "exponential",
        }
        if found := [reason for reason, holds in reasons.items() if holds]:
            remarks.obstruct(
                f"The figures reported for the test {test} {listing(found)}.",
                f"Please supply the life of each device in the test {test}.",
            )
        label, value = ("shape", reported.shape) if reported.shape else ("σ", reported.sigma)
        spread = f" and a {label} of {format_number(value, 6)}" if value else ""
        lives = f"{reported.failures} of " * (reported.failures not in (None, reported.devices))
        remarks.caution(
            "reported",
            f"The lives of the test {test} are the supplier's word: a median of "
            f"{reported.median_life}{spread} from {lives}{count_of(reported.devices, 'device')}, with no "
            "readings to check it against.",
        )
    return name


def _fit_rate(lives: Lives, acceleration: Acceleration, remarks: Remarks) -> Fit | None:
    exposure = exposure_of(lives)
    if not exposure.device_hours.any():
        remarks.obstruct(
            "Every device failed before its first reading, so the test shows no hours of operation.",
            "Please supply the time at which each device failed.",
        )
        return None
    # A cell that earned no hours still counts with its failures.
    hours = np.maximum(exposure.device_hours, 1e-12 * exposure.device_hours.max())
    return fit_rates(
        exposure.failures, hours, exposure.covariates, exposure.offset, slopes=acceleration.given
    )


def _burnt_in(forecast: LifeForecast) -> LifeForecast:
    burn_in, fit = forecast.burn_in, forecast.fit
    if burn_in is None or fit is None:
        return forecast
    if burn_in.duration is not None:
        hours = burn_in.duration.to(HOUR)
    else:
        assert burn_in.share_kept is not None
        conditions = replace(forecast.service, profile=forecast.acceleration.history(1.0, burn_in.stresses))
        hours = fit.value(LifeAt(conditions, 1 - burn_in.share_kept)) if fit.peak else np.nan
    if 0 < hours < np.inf:
        return forecast.after_burn_in(hours)
    if forecast.estimable:
        forecast.remarks.obstruct(
            "No burn-in gives the yield that is asked for. State its 'duration' instead."
        )
    return replace(forecast, fit=None)
