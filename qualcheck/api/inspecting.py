"""How the evidence was understood, before it is judged."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from rich.console import Console

from qualcheck.api.answer import Answer
from qualcheck.api.arguments import FilePath, SetValues
from qualcheck.api.checking import open_case, open_evidence, today
from qualcheck.authoring.drafts import read_without_specification
from qualcheck.core.errors import refuse
from qualcheck.core.progress import Progress, reporting, step
from qualcheck.core.record import Assumption, Balance, Caution, OpenPoint, TableReading
from qualcheck.dossier.formats.json_result import describe_table, plain
from qualcheck.dossier.formats.terminal_listings import print_inspection
from qualcheck.engine.case import Case


@dataclass(frozen=True)
class Inspection(Answer):
    """How each table was understood. It holds no verdict.

    Attributes:
        tables: Each with its `test`, `file`, `facts`, `skipped` rows, `header_rows`, `columns` and `words`.
            A supplier's report has `rows`, each with its `cells` as written and what was `understood`.
        ledgers: By test, what became of its devices. Empty without a specification, since nothing says
            which of them pass.
        open_points: What may hide a failure, or inflate a count or a time: `at`, `message` and `mend`.
        assumptions: What was taken as given, each with a `message`.
        cautions: Each with a `code` and a `message`.
        without_evidence: The tests of the specification that the evidence lacks.
    """

    tables: tuple[TableReading, ...]
    ledgers: Mapping[str, Balance]
    open_points: tuple[OpenPoint, ...]
    assumptions: tuple[Assumption, ...]
    cautions: tuple[Caution, ...]
    without_evidence: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Its attributes, in the form that they have in the JSON result."""
        return super().to_dict() | {"tables": plain([describe_table(each) for each in self.tables])}

    def _print(self, console: Console) -> None:
        in_ledgers = {point for each in self.ledgers.values() for point in each.open}
        remarks = [
            *(("Open", str(each)) for each in self.open_points if each not in in_ledgers),
            *(("Assumed", each.message) for each in self.assumptions),
            *(("Caution", each.message) for each in self.cautions),
            *(("No evidence", test) for test in self.without_evidence),
        ]
        print_inspection(self.tables, self.ledgers, remarks, console)

    def __repr__(self) -> str:
        return f"<Inspection: {len(self.tables)} tables, {len(self.open_points)} open points>"


def inspect(
    spec: Any = None,
    evidence: Any = None,
    *,
    values: SetValues = None,
    allow_outside_files: bool = False,
    progress: Progress | None = None,
) -> Inspection:
    """Shows how each table is understood: its columns, the rows left out, and what became of each device.

    Call it as `inspect(spec, evidence)` or as `inspect(evidence)`. Without a specification, each unknown
    heading over figures is taken for a parameter of that name.

    Args:
        spec: A specification file, or the name of a bundled one.
        evidence: In any form that `check` takes.
        values: Answers to what the packs ask, as for `check`.
        allow_outside_files: Let an evidence file name files outside its own folder.
        progress: Called with the share done, from 0 to 1, and the title of the step.

    Raises:
        InputError: An input is refused.
    """
    if evidence is None:
        spec, evidence = None, spec
    if evidence is None:
        raise refuse(None, "Name the evidence to inspect: an evidence file, or just a table.")
    with reporting(progress):
        with step("Reading the evidence", 0.7):
            case = _case(spec, evidence, values, allow_outside_files)
        with step("Drawing up the ledgers"):
            ledgers = case.ledgers
    found = case.evidence
    points = tuple(point for each in ledgers.values() for point in each.open)
    points += found.summary.points if found.summary else ()
    return Inspection(
        tables=case.tables,
        ledgers={} if spec is None else ledgers,
        open_points=points,
        assumptions=found.assumptions,
        cautions=found.cautions,
        without_evidence=tuple(test for test in case.runs if test not in found.tests),
    )


def _case(spec: FilePath | None, evidence: Any, values: SetValues, allow_outside_files: bool) -> Case:
    if spec is not None:
        return open_case(spec, evidence, values=values, allow_outside_files=allow_outside_files)
    with open_evidence(evidence, allow_outside_files) as (folder, name):
        return Case(*read_without_specification(folder, name), today())
