"""The commands that need no evidence, and help to write a specification or to trust the tool."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from qualcheck.cli.console import (
    EXIT_STATUS,
    FolderArgument,
    SetOption,
    SpecArgument,
    flag,
    output_flag,
    print_written,
    progress_bar,
)
from qualcheck.core.terminal_output import out


def init(
    folder: FolderArgument,
    example: Annotated[
        str, flag("NAME", "tutorial, board, automotive-ic, or a specification that 'qualcheck packs' lists.")
    ] = "dfb-telecom",
) -> None:
    """Write a working specification, evidence file and data to start from."""
    from qualcheck.api.getting_started import write_example

    files = write_example(folder, example)
    spec, evidence, dossier = (
        shlex.quote((folder / name).as_posix()) for name in ("spec.yaml", "evidence.yaml", "dossier.pdf")
    )
    out.print(f"Wrote to {folder}: {', '.join(files)}. The data are synthetic.", soft_wrap=True)
    out.print(f"Now run:\n  qualcheck check {spec} {evidence} -o {dossier}", soft_wrap=True)


def packs(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="A pack, or a source such as iec-62572-2.")
    ] = None,
) -> None:
    """List the rule packs and the bundled specifications, or explain one pack."""
    from qualcheck.api.getting_started import show_packs

    show_packs(name, out)


def validate(spec: SpecArgument, values: SetOption = None) -> None:
    """Check a specification, and print it in full with each value's origin."""
    from qualcheck.api import validating

    validating.validate(spec, values=values).show()


def sheets(spec: SpecArgument, folder: FolderArgument, values: SetOption = None) -> None:
    """Write blank data sheets and an evidence file for a supplier to fill in."""
    from qualcheck.api.getting_started import write_sheets

    files = write_sheets(spec, folder, values)
    out.print(f"Wrote to {folder}: {', '.join(files)}.", soft_wrap=True)
    out.print("Send the whole folder. When it comes back, check its evidence.yaml.")


def schema(folder: FolderArgument) -> None:
    """Write the JSON Schemas of a specification, an evidence file and a result."""
    from qualcheck.api.getting_started import write_schemas

    print_written(write_schemas(folder))
    out.print("For completion in an editor, begin a specification in that folder with:")
    out.print("  # yaml-language-server: $schema=specification.schema.json")


def plan(
    spec: SpecArgument,
    values: SetOption = None,
    temperature: Annotated[
        list[str] | None, flag("°C", "A test temperature to try, such as 85; as often as needed.")
    ] = None,
    duration: Annotated[
        list[str] | None,
        flag("HOURS", "A length of test to try, such as 2000 or 500cycles; as often as needed."),
    ] = None,
    stress: Annotated[
        list[str] | None, flag("NAME=LEVEL", "A level of another stress to try, such as voltage=75V.")
    ] = None,
    devices: Annotated[
        int | None, flag("N", "Give the chance for this many devices.", min=1, max=100_000)
    ] = None,
    margin: Annotated[float, flag("FACTOR", "A good lot is this many times better than the limit.")] = 3.0,
    chance: Annotated[str, flag("%", "How often a good lot should pass.")] = "80",
    sigma: Annotated[
        float, flag("S", "A good lot's σ of ln life, or 1/shape, where none is specified.")
    ] = 0.7,
    assume: Annotated[
        list[str] | None,
        flag("NAME=VALUE", "The constant to expect of a fitted law, such as temperature=0.7eV."),
    ] = None,
    simulations: Annotated[
        int, flag("N", "How many lots a simulated chance rests on.", min=20, max=100_000)
    ] = 200,
    noise: Annotated[
        str | None, flag("%", "For drift: the noise of a reading, in percent of the way to the limit.")
    ] = None,
    bench: Annotated[
        str | None, flag("%", "The error that all devices share at a read point, likewise.")
    ] = None,
    read_points: Annotated[int, flag("N", "How often drift is read, evenly from 0 h to the end.")] = 6,
    exponent: Annotated[float, flag("N", "Of a good lot's power law, where none is specified.")] = 0.5,
) -> None:
    """Work out the devices, hours and temperatures that would demonstrate each requirement.

    Exit status: 0 every requirement has a plan, 2 input refused, 3 some have none.
    """
    from qualcheck.api import test_planning

    with progress_bar() as progress:
        found = test_planning.plan(
            spec,
            values=values,
            temperature=temperature,
            duration=duration,
            stress=stress,
            devices=devices,
            margin=margin,
            chance=chance,
            sigma=sigma,
            assume=assume,
            simulations=simulations,
            noise=noise,
            bench=bench,
            read_points=read_points,
            exponent=exponent,
            progress=progress,
        )
    found.show()
    raise typer.Exit(EXIT_STATUS["pass" if found.feasible else "inconclusive"])


def selftest(
    output: Annotated[Path | None, output_flag("Also write the table as Markdown (.md).")] = None,
) -> None:
    """Recompute the reference values of the methods and the packs. Exits 0 only if all agree."""
    from qualcheck.api import self_testing

    with progress_bar() as progress:
        found = self_testing.selftest(output, progress)
    found.show(out)
    print_written([output] if output else [])
    # A broken installation is a fault of the tool. Only a failed lot exits 1.
    raise typer.Exit(EXIT_STATUS["pass" if found.agrees else "crashed"])
