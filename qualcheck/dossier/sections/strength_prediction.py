"""The strength of a sample, against the stress in service."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.exhibits import Axis, Calculation, Chart, Exhibit, Facts, Rule, Series, Step
from qualcheck.core.formatting import capitalised, count_of, format_number, format_quantity, in_words, percent
from qualcheck.dossier.sections.life_arithmetic import shown
from qualcheck.dossier.sections.life_charts import on_probability_scale, probability_axis
from qualcheck.dossier.sections.life_prediction import share_text
from qualcheck.engine.predictions.forecast import Asked
from qualcheck.engine.predictions.models.stress_strength_model import StrengthForecast
from qualcheck.engine.predictions.validity_checks import distribution_name
from qualcheck.life.ageing_in_service import Service
from qualcheck.life.fitting import Fit
from qualcheck.life.positions import plotting_positions
from qualcheck.life.targets import LifeAt


def exhibits(forecast: StrengthForecast, figures: Mapping[str, Any]) -> Iterator[Exhibit]:
    if (fit := forecast.fit) is None or fit.peak is None:
        return
    median = figures["median_strength"]
    symbol, estimate, family = forecast.unit.symbol, fit.estimate, fit.distribution
    spread = format_quantity(float(estimate.spread), "" if family.logarithmic else symbol)
    broken = forecast.estimate(Asked("fraction_failed"))
    kind = capitalised(distribution_name(family.name))
    facts = {
        "Sample": f"{count_of(round(fit.devices), 'device')}, {round(fit.failures)} taken to destruction",
        "Strength": f"{kind}: median {format_quantity(median, symbol)}, σ {spread}",
        "Highest stress in service": format_quantity(forecast.stress, symbol, 4),
        "Its standard deviation": format_quantity(forecast.deviation, symbol),
        "Median strength over stress": format_number(figures["safety_factor"]),
        "Share that the stress breaks": share_text(broken),
    }
    if forecast.ages is not None:
        facts["Median strength at the end of service"] = format_quantity(
            figures["median_strength_at_end"], symbol
        )
    yield Facts("Stress against strength", list(facts.items()))
    if forecast.ages is not None:
        yield _ageing_chart(forecast, fit, forecast.ages)
        return
    if family.name == "normal" or (family.name == "lognormal" and not forecast.deviation):
        yield _calculation(forecast, fit, median, broken)
    levels, fractions = plotting_positions(fit.lives)
    ends = (min(1e-4, float(fractions.min())), max(0.99, float(fractions.max())))
    line = np.array([fit.value(LifeAt(Service(), fraction)) for fraction in ends])
    scores = (family.to_axis(np.log(np.maximum(line, 1e-300))) - estimate.location) / estimate.spread
    yield Chart(
        "Strength of the sample, against the stress in service",
        Axis(f"{capitalised(in_words(forecast.prediction.strength))} ({symbol})", family.logarithmic),
        probability_axis(family, *ends),
        [
            Series("points", np.asarray(levels, float), on_probability_scale(family, fractions), "Measured"),
            Series("line", line, scores, "Fitted"),
        ],
        [Rule("x", forecast.stress, "Stress in service")],
        "Points are the devices taken to destruction, ranked with any that were not.",
    )


def _ageing_chart(forecast: StrengthForecast, fit: Fit, ages: Floats) -> Chart:
    hours = np.linspace(0, np.fmax(ages.max(), forecast.service_hours), 30)
    medians = [fit.value(LifeAt(Service.at([each]), 0.5)) for each in forecast.covariate(hours)]
    aged = ages.max() * fit.lives.covariates[:, 0] ** (1 / (forecast.prediction.falls_with_age or 1))
    return Chart(
        "Strength against age",
        Axis("Hours of service that the ageing stands for (h)"),
        Axis(f"{capitalised(in_words(forecast.prediction.strength))} ({forecast.unit.symbol})"),
        [
            Series("points", aged, np.asarray(fit.lives.last_seen, float), "Measured"),
            Series("line", hours, medians, "Fitted median"),
        ],
        [Rule("y", forecast.stress, "Stress in service")],
    )


def _calculation(forecast: StrengthForecast, fit: Fit, median: float, broken: float) -> Calculation:
    stress, spread = forecast.stress, float(fit.estimate.spread)
    if fit.distribution.logarithmic:
        z = np.log(stress / median) / spread
        working = f"ln({shown(stress)} / {shown(median)}) / {shown(spread)}"
    else:
        z = (stress - median) / np.hypot(spread, forecast.deviation)
        working = f"({shown(stress)} − {shown(median)}) / √({shown(spread)}² + {shown(forecast.deviation)}²)"
    share = f"1 − (1 − {shown(forecast.dead_share)}) × (1 − Φ(z))" if forecast.dead_share else "Φ(z)"
    steps = [Step("Standard score z", working, shown(z)), Step("Share broken", share, percent(broken, 5))]
    return Calculation("From the strengths to service", steps)
