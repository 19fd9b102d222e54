"""Failure criteria, and what a drift limit means on a parameter in a given unit."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from qualcheck.core.units import (
    CYCLES,
    DECIBEL,
    HOUR,
    KELVIN,
    NUMBER,
    PERCENT,
    VOLT,
    Quantity,
    Unit,
    UnitError,
    parse_quantity,
)
from qualcheck.spec.fields import (
    ONE_OR_MORE,
    AnyQuantity,
    Cited,
    Confidence,
    Flag,
    Model,
    Names,
    PositiveNumber,
    Temperature,
    TimeOrCycles,
    quantity_in,
    read_with,
)
from qualcheck.spec.limits import DRIFT_KEYS, Amount, DriftKey, Levels, Limit, PlainLimit

Statistic = Literal["mean", "mean_share", "median", "standard_deviation", "range", "ratio"]
DriftMeasure = Literal["relative", "difference", "decibels"]


def _read_point(text: str) -> Quantity:
    point = parse_quantity(text)
    if not point.unit.measures_same(HOUR) and not point.unit.measures_same(CYCLES):
        raise ValueError(f"'{text}' is no read point. Write a time, a number of cycles, or 'end'.")
    return point


ReadPoint = Annotated[Quantity | Literal["end"], read_with(_read_point, "end")]


class Capability(Cited):
    """Cpk: the distance from the mean to the nearer limit, over three sample deviations."""

    min: PositiveNumber
    confidence: Confidence = "none"
    """With it, the lower confidence bound of Cpk must reach `min`."""


class Outliers(Model):
    beyond: PositiveNumber
    """Devices fail that lie more robust deviations (interquartile range / 1.35) from their lot's median."""


class Reference(Model):
    """The qualified lots: their mean and standard deviation, or the files that hold their readings."""

    shorthand = "file"
    mean: AnyQuantity | None = None
    standard_deviation: Annotated[Quantity, quantity_in(example="10 mV", least="positive")] | None = None
    file: Names = ()
    """Tables or STDF files, named from the folder of the specification."""

    @model_validator(mode="before")
    @classmethod
    def _from_list(cls, data: object) -> object:
        return {"file": data} if isinstance(data, list) else data

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> Self:
        if [each is None for each in (self.mean, self.standard_deviation)] != [bool(self.file)] * 2:
            raise ValueError("Write both mean and standard_deviation, or else the name of a table.")
        return self


class Shift(Cited):
    max: PositiveNumber
    """How far the lot's mean may lie from that of the qualified lots, in their standard deviations."""
    reference: Reference = Field(alias="from")


