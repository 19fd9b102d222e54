"""The models that turn the evidence of tests into lives and failure rates in service."""

from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar, Literal, Self, get_args

from pydantic import Field, model_validator

from qualcheck.core.units import ELECTRONVOLT, PERCENT, Quantity, Unit
from qualcheck.spec.acceleration import ActingLaw, NoLaw, StressLaw, ThermalLaw
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.degradation import DegradationKeys, Path
from qualcheck.spec.fields import (
    Duration,
    Name,
    PositiveCount,
    PositiveNumber,
    PositiveShare,
    Text,
    WithStresses,
    quantity_in,
)
from qualcheck.spec.prediction_keys import (
    Accelerated,
    FromTests,
    OwnStresses,
    PredictionKeys,
    StatedDistribution,
    UnderOwnStresses,
)
from qualcheck.spec.requirements import MEASURES, Requirement
from qualcheck.spec.validation import one_of

DistributionName = Literal["lognormal", "weibull", "exponential", "normal"]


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


class LifeKeys(Accelerated):
    """A life distribution."""

    assumable: ClassVar[tuple[str, ...]] = (*Accelerated.assumable, "distribution", "sigma", "shape")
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
    def has_mean(self) -> bool:
        return self.population != "limited"

    @property
    def spread(self) -> float | None:
        """σ of ln life or 1/shape, where that is given."""
        return 1 / self.shape if self.shape else self.sigma

    @property
    def stated_distribution(self) -> StatedDistribution:
        return StatedDistribution(self.distribution, self.sigma, self.shape)

    @property
    def burn_in_stresses(self) -> Mapping[str, Quantity]:
        return self.burn_in.stresses if self.burn_in else {}

    def beyond_planning(self) -> str:
        features = {
            "a weak population": self.population != "single",
            "normal lives": self.distribution == "normal",
            "a burn-in to a yield": bool(self.burn_in and self.burn_in.share_kept),
        }
        return next(filter(features.get, features), "")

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

    counts_failures_in = ("reported", "lifetimes", "counts", "measurements")
    assumable = (*LifeKeys.assumable, "mode")
    model: Literal["lifetimes"]
    mode: Text | None = None
    """The one failure mode to follow. Failures of other modes count as survivors up to their time."""

    @property
    def followed_mode(self) -> str | None:
        return self.mode

    @property
    def wears_out(self) -> bool:
        return self.distribution != "exponential"


class LarsonMillerPrediction(UnderOwnStresses):
    """Each life is carried to service at a constant T × (C + log10 of the hours)."""

    counts_failures_in = ("lifetimes", "counts", "measurements")
    model: Literal["larson_miller"]
    constant: PositiveNumber
    """C, such as 15 or 20."""
    stress: Literal["temperature", "junction_temperature"] = "temperature"
    distribution: Literal["lognormal", "weibull"] = "lognormal"
    acceleration: dict[Name, Literal["none"]] = {}
    """`none` for each other stress that does not matter."""

    @property
    def laws(self) -> Mapping[str, ActingLaw]:
        """The lives are carried over beforehand. This law earns nothing, but has the stress checked."""
        idle = ThermalLaw.model_construct(law="arrhenius", activation_energy=Quantity(0, ELECTRONVOLT))
        return {self.stress: idle}

    @property
    def stated_laws(self) -> Mapping[str, StressLaw]:
        return {**dict.fromkeys(self.acceleration, NoLaw(law="none")), **self.laws}

    @property
    def wears_out(self) -> bool:
        return True

    @model_validator(mode="after")
    def _constant_is_usual(self) -> Self:
        if not 5 <= self.constant <= 50:
            raise ValueError("'constant' is C in T × (C + log10 of the hours). Write 5 to 50, such as 20.")
        return self


