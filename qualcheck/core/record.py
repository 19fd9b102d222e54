"""The record of one check. Every output is written from it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from typing import Any

from qualcheck.core.errors import Place
from qualcheck.core.exhibits import Section
from qualcheck.core.files import InputFile


class Verdict(StrEnum):
    """`PASS`, `FAIL`, `INCONCLUSIVE`, or for a finding `WAIVED`. Each equals its name in lower case.

    Test for `== "pass"`: missing evidence is inconclusive, not a fail.
    """

    PASS = "pass"
    FAIL = "fail"
    INCONCLUSIVE = "inconclusive"
    WAIVED = "waived"


def overall(verdicts: Iterable[Verdict]) -> Verdict:
    """Any fail, else any inconclusive, else pass. No verdict at all shows nothing."""
    found = set(verdicts)
    if Verdict.FAIL in found:
        return Verdict.FAIL
    return Verdict.INCONCLUSIVE if Verdict.INCONCLUSIVE in found or not found else Verdict.PASS


@dataclass(frozen=True)
class Waived:
    """Why a finding that is not a pass was accepted."""

    verdict_before: Verdict
    reason: str
    approved_by: str
    lot: str


@dataclass(frozen=True, kw_only=True)
class Finding:
    """The verdict on one rule or claim.

    Attributes:
        id: The rule's path, such as `tests.life.sample`.
        verdict: Whether the rule holds.
        title: What the dossier calls the rule.
        message: What was found, in words.
        value: The figure that decides.
        limit: What `value` is held to.
        margin: Positive inside the limit.
        unit: That of `value`, `limit` and `margin`.
        failed_devices: Those that break the rule.
        unread_devices: Those that lack a reading which the rule needs.
    """

    id: str
    verdict: Verdict
    title: str
    message: str
    requirement: str = ""  # the rule in words, such as 'at least 70 °C'
    clause: str = ""
    rule_at: Place | None = None
    reading_at: Place | None = None  # the reading that gave `value`
    section: str = ""  # id of the section that holds the evidence
    value: float | None = None
    limit: float | None = None
    margin: float | None = None
    unit: str = ""
    observed: str = ""  # what was found, where that is no number
    failed_devices: tuple[str, ...] = ()
    unread_devices: tuple[str, ...] = ()
    request: str = ""  # what to ask the supplier for, as a sentence that can be sent
    waiver: Waived | None = None
    details: Mapping[str, Any] = field(default_factory=dict)  # further keys of the finding in the JSON result


@dataclass(frozen=True)
class Caution:
    """Something that a signer should know, and that changes no verdict. `about` is a section's id."""

    code: str
    message: str
    about: str = ""


@dataclass(frozen=True)
class Assumption:
    """Something taken as given that the evidence does not show. `about` is a section's id."""

    message: str
    about: str = ""


@dataclass(frozen=True)
class Deviation:
    """A rule of an included pack that the specification loosens, changes or switches off."""

    rule: str
    message: str
    at: Place
    pack_at: Place


@dataclass(frozen=True)
class Pack:
    """An included file. `description` says what it covers and what it leaves out."""

    name: str
    title: str
    description: str


@dataclass(frozen=True, kw_only=True)
class Subject:
    """What was judged, and against what. Text that nobody stated is empty."""

    specification: str
    title: str = ""
    revision: str = ""
    buyer: str = ""
    part: str = ""
    part_number: str = ""
    supplier: str = ""
    lot: str = ""
    laboratory: str = ""
    evidence_date: date | None = None
    remarks: str = ""
    decision_rule: str = "simple"
    packs: tuple[Pack, ...] = ()


class Standing(StrEnum):
    """What became of a column or a word."""

    USED = "used"
    HARMLESS = "harmless"
    OPEN = "open"


@dataclass(frozen=True)
class OpenPoint:
    """Something in the evidence that may hide a failure, or inflate a count or a time. It stops the pass.

    `table` and `column` (a letter) say what it is about, where that is a column.
    """

    at: Place | None
    message: str
    mend: str
    table: str = ""
    column: str = ""
    lot: str = ""  # of its row

    def __str__(self) -> str:
        return f"{f'{self.at}: ' if self.at else ''}{self.message} {self.mend}"


