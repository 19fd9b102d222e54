"""`qualcheck packs`: what a specification can include."""

from typing import TYPE_CHECKING, Annotated

import typer
from rich.padding import Padding

from qualcheck.cli.console import out
from qualcheck.core.bundled import bundled_names

if TYPE_CHECKING:
    from qualcheck.authoring.catalogue import Entry


def packs(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="A pack, or a source such as iec-62572-2.")
    ] = None,
) -> None:
    """List the rule packs and the bundled specifications, or explain one pack."""
    from qualcheck.authoring.catalogue import entry, matching_packs

    if name is not None:
        for pack in matching_packs(name):
            _explain(pack)
        return
    out.print("Rule packs, for 'include:'", style="bold")
    for pack in (entry("rules", each) for each in bundled_names("rules")):
        out.print(Padding.indent(pack.name, 2), style="cyan")
        out.print(Padding.indent(pack.title, 6))
    out.print("\nSpecifications, for 'check' and 'init --example'", style="bold")
    for spec in (entry("specs", each) for each in bundled_names("specs")):
        out.print(f"  {spec.name:<20}{spec.title}")
    out.print("\n'qualcheck packs NAME' explains a pack and the values that it asks for.")


def _explain(pack: "Entry") -> None:
    from qualcheck.authoring.yaml_text import one_line

    out.print(f"{pack.name}: {pack.title}", style="bold")
    out.print(pack.description)
    lists = {
        "Includes": list(pack.includes),
        "Names that it uses": [f"{key}: {', '.join(names)}" for key, names in pack.names.items()],
        "Asks for, under 'values:'": [f"{key}: {what}" for key, what in pack.asks.items()],
        "Defaults, which 'values:' may change": [
            f"{key}: {one_line(each)}" for key, each in pack.defaults.items()
        ],
    }
    for heading, lines in lists.items():
        if lines:
            out.print(f"\n{heading}", style="bold")
            out.print(Padding.indent("\n".join(lines), 2))
    out.print()
