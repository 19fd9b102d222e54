"""What the paths say about temperature: the T₀ correction, and each device's response to steps."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.exhibits import Calculation, Column, Exhibit, Note, Step, Table
from qualcheck.core.formatting import count_of, format_number, format_quantity
from qualcheck.core.units import KELVIN, ZERO_CELSIUS_K
from qualcheck.engine.predictions.degradation.exposure import LEAST_STEP_K, stresses_per_row
from qualcheck.engine.predictions.degradation.lot import Lot
from qualcheck.engine.predictions.degradation.projection import Projection
from qualcheck.engine.stress_columns import use_stresses, values_in, with_junction_temperature
from qualcheck.life.degradation.thermal import (
    activation_factor,
    at_reference,
    extrapolation_excess,
    step_energies,
)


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
        return np.asarray(activation_factor(self.energies, self.coolest, self.hottest))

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

    def exhibits(self) -> Iterator[Exhibit]:
        stepped = np.flatnonzero(self.hottest - self.coolest > LEAST_STEP_K)
        order = stepped[np.argsort(self.energies[stepped], kind="stable")]
        yield Table(
            "Activation factor of each device",
            [
                Column("Device", self.lot.names.gather(order).to_list()),
                Column("Coolest step", self.coolest[order] - ZERO_CELSIUS_K, "°C"),
                Column("Hottest step", self.hottest[order] - ZERO_CELSIUS_K, "°C"),
                Column("Activation factor", self.factors[order]),
                Column("Activation energy", self.energies[order], "eV"),
            ],
            f"{self.summary} Each energy joins a device's readings from all steps into one {self.law}; it "
            "takes in any other stress that changed with the temperature. The lowest come first: they gain "
            "least from a cooler service.",
        )


def _ageing_temperatures(lot: Lot) -> Iterator[Floats]:
    """Per row of each test, in K: of the junction where that is known."""
    for member in lot.members:
        stresses = with_junction_temperature(stresses_per_row(member.run), lot.spec.part)
        name = next((each for each in ("junction_temperature", "temperature") if each in stresses), None)
        yield values_in(stresses, name, KELVIN) if name else np.full(len(member.followed.values), np.nan)


def correction_exhibits(projection: Projection) -> Iterator[Exhibit]:
    correction, lot = projection.keys.correction, projection.lot
    if correction is None or "temperature" not in lot.stresses:
        return
    tested = values_in(lot.stresses, "temperature", KELVIN)
    t0, reference = correction.t0.to(KELVIN, difference=True), correction.to.to(KELVIN)
    levels = np.unique(tested[~np.isnan(tested)])
    if not levels.size:
        return
    steps = [
        Step(
            f"Factor on a reading at {_celsius(level)}",
            f"exp(({_celsius(reference)} − {_celsius(level)}) / {format_quantity(t0, 'K')})",
            format_number(float(factor), 4),
        )
        for level, factor in zip(levels, at_reference(np.ones(1), levels, reference, t0), strict=True)
    ]
    in_use = use_stresses(lot.spec)[1]
    service = values_in(in_use, "temperature", KELVIN)[0] if "temperature" in in_use else reference
    cooler, hotter = levels[0] if len(levels) > 1 else service, levels[-1]
    excess = format_quantity(extrapolation_excess(cooler, hotter, t0), "eV")
    working = (
        f"k × {format_quantity(cooler, 'K', 5)} × {format_quantity(hotter, 'K', 5)} / "
        f"{format_quantity(t0, 'K')}"
    )
    yield Calculation(
        f"Correction to {correction.to}",
        [*steps, Step("Extrapolation energy less activation energy", working, excess)],
    )
    yield Note(
        "The lives come from corrected readings, so the energy that carries them to service is an activation "
        f"energy. Uncorrected drift rates would give an extrapolation energy {excess} higher. A supplier's "
        "figure of that kind must not be used here: it would overstate the life (Joyce et al. 1985, "
        "equation 33)."
    )


def _celsius(kelvin: float) -> str:
    return format_quantity(kelvin - ZERO_CELSIUS_K, "°C")
