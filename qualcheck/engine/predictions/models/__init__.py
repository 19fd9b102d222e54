"""A module for each model in `spec.predictions.Prediction`, named after it. Its `MODEL` is a `Forecast`."""

from collections.abc import Mapping
from importlib import import_module

from qualcheck.core.data_classes import dataclass, field
from qualcheck.engine.case import Case
from qualcheck.engine.predictions.assessment import Assessment, assess, confidence_of, members_of
from qualcheck.engine.predictions.forecast import Forecast, Inquiry
from qualcheck.engine.predictions.sources import Sample
from qualcheck.spec.requirements import Requirement


def model_named(name: str) -> type[Forecast]:
    model: type[Forecast] = import_module(f"{__name__}.{name}_model").MODEL
    return model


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
            self._made[name] = model_named(prediction.model).of(inquiry, prediction)
        return self._made[name]

    def assess(self, requirement: Requirement) -> Assessment:
        """For a life, a failure rate or a fraction failed, unless its finding is prescribed."""
        spec = self.case.spec
        members = members_of(spec, requirement.of, lambda name: self.judging(name, requirement))
        return assess(spec, requirement, members)

    def judging(self, name: str, requirement: Requirement) -> Forecast:
        return self[name].as_judged(requirement.bounds, confidence_of(self.case.spec, requirement))
