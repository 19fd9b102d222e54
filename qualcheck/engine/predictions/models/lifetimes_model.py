"""A distribution of lives, from times to failure, counts or the supplier's reported figures."""

from typing import Self

from qualcheck.engine.predictions.forecast import Inquiry
from qualcheck.engine.predictions.life_distribution import DistributionForecast
from qualcheck.engine.predictions.life_fitting import forecast_lives
from qualcheck.engine.predictions.samples import sample_of_failures
from qualcheck.spec.predictions import LifetimesPrediction


class LifetimesForecast(DistributionForecast):
    method = "Times to failure"

    @classmethod
    def of(cls, inquiry: Inquiry, prediction: LifetimesPrediction) -> Self:
        sample = inquiry.sample or sample_of_failures(inquiry, prediction)
        return forecast_lives(cls, inquiry, sample, prediction.burn_in)


MODEL = LifetimesForecast
