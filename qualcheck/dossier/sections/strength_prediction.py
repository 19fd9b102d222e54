"""The strength of a sample, against the stress in service."""

from collections.abc import Iterator

import numpy as np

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


def exhibits(forecast: StrengthForecast, median: float) -> Iterator[Exhibit]:
    if (fit := forecast.fit) is None or fit.peak is None:
        return
    symbol, estimate, family = forecast.unit.symbol, fit.estimate, fit.distribution
    spread = format_quantity(float(estimate.spread), "" if family.logarithmic else symbol)
    broken = forecast.estimate(Asked("fraction_failed"))
    kind = capitalised(distribution_name(family.name))
    facts = {
        "Sample": f"{count_of(round(fit.devices), 'device')}, {round(fit.failures)} taken to destruction",
        "Strength": f"{kind}: median {format_quantity(median, symbol)}, σ {spread}",
        "Highest stress in service": format_quantity(forecast.stress, symbol, 4),
        "Its standard deviation": format_quantity(forecast.deviation, symbol),
        "Median strength over stress": format_number(median / forecast.stress),
        "Share that the stress breaks": share_text(broken),
    }
    yield Facts("Stress against strength", list(facts.items()))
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
