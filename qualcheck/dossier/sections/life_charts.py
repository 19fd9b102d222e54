"""The plots of a prediction: probability paper, life against stress, and the BAZ load factor."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.exhibits import Axis, Chart, Rule, Series, SeriesStyle
from qualcheck.core.formatting import capitalised, format_number, format_quantity, in_words, percent
from qualcheck.core.stresses import StressColumn
from qualcheck.core.units import CELSIUS, KELVIN, convert
from qualcheck.engine.predictions.acceleration_factors import Term, cycles_per_hour
from qualcheck.engine.predictions.assessment import FIT_PER_RATE
from qualcheck.engine.predictions.baz import (
    baz_columns,
    baz_figures,
    load_factors,
    service_shares,
    unloaded_energy,
)
from qualcheck.engine.predictions.forecast import LifeForecast
from qualcheck.engine.predictions.pooling import Pooled
from qualcheck.engine.stress_columns import values_in
from qualcheck.life.ageing_in_service import Service
from qualcheck.life.data import Lives, log_factor
from qualcheck.life.distributions import Distribution
from qualcheck.life.fitting import Fit
from qualcheck.life.numerics import Array, quietly
from qualcheck.life.positions import confidence_band, plotting_positions
from qualcheck.life.targets import LifeAt
from qualcheck.spec.acceleration import ThermalLaw

_BAND_CONFIDENCE = 0.9
_MOST_CELLS = 6
_MOST_POINTS = 300
_FRACTIONS = np.array([1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.05, 0.2, 0.5, 0.8, 0.95, 0.99, 0.999])


def probability_axis(family: Distribution, least: float, most: float) -> Axis:
    quantile = family.standard.quantile
    shown = _FRACTIONS[(least * 0.999 <= _FRACTIONS) & (most * 1.001 >= _FRACTIONS)]
    ticks = [(float(quantile(fraction)), format_number(100 * fraction)) for fraction in shown]
    return Axis("Failed (%)", ticks=ticks, span=(float(quantile(least)) - 0.1, float(quantile(most)) + 0.1))


def _thinned(x: Array, y: Array) -> tuple[Floats, Floats]:
    """Enough points to draw, with the earliest kept."""
    kept = np.arange(count := len(x))
    if count > _MOST_POINTS:
        spread = [np.geomspace(1, count, _MOST_POINTS // 2), np.linspace(1, count, _MOST_POINTS // 2)]
        kept = np.unique(np.concatenate(spread).astype(int)) - 1
    return np.asarray(x[kept], float), np.asarray(y[kept], float)


def on_probability_scale(family: Distribution, fractions: Array) -> Floats:
    return np.asarray(family.standard.quantile(fractions), float)


def _curve(fit: Fit, service: Service, fractions: Array) -> Floats:
    return np.array([fit.value(LifeAt(service, fraction)) for fraction in fractions.tolist()])


def drawable(hours: Array) -> Floats:
    return np.where(np.isfinite(hours) & (hours > 0), hours, np.nan)


def _per_hour(forecast: LifeForecast) -> float:
    """What an hour of service is in the unit of the tests' lives."""
    return cycles_per_hour(forecast.acceleration.use) if forecast.acceleration.in_cycles else 1.0


@quietly()
def _cell_series(forecast: LifeForecast, pooled: Pooled) -> list[tuple[str, Lives | None, Service]]:
    """For each line of the probability plot: its label, the lives to mark on it, and its conditions."""
    measured = np.array([cell.source.reported is None for cell in pooled.cells])
    failing = np.unique(pooled.cell[pooled.lives.failed]).tolist()
    if len(failing) > _MOST_CELLS or pooled.lives.histories:
        own = pooled.lives.select(measured[pooled.cell])
        scale = _per_hour(forecast)
        lower, upper, entry = (
            scale * forecast.hours_of_service(own, each) for each in (own.lower, own.upper, own.since)
        )
        lives = Lives.of(lower, upper, own.count, entry=entry)
        fresh = Service(replace(forecast.acceleration, in_cycles=False).history())
        return [("Tests, carried to service", lives, fresh)] if measured.any() else []
    cells = []
    for index in failing:
        lives = pooled.lives_in(index)
        conditions = Service.at(lives.covariates.mean(axis=0), float(lives.offset.mean()))
        label = pooled.cells[index].label + ("" if measured[index] else ", as reported")
        cells.append((label, lives if measured[index] else None, conditions))
    return cells


