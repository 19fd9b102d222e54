"""What the keys of every model of prediction tell the rest of the program."""

from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

from pydantic import Field

from qualcheck.core.units import Quantity, Unit
from qualcheck.spec.acceleration import ActingLaw, NoLaw, StressLaw
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.fields import Cited, Name, Names, WithStresses
from qualcheck.spec.part import Use
from qualcheck.spec.requirements import MEASURES, Requirement
from qualcheck.spec.rules import CoversMission

FailureSource = Literal["reported", "lifetimes", "counts", "measurements"]


class OwnStresses(WithStresses):
    """The stresses on one part of an assembly, where they differ from those under `use`."""


class StatedDistribution(NamedTuple):
    name: str | None
    sigma: float | None
    shape: float | None


class PredictionKeys(Cited):
    """A model overrides what it has. Each default has nothing, and answers for no failure."""

    # The figures that a requirement can limit, and those of them that need no service life.
    gives: ClassVar[tuple[str, ...]] = MEASURES
    ageless: ClassVar[tuple[str, ...]] = ()
    # Where it finds the failures that it answers for. All others must be answered for by a rule.
    counts_failures_in: ClassVar[tuple[FailureSource, ...]] = ()
    # The keys under a claim's `assumes` that it can be worked out with.
    assumable: ClassVar[tuple[str, ...]] = ()
    reads_parts: ClassVar[bool] = False

    @property
    def test_names(self) -> tuple[str, ...]:
        return ()

    @property
    def parts(self) -> Mapping[str, int]:
        """The other predictions that it is made of, with the number of each."""
        return {}

    @property
    def stated_laws(self) -> Mapping[str, StressLaw]:
        """By stress, with those that are declared not to matter."""
        return {}

    @property
    def laws(self) -> Mapping[str, ActingLaw]:
        return {}

    @property
    def stresses_read(self) -> tuple[str, ...]:
        """Those that the evidence of its tests must state."""
        return tuple(self.laws)

    @property
    def parameters_read(self) -> Mapping[str, str]:
        """Those that it takes from the readings without a criterion, each with the key that names it."""
        return {}

    @property
    def stresses_borne(self) -> Mapping[str, str]:
        """Those that it takes from the service without a law, each with the key that names it."""
        return {}

    @property
    def own_stresses(self) -> Mapping[str, Quantity]:
        """Those in service that hold for this prediction alone."""
        return {}

    @property
    def burn_in_stresses(self) -> Mapping[str, Quantity]:
        return {}

    @property
    def followed_criterion(self) -> str | None:
        """The one whose readings it projects to their limit."""
        return None

    @property
    def followed_mode(self) -> str | None:
        return None

    @property
    def stated_distribution(self) -> StatedDistribution | None:
        """Of its lives. None if it fits none."""
        return None

    @property
    def has_constant_rate(self) -> bool:
        return "failure_rate" in self.ageless

    @property
    def has_mean(self) -> bool:
        """Whether every device fails in the end, so that the mean life is finite."""
        return True

    @property
    def wears_out(self) -> bool:
        """Whether its failures are other than random, so that a constant rate beside it leaves them out."""
        return False

    def needs_age(self, kind: str) -> bool:
        """Whether this figure depends on the service life."""
        return kind not in self.ageless

    def conditions_in(self, use: Use) -> Use:
        """The service as this prediction sees it."""
        return use

    def with_own_stresses(self, change: Callable[[OwnStresses], OwnStresses]) -> Self:
        """With a change to the stresses in service that hold for this prediction alone."""
        return self

    def misfit(self, requirement: Requirement) -> str:
        """Why it cannot give what the requirement limits. Empty if it can."""
        is_given = requirement.kind in self.gives
        return "" if is_given else f"This model gives no '{requirement.kind}'. Limit its '{self.gives[0]}'."

    def unit_misfits(self, read: Mapping[str, Unit], borne: Mapping[str, Unit]) -> Iterator[tuple[str, str]]:
        """Each key that does not suit the units of `parameters_read` and `stresses_borne`, and why."""
        yield from ()

    def criterion_misfits(self, criterion: Criterion) -> Iterator[str]:
        """Why it cannot follow the readings of its `followed_criterion`."""
        yield from ()

    def drift_misfits(self, requirement: Requirement) -> Iterator[str]:
        """If it `gives` a drift: why it cannot give this one, or this selection."""
        yield from ()

    def beyond_planning(self) -> str | None:
        """What it has that no test can be planned for. None if there are no plans for its model at all."""
        return None


class FromTests(PredictionKeys):
    tests: Annotated[Names, Field(min_length=1)]
    """The tests or screening steps whose evidence is used."""

    @property
    def test_names(self) -> tuple[str, ...]:
        return self.tests


class UnderOwnStresses(FromTests):
    use: OwnStresses = Field(default_factory=OwnStresses)
    """Stresses in service that hold for this prediction alone."""

    @property
    def own_stresses(self) -> Mapping[str, Quantity]:
        return self.use.stresses

    def conditions_in(self, use: Use) -> Use:
        own = self.use.stresses
        profile = tuple(phase.model_copy(update=own) for phase in use.profile)
        return use.model_copy(update={**own, "profile": profile})

    def with_own_stresses(self, change: Callable[[OwnStresses], OwnStresses]) -> Self:
        return self.model_copy(update={"use": change(self.use)})


class Accelerated(UnderOwnStresses):
    assumable: ClassVar[tuple[str, ...]] = ("acceleration", "activation_energy")
    acceleration: dict[Name, StressLaw] = {}
    """A law for each stress that the tests earn credit for."""

    @property
    def stated_laws(self) -> Mapping[str, StressLaw]:
        return self.acceleration

    @property
    def laws(self) -> Mapping[str, ActingLaw]:
        return {stress: law for stress, law in self.acceleration.items() if not isinstance(law, NoLaw)}

    def misfit(self, requirement: Requirement) -> str:
        return ""

    def beyond_planning(self) -> str | None:
        return ""


def mission_keys(rule: CoversMission) -> Accelerated:
    """Its laws and its service, in the form in which predictions have them."""
    own = OwnStresses().model_copy(update=rule.use.stresses)
    return Accelerated.model_construct(tests=(), acceleration=rule.acceleration, use=own)
