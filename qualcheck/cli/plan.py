"""`qualcheck plan`: the test that would demonstrate each requirement, before any is run."""

from typing import TYPE_CHECKING, Annotated

import typer
from rich import box
from rich.table import Table as Grid
from rich.text import Text

from qualcheck.cli.console import EXIT_STATUS, SpecArgument, out, with_unit, working
from qualcheck.core.errors import refuse

if TYPE_CHECKING:
    from qualcheck.core.exhibits import Note, Table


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
    from qualcheck.api.checking import open_specification
    from qualcheck.core.formatting import printable
    from qualcheck.dossier.sections.test_plan import plan_exhibits
    from qualcheck.engine.planning.flags import read_brief
    from qualcheck.engine.planning.plans import plan_tests

    loaded, _ = open_specification(spec)
    # Where cycles count too, a bare length could be either, and is refused.
    time_unit = "" if loaded.spec.use.cycle_rate else "h"
    brief = read_brief(
        loaded.spec,
        stresses=[*(f"temperature={with_unit(level, '°C')}" for level in temperature or ()), *(stress or ())],
        durations=[with_unit(each, time_unit) for each in duration or ()],
        constants=assume or (),
        margin=margin,
        sigma=sigma,
        chance=with_unit(chance, "%"),
        devices=devices,
        lots=simulations,
    )
    with working("Planning"):
        plans = list(plan_tests(loaded, brief))
    if not plans:
        raise refuse(
            loaded.document.place(()),
            "There is nothing to plan. Add a requirement on a life, a failure rate or a fraction failed.",
        )
    out.print(Text.assemble((printable(loaded.spec.id), "bold"), "  ", printable(loaded.spec.title)))
    for each in plans:
        out.line()
        out.print(Text.assemble((printable(each.title), "bold"), "  ", (printable(each.id), "dim")))
        for exhibit in plan_exhibits(loaded.spec, each, brief):
            out.print(_drawn(exhibit))
    raise typer.Exit(0 if all(each.is_feasible for each in plans) else EXIT_STATUS["inconclusive"])


def _drawn(exhibit: "Note | Table") -> Text | Grid:
    from qualcheck.core.exhibits import Note
    from qualcheck.core.formatting import printable

    if isinstance(exhibit, Note):
        return Text(printable(exhibit.text))
    grid = Grid(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for column in exhibit.columns:
        heading = printable(column.heading)
        width = max(len(text) for text in (*heading.split(), *column.values))
        grid.add_column(Text(heading), justify="right", max_width=max(width, 9), overflow="fold")
    for row in zip(*(column.values for column in exhibit.columns), strict=True):
        grid.add_row(*(Text(printable(cell)) for cell in row))
    return grid
