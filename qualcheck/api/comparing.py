"""Several suppliers or lots against one specification."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from types import MappingProxyType
from typing import Any

from rich.console import Console

from qualcheck.api.answer import Answer, neither_true_nor_false
from qualcheck.api.arguments import (
    FilePath,
    FilePaths,
    SetValues,
    company_style,
    each_of,
    path_of,
    paths_of,
    set_values,
)
from qualcheck.api.checking import open_case, open_specification
from qualcheck.core.errors import InputError, Problem, refuse
from qualcheck.core.exhibits import Section
from qualcheck.core.progress import Progress, reporting, step
from qualcheck.core.record import Finding, Record, Verdict, overall
from qualcheck.dossier.formats.json_result import to_dict
from qualcheck.dossier.formats.report import REPORT_FORMATS, write_report
from qualcheck.dossier.formats.terminal_listings import print_comparison
from qualcheck.dossier.saving import check_destinations
from qualcheck.dossier.side_by_side import Candidates, comparison_report, conclusion, name_candidates
from qualcheck.engine.judge import judge
from qualcheck.evidence.frames import is_frame


class Comparison(Answer):
    """Several checks side by side, each named by its supplier and lot. It is neither true nor false."""

    def __init__(self, candidates: Candidates, everything: bool) -> None:
        self._candidates = candidates
        self._everything = everything

    @property
    def verdict(self) -> Verdict:
        """That of the worst."""
        return overall(self.verdicts.values())

    @property
    def verdicts(self) -> Mapping[str, Verdict]:
        """By name, in the order given."""
        return {name: record.verdict for name, record in self._candidates.items()}

    @property
    def findings(self) -> Mapping[str, Mapping[str, Finding]]:
        """By name, and then by id."""
        return {name: MappingProxyType(record.findings) for name, record in self._candidates.items()}

    def to_dict(self) -> dict[str, Any]:
        """The `verdict`, the `conclusion` in words, and the JSON `results` by name."""
        results = {name: to_dict(record) for name, record in self._candidates.items()}
        return {"verdict": self.verdict.value, "conclusion": conclusion(self._candidates), "results": results}

    def write(self, path: FilePaths, *, style: FilePath | None = None) -> None:
        """Writes the report as `.pdf` or `.html`. `style` is a company's style file."""
        inputs = [file.path for record in self._candidates.values() for file in record.inputs if file.path]
        report = comparison_report(self._candidates, self._everything)
        write_report(report, paths_of(path, "path") or [path_of(path, "path")], company_style(style), inputs)

    def _print(self, console: Console) -> None:
        print_comparison(self._candidates, console, self._everything)

    def __repr__(self) -> str:
        return f"<Comparison. {conclusion(self._candidates)}>"

    def __bool__(self) -> bool:
        raise neither_true_nor_false("comparison.verdicts[name] == 'pass'")


def compare(
    spec: FilePath,
    evidence: Iterable[Any],
    *,
    values: SetValues = None,
    output: FilePaths = None,
    everything: bool = False,
    style: FilePath | None = None,
    allow_outside_files: bool = False,
    checked_on: date | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Sets several suppliers or lots side by side, for a purchase decision.

    Args:
        spec: A specification file, or the name of a bundled one.
        evidence: Two or more, each in any form that `check` takes.
        values: Answers to what the packs ask, as for `check`.
        output: One or more reports to write: `.pdf` or `.html`.
        everything: Show the rules that all of them pass too, as `--all` does.
        style: A company's style file.
        allow_outside_files: Let an evidence file name files outside its own folder.
        checked_on: The day of the check, as for `check`.
        progress: Called with the share done, from 0 to 1, and the title of the step.

    Raises:
        InputError: An input is refused, or an output cannot be written.
    """
    if isinstance(evidence, Mapping):
        raise refuse(
            None, "Give a list of two or more, not a mapping. Each is named by its supplier and lot."
        )
    lots, paths = _by_label([evidence] if is_frame(evidence) else each_of(evidence)), paths_of(output)
    check_destinations(paths, REPORT_FORMATS)
    company_style(style)  # refused before the work, if at all
    open_specification(spec, values := set_values(values))
    records, problems = list[Record](), list[Problem]()
    with reporting(progress):
        for position, (label, lot) in enumerate(lots.items()):
            with step(f"Judging {label}", 1 / (len(lots) - position + bool(paths))):
                try:
                    case = open_case(
                        spec,
                        lot,
                        values=values,
                        allow_outside_files=allow_outside_files,
                        checked_on=checked_on,
                    )
                    records.append(_without_exhibits(judge(case)))
                except InputError as error:  # every supplier's file may be called evidence.yaml
                    problems += [Problem(None, f"For {label}: {problem}") for problem in error.problems]
        if problems:
            raise InputError(*problems)
        comparison = Comparison(name_candidates(records, list(lots)), everything)
        if paths:
            with step("Writing the report"):
                comparison.write(paths, style=style)
    return comparison


def _by_label(evidence: list[Any]) -> dict[str, Any]:
    if len(evidence) < 2:
        raise refuse(
            None,
            "A comparison takes a specification, and then two or more evidence files. "
            "For one, run 'qualcheck check'.",
        )
    lots, files = {}, set()
    for number, each in enumerate(evidence, 1):
        is_file = isinstance(each, str | os.PathLike)
        label = os.fspath(each) if is_file else f"<evidence {number}>"
        if (file := os.path.realpath(label)) in files:
            raise refuse(None, f"'{label}' is named twice. Name each evidence file once.")
        lots[label] = each
        files.add(file)
    return lots


def _without_exhibits(record: Record) -> Record:
    """A section holds on to all its readings, and a comparison shows only their distributions."""
    kept = [
        each if each.kind == "distributions" else Section.of(each.id, each.title, ())
        for each in record.sections
    ]
    return replace(record, sections=tuple(kept))
