"""What the commands other than `check` print. Users' text is never read as markup."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Column
from rich.table import Table as Grid
from rich.text import Text

from qualcheck.core.exhibits import Note, Table
from qualcheck.core.formatting import count_of, format_number, format_quantity, printable
from qualcheck.core.record import Balance, Deviation, Record, TableReading, Verdict
from qualcheck.core.seal_checks import Check, State, worst
from qualcheck.dossier.formats.terminal import COLOURS, labelled_rows, print_unpadded, titled
from qualcheck.dossier.outline import joint_verdict
from qualcheck.dossier.side_by_side import Candidates, compared_claims, compared_rules, conclusion
from qualcheck.dossier.wording import found, headline, specification_name

Facts = Iterable[tuple[str, str]]

_STATES = {
    State.CONFIRMED: ("✓", "green", "The dossier is what its inputs give."),
    State.ALTERED: ("✗", "red", "The dossier is not as qualcheck wrote it. Do not rely on it."),
    State.UNCONFIRMED: ("?", "yellow", "No alteration was proved, but not everything could be confirmed."),
}

_MOST_CAUTIONS = 3


def print_claim(record: Record, console: Console) -> None:
    [(name, figures)] = record.claims.items()
    finding = record.findings[f"claims.{name}"]
    verdict = (f" {finding.verdict.upper()} ", f"bold reverse {COLOURS[finding.verdict]}")
    console.print(Text.assemble(verdict, " ", finding.message.replace("the specification’s", "your")))
    if len(figures["bridge"]) > 1:
        console.line()
        console.print(_bridge(figures))
    for caution in record.cautions:
        if caution.code != "flattering_claim":
            console.print(Text.assemble("\n", ("caution ", "bold yellow"), caution.message))


def _bridge(figures: Mapping[str, Any]) -> Grid:
    grid = Grid.grid(padding=(0, 2))
    for justify in ("left", "left", "right", "right"):
        grid.add_column(justify=justify, overflow="fold")
    grid.add_row("Claimed", "", "", format_quantity(figures["claimed"], figures["unit"], 6))
    for span in figures["bridge"]:
        factor, value = f"× {format_number(span['factor'])}", format_quantity(span["value"], figures["unit"])
        grid.add_row(span["title"], Text(span["change"], "dim"), factor, value)
    whole = f"× {format_number(figures['under_spec'] / figures['claimed'])}"
    grid.add_row(
        "On your assumptions",
        "",
        whole,
        format_quantity(figures["under_spec"], figures["unit"]),
        style="bold",
    )
    return grid


def print_inspection(
    tables: Sequence[TableReading], ledgers: Mapping[str, Balance], remarks: Facts, console: Console
) -> None:
    for table in tables:
        left_out = [("Left out", f"{place}: {reason}") for place, reason in table.skipped]
        print_facts(f"{table.file} ({table.test})", [*table.facts, *left_out], console)
        for row in table.rows:
            likely = f" It may be {row.proposed}." * bool(row.proposed)
            facts = [
                (
                    "Written",
                    "; ".join(
                        f"{each.name} '{' '.join(each.text.split())}'" for each in row.cells if each.text
                    ),
                ),
                (
                    "Corrected",
                    "; ".join(f"{each.name} '{each.corrected}'" for each in row.cells if each.corrected),
                ),
                ("Understood", f"{row.test}: {row.understood}" if row.test else f"It is not used.{likely}"),
                ("States nothing", " ".join(row.unread)),
            ]
            print_facts(f"{row.name} ({row.place_in_words})", [each for each in facts if each[1]], console)
    for test, balance in ledgers.items():
        lots = [("Lots", ", ".join(balance.lots))] * bool(balance.lots)
        points = [("Open", str(each)) for each in balance.open]
        print_facts(f"Ledger of {test}", [("Devices", str(balance)), *lots, *points], console)
    if remarks:
        print_facts("To check", remarks, console)
    closing = "The evidence has no tables. " * (not tables) + "'qualcheck check' gives the verdict."
    console.print(closing, style="dim")


def print_facts(title: str, facts: Facts, console: Console) -> None:
    grid = labelled_rows(style="dim", max_width=36, overflow="fold")
    for label, text in facts:
        grid.add_row(Text(printable(label)), Text(printable(text)))
    console.print(printable(title), style="bold")
    console.print(Padding(grid, (0, 0, 1, 2), expand=False))


def print_specification(
    lines: Facts, deviations: Sequence[Deviation], gaps: Iterable[str], console: Console
) -> None:
    """`lines` holds each line's YAML and its comment. What is printed is itself a specification."""
    for text, comment in lines:
        console.print(Text.assemble(text, (printable(comment), "dim")), soft_wrap=True)
    console.print()
    count = count_of(len(deviations), "deviation") if deviations else "no deviation"
    listed = (
        " ".join(f"{each.at}: {each.rule} ({each.pack_at}). {each.message}".split()) for each in deviations
    )
    for line in (f"Valid, with {count} from its packs.", *listed):
        console.print(printable(f"# {line}"), style="yellow" if deviations else "green", soft_wrap=True)
    for gap in gaps:
        console.print(printable(f"# {gap}"), style="yellow", soft_wrap=True)


