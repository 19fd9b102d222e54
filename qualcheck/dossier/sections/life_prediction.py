"""The dossier's section on a prediction of lives or of a constant rate."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.exhibits import Calculation, Column, Exhibit, Facts, Table, details
from qualcheck.core.formatting import (
    capitalised,
    count_of,
    format_number,
    format_quantity,
    in_words,
    listing,
    percent,
)
from qualcheck.dossier.sections import drift_paths, drift_whole_lot
from qualcheck.dossier.sections.device_histories import burn_in_table, mission_table, mode_table, step_tables
from qualcheck.dossier.sections.life_arithmetic import cell_factors, steps_to_service
from qualcheck.dossier.sections.life_charts import baz_charts, probability_chart, stress_charts
from qualcheck.dossier.sections.rate_charts import rate_chart
from qualcheck.engine.predictions.acceleration_factors import cycles_per_hour
from qualcheck.engine.predictions.assessment import Member, service_figures
from qualcheck.engine.predictions.forecast import LifeForecast, operating_hours
from qualcheck.engine.predictions.life_fitting import fit_sample
from qualcheck.engine.predictions.obstacles import Remarks
from qualcheck.engine.predictions.pooling import Pooled, conditions_text
from qualcheck.engine.predictions.requirement_in_words import LEAST_RATE, LEAST_SHARE, hours_text
from qualcheck.engine.predictions.sources import Sample
from qualcheck.engine.predictions.validity_checks import Check, distribution_name
from qualcheck.evidence.tables import Lifetimes
from qualcheck.life.bounds import bound
from qualcheck.life.fitting import Fit
from qualcheck.life.targets import Slope, Spread, Target, WeakFraction
from qualcheck.spec.part import Use
from qualcheck.spec.requirements import ValidityCode

_QUESTIONS: Mapping[ValidityCode, str] = {
    "shape_differs": "Does the spread differ between cells?",
    "law_misfit": "Do the cells depart from the law?",
    "distribution_misfit": "Does another distribution fit better?",
    "constant_differs": "Do the data contradict an assumed constant?",
}
_POPULATIONS = {"limited": ", of a weak fraction", "mixed": ", of two populations"}
_SIDE_CONFIDENCE = 0.95


def exhibits(
    forecast: LifeForecast, figures: Mapping[str, Any], checks: Mapping[ValidityCode, Check]
) -> Iterator[Exhibit]:
    fit, pooled, use = forecast.fit, forecast.pooled, forecast.acceleration.use
    yield Facts("Model", _model_facts(forecast), is_detail=True)
    if forecast.estimable and fit and fit.failures:
        facts = service_facts(figures, use, is_constant=fit.counted)
        if forecast.acceleration.in_cycles and not fit.counted:
            cycles = figures["median_life_h"] * cycles_per_hour(use)
            facts.insert(1, ("Median life in cycles", format_quantity(cycles, "cycles")))
        if facts:
            yield Facts("Estimates in service", facts)
    if paths := forecast.sample.paths:
        yield from drift_paths.exhibits(paths, lambda tables: _under_other_lives(forecast, tables))
    if fit is None or pooled is None:
        return
    yield _cell_table(forecast, fit, pooled)
    yield from mode_table(forecast)
    if not np.isnan(forecast.slopes).any():
        yield from step_tables(forecast, pooled)
    if use.profile and "damage_shares" in figures:
        yield mission_table(forecast, figures["damage_shares"])
    if fit.peak is not None:
        yield from _fitted_table(forecast, fit)
        if not fit.counted:
            yield probability_chart(forecast, fit, pooled, operating_hours(use))
        laws = stress_charts(forecast, fit, pooled)
        yield from laws if forecast.acceleration.fitted else details(laws)
        yield from baz_charts(forecast)
        if not fit.counted:
            yield from details(rate_chart([Member(forecast)], operating_hours(use)))
        yield from burn_in_table(forecast)
        yield from _validity_table(forecast, fit, checks)
    if forecast.estimable and (steps := list(steps_to_service(forecast, fit, pooled))):
        yield Calculation("From the tests to service", steps, is_detail=True)
    yield from drift_whole_lot.exhibits(forecast)


def service_facts(figures: Mapping[str, Any], use: Use, is_constant: bool = False) -> list[tuple[str, str]]:
    """Those of the figures in service that are known."""
    rate, average = figures["failure_rate_fit"], figures["average_failure_rate_fit"]
    median, failed = figures["median_life_h"], figures["fraction_failed"]
    life = hours_text(median) if median < np.inf else "Never reached"
    items = [
        ("Median life", np.nan if is_constant else median, life),
        ("Failure rate" + " at the end of service" * (not is_constant), rate, rate_text(rate)),
        ("Average failure rate", np.nan if is_constant else average, rate_text(average)),
        (f"Failed after {use.life}", failed, share_text(failed)),
    ]
    for key, label in (("weak_fraction", "Weak fraction"), ("dead_on_arrival", "Dead on arrival")):
        items += [(label, figures[key], percent(figures[key], 3))] if key in figures else []
    if "burn_in_yield" in figures:
        kept = f"{percent(figures['burn_in_yield'], 3)} after {format_quantity(figures['burn_in_h'], 'h', 4)}"
        items.append(("Yield of the burn-in", figures["burn_in_yield"], kept))
    return [(label, text) for label, value, text in items if not np.isnan(value)]


def _model_facts(forecast: LifeForecast) -> list[tuple[str, str]]:
    acceleration, fit = forecast.acceleration, forecast.fit
    use, method = acceleration.use, forecast.method
    if fit and not fit.counted:
        population = _POPULATIONS.get(fit.model.population, "")
        method += f"; {distribution_name(fit.distribution.name)} distribution{population}"
    tests = [
        source.run.title + " (figures reported by the supplier)" * bool(source.reported)
        for source in forecast.sample.sources
    ]
    facts = [("Method", method), ("Evidence", listing(tests) or "None")]
    if (stated := forecast.prediction.stated_distribution) and (stated.shape or stated.sigma):
        label = "Weibull shape" if stated.shape else "σ of ln life"
        facts.append((label, f"{format_number(stated.shape or stated.sigma, 6)}, assumed"))
    if mode := forecast.prediction.followed_mode:
        facts.append(("Failure mode", mode))
    if acceleration.service:
        stresses = [
            f"{in_words(name)} {conditions_text({name: each})}" for name, each in acceleration.service.items()
        ]
        facts.append(("Service", capitalised(", ".join(stresses))))
    if use.life:
        calendar = f"{use.life} at {percent(use.duty)} duty" if use.duty < 1 else str(use.life)
        hours = format_quantity(operating_hours(use), "h", 6)
        facts.append(("Service life", f"{calendar}: " * (calendar != hours) + f"{hours} of operation"))
    if acceleration.in_cycles and use.cycle_rate:
        facts.append(("Cycles in service", format_quantity(cycles_per_hour(use), "per operating hour", 4)))
    for term in acceleration.terms:
        constant = "fitted" if term.given is None else f"{term.constant_text(term.given, 6)}, assumed"
        law = f"{capitalised(term.law.title)}, life ∝ {term.law.life}"
        law = term.table_text or f"{law}; {in_words(term.rule.constant_key)} {constant}"
        facts.append((f"Law for {in_words(term.stress)}", capitalised(law)))
    if not acceleration.terms:
        each = "a cycle" if acceleration.in_cycles else "an hour"
        facts.append(("Acceleration", f"None: {each} of test counts as {each} of service"))
    if burn_in := forecast.burn_in:
        conditions = listing([f"{in_words(name)} {level}" for name, level in burn_in.stresses.items()])
        facts.append(("Burn-in", f"At {conditions}" if conditions else "In the conditions of service"))
    return facts


def _under_other_lives(
    forecast: LifeForecast, tables: Mapping[str, Lifetimes]
) -> Sequence[tuple[str, float, str]]:
    sources = tuple(replace(s, table=tables[s.run.id]) for s in forecast.sample.sources if s.run.id in tables)
    other = fit_sample(forecast, Sample(sources, Remarks(forecast.id)))
    figures = service_figures([Member(other)], forecast.acceleration.use)
    spread = float(other.fit.estimate.spread) if other.fit else np.nan
    row = [("Median life in service", figures["median_life_h"], "h"), ("σ", spread, "")]
    for column in forecast.acceleration.fitted:
        term = forecast.acceleration.terms[column]
        row.append((capitalised(term.constant_name), float(other.slopes[column]), term.constant_unit.symbol))
    return row


def _are_observed(forecast: LifeForecast) -> bool:
    """Whether the lives are failures that were seen, and not projected or reported."""
    return forecast.sample.paths is None and not forecast.sample.is_reported


def _cell_table(forecast: LifeForecast, fit: Fit, pooled: Pooled) -> Table:
    lives, factors = pooled.lives, cell_factors(forecast, pooled)
    unit = "cycles" if forecast.acceleration.in_cycles else "h"

    def by_cell(values: Any) -> Any:
        return np.bincount(pooled.cell, lives.count * values, len(pooled.cells))

    found = "Failures" if _are_observed(forecast) else "Lives found"
    columns = [
        Column("Cell", [cell.label for cell in pooled.cells]),
        Column("Devices", np.rint(by_cell(1)).astype(int)),
        Column(found, np.rint(by_cell(lives.failed)).astype(int)),
    ]
    if lives.truncated:
        columns.append(Column("Watched from new", np.rint(by_cell(lives.since == 0)).astype(int)))
    if fit.counted:
        columns.append(Column("Time on test", by_cell(lives.watched), f"device-{unit}", 6))
    # A rate's table would otherwise show fewer failures than its test, without a word.
    notes = [each.message for each in forecast.sample.remarks.assumptions] if fit.counted else []
    if (forecast.acceleration.terms or forecast.acceleration.in_cycles) and not np.isnan(factors).all():
        columns.append(Column("Acceleration factor", factors, digits=4))
        period = "hour" if unit == "h" else "cycle"
        notes.append(f"The factor is the hours of service that one {period} of the cell stands for.")
        notes += ["For a test in steps it is the average over the time on test."] * bool(lives.histories)
    return Table("Cells", columns, " ".join(notes))


def _fitted_table(forecast: LifeForecast, fit: Fit) -> Iterator[Table]:
    def figures(target: Target) -> Floats:
        """The estimate, then its lower and upper bound."""
        lower, upper = (bound(fit, target, _SIDE_CONFIDENCE, side).value for side in ("lower", "upper"))
        return np.array([fit.value(target), lower, upper])

    acceleration, rows = forecast.acceleration, {}
    for column in acceleration.fitted:
        term = acceleration.terms[column]
        unit = f" ({term.constant_unit})" if term.constant_unit.symbol else ""
        rows[capitalised(term.constant_name) + unit] = figures(Slope(column))
    if fit.model.spread is None:
        spread = figures(Spread())
        whose = {"limited": ", weak devices", "mixed": ", main population"}.get(fit.model.population, "")
        if fit.distribution.name == "weibull":
            with np.errstate(divide="ignore"):
                rows[f"Weibull shape{whose}"] = 1 / spread[[0, 2, 1]]
        elif fit.distribution.logarithmic:
            rows[f"σ of ln life{whose}"] = spread
        else:
            in_service = spread * forecast.spread_in_service(fit) / spread[0]
            rows[f"Standard deviation in service{whose} (h)"] = in_service
    if fit.model.population != "single":
        rows["Weak fraction (%)"] = 100 * figures(WeakFraction())
    if not rows:
        return
    lives = ("failure", "failures") if _are_observed(forecast) else ("life", "lives")
    origin = "From the supplier's figures on" if fit.lives.reported else "Maximum likelihood, from"
    yield Table.of_rows(
        "Fitted constants",
        ("Constant", "Estimate", "Lower bound", "Upper bound"),
        [(name, *figures) for name, figures in rows.items()],
        f"{origin} {count_of(round(fit.failures), *lives)}. Each bound is one-sided, at "
        f"{percent(_SIDE_CONFIDENCE)} confidence.",
    )


def _validity_table(
    forecast: LifeForecast, fit: Fit, checks: Mapping[ValidityCode, Check]
) -> Iterator[Table]:
    made = {code: check for code, check in checks.items() if check.holds is not None}
    is_assumed = bool(forecast.acceleration.given) or (fit.model.spread is not None and not fit.counted)
    is_untested = is_assumed and "constant_differs" not in made
    rows = [
        (_QUESTIONS[code], "No sign of it" if each.holds else "Yes", each.message)
        for code, each in made.items()
    ]
    note = "Only the checks that these data allow are listed."
    note += " They cannot check the assumed constants." * is_untested
    if rows:
        table = Table.of_rows("Is the model valid?", ("Question", "Answer", "What the data show"), rows, note)
        yield replace(table, is_detail=all(each.holds for each in made.values()))


def rate_text(fit: float) -> str:
    """A far tail has no digits that the data bear."""
    return f"below {LEAST_RATE} FIT" if fit < LEAST_RATE else format_quantity(fit, "FIT")


def share_text(share: float) -> str:
    return f"below {percent(LEAST_SHARE)}" if share < LEAST_SHARE else percent(share, 3)
