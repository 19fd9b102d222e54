"""A piece of a page that stands for a part of the stored result, and whether it says what that part says."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any

from qualcheck.core.record import Verdict
from qualcheck.dossier.seal.contents import ABSENT
from qualcheck.dossier.seal.figures import (
    figures_in,
    figures_of,
    is_among,
    is_number,
    quantity,
    reads_as,
    rounds_to,
    squeezed,
)
from qualcheck.dossier.seal.reading.ink import Box, Run, lines_of, text_of
from qualcheck.dossier.wording import dossier_number_of, shortened

VERDICT_WORD = re.compile(r"\b(pass|fail|inconclusive|waived)(?:ed|e?s)?\b", re.IGNORECASE)
WAIVERS = re.compile(r"with (\d+) waivers?", re.IGNORECASE)

_COUNT = re.compile(r"(\d[\d\u202f]*) ?([a-z]*)", re.IGNORECASE)
_MOST_PAGES = 999
_TICKS = "✓✔✗✘"
_UNITS_OF_MARGINS = {"%": "points", "dBm": "dB", "°C": "K"}


class Weight(Enum):
    CONTRADICTS = auto()
    MISLEADS = auto()  # by what it leaves out or adds, so that not even a reprint confirms it
    AMISS = auto()  # qualcheck's own templates never print that, but a company's might
    UNREAD = auto()


@dataclass(frozen=True)
class Fault:
    weight: Weight
    text: str


@dataclass(frozen=True)
class Statement:
    """`says` is a path into the result, or one of the words that docs/verifying.md lists."""

    says: str
    runs: Sequence[Run]

    @cached_property
    def text(self) -> str:
        return text_of(self.runs)

    @cached_property
    def first(self) -> Run:
        return lines_of(self.runs)[0][0]

    def fault(self, weight: Weight, what: str) -> Fault:
        return Fault(weight, f"Page {self.first.page} reads '{shortened(self.text, 100)}', {what}.")


@dataclass(frozen=True)
class Layout:
    """What the pages were taken for. Within `sealed`, by page, every figure must be in a statement.

    `settled` are runs that the layout has held to the result itself, and `quoted` the paths that they show.
    """

    statements: list[Statement] = field(default_factory=list)
    matrix: list[Statement] = field(default_factory=list)
    sealed: list[tuple[int, Box]] = field(default_factory=list)
    pictures: list[tuple[int, Box]] = field(default_factory=list)
    settled: list[Run] = field(default_factory=list)
    quoted: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    has_marked_cover: bool = False


@dataclass(frozen=True)
class Facts:
    """The stored result, the company's style, and the texts that names of tests and files come from."""

    result: Mapping[str, Any]
    style: Mapping[str, Any]
    specifications: Sequence[str]

    @property
    def findings(self) -> Mapping[str, Mapping[str, Any]]:
        findings: Mapping[str, Mapping[str, Any]] = self.result["findings"]
        return findings

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(finding["verdict"] for finding in self.findings.values())

    @cached_property
    def number(self) -> str:
        return dossier_number_of(
            self.result["checked_on"], [each["sha256"] for each in self.result["inputs"]]
        )

    @cached_property
    def _names(self) -> str:
        files = [each["name"] for each in self.result["inputs"]]
        titles = [each["title"] for each in self.findings.values()]
        stated = [*self.result["subject"].values(), *self.style.values()]
        return "\n".join([*self.specifications, *self.findings, *files, *titles, *map(str, stated)])

    @cached_property
    def named_figures(self) -> set[float]:
        return set(figures_in(self._names))

    @cached_property
    def named_words(self) -> str:
        return squeezed(self._names)

    @cached_property
    def largest_count(self) -> int:
        """The most that a page number, a section number or 'so many more' can be."""
        lists = [self.findings, *(each for each in self.result.values() if isinstance(each, list))]
        devices = (len(each["failed_devices"]) for each in self.findings.values())
        return max(_MOST_PAGES, sum(map(len, lists)), *devices)

    def is_loose(self, says: str) -> bool:
        """Whether such a statement stands for no one value."""
        return says in ("name", "reference") or (says != "subject" and isinstance(self.at(says), dict | list))

    @cached_property
    def all_figures(self) -> set[float]:
        return {*figures_of(self.result), *self.named_figures}

    def at(self, path: str) -> Any:
        return look_up({**self.result, "style": self.style, "number": self.number}, path)


def look_up(part: Any, path: str) -> Any:
    """A key may itself hold a '/'."""
    steps = path.split("/")
    while steps:
        keyed = {str(index): each for index, each in enumerate(part)} if isinstance(part, list) else part
        keys = ("/".join(steps[:end]) for end in range(len(steps), 0, -1))
        key = next((key for key in keys if key in keyed), None) if isinstance(keyed, Mapping) else None
        if key is None:
            return ABSENT
        part, steps = keyed[key], steps[key.count("/") + 1 :]
    return part


def verdict_in(text: str) -> str:
    """The verdict, if `text` is nothing else. A tick before it must be of its kind."""
    found = VERDICT_WORD.fullmatch(text.strip(f"{_TICKS} .:!?–"))
    verdict = found[1].lower() if found else ""
    return "" if set(text) & set(_TICKS[2:] if verdict == Verdict.PASS else _TICKS[:2]) else verdict


