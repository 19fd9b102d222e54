"""The keys of predictions from drift, and of the requirements that only such predictions can meet."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from qualcheck.core.units import CYCLES, HOUR, KELVIN, PERCENT, Quantity
from qualcheck.spec.fields import (
    Energy,
    Model,
    PositiveShare,
    Share,
    Temperature,
    TimeOrCycles,
    quantity_in,
    read_number,
    read_with,
)
from qualcheck.spec.limits import Amount, amounts_of
from qualcheck.spec.rules import Range

PathLaw = Literal[
    "auto",
    "linear",
    "power",
    "exponential",
    "logarithmic",
    "saturating",
    "two_stage",
    "diffusion",
    "thermal_feedback",
]
Fitted = Literal["fit", "lot"]

_LAWS_OF_CONSTANT = {
    "exponent": ("power", "auto"),
    "time_constant": ("logarithmic", "saturating", "two_stage"),
    "activation_energy": ("thermal_feedback",),
    "t0": ("thermal_feedback",),
}


def _read_exponent(text: str) -> float | str:
    if text in ("fit", "lot"):
        return text
    advice = "Write a number from 0.02 to 5, 'fit' for one per device, or 'lot' for one shared by all."
    try:
        exponent = read_number(text)
    except ValueError:
        raise ValueError(f"'{text}' is no exponent. {advice}") from None
    if not 0.02 <= exponent <= 5:
        raise ValueError(f"An exponent of {text} describes no ageing. {advice}")
    return exponent


_SPAN = quantity_in(HOUR, CYCLES, example="500 h", least="positive")
Span = Annotated[Quantity, _SPAN]
Exponent = Annotated[float | Fitted, read_with(_read_exponent)]
CharacteristicTemperature = Annotated[Quantity, quantity_in(KELVIN, example="70 K", least="positive")]


class Path(Model):
    """The law that each device's readings follow."""

    shorthand = "law"
    law: PathLaw
    """`auto` keeps the power law unless another fits significantly better."""
    exponent: Exponent = "lot"
    """Of the power law: a number, `fit` for one per device, or `lot` for one shared by all."""
    time_constant: Span | None = None
    """Of a logarithmic, saturating or two-stage path. Fitted for each cell unless stated."""
    activation_energy: Energy | None = None
    """For thermal feedback: how self-heating speeds the ageing."""
    t0: CharacteristicTemperature | None = None
    """For thermal feedback: the rise in temperature that multiplies the current by e."""
    start: TimeOrCycles | None = Field(None, alias="from")
    """The prediction's `from`, which may stand here instead."""

    @model_validator(mode="after")
    def _constants_belong_to_the_law(self) -> Self:
        for key, laws in _LAWS_OF_CONSTANT.items():
            if key in self.model_fields_set and self.law not in laws:
                raise ValueError(f"A path of law '{self.law}' has no '{key}'. Remove it.")
        if self.law == "thermal_feedback" and (self.activation_energy is None or self.t0 is None):
            raise ValueError("Thermal feedback needs 'activation_energy' and 't0', such as 0.5 eV and 70 K.")
        return self


class Correction(Model):
    """Brings readings to one temperature, as reading × exp((to − temperature) / t0)."""

    t0: CharacteristicTemperature
    """The rise in temperature that multiplies the reading by e."""
    to: Temperature
    """The temperature at which the criterion's limits apply."""


class DegradationKeys(Model):
    """How readings become lives."""

    criterion: str
    """The criterion of the tests whose limits end a life."""
    path: Path = Field(default_factory=lambda: Path(law="auto"))
    """The law that each device's readings follow; `auto` unless stated."""
    start: TimeOrCycles | None = Field(None, alias="from")
    """Readings before this time belong to the settling period, and stay out of the fit."""
    horizon: Span | None = None
    """How far a path may be extended, in test conditions. A longer life is a survivor there."""
    correction: Correction | None = None
    """For readings that were taken at the ageing temperature."""

    @property
    def settling(self) -> Quantity | None:
        return self.start or self.path.start

    @model_validator(mode="after")
    def _starts_once(self) -> Self:
        if self.start and self.path.start:
            raise ValueError("'from' stands both beside 'path' and inside it. Remove one.")
        return self


class Selection(Model):
    """Picks the devices whose own drift shows them fit for service."""

    risk: PositiveShare
    """The greatest chance that a selected device reaches its limit within the service life."""
    least_yield: Range = Field(alias="yield")
    """The share of the devices that must be selected, such as {min: 40 %}."""
    projection_error: Share | None = None
    """One standard deviation of a projection, as a share of the drift still to come."""

    @model_validator(mode="after")
    def _selects_something(self) -> Self:
        if self.risk >= 0.5:
            raise ValueError("A risk of 50 % or more selects devices that are expected to fail. Write less.")
        levels = self.least_yield.levels
        units = {amount.quantity.unit for limit in levels.values() for amount in amounts_of(limit)}
        is_one_amount = len(levels) == 1 and all(isinstance(limit, Amount) for limit in levels.values())
        if not is_one_amount or levels.keys() - {"min", "above"} or units != {PERCENT}:
            raise ValueError("Write 'yield' as one least percentage, such as {min: 40 %}.")
        return self


class DriftKeys(Model):
    """Requirements on the paths of a degradation prediction, rather than on its lives."""

    drift: Range | None = None
    """The most that devices may have drifted towards the criterion's limit at the end of service."""
    share: PositiveShare | None = None
    """The share of the devices that must stay within `drift`."""
    selection: Selection | None = None
    """Selection by projection."""

    @model_validator(mode="after")
    def _drift_has_its_share(self) -> Self:
        if (self.drift is None) != (self.share is None):
            raise ValueError("'drift' and 'share' go together, such as drift: {max: 20 %} with share: 99 %.")
        if self.share is not None and not 0.5 <= self.share < 1:
            raise ValueError("'share' counts the devices within the limit. Write 50 % or more, under 100 %.")
        if self.drift is not None:
            (key, limit), *others = self.drift.levels.items()
            if others or key not in ("max", "below") or not isinstance(limit, Amount):
                raise ValueError("Write 'drift' as one upper limit, such as {max: 20 %}.")
        return self
