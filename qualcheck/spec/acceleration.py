"""The acceleration laws that a prediction may name, each with its constant given or `fit`."""

from abc import abstractmethod
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from qualcheck.core.stresses import HIGHEST_ENERGY_EV
from qualcheck.core.units import ELECTRONVOLT, Quantity, parse_quantity
from qualcheck.spec.fields import AnyQuantity, Model, PositiveNumber, read_number, read_with

Fitted = Literal["fit"]


def _read_energy(text: str) -> Quantity:
    energy = parse_quantity(text)
    if not energy.unit.measures_same(ELECTRONVOLT):
        raise ValueError(f"'{text}' is not an activation energy. Write it like 0.5 eV, or write 'fit'.")
    if abs(energy.to(ELECTRONVOLT)) > HIGHEST_ENERGY_EV:
        raise ValueError(f"No ageing has an activation energy of {text}. Check the figure and its unit.")
    return energy


_Energy = Annotated[Quantity | Fitted, read_with(_read_energy, "fit")]
_Number = Annotated[float | Fitted, read_with(read_number, "fit")]
_Quantity = Annotated[Quantity | Fitted, read_with(parse_quantity, "fit")]


class _WithConstant(Model):
    constant_key: ClassVar[str]

    @property
    def constant(self) -> Quantity | float | Fitted:
        constant: Quantity | float | Fitted = getattr(self, self.constant_key)
        return constant


class ThermalLaw(_WithConstant):
    """Life is proportional to exp(Ea/kT); for `eyring`, to exp(Ea/kT)/T."""

    constant_key = "activation_energy"
    law: Literal["arrhenius", "eyring"]
    activation_energy: _Energy
    """Such as 0.5 eV, or `fit`."""
    sees: Literal["junction"] | None = None
    """The mechanism lies in a chip that a cooler may hold below the oven's temperature."""


class PowerLaw(_WithConstant):
    """Life is proportional to the stress to the power of minus `exponent`."""

    constant_key = "exponent"
    law: Literal["power"]
    exponent: _Number
    """A number, or `fit`."""


class ExponentialLaw(_WithConstant):
    """Life is proportional to exp(−coefficient × stress); for `zhurkov`, to exp(−coefficient × stress/kT)."""

    constant_key = "coefficient"
    law: Literal["exponential", "zhurkov"]
    coefficient: _Quantity
    """Such as 0.05 /V, for `zhurkov` such as 0.002 eV/V; or `fit`."""


class BazLaw(_WithConstant):
    """Life is proportional to exp(−weight × stress/burnout)."""

    constant_key = "weight"
    law: Literal["baz"]
    burnout: AnyQuantity
    """The level of this stress that destroys the part at once."""
    weight: _Number
    """A number, or `fit`."""


class TabulatedLaw(_WithConstant):
    """Life is stated at some levels of the stress. It acts as a law whose constant is 1."""

    constant_key = "scale"
    scale: ClassVar[float] = 1.0

    @property
    @abstractmethod
    def corners(self) -> list[tuple[Quantity, float]]:
        """Rising levels, each with its life in any one unit."""

    @property
    @abstractmethod
    def reach(self) -> tuple[Quantity, Quantity]:
        """The gentlest test and the harshest service that it speaks for."""


class LifeCurve(TabulatedLaw):
    """ln life runs straight between the points (Evans 1968, appendix F)."""

    law: Literal["table"]
    points: Annotated[tuple[tuple[AnyQuantity, AnyQuantity], ...], Field(min_length=2)]
    """Pairs of a level and the life there, such as [[50 °C, 5e8 h], [100 °C, 1e8 h]]. Only ratios count."""

    @property
    def corners(self) -> list[tuple[Quantity, float]]:
        return [(level, life.to(self.points[0][1].unit)) for level, life in self.points]

    @property
    def reach(self) -> tuple[Quantity, Quantity]:
        return self.points[0][0], self.points[-1][0]

    @model_validator(mode="after")
    def _lives_fall(self) -> Self:
        lives = [life for _, life in self.corners]
        if min(lives) <= 0 or lives != sorted(lives, reverse=True):
            raise ValueError("The lives under 'points' must be above zero, and fall as the stress rises.")
        return self


class StatedFactor(TabulatedLaw):
    """One factor, for a test at least as harsh as `test` and a service no harsher than `use`."""

    law: Literal["factor"]
    factor: PositiveNumber
    test: AnyQuantity
    use: AnyQuantity

    @property
    def corners(self) -> list[tuple[Quantity, float]]:
        return [(self.use, self.factor), (self.test, 1.0)]

    @property
    def reach(self) -> tuple[Quantity, Quantity]:
        return self.test, self.use

    @model_validator(mode="after")
    def _accelerates(self) -> Self:
        if self.factor < 1:
            raise ValueError("'factor' is the life in service over that in the test. Write 1 or more.")
        return self


class NoLaw(Model):
    """Declares that the stress does not matter to this mechanism."""

    law: Literal["none"]


def _spell_out(data: Any) -> Any:
    return {"law": data} if isinstance(data, str) else data


ActingLaw = ThermalLaw | PowerLaw | ExponentialLaw | BazLaw | LifeCurve | StatedFactor
StressLaw = Annotated[ActingLaw | NoLaw, Field(discriminator="law"), BeforeValidator(_spell_out)]
