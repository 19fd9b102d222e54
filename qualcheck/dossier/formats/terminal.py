"""The short summary for a terminal. Everything is a `Text`, so that nothing is read as markup."""

import io
from collections.abc import Callable, Sequence
from typing import Any

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from qualcheck.core.formatting import printable
from qualcheck.core.record import Finding, Record, Verdict
from qualcheck.core.terminal_output import LITERAL
from qualcheck.dossier.outline import Outline
from qualcheck.dossier.wording import WORST_FIRST, headline, specification_name, tally, with_verdict

COLOURS = {
    Verdict.PASS: "green",
    Verdict.FAIL: "red",
    Verdict.INCONCLUSIVE: "yellow",
    Verdict.WAIVED: "cyan",
}
_MOST_OF_A_KIND = 10
_MOST_PASSES = 6


def print_summary(record: Record, console: Console, everything: bool = False) -> None:
    """Failures first and the verdict last, where the eye comes to rest. Long lists are cut."""
    console.print(_heading(record))
    rows = labelled_rows(no_wrap=True)
    for label, colour, entries in _lists(record, everything):
        shown = entries if everything else entries[:_MOST_OF_A_KIND]
        for entry in shown:
            rows.add_row(Text(label, f"bold {colour}"), entry)
        if left := len(entries) - len(shown):
            rows.add_row("", Text(f"and {left} more; --all lists them", "dim"))
    if rows.row_count:
        console.line()
        print_unpadded(rows, console)
    console.line()
    verdict = (f" {headline(record).upper()} ", f"bold reverse {COLOURS[record.verdict]}")
    console.print(Text.assemble(verdict, " ", tally(record)))


def labelled_rows(**label: Any) -> Table:
    """Two columns, of which the second wraps. `label` holds the settings of the first."""
    return Table.grid(Column(**label), Column(overflow="fold"), padding=(0, 2))


def titled(name: str, title: str, style: str = "") -> Text:
    return Text.assemble((printable(name), "bold"), "  ", (printable(title), style))


def print_unpadded(rows: Table, console: Console) -> None:
    """A table pads its lines, which would wrap when the output is pasted into a narrower window."""
    for line in console.render_lines(rows, pad=False):
        text = Text.assemble(*((segment.text, segment.style or "") for segment in line))
        text.rstrip()
        console.print(text, soft_wrap=True)


def as_html(print_to: Callable[[Console], None]) -> str:
    """What a function prints, escaped, for a notebook. Plain text takes the notebook's own colour."""
    console = Console(file=io.StringIO(), record=True, width=110, force_jupyter=False, **LITERAL)
    print_to(console)
    page = '<pre class="tex2jax_ignore mathjax_ignore" style="line-height: normal">{code}</pre>'
    return console.export_html(code_format=page, inline_styles=True)


def _heading(record: Record) -> Text:
    subject = record.subject
    source = [subject.supplier, subject.part_number, f"lot {subject.lot}" if subject.lot else ""]
    heading = titled(specification_name(subject), subject.title)
    if any(source):
        heading.append("\n" + printable(", ".join(filter(None, source))))
    return heading


def _lists(record: Record, everything: bool) -> list[tuple[str, str, Sequence[Text]]]:
    outline = Outline(record)
    findings = {verdict: with_verdict(record, verdict) for verdict in WORST_FIRST}
    if len(findings[Verdict.PASS]) > _MOST_PASSES and not everything:
        del findings[Verdict.PASS]
    return [
        *(
            (verdict.upper(), COLOURS[verdict], [_entry(each, outline) for each in found])
            for verdict, found in findings.items()
        ),
        ("deviation", "magenta", [_plain(f"{each.rule}: {each.message}") for each in record.deviations]),
        ("caution", "yellow", [*map(_plain, dict.fromkeys(each.message for each in record.cautions))]),
        ("assumed", "blue", [_plain(each.message) for each in record.assumptions] if everything else []),
    ]


def _entry(finding: Finding, outline: Outline) -> Text:
    entry = titled(outline.full_title(finding), finding.id, "dim")
    entry.append("\n" + printable(finding.message))
    if waiver := finding.waiver:
        entry.append("\n" + printable(f"Waived by {waiver.approved_by}: {waiver.reason}"))
    return entry


def _plain(text: str) -> Text:
    return Text(printable(text))
