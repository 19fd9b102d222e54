"""`qualcheck claim`: a data sheet's FIT figure, checked from flags alone."""

from pathlib import Path
from typing import Annotated, Any

import typer

from qualcheck.cli.console import EXIT_STATUS, StyleOption, print_written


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
    from qualcheck.api import claim_checking

    result = claim_checking.claim(
        fit,
        devices=devices,
        duration=duration,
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
