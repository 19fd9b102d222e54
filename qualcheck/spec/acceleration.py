"""The acceleration laws that a prediction may name, each with its constant given or `fit`."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field

from qualcheck.core.stresses import HIGHEST_ENERGY_EV
from qualcheck.core.units import ELECTRONVOLT, Quantity, parse_quantity
from qualcheck.spec.fields import AnyQuantity, Model, read_number, read_with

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


class NoLaw(Model):
    """Declares that the stress does not matter to this mechanism."""

    law: Literal["none"]


def _spell_out(data: Any) -> Any:
    return {"law": data} if isinstance(data, str) else data


ActingLaw = ThermalLaw | PowerLaw | ExponentialLaw | BazLaw
StressLaw = Annotated[ActingLaw | NoLaw, Field(discriminator="law"), BeforeValidator(_spell_out)]
