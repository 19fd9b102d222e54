"""The commands that take evidence: `check`, `compare`, `claim` and `inspect`."""

from pathlib import Path
from typing import Annotated

import typer

from qualcheck.cli.console import (
    EXIT_STATUS,
    SPEC_HELP,
    AllowOutsideFiles,
    EvidenceArgument,
    SetOption,
    SpecArgument,
    StyleOption,
    flag,
    output_flag,
    print_written,
    progress_bar,
)
from qualcheck.core.files import reading_ahead


def check(
    spec: SpecArgument,
    evidence: EvidenceArgument,
    values: SetOption = None,
    output: Annotated[
        list[Path] | None,
        output_flag("A file to write, as often as needed: .pdf, .html, .json, .xlsx or .xml (JUnit)."),
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="List the findings that pass too.")] = False,
    style: StyleOption = None,
    full: Annotated[bool, typer.Option("--full", help="Print every chart, table and calculation.")] = False,
    disposition: Annotated[
        str | None, flag("WORD", "Your decision, for page one: accept, accept-with-waiver, hold or reject.")
    ] = None,
    reason: Annotated[str, flag("TEXT", "The reason for the disposition.")] = "",
    decided_by: Annotated[str, flag("NAME", "Who decided it.")] = "",
    allow_outside_files: AllowOutsideFiles = False,
) -> None:
    """Judge evidence against a specification, and write the dossier.

    Exit status: 0 pass, 1 fail, 2 input refused, 3 inconclusive, 4 internal error.
    """
    with reading_ahead(evidence), progress_bar() as progress:
        from qualcheck.api import checking

        result = checking.check(
            spec,
            evidence,
            values=values,
            output=output,
            style=style,
            full=full,
            disposition=disposition,
            reason=reason,
            decided_by=decided_by,
            allow_outside_files=allow_outside_files,
            progress=progress,
        )
    result.show(everything=everything)
    print_written(output)
    raise typer.Exit(EXIT_STATUS[result.verdict])


def compare(
    spec: SpecArgument,
    evidence: Annotated[
        list[Path], typer.Argument(metavar="EVIDENCE", help="Two or more evidence files, or tables.")
    ],
    values: SetOption = None,
    output: Annotated[list[Path] | None, output_flag("A report to write: .pdf or .html.")] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="List the rules that all of them pass too.")
    ] = False,
    style: StyleOption = None,
    allow_outside_files: AllowOutsideFiles = False,
) -> None:
    """Set several suppliers or lots side by side, for a purchase decision.

    Exit status, that of the worst: 0 pass, 1 fail, 2 input refused, 3 inconclusive, 4 internal error.
    """
    from qualcheck.api import comparing

    with progress_bar() as progress:
        comparison = comparing.compare(
            spec,
            evidence,
            values=values,
            output=output,
            everything=everything,
            style=style,
            allow_outside_files=allow_outside_files,
            progress=progress,
        )
    comparison.show()
    print_written(output)
    raise typer.Exit(EXIT_STATUS[comparison.verdict])


def claim(
    fit: Annotated[
        str,
        typer.Argument(
            metavar="FIT", help="The failure rate as printed, such as 22.6; or an MTBF, such as 7e5h."
        ),
    ],
    failures: Annotated[str, flag("N", "How many devices failed.")],
    test_temperature: Annotated[str, flag("°C", "The temperature of the test.")],
    devices: Annotated[str | None, flag("N", "How many devices were tested.")] = None,
    duration: Annotated[str | None, flag("HOURS", "How long each of them ran.")] = None,
    device_hours: Annotated[str | None, flag("HOURS", "Their hours in all, in place of --duration.")] = None,
    use_temperature: Annotated[
        str | None, flag("°C", "The temperature that the figure is quoted for.")
    ] = None,
    activation_energy: Annotated[str | None, flag("eV", "The one that the supplier assumes.")] = None,
    acceleration_factor: Annotated[str | None, flag("N", "In place of one of the two before.")] = None,
    confidence: Annotated[
        str, flag("%", "The supplier's, such as 60; none for a point estimate.")
    ] = "unknown",
    my_temperature: Annotated[str | None, flag("°C", "Your own temperature in service.")] = None,
    my_activation_energy: Annotated[str | None, flag("eV", "The one that you would assume.")] = None,
    my_confidence: Annotated[str | None, flag("%", "The confidence that you ask for.")] = None,
    output: Annotated[list[Path] | None, output_flag("A dossier or result to write, as for 'check'.")] = None,
    style: StyleOption = None,
) -> None:
    """Check a data sheet's FIT figure, and carry it to your own assumptions.

    Leave out an assumption that the data sheet does not state, to see which value would give its figure.

    Exit status: 0 the claim holds, 1 it is better than its inputs support, 2 input refused, 3 inconclusive.
    """
    from qualcheck.api import claim_checking

    result = claim_checking.claim(
        fit,
        devices=devices,
        duration=duration,
        device_hours=device_hours,
        acceleration_factor=acceleration_factor,
        failures=failures,
        test_temperature=test_temperature,
        use_temperature=use_temperature,
        activation_energy=activation_energy,
        confidence=confidence,
        my_temperature=my_temperature,
        my_activation_energy=my_activation_energy,
        my_confidence=my_confidence,
        output=output,
        style=style,
    )
    result.show()
    print_written(output)
    raise typer.Exit(EXIT_STATUS[result.verdict])


def inspect(
    spec: Annotated[
        str | None, typer.Argument(metavar="SPEC", help=f"{SPEC_HELP} It may be left out.")
    ] = None,
    evidence: Annotated[
        Path | None, typer.Argument(metavar="EVIDENCE", help="An evidence file, or just a table.")
    ] = None,
    values: SetOption = None,
    allow_outside_files: AllowOutsideFiles = False,
) -> None:
    """Show how each table was understood: its columns, the rows left out, and what became of each device."""
    from qualcheck.api import inspecting

    with progress_bar() as progress:
        found = inspecting.inspect(
            spec, evidence, values=values, allow_outside_files=allow_outside_files, progress=progress
        )
    found.show()
