"""The load factor of the BAZ model, and whether its weights make physical sense."""

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.formatting import format_number
from qualcheck.core.units import KELVIN
from qualcheck.engine.predictions.forecast import LifeForecast
from qualcheck.engine.predictions.obstacles import Remarks
from qualcheck.engine.stress_columns import values_in
from qualcheck.life.laws import load_factor

# A load factor at burnout that lies this near to zero meets the model's own condition.
_NEAR_ZERO = 0.1


def baz_columns(forecast: LifeForecast) -> list[int]:
    """Those of the BAZ laws, if there is also an activation energy for them to lower."""
    acceleration = forecast.acceleration
    thermal = acceleration.thermal_column
    if thermal is None or np.isnan(forecast.slopes).any() or forecast.slopes[thermal] == 0 or forecast.gap:
        return []
    return [column for column, term in enumerate(acceleration.terms) if term.rule.law == "baz"]


def service_shares(forecast: LifeForecast) -> Floats:
    """By phase and BAZ law, the stress as a share of its burnout level."""
    acceleration = forecast.acceleration
    return np.column_stack(
        [acceleration.terms[i].levels(acceleration.service) for i in baz_columns(forecast)]
    )


def unloaded_energy(forecast: LifeForecast) -> float:
    return float(forecast.slopes[forecast.acceleration.thermal_column])


def load_factors(forecast: LifeForecast, shares: Floats, phase: int | slice) -> Floats:
    acceleration = forecast.acceleration
    thermal = acceleration.terms[acceleration.thermal_column or 0]
    kelvin = values_in(acceleration.service, thermal.stress, KELVIN)[phase]
    load = shares @ forecast.slopes[baz_columns(forecast)]
    return np.asarray(load_factor(unloaded_energy(forecast), kelvin, load), float)


def baz_figures(forecast: LifeForecast) -> dict[str, float]:
    """In the main phase of the service."""
    if not baz_columns(forecast):
        return {}
    phase = forecast.acceleration.main_phase
    factor = float(load_factors(forecast, service_shares(forecast)[phase], phase))
    return {
        "load_factor": factor,
        "effective_energy_ev": factor * unloaded_energy(forecast),
        "load_factor_at_burnout": float(load_factors(forecast, np.ones(len(baz_columns(forecast))), phase)),
    }


def add_baz_cautions(forecast: LifeForecast, remarks: Remarks) -> None:
    if not baz_columns(forecast):
        return
    factors = load_factors(forecast, service_shares(forecast), slice(None))
    if (outside := factors[(factors < 0) | (factors > 1)]).size:
        remarks.caution(
            "load_factor",
            f"The BAZ load factor in service is {format_number(outside[0], 4)}. The model has a meaning only "
            "from 0 to 1, so its weights or its activation energy cannot be right.",
        )
    acceleration = forecast.acceleration
    thermal = acceleration.terms[acceleration.thermal_column or 0]
    for cell in forecast.pooled.cells if forecast.pooled else ():
        shares = np.column_stack([acceleration.terms[i].levels(cell.stresses) for i in baz_columns(forecast)])
        load = shares @ forecast.slopes[baz_columns(forecast)]
        in_test = load_factor(unloaded_energy(forecast), thermal.levels(cell.stresses), load)
        if shares.max() > 1 or in_test.min() < 0:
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