@quietly()
def _points(fit: Fit, lives: Lives, conditions: Service) -> tuple[Floats, Floats]:
    hours, fractions = plotting_positions(lives)
    if earliest := lives.since.min():
        # Only the model can say what share failed before any device was watched.
        unseen = conditions.fraction_failed(fit.estimate, earliest)
        fractions = unseen + (1 - unseen) * fractions
    return _thinned(hours[fractions < 1], fractions[fractions < 1])


def probability_chart(forecast: LifeForecast, fit: Fit, pooled: Pooled, service_hours: float) -> Chart:
    quantile, cells = fit.distribution.standard.quantile, _cell_series(forecast, pooled)
    points = [_points(fit, lives, at) if lives else (np.zeros(0),) * 2 for _, lives, at in cells]
    seen = np.concatenate([[0.0011], *(fractions for _, fractions in points)])
    least = float(10 ** np.floor(np.log10(seen.min())))
    most = 0.99 if fit.model.population != "limited" else min(0.99, 2 * float(fit.estimate.weak_fraction))
    most = max(most, float(seen.max()))
    least, is_plain = min(least, most / 20), fit.model.population == "single"
    z = np.linspace(float(quantile(least)), float(quantile(most)), 25 if is_plain else 150)
    fractions, series = np.exp(fit.distribution.standard.log_failed(z)), []
    scale = _per_hour(forecast)
    in_service = drawable(scale * _curve(fit, forecast.service, fractions))
    for group, ((label, lives, conditions), (hours, failed)) in enumerate(zip(cells, points, strict=True), 1):
        line = drawable(_curve(fit, conditions, fractions))
        if not np.allclose(line, in_service, equal_nan=True):
            series.append(Series("line", line, z, "" if lives else label, group=group))
        if lives:
            series.append(
                Series("points", hours, on_probability_scale(fit.distribution, failed), label, group=group)
            )
    series.append(Series("line", in_service, z, "In service" + ", after burn-in" * bool(forecast.burn_in)))
    marked = "lives" if forecast.sample.paths else "failures"
    caption = (
        f"Points are the {marked}, ranked with any survivors. They follow their line where the model suits "
        "them."
        if any(lives for _, lives, _ in cells)
        else "There are no points, since the evidence gives no device's own life."
    )
    if any(lives and lives.since.all() for _, lives, _ in cells):
        caption += " Where no device was watched from new, they start from the share that the line gives."
    if is_plain:
        band = confidence_band(fit, forecast.service, fractions[::3], _BAND_CONFIDENCE)
        labels = f"One-sided {percent(_BAND_CONFIDENCE)} bounds", ""
        for side, label in zip(band, labels, strict=True):
            series.append(Series("dashed", drawable(scale * side), z[::3], label))
    time = "Cycles" if forecast.acceleration.in_cycles else "Operating time (h)"
    return Chart(
        "Probability plot",
        Axis(time, fit.distribution.logarithmic),
        probability_axis(fit.distribution, least, most),
        series,
        [] if np.isnan(service_hours) else [Rule("x", scale * service_hours, "Service life", is_limit=False)],
        caption,
    )