@dataclass(frozen=True)
class ColumnReading:
    """`column` is a letter, or empty for one that the file does not hold. `name` is a parameter or stress."""

    column: str
    heading: str
    standing: Standing
    role: str
    name: str = ""
    unit: str = ""
    read_point: str = ""


@dataclass(frozen=True)
class CellReading:
    """`name` is that under which the setting `cells` corrects it, and `corrected` the text given there."""

    name: str
    heading: str
    role: str
    text: str
    corrected: str = ""


@dataclass(frozen=True, kw_only=True)
class RowReading:
    """A row of a supplier's report as it is written, and what was understood.

    `test` is the id of the test that its `name` stands for. A `proposed` one is only a near match.
    `unread` holds the parts of its conditions that state nothing.
    """

    at: Place
    cells: tuple[CellReading, ...]
    name: str
    test: str = ""
    proposed: str = ""
    understood: str = ""
    unread: tuple[str, ...] = ()
    devices: int | None = None
    failures: int | None = None

    @property
    def place_in_words(self) -> str:
        """Within its file, such as 'page 2, row 5'."""
        return ", ".join(filter(None, [(self.at.cell or "").rpartition("!")[0], f"row {self.at.line}"]))

    @property
    def written(self) -> str:
        return " | ".join(" ".join(each.text.split()) for each in self.cells if each.text)


@dataclass(frozen=True)
class TableReading:
    """How one table was understood: `facts` are (label, text), and `skipped` (place, reason).

    `words` gives each status word its meaning: failed, survived, unread or open. Only a report has `rows`.
    """

    test: str
    file: str
    facts: tuple[tuple[str, str], ...]
    skipped: tuple[tuple[Place, str], ...] = ()
    header_rows: tuple[int, ...] = ()
    columns: tuple[ColumnReading, ...] = ()
    words: Mapping[str, str] = field(default_factory=dict)
    rows: tuple[RowReading, ...] = ()

    def with_open(self, points: Iterable[OpenPoint]) -> "TableReading":
        letters = {each.column for each in points if each.column and each.table == self.file}
        columns = [
            replace(each, standing=Standing.OPEN) if each.column in letters else each for each in self.columns
        ]
        return replace(self, columns=tuple(columns))


@dataclass(frozen=True)
class Balance:
    """What became of the devices of one test. Each that was received is in exactly one of the other five."""

    received: int
    passed: int
    failed: int
    unread: int
    controls: int
    left_out: int
    lots: tuple[str, ...] = ()
    open: tuple[OpenPoint, ...] = ()

    def __str__(self) -> str:
        return (
            f"{self.received} received = {self.passed} passed + {self.failed} failed + {self.unread} unread "
            f"+ {self.controls} control{'s' * (self.controls != 1)} + {self.left_out} left out"
        )


@dataclass(frozen=True)
class AsRun:
    """One test as its evidence shows it. `tested` is None without evidence, and `failed` without a count.

    A lot that is only counted has an empty name.
    """

    title: str
    conditions: str = ""
    duration: str = ""
    lots: tuple[str, ...] = ()
    failed: int | None = None
    unread: int = 0
    tested: int | None = None


DECISIONS = ("accept", "accept with waiver", "hold", "reject")


@dataclass(frozen=True)
class Disposition:
    """What the buyer does with the lot: `decision` is one of `DECISIONS`."""

    decision: str
    reason: str
    by: str


@dataclass(frozen=True, kw_only=True)
class Record:
    """`predictions` and `claims` hold their figures by name, under the keys of the JSON result."""

    subject: Subject
    checked_on: date
    findings: Mapping[str, Finding]
    cautions: tuple[Caution, ...]
    assumptions: tuple[Assumption, ...]
    deviations: tuple[Deviation, ...]
    predictions: Mapping[str, Mapping[str, Any]]
    claims: Mapping[str, Mapping[str, Any]]
    sections: tuple[Section, ...]
    inputs: tuple[InputFile, ...]
    tables: tuple[TableReading, ...]
    ledgers: Mapping[str, Balance] = field(default_factory=dict)
    tests: Mapping[str, AsRun] = field(default_factory=dict)
    disposition: Disposition | None = None

    @property
    def verdict(self) -> Verdict:
        return overall(finding.verdict for finding in self.findings.values())
