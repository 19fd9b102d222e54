"""The limits on what is predicted."""

from typing import Annotated, Literal, Self, cast

from pydantic import Field, model_validator

from qualcheck.core.formatting import listing
from qualcheck.core.units import CYCLES, FIT, HOUR, KELVIN, NUMBER, PERCENT, Unit
from qualcheck.spec.degradation import DriftKeys
from qualcheck.spec.fields import (
    ONE_OR_MORE,
    Cited,
    Confidence,
    Duration,
    Model,
    Names,
    Number,
    PositiveShare,
)
from qualcheck.spec.limits import LOWER_KEYS, LevelKey, amounts_of, value_of
from qualcheck.spec.rules import Range
from qualcheck.spec.validation import one_of

Measure = Literal["failure_rate", "life", "fraction_failed"]
ValidityCode = Literal["shape_differs", "law_misfit", "distribution_misfit", "constant_differs"]

MEASURES = ("failure_rate", "life", "fraction_failed")

# For each kind of requirement, the further keys that it takes.
_KINDS = {
    "failure_rate": ("rate", "over", "confidence", "bounds"),
    "life": ("fraction", "statistic", "truncation", "confidence", "bounds"),
    "fraction_failed": ("over", "truncation", "confidence", "bounds"),
    "drift": ("share", "confidence"),
    "selection": (),
    "free_of": ("significance",),
    "extrapolation": (),
    "temperature_span": (),
}

# For each limited figure: its units, and an example that shows which way its limit goes.
_LIMITS: dict[str, tuple[tuple[Unit, ...], str]] = {
    "failure_rate": ((FIT,), "{max: 500 FIT}"),
    "life": ((HOUR, CYCLES), "{min: 10 years}"),
    "fraction_failed": ((PERCENT,), "{max: 1 %}"),
    "extrapolation": ((NUMBER,), "{max: 10}"),
    "temperature_span": ((KELVIN,), "{max: 60 K}"),
}


class Truncation(Model):
    """A selection that discards the devices which a predictor, such as their first drift, ranks worst."""

    share_kept: PositiveShare = Field(alias="yield")
    correlation: Number
    """Of the predictor with ln life, from 0 to 1. At 1 it finds exactly the shortest lives."""

    @model_validator(mode="after")
    def _selects(self) -> Self:
        if not 0.01 <= self.share_kept < 1 or not 0 <= self.correlation <= 1:
            raise ValueError("Write a 'yield' from 1 % to under 100 %, and a 'correlation' from 0 to 1.")
        return self


class Requirement(DriftKeys, Cited):
    of: Annotated[Names, Field(min_length=1)]
    """The predictions that it limits. Several act together, as parts in series."""
    failure_rate: Range | None = None
    """Such as {max: 500 FIT}."""
    rate: Literal["greater", "end", "average", "peak"] = "greater"
    """Which failure rate: by default the greater of that at the end of service and the average."""
    life: Range | None = None
    """In operating time, such as {min: 10 years}."""
    fraction: PositiveShare = 0.5
    """The share that may have failed at that life."""
    statistic: Literal["mean"] | None = None
    """Limits the mean life, or MTTF, in place of the life at a `fraction`."""
    truncation: Truncation | None = None
    """The limit holds for the devices that a selection keeps."""
    fraction_failed: Range | None = None
    """By the end of service, such as {max: 1 %}."""
    over: Duration | None = None
    """The calendar time that a rate or a fraction failed refers to, where it is not `use.life`."""
    confidence: Confidence | None = None
    """One-sided; `none` asks for the point estimate."""
    bounds: Literal["calibrated", "likelihood", "wald", "iec"] = "calibrated"
    free_of: Annotated[tuple[ValidityCode, ...], ONE_OR_MORE] = ()
    """Cautions on the validity of the model, which the data must be able to test and must not raise."""
    significance: PositiveShare = 0.05
    """How often a test under `free_of` may reject a model that is right."""
    extrapolation: Range | None = None
    """How many times the test's length the prediction may reach in time, such as {max: 10}."""
    temperature_span: Range | None = None
    """How far service may lie from the temperatures tested, such as {max: 60 K}."""

    @property
    def kind(self) -> str:
        return one_of(self, *_KINDS)

    @property
    def measure(self) -> Measure | None:
        """The figure in service that is limited, if this is a requirement of that sort."""
        return cast(Measure, self.kind) if self.kind in MEASURES else None

    @property
    def is_mean(self) -> bool:
        return self.statistic == "mean"

    @property
    def limits(self) -> Range:
        limits: Range = getattr(self, self.kind)
        return limits

    @property
    def in_cycles(self) -> bool:
        """Whether it limits a life that is counted in cycles."""
        return self.life is not None and any(each.quantity.unit == CYCLES for each in self.life.amounts)

    def limit_in(self, unit: Unit) -> tuple[LevelKey, float]:
        [(key, limit)] = self.limits.levels.items()
        # Every limit here is a span, so that 60 °C is 60 K.
        return key, value_of(limit, lambda amount: amount.quantity.to(unit, difference=True))

    @model_validator(mode="after")
    def _keys_belong_together(self) -> Self:
        kind = self.kind
        strays = self.model_fields_set - {kind, *_KINDS[kind], "of", *Cited.model_fields}
        if strays:
            named = listing([f"'{key}'" for key in sorted(strays)], conjunction="or")
            raise ValueError(f"A requirement on '{kind}' takes no {named}.")
        if len(set(self.of)) < len(self.of):
            raise ValueError("'of' names a prediction twice. For several like parts, use 'model: series'.")
        if self.fraction == 1 or self.significance >= 0.5:
            raise ValueError("Write a 'fraction' under 100 %, and a 'significance' under 50 %.")
        if self.is_mean and self.model_fields_set & {"fraction", "truncation"}:
            raise ValueError("A mean life takes no 'fraction' and no 'truncation'.")
        if kind == "free_of" and not self.free_of:
            raise ValueError("'free_of' names no caution. Write it like [shape_differs, law_misfit].")
        if kind in _LIMITS:
            _check_limit(kind, self.limits, *_LIMITS[kind])
        return self


def _check_limit(kind: str, limits: Range, units: tuple[Unit, ...], example: str) -> None:
    (key, limit), *others = limits.levels.items()
    if others or (key in LOWER_KEYS) != ("min" in example):
        raise ValueError(f"Write '{kind}' as one limit, such as {example}.")
    for amount in amounts_of(limit):
        units = tuple(unit for unit in units if amount.quantity.unit.is_like(unit))
        if not units or amount.basis or amount.quantity.value <= 0:
            raise ValueError(f"'{amount}' is no limit for '{kind}'. Write it like {example}.")
        if kind == "fraction_failed" and amount.quantity.to(NUMBER) >= 1:
            raise ValueError(f"'{amount}' allows every device to fail. Write it like {example}.")