def _stress_axis(term: Term, shown: StressColumn) -> tuple[Axis, Floats]:
    """An axis on which the law is a straight line, and the places of the levels on it."""
    name, levels = capitalised(in_words(term.stress)), shown.values
    if not isinstance(term.rule, ThermalLaw):
        is_power = term.rule.law == "power" and not shown.unit.logarithmic and not shown.unit.offset
        label = f"{name} ({shown.unit})" if shown.unit.symbol else name
        return Axis(label, is_power), np.abs(levels) if is_power else levels
    celsius = convert(levels, shown.unit, CELSIUS)
    step = next((each for each in (5, 10, 20, 25, 50) if np.ptp(celsius) <= 7 * each), 100)
    marks = np.arange(np.ceil(celsius.min() / step), np.floor(celsius.max() / step) + 1) * step
    ticks = [(float(-1000 / convert(mark, CELSIUS, KELVIN)), format_number(mark)) for mark in marks.tolist()]
    return Axis(f"{name} (°C, on a scale of 1/T)", ticks=ticks), -1000 / convert(celsius, CELSIUS, KELVIN)


def stress_charts(forecast: LifeForecast, fit: Fit, pooled: Pooled) -> Iterator[Chart]:
    """For each law whose stress differs between the tests and service, unless it shows a mere assumption."""
    acceleration = forecast.acceleration
    for term in acceleration.terms:
        unit = acceleration.service[term.stress].unit
        tested = [values_in(cell.stresses, term.stress, unit) for cell in pooled.cells]
        in_service = acceleration.service[term.stress].values[acceleration.main_phase]
        levels = np.concatenate([*tested, [in_service]])
        levels = levels[levels != 0] if term.rule.law == "power" and not unit.offset else levels
        has_lives = not fit.counted and not all(
            each.source.reported or each.source.steps for each in pooled.cells
        )
        shows_data = has_lives or term.given is None or np.ptp(np.concatenate(tested)) > 0
        if shows_data and np.ptp(levels) > 0 and term.rule.law != "factor":
            sweep = np.linspace(levels.min(), levels.max(), 40)
            yield _stress_chart(forecast, fit, pooled, term, StressColumn(sweep, unit))


