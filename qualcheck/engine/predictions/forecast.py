"""What every model of prediction takes, and what it gives."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from qualcheck.core.exhibits import Exhibit, Note, Section
from qualcheck.core.formatting import capitalised, in_words
from qualcheck.core.record import Assumption, Caution
from qualcheck.engine.case import Case
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.degradation.path_lives import PathLives
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.evidence_file import Reported, StressStep
from qualcheck.evidence.tables import Lifetimes
from qualcheck.life.fitting import Fit
from qualcheck.life.targets import RateKind, Target
from qualcheck.spec.requirements import Measure
from qualcheck.spec.specification import Specification


def called(run: TestRun) -> str:
    """A test as it reads in a sentence, after the words 'the test'."""
    return f"'{run.rules.title or in_words(run.name)}'"


def title_of(spec: Specification, prediction: str) -> str:
    return spec.predictions[prediction].title or capitalised(in_words(prediction))


@dataclass(frozen=True)
class Obstacle:
    """Why something cannot be shown, with what would mend it. `request` can be sent to the supplier.

    For a doubt, `at_worst` is how many times higher the failure rate could be.
    """

    reason: str
    request: str = ""
    at_worst: float = float("inf")


@dataclass
class Remarks:
    """What a prediction has to say. A doubt leaves the estimate standing, but lets no requirement pass."""

    about: str
    obstacles: list[Obstacle] = field(default_factory=list)
    doubts: list[Obstacle] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)

    def obstruct(self, reason: str, request: str = "") -> None:
        if (obstacle := Obstacle(reason, request)) not in self.obstacles:
            self.obstacles.append(obstacle)

    def caution(self, code: str, message: str) -> None:
        self.cautions.append(Caution(code, message, self.about))

    def assume(self, message: str) -> None:
        self.assumptions.append(Assumption(message, self.about))

    def copy(self) -> "Remarks":
        return Remarks(self.about, [*self.obstacles], [*self.doubts], [*self.cautions], [*self.assumptions])


@dataclass(frozen=True)
class Source:
    """The lives that one test gives. For `reported` figures the table is one row, at the median life.

    `length` is how long the test ran, in the table's unit; NaN where nobody says.
    """

    run: TestRun
    table: Lifetimes
    length: float
    steps: tuple[StressStep, ...] = ()
    reported: Reported | None = None


@dataclass(frozen=True)
class Sample:
    """The evidence of a prediction, before any law or distribution is fitted to it."""

    sources: tuple[Source, ...]
    remarks: Remarks
    paths: PathLives | None = None


@dataclass(frozen=True)
class Asked:
    """A figure in service: the rate or the fraction failed over `hours`, or the life at `fraction`."""

    measure: Measure
    hours: float = float("nan")
    fraction: float = 0.5
    rate: RateKind = "end"


@dataclass(frozen=True, kw_only=True)
class Forecast:
    """A prediction, worked out. It has no `fit` where an obstacle stood in the way of making one."""

    name: str
    model: str
    title: str
    remarks: Remarks
    sample: Sample | None = None
    fit: Fit | None = None
    dead_share: float = 0.0

    @property
    def id(self) -> str:
        return f"predictions.{self.name}"

    @property
    def estimable(self) -> bool:
        return not self.remarks.obstacles

    def target(self, asked: Asked, parts: int = 1) -> Target:
        """The figure as a function of the fit's parameters, for that many like parts in series."""
        raise TypeError(f"{self.id} has no fit to take {asked.measure} from")

    def outcome(
        self, remarks: Remarks, figures: Mapping[str, Any], exhibits: Callable[[], Iterable[Exhibit]]
    ) -> Outcome:
        """What the prediction adds to the record."""
        reason = " ".join(obstacle.reason for obstacle in remarks.obstacles)

        def build() -> Iterator[Exhibit]:
            if reason:
                yield Note(f"There is no estimate. {reason}")
            yield from exhibits()

        heading = {"model": self.model, "estimable": self.estimable} | ({"reason": reason} if reason else {})
        return Outcome(
            cautions=remarks.cautions,
            assumptions=remarks.assumptions,
            sections=[Section(self.id, f"Prediction: {self.title}", "deferred", (build,))],
            predictions={self.name: heading | dict(figures)},
        )


@dataclass(frozen=True)
class Inquiry:
    """One prediction to work out. A `sample` stands in for the evidence; `forecast_of` gives the others."""

    case: Case
    name: str
    sample: Sample | None
    forecast_of: Callable[[str], Forecast]

    @property
    def identity(self) -> dict[str, Any]:
        """The fields that name a forecast."""
        prediction = self.case.spec.predictions[self.name]
        return {"name": self.name, "model": prediction.model, "title": title_of(self.case.spec, self.name)}

    def new_remarks(self) -> Remarks:
        return Remarks(f"predictions.{self.name}")
