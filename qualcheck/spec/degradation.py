"""The keys of predictions from drift, and of the requirements that only such predictions can meet."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from qualcheck.core.errors import suggest
from qualcheck.core.units import CYCLES, HOUR, KELVIN, PERCENT, Quantity, UnitError
from qualcheck.spec.acceleration import NoLaw, StressLaw, ThermalLaw
from qualcheck.spec.criteria import Criterion, drift_measure
from qualcheck.spec.fields import (
    SCALAR_SCHEMA,
    Cited,
    Energy,
    Model,
    Name,
    Names,
    PositiveShare,
    Share,
    Temperature,
    TimeOrCycles,
    quantity_in,
    read_number,
    read_with,
)
from qualcheck.spec.limits import Amount, amounts_of
from qualcheck.spec.rules import Range, TestRules
from qualcheck.spec.validation import Fault

if TYPE_CHECKING:
    from qualcheck.spec.specification import Specification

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
Span = Annotated[Quantity, _SPAN, SCALAR_SCHEMA]
Exponent = Annotated[float | Fitted, read_with(_read_exponent), SCALAR_SCHEMA]
CharacteristicTemperature = Annotated[
    Quantity, quantity_in(KELVIN, example="70 K", least="positive"), SCALAR_SCHEMA
]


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


class Tm21Prediction(Cited):
    """The light maintenance of LEDs, projected as in IES TM-21-11."""

    model: Literal["tm21"]
    tests: Annotated[Names, Field(min_length=1)]
    """The tests whose readings are used."""
    criterion: str
    """The criterion that gives the light output at the end of life, such as `decrease: 30 %`."""
    acceleration: dict[Name, StressLaw] = {}
    """`none` for a stress that does not matter. The law on temperature is always a fitted Arrhenius law."""

    @property
    def ignored(self) -> list[str]:
        """The stresses that are declared not to matter."""
        return [stress for stress, law in self.acceleration.items() if isinstance(law, NoLaw)]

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


def degradation_faults(spec: "Specification") -> Iterator[Fault]:
    for name, prediction in spec.predictions.items():
        if isinstance(prediction, DegradationKeys | Tm21Prediction):
            messages = _criterion_problems(spec, prediction, getattr(prediction, "tests", ()))
            yield from (Fault(("predictions", name, "criterion"), text) for text in dict.fromkeys(messages))
    for name, requirement in spec.requirements.items():
        if isinstance(requirement, DriftKeys) and (requirement.drift or requirement.selection):
            messages = _requirement_problems(spec, requirement, getattr(requirement, "of", ()))
            yield from (Fault(("requirements", name), text) for text in dict.fromkeys(messages))


def _named_tests(spec: "Specification", names: tuple[str, ...]) -> Iterator[tuple[str, TestRules]]:
    """The tests and screening steps that exist among `names`. A test comes before a step of its name."""
    known: dict[str, TestRules] = {}
    for stage, name, rules in spec.all_tests():
        known[name] = known[f"{stage}.{name}"] = rules
    return ((name, known[name]) for name in names if name in known)


def _criterion_problems(
    spec: "Specification", prediction: DegradationKeys | Tm21Prediction, tests: tuple[str, ...]
) -> Iterator[str]:
    wanted, found = prediction.criterion, []
    for test, rules in _named_tests(spec, tests):
        if wanted in rules.criteria:
            found.append(rules.criteria[wanted])
        else:
            yield f"The test '{test}' has no criterion '{wanted}'. {suggest(wanted, rules.criteria)}"
    if len({(c.parameter, *c.levels.items(), *c.drifts.items()) for c in found}) > 1:
        yield f"The criterion '{wanted}' differs between the tests, so their lives cannot be pooled."
    for criterion in found:
        if criterion.allowed:
            yield f"The criterion '{wanted}' is an observation. A path needs a measured figure."
        elif len(criterion.measured_at) > 1:
            yield f"The criterion '{wanted}' is measured at several temperatures. A path follows one."
        elif isinstance(prediction, Tm21Prediction):
            yield from _tm21_problems(criterion)
        elif criterion.statistic:
            yield f"The criterion '{wanted}' limits a statistic of the lot. A path follows one device."
        elif prediction.path.law == "thermal_feedback" and not (
            criterion.max or criterion.below or criterion.increase or criterion.change
        ):
            yield "Thermal feedback raises the drive current, so the criterion must limit its rise."


def _tm21_problems(criterion: Criterion) -> Iterator[str]:
    if not (criterion.min or criterion.above or criterion.decrease or criterion.change):
        yield "TM-21 follows a falling light output. Give the criterion a limit such as decrease: 30 %."
    if criterion.baseline is not None and criterion.baseline.value > 0:
        yield "TM-21 counts from the reading at 0 h. Name a criterion without a later 'baseline'."


def _requirement_problems(spec: "Specification", keys: DriftKeys, of: tuple[str, ...]) -> Iterator[str]:
    if any(name not in spec.predictions for name in of):
        return
    prediction: object = spec.predictions[of[0]] if len(of) == 1 else None
    if not isinstance(prediction, DegradationKeys):
        yield "'drift' and 'selection' need one prediction under 'of', with model: degradation."
        return
    if spec.use.life is None:
        yield "Drift is projected to the end of service. State 'life' under 'use'."
    if getattr(prediction, "burn_in", None):
        yield "'drift' and 'selection' follow the readings themselves. Name a prediction without 'burn_in'."
    if keys.selection and len(getattr(prediction, "tests", ())) > 1:
        yield "Devices are selected from one test or screening step. Name a prediction that uses only one."
    if keys.selection and prediction.path.exponent == "fit":
        yield "An exponent for each device is too loose to select by. Give the path a number, or 'lot'."
    for _, rules in _named_tests(spec, getattr(prediction, "tests", ())):
        criterion = rules.criteria.get(prediction.criterion)
        if keys.drift and criterion and criterion.parameter in spec.parameters:
            for limit in keys.drift.levels.values():
                try:
                    drift_measure(next(amounts_of(limit)), spec.parameters[criterion.parameter].unit)
                except UnitError as error:
                    yield str(error)
