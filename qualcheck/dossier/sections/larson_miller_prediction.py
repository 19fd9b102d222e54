"""Lives by the Larson–Miller parameter."""

from collections.abc import Iterator, Mapping

import numpy as np

from qualcheck.core.exhibits import Calculation, Column, Exhibit, Step, Table
from qualcheck.dossier.sections.life_arithmetic import shown
from qualcheck.engine.predictions.models.larson_miller_model import LarsonMillerForecast
from qualcheck.engine.predictions.validity_checks import distribution_name


def exhibits(forecast: LarsonMillerForecast, figures: Mapping[str, float]) -> Iterator[Exhibit]:
    fit, pooled, kelvin = forecast.fit, forecast.pooled, forecast.kelvin
    if fit is None or fit.peak is None or pooled is None:
        return
    constant, parameter = forecast.prediction.constant, shown(figures["larson_miller_parameter"])
    cells = [pooled.lives_in(index) for index in range(len(pooled.cells))]
    longest = np.array([each.last_seen.max() for each in cells])
    yield Table(
        "The cells, carried to service",
        [
            Column("Cell", [each.label for each in pooled.cells]),
            Column("Devices", [round(each.devices) for each in cells]),
            Column("Failures", [round(each.failures) for each in cells]),
            Column("Greatest parameter", kelvin * (constant + np.log10(longest)), "K", 5),
            Column("Service that it stands for", longest, "h"),
        ],
        f"Each time t at a temperature T keeps its parameter T × ({constant:g} + log10 t). A small error in "
        "the parameter is a large one in life.",
    )
    fitted = f"Maximum likelihood, for {distribution_name(fit.distribution.name)} lives in service"
    working = f"10 ^ ({parameter} K / {shown(kelvin)} K − {constant:g})"
    steps = [
        Step("Median parameter", fitted, f"{parameter} K"),
        Step("Median life in service", working, f"{shown(figures['median_life_h'])} h"),
    ]
    yield Calculation("From the tests to service", steps)
