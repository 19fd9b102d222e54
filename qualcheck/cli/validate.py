"""`qualcheck validate`: a specification checked by itself."""

from rich.text import Text

from qualcheck.cli.console import SpecArgument, out


def validate(spec: SpecArgument) -> None:
    """Check a specification, and print it in full with each value's origin."""
    from qualcheck.api.checking import open_specification
    from qualcheck.authoring.gaps import gaps
    from qualcheck.authoring.resolved import deviation_lines, resolved_lines
    from qualcheck.core.formatting import printable

    loaded, _ = open_specification(spec)
    for text, comment in resolved_lines(loaded):
        out.print(Text.assemble(text, (printable(comment), "dim")), soft_wrap=True)
    out.print()
    for line in deviation_lines(loaded):
        out.print(printable(line), style="yellow" if loaded.deviations else "green", soft_wrap=True)
    for gap in gaps(loaded.spec):
        out.print(printable(f"# {gap}"), style="yellow", soft_wrap=True)
