"""The order of a dossier: its chapters and sections, and where each finding stands in them."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import date
from typing import TypeVar

from qualcheck.core.data_classes import dataclass
from qualcheck.core.exhibits import Exhibit, Section
from qualcheck.core.formatting import capitalised, in_words, listing
from qualcheck.core.record import Finding, Record, Verdict, overall
from qualcheck.dossier.wording import is_suppliers_failure, requests

Item = TypeVar("Item")
Key = TypeVar("Key")

# The first part of an id. Any other is put into words as it stands.
_KIND_TITLES = {
    "evidence": "Evidence",
    "tests": "Tests",
    "families": "Derating of the parts",
    "predictions": "Life and failure rate",
    "requirements": "Reliability requirements",
    "claims": "Supplier’s claims",
}
# Each test, step or family of these has its own rows in the matrix.
_KINDS_OF_TRIAL = ("screening", "tests", "families")


@dataclass(frozen=True)
class Heading:
    number: str
    title: str

    @property
    def anchor(self) -> str:
        return f"section-{self.number}"


@dataclass(frozen=True)
class Subsection:
    heading: Heading
    section: Section
    findings: Sequence[Finding]

    @property
    def verdict(self) -> Verdict | None:
        return joint_verdict(self.findings) if self.findings else None


@dataclass(frozen=True)
class Chapter:
    heading: Heading
    subsections: Sequence[Subsection]


@dataclass(frozen=True)
class Group:
    """Rows of the compliance matrix that belong together: one test, or one kind of rule."""

    title: str
    findings: Sequence[Finding]

    @property
    def verdict(self) -> Verdict:
        return joint_verdict(self.findings)

    @property
    def file(self) -> str:
        """The file that most of its rules stand in."""
        files = Counter(finding.rule_at.file for finding in self.findings if finding.rule_at)
        return files.most_common(1)[0][0] if files else ""

    @property
    def passed(self) -> int:
        return sum(finding.verdict is Verdict.PASS for finding in self.findings)


class Outline:
    """`headings` holds the chapters that every dossier may have, by the name of their template."""

    def __init__(self, record: Record) -> None:
        self._titles = {name: run.title for name, run in record.tests.items()}
        self._titles |= {section.id: section.title for section in record.sections}
        self._count = 0
        findings = record.findings.values()
        has_waivers = any(finding.waiver for finding in findings)
        reservations = {"waivers": has_waivers, "deviations": record.deviations, "cautions": record.cautions}
        self.headings = {"matrix": self._next("Compliance matrix")}
        if names := [name for name, present in reservations.items() if present]:
            self.headings["reservations"] = self._next(capitalised(listing(names)))
        by_section = grouped(findings, lambda finding: finding.section)
        by_kind = grouped(record.sections, lambda section: _kind(section.id))
        self.chapters = [self._chapter(kind, sections, by_section) for kind, sections in by_kind.items()]
        if record.assumptions:
            self.headings["assumptions"] = self._next("Assumptions")
        self.headings["inputs"] = self._next("Inputs")
        self.headings["closing"] = self._next("Basis and sign-off")
        if requests(record) or any(map(is_suppliers_failure, findings)):
            self.headings["requests"] = self._next("Letter to the supplier")
        self.sections = {
            each.section.id: each.heading for chapter in self.chapters for each in chapter.subsections
        }
        self.groups = [
            Group(self.group_title(members[0]), members) for members in grouped(findings, group_of).values()
        ]

    @property
    def contents(self) -> list[tuple[Heading, Verdict | None]]:
        """Every heading in order, with the verdict of the findings that stand under it."""
        verdicts: dict[Heading, Verdict | None] = dict.fromkeys(self.headings.values())
        for chapter in self.chapters:
            verdicts |= {chapter.heading: None} | {each.heading: each.verdict for each in chapter.subsections}
        return sorted(verdicts.items(), key=lambda line: [*map(int, line[0].number.split("."))])

    def group_title(self, finding: Finding) -> str:
        group = group_of(finding)
        if group == _kind(group):
            return _kind_title(group)
        title = self._test_title(finding)
        is_step = _kind(group) == "screening" and "screen" not in title.casefold()
        return f"Screening: {title}" if is_step else title

    def short_title(self, finding: Finding) -> str:
        """A title under the heading of its test, which it need not repeat."""
        test = self._test_title(finding)
        return capitalised(finding.title.removeprefix(f"{test}: ")) if test else finding.title

    def full_title(self, finding: Finding) -> str:
        """A title that can stand alone, outside the matrix."""
        if _kind(finding.id) not in (*_KINDS_OF_TRIAL, "derating"):
            return finding.title
        group, title = self.group_title(finding), self.short_title(finding)
        return title if group.casefold() in title.casefold() else f"{group} · {title}"

    def _test_title(self, finding: Finding) -> str:
        group = group_of(finding)
        if group == _kind(group):
            return ""
        return self._titles.get(group) or capitalised(in_words(group.partition(".")[2]))

    def _next(self, title: str) -> Heading:
        self._count += 1
        return Heading(str(self._count), title)

    def _chapter(self, kind: str, sections: list[Section], findings: dict[str, list[Finding]]) -> Chapter:
        heading = self._next(_kind_title(kind))
        if [each.title for each in sections] == [heading.title]:
            return Chapter(heading, [Subsection(heading, sections[0], findings.get(sections[0].id, []))])
        subsections = []
        for number, each in enumerate(sections, 1):
            own = Heading(f"{heading.number}.{number}", _own_title(each))
            subsections.append(Subsection(own, each, findings.get(each.id, [])))
        return Chapter(heading, subsections)


def joint_verdict(findings: Collection[Finding]) -> Verdict:
    """The overall verdict of some findings, but never a plain pass that rests on a waiver."""
    verdict = overall(finding.verdict for finding in findings)
    is_waived = verdict is Verdict.PASS and any(finding.waiver for finding in findings)
    return Verdict.WAIVED if is_waived else verdict


def _kind(path: str) -> str:
    return path.partition(".")[0]


def _kind_title(kind: str) -> str:
    return _KIND_TITLES.get(kind, capitalised(in_words(kind)))


def _own_title(section: Section) -> str:
    """Without the word that its chapter says already, as in 'Prediction: Wear-out'."""
    word = _kind(section.id).removesuffix("s").capitalize()
    return capitalised(section.title.removeprefix(f"{word}: "))


def group_of(finding: Finding) -> str:
    """The id of its test, or else its kind of rule."""
    return ".".join(finding.id.split(".")[: 2 if _kind(finding.id) in _KINDS_OF_TRIAL else 1])


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


@dataclass(frozen=True, kw_only=True)
class Report:
    """`kind` stands above the title, as in 'Test plan'. `exhibits` come before the numbered `sections`."""

    kind: str
    title: str
    made_on: date
    exhibits: Sequence[Exhibit] = ()
    sections: Sequence[Section] = ()
