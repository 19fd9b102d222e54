"""The building blocks of the models. YAML scalars arrive as text, and these read them strictly."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from typing import Annotated, Any, ClassVar, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    GetPydanticSchema,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import core_schema

from qualcheck.core.stresses import CYCLE_ENDS, KNOWN_STRESS_UNITS, TEMPERATURES
from qualcheck.core.units import (
    CYCLES,
    ELECTRONVOLT,
    HOUR,
    KELVIN,
    NUMBER,
    PERCENT,
    Quantity,
    Unit,
    parse_quantity,
    parse_unit,
)


class Model(BaseModel):
    """Frozen, and refuses unknown keys. A bare value stands for `{shorthand: value}` where that is set."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)
    shorthand: ClassVar[str | None] = None

    @model_validator(mode="before")
    @classmethod
    def _spell_out(cls, data: Any) -> Any:
        if cls.shorthand and isinstance(data, str):
            return {cls.shorthand: data}
        if isinstance(data, dict) and None in data.values():
            # An empty value must not quietly become 'no limit': this one is valid for no field.
            return {key: EMPTY if value is None else value for key, value in data.items()}
        return data


EMPTY = object()


class Cited(Model):
    """A rule, with what the dossier prints about it."""

    title: str = ""
    """What the rule is called in the dossier."""
    clause: str = ""
    """The standard and clause that the rule comes from."""


def scalar(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError("A single value is needed here, not a list or further keys.")
    return value


def validated_by(function: Callable[[Any], Any]) -> GetPydanticSchema:
    """As pydantic's PlainValidator, which also builds a serializer for the type of each field, slowly."""
    return GetPydanticSchema(lambda *_: core_schema.no_info_plain_validator_function(function))


def read_with(reader: Callable[[str], Any], *words: str) -> GetPydanticSchema:
    """Keeps a scalar that is one of `words`. Any other goes to `reader`, which refuses it by ValueError."""
    return validated_by(lambda value: value if value in words else reader(scalar(value)))


def quantity_in(
    *units: Unit, example: str, least: Literal["positive", "zero"] | None = None
) -> GetPydanticSchema:
    """A validator for a quantity that measures the same as one of `units`."""

    def read(text: str) -> Quantity:
        quantity = parse_quantity(text)
        if units and not any(map(quantity.unit.measures_same, units)):
            raise ValueError(f"'{text}' is not {units[0].kind}. Write it like {example}.")
        if least == "positive" and quantity.value <= 0:
            raise ValueError(f"'{text}' must be greater than zero.")
        if least == "zero" and quantity.value < 0:
            raise ValueError(f"'{text}' cannot be negative.")
        return quantity

    return read_with(read)


def read_number(text: str) -> float:
    quantity = parse_quantity(text)
    if quantity.unit != NUMBER:
        raise ValueError(f"'{text}' should be a plain number, without a unit.")
    return quantity.value


def read_count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,12}", text):
        raise ValueError(f"'{text}' is not a count. Write a whole number, such as 11.")
    return int(text)


def read_share(text: str) -> float:
    """A percentage from 0 to 100 %, as a fraction."""
    quantity = parse_quantity(text)
    if not quantity.unit.measures_same(PERCENT) or quantity.unit == NUMBER:
        raise ValueError(f"'{text}' is not a percentage. Write it with its sign, like 60 %.")
    share = float(f"{quantity.to(NUMBER):.15g}")
    if not 0 <= share <= 1:
        raise ValueError(f"'{text}' must lie between 0 % and 100 %.")
    return share


def read_confidence(text: str) -> float | Literal["none"]:
    if text.casefold() == "none":
        return "none"
    if not 0.5 <= (confidence := read_share(text)) < 1:
        raise ValueError(f"A confidence of {text} bounds nothing. Write 50 % or more, and under 100 %.")
    return confidence


