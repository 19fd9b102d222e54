"""`qualcheck claim`: a data sheet's FIT figure, checked from flags alone."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.table import Table
from rich.text import Text

from qualcheck.cli.console import EXIT_STATUS, StyleOption, company_style, out, print_written
from qualcheck.core.formatting import format_number, format_quantity
from qualcheck.core.record import Record


def _flag(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def claim(
    fit: Annotated[str, typer.Argument(metavar="FIT", help="The failure rate as printed, such as 22.6.")],
    devices: Annotated[str, _flag("N", "How many devices were tested.")],
    duration: Annotated[str, _flag("HOURS", "How long each of them ran.")],
    failures: Annotated[str, _flag("N", "How many of them failed.")],
    test_temperature: Annotated[str, _flag("°C", "The temperature of the test.")],
    use_temperature: Annotated[str, _flag("°C", "The temperature that the figure is quoted for.")],
    activation_energy: Annotated[str, _flag("eV", "The one that the supplier assumes.")],
    confidence: Annotated[str, _flag("%", "The supplier's, such as 60; none for a point estimate.")],
    my_temperature: Annotated[str | None, _flag("°C", "Your own temperature in service.")] = None,
    my_activation_energy: Annotated[str | None, _flag("eV", "The one that you would assume.")] = None,
    my_confidence: Annotated[str | None, _flag("%", "The confidence that you ask for.")] = None,
    output: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="FILE", help="A dossier or result to write, as for 'check'."),
    ] = None,
    style: StyleOption = None,
) -> None:
    """Check a data sheet's FIT figure, and carry it to your own assumptions.

    Exit status: 0 the claim holds, 1 it is better than its inputs support, 2 input refused, 3 inconclusive.
    """
    from qualcheck.api.claim_case import CLAIM, judge_flags
    from qualcheck.dossier.outputs import check_output_paths, write_outputs

    paths = output or []
    check_output_paths(paths)
    company = company_style(style)
    record = judge_flags(
        {
            "FIT": fit,
            "--devices": devices,
            "--duration": duration,
            "--failures": failures,
            "--test-temperature": test_temperature,
            "--use-temperature": use_temperature,
            "--activation-energy": activation_energy,
            "--confidence": confidence,
            "--my-temperature": my_temperature,
            "--my-activation-energy": my_activation_energy,
            "--my-confidence": my_confidence,
        }
    )
    write_outputs(record, paths, company)
    _print(record, CLAIM)
    print_written(paths)
    raise typer.Exit(EXIT_STATUS[record.verdict])


def _print(record: Record, name: str) -> None:
    from qualcheck.dossier.formats.terminal import COLOURS

    finding, figures = record.findings[f"claims.{name}"], record.claims[name]
    verdict = (f" {finding.verdict.upper()} ", f"bold reverse {COLOURS[finding.verdict]}")
    out.print(Text.assemble(verdict, " ", finding.message.replace("the specification’s", "your")))
    if len(figures["bridge"]) > 1:
        out.line()
        out.print(_bridge(figures))
    for caution in record.cautions:
        if caution.code != "flattering_claim":
            out.print(Text.assemble("\n", ("caution ", "bold yellow"), caution.message))


def _bridge(figures: Mapping[str, Any]) -> Table:
    table = Table.grid(padding=(0, 2))
    for justify in ("left", "left", "right", "right"):
        table.add_column(justify=justify, overflow="fold")
    table.add_row("Claimed", "", "", format_quantity(figures["claimed"], "FIT", 6))
    for span in figures["bridge"]:
        factor, value = f"× {format_number(span['factor'])}", format_quantity(span["value"], "FIT")
        table.add_row(span["title"], Text(span["change"], "dim"), factor, value)
    whole = f"× {format_number(figures['under_spec'] / figures['claimed'])}"
    table.add_row(
        "On your assumptions", "", whole, format_quantity(figures["under_spec"], "FIT"), style="bold"
    )
    return table
