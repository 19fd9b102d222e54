"""A prediction's arithmetic, set out so that an auditor can redo it by hand."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.exhibits import Step
from qualcheck.core.formatting import format_number, format_quantity, in_words, percent
from qualcheck.core.units import KELVIN
from qualcheck.engine.predictions.acceleration_factors import Term, cycles_per_hour
from qualcheck.engine.predictions.assessment import FIT_PER_RATE
from qualcheck.engine.predictions.forecast import Asked, LifeForecast, operating_hours
from qualcheck.engine.predictions.life_report import populations
from qualcheck.engine.predictions.pooling import Pooled, conditions_text
from qualcheck.engine.stress_columns import values_in
from qualcheck.life.ageing_in_service import Service
from qualcheck.life.fitting import Fit
from qualcheck.life.laws import BOLTZMANN_EV_PER_K
from qualcheck.life.numerics import Array, quietly
from qualcheck.life.targets import LifeAt

_MOST_CELLS = 4

# With c the constant, s and t the stress in service and in the test, and ks and kt their temperatures.
_FACTORS = {
    "arrhenius": "exp[({c} / k) × (1/{s} − 1/{t})]",
    "eyring": "({t} / {s}) × exp[({c} / k) × (1/{s} − 1/{t})]",
    "power": "({t} / {s}) ^ {c}",
    "exponential": "exp[{c} × ({t} − {s})]",
    "zhurkov": "exp[({c} / k) × ({t} / {kt} − {s} / {ks})]",
    "baz": "exp[{c} × ({t} − {s})], in shares of burnout",
    "table": "{s} / {t}, the curve's lives in service and in the test",
    "factor": "As stated",
}
_WITH_BOLTZMANN = ("arrhenius", "eyring", "zhurkov")


def shown(value: float | Array) -> str:
    """With the digits that redoing a calculation takes."""
    return format_number(float(value), 5)


def cell_factors(forecast: LifeForecast, pooled: Pooled) -> Floats:
    lives = pooled.lives
    service, test = (
        np.bincount(pooled.cell, lives.count * hours, len(pooled.cells))
        for hours in (forecast.hours_of_service(pooled.lives, lives.last_seen), lives.last_seen)
    )
    return np.asarray(service / test)


def steps_to_service(
    forecast: LifeForecast, fit: Fit, pooled: Pooled, *, to_median: bool = False
) -> Iterator[Step]:
    """`to_median` ends at the median life, where that is the life in service as it stands."""
    yield from factor_steps(forecast, pooled)
    yield from _service_steps(forecast)
    if fit.counted:
        yield from _rate_steps(forecast, fit, pooled)
    elif fit.peak is not None:
        yield from _life_steps(forecast, fit, pooled, to_median)


def factor_steps(forecast: LifeForecast, pooled: Pooled) -> Iterator[Step]:
    """One for each law and level, however many cells share that level."""
    acceleration, phase = forecast.acceleration, forecast.acceleration.main_phase
    cells, seen = [cell for cell in pooled.cells if not cell.source.steps][:_MOST_CELLS], set()
    if cells and any(term.rule.law in _WITH_BOLTZMANN for term in acceleration.terms):
        yield Step("Boltzmann's constant k", "In eV/K", format_number(BOLTZMANN_EV_PER_K, 6))
    for (column, term), cell in product(enumerate(acceleration.terms), cells):
        figures = {
            "c": term.constant_text(float(forecast.slopes[column]), 5),
            "s": _level(term, term.levels(acceleration.service)[phase]),
            "t": _level(term, term.levels(cell.stresses)[0]),
        }
        if term.law.needs_temperature:
            for key, stresses, row in (("ks", acceleration.service, phase), ("kt", cell.stresses, 0)):
                figures[key] = format_quantity(
                    values_in(stresses, acceleration.temperature, KELVIN)[row], "K", 6
                )
        factor = acceleration.own_factor(column, cell.stresses, float(forecast.slopes[column]))
        read = [term.stress, *[acceleration.temperature] * term.law.needs_temperature]
        level = conditions_text({name: cell.stresses[name] for name in read})
        label = f"Factor for {in_words(term.stress)}" + (f", {level}" if len(pooled.cells) > 1 else "")
        if label not in seen:
            seen.add(label)
            yield Step(label, _FACTORS[term.rule.law].format(**figures), shown(factor))


def _level(term: Term, level: float) -> str:
    return format_quantity(float(level), "" if term.rule.law in ("baz", "table") else term.unit.symbol, 6)


def _service_steps(forecast: LifeForecast) -> Iterator[Step]:
    acceleration = forecast.acceleration
    if acceleration.use.profile and acceleration.terms:
        paces = np.exp(replace(acceleration, in_cycles=False).history().log_paces(forecast.slopes))
        paces = np.where(acceleration.idle(acceleration.service, len(paces)), 0.0, paces)
        terms = [
            f"{shown(share)} × {shown(pace)}" for share, pace in zip(acceleration.shares, paces, strict=True)
        ]
        label = f"Ageing over the mission, as a multiple of that in phase {acceleration.main_phase + 1}"
        yield Step(label, f"{' + '.join(terms)}; it divides each factor", shown(acceleration.shares @ paces))
    if acceleration.in_cycles:
        yield Step(
            "Cycles in an hour of service", "It divides each factor", shown(cycles_per_hour(acceleration.use))
        )


def _rate_steps(forecast: LifeForecast, fit: Fit, pooled: Pooled) -> Iterator[Step]:
    hours = float(pooled.lives.count @ forecast.hours_watched(pooled.lives))
    on_test = np.bincount(pooled.cell, pooled.lives.count * pooled.lives.watched)
    terms = [f"{shown(t)} × {shown(f)}" for t, f in zip(on_test, cell_factors(forecast, pooled), strict=True)]
    is_plain = len(terms) <= 2 * _MOST_CELLS and not pooled.lives.histories
    working = " + ".join(terms) if is_plain else "Σ time on test × factor"
    yield Step("Device-hours in service conditions", working, f"{shown(hours)} h")
    if fit.failures:
        rate = FIT_PER_RATE * fit.failures / hours
        yield Step("Estimated rate", f"{round(fit.failures)} × 10⁹ / {shown(hours)} h", f"{shown(rate)} FIT")


def fresh_median(forecast: LifeForecast, fit: Fit) -> float:
    """In service, of one part, before any burn-in and without the dead on arrival."""
    return fit.value(LifeAt(Service(forecast.service.profile), 0.5))


def _life_steps(forecast: LifeForecast, fit: Fit, pooled: Pooled, to_median: bool) -> Iterator[Step]:
    if fit.model.population != "single":
        yield from _population_steps(forecast, fit)
        return
    median, factor, cell = fresh_median(forecast, fit), cell_factors(forecast, pooled)[0], pooled.cells[0]
    if not 0 < median < np.inf:
        return
    name = "Median life in service" + (
        ", without burn-in" if forecast.burn_in else ", of those alive at 0 h" if forecast.dead_share else ""
    )
    if cell.source.steps:
        yield Step(name, "Maximum likelihood, with the ageing of the steps added up", f"{shown(median)} h")
    else:
        unit = cell.source.table.time_unit.symbol
        origin = "As reported" if cell.source.reported and len(pooled.cells) == 1 else "Maximum likelihood"
        tested = f"{shown(median / factor)} {unit}"
        if tested != f"{shown(median)} h":
            yield Step(f"Median life, {cell.label}", origin, tested)
            origin = f"{tested} × {shown(factor)}"
        yield Step(name, origin, f"{shown(median)} h")
    if to_median and not (forecast.burn_in or forecast.dead_share):
        return
    hours = operating_hours(forecast.acceleration.use)
    spent = 0.0
    if (service := forecast.service).burn_in is not None:
        log_age = service.log_age(fit.estimate, np.array([-np.inf]))
        spent = float(np.exp(log_age - service.log_pace(fit.estimate))[0])
        duration = float(service.burn_in.hours.sum())
        working = f"{shown(duration)} h × {shown(spent / duration)}"
        yield Step("Burn-in × its factor, as hours of service", working, f"{shown(spent)} h")
        yield Step("Yield of the burn-in", f"1 − F({shown(spent)} h)", percent(forecast.burn_in_yield, 5))
    if np.isnan(hours):
        return
    if spent:
        yield Step(
            "Age at the end of service", f"{shown(spent)} h + {shown(hours)} h", f"{shown(hours + spent)} h"
        )
    yield from hazard_steps(fit, median, forecast.spread_in_service(fit), hours + spent)
    failed = forecast.estimate(Asked("fraction_failed", hours))
    yield Step("Failed by the end of service", _failed_working(forecast, fit), percent(failed, 5))


def _failed_working(forecast: LifeForecast, fit: Fit) -> str:
    is_normal = fit.distribution.name in ("lognormal", "normal")
    survival = "(1 − Φ(z))" if is_normal else "exp(−H)"
    if forecast.service.burn_in is not None:
        return f"1 − {survival} / {format_number(forecast.service.burn_in_yield(fit.estimate), 8)}"
    if forecast.dead_share:
        return f"1 − (1 − {shown(forecast.dead_share)}) × {survival}"
    return "Φ(z)" if is_normal else f"1 − {survival}"


def hazard_steps(fit: Fit, median: float, spread: float, hours: float) -> Iterator[Step]:
    """The rate of one part at an age of `hours`, from a median and a spread."""
    family, t, sigma = fit.distribution, f"{shown(hours)} h", shown(spread)
    middle = float(family.standard.quantile(0.5))
    z = (family.to_axis(np.log(np.array(hours))) - family.to_axis(np.log(np.array(median)))) / spread + middle
    with quietly():
        per_score = np.exp(family.standard.log_hazard(z))
    rate = FIT_PER_RATE * per_score / (spread * (hours if family.logarithmic else 1))
    if family.name in ("weibull", "exponential"):
        shape = shown(1 / spread)
        yield Step("Cumulative hazard H", f"ln 2 × ({t} / {shown(median)} h) ^ {shape}", shown(np.exp(z)))
        working = f"10⁹ × {shape} × H / {t}"
    elif family.logarithmic:
        yield Step("Standard score z", f"ln({t} / {shown(median)} h) / {sigma}", shown(z))
        working = f"10⁹ × φ(z) / [{sigma} × {t} × (1 − Φ(z))]"
    else:
        yield Step("Standard score z", f"({t} − {shown(median)} h) / {sigma} h", shown(z))
        working = f"10⁹ × φ(z) / [{sigma} h × (1 − Φ(z))]"
    yield Step("Failure rate at the end of service", working, f"{shown(rate)} FIT")


def _population_steps(forecast: LifeForecast, fit: Fit) -> Iterator[Step]:
    weak, groups = float(fit.estimate.weak_fraction), populations(forecast, fit)
    for name, (median, spread) in groups.items():
        is_weibull = fit.distribution.name == "weibull"
        width = f"a shape of {shown(1 / spread)}" if is_weibull else f"σ = {shown(spread)}"
        label = f"Median life of the {name} devices in service"
        yield Step(label, f"Maximum likelihood, with {width}", f"{shown(median)} h")
    hours = operating_hours(forecast.acceleration.use)
    if not np.isnan(hours):
        working = f"{shown(weak)} × F(weak)" + (f" + {shown(1 - weak)} × F(other)" if len(groups) > 1 else "")
        working += ", among the survivors of the burn-in" * (forecast.service.burn_in is not None)
        working += ", with the dead on arrival" * bool(forecast.dead_share)
        failed = forecast.estimate(Asked("fraction_failed", hours))
        yield Step(f"Failed after {shown(hours)} h", working, percent(failed, 5))
