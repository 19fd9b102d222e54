"""Lives and constant rates in service, fitted to a sample; or why they cannot be, and what would mend it."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from qualcheck.core.formatting import count_of, format_number, in_words, listing
from qualcheck.core.units import CYCLES, HOUR
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.coverage import check_coverage
from qualcheck.engine.predictions.forecast import Inquiry, LifeForecast
from qualcheck.engine.predictions.obstacles import Obstacle, Remarks
from qualcheck.engine.predictions.pooling import Pooled, pool
from qualcheck.engine.predictions.sources import Sample, Source
from qualcheck.life.ageing_in_service import Service
from qualcheck.life.fitting import Fit
from qualcheck.life.targets import LifeAt
from qualcheck.spec.predictions import BurnIn

Model = TypeVar("Model", bound=LifeForecast)

_STATE_SPREAD = "state 'sigma' or 'shape' from earlier experience"
_PLAIN = {
    "no_survivors": Obstacle(
        "Every device had failed by its first read-out, so the test shows only that the lives are shorter. "
        "Read out earlier, or test more gently.",
        "Please repeat the test with earlier read-outs.",
    ),
    "no_spread": Obstacle(
        "The failures are too few, or too alike in time, to show how lives spread. Test more devices to "
        f"failure, or {_STATE_SPREAD}.",
        "Please supply further failures, with the time of each.",
    ),
    "spread_unbounded": Obstacle(
        "The share failed does not grow from one read-out to the next, so the spread of lives cannot be "
        f"found. Read out at more times, or {_STATE_SPREAD}.",
        "Please supply the failures found at each read-out.",
    ),
    "collapsed": Obstacle(
        "The data do not show two separate populations. Use 'population: single', or test more devices.",
        "Please supply the lives of more devices, early failures included.",
    ),
    "entered_late": Obstacle(
        "Devices came under observation at an age, and what was seen from then on settles on no best fit: "
        f"any share may have failed before. Add devices watched from new, or {_STATE_SPREAD}.",
        "Please supply the lives of devices that were watched from new, early failures included.",
    ),
    "not_converged": Obstacle(
        "The data do not settle on one best fit. State one of the fitted constants, or choose a simpler "
        "model.",
        "Please supply the lives of more devices.",
    ),
}


def forecast_lives(
    model: type[Model], inquiry: Inquiry, sample: Sample, burn_in: BurnIn | None = None
) -> Model:
    spec = inquiry.case.spec
    in_cycles = any(source.table.time_unit == CYCLES for source in sample.sources)
    laws = Acceleration.of(spec, spec.predictions[inquiry.name], in_cycles)
    unfitted = model(
        **inquiry.identity, remarks=sample.remarks, sample=sample, acceleration=laws, burn_in=burn_in
    )
    return fit_sample(unfitted, sample)


def fit_sample(like: Model, sample: Sample) -> Model:
    """The model and the laws of `like`, fitted to a sample."""
    acceleration, sources = like.acceleration, sample.sources
    remarks = sample.remarks.copy()
    check_coverage(like.prediction, acceleration, like.burn_in, sources, remarks)
    gap = " ".join(obstacle.reason for obstacle in remarks.obstacles[len(sample.remarks.obstacles) :])
    dead, from_new = _dead_share(sources, remarks)
    unfitted = replace(like, remarks=remarks, sample=sample, fit=None, pooled=None)
    forecast = replace(unfitted, gap=gap, dead_share=dead, arrived_dead=dead, seen_from_new=from_new)
    fitter = like.fitter(sources, remarks)
    pooled = None if remarks.obstacles else pool(sources, acceleration, remarks)
    if pooled is None and not remarks.obstacles:
        remarks.obstruct(
            "No device was aged for any time.", "Please supply results from after the start of the test."
        )
    if pooled is None or remarks.obstacles:
        return forecast
    fit = fitter(pooled.lives)
    service = Service(acceleration.history(), dead_share=dead)
    if fit and fit.problem and not (fit.failures == 0 and fit.only_location_is_free):
        remarks.obstacles.append(_why_no_estimate(fit, acceleration, pooled))
    return _burnt_in(replace(forecast, fit=fit, pooled=pooled, service=service))


def _dead_share(sources: tuple[Source, ...], remarks: Remarks) -> tuple[float, int]:
    """And the devices of which it is a share."""
    tables = [source.table for source in sources]
    dead = sum(int(table.count[table.failed & (table.time == 0)].sum()) for table in tables)
    if not dead:
        return 0.0, 0
    # A device that entered at an age could not have been among them.
    devices = sum(int((t.count if t.entry is None else t.count[t.entry == 0]).sum()) for t in tables)
    new = " seen from new" * any(table.entry is not None for table in tables)
    remarks.caution(
        "dead_on_arrival",
        f"{format_number(dead, 12)} of {count_of(devices, 'device')}{new} had failed at 0 h. That share "
        "stays out of the fit and of the failure rate, and counts in every life and fraction failed.",
    )
    return dead / devices, devices


def _burnt_in(forecast: Model) -> Model:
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


def _why_no_estimate(fit: Fit, acceleration: Acceleration, pooled: Pooled) -> Obstacle:
    assert fit.problem is not None
    cause = fit.problem.cause
    if cause in _PLAIN:
        return _PLAIN[cause]
    terms = [acceleration.terms[column] for column in fit.problem.covariates or acceleration.fitted]
    constants = listing([term.constant_name for term in terms])
    stresses = listing([in_words(term.stress) for term in terms])
    if cause == "no_failures":
        remedies = [f"state the {constants}"] if terms else []
        remedies += [_STATE_SPREAD] if fit.model.spread is None else []
        remedies += ["use 'population: single'"] if fit.model.population != "single" else []
        return Obstacle(
            f"No device failed, so there is no life to estimate. Test longer, or {listing(remedies)}.",
            "Please continue the test until devices fail.",
        )
    if cause == "one_level":
        fault = "were not varied apart from each other" if len(terms) > 1 else "was not varied on its own"
        return Obstacle(
            f"The {stresses} {fault}, so the {constants} cannot be fitted. State a value, or test at a "
            "further level.",
            f"Please supply results at a further level of {stresses}.",
        )
    failures = np.bincount(pooled.cell, pooled.lives.count * pooled.lives.failed, len(pooled.cells))
    failing = [cell.label for cell, count in zip(pooled.cells, failures, strict=True) if count]
    quiet = [cell.label for cell, count in zip(pooled.cells, failures, strict=True) if not count]
    longer = f"longer at {listing(quiet, 3, 'or')}" if quiet else "with more read-outs at each level"
    return Obstacle(
        f"The failures ({listing(failing, 3)}) fix the life at one level of {stresses} only, so the "
        f"{constants} cannot be fitted. State a value, or test {longer}.",
        f"Please test {longer}, until devices fail there too.",
    )