def print_plan(
    name: str, title: str, parts: Iterable[tuple[str, str, Iterable[Note | Table]]], console: Console
) -> None:
    """`parts` holds each requirement's title, id and exhibits."""
    console.print(titled(name, title))
    for heading, rule, exhibits in parts:
        console.line()
        console.print(titled(heading, rule, "dim"))
        for exhibit in exhibits:
            console.print(Text(printable(exhibit.text)) if isinstance(exhibit, Note) else _drawn(exhibit))


def _drawn(table: Table) -> Grid:
    grid = Grid(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for column in table.columns:
        heading = printable(column.heading)
        width = max(len(text) for text in (*heading.split(), *column.values))
        grid.add_column(Text(heading), justify="right", max_width=max(width, 9), overflow="fold")
    for row in zip(*(column.values for column in table.columns), strict=True):
        grid.add_row(*(Text(printable(cell)) for cell in row))
    return grid


def print_checks(checks: Sequence[Check], console: Console) -> None:
    rows = labelled_rows(no_wrap=True)
    for check in checks:
        sign, colour = _STATES[check.state][:2] if check.made else ("–", "default")
        lines = [check.summary, *(f"- {detail}" for detail in check.details)]
        rows.add_row(Text(f"{sign} {check.topic}", f"bold {colour}"), Text("\n".join(map(printable, lines))))
    state = worst(checks)
    _, colour, meaning = _STATES[state]
    if state is State.CONFIRMED and any(check.topic == "Reprint" and not check.made for check in checks):
        meaning = "The verdicts and figures read are what the inputs give."
    print_unpadded(rows, console)
    console.line()
    console.print(Text.assemble((f" {state.upper()} ", f"bold reverse {colour}"), " ", meaning))


def print_catalogue(packs: Mapping[str, str], specs: Mapping[str, str], console: Console) -> None:
    """Each holds titles by name."""
    console.print("Rule packs, for 'include:'", style="bold")
    for name, title in packs.items():
        console.print(Padding.indent(name, 2), style="cyan")
        console.print(Padding.indent(title, 6))
    console.print("\nSpecifications, for 'check' and 'init --example'", style="bold")
    for name, title in specs.items():
        console.print(f"  {name:<20}{title}")
    console.print("\n'qualcheck packs NAME' explains a pack and the values that it asks for.")


def print_pack(title: str, description: str, lists: Mapping[str, Sequence[str]], console: Console) -> None:
    console.print(title, style="bold")
    console.print(description)
    for heading, lines in lists.items():
        if lines:
            console.print(f"\n{heading}", style="bold")
            console.print(Padding.indent("\n".join(lines), 2))
    console.print()


def print_references(
    topic: str, rows: Iterable[tuple[bool, str, Mapping[str, str]]], console: Console
) -> None:
    """`rows` holds whether each case agrees, its name, and its texts by label."""
    console.print(f"{topic}\n", style="bold")
    for agrees, case, texts in rows:
        grid = labelled_rows(min_width=9, no_wrap=True)
        grid.add_row(Text("agrees", "green") if agrees else Text("DIFFERS", "bold red"), Text(case))
        for label, text in texts.items():
            if text:
                grid.add_row(Text(label, "dim"), Text(text))
        console.print(Padding(grid, (0, 0, 1, 2), expand=False))


def print_comparison(candidates: Candidates, console: Console, everything: bool = False) -> None:
    subject = next(iter(candidates.values())).subject
    console.print(titled(specification_name(subject), subject.title))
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


def _terminal_table(headings: Sequence[str]) -> Grid:
    columns = (Column(Text(printable(heading)), overflow="fold") for heading in headings)
    return Grid(*columns, box=box.SIMPLE_HEAD, pad_edge=False)


def _judged(verdict: Verdict, figure: str = "–") -> Text:
    word = (verdict.lower() if verdict is Verdict.PASS else verdict.upper(), COLOURS[verdict])
    return Text.assemble(word, "" if figure == "–" else f"\n{printable(figure)}")
