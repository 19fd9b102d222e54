"""`qualcheck inspect`: how each file was understood, and the ledger of each test."""

from collections.abc import Iterable

from qualcheck.cli.console import AllowOutsideFiles, EvidenceArgument, SpecArgument, out, working


def inspect(
    spec: SpecArgument, evidence: EvidenceArgument, allow_outside_files: AllowOutsideFiles = False
) -> None:
    """Show how each table was understood: its columns, the rows left out, and what became of each device."""
    from qualcheck.api.checking import open_case

    with working("Reading the specification and the evidence"):
        case = open_case(spec, evidence, allow_outside_files=allow_outside_files)
    found = case.evidence
    for table in found.tables:
        left_out = [("Left out", f"{place}: {reason}") for place, reason in table.skipped]
        _print_block(f"{table.file} ({table.test})", [*table.facts, *left_out])
    for run in case.runs.values():
        if run.books:
            balance = run.books.balance
            lots = [("Lots", ", ".join(balance.lots))] * bool(balance.lots)
            points = [("Open", str(each)) for each in balance.open]
            _print_block(f"Ledger of {run.id}", [("Devices", str(balance)), *lots, *points])
    absent = [
        f"{stage}.{name}" for stage, name, _ in case.spec.all_tests() if f"{stage}.{name}" not in found.tests
    ]
    remarks = [
        *(("Assumed", each.message) for each in found.assumptions),
        *(("Caution", each.message) for each in found.cautions),
        *(("No evidence", test) for test in absent),
    ]
    if remarks:
        _print_block("To check", remarks)
    out.print(
        "The evidence has no tables. " * (not found.tables) + "'qualcheck check' gives the verdict.",
        style="dim",
    )


def _print_block(title: str, facts: Iterable[tuple[str, str]]) -> None:
    from rich.padding import Padding
    from rich.table import Table
    from rich.text import Text

    from qualcheck.core.formatting import printable

    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="dim", max_width=36, overflow="fold")
    grid.add_column(overflow="fold")
    for label, text in facts:
        grid.add_row(Text(printable(label)), Text(printable(text)))
    out.print(printable(title), style="bold")
    out.print(Padding(grid, (0, 0, 1, 2), expand=False))
