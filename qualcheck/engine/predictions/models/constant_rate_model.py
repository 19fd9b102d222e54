"""A constant rate of random failures, from the failures and device-hours of the tests."""

from collections.abc import Callable, Sequence
from typing import Self

import numpy as np

from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.forecast import Inquiry, LifeForecast
from qualcheck.engine.predictions.life_fitting import forecast_lives
from qualcheck.engine.predictions.life_report import report_lives
from qualcheck.engine.predictions.obstacles import Remarks
from qualcheck.engine.predictions.samples import sample_of_failures
from qualcheck.engine.predictions.sources import Source
from qualcheck.life.data import Lives
from qualcheck.life.fitting import Fit, fit_rates
from qualcheck.life.stress_histories import exposure_of
from qualcheck.spec.predictions import ConstantRatePrediction


class ConstantRateForecast(LifeForecast):
    method = "A constant rate of random failures"

    @classmethod
    def of(cls, inquiry: Inquiry, prediction: ConstantRatePrediction) -> Self:
        return forecast_lives(cls, inquiry, inquiry.sample or sample_of_failures(inquiry, prediction))

    def fitter(self, sources: Sequence[Source], remarks: Remarks) -> Callable[[Lives], Fit | None]:
        return lambda lives: _fit_rate(lives, self.acceleration, remarks)

    def report(self) -> Outcome:
        return report_lives(self)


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


MODEL = ConstantRateForecast