def joint_verdict(findings: Iterable[Mapping[str, Any]]) -> str:
    verdicts = {finding["verdict"] for finding in findings}
    worst_first = (Verdict.FAIL, Verdict.INCONCLUSIVE, Verdict.WAIVED, Verdict.PASS)
    return next((each.value for each in worst_first if each in verdicts), Verdict.INCONCLUSIVE.value)


def dropped_head(printed: str, title: str) -> str | None:
    """What a printed title leaves to the heading above it, or None if it is another title."""
    parts = title.split(": ")
    cuts = (cut for cut in range(len(parts)) if reads_as(printed, ": ".join(parts[cut:])))
    return next((": ".join(parts[:cut]) for cut in cuts), None)


def sources_of(statement: Statement, facts: Facts) -> list[str]:
    """The paths that it shows. Of a whole object, those are the keys that hold one of its figures."""
    stored, printed = facts.at(statement.says), figures_in(statement.text)
    if not isinstance(stored, dict):
        return [statement.says]
    held = {key: set(figures_of(each)) for key, each in stored.items()}
    return [f"{statement.says}/{key}" for key in held if any(is_among(each, held[key]) for each in printed)]


def fault_of(statement: Statement, facts: Facts) -> Fault | None:
    says, text = statement.says, statement.text
    if says == "subject":
        subject = facts.result["subject"]
        stored = subject["specification"] + (subject["revision"] and f", revision {subject['revision']}")
        if reads_as(text, stored) or reads_as(text, f"{subject['specification']} {subject['revision']}"):
            return None
        return statement.fault(Weight.AMISS, f"where the specification is {stored}")
    if facts.is_loose(says):
        return _loose_fault(statement, facts)
    stored = facts.at(says)
    if says == "tally":
        stored = ", ".join(f"{count} {verdict}" for verdict, count in facts.counts.items())
        agrees = _is_tally(text, facts)
    elif stored is ABSENT:
        if not re.search(r"\w", text):
            return None
        return statement.fault(Weight.AMISS, f"where the result has no {says}")
    elif says == "verdict":
        waivers = [int(count) for count in WAIVERS.findall(text)]
        agrees = verdict_in(WAIVERS.sub("", text)) == stored and set(waivers) <= {
            facts.counts[Verdict.WAIVED]
        }
    elif says.rpartition("/")[2].startswith("verdict") and stored in tuple(Verdict):
        agrees = verdict_in(text) == stored
    elif is_number(stored):
        agrees = _is_figure(text, stored, says, facts)
    elif says.endswith("/title"):
        agrees = dropped_head(text, str(stored)) is not None
    elif stored is None or stored == "":
        agrees = not figures_in(text) and not VERDICT_WORD.search(text)
    else:
        agrees = reads_as(text, str(stored))
    shown = f"{stored:.6g}" if is_number(stored) else shortened(json.dumps(stored, ensure_ascii=False), 100)
    return None if agrees else statement.fault(Weight.CONTRADICTS, f"where the result has {shown} ({says})")


def _is_tally(text: str, facts: Facts) -> bool:
    """Each count stands before its verdict, or is that of all findings."""
    for count, word in _COUNT.findall(text):
        verdict = verdict_in(word)
        if figures_in(count) != [facts.counts[verdict] if verdict else len(facts.findings)]:
            return False
    return not VERDICT_WORD.search(_COUNT.sub("", text))


def _is_figure(text: str, stored: float, says: str, facts: Facts) -> bool:
    read = quantity(text)
    if read is None or not rounds_to(stored, read[0]):
        return False
    owner, _, key = says.rpartition("/")
    unit = facts.at(f"{owner}/unit")
    if not read[1] or not isinstance(unit, str):
        return not figures_in(read[1]) and not VERDICT_WORD.search(read[1])
    units = {unit, _UNITS_OF_MARGINS.get(unit, unit) if key == "margin" else unit}
    # Not squeezed, since mW is not MW.
    return any(_letters(read[1]) in (_letters(each), _letters(each).removesuffix("s")) for each in units)


def _letters(unit: str) -> str:
    return "".join(each if each.isascii() else squeezed(each) or each for each in "".join(unit.split()))


def _loose_fault(statement: Statement, facts: Facts) -> Fault | None:
    """Text that is no one value. It may name figures that are there, but never pass for a verdict."""
    says, text = statement.says, statement.text
    if verdict_in(text) or (says not in ("name", "reference") and "/" not in says):
        return statement.fault(Weight.UNREAD, "and nothing says of what")
    if says == "reference":
        is_plain = "%" not in text and all(1 <= each <= facts.largest_count for each in figures_in(text))
        return None if is_plain else statement.fault(Weight.UNREAD, "which is no page, section or count")
    known = facts.all_figures if says == "name" else set(figures_of(facts.at(says)))
    if all(is_among(figure, known) for figure in figures_in(text)):
        return None
    return statement.fault(
        Weight.UNREAD if "/" not in says else Weight.AMISS, "a figure that the result lacks"
    )
