"""The dossier's section on a prediction of lives or of a constant rate."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from qualcheck.engine.predictions.assessment import Member, service_figures
from qualcheck.engine.predictions.baz import baz_charts
from qualcheck.engine.predictions.calculations import cell_factors, prediction_calculation
from qualcheck.engine.predictions.cells import Pooled, conditions_text
from qualcheck.engine.predictions.charts import probability_chart, rate_chart, stress_charts
from qualcheck.engine.predictions.forecast import Remarks, Sample
from qualcheck.engine.predictions.lives import LifeForecast, fit_sample, operating_hours
from qualcheck.engine.predictions.validity import CHECKS, Check, distribution_name
from qualcheck.engine.predictions.wording import hours_text, percent
from qualcheck.evidence.tables import Lifetimes
from qualcheck.exhibits import Column, Exhibit, Facts, Table
from qualcheck.formatting import capitalised, count_of, format_quantity, in_words, listing
from qualcheck.life.bounds import bound
from qualcheck.life.fitting import Fit
from qualcheck.life.targets import Slope, Spread, Target, WeakFraction
from qualcheck.spec.part import Use
from qualcheck.spec.requirements import ValidityCode

_MODELS = {
    "degradation": "Lives from each device's drift",
    "lifetimes": "Times to failure",
    "constant_rate": "A constant rate of random failures",
}
_SIDE_CONFIDENCE = 0.95


def life_exhibits(
    forecast: LifeForecast, figures: Mapping[str, Any], checks: Mapping[ValidityCode, Check]
) -> Iterator[Exhibit]:
    fit, pooled, use = forecast.fit, forecast.pooled, forecast.acceleration.use
    yield Facts("Model", _model_facts(forecast))
    if forecast.estimable and fit and fit.failures:
        yield Facts("Estimates in service", service_facts(figures, use, is_constant=fit.counted))
    if paths := forecast.sample.paths:
        yield from paths.exhibits(lambda tables: _under_other_lives(forecast, tables))
    if fit is None or pooled is None:
        return
    yield _cell_table(forecast, fit, pooled)
    if use.profile and "damage_shares" in figures:
        yield _mission_table(forecast, figures["damage_shares"])
    if fit.peak is not None:
        yield from _fitted_table(forecast, fit)
        if not fit.counted:
            yield probability_chart(forecast, fit, pooled, operating_hours(use))
        yield from stress_charts(forecast, fit, pooled)
        yield from baz_charts(forecast)
        if not fit.counted:
            yield from rate_chart([Member(forecast)], operating_hours(use))
        yield from _validity_table(checks)
    if forecast.estimable:
        yield from prediction_calculation(forecast, fit, pooled)


def service_facts(figures: Mapping[str, Any], use: Use, is_constant: bool = False) -> list[tuple[str, str]]:
    """Those of the figures in service that are known."""
    rate, average = figures["failure_rate_fit"], figures["average_failure_rate_fit"]
    median, failed = figures["median_life_h"], figures["fraction_failed"]
    items = [
        (
            "Median life",
            np.nan if is_constant else median,
            hours_text(median) if median < np.inf else "Never reached",
        ),
        ("Failure rate" + " at the end of service" * (not is_constant), rate, format_quantity(rate, "FIT")),
        ("Average failure rate", np.nan if is_constant else average, format_quantity(average, "FIT")),
        (f"Failed after {use.life}", failed, percent(failed, 3)),
    ]
    if "burn_in_yield" in figures:
        kept = f"{percent(figures['burn_in_yield'], 3)} after {format_quantity(figures['burn_in_h'], 'h', 4)}"
        items.append(("Yield of the burn-in", figures["burn_in_yield"], kept))
    return [(label, text) for label, value, text in items if not np.isnan(value)]


def _model_facts(forecast: LifeForecast) -> list[tuple[str, str]]:
    acceleration, fit = forecast.acceleration, forecast.fit
    use, method = acceleration.use, _MODELS[forecast.model]
    if fit and not fit.counted:
        population = {"limited": ", of a weak fraction", "mixed": ", of two populations"}.get(
            fit.model.population, ""
        )
        method += f"; {distribution_name(fit.distribution.name)} distribution{population}"
    tests = [
        source.trial.title + " (figures reported by the supplier)" * bool(source.reported)
        for source in forecast.sample.sources
    ]
    facts = [("Method", method), ("Evidence", listing(tests) or "None")]
    if mode := getattr(forecast.prediction, "mode", None):
        facts.append(("Failure mode", mode))
    if acceleration.service:
        stresses = [
            f"{in_words(name)} {conditions_text({name: each})}" for name, each in acceleration.service.items()
        ]
        facts.append(("Service", capitalised(", ".join(stresses))))
    if use.life:
        duty = f" at {percent(use.duty)} duty" if use.duty < 1 else ""
        facts.append(
            (
                "Service life",
                f"{use.life}{duty}: {format_quantity(operating_hours(use), 'h', 6)} of operation",
            )
        )
    for term in acceleration.terms:
        constant = "fitted" if term.given is None else f"{term.constant_text(term.given, 6)}, assumed"
        law = f"{capitalised(term.law.title)}, life ∝ {term.law.life}"
        facts.append(
            (f"Law for {in_words(term.stress)}", f"{law}; {in_words(term.rule.constant_key)} {constant}")
        )
    if not acceleration.terms:
        facts.append(("Acceleration", "None: an hour of test counts as an hour of service"))
    if burn_in := forecast.burn_in:
        conditions = listing([f"{in_words(name)} {level}" for name, level in burn_in.stresses.items()])
        facts.append(("Burn-in", f"At {conditions}" if conditions else "In the conditions of service"))
    return facts


def _under_other_lives(
    forecast: LifeForecast, tables: Mapping[str, Lifetimes]
) -> Sequence[tuple[str, float, str]]:
    sources = tuple(
        replace(s, table=tables[s.trial.id]) for s in forecast.sample.sources if s.trial.id in tables
    )
    other = fit_sample(forecast, Sample(sources, Remarks(forecast.id)))
    figures = service_figures([Member(other)], forecast.acceleration.use)
    spread = float(other.fit.estimate.spread) if other.fit else np.nan
    row = [("Median life in service", figures["median_life_h"], "h"), ("σ", spread, "")]
    for column in forecast.acceleration.fitted:
        term = forecast.acceleration.terms[column]
        row.append((capitalised(term.constant_name), float(other.slopes[column]), term.constant_unit.symbol))
    return row


def _cell_table(forecast: LifeForecast, fit: Fit, pooled: Pooled) -> Table:
    lives, factors = pooled.lives, cell_factors(forecast, pooled)
    unit = "cycles" if forecast.acceleration.in_cycles else "h"

    def by_cell(values: Any) -> Any:
        return np.bincount(pooled.cell, lives.count * values, len(pooled.cells))

    columns = [
        Column("Cell", [cell.label for cell in pooled.cells]),
        Column("Devices", np.rint(by_cell(1)).astype(int)),
        Column(
            "Failures" if forecast.sample.paths is None else "Lives found",
            np.rint(by_cell(lives.failed)).astype(int),
        ),
    ]
    if fit.counted:
        columns.append(Column("Time on test", by_cell(lives.lower), f"device-{unit}", 6))
    if forecast.acceleration.terms or forecast.acceleration.in_cycles:
        columns.append(Column("Acceleration factor", factors, digits=4))
    each = "hour" if unit == "h" else "cycle"
    note = f"The factor is the hours of service that one {each} of the cell stands for."
    steps = " For a test in steps it is the average over the time on test." * bool(lives.histories)
    return Table("Cells", columns, note + steps if columns[-1].heading == "Acceleration factor" else "")


def _mission_table(forecast: LifeForecast, damage: list[float]) -> Table:
    acceleration = forecast.acceleration
    names = [phase.name or f"Phase {number}" for number, phase in enumerate(acceleration.use.profile, 1)]
    return Table(
        "Mission profile",
        [
            Column("Phase", names),
            *(
                Column(capitalised(in_words(name)), column.values, column.unit.symbol, 4)
                for name, column in acceleration.service.items()
            ),
            Column("Share of the time", 100 * acceleration.shares, "%"),
            Column("Share of the damage", 100 * np.array(damage), "%"),
        ],
        "Damage adds up in proportion to time over life, and the phases are taken to alternate often.",
    )


def _fitted_table(forecast: LifeForecast, fit: Fit) -> Iterator[Table]:
    rows: list[tuple[str, Target, float]] = []
    for column in forecast.acceleration.fitted:
        term = forecast.acceleration.terms[column]
        unit = f" ({term.constant_unit})" if term.constant_unit.symbol else ""
        rows.append((capitalised(term.constant_name) + unit, Slope(column), 1.0))
    if fit.model.spread is None:
        names = {
            "lognormal": "σ of ln life",
            "weibull": "σ, which is 1/shape",
            "normal": "Standard deviation (h)",
        }
        rows.append((names[fit.distribution.name], Spread(), 1.0))
    if fit.model.population != "single":
        rows.append(("Weak fraction (%)", WeakFraction(), 100.0))
    if not rows:
        return
    sides = [
        Column(
            f"{side.capitalize()} bound",
            [s * bound(fit, t, _SIDE_CONFIDENCE, side).value for _, t, s in rows],
        )
        for side in ("lower", "upper")
    ]
    estimates = Column("Estimate", [scale * fit.value(target) for _, target, scale in rows], digits=4)
    yield Table(
        "Fitted constants",
        [Column("Constant", [name for name, _, _ in rows]), estimates, *sides],
        f"Maximum likelihood, from {count_of(round(fit.failures), 'failure')}. Each bound holds at "
        f"{percent(_SIDE_CONFIDENCE)} confidence.",
    )


def _validity_table(checks: Mapping[ValidityCode, Check]) -> Iterator[Table]:
    made = {code: check for code, check in checks.items() if check.holds is not None}
    untested = [CHECKS[code][0].lower() for code in checks if code not in made]
    if made:
        yield Table(
            "Is the model valid?",
            [
                Column("Check", [CHECKS[code][0] for code in made]),
                Column("Result", ["Not rejected" if check.holds else "Rejected" for check in made.values()]),
                Column("Found", [check.message for check in made.values()]),
            ],
            f"These data cannot test: {'; '.join(untested)}." if untested else "",
        )
