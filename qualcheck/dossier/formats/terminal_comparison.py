"""Several records side by side in a terminal."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from qualcheck.core.formatting import printable
from qualcheck.core.record import Verdict
from qualcheck.dossier.formats.terminal import COLOURS
from qualcheck.dossier.outline import joint_verdict
from qualcheck.dossier.side_by_side import Candidates, compared_claims, compared_rules, conclusion
from qualcheck.dossier.wording import (
    found,
    headline,
    specification_name,
)

_MOST_CAUTIONS = 3


def print_comparison(candidates: Candidates, console: Console, everything: bool = False) -> None:
    subject = next(iter(candidates.values())).subject
    console.print(
        Text.assemble((printable(specification_name(subject)), "bold"), "  ", printable(subject.title))
    )
    table, records = _terminal_table(["", *candidates]), candidates.values()
    for rule, (title, _) in compared_rules(candidates, everything).items():
        findings = (record.findings.get(rule) for record in records)
        cells = (_judged(each.verdict, found(each)) if each else Text("–") for each in findings)
        table.add_row(Text(printable(title)), *cells)
    if any(record.claims for record in records):
        verdicts = ([record.findings[f"claims.{name}"] for name in record.claims] for record in records)
        table.add_row("Claims", *(_judged(joint_verdict(each)) if each else "none" for each in verdicts))
    table.add_section()
    table.add_row(
        Text("Verdict", "bold"),
        *(Text(headline(record).upper(), f"bold {COLOURS[record.verdict]}") for record in records),
    )
    console.print(table)
    if claims := list(compared_claims(candidates)):
        table = _terminal_table(["", "Claim", "Claimed", "Recomputed", "Verified", "Verdict"])
        for name, claim, *figures, verdict in claims:
            table.add_row(
                Text(printable(name)), Text(printable(claim)), *map(Text, figures), _judged(verdict)
            )
        console.print(table)
    for name, record in candidates.items():
        shown = record.cautions if everything else record.cautions[:_MOST_CAUTIONS]
        lines = [each.message for each in shown]
        lines += [f"and {left} more; --all lists them"] if (left := len(record.cautions) - len(shown)) else []
        if lines:
            console.print(Text(printable(f"Cautions on {name}"), "bold yellow"))
            console.print(Padding(Text("\n".join(map(printable, lines))), (0, 0, 1, 2), expand=False))
    console.print(Text(printable(conclusion(candidates)), "bold"))


def _terminal_table(headings: Sequence[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in headings:
        table.add_column(Text(printable(heading)), overflow="fold")
    return table


def _judged(verdict: Verdict, figure: str = "–") -> Text:
    word = (verdict.lower() if verdict is Verdict.PASS else verdict.upper(), COLOURS[verdict])
    return Text.assemble(word, "" if figure == "–" else f"\n{printable(figure)}")
