"""The detail specification as a whole."""

from collections.abc import Iterator, Mapping
from typing import Literal

from qualcheck.core.data_classes import dataclass, field
from qualcheck.core.errors import Place
from qualcheck.core.formatting import in_words
from qualcheck.core.record import Caution, Deviation, Pack
from qualcheck.spec.fields import Confidence, Format, Model, Name, Names, Text
from qualcheck.spec.part import Parameter, Part, Use
from qualcheck.spec.predictions import Prediction
from qualcheck.spec.requirements import Requirement
from qualcheck.spec.rules import EvidenceRules, Family, ScreeningStep, StressRange, TestRules, Waiver
from qualcheck.spec.yaml_loader import Document

Stage = Literal["screening", "tests"]


class Specification(Model):
    """With its includes merged and its values filled in."""

    format: Format
    id: Text
    title: str = ""
    revision: str = ""
    description: str = ""
    scope: Names = ()
    """What a verdict does and does not mean. Page one prints it, with that of every included file."""
    buyer: str = ""
    """The company that issues the specification."""
    confidence: Confidence | None = None
    """One-sided; the default for requirements and claims."""
    decision_rule: Literal["simple", "guard_band"] = "simple"
    part: Part = Part()
    parameters: dict[Name, Parameter] = {}
    use: Use = Use()
    evidence: EvidenceRules = EvidenceRules()
    screening: dict[Name, ScreeningStep] = {}
    """The steps, in order."""
    tests: dict[Name, TestRules] = {}
    derating: dict[Name, StressRange] = {}
    families: dict[Name, Family] = {}
    """The limits on the parts of a parts list. Each family may include packs of its own."""
    predictions: dict[Name, Prediction] = {}
    requirements: dict[Name, Requirement] = {}
    waivers: dict[str, Waiver] = {}
    """By the id of the finding."""

    @property
    def predicts_from_parts(self) -> bool:
        return any(each.reads_parts for each in self.predictions.values())

    @property
    def takes_parts(self) -> bool:
        return bool(self.families) or self.predicts_from_parts

    def all_tests(self) -> Iterator[tuple[Stage, str, TestRules]]:
        """The screening steps in order, then the tests."""
        yield from (("screening", name, step) for name, step in self.screening.items())
        yield from (("tests", name, test) for name, test in self.tests.items())

    def run_id(self, name: str) -> str | None:
        """The id of the test or screening step that a prediction names. A test comes before a step."""
        for found in (f"tests.{name}", f"screening.{name}", name):
            stage, _, own = found.partition(".")
            if (stage == "tests" and own in self.tests) or (stage == "screening" and own in self.screening):
                return found
        return None

    def parameter_title(self, name: str) -> str:
        return self.parameters[name].title or in_words(name)


@dataclass(frozen=True)
class LoadedSpecification:
    """A specification with where each value came from. `relaxed` holds it as each waiver relaxes it."""

    spec: Specification
    document: Document
    packs: tuple[Pack, ...]
    deviations: tuple[Deviation, ...]
    relaxed: Mapping[str, Specification]
    cautions: tuple[Caution, ...] = ()  # on junction temperatures that were stated too low
    references: Mapping[str, Mapping[str, bytes]] = field(default_factory=dict)  # by rule, then by file

    def place(self, rule_id: str) -> Place:
        """Where the rule with a dotted id such as `tests.life.sample` is written."""
        return self.document.place(tuple(rule_id.split(".")))
