"""Each device's activation energy, from its response to steps of temperature."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass
from qualcheck.core.formatting import count_of, format_number
from qualcheck.core.units import KELVIN
from qualcheck.engine.predictions.degradation.ageing_stresses import LEAST_STEP_K, stresses_per_row
from qualcheck.engine.predictions.degradation.lot import Lot
from qualcheck.engine.predictions.degradation.projection import Projection
from qualcheck.engine.stress_columns import values_in, with_junction_temperature
from qualcheck.life.degradation.thermal import step_energies
from qualcheck.life.laws import arrhenius_factor


@dataclass(frozen=True)
class StepEnergies:
    """Per device: its activation energy in eV, and its coolest and hottest step in K."""

    lot: Lot
    law: str
    energies: Floats
    coolest: Floats
    hottest: Floats

    @classmethod
    def of(cls, projection: Projection) -> "StepEnergies | None":
        """None where no device went through two temperatures."""
        lot, path = projection.lot, projection.keys.path
        temperature = lot.columns(_ageing_temperatures(lot))
        aged = np.where(lot.recorded_time > 0, temperature, np.nan)
        coolest, hottest = np.fmin.reduce(aged), np.fmax.reduce(aged)
        if not (stepped := hottest - coolest > LEAST_STEP_K).any():
            return None
        name, rule = "power" if path.law == "auto" else path.law, projection.stated_rule
        law = projection.law(name)
        if law.clock.shape and isinstance(rule, str):
            # A bend in the path and a step in the rate cannot both be fitted to one device.
            law = projection.law("linear")
        shape = 1.0 if isinstance(rule, str) else rule
        energies = step_energies(law, shape, lot.recorded_time, projection.values, temperature)
        described = law.title + (f", n = {format_number(shape)}" if law.clock.shape == "exponent" else "")
        return cls(lot, described, np.where(stepped, energies, np.nan), coolest, hottest)

    @cached_property
    def factors(self) -> Floats:
        return arrhenius_factor(self.energies, self.hottest, self.coolest)

    @property
    def summary(self) -> str:
        known = self.energies[~np.isnan(self.energies)]
        if not known.size:
            return "No device has enough readings in its steps to give an activation energy."
        low, middle, high = (format_number(each) for each in np.quantile(known, [0, 0.5, 1]))
        return (
            f"The steps of {count_of(known.size, 'device')} give a median activation energy of {middle} eV, "
            f"from {low} to {high} eV."
        )

    def figures(self) -> dict[str, Any]:
        known = ~np.isnan(self.energies)
        names = self.lot.names_of(known)
        return {
            "device_activation_energies_ev": dict(zip(names, self.energies[known].tolist(), strict=True)),
            "device_activation_factors": dict(zip(names, self.factors[known].tolist(), strict=True)),
        }


def _ageing_temperatures(lot: Lot) -> Iterator[Floats]:
    """Per row of each test, in K: of the junction where that is known."""
    for member in lot.members:
        stresses = with_junction_temperature(stresses_per_row(member.run), lot.spec.part)
        name = next((each for each in ("junction_temperature", "temperature") if each in stresses), None)
        yield values_in(stresses, name, KELVIN) if name else np.full(len(member.followed.values), np.nan)
