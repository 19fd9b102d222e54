"""The activation energy and the use temperature at which a requirement stands exactly at its limit."""

from collections.abc import Callable
from typing import Literal, TypeVar

import numpy as np

from qualcheck.core.data_classes import dataclass
from qualcheck.core.units import CELSIUS, ELECTRONVOLT, KELVIN, Quantity
from qualcheck.engine.predictions.assessment import Assessment
from qualcheck.engine.predictions.forecast import LifeForecast
from qualcheck.engine.sensitivity.variations import Variations, room, with_prediction
from qualcheck.life.crossing import crossing
from qualcheck.spec.fields import WithStresses
from qualcheck.spec.specification import Specification

ENERGIES_EV = (0.0, 3.0)
_TEMPERATURES_C = (-100.0, 300.0)
_TEMPERATURE_KEYS = ("temperature", "junction_temperature")

Stated = TypeVar("Stated", bound=WithStresses)


@dataclass(frozen=True, kw_only=True)
class BreakEven:
    """An activation energy, the use temperature, or a rise of all of them, as the `unit` says.

    `judge` takes any value of it; `value` is None where none within `span` breaks even.
    """

    unit: Literal["eV", "°C", "K"]
    used: float
    value: float | None
    span: tuple[float, float]
    judge: Callable[[float], Assessment]
    prediction: str = ""
    is_fitted: bool = False


def energy_break_evens(variations: Variations) -> list[BreakEven]:
    """One energy at a time, with the others as they stand."""
    return [
        _energy(variations, forecast, column)
        for forecast in variations.lives.values()
        if (column := forecast.acceleration.thermal_column) is not None
        and np.isfinite(forecast.slopes[column])
    ]


def _energy(variations: Variations, forecast: LifeForecast, column: int) -> BreakEven:
    name, term, used = forecast.name, forecast.acceleration.terms[column], float(forecast.slopes[column])
    # The lives of a step-stress test of drift themselves depend on the energy.
    samples = {name: None} if forecast.sample.paths and forecast.sample.paths.steps else {}

    def judge(energy: float) -> Assessment:
        law = term.rule.model_copy(update={"activation_energy": Quantity(energy, ELECTRONVOLT)})
        laws = {**forecast.prediction.stated_laws, term.stress: law}
        return variations.judge([name], with_prediction(variations.spec, name, acceleration=laws), samples)

    start = _own_room(judge(used) if term.given is None else variations.found, name)
    span = (min(ENERGIES_EV[0], used), max(ENERGIES_EV[1], used))
    step = -_stride(start, 0.1)
    is_hopeless = _others_rate(variations.found, name) >= variations.found.limit
    value = None if is_hopeless else crossing(lambda e: _own_room(judge(e), name), (used, start), step, span)
    return BreakEven(
        unit="eV",
        used=used,
        value=value,
        span=span,
        judge=judge,
        prediction=name,
        is_fitted=term.given is None,
    )


def _stride(room_at_start: float, per_e_fold: float) -> float:
    """A first step, by how much of the assumption usually changes the figure by a factor of e."""
    return float(np.copysign(np.clip(abs(room_at_start), 1e-4, 1), room_at_start)) * per_e_fold


def _others_rate(found: Assessment, name: str) -> float:
    """What the other members add to a bound on a rate; NaN for any other figure."""
    if found.asked.measure != "failure_rate" or not found.bounds:
        return np.nan
    pairs = zip(found.members, found.bounds, strict=True)
    return found.scale * sum(each.value for member, each in pairs if member.forecast.name != name)


def _own_room(found: Assessment, name: str) -> float:
    """Of one member's rate, within what the others leave it. That is nearly straight, where the sum bends."""
    others = _others_rate(found, name)
    if not (others < found.limit and others < found.value < np.inf):
        return room(found)
    return float(np.log((found.limit - others) / (found.value - others)))


def temperature_break_even(variations: Variations) -> BreakEven | None:
    """All the temperatures of service move together. Where they differ, the value is their common rise."""
    stated = {level for forecast in variations.lives.values() for level in _temperatures_used(forecast)}
    if not stated:
        return None
    is_single = len(stated) == 1
    used = min(stated) if is_single else 0.0
    span = (used + min(_TEMPERATURES_C[0] - min(stated), 0), used + max(_TEMPERATURES_C[1] - max(stated), 0))

    def judge(level: float) -> Assessment:
        return variations.judge(variations.lives, _warmer_service(variations.spec, level - used))

    start = room(variations.found)
    step = _stride(start, 20.0)
    return BreakEven(
        unit="°C" if is_single else "K",
        used=used,
        value=crossing(lambda level: room(judge(level)), (used, start), step, span),
        span=span,
        judge=judge,
    )


def _temperatures_used(forecast: LifeForecast) -> list[float]:
    """In °C, as the specification states them: the ambient, unless it gives the junction's."""
    acceleration = forecast.acceleration
    if (name := acceleration.temperature) not in acceleration.needed:
        return []
    return [(phase.get(name) or phase["temperature"]).to(CELSIUS) for _, phase in acceleration.use.phases]


def _warmer_service(spec: Specification, rise: float) -> Specification:
    profile = tuple(_warmer(phase, rise) for phase in spec.use.profile)
    use = _warmer(spec.use, rise).model_copy(update={"profile": profile})
    predictions = {
        name: each.with_own_stresses(lambda own: _warmer(own, rise))
        for name, each in spec.predictions.items()
    }
    return spec.model_copy(update={"use": use, "predictions": predictions})


def _warmer(stated: Stated, rise: float) -> Stated:
    levels = {key: stated.stresses[key].to(KELVIN) for key in _TEMPERATURE_KEYS if key in stated.stresses}
    return stated.model_copy(update={key: Quantity(level + rise, KELVIN) for key, level in levels.items()})