@quietly()
def _stress_chart(forecast: LifeForecast, fit: Fit, pooled: Pooled, term: Term, sweep: StressColumn) -> Chart:
    acceleration, slopes = forecast.acceleration, fit.estimate.slopes

    def log_factors(levels: Floats) -> Array:
        """At these levels, with the other stresses as in service."""
        stresses = {
            name: replace(column, values=np.full(len(levels), column.values[acceleration.main_phase]))
            for name, column in acceleration.service.items()
        } | {term.stress: replace(sweep, values=levels)}
        return log_factor(*acceleration.design(stresses, len(levels)), slopes)

    def places(levels: Floats) -> Floats:
        return _stress_axis(term, replace(sweep, values=levels))[1]

    steady = [i for i, cell in enumerate(pooled.cells) if not cell.source.steps]
    levels = np.full(len(pooled.cells), np.nan)
    levels[steady] = [values_in(pooled.cells[i].stresses, term.stress, sweep.unit)[0] for i in steady]
    rows = np.isin(pooled.cell, steady)
    lives, at = pooled.lives.select(rows), levels[pooled.cell[rows]]
    moved = np.exp(log_factors(at) - log_factor(lives.covariates, lives.offset, slopes))
    axis, x = _stress_axis(term, sweep)
    factors, time_unit = np.exp(log_factors(sweep.values)), "cycles" if acceleration.in_cycles else "h"
    if fit.counted:
        rate = FIT_PER_RATE * np.exp(-float(fit.estimate.location))
        y, series = f"Failures per 10⁹ {time_unit}", [Series("line", x, rate / factors, "Model")]
        cells = np.unique(pooled.cell[rows], return_inverse=True)[1]
        failures, hours = (
            np.bincount(cells, lives.count * each) for each in (lives.failed, lives.watched * moved)
        )
        if (seen := (failures > 0) & (hours > 0)).any():
            rates = FIT_PER_RATE * failures[seen] / hours[seen]
            series.append(
                Series("points", places(levels[steady][seen]), rates, "Cells with failures", group=1)
            )
    else:
        weak = float(fit.estimate.weak_fraction) if fit.model.population == "limited" else 1.0
        median, early = _curve(fit, Service(), weak * np.array([0.5, 0.01]))
        y = f"Life ({time_unit})"
        series = [Series("line", x, median * factors, "Median" + " of the weak" * (weak < 1))]
        series += [Series("dashed", x, early * factors, "1 % failed")] if early > 0 else []
        measured = np.array([cell.source.reported is None for cell in pooled.cells])[pooled.cell[rows]]
        kinds: list[tuple[SeriesStyle, str, Mask]] = [
            ("points", "Lives" if forecast.sample.paths else "Failures", lives.failed),
            ("open_points", "Survivors", ~lives.failed),
        ]
        for style, label, which in kinds:
            if (which := which & measured).any():
                marks = _thinned(places(at[which]), (lives.last_seen * moved)[which])
                series.append(Series(style, *marks, label, group=1))
        if reported := [i for i in steady if pooled.cells[i].source.reported]:
            medians = np.array([pooled.cells[i].source.table.time[0] for i in reported])
            shifts = moved[[np.argmax(pooled.cell[rows] == i) for i in reported]]
            series.append(
                Series("points", places(levels[reported]), medians * shifts, "Reported median", group=2)
            )
    main = acceleration.service[term.stress].values[[acceleration.main_phase]]
    caption = "The slope is fitted." if term.given is None else "The slope is assumed, not measured."
    caption += " The other stresses are as in service, and any points are moved to match." * (len(slopes) > 1)
    title = f"{'Failure rate' if fit.counted else 'Life'} against {in_words(term.stress)}"
    service = "Main phase" if acceleration.use.profile else "Service"
    rule = Rule("x", float(places(main)[0]), service, is_limit=False)
    return Chart(title, axis, Axis(y, logarithmic=True), series, [rule], caption)


def baz_charts(forecast: LifeForecast) -> Iterator[Chart]:
    if not (columns := baz_columns(forecast)):
        return
    phase, energy = forecast.acceleration.main_phase, unloaded_energy(forecast)
    service, sweep, series = service_shares(forecast)[phase], np.linspace(0, 1, 21), []
    for position, column in enumerate(columns):
        shares = np.where(np.arange(len(columns)) == position, sweep[:, None], service)
        label = f"Varying the {in_words(forecast.acceleration.terms[column].stress)}"
        series.append(
            Series("line", 100 * sweep, load_factors(forecast, shares, phase), label, group=position)
        )
    figures = baz_figures(forecast)
    in_service = np.full(len(columns), figures["load_factor"])
    series.append(Series("points", 100 * service, in_service, "In service", group=len(columns)))
    factors = np.concatenate([[0.0, 1.0], *(each.y for each in series)])
    step = 0.25 * np.ceil(np.ptp(factors) / 1.75)
    marks = step * np.arange(np.ceil(factors.min() / step), np.floor(factors.max() / step) + 1)
    ticks = [(c, f"{format_number(c)} ({format_number(c * energy, 2)})") for c in marks.tolist()]
    yield Chart(
        "Load factor and effective activation energy",
        Axis("Stress (% of its burnout level)", span=(0, 100)),
        Axis("Load factor (effective energy, eV)", ticks=ticks),
        series,
        [Rule("y", 1.0, "Without load", is_limit=False), Rule("y", 0.0, "Burnout")],
        f"Each line varies one stress, with the others as in service. There the load factor is "
        f"c = 1 − (kT/Ea)·Σ weight·S/burnout = {format_number(figures['load_factor'], 4)}, and c·Ea is "
        f"{format_quantity(figures['effective_energy_ev'], 'eV')}.",
    )
