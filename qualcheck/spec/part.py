"""The part, what is measured on it, and the conditions in which it serves."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from qualcheck.core.formatting import format_number
from qualcheck.core.stresses import OVEN_TOLERANCE_K, SWING, TEMPERATURES, swing_of
from qualcheck.core.units import CYCLES, HOUR, KELVIN, NUMBER, PERCENT, WATT, Quantity
from qualcheck.spec.fields import (
    AnyQuantity,
    Duration,
    Flag,
    Model,
    Name,
    Names,
    PositiveShare,
    UnitField,
    WithStresses,
    quantity_in,
    read_with,
)
from qualcheck.spec.formulas import Formula, read_formula
from qualcheck.spec.limits import Amount

KELVIN_PER_WATT = KELVIN / WATT


class Part(Model):
    name: str = ""
    """What the part is, for the cover of the dossier."""
    number: str = ""
    """The part number."""
    technology: str = ""
    """Lets a rule pack choose a default, such as an activation energy."""
    ratings: dict[Name, AnyQuantity] = {}
    """The maker's ratings, by the name of the stress."""
    thermal_resistance: (
        Annotated[Quantity, quantity_in(KELVIN_PER_WATT, example="40 K/W", least="zero")] | None
    ) = None
    """From the junction to the place where `temperature` is taken."""
    cooled: Flag | None = None
    """A cooler sets the junction's temperature, so that a stated one need not follow from `temperature`."""


class Parameter(Model):
    """Something that is measured or observed on each device."""

    title: str = ""
    """What the parameter is called in the dossier."""
    type: Literal["number", "yes_no", "text"] = "number"
    unit: UnitField = NUMBER
    """The unit in which it is reported; 1 for a plain number."""
    aliases: Names = ()
    """Other headings under which it stands in a table."""
    uncertainty: Annotated[Quantity, quantity_in(example="0.1 mW", least="zero")] | None = None
    """Of one reading: a difference, a percentage of the reading, or dB."""
    formula: Annotated[Formula, read_with(read_formula)] | None = None
    """Arithmetic on other parameters."""

    @property
    def guard_band(self) -> Amount | None:
        """The uncertainty as a drift. On a parameter in %, it is in points."""
        if self.uncertainty is None:
            return None
        return Amount(self.uncertainty, "points" if self.unit == self.uncertainty.unit == PERCENT else None)

    @model_validator(mode="before")
    @classmethod
    def _points_are_percent(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("unit") == "%" and isinstance(data.get("uncertainty"), str):
            return data | {"uncertainty": re.sub(r"(percentage )?points?$", "%", data["uncertainty"])}
        return data

    @model_validator(mode="after")
    def _numbers_have_units(self) -> Self:
        numeric_keys = self.model_fields_set & {"unit", "uncertainty", "formula"}
        if self.type == "number" and "unit" not in numeric_keys:
            raise ValueError("'unit' is missing. Write 'unit: 1' for a plain number, or 'type: yes_no'.")
        if self.type != "number" and numeric_keys:
            raise ValueError(f"An observation of type {self.type} has no {min(numeric_keys)}. Remove it.")
        return self


class InService(Quantity):
    """A temperature of the service. Unlike those of a test, these are reconciled when the file is loaded."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quantity) and (self.value, self.unit) == (other.value, other.unit)

    __hash__ = Quantity.__hash__


class Phase(WithStresses):
    """A part of the mission. Stresses that it does not state are those of `use`."""

    share: PositiveShare
    """Its share of the operating time."""
    name: str = ""


class Use(WithStresses):
    """The conditions in service. Any other key is a stress."""

    life: Duration | None = None
    """The service life, in calendar time."""
    duty: PositiveShare = 1.0
    """The share of the service life in which the part operates."""
    cycle_rate: (
        Annotated[Quantity, quantity_in(HOUR**-1, CYCLES / HOUR, example="60 /h", least="positive")] | None
    ) = None
    """Cycles per operating time, for lives counted in cycles."""
    profile: tuple[Phase, ...] = ()
    """The phases of a mission."""

    @model_validator(mode="after")
    def _shares_add_up(self) -> Self:
        total = sum(phase.share for phase in self.profile)
        if self.profile and abs(total - 1) > 1.5e-3:
            raise ValueError(
                f"The shares of the profile add up to {format_number(100 * total, 4)} %, not 100 %."
            )
        for _, stresses in self.phases:
            if (swing := swing_of(stresses)) and abs(
                stresses[SWING].to(KELVIN, difference=True) - swing.value
            ) > OVEN_TOLERANCE_K:
                raise ValueError(f"The {SWING} is {stresses[SWING]}, but its ends give {swing}. Remove one.")
        return self

    @property
    def phases(self) -> list[tuple[float, dict[str, Quantity]]]:
        """The share and all the stresses of each phase; a single phase where there is no profile."""
        total = sum(phase.share for phase in self.profile)
        phases = [(phase.share / total, {**self.stresses, **phase.stresses}) for phase in self.profile]
        phases = phases or [(1.0, dict(self.stresses))]
        for _, stresses in phases:
            for name in stresses.keys() & TEMPERATURES:
                stresses[name] = InService(**vars(stresses[name]))
            if swing := swing_of(stresses):
                stresses.setdefault(SWING, swing)
        return phases