class DegradationPrediction(DegradationKeys, LifeKeys):
    """A life distribution from the times at which the devices' drift reaches a limit."""

    gives = (*MEASURES, "drift", "selection")
    counts_failures_in = ("measurements",)
    model: Literal["degradation"]

    @property
    def followed_criterion(self) -> str:
        return self.criterion

    @property
    def wears_out(self) -> bool:
        return True

    def criterion_misfits(self, criterion: Criterion) -> Iterator[str]:
        limits_rise = criterion.max or criterion.below or criterion.increase or criterion.change
        if criterion.statistic:
            name = self.criterion
            yield f"The criterion '{name}' limits a statistic of the lot. A path follows one device."
        elif self.path.law == "thermal_feedback" and not limits_rise:
            yield "Thermal feedback raises the drive current, so the criterion must limit its rise."

    def drift_misfits(self, requirement: Requirement) -> Iterator[str]:
        if self.burn_in:
            advice = "Name a prediction without 'burn_in'."
            yield f"'drift' and 'selection' follow the readings themselves. {advice}"
        if requirement.selection and len(self.tests) > 1:
            advice = "Name a prediction that uses only one."
            yield f"Devices are selected from one test or screening step. {advice}"
        if requirement.selection and self.path.exponent == "fit":
            yield "An exponent for each device is too loose to select by. Give the path a number, or 'lot'."


class DestructivePrediction(Accelerated):
    """Lives from readings that destroy the device, taken of groups that were aged for different times."""

    assumable = ()
    model: Literal["destructive"]
    criterion: str
    """The criterion of the tests whose one limit ends a life."""
    path: Path = Field(default_factory=lambda: Path(law="auto"))
    """The law that the mean follows: `linear`, `power`, `exponential`, or `auto` unless stated."""

    @property
    def followed_criterion(self) -> str:
        return self.criterion

    def criterion_misfits(self, criterion: Criterion) -> Iterator[str]:
        if criterion.statistic or criterion.drifts or len(criterion.levels) != 1:
            yield f"Give the criterion '{self.criterion}' one limit on each reading, such as min: 5 N."

    def beyond_planning(self) -> None:
        return None

    @model_validator(mode="after")
    def _has_one_path_for_all(self) -> Self:
        if self.path.law not in ("auto", "linear", "power", "exponential"):
            raise ValueError("Destructive readings take the path auto, linear, power or exponential.")
        if self.path.exponent == "fit" or self.path.start:
            raise ValueError("One reading of a device allows neither 'exponent: fit' nor 'from'. Remove it.")
        return self


class ConstantRatePrediction(Accelerated):
    """Random failures, from the failures and device-hours of the tests."""

    ageless = ("failure_rate",)
    counts_failures_in = ("lifetimes", "counts", "measurements")
    assumable = (*Accelerated.assumable, "mode")
    model: Literal["constant_rate"]
    mode: Text | None = None
    """The one failure mode to count."""

    @property
    def followed_mode(self) -> str | None:
        return self.mode


class SeriesPrediction(PredictionKeys):
    """An assembly that fails with the first of its parts."""

    model: Literal["series"]
    of: dict[Name, PositiveCount]
    """How many there are of each prediction, such as {chip: 7}."""

    @property
    def parts(self) -> Mapping[str, int]:
        return self.of

    def misfit(self, requirement: Requirement) -> str:
        return ""

    @model_validator(mode="after")
    def _has_parts(self) -> Self:
        if not self.of:
            raise ValueError("'of' names no part. Write it like {chip: 7}.")
        return self


class PartsPrediction(PredictionKeys):
    """The sum of the failure rates that a parts list quotes, each at its part's own temperature."""

    ageless = ("failure_rate",)
    reads_parts = True
    model: Literal["parts"]


