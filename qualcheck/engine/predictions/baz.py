"""The load factor of the BAZ model, and whether its weights make physical sense."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.exhibits import Axis, Chart, Rule, Series
from qualcheck.core.formatting import format_number, format_quantity, in_words
from qualcheck.core.units import KELVIN
from qualcheck.engine.predictions.forecast import Remarks
from qualcheck.engine.predictions.lives import LifeForecast
from qualcheck.engine.stress_columns import values_in
from qualcheck.life.laws import load_factor

# A load factor at burnout that lies this near to zero meets the model's own condition.
_NEAR_ZERO = 0.1


def _columns(forecast: LifeForecast) -> list[int]:
    """Those of the BAZ laws, if there is also an activation energy for them to lower."""
    acceleration = forecast.acceleration
    thermal = acceleration.thermal_column
    if thermal is None or np.isnan(forecast.slopes).any() or forecast.slopes[thermal] == 0 or forecast.gap:
        return []
    return [column for column, term in enumerate(acceleration.terms) if term.rule.law == "baz"]


def _service_shares(forecast: LifeForecast) -> Floats:
    """By phase and BAZ law, the stress as a share of its burnout level."""
    acceleration = forecast.acceleration
    return np.column_stack([acceleration.terms[i].levels(acceleration.service) for i in _columns(forecast)])


def _energy(forecast: LifeForecast) -> float:
    return float(forecast.slopes[forecast.acceleration.thermal_column])


def _at(forecast: LifeForecast, shares: Floats, phase: int | slice) -> Floats:
    acceleration = forecast.acceleration
    thermal = acceleration.terms[acceleration.thermal_column or 0]
    kelvin = values_in(acceleration.service, thermal.stress, KELVIN)[phase]
    load = shares @ forecast.slopes[_columns(forecast)]
    return np.asarray(load_factor(_energy(forecast), kelvin, load), float)


def baz_figures(forecast: LifeForecast) -> dict[str, float]:
    """In the main phase of the service."""
    if not _columns(forecast):
        return {}
    phase = forecast.acceleration.main_phase
    factor = float(_at(forecast, _service_shares(forecast)[phase], phase))
    return {
        "load_factor": factor,
        "effective_energy_ev": factor * _energy(forecast),
        "load_factor_at_burnout": float(_at(forecast, np.ones(len(_columns(forecast))), phase)),
    }


def add_baz_cautions(forecast: LifeForecast, remarks: Remarks) -> None:
    if not _columns(forecast):
        return
    factors = _at(forecast, _service_shares(forecast), slice(None))
    if (outside := factors[(factors < 0) | (factors > 1)]).size:
        remarks.caution(
            "load_factor",
            f"The BAZ load factor in service is {format_number(outside[0], 4)}. The model has a meaning only "
            "from 0 to 1, so its weights or its activation energy cannot be right.",
        )
    acceleration = forecast.acceleration
    thermal = acceleration.terms[acceleration.thermal_column or 0]
    for cell in forecast.pooled.cells if forecast.pooled else ():
        shares = np.column_stack([acceleration.terms[i].levels(cell.stresses) for i in _columns(forecast)])
        load = shares @ forecast.slopes[_columns(forecast)]
        if shares.max() > 1 or load_factor(_energy(forecast), thermal.levels(cell.stresses), load).min() < 0:
            remarks.caution(
                "load_factor",
                f"By the BAZ model the devices tested at {cell.label} would have burnt out at once. Its "
                "weights or burnout levels cannot be right, and may overstate the acceleration.",
            )
            break
    if abs(at_burnout := baz_figures(forecast)["load_factor_at_burnout"]) > _NEAR_ZERO:
        remarks.caution(
            "load_factor",
            f"With every stress at its burnout level the BAZ load factor should be 0, but these weights give "
            f"{format_number(at_burnout, 4)}. They do not describe the part up to burnout.",
        )


def baz_charts(forecast: LifeForecast) -> Iterator[Chart]:
    if not (columns := _columns(forecast)):
        return
    phase, energy = forecast.acceleration.main_phase, _energy(forecast)
    service, sweep, series = _service_shares(forecast)[phase], np.linspace(0, 1, 21), []
    for position, column in enumerate(columns):
        shares = np.where(np.arange(len(columns)) == position, sweep[:, None], service)
        label = f"Varying the {in_words(forecast.acceleration.terms[column].stress)}"
        series.append(Series("line", 100 * sweep, _at(forecast, shares, phase), label, group=position))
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
