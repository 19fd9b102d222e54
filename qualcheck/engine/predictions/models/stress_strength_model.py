"""Stress against strength, for burnout and overstress margins."""

from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import format_number, in_words, listing
from qualcheck.core.stresses import TEMPERATURES, convert_stress
from qualcheck.core.units import CYCLES, NUMBER, PERCENT, Unit
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.acceleration_factors import Acceleration, linear_unit
from qualcheck.engine.predictions.coverage import check_coverage, check_temperatures, compare_with_service
from qualcheck.engine.predictions.forecast import Asked, Forecast, Inquiry, operating_hours
from qualcheck.engine.predictions.life_report import LONG_REACH
from qualcheck.engine.predictions.obstacles import Remarks, called, lack
from qualcheck.engine.predictions.samples import question_ledgers
from qualcheck.engine.predictions.sources import Source
from qualcheck.engine.predictions.validity_checks import distribution_name
from qualcheck.engine.stress_columns import (
    Stresses,
    as_columns,
    rows_of,
    values_in,
    with_junction_temperature,
)
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.claims import Claim
from qualcheck.evidence.tables import Lifetimes
from qualcheck.life.ageing_in_service import Service
from qualcheck.life.bounds import Bound, Method
from qualcheck.life.data import Lives
from qualcheck.life.fitting import fit_lives
from qualcheck.life.interference import overstressed
from qualcheck.life.targets import LifeAt, Target
from qualcheck.spec.acceleration import NoLaw
from qualcheck.spec.junction import JUNCTION
from qualcheck.spec.predictions import StrengthPrediction
from qualcheck.spec.specification import Specification
from qualcheck.spec.validation import Fault


@dataclass(frozen=True, kw_only=True)
class StrengthForecast(Forecast):
    """`stress` is the highest in service. It and its `deviation` are in `unit`, as the strengths are."""

    section = "strength_prediction"
    own_figures: ClassVar[Mapping[str, str]] = {
        "median_strength": "Of a strength prediction, in 'unit'.",
        "stress": "The stress in service that the strength must bear.",
        "median_strength_at_end": "The same at the end of service, where the strength falls with age.",
        "safety_factor": "The median strength over that stress.",
    }

    prediction: StrengthPrediction
    stress: float
    deviation: float
    ages: Floats | None = None  # per device, in hours of service, where the strength falls with age
    service_hours: float = np.nan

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
        if prediction.falls_with_age and not remarks.obstacles:
            ages = np.concatenate([_ages(spec, run, prediction, remarks) for run in runs])
            forecast = replace(forecast, ages=ages, service_hours=operating_hours(spec.use))
            if not remarks.obstacles and not ages.max() > 2 * ages.min():
                remarks.obstruct(
                    "The strengths were all found at about one age, so they cannot show how strength falls.",
                    "Please supply the strengths of new devices, and of others after ageing.",
                )
        if remarks.obstacles:
            return forecast
        lower, upper = np.concatenate(found, axis=1)
        covariates = None if forecast.ages is None else forecast.covariate(forecast.ages)[upper > 0, None]
        lives = Lives.of(lower[upper > 0], upper[upper > 0], covariates=covariates)
        fit = fit_lives(lives, prediction.distribution)
        if fit.problem:
            remarks.obstruct(
                "The strengths are too few, or too alike, to show how they spread. Test more devices to "
                "destruction.",
                f"Please supply the {in_words(prediction.strength)} of more devices, each taken to "
                "destruction.",
            )
        return replace(forecast, fit=fit, dead_share=float(np.mean(upper == 0)), seen_from_new=len(upper))

    def covariate(self, hours: Any) -> Any:
        """ln strength is a straight line in this."""
        assert self.ages is not None
        return (hours / self.ages.max()) ** self.prediction.falls_with_age

    def target(self, asked: Asked, parts: int = 1) -> Target:
        hours = self.service_hours if np.isnan(asked.hours) else asked.hours
        return overstressed(
            self.stress, self.deviation, self.dead_share, None if self.ages is None else self.covariate(hours)
        )

    def estimate(self, asked: Asked, parts: int = 1) -> float:
        return max(Forecast.estimate(self, each) for each in self._weakest_ages(asked))

    def bound(self, asked: Asked, parts: int, confidence: float, method: Method) -> Bound:
        found = [Forecast.bound(self, each, parts, confidence, method) for each in self._weakest_ages(asked)]
        return max(found, key=lambda each: each.value)

    def _weakest_ages(self, asked: Asked) -> list[Asked]:
        """A strength that seems to grow with age earns no credit for that."""
        return [asked] if self.ages is None else [asked, replace(asked, hours=0.0)]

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
        if fit is not None and self.ages is not None:
            at_end = fit.value(LifeAt(Service.at([self.covariate(self.service_hours)]), 0.5))
            figures |= {"median_strength_at_end": at_end, "safety_factor": min(median, at_end) / self.stress}
            if (reach := self.service_hours / self.ages.max()) > LONG_REACH:
                message = f"The service life is {format_number(reach, 2)} times the greatest age tested."
                remarks.caution("extrapolation", message)
        if fit is not None:
            power = self.prediction.falls_with_age
            ageing = (
                f"whose logarithm falls as the age to the power {power:g}"
                if power
                else "that do not fall with age"
            )
            remarks.assume(
                f"The prediction '{self.title}' assumes {distribution_name(fit.distribution.name)} "
                f"strengths, far into their lower tail, {ageing}."
            )
        return self.outcome(remarks, figures, self, figures)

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
    own = {
        prediction.stress,
        *prediction.stated_laws,
        *["temperature", "dissipation"] * (JUNCTION in prediction.laws),
        *["temperature", "dissipation"] * (prediction.stress == JUNCTION),
    }
    for name in service:
        if name in tested and name not in own and tested[name].unit.measures_same(service[name].unit):
            remedy = "state the test's level under this prediction's 'use' if it does not matter"
            compare_with_service(run, name, tested[name], service[name], remedy, remarks)


def _ages(spec: Specification, run: TestRun, prediction: StrengthPrediction, remarks: Remarks) -> Floats:
    """Per device with a strength, the hours of service that its ageing stands for."""
    assert run.schedule is not None
    table, is_read = run.schedule.table, run.schedule.is_read(prediction.strength)
    if (
        not table.timed
        or np.bincount(table.device[is_read]).max() > 1
        or run.evidence is None
        or run.evidence.stated.conditions.steps
    ):
        remarks.obstruct(
            f"A strength that falls with age takes one reading of each device of the test {called(run)}, "
            "with its time of ageing at steady stresses. For repeated readings, use 'model: degradation'."
        )
        return np.zeros(1)
    laws = Acceleration.of(spec, prediction, table.time_unit == CYCLES)
    time, stresses = table.time[is_read], rows_of(table.stresses, is_read)
    aged = Lifetimes(
        time=time,
        time_unit=table.time_unit,
        failed=np.zeros(len(time), dtype=bool),
        after=np.full(len(time), np.nan),
        count=np.ones(len(time), dtype=np.int64),
        stresses=stresses,
        locate=table.locate,
    )
    # The stress that breaks a device need not act while it ages.
    ignored = {prediction.stress: NoLaw(law="none")} | prediction.acceleration
    keys = prediction.model_copy(update={"acceleration": ignored})
    check_coverage(keys, laws, None, (Source(run, aged, float(time.max())),), remarks)
    return np.where(time > 0, time * laws.factor_with(laws.given_slopes)(stresses), 0.0)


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
