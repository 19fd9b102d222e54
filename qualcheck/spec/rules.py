"""What a specification asks of one test or screening step, of the evidence as a whole, and of derating."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from qualcheck.core.references import references_in
from qualcheck.core.units import NUMBER, PERCENT, WATT, Quantity
from qualcheck.spec.acceleration import StressLaw
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.fields import (
    Cited,
    Energy,
    Flag,
    Model,
    Name,
    Names,
    PositiveCount,
    PositiveNumber,
    PositiveShare,
    Text,
    WithStresses,
    quantity_in,
)
from qualcheck.spec.limits import AcceptNumber, Levels, StressLimit
from qualcheck.spec.yaml_loader import KeyPath


class Range(Levels):
    """Limits on one figure."""

    @model_validator(mode="before")
    @classmethod
    def _is_no_bare_value(cls, data: object) -> object:
        if isinstance(data, str):
            raise ValueError(f"Say which way the limit goes: write {{min: {data}}} or {{max: {data}}}.")
        return data

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if not self.levels:
            raise ValueError("There is no limit. Write min, max, above or below.")
        return self


class StressRange(Range):
    """Limits on a stress. A percentage is a share of its rating, unless the stress is itself in %."""

    min: StressLimit | None = None
    above: StressLimit | None = None
    max: StressLimit | None = None
    below: StressLimit | None = None
    of: str | None = None
    """The rating that shares refer to, where it is not the one named like the stress."""
    above_reading: str | None = None
    """A parameter, such as a laser's threshold, whose first readings a test's stress must exceed."""
    read_as: str | None = None
    """A parameter that shows this stress, such as the operating current. Its readings must not belie it."""
    if_stated: Flag = False
    """Where the stress is not stated, the dossier says so in place of a finding."""


class SetPoints(Range):
    apart_from: str | None = None
    """Another stress, which must have been held while this one was varied."""
    with_ageing: Flag = False
    """A level shows something only if a device failed there, or was read before and after."""


class Sample(Cited):
    min: PositiveCount | None = None
    """The fewest devices."""
    ltpd: PositiveShare | None = None
    """The sample must accept a lot with this share of defectives at most one time in ten."""
    accept: AcceptNumber | None = None
    """The most devices that may fail: a count, a percentage or `any`. In a test 0, in screening any."""
    per: Literal["lot"] | None = None
    """With `lot`, the fewest devices and the accept number hold for each production lot."""
    lost: Literal["unread", "failed"] = "unread"
    """What a device with missing readings counts as."""
    destructive: Flag = False
    """A reading destroys the device, so each is read at one read point only."""


class Controls(Cited):
    """Unstressed devices that are read beside the sample, to expose drift of the measuring set-up."""

    min: PositiveCount = 1
    criteria: dict[Name, Criterion] = {}


class Choice(Cited):
    """A statement of the evidence that must be one of these."""

    shorthand = "one_of"
    one_of: Names

    @model_validator(mode="before")
    @classmethod
    def _from_list(cls, data: object) -> object:
        return {"one_of": data} if isinstance(data, list) else data


class Screened(Cited):
    """The devices of a test must have passed the screening."""

    shorthand = "required"
    required: Flag = True


class Confirms(Cited):
    """A gentle test must bear out the predictions that follow one of its criteria in other tests."""

    shorthand = "factor"
    factor: PositiveNumber = 2.0
    """How many times the drift that a prediction leads one to expect this test may show."""


class Equivalent(Cited):
    """Allows another temperature, for the time that ages the part as much by Arrhenius."""

    activation_energy: Energy
    temperature: Range
    """The temperatures that may be used instead."""


class Alternative(Model):
    """Conditions that hold together. Any key but `duration` is a stress."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, StressRange]
    duration: Range | None = None

    @property
    def stresses(self) -> Mapping[str, StressRange]:
        return self.__pydantic_extra__


class Conditions(Alternative):
    """Any key but `duration` and `one_of` is a stress."""

    one_of: Annotated[tuple[Alternative, ...], Field(min_length=1)] = ()
    """Each device must have met one of these whole, as well as the conditions beside them."""

    @model_validator(mode="after")
    def _alternatives_ask_something(self) -> Self:
        if any(
            not each.duration and all(rule.if_stated for rule in each.stresses.values())
            for each in self.one_of
        ):
            raise ValueError(
                "An alternative under one_of asks for nothing, so any test would meet it. Remove it."
            )
        return self

    @property
    def parts(self) -> dict[KeyPath, Alternative]:
        """Itself and its alternatives, by their paths below `conditions`."""
        return {(): self} | {("one_of", index): each for index, each in enumerate(self.one_of)}

    @property
    def durations(self) -> list[Range]:
        """Its own, and those of its alternatives."""
        return [each.duration for each in self.parts.values() if each.duration]

    @property
    def first_choice(self) -> Alternative:
        """Its own limits with those of the first alternative: what a new test is planned for."""
        first = self.one_of[0] if self.one_of else self
        return Alternative.model_construct(
            None, duration=self.duration or first.duration, **{**first.stresses, **self.stresses}
        )


