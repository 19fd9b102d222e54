"""Stress against strength, for burnout and overstress margins."""

from collections.abc import Mapping
from typing import ClassVar, Self

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import in_words, listing
from qualcheck.core.stresses import TEMPERATURES, convert_stress
from qualcheck.core.units import NUMBER, PERCENT, Unit
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.acceleration_factors import linear_unit
from qualcheck.engine.predictions.coverage import check_temperatures, compare_with_service
from qualcheck.engine.predictions.forecast import Asked, Forecast, Inquiry
from qualcheck.engine.predictions.obstacles import Remarks, called, lack
from qualcheck.engine.predictions.samples import question_ledgers
from qualcheck.engine.predictions.validity_checks import distribution_name
from qualcheck.engine.stress_columns import Stresses, as_columns, values_in, with_junction_temperature
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.claims import Claim
from qualcheck.life.ageing_in_service import Service
from qualcheck.life.data import Lives
from qualcheck.life.fitting import fit_lives
from qualcheck.life.interference import overstressed
from qualcheck.life.targets import LifeAt, Target
from qualcheck.spec.junction import JUNCTION
from qualcheck.spec.predictions import StrengthPrediction
from qualcheck.spec.validation import Fault


@dataclass(frozen=True, kw_only=True)
class StrengthForecast(Forecast):
    """`stress` is the highest in service. It and its `deviation` are in `unit`, as the strengths are."""

    section = "strength_prediction"
    own_figures: ClassVar[Mapping[str, str]] = {
        "median_strength": "Of a strength prediction, in 'unit'.",
        "stress": "The stress in service that the strength must bear.",
        "safety_factor": "The median strength over that stress.",
    }

    prediction: StrengthPrediction
    stress: float
    deviation: float

    @classmethod
    def of(cls, inquiry: Inquiry, prediction: StrengthPrediction) -> Self:
        spec, remarks = inquiry.case.spec, inquiry.new_remarks()
        measured_in = spec.parameters[prediction.strength].unit
        unit = linear_unit(measured_in)
        phases = [phase for _, phase in prediction.conditions_in(spec.use).phases]
        service = with_junction_temperature(as_columns(phases), spec.part)
        stress, deviation = float(np.abs(values_in(service, prediction.stress, unit)).max()), 0.0
        if given := prediction.stress_deviation:
            deviation = (
                stress * given.to(NUMBER) if given.unit == PERCENT else given.to(unit, difference=True)
            )
        forecast = cls(**inquiry.identity, remarks=remarks, stress=stress, deviation=deviation, unit=unit)
        runs = inquiry.case.runs_of(prediction.tests)
        question_ledgers(inquiry.case, runs, remarks)
        found = [_strengths(run, prediction, measured_in, remarks) for run in runs]
        for run in runs:
            _check_other_stresses(run, prediction, as_columns(phases), remarks)
        if stress == 0:
            remarks.obstruct(
                f"The {in_words(prediction.stress)} in service is zero. State its highest level."
            )
        if remarks.obstacles:
            return forecast
        lower, upper = np.concatenate(found, axis=1)
        fit = fit_lives(Lives.of(lower[upper > 0], upper[upper > 0]), prediction.distribution)
        if fit.problem:
            remarks.obstruct(
                "The strengths are too few, or too alike, to show how they spread. Test more devices to "
                "destruction.",
                f"Please supply the {in_words(prediction.strength)} of more devices, each taken to "
                "destruction.",
            )
        return replace(forecast, fit=fit, dead_share=float(np.mean(upper == 0)), seen_from_new=len(upper))

    def target(self, asked: Asked, parts: int = 1) -> Target:
        return overstressed(self.stress, self.deviation, self.dead_share)

    def report(self) -> Outcome:
        remarks, fit = self.remarks.copy(), self.fit
        median = fit.value(LifeAt(Service(), 0.5)) if fit else np.nan
        figures = {
            "unit": self.unit.symbol,
            "stress": self.stress,
            "median_strength": median,
            "safety_factor": median / self.stress if fit else np.nan,
            "fraction_failed": self.estimate(Asked("fraction_failed")),
        }
        if fit is not None:
            remarks.assume(
                f"The prediction '{self.title}' assumes {distribution_name(fit.distribution.name)} "
                "strengths, far into their lower tail, that do not fall with age."
            )
        return self.outcome(remarks, figures, self, median)

    @classmethod
    def claim_fault(cls, name: str, claim: Claim) -> Fault:
        return Fault(("of",), f"'{name}' sets stress against strength, which gives no '{claim.kind}'.")


def _check_other_stresses(
    run: TestRun, prediction: StrengthPrediction, service: Stresses, remarks: Remarks
) -> None:
    """A strength found at room temperature says nothing of a hot part."""
    tested = run.measurements.stresses if run.measurements else {}
    if prediction.stress not in TEMPERATURES:
        check_temperatures(run, tested, remarks)
    own = {prediction.stress, *["temperature", "dissipation"] * (prediction.stress == JUNCTION)}
    for name in service:
        if name in tested and name not in own and tested[name].unit.measures_same(service[name].unit):
            remedy = "state the test's level under this prediction's 'use' if it does not matter"
            compare_with_service(run, name, tested[name], service[name], remedy, remarks)


def _strengths(run: TestRun, prediction: StrengthPrediction, unit: Unit, remarks: Remarks) -> Floats:
    """Two rows, the least and the most that each device's strength can be. Its weakest reading counts."""
    table, name = run.measurements, prediction.strength
    if table is None or name not in table.values or np.isnan(table.values[name]).all():
        lack(remarks, run, f"readings of {in_words(name)}")
        return np.zeros((2, 0))
    levels = np.abs(convert_stress(prediction.stress, table.values[name], unit, linear_unit(unit)))
    # A bound on a negative reading points the other way in magnitude.
    sign = table.bounds.get(name, 0) * np.where((table.values[name] < 0) & (unit == linear_unit(unit)), -1, 1)
    lower = np.fmin.reduceat(np.where(sign < 0, 0.0, levels), table.starts)
    upper = np.fmin.reduceat(np.where(sign > 0, np.inf, levels), table.starts)
    survived = np.fmax.reduceat(np.where(sign > 0, levels, np.nan), table.starts)
    lower = np.where(upper == np.inf, survived, np.where(lower > 0, upper, 0.0))
    if (unread := np.isnan(upper)).any():
        names = table.names(unread)
        remarks.doubt(
            f"The test {called(run)} gives no {in_words(name)} for {listing(names)}.",
            f"Please supply the {in_words(name)} of {listing(names, most=40)}.",
        )
    return np.array([lower, upper])[:, ~unread]


MODEL = StrengthForecast