class Criterion(Levels):
    """Limits on one parameter. All of them must hold, at every read point."""

    parameter: str
    increase: PlainLimit | None = None
    """The largest rise from the device's own baseline reading."""
    decrease: PlainLimit | None = None
    """The largest fall from the device's own baseline reading."""
    change: PlainLimit | None = None
    """The largest rise or fall from the device's own baseline reading."""
    allowed: Names = Field((), alias="is")
    """For an observation: yes, no, or the texts that are acceptable."""
    baseline: TimeOrCycles | None = None
    """The read point that drift is counted from; 0 h unless stated."""
    read_at: Annotated[tuple[ReadPoint, ...], ONE_OR_MORE] = ()
    """Read points that every device must have, as times or `end`."""
    measured_at: Annotated[tuple[Temperature, ...], ONE_OR_MORE] = ()
    """The criterion applies to readings taken at these temperatures, and needs each of them."""
    and_between: Flag = False
    """It also applies to any reading taken between those temperatures, or at none that is stated."""
    instead_of: str | None = None
    """Another criterion of the test, which need not be read where this one is and shows a drift."""
    above_stress: str | None = None
    """Readings must also lie above this stress's rating, and its level in service, where those are stated."""
    at_constant: str | None = None
    """The stress that must have been held, for this criterion to stand in."""
    plot: Literal["root_time"] | None = None
    """Also draws the logarithm of each reading's share of its baseline against the root of time."""
    statistic: Statistic | None = None
    """Judge this figure of several devices instead of each device. `ratio` is highest over lowest."""
    per: Literal["lot", "group"] = "lot"
    """What the statistic is taken over."""
    if_stated: Flag = False
    """Where a test has no readings at all, the supplier's count of failures is taken to cover this limit."""
    cpk: Capability | None = None
    outliers: Outliers | None = None
    shift: Shift | None = None

    @property
    def is_of_distribution(self) -> bool:
        """Whether it holds a lot against its own spread, or against the qualified lots."""
        return bool(self.cpk or self.outliers or self.shift)

    @property
    def has_only_levels(self) -> bool:
        return not (self.drifts or self.statistic or self.is_of_distribution)

    @property
    def drifts(self) -> dict[DriftKey, Limit]:
        return {key: limit for key in DRIFT_KEYS if (limit := getattr(self, key)) is not None}

    @property
    def is_of_spread(self) -> bool:
        return self.statistic in ("standard_deviation", "range", "ratio")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not (self.levels or self.drifts or self.allowed or self.is_of_distribution):
            raise ValueError(
                "There is no limit. Write min, max, above, below, increase, decrease, change or is."
            )
        if self.cpk and not self.levels:
            raise ValueError("'cpk' needs a limit on the level. Write min or max beside it.")
        if self.is_of_distribution and self.statistic:
            raise ValueError("cpk, outliers and shift are of single devices. Remove 'statistic'.")
        if self.baseline is not None and not self.drifts:
            raise ValueError("'baseline' belongs to increase, decrease or change, and there is none.")
        if "per" in self.model_fields_set and self.statistic is None:
            raise ValueError("'per' needs a 'statistic', such as mean.")
        if self.and_between and len(self.measured_at) < 2:
            raise ValueError("'and_between' needs two or more temperatures under 'measured_at'.")
        if (self.instead_of or self.plot) and not self.drifts:
            raise ValueError("'instead_of' and 'plot' belong to increase, decrease or change.")
        return self

    def judged_unit(self, unit: Unit) -> Unit:
        """The unit of what is judged, for a parameter in `unit`."""
        if self.statistic in ("ratio", "mean_share"):
            return NUMBER
        if self.statistic in ("standard_deviation", "range"):
            return DECIBEL if unit.logarithmic else KELVIN if unit.offset else unit
        return unit


def drift_measure(amount: Amount, unit: Unit) -> DriftMeasure:
    """How a drift limit applies to readings in `unit`. Raises UnitError where that is unclear."""
    given = amount.quantity.unit
    if amount.basis == "points":
        if unit != PERCENT:
            raise UnitError(f"'points' is for a parameter in %, and this one is in '{unit}'.")
        return "difference"
    if given == PERCENT and unit == PERCENT and amount.basis is None:
        number = amount.quantity.text
        raise UnitError(
            f"On a parameter in %, '{amount}' is ambiguous. "
            f"Write '{number} points' or '{number} % of initial'."
        )
    if given == PERCENT or (given.measures_same(NUMBER) and given != NUMBER and given != unit):
        if unit == DECIBEL or unit.offset:
            raise UnitError(f"A percentage of a reading in {unit} has no meaning. Write a difference.")
        return "relative"
    if given == DECIBEL and unit != DECIBEL:
        if unit.measures_same(VOLT) or unit.measures_same(KELVIN):
            raise UnitError(f"dB stands for a ratio of powers, and this is {unit.kind}. Write a percentage.")
        return "decibels"
    if given.logarithmic:
        raise UnitError(f"'{amount}' is a level. Write a drift in dB.")
    if not given.is_like(unit):
        raise UnitError(
            f"'{amount}' is {given.kind}, but the parameter is in '{unit}'. Write a percentage, or a "
            f"difference in '{unit}'."
        )
    return "difference"
