"""Readings that destroy the device, against their age, with the path that is fitted to them."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.exhibits import Axis, Chart, Column, Exhibit, Facts, Rule, Series, Table
from qualcheck.core.formatting import capitalised, count_of, format_p, format_quantity
from qualcheck.dossier.sections.drift_paths import evenly
from qualcheck.engine.predictions.degradation.destructive_readings import DestructiveReadings
from qualcheck.engine.predictions.forecast import Asked
from qualcheck.engine.predictions.models.destructive_model import DestructiveForecast
from qualcheck.life.importance import quantile


def exhibits(forecast: DestructiveForecast) -> Iterator[Exhibit]:
    if (readings := forecast.readings) is None:
        return
    yield Facts("Readings that destroy the device", list(_facts(readings)))
    yield _chart(forecast, readings)
    if readings.shows_drift:
        lives = [
            Column(
                name,
                [forecast.figure(fit, Asked("life", fraction=share)) for fit in readings.fits.values()],
                "h",
            )
            for name, share in (("Life to 1 % failed", 0.01), ("Median life", 0.5))
        ]
        laws = Column("Path", [capitalised(readings.describe(law)) for law in readings.fits])
        yield Table("Estimates in service by each law", [laws, *lives], "A bound holds under all of them.")


def _facts(readings: DestructiveReadings) -> Iterator[tuple[str, str]]:
    fit, laws = readings.first, readings.acceleration
    yield (
        "Evidence",
        f"{count_of(len(readings.values), 'device')} in {count_of(len(fit.groups.count), 'group')}",
    )
    yield "Limit", format_quantity(readings.limit, readings.lot.unit.symbol)
    yield "Path", capitalised(readings.describe(next(iter(readings.fits))))
    yield "Drift", "Shown" if readings.shows_drift else "None beyond the scatter, so there is only a bound"
    slopes = readings.lives(fit).slopes
    for column in laws.fitted:
        term = laws.terms[column]
        low, middle, high = (
            term.constant_text(quantile(slopes[:, column], fit.weights, p)) for p in (0.05, 0.5, 0.95)
        )
        yield capitalised(term.constant_name), f"{middle}; from {low} to {high} at 90 % confidence"
    yield "Lack of fit", format_p(fit.p_of_misfit)


def _chart(forecast: DestructiveForecast, readings: DestructiveReadings) -> Chart:
    groups, scale = readings.first.groups, readings.scale(next(iter(readings.fits)))
    hours, drawn = forecast.hours_of_service(readings), evenly(len(readings.values))
    # The fit's readings are a straight function of these, on the law's scale.
    line = np.polyfit(groups.readings, scale.forward(readings.values), 1)
    fitted = scale.back(np.polyval(line, groups.moments(readings.first.peak)[0][0, groups.group]))
    first = np.unique(hours, return_index=True)[1]
    return Chart(
        "Readings against the time in service that they stand for",
        Axis("Time in service (h)"),
        Axis(f"{capitalised(readings.lot.parameter_title)} ({readings.lot.unit.symbol})".removesuffix(" ()")),
        [
            Series("points", hours[drawn], readings.values[drawn], "Devices"),
            Series("line", hours[first], fitted[first], "Fitted mean"),
        ],
        [Rule("y", readings.limit, "Limit")],
        "Each point is one device.",
    )