class SweepRange(Model):
    """How far up its light-current curves a laser is judged. Without it, as far as they rise."""

    nominal_power: Annotated[Quantity, quantity_in(WATT, example="20 mW")]
    up_to: Annotated[Quantity, quantity_in(PERCENT, example="120 %", least="positive")] = Quantity(
        100, PERCENT
    )
    """A share of the nominal power. A sweep that stops short of it cannot show that there is no kink."""

    rated: Annotated[Quantity, quantity_in(PERCENT, example="150 %", least="positive")] | None = None
    """The rated power, as such a share. The curves are judged up to the greater of the two."""

    @property
    def reach(self) -> Quantity:
        return max(self.up_to, self.rated or self.up_to, key=lambda each: each.to(NUMBER))

    @property
    def watts(self) -> float:
        return self.nominal_power.to(WATT) * self.reach.to(NUMBER)

    @model_validator(mode="after")
    def _is_positive(self) -> Self:
        if self.watts <= 0:
            raise ValueError("'nominal_power' must be greater than zero.")
        return self


class CoversMission(Cited):
    """The test must age its devices at least as much as `use` does, by these laws."""

    acceleration: Annotated[dict[Name, StressLaw], Field(min_length=1)]
    """A law for each stress that the test earns credit for."""
    use: WithStresses = Field(default_factory=WithStresses)
    """Stresses in service that hold for this rule alone."""


class Applies(Cited):
    """Whether a test that is only for some parts is for this one. Written as yes, no, or a pack's `$name`."""

    shorthand = "answer"
    answer: Flag | None = None
    question: str = ""
    name: str = ""
    """The name under `values` that answers the question."""


class TestRules(Cited):
    applies: Applies | None = None
    aliases: Names = ()
    """Other names under which a supplier's table may list this test."""
    component: str = ""
    """For a test of a piece part, such as a photodiode, whose serial numbers are its own."""
    conditions: Conditions = Conditions()
    set_points: dict[Name, SetPoints] = {}
    """At how many different levels of each stress the test must run."""
    steps: Range | None = None
    """Through how many rising levels of a stress each device must be taken."""
    at_junction: Flag = False
    """Its rules on `temperature` are meant for the chip, which a cooler may hold at another."""
    group_size: Range | None = None
    """How many devices each `group` must list, such as the chips of a digit."""
    failures: Range | None = None
    """For a test to destruction: the share of the devices that it must bring to fail."""
    equivalent: Equivalent | None = None
    covers_mission: CoversMission | None = None
    sample: Sample | None = None
    criteria: dict[Name, Criterion] = {}
    sweeps: SweepRange | None = None
    controls: Controls | None = None
    lots: Range | None = None
    """How many production lots the devices must come from."""
    performed_by: Choice | None = None
    """Who must have run the test, such as buyer."""
    specimen: Choice | None = None
    """What must have been tested, such as module."""
    screened: Screened | None = None
    confirms: Confirms | None = None
    age: Range | None = None
    """How old the test may be on the day of the check."""

    @property
    def is_set_aside(self) -> bool:
        return self.applies is not None and self.applies.answer is False

    def in_force(self) -> Self:
        """A test that does not apply keeps only its names, so that a failure in it is still seen."""
        kept = ("title", "clause", "applies", "aliases", "component")
        dropped = {key: field.default for key, field in type(self).model_fields.items() if key not in kept}
        return self.model_copy(update=dropped) if self.is_set_aside else self

    @property
    def all_criteria(self) -> list[Criterion]:
        """Those of the sample, then those of the controls."""
        return [*self.criteria.values(), *(self.controls.criteria.values() if self.controls else ())]


class SlowerThan(Cited):
    """The lot's median relative drift per hour must be `factor` times slower than in an earlier step."""

    step: str
    parameter: str
    factor: PositiveNumber = 1.0


class ScreeningStep(TestRules):
    slower_than: SlowerThan | None = None


class EvidenceRules(Model):
    part_number: Choice | None = None
    """The part numbers that the evidence may be for."""
    age: Range | None = None
    """How old the oldest test may be on the day of the check."""


def _written_out(references: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name for each in references for name in references_in(each))


class Family(Model):
    """The parts of a list that have the same limits."""

    title: str = ""
    aliases: Names = ()
    """Other names that a list may give it, or the letters of its references, such as C."""
    derating: dict[Name, StressRange] = {}


class Waiver(Model):
    lot: Text
    """The lot for which it holds, or `any`."""
    reason: Text
    approved_by: Text
    up_to: dict[str, object] = {}
    """Relaxed limits, written as in the rule itself. The waiver holds only where they are met."""
    as_found: str = ""
    """The finding as it stood when it was waived. The waiver lapses once that changes."""
    references: Annotated[Names, AfterValidator(_written_out)] = ()
    """The parts of a list for which alone it holds, such as [C7, R1-R4]. It then needs no `lot`."""

    @model_validator(mode="before")
    @classmethod
    def _references_need_no_lot(cls, data: object) -> object:
        return {"lot": "any"} | data if isinstance(data, dict) and data.get("references") else data
