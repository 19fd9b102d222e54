"""Stress against strength, for burnout and overstress margins."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.exhibits import Axis, Calculation, Chart, Exhibit, Facts, Rule, Series, Step
from qualcheck.core.formatting import capitalised, count_of, format_number, format_quantity, in_words, listing
from qualcheck.core.stresses import convert_stress
from qualcheck.core.units import NUMBER, PERCENT, Unit
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.acceleration import linear_unit
from qualcheck.engine.predictions.assessment import Member
from qualcheck.engine.predictions.calculations import shown
from qualcheck.engine.predictions.charts import on_probability_scale, probability_axis
from qualcheck.engine.predictions.coverage import check_temperatures, compare_with_service
from qualcheck.engine.predictions.forecast import Asked, Forecast, Inquiry, Obstacle, Remarks, called
from qualcheck.engine.predictions.samples import lack, question_ledgers
from qualcheck.engine.predictions.validity import distribution_name
from qualcheck.engine.predictions.wording import percent, share_text
from qualcheck.engine.stress_columns import Stresses, as_columns, values_in, with_junction_temperature
from qualcheck.engine.test_run import TestRun
from qualcheck.life.ageing_in_service import Service
from qualcheck.life.data import Lives
from qualcheck.life.fitting import Fit, fit_lives
from qualcheck.life.interference import overstressed
from qualcheck.life.positions import plotting_positions
from qualcheck.life.targets import LifeAt, Target
from qualcheck.spec.predictions import StrengthPrediction


@dataclass(frozen=True, kw_only=True)
class StrengthForecast(Forecast):
    """`stress` is the highest in service. It and its `deviation` are in `unit`, as the strengths are."""

    prediction: StrengthPrediction
    stress: float
    deviation: float
    unit: Unit

    def target(self, asked: Asked, parts: int = 1) -> Target:
        return overstressed(self.stress, self.deviation, self.dead_share)


def forecast_strength(inquiry: Inquiry, prediction: StrengthPrediction) -> StrengthForecast:
    spec, remarks = inquiry.case.spec, inquiry.new_remarks()
    measured_in = spec.parameters[prediction.strength].unit
    unit = linear_unit(measured_in)
    phases = [phase for _, phase in prediction.conditions_in(spec.use).phases]
    service = with_junction_temperature(as_columns(phases), spec.part)
    stress, deviation = float(np.abs(values_in(service, prediction.stress, unit)).max()), 0.0
    if given := prediction.stress_deviation:
        deviation = stress * given.to(NUMBER) if given.unit == PERCENT else given.to(unit, difference=True)
    forecast = StrengthForecast(
        **inquiry.identity,
        remarks=remarks,
        prediction=prediction,
        stress=stress,
        deviation=deviation,
        unit=unit,
    )
    runs = inquiry.case.runs_of(prediction.tests)
    question_ledgers(inquiry.case, runs, remarks)
    found = [_strengths(run, prediction, measured_in, remarks) for run in runs]
    for run in runs:
        _check_other_stresses(run, prediction, as_columns(phases), remarks)
    if stress == 0:
        remarks.obstruct(f"The {in_words(prediction.stress)} in service is zero. State its highest level.")
    if remarks.obstacles:
        return forecast
    lower, upper = np.concatenate(found, axis=1)
    fit = fit_lives(Lives.of(lower[upper > 0], upper[upper > 0]), prediction.distribution)
    if fit.problem:
        remarks.obstruct(
            "The strengths are too few, or too alike, to show how they spread. Test more devices to "
            "destruction.",
            f"Please supply the {in_words(prediction.strength)} of more devices, each taken to destruction.",
        )
    return replace(forecast, fit=fit, dead_share=float(np.mean(upper == 0)))


def _check_other_stresses(
    run: TestRun, prediction: StrengthPrediction, service: Stresses, remarks: Remarks
) -> None:
    """A strength found at room temperature says nothing of a hot part."""
    tested = run.measurements.stresses if run.measurements else {}
    if prediction.stress not in ("temperature", "junction_temperature"):
        check_temperatures(run, tested, remarks)
    own = {
        prediction.stress,
        *(["temperature", "dissipation"] * (prediction.stress == "junction_temperature")),
    }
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
        remarks.doubts.append(
            Obstacle(
                f"The test {called(run)} gives no {in_words(name)} for {listing(names)}.",
                f"Please supply the {in_words(name)} of {listing(names, most=40)}.",
            )
        )
    return np.array([lower, upper])[:, ~unread]


def report_strength(forecast: StrengthForecast) -> Outcome:
    remarks, fit = forecast.remarks.copy(), forecast.fit
    median = fit.value(LifeAt(Service(), 0.5)) if fit else np.nan
    figures = {
        "unit": forecast.unit.symbol,
        "stress": forecast.stress,
        "median_strength": median,
        "safety_factor": median / forecast.stress if fit else np.nan,
        "fraction_failed": Member(forecast).estimate(Asked("fraction_failed")),
    }
    if fit is not None:
        remarks.assume(
            f"The prediction '{forecast.title}' assumes {distribution_name(fit.distribution.name)} "
            "strengths, far into their lower tail, that do not fall with age."
        )
    return forecast.outcome(
        remarks, figures, lambda: _exhibits(forecast, fit, median) if fit and fit.peak else ()
    )


def _calculation(forecast: StrengthForecast, fit: Fit, median: float, broken: float) -> Calculation:
    stress, spread = forecast.stress, float(fit.estimate.spread)
    if fit.distribution.logarithmic:
        z, working = (
            np.log(stress / median) / spread,
            f"ln({shown(stress)} / {shown(median)}) / {shown(spread)}",
        )
    else:
        z = (stress - median) / np.hypot(spread, forecast.deviation)
        working = f"({shown(stress)} − {shown(median)}) / √({shown(spread)}² + {shown(forecast.deviation)}²)"
    share = f"1 − (1 − {shown(forecast.dead_share)}) × (1 − Φ(z))" if forecast.dead_share else "Φ(z)"
    steps = [Step("Standard score z", working, shown(z)), Step("Share broken", share, percent(broken, 5))]
    return Calculation("From the strengths to service", steps)


def _exhibits(forecast: StrengthForecast, fit: Fit, median: float) -> Iterator[Exhibit]:
    symbol, estimate, family = forecast.unit.symbol, fit.estimate, fit.distribution
    spread = format_quantity(float(estimate.spread), "" if family.logarithmic else symbol)
    broken = Member(forecast).estimate(Asked("fraction_failed"))
    yield Facts(
        "Stress against strength",
        [
            (
                "Sample",
                f"{count_of(round(fit.devices), 'device')}, {round(fit.failures)} taken to destruction",
            ),
            (
                "Strength",
                f"{capitalised(distribution_name(family.name))}: median {format_quantity(median, symbol)}, "
                f"σ {spread}",
            ),
            ("Highest stress in service", format_quantity(forecast.stress, symbol, 4)),
            ("Its standard deviation", format_quantity(forecast.deviation, symbol)),
            ("Median strength over stress", format_number(median / forecast.stress)),
            ("Share that the stress breaks", share_text(broken)),
        ],
    )
    if family.name == "normal" or (family.name == "lognormal" and not forecast.deviation):
        yield _calculation(forecast, fit, median, broken)
    levels, fractions = plotting_positions(fit.lives)
    ends = (min(1e-4, float(fractions.min())), max(0.99, float(fractions.max())))
    line = np.array([fit.value(LifeAt(Service(), fraction)) for fraction in ends])
    yield Chart(
        "Strength of the sample, against the stress in service",
        Axis(f"{capitalised(in_words(forecast.prediction.strength))} ({symbol})", family.logarithmic),
        probability_axis(family, *ends),
        [
            Series("points", np.asarray(levels, float), on_probability_scale(family, fractions), "Measured"),
            Series(
                "line",
                line,
                (family.to_axis(np.log(np.maximum(line, 1e-300))) - estimate.location) / estimate.spread,
                "Fitted",
            ),
        ],
        [Rule("x", forecast.stress, "Stress in service")],
        "Points are the devices taken to destruction, ranked with any that were not.",
    )
