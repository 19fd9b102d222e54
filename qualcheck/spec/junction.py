"""A stated junction temperature against the one that the other stresses imply."""

from collections.abc import Mapping
from functools import partial
from typing import Any, TypeVar

import numpy as np

from qualcheck.core.formatting import format_quantity
from qualcheck.core.record import Caution
from qualcheck.core.stresses import OVEN_TOLERANCE_K
from qualcheck.core.units import CELSIUS, WATT, Quantity
from qualcheck.spec.acceleration import ActingLaw, ThermalLaw
from qualcheck.spec.fields import WithStresses
from qualcheck.spec.part import KELVIN_PER_WATT, Part
from qualcheck.spec.specification import Specification

JUNCTION = "junction_temperature"
CONTRADICTED = "junction_contradicted"

_Stated = TypeVar("_Stated", bound=WithStresses)


def implied_junction(stated: Any, ambient: Any, watts: Any, part: Part) -> tuple[Any, Any]:
    """In °C, and whether the stated one contradicts it. Numbers or arrays; NaN is not stated."""
    rise = watts * (part.thermal_resistance.to(KELVIN_PER_WATT) if part.thermal_resistance else np.nan)
    implied = ambient + np.nan_to_num(rise)
    # Without its self-heating, all that is known of a junction is that it is no colder than its surroundings.
    gap = np.where(np.isnan(rise), implied - stated, np.abs(implied - stated))
    return implied, (np.round(gap, 9) > OVEN_TOLERANCE_K) & (not part.cooled)


def contradiction(stated: float, implied: float) -> str:
    said, follows = (format_quantity(each, "°C", 4) for each in (stated, implied))
    return (
        f"the junction temperature is stated as {said}, but the temperature and any known self-heating give "
        f"{follows} for a part that is not 'cooled'."
    )


def with_hotter_junctions(spec: Specification) -> tuple[Specification, tuple[Caution, ...]]:
    """In service the hotter junction is the less kind, so it replaces one that is stated too low."""
    cautions = []

    def hotter(phase: Mapping[str, Quantity]) -> float:
        stated, ambient, watts = (
            phase[name].to(unit) if name in phase else np.nan
            for name, unit in ((JUNCTION, CELSIUS), ("temperature", CELSIUS), ("dissipation", WATT))
        )
        implied, is_contradicted = implied_junction(stated, ambient, watts, spec.part)
        if not is_contradicted or implied < stated:
            return stated
        message = f"In service, {contradiction(stated, implied)} The hotter is used."
        cautions.append(Caution(CONTRADICTED, message))
        return float(implied)

    def settled(own: _Stated, phases: list[dict[str, Quantity]]) -> _Stated:
        before, levels = len(cautions), [hotter(phase) for phase in phases]
        if len(cautions) == before:
            return own
        return own.model_copy(update={JUNCTION: Quantity(round(float(np.nanmax(levels)), 10), CELSIUS)})

    phases = [phase for _, phase in spec.use.phases]
    profile = tuple(settled(own, [phase]) for own, phase in zip(spec.use.profile, phases, strict=False))
    use = spec.use.model_copy(update={"profile": profile}) if profile else settled(spec.use, phases)
    predictions = dict(spec.predictions)
    for name, each in predictions.items():
        if each.own_stresses:
            phases = [phase for _, phase in each.conditions_in(use).phases]
            predictions[name] = each.with_own_stresses(partial(settled, phases=phases))
    spec = spec.model_copy(update={"use": use, "predictions": predictions})
    return with_laws_at_junctions(spec), tuple(dict.fromkeys(cautions))


def may_be_cooled(part: Part, laws: Mapping[str, ActingLaw]) -> bool:
    """Whether a test's junction temperature cannot be taken to follow from that of its oven."""
    sees_junction = any(isinstance(law, ThermalLaw) and law.sees for law in laws.values())
    return sees_junction if part.cooled is None else part.cooled


def with_laws_at_junctions(spec: Specification) -> Specification:
    """A law on `temperature` that `sees` the junction acts on that, where the service gives one."""
    heating = {"temperature", "dissipation"} if spec.part.thermal_resistance else {JUNCTION}
    predictions = dict(spec.predictions)
    for name, each in predictions.items():
        law, phases = each.laws.get("temperature"), each.conditions_in(spec.use).phases
        is_given = all(JUNCTION in phase or heating <= phase.keys() for _, phase in phases)
        if isinstance(law, ThermalLaw) and law.sees and is_given and spec.part.cooled is not False:
            others = {stress: own for stress, own in each.stated_laws.items() if stress != "temperature"}
            predictions[name] = each.model_copy(update={"acceleration": others | {JUNCTION: law}})
    return spec.model_copy(update={"predictions": predictions})
