"""The table of prediction models, and the forecasts of one case."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from qualcheck.engine.case import Case
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.assessment import Assessment, assess, members_of
from qualcheck.engine.predictions.forecast import Forecast, Inquiry, Sample
from qualcheck.engine.predictions.life_report import report_lives
from qualcheck.engine.predictions.lives import forecast_lives
from qualcheck.engine.predictions.maintenance import forecast_maintenance, report_maintenance
from qualcheck.engine.predictions.series import forecast_series, report_series
from qualcheck.engine.predictions.strength import forecast_strength, report_strength
from qualcheck.spec.requirements import Requirement


@dataclass(frozen=True)
class PredictionModel:
    """`forecast` does only what a verdict needs. `report` adds the figures, cautions and exhibits."""

    forecast: Callable[[Inquiry, Any], Forecast]
    report: Callable[[Any], Outcome]


MODELS = {
    "degradation": PredictionModel(forecast_lives, report_lives),
    "lifetimes": PredictionModel(forecast_lives, report_lives),
    "constant_rate": PredictionModel(forecast_lives, report_lives),
    "series": PredictionModel(forecast_series, report_series),
    "tm21": PredictionModel(forecast_maintenance, report_maintenance),
    "stress_strength": PredictionModel(forecast_strength, report_strength),
}


@dataclass(frozen=True)
class Forecasts:
    """Each prediction of a case, worked out on first use. `samples` stand in for the evidence, by name."""

    case: Case
    samples: Mapping[str, Sample] = field(default_factory=dict)
    _made: dict[str, Forecast] = field(default_factory=dict, init=False, repr=False)

    def __getitem__(self, name: str) -> Forecast:
        if name not in self._made:
            prediction = self.case.spec.predictions[name]
            inquiry = Inquiry(self.case, name, self.samples.get(name), self.__getitem__)
            self._made[name] = MODELS[prediction.model].forecast(inquiry, prediction)
        return self._made[name]

    def assess(self, requirement: Requirement) -> Assessment:
        """For a requirement on a life, a failure rate or a fraction failed, of any model but TM-21."""
        spec = self.case.spec
        return assess(spec, requirement, members_of(spec, requirement.of, self.__getitem__))

    def report(self, name: str) -> Outcome:
        return MODELS[self[name].model].report(self[name])
