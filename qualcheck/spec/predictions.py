"""The models that turn the evidence of tests into lives and failure rates in service."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from qualcheck.core.units import Quantity
from qualcheck.spec.acceleration import ActingLaw, NoLaw, StressLaw
from qualcheck.spec.degradation import DegradationKeys, Tm21Prediction
from qualcheck.spec.fields import (
    SCALAR_SCHEMA,
    Cited,
    Duration,
    Name,
    Names,
    PositiveCount,
    PositiveNumber,
    PositiveShare,
    Text,
    WithStresses,
    quantity_in,
)
from qualcheck.spec.part import Use
from qualcheck.spec.validation import one_of

DistributionName = Literal["lognormal", "weibull", "exponential", "normal"]


class OwnStresses(WithStresses):
    """The stresses on one part of an assembly, where they differ from those under `use`."""


class BurnIn(WithStresses):
    """Ageing before service. Any other key is a stress; those that it does not state are as in service."""

    duration: Duration | None = None
    share_kept: PositiveShare | None = Field(None, alias="yield")
    """Instead of a duration: the burn-in lasts until only this share survives."""
    conditions: OwnStresses = Field(default_factory=OwnStresses)
    """The stresses may also stand here, as they do in a test."""

    @property
    def stresses(self) -> Mapping[str, Quantity]:
        return {**self.conditions.stresses, **self.__pydantic_extra__}

    @model_validator(mode="after")
    def _has_one_end(self) -> Self:
        if (self.duration is None) == (self.share_kept is None):
            raise ValueError("Write exactly one of duration or yield.")
        if self.conditions.stresses and self.__pydantic_extra__:
            raise ValueError("Write the stresses either all under 'conditions' or all beside it.")
        if self.share_kept == 1:
            raise ValueError("A yield of 100 % is no burn-in. Write less.")
        return self


class FromTests(Cited):
    tests: Annotated[Names, Field(min_length=1)]
    """The tests or screening steps whose evidence is used."""
    use: OwnStresses = Field(default_factory=OwnStresses)
    """Stresses in service that hold for this prediction alone."""

    def conditions_in(self, use: Use) -> Use:
        """The service as this prediction sees it."""
        own = self.use.stresses
        profile = tuple(phase.model_copy(update=own) for phase in use.profile)
        return use.model_copy(update={**own, "profile": profile})


class Accelerated(FromTests):
    acceleration: dict[Name, StressLaw] = {}
    """A law for each stress that the tests earn credit for."""

    @property
    def laws(self) -> Mapping[str, ActingLaw]:
        return {stress: law for stress, law in self.acceleration.items() if not isinstance(law, NoLaw)}


class LifeKeys(Accelerated):
    """A life distribution."""

    distribution: DistributionName | None = None
    """Lognormal unless stated, or unless the supplier reports another."""
    sigma: PositiveNumber | None = None
    """Fixes the standard deviation of ln life."""
    shape: PositiveNumber | None = None
    """Fixes the Weibull shape."""
    population: Literal["single", "limited", "mixed"] = "single"
    """`limited`: only a weak fraction ever fails. `mixed`: a weak fraction fails early, the rest later."""
    burn_in: BurnIn | None = None
    """Lives count from its end, among the devices that survive it."""

    @property
    def spread(self) -> float | None:
        """σ of ln life or 1/shape, where that is given."""
        return 1 / self.shape if self.shape else self.sigma

    @model_validator(mode="after")
    def _spread_fits_the_distribution(self) -> Self:
        if self.spread is None:
            return self
        key = one_of(self, "sigma", "shape")
        if key == "shape" and self.distribution != "weibull":
            raise ValueError("'shape' belongs to 'distribution: weibull'. For a lognormal life write sigma.")
        if self.distribution in ("exponential", "normal"):
            raise ValueError(f"The spread of {self.distribution} lives cannot be given. Remove '{key}'.")
        if not 0.01 <= self.spread <= 100:
            raise ValueError(f"'{key}' must lie between 0.01 and 100.")
        return self


class LifetimesPrediction(LifeKeys):
    """A life distribution from times to failure, from counts, or from the supplier's reported figures."""

    model: Literal["lifetimes"]
    mode: Text | None = None
    """The one failure mode to follow. Failures of other modes count as survivors up to their time."""


class DegradationPrediction(DegradationKeys, LifeKeys):
    """A life distribution from the times at which the devices' drift reaches a limit."""

    model: Literal["degradation"]


class ConstantRatePrediction(Accelerated):
    """Random failures, from the failures and device-hours of the tests."""

    model: Literal["constant_rate"]
    mode: Text | None = None
    """The one failure mode to count."""


class SeriesPrediction(Cited):
    """An assembly that fails with the first of its parts."""

    model: Literal["series"]
    of: dict[Name, PositiveCount]
    """How many there are of each prediction, such as {chip: 7}."""

    @model_validator(mode="after")
    def _has_parts(self) -> Self:
        if not self.of:
            raise ValueError("'of' names no part. Write it like {chip: 7}.")
        return self


class StrengthPrediction(FromTests):
    """The share of devices whose strength, such as a burnout current, lies below the stress in service."""

    model: Literal["stress_strength"]
    strength: str
    """The parameter that holds each device's strength."""
    stress: str
    """The stress under `use` that acts against it."""
    stress_deviation: Annotated[Quantity, quantity_in(example="5 %", least="zero"), SCALAR_SCHEMA] | None = (
        None
    )
    """The standard deviation of the highest stress that a device meets: an amount, or a percentage."""
    distribution: Literal["normal", "lognormal", "weibull"] = "normal"
    """Of the strength."""


Prediction = Annotated[
    DegradationPrediction
    | LifetimesPrediction
    | ConstantRatePrediction
    | SeriesPrediction
    | StrengthPrediction
    | Tm21Prediction,
    Field(discriminator="model"),
]


def parts_of(predictions: Mapping[str, Prediction], counts: Mapping[str, int]) -> dict[str, int]:
    """How many there are of each single prediction, with every series taken apart."""
    parts: dict[str, int] = {}
    for name, count in counts.items():
        prediction = predictions[name]
        inner = (
            parts_of(predictions, prediction.of) if isinstance(prediction, SeriesPrediction) else {name: 1}
        )
        for part, each in inner.items():
            parts[part] = parts.get(part, 0) + count * each
    return parts
