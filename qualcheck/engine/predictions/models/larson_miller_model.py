"""Lives carried to service by the time-temperature parameter (Evans 1968, section 4.3)."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.units import HOUR, KELVIN
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.assessment import Member, service_figures
from qualcheck.engine.predictions.forecast import Inquiry, LifeForecast
from qualcheck.engine.predictions.life_fitting import forecast_lives
from qualcheck.engine.predictions.obstacles import Remarks, called
from qualcheck.engine.predictions.samples import sample_of_failures
from qualcheck.engine.predictions.sources import Source
from qualcheck.engine.predictions.validity_checks import run_check
from qualcheck.engine.stress_columns import values_in, with_junction_temperature
from qualcheck.evidence.claims import Claim
from qualcheck.life.data import Lives
from qualcheck.life.fitting import Fit, fit_lives
from qualcheck.life.laws import larson_miller_hours
from qualcheck.spec.predictions import LarsonMillerPrediction
from qualcheck.spec.validation import Fault


@dataclass(frozen=True, kw_only=True)
class LarsonMillerForecast(LifeForecast):
    """The times of its sample are hours of service."""

    section = "larson_miller_prediction"
    method = "The Larson–Miller parameter"
    own_figures: ClassVar[Mapping[str, str]] = {
        "larson_miller_parameter": "T × (C + log10 of the median life in hours), in K."
    }
    prediction: LarsonMillerPrediction

    @classmethod
    def of(cls, inquiry: Inquiry, prediction: LarsonMillerPrediction) -> Self:
        sample, laws = sample_of_failures(inquiry, prediction), Acceleration.of(inquiry.case.spec, prediction)
        sources = tuple(_in_service(each, prediction, laws, sample.remarks) for each in sample.sources)
        return forecast_lives(cls, inquiry, replace(sample, sources=sources))

    def fitter(self, sources: Sequence[Source], remarks: Remarks) -> Callable[[Lives], Fit]:
        return lambda lives: fit_lives(lives, self.prediction.distribution, slopes=self.acceleration.given)

    @property
    def lives(self) -> None:  # type: ignore[override]
        """Its lives hold for one service, so they cannot be tried on another."""
        return None

    @property
    def kelvin(self) -> float:
        return _hottest(self.acceleration)

    @classmethod
    def claim_fault(cls, name: str, claim: Claim) -> Fault:
        return Fault(("of",), f"A claim cannot be audited by the Larson–Miller model of '{name}'.")

    def report(self) -> Outcome:
        remarks, constant = self.remarks.copy(), self.prediction.constant
        figures = service_figures([Member(self)], self.acceleration.use)
        with np.errstate(divide="ignore"):
            parameter = self.kelvin * (constant + np.log10(figures["median_life_h"]))
        remarks.assume(
            f"The prediction '{self.title}' assumes a Larson–Miller constant of {constant:g}. That allows no "
            "adding up of damage, so the whole service counts as its hottest phase."
        )
        if (check := run_check(self, "law_misfit")).holds is False:
            remarks.caution("law_misfit", check.message)
        figures["larson_miller_parameter"] = float(parameter)
        return self.outcome(remarks, figures, self, figures)


def _hottest(laws: Acceleration) -> float:
    return float(values_in(laws.service, laws.temperature, KELVIN).max())


def _in_service(source: Source, keys: LarsonMillerPrediction, laws: Acceleration, remarks: Remarks) -> Source:
    table = source.table
    stresses = with_junction_temperature(table.stresses, laws.part)
    if source.steps or table.time_unit != HOUR:
        remarks.obstruct(
            f"The Larson–Miller parameter takes hours at one temperature, and the test {called(source.run)} "
            "has steps or cycles."
        )
    if keys.stress not in stresses or np.isnan(kelvin := values_in(stresses, keys.stress, KELVIN)).any():
        return source  # the check of its stresses says what is lacking
    times = {key: getattr(table, key) for key in ("time", "after", "entry")}
    moved: dict[str, Any] = {
        key: larson_miller_hours(each, kelvin, _hottest(laws), keys.constant)
        for key, each in times.items()
        if each is not None
    }
    return replace(source, table=replace(table, **moved))


MODEL = LarsonMillerForecast
