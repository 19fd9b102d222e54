"""Lives and constant rates in service, fitted to a sample."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from qualcheck.core.formatting import count_of, format_number
from qualcheck.core.units import CYCLES, HOUR
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.causes import why_no_estimate
from qualcheck.engine.predictions.coverage import check_coverage
from qualcheck.engine.predictions.forecast import Inquiry, LifeForecast
from qualcheck.engine.predictions.obstacles import Remarks
from qualcheck.engine.predictions.pooling import pool
from qualcheck.engine.predictions.sources import Sample, Source
from qualcheck.life.ageing_in_service import Service
from qualcheck.life.targets import LifeAt
from qualcheck.spec.predictions import (
    BurnIn,
)

Model = TypeVar("Model", bound=LifeForecast)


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
        remarks.obstacles.append(why_no_estimate(fit, acceleration, pooled))
    return _burnt_in(replace(forecast, fit=fit, pooled=pooled, service=service))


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
