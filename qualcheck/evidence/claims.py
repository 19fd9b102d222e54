"""What a supplier claims, and on which assumptions."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from qualcheck.core.formatting import listing
from qualcheck.core.stresses import HIGHEST_ENERGY_EV
from qualcheck.core.units import CYCLES, ELECTRONVOLT, FIT, HOUR, NUMBER, Quantity, Unit
from qualcheck.spec.acceleration import StressLaw, ThermalLaw
from qualcheck.spec.fields import (
    ONE_OR_MORE,
    Cited,
    Confidence,
    Duration,
    Energy,
    Name,
    Names,
    PositiveNumber,
    PositiveShare,
    Text,
    WithStresses,
    quantity_in,
)
from qualcheck.spec.limits import DRIFT_KEYS, LEVEL_KEYS, Levels, Limit, PlainLimit
from qualcheck.spec.predictions import DistributionName
from qualcheck.spec.validation import one_of

KINDS = ("failure_rate", "mtbf", "mttf", "median_life", "life", "activation_energy", "acceleration_factor")


_Rate = Annotated[Quantity, quantity_in(FIT, example="50 FIT", least="zero")]
_Life = Annotated[Quantity, quantity_in(HOUR, CYCLES, example="1e6 h", least="positive")]
_Energy = Annotated[Quantity, quantity_in(ELECTRONVOLT, example="0.7 eV", least="positive")]
_Factor = Annotated[Quantity, quantity_in(NUMBER, example="78", least="positive")]


class AssumedLimits(Levels):
    """The limits at which the supplier counts a device as failed, in place of all those of a criterion."""

    increase: PlainLimit | None = None
    decrease: PlainLimit | None = None
    change: PlainLimit | None = None

    @property
    def limits(self) -> dict[str, Limit | None]:
        return {key: getattr(self, key) for key in (*LEVEL_KEYS, *DRIFT_KEYS)}

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if not any(self.limits.values()):
            raise ValueError("There is no limit. Write it like {increase: 100 %}.")
        return self


class Assumed(WithStresses):
    """What a claim rests on. Any other key is a stress in service. The specification gives the rest."""

    activation_energy: Energy | None = None
    """Of the law on temperature."""
    acceleration: dict[Name, StressLaw] = {}
    """The laws on other stresses, written as in a prediction."""
    distribution: DistributionName | None = None
    sigma: PositiveNumber | None = None
    """An assumed standard deviation of ln life."""
    shape: PositiveNumber | None = None
    """An assumed Weibull shape."""
    life: Duration | None = None
    """The service life that a failure rate refers to."""
    rate: Literal["greater", "end", "average", "peak"] | None = None
    """Which failure rate within that life."""
    bounds: Literal["calibrated", "likelihood", "wald", "iec"] | None = None
    """The method of the confidence bound."""
    criteria: dict[Name, AssumedLimits] = {}
    """The supplier's own limits, by the name of the criterion, such as {threshold: {increase: 100 %}}."""
    mode: Text | None = None
    """The one failure mode that the supplier counts."""

    @model_validator(mode="after")
    def _keys_belong_together(self) -> Self:
        if self.activation_energy and self.activation_energy.to(ELECTRONVOLT) > HIGHEST_ENERGY_EV:
            raise ValueError(f"No ageing has an activation energy of {self.activation_energy}. Check it.")
        for stress, law in self.acceleration.items():
            if isinstance(law, ThermalLaw) or stress in ("temperature", "junction_temperature"):
                raise ValueError(
                    "Write the law on temperature as 'activation_energy', beside 'acceleration'."
                )
        if self.shape and (self.sigma or self.distribution != "weibull"):
            raise ValueError("'shape' belongs to 'distribution: weibull', and stands in place of sigma.")
        if self.sigma and self.distribution in ("exponential", "normal"):
            raise ValueError(f"The spread of {self.distribution} lives cannot be given. Remove 'sigma'.")
        if not 0.01 <= (self.sigma or self.shape or 1) <= 100:
            raise ValueError("'sigma' or 'shape' must lie between 0.01 and 100.")
        return self


class Claim(Cited):
    """One figure of the supplier, with as many digits as it was printed with."""

    of: Annotated[Names, Field(min_length=1)]
    """The predictions of the specification whose tests the claim rests on."""
    failure_rate: _Rate | None = None
    """Such as 50 FIT."""
    mtbf: Duration | None = None
    """The mean time between failures."""
    mttf: Duration | None = None
    """The mean time to failure."""
    median_life: _Life | None = None
    life: _Life | None = None
    """The life by which `fraction` has failed."""
    fraction: PositiveShare = 0.5
    activation_energy: _Energy | None = None
    """As the supplier found it from the tests."""
    acceleration_factor: _Factor | None = None
    """From the test to the conditions under `assumes`."""
    confidence: Confidence | None = None
    """One-sided; `none` for a point estimate. That of the specification unless stated."""
    assumes: Assumed = Field(default_factory=Assumed)
    unknown: Annotated[
        tuple[Literal["activation_energy", "temperature", "confidence"], ...], ONE_OR_MORE
    ] = ()
    """What the supplier does not state. The claim is then inconclusive, whatever stands in for it."""

    @property
    def kind(self) -> str:
        return one_of(self, *KINDS)

    @property
    def figure(self) -> Quantity:
        figure: Quantity = getattr(self, self.kind)
        return figure

    @property
    def unit(self) -> Unit:
        """In which the claim is reported."""
        units = (FIT, HOUR, CYCLES, ELECTRONVOLT, NUMBER)
        return next(unit for unit in units if self.figure.unit.measures_same(unit))

    @property
    def is_on_acceleration(self) -> bool:
        return self.kind in ("activation_energy", "acceleration_factor")

    @model_validator(mode="after")
    def _keys_belong_together(self) -> Self:
        kind = self.kind
        if len(set(self.of)) < len(self.of):
            raise ValueError("'of' names a prediction twice. Remove one.")
        if "fraction" in self.model_fields_set and kind != "life":
            raise ValueError(f"'fraction' belongs to a claim of 'life', not of '{kind}'.")
        if self.fraction == 1:
            raise ValueError("Write a 'fraction' under 100 %.")
        if kind == "activation_energy" and self.assumes.activation_energy:
            raise ValueError("The activation energy is what is claimed. Remove it from 'assumes'.")
        if kind == "acceleration_factor" and self.confidence not in (None, "none"):
            raise ValueError("An acceleration factor is arithmetic, and has no confidence. Remove it.")
        if self.is_on_acceleration and len(self.of) > 1:
            raise ValueError(f"A claim of '{kind}' is of one prediction, not of {listing(self.of)}.")
        return self