class StrengthPrediction(Accelerated):
    """The share of devices whose strength, such as a burnout current, lies below the stress in service."""

    gives = ageless = ("fraction_failed",)
    assumable = ()
    model: Literal["stress_strength"]
    strength: str
    """The parameter that holds each device's strength."""
    stress: str
    """The stress under `use` that acts against it."""
    stress_deviation: Annotated[Quantity, quantity_in(example="5 %", least="zero")] | None = None
    """The standard deviation of the highest stress that a device meets: an amount, or a percentage."""
    distribution: Literal["normal", "lognormal", "weibull"] = "normal"
    """Of the strength."""
    falls_with_age: PositiveNumber | None = None
    """The power of the age by which ln strength falls, such as 1 or 0.5. `acceleration` weighs the ageing."""

    def needs_age(self, kind: str) -> bool:
        return self.falls_with_age is not None

    def beyond_planning(self) -> None:
        return None

    @model_validator(mode="after")
    def _laws_are_given(self) -> Self:
        if self.laws and not self.falls_with_age:
            raise ValueError("A law under 'acceleration' needs 'falls_with_age', such as 1.")
        if any(law.constant == "fit" for law in self.laws.values()):
            raise ValueError("Strengths cannot give the constant of a law. State it.")
        if (self.falls_with_age or 0) > 5:
            raise ValueError("'falls_with_age' is the power of the age, such as 1 or 0.5. Write at most 5.")
        return self

    @property
    def parameters_read(self) -> Mapping[str, str]:
        return {self.strength: "strength"}

    @property
    def stresses_borne(self) -> Mapping[str, str]:
        return {self.stress: "stress"}

    def unit_misfits(self, read: Mapping[str, Unit], borne: Mapping[str, Unit]) -> Iterator[tuple[str, str]]:
        unit = borne[self.stress]
        given = self.stress_deviation.unit if self.stress_deviation else PERCENT
        if not read.get(self.strength, unit).measures_same(unit):
            yield (
                "strength",
                f"'{self.strength}' is not {unit.kind}, so it cannot be set against {self.stress}.",
            )
        elif given != PERCENT and (given.logarithmic or not given.measures_same(unit)):
            yield (
                "stress_deviation",
                f"Write the deviation as a percentage, or as {unit.kind} in a linear unit.",
            )

    def misfit(self, requirement: Requirement) -> str:
        if requirement.fraction_failed:
            return ""
        return "Stress against strength gives no life or rate. Limit its 'fraction_failed'."


class Tm21Prediction(FromTests):
    """The light maintenance of LEDs, projected as in IES TM-21-11."""

    gives = ("life",)
    model: Literal["tm21"]
    criterion: str
    """The criterion that gives the light output at the end of life, such as `decrease: 30 %`."""
    acceleration: dict[Name, StressLaw] = {}
    """`none` for a stress that does not matter. The law on temperature is always a fitted Arrhenius law."""

    @property
    def ignored(self) -> list[str]:
        """The stresses that are declared not to matter."""
        return [stress for stress, law in self.acceleration.items() if isinstance(law, NoLaw)]

    @property
    def stated_laws(self) -> Mapping[str, StressLaw]:
        return self.acceleration

    @property
    def stresses_read(self) -> tuple[str, ...]:
        return ("temperature",)

    @property
    def followed_criterion(self) -> str:
        return self.criterion

    def criterion_misfits(self, criterion: Criterion) -> Iterator[str]:
        if not (criterion.min or criterion.above or criterion.decrease or criterion.change):
            yield "TM-21 follows a falling light output. Give the criterion a limit such as decrease: 30 %."
        if criterion.baseline is not None and criterion.baseline.value > 0:
            yield "TM-21 counts from the reading at 0 h. Name a criterion without a later 'baseline'."

    def misfit(self, requirement: Requirement) -> str:
        if (
            len(requirement.of) == 1
            and requirement.life
            and requirement.fraction == 0.5
            and not requirement.is_mean
        ):
            return ""
        return "TM-21 gives the life of the average device alone. Limit its 'life', without a 'fraction'."

    @model_validator(mode="after")
    def _keeps_its_own_law(self) -> Self:
        for stress, law in self.acceleration.items():
            is_own = isinstance(law, ThermalLaw) and (law.law, law.constant) == ("arrhenius", "fit")
            if not (is_own if stress in ("temperature", "junction_temperature") else isinstance(law, NoLaw)):
                raise ValueError(
                    "TM-21 fits its own Arrhenius law between the tested temperatures, and has no other. "
                    f"Remove the law on '{stress}'."
                )
        return self


# The table of models. The engine finds each by its name, in `engine/predictions/models/`.
Prediction = Annotated[
    DegradationPrediction
    | DestructivePrediction
    | LifetimesPrediction
    | LarsonMillerPrediction
    | ConstantRatePrediction
    | SeriesPrediction
    | PartsPrediction
    | StrengthPrediction
    | Tm21Prediction,
    Field(discriminator="model"),
]


def model_names() -> list[str]:
    return [get_args(keys.model_fields["model"].annotation)[0] for keys in get_args(get_args(Prediction)[0])]


def parts_of(predictions: Mapping[str, Prediction], counts: Mapping[str, int]) -> dict[str, int]:
    """How many there are of each single prediction, with every series taken apart."""
    parts: dict[str, int] = {}
    for name, count in counts.items():
        for part, each in (parts_of(predictions, predictions[name].parts) or {name: 1}).items():
            parts[part] = parts.get(part, 0) + count * each
    return parts
