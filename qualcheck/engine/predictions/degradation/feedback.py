"""Thermal feedback at constant power: each device's self-heating, in the test and in service."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass
from qualcheck.core.stresses import StressColumn
from qualcheck.core.units import ELECTRONVOLT, KELVIN
from qualcheck.engine.predictions.degradation.followed_readings import UnusableReadingsError
from qualcheck.engine.predictions.degradation.lot import Lot
from qualcheck.engine.stress_columns import use_stresses, values_in
from qualcheck.life.degradation.column_arrays import first_of
from qualcheck.life.degradation.path_shapes import Scale
from qualcheck.life.degradation.thermal import feedback_scale, runaway_growth
from qualcheck.spec.degradation import Path


@dataclass(frozen=True)
class Feedback:
    """Per device: its first current, and the temperature and self-heating of its junction, in K."""

    lot: Lot
    first: Floats
    junction: Floats
    heating: Floats
    energy: float
    t0: float

    @classmethod
    def of(cls, lot: Lot, path: Path) -> "Feedback":
        assert path.activation_energy is not None
        assert path.t0 is not None
        junction, heating = _self_heating(lot.stresses)
        if not (heating >= 0).all() or lot.unit.logarithmic:
            raise UnusableReadingsError(
                "Thermal feedback needs a drive current, and the self-heating in each test: its temperature, "
                "and a junction temperature above it or a dissipation with the part's thermal resistance."
            )
        if lot.is_stepped:
            raise UnusableReadingsError("Thermal feedback needs a constant heat-sink temperature, not steps.")
        t0 = path.t0.to(KELVIN, difference=True)
        if (heating >= t0).any():
            raise UnusableReadingsError(
                f"With T₀ = {path.t0}, the stated self-heating is past runaway from the start."
            )
        first = np.asarray(first_of(lot.readings, np.isfinite(lot.readings)))
        return cls(lot, first, junction, heating, path.activation_energy.to(ELECTRONVOLT), t0)

    @cached_property
    def scale(self) -> Scale:
        return feedback_scale(self.first, self.junction, self.heating, self.energy, self.t0)

    def end_of_life(self, upper: Floats) -> Floats:
        """The current that ends a life in the test: the limit or runaway, or less if service heats more."""
        limit = np.minimum(upper, self.first * runaway_growth(self.heating, self.t0))
        for junction, heating in zip(*_self_heating(use_stresses(self.lot.spec)[1]), strict=True):
            if heating > 0:
                in_service = feedback_scale(self.first, junction, heating, self.energy, self.t0)
                age = in_service.forward(upper) if heating < self.t0 else np.zeros_like(upper)
                limit = np.minimum(limit, self.scale.back(age))
        return np.where(np.isnan(self.first), upper, limit)


def _self_heating(stresses: Mapping[str, StressColumn]) -> tuple[Floats, Floats]:
    if not {"temperature", "junction_temperature"} <= stresses.keys():
        return np.full(1, np.nan), np.full(1, np.nan)
    junction = values_in(stresses, "junction_temperature", KELVIN)
    return junction, junction - values_in(stresses, "temperature", KELVIN)
