"""`qualcheck plan`: the test that would demonstrate each requirement, before any is run."""

from typing import Annotated

import typer

from qualcheck.cli.console import EXIT_STATUS, SpecArgument, progress_bar


def plan(
    spec: SpecArgument,
    temperature: Annotated[
        list[str] | None,
        typer.Option(metavar="°C", help="A test temperature to try, such as 85; as often as needed."),
    ] = None,
    duration: Annotated[
        list[str] | None,
        typer.Option(
            metavar="HOURS", help="A length of test to try, such as 2000 or 500cycles; as often as needed."
        ),
    ] = None,
    stress: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=LEVEL", help="A level of another stress to try, such as voltage=75V."),
    ] = None,
    devices: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=100_000, help="Give the chance for this many devices."),
    ] = None,
    margin: Annotated[
        float, typer.Option(metavar="FACTOR", help="A good lot is this many times better than the limit.")
    ] = 3.0,
    chance: Annotated[str, typer.Option(metavar="%", help="How often a good lot should pass.")] = "80",
    sigma: Annotated[
        float,
        typer.Option(metavar="S", help="A good lot's σ of ln life, or 1/shape, where none is specified."),
    ] = 0.7,
    assume: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE", help="The constant to expect of a fitted law, such as temperature=0.7eV."
        ),
    ] = None,
    simulations: Annotated[
        int, typer.Option(metavar="N", min=20, max=100_000, help="How many lots a simulated chance rests on.")
    ] = 200,
) -> None:
    """Work out the devices, hours and temperatures that would demonstrate each requirement.

    Exit status: 0 every requirement has a plan, 2 input refused, 3 some have none.
    """
    from qualcheck.api import test_planning

    with progress_bar() as progress:
        found = test_planning.plan(
            spec,
            temperature=temperature,
            duration=duration,
            stress=stress,
            devices=devices,
            margin=margin,
            chance=chance,
            sigma=sigma,
            assume=assume,
            simulations=simulations,
            progress=progress,
        )
    found.show()
    raise typer.Exit(EXIT_STATUS["pass" if found.feasible else "inconclusive"])