def read_flag(text: str) -> bool:
    if text.casefold() not in ("yes", "true", "no", "false"):
        raise ValueError(f"'{text}' is neither yes nor no.")
    return text.casefold() in ("yes", "true")


def _read_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ValueError(f"'{text}' is not a date. Write year-month-day, like 2026-11-30.") from None


def _read_format(text: str) -> int:
    if text != "1":
        raise ValueError(f"This qualcheck reads format 1, not '{text}'. A newer qualcheck may read it.")
    return 1


def _stated(text: str) -> str:
    if not text:
        raise ValueError("This cannot be left empty.")
    return text


def _positive(value: float) -> float:
    if value <= 0:
        raise ValueError("This must be greater than zero.")
    return value


def _above_absolute_zero(temperature: Quantity) -> Quantity:
    if temperature.to(KELVIN) <= 0:
        raise ValueError(f"{temperature} is not above absolute zero. Check the unit.")
    return temperature


def _name(text: str) -> str:
    if not re.fullmatch(r"[^./\x00-\x1f]{1,80}", text):
        raise ValueError(f"'{text[:80]}' cannot be a name. Write up to 80 characters, without '.' or '/'.")
    return text


class OneOrMore:
    """Lets a single value of one of `kinds` stand for a list of one."""

    def __init__(self, *kinds: type) -> None:
        self.kinds = kinds

    def __call__(self, value: Any) -> Any:
        return [value] if isinstance(value, self.kinds) else value


ONE_OR_MORE = BeforeValidator(OneOrMore(str))

Name = Annotated[str, AfterValidator(_name)]
Names = Annotated[tuple[str, ...], ONE_OR_MORE]
Text = Annotated[str, AfterValidator(_stated)]
Format = Annotated[int, read_with(_read_format), WithJsonSchema({"const": 1})]
Date = Annotated[date, read_with(_read_date)]
Flag = Annotated[bool, read_with(read_flag), WithJsonSchema({"type": ["boolean", "string"]})]
Count = Annotated[int, read_with(read_count)]
PositiveCount = Annotated[Count, AfterValidator(_positive)]
Number = Annotated[float, read_with(read_number)]
PositiveNumber = Annotated[Number, AfterValidator(_positive)]
Share = Annotated[float, read_with(read_share)]
PositiveShare = Annotated[Share, AfterValidator(_positive)]
Confidence = Annotated[float | Literal["none"], read_with(read_confidence)]
UnitField = Annotated[Unit, read_with(parse_unit)]
AnyQuantity = Annotated[Quantity, quantity_in(example="10 mA")]
Duration = Annotated[Quantity, quantity_in(HOUR, example="5000 h", least="positive")]
TimeOrCycles = Annotated[Quantity, quantity_in(HOUR, CYCLES, example="5000 h", least="zero")]
Energy = Annotated[Quantity, quantity_in(ELECTRONVOLT, example="0.5 eV", least="zero")]
Temperature = Annotated[Quantity, quantity_in(KELVIN, example="25 °C"), AfterValidator(_above_absolute_zero)]


class WithStresses(Model):
    """Fixed keys beside stresses of any name."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, AnyQuantity]

    @property
    def stresses(self) -> Mapping[str, Quantity]:
        return self.__pydantic_extra__

    @model_validator(mode="after")
    def _known_stresses_have_their_units(self) -> "WithStresses":
        for name, quantity in self.stresses.items():
            unit = KNOWN_STRESS_UNITS.get(name, quantity.unit)
            if not quantity.unit.measures_same(unit) or (unit == PERCENT and quantity.unit == NUMBER):
                raise ValueError(f"'{name}' is given as {quantity}. Write it in {unit}.")
            if name in (*TEMPERATURES, *CYCLE_ENDS):
                _above_absolute_zero(quantity)
        low, high = map(self.stresses.get, CYCLE_ENDS)
        if low and high and low.to(KELVIN) > high.to(KELVIN):
            raise ValueError(f"The low_temperature, {low}, is above the high_temperature, {high}. Swap them.")
        return self
