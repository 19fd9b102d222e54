"""A distribution of lives, from the times at which the devices' drift reaches a limit."""

from typing import Self

import numpy as np

from qualcheck.core.data_classes import dataclass
from qualcheck.core.units import CYCLES, Unit
from qualcheck.engine.accounting import has_random_prediction
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.degradation.path_lives import reduce_paths
from qualcheck.engine.predictions.forecast import Inquiry
from qualcheck.engine.predictions.life_fitting import forecast_lives
from qualcheck.engine.predictions.models.lifetimes_model import DistributionForecast
from qualcheck.engine.predictions.obstacles import lack
from qualcheck.engine.predictions.samples import question_ledgers
from qualcheck.engine.predictions.sources import Sample, Source
from qualcheck.spec.predictions import DegradationPrediction


@dataclass(frozen=True, kw_only=True)
class DegradationForecast(DistributionForecast):
    method = "Lives from each device's drift"

    prediction: DegradationPrediction

    @classmethod
    def of(cls, inquiry: Inquiry, prediction: DegradationPrediction) -> Self:
        sample = inquiry.sample or _sample_of_paths(inquiry, prediction)
        return forecast_lives(cls, inquiry, sample, prediction.burn_in)

    def horizon(self, duration: float, unit: Unit) -> float:
        return self.prediction.horizon.to(unit) if self.prediction.horizon else np.inf


def _sample_of_paths(inquiry: Inquiry, prediction: DegradationPrediction) -> Sample:
    case, remarks = inquiry.case, inquiry.new_remarks()
    runs = case.runs_of(prediction.tests)
    question_ledgers(case, runs, remarks)
    tables = {run.id: run.measurements for run in runs if run.measurements is not None}
    for run in runs:
        if run.id not in tables:
            lack(remarks, run, "measurements")
    if not tables:
        return Sample((), remarks)
    in_cycles = any(table.time_unit == CYCLES for table in tables.values())
    acceleration = Acceleration.of(case.spec, prediction, in_cycles)
    paths = reduce_paths(
        case.spec,
        inquiry.name,
        prediction,
        runs,
        random_deaths=[run.id for run in runs if has_random_prediction(case, run)],
        acceleration=None if acceleration.fitted else acceleration.factor_with(acceleration.given_slopes),
    )
    if paths.problem:
        remarks.obstruct(paths.problem)
    remarks.cautions += paths.cautions
    remarks.assumptions += paths.assumptions
    sources = [
        Source(case.runs[test], table, float(tables[test].time.max())) for test, table in paths.tables.items()
    ]
    return Sample(tuple(sources), remarks, paths)


MODEL = DegradationForecast
