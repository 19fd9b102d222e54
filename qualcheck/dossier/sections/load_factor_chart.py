"""The load factor of the BAZ model against each stress."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.exhibits import Axis, Chart, Rule, Series
from qualcheck.core.formatting import format_number, format_quantity, in_words
from qualcheck.engine.predictions.baz import (
    baz_columns,
    baz_figures,
    load_factors,
    service_shares,
    unloaded_energy,
)
from qualcheck.engine.predictions.forecast import LifeForecast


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
