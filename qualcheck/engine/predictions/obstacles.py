"""What a prediction has to say beside its figures: obstacles, doubts, cautions and assumptions."""

from qualcheck.core.data_classes import dataclass, field
from qualcheck.core.formatting import capitalised, in_words
from qualcheck.core.record import Assumption, Caution
from qualcheck.engine.test_run import TestRun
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

    def doubt(self, reason: str, request: str = "", at_worst: float = float("inf")) -> None:
        self.doubts.append(Obstacle(reason, request, at_worst))

    def caution(self, code: str, message: str) -> None:
        self.cautions.append(Caution(code, message, self.about))

    def assume(self, message: str) -> None:
        self.assumptions.append(Assumption(message, self.about))

    def copy(self) -> "Remarks":
        return Remarks(self.about, [*self.obstacles], [*self.doubts], [*self.cautions], [*self.assumptions])


def lack(remarks: Remarks, run: TestRun, wanted: str) -> None:
    """Leaving a test out would let a supplier choose its best ones."""
    remarks.obstruct(
        f"The evidence holds no {wanted} for the test {called(run)}.",
        f"Please supply the {wanted} of the test {called(run)}.",
    )
